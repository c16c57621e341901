"""Driving the compiled solver: gravity, then a ground motion, sampled as OpenSees's runs are."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from mafsal.common.units import Array
from mafsal.engine.commands import Command
from mafsal.engine.fast.assembly import Assembly
from mafsal.engine.fast.compiling import prepare
from mafsal.engine.fast.freedoms import ABOUT_Z, X, Y
from mafsal.engine.fast.members import AXIAL
from mafsal.engine.fast.reading import Frame
from mafsal.engine.fast.stepping import CONTROL, HALVINGS, Samples, advance
from mafsal.engine.samples import Sample, Watched
from mafsal.engine.stepping import GRAVITY_STEPS, STATIC_TIGHTENING, NotConverged

MOST_ITERATIONS = 60
# An iteration takes about as long as this many products of a factorisation, for each member.
_PRODUCTS_A_MEMBER = 2500


class FastSolver:
    """A model under the fast solver. Making one raises `UnknownCommand` if only OpenSees can run the model.

    `tolerance_kN` is OpenSees's bound on the norm of the unbalanced forces, and `element_tolerance` bounds a
    member's own error. BFGS may leave all of an unbalance at one joint, and so in one hinge's rotation, so
    every step is held as tightly as OpenSees's static ones.
    """

    def __init__(
        self, commands: Sequence[Command], watched: Watched, tolerance_kN: float, element_tolerance: float
    ) -> None:
        self.assembly, self.watched = Assembly(Frame(commands)), watched
        self.structure, self.control, self.steps = self.assembly.structure, np.zeros(1, CONTROL), 0
        factor = self.structure.factor
        widths = np.arange(len(factor.firsts)) - factor.firsts
        self.control["renewal_cost"] = 2 + widths @ widths / 2 / (
            _PRODUCTS_A_MEMBER * len(self.structure.members)
        )
        self.control["member_tolerance"], self.control["most_iterations"] = element_tolerance, MOST_ITERATIONS
        self.control["tolerance"], self.control["tangent_damping"] = STATIC_TIGHTENING * tolerance_kN, True
        self._initial_stiffness = self.structure.members["stiffness"].copy()
        numbers = self.assembly.freedoms.number_of
        of_floors = np.array(
            [[numbers.get((node, k), -1) for k in (X, Y, ABOUT_Z)] for node in watched.floors]
        )
        self._floor_moves, self._freedoms = of_floors >= 0, of_floors[of_floors >= 0]
        self._sections = np.array(
            [self.assembly.section_of[place] for place in watched.wall_sections], dtype=int
        )
        prepare(advance, self.structure, self.control, np.zeros((2, 2)), 0.0, self._samples(1))

    @property
    def retries(self) -> int:
        return int(self.control["retries"][0])

    def _samples(self, steps: int) -> Samples:
        members = len(self.structure.members)
        return Samples(
            freedoms=self._freedoms,
            sections=self._sections,
            displacement=np.empty((steps, len(self._freedoms))),
            acceleration=np.empty((steps, len(self._freedoms))),
            forces=np.empty((steps, members, 6)),
            deformations=np.empty((steps, members, 6)),
            section_deformations=np.empty((steps, len(self._sections), 3)),
        )

    def _as_sampled(self, samples: Samples, times_s: Array) -> Sample:
        """The first steps of the samples, one for each of the times."""
        count, member_of = len(times_s), self.assembly.member_of
        motion, acceleration = np.zeros((2, count, *self._floor_moves.shape))
        motion[:, self._floor_moves] = samples.displacement[:count]
        acceleration[:, self._floor_moves] = samples.acceleration[:count]
        elements, tops = len(self.watched.elements), [member_of[tag] for tag in self.watched.wall_tops]
        struts = [member_of[tag] for tag in self.watched.struts]
        return Sample(
            time_s=times_s,
            floor_motion=motion,
            floor_acceleration=acceleration[..., :2],
            basic_forces=samples.forces[:count, :elements],
            wall_top_forces=samples.forces[:count, tops],
            basic_deformations=samples.deformations[:count, :elements],
            wall_section_deformations=samples.section_deformations[:count],
            strut_strains=samples.deformations[:count, struts, AXIAL]
            / self.structure.members["length"][struts],
            strut_forces=samples.forces[:count, struts, AXIAL],
        )

    def apply_gravity(self, settles: bool) -> Sample:
        """Load the model in OpenSees's steps, settle its supports if they settle, and return that state."""
        samples = self._samples(1)
        for start, count in enumerate((GRAVITY_STEPS, 8 * GRAVITY_STEPS)[: 1 + settles]):
            for step in range(count):
                self._static_step(start + step / count, start + (step + 1) / count, samples, HALVINGS)
        return self._as_sampled(samples, np.zeros(1))

    def _static_step(self, start: float, end: float, samples: Samples, halvings: int) -> None:
        assembly, motion = self.assembly, self.structure.motion
        factors = [pattern.factor(end) for pattern in assembly.frame.patterns]
        motion.load[:] = (factors @ assembly.loads)[: len(motion.load)]
        self.control["span_load"] = assembly.loaded.factor(end) if assembly.loaded else 0.0
        for pattern, factor in zip(assembly.frame.patterns, factors, strict=True):
            for place, move in pattern.moves.items():
                motion.trial[assembly.freedoms.number_of[place]] = factor * move
        if not advance(self.structure, self.control, np.zeros((2, 2)), 0.0, samples):
            if not halvings:
                raise NotConverged
            self._static_step(start, (start + end) / 2, samples, halvings - 1)
            self._static_step((start + end) / 2, end, samples, halvings - 1)

    def shake(
        self, ground_m_s2: Array, dt_s: float, damping: tuple[float, float], initial: bool, piece: int
    ) -> Iterator[Sample]:
        """Step through ground accelerations (directions, samples), and give `piece` steps at a time.

        `damping` holds Rayleigh's factors on the mass and on the last tangent, or on the `initial` stiffness.
        """
        control, members = self.control, self.structure.members
        control["on_mass"], control["on_stiffness"] = damping
        control["tangent_damping"] = not initial
        if initial:
            members["damping"], members["damping_lean"], members["softens"] = (
                self._initial_stiffness,
                0.0,
                False,
            )
        ground = np.zeros((ground_m_s2.shape[1], 2))
        ground[:, : len(ground_m_s2)] = ground_m_s2.T
        for first in range(0, len(ground) - 1, piece):
            own = ground[first : first + piece + 1]
            samples = self._samples(len(own) - 1)
            done = advance(self.structure, control, own, dt_s, samples)
            self.steps += done
            if done:
                yield self._as_sampled(
                    samples, dt_s * np.arange(first + 1, first + done + 1, dtype=np.float64)
                )
            if done < len(own) - 1:
                raise NotConverged
