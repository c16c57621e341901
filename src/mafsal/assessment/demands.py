"""The stored demands of runs, as arrays over members."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from mafsal.common.units import Array

SIGNS = np.array([1, -1])


class Demands(NamedTuple):
    """Each array runs over (samples, members); a sample is a run's peaks, or one step of a run.

    The hinge arrays go on over (ends, directions of sway, senses), `strain` over (ends, concrete and steel),
    and the last two over directions. Forces are those that go with the rotation, or with the shear.
    """

    rotation_rad: Array
    moment_kNm: Array
    axial_kN: Array
    strain: Array
    shear_kN: Array
    shear_axial_kN: Array


def peak_demands(runs: Sequence[Mapping[str, pd.DataFrame]], members: int) -> Demands:
    """A sample for each run, from its tables of peaks."""
    hinge = np.zeros((3, len(runs), members, 2, 2, 2))
    strain, force = np.zeros((len(runs), members, 2, 2)), np.zeros((2, len(runs), members, 2))
    for run, tables in enumerate(runs):
        rows = tables["hinges"]
        at = _places(rows, end="j", direction="Y", sign=-1)
        for array, name in zip(hinge, ("plastic_rotation_rad", "moment_kNm", "axial_kN"), strict=True):
            array[run][at] = rows[name]
        rows = tables["wall_strains"]
        strain[run][_places(rows, end="j", material="steel")] = rows["strain"]
        rows = tables["member_forces"]
        at = _places(rows, direction="Y")
        force[0, run][at], force[1, run][at] = rows["shear_kN"], rows["axial_kN"]
    return Demands(hinge[0], hinge[1], hinge[2], strain, force[0], force[1])


def _places(rows: pd.DataFrame, **second: object) -> tuple[np.ndarray, ...]:
    """Indices: the member, then 1 where a column has its second value."""
    flags = ((rows[name] == value).to_numpy(dtype=int) for name, value in second.items())
    return rows["member"].to_numpy(dtype=int), *flags


def step_demands(histories: Mapping[str, Array], members: pd.DataFrame) -> Demands:
    """A sample for each step of a run's member histories."""
    beam_along_x = ((members["kind"] == "beam") & (members["direction"] == "X")).to_numpy()[:, None, None]
    rotation, moment, shear = (
        np.where(beam_along_x, histories[name][..., ::-1], histories[name]).astype(float)
        for name in ("plastic_rotation_rad", "moment_kNm", "shear_kN")
    )
    axial, shape = histories["axial_kN"].astype(float), (*rotation.shape, 2)
    return Demands(
        np.maximum(rotation[..., None] * SIGNS, 0.0),
        np.broadcast_to(moment[..., None], shape),
        np.broadcast_to(axial[..., None, None, None], shape),
        np.stack((histories["concrete_strain"], histories["steel_strain"]), axis=-1).astype(float),
        np.abs(shear).max(axis=2),
        np.repeat(axial[..., None], 2, axis=-1),
    )
