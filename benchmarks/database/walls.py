"""The shear strength and the expected failure of walls, of which walls.csv has the ratios alone."""

from __future__ import annotations

from typing import Any

import pandas as pd

from mafsal.codes.tbdy2018.shear import crushing_shear_kN, wall_shear_strength_kN
from mafsal.codes.ts500.shear import tensile_strength_mpa
from mafsal.models.degrading.formulas import FAILURES, failure_kind


def shear_strength_kN(test: Any) -> float:
    """Eq. 7.17 and 7.18, as the assessment takes them."""
    web_m2, concrete = test.thickness_mm * test.length_mm / 1e6, test.fc_MPa
    resisted = wall_shear_strength_kN(
        web_m2, tensile_strength_mpa(concrete), 1.0, test.web_horizontal_rho_fy_MPa
    )
    return min(resisted, crushing_shear_kN(web_m2, concrete))


def flexural_shear_kN(test: Any) -> float:
    """The shear at the flexural strength, by stress blocks, since the table gives no layout of bars."""
    end_kN = test.boundary_area_mm2 * (test.boundary_vertical_rho_fy_MPa or 0.0) / 1000
    web_kN = (test.area_mm2 - 2 * test.boundary_area_mm2) * test.web_vertical_rho_fy_MPa / 1000
    axial_kN = test.axial_ratio * test.fc_MPa * test.area_mm2 / 1000
    # The depth of the neutral axis over the length, as if the concrete were spread evenly along it.
    depth = min((web_kN + axial_kN) / (2 * web_kN + 0.72 * test.fc_MPa * test.area_mm2 / 1000), 0.5)
    return (0.85 * end_kN + (web_kN + axial_kN) * (1 - depth) / 2) / test.shear_span_ratio


def score(tests: pd.DataFrame) -> pd.DataFrame:
    tests = tests.dropna(subset="peak_shear_kN").fillna({"boundary_vertical_rho_fy_MPa": 0.0})
    strengths = [shear_strength_kN(test) for test in tests.itertuples()]
    drawn = [flexural_shear_kN(test) for test in tests.itertuples()]
    named = [failure_kind(own / strength) for own, strength in zip(drawn, strengths, strict=True)]
    return tests.assign(strength_kN=strengths, expected_failure=named)


def summary(scores: pd.DataFrame) -> pd.DataFrame:
    """By the failure that was seen."""
    ratio, kinds = scores["strength_kN"] / scores["peak_shear_kN"], scores["failure"]
    table = pd.DataFrame(
        {
            "walls": kinds.value_counts(),
            "strength / peak shear: median": ratio.groupby(kinds).median().round(2),
            "peak shear over the strength": (ratio < 1).groupby(kinds).sum(),
        }
    )
    named = pd.crosstab(kinds, scores["expected_failure"])[list(FAILURES)].add_prefix("named ")
    return table.join(named).loc[list(FAILURES)]
