"""The runs and buildings of an open results file, as an assessment reads them."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import pandas as pd

from mafsal.assessment.stored_building import stored_building
from mafsal.common.errors import InputError, suggest
from mafsal.models.building import Building
from mafsal.store.entry import Entry
from mafsal.store.results import Results

Value = TypeVar("Value")


class StoredRuns:
    """Everything is read or worked out once, when it is first asked for.

    `runs` has a row for each run: its name in `run`, then its attrs. `buildings` has the buildings' names,
    in the study's order.
    """

    def __init__(self, results: Results) -> None:
        self.results = results
        runs = results.runs
        missing = [name for name in ("run", "building", "analysis", "status") if name not in runs]
        self.runs = runs.assign(**dict.fromkeys(missing, ""))
        self.buildings = list(results.buildings)
        self._kept: dict[Hashable, Any] = {}

    def once(self, key: Hashable, make: Callable[[], Value]) -> Value:
        """`make()`, kept under `key`: for work that several tables and figures share."""
        if key not in self._kept:
            self._kept[key] = make()
        return self._kept[key]

    def runs_of(self, analysis: str, building: str | None = None) -> pd.DataFrame:
        """The rows of `runs` for one kind of analysis, whatever their status."""
        runs = self.runs[self.runs["analysis"] == analysis]
        return runs if building is None else runs[runs["building"] == building]

    def run(self, name: str) -> Entry:
        """One run. A failed one has no arrays or tables. What is read from it stays in memory."""
        return self.once(("run", name), lambda: self.results.run(name))

    def building(self, name: str) -> Building:
        """The building as it was analysed, with its members and sections."""
        if name not in self.buildings:
            raise InputError(f'there is no building "{name}".', cure=suggest(name, self.buildings))
        return self.once(("building", name), lambda: stored_building(self.results, name))
