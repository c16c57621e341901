"""A building with another number of storeys."""

from __future__ import annotations

from typing import Any

from mafsal.common.errors import InputError
from mafsal.models.notation import parse_storeys
from mafsal.models.schema import MAX_STOREYS

_BY_STOREY = ("columns", "walls", "beams", "infills", "slabs", "line_loads", "point_loads", "masses")


def with_storeys(data: dict[str, Any], storeys: int) -> dict[str, Any]:
    """`Building.to_data()` with another number of storeys above the basements.

    The top storey stays the top. The storey under it is repeated, or storeys are taken out from there down.
    """
    heights, basements = data["storey_heights_m"], data.get("basement_storeys", 0)
    if type(storeys) is not int or not 1 <= storeys <= MAX_STOREYS - basements:
        cure = f"Give a whole number from 1. The limit is {MAX_STOREYS} storeys, basements included."
        raise InputError(f"a building cannot have {storeys!r} storeys.", place="storeys", cure=cure)
    old, new = len(heights), basements + storeys
    typical = max(old - 1, basements + 1)
    sources = [min(storey, typical) for storey in range(1, new)] + [old]
    differ = heights[typical - 1] != heights[-1]

    def moved(entries: list[dict[str, Any]], key: str) -> list[dict[str, Any]]:
        nonlocal differ
        kept = []
        for entry in entries:
            held = parse_storeys(entry.get(key, "all"), old)
            differ |= (typical in held) != (old in held)
            if now := [storey for storey, source in enumerate(sources, 1) if source in held]:
                ends = {"ends": moved(entry["ends"], "storey")} if "ends" in entry else {}
                kept.append({**entry, **ends, key: "all" if len(now) == new else storeys_text(now)})
        return kept

    changed = {table: moved(data[table], "storeys") for table in _BY_STOREY if table in data}
    if differ and old - basements == 2 < storeys:
        cure = "Start from a building of three storeys or more: ground, typical and top."
        raise InputError(
            "its two storeys differ, so it is not clear which to repeat.", place="storeys", cure=cure
        )
    return {**data, **changed, "storey_heights_m": [heights[source - 1] for source in sources]}


def storeys_text(storeys: list[int]) -> str:
    """Rising storey numbers as "1-3, 5"."""
    firsts = [storey for storey in storeys if storey - 1 not in storeys]
    lasts = [storey for storey in storeys if storey + 1 not in storeys]
    return ", ".join(str(a) if a == b else f"{a}-{b}" for a, b in zip(firsts, lasts, strict=True))
