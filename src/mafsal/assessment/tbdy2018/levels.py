"""From the members' damage to the building's level, storey by storey and direction by direction."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mafsal.assessment.tbdy2018.damage import Damage
from mafsal.codes.tbdy2018 import performance as code
from mafsal.codes.tbdy2018.performance import LEVELS, Rule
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
    """The members in one direction: `ratios` is (members, ends, levels), and `shear_usage` (members)."""

    direction: str
    ratios: Array
    shear_usage: Array
    counted: np.ndarray


def sways(damage: Damage, pushed: str | None, *, chapter_15: bool) -> Iterator[Sway]:
    """The damage of the first sample in each direction.

    Under ground motion a direction has its own beams, the columns' rotations in its plane, and every wall.
    A push has one direction, `pushed`, to which all damage belongs.
    """
    capacities, ratios, usage = (
        damage.capacities,
        damage.ratios(chapter_15=chapter_15)[0],
        damage.shear_usage[0],
    )
    for direction in pushed or capacities.building.directions:
        axis = "XY".index(direction)
        counted = (capacities.kind != "beam") | capacities.along[:, axis]
        if pushed:
            yield Sway(direction, ratios.max(axis=2), usage.max(axis=1), counted)
        else:
            yield Sway(direction, ratios[:, :, [axis, 2, 3]].max(axis=2), usage[:, axis], counted)


def judge(
    damage: Damage, pushed: str | None = None, *, chapter_15: bool, strengthened: bool = False
) -> Verdict:
    """The verdict by chapter 15 or by the rule for new buildings; if `strengthened`, no member is brittle."""
    capacities, outcomes = damage.capacities, []
    beam, top = capacities.kind == "beam", int(capacities.storey.max())
    for sway in sways(damage, pushed, chapter_15=chapter_15):
        worst, shear = sway.ratios.max(axis=1), sway.shear_usage * (not strengthened)
        measures = {
            **dict(zip(LEVELS, worst.T, strict=False)),
            "shear": shear,
            "SH at both ends": sway.ratios[:, :, 0].min(axis=1),
        }
        groups = {
            "beams": beam & sway.counted & ~capacities.secondary,
            "vertical": ~beam,
            "all": sway.counted | bool(pushed),
        }
        axis = "XY".index(sway.direction)
        carried = damage.shear_kN[0, :, axis]
        for storey in range(1, top + 1):
            here = {
                name: np.flatnonzero(group & (capacities.storey == storey)) for name, group in groups.items()
            }
            rules = (
                code.existing_building_rules(top_storey=storey == top)
                if chapter_15
                else code.new_building_rules()
            )
            for rule in rules:
                if len(members := here[rule.members]):
                    by_shear = rule.members == "vertical" and carried[members].any()
                    weights = carried[members] if by_shear else np.ones(len(members))
                    found = _apply(rule, members, measures[rule.limit][members], weights / weights.sum())
                    in_plane = bool(capacities.along[found[-1], axis])
                    outcomes.append(Outcome(rule, storey, sway.direction, *found, in_plane))
    return Verdict(tuple(outcomes))


def _apply(
    rule: Rule, members: np.ndarray, ratios: Array, weights: Array
) -> tuple[float, float, tuple[int, ...], int]:
    deciding, past = code.deciding_member(rule, ratios, weights), ratios > 1
    worst_first = members[past][np.argsort(-ratios[past], kind="stable")]
    return (
        float(ratios[deciding]),
        float(weights[past].sum()),
        tuple(worst_first.tolist()),
        int(members[deciding]),
    )
