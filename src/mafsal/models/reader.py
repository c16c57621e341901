"""Reading a building file."""

from __future__ import annotations

from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from mafsal.common.documents import load_toml, validate
from mafsal.common.errors import InputError, located
from mafsal.common.notices import collect_notices, notice, sentence
from mafsal.common.text import locate
from mafsal.models.building import Building
from mafsal.models.diaphragms import rigid_parts, set_free_lengths
from mafsal.models.floors import find_masses
from mafsal.models.framing import build_frame
from mafsal.models.girders import join_girders
from mafsal.models.loads import find_loads
from mafsal.models.placing import Placer
from mafsal.models.schedule import ScheduleRow, read_schedule
from mafsal.models.schema import BuildingFile
from mafsal.models.settlement import support_settlements, with_table
from mafsal.models.site import make_site
from mafsal.models.slips import find_slips
from mafsal.models.supports import place_supports


def read_building(path: str | PathLike[str]) -> Building:
    """Read a building file and its bar schedules, and check them.

    Input that is allowed but looks like a mistake raises no error. It is described in the building's
    `warnings`, which this function does not print.

    Args:
        path: The building file, in TOML. The files that it names are looked for relative to its folder.

    Returns:
        The `Building`, with its members, loads and floor masses worked out.

    Raises:
        InputError: If a file is missing or unreadable, if a key or a value is wrong, or if the members do
            not form a structure. The message names the file and the key.

    Example:
        >>> house = mafsal.read_building("models/house.toml")
        >>> print(house.weight_kN, house.warnings)
    """
    with collect_notices() as noticed:
        data = load_toml(path)
    building = make_building(data, path)
    return replace(building, warnings=(*noticed, *building.warnings))


def make_building(data: dict[str, Any], file: str | PathLike[str] | None = None) -> Building:
    """Make a building from a dictionary that has the keys of a building file.

    Use it to vary a building: take `Building.to_data()`, change a value, and make a new building.

    Args:
        data: The contents of a building file, with a dictionary for each TOML table.
        file: The file that the data stand for. Errors name it, and bar schedules are looked for relative to
            its folder. By default errors say "building", and schedules are looked for in the current folder.

    Returns:
        A new `Building`, checked as `read_building` checks one.

    Raises:
        InputError: If a key or a value is wrong, if a schedule cannot be read, or if the members do not form
            a structure.

    Example:
        >>> data = mafsal.read_building("models/house.toml").to_data()
        >>> data["sections"]["S1"]["size_cm"] = "45x45"
        >>> stiffer = mafsal.make_building(data)
    """
    return _make(data, str(file or "building"), first_release=False)


def as_first_released(data: dict[str, Any]) -> Building:
    """The building that the first release made of a file, which its stored results refer to."""
    return _make(data, "building", first_release=True)


def _make(data: dict[str, Any], source: str, *, first_release: bool) -> Building:
    document = validate(data, BuildingFile, source)
    try:
        with collect_notices() as noticed:
            building = _build(document, Path(source), first_release)
    except InputError as error:
        raise error.at(source) from None
    return replace(building, warnings=(*noticed, *find_slips(building)))


def _build(document: BuildingFile, path: Path, first_release: bool) -> Building:
    if document.basement_storeys >= len(document.storey_heights_m):
        cure = "storey_heights_m lists the basements too, lowest first."
        raise InputError("no storey is left above ground.", place="basement_storeys", cure=cure)
    if document.modelling.rigid_joint_share and document.modelling.hinges_at == "centres":
        cause = "a hinge at a joint's centre cannot turn inside a rigid joint."
        raise InputError(cause, place="modelling.rigid_joint_share", cure='Leave hinges_at at "faces".')
    files = [path] if path.is_file() else []
    schedules: dict[int, list[ScheduleRow]] = {}
    read: dict[Path, list[ScheduleRow]] = {}
    for index, entry in enumerate(document.beams):
        place = f"beams[{index + 1}]"
        rows = [ScheduleRow(end, None, f"{place}.ends[{number}]") for number, end in enumerate(entry.ends, 1)]
        if entry.schedule is not None:
            with located(f"{place}.schedule"):
                file = locate(entry.schedule, path)
            if file not in read:
                read[file] = read_schedule(file, document.name)
            rows += read[file]
        if rows:
            schedules[index] = rows
    files += read
    # TBDY 2018 5.4.1.5 and 5.4.5.2 for new buildings; 15.2.12 and 15.4.11 for existing ones.
    strengths = document.modelling.strengths or ("existing" if document.existing else "expected")
    stiffness = document.modelling.stiffness or ("table_4.2" if document.existing else "eq_5.2")
    site = make_site(document.site)
    placer = Placer(document, strengths, first_release=first_release)
    frame = build_frame(placer, schedules)
    beams = [
        entry.model_copy(update={"schedule": None, "ends": frame.rows.get(index, [])})
        for index, entry in enumerate(document.beams)
    ]
    document = document.model_copy(update={"beams": beams})
    springs, parts = place_supports(placer, frame), rigid_parts(placer, frame)
    set_free_lengths(frame, parts)
    loading, given_loads = find_loads(placer, frame, parts)
    floors, split_floors = find_masses(placer, frame, parts, loading)
    members, loads = join_girders(frame.members, frame.girders, loading.cases())
    for slip in placer.slips:
        notice(sentence(slip.cause, path, slip.place, slip.cure))
    supports = {point: (joint, frame.joints[joint].position_m[:2]) for point, joint in frame.supports.items()}
    settlement: dict[int, float] = {}
    if document.settlement:
        with located("settlement"):
            inlined, tables = with_table(document.settlement, path, placer.plan, supports)
            settlement = support_settlements(inlined, placer.plan, supports)
        document = document.model_copy(update={"settlement": inlined})
        files += tables
    return Building(
        document=document,
        files=tuple(files),
        source=str(path),
        grid=placer.plan.grid,
        site=site,
        strengths=strengths,
        stiffness=stiffness,
        joints=tuple(frame.joints),
        members=tuple(members.values()),
        slabs=tuple(slab for floor in placer.slabs for slab in floor),
        floors=floors,
        loads=loads,
        settlement_m=settlement,
        split_floors=split_floors,
        springs=springs,
        given_loads=tuple(given_loads),
        by_word=frozenset(number for number, piece in enumerate(members) if piece in frame.by_word),
        infills=tuple(frame.infills.values()),
    )
