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
    """A report that has been written, with its files and its tables.

    Attributes:
        html: The path of the report's page.
        files: The paths of all its files, which are the pages, the figures and the tables.
        tables: Every table as a DataFrame, by name, as `load_tables` gives them.
        warnings: Sentences that name the requested figures for which there were no data, and the files of
            yours that were kept. The warnings about the study's input are in `tables["warnings"]`.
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
    """Write the report of a study from its results file, without running any analysis.

    The page `report.html` and the folders `figures` and `tables` go beside `results.h5`, and replace those of
    the last report. A file that you have edited is kept, and the new one gets `.new` in its name.

    Args:
        folder: The study's output folder, or the `results.h5` in it.
        lang: The language, "en" or "tr". The default is that of the report file, or else English.
        report_file: A report file, in TOML, that adds figures and tables of your own. The default is the one
            stored with the results, if the study named one.
        jobs: The number of processes that save the figures. The default is one for each processor, as far as
            the free memory allows.

    Returns:
        A `Report`, with the paths of the files and with the tables.

    Raises:
        InputError: If `open_results` refuses the results file, if the language or the report file is wrong,
            or if a file cannot be written, for example because a spreadsheet program has it open.

    Example:
        >>> report = mafsal.write_report("results/house", lang="tr")
        >>> print(report.html)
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
    """Make every table of a study's report, without writing any file.

    This assesses every building in the results. To read a few runs, or their histories, use `open_results`.

    Args:
        path: The study's output folder, or the `results.h5` in it.
        report_file: A report file, in TOML, whose comparisons with published values are to be made. The
            default is the one stored with the results, if the study named one.

    Returns:
        A dictionary of DataFrames by name. Each column carries its unit in its name. Tables with no rows are
        left out, except "runs", "storeys" and "performance".

    Raises:
        InputError: If `open_results` refuses the results file, if the report file is wrong, or if a stored
            building cannot be rebuilt as it was analysed.

    Example:
        >>> tables = mafsal.load_tables("results/house")
        >>> print(tables["performance"][["building", "analysis", "verdict"]])
    """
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
    """Draw one figure from the results of a study, in the style of the report.

    Args:
        path: The study's output folder, or the `results.h5` in it.
        kind: The kind of figure, as a report file names it, such as "capacity_curves", "roof_histories",
            "hinge_map" or "lines".
        lang: The language, "en" or "tr". The default is that of the report file, or else English.
        report_file: A report file, in TOML, to take the language and the published values from. The default
            is the one stored with the results, if the study named one.
        **options: The keys that this kind takes in a report file. Most kinds take `building`. For example,
            "capacity_curves" also takes `direction` and `pattern`, and "roof_histories" takes `record` and
            `angle_deg`. "lines" and "scatter" plot any table, and take `table`, `where`, `x`, `y`, `series`
            and `panels`, among others. The manual's page on reports lists the kinds and their keys.

    Returns:
        A Matplotlib figure, which you may change before `save_figure` writes it.

    Raises:
        InputError: If `open_results` refuses the results file, if the kind, an option, the language or the
            report file is wrong, or if the results hold nothing to draw.

    Example:
        >>> figure = mafsal.draw_figure("results/house", "capacity_curves", building="house")
        >>> mafsal.save_figure(figure, "capacity.pdf")
    """
    with open_source(path, lang, report_file) as source:
        return draw(source, kind, options).figure
