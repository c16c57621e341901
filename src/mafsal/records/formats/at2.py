"""PEER's AT2, old and new, and as spectral-matching programs write it."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from mafsal.common.text import fold, parse_number
from mafsal.records.directions import direction_in, is_vertical
from mafsal.records.formats.header import NUMBER, full_year, refuse_other_quantities
from mafsal.records.motion import Metadata
from mafsal.records.samples import (
    Series,
    named_after_file,
    number_rows,
    parse_units,
    refuse_cut_sample,
    to_numbers,
    units_in,
)

_SIZES = (
    re.compile(rf"npts\s*=\s*(?P<count>[0-9]+)[\s,;]*dt\s*=\s*(?P<step>{NUMBER})"),
    re.compile(rf"^(?P<count>[0-9]+)[\s,;]+(?P<step>{NUMBER})[\s,;]+npts[\s,;]+dt"),
)
# "Kobe Japan, 1/16/1995, Nishi-Akashi, 90", or "DUZCE 11/12/99 1657, BOLU, 090 (ERD)"
_TITLE = re.compile(
    r"(?P<event>.+?)[, ]+(?:(?P<month>[0-9]{1,2})/(?P<day>[0-9]{1,2})/)?(?P<year>[0-9]{4}|(?<=/)[0-9]{2})\b"
    r"(?: +(?P<hour>[0-9]{2}):?(?P<minute>[0-9]{2}))?[^,]*,"
    r"(?P<station>.+),\s*(?P<direction>[^,()\s][^,()]*)[,\s]*(\(.*)?$"
)


def parse(lines: list[str], file: str) -> list[Series] | None:
    for index, line in enumerate(lines[:20]):
        for form in _SIZES:
            if sizes := form.search(fold(line[:200])):
                return _read(lines, index, parse_number(sizes["count"]), parse_number(sizes["step"]), file)
    return None


def _read(lines: list[str], index: int, count: float, dt_s: float, file: str) -> list[Series]:
    above = [line.strip()[:300] for line in lines[:index] if line.strip()]
    quantity = above[-1] if above else ""
    refuse_other_quantities(quantity)
    rows = number_rows(lines[index + 1 :], index + 2)
    refuse_cut_sample(rows)
    values = to_numbers(rows)
    has_times = len(values) == 2 * count > 2 and np.allclose(np.diff(values[::2]), dt_s, rtol=0.01)
    series = named_after_file(file, values[1::2] if has_times else values)
    series = replace(series, dt_s=dt_s, units=_units(quantity), stated_count=count)
    title = _TITLE.match(above[-2]) if len(above) > 1 else None
    return [_with_title(series, title) if title else series]


def _units(quantity: str) -> str | None:
    """From "… IN UNITS OF G", "ACCELERATION IN G" or "Acceleration (g)"."""
    if stated := re.search(r"units of (\S+?)[.,;]*(?: |$)", fold(quantity)):
        return parse_units(stated[1])
    stated = re.search(r"(?:\bin |[(\[]|\bunits? ?[:=] ?)([gcm][^\s)\]]*?)[)\].,;]*(?: |$)", fold(quantity))
    return parse_units(stated[1]) if stated and units_in(stated[1]) else None


def _with_title(series: Series, title: re.Match[str]) -> Series:
    year, rsn = full_year(int(title["year"])), series.metadata.rsn
    date = str(year)
    if title["day"]:
        date += f"-{int(title['month']):02}-{int(title['day']):02}"
        date += f" {title['hour']}:{title['minute']}" if title["hour"] else ""
    event, station, direction = title["event"], title["station"].strip(), title["direction"].strip()
    # PEER writes an azimuth of 2° as "2", which elsewhere is the number of an axis.
    direction = direction.zfill(3) if direction.isdecimal() else direction
    return replace(
        series,
        metadata=Metadata(event=event, year=year, station=station, rsn=rsn),
        recording=f"RSN{rsn}" if rsn else f"{event} {year} {station}",
        date=date,
        direction=direction_in(direction) or series.direction or direction,
        vertical=is_vertical(direction),
    )
