"""A framed building as JSON: its joints, members, sections and loads, exactly as they were analysed.

A building that is restored from its snapshot is not framed again, so it stays the same when the rules of
framing, detailing or loading change. Every value goes by its field's name. A field that is added to one of
these classes needs a default that describes the buildings stored before it existed.
"""

from __future__ import annotations

import dataclasses
import json
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from mafsal.models.building import Building
from mafsal.models.infill import Infill
from mafsal.models.parts import Diaphragm, Floor, GivenLoad, GravityLoad, Joint, Member, Slab, Spring
from mafsal.models.placing import make_grid
from mafsal.models.schema import BuildingFile
from mafsal.models.section import Section
from mafsal.models.site import make_site


def take_snapshot(building: Building) -> str:
    """All that was worked out from the building's file. Members name their sections by number."""
    bars = (*building.members, *building.elements)
    sections = dict.fromkeys(section for member in bars for section in member.sections)
    numbers = {section: number for number, section in enumerate(sections)}

    def stored(member: Member) -> dict[str, Any]:
        own = [numbers[section] for section in member.sections]
        return _fields(member) | {"sections": own, "pieces": [stored(piece) for piece in member.pieces]}

    members = [stored(member) for member in building.members]
    parts = {
        "strengths": building.strengths,
        "stiffness": building.stiffness,
        "joints": building.joints,
        "sections": list(sections),
        "members": members,
        "slabs": building.slabs,
        "floors": building.floors,
        "split_floors": building.split_floors,
        "springs": building.springs,
        "given_loads": building.given_loads,
        "by_word": sorted(building.by_word),
        "infills": building.infills,
        "loads": building.loads,
        "settlement_m": building.settlement_m,
    }
    return json.dumps(_plain(parts), ensure_ascii=False, separators=(",", ":"))


def restore_snapshot(snapshot: str, document: BuildingFile) -> Building:
    """The building that `take_snapshot` was given. `document` is its file."""
    parts = json.loads(snapshot)
    sections = TypeAdapter(list[Section]).validate_python(parts["sections"])

    def restored(row: dict[str, Any]) -> dict[str, Any]:
        own = [sections[number] for number in row["sections"]]
        return row | {"sections": own, "pieces": [restored(piece) for piece in row.get("pieces", ())]}

    members = [restored(row) for row in parts["members"]]
    return Building(
        document=document,
        files=(),
        source=document.name,
        grid=make_grid(document),
        site=make_site(document.site),
        strengths=parts["strengths"],
        stiffness=parts["stiffness"],
        joints=TypeAdapter(tuple[Joint, ...]).validate_python(parts["joints"]),
        members=TypeAdapter(tuple[Member, ...]).validate_python(members),
        slabs=TypeAdapter(tuple[Slab, ...]).validate_python(parts["slabs"]),
        floors=TypeAdapter(tuple[Floor, ...]).validate_python(parts["floors"]),
        loads={
            case: GravityLoad(**{name: np.array(values) for name, values in load.items()})
            for case, load in parts["loads"].items()
        },
        settlement_m={int(joint): amount for joint, amount in parts["settlement_m"].items()},
        split_floors=TypeAdapter(tuple[Diaphragm, ...]).validate_python(parts.get("split_floors", ())),
        springs=TypeAdapter(tuple[Spring, ...]).validate_python(parts.get("springs", ())),
        given_loads=TypeAdapter(tuple[GivenLoad, ...]).validate_python(parts.get("given_loads", ())),
        by_word=frozenset(parts.get("by_word", ())),
        infills=TypeAdapter(tuple[Infill, ...]).validate_python(parts.get("infills", ())),
    )


def _fields(value: Any) -> dict[str, Any]:
    return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}


def _plain(value: Any) -> Any:
    """Dataclasses and named tuples as tables, and arrays as lists."""
    if dataclasses.is_dataclass(value):
        return _plain(_fields(value))
    if hasattr(value, "_asdict"):
        return _plain(value._asdict())
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value
