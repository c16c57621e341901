"""Choosing rows of a table by their values, as report files and figures do."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from mafsal.common.errors import InputError, suggest
from mafsal.common.text import fold, parse_number

Cell = bool | int | float | str
Names = str | list[str] | None
Where = dict[str, Cell | list[Cell]]
"""For each column, the value or the values that a row must have."""


class NothingToDraw(InputError):
    """The results hold nothing for this figure. A default figure is then left out; a chosen one says why."""


def listed(names: str | list[str]) -> list[str]:
    return [names] if isinstance(names, str) else names


def key_of(value: Any) -> str:
    """What values are matched by: 5, 5.0 and "5" are one, and so are "EQ8" and "eq8"."""
    if value is None or (not isinstance(value, str) and pd.isna(value)):
        return ""
    text = str(value).strip()
    try:
        return f"{parse_number(text) + 0.0:.10g}"
    except InputError:
        return fold(text)


def keys_of(column: pd.Series) -> pd.Series:
    codes, values = pd.factorize(column)
    keys = pd.Series([*map(key_of, values), ""], dtype=object)
    return pd.Series(keys.to_numpy()[codes], index=column.index, dtype=object)


def check_columns(table: pd.DataFrame, columns: Iterable[str | None]) -> None:
    for column in columns:
        if column is not None and column not in table:
            raise InputError(f'the table has no column "{column}".', cure=suggest(column, map(str, table)))


def matching(table: pd.DataFrame, where: Mapping[str, Any]) -> pd.DataFrame:
    """The rows that have the values of `where`. A value of None asks for nothing."""
    for column, wanted in where.items():
        if wanted is not None and len(table):
            check_columns(table, [column])
            keys = [key_of(value) for value in (wanted if isinstance(wanted, list | tuple) else [wanted])]
            table = table[keys_of(table[column]).isin(keys)]
    return table


def select(table: pd.DataFrame, where: Mapping[str, Any] | None = None) -> pd.DataFrame:
    """`matching`, for a figure: there must be some rows."""
    rows = matching(table, where or {})
    if not len(rows):
        asked = ", ".join(f"{name} = {value}" for name, value in (where or {}).items() if value is not None)
        raise NothingToDraw(f"the results hold nothing for {asked or 'it'}.")
    return rows
