"""Computed against measured, for both models of hinges."""

from __future__ import annotations

from pathlib import Path

import pandas as pd
import specimens
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from mafsal.postprocess.figures import style

_DPI = 150


def _against(axes: Axes, scores: pd.DataFrame, own: str, measured: str, kind: str, band: float) -> None:
    """Points on logarithmic axes, with the line of equality and a band on each side of it."""
    for number, (name, rows) in enumerate(sorted(scores.groupby(kind), key=lambda group: group[0])):
        look = {"color": style.COLOURS[number], "marker": style.MARKERS[number], "markersize": 3}
        axes.loglog(rows[measured], rows[own], linestyle="", fillstyle="none", label=name, **look)
    ends = [0.6 * scores[measured].min(), 1.6 * scores[measured].max()]
    for factor, dashes in ((1, "-"), (1 - band, ":"), (1 + band, ":")):
        axes.plot(ends, [factor * end for end in ends], dashes, color=style.GREY, linewidth=0.8)
    axes.set(xlim=ends, ylim=ends)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set(
            major_locator=LogLocator(subs=(1, 3)), major_formatter="{x:g}", minor_formatter=NullFormatter()
        )


def draw_columns(by_hinges: dict[str, pd.DataFrame], path: Path) -> None:
    measures = (
        ("strength, kN", "own_peak_kN", "peak_shear_kN", 0.1),
        ("work, kN m", "own_work_kNm", "work_kNm", 0.3),
        ("drift at 20 % loss, %", "own_loss_percent", "loss_percent", 0.2),
    )
    with style.styled():
        figure, grid = style.panels(6, columns=3, height_in=2.3)
        panels = iter(grid)
        for hinges, scores in by_hinges.items():
            shown = scores.assign(
                own_loss_percent=100 * scores["own_loss_drift"],
                loss_percent=100 * scores["drift_20_loss_shear"],
            )
            for title, own, measured, band in measures:
                _against(axes := next(panels), shown, own, measured, "failure", band)
                axes.set_title(f"{hinges}: {title}")
        _save(figure, grid, "Measured", "Computed", path)


def draw_frames_and_walls(by_hinges: dict[str, pd.DataFrame], walls: pd.DataFrame, path: Path) -> None:
    with style.styled():
        figure, grid = style.panels(3, columns=3, height_in=2.6)
        for axes, (hinges, scores) in zip(grid, by_hinges.items(), strict=False):
            _against(axes, scores, "own_peak_kN", "peak_shear_kN", "kind", 0.2)
            axes.set_title(f"Frames, {hinges}")
        _against(grid[2], walls, "strength_kN", "peak_shear_kN", "failure", 0.2)
        grid[2].set_title("Walls, eq. 7.17")
        for axes in grid:
            axes.legend(fontsize=6, loc="upper left", handletextpad=0)
        _save(figure, grid, "Measured peak shear (kN)", "Computed strength (kN)", path, legend=False)


def draw_loops(
    results: dict[tuple[str, str], specimens.Result], tests: list[specimens.Specimen], path: Path
) -> None:
    with style.styled():
        figure, grid = style.panels(len(results), columns=2, height_in=1.9)
        measured = {test.title: specimens.measured(test) for test in tests}
        for axes, ((title, hinges), result) in zip(grid, results.items(), strict=True):
            axes.plot(*measured[title], color=style.GREY, linewidth=0.9, label="Measured")
            axes.plot(
                result.displacement_mm, result.shear_kN, color=style.COLOURS[0], linewidth=0.6, label="Mafsal"
            )
            axes.set_title(f"{title}: {hinges}")
        _save(figure, grid, "Displacement (mm)", "Shear (kN)", path)


def _save(
    figure: Figure, grid: list[Axes], x_label: str, y_label: str, path: Path, *, legend: bool = True
) -> None:
    style.label_panels(grid, x_label, y_label)
    if legend:
        style.legend(figure)
    figure.savefig(path, dpi=_DPI)
