"""How sure a mean over records is: the bootstrap, widened for a small suite."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mafsal.common.units import Array

DRAWS = 1000
CONFIDENCE = 0.90
LEAST_PAIRS = 5


class Resampling(NamedTuple):
    """`shares` (draws, runs) is each run's share in a draw's mean; `widening` has a factor a draw."""

    shares: Array
    widening: Array

    def likely_values(self, found: Array, resampled: Array) -> Array:
        """Draws of the true value, from the suite's own and (draws, …) those of the resampled suites.

        A resample stands to the suite as the suite stands to the truth, so each departure is turned round.
        That also takes out the bias of picking the worst member.
        """
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            departure = np.where((found > 0) & (resampled > 0), resampled / found, 1.0)
            return found * (departure.T**-self.widening).T


def resample_pairs(records: Sequence[str]) -> Resampling | None:
    """Draw pairs with replacement. `records` names each run's pair, whose runs stay together.

    The draws follow from the names alone, so buildings under the same pairs are compared draw by draw. A few
    pairs understate their own scatter, and the widening makes up for that as Student's t does.
    """
    names, pair_of_run = np.unique(np.array(records, dtype=str), return_inverse=True)
    if (count := len(names)) < LEAST_PAIRS:
        return None
    rng = np.random.default_rng(list(hashlib.sha256("\n".join(names).encode()).digest()))
    times_drawn = rng.multinomial(count, np.full(count, 1 / count), DRAWS)[:, pair_of_run]
    widening = np.sqrt(count / rng.chisquare(count - 1, DRAWS))
    return Resampling(times_drawn / times_drawn.sum(axis=1, keepdims=True), widening)


def interval(draws: Array) -> tuple[float, float]:
    """The ends of the central 90 % of the draws, which may be infinite."""
    low, high = np.quantile(draws, [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2], method="nearest")
    return float(low), float(high)
