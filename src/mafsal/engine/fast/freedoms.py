"""The model's freedoms once its supports and rigid floors are taken out, and what they do to each member."""

from __future__ import annotations

from itertools import product

import numpy as np

from mafsal.common.units import Array
from mafsal.engine.fast.members import AXIAL, DEFORMATIONS, MY_I, MY_J, MZ_I, MZ_J, SWAY_Y, SWAY_Z, TORQUE
from mafsal.engine.fast.reading import Frame

X, Y, Z, ABOUT_X, ABOUT_Y, ABOUT_Z = range(6)
FIXED = -1


class Freedoms:
    """The `free` freedoms are numbered in the order of the nodes' tags. The supports that move come after.

    A node's six moves are `follows[row]` (6, 6) times the freedoms `numbers[row]`, where `row_of` its tag is.
    """

    def __init__(self, frame: Frame) -> None:
        tags = sorted(frame.nodes)
        self.row_of = {tag: row for row, tag in enumerate(tags)}
        self.positions = np.array([frame.nodes[tag] for tag in tags])
        leaders = frame.tied | {
            (node, freedom): floor for node, floor in frame.floor_of.items() for freedom in (X, Y, ABOUT_Z)
        }
        moved = [place for pattern in frame.patterns for place in pattern.moves]
        taken = {*frame.fixed, *leaders, *moved}
        free = [place for place in product(tags, range(6)) if place not in taken]
        self.number_of = {place: number for number, place in enumerate(dict.fromkeys(free + moved))}
        self.free, self.count = len(free), len(self.number_of)
        self.numbers = np.array(
            [[self.number_of.get((leaders.get((tag, k), tag), k), FIXED) for k in range(6)] for tag in tags]
        )
        self.follows = np.tile(np.eye(6), (len(tags), 1, 1))
        for node, floor in frame.floor_of.items():
            x, y, _ = np.subtract(frame.nodes[node], frame.nodes[floor])
            self.follows[self.row_of[node], [X, Y], ABOUT_Z] = -y, x

    def add_load(self, vector: Array, node: int, load: Array) -> None:
        """Add a node's forces and moments to a vector over all the freedoms."""
        row = self.row_of[node]
        held = self.numbers[row] != FIXED
        vector[self.numbers[row][held]] += (load @ self.follows[row])[held]


class Geometry:
    """Arrays over a frame's elements, in the order of their tags.

    `shapes` (elements, 12, 8) has the deformations for a unit move of each of `freedoms` (elements, 12), and
    `sag` (elements, 12) the sum of the two ends' moves along local y.
    """

    def __init__(self, frame: Frame, freedoms: Freedoms) -> None:
        elements = [frame.elements[tag] for tag in sorted(frame.elements)]
        rows = np.array([[freedoms.row_of[node] for node in element.nodes] for element in elements])
        arms = np.array([element.axes.arms for element in elements])
        ends = freedoms.positions[rows] + arms
        self.lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
        along = (ends[:, 1] - ends[:, 0]) / self.lengths[:, None]
        across = np.cross([element.axes.in_xz for element in elements], along)
        across /= np.linalg.norm(across, axis=1, keepdims=True)
        to_local = np.stack((along, across, np.cross(along, across)), axis=1)
        # (elements, 2 ends, 3, 6): each end's local moves and turns, for each freedom of its node.
        follows = freedoms.follows[rows]
        turns = follows[:, :, ABOUT_X:]
        moves = follows[:, :, :ABOUT_X] + np.cross(turns, arms[..., None], axis=2)
        moves, turns = to_local[:, None] @ moves, to_local[:, None] @ turns
        apart = moves * np.array([-1.0, 1.0])[:, None, None]
        chord = apart / self.lengths[:, None, None, None]
        at_i, at_j = np.eye(2)[:, :, None]
        shapes = np.zeros((len(elements), 2, 6, DEFORMATIONS))
        shapes[..., AXIAL], shapes[..., SWAY_Y], shapes[..., SWAY_Z] = np.moveaxis(apart, 2, 0)
        shapes[..., MZ_I] = at_i * turns[:, :, Z] - chord[:, :, Y]
        shapes[..., MZ_J] = at_j * turns[:, :, Z] - chord[:, :, Y]
        shapes[..., MY_I] = at_i * turns[:, :, Y] + chord[:, :, Z]
        shapes[..., MY_J] = at_j * turns[:, :, Y] + chord[:, :, Z]
        shapes[..., TORQUE] = (at_j - at_i) * turns[:, :, X]
        self.p_delta = np.array([element.axes.p_delta for element in elements])
        shapes[~self.p_delta, ..., SWAY_Y:] = 0.0
        self.shapes = shapes.reshape(len(elements), 12, DEFORMATIONS)
        self.freedoms = freedoms.numbers[rows].reshape(len(elements), 12)
        self.sag = moves[:, :, Y].reshape(len(elements), 12)

    def merged(self) -> tuple[np.ndarray, Array, np.ndarray]:
        """`freedoms` and `shapes` with each freedom once, in rising order, and how many each element has.

        A freedom that does not deform an element is left out, as a floor's are from the beams on it.
        """
        same = self.freedoms[:, :, None] == self.freedoms[:, None, :]
        shapes = same.astype(float) @ self.shapes
        first = same.argmax(axis=2) == np.arange(12)
        kept = first & (self.freedoms != FIXED) & (np.abs(shapes).max(axis=2) > 1e-10)
        order = np.argsort(np.where(kept, self.freedoms, np.iinfo(int).max), axis=1)
        freedoms = np.take_along_axis(self.freedoms * kept, order, axis=1)
        return freedoms, np.take_along_axis(shapes, order[..., None], axis=1), kept.sum(axis=1)
