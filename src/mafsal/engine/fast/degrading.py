"""The pinching, degrading hinge of Ibarra, Medina and Krawinkler (2005).

It unloads elastically. From no moment it reloads through a pinching point, and through its last turning
point if that lies higher, to the farthest point that it has reached on its backbone. Each excursion lowers
the other side's backbone by the share of the remaining energy that it dissipated.

A hinge whose `pinching` is 0 has no pinching point.
A side is 0 for sagging and 1 for hogging, and its curvatures and moments are taken without their sign.
"""

from __future__ import annotations

from mafsal.engine.fast.compiling import Record, compiled, inlined

# The iterations need a hinge that resists every move, so its tangent is at least this share of its first.
_LEAST_TANGENT = 1e-3


@inlined
def _modulus(hinge: Record) -> float:
    return hinge.moments[0, 0] / hinge.curvatures[0, 0]


@inlined
def _backbone(hinge: Record, side: int, kept: float, curvature: float) -> tuple[float, float]:
    """The least of the elastic, the hardening and the falling line, of which cycles have left `kept`."""
    moments, curvatures = hinge.moments[side], hinge.curvatures[side]
    hardening = kept * (moments[1] - moments[0]) / (curvatures[1] - curvatures[0])
    falling = moments[1] / (curvatures[2] - curvatures[1])
    moment, tangent = kept * moments[0] + hardening * (curvature - kept * curvatures[0]), hardening
    if falling * (kept * curvatures[2] - curvature) < moment:
        moment, tangent = falling * (kept * curvatures[2] - curvature), -falling
    if moment < hinge.residual[side]:
        moment, tangent = hinge.residual[side], 0.0
    if _modulus(hinge) * curvature < moment:
        return _modulus(hinge) * curvature, _modulus(hinge)
    return moment, tangent


@compiled
def _reload(
    hinge: Record,
    side: int,
    kept: float,
    start: tuple[float, float],
    pinch: tuple[float, float],
    curvature: float,
) -> tuple[float, float]:
    """The moment and the tangent on the way from `start`. Each point is a curvature and a moment."""
    farthest = hinge.farthest[side]
    if curvature >= farthest:
        return _backbone(hinge, side, kept, curvature)
    goal = (farthest, _backbone(hinge, side, kept, farthest)[0])
    if hinge.pinching and start[0] < pinch[0] < farthest and start[1] < pinch[1]:
        if curvature < pinch[0]:
            goal = pinch
        else:
            start = pinch
    turn = (hinge.turn[side], hinge.turn_moment[side])
    if goal[0] == farthest and start[0] < turn[0] < farthest and turn[1] < goal[1]:
        above = (turn[1] - start[1]) * (goal[0] - start[0]) > (goal[1] - start[1]) * (turn[0] - start[0])
        if above and curvature < turn[0]:
            goal = turn
        elif above:
            start = turn
    tangent = (goal[1] - start[1]) / (goal[0] - start[0])
    return start[1] + tangent * (curvature - start[0]), tangent


@inlined
def _turning_point(hinge: Record) -> tuple[float, float]:
    """Where the present excursion turns back, or has done."""
    if hinge.unloads:
        return hinge.turn[hinge.side], hinge.turn_moment[hinge.side]
    sign = 1.0 - 2 * hinge.side
    return sign * hinge.curvature, sign * hinge.moment


@inlined
def _next_excursion(hinge: Record) -> tuple[float, float, tuple[float, float], float]:
    """The other side's start, `kept` and pinch once this one has unloaded, and the energy by then."""
    other, turn = 1 - hinge.side, _turning_point(hinge)
    start = turn[1] / _modulus(hinge) - turn[0]
    energy = hinge.energy - hinge.moment**2 / (2 * _modulus(hinge))
    left, dissipated = hinge.capacity - energy, max(energy - hinge.earlier_energy, 0.0)
    kept = hinge.kept[other] * (1 - dissipated / left) if dissipated < left else 0.0
    farthest = hinge.farthest[other]
    peak = _backbone(hinge, other, kept, farthest)[0]
    place = hinge.pinch_place * (farthest - peak / _modulus(hinge))
    share = (place - start) / (farthest - start) if start < place else 0.0
    return start, kept, (place, hinge.pinching * peak * share), energy


@compiled
def degrading_moment(hinge: Record, curvature: float) -> tuple[float, float]:
    """The moment at a trial curvature, and a tangent that is never negative."""
    if curvature == hinge.curvature:
        return hinge.moment, hinge.tangent
    side = hinge.side if hinge.yielded else int(curvature < 0)
    sign = 1.0 - 2 * side
    turn, modulus = _turning_point(hinge), _modulus(hinge)
    moment, tangent = turn[1] + modulus * (sign * curvature - turn[0]), modulus
    if not hinge.yielded:
        moment, tangent = _backbone(hinge, side, 1.0, sign * curvature)
    elif sign * curvature >= turn[0]:
        pinch = (hinge.pinch, hinge.pinch_moment)
        moment, tangent = _reload(hinge, side, hinge.kept[side], turn, pinch, sign * curvature)
    elif moment < 0:
        sign = -sign
        start, kept, pinch, _ = _next_excursion(hinge)
        moment, tangent = _reload(hinge, 1 - side, kept, (start, 0.0), pinch, sign * curvature)
    return sign * moment, max(tangent, _LEAST_TANGENT * modulus)


@compiled
def commit_degrading(hinge: Record) -> None:
    if not hinge.yielded:
        hinge.side = int(hinge.trial_curvature < 0)
    sign = 1.0 - 2 * hinge.side
    turn, now = _turning_point(hinge), sign * hinge.trial_curvature
    if not hinge.yielded:
        hinge.yielded = now > hinge.curvatures[hinge.side, 0]
    elif now >= turn[0]:
        hinge.unloads = hinge.unloads and now == turn[0]
    else:
        hinge.turn[hinge.side], hinge.turn_moment[hinge.side], hinge.unloads = turn[0], turn[1], True
        if turn[1] + _modulus(hinge) * (now - turn[0]) < 0:
            _, kept, pinch, hinge.earlier_energy = _next_excursion(hinge)
            hinge.side, hinge.unloads, now = 1 - hinge.side, False, -now
            hinge.kept[hinge.side], hinge.pinch, hinge.pinch_moment = kept, pinch[0], pinch[1]
    hinge.farthest[hinge.side] = max(hinge.farthest[hinge.side], now)
    hinge.energy += (hinge.moment + hinge.trial_moment) / 2 * (hinge.trial_curvature - hinge.curvature)
    hinge.curvature, hinge.moment, hinge.tangent = (
        hinge.trial_curvature,
        hinge.trial_moment,
        hinge.trial_tangent,
    )
