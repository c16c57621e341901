"""Tables, figures and report.html, from a results file alone."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import pandas as pd

from mafsal.common.notices import collect_notices
from mafsal.postprocess.catalogue import draw, report_contents
from mafsal.postprocess.output import Output
from mafsal.postprocess.page import Page
from mafsal.postprocess.report_file import ReportFile
from mafsal.postprocess.report_reader import parse_report, read_report_file
from mafsal.postprocess.source import Language, Source
from mafsal.postprocess.wording import check_language
from mafsal.store.results import open_results

if TYPE_CHECKING:
    from matplotlib.figure import Figure

REPORT_FILE = "report.html"


@dataclass(frozen=True)
class Report:
    """`html` is the page and `files` all that was written.

    `warnings` name chosen figures that lack data, and users' files that were kept. The warnings of the
    study's input are in `tables["warnings"]`.
    """

    html: Path
    files: list[Path]
    tables: dict[str, pd.DataFrame]
    warnings: list[str]


@contextmanager
def open_source(
    path: str | Path, lang: str | None = None, report_file: str | Path | None = None
) -> Iterator[Source]:
    """A results file or its folder, under `report_file` or else the report file that is stored in it."""
    with open_results(path) as results:
        text = read_report_file(report_file)[0] if report_file else results.study.attrs.get("report")
        report = parse_report(text, results.path) if text else ReportFile()
        yield Source(
            results, report_contents(), cast(Language, check_language(lang or report.language)), report
        )


def write_report(
    folder: str | Path, lang: str | None = None, report_file: str | Path | None = None
) -> Report:
    """Write report.html, figures/ and tables/ beside the results.h5 of `folder`."""
    with collect_notices() as noticed:
        with open_source(folder, lang, report_file) as source:
            output = Output(source.results.path.parent)
            tables = source.tables()
            page = Page(source, output, noticed)
            output.files[REPORT_FILE] = page.render(tables).encode("utf-8")
        paths = output.write()
    return Report(paths[REPORT_FILE], list(paths.values()), tables, [*page.warnings, *noticed])


def load_tables(path: str | Path, *, report_file: str | Path | None = None) -> dict[str, pd.DataFrame]:
    """Every table of the report, by name, with nothing written."""
    with open_source(path, None, report_file) as source:
        return source.tables()


def draw_figure(
    path: str | Path,
    kind: str,
    *,
    lang: str | None = None,
    report_file: str | Path | None = None,
    **options: Any,
) -> Figure:
    """One figure, with the options that its kind takes in a report file."""
    with open_source(path, lang, report_file) as source:
        return draw(source, kind, options).figure
