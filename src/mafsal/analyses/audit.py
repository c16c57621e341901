"""What a building file has become: its loads against the reactions, and what the reader might not expect."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mafsal.common.notices import listed
from mafsal.engine.linear import LoadCase, solve_linear
from mafsal.models.building import Building
from mafsal.models.irregularity import floor_openings_m2
from mafsal.models.parts import LOAD_CASES, Member
from mafsal.models.storeys import storeys_text

# A column is short if its clear height is at most this many times its depth.
SHORT_COLUMN_DEPTHS = 4.0


@dataclass(frozen=True)
class Audit:
    """The tables with which to check that a building's model is what its file meant.

    Attributes:
        loads: A table with a row for each `entry` that loads the building. It gives the entry's `extent`
            over all its storeys, the `unit` of that extent, and the load in kN of each case
            (`self_weight_kN`, `dead_kN`, `live_kN`, `snow_kN`). `in_walls_kN` is the part of a line load
            that is left out because a wall stands there.
        balance: A table with a row for each load `case`. The sum of the support reactions, `reactions_kN`,
            should equal `given_kN` less `in_walls_kN`.
        by_word: A table of the members that a word such as "all" placed. It has a row for each entry and
            range of like storeys, with the columns `entry`, `word`, `storeys`, `count` and `members`.
        notes: Sentences on how the model was made, such as which beams are cantilevers. What looks like a
            mistake is in `Building.warnings` instead.
    """

    loads: pd.DataFrame
    balance: pd.DataFrame
    by_word: pd.DataFrame
    notes: tuple[str, ...]


def audit_building(building: Building) -> Audit:
    """Compare a building's loads with its support reactions, and list what its file has placed.

    The reactions come from a linear static analysis of each gravity load case.

    Args:
        building: The building to check. It needs neither bars nor a site.

    Returns:
        An `Audit`, with its loads in kN.

    Raises:
        InputError: If the linear model does not stand under its loads.

    Example:
        >>> audit = mafsal.audit_building(mafsal.read_building("models/house.toml"))
        >>> print(audit.balance)
    """
    given = building.given_loads
    totals, in_walls = (
        np.reshape([getattr(row, name) for row in given], (-1, len(LOAD_CASES)))
        for name in ("given_kN", "in_walls_kN")
    )
    loads = pd.DataFrame([row[:3] for row in given], columns=["entry", "extent", "unit"])
    loads[[f"{case}_kN" for case in LOAD_CASES]] = totals
    loads["in_walls_kN"] = in_walls.sum(axis=1)
    cases = [LoadCase(building.loads[case]) for case in LOAD_CASES]
    balance = pd.DataFrame(
        {
            "case": LOAD_CASES,
            "given_kN": totals.sum(axis=0),
            "in_walls_kN": in_walls.sum(axis=0),
            "reactions_kN": solve_linear(building, cases, "table_4.2").reaction[:, :, 2].sum(axis=1).round(6)
            + 0.0,
        }
    )
    notes = (*_floor_notes(building), *_member_notes(building), *_section_notes(building))
    return Audit(loads, balance, _by_word(building), notes)


def _by_word(building: Building) -> pd.DataFrame:
    names: dict[tuple[str, int], dict[int, list[str]]] = defaultdict(lambda: defaultdict(list))
    for member in (building.members[index] for index in sorted(building.by_word)):
        names[f"{member.kind}s", member.entry][member.storey].append(member.name)
    rows = []
    for (table, number), by_storey in names.items():
        entry, alike = getattr(building.document, table)[number], defaultdict(list)
        for storey, own in by_storey.items():
            alike[tuple(own)].append(storey)
        word = entry.at if table == "columns" else entry.on
        rows += [
            (f"{table}[{number + 1}]", word, storeys_text(storeys), len(own), ", ".join(own))
            for own, storeys in alike.items()
        ]
    return pd.DataFrame(rows, columns=["entry", "word", "storeys", "count", "members"])


def _names(members: list[Member]) -> str:
    storeys: dict[str, list[int]] = defaultdict(list)
    for member in members:
        storeys[member.name].append(member.storey)
    return listed((f"{name} (storey {storeys_text(sorted(set(own)))})" for name, own in storeys.items()), 8)


def _floor_notes(building: Building) -> Iterator[str]:
    storeys = list(building.diaphragm_storeys)
    for floor in building.floors:
        if (count := storeys.count(floor.storey)) > 1:
            yield f"Floor {floor.storey} is {count} diaphragms, which sway apart: no slab or beam joins them."
    with_slabs = {slab.storey for slab in building.slabs}
    if len(building.directions) > 1 and (
        bare := [f.storey for f in building.floors if f.storey not in with_slabs]
    ):
        yield f"Floor {storeys_text(bare)} has no slab, and all its joints are taken as one rigid floor."
    openings = [(storey, floor_openings_m2(building, storey)) for storey in sorted(with_slabs)]
    for area in dict.fromkeys(round(area, 1) for _, area in openings if area >= 0.5):
        floors = storeys_text([storey for storey, own in openings if round(own, 1) == area])
        yield f"Floor {floors} has {area:g} m² within its edge that has no slab, and so no load."
    if building.springs:
        yield f"{len(building.springs)} supports are springs, whose motion counts in the first drift."


def _member_notes(building: Building) -> Iterator[str]:
    columns = [member for member in building.members if member.kind == "column"]
    beams = [member for member in building.members if member.kind == "beam"]
    heights = building.document.storey_heights_m
    cut = [m for m in columns if m.length_m < heights[m.storey - 1] - 1e-6]
    short = [m for m in cut if m.clear_length_m <= SHORT_COLUMN_DEPTHS * max(map(m.section.depth_m, (0, 1)))]
    walled = {joint for m in building.members if m.kind.endswith("wall") for joint in m.joints}
    groups = {
        "These columns meet no slab or beam at a floor, and are free there": [
            m for m in columns if m.free_length_m
        ],
        "Beams between floors, or infill that stops short, make short columns, of at most four depths": short,
        "These beams between floors hang from the top of a wall by a rigid arm": [
            m for m in beams if m.between_floors and walled & set(m.joints)
        ],
        "These columns act as one with a wall": [m for m in columns if set(m.joints) <= walled],
        "These beams are cantilevers": [m for m in beams if m.cantilever],
        "These members have a pinned end": [m for m in building.members if any(m.pinned)],
    }
    yield from (f"{words}: {_names(members)}." for words, members in groups.items() if members)
    if skew := sum(member.skew for member in building.members):
        yield f"{skew} members are skew. Each is judged in its own planes, and counts with the nearer axis."


def _section_notes(building: Building) -> Iterator[str]:
    used = {section.name for element in building.elements for section in element.sections}
    sections = building.document.sections
    if unused := [name for name in sections if name not in used]:
        yield f"No member has the section {listed(unused)}."
    if building.stiffness != "given" and any(sections[name].modifiers for name in used & sections.keys()):
        yield 'The sections\' modifiers are not used, since modelling.stiffness is not "given".'
