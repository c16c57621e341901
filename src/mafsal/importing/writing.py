"""An imported model as a building file that can be read, with a schedule for its beams' bars."""

from __future__ import annotations

import csv
import io
import re
import textwrap
from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import Any

import tomli_w

from mafsal.importing.importer import Imported
from mafsal.store.atomic import write_building_files

_WIDTH = 110
_COLUMNS = ("storey", "from", "to", "end", "top", "bottom", "ties")
_TABLES = ("columns", "walls", "beams", "supports", "slabs", "line_loads", "point_loads", "masses")


def write_import(imported: Imported, path: str | PathLike[str], *, overwrite: bool = False) -> list[Path]:
    """Save an imported model as a building file.

    If any beams lack bars, an empty schedule `NAME-beams.csv` is written beside it for you to fill in. Beams
    at landings get their own, `NAME-landings.csv`. The approximations head the building file as comments.

    Args:
        imported: The result of `import_model`.
        path: The building file to write, `NAME.toml`.
        overwrite: Whether to replace files that exist. By default nothing is written if one exists.

    Returns:
        The paths of the files, with the building file first.

    Raises:
        InputError: If the name does not end in `.toml`, if a file exists and `overwrite` is false, or if a
            file cannot be written.

    Example:
        >>> office = mafsal.import_model("models/small-office.e2k")
        >>> mafsal.write_import(office, "models/imported-office.toml")
    """
    path, data, schedules = Path(path), dict(imported.data), {}
    bare = [member for member in imported.building.members if member.kind == "beam" and not member.reinforced]
    # A landing's beam runs between the same points as its floor's, so it has a schedule of its own.
    for suffix, at_landings in (("beams", False), ("landings", True)):
        if beams := [
            beam for beam in bare if beam.between_floors == at_landings and _has_size(data, beam.section.name)
        ]:
            name, table = f"{path.stem}-{suffix}.csv", io.StringIO()
            rows = [(beam.storey, *beam.points, end, "", "", "") for beam in beams for end in beam.points]
            csv.writer(table).writerows([_COLUMNS, *rows])
            schedules[path.with_name(name)] = table.getvalue().encode("utf-8-sig")
            entries = {piece.entry for beam in beams for piece in beam.pieces or [beam]}
            data["beams"] = [
                own | {"schedule": name} if k in entries else own for k, own in enumerate(data["beams"])
            ]
    text = "\n".join([*_header(imported), *_body(data), ""])
    return write_building_files(path, text.encode("utf-8"), schedules, overwrite=overwrite)


def _has_size(data: dict[str, Any], section: str) -> bool:
    return "size_cm" in data["sections"][section]


def _comment(text: str, first: str = "# ", rest: str = "# ") -> list[str]:
    return textwrap.wrap(
        "".join(filter(str.isprintable, text)), _WIDTH, initial_indent=first, subsequent_indent=rest
    )


def _header(imported: Imported) -> Iterator[str]:
    periods = ", ".join(f"{period:.3f}" for period in imported.periods_s[:3])
    yield from _comment(
        f"Imported from {imported.program}. With that model's stiffness modifiers and mass source, it weighs "
        f"{imported.weight_kN:.0f} kN and has periods of {periods} s. As it stands, this file takes "
        'the stiffness and the masses of TBDY 2018; modelling.stiffness = "given" takes the modifiers.'
    )
    for sentence in imported.approximations:
        yield from _comment(sentence, "# - ", "#   ")
    yield ""


def _body(data: dict[str, Any]) -> Iterator[str]:
    for key in (key for key in data if key not in (*_TABLES, "sections", "points")):
        yield f"{key} = {_value(data[key])}"
    yield "# site = { sds = 1.0, sd1 = 0.35 }"
    for table in (table for table in _TABLES if table in data):
        yield from ("", f"{table} = [", *(f"    {_value(entry)}," for entry in data[table]), "]")
    for table in ("sections", "points"):
        yield from ("", f"[{table}]", *(f"{_key(name)} = {_value(own)}" for name, own in data[table].items()))


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _value(name)


def _value(value: Any) -> str:
    """On one line, so that a table reads as a list of its entries."""
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_key(key)} = {_value(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_value, value)) + "]"
    return (
        tomli_w.dumps({"value": value.item() if hasattr(value, "item") else value})
        .partition(" = ")[2]
        .strip()
    )
