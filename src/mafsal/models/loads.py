"""A building file's gravity loads: own weight, slabs, line loads and point loads."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from mafsal.common.errors import InputError, located
from mafsal.common.units import Array
from mafsal.models.beam_lines import lines_of
from mafsal.models.diaphragms import REACH_M, Part
from mafsal.models.frame import Bay, Carrier, Frame, Level
from mafsal.models.geometry import Line, Point, as_shapes, edges_of, gyration_m2, moved
from mafsal.models.grid import word_of
from mafsal.models.infill import face_weight_kN_m2
from mafsal.models.loading import Loading, Transfer
from mafsal.models.notation import list_items
from mafsal.models.parts import LOAD_CASES, GivenLoad
from mafsal.models.placing import Placer
from mafsal.models.plan import near
from mafsal.models.schema import LineLoadsFile
from mafsal.models.section import gross_properties
from mafsal.models.tributaries import Panel, panels_of, pieces_of, point_shares, slab_shares

# Two Gauss points give a uniform load's fixed-end moments and polar inertia exactly.
_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)
_IN_LINE_M = 0.02  # a load this near a beam's line is on it
_OFF_SLAB_M = 0.3  # a load this near a slab's edge is on it
_BIT_M = 0.25


class _Floor(NamedTuple):
    """What carries the loads of one level, and the panels of its slabs."""

    level: Level
    panels: tuple[Panel, ...]
    tree: shapely.STRtree


def find_loads(placer: Placer, frame: Frame, parts: Sequence[Part]) -> tuple[Loading, list[GivenLoad]]:
    """The loads on the frame, and each entry's load as the file gives it."""
    loader = _Loader(placer, frame, parts)
    loader.add_own_weight()
    loader.add_slabs()
    _refuse_flat_slabs(placer, frame)
    loader.add_line_loads()
    loader.add_infill()
    loader.add_point_loads()
    return loader.loading, loader.given


def _refuse_flat_slabs(placer: Placer, frame: Frame) -> None:
    """Slab loads go to beams and walls, so a column under a slab with no beam would carry none of them."""
    framed = {joint for m in frame.members if m.kind == "beam" for joint in m.joints}
    framed.update(m.joints[1] for m in frame.members if m.kind.endswith("wall"))
    for index, member in enumerate(frame.members):
        if member.kind == "column" and member.joints[1] not in framed:
            floor = placer.floors[member.storey - 1]
            if frame.placed[index].shape.distance(floor) <= REACH_M and not placer.first_release:
                cause = f"column {member.name} of storey {member.storey} meets the slab but no beam."
                raise InputError(cause, place="beams", cure="Add its beams; flat slabs are not modelled.")


class _Loader:
    def __init__(self, placer: Placer, frame: Frame, parts: Sequence[Part]) -> None:
        self.placer, self.frame, self.plan, self.document = placer, frame, placer.plan, placer.document
        self.loading, self.given = Loading(placer, frame, parts), list[GivenLoad]()
        self.floors: dict[tuple[int, float], _Floor] = {}
        self.dead_lines: dict[int, list[tuple[Line, str]]] = defaultdict(list)
        for (storey, level_m), level in frame.levels.items():
            if placer.first_release:
                level.carriers = _on_the_grid(level)
            level.carriers = _each_stretch_once(level.carriers)
            lines = tuple(carrier.line for carrier in level.carriers)
            panels = () if level_m else panels_of(placer.floors[storey - 1], lines)
            self.floors[storey, level_m] = _Floor(level, panels, shapely.STRtree([p.shape for p in panels]))

    def _record(self, place: str, extent: float, unit: str, load: Array, in_walls: float = 0.0) -> None:
        totals = (tuple((amount * load).tolist()) for amount in (extent, in_walls))
        self.given.append(GivenLoad(place, extent, unit, *totals))

    def _along(self, carrier: Carrier, load: Array, low_m: float, high_m: float, offset_m: Point) -> None:
        """A load on a stretch of a carrier's line, or `offset_m` from it."""
        length = high_m - low_m
        with self.loading.transfer() as transfer:
            middle = moved(carrier.line.at((low_m + high_m) / 2), offset_m)
            ends = [carrier.joint] if carrier.beam is None else self.frame.members[carrier.beam].joints
            for joint in ends:
                self.loading.acts(transfer, joint, load * length / len(ends), middle, length**2 / 12)
            self.loading.carry(transfer, carrier, load, low_m + length * _GAUSS, np.full(2, length / 2))

    def add_own_weight(self) -> None:
        unit_weight, own = self.document.materials.unit_weight_kN_m3, np.array([1.0, 0.0, 0.0, 0.0])
        volume_m3 = 0.0
        for level in self.frame.levels.values() if unit_weight else ():
            beams = [
                carrier for carrier in level.carriers if carrier.web and carrier.open_m[0] < carrier.open_m[1]
            ]
            for carrier, slab_kN_m2 in zip(beams, self._slab_weights(level, beams), strict=True):
                assert carrier.web is not None
                # The slab runs to the axis, so its weight already covers the top of the web.
                weight = max(unit_weight * carrier.web[1] - slab_kN_m2 * carrier.web[0], 0.0)
                self._along(carrier, weight * own, *carrier.open_m, carrier.offset_m)
                volume_m3 += weight / unit_weight * (carrier.open_m[1] - carrier.open_m[0])
        for index, member in enumerate(self.frame.members):
            if member.kind != "beam":
                elastic, at = member.section.elastic, member.ends_m[0][:2]
                volume_m3 += elastic.area_m2 * member.length_m
                self.loading.weights[:, index] = weight_kN = (
                    unit_weight * elastic.area_m2 * member.length_m * own
                )
                # The concrete's own shape, since a section's given inertia is a stiffness and not a mass.
                shape = gross_properties(member.section.outline, elastic.modulus_mpa)
                for joint in member.joints:
                    self.loading.on_joint(joint, weight_kN / 2, at)
                    self.loading.add_mass(joint, weight_kN / 2, at, sum(shape.inertia_m4) / shape.area_m2)
        self._record("members", volume_m3, "m³", unit_weight * own)

    def _slab_weights(self, level: Level, beams: list[Carrier]) -> Array:
        """The mean of the slabs' own weights on the two sides of each beam."""
        slabs, weights = self.placer.slabs[level.storey - 1], np.zeros(len(beams))
        if level.level_m or not (slabs and beams):
            return weights
        tree, own = (
            shapely.STRtree([s.shape for s in slabs]),
            np.array([s.loads_kN_m2["self_weight"] for s in slabs]),
        )
        middles, units = (np.array([getattr(c.line, name) for c in beams]) for name in ("middle", "unit"))
        for side in (-0.02, 0.02):
            beam, slab = tree.query(shapely.points(middles + side * units[:, ::-1] * [-1, 1]), "intersects")
            beam, first = np.unique(beam, return_index=True)
            weights[beam] += own[slab[first]] / 2
        # A beam that is too short to bend has always weighed in full.
        return weights * [carrier.beam is not None for carrier in beams]

    def add_slabs(self) -> None:
        areas, loads = np.zeros(len(self.document.slabs)), {}
        for storey, slabs in enumerate(self.placer.slabs, 1):
            floor, in_panel = self.floors[storey, 0.0], dict[int, list[tuple[int, shapely.Polygon, float]]]()
            for number, slab in enumerate(slabs):
                pieces = pieces_of(slab, floor.panels, floor.tree)
                scale = slab.shape.area / (sum(piece.area for _, piece in pieces) or 1.0)
                for panel, piece in pieces:
                    in_panel.setdefault(panel, []).append((number, piece, scale * piece.area))
                areas[slab.entry] += slab.shape.area
                loads[slab.entry] = np.array([slab.loads_kN_m2[case] for case in LOAD_CASES])
            for panel, own in in_panel.items():
                carriers = [floor.level.carriers[k] for k in floor.panels[panel].lines]
                with self.loading.transfer() as transfer:
                    for number, piece, area_m2 in own:
                        self._add_piece(transfer, storey, number, piece, area_m2, carriers)
        for entry, load in sorted(loads.items()):
            self._record(f"slabs[{entry + 1}]", float(areas[entry]), "m²", load)

    def _add_piece(
        self,
        transfer: Transfer,
        storey: int,
        number: int,
        piece: shapely.Polygon,
        area_m2: float,
        carriers: list[Carrier],
    ) -> None:
        slab = self.placer.slabs[storey - 1][number]
        load = area_m2 * np.array([slab.loads_kN_m2[case] for case in LOAD_CASES])
        if (shares := slab_shares(slab, piece, [carrier.line for carrier in carriers])) is None:
            corners = piece.exterior.coords[:-1] if slab.rings else (piece.bounds[:2], piece.bounds[2:])
            name = "-".join(self.plan.label(self.plan.snapped(corner)) for corner in corners[:8])
            cause = f"no beam or wall carries panel {name} of storey {storey}, which spans {slab.span}."
            raise InputError(
                cause,
                place=f"slabs[{slab.entry + 1}]",
                cure="Add beams at its edges; flat slabs are not modelled.",
            )
        self.loading.acts(
            transfer, carriers[shares[0].line].joint, load, piece.centroid.coords[0], gyration_m2(piece)
        )
        for share in shares:
            self.loading.carry(transfer, carriers[share.line], load, share.along_m, share.amounts)

    def add_line_loads(self) -> None:
        for number, entry in enumerate(self.document.line_loads, 1):
            place, length_m, in_walls_m = f"line_loads[{number}]", 0.0, 0.0
            load = np.array([0.0, entry.dead_kN_m, entry.live_kN_m, entry.snow_kN_m])
            for storey in self.placer.storeys(entry.storeys, place):
                if (floor := self.floors.get((storey, entry.level_m))) is None:
                    cause = f"storey {storey} has no beams at {entry.level_m:g} m."
                    raise InputError(cause, place=f"{place}.level_m", cure="Give the level_m of its beams.")
                for line, named in self._loaded_lines(entry, floor.level, place).items():
                    with located(f"{place}.{'to' if entry.on is None else 'on'}"):
                        loaded_m, skipped_m = self._add_line(floor, line, load, named=named)
                    length_m, in_walls_m = length_m + loaded_m + skipped_m, in_walls_m + skipped_m
                    if entry.dead_kN_m and not entry.level_m:
                        self.dead_lines[storey].append((line, place))
            self._record(place, length_m, "m", load, in_walls_m)

    def add_infill(self) -> None:
        """A panel weighs on the floor that it stands on, and so not on the frame if that is the ground."""
        areas_m2, dead = defaultdict[int, float](float), np.eye(len(LOAD_CASES))[LOAD_CASES.index("dead")]
        for bay in self.frame.infills:
            entry, place = self.document.infills[bay.entry], f"infills[{bay.entry + 1}]"
            if bay.storey > 1 and face_weight_kN_m2(entry):
                self._check_weighed_once(bay, place)
                solid_m = bay.height_m * (1 - entry.opening_ratio)
                with located(place):
                    load = face_weight_kN_m2(entry) * solid_m * dead
                    loaded_m, _ = self._add_line(
                        self.floors[bay.storey - 1, 0.0], bay.clear, load, named=True
                    )
                areas_m2[bay.entry] += solid_m * loaded_m
        for number, area_m2 in sorted(areas_m2.items()):
            load = face_weight_kN_m2(self.document.infills[number]) * dead
            self._record(f"infills[{number + 1}]", area_m2, "m²", load)

    def _check_weighed_once(self, bay: Bay, place: str) -> None:
        """A line load under a panel is most likely its weight. Only the file can say that it is not."""
        if self.document.infills[bay.entry].dead_kN_m2 is not None:
            return
        for line, other in self.dead_lines[bay.storey - 1]:
            low, high = _stretch_on(bay.clear, line) or (0.0, 0.0)
            if min(high, bay.clear.length_m) - max(low, 0.0) > _BIT_M:
                cause = (
                    f"{other} loads {bay.name} of floor {bay.storey - 1} too, so the wall that stands there "
                    "may be weighed twice."
                )
                cure = "Remove that load; or give dead_kN_m2, as 0 if the line load is the wall's weight."
                raise InputError(cause, place=place, cure=cure)

    def _loaded_lines(self, entry: LineLoadsFile, level: Level, place: str) -> dict[Line, bool]:
        """With slabs, "perimeter" is their whole edge, and the other words are the beams under them."""
        floor, lines = self.placer.floors[level.storey - 1], dict[Line, bool]()
        if entry.on is None or floor.is_empty or self.placer.first_release:
            return lines_of(self.placer, entry, level.storey, place)
        beams = [carrier.line for carrier in level.carriers if carrier.web]
        middles = shapely.points(np.reshape([line.middle for line in beams], (-1, 2)))
        on_floor, on_edge = near(floor, middles), near(floor.boundary, middles)
        with located(f"{place}.on"):
            items = list_items(entry.on)
        if named := ", ".join("-".join(item) for item in items if not word_of(item)):
            lines = lines_of(self.placer, entry.model_copy(update={"on": named}), level.storey, place)
        words = set(map(word_of, items))
        caught = [
            line
            for line, on_it, at_edge in zip(beams, on_floor, on_edge, strict=True)
            if on_it
            and words & {"all", "xy"[line.axis], "perimeter" if at_edge else "inner"}
            and not (at_edge and "perimeter" in words)
        ]
        caught += edges_of(floor) if "perimeter" in words else []
        # What is both named and caught by a word is loaded once.
        left = shapely.difference(as_shapes(caught), shapely.union_all(as_shapes(lines)).buffer(1e-6))
        rest = [part.coords for each in left for part in shapely.get_parts(each) if part.length > 1e-3]
        return lines | dict.fromkeys((Line.between(ends[0], ends[-1]) for ends in rest), False)

    def _add_line(self, floor: _Floor, line: Line, load: Array, *, named: bool) -> tuple[float, float]:
        """Load what lies along a line, and the slab under the rest. Gives the lengths loaded and left out.

        The load stops where a beam runs into a wall. A wall that it lies on takes it only if it is named.
        """
        gaps, loaded_m, skipped_m = [(0.0, line.length_m)], 0.0, 0.0
        for carrier in floor.level.carriers:
            if (stretch := _stretch_on(line, carrier.line)) is None:
                continue
            for low, high in ((max(low, stretch[0]), min(high, stretch[1])) for low, high in gaps):
                if high - low > 1e-9:
                    taken_m = self._add_stretch(carrier, Line(line.at(low), line.at(high)), load, named=named)
                    loaded_m, skipped_m = loaded_m + taken_m, skipped_m + high - low - taken_m
            gaps = _outside(gaps, *stretch)
        for low, high in gaps if named or (floor.panels and not self.placer.first_release) else ():
            count = math.ceil((high - low) / _BIT_M)
            bits = np.array([line.at(low + (k + 0.5) / count * (high - low)) for k in range(count)])
            if not self._on_slabs(floor, bits, load * (high - low) / count, ((high - low) / count) ** 2 / 12):
                span = "-".join(self.plan.label(self.plan.snapped(line.at(at))) for at in (low, high))
                cause = f"storey {floor.level.storey} has no beam on {span}, and no slab there."
                raise InputError(cause, cure="Narrow the load.")
            loaded_m += high - low
        return loaded_m, skipped_m

    def _add_stretch(self, carrier: Carrier, stretch: Line, load: Array, *, named: bool) -> float:
        """Load the part of a stretch of a carrier's line that lies in no wall, and give its length."""
        low, high = sorted(map(carrier.line.along_m, stretch))
        is_wall = carrier.web is None or (self.placer.first_release and carrier.beam is None)
        if is_wall and not named:
            return 0.0
        if not is_wall:
            low, high = max(low, carrier.open_m[0]), min(high, carrier.open_m[1])
        if high > low:
            self._along(carrier, load, low, high, (0.0, 0.0))
        return max(high - low, 0.0)

    def _on_slabs(self, floor: _Floor, points: Array, load: Array, gyration: float = 0.0) -> bool:
        """Put a load at each point, through the panel that it lies on. False if one lies on none."""
        found = floor.tree.query_nearest(shapely.points(points), _OFF_SLAB_M, all_matches=False)
        if found.shape[1] < len(points) or not all(floor.panels[panel].lines for panel in found[1]):
            return False
        for panel in np.unique(found[1]):
            carriers = [floor.level.carriers[k] for k in floor.panels[panel].lines]
            self._at_points(points[found[0, found[1] == panel]], load, carriers, gyration)
        return True

    def _at_points(self, points: Array, load: Array, carriers: list[Carrier], gyration: float = 0.0) -> None:
        shares = point_shares(points, np.ones(len(points)), [carrier.line for carrier in carriers])
        with self.loading.transfer() as transfer:
            for x, y in points:
                self.loading.acts(transfer, carriers[shares[0].line].joint, load, (x, y), gyration)
            for share in shares:
                self.loading.carry(transfer, carriers[share.line], load, share.along_m, share.amounts)

    def add_point_loads(self) -> None:
        for number, entry in enumerate(self.document.point_loads, 1):
            place, count = f"point_loads[{number}]", 0
            load = np.array([0.0, entry.dead_kN, entry.live_kN, entry.snow_kN])
            for storey in self.placer.storeys(entry.storeys, place):
                floor = self.floors[storey, 0.0]
                with located(f"{place}.at"):
                    points = self.plan.select_among(
                        entry.at, floor.level.joint_at, self.placer.floors[storey - 1]
                    )
                    for point in points:
                        self._add_point(floor, point, load)
                count += len(points)
            self._record(place, count, "points", load)

    def _add_point(self, floor: _Floor, point: Point, load: Array) -> None:
        """On a joint, or else on the beam, wall or slab that it lies on."""
        carriers = floor.level.carriers
        if (joint := floor.level.joint_at.get(point)) is not None:
            self.loading.on_joint(joint, load, point)
            self.loading.add_mass(joint, load, point)
        elif (
            under := shapely.dwithin(as_shapes(c.line for c in carriers), shapely.Point(point), _IN_LINE_M)
        ).any():
            self._at_points(np.array([point]), load, [carriers[under.argmax()]])
        elif not self._on_slabs(floor, np.array([point]), load):
            cause = (
                f"floor {floor.level.storey} has no joint at {self.plan.label(point)}, and no beam or slab."
            )
            raise InputError(cause, cure="Put point loads on the floor.")


def _on_the_grid(level: Level) -> list[Carrier]:
    """In the first release, a wall carried load only from one of its grid points to another."""
    kept = [carrier for carrier in level.carriers if carrier.web]
    for wall in (carrier for carrier in level.carriers if not carrier.web):
        points = sorted(
            point
            for point, joint in level.joint_at.items()
            if joint == wall.joint
            and abs(wall.line.aside_m(point)) < 1e-6
            and abs(wall.line.along_m(point) - wall.line.length_m / 2) <= wall.line.length_m / 2 + _OFF_SLAB_M
        )
        kept += [wall._replace(line=Line(points[0], points[-1]))] if points[1:] else []
    return kept


def _each_stretch_once(carriers: list[Carrier]) -> list[Carrier]:
    """A beam's line runs on into a wall, and there takes the place of the wall's own."""
    beams, walls = [carrier for carrier in carriers if carrier.web], []
    for wall in (carrier for carrier in carriers if not carrier.web):
        gaps = [(0.0, wall.line.length_m)]
        for beam in beams:
            if stretch := _stretch_on(wall.line, beam.line):
                gaps = _outside(gaps, *stretch)
        walls += [wall._replace(line=Line(wall.line.at(low), wall.line.at(high))) for low, high in gaps]
    return beams + walls


def _stretch_on(line: Line, other: Line) -> tuple[float, float] | None:
    """Where along a line another one starts and ends, if it lies in line with it."""
    if abs(line.aside_m(other.start)) > _IN_LINE_M or abs(line.aside_m(other.end)) > _IN_LINE_M:
        return None
    first, last = sorted(map(line.along_m, other))
    return first, last


def _outside(stretches: list[tuple[float, float]], first: float, last: float) -> list[tuple[float, float]]:
    """What is left of the stretches before `first` and after `last`."""
    left = [part for low, high in stretches for part in ((low, min(high, first)), (max(low, last), high))]
    return [(low, high) for low, high in left if high - low > 1e-5]
