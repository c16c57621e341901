"""The tables of one assessed state: members, storeys, zones and rules."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from mafsal.assessment.strength_loss import expected_failures
from mafsal.assessment.tbdy2018.assessed import Assessed
from mafsal.assessment.tbdy2018.capacities import Capacities
from mafsal.assessment.tbdy2018.damage import only_sample
from mafsal.assessment.tbdy2018.gauges import CONCRETE_STRAIN, GAUGES, ROTATIONS, STEEL_STRAIN, Gauge
from mafsal.assessment.tbdy2018.levels import sways
from mafsal.codes.tbdy2018.limits import Limits, shear_ratio_factor
from mafsal.codes.tbdy2018.performance import ZONES, damage_zone
from mafsal.common.axes import ENDS
from mafsal.common.units import Array
from mafsal.postprocess.source import Source
from mafsal.postprocess.verdicts.sentences import member_names, subject

SUFFIXES = Limits._fields
LIMITS = [f"limit_{suffix}" for suffix in SUFFIXES]
STATISTICS = ("mean", "largest", "worst_mean", "worst")
RULE_SETS = {True: "chapter_15", False: "new_building"}
_KINDS = ("beam", "column", "wall")


def scatter(values: Array) -> Array:
    """The coefficient of variation along the first axis; NaN for one sample or a mean of zero."""
    mean = values.mean(axis=0)
    spread = values.std(axis=0, ddof=1) if len(values) > 1 else np.nan
    return spread / np.where(mean > 0, mean, np.nan)


def joined(parts: Iterable[pd.DataFrame]) -> pd.DataFrame | None:
    filled = [part for part in parts if len(part)]
    return pd.concat(filled, ignore_index=True) if filled else None


def ratio_columns(ratios: Mapping[str, float]) -> dict[str, float]:
    """Demand over limit by level, under the names of its columns."""
    return {"ratio_sh": ratios["SH"], "ratio_kh": ratios["KH"], "ratio_go": ratios["GÖ"]}


def describe(capacities: Capacities, member: np.ndarray) -> dict[str, Any]:
    """The columns that name the members at these indices."""
    names = {name: getattr(capacities, name)[member] for name in ("name", "kind", "storey")}
    return {"member": member, **names}


def member_table(state: Assessed) -> pd.DataFrame:
    """A row for each end and quantity, under the rules that govern the building."""
    table = pd.concat([_gauge_rows(state, gauge) for gauge in GAUGES])
    return table.sort_values(["member", "end"], kind="stable", ignore_index=True)


def _gauge_rows(state: Assessed, gauge: Gauge) -> pd.DataFrame:
    damage, capacities = state.damage, state.damage.capacities
    assert state.samples is not None
    members, reading, peaks = (
        capacities.building.members,
        damage.readings[gauge],
        state.samples.readings[gauge].peak,
    )
    member, end = np.nonzero(np.repeat(capacities.gauged[gauge][:, None], len(ENDS), axis=1))

    def rows(values: Array) -> Array:
        return only_sample(values)[member, end]

    limits = damage.limits(gauge, chapter_15=capacities.existing).map(rows)
    ratios = damage.ratios(gauge, chapter_15=capacities.existing).map(rows)
    shear_ratio = rows(damage.shear_ratio(gauge))
    columns = {
        **state.labels,
        **describe(capacities, member),
        "section": np.array([each.section.name for each in members])[member],
        "end": np.array(ENDS)[end],
        # A hinge's plane, or the directions of a wall's legs.
        "direction": np.array([gauge.direction or each.direction for each in members])[member],
        "quantity": gauge.quantity,
        "demand": rows(reading.demand),
        **{f"limit_{level}": limit for level, limit in limits._asdict().items()},
        **{f"ratio_{level}": ratio for level, ratio in ratios._asdict().items()},
        "zone": np.array(ZONES)[damage_zone(ratios)],
        "brittle": only_sample(damage.worst_shear_usage)[member] > 1,
        "worst": peaks.max(axis=0)[member, end],
        "scatter": scatter(peaks)[member, end],
        "axial_kN": np.where(capacities.kind[member] == "column", rows(reading.axial_kN), np.nan),
        "demand_factor": capacities.demand_factors[gauge][member],
        "knowledge_factor": capacities.knowledge_factor[member],
        "shear_ratio": shear_ratio,
        "shear_factor": shear_ratio_factor(shear_ratio),
        "zone_chapter_15": np.array(ZONES)[damage_zone(damage.ratios(gauge, chapter_15=True).map(rows))],
    }
    return pd.DataFrame(columns)


def shear_table(state: Assessed) -> pd.DataFrame:
    """A row for each member and direction in which its shear is checked, at its worst instant."""
    table = pd.concat([_shear_rows(state, way) for way in state.damage.capacities.building.directions])
    return table.sort_values("member", kind="stable", ignore_index=True)


def _shear_rows(state: Assessed, direction: str) -> pd.DataFrame:
    damage, capacities, check = state.damage, state.damage.capacities, state.damage.shear_checks[direction]
    assert state.samples is not None and state.demands is not None
    member = np.flatnonzero(np.isfinite(only_sample(damage.shear_strength_kN[direction])))

    def rows(values: Array) -> Array:
        return only_sample(values)[member]

    columns = {
        **state.labels,
        **describe(capacities, member),
        "direction": direction,
        "shear_kN": rows(check.force),
        "worst_shear_kN": state.samples.shears[direction].shear_kN.max(axis=0)[member],
        "axial_kN": np.where(capacities.kind[member] == "beam", np.nan, rows(check.axial_kN)),
        "strength_kN": rows(damage.shear_strength_kN[direction]),
        "shear_over_strength": rows(damage.shear_usage[direction]),
        "brittle": rows(damage.shear_usage[direction]) > 1,
        "peak_shear_kN": rows(damage.shears[direction].shear_kN),
        "expected_failure": expected_failures(capacities.building, state.demands, direction, member),
    }
    return pd.DataFrame(columns)


def joint_table(state: Assessed) -> pd.DataFrame:
    """A row for each joint that is checked and each direction. A joint goes by the column under it."""
    parts = []
    for direction, check in state.damage.joint_checks.items():
        member = np.flatnonzero(np.isfinite(only_sample(check.strength)))
        values = {"shear_kN": check.force, "strength_kN": check.strength, "shear_over_strength": check.usage}
        columns = {**state.labels, **describe(state.damage.capacities, member), "direction": direction}
        parts.append(pd.DataFrame(columns | {name: only_sample(own)[member] for name, own in values.items()}))
    table = pd.concat(parts).sort_values("member", kind="stable", ignore_index=True)
    return table.assign(brittle=table["shear_over_strength"] > 1)


def span_table(state: Assessed) -> pd.DataFrame:
    """A row for each beam whose moment has a peak inside its span, where the model has no hinge."""
    damage = state.damage
    ratio = only_sample(damage.span_ratio("yield_kNm"))
    member = np.flatnonzero(ratio > 0)
    columns = {
        **state.labels,
        **describe(damage.capacities, member),
        "sagging_kNm": only_sample(damage.span_moment_kNm.sagging)[member],
        "hogging_kNm": only_sample(damage.span_moment_kNm.hogging)[member],
        "moment_over_yield": ratio[member],
        "yields": ratio[member] > 1,
    }
    return pd.DataFrame(columns)


def _groups(state: Assessed) -> Iterator[tuple[dict[str, Any], np.ndarray, Gauge]]:
    """The members of each direction, storey and kind, with each gauge that they have."""
    capacities = state.damage.capacities
    for direction in state.pushed or capacities.building.directions:
        rotation = ROTATIONS[direction]
        gauges = (("beam", rotation), ("column", rotation), ("wall", CONCRETE_STRAIN), ("wall", STEEL_STRAIN))
        for kind, gauge in gauges:
            chosen = (capacities.kind == kind) & capacities.along[direction]
            for storey in np.unique(capacities.storey[chosen]):
                labels = {"direction": direction, "storey": storey, "kind": kind, "quantity": gauge.quantity}
                yield labels, np.flatnonzero(chosen & (capacities.storey == storey)), gauge


def storey_table(state: Assessed) -> pd.DataFrame:
    """Each member counts with its larger end. The limits are the smallest in the group.

    Time histories also get the direction "averaged": the mean of the rows of X and Y.
    """
    assert state.samples is not None
    building, rows = state.damage.capacities.building, []
    limits = {
        gauge: state.damage.limits(gauge, chapter_15=state.damage.capacities.existing) for gauge in GAUGES
    }
    for labels, members, gauge in _groups(state):
        peaks = state.samples.readings[gauge].peak[:, members]
        mean, by_run = peaks.mean(axis=0).max(axis=1), peaks.max(axis=2)
        values = {"mean": mean.mean(), "largest": mean.max()}
        values |= {"worst_mean": by_run.mean(axis=1).max(), "worst": by_run.max()}
        values |= {
            f"limit_{level}": limit[:, members].min() for level, limit in limits[gauge]._asdict().items()
        }
        lengths = [building.gauge_length_m(building.members[m]) for m in members if labels["kind"] == "wall"]
        rows.append(state.labels | labels | values | {"gauge_length_m": min(lengths, default=np.nan)})
    table = pd.DataFrame(rows)
    if state.pushed or len(building.directions) == 1:
        return table
    joins = dict.fromkeys(STATISTICS, "mean") | dict.fromkeys([*LIMITS, "gauge_length_m"], "min")
    both = table.groupby([*state.labels, "kind", "quantity", "storey"], as_index=False).agg(joins)
    return pd.concat([table, both.assign(direction="averaged")], ignore_index=True)


def run_storey_table(state: Assessed, runs: pd.DataFrame) -> pd.DataFrame:
    """The mean and the largest of each group of members in each run."""
    assert state.samples is not None
    own = runs.set_index("run").loc[list(state.runs), ["building", "record", "angle_deg", "status"]]
    rows = []
    for labels, members, gauge in _groups(state):
        by_run = state.samples.readings[gauge].peak[:, members].max(axis=2)
        for run, peaks in zip(own.to_dict("records"), by_run, strict=True):
            rows.append(run | labels | {"mean": peaks.mean(), "largest": peaks.max()})
    return pd.DataFrame(rows)


def zone_table(state: Assessed) -> pd.DataFrame:
    """Members in each zone. A brittle member is in none (15.3), and secondary beams are not counted."""
    capacities, rows = state.damage.capacities, []
    for sway in sways(state.damage, state.pushed, chapter_15=capacities.existing):
        zones = np.where(sway.shear_usage > 1, len(ZONES), damage_zone(sway.ratios).max(axis=1))
        carried = sway.shear_kN * (capacities.kind != "beam")
        for storey in np.unique(capacities.storey):
            here = sway.counted & ~capacities.secondary & (capacities.storey == storey)
            for kind in _KINDS:
                if (members := here & (capacities.kind == kind)).any():
                    counts = np.bincount(zones[members], minlength=5)
                    shears = np.bincount(zones[members], carried[members], minlength=5)
                    shares = (
                        counts / counts.sum() if kind == "beam" else shears / (carried[here].sum() or np.nan)
                    )
                    row = {"direction": sway.direction, "storey": storey, "kind": kind, "count": counts.sum()}
                    row |= dict(zip((*ZONES, "brittle"), counts, strict=True))
                    row |= {
                        f"{zone}_share": share
                        for zone, share in zip((*ZONES, "brittle"), shares, strict=True)
                    }
                    rows.append(state.labels | row)
    return pd.DataFrame(rows)


def rule_table(source: Source, state: Assessed) -> pd.DataFrame:
    """Every rule of both sets, in every storey and direction."""
    capacities = state.damage.capacities
    return pd.DataFrame(
        {
            **state.labels,
            "rules": RULE_SETS[chapter_15],
            "level": outcome.rule.level,
            "clause": outcome.rule.clause,
            "storey": outcome.storey,
            "direction": outcome.direction,
            "condition": subject(source, outcome.rule),
            "share": outcome.share,
            "allowed_share": outcome.rule.allowed,
            "demand_over_limit": outcome.ratio,
            "met": outcome.ratio <= 1,
            "members": ", ".join(member_names(source, capacities, outcome.past)),
        }
        for chapter_15, verdict in state.verdicts.items()
        for outcome in verdict.outcomes
    )
