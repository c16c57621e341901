"""Figures of incremental and multiple-stripe analyses."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from pydantic import Field

from mafsal.assessment.fragility import CONFIDENCE
from mafsal.assessment.ida import PERCENTILES, drift_extent
from mafsal.codes.tbdy2018.performance import LEVELS
from mafsal.common.documents import Document
from mafsal.postprocess.figures import Drawing, FigureKind, style
from mafsal.postprocess.selection import select
from mafsal.postprocess.source import Source
from mafsal.postprocess.topics.fragility import fitted, record_curves

_LIMITS = style.LIMIT_STYLES | {LEVELS[3]: {"color": "#222222", "linestyle": "-", "linewidth": 1.1}}
_PROBABILITIES = np.r_[0.0005, 0.002, 0.005, np.arange(1, 100) / 100, 0.995, 0.998, 0.9995]


class Options(Document):
    building: str | None = Field(default=None, description="By default, the first")


def _rows(source: Source, table: str, options: Options, **where: Any) -> tuple[str, pd.DataFrame]:
    """A building's name, and its rows of a table."""
    rows = select(source.table(table), {"building": options.building, **where})
    name = rows["building"].iloc[0]
    return name, rows[rows["building"] == name]


def _intensity_label(rows: pd.DataFrame) -> str:
    period = rows["intensity_period_s"].iloc[0]
    return f"Sa({period:.3g} s, 5 %) (g)" if period else "PGA (g)"


def _fragility(source: Source, options: Options) -> Drawing:
    name, shares = _rows(source, "fragility_shares", options)
    fits, cases = (
        _rows(source, "fragility", Options(building=name))[1],
        shares.groupby("analysis", sort=False),
    )
    figure, grid = style.panels(len(cases), sharey=True)
    parts, lacking = [], []
    for axes, (analysis, seen) in zip(grid, cases, strict=True):
        for limit, marker in zip(LEVELS, style.MARKERS, strict=False):
            look, own = _LIMITS[limit], seen[seen["limit"] == limit]
            dots: dict[str, Any] = {"marker": marker, "markersize": 3.5, "color": look["color"]}
            axes.plot(own["intensity_g"], own["share_passing"], linestyle="none", **dots)
            axes.plot([], [], **(look | dots), label=source.term(limit))
            parts.append(own[["analysis", "limit", "intensity_g", "share_passing"]])
            if isinstance(fit := fitted(source, name, analysis, limit), str):
                lacking.append(f"{source.term(limit)} ({source.term(analysis)})")
                continue
            intensity, low, high = fit.intensity(_PROBABILITIES)
            axes.plot(intensity, _PROBABILITIES, **look)
            axes.fill_betweenx(_PROBABILITIES, low, high, color=look["color"], alpha=0.14, linewidth=0)
            curve = {"intensity_g": intensity, "probability": _PROBABILITIES, "low_g": low, "high_g": high}
            parts.append(pd.DataFrame({"analysis": analysis, "limit": limit, **curve}))
        style.plain_log(axes)
        axes.set(title=source.term(analysis), xlabel=_intensity_label(fits[fits["analysis"] == analysis]))
        axes.set(
            xlim=(shares["intensity_g"].min() / 1.3, shares["intensity_g"].max() * 1.3), ylim=(-0.015, 1.015)
        )
    grid[0].set_ylabel(source.say("Probability of passing the limit", "Sınırın aşılma olasılığı"))
    style.legend(figure)
    percent, names = f"{100 * CONFIDENCE:g}", ", ".join(lacking)
    caption = source.say(
        f"{name}: fragility curves with their {percent} % confidence bands. Markers are the shares of the "
        "records that passed each limit.",
        f"{name}: kırılganlık eğrileri ve %{percent} güven bantları. İşaretler, aşan kayıtların payıdır.",
    )
    note = source.say(f"Too little data for a curve: {names}.", f"Eğri için veri yetersiz: {names}.")
    return Drawing(figure, pd.concat(parts, ignore_index=True), caption, note if lacking else "")


def _label(source: Source, axes: Axes, runs: pd.DataFrame) -> None:
    drift = source.say("Largest storey drift ratio", "En büyük göreli kat ötelemesi oranı")
    axes.set(xlabel=drift, ylabel=_intensity_label(runs), xlim=(0, None), ylim=(0, None))


def _percentile_style(source: Source, index: int) -> dict[str, Any]:
    label = source.say(f"{PERCENTILES[index]} %", f"%{PERCENTILES[index]}")
    return style.series_style((1, 0, 2)[index], markers=False) | {"linewidth": 1.8, "label": label}


def _ida_curves(source: Source, options: Options) -> Drawing:
    name, runs = _rows(source, "intensity_runs", options, analysis="incremental", level=list(LEVELS))
    curves = record_curves(runs)
    right = drift_extent(curves.values())
    figure, (axes,) = style.panels(1, height_in=3.4)
    for curve in curves.values():
        look: dict[str, Any] = {"color": style.GREY, "linewidth": 0.6}
        label = source.say("a record", "bir kayıt")
        axes.plot(curve.drifts, curve.intensities, marker="o", markersize=1.6, label=label, **look)
        if curve.collapse < np.inf:
            flat = [curve.drifts[-1], right], curve.intensities[[-1, -1]]
            axes.plot(*flat, linestyle=style.DASHES[3], label=source.term(LEVELS[3]), **look)
    data = runs[["record", "intensity_g", "drift_ratio", "status"]]
    if len(table := source.table("ida_percentiles")):
        own = table[table["building"] == name]
        for index, percent in enumerate(PERCENTILES if len(own) else ()):
            axes.plot(own["drift_ratio"], own[f"intensity_{percent}_g"], **_percentile_style(source, index))
    _label(source, axes, runs)
    axes.set_xlim(0, right)
    style.legend(figure)
    caption = source.say(
        f"{name}: IDA curves of {len(curves)} records, and the intensity by which 16, 50 and 84 % of them "
        "reach each drift. A curve is flat from the last run before its collapse.",
        f"{name}: {len(curves)} kaydın artımsal dinamik analiz eğrileri ve kayıtların %16, 50 ve 84'ünün her "
        "ötelemeye ulaştığı şiddet. Eğri, göçmeden önceki son analizden sonra yataydır.",
    )
    return Drawing(figure, data, caption)


def _stripes(source: Source, options: Options) -> Drawing:
    name, runs = _rows(source, "intensity_runs", options, analysis="stripes", level=list(LEVELS))
    stripes, stood = _rows(source, "stripes", Options(building=name))[1], runs[runs["status"] == "ok"]
    figure, (axes,) = style.panels(1, height_in=3.4)
    axes.scatter(
        stood["drift_ratio"], stood["intensity_g"], 7, style.GREY, label=source.say("a run", "bir analiz")
    )
    for index, percent in enumerate(PERCENTILES):
        if (drifts := stripes[f"drift_ratio_{percent}"]).notna().any():
            axes.plot(drifts, stripes["intensity_g"], **_percentile_style(source, index))
    for row in stripes[stripes["collapses"] > 0].itertuples():
        text = f" {row.collapses}/{row.records}"
        axes.text(1, row.intensity_g, text, transform=axes.get_yaxis_transform(), va="center", fontsize=7)
    _label(source, axes, runs)
    axes.set_ylim(0, 1.05 * runs["intensity_g"].max())
    style.legend(figure)
    caption = source.say(
        f"{name}: the drifts of each stripe, and their percentiles over all its runs. On the right, how many "
        "of them collapsed.",
        f"{name}: şeritlerdeki ötelemeler ve bütün analizlere göre yüzdelikleri. Sağda, göçenlerin sayısı.",
    )
    return Drawing(figure, runs[["record", "intensity_g", "drift_ratio", "status"]], caption)


KINDS = [
    FigureKind("fragility", Options, _fragility),
    FigureKind("ida_curves", Options, _ida_curves),
    FigureKind("stripes", Options, _stripes),
]
