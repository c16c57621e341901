"""AFAD's older text files: three raw components."""

from __future__ import annotations

import re

from mafsal.common.errors import InputError
from mafsal.common.text import fold
from mafsal.records.formats.header import (
    NUMBER,
    entries,
    entry_number,
    first_data_line,
    loose_number,
    origin_name,
)
from mafsal.records.motion import Metadata
from mafsal.records.samples import (
    Series,
    number_rows,
    to_numbers,
    units_in,
)


def parse(lines: list[str], file: str) -> list[Series] | None:
    start = first_data_line(lines)
    header = entries(lines[:start])
    if "sampling interval (sec)" not in header:
        return None
    names = next(line for line in reversed(lines[:start]) if line.strip()).replace(";", " ").split()
    if sorted(map(fold, names)) != ["e-w", "n-s", "u-d"]:
        raise InputError(
            "the column heads N-S, E-W and U-D are not above the samples.", place=f"line {start}"
        )
    rows = number_rows(lines[start:], start + 1)
    for number, row in rows:
        if len(row) != 3:
            raise InputError(f"the row has {len(row)} values, not 3.", None, f"line {number}", "Is it whole?")
    columns = to_numbers(rows).reshape(-1, 3).T
    peaks_key = next((key for key in header if "pga" in key), "")
    peaks = dict(re.findall(rf"\((.-.)\)\s*({NUMBER})", fold(header.get(peaks_key, ""))))
    code = header.get("station id", "")
    metadata = Metadata(
        event=origin_name(header.get("earthquake date", "")),
        station=f"{code} {header.get('place', '')}".strip(),
        magnitude=loose_number(header.get("earthquake magnitude", "")),
    )
    return [
        Series(
            name=name.upper(),
            values=values,
            dt_s=entry_number(header, "sampling interval (sec)"),
            units=next(iter(units_in(peaks_key)), None),
            stated_count=entry_number(header, "number of data"),
            stated_peak=entry_number(peaks, fold(name)),
            metadata=metadata,
            recording=f"{metadata.event} {code}",
            date=metadata.event,
            direction=name,
            raw="raw" in peaks_key,
        )
        for name, values in zip(names, columns, strict=True)
    ]
