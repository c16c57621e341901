"""Gravity loads on columns and walls by tributary areas, with no frame analysis."""

from __future__ import annotations

import numpy as np

from mafsal.common.units import Array
from mafsal.models.building import Building
from mafsal.models.parts import GravityLoad


def tributary_loads_kN(building: Building, load: GravityLoad) -> Array:
    """(members, floors): what each floor puts on the base of each column and wall. Beams' rows are zero.

    Slabs load their beams by 45° lines or along their span, and every beam is simply supported. A floor's
    part includes the weight of the columns and walls under it.
    """
    count = len(building.floors)
    on_joints = np.zeros((len(building.joints), count))
    down = load.joint_loads[:, 0].copy()
    for index, member in enumerate(building.elements):
        # The joint loads hold half of a column's weight at each end; here it all goes to the column's base.
        down[list(member.joints)] += (load.uniform_kN_m[index] * member.length_m - load.weight_kN[index]) / 2
    carried = np.zeros((len(building.members), count))
    for storey in range(count, 0, -1):
        joints = [index for index, joint in enumerate(building.joints) if joint.level == storey]
        on_joints[joints, storey - 1] += down[joints]
        standing = {k: m for k, m in enumerate(building.members) if m.storey == storey and m.kind != "beam"}
        areas = np.zeros(len(building.joints))
        for member in standing.values():
            areas[member.joints[1]] += member.section.area_m2
        _pass_along_beams(building, storey, [joint for joint in joints if not areas[joint]], on_joints)
        for index, member in standing.items():
            base, top = member.joints
            carried[index] = on_joints[top] * member.section.area_m2 / areas[top]
            carried[index, storey - 1] += load.weight_kN[index]
            on_joints[base] += carried[index]
    return carried


def _pass_along_beams(building: Building, storey: int, unsupported: list[int], on_joints: Array) -> None:
    """Move the loads of joints with nothing under them to those with a column or wall, by the lever rule.

    Links of conductance 1 / L share a load between a beam's two ends just as statics does, and give all of a
    cantilever's to its root.
    """
    if not unsupported:
        return
    links = np.zeros((len(on_joints), len(on_joints)))
    for member in building.elements:
        if member.kind == "beam" and member.storey == storey:
            ends = list(member.joints)
            links[np.ix_(ends, ends)] += np.array([[1, -1], [-1, 1]]) / member.length_m
    on_joints -= links[:, unsupported] @ np.linalg.solve(
        links[np.ix_(unsupported, unsupported)], on_joints[unsupported]
    )
