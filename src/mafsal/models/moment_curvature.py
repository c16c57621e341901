"""Moment-curvature analysis and its bilinear idealisation. Compression is positive.

`axis` picks the section coordinate along which strain varies, and `sign` the side in compression: for a
beam, axis 1 with sign +1 is sagging and with sign -1 hogging. Moments are about the gross centroid.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from mafsal.codes.tbdy2018 import materials as annex
from mafsal.common.errors import InputError
from mafsal.common.units import KPA_PER_MPA, Array
from mafsal.models.section import Section

_STRIPS = 60
_POINTS = 48
_BALANCED_KN, _MOST_GUESSES = 1e-5, 60


@dataclass(frozen=True)
class Bilinear:
    """Two lines with the area of the curve: through first yield, and on to the first GÖ strain limit."""

    yield_curvature: float
    yield_moment_kNm: float
    ultimate_curvature: float
    ultimate_moment_kNm: float


@dataclass(frozen=True)
class MomentCurvature:
    """The curve up to the first GÖ strain limit. Curvature is in 1/m; concrete strain is the core's."""

    axial_kN: float
    curvature: Array
    moment_kNm: Array
    concrete_strain: Array
    steel_strain: Array
    bilinear: Bilinear
    governed_by: str


class _Strips:
    """A section cut across one axis. Bars displace the concrete that they lie in."""

    def __init__(self, section: Section, axis: int, sign: int) -> None:
        self.section, self.depth = section, section.depth_m(axis)
        areas: dict[float, dict[float, float]] = {}  # by strength factor (0 for cover), then by position

        def add(factor: float, position: float, area: float) -> None:
            strips, key = areas.setdefault(round(factor, 9), {}), round(sign * position, 9)
            strips[key] = strips.get(key, 0.0) + area

        factors = {core: section.strength_factor(core) for core in section.cores}
        for box, core in section.patches():
            count = max(math.ceil(box.sides[axis] / self.depth * _STRIPS - 1e-6), 3)
            for k in range(count):
                position = box[axis] + (k + 0.5) / count * box.sides[axis]
                add(factors[core] if core else 0.0, position, box.area / count)
        for bar in section.bars:
            add(-1.0, bar[axis], bar.area_m2)
            around = [factors[core] for core in section.cores if core.outline.holds(bar.x, bar.y)]
            add(around[0] if around else 0.0, bar[axis], -bar.area_m2)
        self.groups = [(key, np.array(list(by)), np.array(list(by.values()))) for key, by in areas.items()]
        self.top = max(sign * edge for edge in section.extent_m(axis))
        self.core_top = max(sign * core.outline[k] for core in section.cores for k in (axis, axis + 2))
        self.lowest_bar = min(sign * bar[axis] for bar in section.bars)

    def forces(self, top_strain: Array, curvature: Array) -> tuple[Array, Array]:
        """Axial force and moment, for arrays of the top fibre's strain and of curvature."""
        axial, moment = np.zeros((2, *np.broadcast_shapes(top_strain.shape, curvature.shape)))
        strength = self.section.concrete.strength_mpa
        for factor, positions, areas in self.groups:
            strain = top_strain[..., None] + curvature[..., None] * (positions - self.top)
            if factor < 0:
                stress = self.section.steel.stress_mpa(strain)
            elif factor == 0:
                stress = annex.unconfined_stress_mpa(strain, strength)
            else:
                stress = annex.confined_stress_mpa(strain, strength, factor)
            axial += stress @ areas
            moment += stress @ (areas * positions)
        return KPA_PER_MPA * axial, KPA_PER_MPA * moment

    def balance(self, axial_kN: float, curvature: Array) -> tuple[Array, Array]:
        """The least top strain that carries the axial force, and the moment; NaN where none does."""
        trials = np.concatenate(([-0.1, -0.003, 0.0], np.geomspace(0.0005, 0.04, 14)))
        excess = self.forces(trials[:, None], curvature[None, :])[0] - axial_kN
        first, each = (excess >= 0).argmax(axis=0), np.arange(len(curvature))
        found = first > 0
        top_strain, moment = np.full((2, len(curvature)), np.nan)
        # The Illinois form of false position: the root stays between the newest guess and an older one.
        older, newest = trials[first - 1][found], trials[first][found]
        at_older, at_newest = excess[first - 1, each][found], excess[first, each][found]
        left = each[found]
        for _ in range(_MOST_GUESSES):
            guess = newest - at_newest * (newest - older) / (at_newest - at_older)
            axial, moment[left] = self.forces(guess, curvature[left])
            top_strain[left], at_guess = guess, axial - axial_kN
            crossed = (at_guess >= 0) != (at_newest >= 0)
            older, at_older = np.where(crossed, newest, older), np.where(crossed, at_newest, at_older / 2)
            go_on = np.abs(at_guess) > _BALANCED_KN
            if not go_on.any():
                break
            left, older, at_older, newest, at_newest = (
                v[go_on] for v in (left, older, at_older, guess, at_guess)
            )
        return top_strain, moment

    def strains(self, top_strain: Array, curvature: Array) -> tuple[Array, Array]:
        """Compression at the core's edge, and tension in the farthest bar."""
        concrete = top_strain + curvature * (self.core_top - self.top)
        return concrete, curvature * (self.top - self.lowest_bar) - top_strain


@lru_cache(maxsize=1024)
def _strips(section: Section, axis: int, sign: int) -> _Strips:
    return _Strips(section, axis, sign)


def axial_range_kN(section: Section) -> tuple[float, float]:
    """The axial forces, tension negative, at which the section yields or crushes with no moment."""
    steel = section.steel_area_m2 * section.as_bonded().steel.yield_mpa
    area = sum(part.area for part in section.outline) - section.steel_area_m2
    return -KPA_PER_MPA * steel, KPA_PER_MPA * (steel + area * section.concrete.strength_mpa)


def _first_reaching_one(curvature: Array, usage: Array) -> float:
    index = int(np.argmax(~(usage < 1))) if not (usage < 1).all() else len(usage) - 1
    if index == 0 or np.isnan(usage[index]):
        return float(curvature[max(index - 1, 0)])
    return float(np.interp(1.0, usage[index - 1 : index + 1], curvature[index - 1 : index + 1]))


@lru_cache(maxsize=8192)
def moment_curvature(section: Section, axis: int, sign: int, axial_kN: float = 0.0) -> MomentCurvature:
    """The moment-curvature curve at a constant axial force, with the materials of TBDY 2018 annex 5A."""
    if not section.reinforced:
        raise InputError(f"section {section.name} has no bars.", cure="Give its bars and ties.")
    section = section.as_bonded(sign)
    low, high = axial_range_kN(section)
    if not 0.97 * low <= axial_kN <= 0.9 * high:
        cause = (
            f"section {section.name} has next to no bending strength at an axial force of {axial_kN:.0f} kN."
        )
        raise InputError(
            cause, cure=f"It bends between {0.97 * low:.0f} and {0.9 * high:.0f} kN (compression +)."
        )
    strips = _strips(section, axis, sign)
    concrete_limit, steel_limit = section.concrete_strain_limits.go, section.steel_strain_limits.go
    peak_strain = annex.unconfined_peak_strain(section.concrete.strength_mpa)

    def usage(curvature: Array) -> tuple[Array, Array]:
        top_strain = strips.balance(axial_kN, curvature)[0]
        concrete, steel = strips.strains(top_strain, curvature)
        at_yield = np.maximum(top_strain / peak_strain, steel / section.steel.yield_strain)
        return at_yield, np.maximum(concrete / concrete_limit, steel / steel_limit)

    reach = (concrete_limit + steel_limit) / (strips.core_top - strips.lowest_bar)
    coarse = np.geomspace(1e-5 / strips.depth, 1.01 * reach, _POINTS)
    first_yield, ultimate = (_first_reaching_one(coarse, used) for used in usage(coarse))
    first_yield = min(first_yield, 0.99 * ultimate)
    curvature = np.concatenate((np.linspace(0, first_yield, 9)[:-1], np.geomspace(first_yield, ultimate, 32)))
    top_strain, moment = strips.balance(axial_kN, curvature)
    # Once a thick cover spalls, a heavy axial force can be more than the section carries.
    if np.isnan(moment).any():
        lost = max(int(np.isnan(moment).argmax()), 10)
        curvature, top_strain, moment = curvature[:lost], top_strain[:lost], moment[:lost]
        if np.isnan(moment).any():
            cause = f"section {section.name} is crushed by {axial_kN:.0f} kN as soon as it bends."
            raise InputError(cause, cure="Check its cover, its ties and its concrete.")
    concrete, steel = strips.strains(top_strain, curvature)
    governed_by = "steel" if steel[-1] / steel_limit > concrete[-1] / concrete_limit else "concrete"
    bilinear = _idealise(curvature, moment, moment[8] / first_yield)
    return MomentCurvature(axial_kN, curvature, moment, concrete, steel, bilinear, governed_by)


def _idealise(curvature: Array, moment: Array, rigidity: float) -> Bilinear:
    """Equal areas. Where the second line would fall, it is level instead."""
    area, ultimate, last = float(np.trapezoid(moment, curvature)), float(curvature[-1]), float(moment[-1])
    knee = (2 * area - last * ultimate) / (rigidity * ultimate - last)
    if not 0 < rigidity * knee <= last:
        knee = ultimate - math.sqrt(max(ultimate**2 - 2 * area / rigidity, 0.0))
        last = rigidity * knee
    return Bilinear(float(knee), float(rigidity * knee), ultimate, float(last))
