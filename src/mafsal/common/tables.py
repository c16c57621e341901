"""Users' tables, from CSV or XLSX, as people and spreadsheets save them."""

from __future__ import annotations

import difflib
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from mafsal.common.errors import InputError
from mafsal.common.headings import Headings, heading_key, is_remark
from mafsal.common.notices import listed, notice, sentence
from mafsal.common.sheets import MAX_TABLE_BYTES, UNCLOSED, Cell, Lines, delimited_lines, workbook_lines
from mafsal.common.text import decode, parse_number, read_bytes

MAX_TITLE_ROWS = 50

_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}([, ']\d{3})+(\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}([. ']\d{3})+(,\d*)?"),
}
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_DECIMAL = re.compile(r"[+-]?\d*([.,])\d+([eE][+-]?\d+)?")


@dataclass(frozen=True)
class Row:
    """One row of a table. `place` is where a user finds it, such as "line 7"."""

    file: Path
    place: str
    cells: Mapping[str, str]
    decimal_mark: str | None = field(default=".", repr=False)
    thousands_mark: str | None = field(default=None, repr=False)

    def __getitem__(self, column: str) -> str:
        """The cell's text. A whole number that a program wrote as 3.0 reads "3"."""
        return re.sub(r"^(-?[0-9]+)[.,]00?$", r"\1", self.cells[column])

    def number(self, column: str) -> float:
        """The cell as a number. One such as 1.234 is refused unless the file shows its decimal mark."""
        text, place = self[column], f"{self.place}, {column}"
        if ambiguous := _AMBIGUOUS.fullmatch(text):
            if ambiguous[1] == self.thousands_mark:
                text = text.replace(ambiguous[1], "")
                cause = (
                    f"numbers such as 1{ambiguous[1]}250 are read as thousands, as the file's others suggest."
                )
                notice(sentence(cause, self.file, column, "Write them with no thousands separator."))
            elif ambiguous[1] != self.decimal_mark:
                raise InputError(
                    f'"{text}" could be {text.replace(",", ".")} or {text.replace(ambiguous[1], "")}.',
                    self.file,
                    place,
                    "Use one decimal mark throughout and no thousands separator.",
                )
        elif mark := next((mark for mark, form in _GROUPED.items() if form.fullmatch(text)), None):
            text = re.sub(rf"[^\d+\-{mark}]", "", text)
        try:
            return parse_number(text)
        except InputError as error:
            raise error.at(self.file, place) from None


def read_table(
    path: str | PathLike[str],
    required: Sequence[str],
    optional: Sequence[str] = (),
    aliases: Mapping[str, str] | None = None,
    *,
    synonyms: Mapping[str, str] | None = None,
    holds: Mapping[str, Callable[[str], bool]] | None = None,
    picked: bool = False,
) -> list[Row]:
    """The rows under the header that names the `required` columns, from CSV or XLSX.

    Each column, row and sheet that is left out is noticed, but for blank rows, repeated headers and remarks
    (#). A heading that looks like a misspelt column is refused.

    `aliases` and `synonyms` map other headings to ours, as `Headings` tells. A loose heading counts only if
    no exact one names its column, and if a cell under it passes that column's test in `holds`. With
    `picked`, the user has named the columns: they are taken by those names alone, and others are no loss.
    """
    path, wanted = Path(path), (*required, *optional)
    headings = Headings(wanted, aliases or {}, synonyms or {})
    lines, delimiter = _from_the_header(path, headings, required)
    (head_place, header), body = lines[0], _body(lines)
    columns = _exact_columns(lines[0], headings, path)
    if not picked:
        columns |= _loose_columns(lines[0], body, headings, columns, holds or {}, path)
    unused = [cell for index, cell in enumerate(header) if index not in columns.values()]
    # A heading that was understood, and left out for what it holds, is no misspelling.
    strange = [cell for cell in unused if picked or not headings.loose(cell)]
    _refuse_missing([name for name in wanted if name not in columns], required, strange, path, head_place)
    width = max(index for index, cell in enumerate(header, start=1) if cell)
    rows, idle = [], []
    for place, cells in body:
        if delimiter and any(cells[width:]):
            cure = f"Head every column, and put quotes round a cell that holds {delimiter!r}."
            raise InputError(f"the row has {len(cells)} cells and the header {width}.", path, place, cure)
        values = dict.fromkeys(optional, "")
        for name, index in columns.items():
            cell = cells[index] if index < len(cells) else ""
            if isinstance(cell, InputError):
                raise cell.at(path, f"{place}, {name}")
            values[name] = cell
        if any(values.values()):
            rows.append((place, values))
        else:
            idle.append(place)
    if not rows:
        raise InputError("there are no rows under the header.", path, head_place)
    if not picked:
        _notice_columns(header, body, columns, wanted, path)
        if idle:
            notice(sentence("not read, since every column that is used is empty there.", path, listed(idle)))
    marks = _marks([values for _, values in rows], delimiter) if delimiter else (".", None)
    return [Row(path, place, values, *marks) for place, values in rows]


def _from_the_header(path: Path, headings: Headings, required: Sequence[str]) -> tuple[Lines, str | None]:
    """The table's lines from its header down, and their delimiter; a workbook has none."""
    data = read_bytes(path, MAX_TABLE_BYTES)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or locked Excel workbook.", path, cure="Save it as XLSX or CSV.")
    is_workbook = data.startswith(b"PK\x03\x04")
    readings = dict(workbook_lines(data, path) if is_workbook else delimited_lines(decode(data, path), path))
    fits = {
        how: [_fit(cells, headings, required) for _, cells in lines[:MAX_TITLE_ROWS]]
        for how, lines in readings.items()
        if lines
    }
    if not fits:
        raise InputError("the table is empty.", path, cure=f"It needs the columns {', '.join(required)}.")
    best = {how: max(rows) for how, rows in fits.items()}
    chosen = max(best, key=lambda how: best[how])
    if is_workbook:
        rivals = [how for how, fit in best.items() if fit.required == len(required)]
        if len(rivals := [how for how in rivals if best[how].is_exact == best[chosen].is_exact]) > 1:
            cause = f"the sheets {', '.join(rivals)} each hold such a table."
            raise InputError(cause, path, cure="Keep one in this file.")
        for sheet in fits:
            if sheet != chosen:
                notice(sentence(f'the sheet "{sheet}" is not read: the table is in "{chosen}".', path))
    lines, start = readings[chosen], fits[chosen].index(best[chosen])
    if lines[-1][1] == [UNCLOSED]:
        raise UNCLOSED.at(path, lines[-1][0])
    titles = [place for place, cells in lines[:start] if not str(cells[0]).startswith(("#", "sep="))]
    if titles:
        cure = "Start a title with # to mark it as a remark."
        notice(sentence("not read, since it is above the header.", path, listed(titles), cure))
    return lines[start:], None if is_workbook else chosen


class _Fit(NamedTuple):
    """How like the header a row is. Of two rows, the greater is the likelier."""

    required: int
    is_exact: bool
    known: int
    cells: int


def _fit(cells: Sequence[Cell], headings: Headings, required: Sequence[str]) -> _Fit:
    exact = {headings.exact(cell) for cell in cells} - {None}
    known = exact | {headings.loose(cell) for cell in cells} - {None}
    return _Fit(len(known.intersection(required)), exact >= set(required), len(known), len(cells))


def _body(lines: Lines) -> Lines:
    """The lines under the header, without remarks and repeats of the header."""
    header = [heading_key(cell) for cell in lines[0][1]]
    return [
        (place, cells)
        for place, cells in lines[1:]
        if (any(cells[1:]) or not is_remark(cells[0])) and [heading_key(cell) for cell in cells] != header
    ]


def _exact_columns(header: tuple[str, list[Cell]], headings: Headings, path: Path) -> dict[str, int]:
    place, cells = header
    columns: dict[str, int] = {}
    for index, cell in enumerate(cells):
        if (name := headings.exact(cell)) and columns.setdefault(name, index) != index:
            raise InputError(f'the column "{name}" is there twice.', path, place, "Keep one.")
    return columns


def _loose_columns(
    header: tuple[str, list[Cell]],
    body: Lines,
    headings: Headings,
    exact: Mapping[str, int],
    holds: Mapping[str, Callable[[str], bool]],
    path: Path,
) -> dict[str, int]:
    place, cells = header
    columns: dict[str, int] = {}
    for index, cell in enumerate(cells):
        name = headings.loose(cell)
        if name is None or name in exact or headings.exact(cell):
            continue
        if name in holds and not any(holds[name](str(below)) for below in _column(body, index)):
            continue
        if columns.setdefault(name, index) != index:
            cause = f'"{cells[columns[name]]}" and "{cell}" could both be the column "{name}".'
            raise InputError(cause, path, place, f'Head the right one "{name}".')
    return columns


def _column(body: Lines, index: int) -> Iterator[Cell]:
    """The cells of a column that are not empty."""
    return (cells[index] for _, cells in body if index < len(cells) and cells[index])


def _refuse_missing(
    missing: Sequence[str], required: Sequence[str], strange: Sequence[Cell], path: Path, place: str
) -> None:
    """Refuse a header that lacks a required column, or that seems to misspell any column."""
    others = {heading_key(cell): cell for cell in strange if heading_key(cell) and not is_remark(cell)}
    for name in missing:
        if near := difflib.get_close_matches(heading_key(name), others, n=1, cutoff=0.8):
            raise InputError(
                f'there is no column "{others[near[0]]}".', path, place, f'Did you mean "{name}"?'
            )
        if name in required:
            raise InputError(
                f'the column "{name}" is missing.', path, place, f"The header needs {', '.join(required)}."
            )


def _notice_columns(
    header: Sequence[Cell], body: Lines, columns: Mapping[str, int], wanted: Sequence[str], path: Path
) -> None:
    unused = []
    filled = {index for _, cells in body for index, cell in enumerate(cells) if cell}
    for index in sorted({*range(len(header)), *filled} - set(columns.values())):
        heading = header[index] if index < len(header) else ""
        if heading and isinstance(heading, str):
            unused += [] if is_remark(heading) else [f'"{heading[:60]}"']
        elif index in filled:
            unused.append(f"number {index + 1} (it has no heading)")
    if unused:
        names = listed(unused, most=100)
        cause = f"the columns {names} are not used." if unused[1:] else f"the column {names} is not used."
        known = f"The columns that are read are {listed(wanted)}. Start a heading with # to mark a remark."
        notice(sentence(cause, path, cure=known))
    for name, index in columns.items():
        if "%" in str(header[index]):
            cause = f'the column "{header[index]}" is read as {name}, and is not divided by 100.'
            notice(sentence(cause, path, cure="Give ratios as fractions, and take the % out of the heading."))


def _marks(rows: Sequence[Mapping[str, str]], delimiter: str) -> tuple[str | None, str | None]:
    """The decimal mark and the thousands mark, where the file's numbers or its delimiter show them."""
    cells = {cell for row in rows for cell in row.values() if not _AMBIGUOUS.fullmatch(cell)}
    plain = {found[1] for cell in cells if (found := _DECIMAL.fullmatch(cell))}
    grouped = {
        mark for cell in cells for mark, form in _GROUPED.items() if mark in cell and form.fullmatch(cell)
    }
    shown = plain or grouped
    if len(shown) != 1:
        return None if shown else {",": ".", ";": ","}.get(delimiter), None
    if shown == {","}:  # as Turkish Excel saves
        return ",", "."
    return ".", "," if grouped == {"."} else None
