"""Figures of the linear assessment by DBYBHY 2007."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.patches import Patch
from pydantic import Field

from mafsal.codes.dbybhy2007.limits import ZONES
from mafsal.common.documents import Document
from mafsal.postprocess.figures import Drawing, FigureKind, style
from mafsal.postprocess.selection import select
from mafsal.postprocess.source import Source

_KINDS = ("beam", "column", "wall")
# The zones of both codes are drawn alike, in their order.
_LIKE = dict(zip(ZONES, style.ZONES, strict=True))


class Options(Document):
    building: str | None = Field(default=None, description="By default, the first")


def _of_building(source: Source, table: str, options: Options) -> pd.DataFrame:
    rows = select(source.table(table), {"building": options.building})
    return rows[rows["building"] == rows["building"].iloc[0]]


def _look(zone: str) -> dict[str, Any]:
    like = _LIKE.get(zone, "")
    fill = {"facecolor": style.ZONE_COLOURS.get(like, "white"), "hatch": style.ZONE_HATCHES.get(like)}
    return fill | {"edgecolor": "#444444", "linewidth": 0.4}


def _zones(source: Source, options: Options) -> Drawing:
    members = _of_building(source, "members_2007", options)
    counted = members[~members["secondary"].astype(bool)].replace({"zone": {"": "undetermined"}})
    data = counted.groupby(["kind", "direction", "storey", "zone"], as_index=False)["count"].sum()
    kinds, sways = (
        [kind for kind in _KINDS if kind in set(data["kind"])],
        list(dict.fromkeys(members["direction"])),
    )
    figure, grid = style.panels(len(kinds) * len(sways), len(sways), 1.6, sharey=True, sharex="row")
    looks = {zone: _look(zone) for zone in (*ZONES[::-1], "undetermined") if zone in set(data["zone"])}
    for axes, (kind, sway) in zip(grid, ((kind, sway) for kind in kinds for sway in sways), strict=True):
        rows = data[(data["kind"] == kind) & (data["direction"] == sway)]
        if rows.empty:  # walls count only in their own direction
            axes.set_axis_off()
            continue
        counts = rows.pivot(index="storey", columns="zone", values="count").fillna(0)
        left = np.zeros(len(counts))
        for zone in (zone for zone in looks if zone in counts):
            axes.barh(counts.index, counts[zone], 0.7, left, **looks[zone])
            left += counts[zone].to_numpy()
        axes.set_title(f"{source.term(kind)}, {sway}")
        axes.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
        style.storey_axis(axes)
    style.label_panels(grid, source.say("Members", "Eleman sayısı"), source.heading("storey"))
    style.legend(figure, [Patch(**look, label=source.term(zone)) for zone, look in looks.items()])
    name = members["building"].iloc[0]
    caption = source.say(
        f"{name}: members in each damage zone of DBYBHY 2007.",
        f"{name}: DBYBHY 2007 hasar bölgelerindeki elemanlar.",
    )
    return Drawing(figure, data, caption)


def _ratios(source: Source, options: Options) -> Drawing:
    ends = _of_building(source, "ends_2007", options)
    judged = select(ends[ends["r"].notna()], {"zone": list(ZONES)})
    data = judged.sort_values("r_over_GV").drop_duplicates(
        ["kind", "direction", "storey", "name"], keep="last"
    )
    data = data[["kind", "direction", "storey", "name", "end", "r", "r_GV", "r_over_GV", "zone"]].sort_index()
    kinds = [kind for kind in _KINDS if kind in set(data["kind"])]
    offsets = {"+X": 0.27, "-X": 0.09, "+Y": -0.09, "-Y": -0.27}
    figure, grid = style.panels(len(kinds), sharey=True)
    for axes, kind in zip(grid, kinds, strict=True):
        for zone, like in _LIKE.items():
            if len(rows := data[(data["kind"] == kind) & (data["zone"] == zone)]):
                axes.scatter(
                    rows["r_over_GV"].fillna(np.inf).clip(upper=3),
                    rows["storey"] + rows["direction"].map(offsets),
                    12,
                    style.ZONE_COLOURS[like],
                    marker=style.ZONE_MARKERS[like],
                    edgecolors="#444444",
                    linewidths=0.3,
                    label=source.term(zone),
                )
        axes.axvline(1, label="GV", **style.LIMIT_STYLES["KH"])
        axes.set(title=source.term(kind), xlim=(0, None))
        style.storey_axis(axes)
    style.label_panels(grid, "r / r(GV)", source.heading("storey"))
    style.legend(figure)
    name = ends["building"].iloc[0]
    caption = source.say(
        f"{name}: each member's demand/capacity ratio over its safety limit; larger values stand at 3. "
        "Within a storey, from the top: +X, -X, +Y, -Y.",
        f"{name}: elemanların etki/kapasite oranının güvenlik sınırına oranı; daha büyük değerler 3'te "
        "gösterilir. Her katta yukarıdan aşağıya: +X, -X, +Y, -Y.",
    )
    return Drawing(figure, data, caption)


KINDS = [FigureKind("zones_2007", Options, _zones), FigureKind("ratios_2007", Options, _ratios)]
