"""ITACA's older `.cor.acc` files: one component."""

from __future__ import annotations

from mafsal.records.directions import direction_in
from mafsal.records.formats.header import (
    entries,
    entry_number,
    first_data_line,
    origin_name,
    refuse_other_quantities,
)
from mafsal.records.motion import Metadata
from mafsal.records.samples import (
    Series,
    number_rows,
    stem,
    to_numbers,
    units_in,
)


def parse(lines: list[str], file: str) -> list[Series] | None:
    start = first_data_line(lines)
    header = entries(lines[:start])
    if "time increment (s)" not in header:
        return None
    quantity = next(line for line in reversed(lines[:start]) if line.strip())
    refuse_other_quantities(quantity)
    units = next(iter(units_in(quantity)), None)
    metadata = Metadata(
        event=origin_name(header.get("event date & time", "")), station=header.get("station code / name", "")
    )
    series = Series(
        name=header.get("orientation") or stem(file),
        values=to_numbers(number_rows(lines[start:], start + 1)),
        dt_s=entry_number(header, "time increment (s)"),
        units=units,
        stated_count=entry_number(header, "number of data"),
        stated_peak=entry_number(header, "pga (m/s/s)") if units == "m/s2" else None,
        metadata=metadata,
        recording=f"{metadata.event} {metadata.station.partition(' /')[0]}".strip(),
        date=metadata.event,
        direction=direction_in(header.get("orientation", "")),
    )
    return [series]
