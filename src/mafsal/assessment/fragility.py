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
    """The data are too few, or too much alike, to fit a fragility curve. It is an `AnalysisError`.

    Attributes:
        reason: The cause as one word. "few_records" means that fewer than 5 records have a result, and
            "few_exceed" that fewer than 3 pass the limit. "all_exceed" means that no run stays within the
            limit. "no_scatter" means that all the records may pass it at one intensity. "no_trend" means
            that the share that passes it does not rise with the intensity.
    """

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
    """A lognormal fragility curve, as `fit_fragility` gives it.

    The probability that the limit is passed at the intensity x is Φ(ln(x / median) / dispersion), where Φ is
    the standard normal distribution function. Intensities are in the unit of the data that were fitted.

    Attributes:
        median: The intensity at which the probability is 50 %.
        dispersion: The standard deviation of the natural logarithm of the capacity.
        confidence: The confidence level of the two-sided bounds, as a fraction.
        records: The number of independent records in the fit.
        covariances: Estimates of the covariance of (ln median, ln dispersion), of shape (estimates, 2, 2).
            Each bound uses the estimate that makes it widest.
    """

    median: float
    dispersion: float
    confidence: float
    records: int
    covariances: Array = field(repr=False)

    def probability(self, intensity: ArrayLike) -> Array:
        """Find the probability that the limit is passed at given intensities.

        Args:
            intensity: One intensity or an array of them, in the unit of `median`.

        Returns:
            The probabilities, from 0 to 1, in the shape of `intensity`.
        """
        with np.errstate(divide="ignore"):
            return special.ndtr(np.log(np.asarray(intensity, float) / self.median) / self.dispersion)

    def intensity(self, probability: ArrayLike) -> tuple[Array, Array, Array]:
        """Find the intensity at which the limit is passed with a given probability.

        Args:
            probability: One probability or an array of them, above 0 and below 1.

        Returns:
            The intensity, its lower confidence bound and its upper one. Each is in the unit of `median` and
            in the shape of `probability`.
        """
        offset = self.dispersion * special.ndtri(np.asarray(probability, float))
        value, margin = (
            self.median * np.exp(offset),
            self._margin(np.stack([np.ones_like(offset), offset], -1)),
        )
        return value, value / margin, value * margin

    @property
    def median_bounds(self) -> tuple[float, float]:
        """The lower and the upper confidence bound of the median, in its unit."""
        _, low, high = self.intensity(0.5)
        return float(low), float(high)

    @property
    def dispersion_bounds(self) -> tuple[float, float]:
        """The lower and the upper confidence bound of the dispersion."""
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
    """Fit a lognormal fragility curve to capacities that are known between bounds, by maximum likelihood.

    A record's capacity is the intensity at which it makes the building pass a limit. Equal bounds give an
    exact capacity. A single run at the intensity x, as in a stripe analysis, gives the bounds (0, x) if it
    passed the limit, and (x, inf) if it did not.

    Args:
        lower: The lower bound of each capacity, of shape (observations,), in any unit of intensity. Give 0
            if the limit was passed at the first intensity.
        upper: The upper bound of each capacity, in the same shape and unit. Give `math.inf` if the limit was
            never passed.
        records: A label for each observation, such as its record's name. Observations with one label are not
            taken as independent in the confidence bounds. By default each has a record of its own.
        confidence: The confidence level of the two-sided bounds, above 0 and below 1. The default is 90 %.

    Returns:
        The `Fragility`, whose median is in the unit of the bounds.

    Raises:
        InputError: If the lists differ in length, if a bound is negative or NaN, if a lower bound is infinite
            or above its upper bound, if an upper bound is 0, or if the confidence is out of range.
        TooLittleData: If the data do not determine a curve. Its `reason` says why.

    Example:
        >>> import math
        >>> lower = [0.4, 0.6, 0.6, 0.8, 1.0, 1.0, 1.4]
        >>> upper = [0.6, 0.8, 0.8, 1.0, 1.4, 1.4, math.inf]
        >>> curve = mafsal.fit_fragility(lower, upper)
        >>> print(curve.median, curve.dispersion, curve.probability(1.0))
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
