"""Modes of vibration of the linear model."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import get_args

import numpy as np
import pandas as pd

from mafsal.common.errors import InputError, suggest
from mafsal.common.units import Array
from mafsal.engine.linear import LoadCase, solve_linear, unit_responses
from mafsal.models.building import Building
from mafsal.models.drift import member_drifts
from mafsal.models.parts import GravityLoad
from mafsal.models.schema import Stiffness
from mafsal.models.stiffness import StiffnessChoice

DIRECTIONS = ("X", "Y", "RZ")


@dataclass(frozen=True)
class Modes:
    """All the modes of vibration of a building, with the longest period first.

    An axis of length 3 runs over X, Y and rotation about the vertical. A diaphragm is a rigid part of a
    floor. Most buildings have one for each floor, and they are counted from the lowest.

    Attributes:
        periods_s: The periods in s, of shape (modes,).
        shapes: The mode shapes at the centres of mass, of shape (modes, diaphragms, 3). Each is scaled to
            unit modal mass, with masses in t and rotary inertias in t m².
        participation: The participation factors of those shapes, of shape (modes, 3).
        mass_ratio: The effective modal masses as fractions of the total, of shape (modes, 3).
    """

    periods_s: Array
    shapes: Array
    participation: Array
    mass_ratio: Array

    def dominant(self, direction: str) -> int:
        """Find the mode that moves the most mass in one direction.

        Args:
            direction: "X", "Y", or "RZ" for rotation about the vertical.

        Returns:
            The mode's index in `periods_s`, counted from 0.

        Raises:
            ValueError: If the direction is none of those three.
        """
        return int(self.mass_ratio[:, DIRECTIONS.index(direction)].argmax())

    def table(self) -> pd.DataFrame:
        """List the periods and the mass ratios.

        Returns:
            A table with a row for each mode. Its columns are `mode` (counted from 1), `period_s`,
            `mass_ratio_X`, `mass_ratio_Y` and `mass_ratio_RZ`.
        """
        ratios = {f"mass_ratio_{name}": self.mass_ratio[:, k] for k, name in enumerate(DIRECTIONS)}
        return pd.DataFrame(
            {"mode": np.arange(len(self.periods_s)) + 1, "period_s": self.periods_s, **ratios}
        )


def code_stiffness(building: Building) -> Stiffness:
    """The stiffness of linear analysis: table 4.2, unless the file asks for gross or given values."""
    return building.stiffness if building.stiffness in ("gross", "given") else "table_4.2"


def floor_masses(building: Building) -> Array:
    """(diaphragms, 3): the mass in X and in Y, and the rotary inertia. A plane frame moves in X alone."""
    masses = np.array([(floor.mass_t, floor.mass_t, floor.inertia_tm2) for floor in building.diaphragms])
    return masses if "Y" in building.directions else masses * [1, 0, 0]


def solve_modes(flexibility: Array, masses: Array, influence: Array) -> tuple[Array, Array]:
    """Periods, and shapes as rows, from the flexibility at lumped masses.

    A dense solution on the freedoms with mass gives all the modes, where ARPACK would fail. Modes of equal
    period are turned so that each follows one column of `influence`.
    """
    moving = np.flatnonzero(masses > 0)
    root = np.sqrt(masses[moving])
    scaled = root[:, None] * flexibility[np.ix_(moving, moving)] * root
    values, vectors = np.linalg.eigh((scaled + scaled.T) / 2)
    values, vectors = values[::-1], vectors[:, ::-1].copy()
    for group in np.split(np.arange(len(values)), np.flatnonzero(-np.diff(np.log(values)) > 1e-6) + 1):
        if len(group) > 1:
            excited = vectors[:, group].T @ (root[:, None] * influence[moving])
            vectors[:, group] = vectors[:, group] @ np.linalg.qr(excited, mode="complete")[0]
    shapes = np.zeros((len(values), len(masses)))
    shapes[:, moving] = vectors.T / root
    # Mass-normalised shapes that solve the flexibility form move the massless freedoms like this.
    shapes = (flexibility @ (masses * shapes).T / values).T * (masses == 0) + shapes
    return 2 * np.pi * np.sqrt(values), shapes


def _check_choices(building: Building, stiffness: StiffnessChoice | None, from_storey: int) -> None:
    rules, storeys = get_args(Stiffness), len(building.floors)
    if isinstance(stiffness, str) and stiffness not in rules:
        raise InputError(
            f'there is no rule "{stiffness}".', place="stiffness", cure=suggest(stiffness, rules)
        )
    if not 1 <= from_storey <= storeys:
        cause, cure = f"there is no storey {from_storey}.", f"The storeys are 1 to {storeys}."
        raise InputError(cause, place="from_storey", cure=cure)


@lru_cache(maxsize=16)
def modal_analysis(
    building: Building,
    stiffness: StiffnessChoice | None = None,
    *,
    from_storey: int = 1,
    infilled: bool = False,
) -> Modes:
    """Find all the periods and mode shapes of a building's linear model.

    The analysis is of first order. Repeated calls may return the same object, so copy an array before you
    change it.

    Args:
        building: The building to analyse.
        stiffness: The rule for the members' stiffness. "table_4.2" takes the cracked-section factors of
            TBDY 2018 table 4.2. "eq_5.2" takes the secant stiffness at yield for beams and columns, and needs
            all the bars. "gross" takes uncracked sections, and "given" applies the sections' `modifiers` to
            those. A tuple gives each member a factor on its gross bending stiffness. The default is
            "table_4.2", unless the building file asks for "gross" or "given".
        from_storey: The lowest storey whose floor has mass, from 1 to the number of storeys. Use it to leave
            out the mass of basements. By default every floor has its mass.
        infilled: Whether the infill struts stiffen the building. By default they do not.

    Returns:
        The `Modes`, with periods in s.

    Raises:
        InputError: If there is no such rule or storey, if the linear model is unstable, or if "eq_5.2" is
            asked for and a member has no bars.

    Example:
        >>> modes = mafsal.modal_analysis(mafsal.read_building("models/house.toml"))
        >>> print(modes.periods_s[modes.dominant("X")])
    """
    _check_choices(building, stiffness, from_storey)
    masses = floor_masses(building)
    masses[: building.diaphragms_up_to(from_storey - 1)] = 0
    flexibility = unit_responses(
        building, stiffness or code_stiffness(building), infilled=infilled
    ).floor_displacement
    centres = np.array([floor.centre_m for floor in building.diaphragms])
    arms = centres - masses[:, 0] @ centres / masses[:, 0].sum()
    influence = np.tile(np.eye(3), (len(masses), 1, 1))
    influence[:, 0, 2], influence[:, 1, 2] = -arms[:, 1], arms[:, 0]
    lumped, moved = masses.ravel(), influence.reshape(-1, 3)
    periods, shapes = solve_modes(flexibility.reshape(lumped.size, -1), lumped, moved)
    participation = (shapes * lumped) @ moved
    totals = lumped @ moved**2
    ratio = participation**2 / np.where(totals > 0, totals, np.inf)
    signs = np.where(participation[np.arange(len(ratio)), ratio.argmax(axis=1)] < 0, -1.0, 1.0)[:, None]
    return Modes(periods, (signs * shapes).reshape(len(periods), -1, 3), signs * participation, ratio)


def second_order_periods_s(building: Building, load: GravityLoad) -> Array:
    """The periods of `modal_analysis`, lengthened by the P-Δ effect of a gravity load."""
    stiffness, masses = code_stiffness(building), floor_masses(building).ravel()
    upright = np.flatnonzero([member.kind != "beam" for member in building.members])
    axial_kN = solve_linear(building, [LoadCase(load)], stiffness).axial_kN[0, upright].mean(axis=1)
    drifts = member_drifts(building, upright).reshape(len(upright), 2, -1)
    softening = np.einsum(
        "m,mai,maj->ij", axial_kN / [building.members[k].length_m for k in upright], drifts, drifts
    )
    flexibility = unit_responses(building, stiffness).floor_displacement.reshape(masses.size, -1)
    growth = np.eye(masses.size) - flexibility @ softening
    if np.linalg.eigvals(growth).real.min() <= 0:
        raise InputError("the building buckles under its loads.", building.source, cure="Check their units.")
    return solve_modes(
        np.linalg.solve(growth, flexibility), masses, np.tile(np.eye(3), (masses.size // 3, 1))
    )[0]


def model_modes(building: Building) -> Modes:
    """The modes above the basements, with the nonlinear model's stiffness and struts (walls at table 4.2)."""
    stiffness = building.stiffness if building.reinforced else code_stiffness(building)
    return modal_analysis(
        building, stiffness, from_storey=building.document.basement_storeys + 1, infilled=True
    )


def dominant_periods(building: Building) -> dict[str, float]:
    """Tp in each direction, for the scaling of records."""
    modes = model_modes(building)
    return {direction: float(modes.periods_s[modes.dominant(direction)]) for direction in building.directions}
