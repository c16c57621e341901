"""How plain files lay out their numbers: count and step lines, times, and series in rows."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mafsal.common.errors import InputError
from mafsal.common.units import Array
from mafsal.records.processing import MAX_SAMPLES, MIN_SAMPLES
from mafsal.records.samples import STEP_RANGE_S, Rows, to_numbers

_FINEST_STEP_S = 0.001


@dataclass(frozen=True)
class Sizes:
    """The number of samples and the time step, as bare numbers in the first `rows` rows."""

    rows: int = 0
    count: float | None = None
    dt_s: float | None = None


def leading_sizes(rows: Rows) -> Sizes:
    """A count, alone or with a step, on one line or two. RspMatch adds a third number, which is no sample."""
    for taken in (2, 1):
        fields = [text for _, row in rows[:taken] for text in row]
        if len(rows) <= taken or len(fields) > (2 if taken == 2 else 3):
            continue
        numbers = [float(number) for number in to_numbers(rows[:taken])]
        if len(numbers) == 3 and not numbers[2].is_integer():
            continue
        count, dt_s = max(numbers[:2]), min(numbers[:2]) if len(numbers) > 1 else None
        is_step = dt_s is None or STEP_RANGE_S[0] <= dt_s <= STEP_RANGE_S[1]
        if not (is_step and count.is_integer() and count >= MIN_SAMPLES):
            continue
        rest = rows[taken:]
        if count in (len(rest), sum(len(row) for _, row in rest)):
            return Sizes(taken, count, dt_s)
        # A count that the file does not bear out still shows, as a whole number far above the first samples.
        is_count_alone = taken == 2 and count == len(rows) - 1
        is_whole = fields[numbers.index(count)].isdecimal()
        if is_whole and not is_count_alone and count > 10 * np.abs(to_numbers(rest[:10])).max():
            return Sizes(taken, count, dt_s)
    return Sizes()


def rises(values: Array) -> bool:
    """Whether the values go up as times do, allowing for a few faults."""
    return len(values) > 1 and bool(np.mean(values[1:] > values[:-1]) > 0.95)


def runs_along_rows(table: Array) -> bool:
    """Whether each row's end leads smoothly into the next row's start, as one series written in rows does."""
    if len(table) < 2:
        return False
    into_next_row = np.abs(table[1:, 0] - table[:-1, -1]).mean()
    down_the_columns = min(np.abs(np.diff(table[:, edge])).mean() for edge in (0, -1))
    return bool(into_next_row < 0.8 * down_the_columns)


def time_step(time: Array, line_numbers: list[int]) -> float:
    """The step of a time column, which may be rounded but not uneven."""
    if len(time) < 2 or np.abs(time).max() > 1e12:
        raise InputError("the first column cannot be time: it is too short or too large.")
    steps = np.diff(time)
    usual, mean = float(np.median(steps)), float(time[-1] - time[0]) / len(steps)
    if np.mean(steps > 0) < 0.6:
        raise InputError(
            "the first column does not rise as time does.",
            cure="Give time and acceleration, or head the columns, as in NS, EW.",
        )
    rounding = next(
        (10.0**-digits for digits in range(7) if np.allclose(time, time.round(digits), 0, 1e-9)), 0
    )
    slack = max(0.01 * mean, 1.001 * rounding if rounding < 0.45 * mean else 0)
    if np.abs(time - time[0] - mean * np.arange(len(time))).max() > slack:
        worst = int(np.abs(steps - usual).argmax())
        raise InputError(
            f"the time steps are uneven: {steps[worst]:.6g} s here, and mostly {usual:.6g} s.",
            place=f"line {line_numbers[worst + 1]}",
            cure="Restore the missing rows, or interpolate the record to one step.",
        )
    # The shortest decimal that reaches the last time within its rounding.
    reach = min(slack, 0.5 * rounding) / len(steps) + 1e-12
    return next(
        (step for digits in range(1, 9) if abs((step := float(f"{mean:.{digits}g}")) - mean) <= reach), mean
    )


def evenly_spaced(times_s: Array, values: Array) -> tuple[Array, float]:
    """Samples at uneven times, joined by straight lines, at the longest step that meets every time."""
    if not (np.diff(times_s) > 0).all() or np.ptp(times_s) > MAX_SAMPLES * _FINEST_STEP_S:
        raise InputError("the times of the time-and-value pairs do not rise steadily.", cure="Mend them.")
    ticks = np.round((times_s - times_s[0]) / _FINEST_STEP_S).astype(int)
    stride = max(1, int(np.gcd.reduce(ticks)))
    grid_s = times_s[0] + np.arange(0, ticks[-1] + 1, stride) * _FINEST_STEP_S
    return np.interp(grid_s, times_s, values), round(stride * _FINEST_STEP_S, 6)
