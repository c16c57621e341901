"""Reading a report file, with the published values that it names."""

from __future__ import annotations

import json
from pathlib import Path

from mafsal.common.documents import load_toml, validate
from mafsal.common.errors import InputError, suggest
from mafsal.common.tables import Row, read_table
from mafsal.common.text import locate
from mafsal.postprocess.catalogue import check_options, table_names
from mafsal.postprocess.report_file import ComparisonEntry, ReportFile
from mafsal.postprocess.selection import Cell, key_of


def read_report_file(path: str | Path) -> tuple[str, list[Path]]:
    """A report file, checked, as JSON text with its published values written in; and the files read."""
    path = Path(path)
    report = validate(load_toml(path), ReportFile, path)
    for number, figure in enumerate(report.figures, start=1):
        try:
            options = check_options(figure.kind, figure.options)
            for plot in getattr(options, "plots", [options]):
                if isinstance(name := getattr(plot, "table", None), str):
                    _check_table(name)
        except InputError as error:
            place = f"figures[{number}]" + (f".{error.place}" if error.place else "")
            raise InputError(error.cause, path, place, error.cure) from None
    for number, table in enumerate(report.tables, start=1):
        _check_table(table.table, path, f"tables[{number}].table")
    files, data = [path], report.model_dump(mode="json")
    read: dict[tuple[Path, tuple[str, ...]], list[Row]] = {}
    for number, entry in enumerate(report.comparisons, start=1):
        _check_table(entry.table, path, f"comparisons[{number}].table")
        try:
            files.append(locate(entry.file, path))
            columns = tuple(sorted({*entry.joins, *entry.select, entry.published}))
            if (files[-1], columns) not in read:
                read[files[-1], columns] = read_table(files[-1], columns, picked=True)
            data["comparisons"][number - 1]["rows"] = _published(entry, read[files[-1], columns])
        except InputError as error:
            raise error.at(path, f"comparisons[{number}]") from None
    return json.dumps(data, ensure_ascii=False), list(dict.fromkeys(files))


def parse_report(text: str, file: Path | None = None) -> ReportFile:
    """The report file from the text that `read_report_file` gave."""
    return validate(json.loads(text), ReportFile, file)


def _check_table(name: str, path: Path | None = None, place: str = "table") -> None:
    if name not in table_names():
        raise InputError(f'there is no table "{name}".', path, place, suggest(name, table_names()))


def _published(entry: ComparisonEntry, rows: list[Row]) -> list[list[Cell]]:
    for column, wanted in entry.select.items():
        keys = {key_of(value) for value in (wanted if isinstance(wanted, list) else [wanted])}
        found = {text: key_of(text) for text in dict.fromkeys(row[column] for row in rows)}
        rows = [row for row in rows if found[row[column]] in keys]
        if not rows:
            cause = f"`select` leaves no row of {entry.file} with {column} = {wanted}."
            raise InputError(cause, cure=suggest(str(wanted), found))
    # A blank is a value that was not published.
    rows = [row for row in rows if row[entry.published]]
    if not rows:
        raise InputError(f'the column "{entry.published}" of {entry.file} is empty in the selected rows.')
    values = _values(rows, entry.published)
    if entry.is_one_of and not all(key_of(value) in ("yes", "no") for value in values):
        raise InputError(f'with `is_one_of`, the column "{entry.published}" must hold yes or no.')
    if entry.rank_over and isinstance(values[0], str):
        raise InputError(f'the column "{entry.published}" holds no numbers to rank.')
    return [[*(row[key] for key in entry.joins), value] for row, value in zip(rows, values, strict=True)]


def _values(rows: list[Row], column: str) -> list[Cell]:
    """Numbers; or words, such as levels or records, if no cell starts as a number does."""
    if any(row[column].lstrip("+-−.,")[:1].isdigit() for row in rows):
        return [row.number(column) for row in rows]
    return [row[column] for row in rows]
