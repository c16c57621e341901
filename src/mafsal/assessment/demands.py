"""The stored demands of runs, as arrays over members.

The first axis of every array runs over samples. A sample is one run's peaks, or one step of a run.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mafsal.common.axes import AXES, BEAM_SIDEWAYS, BEAM_UPRIGHT, END_I, END_J, ENDS, SIGNS, Senses
from mafsal.common.units import Array


@dataclass(frozen=True)
class HingeDemand:
    """Plastic rotation in one sense, and the forces that go with it. Each is (samples, members, ends)."""

    rotation_rad: Array
    moment_kNm: Array
    axial_kN: Array


@dataclass(frozen=True)
class ShearDemand:
    """The size of the shear, and the axial force with it. Each is (samples, members)."""

    shear_kN: Array
    axial_kN: Array


@dataclass(frozen=True)
class Demands:
    """`hinges` and `shears` go by the direction of sway, "X" or "Y". Strains are (samples, members, ends)."""

    hinges: dict[str, Senses[HingeDemand]]
    shears: dict[str, ShearDemand]
    concrete_strain: Array
    steel_strain: Array


def peak_demands(runs: Sequence[Mapping[str, pd.DataFrame]], members: int) -> Demands:
    """A sample for each run, from its tables of peaks. What a member does not have is zero."""

    each_member, each_end = (len(runs), members), (len(runs), members, len(ENDS))

    def gather(table: str, columns: Sequence[str], shape: tuple[int, ...], **wanted: object) -> list[Array]:
        """An array for each of `columns`, from the rows of `table` that have the `wanted` values."""
        arrays = [np.zeros(shape) for _ in columns]
        for sample, tables in enumerate(runs):
            rows = tables[table]
            rows = rows[np.all([rows[name] == value for name, value in wanted.items()], axis=0)]
            place = [rows["member"].to_numpy(dtype=int)]
            if shape == each_end:
                place.append(np.where(rows["end"] == "j", END_J, END_I))
            for array, column in zip(arrays, columns, strict=True):
                array[sample, *place] = rows[column]
        return arrays

    def hinge(direction: str, sign: int) -> HingeDemand:
        columns = ("plastic_rotation_rad", "moment_kNm", "axial_kN")
        rotation, moment, axial = gather("hinges", columns, each_end, direction=direction, sign=sign)
        return HingeDemand(rotation_rad=rotation, moment_kNm=moment, axial_kN=axial)

    def shear(direction: str) -> ShearDemand:
        size, axial = gather("member_forces", ("shear_kN", "axial_kN"), each_member, direction=direction)
        return ShearDemand(shear_kN=size, axial_kN=axial)

    (concrete,) = gather("wall_strains", ["strain"], each_end, material="concrete")
    (steel,) = gather("wall_strains", ["strain"], each_end, material="steel")
    return Demands(
        hinges={way: Senses(hinge(way, SIGNS.sagging), hinge(way, SIGNS.hogging)) for way in AXES},
        shears={way: shear(way) for way in AXES},
        concrete_strain=concrete,
        steel_strain=steel,
    )


def step_demands(histories: Mapping[str, Array], members: pd.DataFrame) -> Demands:
    """A sample for each step of a run's member histories."""
    is_beam, axial = (members["kind"] == "beam").to_numpy(), histories["axial_kN"].astype(float)

    def under_sway(name: str, direction: str) -> Array:
        """(steps, members, ends): a history on the section axis by which each member resists this sway."""
        beam_axis = np.where(members["direction"] == direction, BEAM_UPRIGHT, BEAM_SIDEWAYS)
        axis = np.where(is_beam, beam_axis, AXES[direction])
        return np.take_along_axis(histories[name], axis[None, :, None, None], axis=-1)[..., 0].astype(float)

    def hinge(direction: str, sign: int) -> HingeDemand:
        moment = under_sway("moment_kNm", direction)
        return HingeDemand(
            rotation_rad=np.maximum(sign * under_sway("plastic_rotation_rad", direction), 0.0),
            moment_kNm=moment,
            axial_kN=np.broadcast_to(axial[..., None], moment.shape),
        )

    return Demands(
        hinges={way: Senses(hinge(way, SIGNS.sagging), hinge(way, SIGNS.hogging)) for way in AXES},
        shears={way: ShearDemand(np.abs(under_sway("shear_kN", way)).max(axis=-1), axial) for way in AXES},
        concrete_strain=histories["concrete_strain"].astype(float),
        steel_strain=histories["steel_strain"].astype(float),
    )
