"""The cells of a CSV file or an XLSX workbook, row by row, before any heading is understood."""

from __future__ import annotations

import csv
import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mafsal.common.errors import InputError
from mafsal.common.notices import notice, sentence
from mafsal.common.text import decode

MAX_TABLE_BYTES = 50_000_000
MAX_ROWS = 200_000

# A cell that cannot be trusted is kept as the error it raises, so that an unused column does no harm.
Cell = str | InputError
Lines = list[tuple[str, list[Cell]]]
"""Each row that is not blank, with its place, such as "line 7"."""
UNCLOSED = InputError("a quotation mark is never closed.", cure="Close it.")


def _too_long(path: Path) -> InputError:
    return InputError(f"the table has more rows than the limit of {MAX_ROWS}.", path)


def delimited_lines(text: str, path: Path) -> Iterator[tuple[str, Lines]]:
    """The text's rows under each delimiter that it may have."""
    if text.count("\n") > MAX_ROWS:
        raise _too_long(path)
    for delimiter in [mark for mark in ",;\t|" if mark in text] or [" "]:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        lines: Lines = []
        start = 1
        try:
            for cells in reader:
                # A cell may hold a line break, but one that holds whole rows has swallowed them.
                if any("\n" in cell and cell.count(delimiter) >= max(1, len(cells) - 1) for cell in cells):
                    raise csv.Error
                if any(cell.strip() for cell in cells):
                    lines.append((f"line {start}", [cell.strip() for cell in cells]))
                start = reader.line_num + 1
        except csv.Error:
            lines.append((f"line {start}", [UNCLOSED]))
        yield delimiter, lines


def _workbook_cell(value: object, formula: object) -> Cell:
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return InputError(
            f"the spreadsheet has turned this cell into a date ({value}).",
            cure="Format the column as text and type the value again.",
        )
    if value is None:
        unsaved = InputError("the formula has no saved value.", cure="Open the workbook and save it again.")
        return "" if formula is None else unsaved
    if isinstance(value, float):
        return f"{value:.15g}"
    return decode(str(value).encode("utf-8", "replace"), None).strip()


@contextmanager
def reading_workbook(data: bytes, limit_bytes: int, path: Path | None = None) -> Iterator[None]:
    """Round the use of openpyxl: a workbook that is too large or damaged gets a plain message."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > limit_bytes:
                raise InputError(f"the workbook unpacks to over {limit_bytes / 1e6:g} MB, the limit.", path)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except Exception:  # openpyxl lets through whatever its zip and XML parsers raise
        raise InputError(
            "this is not a readable XLSX workbook.", path, cure="Save it as XLSX or CSV."
        ) from None


def workbook_lines(data: bytes, path: Path) -> list[tuple[str, Lines]]:
    """The rows of each visible sheet. A merged range gives its value to each of its rows."""
    import openpyxl

    with reading_workbook(data, MAX_TABLE_BYTES, path):
        values, formulas = (
            openpyxl.load_workbook(io.BytesIO(data), data_only=only) for only in (True, False)
        )
    sheets = []
    for sheet in values.worksheets:
        if sheet.sheet_state != "visible":
            if sheet._cells:
                notice(sentence(f'the hidden sheet "{sheet.title}" is not read.', path))
            continue
        # Only the cells that exist: formatting can stretch a sheet's extent to a million rows.
        grid: dict[int, dict[int, Cell]] = {}
        for (row, column), cell in formulas[sheet.title]._cells.items():
            saved = sheet.cell(row, column)
            # A formula whose result is empty text has the saved type "str" and no value.
            formula = None if saved.data_type in ("s", "str") else cell.value
            if content := _workbook_cell(saved.value, formula):
                grid.setdefault(row, {})[column] = content
        if len(grid) > MAX_ROWS:
            raise _too_long(path)
        for merged in sheet.merged_cells.ranges:
            content = grid.get(merged.min_row, {}).get(merged.min_col, "")
            for row in range(merged.min_row, merged.max_row + 1):
                if row in grid:
                    grid[row][merged.min_col] = content
        prefix = f"sheet {sheet.title}, " if len(values.worksheets) > 1 else ""
        lines = [
            (f"{prefix}row {row}", [cells.get(column, "") for column in range(1, max(cells) + 1)])
            for row, cells in sorted(grid.items())
        ]
        sheets.append((sheet.title, lines))
    return sheets
