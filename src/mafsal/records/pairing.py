"""Which components form a pair: one earthquake, one station, and directions at right angles."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath

from mafsal.common.text import fold
from mafsal.records.directions import are_crossed_axes, azimuth_deg
from mafsal.records.motion import Component, Pair, make_pair
from mafsal.records.peer import ReportEntry
from mafsal.records.samples import stem

# Headers round their azimuths, and a few instruments were set slightly askew.
RIGHT_ANGLE_TOLERANCE_DEG = 5.0

_SERIAL_NUMBER = re.compile(r"(.*?)[-_. ]+([0-9]+)")


def conflict(first: Component, second: Component) -> str | None:
    """What in their files speaks against two components being a pair, if anything does."""
    reasons = []
    if not (first.date.startswith(second.date) or second.date.startswith(first.date)):
        reasons.append(f"their dates differ ({first.date} and {second.date})")
    one, other = azimuth_deg(first.direction), azimuth_deg(second.direction)
    if one is not None and other is not None:
        if abs((one - other) % 180 - 90) > RIGHT_ANGLE_TOLERANCE_DEG:
            reasons.append(f"their azimuths, {one:g}° and {other:g}°, are not 90° apart")
    elif first.direction and fold(first.direction) == fold(second.direction):
        reasons.append(f"both have the direction {first.direction.upper()}")
    return ", and ".join(reasons) or None


def is_listed(components: Sequence[Component], entry: ReportEntry | None) -> bool:
    """Whether PEER's report gives these very files as a pair."""
    files = sorted(fold(stem(component.file)) for component in components)
    return entry is not None and files == sorted(fold(stem(name)) for name in entry.files)


def pair_from(id: str, components: Sequence[Component], entry: ReportEntry | None) -> Pair:
    """A pair in the order given, with what PEER's report adds to it, and a warning of any conflict."""
    pair = make_pair(id, *components)
    if len(components) == 2 and not is_listed(components, entry) and (reason := conflict(*components)):
        note = f"{' and '.join(pair.components)} are paired as the suite file says, although {reason}."
        pair = replace(pair, warnings=(*pair.warnings, note))
    return pair if entry is None else replace(pair, factor=entry.factor, **entry.metadata.known())


def in_report_order(components: Sequence[Component], entry: ReportEntry | None) -> list[Component]:
    """The horizontal components, the report's first one first."""
    listed = [fold(stem(name)) for name in entry.files] if entry else []
    horizontal = [component for component in components if not component.vertical]
    named = [one for name in listed for one in horizontal if fold(stem(one.file)) == name]
    return named if len(named) == 2 else horizontal


def without_copies(components: Iterable[Component]) -> list[Component]:
    """The components less those that repeat an earlier one, as an archive beside its unpacked files does."""
    unique: dict[tuple[str, str, float, int], Component] = {}
    for one in components:
        unique.setdefault((one.recording, fold(one.name), one.dt_s, hash(one.acceleration_g.tobytes())), one)
    return list(unique.values())


def pair_up(
    components: Sequence[Component], reports: Mapping[int, ReportEntry], files: Iterable[str]
) -> tuple[list[Pair], list[str]]:
    """The pairs among the components of `files`, and a sentence for each recording that forms none."""
    series = _numbered_series(files)
    pairs, unpaired = [], []
    for name, group in _recordings(components):
        entry = reports.get(group[0].rsn or 0)
        horizontal = in_report_order(group, entry)
        names = ", ".join(component.name for component in horizontal) or "none"
        if len(horizontal) != 2:
            unpaired.append(
                f"{name} forms no pair: a pair has two horizontal components, and it has {names}."
            )
        elif not is_listed(horizontal, entry) and (reason := _objection(horizontal, series)):
            unpaired.append(
                f"{name} forms no pair of {names}: {reason}. If they are one, name both under [[pairs]]."
            )
        else:
            pair = pair_from(name, horizontal, entry)
            pairs.append(replace(pair, warnings=(*pair.warnings, *_doubts(*horizontal))))
    return pairs, unpaired


def _grouped(components: Iterable[Component], key: Callable[[Component], str]) -> dict[str, list[Component]]:
    groups: dict[str, list[Component]] = {}
    for component in components:
        groups.setdefault(key(component), []).append(component)
    return groups


def _recordings(components: Sequence[Component]) -> list[tuple[str, list[Component]]]:
    """Each recording's id and components. A station's records of one earthquake's name are parted by date."""
    recordings = []
    for group in _grouped(components, lambda one: fold(one.recording or stem(one.file))).values():
        name = group[0].recording or stem(group[0].file)
        by_date = _grouped(group, lambda one: one.date)
        if len(by_date) > 1 and not group[0].rsn and sum(not one.vertical for one in group) > 2:
            recordings += [(f"{name} {date}", part) for date, part in by_date.items()]
        else:
            recordings.append((name, group))
    return [(re.sub(r"[^\w.-]+", "_", name.replace(":", "")), group) for name, group in recordings]


def _numbered_series(files: Iterable[str]) -> dict[str, str]:
    """For each name that is numbered beyond 1 and 2, as motion is by motion_3, one such file."""
    series: dict[str, str] = {}
    for name in map(stem, files):
        if (numbered := _SERIAL_NUMBER.fullmatch(name)) and numbered[2] not in ("1", "2"):
            series.setdefault(fold(numbered[1]), name)
    return series


def _has_only_names(first: Component, second: Component) -> bool:
    """Whether no header says that the components were recorded together."""
    return not (first.rsn or (first.station and second.station))


def _is_known_square(first: Component, second: Component) -> bool:
    has_azimuths = None not in (azimuth_deg(first.direction), azimuth_deg(second.direction))
    return has_azimuths or are_crossed_axes(first.direction, second.direction)


def _objection(components: Sequence[Component], series: Mapping[str, str]) -> str | None:
    """Why two components of one recording are not paired without the user's word."""
    first, second = components
    if reason := conflict(first, second):
        return reason
    if fold(first.name) == fold(second.name):
        return "they have the same name"
    if not _has_only_names(first, second) or first.file == second.file or _is_known_square(first, second):
        return None
    if {first.direction, second.direction} != {"1", "2"}:
        return "nothing shows that they lie at right angles"
    if third := series.get(fold(first.recording)):
        return f"{third} shows that 1 and 2 are serial numbers"
    return None


def _doubts(first: Component, second: Component) -> list[str]:
    if not _has_only_names(first, second):
        return []
    both = f"{first.name} and {second.name}"
    if not _is_known_square(first, second):
        return [
            f"{both} are taken as a pair, though nothing gives their directions: check that they are one."
        ]
    if PurePath(first.file).parent != PurePath(second.file).parent:
        return [f"{both} are paired by their names, from different folders: check that they are a pair."]
    return []
