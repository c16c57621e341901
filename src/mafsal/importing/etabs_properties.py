"""The materials and sections of an ETABS model, of version 9 or later."""

from __future__ import annotations

import math
import re

from mafsal.common.units import GRAVITY_M_S2
from mafsal.importing.etabs_text import EtabsText
from mafsal.importing.model import (
    AreaSection,
    BeamBars,
    ColumnBars,
    Factors,
    FrameSection,
    Material,
    Properties,
    shape_of,
)
from mafsal.importing.records import Record, Units

_NO_MATERIAL = Material("none", "steel", 0.0, 0.0, 0.0)


class EtabsProperties:
    """Sections are read when they are first asked for, since a file defines many that it does not use."""

    def __init__(self, text: EtabsText, units: Units) -> None:
        self.units = units
        self.records = {
            keyword: {name: record for (name,), record in text.merged(keyword)}
            for keyword in ("MATERIAL", "FRAMESECTION", "CONCRETESECTION", "REBARDEFINITION", "SHELLPROP")
        }

    def _material(self, user: Record, name: str) -> Material:
        record, units = user.known(name, self.records["MATERIAL"], "material"), self.units
        weight = record.number("WEIGHTPERVOLUME", "W") * units.unit_weight
        return Material(
            name=name,
            kind=record.word("DESIGNTYPE") or record.word("TYPE"),
            modulus_mpa=record.number("E", "E1") * units.mpa,
            weight_kN_m3=weight,
            mass_t_m3=record.number("M") * units.mass / units.length**3
            if "M" in record
            else weight / GRAVITY_M_S2,
            strength_mpa=record.number("FC") * units.mpa,
            yield_mpa=record.number("FY") * units.mpa,
            tie_yield_mpa=record.number("FYS") * units.mpa,
        )

    def frame_section(self, user: Record, name: str) -> FrameSection:
        if name not in self.records["FRAMESECTION"] and name.upper().startswith("A-"):
            return FrameSection(name, _NO_MATERIAL, "auto select", 0.0, 0.0)
        record, length = user.known(name, self.records["FRAMESECTION"], "frame section"), self.units.length
        material = self._material(record, record.text("MATERIAL")) if "MATERIAL" in record else _NO_MATERIAL
        shape, properties = shape_of(record.text("SHAPE")), None
        if shape == "general":
            major, minor, torsion = (record.number(key) * length**4 for key in ("I33", "I22", "TORSION"))
            properties = Properties(
                record.number("AREA") * length**2, major, minor, torsion, record.number("AS2") > 0
            )
        keys = ("AMOD", "A2MOD", "JMOD", "I2MOD", "I3MOD", "MMOD", "WMOD")
        steel = self.records["CONCRETESECTION"].get(name)
        yields = [
            self._material(steel, steel.text(key)).yield_mpa if steel and key in steel else own
            for key, own in (
                ("LONGBARMATERIAL", material.yield_mpa),
                ("CONFINEBARMATERIAL", material.tie_yield_mpa),
            )
        ]
        return FrameSection(
            name=name,
            material=material,
            shape=shape,
            depth_m=record.number("D") * length,
            width_m=record.number("B") * length,
            flange_m=record.number("TF") * length,
            web_m=record.number("TW") * length,
            properties=properties,
            factors=Factors(*(record.number(key, default=1.0) for key in keys)),
            bars=self._bars(steel) if steel else None,
            yields_mpa=(yields[0], yields[1]),
        )

    def _bar_m2(self, record: Record, area_key: str, name_key: str) -> float:
        if name_key in record and area_key not in record:
            record = record.known(record.text(name_key), self.records["REBARDEFINITION"], "bar size")
            area_key = "AREA"
        return record.number(area_key) * self.units.area

    def _bars(self, record: Record) -> ColumnBars | BeamBars:
        length = self.units.length
        if record.word("TYPE") == "beam":
            ti, tj, bi, bj = (record.number(key) * self.units.area for key in ("ATI", "ATJ", "ABI", "ABJ"))
            return BeamBars((ti, tj), (bi, bj), record.number("COVERTOP") * length)
        bar_m2, cover_m = self._bar_m2(record, "LONGBARAREA", "REBAR"), record.number("COVER") * length
        if "REBAR" in record:  # version 9 measures the cover to the bars' centres, and gives no ties
            cover_m -= math.sqrt(bar_m2 / math.pi) + 0.008
        return ColumnBars(
            faces=tuple(int(count) for count in re.findall(r"\d{1,3}", record.text("PATTERN"))),
            bar_m2=bar_m2,
            corner_m2=self._bar_m2(record, "CORNERBARAREA", "CORNERREBAR") or bar_m2,
            cover_m=cover_m,
            tie_m2=record.number("CONFINEBARAREA") * self.units.area,
            spacing_m=record.number("CONFINEBARSPACING") * length,
            legs=(int(record.number("NUMCONFINEBARS2")), int(record.number("NUMCONFINEBARS3"))),
            placeholder=record.word("DESIGNCHECK") != "check",
        )

    def area_section(self, user: Record, name: str) -> AreaSection:
        record, length = user.known(name, self.records["SHELLPROP"], "area section"), self.units.length
        is_deck, slab_type = record.word("PROPTYPE") == "deck", record.word("SLABTYPE")
        named = record.text("MATERIAL") or record.text("CONCMATERIAL")
        thickness = record.number("SLABTHICKNESS", "WALLTHICKNESS", "TM", "DECKSLABDEPTH", "SLABDEPTH")
        if is_deck and (spacing := record.number("DECKRIBSPACING", "RIBSPACING")):
            widths = record.number("DECKRIBWIDTHTOP", "RIBWIDTH") + record.number(
                "DECKRIBWIDTHBOTTOM", "RIBWIDTH"
            )
            thickness += record.number("DECKRIBDEPTH", "RIBDEPTH") * widths / 2 / spacing
        elif slab_type in ("ribbed", "waffle"):
            thickness += _ribs(record, thickness, both_ways=slab_type == "waffle")
        membrane = is_deck or "membrane" in (record.word("MODELINGTYPE"), record.word("TYPE"))
        return AreaSection(
            name=name,
            material=self._material(record, named) if named else _NO_MATERIAL,
            thickness_m=thickness * length,
            one_way=is_deck or slab_type == "ribbed" or record.yes("ONEWAYLOADDIST") or record.yes("ONEWAY"),
            membrane=membrane,
            factors=area_factors(record, "{}MOD"),
            added_kN_m2=record.number("DECKUNITWEIGHT", "WEIGHT") * self.units.pressure * is_deck,
        )


def _ribs(record: Record, slab: float, *, both_ways: bool) -> float:
    """What the ribs of a ribbed or waffle slab add to its thickness."""
    width = (record.number("SLABRIBWIDTHTOP") + record.number("SLABRIBWIDTHBOTTOM")) / 2
    first = record.number("SLABRIBSPACING", "SLABRIBSPACING1", default=None)
    second = record.number("SLABRIBSPACING2", default=first)
    if min(first, second) <= 0:
        raise record.error("the ribs have no spacing.")
    share = 1 - (1 - width / first) * (1 - both_ways * width / second)
    return (record.number("OVERALLDEPTH", default=None) - slab) * share


def area_factors(record: Record, form: str) -> Factors:
    """`form` makes a key of "F22", as "{}MOD" or "PROPMOD{}"."""
    vertical, shear, mass, weight = (
        record.number(form.format(key), default=1.0) for key in ("F22", "F12", "M", "W")
    )
    return Factors(axial=vertical, shear=shear, major=vertical, minor=vertical, mass=mass, weight=weight)
