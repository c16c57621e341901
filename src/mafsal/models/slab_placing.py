"""Where a building file puts its slabs."""

from __future__ import annotations

from collections.abc import Iterator

import shapely

from mafsal.common.errors import InputError, located
from mafsal.common.notices import listed
from mafsal.models.geometry import polygons_in, rings_of
from mafsal.models.notation import parse_storeys
from mafsal.models.parts import Slab
from mafsal.models.plan import Plan
from mafsal.models.schema import BuildingFile, SlabsFile
from mafsal.models.section import Rectangle
from mafsal.models.slip import Slip

THINNEST_SLAB_CM = 2.0
_TURNING = {"chequerboard_X": "XY", "chequerboard_Y": "YX"}


def place_slabs(document: BuildingFile, plan: Plan, slips: list[Slip]) -> list[list[Slab]]:
    """Each floor's slabs, lowest floor first. A later entry cuts its own area out of the earlier ones."""
    floors: list[list[Slab]] = [[] for _ in document.storey_heights_m]
    for number, entry in enumerate(document.slabs):
        place = f"slabs[{number + 1}]"
        if 0 < entry.thickness_cm < THINNEST_SLAB_CM:
            cause = f"no slab is {entry.thickness_cm:g} cm thick."
            raise InputError(cause, place=f"{place}.thickness_cm", cure="Give it in cm, not m.")
        loads = {
            "self_weight": entry.thickness_cm / 100 * document.materials.unit_weight_kN_m3,
            "dead": entry.dead_kN_m2,
            "live": entry.live_kN_m2,
            "snow": entry.snow_kN_m2,
        }
        own: list[Slab] = []
        with located(f"{place}.{'on' if entry.outline is None else 'outline'}"):
            for area in _areas(
                plan, entry, Slab(0, Rectangle(0, 0, 0, 0), "", loads, (), entry.angle_deg, number)
            ):
                own = [*(_without(own, area.shape)[0] if area.rings else own), area]
        covered, lighter = shapely.union_all([slab.shape for slab in own]), dict[int, set[int]]()
        with located(f"{place}.storeys"):
            storeys = parse_storeys(entry.storeys, len(floors))
        for storey in storeys:
            floors[storey - 1], replaced = _without(floors[storey - 1], covered)
            if entry.span != "none":
                floors[storey - 1] += [slab._replace(storey=storey) for slab in own]
                for earlier in (k for k in replaced if _loses_weight(document.slabs[k], entry)):
                    lighter.setdefault(earlier, set()).add(storey)
        for earlier, where in lighter.items():
            cause = (
                f"it wipes out the thickness or the dead load of slabs[{earlier + 1}] on floor "
                f"{listed(map(str, sorted(where)))}, since a later entry replaces an earlier one."
            )
            slips.append(Slip(place, cause, "Repeat its thickness and its other loads here."))
        if entry.snow_kN_m2 and not (entry.thickness_cm or entry.dead_kN_m2 or lighter):
            slips.append(
                Slip(place, "the slab has snow and no weight.", "Give its thickness and other loads.")
            )
    return floors


def _areas(plan: Plan, entry: SlabsFile, blank: Slab) -> Iterator[Slab]:
    if entry.outline is None:
        if not plan.grid.points:
            raise InputError(
                "it goes by the grid, and there is none.", cure='Give outline, as "P1-P2-P3-P4".'
            )
        for i, j in dict.fromkeys(plan.grid.select_cells(entry.on)):
            outline = Rectangle(*plan.grid.position((i, j)), *plan.grid.position((i + 1, j + 1)))
            span = _TURNING[entry.span][(i + j) % 2] if entry.span in _TURNING else entry.span
            yield blank._replace(outline=outline, span=span)
        return
    if entry.on != "all":
        raise InputError("the slab has both on and outline.", cure="Keep one of them.")
    if entry.span in _TURNING:
        raise InputError("a chequerboard goes by the cells of the grid.", cure="Give on, or another span.")
    for polygon in plan.select_polygons(entry.outline):
        yield _shaped(blank._replace(span=entry.span), polygon)


def _shaped(slab: Slab, polygon: shapely.Polygon) -> Slab:
    return slab._replace(outline=Rectangle(*polygon.bounds), rings=rings_of(polygon))


def _without(slabs: list[Slab], area: shapely.Geometry) -> tuple[list[Slab], set[int]]:
    """What is left of the slabs outside an area, and the entries of those that lose some of theirs."""
    left, replaced = [], set()
    for slab, meets in zip(slabs, shapely.intersects([slab.shape for slab in slabs], area), strict=True):
        rest = slab.shape.difference(area) if meets else slab.shape
        if rest.area > slab.shape.area - 1e-6:
            left.append(slab)
        else:
            left += [_shaped(slab, polygon) for polygon in polygons_in(rest)]
            replaced.add(slab.entry)
    return left, replaced


def _loses_weight(earlier: SlabsFile, later: SlabsFile) -> bool:
    """A slab with no thickness and a greater dead load has its own weight in that."""
    no_thickness = earlier.thickness_cm > later.thickness_cm == 0 and later.dead_kN_m2 <= earlier.dead_kN_m2
    return no_thickness or earlier.dead_kN_m2 > later.dead_kN_m2 == 0
