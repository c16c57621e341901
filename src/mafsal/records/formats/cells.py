"""Work on the cells of a delimited table before its numbers are read, while empty cells still count."""

from __future__ import annotations

import csv
import re
import unicodedata
from itertools import pairwise

import numpy as np

from mafsal.common.errors import InputError
from mafsal.common.text import fold
from mafsal.records.formats.header import HEADER_LINES, first_data_line
from mafsal.records.formats.heads import ACCELERATION, OTHER_QUANTITY, STATED_STEP, TIME_HEAD
from mafsal.records.formats.layouts import rises
from mafsal.records.formats.workbook import DATE_MARK
from mafsal.records.samples import is_finite, units_in

_ROWS_LOOKED_AT = 50


def _delimiter(line: str) -> str:
    return max(";\t,", key=line.count)


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        cells = [line]
    return [cell.strip() for cell in cells]


def _numbers_in(rows: list[list[str]], column: int) -> list[float]:
    texts = (row[column].replace(",", ".") for row in rows if column < len(row))
    return [float(text) for text in texts if is_finite(text)]


def side_by_side(lines: list[str]) -> list[tuple[str, list[str]]]:
    """The title and the lines of each table, if several stand side by side, each after its time column."""
    start = first_data_line(lines)
    for index in reversed(range(start)):
        delimiter = _delimiter(lines[index])
        heads = _cells(lines[index], delimiter)
        if sum(bool(TIME_HEAD.match(fold(head))) for head in heads) < 2:
            continue
        first_rows = [_cells(line, delimiter) for line in lines[start : start + _ROWS_LOOKED_AT]]
        edges = [
            column
            for column, head in enumerate(heads)
            if TIME_HEAD.match(fold(head)) and rises(np.array(_numbers_in(first_rows, column)))
        ]
        if len(edges) < 2 or any(heads[: edges[0]]) or min(np.diff([*edges, len(heads)])) < 2:
            continue
        grid = [_cells(line, delimiter) for line in lines]
        spans = list(pairwise([*edges, max(map(len, grid))]))
        titles = [" ".join(grid[index - 1][left:right]).strip() if index else "" for left, right in spans]
        if not all(titles) or len(set(titles)) < len(titles):
            titles = [""] * len(spans)
        return [
            (title, [""] * index + ["\t".join(row[left:right]) for row in grid[index:]])
            for title, (left, right) in zip(titles, spans, strict=True)
        ]
    return []


def without_unused_columns(lines: list[str]) -> tuple[list[str], list[str]]:
    """A headed table less its remarks and any unfilled velocity or displacement; and those columns' heads."""
    for index, line in enumerate(lines[:HEADER_LINES]):
        delimiter = _delimiter(line)
        if delimiter not in line or not (ACCELERATION.search(fold(line[:500])) or units_in(line[:500])):
            continue
        heads, *table = (_cells(row, delimiter) for row in lines[index : index + _ROWS_LOOKED_AT])
        numeric = {column for column in range(len(heads)) if _numbers_in(table, column)}
        if not numeric or any(len(row) != len(heads) for row in table if row):
            continue
        unused = {column for column, head in enumerate(heads) if head} - numeric
        if any(TIME_HEAD.match(fold(heads[i])) or ACCELERATION.search(fold(heads[i])) for i in unused):
            raise InputError("a column of time or acceleration holds no numbers.", place=f"line {index + 1}")
        others = {column for column in numeric if OTHER_QUANTITY.search(fold(heads[column]))}
        if not unused and not others:
            continue
        grid = [_cells(row, delimiter) for row in lines[index:]]
        # A component that is blank at first is no remark: it stays, and its empty cells are refused.
        unused = {column for column in unused if not (units_in(heads[column]) and _numbers_in(grid, column))}
        unused |= {
            column for column in others for row in grid if any(row) and row[column : column + 1] == [""]
        }
        if unused:
            kept = [";".join(cell for i, cell in enumerate(row) if i not in unused) for row in grid]
            return lines[:index] + kept, [heads[column] for column in sorted(unused)]
    return lines, []


def refuse_spoilt_first_row(above: list[str], width: int) -> None:
    """A first row with a bad cell would otherwise pass for a header, and be lost."""
    if not above:
        return
    text = fold(unicodedata.normalize("NFKC", above[-1][:500]))
    fields = re.findall(r"""[^\s;,"']+(?:,[0-9]{3,})?""", text)
    has_sample = any(re.fullmatch(r"[-+]?\d*[.,]\d{3,}(e[-+]?\d+)?", field) for field in fields)
    is_note = re.search("[=:]|^[#%] ", text) or STATED_STEP.search(text) or len(fields) > width + 1
    is_blank = text in ('""', "n/a", "na", "null", "none") or text.startswith(DATE_MARK)
    if is_blank or (has_sample and not is_note) or _is_row_under_heads(above, width):
        raise InputError(
            f"`{above[-1].strip()[:40]}` seems to be a row of samples with a bad cell.",
            place=f"line {len(above)}",
            cure="Mend it, or remove it.",
        )


def _is_row_under_heads(above: list[str], width: int) -> bool:
    """Whether the last line holds numbers, and the one before it heads the same columns, time among them."""
    if len(above) < 2 or width < 2:
        return False
    heads, row = ([cell for cell in _cells(line, _delimiter(above[-2])) if cell] for line in above[-2:])
    has_number = any(_numbers_in([row], column) for column in range(len(row)))
    has_time = any(TIME_HEAD.match(fold(head)) for head in heads)
    is_units_row = any(TIME_HEAD.match(fold(cell)) for cell in row)
    return len(heads) == len(row) == width and has_number and has_time and not is_units_row
