"""Turning a model's samples into floor motions, forces, rotations and strains.

Members' arrays have the steps on their last axis in here, which NumPy works through several times faster
than an axis of two ends. The histories that come out have the steps first.
"""

from __future__ import annotations

import numpy as np

from mafsal.common.axes import AXES, BEAM_SIDEWAYS, BEAM_UPRIGHT, END_I, END_J, ENDS
from mafsal.common.units import Array
from mafsal.engine.forces import end_moments
from mafsal.engine.nonlinear import NonlinearModel
from mafsal.engine.samples import Sample
from mafsal.engine.struts import StrutReader
from mafsal.models.drift import centre_drifts_m, drift_heights_m, edge_drifts_m, member_drifts
from mafsal.models.joints import joint_shears_kN
from mafsal.models.spans import spans_of

# Round-off in a hinge that has not yielded must not count as plastic rotation, whose SH limit is zero.
_ROUND_OFF_RAD = 1e-7
# The first of an element's six basic forces, positive in tension.
_TENSION = 0


class Conversion:
    """What is worked out once for a model. Arrays run over the elements, then 2 ends, then 2 section axes."""

    def __init__(self, model: NonlinearModel) -> None:
        self.model, self.building = model, model.building
        elements, elastic = self.building.elements, model.elastic
        self.beam = np.array([element.kind == "beam" for element in elements])
        self.length = np.array([element.length_m for element in elements])
        self.vertical = np.flatnonzero(~self.beam)
        self.heights, self.drifts = (
            drift_heights_m(self.building),
            member_drifts(self.building, self.vertical),
        )
        self.to_plan = self.building.to_plan[self.vertical]
        # A storey's shear is taken just under its floor, and so above any landing.
        storeys = [0 if elements[index].between_floors else elements[index].storey for index in self.vertical]
        self.in_storey = np.equal(storeys, np.arange(1, len(self.building.floors) + 1)[:, None]).astype(float)
        self.is_wall = np.array([elements[index].kind != "column" for index in self.vertical])
        # Which basic force each end moment is, and its sign.
        numbers = end_moments(np.tile(np.arange(6.0), (len(elements), 1)), self.beam)
        self.basic, self.signs = np.abs(numbers).astype(int), np.sign(numbers)[..., None]
        self.spans, gravity = spans_of(self.building), self.building.gravity_with_earthquake()
        insets = np.array([element.hinges_m for element in elements])
        self.span_shear = self.spans.reactions_kN(gravity, insets) * [1, -1]
        self.simple_moments = self.spans.moments_kNm(np.zeros((len(elements), len(ENDS))), gravity)
        self.span_moment = (
            (gravity.uniform_kN_m * self.length**2 / 2)[:, None] * elastic.places * (1 - elastic.places)
        )
        # (elements, 2 hinges, 2 ends): a hinge's moment for a unit moment at an end. By virtual work the same
        # shares carry a hinge's rotation to the ends, and `from_ends` is the way back.
        self.at_hinges = np.stack((1 - elastic.places, elastic.places), axis=-1)
        self.from_ends: Array = np.linalg.inv(self.at_hinges.swapaxes(1, 2)).astype(np.float64)
        self.load_rotation = gravity.uniform_kN_m[:, None] * elastic.load_rotation
        self.hinged = np.ones((len(elements), len(ENDS), len(AXES), 1))
        self.hinged[np.array([element.pinned for element in elements])] = 0.0
        self.hinged[self.beam, :, BEAM_SIDEWAYS] = self.hinged[self.vertical[self.is_wall]] = 0.0
        self.struts = StrutReader(self.building)

    def largest_drift_ratios(self, motion: Array) -> Array:
        """The largest storey drift ratio at the centres of mass, for each of the floors' motions."""
        return (np.abs(centre_drifts_m(self.building, motion)) / self.heights[:, None]).max(axis=(-2, -1))

    def chord_rotations(self, steps: Sample) -> Array:
        """(elements, 2 ends, 2 axes, steps): how far each hinge turns from the chord between the two."""
        return self.hinged * _across_ends(self.from_ends, self._at_ends(steps.basic_deformations))

    def histories(self, steps: Sample) -> tuple[dict[str, Array], dict[str, Array]]:
        """The floor histories and the member histories."""
        members = len(self.building.members)
        axial, at_ends = -steps.basic_forces[..., _TENSION].T.copy(), self._at_ends(steps.basic_forces)
        if steps.wall_top_forces.size:
            split = [wall.member for wall in self.model.walls]
            tops = end_moments(steps.wall_top_forces, self.beam[split])[:, :, END_J]
            at_ends[split, END_J] = np.moveaxis(tops, 0, -1)
        to_slope = np.where(self.beam, 1, -1) / self.length
        slope = (at_ends[:, END_J] - at_ends[:, END_I]) * to_slope[:, None, None]
        shear = np.repeat(slope[:, None], len(ENDS), axis=1)
        shear[:, :, BEAM_UPRIGHT] += self.span_shear[..., None]
        moment = _across_ends(self.at_hinges, at_ends)
        moment[:, :, BEAM_UPRIGHT] += self.span_moment[..., None]
        rotation = self._hinge_rotations(self._at_ends(steps.basic_deformations), at_ends)
        plastic = self._plastic_parts(rotation, moment, axial)
        moment, shear, rotation, plastic = map(self._of_members, (moment, shear, rotation, plastic))
        concrete, steel = self._wall_strains(steps.wall_section_deformations[..., :3], rotation)
        of_members = {
            "axial_kN": axial[:members],
            "moment_kNm": moment,
            "shear_kN": shear,
            "hinge_rotation_rad": rotation,
            "plastic_rotation_rad": plastic,
            "concrete_strain": concrete,
            "steel_strain": steel,
            "span_moment_kNm": self._span_peaks(at_ends[:, :, BEAM_UPRIGHT]),
            "joint_shear_kN": joint_shears_kN(self.building, moment, shear),
        }
        floors = self._floors(steps, np.moveaxis(slope[self.vertical], -1, 0), axial[self.vertical].T)
        if self.building.infills:
            drift, carried = self.struts.panels(steps.strut_strains, steps.strut_forces)
            of_members |= {"infill_drift_ratio": drift.T, "infill_shear_kN": carried.T}
            floors["storey_shear_kN"] += self.struts.storey_shears_kN(carried)
        return floors, {name: np.moveaxis(history, -1, 0) for name, history in of_members.items()}

    def _at_ends(self, basic: Array) -> Array:
        """`end_moments` of (steps, elements, 6), with the steps last."""
        elements = np.arange(len(self.beam))[:, None, None]
        return self.signs * np.moveaxis(basic, 0, -1)[elements, self.basic]

    def _of_members(self, values: Array) -> Array:
        """A girder's end j is its last piece's."""
        count = len(self.building.members)
        if count < len(values):
            values[:count, END_J] = values[self.building.last_elements, END_J]
        return values[:count]

    def _floors(self, steps: Sample, shear: Array, axial: Array) -> dict[str, Array]:
        """`shear` (steps, verticals, 2) and `axial` (steps, verticals) are those of the columns and walls."""
        motion, heights = steps.floor_motion, self.heights[:, None]
        shear = self.to_plan[..., 0] * shear[..., :1] + self.to_plan[..., 1] * shear[..., 1:]
        if self.building.document.modelling.p_delta:
            drifts = np.tensordot(motion, self.drifts, ((-2, -1), (-2, -1)))
            shear = shear - (axial / self.length[self.vertical])[..., None] * drifts
        return {
            "time_s": steps.time_s,
            "floor_displacement_m": motion[..., :2],
            "floor_rotation_rad": motion[..., 2],
            "floor_acceleration_m_s2": steps.floor_acceleration,
            "drift_ratio": centre_drifts_m(self.building, motion) / heights,
            "edge_drift_ratio": np.abs(edge_drifts_m(self.building, motion)).max(axis=-1) / heights,
            "storey_shear_kN": np.tensordot(self.in_storey, shear, (1, 1)).swapaxes(0, 1),
            "wall_shear_kN": np.tensordot(self.in_storey * self.is_wall, shear, (1, 1)).swapaxes(0, 1),
        }

    def _hinge_rotations(self, chord: Array, at_ends: Array) -> Array:
        """What the elastic part leaves of the chord rotations, as the rotations of the two hinges."""
        for axis in AXES.values():
            chord[:, :, axis] -= self.model.elastic.flexibility[:, axis] @ at_ends[:, :, axis]
        if (cross := self.model.elastic.cross_flexibility).any():
            chord -= _across_ends(cross, at_ends[:, :, ::-1])
        chord[:, :, BEAM_UPRIGHT] -= self.load_rotation[..., None]
        return self.hinged * _across_ends(self.from_ends, chord)

    def _plastic_parts(self, rotation: Array, moment: Array, axial: Array) -> Array:
        """The plastic part of each hinge's rotation, from the moments at the hinges."""
        past_elastic = rotation - self.hinged * self.model.elastic.hinge_flexibility[..., None] * moment
        plastic = self.model.hinges.plastic_rotations(rotation, past_elastic, axial)
        return np.where(np.abs(plastic) < _ROUND_OFF_RAD, 0.0, plastic)

    def _span_peaks(self, at_ends: Array) -> Array:
        """(members, 2, steps): the largest sagging and hogging moments that pass both their neighbours.

        A moment that only falls away from a hinge at a face is that hinge's, and is no peak in the span.
        """
        count = len(self.building.members)
        beams, peaks = np.flatnonzero(self.beam[:count]), np.zeros((count, 2, at_ends.shape[-1]))
        share, element = self.spans.share[beams].T[..., None], self.spans.element[beams].T
        at_i, rise = at_ends[:, END_I], at_ends[:, END_J] - at_ends[:, END_I]
        moments = at_i[element] + share * rise[element] + self.simple_moments[beams].T[..., None]
        inner, rising = moments[1:-1], moments[1:] > moments[:-1]
        peaks[beams, 0] = (inner * (rising[:-1] > rising[1:])).max(axis=0, initial=0.0)
        peaks[beams, 1] = np.abs((inner * (rising[:-1] < rising[1:])).min(axis=0, initial=0.0))
        return peaks

    def _wall_strains(self, sections: Array, rotation: Array) -> tuple[Array, Array]:
        """The largest strains over the gauge length at both ends, from the sections' own strain planes.

        A wall's rotation over that length goes into `rotation`.
        """
        concrete, steel = np.zeros((2, len(self.building.members), len(ENDS), len(sections)))
        first, sections = 0, np.moveaxis(sections, 0, -1)
        for wall in self.model.walls:
            member, count = self.building.members[wall.member], wall.gauge_shares.shape[1]
            # (2 ends, 3, steps): the shortening, and the curvatures that compress the +x and the +y side.
            plane = np.tensordot(wall.gauge_shares, sections[first : first + count], 1) * [[-1], [1], [-1]]
            first += count
            concrete[wall.member] = (wall.corners @ plane).max(axis=1, initial=0.0)
            steel[wall.member] = np.abs((wall.outer_bars @ plane).min(axis=1, initial=0.0))
            rotation[wall.member] = plane[:, 1:] * self.building.gauge_length_m(member)
        return concrete, steel


def _across_ends(shares: Array, values: Array) -> Array:
    """Mix the two ends of (elements, 2 ends, 2 axes, steps) by (elements, 2, 2 ends)."""
    return (shares @ values.reshape(*shares.shape[:2], -1)).reshape(values.shape)
