"""Concrete and steel at the strengths that an analysis uses."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace

from mafsal.codes.tbdy2018 import materials as annex
from mafsal.common.errors import InputError
from mafsal.common.text import parse_number
from mafsal.common.units import Array
from mafsal.models.schema import MaterialsFile, Strengths

POISSON_RATIO = 0.2
CONCRETE_RANGE_MPA = (4, 130)


@dataclass(frozen=True)
class Concrete:
    """`nominal_mpa` is the file's strength (fck or fcm); `strength_mpa` is the nonlinear model's."""

    nominal_mpa: float
    strength_mpa: float
    modulus_mpa: float


@dataclass(frozen=True)
class Steel:
    """`nominal_mpa` is the file's yield strength; `yield_mpa` is the nonlinear model's."""

    nominal_mpa: float
    yield_mpa: float
    ultimate_mpa: float
    hardening_strain: float
    ultimate_strain: float

    @property
    def yield_strain(self) -> float:
        return self.yield_mpa / annex.STEEL_MODULUS_MPA

    def weakened(self, factor: float) -> Steel:
        """The same steel with its strengths in the model times `factor`."""
        return replace(self, yield_mpa=factor * self.yield_mpa, ultimate_mpa=factor * self.ultimate_mpa)

    def stress_mpa(self, strain: Array) -> Array:
        return annex.steel_stress_mpa(
            strain, self.yield_mpa, self.ultimate_mpa, self.hardening_strain, self.ultimate_strain
        )


def make_concrete(grade: str | float, strengths: Strengths, modulus_mpa: float | None) -> Concrete:
    """Concrete of a class such as "C30" or "C30/37", or of a strength in MPa. The modulus is TS 500's."""
    match = re.fullmatch(r"(?:c|bs)?\s*(\d+(?:[.,]\d+)?)(?:/\d+)?", str(grade).strip(), re.IGNORECASE)
    least, most = CONCRETE_RANGE_MPA
    if not match or not least <= parse_number(match[1]) <= most:
        shown = f'"{grade}"' if isinstance(grade, str) else f"{grade:g}"
        raise InputError(f"{shown} is not a concrete of {least} to {most} MPa.", cure='Write "C30", or 30.')
    nominal = parse_number(match[1])
    factor = annex.EXPECTED_CONCRETE_FACTOR if strengths == "expected" else 1.0
    return Concrete(nominal, factor * nominal, modulus_mpa or 3250 * math.sqrt(nominal) + 14000)


def make_steel(materials: MaterialsFile, strengths: Strengths, *, ties: bool = False) -> Steel:
    """The steel of the bars, or of the ties."""
    grade_yield, hardening_strain, ultimate_strain, ratio = annex.STEEL_GRADES[materials.steel]
    nominal = materials.steel_yield_MPa or grade_yield
    if materials.steel_ultimate_MPa:
        ratio = materials.steel_ultimate_MPa / nominal
    if ratio < 1:
        raise InputError(
            f"it is below the yield strength of {nominal:g} MPa.",
            place="materials.steel_ultimate_MPa",
            cure="Give the tensile strength.",
        )
    if ties:
        nominal = materials.tie_yield_MPa or nominal
    strength = nominal * (annex.EXPECTED_STEEL_FACTOR if strengths == "expected" else 1.0)
    return Steel(nominal, strength, ratio * strength, hardening_strain, ultimate_strain)
