"""Linear static analysis of a building under any number of load cases."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import lru_cache

import numpy as np

from mafsal.common.axes import BEAM_UPRIGHT
from mafsal.common.errors import InputError
from mafsal.common.units import Array
from mafsal.engine import frame
from mafsal.engine.commands import Commands, execute
from mafsal.engine.forces import at_member_ends, end_moments, read_each
from mafsal.engine.numbering import node_tags
from mafsal.engine.struts import add_struts
from mafsal.models.building import Building
from mafsal.models.parts import GravityLoad
from mafsal.models.spans import spans_of
from mafsal.models.stiffness import Rigidity, StiffnessChoice, rigidity

_LARGEST_SAG_M = 1.0


@dataclass(frozen=True)
class LoadCase:
    """Gravity, forces (diaphragms, 3: X, Y, twist) at the centres of mass, and settlements by joint."""

    gravity: GravityLoad | None = None
    floor_forces: Array | None = None
    settlement_m: Mapping[int, float] = field(default_factory=dict)


@dataclass(frozen=True)
class StaticResponse:
    """Responses; the first index of each array is the load case.

    - `floor_displacement` (cases, diaphragms, 3): X and Y in m and twist in rad, at the centre of mass.
    - `axial_kN` (cases, members, 2 ends): compression positive.
    - `moment_kNm` (cases, members, 2 ends, 2 axes): positive where it compresses the section's + side. Axis 0
      of a column or wall resists sway in X, axis 1 in Y. A beam bends on axis 1, sagging positive.
    - `shear_kN` (cases, members, 2 ends, 2 axes): in a column or wall, positive under sway in +X or +Y; in a
      beam, positive at end i under gravity.
    - `reaction` (cases, supports, 6): kN and kN m on the building, for joints 0, 1, … of level 0.
    - `span_kNm` (cases, members, stations): a beam's sagging moment at the stations of `Spans`.
    """

    floor_displacement: Array
    axial_kN: Array
    moment_kNm: Array
    shear_kN: Array
    reaction: Array
    span_kNm: Array = field(default_factory=lambda: np.zeros(0))

    def combine(self, factors: Array) -> StaticResponse:
        """Superpose: `factors` is (new cases, these cases)."""
        parts = (getattr(self, item.name) for item in fields(self))
        return StaticResponse(*(np.tensordot(factors, part, 1) if len(part) else part for part in parts))


@lru_cache(maxsize=16)
def rigidities(building: Building, stiffness: StiffnessChoice) -> tuple[Rigidity, ...]:
    """The rigidity of each of `Building.elements`."""
    if stiffness == "eq_5.2":
        building.require_bars()
    axial = gravity_axial_kN(building) if stiffness == "eq_5.2" else np.zeros(len(building.members))
    rules = [stiffness] * len(axial) if isinstance(stiffness, str) else stiffness
    by_element = {}
    for member, pieces, rule, axial_kN in zip(
        building.members, building.elements_of, rules, axial, strict=True
    ):
        # A girder has one stiffness, unless its size changes along it.
        stepped = any(piece.section.elastic != member.section.elastic for piece in member.pieces)
        for index in pieces:
            own = replace(member, sections=building.elements[index].sections) if stepped else member
            by_element[index] = rigidity(building, own, rule, axial_kN)
    return tuple(by_element[index] for index in range(len(by_element)))


@lru_cache(maxsize=16)
def gravity_axial_kN(building: Building) -> Array:
    """Each member's axial force under G + nQ, to the nearest kN so that like members come out alike."""
    return (
        solve_linear(building, [LoadCase(building.gravity())], "table_4.2").axial_kN[0].mean(axis=1).round()
    )


def carried_axial_kN(building: Building) -> Array:
    """As `gravity_axial_kN`, under the load of eq. 5.1, which the nonlinear model carries."""
    loaded = solve_linear(building, [LoadCase(building.gravity_with_earthquake())], "table_4.2")
    return loaded.axial_kN[0].mean(axis=1).round()


def linear_model(
    building: Building, stiffness: StiffnessChoice, settling: Sequence[int] = (), *, infilled: bool = False
) -> Commands:
    """The code's linear model has no struts. One that is `infilled` stands for the nonlinear model."""
    commands = Commands()
    frame.add_nodes(commands, building, settling)
    for index, member_rigidity in enumerate(rigidities(building, stiffness)):
        frame.add_elastic_member(commands, building, index, member_rigidity)
    if infilled:
        add_struts(commands, building, elastic=True)
    return commands


def solve_linear(
    building: Building, cases: Sequence[LoadCase], stiffness: StiffnessChoice, *, infilled: bool = False
) -> StaticResponse:
    """Solve the cases in first order, with one factorisation."""
    supports = [index for index, joint in enumerate(building.joints) if joint.level == 0]
    settling = sorted({joint for case in cases for joint in case.settlement_m})
    if not set(settling) <= set(supports):
        raise InputError("only supports can settle.", building.source, cure="Name joints of level 0.")
    commands = linear_model(building, stiffness, settling, infilled=infilled)
    masters = node_tags(building).floors

    def series(values: Sequence[float]) -> int:
        return commands.define("timeSeries", "Path", "-dt", 1.0, "-values", 0.0, *values, 0.0)

    for number, case in enumerate(cases):
        only_now = series([float(k == number) for k in range(len(cases))])
        if case.gravity is not None:
            frame.add_gravity(commands, building, case.gravity, only_now)
        if case.floor_forces is not None:
            commands.add("pattern", "Plain", commands.tag("pattern"), only_now)
            for node, (x, y, twist) in zip(masters, case.floor_forces.astype(float), strict=True):
                if x or y or twist:
                    commands.add("load", node, x, y, 0.0, 0.0, 0.0, twist)
    for joint in settling:
        amounts = [float(case.settlement_m.get(joint, 0.0)) for case in cases]
        frame.add_settlement(commands, building, {joint: 1.0}, series(amounts))
    ops = execute(commands.items)
    ops.constraints("Transformation")
    ops.numberer("Plain")
    ops.system("ProfileSPD")
    # An element takes up its own load only at its first update, so even a linear model needs two passes.
    ops.test("FixedNumIter", 2 if any(case.gravity or case.settlement_m for case in cases) else 1)
    ops.algorithm("ModifiedNewton", "-FactorOnce")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    displacement, basic, reaction = [], [], []
    for case in cases:
        failed = ops.analyze(1)
        sag = max(abs(ops.nodeDisp(node, 3)) for node in ops.getNodeTags()) if case.gravity else 0.0
        if failed or not sag < _LARGEST_SAG_M + max(map(abs, case.settlement_m.values()), default=0.0):
            cure = "Check the loads' units, and that every part is held up."
            raise InputError("the building does not stand under its loads.", building.source, cure=cure)
        ops.reactions()
        displacement.append(read_each(ops.nodeDisp, masters, 6)[:, [0, 1, 5]])
        basic.append(read_each(ops.basicForce, range(1, len(building.elements) + 1), 6))
        reaction.append(read_each(ops.nodeReaction, [node_tags(building).joints[j] for j in supports], 6))
        for spring in building.springs:
            reaction[-1][spring.joint] += ops.nodeReaction(frame.ground_node(building, spring.joint))
    ops.wipe()
    axial, moment, shear, span = _member_forces(building, cases, np.array(basic))
    return StaticResponse(np.array(displacement), axial, moment, shear, np.array(reaction), span)


def _member_forces(
    building: Building, cases: Sequence[LoadCase], basic: Array
) -> tuple[Array, Array, Array, Array]:
    """The members' axial forces, moments and shears at their ends, and their moments at the stations."""
    beam, spans = np.array([element.kind == "beam" for element in building.elements]), spans_of(building)
    axial, moment = np.repeat(-basic[..., :1], 2, axis=-1), end_moments(basic, beam)
    slope = (moment[:, :, 1] - moment[:, :, 0]) / spans.lengths_m[:, None] * np.where(beam, 1, -1)[:, None]
    shear, span = np.repeat(slope[:, :, None], 2, axis=2), []
    for number, case in enumerate(cases):
        span.append(spans.moments_kNm(moment[number, :, :, BEAM_UPRIGHT], case.gravity))
        if load := case.gravity:
            axial[number] += load.weight_kN[:, None] * [0.5, -0.5]
            shear[number, :, :, BEAM_UPRIGHT] += spans.reactions_kN(load) * [1, -1]
    axial, moment, shear = (at_member_ends(building, values) for values in (axial, moment, shear))
    return axial, moment, shear, np.array(span)


@lru_cache(maxsize=16)
def unit_responses(
    building: Building, stiffness: StiffnessChoice, *, infilled: bool = False
) -> StaticResponse:
    """The response to unit forces: case 3k + d is direction d (X, Y, twist) of diaphragm k."""
    if infilled and not building.infills:
        return unit_responses(building, stiffness)
    count = len(building.diaphragms)
    loads = 1000.0 * np.eye(3 * count).reshape(-1, count, 3)
    response = solve_linear(
        building, [LoadCase(floor_forces=load) for load in loads], stiffness, infilled=infilled
    )
    return StaticResponse(*(getattr(response, item.name) / 1000.0 for item in fields(response)))
