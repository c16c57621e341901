"""Limits and strengths in the lopsided building, worked by hand in N and mm.

Each demand goes in as a row of a stored table, so the way from the results file is tested too.
"""

import numpy as np
import pytest
from lopsided_samples import lopsided
from plan_samples import index
from scipy.optimize import brentq

from mafsal.assessment.demands import peak_demands, step_demands
from mafsal.assessment.tbdy2018.capacities import Capacities
from mafsal.assessment.tbdy2018.damage import member_damage
from mafsal.assessment.tbdy2018.gauges import ROTATIONS, STEEL_STRAIN
from mafsal.common.axes import AXES, BEAM_UPRIGHT, END_I, END_J
from mafsal.models.member_table import members_table
from mafsal.store.demands import MEMBER_HISTORIES, PeakDemands

BUILDING = lopsided()
FC, FY, FCT = 25, 420, 1.75


def bar_mm2(diameter):
    return np.pi * diameter**2 / 4


@pytest.fixture(scope="module")
def capacities():
    return Capacities(BUILDING)


@pytest.fixture(params=["peaks", "steps"])
def damage_under(request, capacities):
    """The damage when one member has the values given, by both ways of reading a run."""

    def damage(name, end, axis, **values):
        count, members = len(BUILDING.members), members_table(BUILDING)
        shapes = {"axial_kN": (1, count), "concrete_strain": (1, count, 2), "steel_strain": (1, count, 2)}
        histories = {key: np.zeros(shapes.get(key, (1, count, 2, 2))) for key in MEMBER_HISTORIES}
        for key, value in values.items():
            histories[key][(0, index(BUILDING, name), end, axis)[: histories[key].ndim]] = value
        if request.param == "steps":
            return member_damage(capacities, step_demands(histories, members))
        peaks = PeakDemands(members)
        peaks.add(histories)
        return member_damage(capacities, peak_demands([peaks.tables()], count))

    return damage


def confined_strength(core_x, core_y, legs_x, legs_y, gaps, bars_mm2):
    """fcc of annex 5A, for Φ10 ties at 100 mm. `gaps` are the distances between the bars that they hold."""
    in_plan = 1 - sum(gap**2 for gap in gaps) / (6 * core_x * core_y)
    effectiveness = in_plan * (1 - 50 / core_x) * (1 - 50 / core_y) / (1 - bars_mm2 / (core_x * core_y))
    pressure = effectiveness * FY * bar_mm2(10) / 100 * (legs_x / core_y + legs_y / core_x) / 2
    return FC * (2.254 * np.sqrt(1 + 7.94 * pressure / FC) - 2 * pressure / FC - 1.254)


def mander_mpa(strain, peak):
    at_peak = 0.002 * (1 + 5 * (peak / FC - 1))
    x, r = np.maximum(strain, 0) / at_peak, 25_000 / (25_000 - peak / at_peak)
    return peak * x * r / (r - 1 + x**r)


def steel_mpa(strain):
    hardened = 525 - 105 * min((0.08 - abs(strain)) / 0.072, 1) ** 2
    return np.sign(strain) * min(200_000 * abs(strain), hardened)


def collapse_rotation(width, depth, core_mpa, layers, bar, shear_span):
    """Eq. 5.6 for a section with no axial force, whose farthest bars reach 0.4 εsu = 0.032 first.

    `layers` has the depth and the area of each layer of bars. The core lies 30 mm inside the faces. The yield
    curvature, a small term, is that of first yield, which leaves the result good to about 3 %.
    """
    farthest, strips = max(place for place, _ in layers), np.arange(depth) + 0.5
    core_width = (width - 60) * (strips > 30)

    def unbalance(neutral, bar_strain):
        curvature = bar_strain / (farthest - neutral)
        strain = curvature * (neutral - strips)
        cover = mander_mpa(np.minimum(strain, 0.0035), FC) * np.clip((0.005 - strain) / 0.0015, 0, 1)
        concrete = core_width @ mander_mpa(strain, core_mpa) + (width - core_width) @ cover
        return concrete + sum(area * steel_mpa(curvature * (neutral - place)) for place, area in layers)

    def curvature_at(bar_strain):
        return bar_strain / (farthest - brentq(unbalance, 1, depth / 2, args=(bar_strain,)))

    ultimate, hinge = curvature_at(0.032), depth / 2
    plastic = (ultimate - curvature_at(0.0021)) * hinge * (1 - 0.5 * hinge / shear_span)
    return 2 / 3 * (plastic + 4.5 * ultimate * bar)


# A beam of 4 m, with its 2Φ12 or its 3Φ20 in tension. Their centres are 41 and 45 mm from the faces.
THIN, THICK = 2 * bar_mm2(12), 3 * bar_mm2(20)
BEAM_CORE = confined_strength(190, 440, 2, 2, [160, 160, 410, 410], THIN + THICK)
LIGHT = collapse_rotation(250, 500, BEAM_CORE, [(45, THICK), (459, THIN)], 12, 2000)
HEAVY = collapse_rotation(250, 500, BEAM_CORE, [(41, THIN), (455, THICK)], 20, 2000)


@pytest.mark.parametrize(
    ("end", "rotation", "limit"),
    [(END_I, 0.004, LIGHT), (END_I, -0.004, HEAVY), (END_J, 0.004, HEAVY), (END_J, -0.004, LIGHT)],
    ids=["i sagging", "i hogging", "j sagging", "j hogging"],
)
def test_a_beam_end_has_the_limit_of_its_own_bars_in_tension(damage_under, end, rotation, limit):
    assert HEAVY > 1.25 * LIGHT
    reading = damage_under("A2-A3", end, BEAM_UPRIGHT, plastic_rotation_rad=rotation).readings[ROTATIONS["X"]]
    at = (0, index(BUILDING, "A2-A3"), end)
    assert reading.demand[at] == reading.demand.sum() == 0.004
    assert (reading.limits.kh[at], reading.limits.go[at]) == pytest.approx((0.75 * limit, limit), rel=0.03)


# The column is 3.6 m long. Its 8Φ16 lie in two rows of four, 43 mm from the faces.
COLUMN_CORE = confined_strength(240, 540, 4, 2, [214] * 2 + [514 / 3] * 6, 8 * bar_mm2(16))
TWO_ROWS = [(place, 4 * bar_mm2(16)) for place in (43, 257)]
FOUR_ROWS = [(place, 2 * bar_mm2(16)) for place in np.linspace(43, 557, 4)]
WEAK_AXIS = collapse_rotation(600, 300, COLUMN_CORE, TWO_ROWS, 16, 1800)
STRONG_AXIS = collapse_rotation(300, 600, COLUMN_CORE, FOUR_ROWS, 16, 1800)


@pytest.mark.parametrize(
    ("name", "way", "limit"),
    [("A2", "X", WEAK_AXIS), ("A2", "Y", STRONG_AXIS), ("A3", "X", STRONG_AXIS), ("A3", "Y", WEAK_AXIS)],
)
def test_a_column_has_the_limit_of_the_axis_that_it_bends_on(damage_under, name, way, limit):
    assert WEAK_AXIS > 1.25 * STRONG_AXIS
    reading = damage_under(name, END_I, AXES[way], plastic_rotation_rad=0.005).readings[ROTATIONS[way]]
    at = (0, index(BUILDING, name), END_I)
    assert reading.demand[at] == 0.005
    assert reading.limits.go[at] == pytest.approx(limit, rel=0.03)


def frame_strength_kN(width, effective_depth, legs, tie, spacing, axial_factor=1.0):
    """TS 500: 0.8 Vcr + Vw."""
    concrete = 0.8 * 0.65 * FCT * width * effective_depth * axial_factor
    return (concrete + legs * bar_mm2(tie) / spacing * FY * effective_depth) / 1000


# Under 360 kN, or 2 MPa, the concrete's share grows by 14 %. Four legs cross the column's short side.
ACROSS, ALONG = frame_strength_kN(600, 257, 4, 10, 100, 1.14), frame_strength_kN(300, 557, 2, 10, 100, 1.14)


@pytest.mark.parametrize(
    ("name", "way", "strength"),
    [("A2", "X", ACROSS), ("A2", "Y", ALONG), ("A3", "X", ALONG), ("A3", "Y", ACROSS)],
)
def test_a_column_resists_shear_by_the_legs_that_lie_along_it(damage_under, name, way, strength):
    damage = damage_under(name, END_I, AXES[way], shear_kN=-200, axial_kN=360)
    assert damage.shear_usage[way][0, index(BUILDING, name)] == pytest.approx(200 / strength, rel=1e-6)


@pytest.mark.parametrize(("name", "way"), [("A1-A2", "X"), ("A2-B2", "Y")], ids=["weak at i", "weak at j"])
def test_a_beam_has_the_shear_strength_of_its_weaker_end(damage_under, name, way):
    # Φ8/20 at one end gives 200 kN, where the other end's Φ10/10 would give 404 kN.
    damage = damage_under(name, END_J, BEAM_UPRIGHT, shear_kN=120)
    strength = frame_strength_kN(250, 457, 2, 8, 200)
    assert damage.shear_usage[way][0, index(BUILDING, name)] == pytest.approx(120 / strength, rel=1e-6)


@pytest.mark.parametrize(("way", "length"), [("X", 1700), ("Y", 2500)])
def test_a_core_resists_shear_by_the_leg_that_lies_along_it(damage_under, way, length):
    """The leg along X takes the corner. A leg's effective depth ends in the middle of its 400 mm end zone."""
    core = BUILDING.members[index(BUILDING, "core")]
    assert sorted(max(leg.sides) for leg in core.section.outline) == pytest.approx([1.7, 2.5])
    shear_kN = 0.975 * 200 * (length - 200) * FCT / 1000
    damage = damage_under("core", END_I, AXES[way], shear_kN=shear_kN, steel_strain=0.012)
    at = (0, index(BUILDING, "core"))
    strength = 200 * length * (0.65 * FCT + 2 * bar_mm2(8) / (200 * 200) * FY) / 1000
    assert damage.shear_strength_kN[way][at] == pytest.approx(strength, rel=1e-6)
    # A shear ratio of 0.975 lies halfway from 0.65 to 1.30, so the limits fall by a quarter (15.7.1.4).
    assert damage.ratios(STEEL_STRAIN, chapter_15=True).go[*at, END_I] == pytest.approx(
        0.012 / (0.75 * 0.032)
    )
