"""One section of a building, analysed: its curves, strengths and code limits."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mafsal.codes.tbdy2018.limits import Limits
from mafsal.common.errors import InputError, suggest
from mafsal.common.text import fold
from mafsal.models.building import Building
from mafsal.models.capacity import rotation_limits
from mafsal.models.interaction import interaction_surface
from mafsal.models.moment_curvature import moment_curvature
from mafsal.models.parts import Member
from mafsal.models.section import Section

_BEAM_SENSES = {"sagging": (1, 1), "hogging": (1, -1)}
_SENSES = {"+X": (0, 1), "-X": (0, -1), "+Y": (1, 1), "-Y": (1, -1)}


@dataclass(frozen=True)
class SectionSummary:
    """The curves, strengths and code limits of one section, as `summarise_section` gives them.

    Compression is positive. The column `sense` names the way in which the section bends. For a beam it is
    "sagging" or "hogging". For a column or wall it is the side in compression: "+X", "-X", "+Y" or "-Y".
    Columns named with `sh`, `kh` and `go` hold the limits of limited damage (SH), controlled damage (KH) and
    collapse prevention (GÖ).

    Attributes:
        section: The section that was analysed, with its outline, bars and materials.
        member: The first member that has this section. Its shear span enters the rotation limits.
        end: The grid point at which the section lies in that member.
        other_layouts: The number of other arrangements of bars, or of wall legs, that have the same name.
        axial_kN: The axial force of the analysis, in kN.
        strain_limits: A table with a row for each `material`, concrete and steel. The limits `strain_sh`,
            `strain_kh` and `strain_go` are fractions.
        bending: A table with the bilinear idealisation of each `sense`. Its columns are
            `yield_curvature_1_m`, `yield_moment_kNm`, `ultimate_curvature_1_m`, `ultimate_moment_kNm`, and
            `governed_by`, the material that first reaches its GÖ strain. A beam or column also has
            `plastic_rotation_sh_rad`, `plastic_rotation_kh_rad` and `plastic_rotation_go_rad`.
        moment_curvature: A table with the points of each sense's curve, up to the first GÖ strain limit. Its
            columns are `sense`, `curvature_1_m` (in 1/m), `moment_kNm`, `concrete_strain` and `steel_strain`.
        interaction: A table with the points of the nominal interaction diagram. Its columns are `sense`,
            `axial_kN` and `moment_kNm`.
    """

    section: Section
    member: Member
    end: str
    other_layouts: int
    axial_kN: float
    strain_limits: pd.DataFrame
    bending: pd.DataFrame
    moment_curvature: pd.DataFrame
    interaction: pd.DataFrame


def summarise_section(
    building: Building, name: str, axial_kN: float = 0.0, *, storey: int | None = None
) -> SectionSummary:
    """Find a section's moment-curvature curves, interaction diagram and deformation limits.

    A bar schedule can give one section name several layouts of bars. The commonest layout is then analysed.
    To choose another, name a member and a storey.

    Args:
        building: The building that has the section.
        name: The name of a section, such as "S1", or of a member, such as "B2". A beam is taken at the end
            that is named first, so "A1-A2" and "A2-A1" are the two ends of one beam.
        axial_kN: The constant axial force in kN, positive in compression. By default there is none.
        storey: The storey to look in, counted from 1 at the lowest. By default all are looked in.

    Returns:
        A `SectionSummary`, with moments in kN m, curvatures in 1/m and rotations in rad.

    Raises:
        InputError: If there is no such section, member or storey, if no member has the section, if the
            section has no bars, or if it cannot bend under that axial force.

    Example:
        >>> house = mafsal.read_building("models/house.toml")
        >>> column = mafsal.summarise_section(house, "S1", axial_kN=300)
        >>> print(column.bending[["sense", "yield_moment_kNm", "plastic_rotation_kh_rad"]])
    """
    try:
        layouts = _layouts(building, name, storey)
        section = max(layouts, key=lambda layout: len(layouts[layout]))
        member, end = layouts[section][0]
        senses = _BEAM_SENSES if member.kind == "beam" else _SENSES
        curves = {sense: moment_curvature(section, *way, axial_kN) for sense, way in senses.items()}
    except InputError as error:
        raise error.at(building.source) from None
    rows, points = [], []
    for sense, curve in curves.items():
        line = curve.bilinear
        rows.append(
            {
                "sense": sense,
                "yield_curvature_1_m": line.yield_curvature,
                "yield_moment_kNm": line.yield_moment_kNm,
                "ultimate_curvature_1_m": line.ultimate_curvature,
                "ultimate_moment_kNm": line.ultimate_moment_kNm,
                "governed_by": curve.governed_by,
            }
        )
        if member.kind != "wall":
            limits = rotation_limits(section, *senses[sense], line, member.shear_span_m)
            rows[-1] |= _by_level("plastic_rotation_{}_rad", limits)
        columns = {
            "curvature_1_m": curve.curvature,
            "moment_kNm": curve.moment_kNm,
            "concrete_strain": curve.concrete_strain,
            "steel_strain": curve.steel_strain,
        }
        points.append(pd.DataFrame({"sense": sense, **columns}))
    strains = {"concrete": section.concrete_strain_limits, "steel": section.steel_strain_limits}
    return SectionSummary(
        section=section,
        member=member,
        end=end,
        other_layouts=len({_design(layout, member) for layout in layouts}) - 1,
        axial_kN=axial_kN,
        strain_limits=pd.DataFrame(
            {"material": material, **_by_level("strain_{}", limits)} for material, limits in strains.items()
        ),
        bending=pd.DataFrame(rows),
        moment_curvature=pd.concat(points, ignore_index=True),
        interaction=_interaction(section, senses),
    )


def _design(section: Section, member: Member) -> object:
    """What tells two layouts of one name apart, however they are turned: a beam's bars, a wall's legs."""
    legs = sorted(sorted(round(side, 6) for side in leg.sides) for leg in section.outline)
    return section if member.kind == "beam" else tuple(map(tuple, legs))


def _by_level(name: str, limits: Limits) -> dict[str, float]:
    return {name.format(level): value for level, value in limits._asdict().items()}


def _interaction(section: Section, senses: dict[str, tuple[int, int]]) -> pd.DataFrame:
    surface, parts = interaction_surface(section, angles=4), []
    for sense, (axis, sign) in senses.items():
        row = axis + 2 * (sign < 0)
        moment = np.round(sign * surface.moment_kNm[row, :, axis], 9)
        parts.append(pd.DataFrame({"sense": sense, "axial_kN": surface.axial_kN[row], "moment_kNm": moment}))
    return pd.concat(parts, ignore_index=True)


def _layouts(building: Building, name: str, storey: int | None) -> dict[Section, list[tuple[Member, str]]]:
    """The member ends that a name stands for, by their sections."""
    count = len(building.floors)
    if storey is not None and not 1 <= storey <= count:
        raise InputError(f"there is no storey {storey}.", cure=f"The storeys are 1 (lowest) to {count}.")
    sections = building.document.sections
    named = [name] if name in sections else [key for key in sections if fold(key) == fold(name)]
    layouts: dict[Section, list[tuple[Member, str]]] = defaultdict(list)
    for member in building.members:
        if member.kind == "basement_wall" or storey not in (None, member.storey):
            continue
        ends = [(member.points[0], member.name, member.section)]
        if member.kind == "beam":
            ends.append((member.points[1], "-".join(member.points[::-1]), member.sections[1]))
        for point, label, section in ends:
            if section.name in named if named else fold(label) == fold(name):
                layouts[section].append((member, point))
    if layouts:
        return layouts
    where = "" if storey is None else f" in storey {storey}"
    if named:
        raise InputError(f"no member{where} has section {named[0]}.", cure="Give it to a member first.")
    raise InputError(f'there is no section or member "{name}"{where}.', cure=suggest(name, sections))
