"""The spectra that a suite is scaled to."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from mafsal.codes.dbybhy2007 import spectrum as dbybhy
from mafsal.codes.tbdy2018 import spectrum as tbdy
from mafsal.common.errors import InputError
from mafsal.common.text import locate
from mafsal.common.units import Array
from mafsal.records.spectrum_table import read_spectrum
from mafsal.records.suite_file import TargetEntry


@dataclass(frozen=True)
class Target:
    """A 5 %-damped spectrum of one horizontal component. It is NaN outside the periods of a user's table."""

    description: str
    shape_g: Callable[..., Any]
    corners_s: tuple[float, ...]
    multiplier: float = 1.0
    table: Path | None = None
    warnings: tuple[str, ...] = ()

    def acceleration_g(self, periods_s: Array) -> Array:
        return self.multiplier * self.shape_g(periods_s)


def tbdy_target(sds: float, sd1: float) -> Target:
    """The elastic design spectrum of TBDY 2018."""
    return Target(
        f"TBDY 2018, SDS {sds:.4g}, SD1 {sd1:.4g}",
        partial(tbdy.elastic_acceleration_g, sds=sds, sd1=sd1),
        (*tbdy.corner_periods(sds, sd1), tbdy.LONG_PERIOD_S),
    )


def dbybhy_target(a0: float, soil: str) -> Target:
    """The elastic design spectrum of DBYBHY 2007, for I = 1."""
    return Target(
        f"DBYBHY 2007, A0 {a0:g}, {soil.upper()}",
        partial(dbybhy.elastic_acceleration_g, a0=a0, soil=soil),
        dbybhy.corner_periods(soil),
    )


def table_target(path: Path) -> Target:
    """A CSV or XLSX table of periods in s and spectral accelerations in g, linear between its rows."""
    periods: list[float] = []
    values: list[float] = []
    points, warnings = read_spectrum(path)
    for place, period, value in points:
        if period < 0 or (periods and period <= periods[-1]):
            raise InputError(
                f"the period {period:g} s is out of order.", path, place, "Periods rise from 0 up."
            )
        if not 0 < value <= 10:
            raise InputError(
                f"{value:g} cannot be a spectral acceleration in g.", path, place, "Check the units."
            )
        periods.append(period)
        values.append(value)
    if len(periods) < 2:
        raise InputError("a spectrum needs at least two rows.", path)
    shape = partial(np.interp, xp=periods, fp=values, left=np.nan, right=np.nan)
    return Target(f"the table {path.name}", shape, tuple(periods), table=path, warnings=tuple(warnings))


def read_target(entry: TargetEntry, file: Path) -> Target:
    """The target that the suite `file` describes."""
    soil = entry.soil or ""
    if entry.table is not None:
        target = table_target(locate(entry.table, file))
    elif entry.sds and entry.sd1:
        target = tbdy_target(entry.sds, entry.sd1)
    elif entry.ss and entry.s1:
        target = tbdy_target(*tbdy.design_coefficients(entry.ss, entry.s1, soil))
    else:
        target = dbybhy_target(entry.a0 or dbybhy.ground_acceleration_coefficient(entry.zone or 0), soil)
    notes: list[str] = [entry.level] if entry.level else []
    notes += [f"times {entry.multiplier:g}"] if entry.multiplier != 1 else []
    return replace(target, description=", ".join([target.description, *notes]), multiplier=entry.multiplier)
