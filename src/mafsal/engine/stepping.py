"""Taking a model through gravity, a ground motion or a push. No step that fails to converge is kept."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product
from typing import Any

GRAVITY_STEPS = 5
HALVINGS = 7
# The profile solver can refuse a softening structure, which UmfPack takes.
FALLBACKS = (("NewtonLineSearch", "UmfPack"), ("KrylovNewton", "UmfPack"))
ITERATIONS, SNAP_ITERATIONS = 30, 3000
# With the usual three vectors, most steps of strong shaking would form the tangent twice.
KRYLOV_OPTIONS = ("-maxDim", 6)
STATIC_TIGHTENING = 0.01

Attempt = Callable[[float], int]
"""Tries a step of the given size, and returns 0 if it converged."""


class NotConverged(Exception):
    """No algorithm found equilibrium, even with the smallest step."""


class Stepper:
    """Advances a model step by step, and counts its steps and retries.

    `tolerance` bounds the norm of the unbalanced forces of a time step, in kN and kN m. Static steps are
    few, and have no inertia to take up an error, so they are held more tightly. Each step of a motion or a
    push is taken in `parts`.
    """

    def __init__(
        self, ops: Any, algorithm: str, system: str, numberer: str, tolerance: float, parts: int = 1
    ) -> None:
        self.ops, self.algorithm, self.system, self.numberer = ops, algorithm, system, numberer
        self.tolerance, self.parts = tolerance, parts
        self.steps = self.retries = 0
        self.may_snap = False

    def _begin(self, kind: str, *integrator: Any) -> None:
        ops = self.ops
        ops.wipeAnalysis()
        ops.constraints("Transformation")
        ops.numberer(self.numberer)
        ops.test("NormUnbalance", self.tolerance * (STATIC_TIGHTENING if kind == "Static" else 1), ITERATIONS)
        self._solve_by(self.algorithm, self.system)
        ops.integrator(*integrator)
        ops.analysis(kind)

    def _solve_by(self, algorithm: str, system: str) -> None:
        self.ops.system(system)
        self.ops.algorithm(algorithm, *(KRYLOV_OPTIONS if algorithm == "KrylovNewton" else ()))

    def _converges(self, attempt: Attempt, size: float) -> bool:
        """OpenSees goes back to the last converged state after an attempt that fails.

        Its Transformation handler, though, remembers the failed trial, and would leave each floor's joints
        displaced from the floor for good. Announcing a change of the model makes it start afresh.
        """
        if attempt(size) == 0:
            return True
        self.ops.domainChange()
        return False

    def _advance(self, attempts: Sequence[Attempt], size: float, halvings: int = HALVINGS) -> None:
        """One step: each attempt by the chosen algorithm, then by the others, and then in halves."""
        if self._converges(attempts[0], size):
            return
        chosen = (self.algorithm, self.system)
        for solver, attempt in list(product(dict.fromkeys([chosen, *FALLBACKS]), attempts))[1:]:
            self.retries += 1
            self._solve_by(*solver)
            converged = self._converges(attempt, size)
            self._solve_by(*chosen)
            if converged:
                return
        if not halvings:
            if self.may_snap and self._snaps(attempts[0], size):
                return
            raise NotConverged
        self.retries += 1
        for _ in range(2):
            self._advance(attempts, size / 2, halvings - 1)

    def _snaps(self, attempt: Attempt, size: float) -> bool:
        """Where a brittle storey gives way and the others spring back, the next equilibrium lies far below.

        Iterations on the initial stiffness are slow, but go all the way down to it.
        """
        self.ops.test("NormUnbalance", self.tolerance * STATIC_TIGHTENING, SNAP_ITERATIONS)
        self.ops.algorithm("ModifiedNewton", "-initial")
        converged = self._converges(attempt, size)
        self.ops.test("NormUnbalance", self.tolerance * STATIC_TIGHTENING, ITERATIONS)
        self._solve_by(self.algorithm, self.system)
        return converged

    def _step(self, attempts: Sequence[Attempt], size: float) -> None:
        for _ in range(self.parts):
            self._advance(attempts, size / self.parts)
        self.steps += 1

    def apply_gravity(self, settles: bool) -> None:
        """Load the model in steps, settle its supports if they settle, and hold both."""

        def attempt(size: float) -> int:
            self.ops.integrator("LoadControl", size)
            return self.ops.analyze(1)

        self._begin("Static", "LoadControl", 1 / GRAVITY_STEPS)
        for count in (GRAVITY_STEPS, 8 * GRAVITY_STEPS)[: 1 + settles]:
            for _ in range(count):
                self._advance([attempt], 1 / count)
        self.ops.loadConst("-time", 0.0)

    def shake(
        self,
        ground: Sequence[Sequence[float]],
        dt: float,
        damping: tuple[float, float],
        initial: bool = False,
    ) -> Iterator[None]:
        """Step through ground accelerations along X and Y, in m/s², pausing after each step.

        `damping` holds Rayleigh's factors on the mass and on the last converged tangent stiffness, or on the
        `initial` one. The tangent, unlike the initial, puts no viscous moment into a hinge that is yielding.
        """
        ops = self.ops
        rayleigh = (damping[0], 0.0, damping[1], 0.0) if initial else (damping[0], 0.0, 0.0, damping[1])

        def damped_by_mass_alone(size: float) -> int:
            """A softening member's tangent is negative, and as damping it can leave a step no solution."""
            ops.rayleigh(damping[0], 0.0, 0.0, 0.0)
            failure = ops.analyze(1, size)
            ops.rayleigh(*rayleigh)
            return failure

        for direction, values in enumerate(ground, 1):
            tag = 1_000_000 + direction
            ops.timeSeries("Path", tag, "-dt", dt, "-values", *values, 0.0)
            ops.pattern("UniformExcitation", tag, direction, "-accel", tag)
        ops.rayleigh(*rayleigh)
        self._begin("Transient", "Newmark", 0.5, 0.25)
        attempts: list[Attempt] = [partial(ops.analyze, 1)]
        if not initial:
            attempts.append(damped_by_mass_alone)
        for _ in range(len(ground[0]) - 1):
            self._step(attempts, dt)
            yield

    def push(
        self, loads: dict[int, Sequence[float]], node: int, freedom: int, increments: Sequence[float]
    ) -> Iterator[None]:
        """Scale the nodal `loads` so that one freedom moves by each increment, pausing after each.

        OpenSees takes the last step's unbalance for a part of these loads: they must dwarf the tolerance.
        """
        ops = self.ops

        def attempt(size: float) -> int:
            ops.integrator("DisplacementControl", node, freedom, size)
            return ops.analyze(1)

        ops.timeSeries("Linear", 1_000_000)
        ops.pattern("Plain", 1_000_000, 1_000_000)
        for loaded, values in loads.items():
            ops.load(loaded, *values)
        self._begin("Static", "DisplacementControl", node, freedom, increments[0])
        self.may_snap = True
        for increment in increments:
            self._step([attempt], increment)
            yield
