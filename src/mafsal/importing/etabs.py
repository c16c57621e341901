"""Reading an ETABS model: its storeys, objects, loads and mass source."""

from __future__ import annotations

from mafsal.common.errors import InputError, located
from mafsal.importing.etabs_properties import EtabsProperties, area_factors
from mafsal.importing.etabs_text import NAMES, EtabsText, names_of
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
from mafsal.models.geometry import Position

_FREEDOMS = ("UX", "UY", "UZ", "RX", "RY", "RZ")
_FRAME_FACTORS = ("PROPMODA", "PROPMODA2", "PROPMODT", "PROPMODI22", "PROPMODI33", "PROPMODM", "PROPMODW")
# The starts of the assignments that are read, or that change nothing in a frame's response.
_UNDERSTOOD = (
    "SECTION", "PROPMOD", "ANG", "RELEASE", "RIGIDZONE", "OFFSETX", "OFFSETY", "RESTRAINT", "DIAPH",
    "PIER", "SPANDREL", "SPRINGPROP", "MINNUMSTA", "MAXSTASPC", "AUTOMESH", "MESH", "OBJMESH", "MAXMESH",
    "FLOORMESH", "DESIGN", "USERJOINT", "CARDINAL", "TRANSFORMSTIFF", "ADDRESTRAINT", "LINECONSTRAINT",
    "SELFWEIGHTOPTION", "AUTOEDGE", "UXMASS", "UYMASS", "UZMASS", "RZMASS", "OPENING",
)  # fmt: skip
_DOWNWARD = {"grav": 1.0, "gravproj": 1.0, "z": -1.0, "zproj": -1.0}


def read_etabs(text: str) -> Model:
    return _Reader(EtabsText(text)).model


class _Reader:
    def __init__(self, text: EtabsText) -> None:
        if not text.is_whole:
            raise InputError("it is cut short: it has no END.", cure="Export the model again.")
        if not (text.all("UNITS") and text.all("STORY")):
            raise InputError("it gives no units or no storeys.", cure="Export the whole model again.")
        with located(f"line {text.all('UNITS')[0].line}"):
            self.text, self.units = text, Units.named(*names_of(text.all("UNITS")[0], 2)[:2])
        version = next((record.text("VERSION") for record in text.all("PROGRAM")), "")
        self.model, self.properties = Model(f"ETABS {version}".strip()), EtabsProperties(text, self.units)
        self.model.clear_spans = version.partition(".")[0] not in ("8", "9")
        self._read_storeys()
        self.points = {
            name: [record.parsed(value) * self.units.length for value in (*values, "0")[:3]]
            for record in text.all("POINT")
            for name, *values in [names_of(record, 3)]
        }
        self.model.labels = {
            (round(x, 6), round(y, 6)): name for name, (x, y, _) in reversed(self.points.items())
        }
        self._read_patterns()
        self._read_points()
        self._read_lines()
        self._read_areas()
        for record in text.all("GRID"):
            if record.word("DIR") in ("x", "y") and "LABEL" in record and "COORD" in record:
                axes = self.model.axes_m[record.word("DIR") == "y"]
                axes[record.text("LABEL")] = record.number("COORD") * self.units.length

    def _read_storeys(self) -> None:
        """They are listed from the top, and the last one is the base."""
        *storeys, base = self.text.all("STORY")
        self.model.storeys_m = [base.number("ELEV") * self.units.length]
        self.storeys = {names_of(base)[0]: 0}
        for record in reversed(storeys):
            self.storeys[names_of(record)[0]] = len(self.model.storeys_m)
            self.model.storeys_m.append(
                self.model.storeys_m[-1] + record.number("HEIGHT", default=None) * self.units.length
            )

    def _place(self, record: Record, point: str, storey: str, lower: float = 0) -> Position:
        x, y, drop = record.known(point, self.points, "point")
        level = record.known(storey, self.storeys, "storey") - int(lower)
        if not 0 <= level < len(self.model.storeys_m):
            raise record.error(f"the object reaches from {storey} to below the base.")
        return round(x, 6), round(y, 6), round(self.model.storeys_m[level] - drop, 6)

    def _note_others(self, record: Record, name: str) -> None:
        for key in record.values:
            if key != NAMES and not key.startswith(_UNDERSTOOD):
                self.model.notes.add(f"The assignment {key} is left out", name)

    def _read_patterns(self) -> None:
        for (name,), record in (*self.text.merged("LOADCASE"), *self.text.merged("LOADPATTERN")):
            if "SELFWEIGHT" in record:
                self.model.patterns[name] = Pattern(
                    pattern_kind(record.text("TYPE")), record.number("SELFWEIGHT")
                )
        sources = list(self.text.merged("MASSSOURCE"))
        for (name,), record in [each for each in sources if each[1].yes("ISDEFAULT")][:1] or sources[:1]:
            loads = [(names_of(own, 3), own) for own in self.text.all("MASSSOURCELOAD")]
            factors = {names[1]: own.parsed(names[2]) for names, own in loads if names[0] == name}
            self.model.mass_source = MassSource(
                record.yes("INCLUDEELEMENTS"),
                record.yes("INCLUDEADDEDMASS"),
                factors if record.yes("INCLUDELOADS") else {},
            )
        options = self.text.all("MASSOPTIONS")
        if source := next((record.word("SOURCE") for record in options if "SOURCE" in record), None):
            factors = {own.text("LOAD"): own.number("FACTOR") for own in options if "LOAD" in own}
            self.model.mass_source = MassSource(
                "mass" in source, "mass" in source, factors if "load" in source else {}
            )
        options = self.text.all("PDELTA")
        method = next((record.word("METHOD") for record in options if "METHOD" in record), "none")
        if method == "iterative":
            self.model.p_delta = {own.text("LOAD"): own.number("FACTOR") for own in options if "LOAD" in own}
        elif method != "none":
            self.model.notes.add("P-Δ from the masses is not in the periods")

    def _read_points(self) -> None:
        units, springs = self.units, {name: record for (name,), record in self.text.merged("POINTSPRING")}
        for (point, storey), record in self.text.merged("POINTASSIGN", 2):
            place = self._place(record, point, storey)
            self._note_others(record, f"point {point} of {storey}")
            self.model.has_diaphragms |= "DIAPH" in record
            held = frozenset(
                k
                for k, freedom in enumerate(_FREEDOMS)
                if freedom in record.text("RESTRAINT").upper().split()
            )
            spring = (
                record.known(record.text("SPRINGPROP"), springs, "spring")
                if "SPRINGPROP" in record
                else Record(0)
            )
            stiffness = [
                spring.number(key) * units.line_load * (units.area if key[0] == "R" else 1)
                for key in _FREEDOMS
            ]
            if held or any(stiffness):
                self.model.supports[place] = Support(held, tuple(stiffness))
            if mass := record.number("UXMASS", "UYMASS"):
                self.model.masses.append(
                    (place, mass * units.mass, record.number("RZMASS") * units.mass * units.area)
                )
        for record in self.text.all("POINTLOAD"):
            point, storey = names_of(record, 2)[:2]
            if record.word("TYPE") == "force" and (down := -record.number("FZ") * units.force):
                self.model.point_loads.append((self._place(record, point, storey), record.text("LC"), down))
            if record.word("TYPE") != "force" or any(
                record.number(key) for key in ("FX", "FY", "MX", "MY", "MZ")
            ):
                self._not_gravity(record)

    def _not_gravity(self, record: Record) -> None:
        self.model.notes.add(
            "Loads that are no vertical forces are left out, in the patterns", record.text("LC")
        )

    def _read_lines(self) -> None:
        lines, frames = {names_of(record)[0]: record for record in self.text.all("LINE")}, {}
        for (name, storey), record in self.text.merged("LINEASSIGN", 2):
            line = record.known(name, lines, "line")
            ends = next((values for key, values in line.values.items() if key != NAMES), [])
            if len(ends) < 3:
                raise line.error("the line is cut short.")
            section, released = record.text("SECTION", "none"), record.text("RELEASE").upper().split()
            offsets = [
                [record.number(f"OFFSET{axis}{end}") * self.units.length for end in "IJ"] for axis in "XY"
            ]
            frames[name, storey] = frame = Frame(
                name=f"{name} of {storey}",
                ends=(
                    self._place(line, ends[0], storey, line.parsed(ends[2])),
                    self._place(line, ends[1], storey),
                ),
                section=None if section.lower() == "none" else self.properties.frame_section(record, section),
                angle_deg=record.number("ANG"),
                factors=Factors(*(record.number(key, default=1.0) for key in _FRAME_FACTORS)),
                pinned=(bool({"M3I", "PINNED"} & set(released)), bool({"M3J", "PINNED"} & set(released))),
                rigid_share=record.number("RIGIDZONE"),
                offset_m=(sum(offsets[0]) / 2, sum(offsets[1]) / 2),
            )
            self._note_others(record, frame.name)
            if frame.section and set(released) - {"PINNED", "M3I", "M3J", "M2I", "M2J"}:
                self.model.notes.add("Releases of torsion, shear and axial force are left out", frame.name)
            if record.yes("TRANSFORMSTIFF") and record.number("CARDINALPT", default=10) != 10:
                self.model.notes.add(
                    "Members stay on their centre lines, whatever their cardinal points", frame.name
                )
        self.model.frames = list(frames.values())
        for record in self.text.all("LINELOAD"):
            name, storey = names_of(record, 2)[:2]
            if (name, storey) not in frames:
                raise record.error(f"{storey} has no line {name}.")
            self._load_line(frames[name, storey], record)

    def _load_line(self, frame: Frame, record: Record) -> None:
        is_level = frame.ends[0][2] == frame.ends[1][2] and not frame.angle_deg
        sense = _DOWNWARD.get(record.word("DIR"), -1.0 * (is_level and record.word("DIR") == "2"))
        kind, pattern, scale = record.word("TYPE"), record.text("LC"), sense * self.units.line_load
        if not sense or kind not in ("uniff", "trapf", "pointf"):
            self._not_gravity(record)
        elif kind == "pointf":
            force = sense * self.units.force * record.number("FVAL")
            frame.loads.append(LineLoad(pattern, (record.number("RDIST"),) * 2, (force, force)))
        else:
            shares = (record.number("RDSTART"), record.number("RDEND", default=1.0))
            values = (scale * record.number("FVAL", "FSTART"), scale * record.number("FVAL", "FEND"))
            frame.loads.append(LineLoad(pattern, shares, values))

    def _read_areas(self) -> None:
        shapes, areas = {names_of(record)[0]: record for record in self.text.all("AREA")}, {}
        for (name, storey), record in self.text.merged("AREAASSIGN", 2):
            shape = record.known(name, shapes, "area")
            count, *values = next(
                (values for key, values in shape.values.items() if key != NAMES and values), ["0"]
            )
            points, lower = values[: int(shape.parsed(count))], values[int(shape.parsed(count)) :]
            if not 3 <= len(points) == shape.parsed(count):
                raise shape.error("the area is cut short.")
            section = record.text("SECTION", "none")
            areas[name, storey] = area = Area(
                name=f"{name} of {storey}",
                corners=tuple(
                    self._place(shape, point, storey, shape.parsed(down))
                    for point, down in zip(points, [*lower, *"0" * len(points)], strict=False)
                ),
                section=None if section.lower() == "none" else self.properties.area_section(record, section),
                opening=record.yes("OPENING"),
                angle_deg=record.number("ANG"),
                factors=area_factors(record, "PROPMOD{}"),
                pier=record.text("PIER"),
            )
            self._note_others(record, area.name)
            self.model.has_diaphragms |= "DIAPH" in record
        self.model.areas = list(areas.values())
        for record in self.text.all("AREALOAD"):
            name, storey = names_of(record, 2)[:2]
            if (name, storey) not in areas:
                raise record.error(f"{storey} has no area {name}.")
            for pattern, load in self._area_loads(record):
                loads = areas[name, storey].loads
                loads[pattern] = loads.get(pattern, 0.0) + load * self.units.pressure

    def _area_loads(self, record: Record) -> list[tuple[str, float]]:
        if record.word("TYPE") == "unifloadset":
            name = record.values["TYPE"][-1]
            rows = [own for own in self.text.all("SHELLUNIFORMLOADSET") if names_of(own)[0] == name]
            if not rows:
                raise record.error(f'there is no load set "{name}".')
            return [(own.text("LOADPAT"), own.number("VALUE")) for own in rows]
        if record.word("TYPE") == "uniff" and record.word("DIR") in _DOWNWARD:
            return [(record.text("LC"), _DOWNWARD[record.word("DIR")] * record.number("FVAL"))]
        self._not_gravity(record)
        return []
