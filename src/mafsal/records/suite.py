"""Reading a suite file and finding its records."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from mafsal.common.documents import read_document
from mafsal.common.errors import InputError
from mafsal.common.text import Folders, as_paths, fold, locate
from mafsal.records.bundled import fema_p695_pairs
from mafsal.records.library import Library, choose_components, find_by_rsn, read_components
from mafsal.records.motion import Component, Pair
from mafsal.records.pairing import pair_from
from mafsal.records.peer import SEARCH_ADDRESS
from mafsal.records.processing import process, usable_period_s
from mafsal.records.reader import read_records, unused_parts
from mafsal.records.samples import stem
from mafsal.records.suite_file import MAX_PAIRS, PairEntry, PoolEntry, ProcessingEntry, SuiteFile
from mafsal.records.targets import Target, read_target

# A PGA printed to three decimals agrees with its record if it lies this near.
_PGA_ROUNDING_G = 0.00051


@dataclass(frozen=True)
class Suite:
    """The ground motions of a suite file, before any selection or scaling.

    Attributes:
        name: The name that the suite file gives, or else the file's own name without its extension.
        document: The checked contents of the suite file.
        pairs: A `Pair` for each record that was found, unscaled, after any processing that the file asks for.
        target: The spectrum of the file's `[target]`, in g. If it is None, the buildings' site is the target.
        missing: The ids of the optional pairs that were not found.
        warnings: Sentences about the suite as a whole. Each pair carries its own warnings.
        files: The suite file, and the table of its target spectrum if it has one.
    """

    name: str
    document: SuiteFile
    pairs: tuple[Pair, ...]
    target: Target | None = None
    missing: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    files: tuple[Path, ...] = ()


def read_suite(path: str | os.PathLike[str], record_folders: Folders = ()) -> Suite:
    """Read a suite file and the records that it names.

    The records are neither selected nor scaled yet: `scale_for_buildings` does that.

    Args:
        path: The suite file, in TOML.
        record_folders: A folder or archive, or a list of them, in which to look for records, such as those
            named by their record sequence number (RSN). The suite file's own `folders` are always searched.

    Returns:
        A `Suite`, with its accelerations in g.

    Raises:
        InputError: If the suite file is missing or wrong, if a record cannot be read or differs from what the
            file states of it, or if a pair that is not optional cannot be found.

    Example:
        >>> suite = mafsal.read_suite("records/house.toml")
        >>> print([(pair.id, pair.pga_g) for pair in suite.pairs])
    """
    path = Path(path)
    document = read_document(path, SuiteFile)
    place = "folders"
    try:
        library = Library([*as_paths(record_folders), *(locate(name, path) for name in document.folders)])
        place = "target"
        target = read_target(document.target, path) if document.target else None
        pairs: dict[str, Pair | None] = {}
        absent: list[tuple[str, PairEntry]] = []
        warnings = [f"Passed over {source.fault}" for source in library.sources if source.fault]
        warnings += target.warnings if target else ()
        for index, entry in enumerate(document.pairs, start=1):
            place = f"pairs[{index}]"
            name = entry.id or (f"RSN{entry.rsn}" if entry.rsn else stem(entry.files[0]))
            if fold(name) in pairs:
                raise InputError(f'another pair is called "{name}".', cure="Give each its own id.")
            entry = entry.model_copy(update={"factor": entry.factor or document.scaling.factor})
            pairs[fold(name)] = pair = _named_pair(name, entry, library, path, warnings)
            absent += [(name, entry)] if pair is None else []
        for index, pool in enumerate(document.pools, start=1):
            place = f"pools[{index}]"
            taken = {pair.rsn for pair in pairs.values() if pair and pair.rsn}
            for pair in _pool(pool, path, warnings):
                if fold(pair.id) in pairs or pair.rsn in taken:
                    warnings.append(f"{pair.id} of {place} is in the suite already, and is taken once.")
                else:
                    pairs[fold(pair.id)] = replace(pair, factor=document.scaling.factor or pair.factor)
    except InputError as error:
        raise (error.at(path, place) if error.file in (None, path) else error) from None

    found = tuple(pair for pair in pairs.values() if pair)
    if len(found) > MAX_PAIRS:
        raise InputError(f"the suite has more pairs than the limit of {MAX_PAIRS}.", path)
    if absent:
        names = ", ".join(name for name, _ in absent)
        where = (
            f"under {', '.join(map(str, library.folders))}" if library.folders else "with no --records given"
        )
        rsns = ",".join(str(entry.rsn) for _, entry in absent if not entry.files)
        cure = f"Give --records the download from {SEARCH_ADDRESS}, searching it for these RSNs: {rsns}"
        if not found or not all(entry.optional for _, entry in absent):
            raise InputError(f"{names} cannot be found {where}.", path, cure=cure if rsns else None)
        left_out = f"The suite runs without {names}, which cannot be found; its file allows that."
        warnings.insert(0, f"{left_out} {cure}" if rsns else left_out)
    files = (path, target.table) if target and target.table else (path,)
    missing = tuple(name for name, _ in absent)
    return Suite(document.name or path.stem, document, found, target, missing, tuple(warnings), files)


def _bundled(entry: PairEntry) -> list[Component]:
    for name in ("far-field", "near-field"):
        for pair in fema_p695_pairs(name):
            if pair.rsn == entry.rsn:
                return [
                    Component(name=component, dt_s=pair.dt_s, acceleration_g=row, **pair.known())
                    for component, row in zip(pair.components, pair.acceleration_g, strict=True)
                ]
    far_field = ", ".join(str(rsn) for rsn in sorted(pair.rsn or 0 for pair in fema_p695_pairs()))
    raise InputError(f"FEMA P695 has no RSN {entry.rsn}.", cure=f"Its far-field records are {far_field}.")


def _named_pair(
    name: str, entry: PairEntry, library: Library, file: Path, warnings: list[str]
) -> Pair | None:
    """The pair of one entry, or None if its files are not there."""
    report = library.reports.get(entry.rsn or 0)
    components: list[Component] | None
    if entry.source == "fema-p695":
        components, report = choose_components(_bundled(entry), entry.components), None
    elif entry.files:
        try:
            sources = [library.by_name(name, file) for name in entry.files]
        except InputError as error:
            if entry.optional and error.cause.startswith("there is no"):
                return None
            raise
        components = choose_components(
            [one for some in sources for one in read_components(some, entry)], entry.components
        )
        report = report or library.reports.get(components[0].rsn or 0)
    else:
        components = find_by_rsn(entry, library, report)
    if components is None:
        return None
    for component in components:
        if entry.rsn and component.rsn not in (None, entry.rsn):
            raise InputError(f"{component.file} is RSN {component.rsn}, not {entry.rsn}.")
    warnings += unused_parts(components)
    pair = pair_from(name, components, report)
    stated = entry.model_dump(
        include={"rsn", "factor", "event", "station", "magnitude", "distance_km", "vs30_m_s"},
        exclude_none=True,
    )
    pair = replace(pair, warnings=(*pair.warnings, *_check_pga(components, entry)), **stated)
    return _processed(pair, entry.processing)


def _check_pga(components: Sequence[Component], entry: PairEntry) -> list[str]:
    if not entry.pga_g:
        return []
    if len(entry.pga_g) != len(components):
        raise InputError(f"pga_g needs {len(components)} values, one a component.")
    warnings = []
    for component, stated in zip(components, entry.pga_g, strict=True):
        if math.isclose(
            component.pga_g, stated, rel_tol=min(0.002, entry.pga_tolerance), abs_tol=_PGA_ROUNDING_G
        ):
            continue
        excess = component.pga_g / stated - 1
        finding = (
            f"{component.name} has a PGA of {component.pga_g:.3f} g, {abs(excess):.1%} "
            f"{'above' if excess > 0 else 'below'} the stated {stated:g} g."
        )
        if abs(excess) > entry.pga_tolerance:
            cure = f"Is {component.file or 'this'} the right record, unscaled? If so, raise pga_tolerance."
            raise InputError(finding, cure=cure)
        warnings.append(finding)
    return warnings


def _pool(entry: PoolEntry, file: Path, warnings: list[str]) -> list[Pair]:
    if entry.fema_p695:
        pairs = fema_p695_pairs(entry.fema_p695)
    else:
        collection = read_records(
            locate(entry.path or "", file), entry.dt_s, entry.units, one_series=entry.one_series
        )
        if not collection.pairs:
            cure = " ".join([*collection.warnings[:2], "List them under [[pairs]] with files."])
            raise InputError("no two components here form a pair.", cure=cure)
        pairs = collection.pairs
        warnings += collection.warnings
    return [_processed(pair, entry.processing) for pair in pairs]


def _processed(pair: Pair, entry: ProcessingEntry | None) -> Pair:
    if entry is not None:
        acceleration_g, dt_s = process(pair.acceleration_g, pair.dt_s, **entry.model_dump())
        raw = pair.raw and entry.band_hz is None and entry.baseline_degree is None
        pair = replace(pair, acceleration_g=acceleration_g, dt_s=dt_s, raw=raw)
        if entry.band_hz:
            usable_s = min(usable_period_s(entry.band_hz[0]), pair.usable_period_s or math.inf)
            pair = replace(pair, usable_period_s=usable_s)
    if pair.raw:
        note = "the record is raw, and is used with no filter or baseline correction."
        return replace(pair, warnings=(*pair.warnings, note))
    return pair
