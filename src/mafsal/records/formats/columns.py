"""Records as plain text or CSV, with or without a header, as people, SeismoSignal and SAP2000 save them."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from mafsal.common.errors import InputError
from mafsal.common.text import fold, parse_number
from mafsal.common.units import Array
from mafsal.records.directions import direction_in, is_vertical
from mafsal.records.formats import layouts
from mafsal.records.formats.cells import refuse_spoilt_first_row, side_by_side, without_unused_columns
from mafsal.records.formats.header import first_data_line
from mafsal.records.formats.heads import (
    ACCELERATION,
    OTHER_QUANTITY,
    STATED_COUNT,
    STATED_STEP,
    TIME_HEAD,
    column_units,
    refuse_other_quantity,
    split_header,
)
from mafsal.records.samples import (
    NotAccelerationError,
    Rows,
    Series,
    named_after_file,
    number_rows,
    stem,
    to_numbers,
    units_in,
)

_SAY_WHICH = (
    "If they are one series, give --one-series, or one_series = true in a suite file. "
    "If they are components, head them, as in time, NS, EW."
)


def parse_columns(lines: list[str], file: str, one_series: bool = False) -> list[Series]:
    """The series of one table, or of several that stand side by side."""
    tables = side_by_side(lines)
    if not tables:
        return _parse_table(lines, file, one_series)
    found: list[Series] = []
    unused = []
    for number, (title, table) in enumerate(tables, start=1):
        try:
            series = _parse_table(table, file, one_series, name_by_heads=True)
        except NotAccelerationError as error:
            unused.append(f"passed over table {number} from the left: {error.cause}")
            continue
        found += [_beside_others(one, title, number, len(series), file) for one in series]
    if not found:
        raise NotAccelerationError(
            "none of the tables is an accelerogram.", cure="Use the acceleration file."
        )
    if len(found) == 1:
        whole = named_after_file(file, found[0].values)
        found = [replace(found[0], name=whole.name, recording=whole.recording, direction=whole.direction)]
    return [replace(one, unused=(*one.unused, *unused)) for one in found]


def _beside_others(series: Series, title: str, number: int, count: int, file: str) -> Series:
    """A table with its own time column is a record of its own, unless it is headed by a direction."""
    if count == 1:
        name = title or series.name
        direction = direction_in(name) or series.direction
        if (direction and direction not in ("1", "2", "3")) or is_vertical(name):
            return replace(series, name=name, direction=direction)
    label = title or str(number)
    name = title if title and count == 1 else f"{label}_{series.name}"
    return replace(series, name=name, recording=f"{stem(file)} {label}")


def _parse_table(lines: list[str], file: str, one_series: bool, name_by_heads: bool = False) -> list[Series]:
    """One column of samples; time and samples; columns that a header names; or one series in rows."""
    lines, remarks = without_unused_columns(lines)
    start = first_data_line(lines)
    rows = number_rows(lines[start:], start + 1)
    if not rows:
        raise InputError(
            "this is not a ground-motion record: it has no rows of numbers.",
            cure="The manual's page on ground motions lists the formats that are read.",
        )
    sizes = layouts.leading_sizes(rows)
    rows = rows[sizes.rows :]
    values, width = to_numbers(rows), len(rows[0][1])
    refuse_spoilt_first_row(lines[:start], width)
    above = [line.strip("#% \t")[:500] for line in lines[:start] if line.strip("#%,;=- \t")]
    words = fold(" ".join(above))
    count_in_words = parse_number(found[1]) if (found := STATED_COUNT.search(words)) else None

    is_timed = width > 1 and layouts.rises(to_numbers([(number, row[:1]) for number, row in rows]))
    is_one_series = one_series or len(values) in (sizes.count, count_in_words)
    if width > 2 and width % 2 == 0 and layouts.rises(values[::2]):
        series = [_time_value_pairs(rows, values, words, file)]
    elif width > 1 and is_one_series and not is_timed:
        series = [_series_in_rows(rows, values, above, file)]
    else:
        series = _columns(rows, values, above, file, name_by_heads)

    stated = STATED_STEP.search(words)
    steps_s = [step for step in (series[0].dt_s, sizes.dt_s, stated and parse_number(stated[1])) if step]
    if steps_s and max(steps_s) > 1.001 * min(steps_s):
        raise InputError(f"the header's step is {steps_s[-1]:g} s and the time column's {steps_s[0]:g} s.")
    doubts = []
    if count_in_words not in (None, len(series[0].values)):
        doubts.append(f"has {len(series[0].values)} samples, and its header says {count_in_words:.0f}.")
    return [
        replace(
            one,
            dt_s=steps_s[0] if steps_s else None,
            stated_count=sizes.count,
            doubts=(*one.doubts, *doubts),
            unused=(*one.unused, *(f'the column "{head}" is not used.' for head in remarks)),
        )
        for one in series
    ]


def _time_value_pairs(rows: Rows, values: Array, words: str, file: str) -> Series:
    """Several pairs of time and value a line, as SAP2000 takes them. Their times may be uneven."""
    _refuse_unless_acceleration(words, words)
    if odd := next((number for number, row in rows if len(row) % 2), None):
        raise InputError("a time has no value.", place=f"line {odd}", cure="Is the file whole?")
    times_s, samples = values[::2], values[1::2]
    doubts: tuple[str, ...] = ()
    try:
        dt_s = layouts.time_step(times_s, [number for number, row in rows for _ in row[::2]])
    except InputError:
        samples, dt_s = layouts.evenly_spaced(times_s, samples)
        doubts = (f"has uneven times, and is interpolated linearly to a step of {dt_s:g} s.",)
    return replace(named_after_file(file, samples), dt_s=dt_s, units=column_units("", words), doubts=doubts)


def _series_in_rows(rows: Rows, values: Array, above: list[str], file: str) -> Series:
    width = len(rows[0][1])
    heads, _ = split_header(above, width)
    if _are_heads(heads) or any(TIME_HEAD.fullmatch(fold(re.sub(r"[(\[].*", "", head))) for head in heads):
        raise InputError(
            f"the columns are headed {', '.join(heads)}, so they are not one series.",
            cure="Leave out --one-series or one_series.",
        )
    doubts = _gaps([number for number, _ in rows])
    if uneven := next(((number, len(row)) for number, row in rows[:-1] if len(row) != width), None):
        doubts += (f"has {uneven[1]} values on line {uneven[0]} and {width} on the first: is one missing?",)
    words = fold(" ".join(above))
    _refuse_unless_acceleration(words, words)
    return replace(named_after_file(file, values), units=column_units("", words), doubts=doubts)


def _refuse_unless_acceleration(words: str, notes: str) -> None:
    """Notes that speak of velocity or displacement count only where no word speaks of acceleration."""
    if not ACCELERATION.search(words) and not units_in(words):
        refuse_other_quantity(notes)


def _are_heads(heads: list[str]) -> bool:
    """Whether every word above the columns is surely a column's head, and not a word of a title."""
    return all(
        direction_in(head) or is_vertical(head) or units_in(head) or ACCELERATION.search(fold(head))
        for head in heads
    )


def _columns(rows: Rows, values: Array, above: list[str], file: str, name_by_heads: bool) -> list[Series]:
    width, line_numbers = len(rows[0][1]), [number for number, _ in rows]
    heads, notes = split_header(above, width)
    in_rows = InputError(
        f"the {width} columns have no header, so they could be components or one series in rows.",
        cure=_SAY_WHICH,
    )
    if width > 2 and not heads[0]:
        raise in_rows
    for number, row in rows:
        if len(row) != width:
            is_last = number == line_numbers[-1] and len(row) < width and width > 2
            raise InputError(
                f"the row has {len(row)} values, and line {rows[0][0]} has {width}.",
                place=f"line {number}",
                cure=_SAY_WHICH if is_last else "Fill every cell, and use one decimal mark throughout.",
            )
    table = values.reshape(-1, width)
    columns, dt_s, doubts = list(table.T), None, _gaps(line_numbers)
    timed = [index for index, head in enumerate(heads) if width > 1 and TIME_HEAD.match(fold(head))]
    if not timed and width > 1 and (not heads[0] or layouts.rises(columns[0])):
        timed = [0]
        refuse_other_quantity(fold(heads[0]))
        if width == 2:  # the line above is a title of two words, or has a name for time that we do not know
            heads, notes = ["", ""], fold(" ".join(above))
    if timed:
        dt_s, doubts = layouts.time_step(columns[timed[0]], line_numbers), ()
        dt_s /= 1000 if re.search(r"(?<![a-z])ms(ec)?\b", fold(heads[timed[0]])) else 1
        timed = [index for index in timed if index == timed[0] or layouts.rises(columns[index])]
        if any(not np.array_equal(columns[index], columns[timed[0]]) for index in timed):
            raise InputError(
                f"there are {len(timed)} time columns, and they differ.",
                cure="Save each record in its own file.",
            )
    elif width > 1 and not _are_heads(heads):
        if layouts.runs_along_rows(table):
            raise in_rows
        doubts += (f"is read as one of {width} columns, though they may be one series in rows.",)

    others = [index for index in range(width) if index not in timed]
    unused = [index for index in others if OTHER_QUANTITY.search(fold(heads[index]))]
    used = [index for index in others if index not in unused]
    if not used:
        refuse_other_quantity(fold(" ".join(heads)))
        raise InputError("every column is headed as time.", cure="Head them, as in time, NS, EW.")
    _refuse_unless_acceleration(fold(" ".join(above)), notes)
    series = []
    for index in used:
        one, head = named_after_file(file, columns[index]), heads[index]
        if len(used) > 1 or name_by_heads:
            name = re.sub(r"\s*[(\[].*|_(g|gal|c?m_s2)$", "", head) or head
            one = replace(one, name=name, direction=direction_in(name))
        notes_on_unused = tuple(f'the column "{heads[other]}" is not used.' for other in unused)
        units = column_units(head, notes)
        series.append(replace(one, dt_s=dt_s, units=units, doubts=doubts, unused=notes_on_unused))
    return series


def _gaps(line_numbers: list[int]) -> tuple[str, ...]:
    """With no time column, a blank line cannot be told from a missing sample."""
    spacing = np.diff(line_numbers)
    gaps = np.flatnonzero(spacing > spacing.min(initial=line_numbers[-1]))
    if not len(gaps):
        return ()
    return (
        f"has a gap after line {line_numbers[gaps[0]]}: if a sample is missing there, the rest come early.",
    )
