"""Force-based members: an elastic part in series with hinges, or with fibre sections.

The six basic forces and deformations are OpenSees's: N, Mz at ends i and j, My at ends i and j, and the
torque. Two more deformations follow them, the sway of end j along local y and z, on which P-Δ acts.

About the state of its hinges and sections a member is linear: its forces are `stiffness` times its
deformation less `slack`. It iterates until that line is true to `tolerance`, a work in kN m.
"""

from __future__ import annotations

import numpy as np

from mafsal.common.units import Array
from mafsal.engine.fast.compiling import Record, Records, compiled, inlined, record_type
from mafsal.engine.fast.materials import concrete_stress, hinge_moment
from mafsal.engine.fast.sections import deform_section, elastic_work, invert_tangent, steady_flexibility

BASIC, DEFORMATIONS, MOST_FREEDOMS = 6, 8, 12
AXIAL, MZ_I, MZ_J, MY_I, MY_J, TORQUE, SWAY_Y, SWAY_Z = range(DEFORMATIONS)

# Row k of `shapes` has the deformations for a unit move of the model's freedom `freedoms[k]`. `elastic` is
# the elastic part's flexibility, and `load_deformation` its deformation under the whole span load. `lean` is
# 1 / L with P-Δ, and else 0. `damping` is the stiffness that Rayleigh's factor multiplies. A `biaxial`
# member has hinges about y as well as z.
_FIELDS = record_type(
    "lean damping_lean committed_axial squash_kN length",
    "freedom_count first_hinge end_hinge first_section end_section first_strut end_strut biaxial softens",
    deformation=(DEFORMATIONS,),
    committed=(DEFORMATIONS,),
    rate=(DEFORMATIONS,),
    total=(DEFORMATIONS,),
    forces=(BASIC,),
    earlier_forces=(BASIC,),
    slack=(BASIC,),
    load_deformation=(BASIC,),
    stiffness=(BASIC, BASIC),
    damping=(BASIC, BASIC),
    elastic=(BASIC, BASIC),
    shapes=(MOST_FREEDOMS, DEFORMATIONS),
)
MEMBER = np.dtype([*_FIELDS.descr, ("freedoms", np.uint64, (MOST_FREEDOMS,))], align=True)

_NEWTON_ITERATIONS, _MOST_ITERATIONS, _MOST_CUTS = 6, 80, 6
# A step has gone too far when the work that is left has turned, and grown to this share of what it was.
OVERSHOOT = 0.5


@inlined
def find_forces(member: Record) -> None:
    for row in range(BASIC):
        force = 0.0
        for column in range(BASIC):
            force += member.stiffness[row, column] * (member.deformation[column] - member.slack[column])
        member.forces[row] = force


@inlined
def _hinge_line(hinge: Record, load: float, elastic: bool) -> tuple[float, float]:
    """A hinge's rotation for a unit moment, and that with no basic force, on the line of its trial point."""
    flexibility = hinge.weight / (_first_slope(hinge) if elastic else hinge.trial_tangent)
    at_no_force = flexibility * (load * hinge.load_moment - hinge.trial_moment)
    return flexibility, hinge.weight * hinge.trial_curvature + at_no_force


@compiled
def linearise_hinges(member: Record, hinges: Records, load: float, elastic: bool) -> None:
    """Set the member's line from its hinges' trial points, at their tangent or else `elastic`."""
    if member.biaxial:
        _linearise_column(member, hinges, elastic)
    else:
        _linearise_beam(member, hinges, load, elastic)


@inlined
def _linearise_column(member: Record, hinges: Records, elastic: bool) -> None:
    for row in range(TORQUE):
        member.slack[row] = 0.0
        for column in range(TORQUE):
            member.stiffness[row, column] = member.elastic[row, column]
    for hinge in hinges[member.first_hinge : member.end_hinge]:
        flexibility, turn = _hinge_line(hinge, 0.0, elastic)
        shares = (hinge.place - 1, hinge.place)
        for end in range(2):
            member.slack[hinge.row + end] += turn * shares[end]
            for other in range(2):
                member.stiffness[hinge.row + end, hinge.row + other] += (
                    flexibility * shares[end] * shares[other]
                )
    _invert(member.stiffness)


@inlined
def _linearise_beam(member: Record, hinges: Records, load: float, elastic: bool) -> None:
    """Only the bending about z changes."""
    near_i, far, near_j = member.elastic[MZ_I, MZ_I], member.elastic[MZ_I, MZ_J], member.elastic[MZ_J, MZ_J]
    slack_i, slack_j = load * member.load_deformation[MZ_I], load * member.load_deformation[MZ_J]
    for hinge in hinges[member.first_hinge : member.end_hinge]:
        flexibility, turn = _hinge_line(hinge, load, elastic)
        at_i, at_j = hinge.place - 1, hinge.place
        near_i += flexibility * at_i * at_i
        far += flexibility * at_i * at_j
        near_j += flexibility * at_j * at_j
        slack_i += turn * at_i
        slack_j += turn * at_j
    scale = 1 / (near_i * near_j - far * far)
    member.stiffness[MZ_I, MZ_I], member.stiffness[MZ_J, MZ_J] = near_j * scale, near_i * scale
    member.stiffness[MZ_I, MZ_J] = member.stiffness[MZ_J, MZ_I] = -far * scale
    member.slack[MZ_I], member.slack[MZ_J] = slack_i, slack_j


@inlined
def _first_slope(hinge: Record) -> float:
    return hinge.moments[0, 0] / hinge.curvatures[0, 0]


@compiled
def bend_hinges(member: Record, hinges: Records, load: float, tolerance: float) -> bool:
    """Newton's method on the hinges. Should it circle round a corner, their elastic slope converges."""
    for iteration in range(_MOST_ITERATIONS):
        elastic, error, turned = iteration >= _NEWTON_ITERATIONS, 0.0, False
        if elastic:
            linearise_hinges(member, hinges, load, True)
        find_forces(member)
        for hinge in hinges[member.first_hinge : member.end_hinge]:
            moment = (hinge.place - 1) * member.forces[hinge.row] + hinge.place * member.forces[hinge.row + 1]
            moment += load * hinge.load_moment
            slope = _first_slope(hinge) if elastic else hinge.trial_tangent
            hinge.trial_curvature += (moment - hinge.trial_moment) / slope
            hinge.trial_moment, hinge.trial_tangent = hinge_moment(hinge, hinge.trial_curvature)
            misfit = moment - hinge.trial_moment
            error += misfit * misfit * hinge.weight / _first_slope(hinge)
            turned |= (
                elastic or abs(hinge.trial_tangent - slope) > 1e-9 * slope or abs(misfit) > 1e-9 * abs(moment)
            )
        if turned:
            linearise_hinges(member, hinges, load, False)
        if error <= tolerance:
            if turned:
                find_forces(member)
            return True
    return False


@inlined
def press_strut(member: Record, strut: Record) -> None:
    """A strut's force follows from its strain at once. Where it softens, the iterations take no stiffness."""
    stress, modulus = concrete_stress(strut, -member.deformation[AXIAL] / member.length)
    member.forces[AXIAL], member.stiffness[AXIAL, AXIAL] = -stress, max(modulus, 0.0) / member.length


@compiled
def linearise_fibres(member: Record, sections: Records, stiffness: Array) -> None:
    """Put into `stiffness` the inverse of the member's whole flexibility, and set `slack`."""
    for row in range(TORQUE):
        member.slack[row] = 0.0
        for column in range(TORQUE):
            stiffness[row, column] = member.elastic[row, column]
    for section in sections[member.first_section : member.end_section]:
        # Each basic force acts on one of the section's three forces, by a share that depends on its place.
        acts_on = (0, 1, 1, 2, 2)
        shares = (1.0, section.place - 1, section.place, section.place - 1, section.place)
        for row in range(TORQUE):
            own, share = acts_on[row], section.weight * shares[row]
            at_no_force = section.deformation[own]
            for other in range(3):
                at_no_force -= section.flexibility[own, other] * section.force[other]
            member.slack[row] += share * at_no_force
            for column in range(TORQUE):
                stiffness[row, column] += share * section.flexibility[own, acts_on[column]] * shares[column]
    _invert(stiffness)


@inlined
def _invert(matrix: Array) -> None:
    """Invert the first five rows and columns in place, by Gauss and Jordan's method."""
    for pivot in range(TORQUE):
        scale = 1 / matrix[pivot, pivot]
        matrix[pivot, pivot] = 1.0
        for column in range(TORQUE):
            matrix[pivot, column] *= scale
        for row in range(TORQUE):
            if row != pivot:
                factor = matrix[row, pivot]
                matrix[row, pivot] = 0.0
                for column in range(TORQUE):
                    matrix[row, column] -= factor * matrix[pivot, column]


@inlined
def _misfit(section: Record, forces: Array) -> tuple[float, float, float]:
    """What the basic forces ask of a section, less what it carries."""
    at_i, at_j = section.place - 1, section.place
    return (
        forces[AXIAL] - section.force[0],
        at_i * forces[MZ_I] + at_j * forces[MZ_J] - section.force[1],
        at_i * forces[MY_I] + at_j * forces[MY_J] - section.force[2],
    )


@inlined
def _work_left(member: Record, sections: Records, forces: Array) -> float:
    """The work of the sections' misfits along their steps. It is zero at the best length of step."""
    work = 0.0
    for section in sections[member.first_section : member.end_section]:
        if section.stepping:
            misfit = _misfit(section, forces)
            for k in range(3):
                work += section.weight * misfit[k] * section.step[k]
    return work


@compiled
def bend_fibres(
    member: Record, sections: Records, concrete: Records, steel: Records, tolerance: float
) -> bool:
    """Newton's method on the sections, with a line search. Each is tested alone, so no errors can cancel.

    A section whose step could not change its forces by the tolerance is left where it is, and stands for
    that step by its tangent. Most are, after a time step's first iteration.
    """
    own = sections[member.first_section : member.end_section]
    for iteration in range(_MOST_ITERATIONS):
        find_forces(member)
        stepping = False
        for section in own:
            misfit = _misfit(section, member.forces)
            for k in range(3):
                row = section.flexibility[k]
                section.step[k] = row[0] * misfit[0] + row[1] * misfit[1] + row[2] * misfit[2]
                section.start[k] = section.deformation[k]
            section.stepping = not elastic_work(section, section.step) <= tolerance
            stepping |= section.stepping != 0
        if not stepping:
            return True
        # The first step restores compatibility, and is taken whole.
        at_start = _work_left(member, sections, member.earlier_forces) if iteration else 0.0
        share = 1.0
        for cut in range(_MOST_CUTS):
            for section in own:
                if section.stepping:
                    for k in range(3):
                        section.deformation[k] = section.start[k] + share * section.step[k]
                    deform_section(section, concrete, steel)
            if at_start <= 0 or cut == _MOST_CUTS - 1:
                break
            left = _work_left(member, sections, member.forces)
            if not left < -OVERSHOOT * at_start:
                break
            shorter = max(at_start / (at_start - left), 0.1)
            share *= shorter
            for k in range(BASIC):
                member.forces[k] += (1 - shorter) * (member.earlier_forces[k] - member.forces[k])
        for k in range(BASIC):
            member.earlier_forces[k] = member.forces[k]
        linearise_fibres(member, sections, member.stiffness)
    return False


@compiled
def set_damping(member: Record, sections: Records) -> None:
    """Take the tangent of a converged step for the next one's damping: the true one, even if it softens."""
    member.damping_lean, member.softens = member.lean * member.forces[AXIAL], False
    for row in range(BASIC):
        for column in range(BASIC):
            member.damping[row, column] = member.stiffness[row, column]
    own = sections[member.first_section : member.end_section]
    for section in own:
        member.softens |= section.softens
    if member.softens:
        for section in own:
            invert_tangent(section, 0.0)
        linearise_fibres(member, sections, member.damping)
        for section in own:
            steady_flexibility(section)
        linearise_fibres(member, sections, member.stiffness)
