"""OpenSees commands as plain data. What the fast solver does not know is refused, and never passed over."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from mafsal.common.units import Array
from mafsal.engine.commands import COMMENT, Command

# The kinds of material that are known, and how many numbers each takes.
_MATERIALS = {
    "Elastic": 1,
    "Concrete01": 4,
    "Steel02": 6,
    "Hysteretic": 17,
    "IMKPeakOriented": 23,
    "IMKPinching": 25,
}
_NO_PINCHING_OR_DAMAGE = (1.0, 1.0, 0.0, 0.0)
_STRUT = {"P": "Concrete01"}
_ELASTIC_FORCES = ("P", "Mz", "My", "T")


class UnknownCommand(Exception):
    """The model has something that only OpenSees can run. The message names it."""


class Material(NamedTuple):
    kind: str
    values: tuple[float, ...]


class Fibre(NamedTuple):
    y: float
    z: float
    area: float
    material: Material


class Section(NamedTuple):
    """`laws` has the material that resists each of "P", "Mz", "My", "T", "Vy" and "Vz", beside `fibres`."""

    laws: dict[str, Material]
    fibres: list[Fibre]


class Axes(NamedTuple):
    """A vector in the local x-z plane, and the rigid arms (2 ends, 3) from the nodes."""

    p_delta: bool
    in_xz: tuple[float, ...]
    arms: Array


class Point(NamedTuple):
    section: int
    place: float
    weight: float


class Element(NamedTuple):
    nodes: tuple[int, int]
    axes: Axes
    points: tuple[Point, ...]
    is_strut: bool = False


@dataclass
class Pattern:
    """Loads by node, uniform loads along local y by element, and moves by (node, freedom), on one series."""

    times: Sequence[float]
    factors: Sequence[float]
    nodal: list[tuple[int, Sequence[float]]] = field(default_factory=list)
    uniform: list[tuple[int, float]] = field(default_factory=list)
    moves: dict[tuple[int, int], float] = field(default_factory=dict)

    def factor(self, time: float) -> float:
        return float(np.interp(time, self.times, self.factors))


class Frame:
    """All that a list of commands defines, by tag. A node's six freedoms are counted from 0.

    `floor_of` gives the node whose rigid floor a node lies on, and `tied` the node that a freedom follows.
    """

    def __init__(self, commands: Sequence[Command]) -> None:
        self.nodes: dict[int, tuple[float, ...]] = {}
        self.fixed: set[tuple[int, int]] = set()
        self.masses: dict[int, tuple[float, ...]] = {}
        self.floor_of: dict[int, int] = {}
        self.tied: dict[tuple[int, int], int] = {}
        self.materials: dict[int, Material] = {}
        self.sections: dict[int, Section] = {}
        self.axes: dict[int, Axes] = {}
        self.points: dict[int, tuple[Point, ...]] = {}
        self.elements: dict[int, Element] = {}
        self.series: dict[int, tuple[Sequence[float], Sequence[float]]] = {}
        self.patterns: list[Pattern] = []
        self._fibres: list[Fibre] = []
        for command in commands:
            if not (self._read_geometry(command) or self._read_member(command) or self._read_load(command)):
                raise UnknownCommand(" ".join(map(str, command[:2])))

    def _read_geometry(self, command: Any) -> bool:
        match command:
            case ("wipe",) | ("model", "basic", "-ndm", 3, "-ndf", 6):
                pass
            case ("node", tag, x, y, z):
                self.nodes[tag] = (x, y, z)
            case ("fix", tag, *flags) if len(flags) == 6:
                self.fixed |= {(tag, freedom) for freedom, flag in enumerate(flags) if flag}
            case ("mass", tag, *masses) if len(masses) == 6:
                self.masses[tag] = tuple(masses)
            case ("rigidDiaphragm", 3, floor, *nodes):
                self.floor_of |= dict.fromkeys(nodes, floor)
            case ("equalDOF", leader, node, freedom):
                self.tied[node, freedom - 1] = leader
            case _:
                return command[0] == COMMENT
        return True

    def _read_member(self, command: Any) -> bool:
        match command:
            case ("fiber", y, z, area, material):
                self._fibres.append(Fibre(y, z, area, self.materials[material]))
            case ("uniaxialMaterial", kind, tag, *values) if _MATERIALS.get(kind) == len(values):
                self.materials[tag] = Material(kind, tuple(values))
                return kind != "Hysteretic" or tuple(values[12:16]) == _NO_PINCHING_OR_DAMAGE
            case ("section", "Elastic", tag, modulus, area, about_z, about_y, shear_modulus, torsion):
                rigidities = (modulus * area, modulus * about_z, modulus * about_y, shear_modulus * torsion)
                laws = [Material("Elastic", (rigidity,)) for rigidity in rigidities]
                self.sections[tag] = Section(dict(zip(_ELASTIC_FORCES, laws, strict=True)), [])
            case ("section", "Fiber", tag, "-GJ", torsion, "-noCentroid"):
                self._fibres = []
                self.sections[tag] = Section({"T": Material("Elastic", (torsion,))}, self._fibres)
            case ("section", "Aggregator", tag, *pairs, "-section", inner):
                own = self.sections[inner]
                self.sections[tag] = Section(own.laws | self._laws(pairs), own.fibres)
            case ("section", "Aggregator", tag, *pairs):
                self.sections[tag] = Section(self._laws(pairs), [])
            case ("geomTransf", "Linear" | "PDelta" as kind, tag, x, y, z):
                self.axes[tag] = Axes(kind == "PDelta", (x, y, z), np.zeros((2, 3)))
            case ("geomTransf", "Linear" | "PDelta" as kind, tag, x, y, z, "-jntOffset", *arms) if (
                len(arms) == 6
            ):
                self.axes[tag] = Axes(kind == "PDelta", (x, y, z), np.reshape(arms, (2, 3)))
            case ("beamIntegration", "Lobatto", tag, section, 3):
                self.points[tag] = tuple(
                    Point(section, k / 2, weight / 6) for k, weight in enumerate((1, 4, 1))
                )
            case ("beamIntegration", "UserDefined", tag, count, *values) if len(values) == 3 * count:
                self.points[tag] = tuple(Point(*values[k::count]) for k in range(count))
            case ("element", "forceBeamColumn", tag, first, second, axes, points):
                self.elements[tag] = Element((first, second), self.axes[axes], self.points[points])
            case ("beamIntegration", "Legendre", tag, section, 1):
                self.points[tag] = (Point(section, 0.5, 1.0),)
            case ("element", "dispBeamColumn", tag, first, second, axes, points):
                self.elements[tag] = Element((first, second), self.axes[axes], self.points[points], True)
                acting = self.sections[self.points[points][0].section].laws
                return len(self.points[points]) == 1 and {k: law.kind for k, law in acting.items()} == _STRUT
            case _:
                return False
        return True

    def _laws(self, pairs: list[Any]) -> dict[str, Material]:
        return {force: self.materials[tag] for tag, force in zip(pairs[::2], pairs[1::2], strict=True)}

    def _read_load(self, command: Any) -> bool:
        match command:
            case ("timeSeries", "Path", tag, "-time", *values) if "-values" in values:
                split = values.index("-values")
                self.series[tag] = (values[:split], values[split + 1 :])
                return len(values) == 2 * split + 1
            case ("pattern", "Plain", _, series):
                self.patterns.append(Pattern(*self.series[series]))
            case ("load", node, *values) if len(values) == 6:
                self.patterns[-1].nodal.append((node, values))
            case ("eleLoad", "-ele", element, "-type", "-beamUniform", along_y, 0.0):
                self.patterns[-1].uniform.append((element, along_y))
            case ("sp", node, freedom, move):
                self.patterns[-1].moves[node, freedom - 1] = move
            case _:
                return False
        return True
