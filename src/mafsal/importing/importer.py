"""From a program's text file to a building, and to the figures by which the two can be compared."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from mafsal.analyses.modal import modal_analysis, second_order_periods_s
from mafsal.common.errors import InputError
from mafsal.common.text import decode, read_bytes
from mafsal.common.units import GRAVITY_M_S2
from mafsal.importing.etabs import read_etabs
from mafsal.importing.layout import Layout
from mafsal.importing.loads import Loads
from mafsal.importing.masses import Lump, lumps, mass_entries
from mafsal.importing.members import beam_entries, column_entries, support_entries
from mafsal.importing.model import MassSource, Model
from mafsal.importing.sap2000 import read_sap2000
from mafsal.importing.sections import Sections, tidy
from mafsal.importing.walls import Walls
from mafsal.models.building import Building
from mafsal.models.parts import GravityLoad
from mafsal.models.reader import make_building

PERIODS = 6
_LONGEST_NAME = 80


@dataclass(frozen=True)
class Imported:
    """A model from ETABS or SAP2000, as `import_model` gives it.

    The periods and the weight are for comparison with the other program, so they use that model's stiffness
    modifiers and mass source. The `building` itself uses the stiffness and the masses of TBDY 2018.

    Attributes:
        building: The model as a `Building`. It has no site.
        data: The contents of its building file, as a dictionary for `make_building`.
        program: The name of the program that wrote the model.
        periods_s: The longest periods in s, six at most. They include P-Δ effects if the program's do.
        weight_kN: The weight of the model's mass source in kN, including what lies at the base.
        approximations: A sentence for each kind of thing that was changed, assumed or left out.
    """

    building: Building
    data: dict[str, Any]
    program: str
    periods_s: tuple[float, ...]
    weight_kN: float
    approximations: tuple[str, ...]


def import_model(path: str | PathLike[str]) -> Imported:
    """Read a model that ETABS or SAP2000 has exported as text.

    Nothing is written: `write_import` saves the result. Read its `approximations`, and compare its periods
    and weight with the program's, before you rely on it.

    Args:
        path: An ETABS `.e2k` or `.$et` file, or a SAP2000 `.s2k` or `.$2k` file, in any units.

    Returns:
        An `Imported`, in kN, m, s and t.

    Raises:
        InputError: If the file is missing or of another kind, if the building is not of reinforced concrete,
            or if a building file cannot describe it.

    Example:
        >>> office = mafsal.import_model("models/small-office.e2k")
        >>> print(office.periods_s, office.weight_kN, office.approximations)
    """
    path = Path(path)
    try:
        return _imported(_read(path), path)
    except InputError as error:
        raise error.at(path) from None


def _read(path: Path) -> Model:
    content = read_bytes(path)
    cure = "In ETABS or SAP2000, choose File, Export, and then the .e2k or .s2k text file."
    if path.suffix.lower() in (".edb", ".sdb", ".ebk", ".sbk"):
        raise InputError("this is the program's own binary file, which cannot be read.", cure=cure)
    try:
        text = decode(content, path)
    except InputError:
        text = content.decode("latin-1")  # the programs write in whatever code page Windows has
    if re.search(r'^\s*TABLE:\s*"JOINT COORDINATES"', text, re.MULTILINE | re.IGNORECASE):
        return read_sap2000(text)
    if re.search(r'^\s*STORY\s+"', text, re.MULTILINE):
        return read_etabs(text)
    raise InputError("this is no text model of ETABS or SAP2000, or only a part of one.", cure=cure)


def _imported(model: Model, path: Path) -> Imported:
    layout = Layout(model)
    masses = lumps(layout, model.mass_source)
    data = {
        "name": "".join(filter(str.isprintable, path.stem))[:_LONGEST_NAME].strip() or "imported",
        "description": f"Imported from {model.program}",
        **_described(layout, masses),
    }
    building = _built(layout, data, path)
    weight_kN = GRAVITY_M_S2 * sum(lump.mass_t for lump in masses)
    above_kN = GRAVITY_M_S2 * sum(entry["mass_t"] for entry in mass_entries(layout, masses))
    if abs(building.weight_kN - above_kN) > 0.005 * above_kN:
        model.notes.add(
            f"Above the base, the model's mass source weighs {above_kN:.0f} kN. The building file's "
            f"seismic weight, G + nQ with each bit of concrete counted once, is {building.weight_kN:.0f} kN"
        )
    if not model.has_diaphragms and len(building.directions) > 1:
        model.notes.add("The model has no diaphragms, and the floors are taken as rigid")
    if len(building.directions) == 1:
        model.notes.add("The model is a plane frame, and is held in its plane")
    bare = {
        member.section.name for member in building.members if member.kind == "beam" and not member.reinforced
    }
    if any("size_cm" in data["sections"][name] for name in bare):
        model.notes.add("Beams have no bars in the model: fill in their schedule, or run `mafsal design`")
    model.notes.add("The site's spectrum is not read: give `site` in the building file")
    periods = _programs_periods_s(layout, data, building, masses)
    return Imported(building, data, model.program, periods, weight_kN, tuple(model.notes.sentences()))


def _described(layout: Layout, masses: list[Lump]) -> dict[str, Any]:
    model, sections = layout.model, Sections(layout)
    walls, loads = Walls(layout, sections), Loads(layout, sections.concrete.weight_kN_m3)
    tables = {"columns": column_entries(layout, sections, walls), "walls": walls.table()}
    tables["beams"] = beam_entries(layout, sections, walls)
    tables |= {"supports": support_entries(layout, tables["columns"]), "slabs": loads.slabs()}
    tables["line_loads"], tables["point_loads"] = loads.lines_and_points()
    if model.mass_source.added and any(mass for _, mass, _ in model.masses):
        tables["masses"] = mass_entries(layout, masses)
        model.notes.add(
            "The model has masses on its joints, so the floors' masses are given, and follow no load"
        )
    shares = Counter(frame.rigid_share for frame in (*layout.columns, *layout.beams))
    rigid_share = float(np.clip(shares.most_common(1)[0][0], 0, 1)) if shares else 0.0
    if len(shares) > 1:
        model.notes.add(
            f"Rigid zones differ between members, and all take the commonest factor, {rigid_share:g}"
        )
    data: dict[str, Any] = {
        "storey_heights_m": [tidy(height, 6) for height in np.diff(layout.floors_m).round(4)]
    }
    data |= {} if loads.live_share is None else {"live_load_share": tidy(loads.live_share)}
    data["materials"] = sections.materials | {"unit_weight_kN_m3": loads.unit_weight_kN_m3}
    data |= {"modelling": {"rigid_joint_share": rigid_share}} if rigid_share else {}
    data |= {"grid": {"x_m": layout.axes_m[0], "y_m": layout.axes_m[1]}} if layout.axes_m[0] else {}
    data |= {name: table for name, table in tables.items() if table}
    points = {name: list(point) for point, name in sorted(layout.points.items()) if name}
    return data | {"sections": sections.table(), "points": points}


def _built(layout: Layout, data: dict[str, Any], path: Path) -> Building:
    """A one-way slab that has no beams across its span is made to span both ways."""
    while True:
        try:
            return make_building(data, path)
        except InputError as error:
            slab = re.fullmatch(r"slabs\[(\d+)\]", error.place or "")
            entry = data["slabs"][int(slab[1]) - 1] if slab else {}
            if "carries panel" not in error.cause or entry.pop("span", None) is None:
                raise InputError(
                    f"a building file cannot describe it: {error.cause}", path, cure=error.cure
                ) from None
            entry.pop("angle_deg", None)
            layout.notes.add(
                "One-way slabs with no beams across their span load the nearest beams, on floor",
                entry["storeys"],
            )


def _programs_periods_s(
    layout: Layout, data: dict[str, Any], building: Building, masses: list[Lump]
) -> tuple[float, ...]:
    model, entries = layout.model, mass_entries(layout, masses)
    storeys = list(building.diaphragm_storeys)
    for entry in (entry for entry in entries if storeys.count(int(entry["storeys"])) > 1):
        del entry["centre_m"], entry["inertia_tm2"]
    if len(entries) < len(building.floors):
        model.notes.add("The mass source gives some floors no mass, and the periods take G + nQ for those")
    general = [
        frame.section.properties for frame in layout.columns if frame.section and frame.section.properties
    ]
    in_shear = not general or any(own.deforms_in_shear for own in general)
    modelling = data.get("modelling", {}) | {"stiffness": "given", "shear_deformation": in_shear}
    as_given = make_building(data | {"modelling": modelling, "masses": entries}, building.source)
    periods = modal_analysis(as_given).periods_s
    gravity = as_given.gravity()
    own_kN = gravity.joint_loads[:, 0].sum() + gravity.uniform_kN_m @ [
        each.length_m for each in as_given.elements
    ]
    if model.p_delta and own_kN > 0:
        # The program's load for P-Δ is taken to be spread as G + nQ is.
        given_kN = GRAVITY_M_S2 * sum(
            lump.mass_t for lump in lumps(layout, MassSource(False, False, model.p_delta))
        )
        periods = second_order_periods_s(
            as_given, GravityLoad(*(given_kN / own_kN * part for part in gravity.parts()))
        )
    return tuple(periods[:PERIODS].tolist())
