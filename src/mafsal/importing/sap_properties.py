"""The materials and sections of a SAP2000 model."""

from __future__ import annotations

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
from mafsal.importing.sap_text import SapText

_MATERIALS = ("01 - GENERAL", "02 - BASIC MECHANICAL PROPERTIES", "03B - CONCRETE DATA", "03E - REBAR DATA")


class SapProperties:
    def __init__(self, text: SapText, units: Units) -> None:
        self.units = units
        self.materials = text.by("Material", *(f"MATERIAL PROPERTIES {name}" for name in _MATERIALS))
        self.frames = text.by("SectionName", "FRAME SECTION PROPERTIES 01 - GENERAL")
        self.columns = text.by("SectionName", "FRAME SECTION PROPERTIES 02 - CONCRETE COLUMN")
        self.beams = text.by("SectionName", "FRAME SECTION PROPERTIES 03 - CONCRETE BEAM")
        self.areas, self.bars = (
            text.by("Section", "AREA SECTION PROPERTIES"),
            text.by("RebarID", "REBAR SIZES"),
        )

    def _material(self, user: Record, name: str) -> Material:
        record, units = user.known(name, self.materials, "material"), self.units
        return Material(
            name=name,
            kind=record.word("Type") or record.word("DesignType"),
            modulus_mpa=record.number("E1", "E") * units.mpa,
            weight_kN_m3=record.number("UnitWeight") * units.unit_weight,
            mass_t_m3=record.number("UnitMass") * units.mass / units.length**3,
            strength_mpa=record.number("Fc") * units.mpa,
            yield_mpa=record.number("Fy") * units.mpa,
        )

    def _material_of(self, section: Record, user: Record) -> Material:
        """An object may have its own."""
        own = user.text("MatProp", "Default")
        return self._material(section, section.text("Material", None) if own.lower() == "default" else own)

    def frame_section(self, user: Record, name: str) -> FrameSection:
        record, length = user.known(name, self.frames, "frame section"), self.units.length
        shape, properties = shape_of(record.text("Shape")), None
        # A section that was drawn, or has another shape, still has its properties in the file.
        if shape not in ("rectangle", "circle", "T", "L") and record.number("Area") > 0:
            major, minor, torsion = (record.number(key) * length**4 for key in ("I33", "I22", "TorsConst"))
            properties = Properties(
                record.number("Area") * length**2, major, minor, torsion, record.number("AS2") > 0
            )
        steel = self.columns.get(name) or self.beams.get(name) or Record(record.line)
        bars, ties = (
            self._material(steel, steel.text(key)).yield_mpa if key in steel else 0.0
            for key in ("RebarMatL", "RebarMatC")
        )
        keys = ("AMod", "A2Mod", "JMod", "I2Mod", "I3Mod", "MMod", "WMod")
        return FrameSection(
            name=name,
            material=self._material_of(record, user),
            shape="general" if properties else shape,
            depth_m=record.number("t3") * length,
            width_m=record.number("t2") * length,
            flange_m=record.number("tf") * length,
            web_m=record.number("tw") * length,
            properties=properties,
            factors=Factors(*(record.number(key, default=1.0) for key in keys)),
            bars=self._column_bars(steel) if name in self.columns else self._beam_bars(steel),
            yields_mpa=(bars, ties),
        )

    def _bar_m2(self, record: Record, key: str) -> float:
        return (
            record.known(record.text(key), self.bars, "bar size").number("Area") * self.units.area
            if key in record
            else 0.0
        )

    def _column_bars(self, record: Record) -> ColumnBars:
        faces = (
            ("NumBarsCirc",) if record.word("ReinfConfig") == "circular" else ("NumBars2Dir", "NumBars3Dir")
        )
        return ColumnBars(
            faces=tuple(int(record.number(key)) for key in faces),
            bar_m2=self._bar_m2(record, "BarSizeL"),
            corner_m2=self._bar_m2(record, "BarSizeL"),
            cover_m=record.number("Cover") * self.units.length,
            tie_m2=self._bar_m2(record, "BarSizeC"),
            spacing_m=record.number("SpacingC") * self.units.length,
            legs=(int(record.number("NumCBars2")), int(record.number("NumCBars3"))),
            placeholder=record.word("ReinfType") != "check",
        )

    def _beam_bars(self, record: Record) -> BeamBars:
        keys = ("TopLeftArea", "TopRghtArea", "BotLeftArea", "BotRghtArea")
        ti, tj, bi, bj = (record.number(key) * self.units.area for key in keys)
        return BeamBars((ti, tj), (bi, bj), record.number("TopCover") * self.units.length)

    def area_section(self, user: Record, name: str) -> AreaSection:
        record = user.known(name, self.areas, "area section")
        return AreaSection(
            name=name,
            material=self._material_of(record, user),
            thickness_m=record.number("Thickness") * self.units.length,
            membrane=record.word("Type") == "membrane",
            factors=area_factors(record),
        )


def area_factors(record: Record) -> Factors:
    vertical, shear = (
        record.number(key, key.removesuffix("Mod"), default=1.0) for key in ("F22Mod", "F12Mod")
    )
    mass, weight = (
        record.number("MMod", "MassMod", default=1.0),
        record.number("WMod", "WeightMod", default=1.0),
    )
    return Factors(axial=vertical, shear=shear, major=vertical, minor=vertical, mass=mass, weight=weight)
