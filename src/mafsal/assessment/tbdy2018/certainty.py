"""How sure a level by time history is, given that another suite would have held other records."""

from __future__ import annotations

import numpy as np

from mafsal.assessment.resampling import resample_pairs
from mafsal.assessment.runs import StoredRuns
from mafsal.assessment.tbdy2018.damage import Damage
from mafsal.assessment.tbdy2018.levels import level_ratios
from mafsal.assessment.tbdy2018.time_history import assess_time_histories
from mafsal.common.units import Array

# Draws times members that are judged at a time, which bounds the memory.
_AT_A_TIME = 100_000


def ratio_draws(stored: StoredRuns, name: str) -> Array | None:
    """(draws, 3): likely values of demand over limit for SH, KH and GÖ.

    There are none with under five pairs, or if a run ended early and so left the mean unbounded.
    """
    state = assess_time_histories(stored, name)
    if state is None or state.lost or state.samples is None:
        return None
    samples, records = state.samples, stored.runs.set_index("run")["record"][list(state.runs)].tolist()
    return stored.once(("ratio draws", name), lambda: likely_ratios(samples, records))


def likely_ratios(samples: Damage, records: list[str]) -> Array | None:
    """`ratio_draws` from the damage of each run, and the name of its pair."""
    if (resampling := resample_pairs(records)) is None:
        return None
    parts = 1 + len(resampling.shares) * len(samples.capacities.kind) // _AT_A_TIME
    resampled = [level_ratios(samples.mean(shares)) for shares in np.array_split(resampling.shares, parts)]
    return resampling.likely_values(level_ratios(samples.mean()), np.concatenate(resampled))


def probabilities(draws: Array) -> Array:
    """For SH, KH and GÖ: the share of the draws that meet that level or a better one."""
    return np.logical_or.accumulate(draws <= 1, axis=1).mean(axis=0)
