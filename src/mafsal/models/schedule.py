"""Bar schedules: the top and bottom bars of each beam end."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from mafsal.common.errors import InputError, suggest
from mafsal.common.headings import plain_words
from mafsal.common.notices import listed, notice, sentence
from mafsal.common.tables import Row, read_table
from mafsal.common.text import fold
from mafsal.models.geometry import Point
from mafsal.models.notation import (
    Layers,
    Spaced,
    is_spaced,
    parse_bars,
    parse_layers,
    parse_spaced,
    parse_storeys,
)
from mafsal.models.plan import Plan
from mafsal.models.schema import BeamEndFile

_ALIASES = {
    "story": "storey", "floor": "storey", "kat": "storey",
    "from_node": "from", "to_node": "to", "end_node": "end", "uç": "end",
    "üst": "top", "alt": "bottom", "etriye": "ties", "tie": "ties", "stirrups": "ties", "bina": "building",
}  # fmt: skip
_BARS = ("", "bars", "rebar", "steel", "reinforcement", "donatı", "donatısı", "mesnet donatısı")
_SYNONYMS = {
    **dict.fromkeys(("level", "katı"), "storey"),
    **dict.fromkeys(("start", "from point", "başlangıç", "başlangıç noktası", "ilk nokta"), "from"),
    **dict.fromkeys(("finish", "to point", "bitiş", "bitiş noktası", "son nokta"), "to"),
    **dict.fromkeys(("beam end", "end point", "ucu", "kiriş ucu", "uç noktası", "mesnet"), "end"),
    **{f"{face} {bars}": "top" for face in ("top", "üst") for bars in _BARS},
    **{f"{face} {bars}": "bottom" for face in ("bottom", "bot", "alt") for bars in _BARS},
    **{
        f"{ties} {bars}": "ties"
        for ties in (
            "tie",
            "stirrup",
            "hoop",
            "link",
            "transverse",
            "shear",
            "etriye",
            "etr",
            "enine",
            "sargı",
        )
        for bars in _BARS
    },
    **{f"{word} {bars}": "diagonal" for word in ("diagonal", "çapraz") for bars in _BARS},
    **dict.fromkeys(("etriyesi", "kiriş etriyesi", "kesme donatısı"), "ties"),
}
# A column of spacings alone is not the ties, and one of "left" and "right" does not name grid points.
_HOLDS = {
    "ties": is_spaced,
    "end": lambda text: len(text) > 1 and fold(text) not in ("left", "right", "both", "sol", "sağ"),
}

BeamEnd = tuple[int, Point, Point]
"""Storey, the point of this end, and that of the beam's other end."""


@dataclass(frozen=True)
class ScheduleRow:
    entry: BeamEndFile
    file: Path | None
    place: str

    def error(self, cause: str, cure: str) -> InputError:
        return InputError(cause, self.file, self.place, cure)


@dataclass(frozen=True)
class EndBars:
    top: Layers
    bottom: Layers
    ties: Spaced | None
    diagonal: tuple[float, ...] | None = None


def read_schedule(path: Path, building_name: str) -> list[ScheduleRow]:
    """The rows of a CSV or XLSX schedule; of one that lists several buildings, those of this one."""
    required, optional = ("storey", "from", "to", "top", "bottom"), ("end", "ties", "diagonal", "building")
    rows = read_table(path, required, optional, _ALIASES, synonyms=_SYNONYMS, holds=_HOLDS)
    rows = _of_building(rows, building_name, path)
    if rows and not any(row[key] for row in rows for key in ("top", "bottom", "ties")):
        cure = "Fill in top, bottom and ties, unless you have Mafsal design the bars."
        notice(sentence("the schedule has no bars in it yet.", path, cure=cure))
        return []
    schedule = []
    for row in rows:
        values = {
            key: row[key]
            for key in ("storey", "from", "to", "end", "top", "bottom", "ties", "diagonal")
            if row[key]
        }
        for key in ("storey", "from", "to", "top", "bottom"):
            if key not in values:
                raise InputError(f'"{key}" is empty.', path, row.place, "Fill it in.")
        schedule.append(ScheduleRow(BeamEndFile.model_validate(values), path, row.place))
    if not schedule:
        raise InputError("the schedule has no rows.", path, cure="Add a row for each beam end.")
    return schedule


def _of_building(rows: list[Row], building_name: str, path: Path) -> list[Row]:
    """A schedule for another building is refused. A lone name may be a shorter or longer form of ours."""
    names = list({fold(row["building"]): row["building"] for row in rows}.values())
    if names == [""]:
        return rows
    if blank := next((row for row in rows if not row["building"]), None):
        raise InputError("the building is not named.", path, blank.place, "Name it in every row, or in none.")
    if own := [row for row in rows if fold(row["building"]) == fold(building_name)]:
        if others := [f'"{name}"' for name in names if fold(name) != fold(building_name)]:
            notice(sentence(f'the rows for {listed(others)} are not applied to "{building_name}".', path))
        return own
    if len(names) > 1:
        raise InputError(f'no row is for "{building_name}".', path, "building", suggest(building_name, names))
    theirs, ours = plain_words(names[0]), plain_words(building_name)
    cure = "If it is this building's, give both the same name, or remove the column."
    if not (set(theirs) <= set(ours) or set(ours) <= set(theirs) or "".join(theirs) == "".join(ours)):
        raise InputError(f'every row is for "{names[0]}", not for "{building_name}".', path, "building", cure)
    cause = f'its rows are for "{names[0]}", which is taken to be "{building_name}".'
    notice(sentence(cause, path, "building", cure))
    return rows


def bars_by_end(
    rows: Sequence[ScheduleRow], plan: Plan, count: int
) -> dict[BeamEnd, tuple[EndBars, ScheduleRow]]:
    """Each scheduled end's bars, with the row that gave them."""
    ends: dict[BeamEnd, tuple[EndBars, ScheduleRow]] = {}
    for row in rows:
        entry = row.entry
        try:
            storeys = parse_storeys(entry.storey, count)
            first, last = plan.point(entry.start), plan.point(entry.to)
            only = plan.point(entry.end) if entry.end else None
            ties = parse_spaced(entry.ties) if entry.ties else None
            diagonal = parse_bars(entry.diagonal) if entry.diagonal else None
            bars = EndBars(parse_layers(entry.top), parse_layers(entry.bottom), ties, diagonal)
        except InputError as error:
            raise error.at(row.file, row.place) from None
        if only not in (None, first, last):
            raise row.error(
                f"{entry.end} is not an end of {entry.start}-{entry.to}.", "Name one of its two ends."
            )
        for storey in storeys:
            for here, there in ((first, last), (last, first)):
                if only in (None, here):
                    earlier, source = ends.setdefault((storey, here, there), (bars, row))
                    if earlier != bars:
                        cause = f"{source.place} already gives this end other bars in storey {storey}."
                        raise row.error(cause, "Keep one row for each end.")
    return ends
