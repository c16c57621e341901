"""Where the bars and cores of a column lie: in a rectangle, a circle, an L or a T.

An InputError from here has the section's key as its place.
"""

from __future__ import annotations

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mafsal.common.errors import InputError
from mafsal.models.section import Bar, Core, Rectangle

LEAST_CIRCLE_BARS = 4


class Cage(NamedTuple):
    """The bars' `diameters_m`, largest first, inside ties of `tie_m` under `cover_m`."""

    diameters_m: tuple[float, ...]
    tie_m: float
    cover_m: float

    def ring(self, zone: Rectangle) -> Rectangle:
        """The line of the bars' centres."""
        ring = zone.inset(self.cover_m + self.tie_m + self.diameters_m[0] / 2)
        if min(ring.sides) < self.diameters_m[0]:
            raise InputError(
                "it leaves no room for the bars.", place="cover_cm", cure="Give the clear cover in cm."
            )
        return ring

    def core(self, zone: Rectangle, legs: tuple[float, float]) -> Core:
        """Each leg is taken to hold a bar, and the legs to be evenly spaced."""
        held = self.ring(zone).sides
        gaps = sum(2 * held[axis] ** 2 / (math.ceil(legs[1 - axis]) - 1) for axis in (0, 1))
        return Core(zone.inset(self.cover_m + self.tie_m / 2), legs, gaps)

    def at(self, places: list[tuple[float, float]]) -> list[Bar]:
        return [Bar(float(x), float(y), size) for (x, y), size in zip(places, self.diameters_m, strict=True)]


def in_rectangle(
    outline: Rectangle, cage: Cage, legs: tuple[float, float], faces: tuple[int, int] | None, diamond: bool
) -> tuple[list[Bar], list[Core]]:
    """`faces` are the bars along X and along Y. A `diamond` tie goes round the bars in their middles."""
    count = len(cage.diameters_m)
    if count < 4 or count % 2:
        raise InputError(
            f"{count} bars cannot be set symmetrically.", place="bars", cure="Give 4, 6, 8, … bars."
        )
    core, ring = cage.core(outline, legs), cage.ring(outline)
    faces = faces or _even_faces(count // 2 + 2, ring.sides)
    if min(faces) < 2 or 2 * sum(faces) - 4 != count:
        cause = f"{faces[0]} and {faces[1]} bars a face do not make {count}."
        raise InputError(cause, place="bars_per_face", cure="Count the corner bars in both faces.")
    if legs[0] > faces[1] or legs[1] > faces[0]:
        cause = f"there are more legs than bars to hold ({faces[0]} along X, {faces[1]} along Y)."
        raise InputError(cause, place="tie_legs", cure="Give the legs along X, then along Y.")
    if diamond:
        core = _with_diamond(core, ring, faces)
    xs, ys = np.linspace(ring.x0, ring.x1, faces[0]), np.linspace(ring.y0, ring.y1, faces[1])
    # Corners first, then opposite pairs: the largest bars take the corners, and symmetry is kept.
    places = [(xs[0], ys[0]), (xs[-1], ys[-1]), (xs[0], ys[-1]), (xs[-1], ys[0])]
    for k in _outside_in(faces[0]):
        places += [(xs[k], ys[0]), (xs[-1 - k], ys[-1])]
    for k in _outside_in(faces[1]):
        places += [(xs[0], ys[k]), (xs[-1], ys[-1 - k])]
    if any(cage.diameters_m.count(diameter) % 2 for diameter in cage.diameters_m):
        raise InputError(
            "an odd number of one size is not symmetric.", place="bars", cure="Give bars in pairs."
        )
    return cage.at(places), [core]


def _with_diamond(core: Core, ring: Rectangle, faces: tuple[int, int]) -> Core:
    """Its two legs across any cut count by their share along each axis."""
    if not (faces[0] % 2 and faces[1] % 2):
        cause = f"with {faces[0]} and {faces[1]} bars a face, some face has no bar in its middle."
        raise InputError(cause, place="diamond_ties", cure="Give an odd number of bars on each face.")
    shares = np.array(ring.sides) / math.hypot(*ring.sides)
    legs = (core.legs[0] + 2 * float(shares[0]), core.legs[1] + 2 * float(shares[1]))
    gaps = 0.0
    for axis in (0, 1):
        held = np.union1d(np.linspace(0, 1, math.ceil(core.legs[1 - axis])), [0.5])
        gaps += 2 * float(np.sum((np.diff(held) * ring.sides[axis]) ** 2))
    return Core(core.outline, legs, gaps)


def _even_faces(total: int, sides: tuple[float, float]) -> tuple[int, int]:
    """Bars along X and along Y, adding up to `total`, with the most even spacing."""
    along_x = min(range(2, total - 1), key=lambda n: max(sides[0] / (n - 1), sides[1] / (total - n - 1)))
    return along_x, total - along_x


def _outside_in(count: int) -> list[int]:
    """The indices of a face's bars other than its corners, outermost first."""
    return sorted(range(1, count - 1), key=lambda k: min(k, count - 1 - k))


def in_circle(diameter_m: float, cage: Cage) -> tuple[list[Bar], list[Core]]:
    """About the origin. A hoop that a crack crosses at any angle gives π/2 legs on average."""
    count, square = len(cage.diameters_m), Rectangle(0, 0, diameter_m, diameter_m)
    if count < LEAST_CIRCLE_BARS or len(set(cage.diameters_m)) > 1:
        cure = f"Give {LEAST_CIRCLE_BARS} or more of one size."
        raise InputError("these bars cannot be set evenly round a circle.", place="bars", cure=cure)
    square = square.moved(-diameter_m / 2, -diameter_m / 2)
    radius, angles = cage.ring(square).x1, 2 * np.pi * (np.arange(count) + 0.5) / count
    places = list(zip(radius * np.cos(angles), radius * np.sin(angles), strict=True))
    return cage.at(places), [Core(cage.core(square, (2, 2)).outline, (math.pi / 2, math.pi / 2), 0.0)]


def flanged_legs(shape: str, sides: tuple[float, float], thickness: float) -> tuple[Rectangle, Rectangle]:
    """The leg along X and the leg along Y, which overlap at the origin, where their centre lines cross.

    An L opens towards +X and +Y. A T's stem runs towards +Y.
    """
    if min(sides) <= thickness:
        raise InputError("a leg is no longer than it is thick.", place="thickness_cm", cure="Check size_cm.")
    half = thickness / 2
    start = -half if shape == "L" else -sides[0] / 2
    return Rectangle(start, -half, start + sides[0], half), Rectangle(-half, -half, half, sides[1] - half)


def in_flanged(legs: tuple[Rectangle, Rectangle], cage: Cage, across: float) -> tuple[list[Bar], list[Core]]:
    """A hoop round each leg, with `across` legs across it. The bars stand in pairs, as evenly as they can."""
    rings = [cage.ring(leg) for leg in legs]
    inner = rings[0].y1  # the bars where the legs cross are this far from both centre lines
    stops = [
        sorted({round(v, 9) for v in (ring[k], -inner, inner, ring[k + 2])}) for k, ring in enumerate(rings)
    ]
    least = 2 * len(stops[0]) + 2
    further, odd = divmod(len(cage.diameters_m) - least, 2)
    if further < 0 or odd:
        cause = f"{len(cage.diameters_m)} bars cannot be set in this shape."
        raise InputError(cause, place="bars", cure=f"Give {least}, {least + 2}, {least + 4}, … bars.")
    free = [(axis, low, high) for axis in (0, 1) for low, high in pairwise(stops[axis]) if low * high > 0]
    pairs = [0] * len(free)
    for _ in range(further):
        pairs[
            int(np.argmax([(high - low) / (n + 1) for (_, low, high), n in zip(free, pairs, strict=True)]))
        ] += 1
    stations = [(0, x) for x in stops[0]] + [(1, stops[1][-1])]
    for (axis, low, high), count in zip(free, pairs, strict=True):
        stations += [(axis, float(place)) for place in np.linspace(low, high, count + 2)[1:-1]]
    places = [
        (side, along) if axis else (along, side) for axis, along in stations for side in (-inner, inner)
    ]
    cores = [cage.core(legs[0], (2.0, across)), cage.core(legs[1], (across, 2.0))]
    return cage.at(places), cores
