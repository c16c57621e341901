"""The rigid parts of each floor, and how the joints that lie on none of them follow those that do."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from mafsal.common.units import Array
from mafsal.models.frame import Frame
from mafsal.models.geometry import as_shapes, polygons_in
from mafsal.models.parts import Joint, Member
from mafsal.models.placing import Placer

REACH_M = 0.05  # a member this near a slab is cast with it


class Part(NamedTuple):
    """A diaphragm before it has a mass. `shape` is that of its slabs, and may be empty."""

    storey: int
    joints: tuple[int, ...]
    shape: shapely.Geometry


def rigid_parts(placer: Placer, frame: Frame) -> list[Part]:
    """What slabs and beams join moves as one. A floor with no slab at all is one rigid floor."""
    parts = []
    for storey, floor in enumerate(placer.floors, 1):
        joints = sorted(set(frame.levels[storey, 0.0].joint_at.values()))
        if floor.is_empty or placer.first_release:
            parts.append(Part(storey, tuple(joints), floor))
        else:
            parts += sorted(_parts_of(frame, storey, joints, floor), key=lambda part: part.shape.area)
    return parts


def _parts_of(frame: Frame, storey: int, joints: list[int], floor: shapely.Geometry) -> list[Part]:
    slabs, first_slab = polygons_in(floor), len(frame.joints)
    own = [(k, m) for k, m in enumerate(frame.members) if m.storey == storey and not m.between_floors]
    links = [m.joints for _, m in own if m.kind == "beam"]
    rigid = {joint for link in links for joint in link}
    carriers = frame.levels[storey, 0.0].carriers
    shapes = [
        *as_shapes(c.line for c in carriers),
        *(frame.placed[k].shape for k, m in own if m.kind != "beam"),
    ]
    at = [*(c.joint for c in carriers), *(m.joints[1] for _, m in own if m.kind != "beam")]
    for shape, slab in shapely.STRtree(slabs).query(shapes, "dwithin", REACH_M).T:
        links.append((at[shape], first_slab + slab))
        rigid.add(at[shape])
    size, ends = first_slab + len(slabs), np.reshape(links, (-1, 2)).astype(int)
    _, group = connected_components(coo_matrix((np.ones(len(ends)), ends.T), (size, size)), directed=False)
    return [
        Part(
            storey,
            tuple(joint for joint in joints if group[joint] == number),
            shapely.union_all([slab for k, slab in enumerate(slabs) if group[first_slab + k] == number]),
        )
        for number in dict.fromkeys(group[sorted(rigid)])
    ]


def joint_shares(joints: Sequence[Joint], members: Sequence[Member], held: Sequence[Sequence[int]]) -> Array:
    """(joints, diaphragms): how much of each diaphragm's motion a joint has, and gives of its own mass.

    `held` has the joints of each diaphragm. One that is on none lies between the two that its column reaches.
    """
    shares, heights = np.zeros((len(joints), len(held))), [joint.position_m[2] for joint in joints]
    for number, own in enumerate(held):
        shares[list(own), number] = 1.0
    known = {index for index, joint in enumerate(joints) if not joint.level or shares[index].any()}
    under, over = ({m.joints[end]: m.joints[1 - end] for m in members if m.kind != "beam"} for end in (1, 0))

    def reached(joint: int | None, steps: dict[int, int]) -> int | None:
        while joint is not None and joint not in known:
            joint = steps.get(joint)
        return joint

    free = [index for index in range(len(joints)) if index not in known]
    for joint in free:
        low, high = reached(joint, under), reached(joint, over)
        if low is not None:
            up = 0.0 if high is None else (heights[joint] - heights[low]) / (heights[high] - heights[low])
            shares[joint] = (1 - up) * shares[low] + up * shares[high or low]
    # Where the beams of a landing meet each other, they follow the columns that they reach.
    left = {joint for joint in free if joint not in under}
    beams = [piece.joints for m in members if m.kind == "beam" for piece in m.pieces or [m]]
    while steps := {a: b for pair in beams for a, b in (pair, pair[::-1]) if a in left and b not in left}:
        shares[list(steps)] = shares[list(steps.values())]
        left -= steps.keys()
    return shares


def parts_below(frame: Frame, parts: Sequence[Part]) -> list[int]:
    """For each part, the highest that its columns and walls stand on; -1 for the foundation."""
    part_of = {joint: number for number, part in enumerate(parts) for joint in part.joints}
    under: dict[int, list[int]] = {}
    for member in frame.members:
        if member.kind != "beam":
            under.setdefault(member.joints[1], []).append(member.joints[0])

    def lower(joint: int) -> list[int]:
        return [
            k for foot in under.get(joint, ()) for k in ([part_of[foot]] if foot in part_of else lower(foot))
        ]

    below = []
    for part in parts:
        found = [number for joint in part.joints for number in lower(joint)]
        below.append(max(found, key=lambda k: (parts[k].storey, found.count(k)), default=-1))
    return below


def set_free_lengths(frame: Frame, parts: Sequence[Part]) -> None:
    """Give each column that passes a level with nothing to hold it the length between the joints that do."""
    held = {joint for part in parts for joint in part.joints}
    held.update(joint for member in frame.members if member.kind != "column" for joint in member.joints)
    held.update(joint for panel in frame.infills.values() for joint in panel.joints)
    stacks: dict[int, list[int]] = {}
    for index, member in enumerate(frame.members):
        if member.kind == "column":
            stacks[member.joints[1]] = [
                *(() if member.joints[0] in held else stacks.pop(member.joints[0], ())),
                index,
            ]
    for stack in (stack for stack in stacks.values() if stack[1:]):
        length_m, top = sum(frame.members[k].length_m for k in stack), frame.members[stack[-1]]
        for index in stack:
            frame.members[index] = replace(
                frame.members[index], free_length_m=length_m, cantilever=top.cantilever
            )
