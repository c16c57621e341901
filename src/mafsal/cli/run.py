"""`mafsal run`: run a study and report on it."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from mafsal.cli.printing import console, print_table, print_warning
from mafsal.cli.report import Lang, print_report

Jobs = Annotated[
    int | None, typer.Option(metavar="N", min=1, help="Runs at a time. By default, one for each processor.")
]


def command(
    study: Annotated[Path, typer.Argument(help="The study file.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where the results go. By default, results/STUDY.")
    ] = None,
    jobs: Jobs = None,
    records: Annotated[
        list[Path] | None, typer.Option(metavar="DIR", help="A folder or zip archive of records. Repeatable.")
    ] = None,
    building: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Run this building only. Repeatable.")
    ] = None,
    record: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Run this record only. Repeatable.")
    ] = None,
    analysis: Annotated[
        list[str] | None,
        typer.Option(metavar="KIND", help="Run this kind only, such as modal or time_history. Repeatable."),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on the workers of this Dask scheduler.")
    ] = None,
    lang: Lang = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Check the input and list the runs; write nothing.")
    ] = False,
) -> None:
    """Run what is not yet done of a study, then write its report.

    Example: mafsal run analyses/wall-ratio.toml --out results/walls --jobs 4
    """
    part: dict[str, Any] = {
        "record_folders": records or (),
        "buildings": building or (),
        "records": record or (),
        "analyses": analysis or (),
    }
    if dry_run:
        _list_runs(study, out, part)
    else:
        run_and_report(study, out, lang, jobs=jobs, scheduler=scheduler, **part)


def run_and_report(study: Path, out: Path | None, lang: str | None, **options: Any) -> None:
    """How the runs ended is printed before the report is begun, so that it is seen even if that fails."""
    from mafsal.cli.progress import print_summary, show_progress
    from mafsal.postprocess.report import current_report
    from mafsal.workflow import report_after_runs, run_study

    notes = console(stderr=True)
    warn = partial(print_warning, screen=notes)
    try:
        with show_progress(notes) as progress:
            result = run_study(study, out, lang=lang, report=False, progress=progress, warn=warn, **options)
        print_summary(result.summary, notes)
        report = current_report(result.folder, lang)
        notes.print("The report is up to date." if report else "Writing the report…")
        report = report or report_after_runs(result.folder, lang, options.get("jobs"))
    except KeyboardInterrupt:
        notes.print("Interrupted. The finished runs are saved, and the same command takes up from there.")
        raise typer.Exit(130) from None
    print_report(report, result.warnings)
    if result.summary.failed:
        raise typer.Exit(1)


def _list_runs(study: Path, out: Path | None, part: dict[str, Any]) -> None:
    from mafsal.cli.progress import format_duration
    from mafsal.workflow import plan_study

    warnings: list[str] = []
    runs = plan_study(study, out, warn=warnings.append, **part)
    print_table(
        ("Run", "Estimate"),
        [(name, "done" if done else format_duration(max(cost, 1))) for name, cost, done in runs.to_numpy()],
    )
    left = runs[~runs["done"]]
    time = f", roughly {format_duration(max(left['estimated_s'].sum(), 1))} on one core" * (len(left) > 0)
    for text in warnings:
        print_warning(text)
    state = "The input can be run, with warnings" if warnings else "The input is sound"
    console().print(f"{state}. {len(left)} of {len(runs)} runs are still to do{time}.")
