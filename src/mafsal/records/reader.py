"""Reading the records in a file, folder or archive, whatever their formats."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from mafsal.common.errors import InputError
from mafsal.common.text import decode, fold
from mafsal.records.checking import NoMotionError, settle
from mafsal.records.formats import afad, at2, csmip, dyna, itaca, knet, seismograms, smc, unread, workbook
from mafsal.records.formats.columns import parse_columns
from mafsal.records.formats.header import HEADER_LINES
from mafsal.records.motion import Component, Pair
from mafsal.records.pairing import pair_up, without_copies
from mafsal.records.peer import ReportEntry, is_search_report, parse_search_report
from mafsal.records.processing import MAX_SAMPLES
from mafsal.records.samples import NotAccelerationError, Series, parse_units, stem
from mafsal.records.sources import Source, list_sources

_TEXT_FORMATS = (at2, dyna, afad, itaca, knet, csmip, smc)


@dataclass(frozen=True)
class Collection:
    """What a file, folder or archive holds. `warnings` name what was passed over."""

    components: tuple[Component, ...]
    pairs: tuple[Pair, ...]
    warnings: tuple[str, ...]


def read_records(
    path: str | os.PathLike[str],
    dt_s: float | None = None,
    units: str | None = None,
    *,
    one_series: bool = False,
) -> Collection:
    """Read the accelerograms in a file, folder or archive, and pair their horizontal components.

    The format of a file is recognised from its content. In a folder or archive, a file that cannot be read
    is named in a warning, and the others are read.

    Args:
        path: A record file, a folder, or a zip, tar or gzip archive.
        dt_s: The time step in s, from 0.0001 to 0.1, for files that do not state it. By default each file
            must state its own.
        units: The unit of the samples, "g", "m/s2", "cm/s2" or "mm/s2", for files that do not state it. By
            default each file must state its own.
        one_series: Whether several values on a line of a plain text file follow one another in time. By
            default they are taken as separate columns.

    Returns:
        An object with three tuples. `components` has each accelerogram, with its `name`, its `dt_s` in s and
        its `acceleration_g` in g. `pairs` has a `Pair` for each two horizontal components of one recording.
        `warnings` has a sentence for each thing that was left out.

    Raises:
        InputError: If the path is missing, if `units` is no unit of acceleration, or if no accelerogram can
            be read. A file cannot be read if its step or unit is missing, or contradicts `dt_s` or `units`.

    Example:
        >>> import numpy as np
        >>> np.savetxt("sine.txt", 0.3 * np.sin(np.linspace(0, 20 * np.pi, 1001)))
        >>> records = mafsal.read_records("sine.txt", dt_s=0.01, units="g")
        >>> print(records.components[0].acceleration_g.max())
    """
    path = Path(path)
    units = None if units is None else parse_units(units)
    sources = list_sources(path)
    alone = [source.name for source in sources] == [str(path)]
    components: list[Component] = []
    reports: dict[int, ReportEntry] = {}
    skipped: list[InputError] = []
    for source in sources:
        try:
            data = source.content()
            if not _is_report(data):
                components += parse_file(data, source.name, dt_s, units, one_series)
            elif alone:
                raise InputError("this is PEER's search report.", path, cure="Give the folder that holds it.")
            else:
                reports = parse_search_report(decode(data, source.name), source.name) | reports
        except InputError as error:
            if alone:
                raise
            # PEER's downloads always hold velocity and displacement beside each accelerogram.
            if not (isinstance(error, NotAccelerationError) and fold(source.name).endswith((".vt2", ".dt2"))):
                skipped.append(error)
    if not components:
        raise InputError("there is no accelerogram here.", path, cure=str(skipped[0]) if skipped else None)
    components = [
        replace(one, **reports[one.rsn].metadata.known()) if one.rsn in reports else one
        for one in without_copies(components)
    ]
    pairs, unpaired = pair_up(components, reports, (source.name for source in sources))
    warnings = [f"Passed over {error}" for error in skipped] + unused_parts(components)
    is_one_component = sum(not one.vertical for one in components) < 2
    warnings += [] if alone and is_one_component else unpaired
    return Collection(tuple(components), tuple(pairs), tuple(warnings))


def unused_parts(components: Iterable[Component]) -> list[str]:
    """A sentence for each column, channel or sheet of the components' files that was not read."""
    return list(dict.fromkeys(f"{one.file}: {note}" for one in components for note in one.unused))


def _is_report(data: bytes) -> bool:
    if b"filename" not in data[:80_000].replace(b"\0", b"").lower():  # spares decoding each record twice
        return False
    try:
        return is_search_report(decode(data, None))
    except InputError:
        return False


def find_reports(sources: Iterable[Source]) -> dict[int, ReportEntry]:
    """The entries of the search reports among the sources, looked for by name so that no record is opened."""
    entries: dict[int, ReportEntry] = {}
    for source in sources:
        if "searchresults" in fold(stem(source.name)) and not source.fault and _is_report(source.content()):
            entries = parse_search_report(source.text(), source.name) | entries
    return entries


def parse_file(
    data: bytes, file: str, dt_s: float | None = None, units: str | None = None, one_series: bool = False
) -> list[Component]:
    """The components in a file's content, which tells its format."""
    try:
        if workbook.is_workbook(data):
            return _settled(_from_workbook(data, file, one_series), file, dt_s, units)
        if (series := seismograms.parse(data, file)) is not None:
            return _settled(series, file, dt_s, units)
        unread.refuse_binary(data)
    except InputError as error:
        raise type(error)(error.cause, file, error.place, error.cure) from None
    return parse_components(decode(data, file), file, dt_s, units, one_series)


def parse_components(
    text: str, file: str, dt_s: float | None = None, units: str | None = None, one_series: bool = False
) -> list[Component]:
    """The components in a record's text."""
    units = None if units is None else parse_units(units)
    # A file may hold time and three components.
    if text.count("\n") > MAX_SAMPLES + HEADER_LINES or max(map(text.count, ".,;")) > 4.01 * MAX_SAMPLES:
        raise InputError(
            f"there are more samples than the limit of {MAX_SAMPLES}.", file, cure="Trim the record."
        )
    try:
        return _settled(_from_lines(text.split("\n"), file, one_series), file, dt_s, units)
    except InputError as error:
        raise type(error)(error.cause, file, error.place, error.cure) from None


def _from_lines(lines: list[str], file: str, one_series: bool) -> list[Series]:
    for text_format in _TEXT_FORMATS:
        if (series := text_format.parse(lines, file)) is not None:
            return series
    if one_series:  # the numbers in the header of an unread format would pass for samples
        unread.refuse_text(lines)
    try:
        return parse_columns(lines, file, one_series)
    except InputError:
        unread.refuse_text(lines)
        raise


def _from_workbook(data: bytes, file: str, one_series: bool) -> list[Series]:
    """The records on every visible sheet. Where several sheets hold records, each names its own."""
    found: dict[str, list[Series]] = {}
    refusals: dict[str, InputError] = {}
    sheets = workbook.sheets(data)
    for title, lines in sheets.items():
        try:
            if lines is None:
                raise InputError("it is hidden.")
            found[title] = _from_lines(lines, file, one_series)
        except InputError as error:
            place = ", ".join(filter(None, (f"sheet {title}", (error.place or "").replace("line", "row"))))
            refusals[title] = type(error)(error.cause, None, place, error.cure)
    if not found:
        longest = max(refusals, key=lambda title: len(sheets[title] or ()), default=None)
        raise InputError("the workbook is empty.") if longest is None else refusals[longest]
    unused = tuple(f"passed over {error}" for error in refusals.values())
    series = []
    for title, on_sheet in found.items():
        for one in on_sheet:
            named = one if len(found) == 1 else workbook.named_after_sheet(one, title, file, len(on_sheet))
            series.append(replace(named, unused=(*one.unused, *unused)))
    return series


def _settled(series: Sequence[Series], file: str, dt_s: float | None, units: str | None) -> list[Component]:
    """The file's components, less any dead channel among live ones."""
    components, dead = [], []
    for one in series:
        try:
            components.append(settle(one, file, dt_s, units))
        except NoMotionError as error:
            dead.append(error)
    if not components:
        raise dead[0] if dead else InputError("there are no samples in the file.")
    notes = tuple(f"passed over a dead channel: {error.cause}" for error in dead)
    return [replace(component, unused=(*component.unused, *notes)) for component in components]
