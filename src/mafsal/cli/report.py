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
    levels = report.tables.get("performance")
    if (answer := report.tables.get("answer")) is not None:
        _print_answer(answer, report.tables["answer_notes"])
        levels = None if levels is None else levels[~levels["building"].isin(answer["building"])]
    if levels is not None:
        _print_levels(levels, "performance", stored)
    if (levels := report.tables.get("performance_2007")) is not None:
        levels = levels.rename(columns={"level_2007": "verdict"}).assign(analysis="DBYBHY 2007")
        _print_levels(levels, "performance_2007", stored)
    if (curves := report.tables.get("fragility")) is not None:
        _print_fragility(curves)
    console().print(f"Report: {report.html}")


def _two_places(value: float) -> str:
    return "" if math.isnan(value) else f"{value:.2f}"


def _print_answer(answer: pd.DataFrame, notes: pd.DataFrame) -> None:
    """What the report's first screen says."""
    say, texts = console().print, {kind: own["text"].tolist() for kind, own in notes.groupby("kind")}
    say()
    for text in texts["answer"]:
        say(text, style="bold")
    numbers = {
        "overturning_ratio": "Wall\nratio",
        "over_limit": "Demand\n/ limit",
        "margin": "Margin",
        "probability": "Probability",
        "shaking_ratio": "Shaking",
        "over_limit_by_pushover": "By\npushover",
    }
    numbers = {name: head for name, head in numbers.items() if answer[name].notna().any()}
    results = {"meets": "met", "misses": "not met"}
    rows = [
        [row["building"], f"{row['target']} {results.get(row['result'], row['result'])}"]
        + [_two_places(row[name]) for name in numbers]
        for row in answer[:_LISTED_VERDICTS].to_dict("records")
    ]
    print_table(["Building", "Target", *numbers.values()], rows, text_columns=2)
    if len(answer) > _LISTED_VERDICTS:
        say(f"All {len(answer)} buildings are in tables/answer.csv.")
    for text in texts.get("gain", ()):
        say(text)
    for text in texts.get("caution", ()):
        say(text, style="yellow")
    say("The report has each level, the members that govern it, and remarks on the model.")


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
    for name, head in (("probability", "Probability"), ("shaking_ratio", "Shaking")):
        if name in levels and levels[name].notna().any():
            shown[name], heads[name] = levels[name].map(_two_places), head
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
