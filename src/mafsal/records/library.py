"""Finding the components that a suite file names, under the record folders."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from mafsal.common.errors import InputError, suggest
from mafsal.common.text import fold, locate
from mafsal.records.motion import Component
from mafsal.records.pairing import conflict, in_report_order, is_listed, without_copies
from mafsal.records.peer import ReportEntry
from mafsal.records.reader import find_reports, parse_file
from mafsal.records.samples import NotAccelerationError, rsn_in, stem
from mafsal.records.sources import Source, list_sources
from mafsal.records.suite_file import PairEntry


class Library:
    """The files under the record folders. Only those that a suite names are opened."""

    def __init__(self, folders: Sequence[Path]) -> None:
        for folder in folders:
            if not os.path.exists(folder):  # noqa: PTH110 (never raises)
                raise InputError(
                    "there is no such folder or archive of records.", folder, cure="Check --records."
                )
        self.folders = folders
        self.sources = [source for folder in folders for source in list_sources(folder)]
        self.reports = find_reports(self.sources)
        self.by_rsn: dict[int | None, list[Source]] = {}
        for source in self.sources:
            self.by_rsn.setdefault(rsn_in(str(source)), []).append(source)

    def by_name(self, name: str, suite_file: Path) -> list[Source]:
        """A file beside the suite file, or else the files under the folders whose paths end in `name`."""
        try:
            return list_sources(locate(name, suite_file))
        except InputError:
            ending = "/" + fold(name.replace("\\", "/"))
            found = [one for one in self.sources if fold("/" + str(one).replace("\\", "/")).endswith(ending)]
            if not found:
                raise
            if len({source.content() for source in found}) > 1:
                raise InputError(
                    f'"{name}" could be {found[0]} or {found[-1]}.', cure="Write its folder before it."
                ) from None
            return found[:1]


def read_components(sources: Sequence[Source], entry: PairEntry) -> list[Component]:
    """The accelerograms among a recording's files, beside which PEER puts velocity and displacement."""
    components: list[Component] = []
    refusal = None
    for source in sources:
        try:
            components += parse_file(source.content(), source.name, entry.dt_s, entry.units, entry.one_series)
        except NotAccelerationError as error:
            refusal = error
    if refusal and not components:
        raise refusal
    return components


def _is_named(name: str, wanted: str) -> bool:
    """Whether a component or file, such as RSN187_IMPVALL.H_H-PTS225, is the `wanted` H-PTS225 or PTS225."""
    name, wanted = fold(name), fold(stem(wanted))
    return name == wanted or name.endswith((f"_{wanted}", f"-{wanted}"))


def find_by_rsn(entry: PairEntry, library: Library, report: ReportEntry | None) -> list[Component] | None:
    own = library.by_rsn.get(entry.rsn, [])
    # PEER's own files come before whatever has been made from them.
    own = [source for source in own if fold(str(source)).endswith(".at2")] or own
    if not entry.components:
        horizontal = in_report_order(without_copies(read_components(own, entry)), report)
        if len(horizontal) > 2:
            names = ", ".join(component.file for component in horizontal)
            raise InputError(
                f"RSN {entry.rsn} has more than two files: {names}.", cure="Name its components."
            )
        if len(horizontal) < 2:
            return None
        if not is_listed(horizontal, report) and (reason := conflict(*horizontal)):
            raise InputError(
                f"{horizontal[0].file} and {horizontal[1].file} are no pair: {reason}.",
                cure="Add the other component; or, if they are a pair, name them as components.",
            )
        return horizontal
    chosen = []
    for index, wanted in enumerate(entry.components):
        sources = [source for source in own if _is_named(stem(str(source)), wanted)]
        # Older downloads have no RSN in their names. Only a stated PGA can vouch for such a file.
        if not sources and entry.pga_g:
            unnumbered = library.by_rsn.get(None, [])
            sources = [source for source in unnumbered if fold(stem(str(source))) == fold(stem(wanted))]
        candidates = without_copies(read_components(sources, entry))
        if not candidates:
            others = {stem(str(source)).split("_", 2)[-1] for source in own}
            if (
                len([name for name in others if not any(_is_named(name, one) for one in entry.components)])
                > 1
            ):
                raise InputError(
                    f'RSN {entry.rsn} has no component "{wanted}".', cure=suggest(wanted, sorted(others))
                )
            return None
        if len(candidates) > 1 and index >= len(entry.pga_g):
            raise InputError(
                f'"{wanted}" could be {candidates[0].file} or {candidates[1].file}.', cure="State its pga_g."
            )
        misfit = [abs(one.pga_g - pga) for one in candidates for pga in entry.pga_g[index : index + 1]]
        component = candidates[int(np.argmin(misfit or [0]))]
        if component.rsn is None:
            note = f"{wanted} is taken from {Path(component.file).name}, whose name gives no RSN."
            component = replace(component, warnings=(*component.warnings, note))
        chosen.append(component)
    return chosen


def choose_components(components: Sequence[Component], wanted: Sequence[str]) -> list[Component]:
    """The named components, or else the horizontal ones, which must be one or two."""
    names = [component.name for component in components]
    if not wanted:
        horizontal = [component for component in components if not component.vertical]
        # Of one or two files none is dropped in silence: a vertical one is refused when they are paired.
        chosen = horizontal if len(components) > 2 else list(components)
        if not 1 <= len(chosen) <= 2:
            raise InputError(
                f"the files hold {', '.join(names) or 'nothing'}.", cure="Name two as components."
            )
        return chosen
    chosen = []
    for name in wanted:
        matches = [component for component in components if _is_named(component.name, name)]
        if len(matches) != 1:
            count = "more than one" if matches else "no"
            raise InputError(f'there is {count} component "{name}".', cure=suggest(name, names))
        chosen += matches
    return chosen
