"""What the keys left out of a building file mean: today, and in the results files of earlier releases.

A key is named by its path. A star stands for each entry of a list, or for each named section.
"""

from __future__ import annotations

import copy
from collections.abc import Iterator, Mapping
from typing import Any, get_args, get_origin

from mafsal.common.documents import Document
from mafsal.models.schema import BuildingFile

# What a key means in a stored building that has neither the key nor a default of its own for it. These are
# the defaults of the first release, and must never follow a change in the schema. A key that is added to the
# schema is added here too, with the value that gives the modelling as it was before that key existed.
FORMER_DEFAULTS: dict[str, Any] = {
    "basement_storeys": 0,
    "basement_walls.*.on": "perimeter",
    "beams.*.coupling": False,
    "beams.*.level_m": 0.0,
    "beams.*.offset_m": [0.0, 0.0],
    "beams.*.secondary": False,
    "beams.*.storeys": "all",
    "columns.*.angle_deg": 0.0,
    "columns.*.offset_m": [0.0, 0.0],
    "columns.*.storeys": "all",
    "columns.*.turned": False,
    "existing.hooks_deg": 90,
    "existing.joint_ties": False,
    "grid.y_m": {"A": 0.0},
    "infills": [],
    "infills.*.masonry": "hollow_brick",
    "infills.*.mesh_faces": 1,
    "infills.*.mesh_yield_MPa": 500.0,
    "infills.*.opening_ratio": 0.0,
    "infills.*.storeys": "all",
    "line_loads.*.dead_kN_m": 0.0,
    "line_loads.*.level_m": 0.0,
    "line_loads.*.live_kN_m": 0.0,
    "line_loads.*.snow_kN_m": 0.0,
    "line_loads.*.storeys": "all",
    "live_load_share": 0.3,
    "masses.*.storeys": "all",
    "materials.unit_weight_kN_m3": 25.0,
    "modelling": {},
    "modelling.accidental_eccentricity": False,
    "modelling.column_hinge_share": 0.25,
    "modelling.damping_ratio": 0.05,
    "modelling.damping_stiffness": "tangent",
    "modelling.girders": "pieces",
    "modelling.hinges": "code",
    "modelling.hinges_at": "centres",
    "modelling.knowledge_on_bending": False,
    "modelling.p_delta": True,
    "modelling.rigid_joint_share": 0.0,
    "modelling.shear_deformation": False,
    "modelling.vertical_earthquake": False,
    "modelling.wall_elements_per_storey": 1,
    "point_loads.*.dead_kN": 0.0,
    "point_loads.*.live_kN": 0.0,
    "point_loads.*.snow_kN": 0.0,
    "point_loads.*.storeys": "all",
    "points": {},
    # Readings belong to the judging, so stored demands are judged by the same ones as new demands.
    "readings": {},
    "readings.both_ends_limit": "SH",
    "readings.combine_pushes": True,
    "readings.joint_shear": "analysis",
    "readings.knowledge_on_limits": True,
    "readings.material_factors": False,
    "sections.*.cover_cm": 2.5,
    "sections.*.modifiers.axial": 1.0,
    "sections.*.modifiers.bending": 1.0,
    "sections.*.modifiers.shear": 1.0,
    "sections.*.modifiers.torsion": 1.0,
    "settlement.tunnels.*.along": "Y",
    "settlement.tunnels.*.method": "peck",
    "settlement.tunnels.*.multiplier": 1.0,
    "site.near_fault": False,
    "slabs.*.angle_deg": 0.0,
    "slabs.*.dead_kN_m2": 0.0,
    "slabs.*.live_kN_m2": 0.0,
    "slabs.*.on": "all",
    "slabs.*.snow_kN_m2": 0.0,
    "slabs.*.span": "two-way",
    "slabs.*.storeys": "all",
    "slabs.*.thickness_cm": 0.0,
    "supports": [],
    "supports.*.pinned": False,
    "system": {},
    "system.ductility": "high",
    "use_class": 3,
    "walls.*.angle_deg": 0.0,
    "walls.*.keep_columns": False,
    "walls.*.offset_m": [0.0, 0.0],
    "walls.*.storeys": "all",
}


def current_defaults() -> dict[str, Any]:
    """The default of every optional key of a building file."""
    return dict(_defaults_of(BuildingFile, ""))


def _defaults_of(table: type[Document], prefix: str) -> Iterator[tuple[str, Any]]:
    for name, field in table.model_fields.items():
        path = prefix + (field.alias or name)
        if isinstance(field.default, Document):
            yield path, {}
        elif not field.is_required():
            yield path, list(field.default) if isinstance(field.default, tuple) else field.default
        for inner, inner_path in _tables_in(field.annotation, path):
            yield from _defaults_of(inner, f"{inner_path}.")


def _tables_in(annotation: Any, path: str) -> Iterator[tuple[type[Document], str]]:
    """The tables that a key of this type can hold, with their paths."""
    origin = get_origin(annotation)
    if origin is None and isinstance(annotation, type) and issubclass(annotation, Document):
        yield annotation, path
    for argument in get_args(annotation):
        yield from _tables_in(argument, f"{path}.*" if origin in (list, dict) else path)


def with_defaults(data: dict[str, Any], defaults: Mapping[str, Any]) -> dict[str, Any]:
    """A building file's contents with `defaults` written in, wherever a table lacks their key."""
    data = copy.deepcopy(data)
    # Sorting puts a table before its keys, so that a table that is left out gets them too.
    for path in sorted(defaults):
        *steps, key = path.split(".")
        for table in _tables_at(data, steps):
            table.setdefault(key, copy.deepcopy(defaults[path]))
    return data


def _tables_at(value: Any, steps: list[str]) -> Iterator[dict[str, Any]]:
    if value is None:
        return
    if not steps:
        yield value
    elif steps[0] == "*":
        for entry in value.values() if isinstance(value, dict) else value:
            yield from _tables_at(entry, steps[1:])
    else:
        yield from _tables_at(value.get(steps[0]), steps[1:])
