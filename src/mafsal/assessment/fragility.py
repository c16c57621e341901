"""Lognormal fragility by maximum likelihood, from capacities that are known only between bounds."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from mafsal.common.errors import AnalysisError, InputError
from mafsal.common.units import Array

CONFIDENCE = 0.90
LEAST_RECORDS = 5
LEAST_EXCEEDING = 3
_LARGEST_DISPERSION = 3.0
_STEP = 1e-4


class TooLittleData(AnalysisError):
    """The data do not fix a fragility curve. `reason` is a key of `REASONS`."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason

    def __str__(self) -> str:
        return REASONS[self.reason]


REASONS = {
    "few_records": f"Fewer than {LEAST_RECORDS} records have a result. Add records.",
    "few_exceed": f"Fewer than {LEAST_EXCEEDING} records pass the limit. Add higher intensities.",
    "all_exceed": "No run stays within the limit. Add lower intensities.",
    "no_scatter": "All the records may pass the limit at one intensity. Add intensities near it.",
    "no_trend": "The share that passes the limit does not rise with the intensity. Widen its range.",
}


@dataclass(frozen=True)
class Fragility:
    """P(limit passed | x) = Φ(ln(x / median) / dispersion), with two-sided bounds at `confidence`.

    `covariances` are estimates for (ln median, ln dispersion); each bound takes the widest.
    """

    median: float
    dispersion: float
    confidence: float
    records: int
    covariances: Array = field(repr=False)

    def probability(self, intensity: ArrayLike) -> Array:
        with np.errstate(divide="ignore"):
            return special.ndtr(np.log(np.asarray(intensity, float) / self.median) / self.dispersion)

    def intensity(self, probability: ArrayLike) -> tuple[Array, Array, Array]:
        """The intensity at each probability, then its lower and its upper bound."""
        offset = self.dispersion * special.ndtri(np.asarray(probability, float))
        value, margin = (
            self.median * np.exp(offset),
            self._margin(np.stack([np.ones_like(offset), offset], -1)),
        )
        return value, value / margin, value * margin

    @property
    def median_bounds(self) -> tuple[float, float]:
        _, low, high = self.intensity(0.5)
        return float(low), float(high)

    @property
    def dispersion_bounds(self) -> tuple[float, float]:
        margin = float(self._margin(np.array([0.0, 1.0])))
        return self.dispersion / margin, self.dispersion * margin

    def _margin(self, slope: Array) -> Array:
        variance = np.einsum("...i,kij,...j->...k", slope, self.covariances, slope).max(axis=-1)
        return np.exp(special.stdtrit(self.records - 1, (1 + self.confidence) / 2) * np.sqrt(variance))


def _log_likelihoods(parameters: Array, low: Array, high: Array) -> Array:
    """Of each observation, whose bounds are logarithms."""
    start, stop = ((bound - parameters[0]) * np.exp(-parameters[1]) for bound in (low, high))
    # In the upper tail the mirror image keeps the difference of two probabilities accurate.
    start, stop = np.where(start > 0, (-stop, -start), (start, stop))
    with np.errstate(divide="ignore", invalid="ignore"):
        between = special.log_ndtr(stop) + np.log(-np.expm1(special.log_ndtr(start) - special.log_ndtr(stop)))
    return np.where(low == high, -(start**2) / 2 - parameters[1], between)


def _slopes(function: Callable[[Array], Array], at: Array) -> Array:
    steps = _STEP * np.diag([math.exp(at[1]), 1.0])
    return np.stack(
        [(function(at + step) - function(at - step)) / (2 * step.sum()) for step in steps], axis=-1
    )


def _check_enough(lower: Array, upper: Array, records: Array) -> None:
    checks = {
        "few_records": lambda: len(set(records)) < LEAST_RECORDS,
        "few_exceed": lambda: len(set(records[upper < math.inf])) < LEAST_EXCEEDING,
        "all_exceed": lambda: not lower.any(),
        "no_scatter": lambda: lower.max() <= upper.min(),
    }
    for reason, failed in checks.items():
        if failed():
            raise TooLittleData(reason)


def fit_fragility(
    lower: ArrayLike,
    upper: ArrayLike,
    records: Sequence[Hashable] | None = None,
    confidence: float = CONFIDENCE,
) -> Fragility:
    """Fit capacities that lie between `lower` and `upper`, or raise `TooLittleData`.

    Equal bounds are an exact capacity. A lower bound of 0 says that the limit was passed at the first
    intensity, and an infinite upper one that it never was. So a run of a stripe at x is (0, x) if it passed
    the limit and (x, inf) if not. Observations with one label in `records` are not taken as independent.
    """
    lower, upper = np.asarray(lower, float), np.asarray(upper, float)
    labels = list(range(lower.size) if records is None else records)
    if not lower.shape == upper.shape == (len(labels),):
        raise InputError("the bounds and the records must be lists of one length.")
    if not np.all((lower >= 0) & (lower <= upper) & (lower < math.inf) & (upper > 0)):
        raise InputError("each capacity needs 0 ≤ lower ≤ upper, with upper above 0 and no NaN.")
    if not 0 < confidence < 1:
        raise InputError(f"a confidence of {confidence:g} is not possible.", cure="Give 0.9 for 90 %.")
    numbers = {label: number for number, label in enumerate(dict.fromkeys(labels))}
    told = (lower > 0) | (upper < math.inf)
    lower, upper, groups = lower[told], upper[told], np.array([numbers[label] for label in labels], int)[told]
    _check_enough(lower, upper, groups)
    with np.errstate(divide="ignore"):
        low, high = np.log(lower), np.log(upper)

    def each(parameters: Array) -> Array:
        return _log_likelihoods(parameters, low, high)

    finite = np.concatenate((low[lower > 0], high[upper < math.inf]))
    start = np.array([finite.mean(), math.log(finite.std())])
    options = {"xatol": 1e-7, "fatol": 1e-9, "initial_simplex": start + 0.3 * np.eye(3, 2)}
    from scipy.optimize import minimize  # slow to import, and only a fit needs it

    best = minimize(lambda at: -each(at).sum(), start, method="Nelder-Mead", options=options)
    if not best.success or best.x[1] > math.log(_LARGEST_DISPERSION):
        raise TooLittleData("no_trend")
    information = -_slopes(lambda at: _slopes(each, at).sum(axis=0), best.x)
    if not np.isfinite(information).all() or np.linalg.eigvalsh(information).min() <= 0:
        raise TooLittleData("no_scatter")
    count, covariances = len(set(groups)), [np.linalg.inv(information)]
    if count < len(groups):
        scores = np.zeros((len(numbers), 2))
        np.add.at(scores, groups, _slopes(each, best.x))
        covariances.append(count / (count - 1) * covariances[0] @ scores.T @ scores @ covariances[0])
    return Fragility(math.exp(best.x[0]), math.exp(best.x[1]), confidence, count, np.array(covariances))
