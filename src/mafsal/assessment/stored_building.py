"""The building that produced a results file's runs, whatever has changed in Mafsal since.

Runs refer to members by number, so a building that is framed in any other way would give each demand to the
wrong member. A file holds a snapshot of its model. One from the first release holds only the building file,
which is framed again with that release's defaults. Either is checked against the stored tables.
"""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from mafsal.common.documents import validate
from mafsal.common.errors import InputError
from mafsal.models.building import Building
from mafsal.models.defaults import FORMER_DEFAULTS, with_defaults
from mafsal.models.member_table import members_table
from mafsal.models.reader import as_first_released
from mafsal.models.schema import BuildingFile
from mafsal.models.snapshot import restore_snapshot
from mafsal.store.entry import Entry
from mafsal.store.results import Results


def stored_building(results: Results, name: str) -> Building:
    """The building `name` as it was analysed. If that cannot be had, this raises InputError."""
    entry = results.buildings[name]
    try:
        building = _restore(entry)
        difference = next(_differences(building, entry), None)
    except (InputError, ValueError, LookupError, TypeError) as error:
        difference = f"its description is not understood ({str(error).splitlines()[0].rstrip('.')})"
    if difference:
        raise InputError(
            f"the model that was analysed cannot be restored, so its demands cannot be judged: {difference}.",
            results.path,
            f'building "{name}"',
            "Make the report with the Mafsal that wrote the file, or run the study again. "
            "`mafsal.open_results` still reads all that is stored.",
        )
    return building


def stored_document(entry: Entry) -> dict[str, Any]:
    """The contents of a stored building's file, with the defaults that held when it was analysed."""
    defaults = FORMER_DEFAULTS | json.loads(entry.attrs.get("defaults", "{}"))
    return with_defaults(json.loads(entry.attrs["document"]), defaults)


def _restore(entry: Entry) -> Building:
    data = stored_document(entry)
    if "model_json" in entry.arrays:
        snapshot = entry.arrays["model_json"].tobytes().decode("utf-8")
        return restore_snapshot(snapshot, validate(data, BuildingFile, None))
    # Where the building file leaves these two to the code, the results say what was chosen.
    data["modelling"] |= {"strengths": entry.attrs["strengths"], "stiffness": entry.attrs["stiffness"]}
    return as_first_released(data)


def _differences(building: Building, entry: Entry) -> Iterator[str]:
    """The ways in which a building is not the one that the stored tables describe."""
    stored, restored = entry.tables["members"], members_table(building)
    if len(stored) != len(restored):
        yield f"the file has {len(stored)} members, and the restored model {len(restored)}"
        return
    for column in stored.columns.intersection(restored.columns):
        for row in _unequal_rows(stored[column], restored[column]):
            member = f"{stored['kind'][row]} {stored['name'][row]} of storey {stored['storey'][row]}"
            yield f"{member} has {column} = {stored[column][row]}, and {restored[column][row]} when restored"
    # The floors' masses follow from the loads, which set the gravity shear of each beam.
    stored_t, restored_t = entry.tables["storeys"]["mass_t"], pd.DataFrame(building.floors)["mass_t"]
    for row in _unequal_rows(stored_t, restored_t):
        yield f"floor {row + 1} has a mass of {stored_t[row]:g} t, and {restored_t[row]:g} t when restored"


def _unequal_rows(stored: pd.Series, restored: pd.Series) -> list[int]:
    if pd.api.types.is_float_dtype(stored):
        equal = np.isclose(stored, restored, rtol=1e-9, atol=1e-6, equal_nan=True)
    else:
        equal = stored.to_numpy() == restored.to_numpy()
    return np.flatnonzero(~equal).tolist()
