"""Which buildings are compared by their wall ratio."""

from __future__ import annotations

import json
from typing import NamedTuple

import numpy as np

from mafsal.models.targets import plain_name
from mafsal.postprocess.source import Source


class _Swept(NamedTuple):
    """What the buildings of one swept family share, whichever file and wall layout they come from."""

    setting: str
    frame: frozenset[tuple[str, tuple[float, float]]]
    held: str


def families(source: Source) -> dict[str, str]:
    """Each building's family: the one that the study names, or else those on one plan and site.

    A sweep's other values part its buildings. A hand-made one joins the swept family on its plan; where
    there are several, the one with its sizes of beams and columns.
    """
    found, swept = dict[str, str](), dict[_Swept, str]()
    for name, entry in source.results.buildings.items():
        if entry.attrs.get("family"):
            found[name] = _with_earthquake(entry.attrs["family"], source, name)
        elif "sweep" in entry.tables:
            row = entry.tables["sweep"].iloc[0]
            key = _Swept(_setting(source, name), _frame(source, name), row.get("held", row["family"]))
            found[name] = swept.setdefault(key, _with_earthquake(row["family"], source, name))
    by_setting: dict[str, str] = {}
    for name in (name for name in source.buildings if name not in found):
        setting = _setting(source, name)
        near = [key for key in swept if key.setting == setting]
        near = [key for key in near if len(near) == 1 or key.frame == _frame(source, name)]
        found[name] = swept[near[0]] if len(near) == 1 else by_setting.setdefault(setting, f"{name}, …")
    return {name: found[name] for name in source.buildings}


def _with_earthquake(family: str, source: Source, name: str) -> str:
    """A sweep that is run under several earthquakes is a family under each."""
    return family if plain_name(name) == name else f"{family}, {source.building(name).earthquake}"


def _setting(source: Source, name: str) -> str:
    """The storeys, the plan's size, the slabs' loads, the materials, the site and the use."""
    building = source.building(name)
    document = building.document.model_dump(
        mode="json",
        include={"storey_heights_m", "basement_storeys", "materials", "site", "use_class", "existing"},
    )
    areas = [round(floor.area_m2, 3) for floor in building.floors]
    corners = [corner for slab in building.slabs for corner in slab.outline.corners]
    sizes = np.ptp(corners or building.plan.named.tolist() or [(0, 0)], axis=0).round(3).tolist()
    loads = sorted({(slab.storey, *sorted(slab.loads_kN_m2.items())) for slab in building.slabs})
    return json.dumps([document, areas, sizes, loads])


def _frame(source: Source, name: str) -> frozenset[tuple[str, tuple[float, float]]]:
    framing = [member for member in source.building(name).members if member.kind in ("beam", "column")]
    sides = {(member.kind, member.section.outline[0].sides) for member in framing}
    return frozenset((kind, (round(width, 3), round(depth, 3))) for kind, (width, depth) in sides)
