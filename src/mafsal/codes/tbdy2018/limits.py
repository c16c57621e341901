"""Strain and plastic-rotation limits of reinforced-concrete members (5.8.1, 15.7.1)."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from mafsal.common.units import Array

KNOWLEDGE_FACTORS = {"comprehensive": 1.0, "limited": 0.75}  # on capacities, 15.2.12
PLAIN_BAR_FACTOR = 1.5  # on the demands of steel strain and plastic rotation, 15.7.1.2


Value = TypeVar("Value")
Other = TypeVar("Other")


class Limits(NamedTuple, Generic[Value]):
    """One quantity's limits at the levels SH, KH and GÖ, or a demand's ratios to them."""

    sh: Value
    kh: Value
    go: Value

    def map(self, change: Callable[[Value], Other]) -> Limits[Other]:
        """The same change, made at each of the three levels."""
        return Limits(change(self.sh), change(self.kh), change(self.go))


def hinge_length_m(depth_m: float) -> float:
    """Lp of a lumped hinge: half the depth in the direction of bending (5.3.1.2)."""
    return 0.5 * depth_m


def mechanical_confinement(
    effectiveness: float, hoop_ratio: float, hoop_yield_mpa: float, concrete_mpa: float
) -> float:
    """ωwe of eq. 5.4c, from αse and the smaller of the two hoop ratios ρsh."""
    return effectiveness * hoop_ratio * hoop_yield_mpa / concrete_mpa


def concrete_strain_limits(confinement: float, *, circular: bool = False) -> Limits[float]:
    """Concrete strain limits at the mechanical confinement ratio ωwe (eq. 5.4a, 5.4b, 5.7a, 5.8a)."""
    collapse = min(0.0035 + (0.07 if circular else 0.04) * math.sqrt(confinement), 0.018)
    return Limits(0.0025, 0.75 * collapse, collapse)


def steel_strain_limits(ultimate_strain: float) -> Limits[float]:
    """Steel strain limits (eq. 5.5, 5.7a, 5.8a)."""
    collapse = 0.4 * ultimate_strain
    return Limits(0.0075, 0.75 * collapse, collapse)


def plastic_rotation_limits(
    ultimate_curvature: float,
    yield_curvature: float,
    hinge_length: float,
    shear_span: float,
    bar_diameter: float,
) -> Limits[float]:
    """Plastic rotation limits, rad (eq. 5.6, 5.7b, 5.8b). Ls is not taken below Lp (15.7.1.3)."""
    lever = 1 - 0.5 * hinge_length / max(shear_span, hinge_length)
    flexure = max(ultimate_curvature - yield_curvature, 0.0) * hinge_length * lever
    collapse = 2 / 3 * (flexure + 4.5 * ultimate_curvature * bar_diameter)
    return Limits(0.0, 0.75 * collapse, collapse)


def shear_ratio_factor(shear_ratio: Array) -> Array:
    """The factor on limits at the ratio Ve / (bw d fctm): 1 up to 0.65, 0.5 from 1.30 (15.7.1.4)."""
    return np.interp(shear_ratio, (0.65, 1.30), (1.0, 0.5))
