"""What the design of every member starts from, and the record of its checks."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from mafsal.analyses.linear import LinearAnalysis
from mafsal.analyses.linear.combinations import Combination
from mafsal.codes.ts500.biaxial import Surface, interaction_surface
from mafsal.codes.ts500.flexure import block_depth_factor
from mafsal.codes.ts500.shear import CONCRETE_FACTOR, STEEL_FACTOR, tensile_strength_mpa
from mafsal.common.units import Array
from mafsal.models.building import Building
from mafsal.models.detailing import Detailer
from mafsal.models.schema import SectionFile
from mafsal.models.section import Section

TIES_MM = (8, 10, 12, 14)
# A thicker tie is taken before the spacing falls below this, which is hard to cast through.
PRACTICAL_SPACING_M = 0.07
_BAR_KEYS = (
    "ties", "tie_legs", "bars", "bars_per_face", "top", "bottom", "end_zone_cm", "end_bars", "web_bars",
    "horizontal_bars", "diagonal_bars", "diamond_ties",
)  # fmt: skip

Steel = dict[str, Any]
"""The keys of a section's entry that give its bars."""


class Check(NamedTuple):
    """One rule at one member, met if the demand is at most the capacity. `check` ends in their unit."""

    member: int
    check: str
    clause: str
    demand: float
    capacity: float


class Strengths(NamedTuple):
    """Characteristic and design strengths, in MPa."""

    fck: float
    fyk: float
    fywk: float
    fcd: float
    fctd: float
    fyd: float
    fywd: float


def strengths_of(section: Section) -> Strengths:
    fck, fyk, fywk = section.concrete.nominal_mpa, section.steel.nominal_mpa, section.tie_steel.nominal_mpa
    concrete = (fck / CONCRETE_FACTOR, tensile_strength_mpa(fck) / CONCRETE_FACTOR)
    return Strengths(fck, fyk, fywk, *concrete, fyk / STEEL_FACTOR, fywk / STEEL_FACTOR)


def design_surface(section: Section) -> Surface:
    f = strengths_of(section)
    return interaction_surface(section.concrete_parts, section.bars, f.fcd, f.fyd, block_depth_factor(f.fck))


@dataclass
class Brief:
    """A building and its design forces. `checks` grows as the members are designed."""

    building: Building
    linear: LinearAnalysis
    checks: list[Check] = field(default_factory=list)

    @property
    def ductile_frames(self) -> bool:
        return self.building.document.system.ductility == "high"

    @property
    def ductile_walls(self) -> bool:
        """A mixed system has walls of high ductility (7.2.1.3)."""
        return self.building.document.system.ductility != "limited"

    @property
    def seismic(self) -> list[Combination]:
        return [combination for combination in self.linear.combinations if combination.direction]

    @cached_property
    def seismic_axial_kN(self) -> Array:
        """(members, 2): the least and the greatest axial force with an earthquake."""
        values = np.concatenate([combination.extremes("axial_kN") for combination in self.seismic])
        return np.stack((values.min(axis=(0, 2)), values.max(axis=(0, 2))), axis=-1)

    @cached_property
    def seismic_loads_kN(self) -> Array:
        """(members, 5): even steps over that range, at which to look for a strength's extremes."""
        return np.linspace(self.seismic_axial_kN[:, 0], self.seismic_axial_kN[:, 1], 5, axis=1)

    @cached_property
    def shear_kN(self) -> Array:
        """(members, 2 axes): Vd, the largest shear of any combination."""
        return np.max([combination.size("shear_kN") for combination in self.linear.combinations], axis=(0, 2))

    @cached_property
    def amplified_shear_kN(self) -> Array:
        """(members, 2 axes): the largest shear with the earthquake times D."""
        sizes = [each.size("shear_kN", self.linear.systems[each.direction].d) for each in self.seismic]
        return np.max(sizes, axis=(0, 2))

    def largest(self, part: str, quantity: str) -> Array:
        """The greatest magnitude of the "gravity" or "earthquake" part of the seismic combinations."""
        return np.abs([getattr(getattr(each, part), quantity) for each in self.seismic]).max(axis=0)

    def check(self, member: int, check: str, clause: str, demand: float, capacity: float) -> None:
        self.checks.append(Check(member, check, clause, float(demand), float(capacity)))

    def entry(self, name: str, steel: Steel) -> SectionFile:
        """A section's entry with these bars in place of any that it had."""
        return self.building.document.sections[name].model_copy(update=dict.fromkeys(_BAR_KEYS) | steel)

    def detailer(self, name: str, kind: str, steel: Steel) -> Detailer:
        """What sets these bars in a section, just as the building's reader will."""
        document = self.building.document.model_copy(update={"sections": {name: self.entry(name, steel)}})
        return Detailer(document, self.building.strengths, name, kind)


def corners(axial: Sequence[Array], moments: Sequence[Array]) -> tuple[Array, Array]:
    """The eight pairings, along a new last axis, of the extremes of axial force and of the two moments."""
    picks = list(product((0, 1), repeat=3))
    pairs = [np.stack((moments[x][..., 0], moments[y][..., 1]), axis=-1) for _, x, y in picks]
    return np.stack([axial[n] for n, _, _ in picks], axis=-1), np.stack(pairs, axis=-2)


def bars_text(diameters_mm: Sequence[int]) -> str:
    return "+".join(f"{count}Φ{size}" for size, count in sorted(Counter(diameters_mm).items()))


def whole_cm(length_m: float) -> float:
    """Rounded down to a centimetre."""
    return math.floor(100 * length_m + 1e-6) / 100


def spaced_text(diameter_mm: int, *spacings_m: float) -> str:
    return f"Φ{diameter_mm}/" + "/".join(dict.fromkeys(str(round(100 * spacing)) for spacing in spacings_m))
