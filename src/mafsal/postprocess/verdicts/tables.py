"""The tables of one assessed state: members, storeys, zones and rules."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from mafsal.assessment.tbdy2018.assessed import Assessed
from mafsal.assessment.tbdy2018.capacities import QUANTITIES, Capacities
from mafsal.assessment.tbdy2018.levels import sways
from mafsal.codes.tbdy2018.limits import shear_ratio_factor
from mafsal.codes.tbdy2018.performance import ZONES, damage_zone
from mafsal.common.units import Array
from mafsal.postprocess.source import Source
from mafsal.postprocess.verdicts.sentences import member_names, subject
from mafsal.store.demands import ENDS

SUFFIXES = ("sh", "kh", "go")
LIMITS = [f"limit_{suffix}" for suffix in SUFFIXES]
STATISTICS = ("mean", "largest", "worst_mean", "worst")
RULE_SETS = {True: "chapter_15", False: "new_building"}
_KINDS = ("beam", "column", "wall")


def scatter(values: Array) -> Array:
    """The coefficient of variation along the first axis; NaN for one sample or a mean of zero."""
    mean = values.mean(axis=0)
    spread = values.std(axis=0, ddof=1) if len(values) > 1 else np.nan
    return spread / np.where(mean > 0, mean, np.nan)


def describe(capacities: Capacities, member: np.ndarray) -> dict[str, Any]:
    """The columns that name the members at these indices."""
    names = {name: getattr(capacities, name)[member] for name in ("name", "kind", "storey")}
    return {"member": member, **names}


def gauge_directions(capacities: Capacities, member: np.ndarray, gauge: np.ndarray) -> np.ndarray:
    """A hinge's plane, or the directions of a wall's legs."""
    own = np.array([each.direction for each in capacities.building.members])[member]
    return np.where(gauge < 2, np.array(["X", "Y"])[gauge % 2], own)


def member_table(state: Assessed) -> pd.DataFrame:
    """A row for each end and quantity, under the rules that govern the building."""
    damage, capacities = state.damage, state.damage.capacities
    assert state.samples is not None
    at = member, end, gauge = np.nonzero(np.repeat(capacities.gauged[:, None], 2, axis=1))
    limits = damage.limits_under(chapter_15=capacities.existing)[0][at]
    ratios = damage.ratios(chapter_15=capacities.existing)[0][at]
    shear_ratio = damage.shear_ratio[0][at]
    columns = {
        **state.labels,
        **describe(capacities, member),
        "section": np.array([each.section.name for each in capacities.building.members])[member],
        "end": ENDS[end],
        "direction": gauge_directions(capacities, member, gauge),
        "quantity": np.array(QUANTITIES)[gauge],
        "demand": damage.demand[0][at],
        **dict(zip(LIMITS, limits.T, strict=True)),
        **{f"ratio_{name}": ratios[:, k] for k, name in enumerate(SUFFIXES)},
        "zone": np.array(ZONES)[damage_zone(ratios)],
        "brittle": damage.shear_usage[0].max(axis=1)[member] > 1,
        "worst": state.samples.peak.max(axis=0)[at],
        "scatter": scatter(state.samples.peak)[at],
        "axial_kN": np.where(capacities.kind[member] == "column", damage.axial_kN[0][at], np.nan),
        "demand_factor": capacities.demand_factors[gauge],
        "knowledge_factor": capacities.knowledge_factor,
        "shear_ratio": shear_ratio,
        "shear_factor": shear_ratio_factor(shear_ratio),
        "zone_chapter_15": np.array(ZONES)[damage_zone(damage.ratios(chapter_15=True)[0][at])],
    }
    return pd.DataFrame(columns)


def shear_table(state: Assessed) -> pd.DataFrame:
    """A row for each member and direction in which its shear is checked."""
    damage, capacities = state.damage, state.damage.capacities
    assert state.samples is not None
    checked = np.isfinite(damage.shear_strength_kN[0])[:, : len(capacities.building.directions)]
    at = member, axis = np.nonzero(checked)
    columns = {
        **state.labels,
        **describe(capacities, member),
        "direction": np.array(["X", "Y"])[axis],
        "shear_kN": damage.shear_kN[0][at],
        "worst_shear_kN": state.samples.shear_kN.max(axis=0)[at],
        "axial_kN": np.where(capacities.kind[member] == "beam", np.nan, damage.shear_axial_kN[0][at]),
        "strength_kN": damage.shear_strength_kN[0][at],
        "shear_over_strength": damage.shear_usage[0][at],
        "brittle": damage.shear_usage[0][at] > 1,
    }
    return pd.DataFrame(columns)


def _groups(state: Assessed) -> Iterator[tuple[dict[str, Any], np.ndarray, int]]:
    """The members of each direction, storey and kind, with each gauge that they have."""
    capacities = state.damage.capacities
    for direction in state.pushed or capacities.building.directions:
        axis = "XY".index(direction)
        for kind, gauge in (("beam", axis), ("column", axis), ("wall", 2), ("wall", 3)):
            chosen = (capacities.kind == kind) & capacities.along[:, axis]
            for storey in np.unique(capacities.storey[chosen]):
                labels = {
                    "direction": direction,
                    "storey": storey,
                    "kind": kind,
                    "quantity": QUANTITIES[gauge],
                }
                yield labels, np.flatnonzero(chosen & (capacities.storey == storey)), gauge


def storey_table(state: Assessed) -> pd.DataFrame:
    """Each member counts with its larger end. The limits are the smallest in the group.

    Time histories also get the direction "averaged": the mean of the rows of X and Y.
    """
    assert state.samples is not None
    building, rows = state.damage.capacities.building, []
    limits = state.damage.limits_under(chapter_15=state.damage.capacities.existing)[0]
    for labels, members, gauge in _groups(state):
        peaks = state.samples.peak[..., gauge][:, members]
        mean, by_run = peaks.mean(axis=0).max(axis=1), peaks.max(axis=2)
        values = {"mean": mean.mean(), "largest": mean.max()}
        values |= {"worst_mean": by_run.mean(axis=1).max(), "worst": by_run.max()}
        values |= dict(zip(LIMITS, limits[members, :, gauge].min(axis=(0, 1)), strict=True))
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
        by_run = state.samples.peak[..., gauge][:, members].max(axis=2)
        for run, peaks in zip(own.to_dict("records"), by_run, strict=True):
            rows.append(run | labels | {"mean": peaks.mean(), "largest": peaks.max()})
    return pd.DataFrame(rows)


def zone_table(state: Assessed) -> pd.DataFrame:
    """Members in each zone. A brittle member is in none (15.3), and secondary beams are not counted."""
    capacities, rows = state.damage.capacities, []
    for sway in sways(state.damage, state.pushed, chapter_15=capacities.existing):
        zones = np.where(sway.shear_usage > 1, len(ZONES), damage_zone(sway.ratios).max(axis=1))
        carried = state.damage.shear_kN[0, :, "XY".index(sway.direction)] * (capacities.kind != "beam")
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
