"""A sweep's search for the wall ratio that is just enough, by halving the bracket."""

from __future__ import annotations

import json
import tempfile
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from mafsal.assessment.runs import StoredRuns
from mafsal.assessment.tbdy2018.performance import performance_of
from mafsal.batch import Job, OutputFolder, code_key, fingerprint
from mafsal.codes.tbdy2018.performance import LEVELS
from mafsal.common.errors import InputError
from mafsal.common.notices import notice
from mafsal.store.atomic import write_file
from mafsal.store.entry import Entry
from mafsal.store.results import open_results
from mafsal.store.writer import write_results
from mafsal.studies import describing
from mafsal.studies.case import Case, Search, Series
from mafsal.studies.planning import Planner

ANALYSES = ("time_history", "pushover")
_VERDICTS = ".search.json"


def next_target(meets: dict[float, bool], reach: tuple[float, float], search: Search) -> float | None:
    """The ratio to try next, from whether those tried meet the level; None when the search is over.

    The bracket is above the last that fails. If all meet, or the largest fails, an end of `reach` is tried.
    """
    tolerance, (least, most) = search.tolerance, search.ends(reach)
    failing = [target for target, met in meets.items() if not met]
    above = [target for target in meets if not failing or target > max(failing)]
    if failing and above:
        low, high = max(failing), min(above)
        return round((low + high) / 2, search.digits) if high - low > tolerance * (1 + 1e-9) else None
    if above:
        return least if least < min(above) - tolerance / 2 else None
    return most if most > max(failing) + tolerance / 2 else None


class Searcher:
    """Judges each series whose runs are done, and makes its next building.

    Verdicts are kept in the output folder under the keys of their runs, so a rerun need not judge again.
    """

    def __init__(self, planner: Planner) -> None:
        self.planner = planner
        self._given_up: set[Series] = set()
        self._verdicts: dict[str, bool] = {}

    def extend(self, jobs: Sequence[Job], folder: OutputFolder) -> bool:
        """Add the next case of each series to the planner's, and say whether there was any."""
        by_series = defaultdict(list)
        for case in self.planner.cases:
            if case.series and case.series not in self._given_up:
                by_series[case.series].append(case)
        if by_series and not self._verdicts:
            with suppress(OSError, ValueError, TypeError):
                self._verdicts = dict(json.loads((folder.path / _VERDICTS).read_bytes()))
        added = [self._extend(series, cases, jobs, folder) for series, cases in by_series.items()]
        return any(added)

    def _extend(self, series: Series, cases: list[Case], jobs: Sequence[Job], folder: OutputFolder) -> bool:
        meets = {}
        for case in cases:
            verdicts = [self._meets(own, series, jobs, folder) for own in self.planner.assessed([case])]
            if None in verdicts:
                return False
            meets[float(case.parameters[series.column])] = all(verdicts)
        if (target := next_target(meets, series.reach, series.search)) is None:
            return False
        try:
            new = replace(series.case_at(target), series=series)
        except InputError as error:
            notice(f"The search in {series.name} has stopped short of its tolerance: {error.cause}")
            self._given_up.add(series)
            return False
        lower = [case for case in cases if float(case.parameters[series.column]) < target]
        listed = list(self.planner.cases)
        beside = next(k for k, case in enumerate(listed) if case is (lower[-1] if lower else cases[0]))
        listed.insert(beside + bool(lower), new)
        self.planner.cases = listed
        return True

    def _meets(self, case: Case, series: Series, jobs: Sequence[Job], folder: OutputFolder) -> bool | None:
        """By time history if the study has it, and else by pushover; None while a run is still to do."""
        analysis = next(name for name in ANALYSES if name in self.planner.study.analyses)
        labels = (case.building.name, analysis)
        own = [job for job in jobs if (job.attrs["building"], job.attrs["analysis"]) == labels]
        runs = [(job.key, job.attrs) for job in own]
        key = fingerprint(code_key(performance_of), runs, case.building.to_data(), series.search.level)
        if key not in self._verdicts:
            if not own or not all(folder.has(job.key) for job in own):
                return None
            self._verdicts[key] = self._judge(case, own, folder, series.search.level)
            if not folder.read_only:
                write_file(folder.path / _VERDICTS, json.dumps(self._verdicts).encode())
        return self._verdicts[key]

    def _judge(self, case: Case, jobs: Sequence[Job], folder: OutputFolder, level: str | None) -> bool:
        """From a results file of this building alone, and so just as the report will."""
        name, used = case.building.name, {job.attrs.get("suite") for job in jobs}
        suites = {key: suite for key, suite in self.planner.suites.items() if key in used}
        with tempfile.TemporaryDirectory(prefix="mafsal-") as scratch:
            write_results(
                path := Path(scratch, "results.h5"),
                study=Entry({}),
                inputs={},
                buildings={name: describing.building_entry(case)},
                suites={key: describing.suite_entry(suite) for key, suite in suites.items()},
                records=describing.record_entries(suites),
                runs=folder.runs(jobs),
            )
            with open_results(path) as results:
                found = performance_of(StoredRuns(results), name, jobs[0].attrs["analysis"])
        if found is None:
            raise InputError(
                f"{name} has no level to search by.", cure="Give it a site, and push it one way."
            )
        return LEVELS.index(found.worst.level) <= LEVELS.index(level or found.target or "KH")
