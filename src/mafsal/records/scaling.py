"""Selecting and scaling a suite by TBDY 2018, section 2.5."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mafsal.codes.tbdy2018.records import required_ratio, scaling_range_s
from mafsal.common.errors import InputError
from mafsal.common.rounding import beside
from mafsal.common.units import Array
from mafsal.records import fitting
from mafsal.records.motion import Pair, earthquake_keys
from mafsal.records.scaled import ScaledSuite
from mafsal.records.spectra import srss_spectrum
from mafsal.records.suite import Suite
from mafsal.records.suite_file import SelectionEntry, SuiteFile
from mafsal.records.targets import Target, tbdy_target

__all__ = ["ScaledSuite", "scale_suite"]

PERIOD_RANGE_S = (0.01, 20.0)

# Neighbouring periods differ by these fractions: in the check, and in the search for the best pairs.
_CHECK_SPACING = 0.005
_SEARCH_SPACING = 0.04
# Keeps the mean spectrum clear of the required one between the periods of the check, and in another program.
_MARGIN = 1.002
_USUAL_FACTORS = (0.1, 10.0)


@dataclass(frozen=True)
class _Goal:
    """The required spectrum, and the suite file's rule for reaching it."""

    document: SuiteFile
    target: Target
    ratio: float
    anchor_s: float

    def required_g(self, periods_s: Array) -> Array:
        return self.ratio * self.target.acceleration_g(periods_s)

    @property
    def limits(self) -> tuple[float, float]:
        return self.document.scaling.min_factor or 0.0, self.document.scaling.max_factor or math.inf

    def anchored(self, pairs: Sequence[Pair]) -> Array:
        """The factors that bring each pair to the required spectrum at the anchor period."""
        period = np.array([self.anchor_s])
        return self.required_g(period) / _spectra(pairs, period)[:, 0]

    def lifted(self, ratios: Array, weights: Array) -> Array:
        """The factors of the methods that lift the mean spectrum above the required one."""
        if self.document.method == "common":
            return np.full(len(ratios), np.clip(_MARGIN / ratios.mean(axis=0).min(), *self.limits))
        return fitting.fitted_factors(ratios / _MARGIN, weights, self.document.scaling.spread, *self.limits)


def scale_suite(
    suite: Suite, periods_s: Sequence[float], sds: float | None, sd1: float | None
) -> ScaledSuite:
    """Select and scale a suite once for all the buildings that share it.

    `periods_s` are the dominant periods of those buildings, in each direction. `sds` and `sd1` are their
    site's, and are used unless the suite file has its own target.
    """
    try:
        return _scale(suite, [float(period) for period in periods_s], sds, sd1)
    except InputError as error:
        raise error.at(suite.files[0] if suite.files else None) from None


def _scale(suite: Suite, periods_s: list[float], sds: float | None, sd1: float | None) -> ScaledSuite:
    document, pairs, warnings = suite.document, list(suite.pairs), list(suite.warnings)
    if not periods_s or not all(PERIOD_RANGE_S[0] <= period <= PERIOD_RANGE_S[1] for period in periods_s):
        raise InputError(
            f"scaling needs the buildings' periods, from {PERIOD_RANGE_S[0]:g} to {PERIOD_RANGE_S[1]:g} s; "
            f"they are {', '.join(f'{period:.3g}' for period in periods_s) or 'not given'}."
        )
    range_s = scaling_range_s(periods_s)
    target = suite.target or (None if sds is None or sd1 is None else tbdy_target(sds, sd1))
    widths = {2 if pair.components[1] else 1 for pair in pairs}
    if len(widths) > 1:
        single = next(pair.id for pair in pairs if not pair.components[1])
        raise InputError(f"{single} has one component and other records have two.", cure="Give all alike.")
    ratio = required_ratio(widths.pop())
    anchor_s = document.scaling.period_s or float(np.mean(periods_s))
    if target and np.isnan(target.acceleration_g(np.array([*range_s, anchor_s]))).any():
        raise InputError(
            f"the table does not cover {min(range_s[0], anchor_s):.3g} to {max(range_s[1], anchor_s):.3g} s.",
            target.table,
            cure="Extend it.",
        )

    goal = _Goal(document, target, ratio, anchor_s) if target else None
    if goal is None and document.method != "given":
        raise InputError(
            "there is no spectrum to scale to.",
            cure="Give the building a site, or the suite file a [target].",
        )
    if goal and document.selection:
        pairs = _select(pairs, document.selection, goal, range_s, warnings)
    periods, spectra, factors = _fit(pairs, goal, range_s)

    for pair, factor in zip(pairs, factors, strict=True):
        notes = list(pair.warnings)
        if pair.usable_period_s and pair.usable_period_s < range_s[1]:
            notes.append(
                f"its filter weakens it beyond {pair.usable_period_s:.3g} s, inside the period range."
            )
        is_unusual = not _USUAL_FACTORS[0] <= factor <= _USUAL_FACTORS[1]
        if is_unusual and document.method == "given":
            notes.append(
                f"it is given a factor of {factor:g}, which makes its PGA {factor * max(pair.pga_g):.3g} g: "
                "check the factor and the record's units."
            )
        elif is_unusual:
            notes.append(f"it needs a factor of {factor:g}: check its units, or use another record.")
        warnings += [f"{pair.id}: {note}" for note in notes]
    return ScaledSuite(
        name=suite.name,
        method=document.method,
        target=target.description if target else "none",
        pairs=tuple(pairs),
        factors=tuple(factors),
        range_s=range_s,
        required_ratio=ratio,
        periods_s=periods,
        target_g=target.acceleration_g(periods) if target else np.full(len(periods), np.nan),
        pair_spectra_g=spectra * np.array(factors)[:, None],
        missing=suite.missing,
        warnings=tuple(warnings),
    )


def _fit(
    pairs: Sequence[Pair], goal: _Goal | None, range_s: tuple[float, float]
) -> tuple[Array, Array, list[float]]:
    """The periods, the pairs' unscaled spectra at them, and the factors."""
    target = goal.target if goal else None
    periods = _periods(range_s, _CHECK_SPACING, target)
    spectra = _spectra(pairs, periods)

    def extended(more_s: Array) -> tuple[Array, Array]:
        merged, order = np.unique(np.r_[periods, more_s], return_index=True)
        return merged, np.hstack([spectra, _spectra(pairs, more_s)])[:, order]

    if goal is None:
        factors = [_given(pair) for pair in pairs]
    else:
        ratios = spectra / goal.required_g(periods)
        factors = _factors(pairs, ratios, _weights(periods), goal)
        # Spectra have sharp dips, so the lowest ones are looked at closely before the factors are final.
        periods, spectra = extended(_around_dips(periods, factors @ ratios))
        factors = _factors(pairs, spectra / goal.required_g(periods), _weights(periods), goal)
    return *extended(_plotted_periods(range_s, target)), factors


def _around_dips(periods_s: Array, curve: Array) -> Array:
    """Ten times closer periods on both sides of each dip that could hide the curve's lowest point."""
    padded = np.pad(curve, 1, constant_values=np.inf)
    dips = np.flatnonzero((curve <= padded[:-2]) & (curve <= padded[2:]) & (curve < 1.02 * curve.min()))
    steps = np.r_[-9:0, 1:10] / 10
    return np.interp((dips[:, None] + steps).ravel(), np.arange(len(periods_s)), periods_s)


def _periods(range_s: tuple[float, float], spacing: float, target: Target | None) -> Array:
    """Periods in a geometric series over the range, with the target's corners."""
    start, end = range_s
    corners = [period for period in (target.corners_s if target else ()) if start < period < end]
    series = np.geomspace(start, end, math.ceil(math.log(end / start) / spacing) + 1)
    return np.union1d(series, corners if len(corners) <= len(series) else [])


def _plotted_periods(range_s: tuple[float, float], target: Target | None) -> Array:
    """Periods outside the range, which only figures need."""
    periods = np.r_[0.0, _periods((0.02, max(4.0, 1.2 * range_s[1])), _SEARCH_SPACING, target)]
    return periods[(periods < range_s[0]) | (periods > range_s[1])]


def _weights(periods_s: Array) -> Array:
    """Trapezoidal weights, so that an average is taken evenly over the period range."""
    steps = np.diff(periods_s)
    return (np.r_[steps, 0] + np.r_[0, steps]) / (2 * steps.sum())


def _spectra(pairs: Sequence[Pair], periods_s: Array) -> Array:
    return np.array([srss_spectrum(pair.acceleration_g, pair.dt_s, periods_s) for pair in pairs])


def _given(pair: Pair) -> float:
    if pair.factor is None:
        raise InputError(f"{pair.id} has no factor.", cure="Give it one, or give all one as scaling.factor.")
    return pair.factor


def _factors(pairs: Sequence[Pair], ratios: Array, weights: Array, goal: _Goal) -> list[float]:
    if goal.document.method == "given":
        return [_given(pair) for pair in pairs]
    lowest, highest = goal.limits
    if goal.document.method == "sa_t1":
        factors = goal.anchored(pairs)
        for pair, factor in zip(pairs, factors, strict=True):
            if not lowest <= factor <= highest:
                shown = beside(factor, lowest, highest)
                raise InputError(
                    f"{pair.id} needs a factor of {shown}, which is outside the limits.",
                    place="scaling",
                    cure="Widen them, or use another record.",
                )
    else:
        factors = goal.lifted(ratios, weights)
        reached = (factors @ ratios).min() / len(pairs)
        if reached < 1:
            shown = beside(100 * reached, 100, form=".1f")
            raise InputError(
                f"with factors up to {highest:g} the mean spectrum reaches only {shown}% "
                "of the required one.",
                place="scaling.max_factor",
                cure="Raise it, or use stronger records.",
            )
    # Four figures, rounded up, so that the printed factor is the one applied.
    units = 10.0 ** (np.floor(np.log10(factors)) - 3)
    return [min(float(f"{factor:.4g}"), highest) for factor in np.ceil(factors / units - 1e-6) * units]


def _select(
    pairs: list[Pair],
    selection: SelectionEntry,
    goal: _Goal,
    range_s: tuple[float, float],
    warnings: list[str],
) -> list[Pair]:
    steps = [f"the suite has {len(pairs)} pairs"]
    if defective := [pair for pair in pairs if pair.defects]:
        warnings += [
            f"{pair.id} is left out of the selection: {' '.join(pair.defects)}" for pair in defective
        ]
        pairs = [pair for pair in pairs if not pair.defects]
        names = ", ".join(pair.id for pair in defective)
        steps.append(f"{len(pairs)} remain without those cut short or with a dead channel ({names})")
    for key in ("event", "magnitude", "distance_km", "vs30_m_s"):
        bounds = getattr(selection, key, None)
        if bounds is None and (key != "event" or selection.per_earthquake >= selection.count):
            continue
        if unknown := [pair.id for pair in pairs if key not in pair.known()]:
            warnings.append(f"Left out of the selection, having no {key}: {', '.join(unknown)}.")
        pairs = [pair for pair in pairs if key in pair.known()]
        pairs = [pair for pair in pairs if bounds is None or bounds[0] <= getattr(pair, key) <= bounds[1]]
        steps += [f"{len(pairs)} pass on {key}"] if bounds or unknown else []

    chosen: list[int] = []
    if pairs:
        periods = _periods(range_s, _SEARCH_SPACING, goal.target)
        ratios, weights = _spectra(pairs, periods) / goal.required_g(periods), _weights(periods)
        method, (lowest, highest) = goal.document.method, goal.limits
        if method != "common" and goal.limits != (0, math.inf):
            own = goal.anchored(pairs) if method == "sa_t1" else fitting.own_factors(ratios)
            kept = np.flatnonzero((own >= lowest) & (own <= highest))
            pairs, ratios = [pairs[index] for index in kept], ratios[kept]
            steps.append(f"{len(pairs)} pass on the limits of the factor")

        def cost_of(indices: list[int]) -> float:
            return fitting.cost(ratios[indices], weights, goal.lifted(ratios[indices], weights))

        earthquakes = earthquake_keys(pairs)
        search = None if method == "sa_t1" else cost_of
        chosen = fitting.choose(ratios, earthquakes, selection.count, selection.per_earthquake, search)
    if len(chosen) < selection.count:
        if len(chosen) < len(pairs):
            steps.append(f"{len(chosen)} remain at {selection.per_earthquake} an earthquake")
        raise InputError(
            f"{selection.count} pairs cannot be chosen: {', '.join(steps)}.",
            place="selection",
            cure="Widen the filters or add records; PEER's _SearchResults.csv supplies their metadata.",
        )
    return [pairs[index] for index in chosen]
