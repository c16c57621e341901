"""Tables, figures and report.html, from a results file alone."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import pandas as pd

from mafsal.batch import default_workers, fingerprint, package_key
from mafsal.common.notices import collect_notices
from mafsal.postprocess.catalogue import draw, report_contents
from mafsal.postprocess.last_report import last_report, note_report
from mafsal.postprocess.output import Output
from mafsal.postprocess.page import Page
from mafsal.postprocess.report_file import ReportFile
from mafsal.postprocess.report_reader import parse_report, read_report_file
from mafsal.postprocess.source import Language, Source
from mafsal.postprocess.wording import check_language
from mafsal.store.owned import file_digest
from mafsal.store.results import RESULTS_FILE, open_results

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
    folder: str | Path,
    lang: str | None = None,
    report_file: str | Path | None = None,
    *,
    jobs: int | None = None,
) -> Report:
    """Write report.html, figures/ and tables/ beside the results.h5 of `folder`.

    `jobs` processes save the figures; by default, one for each processor.
    """
    with collect_notices() as noticed:
        with open_source(folder, lang, report_file) as source:
            key = "" if report_file else _key(source.results.path, lang)
            output = Output(source.results.path.parent)
            page = Page(source, output, noticed, jobs or default_workers())
            output.files[REPORT_FILE] = page.render().encode("utf-8")
            tables = source.tables()
        paths = output.write()
    report = Report(paths[REPORT_FILE], list(paths.values()), tables, [*page.warnings, *noticed])
    # While a user's file holds the place of one of the report's, only writing again tells what to say of it.
    note_report(report.html, "" if noticed else key, report.files, tables, report.warnings)
    return report


def current_report(folder: Path, lang: str | None) -> Report | None:
    """The report in `folder` if writing it again would change nothing, with the summary's tables alone."""
    last = last_report(folder, _key(folder / RESULTS_FILE, lang))
    return Report(**last._asdict()) if last else None


def _key(results: Path, lang: str | None) -> str:
    return fingerprint(package_key(), file_digest(results), lang)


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
