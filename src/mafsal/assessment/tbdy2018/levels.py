"""From the members' damage to the building's level, storey by storey and direction by direction."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mafsal.assessment.tbdy2018.damage import Damage, only_sample
from mafsal.assessment.tbdy2018.gauges import GAUGES, ROTATIONS, STRAINS
from mafsal.assessment.tbdy2018.infill import members_beside
from mafsal.codes.tbdy2018 import performance as code
from mafsal.codes.tbdy2018.infill import DRIFT_LIMITS
from mafsal.codes.tbdy2018.limits import Limits
from mafsal.codes.tbdy2018.performance import LEVELS, Rule
from mafsal.common.axes import END_I, END_J
from mafsal.common.units import Array


class Outcome(NamedTuple):
    """One rule in one storey and direction. It is met if `ratio` is at most 1.

    `past` are the members beyond the rule's limit, worst first, and `share` is theirs. `deciding` is the
    member whose demand over limit is `ratio`, and `in_plane` says that it resists this direction.
    """

    rule: Rule
    storey: int
    direction: str
    ratio: float
    share: float
    past: tuple[int, ...]
    deciding: int
    in_plane: bool


@dataclass(frozen=True)
class Verdict:
    """The outcomes of one set of rules."""

    outcomes: tuple[Outcome, ...]

    @cached_property
    def ratios(self) -> dict[str, float]:
        """For SH, KH and GÖ: the largest ratio of the level's rules."""
        return {level: self.at(level)[0].ratio for level in LEVELS[:3]}

    @property
    def level(self) -> str:
        return next((level for level, ratio in self.ratios.items() if ratio <= 1), LEVELS[3])

    def at(self, level: str) -> list[Outcome]:
        """The outcomes of one level's rules, worst first."""
        own = [outcome for outcome in self.outcomes if outcome.rule.level == level]
        return sorted(own, key=lambda outcome: (-outcome.ratio, not outcome.in_plane, -outcome.share))


class Sway(NamedTuple):
    """The members in one direction. Each of `ratios` is (members, ends), and the rest are (members)."""

    direction: str
    ratios: Limits[Array]
    shear_usage: Array
    joint_usage: Array
    shear_kN: Array
    in_plane: np.ndarray
    counted: np.ndarray


def sways(
    damage: Damage, pushed: str | None, *, chapter_15: bool, take: Callable[[Array], Array] = only_sample
) -> Iterator[Sway]:
    """The damage of a single sample, in each direction. Another `take` may keep the axis of samples.

    Under ground motion a direction has its own beams, the columns' rotations in its plane, and every wall.
    A push has one direction, `pushed`, to which all damage belongs.
    """
    capacities = damage.capacities
    for direction in pushed or capacities.building.directions:
        gauges = GAUGES if pushed else (ROTATIONS[direction], *STRAINS)
        usage = damage.worst_shear_usage if pushed else damage.shear_usage[direction]
        joints = damage.worst_joint_usage if pushed else damage.joint_checks[direction].usage
        yield Sway(
            direction=direction,
            ratios=damage.worst_ratios(gauges, chapter_15=chapter_15).map(take),
            shear_usage=take(usage),
            joint_usage=take(joints),
            shear_kN=take(damage.shears[direction].shear_kN),
            in_plane=capacities.along[direction],
            counted=(capacities.kind != "beam") | capacities.along[direction],
        )


class _Counted(NamedTuple):
    """The `members` that a rule counts in one storey, with their (samples, members) ratios and shares."""

    rule: Rule
    storey: int
    sway: Sway
    members: np.ndarray
    ratios: Array
    shares: Array


def judge(
    damage: Damage, pushed: str | None = None, *, chapter_15: bool, strengthened: bool = False
) -> Verdict:
    """The verdict by chapter 15 or by the rule for new buildings; if `strengthened`, nothing is brittle."""
    return Verdict(
        tuple(
            _apply(rule, storey, sway, members, only_sample(ratios), only_sample(shares))
            for rule, storey, sway, members, ratios, shares in _counts(
                damage, pushed, chapter_15, strengthened
            )
        )
    )


def level_ratios(damage: Damage) -> Array:
    """(samples, 3): what `judge` gives as the ratios of SH, KH and GÖ, for many means of time histories."""
    largest = np.zeros((len(damage.double_curvature), 3))
    for counted in _counts(damage, None, damage.capacities.existing, False):
        deciding = code.deciding_member(counted.rule, counted.ratios, counted.shares)
        level = LEVELS.index(counted.rule.level)
        largest[:, level] = np.maximum(largest[:, level], counted.ratios[np.arange(len(largest)), deciding])
    return largest


def _counts(damage: Damage, pushed: str | None, chapter_15: bool, strengthened: bool) -> Iterator[_Counted]:
    capacities = damage.capacities
    beam, top = capacities.kind == "beam", int(capacities.storey.max())
    two_hinges = damage.double_curvature >= 0.5
    for sway in sways(damage, pushed, chapter_15=chapter_15, take=np.asarray):
        worse_end = sway.ratios.map(lambda ratio: np.maximum(ratio[..., END_I], ratio[..., END_J]))
        both_ends = sway.ratios.map(
            lambda ratio: np.minimum(ratio[..., END_I], ratio[..., END_J]) * two_hinges
        )
        shear = sway.shear_usage * (not strengthened)
        measures = {
            "SH": worse_end.sh,
            "KH": worse_end.kh,
            "GÖ": worse_end.go,
            "shear": shear,
            "GÖ or shear": np.maximum(worse_end.go, shear),
            "joint shear": sway.joint_usage * (not strengthened),
            "SH at both ends": both_ends.sh,
            "KH at both ends": both_ends.kh,
        }
        groups = {
            "beams": beam & sway.counted,
            "vertical": ~beam,
            "joints": (sway.joint_usage > 0).any(axis=0),
            "all": sway.counted | bool(pushed),
        }
        for storey in range(1, top + 1):
            here = capacities.storey == storey
            rules = (
                code.existing_building_rules(
                    top_storey=storey == top, both_ends=capacities.readings.both_ends_limit
                )
                if chapter_15
                else code.new_building_rules()
            )
            for rule in rules:
                left_out = capacities.secondary & (rule.members == "beams" and not rule.secondary)
                if len(members := np.flatnonzero(groups[rule.members] & here & ~left_out)):
                    ratios, shears = measures[rule.limit][:, members], sway.shear_kN[:, members]
                    by_shear = rule.members == "vertical" and shears.any(axis=1).all()
                    weights = shears if by_shear else np.ones(ratios.shape)
                    yield _Counted(
                        rule, storey, sway, members, ratios, weights / weights.sum(axis=1)[:, None]
                    )
        yield from _infill_counts(damage, sway)


def _infill_counts(damage: Damage, sway: Sway) -> Iterator[_Counted]:
    """The members beside each storey's strengthened panels stand for them, all at the storey's drift."""
    building, by_storey = damage.capacities.building, defaultdict(set)
    if damage.storey_drift_ratio is None:
        return
    for panel, beside in zip(building.infills, members_beside(building), strict=True):
        if panel.strengthened and panel.direction == sway.direction:
            by_storey[panel.storey].update(beside)
    for storey, members in by_storey.items():
        drift = damage.storey_drift_ratio[sway.direction][:, [storey - 1] * len(members)]
        for rule, limit in zip(code.strengthened_infill_rules(), DRIFT_LIMITS, strict=True):
            shares = np.full(drift.shape, 1 / len(members))
            yield _Counted(rule, storey, sway, np.array(sorted(members)), drift / limit, shares)


def _apply(rule: Rule, storey: int, sway: Sway, members: np.ndarray, ratios: Array, shares: Array) -> Outcome:
    deciding, past = code.deciding_member(rule, ratios, shares), ratios > 1
    worst_first = members[past][np.argsort(-ratios[past], kind="stable")]
    return Outcome(
        rule=rule,
        storey=storey,
        direction=sway.direction,
        ratio=float(ratios[deciding]),
        share=float(shares[past].sum()),
        past=tuple(worst_first.tolist()),
        deciding=int(members[deciding]),
        in_plane=bool(sway.in_plane[members[deciding]]),
    )
