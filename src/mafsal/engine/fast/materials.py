"""The cyclic laws of concrete, of steel and of a hinge.

Each law has two functions. One gives the stress and the tangent at a trial strain, from the state after the
last converged step, and may be called any number of times. The other commits a strain to that state.
"""

from __future__ import annotations

import math

from mafsal.engine.fast.compiling import Record, inlined, record_type
from mafsal.engine.fast.degrading import commit_degrading, degrading_moment

# Concrete. Its stresses and strains are positive in compression.
CONCRETE = record_type(
    "y z area "
    "modulus peak_strain peak_stress last_strain last_stress softening "
    "most_strain plastic_strain unloading_modulus"
)


@inlined
def concrete_envelope(fibre: Record, strain: float) -> tuple[float, float]:
    """Kent and Park (1971): a parabola to the peak, a falling line, and then a level one."""
    rise = strain / fibre.peak_strain
    if rise < 1:
        return fibre.peak_stress * rise * (2 - rise), fibre.modulus * (1 - rise)
    if strain < fibre.last_strain:
        return fibre.peak_stress + fibre.softening * (strain - fibre.peak_strain), fibre.softening
    return fibre.last_stress, 0.0


@inlined
def concrete_stress(fibre: Record, strain: float) -> tuple[float, float]:
    """Below its largest strain so far, concrete unloads and reloads along one line. It takes no tension."""
    if strain < fibre.plastic_strain:
        return 0.0, 0.0
    if strain < fibre.most_strain:
        return fibre.unloading_modulus * (strain - fibre.plastic_strain), fibre.unloading_modulus
    return concrete_envelope(fibre, strain)


@inlined
def commit_concrete(fibre: Record, strain: float) -> None:
    """Karsan and Jirsa (1969) give the strain that is left at no stress. Unloading is at most elastic."""
    if strain > fibre.most_strain:
        stress, _ = concrete_envelope(fibre, strain)
        reach = min(strain, fibre.last_strain) / fibre.peak_strain
        left = 0.145 * reach * reach + 0.13 * reach if reach < 2 else 0.834 + 0.707 * (reach - 2)
        recovered = max(strain - left * fibre.peak_strain, stress / fibre.modulus)
        fibre.most_strain, fibre.plastic_strain = strain, strain - recovered
        fibre.unloading_modulus = stress / recovered


# Steel, positive in tension. A branch starts at the last reversal and heads in the `sense` +1 or -1 (0 before
# any load). Its two asymptotes meet `to_corner` further on, and `sharpness` is Menegotto and Pinto's R.
STEEL = record_type(
    "y z area "
    "modulus yield_strain hardening first_sharpness blunting blunting_strain "
    "strain stress trial_stress most_strain least_strain "
    "sense start_strain start_stress to_corner sharpness"
)
# Under these, the curve is within a millionth of its first asymptote.
_STRAIGHT_REACH, _STRAIGHT_SHARPNESS = 0.48, 15.0
_SMALL_BEND = 0.02


@inlined
def _next_branch(fibre: Record, sense: float) -> tuple[float, float]:
    """`to_corner` and `sharpness` of a branch from the committed point (Filippou and others, 1983)."""
    on_asymptote = sense * fibre.yield_strain * (1 - fibre.hardening) + fibre.hardening * fibre.strain
    to_corner = (on_asymptote - fibre.stress / fibre.modulus) / (1 - fibre.hardening)
    farthest = fibre.most_strain if sense > 0 else fibre.least_strain
    excursion = abs(farthest - fibre.strain - to_corner)
    return to_corner, fibre.first_sharpness * (
        1 - fibre.blunting * excursion / (fibre.blunting_strain + excursion)
    )


@inlined
def steel_stress(fibre: Record, strain: float) -> tuple[float, float]:
    """Menegotto and Pinto (1973): a smooth turn from the elastic line to the hardening line."""
    sense = (
        fibre.sense
        if strain == fibre.strain and fibre.sense != 0
        else math.copysign(1.0, strain - fibre.strain)
    )
    if sense == fibre.sense:
        start_strain, start_stress = fibre.start_strain, fibre.start_stress
        to_corner, sharpness = fibre.to_corner, fibre.sharpness
    else:
        start_strain, start_stress = fibre.strain, fibre.stress
        to_corner, sharpness = _next_branch(fibre, sense)
    moved = strain - start_strain
    secant = tangent = 1.0
    if abs(moved) > _STRAIGHT_REACH * abs(to_corner) or (sharpness < _STRAIGHT_SHARPNESS and moved != 0):
        bend = math.exp(min(sharpness * math.log(abs(moved / to_corner)), 600.0))
        if bend < _SMALL_BEND:  # three terms of the series save a power
            turn = bend / sharpness
            elastic_share = 1 - turn * (1 - (bend + turn) / 2 * (1 - (2 * bend + turn) / 3))
        else:
            elastic_share = math.exp(-math.log(1 + bend) / sharpness)
        secant = fibre.hardening + (1 - fibre.hardening) * elastic_share
        tangent = fibre.hardening + (1 - fibre.hardening) * elastic_share / (1 + bend)
    fibre.trial_stress = start_stress + fibre.modulus * secant * moved
    return fibre.trial_stress, fibre.modulus * tangent


@inlined
def commit_steel(fibre: Record, strain: float) -> None:
    """`strain` is the last that `steel_stress` was given."""
    sense = math.copysign(1.0, strain - fibre.strain)
    if strain != fibre.strain and sense != fibre.sense:
        fibre.to_corner, fibre.sharpness = _next_branch(fibre, sense)
        fibre.sense, fibre.start_strain, fibre.start_stress = sense, fibre.strain, fibre.stress
    fibre.strain, fibre.stress = strain, fibre.trial_stress
    fibre.most_strain, fibre.least_strain = max(fibre.most_strain, strain), min(fibre.least_strain, strain)


# A hinge. Each array has a row for sagging and one for hogging, and holds sizes without their signs. The
# backbone has three points. `farthest` is the point that reloading heads for, from no moment at `crossing`.
# It acts on the basic force `row`, at end i, and on the next. What follows `pinching`, `degrades` and
# `crossing` belongs to the law of degrading.py.
HINGE = record_type(
    "place weight load_moment "
    "unloading_power curvature moment tangent trial_curvature trial_moment trial_tangent "
    "pinching pinch_place pinch pinch_moment capacity energy earlier_energy",
    "row degrades yielded side unloads",
    curvatures=(2, 3),
    moments=(2, 3),
    farthest=(2,),
    farthest_moment=(2,),
    unloading=(2,),
    crossing=(2,),
    kept=(2,),
    residual=(2,),
    turn=(2,),
    turn_moment=(2,),
)
_NO_SLOPE = 1e-9


@inlined
def hinge_backbone(hinge: Record, side: int, curvature: float) -> tuple[float, float]:
    """Straight lines through the three points. Past the last, a line that rises goes on, and no other."""
    from_curvature = from_moment = slope = 0.0
    for point in range(3):
        slope = (hinge.moments[side, point] - from_moment) / (hinge.curvatures[side, point] - from_curvature)
        if curvature <= hinge.curvatures[side, point] or (point == 2 and slope > 0):
            return from_moment + slope * (curvature - from_curvature), slope
        from_curvature, from_moment = hinge.curvatures[side, point], hinge.moments[side, point]
    return from_moment, _NO_SLOPE * hinge.moments[side, 0] / hinge.curvatures[side, 0]


@inlined
def hinge_moment(hinge: Record, curvature: float) -> tuple[float, float]:
    return degrading_moment(hinge, curvature) if hinge.degrades else takeda_moment(hinge, curvature)


@inlined
def commit_hinge(hinge: Record) -> None:
    if hinge.degrades:
        commit_degrading(hinge)
    else:
        commit_takeda(hinge)


@inlined
def takeda_moment(hinge: Record, curvature: float) -> tuple[float, float]:
    """Takeda, Sozen and Nielsen (1970), without cracking: unload, and then head for the farthest point."""
    if curvature == hinge.curvature:
        return hinge.moment, hinge.tangent
    side = 0 if curvature > hinge.curvature else 1
    # From here on, the hinge moves in the positive sense.
    sign = 1.0 - 2 * side
    now, before, moment = sign * curvature, sign * hinge.curvature, sign * hinge.moment
    if now >= hinge.farthest[side]:
        moment, tangent = hinge_backbone(hinge, side, now)
        return sign * moment, tangent
    crossing = hinge.crossing[side]
    if moment <= 0:
        crossing = before - moment / hinge.unloading[1 - side]
        if now < crossing:
            return sign * (now - crossing) * hinge.unloading[1 - side], hinge.unloading[1 - side]
        before, moment = crossing, 0.0
    reloading = hinge.farthest_moment[side] / (hinge.farthest[side] - crossing)
    retraced = moment + hinge.unloading[side] * (now - before)
    if retraced < reloading * (now - crossing):
        return sign * retraced, hinge.unloading[side]
    return sign * reloading * (now - crossing), reloading


@inlined
def commit_takeda(hinge: Record) -> None:
    """Commit the trial point. Unloading stiffness is the first slope over a power of the ductility."""
    side = 0 if hinge.trial_curvature > hinge.curvature else 1
    sign = 1.0 - 2 * side
    if sign * hinge.moment <= 0:
        hinge.crossing[side] = sign * (hinge.curvature - hinge.moment / hinge.unloading[1 - side])
    hinge.curvature, hinge.moment, hinge.tangent = (
        hinge.trial_curvature,
        hinge.trial_moment,
        hinge.trial_tangent,
    )
    if sign * hinge.curvature > hinge.farthest[side]:
        hinge.farthest[side], hinge.farthest_moment[side] = sign * hinge.curvature, sign * hinge.moment
        ductility = hinge.farthest[side] / hinge.curvatures[side, 0]
        hinge.unloading[side] = (
            hinge.moments[side, 0] / hinge.curvatures[side, 0] / ductility**hinge.unloading_power
        )
