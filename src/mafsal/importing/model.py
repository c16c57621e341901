"""A model of ETABS or SAP2000 as plain data, in kN, m and t. Strengths and moduli are in MPa."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from mafsal.common.notices import listed
from mafsal.models.geometry import Position


class Material(NamedTuple):
    """`kind` is "concrete", "steel", "rebar" or the program's own word. An unknown strength is 0."""

    name: str
    kind: str
    modulus_mpa: float
    weight_kN_m3: float
    mass_t_m3: float
    strength_mpa: float = 0.0
    yield_mpa: float = 0.0
    tie_yield_mpa: float = 0.0


class Factors(NamedTuple):
    """Property modifiers. Of a frame, `major` is on I33 and `minor` on I22; a wall has its F22 as `major`."""

    axial: float = 1.0
    shear: float = 1.0
    torsion: float = 1.0
    minor: float = 1.0
    major: float = 1.0
    mass: float = 1.0
    weight: float = 1.0

    def times(self, other: Factors) -> Factors:
        return Factors(*(own * others for own, others in zip(self, other, strict=True)))


class ColumnBars(NamedTuple):
    """`faces` are the bars along the depth and along the width, or one count round a circle.

    Bars that are a `placeholder` are there for the program's design to replace. `tie_m2` is 0 if not given.
    """

    faces: tuple[int, ...]
    bar_m2: float
    corner_m2: float
    cover_m: float
    tie_m2: float
    spacing_m: float
    legs: tuple[int, int]
    placeholder: bool


class BeamBars(NamedTuple):
    """Areas at ends I and J, which are 0 if not given. The cover is to the bars' centres."""

    top_m2: tuple[float, float]
    bottom_m2: tuple[float, float]
    cover_m: float


class Properties(NamedTuple):
    area_m2: float
    major_m4: float
    minor_m4: float
    torsion_m4: float
    deforms_in_shear: bool


class FrameSection(NamedTuple):
    """`shape` is "rectangle", "circle", "T", "L", "general" or the program's own word.

    The depth lies along local axis 2. `properties` are given for a general section alone.
    """

    name: str
    material: Material
    shape: str
    depth_m: float
    width_m: float
    flange_m: float = 0.0
    web_m: float = 0.0
    properties: Properties | None = None
    factors: Factors = Factors()
    bars: ColumnBars | BeamBars | None = None
    yields_mpa: tuple[float, float] = (0.0, 0.0)  # of the bars, and of the ties

    @property
    def area_m2(self) -> float:
        if self.properties:
            return self.properties.area_m2
        if self.shape in ("T", "L"):
            return self.width_m * self.flange_m + (self.depth_m - self.flange_m) * self.web_m
        return math.pi * self.depth_m**2 / 4 if self.shape == "circle" else self.depth_m * self.width_m


class LineLoad(NamedTuple):
    """Downward, from one share of the length to another. With both shares alike, it is a force in kN."""

    pattern: str
    shares: tuple[float, float]
    values: tuple[float, float]


@dataclass
class Frame:
    """A line object. One with no `section` has no stiffness, and may still have loads."""

    name: str
    ends: tuple[Position, Position]
    section: FrameSection | None
    angle_deg: float = 0.0
    factors: Factors = field(default_factory=Factors)
    pinned: tuple[bool, bool] = (False, False)
    rigid_share: float = 0.0
    offset_m: tuple[float, float] = (0.0, 0.0)
    loads: list[LineLoad] = field(default_factory=list)

    @property
    def length_m(self) -> float:
        return math.dist(*self.ends)

    def at(self, share: float) -> Position:
        x, y, z = (first + share * (last - first) for first, last in zip(*self.ends, strict=True))
        return x, y, z


class AreaSection(NamedTuple):
    """`thickness_m` is that of a solid slab of the same weight. A `membrane` hands its loads to beams."""

    name: str
    material: Material
    thickness_m: float
    one_way: bool = False
    membrane: bool = False
    factors: Factors = Factors()
    added_kN_m2: float = 0.0


@dataclass
class Area:
    """A slab, a wall panel or an opening. `loads` are downward, in kN/m², by pattern."""

    name: str
    corners: tuple[Position, ...]
    section: AreaSection | None
    opening: bool = False
    angle_deg: float = 0.0
    factors: Factors = field(default_factory=Factors)
    loads: dict[str, float] = field(default_factory=dict)
    pier: str = ""


class Support(NamedTuple):
    """`held` has the freedoms that are fixed, from 0 to 5, and `springs` the stiffness of each."""

    held: frozenset[int]
    springs: tuple[float, ...] = (0.0,) * 6


class Pattern(NamedTuple):
    kind: Literal["dead", "live", "snow", "other"]
    self_weight: float


class MassSource(NamedTuple):
    """Whether the members' own masses count, whether added ones do, and the factor on each load pattern."""

    members: bool = True
    added: bool = True
    patterns: dict[str, float] = {}  # noqa: RUF012


class Notes:
    """What was approximated or left out: a sentence of each kind, with the things that it concerns."""

    def __init__(self) -> None:
        self._things: dict[str, list[str]] = {}

    def add(self, sentence: str, *things: str) -> None:
        self._things.setdefault(sentence, []).extend(things)

    def sentences(self) -> list[str]:
        return [
            f"{text}: {listed(things, 6)}." if things else f"{text}." for text, things in self._things.items()
        ]


@dataclass
class Model:
    """`storeys_m` are the elevations of ETABS's storeys, and `labels` the program's names of points in plan.

    `axes_m` has the grid lines across X and across Y. `p_delta` has the factors of the load that softens the
    program's modes, if any does. ETABS weighs a beam between the columns' faces: `clear_spans`.
    """

    program: str
    frames: list[Frame] = field(default_factory=list)
    areas: list[Area] = field(default_factory=list)
    supports: dict[Position, Support] = field(default_factory=dict)
    point_loads: list[tuple[Position, str, float]] = field(default_factory=list)
    masses: list[tuple[Position, float, float]] = field(default_factory=list)
    patterns: dict[str, Pattern] = field(default_factory=dict)
    mass_source: MassSource = field(default_factory=MassSource)
    p_delta: dict[str, float] = field(default_factory=dict)
    storeys_m: list[float] = field(default_factory=list)
    labels: dict[tuple[float, float], str] = field(default_factory=dict)
    axes_m: tuple[dict[str, float], dict[str, float]] = field(default_factory=lambda: ({}, {}))
    clear_spans: bool = False
    has_diaphragms: bool = False
    notes: Notes = field(default_factory=Notes)


def pattern_kind(word: str) -> Literal["dead", "live", "snow", "other"]:
    """From a program's type of load, such as "Super Dead" or "Reducible Live"."""
    words = word.lower()
    return (
        "dead" if "dead" in words else "live" if "live" in words else "snow" if "snow" in words else "other"
    )


def shape_of(word: str) -> str:
    """From a program's name of a shape."""
    known = {
        "rectangular": "rectangle",
        "circle": "circle",
        "tee": "T",
        "l": "L",
        "angle": "L",
        "general": "general",
    }
    return known.get(word.lower().removeprefix("concrete ").strip(), word)
