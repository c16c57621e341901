"""XLSX workbooks, whose sheets are turned into lines of text and then read as text is."""

from __future__ import annotations

import datetime
import io
from dataclasses import replace

from mafsal.common.errors import InputError
from mafsal.common.sheets import reading_workbook
from mafsal.common.text import MAX_FILE_BYTES, decode, fold, parse_number
from mafsal.records.directions import direction_in, is_vertical, split_name
from mafsal.records.formats.header import HEADER_LINES
from mafsal.records.processing import MAX_SAMPLES
from mafsal.records.samples import Series, stem

DATE_MARK = "turned_into_a_date:"


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and b"xl/workbook" in data


def sheets(data: bytes) -> dict[str, list[str] | None]:
    """By its name, each sheet that is not empty: a line a row, with tabs between cells; None if hidden."""
    import openpyxl

    found: dict[str, list[str] | None] = {}
    with reading_workbook(data, MAX_FILE_BYTES):
        for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
            sheet.reset_dimensions()  # some programs state a wrong extent, which would cut the record
            rows = []
            for row in sheet.iter_rows(values_only=True):
                rows.append([_text(cell) for cell in row])
                if len(rows) > MAX_SAMPLES + HEADER_LINES:
                    raise InputError(f"there are more samples than the limit of {MAX_SAMPLES}.")
            if any(map(any, rows)):
                width = max(column for row in rows for column, text in enumerate(row, start=1) if text)
                lines = ["\t".join(row[:width] + [""] * (width - len(row))) for row in rows]
                found[sheet.title] = lines if sheet.sheet_state == "visible" else None
    return found


def named_after_sheet(series: Series, title: str, file: str, count: int) -> Series:
    """One of the `count` series on a sheet. Sheets called NS and EW, or Bolu_X and Bolu_Y, form a pair."""
    if count > 1:
        return replace(series, name=f"{title}_{series.name}", recording=f"{series.recording} {title}")
    is_direction = direction_in(title) == fold(title) or (is_vertical(title) and len(title) < 4)
    recording, direction = ("", title) if is_direction else split_name(title)
    if direction.isdecimal() and len(direction) == 1:  # Sheet 1, Sheet 2
        recording, direction = title, ""
    return replace(series, name=title, recording=f"{stem(file)} {recording}".strip(), direction=direction)


def _text(cell: object) -> str:
    if cell is None:
        return ""
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        return f"{DATE_MARK}{cell}".replace(" ", "_")  # a spreadsheet turns 1.05 into the first of May
    if isinstance(cell, int | float):
        return f"{cell:.15g}"
    text = " ".join(decode(str(cell).encode("utf-8", "replace"), None).split())
    try:
        return f"{parse_number(text):.15g}"
    except InputError:
        return text
