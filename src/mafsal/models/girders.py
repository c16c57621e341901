"""Girders: which pieces of beam make one member, from support to support."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from mafsal.models.parts import GravityLoad, Member


class Girder(NamedTuple):
    """The pieces from number `first` up to, but not including, `last` of one straight `run` of beams."""

    run: int
    first: int
    last: int
    overhang: bool


def find_girders(runs: Sequence[Sequence[int]], supports: set[int]) -> list[Girder]:
    """Divide straight runs of beams, each given by its joints in order, at whatever holds them up.

    Columns and walls hold up the joints in `supports`. A beam between two of those holds up the beams that
    land on it, and so on. An overhang is taken to hold others only when no beam between supports is left.
    Pieces that nothing holds up are in no girder.
    """
    held, girders = set(supports), list[Girder]()
    taken: set[tuple[int, int]] = set()
    while True:
        left = [
            girder
            for number, joints in enumerate(runs)
            for girder in _divide(number, joints, held)
            if (number, girder.first) not in taken
        ]
        found = [girder for girder in left if not girder.overhang] or left
        if not found:
            return sorted(girders)
        for girder in found:
            girders.append(girder)
            taken.update((girder.run, piece) for piece in range(girder.first, girder.last))
            held.update(runs[girder.run][girder.first : girder.last + 1])


def _divide(run: int, joints: Sequence[int], held: set[int]) -> list[Girder]:
    stops = [place for place, joint in enumerate(joints) if joint in held]
    if not stops:
        return []
    between = [Girder(run, first, last, overhang=False) for first, last in pairwise(stops)]
    tips = [(0, stops[0]), (stops[-1], len(joints) - 1)]
    return between + [Girder(run, first, last, overhang=True) for first, last in tips if first < last]


def join_girders(
    pieces: Sequence[Member], girders: Sequence[Sequence[int]], loads: dict[str, GravityLoad]
) -> tuple[dict[int, Member], dict[str, GravityLoad]]:
    """The members by the number of their first piece, and the loads in the order of `Building.elements`.

    `pieces` are all the bars of a frame, and each of `girders` has the numbers of one girder's pieces.
    """
    further = [index for girder in girders for index in girder[1:]]
    firsts = sorted(set(range(len(pieces))) - set(further))
    joined = {girder[0]: _joined([pieces[index] for index in girder]) for girder in girders}
    order = firsts + further
    reordered = {
        case: GravityLoad(
            load.uniform_kN_m[order], load.end_kN[order], load.weight_kN[order], load.joint_loads
        )
        for case, load in loads.items()
    }
    return {index: joined.get(index, pieces[index]) for index in firsts}, reordered


def _joined(pieces: list[Member]) -> Member:
    first, last = pieces[0], pieces[-1]
    return replace(
        first,
        name=f"{first.points[0]}-{last.points[1]}{first.name.removeprefix('-'.join(first.points))}",
        points=(first.points[0], last.points[1]),
        joints=(first.joints[0], last.joints[1]),
        ends_m=(first.ends_m[0], last.ends_m[1]),
        clear_length_m=sum(piece.clear_length_m for piece in pieces),
        sections=(first.sections[0], last.sections[1]),
        secondary=all(piece.secondary for piece in pieces),
        faces_m=(first.faces_m[0], last.faces_m[1]),
        hinges_m=(first.hinges_m[0], last.hinges_m[1]),
        rigid_m=(first.rigid_m[0], last.rigid_m[1]),
        pinned=(first.pinned[0], last.pinned[1]),
        pieces=tuple(pieces),
    )
