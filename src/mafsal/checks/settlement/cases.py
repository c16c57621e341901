"""The forces that settlement of the supports puts into a linear building, against its strength."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Annotated, Any, Literal, Self

import numpy as np
import pandas as pd
from pydantic import BeforeValidator, Field, model_validator

from mafsal.checks.settlement.capacity_ratios import (
    Combination,
    Factor,
    MemberChoice,
    capacity_ratios,
    chosen_members,
    member_labels,
)
from mafsal.checks.variants import with_code
from mafsal.common.errors import InputError
from mafsal.engine.linear import LoadCase, solve_linear
from mafsal.models.building import Building
from mafsal.models.geometry import Point
from mafsal.models.parts import LOAD_CASES
from mafsal.models.settlement import (
    Coordinate,
    Depth,
    SettlementFile,
    Trough,
    TunnelFile,
    support_settlements,
)

MAX_CASES = 2000
NO_SETTLEMENT, OWN_SETTLEMENT = "none", "building file"

_Listed = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value])


class TunnelCases(Trough):
    """One tunnel, tried at every depth in every position."""

    depth_m: Annotated[list[Depth], _Listed] = Field(
        min_length=1, description="Of its axis, below the footings"
    )
    position_m: Annotated[list[Coordinate], _Listed] = Field(
        min_length=1, description="The axis's x, or its y if the tunnel runs along X"
    )

    @model_validator(mode="after")
    def _buried(self) -> Self:
        self.check_depth(min(self.depth_m))
        return self

    def tunnels(self) -> Iterator[TunnelFile]:
        for depth, position in product(dict.fromkeys(self.depth_m), dict.fromkeys(self.position_m)):
            yield TunnelFile(**self.model_dump() | {"depth_m": depth, "position_m": position})


class SettlementCombination(Combination):
    """By default G + 1.2 Q + 1.2 T (TS 500 eq. 6.4)."""

    live: Factor = Field(default=1.2, description="On the live loads")
    settlement: Factor = Field(default=1.2, description="On the settlement")


class SettlementSettings(MemberChoice):
    """The building file's own settlement is one case, and each place of each tunnel is another."""

    tunnels: dict[str, TunnelCases] = Field(default={}, description="By a name for the tunnel and its ground")
    stiffness: Literal["gross", "table_4.2"] = Field(default="gross", description="Of the linear model")
    variants: dict[str, SettlementCombination] = Field(
        default={}, description="Other combinations by name, reported beside the code's"
    )

    @model_validator(mode="after")
    def _checked(self) -> Self:
        with_code(SettlementCombination(), self.variants)
        if taken := {NO_SETTLEMENT, OWN_SETTLEMENT} & set(self.tunnels):
            raise InputError(
                f'the name "{taken.pop()}" is taken.', place="tunnels", cure="Rename the tunnel."
            )
        if (count := sum(len(t.depth_m) * len(t.position_m) for t in self.tunnels.values())) > MAX_CASES:
            cause = f"they make {count} cases, and the limit is {MAX_CASES}."
            raise InputError(cause, place="tunnels", cure="Take fewer depths or positions.")
        return self


@dataclass(frozen=True)
class SettlementResult:
    """`supports` has each case's settlements, and `members` its forces and ratios in each variant.

    A case is named by `settlement`, `tunnel_depth_m` and `tunnel_position_m`. The first has no settlement.
    """

    supports: pd.DataFrame
    members: pd.DataFrame


def settlement_cases(
    building: Building, settings: SettlementSettings
) -> list[tuple[dict[str, Any], dict[int, float]]]:
    """Each case's labels and its settlements by joint."""

    def labels(name: str, depth: float = np.nan, position: float = np.nan) -> dict[str, Any]:
        return {"settlement": name, "tunnel_depth_m": depth, "tunnel_position_m": position}

    cases: list[tuple[dict[str, Any], dict[int, float]]] = [(labels(NO_SETTLEMENT), {})]
    if building.settlement_m:
        cases.append((labels(OWN_SETTLEMENT), building.settlement_m))
    supports = _supports(building)
    for name, entry in settings.tunnels.items():
        for tunnel in entry.tunnels():
            settled = support_settlements(SettlementFile(tunnels=[tunnel]), building.plan, supports)
            cases.append((labels(name, tunnel.depth_m, tunnel.position_m), settled))
    if len(cases) == 1:
        cure = "Add [settlement.tunnels.NAME] here, or [settlement] to the building file."
        raise InputError(f"nothing settles under {building.name}.", cure=cure)
    if len({joint for joint, _ in supports.values()}) == 1:
        cause = f"{building.name} stands on one rigid footing, so settlement cannot strain it."
        raise InputError(cause, cure="Leave it out of this study.")
    return cases


def _supports(building: Building) -> dict[Point, tuple[int, tuple[float, float]]]:
    return {
        place: (member.joints[0], building.joints[member.joints[0]].position_m[:2])
        for member in building.members
        if member.kind != "beam" and member.storey == 1
        for place in building.places_m(member)
    }


def settle(building: Building, settings: SettlementSettings | None = None) -> SettlementResult:
    """Impose each case of settlement on the linear model, add gravity, and check the members by TS 500."""
    settings = settings or SettlementSettings()
    cases, chosen = settlement_cases(building, settings), chosen_members(building, settings)
    loads = [LoadCase(building.loads[name]) for name in LOAD_CASES]
    loads += [LoadCase(settlement_m=settled) for _, settled in cases]
    response = solve_linear(building, loads, settings.stiffness)
    labels, parts = pd.DataFrame([label for label, _ in cases]), []
    for variant, combination in with_code(SettlementCombination(), settings.variants).items():
        gravity = np.tile([combination.gravity_factors[name] for name in LOAD_CASES], (len(cases), 1))
        total = response.combine(np.hstack((gravity, combination.settlement * np.eye(len(cases)))))
        for index in chosen:
            member = building.members[index]
            forces = total.axial_kN[:, index], total.moment_kNm[:, index], total.shear_kN[:, index]
            ratios = capacity_ratios(member, *forces, combination, building.directions)
            alone = np.linalg.norm(response.moment_kNm[len(LOAD_CASES) :, index], axis=(2,)).max(axis=1)
            columns = {"variant": variant, **labels, **member_labels(member), "settlement_moment_kNm": alone}
            parts.append(pd.DataFrame(columns | ratios._asdict()))
    supports = [
        label
        | {"support": building.plan.label(point), "x_m": x, "y_m": y, "settlement_m": settled.get(joint, 0.0)}
        for point, (joint, _) in sorted(_supports(building).items())
        for x, y in [point]
        for label, settled in cases[1:]
    ]
    return SettlementResult(pd.DataFrame(supports), pd.concat(parts, ignore_index=True))
