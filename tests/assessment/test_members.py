import numpy as np
import pytest

from mafsal.assessment.tbdy2018.damage import member_damage
from mafsal.assessment.tbdy2018.gauges import CONCRETE_STRAIN, GAUGES, ROTATIONS
from mafsal.models.moment_curvature import moment_curvature

# In mm: the cover, the tie and half a bar lie outside the effective depth.
BEAM_D, COLUMN_D = 500 - 25 - 8 - 7, 400 - 25 - 10 - 8


def first(capacities, kind):
    return int(np.flatnonzero((capacities.kind == kind) & (capacities.along["X"] | (kind == "wall")))[0])


def column_limit(capacities, axial):
    """Eq. 5.6 with Lp = 0.2 m and Φ16 bars."""
    column = capacities.building.members[first(capacities, "column")]
    curve = moment_curvature(column.section, 0, 1, axial).bilinear
    lever = 1 - 0.5 * 0.2 / (column.length_m / 2)
    plastic = (curve.ultimate_curvature - curve.yield_curvature) * 0.2 * lever
    return 2 / 3 * (plastic + 4.5 * curve.ultimate_curvature * 0.016)


def test_a_column_is_held_to_the_limit_at_the_axial_force_of_its_rotation(grid, no_demands):
    capacities = grid()
    demands, at = no_demands(capacities), (0, first(capacities, "column"), 0)
    sagging, hogging = demands.hinges["X"]
    sagging.rotation_rad[at], sagging.axial_kN[at] = 0.012, 100
    hogging.rotation_rad[at], hogging.axial_kN[at] = 0.011, 2000
    assert column_limit(capacities, 2000) < 0.7 * column_limit(capacities, 100)
    reading = member_damage(capacities, demands).readings[ROTATIONS["X"]]
    assert (reading.peak[at], reading.demand[at], reading.axial_kN[at]) == (0.012, 0.011, 2000)
    assert [limit[at] for limit in reading.limits] == pytest.approx(
        column_limit(capacities, 2000) * np.array([0, 0.75, 1]), rel=0.02
    )


def test_the_mean_is_of_each_runs_peak_whatever_its_sign_and_keeps_each_runs_limit(grid, no_demands):
    capacities = grid()
    demands, column = no_demands(capacities, 3), first(capacities, "column")
    sagging, hogging = demands.hinges["X"]
    sagging.rotation_rad[:, column, 0], hogging.rotation_rad[:, column, 0] = (
        (0.012, 0.001, 0),
        (0.002, 0.006, 0),
    )
    sagging.axial_kN[0, column] = hogging.axial_kN[0, column] = 2000
    mean, at = member_damage(capacities, demands).mean(), (0, column, 0)
    assert mean.readings[ROTATIONS["X"]].demand[at] == pytest.approx(0.006)
    ratios = 0.012 / column_limit(capacities, 2000), 0.006 / column_limit(capacities, 400), 0
    assert mean.ratios(ROTATIONS["X"], chapter_15=True).go[at] == pytest.approx(np.mean(ratios), rel=0.02)


@pytest.mark.parametrize(("ratio", "factor"), [(0.65, 1.0), (0.975, 0.75), (1.30, 0.5), (2.0, 0.5)])
def test_the_shear_ratio_lowers_the_limits_under_chapter_15_alone(grid, no_demands, ratio, factor):
    capacities = grid(None)
    demands, beam = no_demands(capacities), first(capacities, "beam")
    demands.shears["X"].shear_kN[0, beam] = ratio * 250 * BEAM_D * 1.75 / 1000
    damage, at = member_damage(capacities, demands), (0, beam, 0)
    unreduced = damage.readings[ROTATIONS["X"]].limits.go[at]
    assert damage.limits(ROTATIONS["X"], chapter_15=True).go[at] == pytest.approx(factor * unreduced)
    assert damage.limits(ROTATIONS["X"], chapter_15=False).go[at] == unreduced


def damaged(capacities, no_demands):
    demands = no_demands(capacities)
    for hinge in (*demands.hinges["X"], *demands.hinges["Y"]):
        hinge.rotation_rad[:] = 0.004
    demands.concrete_strain[:] = demands.steel_strain[:] = 0.002
    return member_damage(capacities, demands)


def test_limited_knowledge_takes_a_quarter_off_limits_and_strengths(grid, no_demands):
    full, limited = (damaged(grid(name, wall=True), no_demands) for name in ("comprehensive", "limited"))
    for gauge in GAUGES:
        np.testing.assert_allclose(
            limited.readings[gauge].limits, np.multiply(0.75, full.readings[gauge].limits)
        )
    for way in "XY":
        np.testing.assert_allclose(limited.shear_strength_kN[way], 0.75 * full.shear_strength_kN[way])


def test_plain_bars_raise_rotation_and_steel_strain_by_half(grid, no_demands):
    capacities = grid(wall=True, plain_bars=True)
    readings = damaged(capacities, no_demands).readings
    demand = np.transpose([readings[gauge].demand[0, :, 0] for gauge in GAUGES])
    assert demand[first(capacities, "column")] == pytest.approx([0.006, 0.006, 0, 0])
    assert demand[first(capacities, "wall")] == pytest.approx([0, 0, 0.002, 0.003])


def test_90_degree_hooks_count_30_percent_in_the_concrete_strain_limit(grid):
    closed, opened = (
        capacities.strain_limits[CONCRETE_STRAIN].go[first(capacities, "wall")] - 0.0035
        for capacities in (grid(wall=True), grid(wall=True, hooks_deg=90))
    )
    assert opened / closed == pytest.approx(0.3**0.5)


def strength(capacities, no_demands, kind, shear, axial=0.0):
    demands, at = no_demands(capacities), (0, first(capacities, kind))
    way = "Y" if kind == "wall" else "X"
    demands.shears[way].shear_kN[at], demands.shears[way].axial_kN[at] = shear, axial
    return member_damage(capacities, demands).shear_strength_kN[way][at]


def test_shear_strength_of_a_column_by_hand(grid, no_demands):
    concrete, ties = 0.8 * 0.65 * 1.75 * 400 * COLUMN_D / 1000, 3 * 78.54 / 100 * 420 * COLUMN_D / 1000
    found = [strength(grid(), no_demands, "column", 100, axial) for axial in (800, 0, -160)]
    assert found == pytest.approx([factor * concrete + ties for factor in (1.35, 1, 0.7)], rel=1e-4)
    # In a new column, the concrete counts only above 0.05 Ac fck = 200 kN.
    found = [strength(grid(None), no_demands, "column", 100, axial) for axial in (199, 208)]
    assert found == pytest.approx([ties, 1.091 * concrete + ties], rel=1e-4)


def test_shear_strength_of_a_beam_by_hand(grid, no_demands):
    concrete, close = 0.8 * 0.65 * 1.75 * 250 * BEAM_D / 1000, 2 * 50.265 / 100 * 420 * BEAM_D / 1000
    # The wider ties begin 1 m from the end, where the span load has taken that much shear away.
    load = grid().building.gravity().uniform_kN_m[first(grid(), "beam")]
    assert strength(grid(), no_demands, "beam", 150) == pytest.approx(concrete + close / 2 + load, rel=1e-4)
    # A new beam keeps its concrete while gravity gives half its shear, and then has its close ties alone.
    assert strength(grid(None), no_demands, "beam", 20) == strength(grid(), no_demands, "beam", 20)
    assert strength(grid(None), no_demands, "beam", 150) == pytest.approx(close, rel=1e-4)


def test_shear_strength_of_a_wall_by_hand(grid, no_demands):
    expected = 2000 * 250 * (0.65 * 1.75 + 2 * 50.265 / (200 * 250) * 420) / 1000
    assert strength(grid(wall=True), no_demands, "wall", 100) == pytest.approx(expected, rel=1e-4)
