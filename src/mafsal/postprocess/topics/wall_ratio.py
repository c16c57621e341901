"""Buildings that differ in their walls, against the overturning ratio and the area ratio."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd

from mafsal.assessment.needed_ratio import needed_ratio
from mafsal.assessment.resampling import interval
from mafsal.assessment.tbdy2018.assessed import UNDETERMINED
from mafsal.assessment.tbdy2018.certainty import ratio_draws
from mafsal.codes.tbdy2018.performance import LEVELS
from mafsal.postprocess.families import families
from mafsal.postprocess.source import Source
from mafsal.postprocess.topics import VERDICT, Caution, Plot, Section, Table, Topic
from mafsal.postprocess.topics.demands import shaken_storeys, unfinished_note
from mafsal.postprocess.verdicts.tables import SUFFIXES

RATIOS = ["overturning_ratio", "wall_area_ratio"]
_SAME_RATIO = 0.02
_RUN = ["building", "record", "angle_deg", "status"]
_MEMBER_DEMANDS = {
    ("beam", "plastic_rotation"): "beam_rotation_rad",
    ("column", "plastic_rotation"): "column_rotation_rad",
    ("wall", "steel_strain"): "wall_steel_strain",
    ("wall", "concrete_strain"): "wall_concrete_strain",
}
DEMANDS = ["drift_ratio", *_MEMBER_DEMANDS.values(), "wall_shear_share"]
_DEMAND_WORDS = {
    "beam_rotation_rad": ("Beam plastic rotation (rad)", "Kiriş plastik dönmesi (rad)"),
    "column_rotation_rad": ("Column plastic rotation (rad)", "Kolon plastik dönmesi (rad)"),
    "wall_steel_strain": ("Wall steel strain", "Perde çelik birim uzaması"),
    "wall_concrete_strain": ("Wall concrete strain", "Perde beton birim kısalması"),
}


def _with_average(table: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Further rows, of the direction "averaged". A value that one direction lacks has no average."""
    values = [column for column in table if column not in (*keys, "direction")]
    groups = table.groupby(keys, sort=False)[values]
    both = groups.mean().where(groups.count().eq(groups.size(), axis=0))
    return pd.concat([table, both.reset_index().assign(direction="averaged")], ignore_index=True)


def _ratios(source: Source) -> pd.DataFrame | None:
    if len(source.buildings) < 2:
        return None
    shares = [*RATIOS, "wall_shear_ratio"]
    table = pd.DataFrame(
        {"building": name, "family": family, "direction": way}
        | {key: attrs[f"{key}_{way}"] for key in shares}
        for name, family in families(source).items()
        for attrs in [source.results.buildings[name].attrs]
        for way in "XY"
        if f"dominant_period_{way}_s" in attrs
    )
    kinds = table.round(6).groupby(["family", "direction"])[RATIOS].transform("nunique").max(axis=1)
    if not len(table := table[kinds.groupby(table["family"]).transform("max") > 1]):
        return None
    # A plane frame has no floor area, and so no area ratio.
    table = table.assign(wall_area_ratio=table["wall_area_ratio"].mask((table[RATIOS] > 0).sum(axis=1) == 1))
    lengths = [
        _longest_wall_m(source, *pair) for pair in zip(table["building"], table["direction"], strict=True)
    ]
    return _with_average(table.assign(wall_length_m=lengths), ["building", "family"])


def _longest_wall_m(source: Source, name: str, way: str) -> float:
    building = source.building(name)
    ground = building.document.basement_storeys + 1
    walls = [m for m in building.members if m.kind == "wall" and m.storey == ground and way in m.direction]
    return max((wall.section.depth_m("XY".index(way)) for wall in walls), default=0.0)


def _runs(source: Source) -> pd.DataFrame | None:
    """Each run's largest demands anywhere in the building, and the walls' share in the ground storey."""
    ratios = source.table("wall_ratios")
    if not len(ratios) or not len(storeys := shaken_storeys(source)):
        return None
    keys, storeys = [*_RUN, "direction"], storeys[storeys["building"].isin(ratios["building"])]
    ground = storeys["building"].map(lambda name: source.building(name).document.basement_storeys + 1)
    peaks = storeys.groupby(keys, sort=False)[["drift_ratio"]].max()
    members = source.table("run_storey_demands")
    for (kind, quantity), column in _MEMBER_DEMANDS.items() if len(members) else ():
        own = members[(members["kind"] == kind) & (members["quantity"] == quantity)]
        peaks[column] = own.groupby(keys)["largest"].max()
    peaks["wall_shear_share"] = storeys[storeys["storey"] == ground].set_index(keys)["wall_shear_share"]
    table = _with_average(peaks.reindex(columns=DEMANDS).reset_index(), _RUN)
    return ratios[["building", "family", "direction", *RATIOS]].merge(table, on=["building", "direction"])


def _demands(source: Source) -> pd.DataFrame | None:
    if not len(runs := source.table("wall_ratio_runs")):
        return None
    keys = ["building", "family", "direction", *RATIOS]
    long = runs.melt(keys, DEMANDS, "quantity").dropna(subset="value")
    table = long.groupby([*keys, "quantity"], sort=False, dropna=False)["value"].agg(
        mean="mean", deviation="std", least="min", largest="max", runs="size"
    )
    shaken = source.runs_of("time_history")
    unfinished = (shaken["status"] != "ok").groupby(shaken["building"]).sum().rename("runs_unfinished")
    return table.reset_index().join(unfinished, on="building")


def _levels(source: Source) -> pd.DataFrame | None:
    ratios, performance = source.table("wall_ratios"), source.table("performance")
    performance = performance[performance["analysis"].isin(["time_history", "pushover"])]
    if not len(ratios) or not len(performance):
        return None
    columns = ["building", "analysis", "level", "code_verdict", "ratio_sh", "ratio_kh", "ratio_go"]
    # An undetermined level says nothing of how much wall is needed, unless the members fail anyway.
    undecided = (performance["outcome"] == UNDETERMINED) & (performance["level_of_members"] != LEVELS[3])
    ends = [f"ratio_{suffix}_{end}" for suffix in SUFFIXES for end in ("low", "high")]
    levels = performance[[*columns, "level_of_members", "outcome", *ends]].assign(undecided=undecided)
    return ratios[["building", "family", "direction", *RATIOS]].merge(levels, on="building")


def _needed(source: Source) -> pd.DataFrame | None:
    """The building with the smallest ratio, X and Y averaged, that meets each level."""
    if not len(levels := source.table("wall_ratio_levels")):
        return None
    rows = []
    for (family, analysis), own in levels.groupby(["family", "analysis"], sort=False):
        averaged = own[own["direction"] == "averaged"]
        known = [by for by in RATIOS if averaged[by].count() == len(averaged) > 1]
        for level, by in product(LEVELS[:3], known):
            ranked = averaged.sort_values(by)
            good = LEVELS[: LEVELS.index(level) + 1]
            meets = ranked["level"].isin(good).to_numpy()
            might = ranked["undecided"] & ranked["level_of_members"].isin([*good, ""])
            name = ranked["building"].iloc[meets.argmax()] if meets.any() else None
            chosen = own[own["building"] == name].set_index("direction")[by]
            rows.append(
                {"family": family, "analysis": analysis, "level": level, "by": by, "building": name}
                | {f"smallest_{way}": chosen.get(way, float("nan")) for way in "XY"}
                | {"finding": "undecided" if might.any() else finding(list(meets))}
                | {"code_verdict": bool(ranked["code_verdict"].all())}
                | _interpolated(source, ranked, level, by)
            )
    return pd.DataFrame(rows)


def _interpolated(source: Source, ranked: pd.DataFrame, level: str, by: str) -> dict[str, float]:
    """The needed ratio, its interval, the buildings' ratios on both sides of it, and its quantities.

    Minus infinity stands for less than any building has, and infinity for more.
    """
    index, ratios = LEVELS.index(level), ranked[by].to_numpy()
    # A level is met where a better one is.
    over_limit = ranked[[f"ratio_{suffix}" for suffix in SUFFIXES[: index + 1]]].min(axis=1).to_numpy()
    needed, ends = float(needed_ratio(ratios, over_limit)), (np.nan, np.nan)
    if ranked["analysis"].iloc[0] == "time_history":
        each = [ratio_draws(source.stored_runs, name) for name in ranked["building"]]
        drawn = [None if own is None else own[:, : index + 1].min(axis=1) for own in each]
        # A building that collapsed fails in every draw.
        draws = [ratio if own is None else own for own, ratio in zip(drawn, over_limit, strict=True)]
        unbounded = np.isinf(over_limit) & (ranked["outcome"] != UNDETERMINED).to_numpy()
        if [own is None for own in each] == unbounded.tolist() and not unbounded.all():
            ends = interval(needed_ratio(ratios, np.column_stack(np.broadcast_arrays(*draws))))
    amounts = source.table("quantities").set_index("building").loc[ranked["building"]]
    return {
        "needed_ratio": needed,
        "needed_low": ends[0],
        "needed_high": ends[1],
        "bracket_low": ratios[ratios < needed].max(initial=-np.inf),
        "bracket_high": ratios[ratios >= needed].min(initial=np.inf),
        # Where all meet it, the quantities are those of the building with least wall.
        **{
            name: np.interp(needed, ratios, amounts[name], right=np.nan)
            for name in ("concrete_m3", "steel_t")
        },
    }


def finding(meets: list[bool]) -> str:
    """What a family says of one level, from whether each of its buildings meets it, in order of ratio."""
    if not any(meets):
        return "none_meets"
    if all(meets):
        return "all_meet"
    return "threshold" if meets == sorted(meets) else "larger_fails"


def _sections(source: Source) -> Iterator[Section]:
    if not len(ratios := source.table("wall_ratios")):
        return
    say, needed = source.say, source.table("wall_ratio_needed")
    content: list[str | Caution | Table | Plot] = []
    if note := unfinished_note(source, list(ratios["building"])):
        content.append(Caution(note))
    if len(needed):
        shown = needed[(needed["level"] == "KH") & (needed["by"] == RATIOS[0])]
        columns = ["family"] * (needed["family"].nunique() > 1)
        columns += ["analysis", "building", "smallest_X", "smallest_Y", "finding", "code_verdict"]
        caption = say(
            "The smallest overturning ratio that meets KH, of those that were run",
            "Hesaplananlar içinde KH'yi sağlayan en küçük devrilme momenti oranı",
        )
        content.append(Table(shown[columns], caption, "wall_ratio_needed"))
    plain = ratios[ratios["direction"] != "averaged"]
    spread = plain.groupby("building")[RATIOS[0]].agg(lambda values: values.max() - values.min())
    ways = ["averaged"] if spread.max() <= _SAME_RATIO else list(plain["direction"].unique())
    # In a direction in which no building has a wall, every point would lie on the vertical axis.
    walled = [way for way in ways if ratios.loc[ratios["direction"] == way, RATIOS[0]].max() > 0]
    content += [Plot("wall_ratio", {"against": by, "direction": way}) for by in RATIOS for way in walled]
    columns = ["building", "direction", "wall_length_m", *RATIOS, "wall_shear_ratio"]
    shown = ratios.loc[ratios["direction"].isin(ways), columns]
    content.append(Table(shown, say("The walls of each building", "Binaların perdeleri"), "wall_ratios"))
    title = say("Demands against the wall ratio", "Perde oranına göre talepler")
    yield Section(title, VERDICT + 60, content, folded=len(source.table("answer")) > 0)


TOPIC = Topic(
    {
        "wall_ratios": _ratios,
        "wall_ratio_runs": _runs,
        "wall_ratio_demands": _demands,
        "wall_ratio_levels": _levels,
        "wall_ratio_needed": _needed,
    },
    _sections,
    {
        "family": ("Family", "Bina ailesi"),
        "wall_area_ratio": ("Wall area ratio", "Perde alanı oranı"),
        "target_overturning_ratio": ("Target overturning ratio", "Hedef devrilme momenti oranı"),
        "target_wall_area_ratio": ("Target wall area ratio", "Hedef perde alanı oranı"),
        "wall_length_m": ("Longest wall (m)", "En uzun perde (m)"),
        **_DEMAND_WORDS,
        "smallest_X": ("Ratio, X", "Oran, X"),
        "smallest_Y": ("Ratio, Y", "Oran, Y"),
        "finding": ("Finding", "Bulgu"),
    },
    {
        **_DEMAND_WORDS,
        "drift_ratio": ("Drift ratio", "Göreli kat ötelemesi oranı"),
        "wall_shear_share": ("Walls' share of shear", "Perdelerin kesme payı"),
        "threshold": (
            "every smaller one fails, every larger one meets it",
            "küçükler sağlamıyor, büyükler sağlıyor",
        ),
        "all_meet": ("all that were run meet it", "çözülenlerin hepsi sağlıyor"),
        "larger_fails": ("a larger one fails", "daha büyük bir oran sağlamıyor"),
        "undecided": (
            "another may meet it, but has runs that did not finish",
            "başka biri de sağlayabilir, ancak analizleri tamamlanmadı",
        ),
        "none_meets": ("none meets it", "hiçbiri sağlamıyor"),
    },
)
