"""From members' damage to the level of each storey and of the building."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from mafsal.checks.dbybhy_2007.members import SWAYS, SwayMember
from mafsal.codes.dbybhy2007.limits import ZONES
from mafsal.codes.dbybhy2007.performance import LEVELS, Breach, StoreyDamage, storey_level
from mafsal.common.rounding import apart, beside

UNDETERMINED = "undetermined"
_LIMITS = ("MN", "GV", "GC")
_NAMED = 3


def _past(member: SwayMember, limit: int, strengthened: bool = False) -> bool:
    return (member.ductile_zone if strengthened else member.zone) in ZONES[limit + 1 :]


def _counts(members: Sequence[SwayMember], strengthened: bool) -> tuple[int, int, int]:
    mn, gv, gc = (sum(m.count for m in members if _past(m, limit, strengthened)) for limit in range(3))
    return mn, gv, gc


def _both_ends(column: SwayMember) -> bool:
    return all(end.zone in ZONES[1:] for end in column.ends)


def _shear_kN(columns: Sequence[SwayMember]) -> float:
    return float(sum(column.count * column.capacity_shear_kN for column in columns))


def _damage(members: Sequence[SwayMember], top: bool, strengthened: bool) -> StoreyDamage:
    """The least damage that the members are known to have. A share that is not known is NaN."""
    beams, columns, walls = ([m for m in members if m.kind == kind] for kind in ("beam", "column", "wall"))
    total, number = _shear_kN(columns) or math.inf, sum(beam.count for beam in beams) or 1
    mn, gv, gc = _counts(beams, strengthened)
    return StoreyDamage(
        (mn / number, gv / number, gc / number),
        _counts(columns, strengthened),
        _counts(walls, strengthened),
        0 if strengthened else sum(m.count for m in columns if m.joint_shear_kN > m.joint_strength_kN),
        _shear_kN([column for column in columns if _past(column, 1, strengthened)]) / total,
        _shear_kN([column for column in columns if _both_ends(column) and column.strong_joints is False])
        / total,
        top,
    )


def _in_doubt(member: SwayMember) -> bool:
    return member.kind == "column" and _both_ends(member) and member.strong_joints is None


def _unjudged(member: SwayMember) -> bool:
    """Whether something that could worsen the level is not known."""
    if member.kind == "column" and (math.isnan(member.capacity_shear_kN) or _in_doubt(member)):
        return True
    return member.zone != "collapse" and (not member.zone or member.brittle is None)


def _reason(breach: Breach, members: Sequence[SwayMember]) -> str:
    if breach.rule.startswith("share"):
        found = beside(100 * breach.found, 100 * breach.bound, form=".1f")
        return f"{breach.rule} {found} % (limit {100 * breach.bound:g} %)"
    kind, limit = breach.rule.split()[0].removesuffix("s"), breach.rule[-2:].replace("Ç", "C")
    if kind == "joint":
        names = [f"top of {m.name}" for m in members if m.joint_shear_kN > m.joint_strength_kN]
    else:
        past = [m for m in members if m.kind == kind and _past(m, _LIMITS.index(limit))]
        ranked = sorted(past, key=lambda m: -np.nan_to_num([end.r for end in m.ends]).max())
        names = [f"{member.name} {_cause(member, _LIMITS.index(limit))}".strip() for member in ranked]
    return f"{breach.rule}: {breach.found:g} ({', '.join(names[:_NAMED])}{', …' * (len(names) > _NAMED)})"


def _cause(member: SwayMember, limit: int) -> str:
    if member.brittle:
        return "Ve {} > Vr {} kN".format(*apart(member.capacity_shear_kN, member.shear_strength_kN, ".0f"))
    if ends := [end for end in member.ends if end.zone in ZONES[limit + 1 :]]:
        end = max(ends, key=lambda end: end.r)
        return "r {} > {}".format(*apart(end.r, end.limits[limit], ".2f")) if end.r < math.inf else "Mres ≤ 0"
    return "" if math.isnan(member.drift_ratio) else f"δ/h {abs(member.drift_ratio):.4f}"


def storey_levels(members: Sequence[SwayMember]) -> pd.DataFrame:
    """A row for each sway and storey. With members that cannot be judged, only `at_best` is known."""
    groups: dict[tuple[str, int], list[SwayMember]] = {}
    for member in members:
        if not member.secondary:
            groups.setdefault((member.direction, member.storey), []).append(member)
    numbers = [member.storey for member in members]
    rows = []
    for direction in (sway for sway in SWAYS if any(sway == member.direction for member in members)):
        for storey in range(min(numbers), max(numbers) + 1):
            group = groups.get((direction, storey), [])
            rows.append({"direction": direction, "storey": storey} | _storey(group, storey == max(numbers)))
    return pd.DataFrame(rows)


def _storey(members: Sequence[SwayMember], top: bool) -> dict[str, Any]:
    damage = _damage(members, top, strengthened=False)
    level, broken = storey_level(damage)
    strengthened = storey_level(_damage(members, top, strengthened=True))[0]
    columns = [member for member in members if member.kind == "column"]
    unjudged = sum(member.count for member in members if _unjudged(member))
    whole = not unjudged and any(member.kind != "beam" for member in members)
    row: dict[str, Any] = {
        "level_2007": level if whole or level == LEVELS[-1] else UNDETERMINED,
        "at_best": level,
        "if_strengthened": strengthened if whole or strengthened == LEVELS[-1] else UNDETERMINED,
        "governing": "; ".join(_reason(breach, members) for breach in broken),
    }
    for kind, values in (("beam", damage.beam_shares), ("column", damage.columns), ("wall", damage.walls)):
        row[f"{kind}s"] = sum(member.count for member in members if member.kind == kind)
        stem = "beam_share" if kind == "beam" else f"{kind}s"
        row |= {f"{stem}_past_{limit}": value for limit, value in zip(_LIMITS, values, strict=True)}
    return row | {
        "column_shear_kN": _shear_kN(columns),
        "advanced_shear_kN": _shear_kN([column for column in columns if _past(column, 1)]),
        "advanced_shear_share": damage.advanced_shear_share,
        "both_ends_shear_share": math.nan if any(map(_in_doubt, columns)) else damage.both_ends_shear_share,
        "least_both_ends_shear_share": damage.both_ends_shear_share,
        "brittle_members": sum(member.count for member in members if member.brittle),
        "failed_joints": damage.failed_joints,
        "unjudged_members": unjudged,
    }


def _worst(levels: pd.Series) -> str:
    order = [*LEVELS[:-1], UNDETERMINED, LEVELS[-1]]
    return str(max(levels, key=order.index))


def building_level(storeys: pd.DataFrame, members: Sequence[SwayMember]) -> dict[str, Any]:
    """The worst storey's level and reason, and the checks that the input gave no means for."""
    at_best = _worst(storeys["at_best"])
    failing = storeys[storeys["at_best"] == at_best]
    counted = ["columns_past_GC", "walls_past_GC", "advanced_shear_share", "beam_share_past_GV"]
    worst = failing.sort_values(counted, ascending=False, kind="stable").iloc[0]
    reason = f"storey {worst['storey']}, {worst['direction']}: {worst['governing']}"
    uprights = [member for member in members if member.kind != "beam"]
    framed = [m for m in uprights if m.kind == "column" and m.beam_moments_kNm != 0 and not m.joint_at_wall]
    skipped = {
        "beams": len(uprights) == len(members),
        "drift": any(math.isnan(member.drift_ratio) for member in uprights),
        "joints": any(math.isnan(member.joint_shear_kN + member.joint_strength_kN) for member in framed),
    }
    sways = set(storeys["direction"])
    return {
        "level_2007": _worst(storeys["level_2007"]),
        "governing": reason if worst["governing"] else "",
        "at_best": at_best,
        "if_strengthened": _worst(storeys["if_strengthened"]),
        "storey_cases_at_level": len(failing),
        "storey_cases": len(storeys),
        "unjudged_members": int(storeys["unjudged_members"].sum()),
        "not_checked": ", ".join(
            [name for name, left in skipped.items() if left] + [sway for sway in SWAYS if sway not in sways]
        ),
    }
