"""Equilibrium in one step, by the BFGS method, and Newmark's average acceleration through many."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mafsal.common.units import Array
from mafsal.engine.fast.compiling import Record, Records, compiled, entry_point, inlined, record_type
from mafsal.engine.fast.materials import commit_concrete, commit_hinge
from mafsal.engine.fast.members import (
    AXIAL,
    BASIC,
    DEFORMATIONS,
    OVERSHOOT,
    SWAY_Y,
    SWAY_Z,
    bend_fibres,
    bend_hinges,
    find_forces,
    linearise_fibres,
    linearise_hinges,
    press_strut,
    set_damping,
)
from mafsal.engine.fast.sections import commit_section, deform_section
from mafsal.engine.fast.skyline import Skyline, add_times, dot, factorise, solve

# A step is static if `dt` is 0. `on_mass` and `on_stiffness` are Rayleigh's factors. `renewal_cost` is what a
# new factor costs, in iterations, and `wasted` counts those that the present one has needed beyond the usual.
CONTROL = record_type(
    "dt span_load on_mass on_stiffness tolerance member_tolerance renewal_cost wasted factored_for",
    "tangent_damping most_iterations retries halvings iterations factorisations",
)
HALVINGS, MEMORY = 7, 12
_USUAL_ITERATIONS = 2
_MOST_CUTS = 5
# A step's first unbalance must fall to this share too, unless it is within this share of the tolerance.
_LEAST_FALL, _NEGLIGIBLE = 0.05, 1e-4
# Changes of axial force in one step, over the squash load. One that smaller steps confirm may be real.
_SUSPECT_LEAP, _IMPOSSIBLE_LEAP = 0.15, 0.6


class Motion(NamedTuple):
    """Vectors over the free freedoms. The first two go on over the supports that are moved.

    `load` is the static load, and `shaken` (2, freedoms) marks what the ground moves along X and Y.
    """

    trial: Array
    committed: Array
    last_change: Array
    velocity: Array
    acceleration: Array
    mass: Array
    load: Array
    shaken: Array


class Iteration(NamedTuple):
    """Working space. BFGS remembers its last `moves`, and the `falls` of the unbalance that they brought."""

    unbalance: Array
    earlier_unbalance: Array
    direction: Array
    moves: Array
    falls: Array
    scales: Array
    weights: Array


class Structure(NamedTuple):
    members: Records
    hinges: Records
    sections: Records
    concrete: Records
    steel: Records
    struts: Records
    motion: Motion
    iteration: Iteration
    factor: Skyline


class Samples(NamedTuple):
    """What is kept of each step: the motion of `freedoms`, the members, and the strains of `sections`."""

    freedoms: np.ndarray
    sections: np.ndarray
    displacement: Array
    acceleration: Array
    forces: Array
    deformations: Array
    section_deformations: Array


@compiled
def find_unbalance(
    structure: Structure, control: Record, ground: tuple[float, float], viscous: float
) -> bool:
    """The loads less all resistance at the trial displacements; false if a member finds no equilibrium.

    `viscous` is the factor on the members' damping stiffness.
    """
    motion, unbalance = structure.motion, structure.iteration.unbalance
    to_rate = 2 / control.dt if control.dt else 0.0
    for k in range(len(motion.mass)):
        velocity = to_rate * (motion.trial[k] - motion.committed[k]) - motion.velocity[k]
        acceleration = to_rate * (velocity - motion.velocity[k]) - motion.acceleration[k]
        acceleration += ground[0] * motion.shaken[0, k] + ground[1] * motion.shaken[1, k]
        unbalance[k] = motion.load[k] - motion.mass[k] * (acceleration + control.on_mass * velocity)
    for member in structure.members:
        _deform(member, motion.trial)
        if member.end_hinge > member.first_hinge:
            found = bend_hinges(member, structure.hinges, control.span_load, control.member_tolerance)
        elif member.end_section > member.first_section:
            found = bend_fibres(
                member, structure.sections, structure.concrete, structure.steel, control.member_tolerance
            )
        elif member.end_strut > member.first_strut:
            found = True
            press_strut(member, structure.struts[member.first_strut])
        else:
            found = True
            find_forces(member)
        if not found:
            return False
        _resist(member, to_rate, viscous, unbalance)
    return True


@inlined
def _deform(member: Record, displacement: Array) -> None:
    for k in range(DEFORMATIONS):
        member.deformation[k] = 0.0
    for place in range(member.freedom_count):
        moved = displacement[member.freedoms[place]]
        for k in range(DEFORMATIONS):
            member.deformation[k] += member.shapes[place, k] * moved


@inlined
def _rate(member: Record, k: int, to_rate: float) -> float:
    return to_rate * (member.deformation[k] - member.committed[k]) - member.rate[k]


@inlined
def _resist(member: Record, to_rate: float, viscous: float, unbalance: Array) -> None:
    """Take a member's forces, those of its damping and those of P-Δ off the unbalance."""
    for k in range(BASIC):
        member.total[k] = member.forces[k]
    for column in range(BASIC):
        rate = viscous * _rate(member, column, to_rate)
        for k in range(BASIC):
            member.total[k] += member.damping[column, k] * rate
    for k in (SWAY_Y, SWAY_Z):
        member.total[k] = member.lean * member.forces[AXIAL] * member.deformation[k]
        member.total[k] += viscous * member.damping_lean * _rate(member, k, to_rate)
    for place in range(member.freedom_count):
        force = 0.0
        for k in range(DEFORMATIONS):
            force += member.shapes[place, k] * member.total[k]
        unbalance[member.freedoms[place]] -= force


@compiled
def renew_factor(structure: Structure, control: Record, viscous: float) -> None:
    """Assemble and factorise the step's matrix, with the members' present tangents."""
    (values, origins, _), mass = structure.factor, structure.motion.mass
    to_rate, free = 2 / control.dt if control.dt else 0.0, len(mass)
    for k in range(len(values)):
        values[k] = 0.0
    for k in range(free):
        values[origins[k] + k] = mass[k] * to_rate * (to_rate + control.on_mass)
    for member in structure.members:
        damping = member.stiffness if member.softens else member.damping
        sway = member.lean * member.forces[AXIAL] + viscous * to_rate * member.damping_lean
        for place in range(member.freedom_count):
            row, shape = np.int64(member.freedoms[place]), member.shapes[place]
            for k in range(BASIC):
                member.total[k] = 0.0
                for other in range(BASIC):
                    member.total[k] += (
                        member.stiffness[k, other] + viscous * to_rate * damping[k, other]
                    ) * shape[other]
            member.total[SWAY_Y], member.total[SWAY_Z] = sway * shape[SWAY_Y], sway * shape[SWAY_Z]
            # A member's freedoms are in rising order, so these are the entries up to the diagonal.
            for other in range(place + 1 if row < free else 0):
                values[origins[row] + np.int64(member.freedoms[other])] += dot(
                    member.shapes[other], member.total
                )
    factorise(structure.factor)
    control.wasted, control.factored_for = 0.0, control.dt
    control.factorisations += 1


@compiled
def _find_direction(structure: Structure, remembered: int) -> None:
    """The move for the unbalance: the factor's, corrected by the remembered moves (Nocedal, 1980)."""
    work = structure.iteration
    direction = work.direction
    for k in range(len(direction)):
        direction[k] = work.earlier_unbalance[k] = work.unbalance[k]
    for k in range(remembered - 1, -1, -1):
        work.weights[k] = work.scales[k] * dot(work.moves[k], direction)
        add_times(direction, -work.weights[k], work.falls[k])
    solve(structure.factor, direction)
    for k in range(remembered):
        add_times(direction, work.weights[k] - work.scales[k] * dot(work.falls[k], direction), work.moves[k])


@compiled
def find_equilibrium(
    structure: Structure, control: Record, ground: tuple[float, float], viscous: float
) -> bool:
    """Iterate from the trial displacements until the unbalance is within the tolerance."""
    work, trial = structure.iteration, structure.motion.trial
    unbalance = work.unbalance[: len(work.direction)]
    if not find_unbalance(structure, control, ground, viscous):
        return False
    first = np.sqrt(dot(unbalance, unbalance))
    tolerance = min(control.tolerance, max(_LEAST_FALL * first, _NEGLIGIBLE * control.tolerance))
    remembered = 0
    for iteration in range(control.most_iterations):
        if (
            remembered == MEMORY
            or control.wasted > control.renewal_cost
            or control.factored_for != control.dt
        ):
            renew_factor(structure, control, viscous)
            remembered = 0
        _find_direction(structure, remembered)
        at_start, left, share, taken = dot(work.direction, unbalance), 0.0, 1.0, 0.0
        for cut in range(_MOST_CUTS):
            add_times(trial, share - taken, work.direction)
            taken = share
            control.iterations += 1
            found = find_unbalance(structure, control, ground, viscous)
            if found and dot(unbalance, unbalance) <= tolerance * tolerance:
                return True
            left = dot(work.direction, unbalance)
            if not found:
                if cut == _MOST_CUTS - 1:
                    return False
                take_back_members(structure, control)
                share /= 4
            elif left < -OVERSHOOT * at_start and at_start > 0:
                share *= max(at_start / (at_start - left), 0.1)
            else:
                break
        control.wasted += iteration + 1 >= _USUAL_ITERATIONS
        for k in range(len(unbalance)):
            work.moves[remembered, k] = taken * work.direction[k]
            work.falls[remembered, k] = work.earlier_unbalance[k] - unbalance[k]
        curvature = taken * (at_start - left)
        if curvature > 0:
            work.scales[remembered] = 1 / curvature
            remembered += 1
    return False


@compiled
def take_back_members(structure: Structure, control: Record) -> None:
    """Put every hinge and section back to its committed state."""
    for hinge in structure.hinges:
        hinge.trial_curvature, hinge.trial_moment, hinge.trial_tangent = (
            hinge.curvature,
            hinge.moment,
            hinge.tangent,
        )
    for section in structure.sections:
        if section.moved:
            for k in range(3):
                section.deformation[k] = section.committed[k]
            deform_section(section, structure.concrete, structure.steel)
    for member in structure.members:
        if member.end_section > member.first_section:
            linearise_fibres(member, structure.sections, member.stiffness)
        elif member.end_hinge > member.first_hinge:
            linearise_hinges(member, structure.hinges, control.span_load, False)
        else:
            for k in range(BASIC):
                member.slack[k] = control.span_load * member.load_deformation[k]


@compiled
def commit(structure: Structure, control: Record) -> None:
    """Keep a converged step."""
    motion, to_rate = structure.motion, 2 / control.dt if control.dt else 0.0
    for k in range(len(motion.mass)):
        change = motion.trial[k] - motion.committed[k]
        velocity = to_rate * change - motion.velocity[k]
        motion.acceleration[k] = to_rate * (velocity - motion.velocity[k]) - motion.acceleration[k]
        motion.velocity[k], motion.last_change[k] = velocity, change * to_rate / 2
    for k in range(len(motion.trial)):
        motion.committed[k] = motion.trial[k]
    for hinge in structure.hinges:
        commit_hinge(hinge)
    for section in structure.sections:
        if section.moved:
            commit_section(section, structure.concrete, structure.steel)
    for member in structure.members:
        for k in range(DEFORMATIONS):
            member.rate[k], member.committed[k] = _rate(member, k, to_rate), member.deformation[k]
        member.committed_axial = member.forces[AXIAL]
        for strut in structure.struts[member.first_strut : member.end_strut]:
            commit_concrete(strut, -member.deformation[AXIAL] / member.length)
        if control.tangent_damping:
            set_damping(member, structure.sections)


@compiled
def try_step(
    structure: Structure, control: Record, ground: tuple[float, float], viscous: float, leap: float
) -> bool:
    """Take one step of `control.dt`, starting at the last one's speed. One that fails leaves no trace.

    No mass resists a joint's vertical motion, so an iteration that overshoots can find a second equilibrium
    with a column crushed. A step fails too if an axial force changes by `leap` of the squash load.
    """
    motion = structure.motion
    for k in range(len(motion.mass)):
        motion.trial[k] = motion.committed[k] + control.dt * motion.last_change[k]
    found = find_equilibrium(structure, control, ground, viscous)
    for member in structure.members:
        found &= not abs(member.forces[AXIAL] - member.committed_axial) > leap * member.squash_kN
    if found:
        commit(structure, control)
    else:
        take_back_members(structure, control)
        control.retries += 1
        control.wasted = np.inf
    return found


@compiled
def _any_softens(members: Records) -> bool:
    count = 0
    for member in members:
        count += member.softens
    return count > 0


@compiled
def _time_step(structure: Structure, control: Record, before: Array, after: Array, dt: float) -> bool:
    """Go from one ground acceleration to the next: in one step, or else in halves, quarters and so on."""
    whole = 2**HALVINGS
    done, size = 0, whole
    while done < whole:
        share, control.dt = (done + size) / whole, dt * size / whole
        ground = (before[0] + share * (after[0] - before[0]), before[1] + share * (after[1] - before[1]))
        leap = _SUSPECT_LEAP if size == whole else _IMPOSSIBLE_LEAP
        found = try_step(structure, control, ground, control.on_stiffness, leap)
        if not found and _any_softens(structure.members):
            # A softening member's tangent is negative, and as damping it can leave a step no solution.
            found = try_step(structure, control, ground, 0.0, leap)
        if found:
            done += size
            while size < whole and done % (2 * size) == 0:
                size *= 2
        elif size == 1:
            return False
        else:
            size //= 2
            control.halvings += 1
    return True


@compiled
def _keep(structure: Structure, samples: Samples, step: int) -> None:
    for place, freedom in enumerate(samples.freedoms):
        samples.displacement[step, place] = structure.motion.committed[freedom]
        samples.acceleration[step, place] = structure.motion.acceleration[freedom]
    for index, member in enumerate(structure.members):
        for k in range(BASIC):
            samples.forces[step, index, k] = member.forces[k]
            samples.deformations[step, index, k] = member.deformation[k]
    for place, index in enumerate(samples.sections):
        section = structure.sections[index]
        for k in range(3):
            # A section that was left where it was stands for its last step by its tangent.
            samples.section_deformations[step, place, k] = section.deformation[k] + section.step[k]


@entry_point
def advance(structure: Structure, controls: Records, ground: Array, dt: float, samples: Samples) -> int:
    """Step through the rows of `ground` (steps + 1, 2), and return how many steps converged.

    If `dt` is 0, take one static step to the loads and the supports' places that have been set.
    """
    control = controls[0]
    if not dt:
        control.dt, control.wasted = 0.0, np.inf
        take_back_members(structure, control)
    for step in range(len(ground) - 1):
        if dt:
            found = _time_step(structure, control, ground[step], ground[step + 1], dt)
        else:
            found = try_step(structure, control, (0.0, 0.0), 0.0, np.inf)
        if not found:
            return step
        _keep(structure, samples, step)
    return len(ground) - 1
