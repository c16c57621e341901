"""Scaling or matching a suite by TBDY 2018, section 2.5."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from mafsal.codes.tbdy2018.records import required_ratio, scaling_range_s
from mafsal.common.errors import InputError
from mafsal.common.rounding import beside
from mafsal.common.units import GRAVITY_M_S2, Array
from mafsal.records.distortion import distortion_warnings
from mafsal.records.goal import (
    CHECK_SPACING,
    SEARCH_SPACING,
    Goal,
    period_series,
    period_weights,
    srss_spectra,
)
from mafsal.records.matching import match_pairs, matching_range_s
from mafsal.records.motion import Pair
from mafsal.records.scaled import ScaledSuite
from mafsal.records.selection import select_pairs
from mafsal.records.spectra import response_spectrum
from mafsal.records.suite import Suite
from mafsal.records.suite_file import ScalingEntry
from mafsal.records.targets import Target, tbdy_target

__all__ = ["ScaledSuite", "scale_suite"]

PERIOD_RANGE_S = (0.01, 20.0)

_USUAL_FACTORS = (0.1, 10.0)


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


def without_matching(suite: Suite) -> Suite:
    """The suite with its records as they were recorded, scaled by the method "fit"."""
    return replace(suite, document=suite.document.model_copy(update={"scaling": ScalingEntry(method="fit")}))


def narrowed(suite: Suite, selected: ScaledSuite) -> Suite:
    """The suite with the pairs that a selection has chosen, so that other periods get the same ones."""
    return replace(
        suite, pairs=selected.pairs, document=suite.document.model_copy(update={"selection": None})
    )


def _scale(suite: Suite, periods_s: list[float], sds: float | None, sd1: float | None) -> ScaledSuite:
    document, pairs, warnings = suite.document, list(suite.pairs), list(suite.warnings)
    if not periods_s or not all(PERIOD_RANGE_S[0] <= period <= PERIOD_RANGE_S[1] for period in periods_s):
        raise InputError(
            f"scaling needs the buildings' periods, from {PERIOD_RANGE_S[0]:g} to {PERIOD_RANGE_S[1]:g} s; "
            f"they are {', '.join(f'{period:.3g}' for period in periods_s) or 'not given'}."
        )
    range_s = felt_s = scaling_range_s(periods_s)
    if matching := document.method == "match":
        range_s = document.scaling.range_s or matching_range_s(periods_s)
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

    goal = Goal(document, target, ratio, anchor_s) if target else None
    if goal is None and document.method != "given":
        raise InputError(
            "there is no spectrum to scale to.",
            cure="Give the building a site, or the suite file a [target].",
        )
    if goal and document.selection:
        pairs = select_pairs(pairs, document.selection, goal, range_s, warnings)
    if goal and matching:
        scaled = _matched(suite, pairs, goal, range_s)
        # How far a seed had to be scaled tells of wrong units, as a factor does.
        sizes = [_peak(seed) / _peak(pair) for seed, pair in zip(scaled.seeds, pairs, strict=True)]
        warnings += _pair_warnings(pairs, [float(f"{size:.3g}") for size in sizes], felt_s[1], given=False)
        return replace(scaled, warnings=(*warnings, *scaled.warnings))
    periods, spectra, factors = _fit(pairs, goal, range_s, srss_spectra)
    warnings += _pair_warnings(pairs, factors, felt_s[1], given=document.method == "given")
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


def _peak(pair: Pair) -> float:
    return max(pair.pga_g)


def _pair_warnings(
    pairs: Sequence[Pair], factors: Sequence[float], longest_s: float, *, given: bool
) -> list[str]:
    warnings = []
    for pair, factor in zip(pairs, factors, strict=True):
        notes = list(pair.warnings)
        if pair.usable_period_s and pair.usable_period_s < longest_s:
            notes.append(
                f"its filter weakens it beyond {pair.usable_period_s:.3g} s, inside the period range."
            )
        is_unusual = not _USUAL_FACTORS[0] <= factor <= _USUAL_FACTORS[1]
        if is_unusual and given:
            notes.append(
                f"it is given a factor of {factor:g}, which makes its PGA {factor * max(pair.pga_g):.3g} g: "
                "check the factor and the record's units."
            )
        elif is_unusual:
            notes.append(f"it needs a factor of {factor:g}: check its units, or use another record.")
        warnings += [f"{pair.id}: {note}" for note in notes]
    return warnings


def _matched(suite: Suite, pairs: Sequence[Pair], goal: Goal, range_s: tuple[float, float]) -> ScaledSuite:
    """The matched pairs, with the one factor that lifts their components' mean to the target (2.5.3)."""
    matched, target = match_pairs(pairs, goal.target, range_s), goal.target
    pairs = [each.pair for each in matched]
    periods, spectra, factors = _fit(pairs, replace(goal, ratio=1.0), range_s, _component_spectra)
    scaled = ScaledSuite(
        name=suite.name,
        method="match",
        target=target.description,
        pairs=tuple(pairs),
        factors=tuple(factors),
        range_s=range_s,
        required_ratio=1.0,
        periods_s=periods,
        target_g=target.acceleration_g(periods),
        pair_spectra_g=factors[0] * srss_spectra(pairs, periods),
        missing=suite.missing,
        seeds=tuple(each.seed for each in matched),
        component_mean_g=factors[0] * spectra.mean(axis=0),
    )
    end_s = np.array(range_s[1:])
    displacement_m = GRAVITY_M_S2 * target.acceleration_g(end_s) * (end_s / (2 * math.pi)) ** 2
    return replace(scaled, warnings=tuple(distortion_warnings(scaled.matching_table(), displacement_m[0])))


def _fit(
    pairs: Sequence[Pair],
    goal: Goal | None,
    range_s: tuple[float, float],
    spectra_of: Callable[[Sequence[Pair], Array], Array],
) -> tuple[Array, Array, list[float]]:
    """The periods, the pairs' unscaled spectra at them, and the factors."""
    target = goal.target if goal else None
    periods = period_series(range_s, CHECK_SPACING, target)
    spectra = spectra_of(pairs, periods)

    def extended(more_s: Array) -> tuple[Array, Array]:
        merged, order = np.unique(np.r_[periods, more_s], return_index=True)
        return merged, np.hstack([spectra, spectra_of(pairs, more_s)])[:, order]

    if goal is None:
        factors = [_given(pair) for pair in pairs]
    else:
        ratios = spectra / goal.required_g(periods)
        factors = _factors(pairs, ratios, period_weights(periods), goal)
        # Spectra have sharp dips, so the lowest ones are looked at closely before the factors are final.
        periods, spectra = extended(_around_dips(periods, factors @ ratios))
        factors = _factors(pairs, spectra / goal.required_g(periods), period_weights(periods), goal)
    return *extended(_plotted_periods(range_s, target)), factors


def _around_dips(periods_s: Array, curve: Array) -> Array:
    """Ten times closer periods on both sides of each dip that could hide the curve's lowest point."""
    padded = np.pad(curve, 1, constant_values=np.inf)
    dips = np.flatnonzero((curve <= padded[:-2]) & (curve <= padded[2:]) & (curve < 1.02 * curve.min()))
    steps = np.r_[-9:0, 1:10] / 10
    return np.interp((dips[:, None] + steps).ravel(), np.arange(len(periods_s)), periods_s)


def _plotted_periods(range_s: tuple[float, float], target: Target | None) -> Array:
    """Periods outside the range, which only figures need."""
    periods = np.r_[0.0, period_series((0.02, max(4.0, 1.2 * range_s[1])), SEARCH_SPACING, target)]
    return periods[(periods < range_s[0]) | (periods > range_s[1])]


def _component_spectra(pairs: Sequence[Pair], periods_s: Array) -> Array:
    """For each pair, the mean of the spectra of the components that it has."""
    rows = [pair.acceleration_g[: 1 + bool(pair.components[1])] for pair in pairs]
    return np.array(
        [
            response_spectrum(own, pair.dt_s, periods_s).mean(axis=0)
            for own, pair in zip(rows, pairs, strict=True)
        ]
    )


def _given(pair: Pair) -> float:
    if pair.factor is None:
        raise InputError(f"{pair.id} has no factor.", cure="Give it one, or give all one as scaling.factor.")
    return pair.factor


def _factors(pairs: Sequence[Pair], ratios: Array, weights: Array, goal: Goal) -> list[float]:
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
