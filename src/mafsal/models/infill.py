"""A panel of infill, and the law of the two struts that stand for it."""

from __future__ import annotations

import math
from typing import NamedTuple

from mafsal.codes.tbdy2018.infill import MASONRY, Masonry
from mafsal.models.geometry import Line, Position
from mafsal.models.schema import InfillsFile

# A panel keeps a tenth of its strength from this drift ratio on (Sassun and others, 2016).
FAILED_DRIFT_RATIO, RESIDUAL_SHARE = 0.0188, 0.1
LARGEST_OPENINGS = 0.6
# On eq. 15C.4, for a wall that is not strengthened. Fitted to the frames of docs/evidence/validation.md.
PLAIN_STRENGTH_FACTOR = 1.25
DIAGONAL_CORNERS = ((1, 2), (0, 3))
DAMAGE_STATES = ("uncracked", "cracked", "softening", "failed")
_UNIT_WEIGHTS_KN_M3 = {"hollow_brick": 10.0, "solid_brick": 18.0, "aerated_block": 7.0}
_PLASTER_KN_M2 = 0.8  # 2 cm on each face


class Infill(NamedTuple):
    """The masonry of one bay. `joints` and `corners_m` are its bottom at ends i and j, and then its top.

    The corners lie on the columns' axes, or on the faces of walls. `length_m` and `height_m` are the clear
    size. `strength_kN` and `stiffness_kN_m` are horizontal, and allow for the openings. A panel that
    `stops_short` of its beam cuts its columns in two. `entry` counts from 0 the [[infills]] that placed it.
    """

    name: str
    storey: int
    entry: int
    joints: tuple[int, int, int, int]
    corners_m: tuple[Position, Position, Position, Position]
    length_m: float
    height_m: float
    thickness_m: float
    opening_ratio: float
    strut_width_m: float
    strength_kN: float
    stiffness_kN_m: float
    strengthened: bool
    stops_short: bool

    @property
    def line(self) -> Line:
        return Line(self.corners_m[0][:2], self.corners_m[1][:2])

    @property
    def direction(self) -> str:
        """The nearer of "X" and "Y"."""
        return "XY"[self.line.axis]

    @property
    def diagonals(self) -> list[tuple[int, int]]:
        """The joints of the strut that sway from end i to end j compresses, and then those of the other."""
        return [(self.joints[low], self.joints[high]) for low, high in DIAGONAL_CORNERS]

    @property
    def rise_m(self) -> float:
        """The height that its drift is measured over."""
        return self.corners_m[2][2] - self.corners_m[0][2]

    @property
    def peak_drift_ratio(self) -> float:
        """A strut starts at its full stiffness, and reaches its strength along a parabola."""
        return 2 * self.strength_kN / self.stiffness_kN_m / self.rise_m

    @property
    def failed_drift_ratio(self) -> float:
        return max(FAILED_DRIFT_RATIO, 2 * self.peak_drift_ratio)

    def damage_state(self, drift_ratio: float) -> str:
        """One of `DAMAGE_STATES`. A panel is taken to crack at three quarters of its strength."""
        bounds = (self.peak_drift_ratio / 2, self.peak_drift_ratio, self.failed_drift_ratio)
        return DAMAGE_STATES[sum(drift_ratio > bound for bound in bounds)]


def masonry_of(entry: InfillsFile) -> Masonry:
    """The values of annex 15C, unless the entry has its own.

    A given strength brings a modulus of 550 fm (FEMA 356), and the shear stress at diagonal cracking of
    Bertoldi, Decanini and Gavarini (1993), which is 0.6 × 0.285 √fm.
    """
    masonry = MASONRY[entry.masonry]
    if entry.strength_MPa:
        masonry = Masonry(550 * entry.strength_MPa, entry.strength_MPa, 0.171 * math.sqrt(entry.strength_MPa))
    return masonry._replace(
        modulus_mpa=entry.modulus_MPa or masonry.modulus_mpa,
        shear_strength_mpa=entry.shear_strength_MPa or masonry.shear_strength_mpa,
    )


def opening_factor(opening_ratio: float) -> float:
    """The share of a panel's strength and stiffness that its openings leave (Al-Chaar, 2002)."""
    return 0.6 * opening_ratio**2 - 1.6 * opening_ratio + 1


def face_weight_kN_m2(entry: InfillsFile) -> float:
    """The weight of a wall for each m² of its face."""
    if entry.dead_kN_m2 is not None:
        return entry.dead_kN_m2
    return _UNIT_WEIGHTS_KN_M3[entry.masonry] * (entry.thickness_cm or 0.0) / 100 + _PLASTER_KN_M2
