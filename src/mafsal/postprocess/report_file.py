"""Report files: a study's own figures and tables, and the published values that it is held against."""

from __future__ import annotations

from typing import Any, Literal

from pydantic import Field, model_validator

from mafsal.common.documents import Document
from mafsal.common.errors import InputError, suggest
from mafsal.common.text import fold
from mafsal.postprocess.selection import Cell, Where

Chapter = Literal[
    "verdict", "comparison", "buildings", "records", "demands", "damage", "further", "health", "assumptions"
]
Aggregate = Literal["mean", "median", "min", "max", "sum", "count"]


class Translated(Document):
    en: str
    tr: str


Text = str | Translated


def in_language(text: Text, lang: str) -> str:
    return text if isinstance(text, str) else getattr(text, lang)


class Tolerance(Document):
    """The larger of the two holds. `relative` is a fraction of the published value."""

    relative: float = Field(default=0.0, ge=0, le=1)
    absolute: float = Field(default=0.0, ge=0)


class ComparisonEntry(Document):
    quantity: Text
    file: str = Field(description="The CSV or XLSX of published values")
    published: str = Field(default="value", description="The file's column of values")
    select: Where = Field(default={}, description="Which rows of the file")
    table: str
    column: str = Field(description="The table's column of computed values")
    where: Where = Field(default={}, description="Which rows of the table")
    keys: list[str] | dict[str, str] = Field(
        min_length=1, description="Columns to join on; or file column = table column"
    )
    aggregate: Aggregate | None = Field(default=None, description="Of the table's rows that share their keys")
    factor: float = Field(default=1.0, gt=0, description="Turns the computed unit into the published one")
    tolerance: Tolerance | None = Field(default=None, description="Without one, the ratio is only reported")
    rank_over: str | None = Field(default=None, description="Compare ranks, least first, across this key")
    is_one_of: list[str] = Field(default=[], description='Compare "yes" or "no": whether it is one of these')
    group: str = Field(default="", description="A label by which tables and figures can choose the rows")
    note: Text = ""
    rows: list[list[Cell]] = Field(default=[], description="Filled from the file: the keys, then the value")

    @model_validator(mode="after")
    def _known_key(self) -> ComparisonEntry:
        if self.rank_over is not None and self.rank_over not in self.joins.values():
            cure = suggest(self.rank_over, self.joins.values())
            raise InputError(f'`rank_over` names "{self.rank_over}", which is not a key.', cure=cure)
        return self

    @property
    def joins(self) -> dict[str, str]:
        return self.keys if isinstance(self.keys, dict) else {key: key for key in self.keys}


class _Placed(Document):
    number: str = Field(default="", description="As the publication numbers it")
    caption: Text = ""
    name: str = Field(default="", description="Of its files")
    chapter: Chapter = "comparison"


class FigureEntry(_Placed):
    """In the file, the kind's options stand beside these keys."""

    kind: str
    options: dict[str, Any] = Field(default={})

    @model_validator(mode="before")
    @classmethod
    def _gather_options(cls, data: Any) -> Any:
        if not isinstance(data, dict) or not isinstance(data.get("options", {}), dict):
            return data
        own = {key: value for key, value in data.items() if fold(key) in cls.model_fields}
        options = {key: value for key, value in data.items() if key not in own}
        return own | {"options": own.get("options", {}) | options}


class TableEntry(_Placed):
    table: str
    where: Where = Field(default={}, description="Which rows of the table")
    columns: list[str] = Field(default=[], description="By default, all")
    across: str | list[str] = Field(default=[], description="Columns whose values become the headings")
    values: str | list[str] = Field(default=[], description="The columns shown under each of those headings")

    @model_validator(mode="after")
    def _whole_pivot(self) -> TableEntry:
        if bool(self.across) != bool(self.values) or (self.across and not self.columns):
            raise InputError("`across` and `values` go together, with `columns` to name the rows.")
        return self


class NoteEntry(Document):
    title: Text = ""
    text: Text
    chapter: Chapter = "comparison"


class ReportFile(Document):
    title: Text = ""
    language: Literal["en", "tr"] = "en"
    reference: Text = Field(default="", description="Whose the published values are")
    default_figures: bool = Field(default=True, description="Also draw the figures that every report has")
    featured_buildings: int = Field(default=4, ge=0, description="How many get default figures of their own")
    vector_format: Literal["pdf", "svg"] = "pdf"
    notes: list[NoteEntry] = Field(default=[])
    comparisons: list[ComparisonEntry] = Field(default=[])
    figures: list[FigureEntry] = Field(default=[])
    tables: list[TableEntry] = Field(default=[])
