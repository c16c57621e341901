"""`mafsal report`: assess and report again, from the results file alone."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mafsal.cli.printing import console, print_table, print_warning
from mafsal.common.notices import listed

if TYPE_CHECKING:
    import pandas as pd

    from mafsal.postprocess.report import Report

Lang = Annotated[
    str | None, typer.Option(metavar="en|tr", help="English or Turkish, in the report and figures.")
]

_EXPLAINED_VERDICTS = 16
_LISTED_VERDICTS = 40


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder of results, or its results.h5.")],
    lang: Lang = None,
    report_file: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A report file, in place of the study's own.")
    ] = None,
) -> None:
    """Assess and report again from results.h5, without running anything.

    Example: mafsal report results/demo --lang tr
    """
    from mafsal.postprocess.report import write_report

    print_report(write_report(folder, lang, report_file))


def print_report(report: Report, told: Sequence[str] = ()) -> None:
    """The warnings that were not `told` already, each building's level, and where the report is."""
    from mafsal.store.warnings import warning_sentences

    stored = report.tables.get("warnings")
    for text in [*([] if stored is None else warning_sentences(stored)), *report.warnings]:
        if text not in told:
            print_warning(text)
    if (lacking := report.tables.get("lacking_runs")) is not None:
        names = [row.run or f"{row.building} {row.analysis}" for row in lacking.itertuples()]
        print_warning(
            f"the report lacks these runs of the study: {listed(map(str, names))}. Run the whole study."
        )
    if (levels := report.tables.get("performance")) is not None:
        _print_levels(levels, "performance", stored)
    if (levels := report.tables.get("performance_2007")) is not None:
        levels = levels.rename(columns={"level_2007": "verdict"}).assign(analysis="DBYBHY 2007")
        _print_levels(levels, "performance_2007", stored)
    if (curves := report.tables.get("fragility")) is not None:
        _print_fragility(curves)
    console().print(f"Report: {report.html}")


def _print_noted(
    heads: Sequence[str], rows: list[list[str]], notes: Iterable[str], marked: int, text_columns: int = 3
) -> None:
    """A table that is never without the notes that qualify it. Its column `marked` points to them."""
    numbers = dict[str, int]()
    for row, note in zip(rows, notes, strict=True):
        row[marked] += f" [{numbers.setdefault(note, len(numbers) + 1)}]" if note else ""
    print_table(heads, rows, text_columns=text_columns)
    for note, number in numbers.items():
        console().print(f"[{number}] {note}", style="yellow")
    if numbers:
        console().print()


def _print_levels(levels: pd.DataFrame, table: str, warnings: pd.DataFrame | None) -> None:
    if not len(levels):
        return
    say = console().print
    columns = ["building", "analysis", "verdict", "target_in_words", "governing", "note", "remarks"]
    shown = levels.reindex(columns=columns).fillna("")
    shown = shown.assign(analysis=shown["analysis"].str.replace("_", " "))[:_LISTED_VERDICTS].astype(str)
    heads = {"building": "Building", "analysis": "Analysis", "verdict": "Level"}
    heads |= {"target_in_words": "Target"} if shown["target_in_words"].any() else {}
    notes = (shown["note"] + " " + shown["remarks"]).str.strip()
    if warnings is not None:
        by_building = warnings.groupby("building")["warning"].agg(" ".join)
        notes = (notes + " " + shown["building"].map(by_building).fillna("")).str.strip()
    _print_noted(list(heads.values()), shown[list(heads)].to_numpy().tolist(), notes, 2, len(heads))
    if len(levels) > _EXPLAINED_VERDICTS:
        say(f"All {len(levels)} levels, with what governs each, are in tables/{table}.csv.")
    else:
        say("What governs:")
        for row in shown.itertuples():
            say(f"  {row.building}, {row.analysis}: {row.governing}")
    say()


def _print_fragility(curves: pd.DataFrame) -> None:
    if not len(curves):
        return
    shown = curves[:_LISTED_VERDICTS]
    rows = [
        [*map(str, row[:3]), *("" if math.isnan(value) else f"{value:.3f}" for value in row[3:])]
        for row in shown[["building", "analysis", "limit", "median_g", "dispersion"]].to_numpy()
    ]
    _print_noted(("Building", "Analysis", "Limit", "Median (g)", "Dispersion"), rows, shown["note"], 2)
    if len(curves) > _LISTED_VERDICTS:
        console().print(f"All {len(curves)} curves are in tables/fragility.csv.")
