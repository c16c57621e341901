"""The length of wall that gives a building a chosen overturning ratio or area ratio."""

from __future__ import annotations

import math
from typing import Any, Literal

import numpy as np

from mafsal.analyses.linear.system import overturning_ratios
from mafsal.codes.tbdy2018.detailing import WALL_LENGTH_THICKNESSES
from mafsal.common.errors import InputError, suggest
from mafsal.common.rounding import beside
from mafsal.common.text import fold
from mafsal.common.units import Array
from mafsal.models.building import Building
from mafsal.models.notation import parse_size
from mafsal.models.reader import make_building

Ratio = Literal["overturning_ratio", "wall_area_ratio"]

TOLERANCES: dict[Ratio, float] = {"overturning_ratio": 0.005, "wall_area_ratio": 0.00005}
_SAMPLES = 9
_CORRECTIONS = 8
_ROUND_OFF = 1e-12
_KEPT_KEYS = ("cover_cm", "concrete")


class WallSolver:
    """Stretches the walls that take their length from `size_cm`: by one factor in X, and by one in Y.

    Lengths are whole centimetres, from 6 to 30 thicknesses (7.6.1), and stop short of the next grid point.
    The stretched sections lose their bars. `sections` narrows which walls are stretched.
    """

    def __init__(self, building: Building, ratio: Ratio, sections: list[str] | None = None) -> None:
        self.building, self.ratio, self.data = building, ratio, building.to_data()
        self.sizes_cm = _wall_sizes_cm(building, sections)
        self.ways = sorted({way for _, way in self.sizes_cm})
        # The ratio need not rise all the way: long walls shorten the beams, which then couple them.
        least, most = np.array([self._range(way) for way in self.ways]).T
        self.factors = np.geomspace(least, most, _SAMPLES)
        self.ratios = np.array([self._measure(self._stretched(row)) for row in self.factors])

    @property
    def reach(self) -> tuple[float, float]:
        """The least and the greatest ratio that all the directions can be given."""
        return float(self.ratios[0].max()), float(self.ratios.max(axis=0).min())

    def solve(self, target: float) -> Building:
        """The building with the shortest walls that give `target` in every direction that has such walls.

        The ratio is rounded up where it can be, since the code's R changes at "0.75 or more".
        """
        tolerance, aims = TOLERANCES[self.ratio], np.full(len(self.ways), target)
        rising = np.maximum.accumulate(self.ratios)
        tried: list[tuple[Array, Building]] = []
        for _ in range(_CORRECTIONS):
            factors = [np.interp(aim, rising[:, k], self.factors[:, k]) for k, aim in enumerate(aims)]
            building = self._stretched(np.array(factors))
            known = [errors for errors, earlier in tried if earlier.document == building.document]
            errors = known[0] if known else self._measure(building) - target + _ROUND_OFF
            if ((errors >= 0) & (errors <= tolerance)).all():
                return building
            tried.append((errors, building))
            aims += np.where((errors < 0) | (errors > tolerance), tolerance / 5 - errors, 0.0)
        errors, building = min(tried, key=lambda attempt: np.abs(attempt[0]).max())
        if np.abs(errors).max() > tolerance:
            raise self._refusal(target, int(np.abs(errors).argmax()), target + errors)
        return building

    def _refusal(self, target: float, column: int, nearest: Array) -> InputError:
        way, ratios = self.ways[column], self.ratios[:, column]
        longest = max(length for (_, own), (length, _) in self.sizes_cm.items() if own == way)
        short, long = (round(longest * factor) for factor in self.factors[[0, -1], column])
        least, most = beside(ratios.min(), target), beside(ratios.max(), target)
        reach = f"walls of {short} to {long} cm give {least} to {most} in {way}"
        if ratios.min() <= target <= ratios.max():
            reach += f", but the nearest that was found is {nearest[column]:.3g}"
        cure = "Ask for a fraction in that range, or change the number or the thickness of the walls."
        return InputError(f"a ratio of {target:g} is out of reach: {reach}.", cure=cure)

    def _measure(self, building: Building) -> Array:
        if self.ratio == "wall_area_ratio":
            return np.array([building.wall_area_ratio()[way] for way in self.ways])
        return np.array([overturning_ratios(building, way).sum() for way in self.ways])

    def _range(self, way: str) -> tuple[float, float]:
        """The least and the greatest factor on the walls along `way`."""
        sizes = [size for (_, own), size in self.sizes_cm.items() if own == way]
        stubbiest, thinnest = WALL_LENGTH_THICKNESSES
        least = max(math.ceil(stubbiest * thickness) / length for length, thickness in sizes)
        most = min(math.floor(thinnest * thickness) / length for length, thickness in sizes)

        def fits(factor: float) -> bool:
            try:
                building = self._stretched(np.array([factor if own == way else 1.0 for own in self.ways]))
            except InputError:
                return False
            return _layout(building) == _layout(self.building)

        def nearest_fitting(limit: float) -> float:
            good, longest = 1.0, max(length for length, _ in sizes)
            if fits(limit):
                return limit
            while abs(limit - good) * longest > 1:
                middle = (good + limit) / 2
                good, limit = (middle, limit) if fits(middle) else (good, middle)
            return good

        low, high = max(least, nearest_fitting(least)), min(most, nearest_fitting(most))
        if low >= high:
            cause = f"no length of {stubbiest} to {thinnest} thicknesses fits all the walls along {way}."
            raise InputError(cause, cure="Make them thinner or more alike, or name fewer sections.")
        return low, high

    def _stretched(self, factors: Array) -> Building:
        """A section that serves both directions becomes two, NAME_X and NAME_Y, if their lengths differ."""
        lengths = {
            (name, way): round(length * factors[self.ways.index(way)])
            for (name, way), (length, _) in self.sizes_cm.items()
        }
        sections, names = dict(self.data["sections"]), {}
        for (name, way), length in lengths.items():
            own = name
            if len({other for (same, _), other in lengths.items() if same == name}) > 1:
                own = f"{name}_{way}"
                while fold(own) in map(fold, sections):
                    own += "_"
            kept = {key: value for key, value in self.data["sections"][name].items() if key in _KEPT_KEYS}
            sections[own] = kept | {"size_cm": f"{length}x{self.sizes_cm[name, way][1]:g}"}
            names[fold(name), way] = own
        walls = [
            wall
            | {"section": names.get((fold(wall["section"]), wall.get("along", " ")[-1]), wall["section"])}
            for wall in self.data["walls"]
        ]
        return make_building(self.data | {"sections": sections, "walls": walls}, self.building.source)


def _layout(building: Building) -> list[tuple[Any, ...]]:
    return [(member.kind, member.storey, member.points) for member in building.members]


def _wall_sizes_cm(
    building: Building, chosen: list[str] | None
) -> dict[tuple[str, str], tuple[float, float]]:
    """The length and thickness of each section that can be stretched, by its name and direction."""
    document = building.document
    spelt = {fold(name): name for name in document.sections}
    tied = {fold(wall.section) for wall in document.walls if wall.along is None}
    free = [
        (spelt[fold(wall.section)], wall.along[-1])
        for wall in document.walls
        if wall.along and wall.along[-1] in building.directions and fold(wall.section) not in tied
    ]
    if not free:
        cure = 'Place walls by `at` or `from` with `along`, and give their section size_cm, as "300x25".'
        raise InputError("the building has no wall whose length is free.", cure=cure)
    for name in chosen or ():
        if fold(name) not in (fold(own) for own, _ in free):
            cause = f'no wall of free length has the section "{name}".'
            raise InputError(cause, cure=suggest(name, [own for own, _ in free]))
    sizes = {}
    for name, way in free:
        if chosen is None or fold(name) in map(fold, chosen):
            sides = [round(100 * side, 6) for side in parse_size(document.sections[name].size_cm or "")]
            sizes[name, way] = max(sides), min(sides)
    return sizes
