"""Moments and shears along beams, between the ends of their elements."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from mafsal.common.axes import END_I, END_J
from mafsal.common.units import Array
from mafsal.models.building import Building
from mafsal.models.parts import GravityLoad

STATIONS = 11


class Spans:
    """Stations along each member, at even steps from one face to the other.

    On a girder, the station nearest to each joint is moved onto it, since the moment peaks there.
    `along_m` (members, stations) is the distance from end i, `element` the element that a station lies in,
    and `share` how far along that element it is.
    """

    def __init__(self, building: Building) -> None:
        self.building = building
        self.lengths_m = np.array([element.length_m for element in building.elements])
        starts = np.array([member.faces_m[END_I] for member in building.members])
        clear = np.array([member.clear_length_m for member in building.members])
        self.along_m = starts[:, None] + clear[:, None] * np.linspace(0, 1, STATIONS)
        self.element = np.repeat(np.arange(len(starts))[:, None], STATIONS, axis=1)
        into_element_m = self.along_m.copy()
        for index, pieces in enumerate(building.elements_of):
            if len(pieces) > 1:
                along, bounds = self.along_m[index], np.cumsum([0.0, *self.lengths_m[list(pieces)]])
                even = along[1:-1].copy()
                for joint_m in bounds[1:-1]:
                    along[1 + np.abs(even - joint_m).argmin()] = joint_m
                piece = np.searchsorted(bounds[1:-1], along)
                self.element[index], into_element_m[index] = np.array(pieces)[piece], along - bounds[piece]
        self.share = into_element_m / self.lengths_m[self.element]

    def moments_kNm(self, at_ends_kNm: Array, load: GravityLoad | None = None) -> Array:
        """(…, members, stations): sagging moments, from the elements' (…, elements, 2 ends) and the load."""
        at_i, at_j = at_ends_kNm[..., self.element, END_I], at_ends_kNm[..., self.element, END_J]
        moments = at_i * (1 - self.share) + at_j * self.share
        if load is None:
            return moments
        uniform, apex = (part[self.element] for part in self._load_shape(load))
        near = np.minimum(self.share, 1 - self.share)
        simple = uniform * near * (1 - near) / 2 + apex * (near / 4 - near**3 / 3)
        return moments + simple * self.lengths_m[self.element] ** 2

    def reactions_kN(self, load: GravityLoad, insets_m: Array | None = None) -> Array:
        """(elements, 2 ends): the shears of simply supported elements, `insets_m` inside their ends."""
        lengths = self.lengths_m[:, None]
        reactions = load.uniform_kN_m[:, None] * lengths / 2 + load.end_kN
        if insets_m is None:
            return reactions
        uniform, apex = (part[:, None] for part in self._load_shape(load))
        return reactions - uniform * insets_m - apex * insets_m**2 / lengths

    def _load_shape(self, load: GravityLoad) -> tuple[Array, Array]:
        """The uniform load and the apex of a triangular one, with the true total and fixed-end moments."""
        apex = -8 * load.end_kN.sum(axis=1) / self.lengths_m
        return load.uniform_kN_m - 5 / 8 * apex, apex


@lru_cache(maxsize=16)
def spans_of(building: Building) -> Spans:
    return Spans(building)
