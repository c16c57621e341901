"""Walls over their height: the moment envelope and the capacity shear."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import numpy as np

from mafsal.checks.dbybhy_2007.members import Rules, SwayMember, known
from mafsal.codes.dbybhy2007.limits import SLENDER_WALL
from mafsal.codes.dbybhy2007.members import wall_envelope_share
from mafsal.common.text import fold


def whole_walls(members: Iterable[SwayMember]) -> list[list[SwayMember]]:
    """Each wall's storeys under one sway, from its base up."""
    walls: dict[str, list[SwayMember]] = {}
    for member in sorted(members, key=lambda member: member.storey):
        if member.kind == "wall":
            walls.setdefault(fold(member.name), []).append(member)
    return list(walls.values())


def raise_to_envelope(wall: Sequence[SwayMember], rules: Rules) -> None:
    """Find Hw / lw and, in a slender wall, raise the moment at each storey's foot to the envelope."""
    base, height, elevation = wall[0], sum(storey.clear_length_m for storey in wall), 0.0
    for storey in wall:
        storey.slenderness = height / base.depth_m
        if rules.wall_moments == "envelope" and storey.slenderness > SLENDER_WALL:
            envelope = base.ends[0].earthquake_kNm * wall_envelope_share(elevation, height, base.depth_m)
            if abs(envelope) > known(abs(storey.ends[0].earthquake_kNm), -1.0):
                storey.ends[0].earthquake_kNm = envelope
        elevation += storey.clear_length_m


def find_capacity_shear(wall: Sequence[SwayMember], rules: Rules) -> None:
    """Ve = (Mp / Md) Vd (eq. 3.16 with βv = 1), at most the elastic shear; a squat wall takes that."""
    for storey in wall:
        foot = (wall[0] if rules.wall_shear_ratio == "base" else storey).ends[0]
        ratio = foot.capacity_kNm / abs(foot.earthquake_kNm) if foot.earthquake_kNm else math.inf
        if storey.slenderness <= SLENDER_WALL:
            ratio = math.inf
        elastic = abs(storey.gravity_shear_kN + storey.earthquake_shear_kN)
        shear = elastic if ratio == math.inf else np.minimum(ratio * abs(storey.earthquake_shear_kN), elastic)
        for end in storey.ends:
            end.capacity_shear_kN = known(end.capacity_shear_kN, float(shear))
