"""The schema of a suite file."""

from __future__ import annotations

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from mafsal.codes.tbdy2018.records import MAX_FROM_ONE_EARTHQUAKE, MIN_RECORDS
from mafsal.common.documents import Document
from mafsal.common.errors import InputError
from mafsal.common.text import fold
from mafsal.records.samples import STEP_RANGE_S, parse_units

MAX_PAIRS = 2000

Method = Literal["given", "common", "fit", "sa_t1", "match"]


def _rising(bounds: tuple[float, float]) -> tuple[float, float]:
    if not 0 <= bounds[0] < bounds[1]:
        raise InputError("this must be [lowest, highest], from 0 up.")
    return bounds


def _listed(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


def _identifier(text: str) -> str:
    if not re.fullmatch(r"\w[\w .+()-]{0,79}", text.strip()):
        raise InputError(
            f'"{text[:40]}" cannot be an id.', cure="Use up to 80 letters, digits, spaces and _ . + -"
        )
    return text.strip()


Positive = Annotated[float, Field(gt=0)]
Factor = Annotated[float, Field(gt=0, le=1000)]
Acceleration = Annotated[float, Field(gt=0, le=10)]
Step = Annotated[float, Field(ge=STEP_RANGE_S[0], le=STEP_RANGE_S[1])]
MatchedPeriod = Annotated[float, Field(ge=0.0125, le=20)]
Bounds = Annotated[tuple[float, float], AfterValidator(_rising)]
Units = Annotated[str, AfterValidator(parse_units)]
Names = Annotated[tuple[str, ...], BeforeValidator(_listed)]


class TargetEntry(Document):
    """`[target]`: one of sds and sd1; ss, s1 and soil; zone or a0, and soil; or a table."""

    level: Literal["DD-1", "DD-2", "DD-3", "DD-4"] | None = None
    sds: Acceleration | None = None
    sd1: Acceleration | None = None
    ss: Acceleration | None = None
    s1: Acceleration | None = None
    soil: str | None = None
    zone: Literal[1, 2, 3, 4] | None = None
    a0: Annotated[float, Field(gt=0, le=2)] | None = None
    table: str | None = None
    multiplier: Annotated[float, Field(gt=0, le=10)] = 1.0

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        forms = ({"sds", "sd1"}, {"ss", "s1", "soil"}, {"zone", "soil"}, {"a0", "soil"}, {"table"})
        if self.model_fields_set - {"level", "multiplier"} not in forms:
            raise InputError(
                "the target is incomplete, or given in two ways.",
                cure="Give sds and sd1, or ss, s1 and soil (TBDY 2018, for the level wanted); "
                "zone or a0, and soil (DBYBHY 2007); or table.",
            )
        return self


class ScalingEntry(Document):
    """`[scaling]`. With no `method`, it is "given" if the file states a factor and "fit" if not."""

    method: Method | None = None
    factor: Factor | None = None
    spread: Annotated[float, Field(ge=1, le=10)] = 1.0
    period_s: Annotated[float, Field(ge=0.01, le=20)] | None = None
    min_factor: Factor | None = None
    max_factor: Factor | None = None
    per_building: bool = Field(default=False, description="Factors for each building's own periods")
    range_s: Annotated[tuple[MatchedPeriod, MatchedPeriod], AfterValidator(_rising)] | None = Field(
        default=None, description="The periods over which the records are matched"
    )


class SelectionEntry(Document):
    """`[selection]`: how many pairs to choose, and from which."""

    count: Annotated[int, Field(ge=1, le=100)] = MIN_RECORDS
    per_earthquake: Annotated[int, Field(ge=1)] = MAX_FROM_ONE_EARTHQUAKE
    magnitude: Bounds | None = None
    distance_km: Bounds | None = None
    vs30_m_s: Bounds | None = None


class ProcessingEntry(Document):
    """`processing` of a pair or a pool: the arguments of `mafsal.records.processing.process`."""

    trim_s: Bounds | None = None
    band_hz: Bounds | None = None
    baseline_degree: Annotated[int, Field(ge=0, le=6)] | None = None
    new_dt_s: Step | None = None


class _Motions(Document):
    dt_s: Step | None = None
    units: Units | None = None
    one_series: bool = False
    processing: ProcessingEntry | None = None


class PoolEntry(_Motions):
    """`[[pools]]`: every pair in a folder or archive, or in a set of FEMA P695."""

    path: str | None = None
    fema_p695: Literal["far-field", "near-field", "near-field-pulse", "near-field-no-pulse"] | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.path is None) == (self.fema_p695 is None):
            raise InputError("a pool needs either path or fema_p695.")
        if self.fema_p695 and (self.dt_s or self.units or self.one_series):
            raise InputError("the FEMA P695 records have their own step and units.", cure="Leave yours out.")
        return self


class PairEntry(_Motions):
    """`[[pairs]]`: one pair, by its files, or by its RSN under the record folders or in FEMA P695."""

    id: Annotated[str, AfterValidator(_identifier)] | None = None
    files: Annotated[Names, Field(max_length=3)] = ()
    rsn: Annotated[int, Field(gt=0)] | None = None
    source: Literal["peer", "fema-p695"] = "peer"
    components: Annotated[Names, Field(max_length=2)] = ()
    pga_g: Annotated[tuple[Acceleration, ...], BeforeValidator(_listed), Field(max_length=2)] = ()
    pga_tolerance: Annotated[float, Field(ge=0, le=0.5)] = 0.02
    factor: Factor | None = None
    optional: bool = False
    event: str | None = None
    station: str | None = None
    magnitude: Annotated[float, Field(gt=0, le=10)] | None = None
    distance_km: Annotated[float, Field(ge=0)] | None = None
    vs30_m_s: Positive | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if not self.files and self.rsn is None:
            raise InputError("a pair needs files or rsn.")
        if self.source == "fema-p695" and (self.files or self.dt_s or self.units or self.one_series):
            raise InputError(
                "a FEMA P695 pair is named by rsn, and takes no files, dt_s, units or one_series."
            )
        if len({fold(name) for name in self.components} - {""}) < len(self.components):
            raise InputError("a component is empty or named twice.", place="components")
        return self


class SuiteFile(Document):
    """Which ground motions, and how they are scaled. docs/reference/suite-files.md describes every key."""

    name: str | None = None
    description: str = ""
    folders: Names = ()
    target: TargetEntry | None = None
    scaling: ScalingEntry = ScalingEntry()
    selection: SelectionEntry | None = None
    pools: tuple[PoolEntry, ...] = ()
    pairs: Annotated[tuple[PairEntry, ...], Field(max_length=MAX_PAIRS)] = ()

    @property
    def method(self) -> Method:
        has_factor = self.scaling.factor or any(pair.factor for pair in self.pairs)
        return self.scaling.method or ("given" if has_factor else "fit")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not self.pairs and not self.pools:
            raise InputError("the suite has no records.", cure="Add [[pairs]] or [[pools]].")
        method, scaling = self.method, self.scaling
        unused = [f"scaling.{key}" for key in sorted(scaling.model_fields_set - {"method", *_KEYS[method]})]
        if method != "given":
            unused += [f"pairs[{index}].factor" for index, pair in enumerate(self.pairs, 1) if pair.factor]
        elif self.selection:
            unused.append("selection")
        if unused:
            raise InputError(
                f'the method "{method}" would ignore this.',
                None,
                unused[0],
                "Remove it, or change scaling.method.",
            )
        if scaling.min_factor and scaling.max_factor and scaling.min_factor > scaling.max_factor:
            raise InputError("this is above max_factor.", place="scaling.min_factor")
        return self


_KEYS = {
    "given": ("factor",),
    "common": ("min_factor", "max_factor", "per_building"),
    "fit": ("spread", "min_factor", "max_factor", "per_building"),
    "sa_t1": ("period_s", "min_factor", "max_factor", "per_building"),
    "match": ("range_s",),
}
