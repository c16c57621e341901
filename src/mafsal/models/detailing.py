"""From a building file's section entries to sections with every bar in its place."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import combinations
from typing import TypeVar

import numpy as np

from mafsal.common.errors import InputError, suggest
from mafsal.common.text import fold
from mafsal.models.column_bars import Cage, flanged_legs, in_circle, in_flanged, in_rectangle
from mafsal.models.materials import make_concrete, make_steel
from mafsal.models.notation import (
    Layers,
    Spaced,
    parse_bars,
    parse_diameter,
    parse_layers,
    parse_size,
    parse_spaced,
)
from mafsal.models.schema import BuildingFile, MaterialsFile, SectionFile, Strengths
from mafsal.models.section import (
    Bar,
    Core,
    Elastic,
    Modifiers,
    Rectangle,
    Section,
    centroid,
    gross_properties,
)

T = TypeVar("T")

LARGEST_STEEL_RATIO = 0.10
LEAST_BAR_GAP_M = 0.025  # between two layers
_COMMON = {
    "size_cm", "cover_cm", "concrete", "ties", "tie_legs", "modifiers", "steel", "steel_yield_MPa",
    "tie_yield_MPa", "hooks_deg", "plain_bars", "added",
}  # fmt: skip
_GIVEN = {"area_m2", "inertia_m4", "torsion_m4", "modulus_MPa"}
_KEYS = {
    "column": _COMMON
    | _GIVEN
    | {"bars", "bars_per_face", "lap_ratio", "shape", "thickness_cm", "diamond_ties"},
    "beam": _COMMON
    | _GIVEN
    | {"top", "bottom", "span_bottom", "diagonal_bars", "anchorage_ratio", "flange_cm"},
    "wall": _COMMON | {"lap_ratio", "thickness_cm", "end_zone_cm", "end_bars", "web_bars", "horizontal_bars"},
}


class Detailer:
    """Makes the sections of one named entry, for the kind of member that uses it."""

    def __init__(self, document: BuildingFile, strengths: Strengths, name: str, kind: str) -> None:
        matches = [key for key in document.sections if key == name]
        matches = matches or [key for key in document.sections if fold(key) == fold(name)]
        if len(matches) != 1:
            raise InputError(f'there is no section "{name}".', cure=suggest(name, document.sections))
        self.name, self.document, self.strengths = matches[0], document, strengths
        self.entry: SectionFile = document.sections[self.name]
        for key in sorted(set(self.entry.model_dump(exclude_none=True)) - _KEYS[kind]):
            raise self._error(
                key, f"a {kind} uses this section, and a {kind} has no {key}.", "Remove the key."
            )
        self.cover_m = self.entry.cover_cm / 100
        self.ties = self._parsed("ties", parse_spaced)

    def _error(self, key: str, cause: str, cure: str) -> InputError:
        return InputError(cause, place=f"sections.{self.name}.{key}", cure=cure)

    def _parsed(self, key: str, parse: Callable[[str], T]) -> T | None:
        text = getattr(self.entry, key)
        try:
            return None if text is None else parse(text)
        except InputError as error:
            raise error.at(place=f"sections.{self.name}.{key}") from None

    def _needed(self, key: str, parse: Callable[[str], T], example: str) -> T:
        value = self._parsed(key, parse)
        if value is None:
            raise self._error(key, "it is missing.", f"Add it, as {key} = {example}.")
        return value

    def _legs(self, default: tuple[float, float] | None = None) -> tuple[float, float]:
        given = self.entry.tie_legs
        if given is None:
            return 2.0, 2.0
        legs = given if isinstance(given, tuple) else (default[0] if default else given, given)
        if not 2 <= min(legs) <= max(legs) <= 50:
            raise self._error("tie_legs", "a closed tie has 2 legs each way.", "Give 2 to 50 legs.")
        return legs

    @contextmanager
    def _its_keys(self) -> Iterator[None]:
        """Errors inside the block name a key of this section."""
        try:
            yield
        except InputError as error:
            raise self._error(error.place or "", error.cause, error.cure or "") from None

    def _core(self, zone: Rectangle, ties: Spaced, bar_m: float, legs: tuple[float, float]) -> Core:
        with self._its_keys():
            return Cage((bar_m,), ties.diameter_m, self.cover_m).core(zone, legs)

    def _steel(self) -> MaterialsFile:
        """The building's steel with the section's own keys. Another grade drops the measured strengths."""
        materials, entry = self.document.materials, self.entry
        if entry.steel or entry.steel_yield_MPa:
            measured = dict.fromkeys(("steel_yield_MPa", "steel_ultimate_MPa", "tie_yield_MPa"))
            materials = materials.model_copy(update=measured)
        own = entry.model_dump(include={"steel", "steel_yield_MPa", "tie_yield_MPa"}, exclude_none=True)
        return materials.model_copy(update=own)

    def _as_built(self) -> tuple[bool, bool]:
        """Whether the ties have 90° hooks, and whether the bars are plain."""
        entry, existing = self.entry, self.document.existing
        if entry.added and not existing:
            raise self._error("added", "only an existing building has added members.", "Remove the key.")
        hooks_deg, plain = 135, False
        if existing:
            hooks_deg, plain = hooks_deg if entry.added else existing.hooks_deg, self._steel().steel == "S220"
            if existing.plain_bars is not None and not (entry.steel or entry.added):
                plain = existing.plain_bars
        return (entry.hooks_deg or hooks_deg) == 90, plain if entry.plain_bars is None else entry.plain_bars

    def _modifiers(self, *, swapped: bool) -> Modifiers:
        if (given := self.entry.modifiers) is None:
            return Modifiers()
        first, second = given.bending if isinstance(given.bending, tuple) else (given.bending, given.bending)
        return Modifiers(
            (second, first) if swapped else (first, second), given.axial, given.shear, given.torsion
        )

    def _section(
        self, outline: list[Rectangle], bars: Sequence[Bar] = (), cores: Sequence[Core] = ()
    ) -> Section:
        materials, (hooks_90, plain_bars) = self._steel(), self._as_built()
        own = self.entry.concrete is not None
        try:
            concrete = make_concrete(
                self.entry.concrete if self.entry.concrete is not None else materials.concrete,
                self.strengths,
                None if own else materials.concrete_modulus_MPa,
            )
        except InputError as error:
            raise error.at(place=f"sections.{self.name}.concrete" if own else "materials.concrete") from None
        x, y = centroid(outline)
        # Rounding lets equal sections in different places compare equal, and so share their analysis.
        placed = tuple(_rounded(part.moved(-x, -y)) for part in outline)
        section = Section(
            name=self.name,
            outline=placed,
            elastic=gross_properties(placed, concrete.modulus_mpa),
            concrete=concrete,
            steel=make_steel(materials, self.strengths),
            tie_steel=make_steel(materials, self.strengths, ties=True),
            cover_m=self.cover_m,
            bars=tuple(Bar(round(bar.x - x, 9), round(bar.y - y, 9), bar.diameter_m) for bar in bars),
            cores=tuple(core._replace(outline=_rounded(core.outline.moved(-x, -y))) for core in cores),
            ties=self.ties,
            hooks_90=hooks_90,
            plain_bars=plain_bars,
            added=bool(self.entry.added),
            modifiers=self._modifiers(swapped=False),
            bond_ratios=self._bond_ratios(),
        )
        if (ratio := section.steel_area_m2 / section.area_m2) > LARGEST_STEEL_RATIO:
            raise self._error("size_cm", f"the bars are {ratio:.0%} of the section.", "Check sizes and bars.")
        return section

    def _bond_ratios(self) -> tuple[float, float]:
        """In sagging, which stretches a beam's bottom bars, and in hogging."""
        given = self.entry.lap_ratio or self.entry.anchorage_ratio or 1.0
        top, bottom = given if isinstance(given, tuple) else (given, given)
        return bottom, top

    def _with_given(self, section: Section, *, beam: bool) -> Section:
        """Replace the gross properties by those that the file gives."""
        entry, gross = self.entry, section.elastic
        inertia = gross.inertia_m4
        if isinstance(entry.inertia_m4, tuple):
            inertia = (entry.inertia_m4[1], entry.inertia_m4[0]) if beam else entry.inertia_m4
        elif entry.inertia_m4:
            inertia = (entry.inertia_m4, entry.inertia_m4)
        modulus, area = entry.modulus_MPa or gross.modulus_mpa, entry.area_m2 or gross.area_m2
        elastic = Elastic(modulus, area, inertia, entry.torsion_m4 or gross.torsion_m4)
        return replace(section, elastic=elastic, modifiers=self._modifiers(swapped=beam))

    def _frame_size(self) -> tuple[float, float]:
        if self.entry.size_cm is None and self.entry.area_m2 and self.entry.inertia_m4:
            # A huge area is a way to make a member axially rigid, and says nothing of its size.
            inertia = self.entry.inertia_m4
            largest = 2 * (12 * (max(inertia) if isinstance(inertia, tuple) else inertia)) ** 0.25
            side = min(math.sqrt(self.entry.area_m2), largest)
            return side, side
        return self._needed("size_cm", parse_size, '"40x60"')

    def column(self) -> Section:
        diameter = self._parsed("size_cm", parse_diameter)
        unused = {"thickness_cm": not self.entry.shape, "shape": bool(diameter), "tie_legs": bool(diameter)}
        unused |= dict.fromkeys(("bars_per_face", "diamond_ties"), bool(diameter or self.entry.shape))
        for key in (key for key, needless in unused.items() if needless and getattr(self.entry, key)):
            cause = f"a column uses this section, and a column of its shape has no {key}."
            raise self._error(key, cause, "Remove the key.")
        cage = None
        if diameters := self._parsed("bars", parse_bars):
            cage = Cage(diameters, self._needed("ties", parse_spaced, '"Φ8/10"').diameter_m, self.cover_m)
        if diameter:
            return self._with_given(self._circle(diameter, cage), beam=False)
        outline, legs = self._column_outline()
        bars: list[Bar] = []
        cores: list[Core] = []
        tie_legs, diamond = self._legs(), bool(self.entry.diamond_ties)
        with self._its_keys():
            if cage and legs:
                bars, cores = in_flanged(legs, cage, max(tie_legs))
            elif cage:
                bars, cores = in_rectangle(outline[0], cage, tie_legs, self.entry.bars_per_face, diamond)
        return self._with_given(self._section(outline, bars, cores), beam=False)

    def _column_outline(self) -> tuple[list[Rectangle], tuple[Rectangle, Rectangle] | None]:
        """Its rectangles, and the two overlapping legs of an L or a T."""
        sides = self._frame_size()
        if not self.entry.shape:
            return [Rectangle(0, 0, *sides)], None
        thickness = self._needed("thickness_cm", float, "25") / 100
        with self._its_keys():
            legs = flanged_legs(self.entry.shape, sides, thickness)
        return [legs[0], legs[1]._replace(y0=legs[0].y1)], legs

    def column_centroid_m(self) -> tuple[float, float]:
        """From the column's point, which in an L or a T is where the legs' centre lines cross."""
        return centroid(self._column_outline()[0]) if self.entry.shape else (0.0, 0.0)

    def _circle(self, diameter: float, cage: Cage | None) -> Section:
        half = diameter * math.sqrt(math.pi) / 4
        with self._its_keys():
            bars, cores = in_circle(diameter, cage) if cage else ([], [])
        section = self._section([Rectangle(-half, -half, half, half)], bars, cores)
        inertia = math.pi * diameter**4 / 64
        elastic = section.elastic._replace(inertia_m4=(inertia, inertia), torsion_m4=2 * inertia)
        return replace(section, elastic=elastic, diameter_m=diameter)

    def beam(
        self,
        top: Layers | None = None,
        bottom: Layers | None = None,
        ties: Spaced | None = None,
        diagonal: tuple[float, ...] | None = None,
    ) -> Section:
        """The beam's section, with a schedule's bars where given. The first rectangle is the web."""
        width, depth = self._frame_size()
        web = Rectangle(-width / 2, 0, width / 2, depth)
        outline = [web]
        if flange := self._parsed("flange_cm", parse_size):
            if flange[0] <= width or flange[1] >= depth:
                cause = "a flange is wider than the web and thinner than the beam's depth."
                raise self._error("flange_cm", cause, "Give its whole width, then its thickness.")
            overhang = Rectangle(width / 2, depth - flange[1], flange[0] / 2, depth)
            outline += [overhang, overhang.moved(-(flange[0] + width) / 2, 0)]
        if not (top or self.entry.top or self.entry.bottom):
            return self._with_given(self._section(outline), beam=True)
        top = top or self._needed("top", parse_layers, '"3Φ14"')
        bottom = bottom or self._needed("bottom", parse_layers, '"3Φ14"')
        ties = ties or self._needed("ties", parse_spaced, '"Φ8/10"')
        core = self._core(web, ties, max(top[0] + bottom[0]), self._legs((2.0, 2.0)))
        inner = web.inset(self.cover_m + ties.diameter_m)

        def bars_with(lower: Layers) -> list[Bar]:
            return _in_layers(inner, top, inner.y1, -1) + _in_layers(inner, lower, inner.y0, 1)

        section = replace(self._section(outline, bars_with(bottom), [core]), ties=ties)
        if diagonal := diagonal or self._parsed("diagonal_bars", parse_bars):
            section = replace(section, diagonal_bars_m=diagonal)
        if in_span := self._parsed("span_bottom", parse_layers):
            section = replace(section, span_bars=self._section(outline, bars_with(in_span)).bars)
        return self._with_given(section, beam=True)

    def wall_size(self) -> tuple[float | None, float]:
        """A wall's length, if the section gives it, and its thickness."""
        if self.entry.thickness_cm is None:
            length, thickness = self._needed("size_cm", parse_size, '"300x30", or give thickness_cm')
            return max(length, thickness), min(length, thickness)
        if self.entry.size_cm is not None:
            raise self._error("thickness_cm", "size_cm gives the thickness too.", "Keep one of them.")
        return None, self.entry.thickness_cm / 100

    def wall(self, legs: list[Rectangle]) -> Section:
        """The section of a wall whose legs lie at `legs` in plan. Each leg has a zone at both its ends."""
        if any(first.overlaps(second) for first, second in combinations(legs, 2)):
            raise InputError("two legs cross or overlap.", cure="End each leg where it meets another.")
        if not (self.entry.end_bars or self.entry.web_bars):
            return self._section(legs)
        bars: list[Bar] = []
        cores: list[Core] = []
        for leg in legs:
            along_y = leg.sides[1] > leg.sides[0]
            leg_bars, leg_cores = self._leg(leg.turned() if along_y else leg)
            bars += [Bar(bar.y, bar.x, bar.diameter_m) if along_y else bar for bar in leg_bars]
            cores += [core.turned() if along_y else core for core in leg_cores]
        horizontal = self._needed("horizontal_bars", parse_spaced, '"Φ10/20"')
        return replace(self._section(legs, bars, cores), horizontal_bars=horizontal)

    def _leg(self, leg: Rectangle) -> tuple[list[Bar], list[Core]]:
        """The bars and cores of a leg that lies along x."""
        diameters = self._needed("end_bars", parse_bars, '"8Φ16"')
        ties = self._needed("ties", parse_spaced, '"Φ8/10"')
        zone = (self.entry.end_zone_cm or 0.0) / 100
        if not 0 < 2 * zone < leg.sides[0]:
            cause = f"two end zones must fit in a leg of {100 * leg.sides[0]:g} cm."
            cure = 'Give the length of one end zone. With short legs it is a column of shape = "L" or "T".'
            raise self._error("end_zone_cm", cause, cure)
        if len(diameters) < 4:
            raise self._error(
                "end_bars", "an end zone has at least 4 bars.", "Give all the bars of one zone."
            )
        first = Rectangle(leg.x0, leg.y0, leg.x0 + zone, leg.y1)
        core = self._core(first, ties, diameters[0], self._legs((2.0, 2.0)))
        ring = first.inset(self.cover_m + ties.diameter_m + diameters[0] / 2)
        places = [
            (x, y) for x in np.linspace(ring.x0, ring.x1, len(diameters) // 2) for y in (ring.y0, ring.y1)
        ]
        places += [(ring.x0, ring.centre[1])] * (len(diameters) % 2)
        bars = [Bar(float(x), y, size) for (x, y), size in zip(places, diameters, strict=True)]
        bars += [Bar(leg.x0 + leg.x1 - bar.x, bar.y, bar.diameter_m) for bar in bars]
        web_length = leg.sides[0] - 2 * zone
        if "/" in (self.entry.web_bars or ""):
            spaced = self._needed("web_bars", parse_spaced, "")
            web = (spaced.diameter_m,) * (2 * max(round(web_length / spaced.spacing_m), 1))
        else:
            web = self._needed("web_bars", parse_bars, '"Φ12/20"')
        if len(web) % 2 or len(set(web)) > 1:
            raise self._error("web_bars", "web bars are pairs of one size.", "Count the bars of both faces.")
        step = web_length / (len(web) // 2)
        xs = [leg.x0 + zone + (k + 0.5) * step for k in range(len(web) // 2)]
        bars += [Bar(x, y, web[0]) for x in xs for y in (ring.y0, ring.y1)]
        return bars, [core, core._replace(outline=core.outline.moved(leg.sides[0] - zone, 0))]


def _rounded(box: Rectangle) -> Rectangle:
    return Rectangle(*(round(value, 9) for value in box))


def _in_layers(inner: Rectangle, layers: Layers, face: float, inward: int) -> list[Bar]:
    """The bars of one face of a beam. `inner` lies inside its ties."""
    bars = []
    for layer in layers:
        xs = np.linspace(inner.x0 + layer[0] / 2, inner.x1 - layer[0] / 2, len(layer))
        bars += [Bar(float(x), face + inward * size / 2, size) for x, size in zip(xs, layer, strict=True)]
        face += inward * (layer[0] + max(LEAST_BAR_GAP_M, layer[0]))
    return bars
