"""What all record formats share: numbers, units and names."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field
from pathlib import PurePosixPath

import numpy as np

from mafsal.common.errors import InputError
from mafsal.common.text import fold
from mafsal.common.units import GRAVITY_M_S2, Array
from mafsal.records.directions import peer_direction, split_name
from mafsal.records.motion import Metadata

UNITS_PER_G = {"g": 1.0, "m/s2": GRAVITY_M_S2, "cm/s2": 100 * GRAVITY_M_S2, "mm/s2": 1000 * GRAVITY_M_S2}
STEP_RANGE_S = (0.0001, 0.1)

# The lines that hold numbers: each one's number in the file, and its fields.
Rows = list[tuple[int, list[str]]]

_UNIT = re.compile(
    r"(?<![^\W_])(?:(mm|cm|m)\s*[/_]\s*(?:sec|sn|s)(?:\s*(?:\^|\*\*)?\s*[2²]|/(?:sec|sn|s))|(gal)s?|(g))(?![^\W_])"
)


class NotAccelerationError(InputError):
    """A velocity, displacement or spectrum file, which a search of a folder passes over."""


@dataclass(frozen=True)
class Series:
    """A component as its file gives it, before units and step are settled."""

    name: str
    values: Array
    dt_s: float | None = None
    units: str | None = None
    stated_count: float | None = None
    stated_peak: float | None = None
    metadata: Metadata = field(default_factory=Metadata)
    recording: str = ""
    date: str = ""
    direction: str = ""
    start_time: str = ""
    vertical: bool = False
    raw: bool = False
    doubts: tuple[str, ...] = ()
    unused: tuple[str, ...] = ()


def stem(file: str) -> str:
    """A file's name with no folder and no extension."""
    return re.sub(r"\.[A-Za-z]\w{1,3}$", "", PurePosixPath(file.replace("\\", "/")).name)


def rsn_in(file: str) -> int | None:
    """PEER's record sequence number, if the file's name begins with it."""
    found = re.match(r"(?:rsn|nga_no)[-_ ]?([0-9]{1,6})(?![0-9])", fold(stem(file)))
    return int(found[1]) if found else None


def named_after_file(file: str, values: Array) -> Series:
    """A series whose name, recording and direction are what its file's name tells."""
    if rsn := rsn_in(file):
        name = stem(file).split("_", 2)[-1]
        recording, direction = f"RSN{rsn}", peer_direction(name)
    else:
        name = stem(file)
        recording, direction = split_name(name)
    return Series(name, values, metadata=Metadata(rsn=rsn), recording=recording, direction=direction)


def units_in(text: str) -> set[str]:
    """The units of acceleration that a text names."""
    return {
        f"{length}/s2" if length else "cm/s2" if gal else "g" for length, gal, _ in _UNIT.findall(fold(text))
    }


def parse_units(text: str) -> str:
    """One of `UNITS_PER_G`, from spellings such as gal, cm/sec^2 or m/s/s."""
    if not _UNIT.fullmatch(fold(text)):
        raise InputError(f'"{text[:40]}" is not a unit of acceleration.', cure="Choose from g, m/s2, cm/s2.")
    return units_in(text).pop()


def number_rows(lines: list[str], first_line: int) -> Rows:
    """Each line that holds anything, with its number, split into fields that have a decimal point."""
    text = "\n".join("" if line.lstrip().startswith("#") and " " in line.strip() else line for line in lines)
    text = re.sub(r'(?m)^""$', "empty", text)
    text = re.sub(r'"([^"\n]*)"', lambda cell: _unquoted(cell[1]), text)
    if "," in text and "." not in text and not re.search(r",\D|,[+-]?[0-9]*,", text):
        text = text.replace(",", ".")
    if re.search(r"[0-9](?:-|[dD][+-])", text):  # Fortran: fields that touch, and D for the exponent
        text = re.sub(r"(?<=[0-9])-(?=[0-9]?\.)", " -", re.sub(r"(?<=[0-9])[dD](?=[+-])", "E", text))
    split = enumerate(text.replace(",", " ").replace(";", " ").split("\n"), start=first_line)
    return [(number, fields) for number, line in split if (fields := line.split())]


def fixed_rows(lines: list[str], first_line: int, width: int) -> Rows:
    """As `number_rows`, for Fortran's fields of one `width`, which touch where a number fills its field."""

    def parted(text: str) -> list[str]:
        if is_finite(text):
            return [text]
        ends = range(len(text), 0, -width)
        return [text[max(0, end - width) : end] for end in reversed(ends)]

    return [
        (number, [part for text in row for part in parted(text)])
        for number, row in number_rows(lines, first_line)
    ]


def refuse_cut_sample(rows: Rows) -> None:
    """A last sample that has lost its exponent would be read many times too large."""
    last = [text.lower() for _, row in rows[-2:] for text in row]
    digits = [len(found[1]) if (found := re.search(r"e[-+]([0-9]+)$", text)) else 0 for text in last]
    if len(last) > 2 and digits[-1] < min(digits[:-1]) and last[-1].strip("0.-"):
        raise InputError(
            f'the last sample, "{last[-1][:40]}", is cut short.',
            None,
            f"line {rows[-1][0]}",
            "Download it again.",
        )


def _unquoted(cell: str) -> str:
    """A spreadsheet quotes a number for its decimal comma, and sometimes a whole row."""
    return cell if "." in cell or cell.count(",") > 1 else cell.replace(",", ".")


def to_numbers(rows: Rows) -> Array:
    """All the fields in reading order."""
    fields = [text for _, row in rows for text in row]
    try:
        values = np.array(fields, dtype=float)
        if np.isfinite(values).all():
            return values
    except ValueError:
        pass
    number, text = next((number, text) for number, row in rows for text in row if not is_finite(text))
    raise InputError(
        f'"{text[:40]}" is not a finite number.', place=f"line {number}", cure="Every sample needs a value."
    )


def is_finite(text: str) -> bool:
    try:
        return math.isfinite(float(text))
    except ValueError:
        return False
