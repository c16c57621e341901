"""What is read from a running model, by either engine."""

from __future__ import annotations

from typing import NamedTuple

from mafsal.common.units import Array
from mafsal.engine.nonlinear import NonlinearModel
from mafsal.engine.numbering import node_tags


class Watched(NamedTuple):
    """The tags of what is read. `wall_tops` are the top elements of walls that have several in a storey,
    and `wall_sections` are (element, point), with the points counted from 1."""

    floors: list[int]
    elements: range
    wall_tops: list[int]
    wall_sections: list[tuple[int, int]]
    struts: list[int]


class Sample(NamedTuple):
    """The state after a step, or after each of several. Forces and deformations are OpenSees's basic ones.

    A floor has its moves along X and Y and its twist, and a wall's section its stretch and two curvatures. In
    OpenSees its twist and its two shear strains follow. A strut's strain and force are positive in tension.
    """

    time_s: Array
    floor_motion: Array
    floor_acceleration: Array
    basic_forces: Array
    wall_top_forces: Array
    basic_deformations: Array
    wall_section_deformations: Array
    strut_strains: Array
    strut_forces: Array


def watched_in(model: NonlinearModel) -> Watched:
    return Watched(
        floors=node_tags(model.building).floors,
        elements=range(1, len(model.building.elements) + 1),
        wall_tops=[wall.elements[-1] for wall in model.walls if len(wall.elements) > 1],
        wall_sections=[
            (element, point + 1)
            for wall in model.walls
            for element in wall.elements
            for point in range(wall.gauge_shares.shape[1] // len(wall.elements))
        ],
        struts=model.struts,
    )
