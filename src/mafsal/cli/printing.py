"""What the commands share in printing."""

from __future__ import annotations

import codecs
import io
import json
import math
import sys
import unicodedata
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Annotated, Any

import typer

from mafsal.common.rounding import beside

if TYPE_CHECKING:
    from rich.console import Console

AsJson = Annotated[bool, typer.Option("--json", help="Print JSON only.")]

_STAND_INS = {
    "ı": "i", "Φ": "d", "φ": "phi", "θ": "theta", "ε": "eps", "ω": "omega", "η": "eta", "Δ": "delta",
    "°": " deg", "≤": "<=", "≥": ">=", "±": "+-", "–": "-", "—": "-", "−": "-", "’": "'", "“": '"', "”": '"',
    "×": "x", "·": " ", "Σ": "sum ", "→": "->",
}  # fmt: skip


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letters = (
        _STAND_INS.get(letter) or unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
        for letter in error.object[error.start : error.end]
    )
    return "".join(letter or "?" for letter in letters), error.end


def tolerate_any_console() -> None:
    """Have stdout and stderr spell out the letters that their encoding lacks."""
    codecs.register_error("mafsal", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="mafsal")


def console(*, stderr: bool = False) -> Console:
    """A console on which users' text stays text, and a line is never broken in the middle of a path."""
    from rich.console import Console

    return Console(stderr=stderr, markup=False, highlight=False, emoji=False, soft_wrap=True)


def print_warning(text: str, screen: Console | None = None) -> None:
    """On stderr, so that it is seen beside JSON or a script that goes to a file."""
    (screen or console(stderr=True)).print(f"Warning: {text}", style="yellow")


def print_table(
    heads: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1, *, space_above: bool = True
) -> None:
    """Words to the left in the first `text_columns`, numbers to the right in the rest. Nothing is cut off."""
    from rich import box
    from rich.table import Table

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, padding=(0, 1, 0, 0), show_edge=False)
    for index, head in enumerate(heads):
        table.add_column(head, justify="left" if index < text_columns else "right", overflow="fold")
    for row in rows:
        table.add_row(*row)
    screen = console()
    if not screen.is_terminal:
        screen.width = 200
    if space_above:
        screen.print()
    screen.print(table, soft_wrap=False)
    screen.print()


def print_json(data: Any) -> None:
    """Strict JSON in ASCII: arrays are lists, tables are lists of rows, and NaN is null."""
    print(json.dumps(_plain(data), indent=2, allow_nan=False))


def _plain(value: Any) -> Any:
    if hasattr(value, "columns"):
        value = value.to_dict("records")
    elif hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def overturning_text(ratio: float) -> str:
    """ΣMDEV / Mo, never rounded onto a bound at which the structural system changes."""
    from mafsal.codes.tbdy2018.systems import FRAME_SYSTEM_RATIO, WALL_SYSTEM_RATIO

    return beside(ratio, FRAME_SYSTEM_RATIO, WALL_SYSTEM_RATIO, form=".2f")
