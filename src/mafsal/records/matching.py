"""Spectral matching (TBDY 2018 2.5.3), by the wavelet method of Montejo and Suarez in the package reqpy-M."""

from __future__ import annotations

import hashlib
import io
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from importlib import metadata
from typing import Any, NamedTuple

import numpy as np

from mafsal.codes.tbdy2018.records import scaling_range_s
from mafsal.common.cache import user_cache
from mafsal.common.errors import InputError
from mafsal.common.units import Array
from mafsal.records.motion import Pair
from mafsal.records.processing import resample
from mafsal.records.spectra import response_spectrum
from mafsal.records.targets import Target

USUAL_RANGE_S = (0.05, 4.0)
SHORTEST_PERIOD_S = 0.0125
_STEPS_S = (0.01, 0.005, 0.0025)
_STEPS_A_PERIOD = 5
# Wavelets are adjusted this far beyond both ends of the range, so that the match holds up to those ends.
_OVERLAP = 1.25
# Zeros at both ends give the longest wavelets, and the correction of the baseline, room to die away.
_PAD_S = 2.0
# A component's aim makes up for a third of what those before it have missed, by a tenth at the most.
_SHARING_COMPONENTS, _MOST_MAKING_UP = 3, 0.1
_AIM_POINTS = 500
_OPTIONS: dict[str, Any] = {"NS": 120, "nit": 12, "baseline_method": "classic", "PSA_poly_order": -1}


class Matched(NamedTuple):
    """The `pair` after matching, and the `seed` that it was made from, scaled and at the same samples."""

    pair: Pair
    seed: Pair


def matching_range_s(periods_s: Sequence[float]) -> tuple[float, float]:
    """The usual range, widened where the buildings' own 0.2 Tp to 1.5 Tp lies outside it."""
    start, end = scaling_range_s(periods_s)
    return max(min(start, USUAL_RANGE_S[0]), SHORTEST_PERIOD_S), max(end, USUAL_RANGE_S[1])


def match_pairs(pairs: Sequence[Pair], target: Target, range_s: tuple[float, float]) -> list[Matched]:
    """Match each component to the target, so that the mean of all of them follows it closely."""
    dt_s = next(step for step in _STEPS_S if _STEPS_A_PERIOD * step <= range_s[0] * (1 + 1e-9))
    periods = np.geomspace(range_s[0] / _OVERLAP, range_s[1] * _OVERLAP, _AIM_POINTS)
    inside = np.clip(periods, *range_s)
    wanted = target.acceleration_g(periods)
    # A user's table may end where the range does.
    wanted = np.where(
        np.isnan(wanted), target.acceleration_g(inside) * np.minimum(inside / periods, 1), wanted
    )
    left = sum(bool(name) for pair in pairs for name in pair.components)
    missed, matched = np.zeros(len(periods)), []
    for pair in pairs:
        seeds = _padded(resample(pair.acceleration_g, pair.dt_s, dt_s), dt_s)
        motions = np.zeros_like(seeds)
        for row in (row for row, name in enumerate(pair.components) if name):
            if not np.ptp(seeds[row]):
                cause = f"component {pair.components[row]} of {pair.id} is at rest, and cannot be matched."
                raise InputError(cause, cure="Use another record.")
            making_up = np.clip(-missed / min(left, _SHARING_COMPONENTS), -_MOST_MAKING_UP, _MOST_MAKING_UP)
            motions[row], seeds[row] = _cached(seeds[row], dt_s, periods, wanted * (1 + making_up))
            if not np.isfinite(motions[row]).all():
                raise InputError(f"the matching of {pair.id} broke down.", cure="Use another record.")
            missed += response_spectrum(motions[row], dt_s, inside) / target.acceleration_g(inside) - 1
            left -= 1
        after, before = (replace(pair, acceleration_g=rows, dt_s=dt_s) for rows in (motions, seeds))
        matched.append(Matched(after, before))
    return matched


def _padded(acceleration_g: Array, dt_s: float) -> Array:
    """The library would lengthen a record of an odd count of samples."""
    zeros = round(_PAD_S / dt_s)
    return np.pad(acceleration_g, ((0, 0), (zeros, zeros + acceleration_g.shape[1] % 2)))


def _cached(seed_g: Array, dt_s: float, periods_s: Array, aim_g: Array) -> Array:
    """`_match`, from the user's cache if it has been done before."""
    digest = hashlib.sha256(repr((metadata.version("reqpy-M"), _OPTIONS, dt_s)).encode())
    for values in (seed_g, periods_s, aim_g):
        digest.update(np.ascontiguousarray(values, dtype=float).tobytes())
    folder = user_cache("matched")
    file = folder / f"{digest.hexdigest()[:32]}.npz" if folder else None
    if file:
        # The archive has a checksum, so a damaged one fails to load and is made again.
        with suppress(Exception), np.load(io.BytesIO(file.read_bytes())) as kept:
            return kept["motions"]
    motions = _match(seed_g, dt_s, periods_s, aim_g)
    if file:
        with suppress(OSError):
            np.savez(file, motions=motions)
    return motions


def _match(seed_g: Array, dt_s: float, periods_s: Array, aim_g: Array) -> Array:
    """Two rows: the matched motion, and the seed at the scale from which the matching started."""
    # The outcome is judged by its own spectrum and drift, and not by the library's warnings.
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        # It is slow to import, and from Python 3.12 its docstrings raise warnings as they are compiled.
        from reqpy_M import generate_single_component_compatible_record

        result = generate_single_component_compatible_record(
            seed_g, 1 / dt_s, periods_s, aim_g, T1PSA=periods_s[0], T2PSA=periods_s[-1], **_OPTIONS
        )
    return np.array([result["sc"], result["s_scaled"]])
