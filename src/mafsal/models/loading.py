"""Putting loads on a frame's beams and joints, and their masses on its diaphragms."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from mafsal.codes.tbdy2018.loads import SNOW_IN_MASS
from mafsal.common.units import GRAVITY_M_S2, Array
from mafsal.models.diaphragms import Part, joint_shares
from mafsal.models.frame import Carrier, Frame
from mafsal.models.geometry import Point
from mafsal.models.parts import LOAD_CASES, GravityLoad
from mafsal.models.placing import Placer


class Transfer:
    """Loads that are moved from where they act to the members that carry them.

    `moment` (cases, 2) is what that takes off their first moments in x and y, and `joints` says how much of
    them each joint is given.
    """

    def __init__(self) -> None:
        self.moment = np.zeros((len(LOAD_CASES), 2))
        self.joints: dict[int, float] = defaultdict(float)


class Loading:
    """Collects loads. Each `load` has a value for each load case, and arrays run over the cases first."""

    def __init__(self, placer: Placer, frame: Frame, parts: Sequence[Part]) -> None:
        self.frame, self.keeps_moments = frame, not placer.first_release
        cases, members = len(LOAD_CASES), len(frame.members)
        self.end_moments = np.zeros((cases, members))
        self.reactions = np.zeros((cases, members, 2))
        self.weights = np.zeros((cases, members))
        self.joint_loads = np.zeros((cases, len(frame.joints), 3))
        self.mass_share = np.array([1.0, 1.0, placer.document.live_load_share, SNOW_IN_MASS]) / GRAVITY_M_S2
        # For each joint: mass, its first moments in x and y, and its polar moment about `origin`.
        self.origin = np.array(frame.joints[0].position_m[:2])
        self._masses = np.zeros((len(frame.joints), 4))
        self._shares = joint_shares(frame.joints, frame.members, [part.joints for part in parts])

    @property
    def mass_moments(self) -> Array:
        """(diaphragms, 4), as for each joint."""
        return self._shares.T @ self._masses

    def add_mass(self, joint: int, load: Array, at: Point, gyration_m2: float = 0.0) -> None:
        """The mass of a load at its own place, on whatever moves with a joint."""
        x, y = at[0] - self.origin[0], at[1] - self.origin[1]
        self._masses[joint] += float(self.mass_share @ load) * np.array(
            [1.0, x, y, x**2 + y**2 + gyration_m2]
        )

    def on_joint(self, joint: int, load: Array, at: Sequence[float]) -> None:
        x0, y0, _ = self.frame.joints[joint].position_m
        self.joint_loads[:, joint] += load[:, None] * [1.0, y0 - at[1], at[0] - x0]

    @contextmanager
    def transfer(self) -> Iterator[Transfer]:
        """The moment that moving the loads takes off them goes to the joints, as an overhang's does."""
        yield (transfer := Transfer())
        about_x, about_y = -transfer.moment[:, 1].round(6), transfer.moment[:, 0].round(6)
        total = sum(transfer.joints.values())
        for joint, amount in transfer.joints.items() if self.keeps_moments and total else ():
            self.joint_loads[:, joint, 1:] += amount / total * np.column_stack((about_x, about_y))

    def acts(self, transfer: Transfer, joint: int, load: Array, at: Point, gyration_m2: float = 0.0) -> None:
        """Where a load of the transfer really is. `joint` is one of those that will carry it."""
        transfer.moment += load[:, None] * (at - self.origin)
        self.add_mass(joint, load, at, gyration_m2)

    def carry(
        self, transfer: Transfer, carrier: Carrier, load: Array, along_m: Array, amounts: Array
    ) -> None:
        """Put `amounts` times `load` on a carrier, at places along its line."""
        places = np.add(carrier.line.start, carrier.offset_m) + along_m[:, None] * carrier.line.unit
        onto_joints = [(carrier.joint, amounts)]
        if carrier.beam is not None:
            beam = self.frame.members[carrier.beam]
            start, end = np.array(beam.line)
            ratio = (places - start) @ (end - start) / beam.length_m**2
            onto_joints = [(beam.joints[0], amounts * (ratio < 0)), (beam.joints[1], amounts * (ratio > 1))]
            inside = amounts * ((ratio >= 0) & (ratio <= 1))
            at_ends = np.array([inside @ (1 - ratio), inside @ ratio])
            self.end_moments[:, carrier.beam] += load * (inside @ (ratio * (1 - ratio))) * beam.length_m
            self.reactions[:, carrier.beam] += load[:, None] * at_ends
            transfer.moment -= load[:, None] * (at_ends @ [start - self.origin, end - self.origin])
            for joint, amount in zip(beam.joints, at_ends, strict=True):
                transfer.joints[joint] += amount * load.sum()
        for joint, own in onto_joints:
            if total := own.sum():
                self.on_joint(joint, load * total, at := own @ places / total)
                transfer.moment -= (load * total)[:, None] * (at - self.origin)
                transfer.joints[joint] += total * load.sum()

    def cases(self) -> dict[str, GravityLoad]:
        lengths = np.array([member.length_m for member in self.frame.members])
        uniform = 6 * self.end_moments / lengths**2
        ends = self.reactions - (uniform * lengths / 2)[:, :, None]
        for index, member in enumerate(self.frame.members):
            for side in (0, 1) if member.kind == "beam" else ():
                self.on_joint(member.joints[side], ends[:, index, side], member.ends_m[side])
        return {
            case: GravityLoad(uniform[k], ends[k], self.weights[k], self.joint_loads[k])
            for k, case in enumerate(LOAD_CASES)
        }
