"""What the linear and the nonlinear model share: nodes, diaphragms, elastic members and gravity loads.

Element k + 1 is `Building.elements[k]`. A column's or wall's local y and z are its section's x and y; a
beam's local y is up.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from mafsal.common.axes import END_I, END_J
from mafsal.common.units import KPA_PER_MPA
from mafsal.engine.commands import Commands
from mafsal.engine.numbering import node_tags
from mafsal.models.building import Building
from mafsal.models.geometry import turned
from mafsal.models.parts import GravityLoad, Member, Spring
from mafsal.models.stiffness import Rigidity

# A pin stands for next to no length, and turns this many times as much as the whole of its member would.
_PIN_WEIGHT, _PIN_FLEXIBILITY = 1e-6, 1e5


def add_nodes(commands: Commands, building: Building, settling: Sequence[int] = ()) -> None:
    """Joints, supports and rigid floors. The supports in `settling` are left for `add_settlement` to hold."""
    commands.add("wipe")
    commands.add("model", "basic", "-ndm", 3, "-ndf", 6)
    plane, tags = building.directions == ("X",), node_tags(building)
    commands.comment("Joints and supports")
    springs = {spring.joint: spring for spring in building.springs}
    for index, joint in enumerate(building.joints):
        node = tags.joints[index]
        commands.add("node", node, *joint.position_m)
        if index in springs:
            _add_spring(commands, building, springs[index], settles=index in settling)
        elif joint.level == 0:
            commands.add("fix", node, 1, 1, int(index not in settling), 1, 1, 1)
        elif plane:
            commands.add("fix", node, 0, 1, 0, 1, 0, 1)
    commands.comment("Rigid floors, with their masses")
    for floor, node in zip(building.diaphragms, tags.floors, strict=True):
        commands.add("node", node, *floor.centre_m, floor.elevation_m)
        commands.add("fix", node, 0, int(plane), 1, 1, 1, int(plane))
        commands.add("mass", node, floor.mass_t, floor.mass_t, 0.0, 0.0, 0.0, floor.inertia_tm2)
        on_floor = [tags.joints[joint] for joint in floor.joints]
        if plane:
            # Under a diaphragm with a fixed freedom, OpenSees puts the joints back to zero at every step.
            for joint_node in on_floor:
                commands.add("equalDOF", node, joint_node, 1)
        else:
            commands.add("rigidDiaphragm", 3, node, *on_floor)


def _add_spring(commands: Commands, building: Building, spring: Spring, *, settles: bool) -> None:
    """A bar of 1 m whose whole flexibility lies at its top, and so in the support. Both engines know it."""
    node, in_space = node_tags(building).joints[spring.joint], building.directions != ("X",)
    ground, sinks = ground_node(building, spring.joint), spring.vertical_kN_m is not None
    slides, rocks = spring.horizontal_kN_m is not None, spring.rocking_kNm_rad is not None
    free = (slides, slides and in_space, sinks or settles, rocks and in_space, rocks, False)
    commands.add("fix", node, *(int(not own) for own in free))
    commands.add("node", ground, *building.joints[spring.joint].position_m)
    commands.add("fix", ground, 1, 1, int(not (sinks and settles)), 1, 1, 1)
    along_x, along_y = spring.rocking_kNm_rad or (1.0, 1.0)
    # A fixed freedom does not move, so any stiffness will do for it.
    section = commands.define(
        "section", "Elastic", 1.0, spring.vertical_kN_m or 1e-9, along_x, along_y, 1.0, 1.0
    )
    section = with_shear(commands, section, (spring.horizontal_kN_m or 1e6,) * 2)
    axes = commands.define("geomTransf", "Linear", 0.0, 1.0, 0.0, "-jntOffset", 0.0, 0.0, -1.0, 0.0, 0.0, 0.0)
    tag = len(building.elements) + commands.tag("element")
    commands.add(
        "element", "forceBeamColumn", tag, ground, node, axes, integrate(commands, [Point(section, 1.0, 1.0)])
    )


def ground_node(building: Building, joint: int) -> int:
    """The node under the spring of a support."""
    return node_tags(building).joints[joint] - 1


def add_element(
    commands: Commands, building: Building, index: int, integration: int, *, p_delta: bool = False
) -> None:
    member = building.elements[index]
    axes = transformation(commands, building, member, p_delta)
    nodes = (node_tags(building).joints[joint] for joint in member.joints)
    commands.add("element", "forceBeamColumn", index + 1, *nodes, axes, integration)


def transformation(
    commands: Commands,
    building: Building,
    member: Member,
    p_delta: bool,
    ends: tuple[bool, bool] = (True, True),
) -> int:
    """Local axes, and the rigid arms from the joints to those of the member's `ends` that an element has."""
    if member.kind == "beam":
        x, y = member.line.unit
        axes = (round(y, 12) + 0.0, round(-x, 12) + 0.0, 0.0)
    else:
        axes = (*turned((0, 1), member.angle_deg), 0.0)
    arms = np.round(np.subtract(member.ends_m, [building.joints[j].position_m for j in member.joints]), 9)
    arms *= np.array(ends)[:, None]
    offsets = ("-jntOffset", *arms.ravel().tolist()) if arms.any() else ()
    return commands.define(
        "geomTransf", "PDelta" if p_delta and member.kind != "beam" else "Linear", *axes, *offsets
    )


def elastic_section(commands: Commands, member: Member, rigidity: Rigidity) -> int:
    """A section of the given rigidities, as a unit modulus times them."""
    about_z, about_y = rigidity.bending[::-1] if member.kind == "beam" else rigidity.bending
    if rigidity.product:
        # An unsymmetric wall bends askew: four fibres on its principal axes have exactly its rigidities.
        values, vectors = np.linalg.eigh([[about_z, rigidity.product], [rigidity.product, about_y]])
        radii = (vectors * np.sqrt(2 * values / rigidity.axial)).T
        unit = commands.define("uniaxialMaterial", "Elastic", KPA_PER_MPA)
        fibres = [
            (float(s * y), float(s * z), rigidity.axial / 4 / KPA_PER_MPA, unit)
            for y, z in radii
            for s in (1, -1)
        ]
        section = commands.fibre_section(rigidity.torsion, fibres)
    else:
        section = commands.define(
            "section", "Elastic", 1.0, rigidity.axial, about_z, about_y, 1.0, rigidity.torsion
        )
    return with_shear(commands, section, rigidity.shear)


def with_shear(commands: Commands, section: int, shear: tuple[float, float] | None) -> int:
    if shear is None:
        return section
    along_y, along_z = (commands.define("uniaxialMaterial", "Elastic", value) for value in shear)
    return commands.define("section", "Aggregator", along_y, "Vy", along_z, "Vz", "-section", section)


def add_elastic_member(
    commands: Commands, building: Building, index: int, rigidity: Rigidity, *, p_delta: bool = False
) -> None:
    element = building.elements[index]
    section = elastic_section(commands, element, rigidity)
    start, end = flexible_part(element)
    points = [Point(section, *point) for point in simpson(start, end)]
    points += [
        pin(commands, element, rigidity, place)
        for place, pinned in zip(hinge_places(element), element.pinned, strict=True)
        if pinned
    ]
    if (start, end) == (0, 1) and not any(element.pinned):
        integration = commands.define("beamIntegration", "Lobatto", section, 3)
    else:
        integration = integrate(commands, sorted(points, key=lambda point: point.place))
    add_element(commands, building, index, integration, p_delta=p_delta)


class Point(NamedTuple):
    """A `section` of an element. Its `place`, and the length that it stands for, are shares of the length."""

    section: int
    place: float
    weight: float


def pin(commands: Commands, element: Member, rigidity: Rigidity, place: float) -> Point:
    """A point that turns almost freely: a beam's in its upright plane, and a column's about every axis."""
    soft = _PIN_WEIGHT / _PIN_FLEXIBILITY
    if element.kind == "beam":
        about_z, about_y, twist = soft * rigidity.bending[1], rigidity.bending[0], rigidity.torsion
    else:
        about_z, about_y, twist = (soft * own for own in (*rigidity.bending, rigidity.torsion))
    section = commands.define("section", "Elastic", 1.0, rigidity.axial, about_z, about_y, 1.0, twist)
    return Point(section, place, _PIN_WEIGHT)


def hinge_places(element: Member) -> tuple[float, float]:
    return element.hinges_m[END_I] / element.length_m, 1 - element.hinges_m[END_J] / element.length_m


def flexible_part(element: Member) -> tuple[float, float]:
    """Where an element's bending starts and ends, as shares of its length. No point stands for the rest."""
    return element.rigid_m[END_I] / element.length_m, 1 - element.rigid_m[END_J] / element.length_m


def simpson(start: float, end: float) -> list[tuple[float, float]]:
    """The places and weights of Simpson's rule, which is exact for an elastic bar under a uniform load."""
    length = end - start
    return [(start, length / 6), ((start + end) / 2, 2 * length / 3), (end, length / 6)]


def integrate(commands: Commands, points: Sequence[Point]) -> int:
    sections, places, weights = zip(*points, strict=True)
    return commands.define("beamIntegration", "UserDefined", len(points), *sections, *places, *weights)


def add_gravity(commands: Commands, building: Building, load: GravityLoad, series: int) -> None:
    commands.add("pattern", "Plain", commands.tag("pattern"), series)
    for node, (down, about_x, about_y) in zip(node_tags(building).joints, load.joint_loads, strict=True):
        if down or about_x or about_y:
            commands.add("load", node, 0.0, 0.0, -down, about_x, about_y, 0.0)
    for index, uniform in enumerate(load.uniform_kN_m):
        if uniform:
            commands.add("eleLoad", "-ele", index + 1, "-type", "-beamUniform", -uniform, 0.0)


def add_settlement(
    commands: Commands, building: Building, settlement_m: Mapping[int, float], series: int
) -> None:
    """Move supports down, in step with a time series."""
    commands.add("pattern", "Plain", commands.tag("pattern"), series)
    sinking = {spring.joint for spring in building.springs if spring.vertical_kN_m}
    for joint, settlement in settlement_m.items():
        node = ground_node(building, joint) if joint in sinking else node_tags(building).joints[joint]
        commands.add("sp", node, 3, -float(settlement))
