"""Nominal strength under axial force and biaxial bending."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from mafsal.codes.tbdy2018 import materials as annex
from mafsal.common.errors import InputError
from mafsal.common.units import KPA_PER_MPA, Array
from mafsal.models.section import Section

CRUSHING_STRAIN = 0.003
_DIVISIONS = 40


@dataclass(frozen=True)
class Interaction:
    """Rows are directions of the compressed side, from +x towards +y; columns go from tension to compression.

    `moment_kNm[..., 0]` compresses +x and `moment_kNm[..., 1]` compresses +y.
    """

    angle_deg: Array
    axial_kN: Array
    moment_kNm: Array


def interaction_surface(section: Section, angles: int = 24, depths: int = 40) -> Interaction:
    """The forces at which the extreme fibre reaches 0.003, with unconfined concrete and annex 5A steel."""
    if not section.reinforced:
        raise InputError(f"section {section.name} has no bars.", cure="Give its bars and ties.")
    section = section.as_bonded()
    fibres = [(bar.x, bar.y, -bar.area_m2) for bar in section.bars]
    for box in section.concrete_parts:
        counts = [max(math.ceil(_DIVISIONS * box.sides[k] / section.depth_m(k) - 1e-6), 4) for k in (0, 1)]
        xs, ys = (box[k] + (np.arange(counts[k]) + 0.5) / counts[k] * box.sides[k] for k in (0, 1))
        fibres += [(x, y, box.area / math.prod(counts)) for x, y in product(xs, ys)]
    places, areas = np.array(fibres)[:, :2], np.array(fibres)[:, 2]
    corners = np.array([(box[i], box[j]) for box in section.concrete_parts for i in (0, 2) for j in (1, 3)])
    angle = np.arange(angles) * 2 * np.pi / angles
    bars, forces = slice(len(section.bars)), []
    for normal in np.column_stack((np.cos(angle), np.sin(angle))):
        top, depth = (corners @ normal).max(), np.ptp(corners @ normal)
        neutral_axis = depth * np.append(np.geomspace(0.02, 4, depths - 1), 1e6)
        # With the whole section compressed, the edge strain falls to the 0.002 of pure compression.
        pivot = depth * (1 - annex.PEAK_STRAIN / CRUSHING_STRAIN)
        edge = annex.PEAK_STRAIN / (1 - pivot / np.maximum(neutral_axis, depth))
        strain = edge[:, None] * (1 + (places @ normal - top) / neutral_axis[:, None])
        strain = np.vstack((np.full(len(areas), -section.steel.yield_strain), strain))
        force = annex.unconfined_stress_mpa(strain, section.concrete.strength_mpa) * areas
        # The plateau holds throughout, so that the surface closes at the bars' yield force.
        plateau = np.clip(strain[:, bars], -section.steel.hardening_strain, None)
        force[:, bars] -= section.steel.stress_mpa(plateau) * areas[bars]
        forces.append(KPA_PER_MPA * np.column_stack((force.sum(axis=1), force @ places)))
    surface = np.array(forces)
    return Interaction(np.degrees(angle), surface[..., 0], surface[..., 1:])
