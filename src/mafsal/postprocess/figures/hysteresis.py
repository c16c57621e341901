"""The hysteresis loops of one hinge."""

from __future__ import annotations

from typing import Literal

import numpy as np
import pandas as pd
from pydantic import Field

from mafsal.common.documents import Document
from mafsal.postprocess.figures import Drawing, FigureKind, style
from mafsal.postprocess.selection import NothingToDraw, select
from mafsal.postprocess.source import Source


class LoopOptions(Document):
    """Of the hinges and runs that fit, the figure takes the one with the largest rotation."""

    building: str | None = Field(default=None, description="By default, the first")
    member: str | None = Field(default=None, description='Its name, as "A1" or "A1-A2"')
    members: Literal["beam", "column", "wall"] | None = None
    storey: int | None = None
    end: Literal["i", "j"] | None = Field(
        default=None, description="Bottom and top, or least and greatest x or y"
    )
    direction: Literal["X", "Y"] | None = Field(default=None, description="The sway that bends it")
    analysis: Literal["time_history", "pushover"] | None = Field(
        default=None, description="By default, time history if any"
    )
    record: str | None = None
    angle_deg: float | None = None


def _runs(source: Source, options: LoopOptions) -> pd.DataFrame:
    runs = source.runs.reindex(columns=["run", "building", "analysis", "record", "angle_deg"])
    runs = select(runs, options.model_dump(include={"building", "analysis", "record", "angle_deg"}))
    runs = runs[["hinge_rotation_rad" in source.run(run).arrays for run in runs["run"]]]
    if not len(runs):
        raise NothingToDraw(
            "no run has kept its members' histories.",
            cure="Set member_histories = true under [time_history].",
        )
    runs = runs[runs["building"] == runs["building"].iloc[0]]
    return runs[runs["analysis"] == "time_history"] if (runs["analysis"] == "time_history").any() else runs


def _loops(source: Source, options: LoopOptions) -> Drawing:
    runs = _runs(source, options)
    members = source.results.buildings[runs["building"].iloc[0]].tables["members"]
    members = select(members, {"name": options.member, "kind": options.members, "storey": options.storey})
    hinges = [
        (row.member, end, 1 if row.kind == "beam" else "XY".index(way))
        for row in members[members["kind"] != "basement_wall"].itertuples()
        for end in ("ij".index(name) for name in options.end or "ij")
        for way in row.direction
        if way == (options.direction or way)
    ]
    if not hinges:
        raise NothingToDraw("no such member has a hinge in that direction.")
    at = (slice(None), *np.transpose(hinges))
    # Each run is read afresh, so that only one run's histories are in memory at a time.
    sizes = np.array(
        [np.abs(source.results.run(run).arrays["hinge_rotation_rad"][at]).max(axis=0) for run in runs["run"]]
    )
    best, hinge = np.unravel_index(sizes.argmax(), sizes.shape)
    run, (member, end, axis) = runs["run"].iloc[best], hinges[hinge]
    arrays, row = source.results.run(run).arrays, members.set_index("member").loc[member]
    data = pd.DataFrame(
        {
            name: arrays[name][:, member, end, axis]
            for name in ("hinge_rotation_rad", "plastic_rotation_rad", "moment_kNm")
        }
    )
    data["axial_kN"] = arrays["axial_kN"][:, member]
    figure, grid = style.panels(1 if row["kind"] == "beam" else 2)
    for axes, across in zip(grid, ("hinge_rotation_rad", "axial_kN"), strict=False):
        axes.plot(data[across], data["moment_kNm"], linewidth=0.7)
        axes.set(xlabel=source.heading(across), ylabel=source.heading("moment_kNm"))
    way, kind = row["direction"] if row["kind"] == "beam" else "XY"[axis], source.term(row["kind"])
    attrs = source.run(run).attrs
    case = (
        f"{attrs['record']} {attrs['angle_deg']:g}°"
        if "record" in attrs
        else f"{source.term(attrs['analysis'])} {attrs['direction']} {source.term(attrs['pattern'])}"
    )
    run = f"{attrs['building']}, {case}"
    caption = source.say(
        f"Loops of {kind} {row['name']}, storey {row['storey']}, end {'ij'[end]}, sway in {way}: {run}.",
        f"Çevrimler: {row['storey']}. kat, {kind} {row['name']}, {'ij'[end]} ucu, {way} doğrultusu: {run}.",
    )
    return Drawing(figure, data, caption)


KINDS = [FigureKind("hysteresis", LoopOptions, _loops)]
