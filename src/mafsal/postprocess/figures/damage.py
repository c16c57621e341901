"""Figures of members' damage: zones by storey, demands against limits, and hinge maps."""

from __future__ import annotations

from typing import Any, Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from pydantic import Field

from mafsal.assessment.tbdy2018.performance import deciding_states, worst_state
from mafsal.assessment.tbdy2018.pushover import pushes
from mafsal.codes.tbdy2018.performance import LEVELS, ZONES
from mafsal.common.documents import Document
from mafsal.common.errors import InputError, suggest
from mafsal.models.building import Building
from mafsal.postprocess.figures import Drawing, FigureKind, style
from mafsal.postprocess.selection import Names, NothingToDraw, matching, select
from mafsal.postprocess.source import Source
from mafsal.postprocess.topics.comparison import published_values
from mafsal.postprocess.topics.demands import unfinished_note
from mafsal.postprocess.verdicts.findings import in_words
from mafsal.postprocess.verdicts.tables import LIMITS

_BRITTLE = {"color": "#0072B2", "hatch": "..."}
_SYMBOLS = {"plastic_rotation": "θp (rad)", "concrete_strain": "εc", "steel_strain": "εs"}
_MOST_ELEVATIONS = 12


class StateOptions(Document):
    building: str | None = Field(default=None, description="By default, the first")
    analysis: Literal["time_history", "pushover"] | None = Field(
        default=None, description="By default, time history if any"
    )
    case: str | None = Field(default=None, description='Of a pushover, as "+X modal"; by default, the worst')


class DemandOptions(StateOptions):
    direction: Literal["X", "Y"] | None = None
    members: Literal["beam", "column", "wall"] | None = None


class MapOptions(StateOptions):
    axes: list[str] | None = Field(
        default=None, description="Grid axes; by default, the most damaged each way"
    )


class StoreyOptions(Document):
    building: Names = None
    direction: Literal["X", "Y", "averaged"] | None = Field(
        default=None, description="By default, the larger"
    )
    members: Literal["beam", "column", "wall"] | None = None
    statistic: Literal["mean", "largest", "worst_mean", "worst"] = "mean"


def _state_rows(source: Source, table: str, options: StateOptions) -> tuple[pd.DataFrame, str]:
    """One building's rows for one case, and that case in words."""
    wanted = {"building": options.building, "analysis": options.analysis, "case": options.case}
    rows = select(source.table(table), wanted)
    name, analysis, case = rows.iloc[0][list(wanted)]
    states = [state for state in deciding_states(source.stored_runs, name, analysis) if state.samples]
    if states and options.case is None:
        case = worst_state(states).case
    words = (
        source.say("mean of the time histories", "zaman tanım alanı analizlerinin ortalaması")
        if analysis == "time_history"
        else source.say(f"push {case} at its target", f"{case} itmesi, hedefte")
    )
    return rows[(rows["building"] == name) & (rows["case"] == case)], f"{name}, {words}"


def _drawing(source: Source, figure: Figure, rows: pd.DataFrame, caption: str) -> Drawing:
    """With a warning if the demands stop short of what the earthquake asks."""
    name, analysis, case = rows.iloc[0][["building", "analysis", "case"]]
    if analysis == "time_history":
        return Drawing(figure, rows, caption, unfinished_note(source, [name]))
    (state,) = (
        push.state for push in pushes(source.stored_runs, name) if push.state and push.state.case == case
    )
    short = source.say("These are the demands at the curve's end.", "Bunlar eğrinin sonundaki taleplerdir.")
    return Drawing(figure, rows, caption, f"{in_words(source, state.lost)} {short}" if state.lost else "")


def _zones(source: Source, options: StateOptions) -> Drawing:
    rows, words = _state_rows(source, "damage_zones", options)
    groups = sorted(rows.groupby(["direction", "kind"]), key=lambda group: group[0])
    figure, grid = style.panels(
        len(groups), rows["kind"].nunique(), 0.9 + 0.2 * rows["storey"].max(), sharey=True
    )
    for axes, ((direction, kind), own) in zip(grid, groups, strict=True):
        start = np.zeros(len(own))
        for zone in (*ZONES, "brittle"):
            look: dict[str, Any] = _BRITTLE if zone == "brittle" else {"color": style.ZONE_COLOURS[zone]}
            width = 100 * (own[zone] / own["count"]).to_numpy()
            bars = axes.barh(
                own["storey"],
                width,
                0.75,
                start,
                edgecolor="#444444",
                linewidth=0.4,
                label=source.term(zone),
                **look,
            )
            ink = "black" if zone in ZONES[:2] else "white"
            counts = [str(count) if share >= 7 else "" for count, share in zip(own[zone], width, strict=True)]
            axes.bar_label(bars, counts, label_type="center", color=ink, fontsize=7)
            start = start + width
        axes.set(title=f"{source.term(kind).capitalize()}, {direction}", xlim=(0, 100))
        axes.grid(False)
        style.storey_axis(axes)
    style.label_panels(
        grid, source.say("Share of the members (%)", "Eleman oranı (%)"), source.heading("storey")
    )
    style.legend(figure)
    return _drawing(
        source,
        figure,
        rows,
        source.say(f"Members in each damage zone: {words}.", f"Hasar bölgelerindeki elemanlar: {words}."),
    )


def _demand_title(source: Source, axes: Axes, kind: str, quantity: str) -> None:
    axes.set(title=source.term(kind).capitalize(), xlabel=_SYMBOLS[quantity], xlim=(0, None))
    style.storey_axis(axes)


def _demands(source: Source, options: DemandOptions) -> Drawing:
    rows, words = _state_rows(source, "member_damage", options)
    rows = select(rows, {"kind": options.members})
    rows = select(rows[rows["direction"].str.contains(options.direction or "")])
    groups = list(rows.groupby(["kind", "quantity"]))
    figure, grid = style.panels(len(groups), sharey=True)
    for axes, ((kind, quantity), own) in zip(grid, groups, strict=True):
        # Members are spread over their storey's band, so that equal demands stay apart.
        by_storey = own.groupby("storey")
        height = own["storey"] + 0.6 * (
            (by_storey.cumcount() + 0.5) / by_storey["demand"].transform("size") - 0.5
        )
        for zone in ZONES:
            if (chosen := own["zone"] == zone).any():
                axes.plot(own["demand"][chosen], height[chosen], **_zone_marker(zone, 3.5))
        for level, column in zip(LEVELS, LIMITS, strict=False):
            least = by_storey[column].min()
            if least.any():
                heights = (least.index.to_numpy()[:, None] + [-0.5, 0.5]).ravel()
                axes.plot(least.repeat(2), heights, **style.LIMIT_STYLES[level])
        _demand_title(source, axes, kind, quantity)
    grid[0].set_ylabel(source.heading("storey"))
    limits = [Line2D([], [], label=level, **look) for level, look in style.LIMIT_STYLES.items()]
    style.legend(figure, [*_zone_keys(source), *limits])
    caption = source.say(
        "Each member end's demand, coloured by its own limits; lines are the storey's smallest limits: "
        f"{words}.",
        "Eleman uçlarının talepleri, kendi sınırlarına göre renkli; çizgiler katın en küçük sınırlarıdır: "
        f"{words}.",
    )
    return _drawing(source, figure, rows, caption)


def _storey_demands(source: Source, options: StoreyOptions) -> Drawing:
    wanted = {
        "building": source.chosen(options.building),
        "kind": options.members,
        "analysis": "time_history",
    }
    rows = select(source.table("storey_demands"), wanted | {"direction": options.direction or ["X", "Y"]})
    known = published_values(source, "storey_demands", options.statistic) if options.direction else {}
    rows = rows.assign(published=[known.get((None, frozenset([row])), np.nan) for row in rows.index])
    data = rows.groupby(["building", "kind", "quantity", "storey"], sort=False, as_index=False).agg(
        {options.statistic: "max", "published": "max", **dict.fromkeys(LIMITS, "min")}
    )
    groups, unyielded = [], []
    for (kind, quantity), own in data.sort_values("storey", kind="stable").groupby(["kind", "quantity"]):
        if (own[[options.statistic, "published"]] > 0).any(axis=None):
            groups.append(((kind, quantity), own))
        else:
            unyielded.append(source.term(kind))
    if not groups:
        raise NothingToDraw("none of these members has yielded.")
    figure, grid = style.panels(len(groups), sharey=True)
    for axes, ((kind, quantity), own) in zip(grid, groups, strict=True):
        for name, line in own.groupby("building", sort=False):
            look = style.building_style(source, name, markers=True)
            axes.plot(line[options.statistic], line["storey"], **look)
            axes.plot(line["published"], line["storey"], **style.published_style(look))
        for level, column in zip(LEVELS, LIMITS, strict=False):
            if least := own[column].min():
                axes.axvline(least, label=level, **style.LIMIT_STYLES[level])
        _demand_title(source, axes, kind, quantity)
    grid[0].set_ylabel(source.heading("storey"))
    key = Line2D([], [], label=source.term("published"), **style.published_style({}))
    style.legend(figure, [key] * bool(data["published"].notna().any()))
    what = {
        "mean": ("The members' mean under the mean demand", "Ortalama talepte elemanların ortalaması"),
        "largest": ("The worst member under the mean demand", "Ortalama talepte en elverişsiz eleman"),
        "worst_mean": ("The members' mean in the worst run", "En elverişsiz analizde elemanların ortalaması"),
        "worst": ("The worst member in the worst run", "En elverişsiz analizde en elverişsiz eleman"),
    }[options.statistic]
    way = (
        source.term(options.direction)
        if options.direction
        else source.say("the larger of X and Y", "X ve Y'nin büyüğü")
    )
    ending = source.say(
        "with the smallest limits of all the members shown",
        "gösterilen bütün elemanların en küçük sınırlarıyla",
    )
    caption = f"{source.say(*what)} ({way}), {ending}."
    notes = [unfinished_note(source, list(data["building"]))]
    if kinds := ", ".join(dict.fromkeys(unyielded)):
        notes.append(
            source.say(
                f"Not drawn, since their demands are all zero: {kinds}.",
                f"Talepleri sıfır olanlar çizilmedi: {kinds}.",
            )
        )
    return Drawing(figure, data, caption, " ".join(notes).strip())


def _zone_marker(zone: str, size: float) -> dict[str, Any]:
    look = {"marker": style.ZONE_MARKERS[zone], "color": style.ZONE_COLOURS[zone], "markersize": size}
    return look | {
        "linestyle": "none",
        "markeredgecolor": "#333333",
        "markeredgewidth": 0.4,
        "clip_on": False,
    }


def _zone_keys(source: Source) -> list[Line2D]:
    return [Line2D([], [], label=source.term(zone), **_zone_marker(zone, 5)) for zone in ZONES]


def _elevations(building: Building) -> dict[str, tuple[int, list[int]]]:
    """For each grid axis with members: the plan coordinate that runs along it, and those members."""
    grid, found = building.grid, {}
    points = [building.places_m(member) for member in building.members]
    for along, names in enumerate((grid.y_names, grid.x_names)[: len(building.directions)]):
        for line, name in zip((grid.y_m, grid.x_m)[along], names, strict=True):
            members = [
                index
                for index, member in enumerate(building.members)
                if (all if member.kind == "beam" else any)(
                    point[1 - along] == line for point in points[index]
                )
            ]
            if members:
                found[name] = along, members
    return found


def _hinge_map(source: Source, options: MapOptions) -> Drawing:
    rows, words = _state_rows(source, "member_damage", options)
    building = source.building(rows["building"].iloc[0])
    elevations, pushed = _elevations(building), rows["analysis"].iloc[0] == "pushover"

    def shown(name: str) -> pd.DataFrame:
        """The worst row of each member end: of all its rows in a push, else of those in this plane."""
        along, members = elevations[name]
        own = rows[rows["member"].isin(members)]
        own = own if pushed else own[(own["kind"] == "wall") | (own["direction"] == "XY"[along])]
        own = own.assign(axis=name, rank=own["zone"].map(ZONES.index))
        return own.sort_values(["rank", "ratio_go"]).drop_duplicates(["member", "end"], keep="last")

    ways = ["XY".index(rows["case"].iloc[0][1])] if pushed else list(range(len(building.directions)))
    if not (ways := [way for way in ways if any(along == way for along, _ in elevations.values())]):
        raise NothingToDraw("no member stands on an axis of a grid.")
    names = options.axes or [
        max(
            (name for name in elevations if elevations[name][0] == way),
            key=lambda n: shown(n)["ratio_go"].nlargest(8).sum(),
        )
        for way in ways
    ]
    for name in names:
        if name not in elevations:
            raise InputError(f'{building.name} has no elevation "{name}".', cure=suggest(name, elevations))
    if len(names) > _MOST_ELEVATIONS:
        raise NothingToDraw(f"one figure holds at most {_MOST_ELEVATIONS} elevations.")
    figure, grid = style.panels(len(names), 2, 2.7, sharey=True)
    for axes, name in zip(grid, names, strict=True):
        _draw_elevation(axes, building, *elevations[name], shown(name))
        axes.set_title(source.say(f"Axis {name}", f"{name} aksı"))
    grid[0].set_ylabel("z (m)")
    keys = _zone_keys(source)
    style.legend(
        figure, [*keys, Line2D([], [], color=_BRITTLE["color"], linewidth=2.5, label=source.term("brittle"))]
    )
    data = pd.concat(map(shown, names))[
        [
            "building",
            "analysis",
            "case",
            "axis",
            "name",
            "kind",
            "storey",
            "end",
            "zone",
            "brittle",
            "ratio_go",
        ]
    ]
    return _drawing(
        source,
        figure,
        data,
        source.say(f"Hinges by damage zone: {words}.", f"Hasar bölgelerine göre mafsallar: {words}."),
    )


def _draw_elevation(
    axes: Axes, building: Building, along: int, members: list[int], ends: pd.DataFrame
) -> None:
    places = {index: np.array(building.members[index].ends_m)[:, [along, 2]] for index in members}
    brittle = set(matching(ends, {"brittle": True})["member"])
    for index in members:
        member = building.members[index]
        if member.kind in ("wall", "basement_wall"):
            corner = places[index][0] + [member.section.extent_m(along)[0], 0]
            axes.add_patch(
                Rectangle(
                    corner,
                    member.section.depth_m(along),
                    member.length_m,
                    facecolor="#E8E8E8",
                    edgecolor=style.GREY,
                    linewidth=0.5,
                )
            )
    lines = [i for i in members if i in brittle or building.members[i].kind in ("beam", "column")]
    colours = [_BRITTLE["color"] if index in brittle else "#555555" for index in lines]
    widths = [2.5 if index in brittle else 0.8 for index in lines]
    axes.add_collection(LineCollection([places[index] for index in lines], colors=colours, linewidths=widths))
    for zone, own in ends.groupby("zone"):
        shares = np.where(own["end"] == "i", 0.17, 0.83)
        spots = np.array(
            [
                places[m][0] + s * (places[m][1] - places[m][0])
                for m, s in zip(own["member"], shares, strict=True)
            ]
        )
        axes.plot(*spots.T, **_zone_marker(zone, 3 if zone == ZONES[0] else 5))
    grid = building.grid
    axes.set_xticks(*((grid.x_m, grid.x_names), (grid.y_m, grid.y_names))[along])
    axes.set(aspect="equal", ylim=(0, 1.04 * building.height_m))
    axes.grid(False)


KINDS = [
    FigureKind("damage_zones", StateOptions, _zones),
    FigureKind("member_demands", DemandOptions, _demands),
    FigureKind("storey_demands", StoreyOptions, _storey_demands),
    FigureKind("hinge_map", MapOptions, _hinge_map),
]
