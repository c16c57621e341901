"""Multi-mode pushover (5.6.6) by the modified modal method of Chopra, Goel and Chintanapakdee (2004).

The pushed mode is inelastic and the others are elastic. Deformations combine by CQC, and the forces are
those that the combined deformations give (5.6.6.2; Goel and Chopra, 2005). While nothing yields, that is the
response spectrum method (5.6.6.1).
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from mafsal.assessment.tbdy2018.capacities import Capacities
from mafsal.codes.tbdy2018.linear import modal_correlation
from mafsal.codes.tbdy2018.spectrum import elastic_acceleration_g
from mafsal.common.axes import AXES, BEAM_UPRIGHT, ENDS, SIGNS
from mafsal.common.units import GRAVITY_M_S2, Array
from mafsal.models.building import Building
from mafsal.models.drift import centre_drifts_m, drift_heights_m, edge_drifts_m
from mafsal.models.joints import joint_shears_kN
from mafsal.models.moment_curvature import MomentCurvature, axial_range_kN, moment_curvature
from mafsal.models.section import Section
from mafsal.store.entry import Entry

# Walls' curves are worked out at steps of this share of the squash load, so that like walls share one.
_AXIAL_STEP = 0.01
_NO_CURVATURE = 1e-8


class OtherModes:
    """The modes that a push does not follow, under the site's design spectrum."""

    def __init__(self, building: Building, run: Entry, sign: int) -> None:
        site, periods = building.require_site(), run.arrays["mode_period_s"].astype(float)
        self.building, self.arrays, self.sign = building, run.arrays, sign
        self.acceleration_m_s2 = GRAVITY_M_S2 * elastic_acceleration_g(periods, site.sds, site.sd1)
        self.correlation = modal_correlation(
            np.r_[run.attrs["period_s"], periods], building.document.modelling.damping_ratio
        )

    def response(self, name: str) -> Array:
        """(modes, …): one of the stored responses, in the sense of the push."""
        return (self.arrays[name].astype(float).T * self.sign * self.acceleration_m_s2).T

    def combined(self, pushed: Array, others: Array) -> Array:
        """The CQC of what the push adds to gravity and of the other modes, with the sign of the first."""
        terms = np.concatenate((pushed[None], others))
        size = np.sqrt(np.maximum((terms * np.tensordot(self.correlation, terms, 1)).sum(axis=0), 0.0))
        return size * np.where(pushed == 0, self.sign, np.sign(pushed))


def combined_members(
    modes: OtherModes, capacities: Capacities, push: Mapping[str, Array]
) -> dict[str, Array]:
    """One further step for the member histories of a push that ends at its target: that of all the modes."""
    first, last = ({name: history[step].astype(float) for name, history in push.items()} for step in (0, -1))
    added = {name: last[name] - first[name] for name in push}
    last["axial_kN"] = first["axial_kN"] + modes.combined(added["axial_kN"], modes.response("mode_axial_kN"))
    _bend_hinges(modes, capacities, added, last)
    _bend_walls(modes, push["axial_kN"][-1], added, last)
    # A member whose ends have yielded can take no more shear than their moments give.
    lengths_m = np.array([member.hinged_length_m for member in modes.building.members])
    most = (
        np.abs(last["moment_kNm"] - first["moment_kNm"]).sum(axis=1, keepdims=True) / lengths_m[:, None, None]
    )
    most = np.maximum(most, np.abs(added["shear_kN"]))
    shear = modes.combined(added["shear_kN"], modes.response("mode_shear_kN"))
    last["shear_kN"] = first["shear_kN"] + np.clip(shear, -most, most)
    joints = joint_shears_kN(modes.building, last["moment_kNm"][..., None], last["shear_kN"][..., None])
    return last | {"joint_shear_kN": joints[..., 0]}


def _bend_hinges(
    modes: OtherModes, capacities: Capacities, added: Mapping[str, Array], state: dict[str, Array]
) -> None:
    """Beams and columns. A further chord rotation raises the moment until it yields, and is plastic after."""
    spans_m = np.array([member.shear_span_m for member in modes.building.members])
    stiffness = (3 * modes.arrays["rigidity_kNm2"] / spans_m[:, None])[:, None]
    # The chord rotation is worked with as the moment that it would give an elastic member.
    pushed = added["moment_kNm"] + stiffness * added["plastic_rotation_rad"]
    together = modes.combined(pushed, modes.response("mode_moment_kNm"))
    sense, further = np.sign(together), np.maximum(np.abs(together) - np.abs(pushed), 0.0)
    sagging, hogging = (_yield_moments_kNm(capacities, sign, state["axial_kN"]) for sign in SIGNS)
    room = np.maximum(np.where(sense > 0, sagging, hogging) - sense * state["moment_kNm"], 0.0)
    room[sense * state["plastic_rotation_rad"] > 0] = 0.0
    elastic = np.minimum(further, room)
    # Correlated modes can take away from the pushed one, which unloads the member.
    elastic += np.minimum(np.abs(together) - np.abs(pushed), 0.0)
    framed = (capacities.kind != "wall")[:, None, None]
    state["moment_kNm"] += framed * sense * elastic
    state["plastic_rotation_rad"] += framed * sense * np.maximum(further - room, 0.0) / stiffness


def _yield_moments_kNm(capacities: Capacities, sign: int, axial_kN: Array) -> Array:
    """(members, ends, axes); infinite where there is no hinge."""
    at_ends = np.repeat(axial_kN[None, :, None], len(ENDS), axis=2)
    moments = np.full((*at_ends.shape[1:], len(AXES)), np.inf)
    for direction in capacities.building.directions:
        own = capacities.hinges(direction, sign, at_ends).yield_moment_kNm[0]
        for kind, axis in (("beam", BEAM_UPRIGHT), ("column", AXES[direction])):
            members = (capacities.kind == kind) & capacities.along[direction]
            moments[members, :, axis] = own[members]
    return moments


def _bend_walls(
    modes: OtherModes, axial_kN: Array, added: Mapping[str, Array], state: dict[str, Array]
) -> None:
    """A further curvature strains a wall as its moment-curvature curve says, at the push's axial force."""
    building, others = modes.building, modes.response("mode_moment_kNm")
    moments = state["moment_kNm"] - added["moment_kNm"] + modes.combined(added["moment_kNm"], others)
    curvatures = others / modes.arrays["rigidity_kNm2"][:, None]
    for index, wall in enumerate(building.members):
        if wall.kind != "wall":
            continue
        gauge_m, in_plane = building.gauge_length_m(wall), [AXES[way] for way in wall.direction]
        pushed = added["hinge_rotation_rad"][index] / gauge_m
        together = modes.combined(pushed, curvatures[:, index])
        for end, axis in ((end, axis) for end in range(len(ENDS)) for axis in in_plane):
            before = state["hinge_rotation_rad"][index, end, axis] / gauge_m
            after = before + together[end, axis] - pushed[end, axis]
            if abs(after) - abs(before) > _NO_CURVATURE:
                curve = _wall_curve(wall.sections[end], axis, after, axial_kN[index], building.bending_factor)
                for name in ("concrete_strain", "steel_strain"):
                    strains = [
                        _extended(abs(at), curve.curvature, getattr(curve, name)) for at in (before, after)
                    ]
                    state[name][index, end] += max(strains[1] - strains[0], 0.0)
                most = max(curve.moment_kNm.max(), abs(state["moment_kNm"][index, end, axis]))
                moments[index, end, axis] = np.clip(moments[index, end, axis], -most, most)
        state["moment_kNm"][index] = moments[index]


def _wall_curve(
    section: Section, axis: int, curvature: float, axial_kN: float, factor: float
) -> MomentCurvature:
    section, sign = section.weakened(factor), 1 if curvature > 0 else -1
    tension, squash = axial_range_kN(section.as_bonded(sign))
    level = round(axial_kN / (_AXIAL_STEP * squash)) * _AXIAL_STEP * squash
    return moment_curvature(section, axis, sign, float(np.clip(level, 0.9 * tension, 0.8 * squash)))


def _extended(at: float, places: Array, values: Array) -> float:
    """Interpolate, and go on along the last slope."""
    slope = (values[-1] - values[-2]) / (places[-1] - places[-2])
    return float(np.interp(at, places, values) + slope * max(at - places[-1], 0.0))


def combined_floors(modes: OtherModes, push: Mapping[str, Array], member_shear_kN: Array) -> dict[str, Array]:
    """One further step for the floor histories. `member_shear_kN` is that of `combined_members`."""
    building = modes.building
    motion = np.concatenate((push["floor_displacement_m"], push["floor_rotation_rad"][..., None]), axis=-1)
    others, heights = modes.response("mode_floor_motion"), drift_heights_m(building)[:, None]

    def moved(of_gravity_and_push: Array, of_others: Array) -> Array:
        first, last = of_gravity_and_push
        return first + modes.combined(last - first, of_others)

    def in_plan(on_axes: Array) -> Array:
        return np.einsum("mij,...mj->...mi", building.to_plan, on_axes)

    ends = motion[[0, -1]]
    edges = moved(edge_drifts_m(building, ends), edge_drifts_m(building, others))
    floors = {
        "floor_displacement_m": moved(ends, others)[:, :2],
        "drift_ratio": moved(centre_drifts_m(building, ends), centre_drifts_m(building, others)) / heights,
        "edge_drift_ratio": np.abs(edges).max(axis=-1) / heights,
    }
    storeys = np.arange(1, len(building.floors) + 1)[:, None] == [
        0 if member.between_floors else member.storey for member in building.members
    ]
    kinds = np.array([member.kind for member in building.members])
    walls, upright = storeys & np.isin(kinds, ("wall", "basement_wall")), storeys & (kinds != "beam")
    for name, members, of_others in (
        ("storey_shear_kN", upright, modes.response("mode_storey_shear_kN")),
        ("wall_shear_kN", walls, walls @ in_plan(modes.response("mode_shear_kN")[:, :, 0])),
    ):
        most = members @ np.abs(in_plan(member_shear_kN[:, 0]))
        floors[name] = np.clip(moved(push[name][[0, -1]], of_others), -most, most)
    return floors
