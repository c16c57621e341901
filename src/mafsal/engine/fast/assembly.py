"""A frame as the arrays of records that the compiled solver works on."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mafsal.common.units import Array
from mafsal.engine.commands import NEVER
from mafsal.engine.fast.compiling import Records
from mafsal.engine.fast.freedoms import FIXED, Freedoms, Geometry, X, Y
from mafsal.engine.fast.materials import CONCRETE, HINGE, STEEL
from mafsal.engine.fast.members import AXIAL, BASIC, MEMBER, MY_I, MY_J, MZ_I, MZ_J, TORQUE
from mafsal.engine.fast.reading import Fibre, Frame, Material, Point, Section, UnknownCommand
from mafsal.engine.fast.sections import SECTION
from mafsal.engine.fast.skyline import empty_skyline
from mafsal.engine.fast.stepping import MEMORY, Iteration, Motion, Structure

_FORCES = ("P", "Mz", "My", "T", "Vy", "Vz")
_DEGRADING = ("IMKPeakOriented", "IMKPinching")
_ROWS = {"Mz": MZ_I, "My": MY_I}


def concrete_fibre(fibre: Fibre) -> Records:
    """From Concrete01's peak stress and strain, and its last stress and strain."""
    record = _placed(fibre, CONCRETE)
    peak_stress, peak_strain, last_stress, last_strain = map(abs, fibre.material.values)
    record["peak_stress"], record["peak_strain"] = peak_stress, peak_strain
    record["last_stress"], record["last_strain"] = last_stress, last_strain
    record["modulus"] = record["unloading_modulus"] = 2 * peak_stress / peak_strain
    record["softening"] = (last_stress - peak_stress) / (last_strain - peak_strain)
    return record


def steel_fibre(fibre: Fibre) -> Records:
    """From Steel02's yield stress, modulus and hardening ratio, and R0, cR1 and cR2."""
    record = _placed(fibre, STEEL)
    strength, modulus, hardening, sharpness, blunting, blunting_reach = fibre.material.values
    record["modulus"], record["hardening"] = modulus, hardening
    record["yield_strain"] = record["most_strain"] = strength / modulus
    record["least_strain"] = -strength / modulus
    record["first_sharpness"], record["blunting"] = sharpness, blunting
    record["blunting_strain"] = blunting_reach * strength / modulus
    return record


def _placed(fibre: Fibre, kind: np.dtype) -> Records:
    record = np.zeros(1, kind)
    record["y"], record["z"], record["area"] = fibre.y, fibre.z, fibre.area
    return record


def hinge_of(material: Material) -> Records:
    """From Hysteretic's three points on each side, and its power of unloading; or a degrading one."""
    if material.kind in _DEGRADING:
        return _degrading_hinge(material.values)
    record, points = np.zeros(1, HINGE), np.abs(material.values[:12]).reshape(2, 3, 2)
    moments, curvatures = points[..., 0], points[..., 1]
    record["moments"], record["curvatures"], record["unloading_power"] = (
        moments,
        curvatures,
        material.values[-1],
    )
    record["farthest"], record["farthest_moment"] = curvatures[:, 0], moments[:, 0]
    record["unloading"] = moments[:, 0] / curvatures[:, 0]
    record["tangent"] = record["trial_tangent"] = moments[0, 0] / curvatures[0, 0]
    return record


def _degrading_hinge(values: tuple[float, ...]) -> Records:
    """It knows one loss of strength, in step with the energy, and no loss of stiffness."""
    modulus, cycles = values[0], values[13:]
    to_peak, to_nothing, breaking, strength, peak_ratio, residual = np.reshape(values[1:13], (2, 6)).T
    if cycles[0] != cycles[1] or min(*cycles[2:4], *breaking) < NEVER or set(cycles[4:10]) != {1.0}:
        raise UnknownCommand("these rules of a degrading hinge")
    record, at_yield = np.zeros(1, HINGE), strength / modulus
    record["moments"] = np.column_stack((strength, peak_ratio * strength, np.zeros(2)))
    record["curvatures"] = np.cumsum(np.column_stack((at_yield, to_peak, to_nothing)), axis=1)
    record["farthest"], record["turn"], record["turn_moment"] = at_yield, at_yield, strength
    record["degrades"], record["kept"], record["residual"] = True, 1.0, residual * strength
    record["capacity"] = cycles[0] * strength[0]
    if pinching := cycles[10:]:
        record["pinching"], record["pinch_place"] = pinching[0], 1 - pinching[1]
    record["tangent"] = record["trial_tangent"] = modulus
    return record


class _Parts(NamedTuple):
    """A section in its parts. `flexibility` (6, 6) is that of all its forces which stay elastic.

    It may have `hinges`, or else fibres that yield, with their initial tangent `initial`.
    """

    flexibility: Array
    hinges: list[Records]
    initial: Array | None
    concrete: Records
    steel: Records


def _parts_of(section: Section) -> _Parts:
    flexibility, hinges, initial = np.zeros((len(_FORCES), len(_FORCES))), [], None
    for force, law in section.laws.items():
        if law.kind == "Elastic" and force in _FORCES:
            flexibility[_FORCES.index(force), _FORCES.index(force)] = 1 / law.values[0]
        elif law.kind in ("Hysteretic", *_DEGRADING) and force in _ROWS:
            hinges.append(hinge_of(law))
            hinges[-1]["row"] = _ROWS[force]
        else:
            raise UnknownCommand(f"{law.kind} for {force} of a section")
    by_kind = {
        kind: [fibre for fibre in section.fibres if fibre.material.kind == kind]
        for kind in ("Elastic", "Concrete01", "Steel02")
    }
    concrete = _joined([concrete_fibre(fibre) for fibre in by_kind["Concrete01"]], CONCRETE)
    steel = _joined([steel_fibre(fibre) for fibre in by_kind["Steel02"]], STEEL)
    if section.fibres:
        fibres = [fibre for own in by_kind.values() for fibre in own]
        if len(fibres) < len(section.fibres) or 0 < len(by_kind["Elastic"]) < len(fibres):
            raise UnknownCommand("this mix of fibres in a section")
        moduli = [fibre.material.values[0] for fibre in by_kind["Elastic"]]
        moduli += [*concrete["modulus"], *steel["modulus"]]
        arms = np.array([(1.0, -fibre.y, fibre.z) for fibre in fibres])
        initial = (arms.T * moduli * [fibre.area for fibre in fibres]) @ arms
        if by_kind["Elastic"]:
            flexibility[:3, :3], initial = np.linalg.inv(initial), None
    return _Parts(flexibility, hinges, initial, concrete, steel)


def _joined(parts: list[Records], kind: np.dtype) -> Records:
    return np.frombuffer(bytearray(b"".join(part.tobytes() for part in parts)), kind)


def _statics(places: Array, lengths: Array) -> tuple[Array, Array]:
    """The forces at points, (points, 6, 6) for unit basic forces and (points, 6) for a unit uniform load."""
    of_basic, of_load = np.zeros((len(places), len(_FORCES), BASIC)), np.zeros((len(places), len(_FORCES)))
    axial, about_z, about_y, torque, along_y, along_z = range(len(_FORCES))
    of_basic[:, axial, AXIAL] = of_basic[:, torque, TORQUE] = 1.0
    of_basic[:, about_z, MZ_I] = of_basic[:, about_y, MY_I] = places - 1
    of_basic[:, about_z, MZ_J] = of_basic[:, about_y, MY_J] = places
    of_basic[:, along_y, MZ_I] = of_basic[:, along_y, MZ_J] = 1 / lengths
    of_basic[:, along_z, MY_I] = of_basic[:, along_z, MY_J] = 1 / lengths
    of_load[:, about_z], of_load[:, along_y] = (
        lengths**2 * places * (places - 1) / 2,
        lengths * (places - 0.5),
    )
    return of_basic, of_load


class Assembly:
    """A frame's `structure`, and the `loads` (patterns, freedoms) of its patterns.

    `member_of` gives an element's place among the members, and `section_of` that of an (element, point)
    among the fibre sections, with the points counted from 1. `loaded` is the pattern that has the span loads.
    """

    def __init__(self, frame: Frame) -> None:
        self.frame, self.freedoms = frame, Freedoms(frame)
        self.geometry = Geometry(frame, self.freedoms)
        self.member_of = {tag: index for index, tag in enumerate(sorted(frame.elements))}
        self.section_of: dict[tuple[int, int], int] = {}
        with_spans = [pattern for pattern in frame.patterns if pattern.uniform]
        if len(with_spans) > 1:
            raise UnknownCommand("eleLoad in two patterns")
        self.loaded = with_spans[0] if with_spans else None
        self.uniform = np.zeros(len(self.member_of))
        for tag, load in self.loaded.uniform if self.loaded else ():
            self.uniform[self.member_of[tag]] += load
        self.loads = self._loads()
        members, hinges, sections, concrete, steel = self._members()
        struts = self._struts(members)
        free = self.freedoms.free
        iteration = Iteration(
            unbalance=np.zeros(self.freedoms.count),
            earlier_unbalance=np.zeros(free),
            direction=np.zeros(free),
            moves=np.zeros((MEMORY, free)),
            falls=np.zeros((MEMORY, free)),
            scales=np.zeros(MEMORY),
            weights=np.zeros(MEMORY),
        )
        # A freedom's row starts at the first freedom of any member that it moves.
        firsts, own = np.arange(self.freedoms.count), members["freedoms"].astype(int)
        used = np.arange(own.shape[1]) < members["freedom_count"][:, None]
        np.minimum.at(firsts, own[used], np.broadcast_to(own[:, :1], own.shape)[used])
        self.structure = Structure(
            members,
            hinges,
            sections,
            concrete,
            steel,
            struts,
            self._motion(),
            iteration,
            empty_skyline(firsts[:free]),
        )

    def _loads(self) -> Array:
        loads, geometry = np.zeros((len(self.frame.patterns), self.freedoms.count)), self.geometry
        for vector, pattern in zip(loads, self.frame.patterns, strict=True):
            for node, load in pattern.nodal:
                self.freedoms.add_load(vector, node, np.array(load))
            if pattern is self.loaded:
                at_ends, held = (
                    (self.uniform * geometry.lengths / 2)[:, None] * geometry.sag,
                    geometry.freedoms != FIXED,
                )
                np.add.at(vector, geometry.freedoms[held], at_ends[held])
        return loads

    def _motion(self) -> Motion:
        free, count = self.freedoms.free, self.freedoms.count
        mass, shaken = np.zeros(free), np.zeros((2, free))
        for node, masses in self.frame.masses.items():
            if node in self.frame.floor_of or any((node, k) in self.frame.tied for k in range(6)):
                raise UnknownCommand("mass on a node that follows another")
            for freedom, value in enumerate(masses):
                if (number := self.freedoms.number_of.get((node, freedom), count)) < free:
                    mass[number], shaken[:, number] = value, (freedom == X, freedom == Y)
        return Motion(
            trial=np.zeros(count),
            committed=np.zeros(count),
            last_change=np.zeros(free),
            velocity=np.zeros(free),
            acceleration=np.zeros(free),
            mass=mass,
            load=np.zeros(free),
            shaken=shaken,
        )

    def _members(self) -> tuple[Records, Records, Records, Records, Records]:
        """The members, hinges, sections, concrete fibres and steel fibres."""
        geometry, members = self.geometry, np.zeros(len(self.member_of), MEMBER)
        members["freedoms"], members["shapes"], members["freedom_count"] = geometry.merged()
        members["lean"] = geometry.p_delta / geometry.lengths
        members["length"] = geometry.lengths
        bars = {tag: element for tag, element in self.frame.elements.items() if not element.is_strut}
        used = {point.section for element in bars.values() for point in element.points}
        of_section = {tag: _parts_of(self.frame.sections[tag]) for tag in used}
        points: list[tuple[int, int, Point]] = [
            (tag, number, point) for tag in sorted(bars) for number, point in enumerate(bars[tag].points, 1)
        ]
        parts = [of_section[point.section] for _, _, point in points]
        owner = np.array([self.member_of[tag] for tag, _, _ in points])
        places = np.array([point.place for _, _, point in points])
        weights = np.array([point.weight for _, _, point in points]) * geometry.lengths[owner]
        of_basic, of_load = _statics(places, geometry.lengths[owner])
        of_load *= self.uniform[owner, None]
        virtual = (
            weights[:, None, None] * of_basic.swapaxes(1, 2) @ np.array([part.flexibility for part in parts])
        )
        np.add.at(members["elastic"], owner, virtual @ of_basic)
        np.add.at(members["load_deformation"], owner, (virtual @ of_load[..., None])[..., 0])
        hinged = np.repeat(np.arange(len(parts)), [len(part.hinges) for part in parts])
        hinges = _joined([hinge for part in parts for hinge in part.hinges], HINGE)
        about = np.where(hinges["row"] == MZ_I, _FORCES.index("Mz"), _FORCES.index("My"))
        hinges["place"], hinges["weight"] = places[hinged], weights[hinged]
        hinges["load_moment"] = of_load[hinged, about]
        members["biaxial"][owner[hinged][hinges["row"] == MY_I]] = True
        if self.uniform[members["biaxial"] != 0].any():
            raise UnknownCommand("a span load on an element with hinges about y")
        fibred = np.flatnonzero([part.initial is not None for part in parts])
        self.section_of = {points[k][:2]: index for index, k in enumerate(fibred)}
        sections, concrete, steel = _sections([parts[k] for k in fibred])
        sections["place"], sections["weight"] = places[fibred], weights[fibred]
        if np.isin(owner[fibred], [*owner[hinged], *np.flatnonzero(self.uniform)]).any():
            raise UnknownCommand("fibre sections in an element with a hinge or a span load")
        for name, chosen in (("hinge", hinged), ("section", fibred)):
            members[f"first_{name}"], members[f"end_{name}"] = _ranges(
                np.bincount(owner[chosen], minlength=len(members))
            )
        members["squash_kN"] = np.inf
        members["squash_kN"][owner[fibred]] = [
            parts[k].concrete["area"] @ parts[k].concrete["peak_stress"] or np.inf for k in fibred
        ]
        initial = members["elastic"].copy()
        for k, shares, hinge in zip(hinged, of_basic[hinged, about], hinges, strict=True):
            initial[owner[k]] += weights[k] / hinge["tangent"] * np.outer(shares, shares)
        acting = of_basic[fibred, :3]
        np.add.at(
            initial,
            owner[fibred],
            weights[fibred, None, None] * acting.swapaxes(1, 2) @ sections["flexibility"] @ acting,
        )
        own = np.unique(owner)
        members["stiffness"][own] = members["damping"][own] = np.linalg.inv(initial[own])
        return members, hinges, sections, concrete, steel

    def _struts(self, members: Records) -> Records:
        """The law of each strut, as a fibre of unit area. This gives their `members` their stiffness."""
        elements = [self.frame.elements[tag] for tag in self.member_of]
        is_strut = np.array([element.is_strut for element in elements])
        laws = [self.frame.sections[each.points[0].section].laws["P"] for each in elements if each.is_strut]
        struts = _joined([concrete_fibre(Fibre(0.0, 0.0, 1.0, law)) for law in laws], CONCRETE)
        members["first_strut"], members["end_strut"] = _ranges(is_strut)
        for name in ("stiffness", "damping"):
            members[name][is_strut, AXIAL, AXIAL] = struts["modulus"] / members["length"][is_strut]
        return struts


def _sections(parts: list[_Parts]) -> tuple[Records, Records, Records]:
    sections = np.zeros(len(parts), SECTION)
    sections["initial"] = sections["tangent"] = np.reshape([part.initial for part in parts], (-1, 3, 3))
    sections["flexibility"] = np.linalg.inv(sections["initial"])
    sections["first_concrete"], sections["end_concrete"] = _ranges([len(part.concrete) for part in parts])
    sections["first_steel"], sections["end_steel"] = _ranges([len(part.steel) for part in parts])
    concrete, steel = [part.concrete for part in parts], [part.steel for part in parts]
    return sections, _joined(concrete, CONCRETE), _joined(steel, STEEL)


def _ranges(counts: list[int] | np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where each of a row of groups starts, and where it ends."""
    ends = np.cumsum(counts, dtype=int)
    return ends - np.array(counts, dtype=int), ends
