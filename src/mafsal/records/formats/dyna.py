"""DYNA 1.2, the ASC files of AFAD, ESM and ITACA: one component."""

from __future__ import annotations

from mafsal.records.directions import direction_in
from mafsal.records.formats.header import (
    entries,
    entry_number,
    first_data_line,
    loose_number,
    origin_name,
    refuse_other_quantities,
)
from mafsal.records.motion import Metadata
from mafsal.records.processing import usable_period_s
from mafsal.records.samples import (
    NotAccelerationError,
    Series,
    number_rows,
    parse_units,
    stem,
    to_numbers,
    units_in,
)


def parse(lines: list[str], file: str) -> list[Series] | None:
    start = first_data_line(lines)
    header = entries(lines[:start])
    if "sampling_interval_s" not in header:
        if "header_format" in header:
            raise NotAccelerationError("this file has no time step: it is a spectrum, or is damaged.")
        return None
    entry = header.get
    refuse_other_quantities(entry("data_type", ""))
    origin = origin_name(f"{entry('event_date_yyyymmdd', '')} {entry('event_time_hhmmss', '')}")
    low_hz = loose_number(entry("low_cut_frequency_hz", ""))
    code, stream = entry("station_code", ""), entry("stream", "")
    metadata = Metadata(
        event=origin or entry("event_name", ""),
        station=f"{code} {entry('station_name', '')}".strip(),
        magnitude=loose_number(entry("magnitude_w") or entry("magnitude_l", "")),
        distance_km=loose_number(entry("epicentral_distance_km", "")),
        vs30_m_s=loose_number(entry("vs30_m/s", "")),
        usable_period_s=usable_period_s(low_hz) if low_hz else None,
    )
    # AFAD's raw files say "BUTTERWORTH" as its processed ones do, but give no corner frequency.
    raw = low_hz is None
    series = Series(
        name=stream or stem(file),
        values=to_numbers(number_rows(lines[start:], start + 1)),
        dt_s=entry_number(header, "sampling_interval_s"),
        units=parse_units(header["units"]) if entry("units") else None,
        stated_count=entry_number(header, "ndata"),
        stated_peak=entry_number(header, "pga_cm/s^2") if units_in(entry("units", "")) == {"cm/s2"} else None,
        metadata=metadata,
        recording=f"{metadata.event} {code}{' raw' * raw}" if code else "",
        date=origin,
        direction=stream[2] if len(stream) == 3 and stream.isalnum() else direction_in(stream),
        start_time=entry("date_time_first_sample_yyyymmdd_hhmmss", ""),
        raw=raw,
    )
    return [series]
