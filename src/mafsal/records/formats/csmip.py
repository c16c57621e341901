"""CSMIP's corrected accelerograms (volume 2), and the `.TH` files of SAP2000 that are cut from them."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import pairwise

from mafsal.common.text import fold, parse_number
from mafsal.records.directions import is_vertical
from mafsal.records.formats.header import HEADER_LINES, NUMBER, full_year
from mafsal.records.motion import Metadata
from mafsal.records.processing import usable_period_s
from mafsal.records.samples import (
    NotAccelerationError,
    Series,
    fixed_rows,
    named_after_file,
    to_numbers,
    units_in,
)

_BLOCK = re.compile(
    rf"(?P<count>[0-9]+) points of (?P<quantity>accel|veloc|displ)\w* data equally spaced at "
    rf"(?P<step>{NUMBER}) ?sec(?P<rest>.*)"
)
_MONTH_FIRST = r"([0-9]{1,2})/ ?([0-9]{1,2})/([0-9]{2,4}),? ([0-9]{1,2}):([0-9]{2})(:[0-9.]+)?"


def parse(lines: list[str], file: str) -> list[Series] | None:
    if not any(_BLOCK.search(fold(line[:200])) for line in lines[:HEADER_LINES]):
        return None
    # A block of samples runs up to the next block, or to the "/&" that ends its channel.
    blocks = {i: _BLOCK.search(fold(line[:200])) for i, line in enumerate(lines) if "spaced" in line.lower()}
    channel_ends = [i for i, line in enumerate(lines) if line.lstrip().startswith("/&")]
    ends = sorted([*(i for i, block in blocks.items() if block), *channel_ends, len(lines)])
    channels = []
    for index, block in blocks.items():
        if block is None or block["quantity"] != "accel":
            continue
        end = next(end for end in ends if end > index)
        width = re.search(r"\([0-9]+[fe]([1-9][0-9]?)\.", block["rest"])
        rows = fixed_rows(lines[index + 1 : end], index + 2, int(width[1]) if width else 10)
        count = parse_number(block["count"])
        if len(rows) == count and len(rows[0][1] if rows else ()) == 2:
            return None  # the header was kept above columns of time and acceleration
        series = replace(
            named_after_file(file, to_numbers(rows)),
            dt_s=parse_number(block["step"]),
            units=next(iter(units_in(block["rest"])), None),
            stated_count=count,
        )
        top = max((end + 1 for end in channel_ends if end < index), default=0)
        channels.append(_described(series, lines[top:index]))
    if not channels:
        raise NotAccelerationError(
            "this file holds velocity or displacement alone.", cure="Use the acceleration file."
        )
    return channels


def _described(series: Series, header: list[str]) -> Series:
    """The series with what the text above its samples says of it."""
    text = "\n".join(fold(line[:200]) for line in header)
    series = replace(series, raw=text.lstrip().startswith("uncorrected"))
    if peak := re.search(rf"peak acceleration = ?({NUMBER}) (\S+)", text):
        is_in_same_units = units_in(peak[2]) == {series.units}
        series = replace(series, stated_peak=parse_number(peak[1]) if is_in_same_units else None)
    channel = re.search(r"chan ?([0-9]+): ?(\w+)", text)
    if channel is None:
        azimuth = re.search(r"\b([0-9]{1,3}) deg", text)
        return replace(series, direction=azimuth[1].zfill(3)) if azimuth else series
    direction = channel[2].zfill(3) if channel[2].isdecimal() else channel[2].upper()
    series = replace(
        series, name=f"CH{channel[1]}-{direction}", direction=direction, vertical=is_vertical(direction)
    )
    station = _station(header, text)
    if not station:
        return series
    origin = re.search(rf"origin.*?{_MONTH_FIRST}", text)
    start = re.search(rf"(?:start|trigger) time: ?{_MONTH_FIRST}", text)
    date = _minute(origin or start)
    corner = re.search(r"filtered with (?:3 db pts at |ramps at [0-9.]+ ?- ?)([0-9]*\.[0-9]+)", text)
    low_hz = float(corner[1]) if corner else None
    metadata = Metadata(
        # Stations start at different times, so without an origin time only the day names the earthquake.
        event=date if origin else date[:10],
        station=station,
        usable_period_s=usable_period_s(low_hz) if low_hz else None,
    )
    return replace(
        series,
        metadata=metadata,
        recording=f"{date} {station}{' raw' * series.raw}".strip(),
        date=date,
        start_time=start[0] if start else "",
    )


def _station(header: list[str], text: str) -> str:
    """The station's number, its name from the next line, and in a structure the sensor's place."""
    for line, below in pairwise(header):
        if number := re.match(r"station (?:no|id)\.? (\w+)", fold(line)):
            place = re.search(r"location: ?(.+)", text)
            return " ".join([number[1].upper(), *below[:40].split(), *(place[1].split() if place else ())])
    return ""


def _minute(found: re.Match[str] | None) -> str:
    if found is None:
        return ""
    month, day, year, hour, minute = map(int, found.groups()[:5])
    return f"{full_year(year)}-{month:02}-{day:02} {hour:02}:{minute:02}"
