"""A model's materials and sections as those of a building file."""

from __future__ import annotations

import math
from collections import Counter
from typing import Any

import numpy as np

from mafsal.codes.tbdy2018.materials import STEEL_GRADES
from mafsal.common.errors import InputError
from mafsal.common.text import fold
from mafsal.importing.layout import Layout
from mafsal.importing.model import AreaSection, BeamBars, ColumnBars, Factors, FrameSection, Material
from mafsal.models.materials import CONCRETE_RANGE_MPA

_UNKNOWN_CONCRETE_MPA, _UNKNOWN_STEEL_MPA = 25.0, 420.0
_UNKNOWN_TIES = "Φ8/20"
_BEAM_BARS_MM = (12, 14, 16, 18, 20, 22, 24, 26, 28, 30, 32)
_LEAST_MODIFIER = 1e-6


def tidy(value: float, figures: int = 5) -> float:
    """Rounded, and whole if it can be."""
    rounded = float(f"{value:.{figures}g}")
    return int(rounded) if rounded.is_integer() and abs(rounded) < 1e9 else rounded


def _cm(*lengths_m: float) -> str:
    return "x".join(f"{round(100 * length, 2):g}" for length in lengths_m)


def _mm(area_m2: float) -> str:
    diameter = 2000 * math.sqrt(area_m2 / math.pi)
    return f"{round(diameter) if abs(diameter - round(diameter)) < 0.06 else round(diameter, 2):g}"


class Sections:
    """`entries` grows with each new kind of member. `materials` has the commonest concrete and steel."""

    def __init__(self, layout: Layout) -> None:
        self.notes, self.entries = layout.notes, dict[str, dict[str, Any]]()
        frames = [frame.section for frame in (*layout.columns, *layout.beams) if frame.section]
        used = [section.material for section in frames] + [
            p.section.material for p in layout.panels if p.section
        ]
        self.concrete = Counter(used).most_common(1)[0][0]
        yields = Counter(self._yields_mpa(section) for section in frames if section.yields_mpa[0])
        self.yields_mpa = yields.most_common(1)[0][0] if yields else (_UNKNOWN_STEEL_MPA,) * 2
        if not yields:
            self.notes.add("The model gives no steel for the bars, and B420C is taken")
        self.materials: dict[str, Any] = {
            "concrete": self._strength_mpa(self.concrete),
            **_steel(self.yields_mpa),
        }
        self.has_modulus = 5000 <= self.concrete.modulus_mpa <= 60000
        if self.has_modulus:
            self.materials["concrete_modulus_MPa"] = tidy(self.concrete.modulus_mpa)

    def _yields_mpa(self, section: FrameSection) -> tuple[float, float]:
        bars, ties = (
            float(np.clip(round(own or section.yields_mpa[0], 1), 150, 800)) for own in section.yields_mpa
        )
        return bars, ties

    def _strength_mpa(self, material: Material) -> float:
        least, most = CONCRETE_RANGE_MPA
        if not material.strength_mpa:
            self.notes.add(
                f"These materials have no strength, and are taken as C{_UNKNOWN_CONCRETE_MPA:g}",
                material.name,
            )
        elif not least <= material.strength_mpa <= most:
            self.notes.add(f"These concretes are brought within {least} to {most} MPa", material.name)
        return tidy(float(np.clip(material.strength_mpa or _UNKNOWN_CONCRETE_MPA, least, most)), 4)

    def _named(self, name: str, kind: str, entry: dict[str, Any]) -> str:
        """A section of the model becomes several where its members differ in kind or in modifiers."""
        entry = {"kind": kind, **entry}
        name = "".join(filter(str.isprintable, name)).strip() or kind
        for own in (name, *(f"{name}_{number}" for number in range(2, 10_000))):
            taken = next((key for key in self.entries if fold(key) == fold(own)), None)
            if fold(own) != "none" and (taken is None or self.entries[taken] == entry):
                self.entries[taken or own] = entry
                return taken or own
        raise InputError(f"the section {name} has too many variants.")

    def table(self) -> dict[str, dict[str, Any]]:
        return {name: {k: v for k, v in entry.items() if k != "kind"} for name, entry in self.entries.items()}

    def _concrete(self, material: Material, *, modulus: bool) -> dict[str, Any]:
        own: dict[str, Any] = {}
        if (strength := self._strength_mpa(material)) != self.materials["concrete"]:
            own["concrete"] = strength
        differs = (
            own or not self.has_modulus or not math.isclose(material.modulus_mpa, self.concrete.modulus_mpa)
        )
        if differs and modulus and material.modulus_mpa > 0:
            own["modulus_MPa"] = tidy(material.modulus_mpa)
        elif differs:
            self.notes.add("Walls of these materials take the modulus of their strength", material.name)
        return own

    def _common(self, section: FrameSection, factors: Factors) -> dict[str, Any]:
        own = self._concrete(section.material, modulus=True)
        if section.yields_mpa[0] and self._yields_mpa(section) != self.yields_mpa:
            own |= _steel(self._yields_mpa(section))
        if given := section.properties:
            self.notes.add(
                "These sections have properties and no shape, so they can have no bars", section.name
            )
            inertias = [tidy(max(inertia, 1e-12)) for inertia in (given.major_m4, given.minor_m4)]
            own |= {
                "area_m2": tidy(given.area_m2),
                "inertia_m4": inertias,
                "torsion_m4": tidy(max(given.torsion_m4, 1e-9)),
            }
        elif section.shape not in ("rectangle", "circle", "T", "L"):
            cause = f'the file gives no size for the section {section.name}, of the shape "{section.shape}".'
            raise InputError(cause, cure="Assign a rectangle, a circle, a T or an L in its place.")
        return own | _modifiers(section.factors.times(factors))

    def column(self, section: FrameSection, factors: Factors) -> tuple[str, float]:
        """Its name, and the angle that turns it as the program has it at an angle of 0."""
        entry, angle = self._common(section, factors), 0.0
        if section.shape == "circle":
            entry = {"size_cm": f"Φ{_cm(section.depth_m)}", **entry}
        elif section.shape == "rectangle":
            entry = {"size_cm": _cm(section.depth_m, section.width_m), **entry}
        elif section.shape in ("T", "L"):
            # The flange lies across local axis 2, on its positive side.
            thickness, angle = (section.flange_m + section.web_m) / 2, 90.0
            entry = {
                "size_cm": _cm(section.width_m, section.depth_m),
                "shape": section.shape,
                "thickness_cm": tidy(100 * thickness),
                **entry,
            }
            self.notes.add(
                "Check which way these columns face; their two legs get one thickness", section.name
            )
        return self._named(section.name, "column", entry | self._column_bars(section)), angle

    def _column_bars(self, section: FrameSection) -> dict[str, Any]:
        bars = section.bars
        fits = isinstance(bars, ColumnBars) and len(bars.faces) == {"circle": 1, "rectangle": 2}.get(
            section.shape
        )
        if not (isinstance(bars, ColumnBars) and fits and bars.bar_m2 and min(bars.faces) > 1):
            self.notes.add("These column sections have no bars that can be read", section.name)
            return {}
        if bars.placeholder:
            self.notes.add(
                "The bars of these column sections are mere placeholders for design, and are left out",
                section.name,
            )
            return {}
        entry: dict[str, Any] = {"cover_cm": tidy(float(np.clip(100 * bars.cover_m, 0.5, 10)), 3)}
        if section.shape == "circle":
            entry["bars"] = f"{bars.faces[0]}Φ{_mm(bars.bar_m2)}"
        else:
            sizes = Counter([_mm(bars.corner_m2)] * 4 + [_mm(bars.bar_m2)] * (2 * sum(bars.faces) - 8))
            entry |= {
                "bars": "+".join(f"{count}Φ{size}" for size, count in sizes.items()),
                "bars_per_face": list(bars.faces),
            }
            entry["tie_legs"] = [
                int(np.clip(legs, 2, held)) for legs, held in zip(bars.legs, bars.faces[::-1], strict=True)
            ]
        if bars.tie_m2 and 0.02 <= bars.spacing_m <= 0.45:
            self.notes.add(
                "The ties of the columns are as the model has them, which are often the program's defaults"
            )
            return entry | {"ties": f"Φ{_mm(bars.tie_m2)}/{_cm(bars.spacing_m)}"}
        self.notes.add(
            f"These sections have bars and no ties, and {_UNKNOWN_TIES} stands in until you give them",
            section.name,
        )
        return entry | {"ties": _UNKNOWN_TIES}

    def beam(self, section: FrameSection, factors: Factors, *, on_its_side: bool = False) -> str:
        if on_its_side:
            section = section._replace(depth_m=section.width_m or section.depth_m, width_m=section.depth_m)
        entry, web_m = self._common(section, factors), section.width_m
        if section.shape == "circle":
            self.notes.add("Circular beams are taken as squares of the same area", section.name)
            entry = {"size_cm": _cm(*[web_m := math.sqrt(section.area_m2)] * 2), **entry}
        elif section.shape in ("T", "L"):
            entry = {
                "size_cm": _cm(web_m := section.web_m, section.depth_m),
                "flange_cm": _cm(section.width_m, section.flange_m),
                **entry,
            }
        elif section.shape == "rectangle":
            entry = {"size_cm": _cm(web_m, section.depth_m), **entry}
        bars = section.bars
        if isinstance(bars, BeamBars) and "size_cm" in entry and min(*bars.top_m2, *bars.bottom_m2) > 0:
            self.notes.add(
                "These beams' areas of steel are turned into bars, with the lesser end's at both ends",
                section.name,
            )
            self.notes.add(
                f"These sections have bars and no ties, and {_UNKNOWN_TIES} stands in until you give them",
                section.name,
            )
            top, bottom = (_bars_of(min(areas), web_m) for areas in (bars.top_m2, bars.bottom_m2))
            entry |= {"top": top, "bottom": bottom, "ties": _UNKNOWN_TIES}
        return self._named(section.name, "beam", entry)

    def wall(self, section: AreaSection, factors: Factors) -> str:
        entry = {
            "thickness_cm": tidy(100 * section.thickness_m),
            **self._concrete(section.material, modulus=False),
        }
        self.notes.add("The model gives no bars for the wall sections", section.name)
        return self._named(section.name, "wall", entry | _modifiers(section.factors.times(factors)))


def _steel(yields_mpa: tuple[float, float]) -> dict[str, Any]:
    bars, ties = yields_mpa
    grade = min(("S220", "B420C", "B500C"), key=lambda name: abs(STEEL_GRADES[name][0] - bars))
    own = {"steel_yield_MPa": tidy(bars)} if bars != STEEL_GRADES[grade][0] else {}
    return {"steel": grade, **own, **({"tie_yield_MPa": tidy(ties)} if ties != bars else {})}


def _modifiers(factors: Factors) -> dict[str, Any]:
    major, minor, *rest = (
        tidy(float(np.clip(own, _LEAST_MODIFIER, 1e6)))
        for own in (factors.major, factors.minor, factors.axial, factors.shear or 1e6, factors.torsion)
    )
    given = dict(
        zip(
            ("bending", "axial", "shear", "torsion"),
            (major if major == minor else [major, minor], *rest),
            strict=True,
        )
    )
    changed = {key: value for key, value in given.items() if value != 1}
    return {"modifiers": changed} if changed else {}


def _bars_of(area_m2: float, web_m: float) -> str:
    """The bars of one size that come nearest to an area, about 7 cm apart or more."""
    options = [(count, size) for size in _BEAM_BARS_MM for count in range(2, max(int(web_m / 0.06), 2) + 1)]
    count, size = min(options, key=lambda own: abs(own[0] * math.pi * (own[1] / 2000) ** 2 - area_m2))
    return f"{count}Φ{size}"
