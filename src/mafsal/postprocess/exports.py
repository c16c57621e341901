"""Tables as CSV, XLSX and LaTeX. Text stays text in each, and numbers stay numbers."""

from __future__ import annotations

import io
import math
import re
import tempfile
import unicodedata
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from mafsal.common.errors import InputError

MAX_SHEET_ROWS = 5_000
MAX_LATEX_ROWS = 500

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
# A pushover's direction, or a number among words, can call nothing, and programs must read it as it is.
_HARMLESS = re.compile(r"[+-]([XY]|\d+(\.\d+)?(e[+-]?\d+)?)?")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")

_GREEK = {letter: unicodedata.name(letter).split()[-1].lower() for letter in "αβγδζηθμνξπρστφχψω"}
_GREEK |= {letter: unicodedata.name(letter).split()[-1].title() for letter in "ΓΔΘΣΦΩ"}
_GREEK |= {"ε": "varepsilon", "λ": "lambda", "Λ": "Lambda"}
_MATHS = _GREEK | {"≤": "leq", "≥": "geq", "≈": "approx", "→": "rightarrow", "∞": "infty", "√": "surd"}
_LATEX = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {letter: f"$\\{name}$" for letter, name in _MATHS.items()}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "<": r"\textless{}"}
    | {">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}", "*": "{*}", "−": "$-$"}
    | {"\n": " ", "\r": " "}
)


def _defused(value: Any) -> Any:
    if isinstance(value, str) and _FORMULA.match(value) and not _HARMLESS.fullmatch(value):
        return f"'{value}"
    return float(f"{value:.8g}") if isinstance(value, float) else value


def to_csv(table: pd.DataFrame) -> bytes:
    """UTF-8 with the mark that Excel needs. Text that a spreadsheet would run gets a leading apostrophe."""
    safe = table.copy()
    for index, dtype in enumerate(table.dtypes):
        if not pd.api.types.is_numeric_dtype(dtype):
            safe.isetitem(index, table.iloc[:, index].astype(object).map(_defused))
    header = [_defused(str(name)) for name in table.columns]
    return safe.to_csv(index=False, header=header, float_format="%.8g", lineterminator="\r\n").encode(
        "utf-8-sig"
    )


def to_xlsx(tables: Mapping[str, pd.DataFrame]) -> bytes:
    """A sheet for each table. One that is too long to be worth opening there says where it is instead.

    openpyxl puts the sheets together in temporary files. If it cannot write them, this raises InputError.
    """
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    try:
        _fill(book, tables)
        book.save(file := io.BytesIO())
    except Exception as error:
        # With lxml installed, openpyxl reports a failed write as that library's error.
        if not isinstance(error, OSError) and type(error).__name__ != "SerialisationError":
            raise
        for sheet in book.worksheets:
            with suppress(Exception):
                sheet.close()
        cause = f"the temporary files of the workbook cannot be written ({error})."
        raise InputError(
            cause, tempfile.gettempdir(), cure="Free some space, and run `mafsal report`."
        ) from None
    return file.getvalue()


def _fill(book: Any, tables: Mapping[str, pd.DataFrame]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    bold = Font(bold=True)

    def cell(value: Any) -> Any:
        if isinstance(value, float):
            return value if math.isfinite(value) else None if math.isnan(value) else str(value)
        if value is None or value is pd.NA or isinstance(value, int):
            return None if value is pd.NA else value
        if isinstance(value, np.generic):
            return cell(value.item())
        text = _CONTROL.sub(" ", str(value))
        if not text.startswith(("=", "#")):
            return text
        kept = WriteOnlyCell(sheet, text)
        kept.data_type = "s"
        return kept

    for number, (name, table) in enumerate(tables.items(), start=1):
        sheet = book.create_sheet(name if len(name) <= 31 else f"{name[:27]}~{number}")
        if len(table) > MAX_SHEET_ROWS:
            sheet.append([f"This table has {len(table)} rows: see {name}.csv."])
            continue
        sheet.freeze_panes = "A2"
        header = [WriteOnlyCell(sheet, _CONTROL.sub(" ", str(column))) for column in table.columns]
        for index, head in enumerate(header, start=1):
            head.data_type, head.font = "s", bold
            sheet.column_dimensions[get_column_letter(index)].width = max(12, len(head.value) + 2)
        sheet.append(header)
        for row in table.itertuples(index=False, name=None):
            sheet.append([cell(value) for value in row])


def number_text(value: float) -> str:
    """A number to the three or four digits that a reader can use."""
    size = abs(value)
    if not math.isfinite(value) or size < 1e-12:
        return "0" if size < 1e-12 else "∞" if value > 0 else "-∞"
    if size < 1e-6:
        return f"{value:.1e}"
    return f"{value:.{min(max(0, 2 - math.floor(math.log10(size))), 6)}f}"


def cell_texts(column: pd.Series, word: Callable[[Any], str]) -> list[str]:
    """A column as readers see it. Numbers that are all short, as inputs are, keep their digits."""
    numbers = [value for value in column if isinstance(value, float) and math.isfinite(value)]
    exact = all(
        float(f"{value:.4g}") == value and (value == 0 or 1e-4 <= abs(value) < 1e6) for value in numbers
    )
    return [
        "" if not isinstance(value, list | tuple) and pd.isna(value)
        else word(value) if not isinstance(value, float)
        else f"{value + 0.0:g}" if exact and math.isfinite(value)
        else number_text(value)
        for value in column
    ]  # fmt: skip


def fixed_texts(column: pd.Series, decimals: int) -> list[str]:
    return [
        f"{round(value, decimals) + 0.0:.{decimals}f}" if math.isfinite(value) else cell
        for value, cell in zip(column, cell_texts(column, str), strict=True)
    ]


def latex_text(text: str) -> str:
    return _CONTROL.sub(" ", text).translate(_LATEX)


def to_latex(headings: list[str], columns: list[list[str]], numeric: list[bool], caption: str) -> bytes:
    """A longtable with booktabs rules."""

    def line(cells: Any) -> str:
        return " & ".join(map(latex_text, cells)) + r" \\"

    head = [r"\toprule", line(headings), r"\midrule"]
    lines = [
        r"% Needs \usepackage[T1]{fontenc} and \usepackage{booktabs,longtable}",
        rf"\begin{{longtable}}{{{''.join('r' if right else 'l' for right in numeric)}}}",
        rf"\caption{{{latex_text(caption)}}} \\",
        *(*head, r"\endfirsthead", *head, r"\endhead"),
        *map(line, zip(*columns, strict=True)),
        r"\bottomrule",
        r"\end{longtable}",
    ]
    return ("\n".join(lines) + "\n").encode("utf-8")
