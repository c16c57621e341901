"""What a building's members may take: rotations, strains and shear."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from mafsal.assessment.demands import SIGNS
from mafsal.assessment.tbdy2018.shear import member_web
from mafsal.codes.tbdy2018.limits import KNOWLEDGE_FACTORS, PLAIN_BAR_FACTOR
from mafsal.codes.tbdy2018.stiffness import yield_rotation
from mafsal.common.units import Array
from mafsal.models.building import Building
from mafsal.models.capacity import capacity_curve, rotation_limits
from mafsal.models.moment_curvature import Bilinear, moment_curvature
from mafsal.models.section import Section

# Each end of a member has four gauges, of which it uses those that `Capacities.gauged` marks.
QUANTITIES = ("plastic_rotation", "plastic_rotation", "concrete_strain", "steel_strain")
CONCRETE, STEEL = 2, 3


class Capacities:
    """Arrays over the members. Limits and strengths are before the knowledge factor.

    `gauged` is (members, 4): rotation under sway in X and in Y, concrete strain and steel strain.
    """

    def __init__(self, building: Building) -> None:
        members, existing = building.members, building.document.existing
        self.building, self.existing = building, existing is not None
        self.knowledge_factor = KNOWLEDGE_FACTORS[existing.knowledge] if existing else 1.0
        plain = existing and existing.plain_bars
        if existing and plain is None:
            plain = building.document.materials.steel == "S220"
        self.demand_factors = np.where(np.arange(4) == CONCRETE, 1.0, PLAIN_BAR_FACTOR if plain else 1.0)
        self.name = np.array([member.name for member in members])
        self.kind = np.array([member.kind for member in members])
        self.storey = np.array([member.storey for member in members])
        self.secondary = np.array([member.secondary for member in members])
        self.along = np.array([[way in member.direction for way in "XY"] for member in members])
        sways = np.array([way in building.directions for way in "XY"])
        hinged, wall = np.isin(self.kind, ("beam", "column")), self.kind == "wall"
        self.gauged = np.column_stack((self.along & sways & hinged[:, None], wall, wall))
        self.strain_limits = np.ones((len(members), 2, 3))
        self.yield_strain = np.array([member.section.steel.yield_strain for member in members])
        for index in np.flatnonzero(wall).tolist():
            section = members[index].section
            self.strain_limits[index] = section.concrete_strain_limits, section.steel_strain_limits
        gravity = building.gravity()
        lengths = np.array([member.length_m for member in members])
        simple_kN = gravity.uniform_kN_m * lengths / 2 + gravity.end_kN.max(axis=1)
        self.webs = np.array(
            [
                [member_web(member, way, load, simple, existing=self.existing) for way in "XY"]
                for member, load, simple in zip(members, gravity.uniform_kN_m, simple_kN, strict=True)
            ]
        )
        self._beam_hinges = np.ones((len(members), 2, 2, 2, 5))
        self._columns: dict[tuple[Section, float], list[int]] = {}
        for index, member in enumerate(members):
            if member.kind == "column":
                self._columns.setdefault((member.section, member.shear_span_m), []).append(index)
            for end, section in enumerate(member.sections if member.kind == "beam" else ()):
                self._beam_hinges[index, end] = _beam_hinge(section, member.shear_span_m)

    def hinges(self, axial_kN: Array) -> Array:
        """At the axial forces of `Demands`: the SH, KH and GÖ limits, yield moment and yield rotation."""
        values = np.broadcast_to(self._beam_hinges, (*axial_kN.shape, 5)).copy()
        for (section, span), columns in self._columns.items():
            for axis in range(len(self.building.directions)):
                levels, table = _column_hinge(section, axis, span)
                forces = axial_kN[:, :, :, axis][:, columns]
                found = np.stack([np.interp(forces, levels, row) for row in table.T], axis=-1)
                values[:, :, :, axis][:, columns] = found
        return values


@lru_cache(maxsize=4096)
def _beam_hinge(section: Section, span_m: float) -> Array:
    curves = {int(sign): moment_curvature(section, 1, int(sign)).bilinear for sign in SIGNS}
    return np.array([_hinge(section, 1, sign, curve, span_m) for sign, curve in curves.items()])


@lru_cache(maxsize=1024)
def _column_hinge(section: Section, axis: int, span_m: float) -> tuple[Array, Array]:
    """A column's bars are symmetric, so one sense stands for both."""
    curve = capacity_curve(section, axis)
    return curve.axial_kN, np.array([_hinge(section, axis, 1, curve.at(n), span_m) for n in curve.axial_kN])


def _hinge(section: Section, axis: int, sign: int, curve: Bilinear, span_m: float) -> tuple[float, ...]:
    at_yield = yield_rotation(
        curve.yield_curvature,
        span_m,
        section.depth_m(axis),
        section.tension_bar_diameter_m(axis, sign),
        section.steel.yield_mpa,
        section.concrete.strength_mpa,
    )
    return *rotation_limits(section, axis, sign, curve, span_m), curve.yield_moment_kNm, at_yield
