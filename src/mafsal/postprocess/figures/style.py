"""One style for every figure: sized for a journal page, legible in grey and to the colour-blind."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator, MaxNLocator, NullFormatter

from mafsal.postprocess.source import Source

MAX_PANELS = 24
WIDTH_IN = 6.9  # the two columns of a journal page
# Okabe and Ito's palette, with a dark grey and a violet in place of its yellow.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#222222", "#CC79A7", "#E69F00", "#56B4E9", "#5D3A9B")
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "<", ">", "h", "*")
DASHES: tuple[Any, ...] = (
    "-",
    (0, (5, 1.5)),
    (0, (5, 1.5, 1, 1.5)),
    (0, (1.2, 1.2)),
    (0, (7, 1.5, 1, 1.5, 1, 1.5)),
)
GREY = "#9A9A9A"

# The damage zones grow darker with the damage, so that they keep their order in grey.
ZONES = ("limited", "significant", "advanced", "collapse")
ZONE_COLOURS = dict(zip(ZONES, ("#DCEBF5", "#F5C65B", "#D55E00", "#3B0F2F"), strict=True))
ZONE_HATCHES = dict(zip(ZONES, ("", "///", "xxx", ""), strict=True))
ZONE_MARKERS = dict(zip(ZONES, ("o", "s", "^", "X"), strict=True))
LIMIT_STYLES: dict[str, dict[str, Any]] = {
    "SH": {"color": "#009E73", "linestyle": DASHES[3], "linewidth": 1.1},
    "KH": {"color": "#E69F00", "linestyle": DASHES[1], "linewidth": 1.1},
    "GÖ": {"color": "#8B1A1A", "linestyle": DASHES[2], "linewidth": 1.1},
}

_SETTINGS: dict[Any, Any] = {
    "font.family": "DejaVu Sans", "font.size": 8, "axes.titlesize": 8.5, "axes.labelsize": 8,
    "xtick.labelsize": 7.5, "ytick.labelsize": 7.5, "legend.fontsize": 7.5, "legend.frameon": False,
    "figure.labelsize": 8, "figure.titlesize": 9, "legend.handlelength": 2.8, "text.parse_math": False,
    "axes.spines.top": False, "axes.spines.right": False, "axes.linewidth": 0.6, "axes.axisbelow": True,
    "axes.grid": True, "grid.color": "#E4E4E4", "grid.linewidth": 0.5, "axes.formatter.useoffset": False,
    "axes.titley": 1.0, "xtick.major.width": 0.6, "ytick.major.width": 0.6, "lines.linewidth": 1.3,
    "lines.markersize": 4, "hatch.linewidth": 0.5, "pdf.fonttype": 42, "svg.hashsalt": "mafsal",
    "axes.prop_cycle": f"cycler(color={list(COLOURS)})",
}  # fmt: skip


@contextmanager
def styled() -> Iterator[None]:
    """Draw and save inside this block; the user's own Matplotlib settings are neither used nor changed."""
    defaults = {key: value for key, value in mpl.rcParamsDefault.items() if key != "backend"}
    with mpl.rc_context(defaults | _SETTINGS):
        yield


def panels(
    count: int = 1, columns: int | None = None, height_in: float | None = None, **sharing: Any
) -> tuple[Figure, list[Axes]]:
    """A figure of `count` panels, in rows each `height_in` tall. `sharing` is sharex= and sharey=."""
    columns = min(count, columns or (count if count <= 4 else 3 if count in (5, 6, 9) else 4))
    rows = math.ceil(count / columns)
    height = height_in or (3.0 if rows == 1 else 2.2)
    figure = Figure((WIDTH_IN if count > 1 else 5.2, rows * height + 0.4), layout="constrained")
    grid = list(figure.subplots(rows, columns, squeeze=False, **sharing).flat)
    for index in range(count, len(grid)):
        grid[index].remove()
        grid[index - columns].tick_params(labelbottom=True)
    for axes in grid[:count] if columns > 2 else ():
        axes.xaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 2.5, 5, 10]))
    return figure, grid[:count]


def series_style(index: int, *, markers: bool = True) -> dict[str, Any]:
    """The colour, dashes and marker of the series numbered `index`, as arguments of `plot`."""
    style = {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}
    return style | ({"marker": MARKERS[index % len(MARKERS)]} if markers else {})


def building_style(source: Source, name: str, *, markers: bool = False) -> dict[str, Any]:
    """A building's label, colour, dashes and marker, which are the same in every figure."""
    names = list(dict.fromkeys([*source.buildings, *source.runs["building"], name]))
    return series_style(names.index(name), markers=markers) | {"label": plain(name)}


def published_style(style: dict[str, Any]) -> dict[str, Any]:
    """Published values beside a series: its colour and marker, larger and hollow, with no line."""
    hollow = {"linestyle": "none", "markerfacecolor": "none", "markersize": 7, "markeredgewidth": 0.9}
    return {"color": style.get("color", "black"), "marker": style.get("marker") or "o", **hollow}


def plain(text: object) -> str:
    """A user's text as a legend's label: Matplotlib would drop one that starts with an underscore."""
    return f"\u200b{text}" if str(text).startswith("_") else str(text)


def legend(figure: Figure, extra: Sequence[Artist] = ()) -> None:
    """One legend under the figure: each label of its panels once, then the `extra` labelled artists."""
    handles: dict[str, Any] = {}
    for axes in figure.axes:
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True):
            handles.setdefault(label, handle)
    handles |= {str(artist.get_label()): artist for artist in extra}
    if not handles:
        return
    width, height = figure.get_size_inches()
    fitting = max(1, int(width / (0.5 + 0.056 * max(map(len, handles)))))
    rows = math.ceil(len(handles) / fitting)
    figure.set_size_inches(width, height + 0.16 * (rows - 1))
    columns = math.ceil(len(handles) / rows)
    figure.legend(handles.values(), handles, loc="outside lower center", ncols=columns, columnspacing=1.4)


def storey_axis(axes: Axes) -> None:
    """Whole numbers up the side."""
    axes.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))


def plain_log(axes: Axes) -> None:
    """A logarithmic scale across, marked at 1, 2 and 5."""
    axes.set_xscale("log")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))


def finish(figure: Figure) -> None:
    """Give logarithmic axes plain numbers, and make the ticks while the style still holds."""
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            if axis.get_scale() in ("log", "symlog"):
                axis.set_major_formatter(FormatStrFormatter("%g"))
                axis.set_minor_formatter(NullFormatter())
            if axes.axison:
                axis.get_major_ticks()


def wrapped(text: str, width: int) -> str:
    return "\n".join(textwrap.wrap(text, width, break_on_hyphens=False))


def label_panels(grid: Sequence[Axes], x_label: str, y_label: str) -> None:
    """Label the axes of the panels along the bottom and down the left."""
    specs: list[Any] = [axes.get_subplotspec() for axes in grid]
    rows, columns = specs[0].get_geometry()[:2]
    for index, axes in enumerate(grid):
        if index + columns >= len(grid):
            axes.set_xlabel(wrapped(x_label, 92 // columns))
        if index % columns == 0:
            axes.set_ylabel(wrapped(y_label, 44 if rows == 1 else 30))
