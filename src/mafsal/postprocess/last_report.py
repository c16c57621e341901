"""A note of what the last report was made from, so that a rerun with nothing to do need not draw it again."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from mafsal.store.atomic import write_file
from mafsal.store.owned import file_digest

_NOTE = ".report-state.json"
# What the terminal's summary is printed from.
SUMMARY_TABLES = (
    "warnings",
    "lacking_runs",
    "answer",
    "answer_notes",
    "performance",
    "performance_2007",
    "fragility",
)


class LastReport(NamedTuple):
    """`tables` has those of `SUMMARY_TABLES` that have rows."""

    html: Path
    files: list[Path]
    tables: dict[str, pd.DataFrame]
    warnings: list[str]


def note_report(
    html: Path, key: str, files: Iterable[Path], tables: Mapping[str, pd.DataFrame], warnings: list[str]
) -> None:
    """`key` stands for all that the report was made from."""
    note = {
        "key": key,
        "html": html.name,
        "files": {file.relative_to(html.parent).as_posix(): file_digest(file) for file in files},
        "tables": {name: tables[name].to_dict("list") for name in SUMMARY_TABLES if name in tables},
        "warnings": warnings,
    }
    write_file(html.parent / _NOTE, json.dumps(note, default=str).encode("ascii"))


def last_report(folder: Path, key: str) -> LastReport | None:
    """The report in `folder`, if it was made from what `key` stands for and every file of it is unchanged."""
    try:
        note = json.loads((folder / _NOTE).read_bytes())
        files = {folder / name: digest for name, digest in note["files"].items()}
        if note["key"] != key or any(file_digest(file) != digest for file, digest in files.items()):
            return None
        tables = {name: pd.DataFrame(columns) for name, columns in note["tables"].items()}
        return LastReport(folder / note["html"], list(files), tables, note["warnings"])
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None
