"""K-NET and KiK-net ASCII, of Japan's NIED: one component, in counts."""

from __future__ import annotations

import re
from datetime import timedelta

from mafsal.common.errors import InputError
from mafsal.common.text import fold, parse_number
from mafsal.records.formats.header import NUMBER, entry_number, first_data_line, loose_number, origin_time
from mafsal.records.motion import Metadata
from mafsal.records.samples import Series, number_rows, to_numbers

_KEYS = (
    "origin time",
    "mag.",
    "station code",
    "record time",
    "sampling freq(hz)",
    "duration time(s)",
    "dir.",
    "scale factor",
    "max. acc. (gal)",
)
# KiK-net numbers its channels: three in the borehole, and three at the surface.
_CHANNELS = {"1": "NS1", "2": "EW1", "3": "UD1", "4": "NS2", "5": "EW2", "6": "UD2"}
_JAPAN_AHEAD_OF_UTC = timedelta(hours=9)


def parse(lines: list[str], file: str) -> list[Series] | None:
    start = first_data_line(lines)
    above = [fold(line) for line in lines[:start]]
    header = {key: line[len(key) :].strip(" ;") for line in above for key in _KEYS if line.startswith(key)}
    if "scale factor" not in header or "sampling freq(hz)" not in header:
        return None
    scale = re.fullmatch(rf"({NUMBER}) ?\(gal\) ?/ ?({NUMBER})", header["scale factor"])
    rate_hz = loose_number(header["sampling freq(hz)"])
    if not scale or not parse_number(scale[2]) or not rate_hz:
        raise InputError(
            "K-NET's Scale Factor or Sampling Freq cannot be read.", cure="Use the file as downloaded."
        )
    counts = to_numbers(number_rows(lines[start:], start + 1))
    # The counts carry the instrument's offset, and the header's peak is measured from their mean.
    offset = counts.mean() if len(counts) else 0.0
    duration_s = entry_number(header, "duration time(s)")
    origin = origin_time(header.get("origin time", ""))
    event = f"{origin - _JAPAN_AHEAD_OF_UTC:%Y-%m-%d %H:%M}" if origin and origin.year > 1 else ""
    name = _CHANNELS.get(header.get("dir.", ""), header.get("dir.", "").upper())
    in_borehole = name in ("NS1", "EW1", "UD1")
    station = header.get("station code", "").upper() + " borehole" * in_borehole
    series = Series(
        name=name,
        values=(counts - offset) * parse_number(scale[1]) / parse_number(scale[2]),
        dt_s=1 / rate_hz,
        units="cm/s2",
        stated_count=duration_s * rate_hz if duration_s else None,
        stated_peak=entry_number(header, "max. acc. (gal)"),
        metadata=Metadata(event=event, station=station, magnitude=loose_number(header.get("mag.", ""))),
        recording=f"{event} {station}",
        date=event,
        direction=name.rstrip("12"),
        start_time=header.get("record time", ""),
        raw=True,
        doubts=("was recorded down a borehole, not at the surface.",) * in_borehole,
    )
    return [series]
