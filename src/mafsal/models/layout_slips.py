"""Slips in how a building is put together: what is unconnected, unloaded or without effect."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mafsal.common.notices import listed
from mafsal.common.text import fold
from mafsal.models.building import Building
from mafsal.models.section import Section
from mafsal.models.slip import Slip

THINNEST_BAR_MM = 8
LEAST_BAR_GAP_M = 0.015  # TS 500 asks for 20 mm and more; under this no concrete passes


def layout_slips(building: Building) -> Iterator[Slip]:
    for check in (_detached, _in_one_line, _unloaded, _without_effect, _unused_pins, _crowded_bars):
        yield from check(building)


def _detached(building: Building) -> Iterator[Slip]:
    by_entry: dict[str, list[str]] = {}
    for member in building.detached:
        place = f"{member.kind}s" + f"[{member.entry + 1}]" * (member.kind != "basement_wall")
        by_entry.setdefault(place, []).append(f"{member.name} of storey {member.storey}")
    for place, names in by_entry.items():
        cause = f"nothing joins {listed(names)} to a slab or a beam, so it resists no earthquake."
        yield Slip(place, cause, "Carry a slab or a beam to it, or leave it out.")


def _in_one_line(building: Building) -> Iterator[Slip]:
    places = np.array([place for member in building.members for place in building.places_m(member)])
    if len(building.directions) > 1 and np.linalg.matrix_rank(places - places[0], tol=0.01) == 1:
        cause = "all its members lie in one plane, and nothing holds it from swaying out of that plane."
        yield Slip("columns", cause, "If it is a plane frame, lay it along X, with one y for all its points.")


def _unloaded(building: Building) -> Iterator[Slip]:
    for given in building.given_loads[1:]:
        if not given.extent or (
            given.unit == "m" and given.given_kN == given.in_walls_kN and any(given.given_kN)
        ):
            yield Slip(given.place, "it loads nothing.", "Check its place and its storeys.")
        elif not any(given.given_kN) and not building.document.masses:
            yield Slip(given.place, "it has no weight and no load.", "Give its loads.")
    levels = np.array([joint.level for joint in building.joints])
    storeys = np.array([element.storey for element in building.elements])
    imposed = building.gravity({"dead": 1.0, "live": 1.0, "snow": 1.0})
    loaded = {*levels[imposed.joint_loads[:, 0] != 0], *storeys[imposed.uniform_kN_m != 0]}
    loaded.update(slab.storey for slab in building.slabs)
    bare = [str(floor.storey) for floor in building.floors if floor.storey not in loaded]
    if loaded and bare and building.slabs and not building.document.masses:
        yield Slip("slabs", f"floor {listed(bare)} has no slab and no load.", "Check the entries' storeys.")


def _without_effect(building: Building) -> Iterator[Slip]:
    document = building.document
    used = {(f"{element.kind}s", element.entry) for element in building.elements}
    used.update(("slabs", slab.entry) for slab in building.slabs)
    for table in ("columns", "walls", "beams", "slabs"):
        for number, entry in enumerate(getattr(document, table)):
            removes = fold(entry.span if table == "slabs" else entry.section) == "none"
            if not removes and (table, number) not in used:
                cause = "nothing of it is left: later entries, or walls, take all its places."
                yield Slip(f"{table}[{number + 1}]", cause, "Put the rule first and the exceptions after it.")


def _unused_pins(building: Building) -> Iterator[Slip]:
    pinned = {
        element.entry for element in building.elements if element.kind == "beam" and any(element.pinned)
    }
    for number, entry in enumerate(building.document.beams):
        if entry.pinned is not None and number not in pinned:
            yield Slip(
                f"beams[{number + 1}].pinned",
                "none of its beams ends there.",
                'Name an end, or write "both".',
            )


def _crowded_bars(building: Building) -> Iterator[Slip]:
    first = {end: beam for beam in building.elements[::-1] if beam.kind == "beam" for end in beam.sections}
    said = set()
    for section, beam in reversed(first.items()):
        # Bars too thin to be meant have a warning of their own, which names the true slip.
        plausible = all(bar.diameter_m >= THINNEST_BAR_MM / 1000 for bar in section.bars)
        if plausible and (gap_m := _least_gap_m(section)) < LEAST_BAR_GAP_M and section.name not in said:
            said.add(section.name)
            cause = (
                f"bars of beam {beam.name} in storey {beam.storey} lie {max(1000 * gap_m, 0):.0f} mm apart, "
                "and cannot stand in one layer."
            )
            yield Slip(
                f"sections.{section.name}", cause, 'Give two layers, the outer one first: "5Φ20 / 3Φ20".'
            )


def _least_gap_m(section: Section) -> float:
    """Between the bars of a beam, without those of any diagonal bundles, which come last."""
    bars = np.reshape(section.bars[: len(section.bars) - 2 * len(section.diagonal_bars_m)], (-1, 3))
    apart = np.linalg.norm(bars[:, None, :2] - bars[:, :2], axis=-1) - (bars[:, None, 2] + bars[:, 2]) / 2
    return float(apart[np.triu_indices(len(bars), 1)].min(initial=np.inf))
