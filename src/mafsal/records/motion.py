"""Ground motions as plain data: a component, and a pair of horizontal ones."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from mafsal.common.errors import InputError
from mafsal.common.text import fold
from mafsal.common.units import Array
from mafsal.records.processing import resample

# The two horizontal peaks of a real recording seldom differ by more than three times.
DEAD_CHANNEL_RATIO = 10.0


@dataclass(frozen=True, kw_only=True)
class Metadata:
    """What is known of a recording. `rsn` is PEER's record sequence number.

    Beyond `usable_period_s` the record's filter has weakened its spectrum.
    """

    event: str = ""
    year: int | None = None
    station: str = ""
    rsn: int | None = None
    magnitude: float | None = None
    distance_km: float | None = None
    vs30_m_s: float | None = None
    usable_period_s: float | None = None

    def known(self) -> dict[str, Any]:
        """The fields of `Metadata` that have a value."""
        values = {item.name: getattr(self, item.name) for item in fields(Metadata)}
        return {name: value for name, value in values.items() if value not in (None, "")}


def earthquake_keys(records: Sequence[Metadata]) -> list[str]:
    """For each record, a key that the spellings of one earthquake share; empty if it has no event.

    Databases write "Kobe, Japan", "Kobe Japan" or "KOBE", so a dated event is known by its first word, its
    sequence number and its year. An undated one joins a dated one of that word and number, if there is one.
    """
    names = [re.findall(r"[^\W_]+", fold(record.event)) for record in records]
    short = [
        f"{words[0]} {int(words[-1]) if re.fullmatch('[0-9][0-9]?', words[-1]) else 1}" if words else ""
        for words in names
    ]
    years = {name: record.year for name, record in zip(short, records, strict=True) if name and record.year}
    return [
        f"{name} {record.year or years[name]}" if name in years else " ".join(words)
        for name, words, record in zip(short, names, records, strict=True)
    ]


@dataclass(frozen=True, kw_only=True, eq=False)
class _Motion(Metadata):
    """Samples along the last axis. A `raw` motion has been neither filtered nor baseline-corrected.

    `defects` are those of the `warnings` for which a selection leaves the motion out.
    """

    dt_s: float
    acceleration_g: Array = field(repr=False)
    raw: bool = False
    warnings: tuple[str, ...] = ()
    defects: tuple[str, ...] = ()

    # Equal metadata does not make two motions equal.
    __eq__ = object.__eq__
    __hash__ = object.__hash__

    @property
    def npts(self) -> int:
        """The number of samples in a component."""
        return self.acceleration_g.shape[-1]


@dataclass(frozen=True, kw_only=True, eq=False)
class Component(_Motion):
    """One accelerogram. Components of one recording share the key `recording`.

    `date` is the earthquake's, from the year down to the minute as far as the file gives it. `direction` is
    an azimuth, a point of the compass or an axis. `unused` names the parts of the file that were not read.
    """

    name: str
    file: str = ""
    recording: str = ""
    date: str = ""
    direction: str = ""
    start_time: str = ""
    vertical: bool = False
    unused: tuple[str, ...] = ()

    @property
    def pga_g(self) -> float:
        return float(np.abs(self.acceleration_g).max())


@dataclass(frozen=True, kw_only=True, eq=False)
class Pair(_Motion):
    """The two horizontal components of one recorded ground motion.

    A motion for a plane frame may have one component. Its second row is then zero, and its second name is
    empty. Where a fact about the recording is not known, text is empty and a number is None.

    Attributes:
        id: The pair's name.
        acceleration_g: The accelerations in g, of shape (2, samples), with no scale factor applied. The
            first row acts along X, unless a run turns the pair.
        dt_s: The time step in s.
        components: The names of the two components.
        factor: The scale factor that the suite file or PEER's search report states, or None.
        event: The name of the earthquake.
        year: The year of the earthquake.
        station: The name of the recording station.
        rsn: The record sequence number in the PEER database.
        magnitude: The magnitude of the earthquake.
        distance_km: The distance from the source to the station in km, as the record's database gives it.
        vs30_m_s: The mean shear-wave velocity of the top 30 m at the station, in m/s.
        usable_period_s: The period in s beyond which the record's filter has weakened its spectrum.
        raw: Whether the motion has been neither filtered nor baseline-corrected.
        warnings: A sentence for each doubt about the record.
        defects: Those of the warnings for which a selection of records leaves the pair out.
    """

    id: str
    components: tuple[str, str] = ("1", "2")
    factor: float | None = None

    @property
    def pga_g(self) -> tuple[float, float]:
        """The peak ground acceleration of each of the two components, in g."""
        first, second = np.abs(self.acceleration_g).max(axis=1)
        return float(first), float(second)


def _dead_channel(components: Sequence[Component]) -> list[str]:
    swings = [float(np.ptp(component.acceleration_g)) for component in components]
    if max(swings) <= DEAD_CHANNEL_RATIO * min(swings):
        return []
    weak, strong = components[int(np.argmin(swings))], components[int(np.argmax(swings))]
    return [
        f"{weak.name} moves only {min(swings) / max(swings):.1%} as much as {strong.name}: "
        "it is a dead channel, or is in other units."
    ]


def make_pair(id: str, first: Component, second: Component | None = None) -> Pair:
    """Two components at the finer of their steps, the shorter one continued with zeros."""
    given = [first] if second is None else [first, second]
    warnings = [warning for component in given for warning in component.warnings]
    dead = _dead_channel(given)
    for component in given:
        if component.vertical:
            raise InputError(
                f'"{component.name}" is a vertical component.',
                component.file,
                cure="Use the horizontal ones.",
            )
    if second is None:
        warnings.append("there is one component, which acts along X; nothing acts along Y.")
        second = replace(first, name="", acceleration_g=np.zeros(first.npts))
    elif np.array_equal(first.acceleration_g, second.acceleration_g):
        warnings.append("both components are the same accelerogram.")
    elif any(a and b and a != b for a, b in ((first.rsn, second.rsn), (first.station, second.station))):
        warnings.append(f"{first.name} and {second.name} seem to come from different recordings.")
    if first.start_time != second.start_time:
        warnings.append("the components start at different times; their first samples are taken together.")
    dt_s = min(first.dt_s, second.dt_s)
    if first.dt_s != second.dt_s:
        warnings.append(f"the steps are {first.dt_s:g} and {second.dt_s:g} s; both now have {dt_s:g} s.")
    rows = [resample(component.acceleration_g, component.dt_s, dt_s) for component in (first, second)]
    shorter, longer = sorted(len(row) for row in rows)
    if shorter < 0.8 * longer:
        warnings.append(
            f"the components last {shorter * dt_s:.1f} and {longer * dt_s:.1f} s; "
            "the shorter is continued with zeros."
        )
    usable = [component.usable_period_s for component in given if component.usable_period_s]
    metadata = second.known() | first.known()
    metadata["usable_period_s"] = min(usable, default=None)
    return Pair(
        id=id,
        dt_s=dt_s,
        acceleration_g=np.array([np.pad(row, (0, longer - len(row))) for row in rows]),
        components=(first.name, second.name),
        raw=first.raw or second.raw,
        warnings=(*warnings, *dead),
        defects=(*(defect for component in given for defect in component.defects), *dead),
        **metadata,
    )
