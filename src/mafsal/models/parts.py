"""What a building is made of, as plain data: joints, members, slabs, floors and loads."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

import shapely

from mafsal.common.axes import AXES
from mafsal.common.units import GRAVITY_M_S2, Array
from mafsal.models.geometry import Line, Position, Ring, moved, turned, turning
from mafsal.models.section import Rectangle, Section

Kind = Literal["beam", "column", "wall", "basement_wall"]
LOAD_CASES = ("self_weight", "dead", "live", "snow")


class Joint(NamedTuple):
    """A rigid meeting point of members. Level 0 is the foundation; level k is the floor above storey k.

    A joint between two floors has the upper one's level. One that is `hanging` has only cantilevers under it.
    """

    level: int
    position_m: Position
    hanging: bool = False


class Spring(NamedTuple):
    """The stiffnesses of a support; None where it is fixed. `rocking_kNm_rad` is under sway in X and in Y."""

    joint: int
    vertical_kN_m: float | None
    horizontal_kN_m: float | None
    rocking_kNm_rad: tuple[float, float] | None


@dataclass(frozen=True)
class Member:
    """A beam, or one storey of a column or wall. Ends i and j: bottom and top, or least and greatest x or y.

    `ends_m` lie on the columns' axes, the floors' levels and the walls' faces, and reach the `joints` through
    rigid arms. `faces_m` is how far inside them the clear length starts: at the face of a column, or at the
    soffit of the beams. The hinges lie `hinges_m` inside the ends, and `rigid_m` of each end is rigid.

    `direction` is the sway that the member resists: "X", "Y" or "XY". A skew member counts in the nearer
    direction: the axes of a column's or wall's section are turned from X and Y by `angle_deg`, which is 45°
    at most. `points` name the places of a beam's ends, or all that a column or wall stands on. `sections`
    are those of ends i and j. A girder that has joints along it has `pieces`, from end i to end j, each of
    which is one element of the model.

    A beam at a landing lies `between_floors`, and so does the part of a column under it. A column that passes
    a level with nothing to hold it has the `free_length_m` between the joints that do. `entry` counts from 0
    the building file's [[beams]], [[columns]] or [[walls]] that placed the member.

    A beam that `joins_walls` runs between two of them, in their plane. A `coupling` beam has the stiffness
    and the shear rules of one (table 4.2, 7.6.8).
    """

    name: str
    kind: Kind
    storey: int
    direction: str
    points: tuple[str, ...]
    joints: tuple[int, int]
    ends_m: tuple[Position, Position]
    clear_length_m: float
    sections: tuple[Section, Section]
    secondary: bool = False
    cantilever: bool = False
    faces_m: tuple[float, float] = (0.0, 0.0)
    hinges_m: tuple[float, float] = (0.0, 0.0)
    rigid_m: tuple[float, float] = (0.0, 0.0)
    pieces: tuple[Member, ...] = ()
    joins_walls: bool = False
    coupling: bool = False
    angle_deg: float = 0.0
    pinned: tuple[bool, bool] = (False, False)
    between_floors: bool = False
    free_length_m: float = 0.0
    entry: int = 0

    @property
    def length_m(self) -> float:
        return math.dist(*self.ends_m)

    @property
    def section(self) -> Section:
        return self.sections[0]

    @property
    def reinforced(self) -> bool:
        """Basement walls stay elastic, and need no bars."""
        return self.kind == "basement_wall" or all(end.reinforced for end in self.sections)

    @property
    def hinged_length_m(self) -> float:
        """The length between the two hinges."""
        return self.length_m - sum(self.hinges_m)

    @property
    def flexible_length_m(self) -> float:
        return self.length_m - sum(self.rigid_m)

    @property
    def shear_span_m(self) -> float:
        """Ls of a hinge: half the length between the hinges, or all of it where one end is free to turn."""
        return self._span_m(self.hinged_length_m)

    @property
    def flexible_span_m(self) -> float:
        """Ls of eq. 5.2, which is that of the length that bends."""
        return self._span_m(self.flexible_length_m)

    def _span_m(self, own_m: float) -> float:
        length_m = own_m + max(self.free_length_m - self.length_m, 0.0)
        return length_m if self.cantilever or any(self.pinned) else length_m / 2

    @property
    def line(self) -> Line:
        """A beam in plan."""
        return Line(self.ends_m[0][:2], self.ends_m[1][:2])

    @property
    def skew(self) -> bool:
        """Whether its planes lie along neither X nor Y."""
        return bool(self.angle_deg) or (self.kind == "beam" and all(self.line.unit))

    def in_plan(self, box: Rectangle) -> Ring:
        """The corners of a rectangle of a column's or wall's section."""
        return tuple(moved(turned(corner, self.angle_deg), self.ends_m[0]) for corner in box.corners)

    def plane_shares(self, axis: int) -> Array:
        """What a unit on each section axis gives along the plan's `axis`. A wall has only its planes."""
        return turning(self.angle_deg)[axis] * [way in self.direction for way in AXES]

    def shear_area_m2(self, axis: int) -> float:
        """The area of a wall's legs along the plan's `axis`. A skew leg counts by its cosine squared."""
        cosines = turning(self.angle_deg)[axis]
        return float(
            sum(leg.area * cosines[int(leg.sides[1] > leg.sides[0])] ** 2 for leg in self.section.outline)
        )


class Slab(NamedTuple):
    """A grid cell or a polygon of a floor. Loads are by load case.

    A polygon has `rings`, its edge and then its holes, and its `outline` is the rectangle round it. `span` is
    "two-way", or "X" or "Y" turned by `angle_deg`. `entry` counts from 0 the [[slabs]] that placed it.
    """

    storey: int
    outline: Rectangle
    span: str
    loads_kN_m2: dict[str, float]
    rings: tuple[Ring, ...] = ()
    angle_deg: float = 0.0
    entry: int = 0

    @property
    def shape(self) -> shapely.Polygon:
        return _polygon(self.rings or (self.outline.corners,))


@lru_cache(maxsize=4096)
def _polygon(rings: tuple[Ring, ...]) -> shapely.Polygon:
    return shapely.Polygon(rings[0], rings[1:])


class Floor(NamedTuple):
    """The floor above a storey, with the mass of G + nQ."""

    storey: int
    height_m: float
    elevation_m: float
    mass_t: float
    inertia_tm2: float
    centre_m: tuple[float, float]
    area_m2: float

    @property
    def weight_kN(self) -> float:
        return self.mass_t * GRAVITY_M_S2


class Diaphragm(NamedTuple):
    """A part of a floor that is rigid in its plane, with the `joints` that it holds.

    Its drift is measured over `height_m` from the diaphragm number `below`, which is -1 for the foundation.
    """

    storey: int
    elevation_m: float
    height_m: float
    below: int
    mass_t: float
    inertia_tm2: float
    centre_m: tuple[float, float]
    joints: tuple[int, ...]


class GivenLoad(NamedTuple):
    """One entry of a building file's loads, over all its storeys. `extent` is in m², in m, or a count.

    `given_kN` is the entry's load times that extent, and `in_walls_kN` the part of it that a line load leaves
    out where walls stand. Both are by load case.
    """

    place: str
    extent: float
    unit: str
    given_kN: tuple[float, ...]
    in_walls_kN: tuple[float, ...]


@dataclass(frozen=True)
class GravityLoad:
    """Downward loads.

    `uniform_kN_m` (elements) gives each beam its true mean fixed-end moment, and `end_kN` (elements, 2) makes
    up its true end reactions. `weight_kN` (elements) is the own weight of columns and walls. `joint_loads`
    (joints, 3) is all but the uniform load, as force and moments about X and Y on the joints.
    """

    uniform_kN_m: Array
    end_kN: Array
    weight_kN: Array
    joint_loads: Array

    def parts(self) -> tuple[Array, Array, Array, Array]:
        return self.uniform_kN_m, self.end_kN, self.weight_kN, self.joint_loads
