"""The stored demands of runs, as arrays over members.

The first axis of every array runs over samples. A sample is one run's peaks, or one step of a run.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mafsal.common.axes import AXES, BEAM_SIDEWAYS, BEAM_UPRIGHT, ENDS, SIGNS, Senses
from mafsal.common.units import Array
from mafsal.store.demands import end_index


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
class WallTop:
    """The forces at each wall's top when its bars there are most strained: (samples, members, 2 axes)."""

    moment_kNm: Array
    shear_kN: Array


@dataclass(frozen=True)
class InfillDemand:
    """The sizes of each panel's drift ratio and of its horizontal force: (samples, panels)."""

    drift_ratio: Array
    shear_kN: Array


@dataclass(frozen=True)
class Demands:
    """`hinges` and `shears` go by the direction of sway, "X" or "Y". Strains are (samples, members, ends).

    The rest may be missing, as some are from the files of the first release. `shear_steps` has further
    instants at which a column's shear may be worst against its strength, as (instants, samples, members).
    The four after that are (samples, members): a beam's shear under gravity alone, the plastic rotation under
    gravity alone, a beam's moments inside its span, and the shear of the joint on top of a column.

    From `foot_moment_kNm` on they are of a run's peaks alone, and not of its steps: the largest moment at end
    i, the least and the greatest axial force as (2, samples, members), and each storey's largest drift ratio.
    """

    hinges: dict[str, Senses[HingeDemand]]
    shears: dict[str, ShearDemand]
    concrete_strain: Array
    steel_strain: Array
    wall_top: WallTop | None = None
    shear_steps: dict[str, ShearDemand] | None = None
    gravity_shear_kN: Array | None = None
    gravity_rotation_rad: Array | None = None
    span_moment_kNm: Senses[Array] | None = None
    joint_shear_kN: dict[str, Array] | None = None
    foot_moment_kNm: dict[str, Array] | None = None
    axial_range_kN: Array | None = None
    gravity_axial_kN: Array | None = None
    storey_drift_ratio: dict[str, Array] | None = None
    infill: InfillDemand | None = None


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
                place.append(end_index(rows["end"].to_numpy()))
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

    def largest(table: str, column: str) -> Array:
        values = np.zeros(each_member)
        for sample, tables in enumerate(runs):
            np.maximum.at(values[sample], tables[table]["member"].to_numpy(dtype=int), tables[table][column])
        return values

    def at_wall_tops(column: str) -> Array:
        columns = [column.format(way) for way in AXES]
        return np.stack(gather("wall_strains", columns, each_member, end="j", material="steel"), axis=-1)

    (concrete,) = gather("wall_strains", ["strain"], each_end, material="concrete")
    (steel,) = gather("wall_strains", ["strain"], each_end, material="steel")
    demands = Demands(
        hinges={way: Senses(hinge(way, SIGNS.sagging), hinge(way, SIGNS.hogging)) for way in AXES},
        shears={way: shear(way) for way in AXES},
        concrete_strain=concrete,
        steel_strain=steel,
        wall_top=WallTop(at_wall_tops("moment_{}_kNm"), at_wall_tops("shear_{}_kN")),
        shear_steps={way: _shear_steps(runs, members, way) for way in AXES},
        foot_moment_kNm={
            way: gather("member_forces", ["moment_i_kNm"], each_member, direction=way)[0] for way in AXES
        },
        axial_range_kN=np.array(
            gather("member_forces", ["axial_min_kN", "axial_max_kN"], each_member, direction="X")
        ),
    )
    if all("gravity_axial_kN" in tables["member_forces"] for tables in runs):
        (axial,) = gather("member_forces", ["gravity_axial_kN"], each_member, direction="X")
        demands = replace(demands, gravity_axial_kN=axial)
    if runs and "infills" in runs[0]:
        peaks = [
            np.array([tables["infills"][name] for tables in runs]) for name in ("drift_ratio", "shear_kN")
        ]
        drifts = {
            way: np.array(
                [run["storeys"].loc[run["storeys"]["direction"] == way, "edge_drift_ratio"] for run in runs]
            )
            for way in AXES
        }
        demands = replace(demands, infill=InfillDemand(*peaks), storey_drift_ratio=drifts)
    if not all("joint_shear_kN" in tables["member_forces"] for tables in runs):
        return demands
    return replace(
        demands,
        gravity_shear_kN=largest("member_forces", "gravity_shear_kN"),
        gravity_rotation_rad=largest("hinges", "gravity_rotation_rad"),
        span_moment_kNm=Senses(*(largest("member_forces", f"span_{sense}_kNm") for sense in Senses._fields)),
        joint_shear_kN={
            way: gather("member_forces", ["joint_shear_kN"], each_member, direction=way)[0] for way in AXES
        },
    )


def _shear_steps(runs: Sequence[Mapping[str, pd.DataFrame]], members: int, direction: str) -> ShearDemand:
    """A run of the first release has no `column_shears`, and gives the instants of its hinges' peaks."""
    tables = [run["column_shears" if "column_shears" in run else "hinges"] for run in runs]
    tables = [table[table["direction"] == direction] for table in tables]
    instants = [table.groupby("member").cumcount().to_numpy(dtype=int) for table in tables]
    most = max((own.max(initial=-1) + 1 for own in instants), default=0)
    shear, axial = np.zeros((2, most, len(runs), members))
    for sample, (table, instant) in enumerate(zip(tables, instants, strict=True)):
        place = (instant, sample, table["member"].to_numpy(dtype=int))
        shear[place], axial[place] = table["shear_kN"].abs(), table["axial_kN"]
    return ShearDemand(shear, axial)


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

    upright = np.abs(histories["shear_kN"][..., BEAM_UPRIGHT])
    return Demands(
        hinges={way: Senses(hinge(way, SIGNS.sagging), hinge(way, SIGNS.hogging)) for way in AXES},
        shears={way: ShearDemand(np.abs(under_sway("shear_kN", way)).max(axis=-1), axial) for way in AXES},
        concrete_strain=histories["concrete_strain"].astype(float),
        steel_strain=histories["steel_strain"].astype(float),
        gravity_shear_kN=upright[0, np.arange(len(members)), upright.argmax(axis=-1)].astype(float),
    )
