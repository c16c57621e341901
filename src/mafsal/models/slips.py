"""Values of a building file that are possible, and so are analysed, but are more likely slips."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from mafsal.codes.tbdy2018.systems import LEAST_WALL_THICKNESSES
from mafsal.common.errors import InputError
from mafsal.common.notices import listed, sentence
from mafsal.common.units import GRAVITY_M_S2, KPA_PER_MPA, Array
from mafsal.models.building import Building
from mafsal.models.infill_slips import infill_slips
from mafsal.models.irregularity import discontinuities
from mafsal.models.layout_slips import THINNEST_BAR_MM, layout_slips
from mafsal.models.notation import parse_diameter, parse_layers, parse_size, parse_spaced, parse_storeys
from mafsal.models.range_slips import range_slips
from mafsal.models.schema import SectionFile
from mafsal.models.site import key_of, site_levels
from mafsal.models.slip import Slip
from mafsal.models.system import is_wall_along

MASS_FACTOR = 3.0
MODULUS_RANGE_MPA = (5_000, 100_000)
THICKEST_TIE_MM = 16
LARGEST_INERTIA_M4 = 1000
# By the end of a load's key. Each is far above what buildings carry, and below a usual value in kgf.
LARGEST_LOADS = {"snow_kN_m2": 15, "_kN_m2": 40, "_kN_m": 250}


def find_slips(building: Building) -> list[str]:
    """A sentence for each slip. A sound building has none."""
    checks = (_unit_weight, _masses, _sections, _schedules, _loads, _snow, _site, _load_path, _proportions)
    slips = [slip for check in (*checks, layout_slips, infill_slips, range_slips) for slip in check(building)]
    return list(dict.fromkeys(sentence(slip.cause, building.source, slip.place, slip.cure) for slip in slips))


def refuse_crushed(building: Building) -> None:
    """Refuse a storey that its loads crush, if eq. 5.2 would then leave its columns with no stiffness."""
    if building.stiffness == "eq_5.2" and building.reinforced and (cause := _overload(building)):
        cure = "Check the sections, and that the loads are in kN and not in kg."
        raise InputError(
            f"{building.name} does not stand under its loads: {cause}", building.source, cure=cure
        )


def _floor_loads_kN(building: Building) -> Array:
    """G + nQ of each floor, whatever masses the file gives."""
    gravity, by_level = building.gravity(), np.zeros(len(building.floors) + 1)
    np.add.at(by_level, [joint.level for joint in building.joints], gravity.joint_loads[:, 0])
    for element, load_kN_m in zip(building.elements, gravity.uniform_kN_m, strict=True):
        by_level[element.storey] += load_kN_m * element.length_m if load_kN_m else 0.0
    return by_level[1:]


def _overload(building: Building) -> str | None:
    """The lowest storey whose load is more than all its columns and walls can carry, in words."""
    strengths_kN = np.zeros(len(building.floors))
    for member in building.members:
        if member.kind != "beam":
            section = member.section
            concrete = section.area_m2 * section.concrete.strength_mpa
            steel = section.steel_area_m2 * section.steel.yield_mpa
            strengths_kN[member.storey - 1] += KPA_PER_MPA * (concrete + steel)
    carried_kN = np.cumsum(_floor_loads_kN(building)[::-1])[::-1]
    for storey, (load_kN, strength_kN) in enumerate(zip(carried_kN, strengths_kN, strict=True), 1):
        if load_kN > strength_kN:
            return f"storey {storey} carries {load_kN:.0f} kN, and can carry {strength_kN:.0f} kN."
    return None


def _unit_weight(building: Building) -> Iterator[Slip]:
    if 0 < (weight := building.document.materials.unit_weight_kN_m3) < 10:
        cure = "Give it in kN/m³: 2.5 t/m³ is 25."
        yield Slip("materials.unit_weight_kN_m3", f"{weight:g} kN/m³ is too light for concrete.", cure)


def _masses(building: Building) -> Iterator[Slip]:
    entries, count = building.document.masses, len(building.floors)
    if not entries:
        return
    loads_t = _floor_loads_kN(building) / GRAVITY_M_S2
    # A later entry replaces an earlier one.
    numbers = {
        storey: number
        for number, entry in enumerate(entries, 1)
        for storey in parse_storeys(entry.storeys, count)
    }
    said = set()
    for storey, number in sorted(numbers.items()):
        given_t, own_t = entries[number - 1].mass_t, loads_t[storey - 1]
        if own_t > 0 and not 1 / MASS_FACTOR <= given_t / own_t <= MASS_FACTOR and number not in said:
            said.add(number)
            cause = f"floor {storey} is given a mass of {given_t:g} t, and its loads weigh {own_t:.1f} t."
            cure = "Give the mass in t, not in kg or kN. Gravity comes from the loads alone."
            yield Slip(f"masses[{number}].mass_t", cause, cure)


def _sections(building: Building) -> Iterator[Slip]:
    used = {section.name for element in building.elements for section in element.sections}
    reinforced = {end.name for element in building.elements for end in element.sections if end.bars}
    for name, entry in building.document.sections.items():
        if name not in used:
            continue
        slips = list(_given_properties(entry))
        if name in reinforced:
            for key in ("bars", "top", "bottom", "span_bottom", "diagonal_bars", "end_bars", "ties"):
                slips += _bars(key, getattr(entry, key))
        else:
            slips += [
                Slip(key, "it is not used, since the section has no bars.", "Give the section's bars too.")
                for key in ("span_bottom", "lap_ratio", "anchorage_ratio")
                if getattr(entry, key) is not None
            ]
        yield from (slip._replace(place=f"sections.{name}.{slip.place}") for slip in slips)


def _given_properties(entry: SectionFile) -> Iterator[Slip]:
    if entry.modulus_MPa and not MODULUS_RANGE_MPA[0] <= entry.modulus_MPa <= MODULUS_RANGE_MPA[1]:
        cause = f"a modulus of {entry.modulus_MPa:g} MPa is far from that of concrete."
        yield Slip("modulus_MPa", cause, "Give it in MPa: 30 GPa is 30000.")
    if entry.inertia_m4 and (inertia := np.max(entry.inertia_m4)) > LARGEST_INERTIA_M4:
        yield Slip("inertia_m4", f"{inertia:g} m⁴ makes the member rigid.", "Give it in m⁴, not in cm⁴.")
    diameter = parse_diameter(entry.size_cm or "")
    if (
        entry.area_m2
        and entry.size_cm
        and entry.area_m2 > 10 * (diameter**2 if diameter else np.prod(parse_size(entry.size_cm)))
    ):
        cause = f"{entry.area_m2:g} m² is over ten times the area of {entry.size_cm}."
        yield Slip("area_m2", cause, "Give it in m². A column's own weight follows from it.")


def _bars(key: str, text: str | None) -> Iterator[Slip]:
    """`14Φ3` for `3Φ14`, and `Φ20/8` for `Φ8/20`."""
    if text is None:
        return
    try:
        diameters_m = (parse_spaced(text).diameter_m,) if key == "ties" else sum(parse_layers(text), ())
    except InputError:
        yield Slip(key, f'"{text}" is not understood, and is not used.', "Mend it or remove it.")
        return
    for diameter_m in sorted(set(diameters_m)):
        size_mm, count = round(1000 * diameter_m, 3), diameters_m.count(diameter_m)
        if key == "ties":
            if size_mm > THICKEST_TIE_MM:
                cure = "The diameter in mm comes first, and then the spacing in cm."
                yield Slip(key, f'"{text}" has ties of {size_mm:g} mm.', cure)
        elif size_mm < THINNEST_BAR_MM or size_mm < 12 <= count:
            cause = f'"{text}" has {count} main bars of {size_mm:g} mm.'
            yield Slip(key, cause, "The count comes before the Φ, and the diameter after it.")


def _schedules(building: Building) -> Iterator[Slip]:
    for number, entry in enumerate(building.document.beams, 1):
        # One sentence for each text, at the first row that has it.
        first = {
            (key, getattr(row, key)): row for row in entry.ends[::-1] for key in ("top", "bottom", "ties")
        }
        for (key, text), row in first.items():
            place = f"beams[{number}], {row.start}-{row.to} of storey {row.storey}, {key}"
            yield from (slip._replace(place=place) for slip in _bars(key, text))


def _loads(building: Building) -> Iterator[Slip]:
    for table in ("slabs", "line_loads"):
        for number, entry in enumerate(getattr(building.document, table), 1):
            for key, value in entry:
                largest = next((most for end, most in LARGEST_LOADS.items() if key.endswith(end)), None)
                if largest and value > largest:
                    cause = f"{value:g} is far more than buildings carry."
                    yield Slip(f"{table}[{number}].{key}", cause, "Give it in kN: 100 kg is 1 kN.")


def _snow(building: Building) -> Iterator[Slip]:
    document, cure = building.document, 'Give the snow in an entry with storeys = "top".'
    indoors = [
        str(slab.storey)
        for slab in building.slabs
        if slab.loads_kN_m2.get("snow")
        and any(over.storey == slab.storey + 1 and over.shape.covers(slab.shape) for over in building.slabs)
    ]
    if indoors:
        yield Slip("slabs", f"snow lies under another slab, on floor {listed(indoors)}.", cure)
    count = len(building.floors)
    for table, key in (("line_loads", "snow_kN_m"), ("point_loads", "snow_kN")):
        for number, entry in enumerate(getattr(document, table), 1):
            if getattr(entry, key) and len(parse_storeys(entry.storeys, count)) == count > 1:
                yield Slip(f"{table}[{number}].{key}", "snow lies on every floor.", cure)


def _site(building: Building) -> Iterator[Slip]:
    site = building.document.site
    if site is None:
        return
    spectra = {"site": site, **{f"site.{key}": getattr(site, key) for key in ("dd1", "dd2", "dd3", "dd4")}}
    given = {place: spectrum for place, spectrum in spectra.items() if spectrum}
    if site.soil and not any(spectrum.ss for spectrum in given.values()):
        cause = f"{site.soil} is not used, since sds and sd1 hold the soil's effect already."
        yield Slip("site.soil", cause, "If those are the map's values, give them as ss and s1.")
    for place, spectrum in given.items():
        for short, long in (("sds", "sd1"), ("ss", "s1")):
            if (getattr(spectrum, long) or 0) > (getattr(spectrum, short) or 0):
                yield Slip(place, f"{long} is greater than {short}.", "Check that they are not swapped.")
    for (rarer, strong), (commoner, weak) in pairwise(site_levels(site).items()):
        if weak.sds > strong.sds or weak.sd1 > strong.sd1 or weak == strong:
            cause = f"{commoner} is not weaker than {rarer} at every period."
            yield Slip("site", cause, f"Check {key_of(rarer)} and {key_of(commoner)} against the map.")


def _load_path(building: Building) -> Iterator[Slip]:
    for found in discontinuities(building):
        members = f"{listed(found.members)} of storey {found.storey}"
        if found.forbidden:
            cause = f"no like member stands under {members}, in a way that TBDY 2018 3.6.2.4 forbids (B3)."
        else:
            cause = f"a column stands on a beam, at {members} (irregularity B3 of TBDY 2018 table 3.6)."
        yield Slip("", cause, "Check that this is meant.")
    if overload := _overload(building):
        yield Slip("", overload, "Check the loads, the sections and the concrete.")


def _proportions(building: Building) -> Iterator[Slip]:
    """The file says what is a wall and what a column, and the code goes by a length of six thicknesses."""
    for member in building.members:
        place, sides = f"sections.{member.section.name}", member.section.outline[0].sides
        is_solid_wall = member.kind == "wall" and member.name not in building.piers
        if is_solid_wall and not (is_wall_along(member, 0) or is_wall_along(member, 1)):
            cause = (
                "a wall of it is under six thicknesses long, and so is a column to the code (4.5.3.2). It is "
                "modelled and judged as a wall, and left out of the walls' overturning ratio."
            )
            yield Slip(place, cause, "Lengthen it, or give it as a column.")
        elif member.kind == "column" and max(sides) >= LEAST_WALL_THICKNESSES * min(sides) - 1e-9:
            cause = (
                "a column of it is six thicknesses long or more, and so is a wall to the code (4.5.3.2). "
                "It is modelled and judged as a column, and left out of the walls' ratios."
            )
            yield Slip(place, cause, "Give it as a wall.")
