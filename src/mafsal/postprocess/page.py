"""The report's page: the topics' sections and the report file's entries, chapter by chapter."""

from __future__ import annotations

import base64
from collections.abc import Iterator, Mapping, Sequence
from importlib import resources
from itertools import groupby
from typing import Any, NamedTuple, get_args

import jinja2
import pandas as pd

from mafsal.batch.sharing import SharedCalls
from mafsal.common.errors import InputError
from mafsal.postprocess import exports, figures
from mafsal.postprocess.catalogue import TOPICS, draw
from mafsal.postprocess.output import Output
from mafsal.postprocess.paper import fit_to_paper
from mafsal.postprocess.report_file import Chapter, TableEntry, in_language
from mafsal.postprocess.selection import NothingToDraw, check_columns, listed, select
from mafsal.postprocess.source import Source
from mafsal.postprocess.topics import VERDICT, Caution, Hinges, Lead, Plot, Table
from mafsal.postprocess.view import View, hinge_view, view_page
from mafsal.postprocess.wording import NAME_COLUMNS

MAX_PAGE_ROWS = 60
_PIXELS_AN_INCH = 125
WORKBOOK = "tables/tables.xlsx"
HINGES = "hinges.html"

_CHAPTERS: tuple[str, ...] = get_args(Chapter)
_TITLES = (
    ("Verdict", "Sonuç"),
    ("Comparison", "Karşılaştırma"),
    ("Buildings", "Binalar"),
    ("Records", "Deprem kayıtları"),
    ("Demands", "Talepler"),
    ("Damage", "Hasar"),
    ("Further analyses", "Diğer analizler"),
    ("Health of the runs", "Analizlerin durumu"),
    ("Assumptions", "Kabuller"),
)
Block = dict[str, Any]


class _Part(NamedTuple):
    """A section as the template takes it."""

    position: int
    title: str
    blocks: list[Block | None]
    folded: bool = False


class Page:
    """Lays out the report, and gives `output` each figure and table on the way."""

    def __init__(self, source: Source, output: Output, noticed: Sequence[str] = (), jobs: int = 1) -> None:
        """`noticed` are the warnings of a report file that was given in place of the study's.

        Saving the figures is most of the work, and `jobs` processes share it.
        """
        self.source, self.output, self.noticed = source, output, noticed
        self._saving = SharedCalls(figures.figure_entry, jobs - 1)
        self._unsaved: list[tuple[Block, str, bytes]] = []
        self._views: list[tuple[Block, View]] = []
        self.warnings: list[str] = []
        self._sheets: dict[str, pd.DataFrame] = {}

    def render(self) -> str:
        with self._saving:
            if self.source.report.default_figures:
                self._saving.warm_up(figures.load_libraries)
            return self._render(self.source.tables())

    def _render(self, tables: Mapping[str, pd.DataFrame]) -> str:
        source, study = self.source, self.source.results.study.attrs
        for name, table in tables.items():
            self._export(name, table, source.heading(name))
        sections = [_Part(VERDICT, "", [self._block(Caution(text)) for text in self.noticed])]
        sections += [
            _Part(
                section.position,
                section.title,
                [self._block(item) for item in section.content if item],
                section.folded,
            )
            for topic in TOPICS
            for section in topic.sections(source)
        ]
        sections += self._chosen()
        shown = [part._replace(blocks=list(filter(None, part.blocks))) for part in sections]
        shown = sorted((part for part in shown if part.blocks), key=lambda part: part.position)
        chapters = [
            {"id": _CHAPTERS[index], "title": source.say(*_TITLES[index]), "sections": list(group)}
            for index, group in groupby(shown, lambda part: part.position // 100 - 1)
        ]
        self.output.files[WORKBOOK] = exports.to_xlsx(self._sheets)
        self._add_views()
        self._add_figure_files()
        template = resources.files(__package__).joinpath("report.html.jinja").read_text(encoding="utf-8")
        environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
        return environment.from_string(template).render(
            lang=source.lang,
            say=source.say,
            title=in_language(source.report.title, source.lang) or study.get("name", "Mafsal"),
            description=study.get("description", ""),
            chapters=chapters,
            version=source.results.versions.get("mafsal", ""),
        )

    def _chosen(self) -> Iterator[_Part]:
        """The report file's notes, figures and tables, each at the end of its chapter."""
        report, lang = self.source.report, self.source.lang
        for note in report.notes:
            blocks = [self._block(text) for text in in_language(note.text, lang).split("\n\n")]
            yield _Part(_position(note.chapter, 90), in_language(note.title, lang), blocks)
        for part, entries in (("figures", report.figures), ("tables", report.tables)):
            for number, entry in enumerate(entries, start=1):
                words = in_language(entry.caption, lang), entry.name, entry.number
                try:
                    if isinstance(entry, TableEntry):
                        block = self._chosen_table(entry, *words)
                    else:
                        block = self._figure(Plot(entry.kind, entry.options, *words))  # type: ignore[attr-defined]
                except NothingToDraw as error:
                    name = self._label(part, entry.number) or f"{part}[{number}]"
                    self.warnings.append(f"{name} is left out: {error}")
                    turkish = f"{name} verilemedi: sonuç dosyasında verisi yok."
                    block = {"caution": self.source.say(self.warnings[-1], turkish)}
                except InputError as error:
                    raise InputError(
                        error.cause, "the report file", f"{part}[{number}]", error.cure
                    ) from None
                yield _Part(_position(entry.chapter, 95), "", [block])

    def _block(self, item: str | Lead | Caution | Table | Plot | Hinges) -> Block | None:
        if isinstance(item, Hinges):
            return self._hinges(item) if self.source.report.default_figures and item.cases else None
        if isinstance(item, Lead):
            return {"lead": item.text}
        if isinstance(item, str | Caution):
            return {"text": item} if isinstance(item, str) else {"caution": item.text}
        if isinstance(item, Table):
            return self._table(item, MAX_PAGE_ROWS) if len(item.data) else None
        try:
            return self._figure(item) if self.source.report.default_figures else None
        except NothingToDraw:
            return None

    def _hinges(self, hinges: Hinges) -> Block:
        caption = self.source.say(
            f"The hinges of {hinges.building} by damage zone. Drag to turn, and point at one to read it.",
            f"{hinges.building}: hasar bölgelerine göre mafsallar. Döndürmek için sürükleyin.",
        )
        self._views.append(({"caption": caption}, hinge_view(self.source, hinges.building, hinges.cases)))
        return self._views[-1][0]

    def _add_views(self) -> None:
        """All of them share one page, since the library that draws them is large."""
        if self._views:
            self.output.files[HINGES] = view_page([view for _, view in self._views], self.source.lang)
        for number, (block, _) in enumerate(self._views):
            block["view"] = f"{self.output.place(HINGES)}#{number}"

    def _label(self, part: str, number: str) -> str:
        word = self.source.say("Figure", "Şekil") if part == "figures" else self.source.say("Table", "Tablo")
        return f"{word} {number}" if number else ""

    def _figure(self, plot: Plot) -> Block:
        drawing = draw(self.source, plot.kind, plot.options)
        words = [str(value) for value in plot.options.values() if isinstance(value, str | int | float)]
        wish = f"figure-{plot.number}" if plot.number else "-".join([plot.kind, *words[:3]])
        stem, vector = self.output.stem("figures", plot.name or wish), self.source.report.vector_format
        block = {
            "label": self._label("figures", plot.number),
            "caption": f"{plot.caption or drawing.caption} {drawing.note}".strip(),
        }
        self._saving.add(drawing.figure, ["png", vector])
        self._unsaved.append((block, stem, exports.to_csv(drawing.data)))
        return block

    def _add_figure_files(self) -> None:
        """Give `output` each figure's files, and its block the picture and the links."""
        for (block, stem, data), saved in zip(self._unsaved, self._saving.results(), strict=True):
            files = {name: saved.arrays[name].tobytes() for name in ("png", self.source.report.vector_format)}
            files["csv"] = data
            self.output.files |= {f"{stem}.{suffix}": content for suffix, content in files.items()}
            block["image"] = base64.b64encode(files["png"]).decode("ascii")
            block["width"] = round(int.from_bytes(files["png"][16:20]) * _PIXELS_AN_INCH / figures.PNG_DPI)
            block["files"] = [self.output.place(f"{stem}.{suffix}") for suffix in files]

    def _texts(self, data: pd.DataFrame) -> tuple[list[str], list[list[str]], list[bool]]:
        """A table's headings and columns as readers see them, and which columns hold numbers."""
        columns = [data.iloc[:, index] for index in range(data.shape[1])]
        return (
            [self.source.heading(str(name)) for name in data.columns],
            [exports.cell_texts(c, str if c.name in NAME_COLUMNS else self.source.term) for c in columns],
            [c.dtype.kind in "iuf" or any(isinstance(v, float) for v in c.dropna()) for c in columns],
        )

    def _table(self, table: Table, most_rows: int) -> Block:
        headings, columns, numeric = self._texts(table.data.head(most_rows))
        for name in table.decimals.keys() & set(table.data.columns):
            texts = exports.fixed_texts(table.data[name].head(most_rows), table.decimals[name])
            columns[table.data.columns.get_loc(name)] = texts
        count = len(table.data)
        cut = self.source.say(
            f"The first {most_rows} of {count} rows.", f"{count} satırın ilk {most_rows} tanesi."
        )
        return {
            "headings": headings,
            "rows": list(zip(*columns, strict=True)),
            "numeric": numeric,
            "paper": fit_to_paper(headings, columns, numeric),
            "label": self._label("tables", table.number),
            "caption": table.caption,
            "cut": cut if count > most_rows else "",
            "files": [
                self.output.place(path)
                for end in ("csv", "tex")
                if (path := f"tables/{table.name}.{end}") in self.output.files
            ],
        }

    def _export(self, name: str, data: pd.DataFrame, caption: str) -> str:
        stem = self.output.stem("tables", name)
        self.output.files[f"{stem}.csv"] = exports.to_csv(data)
        if len(data) <= exports.MAX_LATEX_ROWS:
            self.output.files[f"{stem}.tex"] = exports.to_latex(*self._texts(data), caption)
        self._sheets[stem.removeprefix("tables/")] = data
        return stem.removeprefix("tables/")

    def _chosen_table(self, entry: TableEntry, caption: str, name: str, number: str) -> Block:
        data = select(self.source.table(entry.table), entry.where)
        check_columns(data, entry.columns)
        data = self._pivot(data, entry) if entry.across else data[entry.columns or data.columns]
        name = self._export(
            name or (f"table-{number}" if number else entry.table), data, caption or entry.table
        )
        return self._table(Table(data, caption, name, number), exports.MAX_LATEX_ROWS)

    def _pivot(self, data: pd.DataFrame, entry: TableEntry) -> pd.DataFrame:
        across, values = listed(entry.across), listed(entry.values)
        check_columns(data, [*across, *values])
        if data.duplicated([*entry.columns, *across]).any():
            raise InputError("several rows fall on one cell.", cure="Add to `columns`, `across` or `where`.")
        wide = data[entry.columns].drop_duplicates()
        for keys, rows in data.groupby(across, sort=False):
            words = [self.source.label(across, keys)]
            names = {v: ", ".join(words + [self.source.heading(v)] * (len(values) > 1)) + " " for v in values}
            wide = wide.merge(rows[[*entry.columns, *values]].rename(columns=names), "left", on=entry.columns)
        return wide


def _position(chapter: str, within: int) -> int:
    return 100 * (_CHAPTERS.index(chapter) + 1) + within
