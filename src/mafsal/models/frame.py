"""A building's joints and bars while they are put together."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from mafsal.models.geometry import Line, Point
from mafsal.models.infill import Infill
from mafsal.models.parts import Joint, Member
from mafsal.models.schema import BeamEndFile, Modelling
from mafsal.models.verticals import Vertical


class Carrier(NamedTuple):
    """What takes the load on a `line`: a beam, or else a joint.

    A line load acts on the stretch `open_m` of it, and the rest lies in walls. A beam that is too short to
    bend is no member, but has a `web` (width, area) and so a weight. `offset_m` moves a beam off its line.
    """

    line: Line
    beam: int | None
    joint: int
    open_m: tuple[float, float]
    web: tuple[float, float] | None = None
    offset_m: Point = (0.0, 0.0)


class Bay(NamedTuple):
    """Where a panel of infill stands: on a `line` between two `ends`, whose faces lie `faces_m` along it."""

    name: str
    storey: int
    entry: int
    line: Line
    ends: tuple[Vertical, Vertical]
    faces_m: tuple[float, float]
    height_m: float
    stops_short: bool

    @property
    def clear(self) -> Line:
        return Line(self.line.at(self.faces_m[0]), self.line.at(self.line.length_m - self.faces_m[1]))


@dataclass
class Level:
    """A floor, or a landing under it: the joint at each point, and what carries its loads."""

    storey: int
    level_m: float
    elevation_m: float
    joint_at: dict[Point, int] = field(default_factory=dict)
    carriers: list[Carrier] = field(default_factory=list)


@dataclass
class Frame:
    """Here a beam ends at every joint. Each of `girders` has the numbers of the beams that make one member.

    `levels` goes by storey and `level_m`. `placed` has how each column and wall stands, and `by_word` the
    members that a word placed; both go by the member's number. `rows` has the rows of its schedule that
    each [[beams]] entry uses.
    """

    joints: list[Joint] = field(default_factory=list)
    members: list[Member] = field(default_factory=list)
    girders: list[list[int]] = field(default_factory=list)
    supports: dict[Point, int] = field(default_factory=dict)
    levels: dict[tuple[int, float], Level] = field(default_factory=dict)
    placed: dict[int, Vertical] = field(default_factory=dict)
    by_word: set[int] = field(default_factory=set)
    rows: dict[int, list[BeamEndFile]] = field(default_factory=dict)
    infills: dict[Bay, Infill] = field(default_factory=dict)

    def new_joint(self, level: Level, point: Point) -> int:
        self.joints.append(Joint(level.storey, (*point, level.elevation_m)))
        return len(self.joints) - 1


def with_faces(member: Member, at_i_m: float, at_j_m: float, modelling: Modelling) -> Member:
    """The member with its faces this far inside its ends, and the hinges and rigid parts that follow."""
    faces = (round(at_i_m, 9) + 0.0, round(at_j_m, 9) + 0.0)
    return replace(
        member,
        faces_m=faces,
        hinges_m=faces if modelling.hinges_at == "faces" else (0.0, 0.0),
        rigid_m=(modelling.rigid_joint_share * faces[0], modelling.rigid_joint_share * faces[1]),
    )
