"""The buildings that the checks can be trusted on."""

from __future__ import annotations

from mafsal.common.errors import InputError
from mafsal.models.building import Building


def require_plain_frame(building: Building, check: str) -> None:
    """Refuse what a `check` that was written for frames on a square grid would misread."""
    members = building.members
    found = {
        "a floor that is not one diaphragm": bool(building.split_floors),
        "beams between floors, or infill that stops short": any(member.between_floors for member in members),
        "skew members": any(member.skew for member in members),
        "pinned ends or springs": bool(building.springs) or any(any(m.pinned) for m in members),
        "columns that are not rectangles": any(
            m.kind == "column" and (m.section.diameter_m or not m.section.symmetric) for m in members
        ),
        "infill that is strengthened": any(panel.strengthened for panel in building.infills),
        "added members": any(member.section.added for member in members),
    }
    if what := next((name for name, there in found.items() if there), None):
        cure = "Leave this building out of that analysis."
        raise InputError(f"{check} cannot allow for {what}.", building.source, cure=cure)
