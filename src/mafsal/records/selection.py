"""Choosing a suite's pairs from a pool (TBDY 2018 2.5.1)."""

from __future__ import annotations

import math

import numpy as np

from mafsal.common.errors import InputError
from mafsal.records import fitting
from mafsal.records.goal import SEARCH_SPACING, Goal, period_series, period_weights, srss_spectra
from mafsal.records.motion import Pair, earthquake_keys
from mafsal.records.suite_file import SelectionEntry


def select_pairs(
    pairs: list[Pair],
    selection: SelectionEntry,
    goal: Goal,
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
        periods = period_series(range_s, SEARCH_SPACING, goal.target)
        ratios, weights = srss_spectra(pairs, periods) / goal.required_g(periods), period_weights(periods)
        method, (lowest, highest) = goal.document.method, goal.limits
        if method != "common" and goal.limits != (0, math.inf):
            own = goal.anchored(pairs) if method == "sa_t1" else fitting.own_factors(ratios)
            kept = np.flatnonzero((own >= lowest) & (own <= highest))
            pairs, ratios = [pairs[index] for index in kept], ratios[kept]
            steps.append(f"{len(pairs)} pass on the limits of the factor")

        def cost_of(indices: list[int]) -> float:
            return fitting.cost(ratios[indices], weights, goal.lifted(ratios[indices], weights))

        earthquakes = earthquake_keys(pairs)
        search = None if method in ("sa_t1", "match") else cost_of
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
