"""Running the jobs of a study that are not yet done, and writing its results file."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from mafsal.batch import BatchSummary, Job, OutputFolder, Progress, fingerprint, package_key, run_batch
from mafsal.common.errors import InputError, suggest
from mafsal.common.notices import collect_notices
from mafsal.common.text import fold
from mafsal.models.targets import plain_name
from mafsal.store.columns import checked
from mafsal.store.entry import Entry
from mafsal.store.versions import library_versions
from mafsal.store.writer import write_results
from mafsal.studies import describing
from mafsal.studies.cautions import lacking_runs_table, warnings_table
from mafsal.studies.cross_checks import coming_cross_checks, cross_checks
from mafsal.studies.kinds import KINDS
from mafsal.studies.model_files import write_model_files
from mafsal.studies.planning import Planner
from mafsal.studies.search import ANALYSES, Searcher
from mafsal.studies.study import Study


@dataclass(frozen=True)
class Selection:
    """The part of a study to run now; an empty list stands for all. Naming records leaves out other runs."""

    buildings: Sequence[str] = ()
    records: Sequence[str] = ()
    analyses: Sequence[str] = ()

    def holds(self, job: Job) -> bool:
        asked = {"building": self.buildings, "record": self.records, "analysis": self.analyses}
        if self.analyses and "record" not in job.attrs:
            del asked["record"]
        labels = {key: [str(job.attrs.get(key))] for key in asked}
        labels["building"].append(plain_name(labels["building"][0]))
        return all(any(_among(label, names) for label in labels[key]) for key, names in asked.items())


class Plan:
    """A study's jobs. Making it checks all the input, before anything runs.

    With `whole`, what is not selected is planned too, so that earlier runs stay in the results.
    """

    def __init__(
        self, study: Study, selection: Selection, record_folders: Sequence[Path], whole: bool
    ) -> None:
        self.study, self.selection = study, selection
        _check_names(selection.analyses, study.analyses, "--analysis", study)
        self.kinds = [name for name in study.analyses if whole or _among(name, selection.analyses)]
        named = [*selection.buildings, *map(plain_name, selection.buildings)]
        cases = [case for case in study.cases if whole or _among(case.building.name, named)]
        self.planner = Planner(study, cases, record_folders)
        self._searcher = Searcher(self.planner)
        if any(case.series for case in cases) and not set(ANALYSES) & set(study.analyses):
            cure = "Add [time_history] or [pushover]."
            raise InputError("no analysis gives a level to search by.", study.path, "sweep.search", cure)
        self.by_kind = {name: self._plan(name) for name in self.kinds}
        buildings = [case.building.name for case in study.cases] + [
            job.attrs["building"] for job in self.jobs
        ]
        _check_names(selection.buildings, buildings, "--building", study)
        records = [str(job.attrs["record"]) for job in self.jobs if "record" in job.attrs]
        _check_names(selection.records, records, "--record", study)
        if not self.selected:
            raise InputError(
                "there is nothing to run.", study.path, cure="Name buildings, or select more runs."
            )

    def _plan(self, kind: str) -> list[Job]:
        try:
            return KINDS[kind].plan(self.planner, self.study.analyses[kind])
        except InputError as error:
            raise (error if error.file else error.at(self.study.path, kind)) from None

    @property
    def jobs(self) -> list[Job]:
        return [job for jobs in self.by_kind.values() for job in jobs]

    @property
    def selected(self) -> list[Job]:
        return [job for job in self.jobs if self.selection.holds(job)]

    def extend(self, folder: OutputFolder) -> None:
        """Let the searches add buildings, and the adaptive kinds plan again, in the light of the results."""
        self.planner.folder = folder
        while self._searcher.extend(self.jobs, folder):
            self.by_kind = {name: self._plan(name) for name in self.kinds}
        self.by_kind |= {name: self._plan(name) for name in self.kinds if KINDS[name].adaptive}

    def table(self, out: Path) -> pd.DataFrame:
        """The selected runs, with their estimated cost and whether `out` holds them already."""
        with OutputFolder(out, read_only=True) as folder:
            self.extend(folder)
            rows = [(job.name, job.cost, folder.has(job.key)) for job in self.selected]
            rows += coming_cross_checks(self.selected, folder, self.study.document.solver.cross_check)
        return pd.DataFrame(rows, columns=["run", "estimated_s", "done"])


def _among(name: str, names: Sequence[str]) -> bool:
    return not names or fold(name) in map(fold, names)


def _check_names(asked: Iterable[str], known: Iterable[str], flag: str, study: Study) -> None:
    names = list(dict.fromkeys(known))
    for name in asked:
        if fold(name) not in map(fold, names):
            raise InputError(f'the study has no {flag[2:]} "{name}".', study.path, flag, suggest(name, names))


def run_plan(
    plan: Plan,
    folder: OutputFolder,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] | None = None,
    attrs: Mapping[str, str] | None = None,
    files: Sequence[Path] = (),
    noticed: Sequence[str] = (),
) -> BatchSummary:
    """Run the selected jobs and write `results.h5`, with further `attrs`, input `files` and warnings."""
    inputs = describing.input_files([*plan.planner.files, *files])
    tried: set[str] = set()
    summaries = []
    with collect_notices() as while_planning:
        plan.extend(folder)
        while jobs := [job for job in plan.selected if job.name not in tried]:
            summaries.append(run_batch(jobs, folder, workers=workers, scheduler=scheduler, progress=progress))
            tried.update(job.name for job in jobs)
            plan.extend(folder)
    noticed = list(dict.fromkeys([*noticed, *while_planning]))
    repeats = cross_checks(plan.jobs, folder, plan.study.document.solver.cross_check)
    if jobs := [job for job in repeats if job.attrs["repeats"] in tried]:
        summaries.append(run_batch(jobs, folder, workers=workers, scheduler=scheduler, progress=progress))
        tried.update(job.name for job in jobs)
    summary = sum(summaries[1:], summaries[0])
    kept = [job for job in (*plan.jobs, *repeats) if job.name in tried or folder.has(job.key)]
    _store(plan, folder, kept, inputs, attrs or {}, noticed, bool(summary.failed))
    return summary


def _store(
    plan: Plan,
    folder: OutputFolder,
    kept: Sequence[Job],
    inputs: Mapping[str, bytes],
    attrs: Mapping[str, str],
    noticed: Sequence[str],
    any_failed: bool,
) -> None:
    """Write the results file with the runs of `kept`, unless it holds just these already."""
    named = {job.attrs["building"] for job in kept}
    cases = [case for case in plan.planner.planned_cases if case.building.name in named]
    suites = {
        name: suite
        for name, suite in plan.planner.suites.items()
        if any(job.attrs.get("suite") == name for job in kept)
    }
    document = plan.study.document
    study = {
        "name": plan.study.name,
        "description": document.description,
        "settings": document.model_dump_json(by_alias=True),
    }
    kept_names = {job.name for job in kept}
    lacking = [job for job in plan.jobs if job.name not in kept_names]
    cautions = {
        "warnings": warnings_table(noticed, cases, suites),
        "lacking_runs": lacking_runs_table(plan.study, lacking, plan.planner.cases, plan.kinds),
    }
    parts: dict[str, Any] = {
        "study": checked("study", Entry({**study, **attrs}, tables=cautions)),
        "inputs": inputs,
        "suites": {name: checked("suite", describing.suite_entry(suite)) for name, suite in suites.items()},
        "records": describing.record_entries(suites),
    }
    contents = fingerprint(
        package_key(),
        library_versions(),
        parts,
        [(case.building.to_data(), case.parameters, case.tables, case.family) for case in cases],
        [(job.name, job.key, job.attrs) for job in kept],
    )
    if any_failed or not folder.results_hold(contents):
        folder.copy_edited_results()
        write_results(
            folder.results_path,
            buildings={
                case.building.name: checked("building", describing.building_entry(case)) for case in cases
            },
            runs=((name, checked(run.attrs["analysis"], run)) for name, run in folder.runs(kept)),
            **parts,
        )
        # A failed run keeps its key when it is tried again, so the fingerprint cannot stand for it.
        folder.record_results("" if any_failed else contents)
    write_model_files(folder.path, cases)
