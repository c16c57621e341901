"""Walls: force-based elements with fibre sections, and shear in series with them."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from mafsal.common.units import Array
from mafsal.engine import frame
from mafsal.engine.commands import Commands
from mafsal.engine.fibres import fibre_section
from mafsal.engine.hinges import Formulation
from mafsal.engine.numbering import node_tags
from mafsal.models.building import Building
from mafsal.models.section import Core, Rectangle
from mafsal.models.stiffness import Rigidity

_LOBATTO_WEIGHTS = np.array([1, 4, 1]) / 6
_NEARLY_RIGID = 1e4
_CORE_FIBRES = 4
_WEB_FIBRES = 8


@dataclass(frozen=True)
class WallElements:
    """A storey of a wall: its elements from the bottom up, and each of their sections' share of the gauge
    length at the storey's bottom (row 0) and top (row 1).

    `corners` and `outer_bars` have a row (1, x, y) for each place where a strain can be largest.
    """

    member: int
    elements: tuple[int, ...]
    gauge_shares: Array
    corners: Array
    outer_bars: Array


def shearing_share(building: Building) -> float:
    """A storey of a wall can fail in shear only once, so one section has all its shear strain.

    That is the middle of its lowest element, which stands for this share of the storey.
    """
    return float(_LOBATTO_WEIGHTS[1]) / building.document.modelling.wall_elements_per_storey


def add_wall(
    commands: Commands,
    building: Building,
    index: int,
    rigidity: Rigidity,
    hinges: Formulation,
    inner_nodes: set[int],
) -> WallElements:
    member, modelling = building.members[index], building.document.modelling
    count, gauge = modelling.wall_elements_per_storey, building.gauge_length_m(member)
    lengths = np.tile(_LOBATTO_WEIGHTS, count) * member.length_m / count
    stretch = max(gauge / lengths[0], 1.0)

    assert rigidity.shear is not None
    shear_laws = {}
    for axis, (force, elastic) in enumerate(zip(("Vy", "Vz"), rigidity.shear, strict=True)):
        if law := hinges.wall_shear(commands, building, index, axis, elastic):
            shear_laws[force] = law

    def with_shear(section: int, *, fails: bool) -> int:
        laws = []
        for force, elastic in zip(("Vy", "Vz"), rigidity.shear or (), strict=True):
            stiffer = _NEARLY_RIGID if force in shear_laws else 1.0
            own = shear_laws.get(force) if fails else None
            laws += [own or commands.define("uniaxialMaterial", "Elastic", stiffer * elastic), force]
        return commands.define("section", "Aggregator", *laws, "-section", section)

    def integration(lowest: bool) -> int:
        """Of one element. A short lap weakens the lowest section of the storey alone."""
        foot, rest = building.modelled_sections(member)
        sections = [
            with_shear(
                fibre_section(
                    commands, own, _cuts, rigidity.torsion, place, stretch=stretch, laws=hinges.wall_fibres
                ),
                fails=lowest and place == "middle",
            )
            for own, place in ((foot if lowest else rest, "bottom"), (rest, "middle"), (rest, "top"))
        ]
        return commands.define(
            "beamIntegration", "UserDefined", 3, *sections, 0.0, 0.5, 1.0, *_LOBATTO_WEIGHTS
        )

    integrations = [integration(lowest=k == 0) for k in range(count)]
    nodes = [node_tags(building).joints[joint] for joint in member.joints]
    for k in range(count - 1, 0, -1):
        node = next(tag for tag in range(nodes[1] - 1, 0, -1) if tag not in inner_nodes)
        x, y, z = member.ends_m[0]
        commands.add("node", node, x, y, z + member.length_m * k / count)
        inner_nodes.add(node)
        nodes.insert(1, node)
    elements = [index + 1] + [len(building.elements) + commands.tag("element") for _ in range(count - 1)]
    for k, element in enumerate(elements):
        axes = frame.transformation(commands, building, member, modelling.p_delta, (k == 0, k == count - 1))
        commands.add("element", "forceBeamColumn", element, nodes[k], nodes[k + 1], axes, integrations[k])
    shares = np.diff(np.minimum(np.cumsum([0.0, *lengths]), gauge)) / gauge
    corners = [(x, y) for leg in member.section.outline for x in (leg.x0, leg.x1) for y in (leg.y0, leg.y1)]
    bars = [(bar.x, bar.y) for bar in member.section.bars]
    return WallElements(
        index, tuple(elements), np.array([shares, shares[::-1]]), _outermost(corners), _outermost(bars)
    )


def _outermost(points: list[tuple[float, float]]) -> Array:
    """Those that have no other point on both sides of them along x, or along y."""

    def between(point: tuple[float, float], axis: int) -> bool:
        in_line = [other[axis] for other in points if other[1 - axis] == point[1 - axis]]
        return min(in_line) < point[axis] < max(in_line)

    return np.array([(1.0, *point) for point in points if not (between(point, 0) or between(point, 1))])


def _cuts(box: Rectangle, core: Core | None, axis: int) -> list[float]:
    """Several fibres along a leg; across it, two in a core and one in each layer of the rest."""
    side, other = box.sides[axis], box.sides[1 - axis]
    if core:
        count = _CORE_FIBRES if side >= other else 2
    else:
        count = min(math.ceil(side / max(2 * other, 0.3)), _WEB_FIBRES) if side > other else 1
    return [k / count for k in range(count + 1)]
