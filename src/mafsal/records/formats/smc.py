"""The SMC format of the USGS: 11 lines of text, 48 integers, 50 reals, comments, and samples in cm/s²."""

from __future__ import annotations

import re

from mafsal.common.errors import InputError
from mafsal.common.text import fold, parse_number
from mafsal.records.directions import direction_in, is_vertical
from mafsal.records.formats.header import NUMBER, origin_name, refuse_other_quantities
from mafsal.records.motion import Metadata
from mafsal.records.samples import Series, fixed_rows, refuse_cut_sample, stem, to_numbers

_KIND = re.compile(r"[0-5] ((un)?corrected accelerogram|velocity|displacement|response spectra|unknown)")
_INTEGERS_START, _REALS_START, _COMMENTS_START = 11, 17, 27
# Places among the integers and among the reals, counted from 0.
_ANGLE_FROM_UP, _AZIMUTH, _SAMPLE_COUNT = 12, 13, 16
_SAMPLES_PER_S, _MOMENT_MAGNITUDE, _EPICENTRAL_DISTANCE = 1, 5, 16
_UNKNOWN_REAL = 1e38


def parse(lines: list[str], file: str) -> list[Series] | None:
    top = next((index for index, line in enumerate(lines[:20]) if _KIND.match(fold(line[:80]))), None)
    if top is None or not any("component=" in fold(line) for line in lines[top : top + _INTEGERS_START]):
        return None
    kind = fold(lines[top])
    refuse_other_quantities(kind)
    integers_at, reals_at, start = (top + line for line in (_INTEGERS_START, _REALS_START, _COMMENTS_START))
    integers = to_numbers(fixed_rows(lines[integers_at:reals_at], integers_at + 1, 10))
    reals = to_numbers(fixed_rows(lines[reals_at:start], reals_at + 1, 15))
    if (len(integers), len(reals)) != (48, 50):
        raise InputError(
            f"the SMC header has {len(integers)} integers and {len(reals)} reals, not 48 and 50.",
            cure="Use the file as downloaded.",
        )

    def real(place: int) -> float | None:
        return float(reals[place]) if 0 < reals[place] < _UNKNOWN_REAL else None

    rate_hz = real(_SAMPLES_PER_S)
    if rate_hz is None:
        raise InputError(
            "this is an SMC file as digitised, at uneven times, which Mafsal does not read.",
            cure="Use the corrected accelerogram.",
        )
    while start < len(lines) and lines[start].lstrip().startswith("|"):
        start += 1
    rows = fixed_rows(lines[start:], start + 1, 10)
    refuse_cut_sample(rows)

    text = "\n".join(" ".join(line.split()) for line in lines[top:integers_at])
    when = re.search(r"(?m)^([0-9]{4}) ([0-9]{1,2}) ([0-9]{1,2}) ([0-9]{4})\b", text)
    event = origin_name(f"{when[1]}-{when[2]}-{when[3]} {when[4]}") if when else ""
    where = re.search(r"(?i)station ?= ?(.*?) ?component= ?(\S*)", text)
    station, label = where.groups() if where else ("", "")
    peak = re.search(rf"pk(?: acc)? ?= ?({NUMBER})", fold(text))
    azimuth = integers[_AZIMUTH]
    raw = "uncorrected" in kind
    series = Series(
        name=stem(file),
        values=to_numbers(rows),
        dt_s=1 / rate_hz,
        units="cm/s2" if "accelerogram" in kind else None,
        stated_count=float(integers[_SAMPLE_COUNT]),
        stated_peak=parse_number(peak[1]) if peak else None,
        metadata=Metadata(
            event=event,
            station=station,
            magnitude=real(_MOMENT_MAGNITUDE),
            distance_km=real(_EPICENTRAL_DISTANCE),
        ),
        recording=f"{event} {station}{' raw' * raw}" if station else "",
        date=event,
        direction=f"{azimuth:03.0f}" if 0 <= azimuth <= 360 else direction_in(label),
        vertical=bool(integers[_ANGLE_FROM_UP] in (0, 180)) or is_vertical(label),
        raw=raw,
    )
    return [series]
