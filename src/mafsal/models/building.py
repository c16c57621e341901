"""A checked building, and what follows from its parts.

The names that are imported `as` themselves were released from this module, so programs still find them here.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from mafsal.codes.tbdy2018 import classes, loads
from mafsal.codes.tbdy2018.limits import KNOWLEDGE_FACTORS
from mafsal.common.axes import AXES
from mafsal.common.errors import InputError
from mafsal.common.units import Array
from mafsal.models.geometry import Point, turning
from mafsal.models.geometry import Position as Position
from mafsal.models.grid import Grid
from mafsal.models.infill import Infill
from mafsal.models.parts import LOAD_CASES as LOAD_CASES
from mafsal.models.parts import Diaphragm, GivenLoad, Spring
from mafsal.models.parts import Floor as Floor
from mafsal.models.parts import GravityLoad as GravityLoad
from mafsal.models.parts import Joint as Joint
from mafsal.models.parts import Kind as Kind
from mafsal.models.parts import Member as Member
from mafsal.models.parts import Slab as Slab
from mafsal.models.plan import Plan
from mafsal.models.schema import BuildingFile, Stiffness, Strengths
from mafsal.models.section import Section
from mafsal.models.site import DESIGN_EARTHQUAKE, site_levels
from mafsal.models.site import Site as Site


@lru_cache(maxsize=8192)
def _weakened(section: Section, factor: float) -> Section:
    return section.weakened(factor)


@dataclass(frozen=True, eq=False)
class Building:
    """A building that has been checked, with its members, loads and masses worked out.

    Get one from `read_building` or `make_building`. It cannot be changed in place: change the dictionary
    from `to_data`, and make another building from that.

    Attributes:
        document: The checked contents of the building file, with its bar schedules written in.
        files: The files that were read for it.
        source: The file name that its errors show.
        grid: The axes of the plan, with their coordinates in m.
        site: The spectral coefficients `sds` and `sd1`, in g, of the earthquake level that it is analysed
            for. It is None if the file gives no site.
        strengths: The material strengths of the nonlinear model, "expected", "characteristic" or "existing".
        stiffness: The rule for the stiffness of the nonlinear model's members, "eq_5.2", "table_4.2", "gross"
            or "given".
        joints: The points where members meet. Each has a `level` (0 at the foundation) and a `position_m`.
        members: Every beam, and every storey of each column and wall. Each has a `name`, `kind`, `storey`,
            `section` and `length_m`. Results refer to a member by its index here.
        slabs: The slab panels, each with its `storey` and its `loads_kN_m2`.
        floors: The floor above each storey, lowest first. Each has a `height_m`, `elevation_m`, `mass_t`,
            `weight_kN`, `inertia_tm2`, `centre_m` and `area_m2`.
        loads: The gravity loads, in kN and m, of the cases "self_weight", "dead", "live" and "snow".
        settlement_m: The downward settlement of the supports in m, by joint index. The nonlinear model
            settles after gravity has been applied.
        warnings: A sentence for each thing in its files that is not used, or that looks like a mistake.
        split_floors: The rigid parts (diaphragms) of the floors. It is empty if each floor is one diaphragm
            that holds all its joints.
        springs: The supports that are springs, with their stiffnesses in kN/m and kN m/rad.
        given_loads: The total of each load entry of the file, in kN. It serves `audit_building`, and is not
            stored with results.
        by_word: The indices of the members that a word such as "all" placed. It too serves only the audit.
        infills: The infill panels that are modelled as struts.
    """

    document: BuildingFile
    files: tuple[Path, ...]
    source: str
    grid: Grid
    site: Site | None
    strengths: Strengths
    stiffness: Stiffness
    joints: tuple[Joint, ...]
    members: tuple[Member, ...]
    slabs: tuple[Slab, ...]
    floors: tuple[Floor, ...]
    loads: dict[str, GravityLoad]
    settlement_m: dict[int, float]
    warnings: tuple[str, ...] = ()
    split_floors: tuple[Diaphragm, ...] = ()
    springs: tuple[Spring, ...] = ()
    given_loads: tuple[GivenLoad, ...] = ()
    by_word: frozenset[int] = frozenset()
    infills: tuple[Infill, ...] = ()

    def __repr__(self) -> str:
        return f"<Building {self.name!r}: {len(self.floors)} storeys, {len(self.members)} members>"

    @property
    def name(self) -> str:
        """The name that the building file gives."""
        return self.document.name

    @cached_property
    def directions(self) -> tuple[str, ...]:
        """The directions of sway, which are "X" and "Y", or "X" alone for a plane frame."""
        lines = {y for member in self.members for _, y in self.places_m(member)} | set(self.grid.y_m)
        return ("X",) if len(lines) == 1 else ("X", "Y")

    @cached_property
    def plan(self) -> Plan:
        return Plan(self.grid, self.document.points)

    def places_m(self, member: Member) -> list[Point]:
        """Where a member's `points` are."""
        for label in member.points:
            if label not in self._places_m:
                self._places_m[label] = self.plan.point(label)
        return [self._places_m[label] for label in member.points]

    @cached_property
    def _places_m(self) -> dict[str, Point]:
        return {}

    @cached_property
    def diaphragms(self) -> tuple[Diaphragm, ...]:
        """What carries the masses, from the lowest up. The last is the roof, or its largest part."""
        return self.split_floors or tuple(
            Diaphragm(
                storey=floor.storey,
                elevation_m=floor.elevation_m,
                height_m=floor.height_m,
                below=floor.storey - 2,
                mass_t=floor.mass_t,
                inertia_tm2=floor.inertia_tm2,
                centre_m=floor.centre_m,
                joints=tuple(k for k, joint in enumerate(self.joints) if joint.level == floor.storey),
            )
            for floor in self.floors
        )

    @cached_property
    def diaphragm_storeys(self) -> np.ndarray:
        return np.array([diaphragm.storey for diaphragm in self.diaphragms])

    def diaphragms_up_to(self, storey: int) -> int:
        """How many diaphragms there are on the floors of this storey and of those below."""
        return int((self.diaphragm_storeys <= storey).sum())

    @cached_property
    def to_plan(self) -> Array:
        """(members, 2, 2): from what a column or wall has on its section's axes to the plan's X and Y."""
        return np.array([turning(member.angle_deg) for member in self.members])

    @property
    def weight_kN(self) -> float:
        """The seismic weight of all the floors, G + nQ, in kN."""
        return sum(floor.weight_kN for floor in self.floors)

    @property
    def height_m(self) -> float:
        """The height of the roof above the foundation, in m. It includes any basements."""
        return self.floors[-1].elevation_m

    @property
    def reinforced(self) -> bool:
        """Whether every member has its bars, as nonlinear analysis needs."""
        return all(member.reinforced for member in self.members)

    @cached_property
    def elements_of(self) -> tuple[tuple[int, ...], ...]:
        """Each member's places in `elements`, from end i to end j. The first is the member's own number."""
        places, free = [], len(self.members)
        for index, member in enumerate(self.members):
            further = len(member.pieces[1:])
            places.append((index, *range(free, free + further)))
            free += further
        return tuple(places)

    @cached_property
    def elements(self) -> tuple[Member, ...]:
        """The model's bars: each member, or its first piece, and then the further pieces of the girders."""
        first = [member.pieces[0] if member.pieces else member for member in self.members]
        return (*first, *(piece for member in self.members for piece in member.pieces[1:]))

    @cached_property
    def last_elements(self) -> list[int]:
        """The element that has each member's end j."""
        return [places[-1] for places in self.elements_of]

    @cached_property
    def piers(self) -> frozenset[str]:
        """The names of the walls that a coupling beam meets, in any storey."""
        met = {joint for member in self.members if member.coupling for joint in member.joints}
        return frozenset(m.name for m in self.members if m.kind == "wall" and m.joints[1] in met)

    @property
    def earthquake(self) -> str:
        """The level of `site`, from "DD-1" to "DD-4"."""
        return (self.document.site and self.document.site.earthquake) or DESIGN_EARTHQUAKE

    @property
    def design_class(self) -> str:
        """DTS, which comes from DD-2 whatever level is analysed (table 3.2)."""
        self.require_site()
        sds = site_levels(self.document.site)[DESIGN_EARTHQUAKE].sds
        return classes.design_class(sds, self.document.use_class)

    @property
    def knowledge_factor(self) -> float:
        """The factor on an existing building's capacities (15.2.12); 1 for a new building."""
        return KNOWLEDGE_FACTORS[self.document.existing.knowledge] if self.document.existing else 1.0

    @property
    def bending_factor(self) -> float:
        """The factor on the strengths of the nonlinear model's hinges and fibres."""
        return self.knowledge_factor if self.document.modelling.knowledge_on_bending else 1.0

    def modelled_sections(self, member: Member) -> list[Section]:
        """The sections of a member's ends i and j, with the strengths of the nonlinear model."""
        return [_weakened(section, self.bending_factor) for section in member.sections]

    def has_plain_bars(self, section: Section) -> bool:
        existing = self.document.existing
        if existing is None or section.plain_bars is not None:
            return bool(section.plain_bars)
        return self.document.materials.steel == "S220" if existing.plain_bars is None else existing.plain_bars

    def to_data(self) -> dict[str, Any]:
        """Give the building as a dictionary that has the keys of a building file.

        Returns:
            A new dictionary for `make_building`. It needs no other file, because the bar schedules are
            written into it. Keys that have their default values are left out.
        """
        return self.document.model_dump(mode="json", by_alias=True, exclude_defaults=True)

    def gravity(self, factors: dict[str, float] | None = None) -> GravityLoad:
        """A sum of load cases; by default the seismic weight: G + nQ, and 30 % of the snow."""
        if factors is None:
            live = self.document.live_load_share
            factors = {"self_weight": 1.0, "dead": 1.0, "live": live, "snow": loads.SNOW_IN_MASS}
        parts = [np.zeros_like(part) for part in self.loads["dead"].parts()]
        for case, factor in factors.items():
            for total, part in zip(parts, self.loads[case].parts(), strict=True):
                total += factor * part
        return GravityLoad(*parts)

    def gravity_with_earthquake(self) -> GravityLoad:
        """The static load of eq. 5.1, which the nonlinear model carries: (1 + 0.2 SDS) G + nQ + 0.2 S."""
        vertical = self.document.modelling.vertical_earthquake
        dead = loads.dead_load_factor(self.site.sds) if vertical and self.site else 1.0
        live, snow = self.document.live_load_share, loads.SNOW_WITH_EARTHQUAKE
        return self.gravity({"self_weight": dead, "dead": dead, "live": live, "snow": snow})

    def wall_area_ratio(self) -> dict[str, float]:
        """Find the area of the ground storey's walls as a fraction of its floor area.

        Returns:
            The fraction for "X" and for "Y". Each counts the wall legs that lie along that direction.
        """
        floor = self.floors[self.document.basement_storeys]
        areas = dict.fromkeys("XY", 0.0)
        for member in self.members:
            if member.kind == "wall" and member.storey == floor.storey and member not in self.detached:
                for direction, axis in AXES.items():
                    areas[direction] += member.shear_area_m2(axis)
        return {
            direction: area / floor.area_m2 if floor.area_m2 else 0.0 for direction, area in areas.items()
        }

    @cached_property
    def detached(self) -> tuple[Member, ...]:
        """The columns and walls that reach no diaphragm, directly or through those above."""
        reaching = {joint for diaphragm in self.diaphragms for joint in diaphragm.joints}
        reaching.update(joint for member in self.elements if member.kind == "beam" for joint in member.joints)
        upright = [member for member in self.members if member.kind != "beam"]
        for member in reversed(upright):
            if member.joints[1] in reaching:
                reaching.add(member.joints[0])
        return tuple(member for member in upright if member.joints[1] not in reaching)

    def gauge_length_m(self, wall: Member) -> float:
        """The height that a wall's strains are averaged over: half its length, at most a storey."""
        half = max(max(leg.sides) for leg in wall.section.outline) / 2
        return min(self.document.modelling.wall_gauge_length_m or half, wall.length_m)

    def require_site(self) -> Site:
        if self.site is None:
            cure = "Add it, as site = { sds = 1.0, sd1 = 0.3 }."
            raise InputError("this analysis needs the site's spectrum.", self.source, "site", cure)
        return self.site

    def require_full_bond(self, check: str) -> None:
        """Refuse short laps and anchorages in a `check` that would take the bars at their full strength."""
        for member in self.elements:
            if member.section.bond_ratios != (1.0, 1.0):
                raise InputError(
                    f"{check} cannot allow for a short lap or anchorage.",
                    self.source,
                    f"sections.{member.section.name}",
                    "Remove lap_ratio and anchorage_ratio, or lower steel_yield_MPa in their place.",
                )

    def require_bars(self) -> None:
        for member in self.members:
            if not member.reinforced:
                raise InputError(
                    f"{member.kind} {member.name} in storey {member.storey} has no bars.",
                    self.source,
                    f"sections.{member.section.name}",
                    "Give its bars and ties, or let `mafsal design` choose them.",
                )
