"""The rules on a beam's size that depend on its supports, its slabs and its span (TBDY 2018 7.4.1.1)."""

from __future__ import annotations

import shapely

from mafsal.codes.tbdy2018 import detailing
from mafsal.design.brief import Brief
from mafsal.models.building import Building
from mafsal.models.parts import Member

_ROUND_OFF = 1e-9


def check_beam_widths(brief: Brief) -> None:
    """A beam may be wider than the columns or walls that it meets by its own depth at most."""
    supports = [member for member in brief.building.members if member.kind != "beam"]
    for index, beam in _frame_beams(brief.building).items():
        (width, depth), across = beam.section.outline[0].sides, 1 - "XY".index(beam.direction)
        widths = [member.section.depth_m(across) for member in supports if member.joints[1] in beam.joints]
        brief.check(index, "most_width_m", "7.4.1.1(a)", width, depth + min(widths))


def beam_depth_warnings(brief: Brief) -> list[str]:
    """Sentences on beams too shallow for their slabs, or so deep that their webs need bars.

    The code forbids neither. It asks for a model, or for bars, that a design does not give.
    """
    shallow, deep = [], []
    for beam in _frame_beams(brief.building).values():
        depth = beam.section.outline[0].sides[1]
        if depth < detailing.BEAM_DEPTH_SLABS * _slab_thickness_m(brief, beam) - _ROUND_OFF:
            shallow.append(beam)
        if depth > detailing.DEEP_BEAM_RATIO * beam.clear_length_m + _ROUND_OFF:
            deep.append(beam)
    warnings = []
    if shallow:
        warnings.append(
            "beams under three slab thicknesses deep are taken as part of the frame, where the code takes "
            f"them as part of the slab (7.4.1.1(b); {_named(shallow)})"
        )
    if deep:
        warnings.append(
            "beams deeper than a quarter of their clear span need bars along the web, which are not chosen "
            f"(7.4.1.1(c); {_named(deep)})"
        )
    return warnings


def _frame_beams(building: Building) -> dict[int, Member]:
    """The beams that end on a column or a wall. The rules do not bind the others (7.4.1.1(d))."""
    tops = {member.joints[1] for member in building.members if member.kind != "beam"}
    return {
        index: member
        for index, member in enumerate(building.members)
        if member.kind == "beam" and not member.secondary and tops.intersection(member.joints)
    }


def _named(beams: list[Member]) -> str:
    more = f", and {len(beams) - 1} more" if len(beams) > 1 else ""
    return f"beam {beams[0].name} of storey {beams[0].storey}{more}"


def _slab_thickness_m(brief: Brief, beam: Member) -> float:
    """Of the thickest slab beside the beam, from its own weight; 0 if the building file gives none."""
    line = shapely.LineString([beam.line.at(share * beam.length_m) for share in (0.1, 0.9)])
    slabs = [slab for slab in brief.building.slabs if slab.storey == beam.storey and not beam.between_floors]
    beside = [slab for slab in slabs if slab.shape.distance(line) < beam.section.outline[0].sides[0] / 2]
    weight = max((slab.loads_kN_m2["self_weight"] for slab in beside), default=0.0)
    unit_weight = brief.building.document.materials.unit_weight_kN_m3
    return weight / unit_weight if unit_weight else 0.0
