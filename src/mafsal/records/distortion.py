"""How far matching has taken a motion from its seed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import asdict

import numpy as np
import pandas as pd

from mafsal.common.units import Array
from mafsal.records.measures import measure
from mafsal.records.motion import Pair
from mafsal.records.processing import integrate

LARGEST_CHANGE = 2.5  # up or down, in PGV, Arias intensity or significant duration
LEAST_CORRELATION = 0.5  # of the velocities before and after
LARGEST_END_SHARE = 0.1  # of the peak velocity or displacement, that is left at the record's end
_CHANGES = {"pgv_m_s": "peak velocity", "arias_m_s": "Arias intensity", "significant_duration_s": "duration"}


def matching_table(seeds: Sequence[Pair], pairs: Sequence[Pair], factors: Sequence[float]) -> pd.DataFrame:
    """A row a component: its measures as it is run, and in the columns `seed_…` those of its scaled seed."""
    return pd.DataFrame(
        {"record": pair.id, "component": name} | _compared(before, factor * after, pair.dt_s)
        for seed, pair, factor in zip(seeds, pairs, factors, strict=True)
        for name, before, after in zip(pair.components, seed.acceleration_g, pair.acceleration_g, strict=True)
        if name
    )


def _compared(seed_g: Array, matched_g: Array, dt_s: float) -> dict[str, float]:
    row: dict[str, float] = {}
    before = asdict(measure(seed_g, dt_s))
    for name, value in asdict(measure(matched_g, dt_s)).items():
        row |= {f"seed_{name}": before[name], name: value}
    velocity = integrate(matched_g, dt_s)
    ends = [abs(history[-1]) / np.abs(history).max() for history in (velocity, integrate(velocity, dt_s))]
    correlation = np.corrcoef(integrate(seed_g, dt_s), velocity)[0, 1]
    return row | {"velocity_correlation": float(correlation), "end_share": float(max(ends))}


def distortion_warnings(table: pd.DataFrame, target_displacement_m: float) -> Iterator[str]:
    """`target_displacement_m` is the target's spectral displacement at the end of the matched range."""
    for row in table.to_dict("records"):
        name = f"{row['record']}, component {row['component']}"
        if row["end_share"] > LARGEST_END_SHARE or row["pgd_m"] > LARGEST_CHANGE * target_displacement_m:
            yield (
                f"{name}: the matched motion drifts. Its displacement peaks at {row['pgd_m']:.2f} m, and it "
                f"ends at {row['end_share']:.0%} of a peak. Filter the record first, or use another."
            )
        changes = [
            f"its {words} is {ratio:.2g} times the seed's"
            for column, words in _CHANGES.items()
            if not 1 / LARGEST_CHANGE <= (ratio := row[column] / row[f"seed_{column}"]) <= LARGEST_CHANGE
        ]
        if (correlation := row["velocity_correlation"]) < LEAST_CORRELATION:
            changes.append(f"its velocity correlates with the seed's by only {correlation:.2f}")
        if changes:
            yield (
                f"{name}: matching has distorted the motion: {', and '.join(changes)}. "
                "A record whose spectrum is nearer the target's would change less."
            )
