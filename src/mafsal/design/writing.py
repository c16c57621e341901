"""A design as an ordinary building file, with its beams' bars in CSV schedules beside it."""

from __future__ import annotations

import csv
import io
from os import PathLike
from pathlib import Path

import tomli_w

from mafsal.common.errors import InputError
from mafsal.design.designing import Design
from mafsal.store.atomic import replacing

_COLUMNS = ("storey", "from", "to", "end", "top", "bottom", "ties")


def write_design(design: Design, path: str | PathLike[str], *, overwrite: bool = False) -> list[Path]:
    """Write the building file `path` and its schedules, and return them all, the building file first."""
    path, data = Path(path), design.building.to_data()
    if path.suffix.lower() != ".toml" or path.is_dir():
        raise InputError("this is no name for a building file.", path, cure="Name a file that ends in .toml.")
    schedules: dict[Path, bytes] = {}
    for entry in data.get("beams", []):
        rows = entry.get("ends", [])
        # A spreadsheet would run such a grid point as a formula, so those rows stay in the building file.
        if rows and not any(row[key][0] in "=+@" for row in rows for key in ("from", "to")):
            text = io.StringIO()
            has_diagonals = any("diagonal" in row for row in rows)
            writer = csv.DictWriter(text, [*_COLUMNS, "diagonal"] if has_diagonals else _COLUMNS)
            writer.writeheader()
            writer.writerows(entry.pop("ends"))
            entry["schedule"] = f"{path.stem}-beams{f'-{len(schedules) + 1}' if schedules else ''}.csv"
            schedules[path.with_name(entry["schedule"])] = text.getvalue().encode("utf-8-sig")
    systems = "; ".join(
        f"{way}: {s.name}, R = {s.r:g}, D = {s.d:g}" for way, s in design.linear.systems.items()
    )
    notes = [f"Bars chosen by Mafsal to TBDY 2018 and TS 500, for research. {systems}."]
    notes += [f"NOT MET: {text}." for text in design.shortfalls] + [
        f"Note: {text}." for text in design.warnings
    ]
    header = "".join(f"# {''.join(filter(str.isprintable, note))}\n" for note in notes)
    files = schedules | {path: (header + tomli_w.dumps(data)).encode("utf-8")}
    for file in reversed(files):
        if file.exists() and not overwrite:
            raise InputError("this file exists.", file, cure="Choose another name, or ask to overwrite it.")
    for file, contents in files.items():
        with replacing(file) as stream:
            stream.write(contents)
    return [path, *schedules]
