"""Material models of annex 5A and the strengths of table 5.1. Compression of concrete is positive."""

from __future__ import annotations

import math

import numpy as np

from mafsal.common.units import Array

EXPECTED_CONCRETE_FACTOR = 1.3
EXPECTED_STEEL_FACTOR = 1.2
STEEL_MODULUS_MPA = 200_000.0
PEAK_STRAIN = 0.002
SPALLING_STARTS = 0.0035
SPALLING_ENDS = 0.005
STRONGEST_CONCRETE_MPA = 70.0  # for which the annex's curve is taken as it is written

# Table 5A.1: yield (MPa), hardening strain, ultimate strain, ultimate over yield strength.
# Where the table allows 1.15 to 1.35, the middle is taken.
STEEL_GRADES = {
    "S220": (220.0, 0.011, 0.12, 1.20),
    "S420": (420.0, 0.008, 0.08, 1.25),
    "B420C": (420.0, 0.008, 0.08, 1.25),
    "B500C": (500.0, 0.008, 0.08, 1.25),
}


def initial_modulus_mpa(strength_mpa: float) -> float:
    """Initial modulus of the concrete curve (annex 5A)."""
    return 5000.0 * math.sqrt(strength_mpa)


def confinement_effectiveness(gaps_squared: float, width: float, depth: float, spacing: float) -> float:
    """αse of eq. 5.4d, from Σai² between held bars, the core's sides and the hoop spacing."""
    terms = (1 - gaps_squared / (6 * width * depth), 1 - spacing / (2 * width), 1 - spacing / (2 * depth))
    return math.prod(max(term, 0.0) for term in terms)


def hoop_effectiveness(diameter: float, spacing: float) -> float:
    """αse of circular hoops (eq. 5.4e, with n = 2). A spiral does better."""
    return max(1 - spacing / (2 * diameter), 0.0) ** 2


def confined_strength_factor(pressure_mpa: float, strength_mpa: float) -> float:
    """λc, confined over unconfined strength, at the effective confining pressure fe (annex 5A)."""
    ratio = pressure_mpa / strength_mpa
    return 2.254 * math.sqrt(1 + 7.94 * ratio) - 2 * ratio - 1.254


def unconfined_peak_strain(strength_mpa: float) -> float:
    """εco, which annex 5A gives as 0.002.

    At 100 MPa that would lie on the initial tangent, and leave the curve no shape. So a stronger concrete
    than 70 MPa keeps the shape of that one.
    """
    return PEAK_STRAIN * math.sqrt(max(strength_mpa / STRONGEST_CONCRETE_MPA, 1.0))


def confined_peak_strain(strength_factor: float, strength_mpa: float = 0.0) -> float:
    """εcc (annex 5A)."""
    return unconfined_peak_strain(strength_mpa) * (1 + 5 * (strength_factor - 1))


def confined_stress_mpa(strain: Array, strength_mpa: float, strength_factor: float) -> Array:
    """Mander's curve for concrete of unconfined strength `strength_mpa`; no tension (annex 5A)."""
    peak, peak_strain = strength_factor * strength_mpa, confined_peak_strain(strength_factor, strength_mpa)
    modulus = initial_modulus_mpa(strength_mpa)
    exponent = modulus / (modulus - peak / peak_strain)
    x = np.maximum(strain, 0.0) / peak_strain
    power = np.power(x, exponent, out=np.zeros_like(x), where=x > 0)  # most of a bent section is cracked
    return peak * exponent * x / (exponent - 1 + power)


def unconfined_stress_mpa(strain: Array, strength_mpa: float) -> Array:
    """Cover concrete: Mander's curve to 0.0035, then a line to zero at 0.005 (annex 5A)."""
    remaining = np.clip((SPALLING_ENDS - strain) / (SPALLING_ENDS - SPALLING_STARTS), 0.0, 1.0)
    return remaining * confined_stress_mpa(np.minimum(strain, SPALLING_STARTS), strength_mpa, 1.0)


def steel_stress_mpa(
    strain: Array, yield_mpa: float, ultimate_mpa: float, hardening_strain: float, ultimate_strain: float
) -> Array:
    """Elastic branch, plateau and parabolic hardening, alike in both senses (annex 5A)."""
    size = np.abs(strain)
    to_go = np.clip((ultimate_strain - size) / (ultimate_strain - hardening_strain), 0.0, 1.0)
    plastic = ultimate_mpa - (ultimate_mpa - yield_mpa) * to_go**2
    return np.sign(strain) * np.minimum(STEEL_MODULUS_MPA * size, plastic)
