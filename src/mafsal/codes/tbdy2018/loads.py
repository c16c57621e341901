"""The loads and masses that go with an earthquake (4.5.9, 5.2.2, 5.4.7)."""

from __future__ import annotations

from mafsal.codes.tbdy2018.linear import gravity_factors

SNOW_IN_MASS = 0.3  # 4.5.9.2
SNOW_WITH_EARTHQUAKE = 0.2  # eq. 4.11 and 5.1


def dead_load_factor(sds: float) -> float:
    """The factor on G in eq. 5.1, which is that of eq. 4.11: 1 + 0.3 Ez / G."""
    on_dead, _ = gravity_factors(sds)["G+Q+0.3Ez"]
    return on_dead


def takes_accidental_eccentricity(torsion_factor: float) -> bool:
    """Whether the nonlinear model of a new building with this largest ηbi must have it (5.4.7)."""
    return torsion_factor > 1.5
