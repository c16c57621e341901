"""The tests that come with a building file and a whole loop: two walls and a three-storey frame."""

from __future__ import annotations

import tomllib
from pathlib import Path
from typing import Any, NamedTuple

import loops
import numpy as np
import pandas as pd

import mafsal
from mafsal.common.units import Array

_TRAN = "wall_tran_wallace_rw_a20_p10_s38"


class Specimen(NamedTuple):
    """`modelling` is laid over the file's own. `profiles` has the floors' measured displacements, if any."""

    title: str
    building: Path
    loop: Path
    modelling: dict[str, str]
    profiles: Path | None = None


class Result(NamedTuple):
    displacement_mm: Array
    shear_kN: Array
    scores: dict[str, Any]


def specimens(folder: Path) -> list[Specimen]:
    wall, frame = folder / "wall_dazio_wsh6", folder / "frame_calvi_2002"
    files = (frame.with_suffix(".toml"), frame.with_suffix(".csv"))
    profiles = folder / "frame_calvi_2002_profiles.csv"
    return [
        Specimen("Wall WSH6", wall.with_suffix(".toml"), wall.with_suffix(".csv"), {}),
        Specimen(
            "Wall S38",
            Path(__file__).parents[1] / f"specimens/{_TRAN}.toml",
            folder.parent / f"{_TRAN}.csv",
            {},
        ),
        Specimen("Calvi's frame", *files, {}, profiles),
        Specimen("Calvi's frame, eq. 5.2", *files, {"stiffness": "eq_5.2"}, profiles),
    ]


def measured(specimen: Specimen) -> tuple[Array, Array]:
    loop = pd.read_csv(specimen.loop)
    return loop["displacement_mm"].to_numpy(), loop["shear_kN"].to_numpy()


def score(specimen: Specimen, hinges: str) -> Result:
    """Each score is computed over measured."""
    data = tomllib.loads(specimen.building.read_text(encoding="utf-8"))
    data["modelling"] = data.get("modelling", {}) | specimen.modelling | {"hinges": hinges}
    test_mm, test_kN = measured(specimen)
    run = loops.follow(mafsal.make_building(data), test_mm, pattern="triangular")
    own_mm, own_kN = loops.loop_of(run)
    whole = run.attrs["status"] == "ok"
    scores = {
        "specimen": specimen.title,
        "hinges": hinges,
        "status": run.attrs["status"],
        "strength": loops.peak_kN(own_kN) / loops.peak_kN(test_kN),
        "work": loops.work_kNm(own_mm, own_kN) / loops.work_kNm(test_mm, test_kN) if whole else np.nan,
    }
    if specimen.profiles:
        floors_m, profiles = (
            run.arrays["floor_displacement_m"][own_mm.argmax(), :, 0],
            pd.read_csv(specimen.profiles),
        )
        test = profiles.iloc[(profiles.iloc[:, -1] - own_mm.max()).abs().argmin()]
        scores |= {
            "roof_mm": own_mm.max(),
            "first_floor_mm": 1000 * floors_m[0],
            "first_floor_share": floors_m[0] / floors_m[-1] / (test.iloc[0] / test.iloc[-1]),
        }
    return Result(own_mm, own_kN, scores)
