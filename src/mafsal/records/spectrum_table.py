"""A user's target spectrum as a table: with English or Turkish headings, or with none."""

from __future__ import annotations

import re
from pathlib import Path
from typing import NamedTuple

from mafsal.common.errors import InputError
from mafsal.common.notices import attempt
from mafsal.common.sheets import MAX_TABLE_BYTES
from mafsal.common.tables import read_table
from mafsal.common.text import decode, fold, read_bytes
from mafsal.records.formats import workbook
from mafsal.records.formats.header import first_data_line
from mafsal.records.samples import number_rows, to_numbers, units_in

_PERIODS = ("T", "period", "periyot", "periyod", "peryot", "doğal titreşim periyodu", "titreşim periyodu")
_ACCELERATIONS = (
    *("Sa", "Sa(T)", "Sae", "Sae(T)", "PSA", "acceleration", "spectral acceleration"),
    *("ivme", "spektral ivme", "elastik spektral ivme", "yatay elastik tasarım spektral ivmesi"),
)
_ALIASES = {
    **{f"{name} {unit}": "period_s" for name in _PERIODS for unit in ("(s)", "(sn)", "(sec)", "(saniye)")},
    **{f"{name} (g)": "sa_g" for name in (*_ACCELERATIONS, "target")},
}
# These count only where no heading says g, so that a column "Sa" beside "sa_g" is not a second one.
_BARE_ALIASES = dict.fromkeys(_ACCELERATIONS, "sa_g")
_ALIASES |= dict.fromkeys(_PERIODS, "period_s")
_OTHER_SPECTRUM = re.compile(
    r"freq|frekans|\bhz\b|veloc|\bhiz|displ|deplas|de[gğ]i[sş]tirme|\b(p?sv|sde?|sar|saed)\b|[(\[][cm]?m[)\]/]"
)


class Point(NamedTuple):
    place: str
    period_s: float
    sa_g: float


def read_spectrum(path: Path) -> tuple[list[Point], list[str]]:
    """The table's rows, and a warning of anything that had to be assumed."""
    lines = _lines(path)
    start = first_data_line(lines)
    words = fold(" ".join(lines[:start]))
    if (units := units_in(words)) and "g" not in units:
        raise InputError(
            f"the spectrum is in {min(units)}.", path, cure="Give it in g, under the heading sa_g."
        )
    aliases = _ALIASES if units or not lines else _ALIASES | _BARE_ALIASES
    try:
        with attempt():
            table = read_table(path, ("period_s", "sa_g"), aliases=aliases)
    except InputError as error:
        refusal = error
    else:
        points = [Point(row.place, row.number("period_s"), row.number("sa_g")) for row in table]
        return points, [f"{path.name} gives no units; Sa is taken in g."] if lines and not units else []
    rows = number_rows(lines[start:], start + 1)
    if not rows or len(rows[0][1]) != 2 or _OTHER_SPECTRUM.search(words):
        raise refusal
    # A spoilt first row would pass for a title, and be lost.
    last_title = "".join(lines[:start][-1:])
    is_first_row_spoilt = re.search(r"(^|[;,\t])[\s\"]*[0-9]+([.,][0-9]+)?[\s\"]*($|[;,\t])", last_title)
    if is_first_row_spoilt and len(last_title.split()) < 4:
        raise InputError(
            f"`{last_title.strip()[:40]}` seems to be a row with a bad cell.",
            path,
            f"line {start}",
            "Mend it.",
        )
    points = []
    for number, row in rows:
        try:
            if len(row) != 2:
                raise InputError(f"the row has {len(row)} values, not 2.", cure="Give a period and Sa.")
            points.append(Point(f"line {number}", *map(float, to_numbers([(number, row)]))))
        except InputError as error:
            raise error.at(path, f"line {number}") from None
    return points, [f"{path.name} has no known headings; its columns are taken as period in s and Sa in g."]


def _lines(path: Path) -> list[str]:
    """The file as lines of text. None are given where `read_table` has more to say of it."""
    try:
        data = read_bytes(path, MAX_TABLE_BYTES)
        if not workbook.is_workbook(data):
            return decode(data, path).split("\n")
        sheets = [lines for lines in workbook.sheets(data).values() if lines]
    except InputError:
        return []
    return sheets[0] if len(sheets) == 1 else []
