"""The subjects of a report: each module here defines one, as `TOPIC`, and is named in `catalogue.py`.

A topic gives named tables and report sections for the runs that it knows, and nothing when there are none:

    def _drifts(source: Source) -> pd.DataFrame:
        return source.gather("drifts", source.runs_of("linear"), ["building", "method"])

    def _sections(source: Source) -> Iterator[Section]:
        if len(drifts := source.table("linear_drifts")):
            title = source.say("Linear analysis", "Doğrusal hesap")
            plot = Plot("lines", {"table": "linear_drifts", "x": "drift_ratio", "y": "storey"})
            yield Section(title, DEMANDS + 50, ["A paragraph.", Table(drifts, "A caption"), plot])

    TOPIC = Topic({"linear_drifts": _drifts}, _sections, {"method": ("Method", "Yöntem")})

All text is plain text: the page, the workbook and LaTeX escape it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from mafsal.postprocess.source import Source, TableMaker

# The report's chapters. A section's position is one of these, plus 0 to 89 to order it within the chapter.
VERDICT, COMPARISON, BUILDINGS, RECORDS, DEMANDS, DAMAGE, FURTHER, HEALTH, ASSUMPTIONS = range(100, 1000, 100)


@dataclass(frozen=True)
class Lead:
    """The sentence that a report is read for."""

    text: str


@dataclass(frozen=True)
class Caution:
    """A paragraph that the reader must not miss."""

    text: str


@dataclass(frozen=True)
class Table:
    """A table on the page, where a long one is cut short. `name` is the topic's table that has it in full.

    `decimals` fixes the decimal places of the columns that it names.
    """

    data: pd.DataFrame
    caption: str = ""
    name: str = ""
    number: str = ""
    decimals: Mapping[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Plot:
    """A figure of one of the kinds in `figures`. It is left out if it has nothing to draw.

    Its caption is by default the kind's own, and its files' `name` comes from the kind and the options.
    Each costs about half a second: draw those of single buildings for `source.featured` only.
    """

    kind: str
    options: Mapping[str, Any] = field(default_factory=dict)
    caption: str = ""
    name: str = ""
    number: str = ""


@dataclass(frozen=True)
class Hinges:
    """A building's hinges in three dimensions. `cases` has rows of `member_damage`, by the words for each."""

    building: str
    cases: Mapping[str, pd.DataFrame]


@dataclass(frozen=True)
class Section:
    """`content` is shown in order; a string is a paragraph. An empty title gives no heading.

    A `folded` section shows only its title until the reader opens it.
    """

    title: str
    position: int
    content: Sequence[str | Lead | Caution | Table | Plot | Hinges]
    folded: bool = False


@dataclass(frozen=True)
class Topic:
    """`tables` are made when first asked for, and may ask `source.table` for those of other topics.

    A maker returns None or no rows when it has nothing. Where topics use one name, their rows are joined: so
    any topic can add to `performance` (building, analysis, level, governing, then more) or `storeys`.
    A table with the column `building` gets a sweep's values as further columns.

    `headings` gives columns their English and Turkish wording, with the unit; `terms` does so for the fixed
    words in cells. Without one, a column `shear_kN` is headed "Shear (kN)".
    """

    tables: Mapping[str, TableMaker] = field(default_factory=dict)
    sections: Callable[[Source], Iterable[Section]] = lambda _source: ()
    headings: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    terms: Mapping[str, tuple[str, str]] = field(default_factory=dict)
