"""What the headers of the formats share: entries, numbers and dates."""

from __future__ import annotations

import re
from datetime import datetime

from mafsal.common.errors import InputError
from mafsal.common.text import fold, parse_number
from mafsal.records.samples import NotAccelerationError

HEADER_LINES = 200
NUMBER = r"[-+]?(?:[0-9]+(?:[.,][0-9]+|\.)?|[.,][0-9]+)(?:e[-+]?[0-9]+)?"

_DATA_LINE = re.compile(
    r"""[\s"';,]*(?:[-+]?[.,]?[0-9][-+0-9.,;"\sed]*$|[-+]?(?:nan|inf)\b|#\S+[!?a]\s*$)""", re.I
)
_TIME_OF_DAY = r"[\st_,]*(?P<hour>[0-9]{1,2}(?=[:.])|[0-9]{2})[:.]?(?P<minute>[0-9]{2})"
_ORIGINS = (
    re.compile(r"(?P<year>[0-9]{4})[-/.](?P<month>[0-9]{1,2})[-/.](?P<day>[0-9]{1,2})" + _TIME_OF_DAY),
    re.compile(r"(?P<day>[0-9]{1,2})[-/.](?P<month>[0-9]{1,2})[-/.](?P<year>[0-9]{4})" + _TIME_OF_DAY),
    re.compile(r"(?P<year>[0-9]{4})(?P<month>[0-9]{2})(?P<day>[0-9]{2})" + _TIME_OF_DAY),
)


def first_data_line(lines: list[str]) -> int:
    """The index of the first line that holds numbers alone."""
    head = lines[:HEADER_LINES]
    is_date = re.compile(r"\s*[0-9]{1,4}([-.])[0-9]{1,2}\1[0-9]{2,4}\b").match
    return next((i for i, line in enumerate(head) if _DATA_LINE.match(line) and not is_date(line)), len(head))


def entries(lines: list[str]) -> dict[str, str]:
    """The `KEY: value` lines, by their keys in lower case."""
    parts = (line.partition(":") for line in lines if ":" in line)
    return {fold(key): value.strip() for key, _, value in parts}


def refuse_other_quantities(description: str) -> None:
    text = re.sub(r"spectr\w+[- ](match|compatible)|matched to.*", "", fold(description))
    if found := re.search(r"velocity|displacement|spectr(?:um|a)", text):
        raise NotAccelerationError(
            f"this is a {found[0]} file, not an accelerogram.", cure="Use the acceleration file (AT2 or ACC)."
        )


def entry_number(header: dict[str, str], key: str) -> float | None:
    """A header's number; None if it is empty."""
    try:
        return parse_number(header[key]) if header.get(key) else None
    except InputError as error:
        raise error.at(place=key.upper()) from None


def loose_number(text: str) -> float | None:
    """The positive number at the start of a descriptive entry, such as "6.5 Mw"."""
    found = re.match(r"[0-9]{1,5}([.,][0-9]+)?", text)
    return parse_number(found[0]) or None if found else None


def full_year(year: int) -> int:
    """Strong motion was first recorded in 1933."""
    return year if year > 100 else year + (1900 if year > 30 else 2000)


def origin_time(text: str) -> datetime | None:
    """The minute of a date and time that begin with the year or with the day."""
    for form in _ORIGINS:
        if found := form.match(fold(text)):
            year, month, day, hour, minute = map(int, found.group("year", "month", "day", "hour", "minute"))
            try:
                return datetime(year, month, day, hour, minute)
            except ValueError:
                return None
    return None


def origin_name(text: str) -> str:
    """An earthquake's name from its origin time, alike in all the formats that give one."""
    time = origin_time(text)
    return f"{time:%Y-%m-%d %H:%M}" if time else text.strip()
