"""Demand over the target's limit against the wall ratio, with its band."""

from __future__ import annotations

from typing import Any, Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from mafsal.common.documents import Document
from mafsal.postprocess.figures import Drawing, FigureKind
from mafsal.postprocess.figures.style import GREY, WIDTH_IN, legend, panels, plain, series_style
from mafsal.postprocess.selection import Names, select
from mafsal.postprocess.source import Source

_PUSHED: dict[str, Any] = {"linestyle": ":", "markerfacecolor": "none", "linewidth": 0.9}
_BAND_ALPHA = 0.16
_NAMED_BUILDINGS = 6
_HEADROOM = 1.15
_JUST_UNDER = 0.8
_ROOM_FOR_A_NAME = 0.2


class AnswerOptions(Document):
    against: Literal["overturning_ratio", "wall_area_ratio"] = "overturning_ratio"
    family: Names = None


def _solid(index: int) -> dict[str, Any]:
    return series_style(index) | {"linestyle": "-"}


def _family(axes: Axes, rows: pd.DataFrame, against: str, index: int, *, alone: bool) -> None:
    style, at = _solid(index), rows[against]
    axes.fill_between(
        at, rows["over_limit_low"], rows["over_limit_high"], color=style["color"], alpha=_BAND_ALPHA, lw=0
    )
    axes.plot(at, rows["over_limit"], **style)
    # A building that was lost has no finite demand: it is marked at the top.
    lost = at[np.isinf(rows["over_limit"])]
    axes.plot(lost, [0.97] * len(lost), "x", color=style["color"], transform=axes.get_xaxis_transform())
    if alone:
        axes.plot(at, rows["over_limit_by_pushover"], **style | _PUSHED)
    if alone and len(rows) <= _NAMED_BUILDINGS and rows["building"].str.len().max() <= 16:
        for row in rows.itertuples():
            name, place, ratio = row.building, getattr(row, against), row.over_limit
            # The name keeps clear of the limit's line, and of the pushover's marker.
            crowded = _JUST_UNDER < ratio <= 1 or 0 < row.over_limit_by_pushover - ratio < _ROOM_FOR_A_NAME
            rise = -12 if crowded else 6
            axes.annotate(
                name, (place, ratio), (0, rise), textcoords="offset points", ha="center", fontsize=7
            )


def _answer(source: Source, options: AnswerOptions) -> Drawing:
    table, say = select(source.table("answer"), {"family": options.family}), source.say
    names = list(table["family"].unique())
    figure, (axes,) = panels(1)
    figure.set_size_inches(WIDTH_IN, 2.35 if len(names) == 1 else 3.0)
    for index, name in enumerate(names):
        rows = table[table["family"] == name].sort_values(options.against)
        _family(axes, rows, options.against, index, alone=len(names) == 1)
    drawn = table[["over_limit", "over_limit_high", "over_limit_by_pushover"]].to_numpy(dtype=float)
    top = _HEADROOM * max(drawn[np.isfinite(drawn)].max(initial=1.0), 1.05)
    targets = "/".join(table["target"].unique())
    axes.axhline(1, color="#8B1A1A", linewidth=1)
    axes.axhspan(1, top, color="#8B1A1A", alpha=0.05, lw=0)
    for height, words in ((0.96, ("{} not met", "{} sağlanmıyor")), (0.1, ("{} met", "{} sağlanıyor"))):
        axes.text(0.99, height, say(*words).format(targets), transform=axes.transAxes, ha="right", va="top")
    by_moment = say("The walls' share of the overturning moment", "Perdelerin devrilme momenti payı")
    axes.set(ylim=(0, top), ylabel=source.heading("over_limit"))
    axes.set_xlabel(by_moment if options.against == "overturning_ratio" else source.heading(options.against))
    legend(figure, _keys(source, table, names))
    caption = say(
        "Demand over limit of the member that governs each building.",
        "Her binada belirleyen elemanın talep/sınır oranı.",
    )
    return Drawing(figure, table, caption)


def _keys(source: Source, table: pd.DataFrame, families: list[str]) -> list[Line2D | Patch]:
    analysis = table["analysis"].iloc[0]
    labels = map(plain, families) if len(families) > 1 else [source.term(analysis)]
    keys: list[Line2D | Patch] = [
        Line2D([], [], label=label, **_solid(index)) for index, label in enumerate(labels)
    ]
    if table["over_limit_low"].notna().any():
        colour = GREY if len(families) > 1 else series_style(0)["color"]
        keys.append(Patch(color=colour, alpha=2 * _BAND_ALPHA, lw=0, label=source.heading("interval")))
    if len(families) == 1 and table["over_limit_by_pushover"].notna().any():
        keys.append(Line2D([], [], label=source.term("pushover"), **series_style(0) | _PUSHED))
    if np.isinf(table["over_limit"]).any():
        lost = source.say("a run ended early", "erken biten analiz var")
        keys.append(Line2D([], [], label=lost, marker="x", linestyle="none", color="black"))
    return keys


KINDS = [FigureKind("answer", AnswerOptions, _answer)]
