"""Fibre sections. As in OpenSees, their forces are N, Mz and My, and a fibre's strain is ε - y κz + z κy."""

from __future__ import annotations

from mafsal.common.units import Array
from mafsal.engine.fast.compiling import Record, Records, compiled, inlined, record_type
from mafsal.engine.fast.materials import commit_concrete, commit_steel, concrete_stress, steel_stress

# `force` and `tangent` are those at `deformation`. `flexibility` is the inverse of the tangent, stiffened
# where the section `softens`. The member moves a section by `step` from `start`. `place` is a share of the
# member's length, and `weight` is the length that the section stands for.
SECTION = record_type(
    "place weight",
    "first_concrete end_concrete first_steel end_steel softens moved stepping",
    deformation=(3,),
    committed=(3,),
    start=(3,),
    step=(3,),
    force=(3,),
    tangent=(3, 3),
    flexibility=(3, 3),
    initial=(3, 3),
)
_LEAST_STIFFENING = 1e-3


@compiled
def deform_section(section: Record, concrete: Records, steel: Records) -> None:
    """Find the forces, the tangent and the flexibility at the section's deformation."""
    stretch, about_z, about_y = section.deformation[0], section.deformation[1], section.deformation[2]
    sums: tuple[float, ...] = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    for fibre in concrete[section.first_concrete : section.end_concrete]:
        squeeze = fibre.y * about_z - fibre.z * about_y - stretch
        if squeeze >= fibre.plastic_strain:
            stress, modulus = concrete_stress(fibre, squeeze)
            sums = _with_fibre(sums, fibre, -stress, modulus)
    for fibre in steel[section.first_steel : section.end_steel]:
        stress, modulus = steel_stress(fibre, stretch - fibre.y * about_z + fibre.z * about_y)
        sums = _with_fibre(sums, fibre, stress, modulus)
    force, tangent = section.force, section.tangent
    force[0], force[1], force[2], tangent[0, 0], tangent[0, 1], tangent[0, 2] = sums[:6]
    tangent[1, 1], tangent[1, 2], tangent[2, 2] = sums[6:]
    section.moved = True
    steady_flexibility(section)


@compiled
def steady_flexibility(section: Record) -> None:
    """The iterations need a section that resists every move, so one that softens is stiffened for them."""
    section.softens, stiffening = not invert_tangent(section, 0.0), _LEAST_STIFFENING
    if section.softens:
        while stiffening < 1 and not invert_tangent(section, stiffening):
            stiffening *= 2
        invert_tangent(section, 2 * stiffening)


@inlined
def _with_fibre(sums: tuple[float, ...], fibre: Record, stress: float, modulus: float) -> tuple[float, ...]:
    """N, Mz, My and the tangent's upper half by rows, with one more fibre."""
    force, stiffness = stress * fibre.area, modulus * fibre.area
    by_y, by_z = stiffness * fibre.y, stiffness * fibre.z
    return (
        sums[0] + force,
        sums[1] - force * fibre.y,
        sums[2] + force * fibre.z,
        sums[3] + stiffness,
        sums[4] - by_y,
        sums[5] + by_z,
        sums[6] + by_y * fibre.y,
        sums[7] - by_y * fibre.z,
        sums[8] + by_z * fibre.z,
    )


@compiled
def invert_tangent(section: Record, stiffening: float) -> bool:
    """Invert the tangent plus a share of the initial one, and say whether that is positive definite."""
    own, first, inverse = section.tangent, section.initial, section.flexibility
    a, b, c = (
        own[0, 0] + stiffening * first[0, 0],
        own[0, 1] + stiffening * first[0, 1],
        own[0, 2] + stiffening * first[0, 2],
    )
    d, e, f = (
        own[1, 1] + stiffening * first[1, 1],
        own[1, 2] + stiffening * first[1, 2],
        own[2, 2] + stiffening * first[2, 2],
    )
    minor = a * d - b * b
    determinant = a * (d * f - e * e) + b * (c * e - b * f) + c * (b * e - c * d)
    scale = 1 / determinant
    inverse[0, 0], inverse[1, 1], inverse[2, 2] = (
        (d * f - e * e) * scale,
        (a * f - c * c) * scale,
        minor * scale,
    )
    inverse[0, 1] = inverse[1, 0] = (c * e - b * f) * scale
    inverse[0, 2] = inverse[2, 0] = (b * e - c * d) * scale
    inverse[1, 2] = inverse[2, 1] = (b * c - a * e) * scale
    return a > 0 and minor > 0 and determinant > 0


@inlined
def elastic_work(section: Record, step: Array) -> float:
    """The work of a change of deformation on the initial tangent. No error in that change can do more."""
    work = 0.0
    for row in range(3):
        for column in range(3):
            work += step[row] * section.initial[row, column] * step[column]
    return section.weight * work


@compiled
def commit_section(section: Record, concrete: Records, steel: Records) -> None:
    stretch, about_z, about_y = section.deformation[0], section.deformation[1], section.deformation[2]
    for fibre in concrete[section.first_concrete : section.end_concrete]:
        commit_concrete(fibre, fibre.y * about_z - fibre.z * about_y - stretch)
    for fibre in steel[section.first_steel : section.end_steel]:
        commit_steel(fibre, stretch - fibre.y * about_z + fibre.z * about_y)
    section.committed[0], section.committed[1], section.committed[2] = stretch, about_z, about_y
    section.moved = False
