"""What the figures of any table share: choosing and aggregating its rows, and a panel for each group."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from pydantic import Field

from mafsal.common.documents import Document
from mafsal.common.errors import InputError
from mafsal.postprocess.figures.style import MAX_PANELS, label_panels, panels, wrapped
from mafsal.postprocess.report_file import Aggregate, Text, in_language
from mafsal.postprocess.selection import NothingToDraw, Where, check_columns, listed, select
from mafsal.postprocess.source import Source
from mafsal.postprocess.topics.comparison import published_values
from mafsal.postprocess.topics.demands import unfinished_note


class TableOptions(Document):
    table: str
    where: Where = Field(default={}, description="Which rows")
    x: str
    y: str
    panels: str | list[str] = Field(default=[], description="A panel for each value of these columns")
    panel_columns: int | None = Field(default=None, ge=1, le=6)
    aggregate: Aggregate | None = Field(default=None, description="Of the rows that fall on one point")
    x_label: Text = ""
    y_label: Text = ""

    def labels(self, source: Source) -> tuple[str, str]:
        x_label, y_label = (in_language(label, source.lang) for label in (self.x_label, self.y_label))
        return x_label or source.heading(self.x), y_label or source.heading(self.y)


def groups(source: Source, data: pd.DataFrame, by: list[str]) -> Iterator[tuple[str, pd.DataFrame]]:
    """The rows for each value of the columns, with its label."""
    if not by:
        yield "", data
        return
    for values, rows in data.groupby(by, sort=False, dropna=False):
        yield source.label(by, values), rows


def figure_rows(
    source: Source, options: TableOptions, keys: list[str], value: str, published: bool
) -> tuple[pd.DataFrame, str]:
    """The keys and the value, with any published value beside it; and a note on what is missing."""
    table = select(source.table(options.table), options.where)
    check_columns(table, [*keys, value])
    keys = [key for key in dict.fromkeys(keys) if key != value]
    data, known = table[[*keys, value]], published_values(source, options.table, value)
    if value == "computed" and "published" in table:
        numbers = table[["computed", "published"]].apply(pd.to_numeric, errors="coerce")
        data = data.assign(**numbers)
    elif known:
        data = data.assign(published=[known.get((None, frozenset([row])), np.nan) for row in table.index])
    if options.aggregate:
        if options.aggregate != "count" and not pd.api.types.is_numeric_dtype(data[value]):
            raise InputError(f'the column "{value}" holds no numbers to aggregate.')
        grouped = data.groupby(keys, sort=False, dropna=False)
        whole = [known.get((options.aggregate, frozenset(rows.index)), np.nan) for _, rows in grouped]
        data = grouped.agg(options.aggregate)
        # An aggregate stands only where every row has a value, so that like is drawn beside like.
        if options.aggregate != "count":
            data = data.where(grouped.count().eq(grouped.size(), axis=0))
        if known:
            data["published"] = np.where(np.isnan(whole), data["published"], whole)
        data = data.reset_index()
    if data[value].isna().all():
        raise NothingToDraw(f"the results hold no values of {value}.")
    data, panel_note = _without_empty_panels(source, data, listed(options.panels), value)
    if "published" in data and "published" not in (*keys, value):
        data = data if published and data["published"].notna().any() else data.drop(columns="published")
    shaken = "runs_unfinished" in table or (
        "analysis" in table and (table["analysis"] == "time_history").any()
    )
    run_note = unfinished_note(source, list(table["building"])) if shaken and "building" in table else ""
    return data, f"{panel_note} {run_note}".strip()


def _without_empty_panels(
    source: Source, data: pd.DataFrame, by: list[str], value: str
) -> tuple[pd.DataFrame, str]:
    """The rows of the panels that have a computed value, and a sentence that names the other panels."""
    if not by:
        return data, ""
    is_drawn = data.groupby(by, dropna=False)[value].transform("count") > 0
    if is_drawn.all():
        return data, ""
    names = "; ".join(label for label, _ in groups(source, data[~is_drawn], by))
    return data[is_drawn], source.say(
        f"Not drawn, since they have no computed value: {names}.",
        f"Hesaplanmış değeri olmayanlar çizilmedi: {names}.",
    )


def table_panels(
    source: Source, data: pd.DataFrame, options: TableOptions, **sharing: Any
) -> tuple[Figure, list[tuple[Axes, pd.DataFrame]]]:
    parts = list(groups(source, data, listed(options.panels)))
    if len(parts) > MAX_PANELS:
        cure = f"Narrow it to {MAX_PANELS} with `where`."
        raise InputError(f"it would have {len(parts)} panels.", cure=cure)
    figure, grid = panels(len(parts), options.panel_columns, **sharing)
    for axes, (title, _) in zip(grid, parts, strict=True):
        axes.set_title(wrapped(title, 84 // min(len(grid), options.panel_columns or 4)))
    label_panels(grid, *options.labels(source))
    return figure, [(axes, rows) for axes, (_, rows) in zip(grid, parts, strict=True)]


def default_caption(source: Source, value: str, *against: str) -> str:
    what, by = source.heading(value), ", ".join(map(source.heading, against))
    return source.say(f"{what} against {by[:1].lower()}{by[1:]}.", f"{what} – {by}.")
