"""What the code asks of a model before a level is a code verdict."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from mafsal.assessment.findings import Finding
from mafsal.assessment.runs import StoredRuns
from mafsal.assessment.tbdy2018.assessed import Assessed
from mafsal.assessment.tbdy2018.damage import Damage, only_sample
from mafsal.assessment.tbdy2018.failures import failure_remarks, member_labels
from mafsal.codes.tbdy2018 import classes
from mafsal.codes.tbdy2018.linear import BAR_WALL_RATIO
from mafsal.codes.tbdy2018.loads import takes_accidental_eccentricity
from mafsal.common.axes import END_I, END_J
from mafsal.models import targets
from mafsal.models.building import Building
from mafsal.models.irregularity import layout_irregularities, needs_vertical_spectrum
from mafsal.models.parts import Member
from mafsal.models.site import key_of, site_levels

CODE_DAMPING_RATIO = 0.05  # 5.4.1.3


def height_class(building: Building, stored: StoredRuns) -> int:
    """BYS of a stored building."""
    attrs = stored.results.buildings[building.name].attrs
    ratios = [value for key, value in attrs.items() if key.startswith("basement_period_ratio_")]
    return targets.height_class(building, ratios)


def targets_of(stored: StoredRuns, name: str) -> dict[str, str]:
    """The level that table 3.4 asks of a building under each earthquake; none without a site."""
    building = stored.building(name)
    return targets.targets_of(building, height_class(building, stored)) if building.site else {}


def with_conditions(stored: StoredRuns, state: Assessed, of_its_method: Iterable[Finding]) -> Assessed:
    """A state with its method's objections, those to its model and demands, and the remarks on it."""
    damage = state.damage if state.samples else None
    of_model = stored.once(
        ("objections", state.building), lambda: list(model_objections(stored, state.building))
    )
    objections = [*of_its_method, *of_model, *(damage_objections(damage) if damage else ())]
    said = (
        *state.remarks,
        *remarks(stored, state.building, damage),
        *failure_remarks(stored.building(state.building), state),
    )
    return replace(state, objections=tuple(objections), remarks=said)


def model_objections(stored: StoredRuns, name: str) -> Iterator[Finding]:
    """Departures from the code's model, and buildings outside its scope."""
    building = stored.building(name)
    yield from _site_objections(stored, building)
    yield from _modelling_objections(building)
    yield from _layout_objections(building)
    existing = building.document.existing
    if existing and existing.knowledge == "limited" and building.document.use_class != 3:
        yield Finding("limited_knowledge_not_allowed", "15.2.2")


def _site_objections(stored: StoredRuns, building: Building) -> Iterator[Finding]:
    if building.site is None:
        yield Finding("no_site")
        return
    if height_class(building, stored) == 1:
        yield Finding("tall_building", "13")
    asked, given = targets_of(stored, building.name), site_levels(building.document.site)
    if missing := [earthquake for earthquake in asked if earthquake not in given]:
        keys = [f"site.{key_of(earthquake)}" for earthquake in missing]
        yield Finding("earthquake_missing", "3.5", {"earthquakes": missing, "keys": keys})
    elif building.earthquake not in asked:
        yield Finding("earthquake_not_asked", "3.5", {"earthquake": building.earthquake})


def _modelling_objections(building: Building) -> Iterator[Finding]:
    modelling, existing = building.document.modelling, building.document.existing
    if len(building.directions) == 1:
        yield Finding("plane_frame", "5.4.1.1")
    if not modelling.p_delta:
        yield Finding("no_second_order", "5.4.1.4")
    if building.stiffness == "gross":
        yield Finding("gross_stiffness", "5.4.5")
    elif existing and building.stiffness != "table_4.2":
        yield Finding("stiffness_not_table_4.2", "15.4.11")
    elif not existing and building.stiffness != "eq_5.2":
        yield Finding("stiffness_not_eq_5.2", "5.4.5.2")
    if existing and building.strengths == "expected":
        yield Finding("expected_strengths_in_existing", "15.2.12")
    if not existing and building.strengths != "expected":
        yield Finding("strengths_not_expected", "5.4.1.5")
    if not modelling.vertical_earthquake:
        yield Finding("no_vertical_earthquake", "5.2.2.1")
    if not all(panel.strengthened for panel in building.infills):
        yield Finding("plain_infill", "15.10.4")
    if modelling.hinges_at == "centres":
        yield Finding("hinges_at_centres", "5.4.2.3")
    if modelling.girders == "pieces" and _has_cut_girders(building):
        yield Finding("girders_in_pieces", "5.4.2.3")


def _has_cut_girders(building: Building) -> bool:
    """Whether two beams in line meet at a joint with no column or wall under it."""
    held = {member.joints[END_J] for member in building.members if member.kind != "beam"}
    beams = [member for member in building.members if member.kind == "beam"]
    starts = {(beam.joints[END_I], beam.direction) for beam in beams if beam.joints[END_I] not in held}
    return any((beam.joints[END_J], beam.direction) in starts for beam in beams)


def _layout_objections(building: Building) -> Iterator[Finding]:
    storeys: dict[tuple[str, str, str], dict[str, None]] = defaultdict(dict)
    for found in layout_irregularities(building):
        if found.name in ("A2", "A3"):
            storeys["floor_not_rigid", "3.6.2.2", found.name][str(found.storey)] = None
        elif found.forbidden and not building.document.existing:
            storeys["forbidden_irregularity", "3.6.2", found.name][str(found.storey)] = None
    for (key, clause, name), own in storeys.items():
        yield Finding(key, clause, {"name": name, "storeys": list(own)})
    strong = building.site and classes.high_seismicity(building.design_class)
    if strong and (members := needs_vertical_spectrum(building)):
        yield Finding("vertical_spectrum", "4.4.3.1", {"members": member_labels(members)})


def needs_eccentricity(stored: StoredRuns, name: str) -> bool:
    """Whether 5.4.7 asks for accidental eccentricity. A file of the first release has ηbi without it."""
    entry, building = stored.results.buildings[name], stored.building(name)
    centred = (
        entry.tables["storeys"].filter(like="torsion_factor_").iloc[building.document.basement_storeys :]
    )
    torsion = entry.attrs.get("torsion_factor", centred.max(axis=None))
    return not building.document.existing and takes_accidental_eccentricity(torsion)


def damage_objections(damage: Damage) -> Iterator[Finding]:
    """What the demands of one sample show to be outside the model, or forbidden."""
    building = damage.capacities.building
    if not building.document.existing and (members := _where(damage, damage.gravity_rotation_rad > 0)):
        yield Finding("yields_under_gravity", "5.2.2.2", {"members": members})
    if members := _where(damage, damage.span_ratio("ultimate_kNm") > 1):
        yield Finding("span_fails", "5.4.2.3", {"members": members})


def remarks(stored: StoredRuns, name: str, damage: Damage | None) -> Iterator[Finding]:
    """What a reader should know of a level, though it may still be a code verdict."""
    building = stored.building(name)
    if damage and (members := _where(damage, damage.span_ratio("yield_kNm") > 1)):
        ratio = float(damage.span_ratio("yield_kNm").max())
        yield Finding("span_yields", "5.4.2.3", {"members": members, "ratio": ratio})
    if "torsion_factor" not in stored.results.buildings[name].attrs:
        yield Finding("first_release")
    if walls := _squat_walls(building):
        yield Finding("squat_walls", "4.5.3.8", {"members": walls})


def _squat_walls(building: Building) -> list[str]:
    """The walls whose longest leg is over half their whole height."""
    stacks: dict[str, list[Member]] = defaultdict(list)
    for member in building.members:
        if member.kind == "wall":
            stacks[member.name].append(member)
    return [
        name
        for name, storeys in stacks.items()
        if max(max(leg.sides) for leg in storeys[0].section.outline)
        > BAR_WALL_RATIO * sum(s.length_m for s in storeys) + 1e-9
    ]


def _where(damage: Damage, chosen: np.ndarray) -> list[str]:
    members = damage.capacities.building.members
    return member_labels(members[index] for index in np.flatnonzero(only_sample(chosen)))
