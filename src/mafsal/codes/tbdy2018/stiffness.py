"""Effective stiffness of reinforced-concrete members."""

from __future__ import annotations

import math

# Table 4.2: factors on (bending, shear). A basement wall is taken in its own plane.
STIFFNESS_FACTORS = {
    "beam": (0.35, 1.0),
    "coupling_beam": (0.15, 1.0),
    "column": (0.70, 1.0),
    "wall": (0.50, 0.50),
    "basement_wall": (0.80, 0.50),
}


def yield_rotation(
    yield_curvature: float,
    shear_span: float,
    depth: float,
    bar_diameter: float,
    steel_mpa: float,
    concrete_mpa: float,
) -> float:
    """Chord rotation of a beam or column at yield: flexure, shear and bar slip (eq. 5.3, η = 1)."""
    flexure = yield_curvature * shear_span / 3
    shear = 0.0015 * (1 + 1.5 * depth / shear_span)
    slip = yield_curvature * bar_diameter * steel_mpa / (8 * math.sqrt(concrete_mpa))
    return flexure + shear + slip


def effective_rigidity(yield_moment: float, chord_rotation: float, shear_span: float) -> float:
    """(EI)e of a member with lumped hinges, kN m² (eq. 5.2)."""
    return yield_moment * shear_span / (3 * chord_rotation)
