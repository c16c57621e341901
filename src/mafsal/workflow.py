"""A study from its file to its report."""

from __future__ import annotations

import traceback
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from mafsal.batch import BatchSummary, OutputFolder, Progress
from mafsal.common.errors import InputError, MafsalError
from mafsal.common.notices import collect_notices
from mafsal.common.text import Folders, as_paths, fold
from mafsal.postprocess.report import Report, current_report, open_source, write_report
from mafsal.postprocess.report_reader import read_report_file
from mafsal.postprocess.wording import check_language
from mafsal.store.atomic import write_file
from mafsal.store.results import RESULTS_FILE, open_results
from mafsal.store.warnings import warning_sentences
from mafsal.studies.cautions import warnings_table
from mafsal.studies.reader import read_study
from mafsal.studies.running import Plan, Selection, run_plan

Names = str | Iterable[str]


@dataclass(frozen=True)
class StudyResult:
    """`folder` holds results.h5, and `summary` says how the runs ended. `report` is None if not asked for.

    `warnings` has a sentence for each warning of the input, and for each edited file that was kept.
    """

    folder: Path
    summary: BatchSummary
    report: Report | None
    warnings: tuple[str, ...] = ()


def run_study(
    study: str | Path,
    out: str | Path | None = None,
    *,
    record_folders: Folders = (),
    buildings: Names = (),
    records: Names = (),
    analyses: Names = (),
    jobs: int | None = None,
    scheduler: str | None = None,
    lang: str | None = None,
    report: bool = True,
    progress: Callable[[Progress], None] | None = None,
    warn: Callable[[str], None] | None = None,
) -> StudyResult:
    """Run what `out` does not yet hold of a study, and write its results file and report.

    `out` is by default results/NAME, after the study file. `buildings`, `records` and `analyses` narrow what
    is run now; earlier runs stay in the results. A run that fails is counted in the summary, not raised.
    `warn` is called with each warning; with those of the input before anything runs.
    """
    if lang is not None:
        check_language(lang)
    if jobs is not None and jobs < 1:
        raise InputError(f"there cannot be {jobs} jobs at a time.", cure="Give 1 or more.")
    with collect_notices() as noticed:
        path, plan = _plan(study, out, record_folders, buildings, records, analyses)
        attrs, files = _report_file(plan)
    warnings = _told(_input_warnings(plan, noticed), warn)
    with collect_notices() as later, OutputFolder(path) as folder:
        summary = run_plan(
            plan,
            folder,
            workers=jobs,
            scheduler=scheduler,
            progress=progress,
            attrs=attrs,
            files=files,
            noticed=noticed,
        )
    warnings += _told([text for text in later if text not in noticed], warn)
    if not report:
        return StudyResult(path, summary, None, tuple(warnings))
    current = current_report(path, lang)
    written = replace(current, tables=_tables(path, lang)) if current else report_after_runs(path, lang, jobs)
    return StudyResult(path, summary, written, tuple(warnings))


def plan_study(
    study: str | Path,
    out: str | Path | None = None,
    *,
    record_folders: Folders = (),
    buildings: Names = (),
    records: Names = (),
    analyses: Names = (),
    warn: Callable[[str], None] | None = None,
) -> pd.DataFrame:
    """Check all of a study's input and list its runs (`run`, `estimated_s`, `done`). Nothing is written.

    `warn` is called with each warning of the input.
    """
    with collect_notices() as noticed:
        path, plan = _plan(study, out, record_folders, buildings, records, analyses)
        _report_file(plan)
    _told(_input_warnings(plan, noticed), warn)
    return plan.table(path)


def report_after_runs(folder: Path, lang: str | None, jobs: int | None = None) -> Report:
    """The report of a study that has just run. If it fails, the error says that the analyses are not lost."""
    safe = f"The results are safe in {folder / RESULTS_FILE}."
    try:
        return write_report(folder, lang, jobs=jobs)
    except InputError as error:
        raise InputError(error.cause, error.file, error.place, f"{error.cure or ''} {safe}".strip()) from None
    except Exception as error:
        log, where = folder / "logs" / "report.log", ""
        with suppress(InputError):
            write_file(log, traceback.format_exc().encode("utf-8", "replace"))
            where = f" The details are in {log}."
        raise MafsalError(
            f"The report could not be written ({type(error).__name__}: {error}). {safe}"
            f" `mafsal report` on that folder tries again, and runs nothing.{where}"
        ) from error


def _tables(folder: Path, lang: str | None) -> dict[str, pd.DataFrame]:
    with open_source(folder, lang) as source:
        return source.tables()


def _plan(study: str | Path, out: str | Path | None, folders: Folders, *names: Names) -> tuple[Path, Plan]:
    path = Path("results", Path(study).stem) if out is None else Path(out)
    selection = Selection(*([given] if isinstance(given, str) else list(given) for given in names))
    return path, Plan(read_study(study), selection, as_paths(folders), _holds_other_runs(path, selection))


def _input_warnings(plan: Plan, noticed: list[str]) -> list[str]:
    return warning_sentences(warnings_table(noticed, plan.planner.cases, plan.planner.suites))


def _told(warnings: list[str], warn: Callable[[str], None] | None) -> list[str]:
    if warn:
        for text in warnings:
            warn(text)
    return warnings


def _holds_other_runs(folder: Path, selection: Selection) -> bool:
    """Whether the rest of the study must be planned too. If not, its records need not even be at hand."""
    asked = {"building": selection.buildings, "analysis": selection.analyses}
    if not any(asked.values()):
        return True
    try:
        with open_results(folder / RESULTS_FILE) as results:
            runs = results.runs
    except InputError:
        return False
    return any(
        {fold(name) for name in runs[column]} - {fold(name) for name in names}
        for column, names in asked.items()
        if names
    )


def _report_file(plan: Plan) -> tuple[dict[str, str], list[Path]]:
    if plan.study.report is None:
        return {}, []
    text, files = read_report_file(plan.study.report)
    return {"report": text}, files
