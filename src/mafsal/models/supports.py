"""Pinned supports and springs."""

from __future__ import annotations

from dataclasses import replace

import shapely

from mafsal.common.errors import InputError, located
from mafsal.models.frame import Frame
from mafsal.models.parts import Spring
from mafsal.models.placing import Placer
from mafsal.models.schema import SupportsFile


def place_supports(placer: Placer, frame: Frame) -> tuple[Spring, ...]:
    """The springs. A pinned support pins the foot of its column in the `frame`; a word passes walls over."""
    walled = {m.joints[0] for m in frame.members if m.storey == 1 and m.kind != "column"}
    given: dict[int, SupportsFile] = {}
    for number, entry in enumerate(placer.document.supports, 1):
        if entry.pinned and entry.rocking_kNm_rad:
            cause = "a pinned support has no stiffness in rocking."
            raise InputError(cause, place=f"supports[{number}]", cure="Keep one of the two.")
        with located(f"supports[{number}].at"):
            points = placer.plan.select_among(entry.at, frame.supports, shapely.Polygon())
            if not points.keys() & frame.supports.keys():
                raise InputError(f"no column or wall stands at {entry.at}.", cure="Name a support.")
            for point in points.keys() & frame.supports.keys():
                if entry.pinned and points[point] and frame.supports[point] in walled:
                    cause = f"a wall stands at {placer.plan.label(point)}, and cannot turn on a pin."
                    raise InputError(cause, cure="Give it rocking_kNm_rad.")
                given[frame.supports[point]] = entry
    for index, member in enumerate(frame.members):
        foot = member.joints[0]
        if foot in given and given[foot].pinned and foot not in walled:
            frame.members[index] = replace(member, pinned=(True, member.pinned[1]))
    springs = []
    for joint, entry in sorted(given.items()):
        rocking = entry.rocking_kNm_rad
        both = (rocking, rocking) if isinstance(rocking, float) else rocking
        springs.append(Spring(joint, entry.vertical_kN_m, entry.horizontal_kN_m, both))
    return tuple(spring for spring in springs if any(spring[1:]))
