"""The checks that every component passes, whatever its format."""

from __future__ import annotations

import math

import numpy as np

from mafsal.common.errors import InputError
from mafsal.common.units import Array
from mafsal.records.directions import is_vertical
from mafsal.records.motion import Component
from mafsal.records.processing import MAX_SAMPLES, MIN_SAMPLES, integrate
from mafsal.records.samples import STEP_RANGE_S, UNITS_PER_G, Series

# The largest acceleration yet recorded is about 4 g.
MAX_PGA_G = 5.0


class NoMotionError(InputError):
    """A dead channel, all of whose samples are equal."""


def settle(series: Series, file: str, dt_s: float | None, units: str | None) -> Component:
    """A checked component in g. `dt_s` and `units` fill in what the file leaves out, never overrule it."""
    if dt_s is not None and series.dt_s is not None and not math.isclose(dt_s, series.dt_s, rel_tol=1e-3):
        raise InputError(
            f"the file's time step is {series.dt_s:g} s, not {dt_s:g} s.", cure="Leave yours out."
        )
    if units and series.units and units != series.units:
        raise InputError(f"the file's units are {series.units}, not {units}.", cure="Leave yours out.")
    dt_s, units = dt_s if series.dt_s is None else series.dt_s, series.units or units
    values = _counted(series)
    if (values[1:] > values[:-1]).all():
        raise InputError(
            f'"{series.name}" only rises, as time does, so it is not an accelerogram.',
            cure="Head each time column as time, and put it before its samples.",
        )
    if dt_s is None or units is None:
        absent = [("time step", "--dt", "dt_s")] * (dt_s is None)
        absent += [("units", "--units (g, m/s2 or cm/s2)", "units")] * (units is None)
        what, option, key = (" and ".join(words) for words in zip(*absent, strict=True))
        raise InputError(
            f"the file does not give its {what}.", cure=f"Give {option}, or {key} in a suite file."
        )
    if not STEP_RANGE_S[0] <= dt_s <= STEP_RANGE_S[1]:
        raise InputError(
            f"a time step of {dt_s:g} s cannot be an accelerogram's.",
            cure=f"It must be in seconds, from {STEP_RANGE_S[0]:g} to {STEP_RANGE_S[1]:g}.",
        )
    acceleration_g = values / UNITS_PER_G[units]
    pga_g = float(np.abs(acceleration_g).max())
    if pga_g > MAX_PGA_G:
        raise InputError(
            f"read in {units}, the PGA is {pga_g:.3g} g, which no earthquake has given.",
            cure="Check the units.",
        )
    if np.ptp(acceleration_g) < 1e-12:
        raise NoMotionError(f'"{series.name}" holds no motion: all its samples are equal.')
    defects = _cut_short(acceleration_g, dt_s)
    warnings = [*series.doubts, *defects, *_doubts(acceleration_g, dt_s, units)]
    if series.dt_s is None and values[0] == dt_s:
        warnings.append(f"begins with {dt_s:g}, which is read as a sample: remove it if it is the time step.")
    if series.stated_peak:
        stated_g = abs(series.stated_peak) / UNITS_PER_G[units]
        if not math.isclose(stated_g, pga_g, rel_tol=0.02):
            warnings.append(f"has a PGA of {pga_g:.4g} g, and its header says {stated_g:.4g} g.")
    return Component(
        name=series.name,
        dt_s=dt_s,
        acceleration_g=acceleration_g,
        file=file,
        recording=series.recording,
        date=series.date,
        direction=series.direction,
        start_time=series.start_time,
        vertical=series.vertical or is_vertical(series.name),
        raw=series.raw,
        warnings=tuple(f"{series.name} {warning}" for warning in warnings),
        defects=tuple(f"{series.name} {defect}" for defect in defects),
        unused=series.unused,
        **series.metadata.known(),
    )


def _counted(series: Series) -> Array:
    values, stated = series.values, series.stated_count
    if stated is not None and stated != len(values):
        # Older PEER files fill their last row with zeros.
        if not (0 < stated < len(values) < stated + 8 and not values[int(stated) :].any()):
            raise InputError(
                f"the header promises {stated:.0f} samples and the file holds {len(values)}.",
                cure="It is cut short or was edited: download it again.",
            )
        values = values[: int(stated)]
    if len(values) < MIN_SAMPLES:
        raise InputError(f"{len(values)} samples are too few for a ground motion.", cure="Is the file whole?")
    if len(values) > MAX_SAMPLES:
        raise InputError(f"there are more samples than the limit of {MAX_SAMPLES}.", cure="Trim the record.")
    return values


def _cut_short(acceleration_g: Array, dt_s: float) -> list[str]:
    if len(acceleration_g) * dt_s < 2:
        return [f"lasts only {len(acceleration_g) * dt_s:.2g} s: check the file and its time step."]
    # Zeros may have been added after a cut. A single pulse followed by rest is no cut.
    recorded = np.trim_zeros(acceleration_g, "b")
    recorded = acceleration_g if len(recorded) * dt_s < 2 else recorded
    shaking = np.abs(recorded - recorded.mean())
    if shaking[-max(1, round(0.5 / dt_s)) :].max() > 0.5 * shaking.max():
        return ["ends during strong shaking: the file may be cut short."]
    return []


def _doubts(acceleration_g: Array, dt_s: float, units: str) -> list[str]:
    pga_g = float(np.abs(acceleration_g).max())
    doubts = []
    if not 0.002 <= pga_g <= 2:
        size = "strong" if pga_g > 2 else "weak"
        doubts.append(f"is unusually {size} ({pga_g:.2g} g): check that its units are {units}.")
    # PGV/PGA stays under about 0.7 s even in near-fault pulses and on very soft soil.
    if np.abs(integrate(acceleration_g, dt_s)).max() > 0.8 * pga_g:
        doubts.append("has too large a velocity for its PGA: its baseline is off, or it is not acceleration.")
    return doubts
