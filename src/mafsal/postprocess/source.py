"""What tables, figures and sections are made from: an open results file, a language and a report file."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import pandas as pd

from mafsal.assessment.runs import StoredRuns
from mafsal.common.errors import InputError, suggest
from mafsal.postprocess.report_file import ReportFile, in_language
from mafsal.postprocess.selection import select
from mafsal.postprocess.wording import NAME_COLUMNS, Words, heading, term
from mafsal.store.results import Results

Language = Literal["en", "tr"]
TableMaker = Callable[["Source"], pd.DataFrame | None]

# The tables that exist even with no rows, and the columns that lead them.
ALWAYS: Mapping[str, list[str]] = {
    "runs": ["building", "analysis", "record", "angle_deg", "scale", "status", "steps", "seconds"],
    "storeys": [
        "building", "analysis", "record", "angle_deg", "direction", "storey", "displacement_m", "drift_ratio",
        "shear_kN",
    ],
    "performance": ["building", "analysis", "level", "governing"],
}  # fmt: skip


@dataclass(frozen=True)
class Contents:
    """The functions that make each table, and the topics' wording of columns and of fixed words."""

    tables: Mapping[str, Sequence[TableMaker]]
    headings: Words
    terms: Words


class Source:
    """Everything is worked out once, when first asked for. The tables are shared: never change one in place.

    `stored_runs` is what the assessment reads. Its `runs`, `runs_of`, `run`, `buildings`, `building` and
    `once` are at hand here too.
    """

    def __init__(
        self, results: Results, contents: Contents, lang: Language = "en", report: ReportFile | None = None
    ) -> None:
        self.results, self.lang, self.report = results, lang, report or ReportFile()
        self.contents = contents
        self.stored_runs = stored = StoredRuns(results)
        self.runs, self.runs_of, self.run = stored.runs, stored.runs_of, stored.run
        self.buildings, self.building, self.once = stored.buildings, stored.building, stored.once

    def say(self, english: str, turkish: str) -> str:
        """The wording in the report's language."""
        return turkish if self.lang == "tr" else english

    def heading(self, column: str) -> str:
        """A column's name in words, with its unit, for an axis or the head of a table."""
        return heading(column, self.lang, self.contents.headings)

    def term(self, value: object) -> str:
        """A fixed word that tables hold, such as "beam" or "not_converged", in the report's language."""
        return self._quantities.get(str(value)) or term(value, self.lang, self.contents.terms)

    @cached_property
    def _quantities(self) -> dict[str, str]:
        """The compared quantities, which tables hold in English, in the report's language."""
        names = (entry.quantity for entry in self.report.comparisons)
        return {in_language(name, "en"): in_language(name, self.lang) for name in names}

    def word(self, column: str, value: object) -> str:
        """A cell of a column as readers see it: `term`, but never of the columns that hold users' names."""
        return str(value) if column in NAME_COLUMNS else self.term(value)

    def label(self, columns: Sequence[str], values: Sequence[object]) -> str:
        """The name of a group of rows, from their common values. A number is led by its column's name."""
        return ", ".join(
            ("" if isinstance(value, str) else f"{self.heading(name)} ") + self.word(name, value)
            for name, value in zip(columns, values, strict=True)
            if not pd.isna(value)
        )

    def gather(self, table: str, runs: pd.DataFrame, labels: Sequence[str] = ("building",)) -> pd.DataFrame:
        """The stored table `table` of those `runs` that have it, end to end, led by the runs' `labels`."""
        parts = []
        for row in runs.reindex(columns=list(dict.fromkeys(["run", *labels]))).to_dict("records"):
            if table in (tables := self.run(row["run"]).tables):
                part = tables[table]
                lead = pd.DataFrame(
                    {name: row[name] for name in labels if name not in part}, index=part.index
                )
                parts.append(pd.concat([lead, part], axis=1))
        return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=list(labels))

    def stored(self, owner: Literal["building", "suite"], table: str) -> pd.DataFrame | None:
        """The stored table `table` of all the buildings or all the suites, end to end, led by their names."""
        entries = self.results.buildings if owner == "building" else self.results.suites
        parts = {name: entry.tables[table] for name, entry in entries.items() if table in entry.tables}
        return pd.concat(parts, names=[owner]).reset_index(level=0) if parts else None

    @cached_property
    def featured(self) -> list[str]:
        """The first few buildings: only they get figures and sections of their own by default."""
        return self.buildings[: self.report.featured_buildings]

    def chosen(self, names: str | Sequence[str] | None) -> list[str]:
        """The buildings that a figure's options name, of those in the file; by default the featured ones."""
        if not names:
            names = self.featured or self.buildings[:1]
        return list(select(pd.DataFrame({"building": self.buildings}), {"building": names})["building"])

    @cached_property
    def parameters(self) -> pd.DataFrame:
        """A sweep's values: a row for each building (the index) and a column for each parameter."""
        values = {
            name: json.loads(entry.attrs.get("parameters", "{}"))
            for name, entry in self.results.buildings.items()
        }
        return pd.DataFrame(list(values.values()), index=list(values))

    def table(self, name: str) -> pd.DataFrame:
        """A table of any topic; it is empty if the results hold nothing for it."""
        if name not in self.contents.tables:
            raise InputError(f'there is no table "{name}".', cure=suggest(name, self.contents.tables))
        return self.once(("table", name), lambda: self._make(name))

    def tables(self) -> dict[str, pd.DataFrame]:
        """Every table that has rows, and those that always exist."""
        tables = {name: self.table(name) for name in self.contents.tables}
        return {name: table for name, table in tables.items() if len(table) or name in ALWAYS}

    def _make(self, name: str) -> pd.DataFrame:
        made = [make(self) for make in self.contents.tables[name]]
        parts = [part for part in made if part is not None and len(part)]
        first = ALWAYS.get(name, [])
        if not parts:
            return pd.DataFrame(columns=first or next((p.columns for p in made if p is not None), []))
        table = pd.concat(parts, ignore_index=True)
        table = table.reindex(columns=[*first, *(column for column in table if column not in first)])
        if "building" in table:
            added = [column for column in self.parameters if column not in table]
            table = table.join(self.parameters[added], on="building") if added else table
        return table
