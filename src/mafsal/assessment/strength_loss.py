"""How members would fail, and how near their demands come to the peak of their strength."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mafsal.assessment.demands import Demands
from mafsal.common.axes import AXES, BEAM_UPRIGHT, END_I, ENDS, SIGNS
from mafsal.common.units import Array
from mafsal.models.building import Building
from mafsal.models.capacity import peak_moment_kNm
from mafsal.models.degrading import walls
from mafsal.models.degrading.joints import building_laws
from mafsal.models.degrading.laws import Backbone
from mafsal.models.degrading.shear import expected_failure
from mafsal.models.stiffness import rigidity

# A column's degrading hinge keeps the strength that it has under gravity. Below this share, that is said.
LEAST_KEPT_STRENGTH = 0.7


class Loss(NamedTuple):
    """One member under sway in one direction, at the end and in the way that is nearest to losing strength.

    `ratio` is the mean of the runs' demand over that at the peak of the strength, and `worst_ratio` the most.
    """

    member: int
    direction: str
    end: str
    cause: str
    ratio: float
    worst_ratio: float


class _Hinge(NamedTuple):
    """`flexibility` is the member's elastic chord rotation for a unit moment."""

    end: int
    sense: int
    backbone: Backbone
    flexibility: float


def may_lose_strength(building: Building) -> bool:
    """Only a new building of high ductility may be taken to keep its strength (TBDY 2018 5.4.1.6)."""
    return building.document.existing is not None or building.document.system.ductility != "high"


def gravity_axial_kN(demands: Demands) -> Array:
    """(members). Runs that do not hold it give the force that goes with the largest shear."""
    axial_kN = demands.shears["X"].axial_kN if demands.gravity_axial_kN is None else demands.gravity_axial_kN
    return axial_kN.mean(axis=0).round()


def expected_failures(building: Building, demands: Demands, direction: str, members: np.ndarray) -> list[str]:
    """Of these members: "flexure", "flexure-shear" or "shear"."""
    axial_kN, failures = gravity_axial_kN(demands), []
    assert demands.foot_moment_kNm is not None
    moment_kNm, shear_kN = demands.foot_moment_kNm[direction].mean(axis=0), demands.shears[direction].shear_kN
    spans_m = np.maximum(moment_kNm, 1e-9) / np.maximum(shear_kN.mean(axis=0), 1e-9)
    for index in members:
        is_beam = building.members[index].kind == "beam"
        axis, own_kN = (BEAM_UPRIGHT, 0.0) if is_beam else (AXES[direction], float(axial_kN[index]))
        # A wall's shear span is at least half its storey, as in double curvature.
        span_m = max(float(spans_m[index]), building.members[index].length_m / 2)
        failures.append(expected_failure(building, int(index), axis, own_kN, span_m))
    return failures


def losses(building: Building, demands: Demands) -> list[Loss]:
    """A row for each beam, column and wall, and each direction in which it sways."""
    axial_kN, found = gravity_axial_kN(demands), []
    keeps_strength = building.document.modelling.hinges == "code"
    for (index, direction), hinges in _hinges(building, tuple(axial_kN)).items():
        measures = []
        for end, sense, backbone, flexibility in hinges:
            demand = demands.hinges[direction][sense]
            moment_kNm = np.maximum(SIGNS[sense] * demand.moment_kNm[:, index, end], 0.0)
            ratios = (demand.rotation_rad[:, index, end] + flexibility * moment_kNm) / backbone.capping_rad
            if keeps_strength and backbone.cause in ("shear", "joint"):
                # The code's hinge takes more than this member or its joint could.
                ratios = np.maximum(ratios, moment_kNm / backbone.peak_kNm)
            measures.append((end, backbone.cause, ratios))
        found.append(_nearest(index, direction, measures))
    return sorted([*found, *_wall_losses(building, demands, axial_kN)])


def _nearest(index: int, direction: str, measures: list[tuple[int, str, Array]]) -> Loss:
    end, cause, ratios = max(measures, key=lambda measure: measure[2].sum())
    return Loss(index, direction, ENDS[end], cause, float(ratios.mean()), float(ratios.max()))


@lru_cache(maxsize=4)
def _hinges(building: Building, axial_kN: tuple[float, ...]) -> dict[tuple[int, str], list[_Hinge]]:
    hinges = {}
    for (index, axis), laws in building_laws(building, np.array(axial_kN)).items():
        member = building.members[index]
        direction = member.direction if member.kind == "beam" else "XY"[axis]
        if direction in building.directions:
            bending = rigidity(building, member, building.stiffness, axial_kN[index]).bending[axis]
            hinges[index, direction] = [
                _Hinge(end, sense, backbone, law.span_m / 3 / bending)
                for end, law in enumerate(laws)
                for sense, backbone in enumerate(law.backbones)
            ]
    return hinges


def _wall_losses(building: Building, demands: Demands, axial_kN: Array) -> Iterator[Loss]:
    """A wall's shear counts from where its law leaves the elastic line, since no force passes the peak."""
    for index, member in enumerate(building.members):
        for direction in building.directions if member.kind == "wall" else ():
            if shear := walls.wall_shear(building, index, AXES[direction], axial_kN[index]):
                measures = [
                    (END_I, "shear", demands.shears[direction].shear_kN[:, index] / shear.backbone.yield_kNm)
                ]
                for end, section in enumerate(building.modelled_sections(member)):
                    crushing = demands.concrete_strain[:, index, end] / walls.buckling_strain(section)
                    breaking = demands.steel_strain[:, index, end] / walls.breaking_strain(section)
                    measures.append((end, "flexure", np.maximum(crushing, breaking)))
                yield _nearest(index, direction, measures)


def columns_weakened_by_axial_force(building: Building, demands: Demands) -> list[int]:
    """The columns that have much less bending strength at their extreme axial forces than under gravity."""
    assert demands.axial_range_kN is not None
    gravity_kN, extremes_kN, found = gravity_axial_kN(demands), demands.axial_range_kN.mean(axis=1), []
    for index, member in enumerate(building.members):
        if member.kind == "column":
            section = building.modelled_sections(member)[END_I]
            forces_kN = (gravity_kN[index], *extremes_kN[:, index])
            kept, *at_extremes = (peak_moment_kNm(section, 0, 1, float(own)) for own in forces_kN)
            if min(at_extremes) < LEAST_KEPT_STRENGTH * kept:
                found.append(index)
    return found
