"""Reading a SAP2000 model: its joints, objects, loads and mass source."""

from __future__ import annotations

import re

from mafsal.common.errors import InputError, located
from mafsal.common.units import GRAVITY_M_S2
from mafsal.importing.model import (
    Area,
    Factors,
    Frame,
    LineLoad,
    MassSource,
    Model,
    Pattern,
    Support,
    pattern_kind,
)
from mafsal.importing.records import Record, Units
from mafsal.importing.sap_properties import SapProperties, area_factors
from mafsal.importing.sap_text import SapText
from mafsal.models.geometry import Position

_FREEDOMS = ("U1", "U2", "U3", "R1", "R2", "R3")
_FRAME_FACTORS = ("AMod", "AS2Mod", "JMod", "I22Mod", "I33Mod", "MassMod", "WeightMod")
_DOWNWARD = {"gravity": 1.0, "gravproj": 1.0, "z": -1.0, "zproj": -1.0}
# Tables that place or load something, and among those the ones that change nothing in a frame's response.
_MATTERS = re.compile(r"ASSIGNMENTS|^CONNECTIVITY|^(JOINT|FRAME|AREA) LOADS|SPRING|CONSTRAINT DEFINITIONS")
_HARMLESS = re.compile(r"^CASE|OUTPUT STATION|AUTO MESH|GROUP|DESIGN|FUNCTION|LOAD TRANSFER|AUTO SUBDIV")
_NOTHING = Record(0)


def read_sap2000(text: str) -> Model:
    return _Reader(SapText(text)).model


class _Reader:
    def __init__(self, text: SapText) -> None:
        if not text.is_whole:
            raise InputError("it is cut short: it has no END TABLE DATA.", cure="Export the model again.")
        control = next((row for row in text.rows("PROGRAM CONTROL") if "CurrUnits" in row), None)
        if control is None:
            raise InputError("it gives no units.", cure="Export it with the table PROGRAM CONTROL.")
        with located(f"line {control.line}"):
            force, length, *_ = [*control.text("CurrUnits").split(","), ""]
            self.text, self.units = text, Units.named(force, length)
        self.model = Model(f"SAP2000 {control.text('Version')}".strip())
        self.properties = SapProperties(text, self.units)
        self.joints = {
            name: self._position(row) for name, row in text.by("Joint", "JOINT COORDINATES").items()
        }
        self.model.labels = {place[:2]: name for name, place in reversed(self.joints.items())}
        self._read_patterns()
        self._read_joints()
        self._read_frames()
        self._read_areas()
        for row in text.rows("GRID LINES"):
            if row.word("AxisDir") in ("x", "y") and "GridID" in row and row.word("CoordSys") == "global":
                self.model.axes_m[row.word("AxisDir") == "y"][row.text("GridID")] = (
                    row.number("XRYZCoord") * self.units.length
                )
        self.model.has_diaphragms = bool(text.rows("CONSTRAINT DEFINITIONS - DIAPHRAGM"))
        text.rows("JOINT CONSTRAINT ASSIGNMENTS")  # any other kind than a diaphragm is named by its own table
        for name in text.unread():
            if _MATTERS.search(name) and not _HARMLESS.search(name):
                self.model.notes.add("These tables are left out", name)

    def _position(self, row: Record) -> Position:
        if "GlobalX" not in row and (
            row.text("CoordSys", "global").lower(),
            row.text("CoordType", "cartesian").lower(),
        ) != ("global", "cartesian"):
            cause = "the joint is not in the global Cartesian system."
            raise InputError(cause, place=f"line {row.line}", cure="Export the model in global coordinates.")
        keys = (("GlobalX", "XorR"), ("GlobalY", "Y"), ("GlobalZ", "Z"))
        x, y, z = (round(row.number(*own, default=None) * self.units.length, 6) for own in keys)
        return x, y, z

    def _joint(self, row: Record, key: str = "Joint") -> Position:
        return row.known(row.text(key, None), self.joints, "joint")

    def _read_patterns(self) -> None:
        for row in self.text.rows("LOAD PATTERN DEFINITIONS", "LOAD CASE DEFINITIONS"):
            if "SelfWtMult" in row:
                self.model.patterns[_pattern(row)] = Pattern(
                    pattern_kind(row.text("DesignType")), row.number("SelfWtMult")
                )
        sources = self.text.by("MassSource", "MASS SOURCE")
        for name in [name for name, row in sources.items() if row.yes("IsDefault")][:1] or list(sources)[:1]:
            flags, rows = (
                sources[name],
                [row for row in self.text.rows("MASS SOURCE") if row.text("MassSource") == name],
            )
            factors = _multipliers(rows) if flags.yes("Loads") else {}
            self.model.mass_source = MassSource(flags.yes("Elements"), flags.yes("Masses"), factors)
        if rows := self.text.rows("MASSES 1 - MASS SOURCE"):
            own = rows[0].word("MassFrom") != "loads"
            self.model.mass_source = MassSource(
                own, own, {} if rows[0].word("MassFrom") == "elements" else _multipliers(rows)
            )

    def _not_gravity(self, row: Record) -> None:
        self.model.notes.add("Loads that are no vertical forces are left out, in the patterns", _pattern(row))

    def _read_joints(self) -> None:
        units, supports = self.units, self.model.supports
        for row in self.text.rows("JOINT RESTRAINT ASSIGNMENTS"):
            if held := frozenset(k for k, key in enumerate(_FREEDOMS) if row.yes(key)):
                supports[self._joint(row)] = Support(held)
        for row in self.text.rows("JOINT SPRING ASSIGNMENTS 1 - UNCOUPLED"):
            springs = tuple(
                row.number(key) * units.line_load * (units.area if key[0] == "R" else 1) for key in _FREEDOMS
            )
            supports[self._joint(row)] = supports.get(self._joint(row), Support(frozenset()))._replace(
                springs=springs
            )
        for row in self.text.rows("JOINT ADDED MASS ASSIGNMENTS"):
            mass, inertia = max(row.number("Mass1"), row.number("Mass2")), row.number("MMI3") * units.area
            self.model.masses.append((self._joint(row), mass * units.mass, inertia * units.mass))
        for row in self.text.rows("JOINT ADDED MASS BY WEIGHT ASSIGNMENTS"):
            weight = max(row.number("Weight1"), row.number("Weight2")) * units.force
            self.model.masses.append((self._joint(row), weight / GRAVITY_M_S2, 0.0))
        for row in self.text.rows("JOINT LOADS - FORCE"):
            if down := -row.number("F3") * units.force:
                self.model.point_loads.append((self._joint(row), _pattern(row), down))
            if any(row.number(key) for key in ("F1", "F2", "M1", "M2", "M3")):
                self._not_gravity(row)

    def _read_frames(self) -> None:
        tables = (
            "FRAME SECTION ASSIGNMENTS",
            "FRAME LOCAL AXES ASSIGNMENTS 1 - TYPICAL",
            "FRAME PROPERTY MODIFIERS",
            "FRAME RELEASE ASSIGNMENTS 1 - GENERAL",
            "FRAME OFFSET ALONG LENGTH ASSIGNMENTS",
            "FRAME INSERTION POINT ASSIGNMENTS",
        )
        assigned, frames = self.text.by("Frame", *tables), {}
        for name, row in self.text.by("Frame", "CONNECTIVITY - FRAME").items():
            own = assigned.get(name, _NOTHING)
            section = own.text("AnalSect", "none")
            frames[name] = frame = Frame(
                name=f"frame {name}",
                ends=(self._joint(row, "JointI"), self._joint(row, "JointJ")),
                section=None if section.lower() == "none" else self.properties.frame_section(own, section),
                angle_deg=own.number("Angle"),
                factors=Factors(*(own.number(key, default=1.0) for key in _FRAME_FACTORS)),
                pinned=(own.yes("M3I"), own.yes("M3J")),
                rigid_share=own.number("RigidFactor"),
            )
            if any(own.yes(force + end) for force in ("P", "V2", "V3", "T") for end in "IJ"):
                self.model.notes.add("Releases of torsion, shear and axial force are left out", frame.name)
            moved = any(own.number(f"JtOffset{end}{axis}") for end in "IJ" for axis in "123")
            if moved or (own.yes("Transform") and not own.text("CardinalPt", "10").startswith(("10", "5"))):
                self.model.notes.add(
                    "Members stay on their centre lines, whatever their insertion points", frame.name
                )
            if row.yes("IsCurved"):
                self.model.notes.add("Curved members are taken as straight", frame.name)
        self.model.frames = list(frames.values())
        for row in self.text.rows("FRAME LOADS - DISTRIBUTED", "FRAME LOADS - POINT"):
            self._load_frame(row.known(row.text("Frame"), frames, "frame"), row)

    def _load_frame(self, frame: Frame, row: Record) -> None:
        is_level = frame.ends[0][2] == frame.ends[1][2] and not frame.angle_deg
        sense = _DOWNWARD.get(row.word("Dir"), -1.0 * (is_level and row.word("Dir") == "2"))

        def share(end: str) -> float:
            if row.word("DistType") == "absdist" and frame.length_m:
                return row.number(f"AbsDist{end}") * self.units.length / frame.length_m
            return row.number(f"RelDist{end}", default=float(end == "B"))

        if not sense or row.word("Type") != "force":
            self._not_gravity(row)
        elif "Force" in row:
            frame.loads.append(
                LineLoad(
                    _pattern(row), (share(""),) * 2, (sense * self.units.force * row.number("Force"),) * 2
                )
            )
        else:
            first, last = (sense * self.units.line_load * row.number(key) for key in ("FOverLA", "FOverLB"))
            frame.loads.append(LineLoad(_pattern(row), (share("A"), share("B")), (first, last)))

    def _read_areas(self) -> None:
        tables = (
            "AREA SECTION ASSIGNMENTS",
            "AREA LOCAL AXES ASSIGNMENTS 1 - TYPICAL",
            "AREA STIFFNESS MODIFIERS",
        )
        assigned, corners = self.text.by("Area", *tables), dict[str, list[Position]]()
        for row in self.text.rows("CONNECTIVITY - AREA"):  # a polygon of over four corners has further rows
            keys = [key for key in row.values if re.fullmatch(r"JOINT\d+", key)]
            corners.setdefault(row.text("Area", None), []).extend(self._joint(row, key) for key in keys)
        areas = {}
        for name, own in ((name, assigned.get(name, _NOTHING)) for name in corners):
            section = own.text("Section", "none")
            areas[name] = Area(
                name=f"area {name}",
                corners=tuple(corners[name]),
                section=None if section.lower() == "none" else self.properties.area_section(own, section),
                angle_deg=own.number("Angle"),
                factors=area_factors(own),
            )
        self.model.areas = [area for area in areas.values() if len(area.corners) > 2]
        for row in self.text.rows("AREA LOADS - UNIFORM", "AREA LOADS - UNIFORM TO FRAME"):
            area = row.known(row.text("Area"), areas, "area")
            if sense := _DOWNWARD.get(row.word("Dir")):
                load = sense * self.units.pressure * row.number("UnifLoad")
                area.loads[_pattern(row)] = area.loads.get(_pattern(row), 0.0) + load
            else:
                self._not_gravity(row)
            if row.word("DistType") == "one way" and area.section:
                area.section = area.section._replace(one_way=True)


def _pattern(row: Record) -> str:
    return row.text("LoadPat") or row.text("LoadCase")


def _multipliers(rows: list[Record]) -> dict[str, float]:
    return {_pattern(row): row.number("Multiplier") for row in rows if _pattern(row)}
