"""Response spectra, exact for a motion that is linear between its samples (Nigam and Jennings 1969)."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from mafsal.common.errors import InputError
from mafsal.common.units import Array

DAMPING_RATIO = 0.05
MAX_PERIOD_S = 100.0
POINTS_PER_PERIOD = 20


def _responses(
    acceleration: Array, dt_s: float, periods_s: Sequence[float] | Array, damping_ratio: float
) -> Iterator[Array]:
    """For each period, the history of the pseudo-acceleration ω²u of an oscillator that starts at rest."""
    from scipy.signal import lfilter

    periods = np.asarray(periods_s, dtype=float)
    if not np.all((periods >= 0) & (periods <= MAX_PERIOD_S)):
        raise InputError(f"periods must lie between 0 and {MAX_PERIOD_S:g} s.")
    if not 0 < dt_s < math.inf:
        raise InputError(f"{dt_s:g} s is no time step.", place="dt_s")
    if not 0 <= damping_ratio < 1:
        raise InputError("the damping ratio must be from 0 to below 1.", cure="Write 5 % as 0.05.")
    if not np.isfinite(acceleration).all():
        raise InputError("the motion has samples that are not numbers.", cure="Remove or fill its gaps.")
    # The peak may come in the first half cycle of free vibration after the record's end.
    zeros = math.ceil(periods.max(initial=0) / 2 / dt_s) + 1
    padded = np.pad(acceleration, [(0, 0)] * (acceleration.ndim - 1) + [(0, zeros)])
    parts, load = 1, padded
    for period in periods.tolist():
        if period < dt_s / 100:
            yield acceleration
            continue
        wanted = _parts(dt_s, period)
        if wanted != parts:
            parts = wanted
            between = padded[..., :-1, None] + np.diff(padded)[..., None] * (np.arange(parts) / parts)
            load = between.reshape(*padded.shape[:-1], -1)
        # With λ a root of the oscillator, u = Im(q)/ωd and q' = λq + load, so that over one step
        # q1 = decay q0 + before load0 + after load1. Its imaginary part is a real filter of second order.
        omega, step = 2 * math.pi / period, dt_s / parts
        damped = omega * math.sqrt(1 - damping_ratio**2)
        z = complex(-damping_ratio * omega, damped) * step
        growth = complex(np.expm1(z))
        decay, gain = 1 + growth, step * omega**2 / damped
        after = gain * (growth - z) / z**2
        before = gain * growth / z - after
        back = decay.conjugate()
        numerator = (after.imag, (before - after * back).imag, -(before * back).imag)
        at_rest = load[..., :1] * np.array([-after.imag, (after * back).imag])
        yield lfilter(numerator, (1, -2 * decay.real, abs(decay) ** 2), load, zi=at_rest)[0]


def _parts(dt_s: float, period_s: float) -> int:
    return min(math.ceil(POINTS_PER_PERIOD * dt_s / period_s - 1e-9), POINTS_PER_PERIOD)


def oscillator_history(acceleration: Array, dt_s: float, period_s: float, damping_ratio: float) -> Array:
    """ω²u at the motion's own samples, where ü + 2ζωu̇ + ω²u equals `acceleration` and starts at rest."""
    (history,) = _responses(acceleration, dt_s, [period_s], damping_ratio)
    if history is acceleration:
        return acceleration
    return history[..., :: _parts(dt_s, period_s)][..., : acceleration.shape[-1]]


def response_spectrum(
    acceleration: ArrayLike,
    dt_s: float,
    periods_s: Sequence[float] | Array,
    damping_ratio: float = DAMPING_RATIO,
) -> Array:
    """Find the elastic pseudo-acceleration spectrum of one or more ground motions.

    The oscillator's response is exact for a motion that is linear between its samples (Nigam and Jennings
    1969). It is sampled at 20 or more points a period, and its peak is interpolated between them.

    Args:
        acceleration: The ground acceleration in any unit, of shape (samples,) or (components, samples).
        dt_s: The time step in s.
        periods_s: The periods in s, from 0 to 100. A period of 0 gives the peak ground acceleration.
        damping_ratio: The fraction of critical damping, from 0 to below 1. The default is 5 %.

    Returns:
        The pseudo-accelerations in the unit of `acceleration`, of shape (periods,) or (components, periods).

    Raises:
        InputError: If the components are given as columns instead of rows, if the time step is not positive,
            if a sample is not a finite number, or if a period or the damping ratio is out of range.

    Example:
        >>> pair = mafsal.read_suite("records/house.toml").pairs[0]
        >>> sa_g = mafsal.response_spectrum(pair.acceleration_g, pair.dt_s, [0.2, 1.0])
    """
    acceleration = np.asarray(acceleration, dtype=float)
    rows = acceleration.reshape(-1, acceleration.shape[-1])
    if rows.shape[1] <= 3 < len(rows):
        cause = f"it has the shape {acceleration.shape}."
        raise InputError(cause, place="acceleration", cure="Give each component as a row of samples.")
    spectrum = np.empty((len(rows), len(periods_s)))
    for index, responses in enumerate(_responses(rows, dt_s, periods_s, damping_ratio)):
        sizes = np.abs(responses)
        spectrum[:, index] = sizes.max(axis=1) if responses is rows else [_peak(size) for size in sizes]
    return spectrum.reshape(*acceleration.shape[:-1], len(periods_s))


def _vertex(left: Array, top: Array, right: Array) -> Array:
    """The top of the parabola through three samples if the middle one is a crest, or else that sample."""
    bend = np.where((top > left) & (top >= right), 2 * top - left - right, np.inf)
    return top + (right - left) ** 2 / (8 * bend)


def _peak(size: Array) -> float:
    highest = float(size.max())
    # At 20 points a period a sample misses its crest by at most 1.3 %, so only the tall crests can win.
    tall = np.flatnonzero(size[1:-1] > 0.98 * highest)
    return float(_vertex(size[tall], size[tall + 1], size[tall + 2]).max(initial=highest))


def srss_spectrum(
    pair: Array, dt_s: float, periods_s: Sequence[float] | Array, damping_ratio: float = DAMPING_RATIO
) -> Array:
    """The square root of the sum of the squares of two components' spectra. `pair` has shape (2, n)."""
    return np.hypot(*response_spectrum(pair, dt_s, periods_s, damping_ratio))


def geometric_mean_spectrum(
    pair: Array, dt_s: float, periods_s: Sequence[float] | Array, damping_ratio: float = DAMPING_RATIO
) -> Array:
    """The geometric mean of two components' spectra."""
    return np.sqrt(response_spectrum(pair, dt_s, periods_s, damping_ratio).prod(axis=0))


def rotd_spectra(
    pair: ArrayLike, dt_s: float, periods_s: Sequence[float] | Array, damping_ratio: float = DAMPING_RATIO
) -> tuple[Array, Array]:
    """Find the RotD50 and RotD100 spectra of a pair of horizontal components (Boore 2010).

    At each period, the peak pseudo-acceleration is found in 180 horizontal directions, one degree apart.
    RotD50 is the median of those peaks, and RotD100 is the largest.

    Args:
        pair: The two accelerations in any unit, of shape (2, samples). For a `Pair`, give its
            `acceleration_g`.
        dt_s: The time step in s.
        periods_s: The periods in s, from 0 to 100.
        damping_ratio: The fraction of critical damping, from 0 to below 1. The default is 5 %.

    Returns:
        RotD50 and then RotD100, each of shape (periods,) and in the unit of `pair`.

    Raises:
        InputError: If `pair` does not have two rows, if the time step is not positive, or if a period or the
            damping ratio is out of range.

    Example:
        >>> pair = mafsal.read_suite("records/house.toml").pairs[0]
        >>> rotd50_g, rotd100_g = mafsal.rotd_spectra(pair.acceleration_g, pair.dt_s, [0.2, 1.0])
    """
    pair = np.asarray(pair, dtype=float)
    if pair.ndim != 2 or len(pair) != 2:
        raise InputError(f"it has the shape {pair.shape}.", place="pair", cure="Give two components as rows.")
    angles = np.radians(np.arange(180))
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    peaks = np.empty((len(periods_s), len(angles)))
    for index, response in enumerate(_responses(pair, dt_s, periods_s, damping_ratio)):
        # A few far points bound every direction's peak from below; no point nearer than that can be a peak.
        far = response[:, np.abs(directions[::30] @ response).argmax(axis=1)]
        bound = np.abs(directions @ far).max(axis=1).min()
        outer = np.flatnonzero(np.hypot(*response) >= bound * (1 - 1e-12))
        blocks = np.array_split(outer, math.ceil(len(outer) / 20_000))
        tops = np.array([block[np.abs(directions @ response[:, block]).argmax(axis=1)] for block in blocks])
        left, top, right = (
            np.abs(np.einsum("dc,cbd->bd", directions, response.take(tops + shift, axis=1, mode="clip")))
            for shift in (-1, 0, 1)
        )
        peaks[index] = (top if response is pair else _vertex(left, top, right)).max(axis=0)
    return np.median(peaks, axis=1), peaks.max(axis=1)
