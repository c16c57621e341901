"""A building's performance level from the damage of its members (5.8.1, 15.8)."""

from __future__ import annotations

from typing import Any, Literal, NamedTuple

import numpy as np

from mafsal.codes.tbdy2018.limits import Limits
from mafsal.common.units import Array

LEVELS = ("SH", "KH", "GÖ", "collapse")
ZONES = ("limited", "significant", "advanced", "collapse")  # 15.3

_ROUND_OFF = 1e-9


class Rule(NamedTuple):
    """In each storey and direction, at most `allowed` of the `members` may pass `limit`.

    The share is of their number, or of their shear for vertical members. If `strict`, it must stay under
    `allowed`. `limit` is a level's deformation limit, the shear strength, or either. Secondary beams are
    among the "beams" only if `secondary`.
    """

    level: str
    clause: str
    members: Literal["beams", "vertical", "joints", "all", "infill"]
    limit: Literal[
        "SH", "KH", "GÖ", "shear", "GÖ or shear", "joint shear", "SH at both ends", "KH at both ends", "drift"
    ]
    allowed: float = 0.0
    strict: bool = False
    secondary: bool = False


def existing_building_rules(*, top_storey: bool, both_ends: Literal["SH", "KH"] = "SH") -> tuple[Rule, ...]:
    """The conditions of 15.8.3 to 15.8.5, for a building as it stands.

    SH and KH hold only once the brittle members are strengthened. For GÖ these count as in the collapse
    zone, where a fifth of the beams may be. `both_ends` is the reading of the "significant damage limit".
    """
    twice: Literal["SH at both ends", "KH at both ends"]
    twice = "SH at both ends" if both_ends == "SH" else "KH at both ends"
    return (
        Rule("SH", "15.8.3", "all", "shear"),
        Rule("SH", "15.8.3", "joints", "joint shear"),
        Rule("SH", "15.8.3", "beams", "SH", 0.20, secondary=True),
        Rule("SH", "15.8.3", "beams", "KH", secondary=True),
        Rule("SH", "15.8.3", "vertical", "SH"),
        Rule("KH", "15.8.4", "all", "shear"),
        Rule("KH", "15.8.4", "joints", "joint shear"),
        Rule("KH", "15.8.4", "beams", "KH", 0.35),
        Rule("KH", "15.8.4", "beams", "GÖ"),
        Rule("KH", "15.8.4", "vertical", "KH", 0.40 if top_storey else 0.20, strict=not top_storey),
        Rule("KH", "15.8.4", "vertical", "GÖ"),
        Rule("KH", "15.8.4", "vertical", twice, 0.30),
        Rule("GÖ", "15.8.5", "vertical", "shear"),
        Rule("GÖ", "15.8.5", "joints", "joint shear"),
        Rule("GÖ", "15.8.5", "beams", "GÖ or shear", 0.20),
        Rule("GÖ", "15.8.5", "vertical", "GÖ"),
        Rule("GÖ", "15.8.5", "vertical", twice, 0.30),
    )


def new_building_rules() -> tuple[Rule, ...]:
    """Every member keeps within the level's limits, and no member or joint fails in shear (5.8.1)."""
    limits: tuple[Literal["SH", "KH", "GÖ"], ...] = ("SH", "KH", "GÖ")
    return (
        *(Rule(level, "5.8.1", "all", level) for level in limits),
        *(Rule(level, "5.8.1", "all", "shear") for level in limits),
        *(Rule(level, "5.8.1", "joints", "joint shear") for level in limits),
    )


def strengthened_infill_rules() -> tuple[Rule, ...]:
    """A storey with strengthened infill keeps its largest drift within table 15.2 (15.7.3, 15.8.7)."""
    return tuple(Rule(level, "15.8.7", "infill", "drift") for level in LEVELS[:3])


def deciding_member(rule: Rule, ratios: Array, weights: Array) -> Any:
    """The index of the member whose passing its limit breaks the rule, as all demands grow in step.

    `ratios` are demand over limit, and `weights` add up to 1. The rule is met if that member's ratio is at
    most 1, so its ratio is a continuous measure of the rule. Members run along the last axis, and there is
    an index for each row.
    """
    if not rule.allowed:
        return ratios.argmax(axis=-1)
    order = np.argsort(-ratios, axis=-1, kind="stable")
    bound = rule.allowed + (-_ROUND_OFF if rule.strict else _ROUND_OFF)
    breaking = np.cumsum(np.take_along_axis(weights, order, axis=-1), axis=-1) > bound
    return np.take_along_axis(order, breaking.argmax(axis=-1, keepdims=True), axis=-1)[..., 0]


def damage_zone(ratios: Limits[Array]) -> np.ndarray:
    """The index in `ZONES`, from demand over the SH, KH and GÖ limits (15.3)."""
    passed = {"collapse": ratios.go > 1, "advanced": ratios.kh > 1, "significant": ratios.sh > 1}
    return np.select(list(passed.values()), [ZONES.index(zone) for zone in passed], ZONES.index("limited"))
