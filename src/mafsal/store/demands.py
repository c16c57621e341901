"""The member histories of a nonlinear run, and the tables of their peaks.

Histories run over (steps, members), then 2 ends (i, j), then 2 section axes:

- `axial_kN` (steps, members), compression positive;
- `moment_kNm`, `shear_kN`, `hinge_rotation_rad`, `plastic_rotation_rad` (steps, members, 2, 2);
- `concrete_strain`, `steel_strain` (steps, members, 2), over a wall's gauge length;
- `span_moment_kNm` (steps, members, 2): a beam's peaks inside its span, sagging and then hogging;
- `joint_shear_kN` (steps, members, 2 axes), in the joint on top of a column.

The last two are missing from the files of the first release. Forces are those at the hinges. A building with
infill also has `infill_drift_ratio` and `infill_shear_kN` (steps, panels), positive from end i to end j.

Axis 0 of a column or wall resists sway in X, and axis 1 in Y; a beam bends on axis 1. A positive moment or
rotation compresses the + side of the section, so that in a beam it is sagging.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np
import pandas as pd

from mafsal.common.axes import AXES, BEAM_UPRIGHT, END_I, END_J, ENDS, SIGNS
from mafsal.common.units import Array

MEMBER_HISTORIES = (
    "axial_kN", "moment_kNm", "shear_kN", "hinge_rotation_rad", "plastic_rotation_rad", "concrete_strain",
    "steel_strain",
)  # fmt: skip
LATER_HISTORIES = ("span_moment_kNm", "joint_shear_kN")
INFILL_HISTORIES = ("infill_drift_ratio", "infill_shear_kN")

# A hinge that never yields is reported at its largest moment: this ranks moments below any plastic rotation.
_MOMENT_RANK = 1e-18


class _Peaks:
    """For each row, the values at the step with the highest score so far.

    `labels` gives the name and the type of each item of a row, and `rows` has an array under each name.
    """

    def __init__(self, rows: Sequence[tuple[object, ...]], **labels: type) -> None:
        self.rows: dict[str, np.ndarray] = {
            name: np.array([row[place] for row in rows], dtype=kind)
            for place, (name, kind) in enumerate(labels.items())
        }
        self.score = np.full(len(rows), -np.inf)
        self.values: dict[str, Array] = {}

    def add(self, score: Array, **values: Array) -> None:
        step, rows = score.argmax(axis=0), np.arange(score.shape[1])
        higher = score[step, rows] > self.score
        self.score[higher] = score[step, rows][higher]
        for name, history in values.items():
            self.values.setdefault(name, np.zeros(len(rows)))[higher] = history[step, rows][higher]

    def table(self) -> pd.DataFrame:
        return pd.DataFrame(self.rows | self.values)


class _Fronts:
    """For each row, the steps that no other step beats in both a higher shear and a lower axial force.

    Shear strength grows with compression, so the worst shear over strength is at one of these steps.
    The arrays are (steps kept, rows), and a shear of minus infinity fills what a row does not need.
    """

    def __init__(self, rows: int) -> None:
        self.shear, self.axial = np.full((1, rows), -np.inf), np.zeros((1, rows))

    def add(self, shear: Array, axial: Array) -> None:
        # Most steps are beaten by the largest shear so far, which leaves few rows to sort.
        beaten = (shear <= self.shear[0]) & (axial >= self.axial[0])
        rows = np.flatnonzero(~beaten.all(axis=0))
        shear = np.vstack((self.shear[:, rows], shear[:, rows])).T.copy()
        axial = np.vstack((self.axial[:, rows], axial[:, rows])).T.copy()
        falling = np.argsort(-shear, axis=1)
        shear, axial = (np.take_along_axis(values, falling, axis=1) for values in (shear, axial))
        kept = np.isfinite(shear)
        kept[:, 1:] &= axial[:, 1:] < np.minimum.accumulate(axial, axis=1)[:, :-1]
        more = ((0, max(kept.sum(axis=1).max(initial=0) - len(self.shear), 0)), (0, 0))
        self.shear, self.axial = np.pad(self.shear, more, constant_values=-np.inf), np.pad(self.axial, more)
        self.shear[:, rows] = -np.inf
        places = (kept.cumsum(axis=1)[kept] - 1, rows[np.nonzero(kept)[0]])
        self.shear[places], self.axial[places] = shear[kept], axial[kept]


class PeakDemands:
    """Reduces member histories, given whole or piece by piece, to tables.

    `members` is the building's table of that name. Forces in a row are those at the instant of its peak.
    """

    def __init__(self, members: pd.DataFrame) -> None:
        forces, hinges, strains = [], [], []
        for member, (kind, own_direction) in enumerate(
            zip(members["kind"], members["direction"], strict=True)
        ):
            planes = {own_direction: BEAM_UPRIGHT} if kind == "beam" else AXES
            for direction, axis in planes.items():
                forces.append((member, direction, axis))
                if kind in ("beam", "column"):
                    hinges += [(member, end, direction, sign, axis) for end, sign in product(ENDS, SIGNS)]
            if kind == "wall":
                strains += [(member, *place) for place in product(ENDS, ("concrete", "steel"))]
        self._forces = _Peaks(forces, member=int, direction=str, axis=int)
        self._hinges = _Peaks(hinges, member=int, end=str, direction=str, sign=int, axis=int)
        self._strains = _Peaks(strains, member=int, end=str, material=str)
        self._extremes: dict[str, Array] = {}
        self._under_gravity: dict[str, Array] = {}
        self._infills: dict[str, Array] = {}
        self._of_columns = members["kind"].to_numpy()[self._forces.rows["member"]] == "column"
        self._fronts = _Fronts(int(self._of_columns.sum()))

    def add(self, histories: Mapping[str, Array]) -> None:
        """Take in the next steps. The very first is the state under gravity."""
        if not self._under_gravity:
            self._under_gravity = {
                name: histories[name][:1] for name in ("shear_kN", "axial_kN", "plastic_rotation_rad")
            }
        self._add_hinges(histories)
        self._add_strains(histories)
        self._add_forces(histories)
        if INFILL_HISTORIES[0] in histories:
            self.add_infill(histories)

    def add_infill(self, histories: Mapping[str, Array]) -> None:
        for name in INFILL_HISTORIES:
            column, newest = name.removeprefix("infill_"), np.abs(histories[name]).max(axis=0).astype(float)
            self._infills[column] = np.maximum(self._infills.get(column, newest), newest)

    def _add_hinges(self, histories: Mapping[str, Array]) -> None:
        rows = self._hinges.rows
        member, sign = rows["member"], rows["sign"]
        at_hinges = np.s_[:, member, end_index(rows["end"]), rows["axis"]]
        rotation = np.maximum(sign * histories["plastic_rotation_rad"][at_hinges], 0.0)
        moment = histories["moment_kNm"][at_hinges]
        at_first = np.maximum(sign * self._under_gravity["plastic_rotation_rad"][at_hinges], 0.0)
        self._hinges.add(
            rotation.astype(float) + _MOMENT_RANK * sign * moment,
            plastic_rotation_rad=rotation,
            moment_kNm=moment,
            shear_kN=histories["shear_kN"][at_hinges],
            axial_kN=histories["axial_kN"][:, member],
            gravity_rotation_rad=np.broadcast_to(at_first, rotation.shape),
        )

    def _add_strains(self, histories: Mapping[str, Array]) -> None:
        rows = self._strains.rows
        member, end = rows["member"], end_index(rows["end"])
        steel, concrete = (histories[name][:, member, end] for name in ("steel_strain", "concrete_strain"))
        strain = np.where(rows["material"] == "steel", steel, concrete)
        moment, shear = histories["moment_kNm"], histories["shear_kN"]
        self._strains.add(
            strain,
            strain=strain,
            axial_kN=histories["axial_kN"][:, member],
            **{f"moment_{way}_kNm": moment[:, member, end, axis] for way, axis in AXES.items()},
            **{f"shear_{way}_kN": shear[:, member, end, axis] for way, axis in AXES.items()},
        )

    def _add_forces(self, histories: Mapping[str, Array]) -> None:
        member, axis = self._forces.rows["member"], self._forces.rows["axis"]
        at_i, at_j = np.s_[:, member, END_I, axis], np.s_[:, member, END_J, axis]
        axial, moment = histories["axial_kN"][:, member], histories["moment_kNm"]
        now, at_first = np.abs(histories["shear_kN"]), np.abs(self._under_gravity["shear_kN"])
        i_governs = now[at_i] >= now[at_j]
        shear = np.where(i_governs, now[at_i], now[at_j])
        gravity = np.where(i_governs, at_first[at_i], at_first[at_j])
        self._forces.add(shear, shear_kN=shear, axial_kN=axial, gravity_shear_kN=gravity)
        self._fronts.add(shear[:, self._of_columns], axial[:, self._of_columns])
        extremes = [
            ("axial_min_kN", np.minimum, axial),
            ("axial_max_kN", np.maximum, axial),
            ("moment_i_kNm", np.maximum, np.abs(moment[at_i])),
            ("moment_j_kNm", np.maximum, np.abs(moment[at_j])),
        ]
        if "span_moment_kNm" in histories:
            sagging, hogging = np.moveaxis(histories["span_moment_kNm"][:, member], -1, 0)
            extremes += [("span_sagging_kNm", np.maximum, sagging), ("span_hogging_kNm", np.maximum, hogging)]
            extremes.append(("joint_shear_kN", np.maximum, histories["joint_shear_kN"][:, member, axis]))
        for name, extreme, history in extremes:
            newest = extreme.reduce(history, axis=0).astype(float)
            self._extremes[name] = extreme(self._extremes.get(name, newest), newest)

    def tables(self) -> dict[str, pd.DataFrame]:
        """`hinges` (by end, direction and sign), `wall_strains` (by end and material), `member_forces`,
        `column_shears` (the steps at which a column's shear may be worst against its strength), and
        `infills` if there are any."""
        row, step = np.nonzero(np.isfinite(self._fronts.shear.T))
        labels = {name: self._forces.rows[name][self._of_columns][row] for name in ("member", "direction")}
        fronts = {"shear_kN": self._fronts.shear[step, row], "axial_kN": self._fronts.axial[step, row]}
        gravity_kN = self._under_gravity["axial_kN"][0, self._forces.rows["member"]].astype(float)
        tables = {
            "hinges": self._hinges.table().drop(columns="axis"),
            "wall_strains": self._strains.table(),
            "member_forces": self._forces.table()
            .drop(columns="axis")
            .assign(**self._extremes, gravity_axial_kN=gravity_kN),
            "column_shears": pd.DataFrame(labels | fronts),
        }
        if self._infills:
            tables["infills"] = pd.DataFrame(self._infills).rename_axis("infill").reset_index()
        return tables


def end_index(ends: np.ndarray) -> np.ndarray:
    """The index of each end that a table names "i" or "j"."""
    return np.where(ends == "j", END_J, END_I)


def worst_parts(history: Array, storeys: np.ndarray) -> Array:
    """(steps, diaphragms, 2) as (steps, storeys, 2): of each floor's parts, the one that moves most."""
    if len(storeys) == storeys[-1]:
        return history
    floors = np.split(history, np.flatnonzero(np.diff(storeys)) + 1, axis=1)
    return np.concatenate(
        [np.take_along_axis(own, np.abs(own).argmax(axis=1)[:, None], 1) for own in floors], 1
    )


def storey_peaks(
    floors: Mapping[str, Array], directions: str = "XY", storeys_of: np.ndarray | None = None
) -> pd.DataFrame:
    """The peaks of floor histories, for each storey and direction. Displacements are the mass centre's.

    `storeys_of` has the storey of each diaphragm, where a floor may be in several parts.
    """
    tables = []
    if storeys_of is not None:
        moving = ("floor_displacement_m", "drift_ratio", "edge_drift_ratio")
        floors = {**floors, **{name: worst_parts(floors[name], storeys_of) for name in moving}}
    for axis, direction in enumerate(directions):
        displacement, shear = floors["floor_displacement_m"][..., axis], floors["storey_shear_kN"][..., axis]
        storeys = np.arange(displacement.shape[1])
        drift, at_peak = floors["drift_ratio"][..., axis], (np.abs(shear).argmax(axis=0), storeys)
        wall_shear = floors["wall_shear_kN"][..., axis]
        columns = {"direction": direction, "storey": storeys + 1}
        for name, unit, history in (
            ("displacement", "_m", displacement),
            ("drift_ratio", "", drift),
            ("shear", "_kN", shear),
        ):
            columns[name + unit] = np.abs(history).max(axis=0)
            columns |= {f"{name}_max{unit}": history.max(axis=0), f"{name}_min{unit}": history.min(axis=0)}
        columns["edge_drift_ratio"] = floors["edge_drift_ratio"][..., axis].max(axis=0)
        columns["wall_shear_kN"] = wall_shear[at_peak] * np.sign(shear[at_peak])
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)
