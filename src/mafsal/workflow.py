"""A study from its file to its report."""

from __future__ import annotations

import traceback
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from mafsal.batch import BatchSummary, OutputFolder, Progress
from mafsal.common.engine_build import require_engine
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
    """What `run_study` has done, and where its results are.

    Attributes:
        folder: The output folder, which holds `results.h5`.
        summary: How the selected runs ended. It has their number (`total`), their numbers by status
            (`counts`), the numbers that `failed` and that were `reused`, and the time taken in `seconds`.
            Its `failures` give the `name`, `message` and `log` file of each failed run.
        report: The `Report`, or None if none was asked for.
        warnings: A sentence for each warning about the input, and for each edited file that was kept.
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
    """Run a study, and write its results file and its report.

    All the input is checked first. Runs that the output folder already holds are reused, so a second call
    runs only what is missing, has changed or has failed. A run that fails raises no error, and is counted in
    the result's `summary.failed`. The function works in notebooks, and in scripts with no `__main__` guard.

    Args:
        study: The study file, in TOML.
        out: The output folder. For a study file `NAME.toml` the default is `results/NAME`, in the current
            folder.
        record_folders: A folder or archive, or a list of them, in which to look for records, besides those
            that the suite files name.
        buildings: The name of a building to run now, or a list of names. By default all are run. Earlier
            runs of the others stay in the results.
        records: The id of a pair to run now, or a list of ids. By default all are run. Naming records leaves
            out the runs that use none, such as pushovers, unless `analyses` names those.
        analyses: The name of an analysis of the study to run now, such as "pushover" or "time_history", or a
            list of names. By default all are run.
        jobs: The number of processes that run at once. The default is one for each processor, as far as the
            free memory allows.
        scheduler: The address of a Dask scheduler, as `tcp://HOST:8786`, whose workers then do the runs. By
            default they are done on this computer.
        lang: The language of the report, "en" or "tr". The default is that of the study's report file, or
            else English.
        report: Whether to write the report after the runs.
        progress: A function that is called a few times a second while runs are under way. Its one argument
            has the counts `total`, `done`, `failed`, `reused` and `workers`, the `fraction` of the work
            that is done, and the times `elapsed_s` and `remaining_s`. By default no progress is shown.
        warn: A function, such as `print`, that is called with the text of each warning. Warnings about the
            input come before anything runs. By default the warnings are only returned.

    Returns:
        A `StudyResult`, with the output folder, a summary of the runs and the report.

    Raises:
        InputError: If an input file or an argument is wrong, or if the scheduler cannot be reached. Also if
            the output folder holds files that are not Mafsal's, is in use by another run, or cannot be
            written.
        MafsalError: If the report fails for another reason. The results file is then complete.

    Example:
        >>> result = mafsal.run_study("analyses/house.toml", warn=print)
        >>> print(result.summary.counts, result.report.html)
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
    """Check all the input of a study, and list its runs without running them.

    Nothing is written to the output folder. A search or an incremental analysis adds runs as its results
    come in, so its list can grow.

    Args:
        study: The study file, in TOML.
        out: The output folder in which to look for finished runs. For a study file `NAME.toml` the default
            is `results/NAME`, in the current folder.
        record_folders: A folder or archive, or a list of them, in which to look for records, besides those
            that the suite files name.
        buildings: The name of a building to list, or a list of names. By default all are listed.
        records: The id of a pair to list, or a list of ids, as in `run_study`. By default all are listed.
        analyses: The name of an analysis of the study to list, such as "pushover", or a list of names. By
            default all are listed.
        warn: A function, such as `print`, that is called with the text of each warning about the input. By
            default the warnings are not shown.

    Returns:
        A table with a row for each run. `run` is its name, `estimated_s` is a rough time on one core in s,
        and `done` says whether the output folder holds it already.

    Raises:
        InputError: If an input file is wrong, if the study has no such building, record or analysis, or if
            the output folder holds files that are not Mafsal's.

    Example:
        >>> runs = mafsal.plan_study("analyses/house.toml", analyses="pushover", warn=print)
        >>> print(runs["estimated_s"].sum())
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
    require_engine()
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
