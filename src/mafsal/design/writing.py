"""A design as an ordinary building file, with its beams' bars in CSV schedules beside it."""

from __future__ import annotations

import csv
import io
from os import PathLike
from pathlib import Path
from typing import Any

import tomli_w

from mafsal.design.designing import Design
from mafsal.store.atomic import write_building_files

_COLUMNS = ("storey", "from", "to", "end", "top", "bottom", "ties")


def write_design(design: Design, path: str | PathLike[str], *, overwrite: bool = False) -> list[Path]:
    """Save a design as a building file, with the bars of its beams in a schedule beside it.

    The schedule is `NAME-beams.csv`. Beams that run between the same points, as at a landing, get further
    numbered schedules. The design's shortfalls and warnings head the building file as comments.

    Args:
        design: The result of `design_building`.
        path: The building file to write, `NAME.toml`.
        overwrite: Whether to replace files that exist. By default nothing is written if one exists.

    Returns:
        The paths of the files, with the building file first.

    Raises:
        InputError: If the name does not end in `.toml`, if a file exists and `overwrite` is false, or if a
            file cannot be written.

    Example:
        >>> design = mafsal.design_building(mafsal.read_building("models/house.toml"))
        >>> mafsal.write_design(design, "models/designed-house.toml")
    """
    path, data = Path(path), design.building.to_data()
    # Entries share a schedule, unless they name the same beam end, as those of a landing can.
    tables: list[dict[tuple[Any, ...], dict[str, Any]]] = []
    for entry in data.get("beams", []):
        rows = {(row["storey"], row["from"], row["to"], row["end"]): row for row in entry.get("ends", [])}
        # A spreadsheet would run such a grid point as a formula, so those rows stay in the building file.
        if rows and not any(row[key][0] in "=+@" for row in rows.values() for key in ("from", "to")):
            number = next(
                (k for k, table in enumerate(tables) if not table.keys() & rows.keys()), len(tables)
            )
            tables += [{}] * (number == len(tables))
            tables[number] |= rows
            del entry["ends"]
            entry["schedule"] = _schedule_name(path, number)
    schedules = {
        path.parent / _schedule_name(path, k): _csv(list(table.values())) for k, table in enumerate(tables)
    }
    systems = "; ".join(
        f"{way}: {s.name}, R = {s.r:g}, D = {s.d:g}" for way, s in design.linear.systems.items()
    )
    notes = [f"Bars chosen by Mafsal to TBDY 2018 and TS 500, for research. {systems}."]
    notes += [f"NOT MET: {text}." for text in design.shortfalls] + [
        f"Note: {text}." for text in design.warnings
    ]
    header = "".join(f"# {''.join(filter(str.isprintable, note))}\n" for note in notes)
    return write_building_files(
        path, (header + tomli_w.dumps(data)).encode("utf-8"), schedules, overwrite=overwrite
    )


def _schedule_name(path: Path, number: int) -> str:
    return f"{path.stem}-beams{f'-{number + 1}' if number else ''}.csv"


def _csv(rows: list[dict[str, Any]]) -> bytes:
    text = io.StringIO()
    writer = csv.DictWriter(
        text, [*_COLUMNS, "diagonal"] if any("diagonal" in row for row in rows) else _COLUMNS
    )
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode("utf-8-sig")
