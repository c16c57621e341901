"""What the words above plain columns say: heads, quantities, units, step and count."""

from __future__ import annotations

import csv
import re

from mafsal.common.text import fold
from mafsal.records.samples import NotAccelerationError, units_in

TIME_HEAD = re.compile(r"(time|t|zaman|süre|sure|sec|seconds)(?![^\W_])|[(\[]?(s|sn)[)\]]?$")
ACCELERATION = re.compile(r"(?<![^\W_])(acc|ivme)")
OTHER_QUANTITY = re.compile(
    r"(?<![^\W_])(velocity|vel|hiz|displacement|disp|deplasman|yer ?değiştirme|periods?|periyot)(?![^\W_])"
    r"|[(\[](?:[cm]?m(?:/(?:sec|sn|s))?)[)\]]"
)
_UNIT_CELL = re.compile(r"[(\[]?(m?s|sn|sec|g|gal|[cm]?m(/\S+)?)[)\]]?")
STATED_STEP = re.compile(
    r"(?<!\w)(?:dt|δt|time step|zaman adimi)(?:_s| ?[(\[]s\w*[)\]])? ?[=:;, ] ?"
    r"([0-9]*[.,][0-9]+)(?![0-9]|e| ?ms)"
)
STATED_COUNT = re.compile(
    r"(?:npts|(?:number|no\.?) of (?:data )?(?:points|samples|data|values)|(?:nokta|veri|örnek) sayisi)"
    r" ?[=:;, ] ?([0-9]{2,8})(?![0-9]|[.,][0-9])"
)


def split_header(above: list[str], width: int) -> tuple[list[str], str]:
    """A head for each column (empty if there are none), and the other text above the samples."""
    heads = _heads(above[-1], width) if above else None
    if heads is None:
        return [""] * width, fold(" ".join(above))
    names = _heads(above[-2], width) if len(above) > 1 and width > 1 else None
    if names and all(_UNIT_CELL.fullmatch(fold(head)) for head in heads):
        heads = [f"{name} ({unit.strip('()[]')})" for name, unit in zip(names, heads, strict=True)]
        above = above[:-1]
    return heads, fold(" ".join(above[:-1] if width > 1 else above))


def refuse_other_quantity(text: str) -> None:
    if found := OTHER_QUANTITY.search(text):
        raise NotAccelerationError(
            f'the header says "{found[0]}", so this is not an accelerogram.',
            cure="Use the acceleration file.",
        )


def _heads(line: str, width: int) -> list[str] | None:
    """The line as one head a column, if it is that."""
    if width == 1:
        return [line.strip('",;')]
    splits = [next(csv.reader([line], delimiter=mark, skipinitialspace=True)) for mark in ";\t,"]
    splits += [re.split(r"\s{2,}", line), re.split(r"\s+(?![(\[])", line)]
    for cells in splits:
        heads = [cell.strip() for cell in cells if cell.strip()]
        if len(heads) == width and not re.search(r"[=:]", line):
            return heads
    return None


def column_units(head: str, notes: str) -> str | None:
    """The units in a column's head, or else those that the notes above give for the samples."""
    # "PGA = 0.35 g" in a note says nothing of the samples, and neither does a station called G.
    notes = re.sub(r"\b(pga|peak|max\w*)\b\D{0,30}[0-9][0-9.,]* ?\S*|[0-9] ?g(als?)?\b", " ", notes)
    head = re.sub(r"\b(pga|peak|max\w*)\b.*", " ", fold(head))
    for text in (head, notes):
        if re.search(
            r"(%|\bmilli-?|10\^?-?[0-9]|1e-?[0-9]+|\bx ?10+|[(\[][0-9.,/]+) ?g\b|\bg ?[/*] ?10", text
        ):
            return None
        found = units_in(text)
        if not re.search(r"(^|[(\[_=:,]|\b(in|of|units?|acc\w*|ivme)) ?g(?![^\W_]|\.\w)", text):
            found.discard("g")
        if found:
            return found.pop() if len(found) == 1 else None
    return None
