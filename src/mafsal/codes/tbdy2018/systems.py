"""Cast-in-place structural systems with frames and walls, and their R and D (table 4.1, 4.3)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from mafsal.codes.tbdy2018.classes import high_seismicity

WALL_SYSTEM_RATIO = 0.75  # eq. 4.2, 4.3
FRAME_SYSTEM_RATIO = 0.40  # eq. 4.2
LARGEST_WALL_RATIO = 1 / 3  # 4.3.2.4(a)
EDGE_WALLS_RATIO = 1 / 6  # 4.3.2.4(b)
UNBALANCED_WALLS_FACTOR = 0.8  # on R, 4.3.2.4
LEAST_WALL_THICKNESSES = 6  # the length of a leg that makes a member a wall in its direction, 4.5.3.2-3


class System(NamedTuple):
    """A row of table 4.1. A building's BYS must be at least `least_height_class`."""

    name: str
    r: float
    d: float
    least_height_class: int
    clause: str = "table 4.1"


SYSTEMS = {
    system.name: system
    for system in (
        System("A11", 8.0, 3.0, 3),  # high ductility: frames
        System("A12", 7.0, 2.5, 2),  # coupled walls
        System("A13", 6.0, 2.5, 2),  # solid walls
        System("A14", 8.0, 2.5, 2),  # frames and coupled walls
        System("A15", 7.0, 2.5, 2),  # frames and solid walls
        System("A21", 6.0, 2.5, 4),  # mixed ductility: frames and coupled walls
        System("A22", 5.0, 2.5, 4),  # frames and solid walls
        System("A31", 4.0, 2.5, 7),  # limited ductility: frames
        System("A32", 4.0, 2.0, 6),  # solid walls
        System("A33", 4.0, 2.0, 6),  # frames and solid walls
    )
}


def structural_system(
    ductility: str,
    overturning_ratio: float,
    *,
    walls: bool,
    frames: bool = True,
    dts: str = "1",
    coupled: bool = False,
) -> System:
    """The system whose R, D and BYS hold in one direction, with the clause that chooses it (4.3.4.5-7).

    `ductility` is "high", "mixed" or "limited"; `overturning_ratio` is the walls' ΣMDEV / Mo. The design
    class `dts` matters to a mixed system alone, which may be taller in DTS 4 (4.3.1.2). Walls of limited
    ductility have no row for being `coupled`.
    """
    high = {"high": True, "mixed": False, "limited": False}[ductility]
    if not walls:
        return SYSTEMS["A11" if high else "A31"]
    walls_alone, dual, mixed = ("A12", "A14", "A21") if coupled else ("A13", "A15", "A22")
    if not frames:  # the walls of a mixed system are of high ductility
        return SYSTEMS["A32" if ductility == "limited" else walls_alone]
    enough = overturning_ratio >= WALL_SYSTEM_RATIO
    if high:
        system = SYSTEMS[walls_alone if enough else dual]._replace(clause="4.3.4.5")
        return system._replace(least_height_class=3) if overturning_ratio <= FRAME_SYSTEM_RATIO else system
    if ductility == "mixed" and enough and dts == "4":
        return SYSTEMS[mixed]._replace(least_height_class=2, clause="4.3.4.6 and 4.3.1.2")
    name, clause = (mixed, "4.3.4.6") if ductility == "mixed" else ("A33", "4.3.4.7")
    return SYSTEMS[name if enough else "A31"]._replace(clause=clause)


def wall_balance_factor(dts: str, wall_ratios: Sequence[float], edge_ratios: Sequence[float]) -> float:
    """The factor on R of 4.3.2.4 in one direction: 1 or 0.8.

    `wall_ratios` has each wall's MDEV / Mo, and `edge_ratios` the sum of them on each of the two edge axes.
    """
    if not len(wall_ratios) or not high_seismicity(dts):
        return 1.0
    balanced = max(wall_ratios) <= LARGEST_WALL_RATIO and min(edge_ratios) >= EDGE_WALLS_RATIO
    return 1.0 if balanced else UNBALANCED_WALLS_FACTOR


def load_reduction_factor(period_s: float, r: float, d: float, importance: float, tb_s: float) -> float:
    """Ra (eq. 4.1)."""
    return r / importance if period_s > tb_s else d + (r / importance - d) * period_s / tb_s
