"""What the formulations of hinges share: their interface, and an elastic bar with a spring at each end."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from mafsal.common.axes import AXES, BEAM_UPRIGHT, END_I, END_J
from mafsal.common.units import Array
from mafsal.engine import frame
from mafsal.engine.commands import Commands
from mafsal.engine.fibres import FibreLaws
from mafsal.engine.frame import Point
from mafsal.models.building import Building
from mafsal.models.parts import Member
from mafsal.models.stiffness import Rigidity

_NO_LENGTH = 1e-9

Spring = Callable[[int, int, float], int]
"""Defines the law of a hinge from its end, its section's axis and the length that it stands for.

The law relates moment to curvature, and starts at the member's own rigidity.
"""


class ElasticPart(NamedTuple):
    """How an element turns at its ends through all that is not a hinge, and where its hinges are.

    `flexibility` (2 axes, 2 ends, 2 ends) is an end's rotation for a unit moment at an end, and
    `load_rotation` (2 ends) that for a unit uniform load on a beam. `places` are shares of the length, and
    `hinge_flexibility` (2 ends, 2 axes) is a spring's elastic rotation for a unit moment. `cross_flexibility`
    (2 ends, 2 ends) is the rotation on one axis for a unit moment on the other, which an L-shaped column has.
    """

    flexibility: Array
    load_rotation: Array
    places: Array
    hinge_flexibility: Array
    cross_flexibility: Array


NO_HINGES = ElasticPart(
    np.zeros((2, 2, 2)), np.zeros(2), np.array([0.0, 1.0]), np.zeros((2, 2)), np.zeros((2, 2))
)


class Formulation(Protocol):
    """One choice of `[modelling] hinges` for a building. It writes its commands and reads their demands."""

    @property
    def fibre_columns(self) -> list[int]:
        """The numbers of the columns whose hinges are fibre sections."""

    @property
    def wall_fibres(self) -> FibreLaws: ...

    def add_beam(
        self, commands: Commands, building: Building, member: int, index: int, rigidity: Rigidity
    ) -> ElasticPart:
        """Element `index` of a beam."""

    def add_column(
        self, commands: Commands, building: Building, index: int, rigidity: Rigidity
    ) -> ElasticPart: ...

    def wall_shear(
        self, commands: Commands, building: Building, index: int, axis: int, rigidity: float
    ) -> int | None:
        """The law of a wall's shear force against its strain along an axis; None if it stays elastic."""

    def plastic_rotations(self, rotation: Array, past_elastic: Array, axial_kN: Array) -> Array:
        """From the hinges' rotations, and what is left of them after `hinge_flexibility` has taken its part.

        These are (elements, 2 ends, 2 axes, steps), and the axial forces (elements, steps).
        """

    def axial_losses(self) -> dict[int, AxialLoss]:
        """By their numbers, the columns and walls that can let their load go."""


class AxialLoss(NamedTuple):
    """When a member lets its load go, and what has gone before: `limits` and `causes` are (2 ends, 2 axes).

    A column's limits are chord rotations, and a wall's are shear strains.
    """

    limits: Array
    causes: list[list[str]]


def add_sprung_element(
    commands: Commands, building: Building, member: int, index: int, rigidity: Rigidity, spring: Spring
) -> ElasticPart:
    """Element `index` of a beam or column: force-based, on Simpson's three points between the hinges.

    A hinge stands for a sixth of the length between the member's hinges, so under sway its deformation is
    the whole chord rotation: the cyclic rules act on that, and no stiff spring is needed. Where a beam has
    several elements, an elastic point beside the hinge takes back what that sixth has too much.
    """
    whole, element, pieces = building.members[member], building.elements[index], building.elements_of[member]
    length, places, is_beam = element.length_m, frame.hinge_places(element), whole.kind == "beam"
    start, end = frame.flexible_part(element)
    at_i, middle, at_j = frame.simpson(*places)
    elastic_laws = [commands.define("uniaxialMaterial", "Elastic", own) for own in rigidity.bending]

    def bending_section(laws: list[int]) -> int:
        about_z, about_y = laws[::-1] if is_beam else laws
        return commands.define("section", "Aggregator", about_z, "Mz", about_y, "My")

    # The parts inside the joints bend, but do not yield.
    elastic = [((low + high) / 2, high - low) for low, high in ((start, places[0]), (places[1], end))]
    hinges, sprung, hinge_flexibility, hinge_length = [], [], np.zeros((2, 2)), whole.hinged_length_m / 6
    for side, (place, weight), hinged in (
        (END_I, at_i, index == pieces[0]),
        (END_J, at_j, index == pieces[-1]),
    ):
        if element.pinned[side]:
            hinges.append(frame.pin(commands, element, rigidity, place))
        elif hinged:
            laws = list(elastic_laws)
            for axis in [BEAM_UPRIGHT] if is_beam else AXES.values():
                laws[axis] = spring(side, axis, hinge_length)
                hinge_flexibility[side, axis] = hinge_length / rigidity.bending[axis]
            hinges.append(Point(bending_section(laws), place, hinge_length / length))
            sprung.append((place, hinge_length / length))
        elastic.append((place, weight - (hinged and not element.pinned[side]) * hinge_length / length))
    elastic = [(place, weight) for place, weight in elastic if abs(weight) > _NO_LENGTH]
    carrier = frame.elastic_section(
        commands, element, _for_the_whole_length(rigidity, middle[1] / (end - start))
    )
    points = [*hinges, Point(carrier, *middle)]
    points += [Point(bending_section(elastic_laws), place, weight) for place, weight in elastic]
    # A beam's hinges are elastic sideways too, but no rotation is read in that plane.
    flexibility, load_rotation, cross = elastic_rotations(element, rigidity, [middle], middle[0])
    unskewed = rigidity._replace(product=0.0, shear=None)
    if elastic:
        more = elastic_rotations(element, unskewed, elastic, middle[0])
        flexibility, load_rotation = flexibility + more[0], load_rotation + more[1]
    if rigidity.product and sprung:
        # An L bends askew, and a spring cannot. Beside each, two points add the difference.
        for own, sign in ((rigidity._replace(shear=None), 1), (unskewed, -1)):
            beside = [(place, sign * weight) for place, weight in sprung]
            points += [Point(frame.elastic_section(commands, element, own), *point) for point in beside]
            more = elastic_rotations(element, own, beside, middle[0])
            flexibility, cross = flexibility + more[0], cross + more[2]
    integration = frame.integrate(commands, sorted(points, key=lambda point: point.place))
    frame.add_element(commands, building, index, integration, p_delta=building.document.modelling.p_delta)
    return ElasticPart(flexibility, load_rotation, np.array(places), hinge_flexibility, cross)


def elastic_rotations(
    element: Member, rigidity: Rigidity, points: list[tuple[float, float]], shear_place: float
) -> tuple[Array, Array, Array]:
    """`flexibility`, `load_rotation` and `cross_flexibility`, by virtual work over the elastic points."""
    length, (places, weights) = element.length_m, np.transpose(points)
    unit_moments = np.array([1 - places, places])
    in_bending = length * (weights * unit_moments) @ unit_moments.T
    (about_0, about_1), product = rigidity.bending, rigidity.product
    skewness = 1 - product**2 / (about_0 * about_1)
    flexibility = np.array([in_bending / (skewness * bending) for bending in rigidity.bending])
    simple_moments = length**2 * places * (1 - places) / 2
    load_rotation = length * (weights * unit_moments) @ simple_moments / rigidity.bending[BEAM_UPRIGHT]
    if rigidity.shear:
        unit_shears = np.array([-1.0, 1.0]) / length
        in_shear = element.flexible_length_m / np.array(rigidity.shear)
        flexibility += in_shear[:, None, None] * np.outer(unit_shears, unit_shears)
        load_rotation += in_shear[BEAM_UPRIGHT] * unit_shears * length * (0.5 - shear_place)
    return flexibility, load_rotation, -product / (skewness * about_0 * about_1) * in_bending


def _for_the_whole_length(rigidity: Rigidity, weight: float) -> Rigidity:
    """The rigidities of a point that has a `weight` of the length, and all the stretch, twist and shear."""
    shear = (rigidity.shear[0] * weight, rigidity.shear[1] * weight) if rigidity.shear else None
    return rigidity._replace(axial=rigidity.axial * weight, torsion=rigidity.torsion * weight, shear=shear)
