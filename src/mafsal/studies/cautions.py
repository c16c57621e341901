"""What a study's reader must be told: the warnings of its input, and the runs that its results lack."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence

import pandas as pd

from mafsal.batch import Job
from mafsal.records.scaling import ScaledSuite
from mafsal.studies.case import Case
from mafsal.studies.study import Study


def warnings_table(
    noticed: Iterable[str], cases: Sequence[Case], suites: Mapping[str, ScaledSuite]
) -> pd.DataFrame:
    """A row for each warning of a building or a suite. One of the study as a whole names neither."""
    rows = [(case.building.name, "", text) for case in cases for text in case.building.warnings]
    rows += [("", name, text) for name, suite in suites.items() for text in suite.warnings]
    owned = {text for _, _, text in rows}
    rows = [("", "", text) for text in noticed if text not in owned] + rows
    return pd.DataFrame(rows, columns=["building", "suite", "warning"], dtype=str)


def lacking_runs_table(
    study: Study, lacking: Iterable[Job], cases: Sequence[Case], kinds: Collection[str]
) -> pd.DataFrame:
    """The `lacking` jobs, and a row with no `run` for what was not planned: all but `kinds` of `cases`."""
    rows = [(job.attrs["building"], job.attrs["analysis"], job.name) for job in lacking]
    planned = {case.building.name for case in cases}
    for kind in study.analyses:
        names = [case.building.name for case in study.cases]
        # A table of member forces from another program stands as a building.
        names += [tables.name for tables in getattr(study.analyses[kind], "tables", ()) if kind not in kinds]
        rows += [(name, kind, "") for name in names if kind not in kinds or name not in planned]
    return pd.DataFrame(rows, columns=["building", "analysis", "run"], dtype=str)
