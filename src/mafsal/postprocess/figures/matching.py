"""A matched pair beside its seed: spectrum, velocity, displacement and Arias intensity."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from pydantic import Field

from mafsal.common.documents import Document
from mafsal.common.units import GRAVITY_M_S2, Array
from mafsal.postprocess.figures import Drawing, FigureKind
from mafsal.postprocess.figures.style import COLOURS, DASHES, GREY, finish, legend, panels, plain, styled
from mafsal.postprocess.selection import NothingToDraw, select
from mafsal.postprocess.source import Source
from mafsal.records.processing import integrate
from mafsal.records.scaled import ScaledSuite
from mafsal.records.spectra import response_spectrum

_PERIODS = 120


class MatchingOptions(Document):
    record: str | None = Field(default=None, description="By default, the first")
    suite: str | None = Field(default=None, description="By default, the first that has the record")


class _Motions(NamedTuple):
    """Both are (2, samples), in g."""

    seed: Array
    matched: Array


def _figure(
    names: Sequence[str],
    motions: _Motions,
    dt_s: float,
    spectra: pd.DataFrame,
    say: Callable[[str, str], str],
) -> tuple[Figure, pd.DataFrame]:
    """A row of panels for each component, and the spectra that they show."""
    inside = spectra[spectra["in_range"]]
    periods = np.geomspace(inside["period_s"].min(), inside["period_s"].max(), _PERIODS)
    target = np.interp(periods, inside["period_s"], inside["target_g"])
    time = np.arange(motions.seed.shape[1]) * dt_s
    looks: list[dict[str, Any]] = [
        {"color": GREY, "linewidth": 0.7, "label": say("seed, scaled", "özgün kayıt, ölçeklenmiş")},
        {"color": COLOURS[0], "linewidth": 0.7, "label": say("matched", "dönüştürülmüş")},
    ]
    titles = [say("Sa (g)", "Sa (g)"), say("Velocity (m/s)", "Hız (m/s)")]
    titles += [say("Displacement (m)", "Yerdeğiştirme (m)"), say("Arias (m/s)", "Arias (m/s)")]
    figure, grid = panels(4 * len(names), 4, 1.35)
    data = {"period_s": periods, "target_g": target}
    for row, name in enumerate(names):
        spectrum, *histories = grid[4 * row : 4 * row + 4]
        for state, motion, look in zip(motions._fields, motions, looks, strict=True):
            data[f"{state}_{row + 1}_g"] = sa = response_spectrum(motion[row], dt_s, periods)
            spectrum.semilogx(periods, sa, **look)
            acceleration = GRAVITY_M_S2 * motion[row]
            velocity = integrate(acceleration, dt_s)
            arias = integrate(acceleration**2, dt_s) * math.pi / (2 * GRAVITY_M_S2)
            for axes, history in zip(histories, (velocity, integrate(velocity, dt_s), arias), strict=True):
                axes.plot(time, history, **look)
        spectrum.plot(periods, target, color="black", ls=DASHES[3], lw=1, label=say("target", "hedef"))
        spectrum.set(ylabel=plain(name), ylim=(0, None))
    for top, bottom, title in zip(grid, grid[-4:], titles, strict=False):
        top.set_title(title)
        bottom.set_xlabel(
            say("Period (s)", "Periyot (s)") if top is grid[0] else say("Time (s)", "Zaman (s)")
        )
    legend(figure)
    return figure, pd.DataFrame(data)


def matching_figures(scaled: ScaledSuite) -> Iterator[Figure]:
    """A figure, in English, for each pair of a matched suite."""
    for seed, pair, factor in zip(scaled.seeds, scaled.pairs, scaled.factors, strict=False):
        motions = _Motions(seed.acceleration_g, factor * pair.acceleration_g)
        with styled():
            names = [name for name in pair.components if name]
            figure, _ = _figure(names, motions, pair.dt_s, scaled.spectra_table(), lambda english, _: english)
            figure.suptitle(pair.id)
            finish(figure)
        yield figure


def _matching(source: Source, options: MatchingOptions) -> Drawing:
    if not len(table := source.table("matching")):
        raise NothingToDraw("no record was matched.")
    first = select(table, {"record": options.record, "suite": options.suite}).iloc[0]
    suite, record = source.results.suites[first["suite"]], first["record"]
    entry = source.results.records[f"{first['suite']}: {record}"]
    factor = suite.tables["records"].set_index("record")["scale"][record]
    names = table["component"][(table["suite"] == first["suite"]) & (table["record"] == record)].tolist()
    seed, matched = (entry.arrays[name].astype(float) for name in ("seed_acceleration_g", "acceleration_g"))
    figure, data = _figure(
        names, _Motions(seed, factor * matched), entry.attrs["dt_s"], suite.tables["spectra"], source.say
    )
    caption = source.say(f"{record} before and after matching.", f"Dönüştürmeden önce ve sonra {record}.")
    return Drawing(figure, data, caption)


KINDS = [FigureKind("matching", MatchingOptions, _matching)]
