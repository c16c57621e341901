"""Settlement of a building's supports, as given or over bored tunnels. Downward is positive."""

from __future__ import annotations

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Literal, Self

import numpy as np
import shapely
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from mafsal.common.documents import Document
from mafsal.common.errors import InputError
from mafsal.common.notices import notice, sentence
from mafsal.common.tables import Row, read_table
from mafsal.common.text import locate
from mafsal.common.units import Array
from mafsal.models.geometry import Point
from mafsal.models.notation import list_items
from mafsal.models.plan import Plan

Depth = Annotated[float, Field(gt=0, le=500)]
Coordinate = Annotated[float, Field(ge=-10_000, le=10_000)]
_NEEDED = {"peck": ("volume_loss", "trough_width_factor"), "loganathan_poulos": ("gap_m", "poisson_ratio")}
_LARGEST_M = 1.0
_PER_METRE = {"settlement_mm": 1000, "settlement_cm": 100, "settlement_m": 1}
_ALIASES = {
    **dict.fromkeys(("at", "point", "column", "mesnet", "nokta", "kolon"), "support"),
    **{name.replace("settlement", "oturma"): name for name in ("settlement", *_PER_METRE)},
}
_SYNONYMS = {
    **dict.fromkeys(("footing", "joint", "node", "grid point", "temel", "düğüm", "düğüm noktası"), "support"),
    **{
        name.replace("settlement", word): name
        for name in ("settlement", *_PER_METRE)
        for word in ("çökme", "oturma miktarı", "oturma değeri", "mesnet çökmesi")
    },
}

Supports = Mapping[Point, tuple[int, tuple[float, float]]]
"""The support joint at each grid point that has one, and that joint's place in plan."""


def peck_settlement_m(
    offset_m: ArrayLike, depth_m: float, diameter_m: float, volume_loss: float, trough_width_factor: float
) -> Array:
    """Peck's (1969) Gaussian trough, of width i = K z0, whose volume is the lost share of the tunnel's."""
    width = trough_width_factor * depth_m
    deepest = volume_loss * math.pi * diameter_m**2 / 4 / (math.sqrt(2 * math.pi) * width)
    return deepest * np.exp(-0.5 * (np.asarray(offset_m, float) / width) ** 2)


def loganathan_poulos_settlement_m(
    offset_m: ArrayLike, depth_m: float, diameter_m: float, gap_m: float, poisson_ratio: float
) -> Array:
    """The surface trough of Loganathan and Poulos (1998), for a gap g over the tunnel's crown."""
    radius, squared = diameter_m / 2, np.asarray(offset_m, float) ** 2
    ground_loss = (4 * gap_m * radius + gap_m**2) / (4 * radius**2)
    elastic = 4 * (1 - poisson_ratio) * radius**2 * depth_m / (depth_m**2 + squared)
    return ground_loss * elastic * np.exp(-1.38 * squared / (depth_m + radius) ** 2)


class Trough(Document):
    """A tunnel and its ground, wherever it lies."""

    method: Literal["peck", "loganathan_poulos"] = Field(default="peck", description="The trough's shape")
    diameter_m: float = Field(gt=0, le=30, description="Of the excavation")
    volume_loss: float | None = Field(default=None, gt=0, le=0.2, description="Peck's VL; 1 % is 0.01")
    trough_width_factor: float | None = Field(default=None, ge=0.1, le=1.5, description="Peck's K")
    gap_m: float | None = Field(default=None, gt=0, le=0.5, description="Loganathan and Poulos's g")
    poisson_ratio: float | None = Field(default=None, ge=0, le=0.5, description="Of the ground, with gap_m")
    multiplier: float = Field(default=1.0, gt=0, le=10, description="On the trough's settlements")
    along: Literal["X", "Y"] = Field(default="Y", description="The way that the tunnel runs")

    @model_validator(mode="after")
    def _one_method(self) -> Self:
        for method, keys in _NEEDED.items():
            for key in keys:
                if (getattr(self, key) is None) == (method == self.method):
                    cause = "needs it" if method == self.method else "would ignore it"
                    cure = f"Give {' and '.join(_NEEDED[self.method])}, or change the method."
                    raise InputError(f'the method "{self.method}" {cause}.', place=key, cure=cure)
        return self

    def check_depth(self, depth_m: float) -> None:
        if depth_m <= self.diameter_m / 2:
            cause = f"at {depth_m:g} m the tunnel would cut the foundations."
            raise InputError(cause, place="depth_m", cure="Give the depth of its axis below the footings.")

    def settlement_m(self, offset_m: ArrayLike, depth_m: float) -> Array:
        """The settlement at these distances from the axis of a tunnel `depth_m` below the footings."""
        trough = peck_settlement_m if self.method == "peck" else loganathan_poulos_settlement_m
        first, second = (getattr(self, key) for key in _NEEDED[self.method])
        return self.multiplier * trough(offset_m, depth_m, self.diameter_m, first, second)


class TunnelFile(Trough):
    """A straight tunnel under the building."""

    depth_m: Depth = Field(description="From the underside of the footings to the tunnel's axis")
    position_m: Coordinate = Field(description="The axis's x, or its y if the tunnel runs along X")

    @model_validator(mode="after")
    def _buried(self) -> Self:
        self.check_depth(self.depth_m)
        return self


class SupportFile(Document):
    at: str = Field(description='Grid points, as "A1, B1-B3"')
    settlement_m: float = Field(ge=-_LARGEST_M, le=_LARGEST_M, description="Downward")


class SettlementFile(Document):
    """The tunnels' troughs add up, and add to the settlements of `supports` or `table`."""

    table: str | None = Field(default=None, description="CSV or XLSX file with support and settlement_mm")
    supports: list[SupportFile] = Field(default=[], description="A later entry replaces an earlier one")
    tunnels: list[TunnelFile] = Field(default=[], description="Tunnels that are all there at once")


def with_table(
    entry: SettlementFile, beside: Path, plan: Plan, supports: Supports
) -> tuple[SettlementFile, list[Path]]:
    """The entry with its table written in as `supports`, and the file that was read, if any."""
    if entry.table is None:
        return entry, []
    if entry.supports:
        raise InputError("it has both a table and supports.", place="settlement", cure="Keep one of them.")
    try:
        path = locate(entry.table, beside)
    except InputError as error:
        raise error.at(place="settlement.table") from None
    rows = read_table(path, ("support",), (*_PER_METRE, "settlement"), _ALIASES, synonyms=_SYNONYMS)
    columns = [name for name in _PER_METRE if any(row[name] for row in rows)]
    if len(columns) != 1:
        cause = "they are in more than one unit." if columns else "there are none, or they have no unit."
        raise InputError(cause, path, "the settlements", f"Fill in one column of {', '.join(_PER_METRE)}.")
    if any(row["settlement"] for row in rows):
        notice(sentence(f"the column of settlements with no unit is not used, and {columns[0]} is.", path))
    found: dict[int, tuple[float, Row]] = {}
    for row in rows:
        points, amount = _table_row(row, columns[0], plan, supports)
        for point in points:
            earlier, source = found.setdefault(supports[point][0], (amount, row))
            if earlier != amount:
                cause = f"{source.place} already gives the footing at {plan.label(point)} another settlement."
                raise InputError(cause, path, row.place, "A footing is rigid: give it one settlement.")
    # A forgotten support would stand still among its sinking neighbours, and take forces that are not there.
    if missing := [plan.label(point) for point in sorted(supports) if supports[point][0] not in found]:
        cause = f"there is no row for {', '.join(missing[:6])}{', …' if missing[6:] else ''}."
        raise InputError(cause, path, "support", "List every support, with 0 where it does not settle.")
    amounts = {point: found[joint][0] for point, (joint, _) in sorted(supports.items())}
    if any(amounts.values()) and max(amounts.values()) <= 0:
        cure = (
            "Give settlements as positive numbers. If the ground does heave, use `supports` in the building."
        )
        raise InputError("every support that moves would rise.", path, columns[0], cure)
    listed = [SupportFile(at=plan.label(point), settlement_m=amount) for point, amount in amounts.items()]
    return entry.model_copy(update={"table": None, "supports": listed}), [path]


def _table_row(row: Row, column: str, plan: Plan, supports: Supports) -> tuple[list[Point], float]:
    if not row["support"]:
        raise InputError("the support is not named.", row.file, row.place, 'Give its grid point, as "A1".')
    try:
        points = _named_supports(row["support"], plan, supports)
    except InputError as error:
        raise error.at(row.file, row.place) from None
    amount = round(row.number(column) / _PER_METRE[column], 12)
    if abs(amount) > _LARGEST_M:
        cause = f"{amount:g} m is over the limit of {_LARGEST_M:g} m."
        raise InputError(cause, row.file, f"{row.place}, {column}", "Check the column's unit.")
    return points, amount


def support_settlements(entry: SettlementFile, plan: Plan, supports: Supports) -> dict[int, float]:
    """The settlement of each support joint.

    A footing under several grid points is rigid and does not tilt: it takes the mean of the trough at them.
    """
    assert entry.table is None, "with_table comes first"
    footings: dict[int, list[Point]] = {}
    for point, (joint, _) in supports.items():
        footings.setdefault(joint, []).append(point)
    given, settlements = _given(entry, plan, supports), {}
    for joint, points in footings.items():
        named = [point for point in points if point in given]
        if other := next((point for point in named if given[point] != given[named[0]]), None):
            cause = (
                f"{plan.label(named[0])} and {plan.label(other)} share a rigid footing, which cannot tilt."
            )
            raise InputError(cause, place="settlement.supports", cure="Give both one settlement.")
        if named or entry.tunnels:
            places = np.array(points if points[1:] else [supports[points[0]][1]])
            settlements[joint] = (given[named[0]] if named else 0.0) + sum(
                float(t.settlement_m(places[:, int(t.along == "X")] - t.position_m, t.depth_m).mean())
                for t in entry.tunnels
            )
    is_plane = len({y for _, y in supports}) == 1 >= len(plan.grid.y_m)
    if is_plane and any(tunnel.along == "X" for tunnel in entry.tunnels):
        cause = "a tunnel along X settles a plane frame evenly, to no effect."
        raise InputError(cause, place="settlement.tunnels", cure='Give along = "Y".')
    return settlements


def _given(entry: SettlementFile, plan: Plan, supports: Supports) -> dict[Point, float]:
    given: dict[Point, float] = {}
    for number, support in enumerate(entry.supports, 1):
        try:
            given |= dict.fromkeys(_named_supports(support.at, plan, supports), support.settlement_m)
        except InputError as error:
            raise error.at(place=f"settlement.supports[{number}].at") from None
    return given


def _named_supports(text: str, plan: Plan, supports: Supports) -> list[Point]:
    named = []
    for item in map("-".join, list_items(text)):
        points = [
            point for point in plan.select_among(item, supports, shapely.Polygon()) if point in supports
        ]
        if not points:
            raise InputError(f"no column or wall stands at {item}.", cure="Name a support.")
        named += points
    return named
