"""A reinforced-concrete section as plain geometry.

Coordinates run from the centroid. In a column or wall they are the plan's x and y, turned by the member's
angle; in a beam x is across and y is up. "Axis 0" bending strains the section along x (sway in X), and
"axis 1" along y.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, product
from typing import NamedTuple

from mafsal.codes.tbdy2018 import limits
from mafsal.codes.tbdy2018 import materials as annex
from mafsal.models.materials import Concrete, Steel
from mafsal.models.notation import Spaced, bar_area_m2

HOOK_90_SHARE = 0.3  # TBDY 2018 15.7.1.3
DIAGONAL_INSET_M = 0.06  # from the cover to the centre of a diagonal bundle, at a beam's end


class Rectangle(NamedTuple):
    x0: float
    y0: float
    x1: float
    y1: float

    @property
    def sides(self) -> tuple[float, float]:
        return self.x1 - self.x0, self.y1 - self.y0

    @property
    def area(self) -> float:
        return self.sides[0] * self.sides[1]

    @property
    def centre(self) -> tuple[float, float]:
        return (self.x0 + self.x1) / 2, (self.y0 + self.y1) / 2

    def moved(self, x: float, y: float) -> Rectangle:
        return Rectangle(self.x0 + x, self.y0 + y, self.x1 + x, self.y1 + y)

    def inset(self, margin: float) -> Rectangle:
        return Rectangle(self.x0 + margin, self.y0 + margin, self.x1 - margin, self.y1 - margin)

    def turned(self) -> Rectangle:
        return Rectangle(self.y0, self.x0, self.y1, self.x1)

    def quarter_turned(self) -> Rectangle:
        return Rectangle(-self.y1 + 0.0, self.x0, -self.y0 + 0.0, self.x1)

    @property
    def corners(self) -> tuple[tuple[float, float], ...]:
        return (self.x0, self.y0), (self.x1, self.y0), (self.x1, self.y1), (self.x0, self.y1)

    def holds(self, x: float, y: float) -> bool:
        return self.x0 - 1e-6 <= x <= self.x1 + 1e-6 and self.y0 - 1e-6 <= y <= self.y1 + 1e-6

    def overlaps(self, other: Rectangle) -> bool:
        width = min(self.x1, other.x1) - max(self.x0, other.x0)
        return min(width, min(self.y1, other.y1) - max(self.y0, other.y0)) > 1e-6


class Bar(NamedTuple):
    x: float
    y: float
    diameter_m: float

    @property
    def area_m2(self) -> float:
        return bar_area_m2(self.diameter_m)


class Core(NamedTuple):
    """Concrete inside a hoop's centre line, with the legs along x and along y and the Σai² of held bars."""

    outline: Rectangle
    legs: tuple[float, float]
    gaps_squared_m2: float

    def turned(self) -> Core:
        return Core(self.outline.turned(), (self.legs[1], self.legs[0]), self.gaps_squared_m2)


class Elastic(NamedTuple):
    """Gross properties; `inertia_m4` is for bending on axis 0 and axis 1."""

    modulus_mpa: float
    area_m2: float
    inertia_m4: tuple[float, float]
    torsion_m4: float


class Modifiers(NamedTuple):
    """A building file's own factors on the gross stiffness; `bending` is for axis 0 and axis 1."""

    bending: tuple[float, float] = (1.0, 1.0)
    axial: float = 1.0
    shear: float = 1.0
    torsion: float = 1.0


_NO_MODIFIERS = Modifiers()


@dataclass(frozen=True)
class Section:
    """Concrete rectangles, bars and confined cores. A section with sizes alone has no bars.

    `bond_ratios` is the share of their yield stress that the bars in tension can reach, where their lap or
    anchorage is short (15.4.13). `span_bars` are a beam's bars between its supports, if they are given.
    `diagonal_bars_m` are the diameters in each bundle of a coupling beam; see `with_diagonals`.

    A circular column has a `diameter_m`. Its `outline` is then the square of equal area, which the rules on
    shear and joints take, and its core is the square round its hoop. An `added` section is new work in an
    existing building. `plain_bars` is None in a stored model that leaves it to the building.
    """

    name: str
    outline: tuple[Rectangle, ...]
    elastic: Elastic
    concrete: Concrete
    steel: Steel
    tie_steel: Steel
    cover_m: float
    bars: tuple[Bar, ...] = ()
    cores: tuple[Core, ...] = ()
    ties: Spaced | None = None
    horizontal_bars: Spaced | None = None
    hooks_90: bool = False
    bond_ratios: tuple[float, float] = (1.0, 1.0)  # in sagging, and in hogging
    span_bars: tuple[Bar, ...] = ()
    diagonal_bars_m: tuple[float, ...] = ()
    diagonal_angle_rad: float = 0.0
    diameter_m: float = 0.0
    plain_bars: bool | None = None
    added: bool = False
    modifiers: Modifiers = _NO_MODIFIERS

    def __hash__(self) -> int:
        """From a few numbers alone, since sections are looked up in caches many thousand times."""
        return hash((self.elastic, self.bars[:1], self.bars[-1:], len(self.bars), self.steel.yield_mpa))

    @property
    def area_m2(self) -> float:
        return self.elastic.area_m2

    @property
    def steel_area_m2(self) -> float:
        return sum(bar.area_m2 for bar in self.bars)

    @property
    def reinforced(self) -> bool:
        return bool(self.bars and self.ties)

    def extent_m(self, axis: int) -> tuple[float, float]:
        """The least and the greatest coordinate of the concrete."""
        if self.diameter_m:
            return -self.diameter_m / 2, self.diameter_m / 2
        return min(part[axis] for part in self.outline), max(part[axis + 2] for part in self.outline)

    def depth_m(self, axis: int) -> float:
        low, high = self.extent_m(axis)
        return high - low

    def web(self, axis: int) -> Rectangle:
        """The part of a beam or column that carries shear along an axis: an L's or a T's leg that way."""
        spans = []
        for part in self.outline:
            low, high = part[1 - axis] + 1e-6, part[3 - axis] - 1e-6
            in_line = [other for other in self.outline if other[1 - axis] <= low and high <= other[3 - axis]]
            edges = list(part)
            edges[axis], edges[axis + 2] = min(o[axis] for o in in_line), max(o[axis + 2] for o in in_line)
            spans.append(Rectangle(*edges))
        return max(spans, key=lambda span: round(span.sides[axis], 6))

    @cached_property
    def symmetric(self) -> bool:
        """Whether a column bends alike in both senses, as all do but an L and a T."""
        return len(self.outline) == 1

    @property
    def concrete_parts(self) -> tuple[Rectangle, ...]:
        """The concrete as rectangles. A circle is cut into slices."""
        return circle_slices(self.diameter_m) if self.diameter_m else self.outline

    def tension_bars(self, axis: int, sign: int) -> list[Bar]:
        """The bars in the half that is stretched when `sign` times the coordinate is compressed."""
        middle = sum(self.extent_m(axis)) / 2
        return [bar for bar in self.bars if sign * (bar[axis] - middle) < -1e-9]

    def tension_bar_diameter_m(self, axis: int, sign: int) -> float:
        bars = self.tension_bars(axis, sign)
        return sum(bar.diameter_m for bar in bars) / len(bars)

    def _hoops(self, core: Core) -> tuple[float, list[float]]:
        """αse, and the hoop ratio ρsh in each direction."""
        assert self.ties is not None
        width, depth = core.outline.sides
        spacing = self.ties.end_spacing_m
        area = self.ties.bar_area_m2 * (HOOK_90_SHARE if self.hooks_90 else 1.0)
        if self.diameter_m:
            return annex.hoop_effectiveness(width, spacing), [2 * area / (width * spacing)] * 2
        ratios = [core.legs[0] * area / (depth * spacing), core.legs[1] * area / (width * spacing)]
        return annex.confinement_effectiveness(core.gaps_squared_m2, width, depth, spacing), ratios

    def hoop_ratio(self, core: Core) -> float:
        """ρs: the volume of the hoops that confine a core, over its own."""
        return sum(self._hoops(core)[1])

    def strength_factor(self, core: Core) -> float:
        """Mander's λc of one core."""
        effectiveness, ratios = self._hoops(core)
        steel = sum(bar.area_m2 for bar in self.bars if core.outline.holds(bar.x, bar.y))
        core_m2 = core.outline.area * (math.pi / 4 if self.diameter_m else 1.0)
        pressure = effectiveness / (1 - steel / core_m2) * sum(ratios) / 2 * self.tie_steel.yield_mpa
        return annex.confined_strength_factor(pressure, self.concrete.strength_mpa)

    @cached_property
    def confinement(self) -> float:
        """ωwe of the least confined core."""
        return min(
            limits.mechanical_confinement(
                effectiveness, min(ratios), self.tie_steel.yield_mpa, self.concrete.strength_mpa
            )
            for effectiveness, ratios in map(self._hoops, self.cores)
        )

    @property
    def concrete_strain_limits(self) -> limits.Limits:
        return limits.concrete_strain_limits(self.confinement, circular=bool(self.diameter_m))

    @property
    def steel_strain_limits(self) -> limits.Limits:
        return limits.steel_strain_limits(self.steel.ultimate_strain)

    def patches(self) -> list[tuple[Rectangle, Core | None]]:
        """The concrete as rectangles that do not overlap, each with the core that it lies in, if any."""
        if self.diameter_m:
            return self._ring_patches()
        patches: list[tuple[Rectangle, Core | None]] = []
        for part in self.outline:
            cores = [core for core in self.cores if core.outline.overlaps(part)]
            xs, ys = (
                sorted(
                    {
                        round(min(max(edge, part[axis]), part[axis + 2]), 9)
                        for box in (part, *(core.outline for core in cores))
                        for edge in (box[axis], box[axis + 2])
                    }
                )
                for axis in (0, 1)
            )
            for (x0, x1), (y0, y1) in product(pairwise(xs), pairwise(ys)):
                cell = Rectangle(x0, y0, x1, y1)
                patches.append(
                    (cell, next((core for core in cores if core.outline.holds(*cell.centre)), None))
                )
        return patches

    def _ring_patches(self) -> list[tuple[Rectangle, Core | None]]:
        """A circle in rings and sectors, each as a square of its area at its radius of gyration."""
        core = self.cores[0] if self.cores else None
        radius = self.diameter_m / 2
        hoop = core.outline.sides[0] / 2 if core else 0.9 * radius
        patches = []
        for inner, outer, count in (
            (0.0, 0.4 * hoop, 4), (0.4 * hoop, 0.75 * hoop, 12), (0.75 * hoop, hoop, 20), (hoop, radius, 20)
        ):  # fmt: skip
            half = math.sqrt(math.pi * (outer**2 - inner**2) / count) / 2
            arm = math.sqrt((outer**2 + inner**2) / 2)
            for angle in (2 * math.pi * (k + 0.5) / count for k in range(count)):
                square = Rectangle(-half, -half, half, half).moved(
                    arm * math.cos(angle), arm * math.sin(angle)
                )
                patches.append((square, core if inner < hoop else None))
        return patches

    def diagonal_angle(self, clear_span_m: float) -> float:
        """γ, in rad, of bundles that run from corner to corner of a beam of this section."""
        return math.atan2(self.outline[0].sides[1] - 2 * (self.cover_m + DIAGONAL_INSET_M), clear_span_m)

    def with_diagonals(self, clear_span_m: float) -> Section:
        """The end of a coupling beam, with its diagonal bundles among the bars.

        A bundle pulls along the beam with cos γ of its force, so it enters with that share of its area.
        The two ends' moments then give just the shear of eq. 7.21.
        """
        if not (self.diagonal_bars_m and self.bars):
            return self
        angle, web = self.diagonal_angle(clear_span_m), self.outline[0].inset(self.cover_m + DIAGONAL_INSET_M)
        bundles = [
            Bar(web.centre[0], height, diameter * math.sqrt(math.cos(angle)))
            for height in (web.y0, web.y1)
            for diameter in self.diagonal_bars_m
        ]
        return replace(self, bars=(*self.bars, *bundles), diagonal_angle_rad=angle)

    def without_lap(self) -> Section:
        """The section of a column or wall above the lap at its foot."""
        return self if self.bond_ratios == (1.0, 1.0) else replace(self, bond_ratios=(1.0, 1.0))

    def in_span(self) -> Section:
        """The section of a beam between its supports, where its bars are fully anchored."""
        return replace(self.without_lap(), bars=self.span_bars or self.bars, span_bars=())

    def as_bonded(self, sign: int = 1) -> Section:
        """The section with its steel at the stress that bond allows, when it is bent in the sense `sign`."""
        ratio = self.bond_ratios[sign < 0]
        return self if ratio == 1 else replace(self.without_lap(), steel=self.steel.weakened(ratio))

    def weakened(self, factor: float) -> Section:
        """The section with every strength times `factor`, which scales its whole N-M surface.

        The factor is that of knowledge, so an added section is left as it is.
        """
        if factor == 1 or self.added:
            return self
        concrete = replace(self.concrete, strength_mpa=factor * self.concrete.strength_mpa)
        return replace(
            self,
            concrete=concrete,
            steel=self.steel.weakened(factor),
            tie_steel=self.tie_steel.weakened(factor),
        )

    def turned(self) -> Section:
        """The same section with x and y swapped."""
        return replace(
            self,
            outline=tuple(part.turned() for part in self.outline),
            elastic=self.elastic._replace(
                inertia_m4=(self.elastic.inertia_m4[1], self.elastic.inertia_m4[0])
            ),
            bars=tuple(Bar(bar.y, bar.x, bar.diameter_m) for bar in self.bars),
            cores=tuple(core.turned() for core in self.cores),
            modifiers=self.modifiers._replace(bending=(self.modifiers.bending[1], self.modifiers.bending[0])),
        )

    def quarter_turned(self) -> Section:
        """The same section turned anticlockwise by 90°."""
        return replace(
            self.turned(),
            outline=tuple(part.quarter_turned() for part in self.outline),
            bars=tuple(Bar(-bar.y + 0.0, bar.x, bar.diameter_m) for bar in self.bars),
            cores=tuple(core.turned()._replace(outline=core.outline.quarter_turned()) for core in self.cores),
        )


def circle_slices(diameter_m: float, count: int = 24) -> tuple[Rectangle, ...]:
    """Slices of a circle about the origin, each with the area of its part of the circle."""
    radius = diameter_m / 2
    angles = [math.pi * (k / count - 0.5) for k in range(count + 1)]
    slices = []
    for low, high in pairwise(angles):
        y0, y1 = radius * math.sin(low), radius * math.sin(high)
        area = radius**2 * (high - low + (math.sin(2 * high) - math.sin(2 * low)) / 2)
        slices.append(Rectangle(-area / (y1 - y0) / 2, y0, area / (y1 - y0) / 2, y1))
    return tuple(slices)


def centroid(outline: list[Rectangle]) -> tuple[float, float]:
    area = sum(part.area for part in outline)
    x, y = (sum(part.area * part.centre[axis] for part in outline) / area for axis in (0, 1))
    return x, y


def gross_properties(outline: tuple[Rectangle, ...], modulus_mpa: float) -> Elastic:
    """Properties of rectangles placed about their common centroid."""
    about_x, about_y = (
        sum(part.area * (part.sides[axis] ** 2 / 12 + part.centre[axis] ** 2) for part in outline)
        for axis in (0, 1)
    )
    torsion = 0.0
    for part in outline:
        short, long = sorted(part.sides)
        torsion += long * short**3 * (1 / 3 - 0.21 * short / long * (1 - (short / long) ** 4 / 12))
    return Elastic(modulus_mpa, sum(part.area for part in outline), (about_x, about_y), torsion)
