"""The published formulas against their own tables, and the laws that members get from them."""

import copy
import math

import numpy as np
import pytest
from lopsided_samples import LOPSIDED, lopsided
from portal_samples import portal

from mafsal.common.errors import InputError
from mafsal.models.degrading import formulas
from mafsal.models.degrading.joints import building_laws, joint_moments_kNm
from mafsal.models.degrading.laws import STRENGTH_FACTOR, member_laws
from mafsal.models.degrading.shear import expected_failure, sway_of
from mafsal.models.joints import beam_column_joints
from mafsal.models.moment_curvature import moment_curvature
from mafsal.models.reader import make_building


def cantilever(height_m=1.5, load_kN=500, steel="S420", concrete=25, **section):
    section = {"size_cm": "40x40", "bars": "8Φ25", "ties": "Φ8/30", "tie_legs": 2} | section
    return make_building(
        {
            "name": "column",
            "storey_heights_m": [height_m],
            "grid": {"x_m": {"1": 0}},
            "materials": {"concrete": concrete, "steel": steel, "unit_weight_kN_m3": 0},
            "existing": {"knowledge": "comprehensive"},
            "modelling": {"hinges": "degrading"},
            "sections": {"C": section},
            "columns": [{"at": "A1", "section": "C"}],
            "point_loads": [{"at": "A1", "dead_kN": load_kN}],
        }
    )


def test_haseltons_formulas_give_his_baseline_column():
    """PEER 2007/03: ν = 0.1, ρsh = 0.0075, ρ = 0.02, fc = 30 MPa and sn = 12.7."""
    assert formulas.capping_rotation(0.1, 0.0075, 0.02, 30, 12.7) == pytest.approx(0.055, abs=5e-4)
    assert formulas.softening_rotation(0.1, 0.0075) == 0.10
    assert formulas.softening_rotation(0.3, 0.0075) == pytest.approx(0.084, abs=5e-4)


def test_the_shear_strength_is_sezen_and_moehles_by_hand():
    depth_m = 0.4 - 0.025 - 0.008 - 0.0125
    concrete_kN = 2500 / 4 * math.sqrt(1 + 500 / (2500 * 0.16)) * 0.8 * 0.16
    ties_kN = 2 * math.pi * 0.004**2 * 420e3 * depth_m / 0.30
    assert sway_of(cantilever(), 0, 0, 500).strength_kN == pytest.approx(concrete_kN + ties_kN)


def test_elwoods_drift_falls_from_a_tenth_as_the_load_grows():
    assert formulas.axial_failure_drift(0, 100) == pytest.approx(
        0.04 / math.sin(math.radians(65)) / math.cos(math.radians(65))
    )
    assert formulas.axial_failure_drift(1000, 100) == pytest.approx(0.0329, abs=1e-4)


@pytest.mark.parametrize(
    ("height_m", "ties", "failure"),
    [
        (3.0, "Φ10/10", "flexure"),
        (2.4, "Φ8/30", "flexure-shear"),
        (1.0, "Φ8/30", "shear"),
        (1.0, "Φ12/45/5", "shear"),
    ],
)
def test_the_failure_follows_the_span_and_the_ties(height_m, ties, failure):
    building = cantilever(height_m, ties=ties)
    assert expected_failure(building, 0, 0, 500, math.nan) == failure
    assert member_laws(building, 0, 0, 500)[0].backbones.sagging.cause == failure


def test_a_column_that_fails_in_shear_draws_only_its_shear_strength():
    building = cantilever(1.0)
    peak_kNm = member_laws(building, 0, 0, 500)[0].backbones.sagging.peak_kNm
    assert peak_kNm / 1.0 == pytest.approx(STRENGTH_FACTOR * sway_of(building, 0, 0, 500).strength_kN)


def test_an_oblong_column_fails_in_shear_along_its_long_side_alone():
    building = cantilever(2.0, size_cm="25x70", bars="10Φ20")
    assert [expected_failure(building, 0, axis, 500, math.nan) for axis in (0, 1)] == [
        "flexure",
        "flexure-shear",
    ]


def test_a_short_lap_weakens_the_foot_and_ends_it_sooner():
    foot, top = (
        law.backbones.sagging for law in member_laws(cantilever(3.0, ties="Φ8/15", lap_ratio=0.6), 0, 0, 500)
    )
    assert (foot.cause, top.cause) == ("bond", "flexure")
    assert foot.peak_kNm < 0.8 * top.peak_kNm
    ties_over_bars = 2 * 8**2 / (400 * 150) / (8 * 25**2 / 400**2)
    assert foot.capping_rad - foot.yield_rad == pytest.approx(ties_over_bars / 8)


def test_plain_bars_pinch_the_loops():
    ribbed, plain = (
        member_laws(cantilever(3.0, ties="Φ10/10", plain_bars=own), 0, 0, 500)[0] for own in (False, True)
    )
    assert (ribbed.pinching, plain.pinching) == (1.0, 0.3)


def test_a_beam_has_each_sense_at_its_own_strength():
    building = lopsided()
    index = next(k for k, m in enumerate(building.members) if (m.name, m.storey) == ("A2-A3", 1))
    at_i, at_j = member_laws(building, index, 1, 0.0)
    hogging_kNm = moment_curvature(building.members[index].sections[0], 1, -1).bilinear.yield_moment_kNm
    assert at_i.backbones.hogging.yield_kNm == pytest.approx(STRENGTH_FACTOR * hogging_kNm)
    assert at_i.backbones.hogging.yield_kNm > 3 * at_i.backbones.sagging.yield_kNm
    assert at_j.backbones.sagging.yield_kNm > 3 * at_j.backbones.hogging.yield_kNm


def old_portal(**existing):
    changes = {"materials.concrete": 14, "materials.steel": "S220", "sections.B.top": "6Φ20"}
    return make_building(portal(changes) | {"existing": {"knowledge": "comprehensive"} | existing})


def test_an_outer_joint_with_plain_bars_has_oreillys_strength_and_limits_its_beam():
    building = old_portal()
    joint = beam_column_joints(building)[0]
    tension_kpa, arm_m = 132 * math.sqrt(14), 0.5 - 2 * 0.033 - 0.010 - 0.007
    stress_kpa = tension_kpa * (0.625 + math.sqrt(0.625**2 + 1 + 100 / 0.16 / tension_kpa))
    by_hand = stress_kpa * 0.16 * arm_m * 3 / (3 - arm_m)
    assert joint_moments_kNm(building, joint, 100).peak == pytest.approx(by_hand, rel=0.03)
    laws = building_laws(building, np.full(len(building.members), 100.0))
    hogging = laws[joint.beams[0].member, 1][0].backbones.hogging
    assert hogging.cause == "joint"
    assert hogging.peak_kNm * 2.0 / 1.8 == pytest.approx(joint_moments_kNm(building, joint, 100).peak)


def test_joints_with_ties_limit_nothing():
    building = old_portal(joint_ties=True)
    laws = building_laws(building, np.full(len(building.members), 100.0))
    assert "joint" not in {own.cause for ends in laws.values() for law in ends for own in law.backbones}


def test_a_landing_shortens_a_column_in_its_own_plane_alone():
    landing = {"on": "A2-A3", "section": "B", "storeys": 1, "level_m": -1.6}
    building = lopsided(beams=[*copy.deepcopy(LOPSIDED["beams"]), landing])
    index = next(k for k, m in enumerate(building.members) if (m.name, m.storey) == ("A2", 1))
    assert [sway_of(building, index, axis, 100).span_m for axis in (0, 1)] == pytest.approx([0.55, 1.55])


@pytest.mark.parametrize("seed", range(8))
def test_any_column_gets_a_backbone_that_rises_and_then_falls(seed):
    rng = np.random.default_rng(seed)
    sides, concrete = rng.integers(25, 70, 2), int(rng.integers(8, 120))
    load_kN = round(rng.uniform(0, 0.6) * concrete * sides.prod() / 10)
    building = cantilever(
        rng.uniform(0.6, 4),
        load_kN + 1,
        steel=rng.choice(["S220", "S420"]),
        concrete=concrete,
        size_cm=f"{sides[0]}x{sides[1]}",
        bars=f"8Φ{rng.integers(12, 28)}",
        ties=f"Φ{rng.integers(6, 12)}/{rng.integers(5, 60)}",
        lap_ratio=rng.choice([0.5, 1.0]),
    )
    for law in member_laws(building, 0, 0, load_kN) + member_laws(building, 0, 1, load_kN):
        for own in law.backbones:
            assert 0 < own.yield_kNm < own.peak_kNm
            assert 0 < own.yield_rad <= own.capping_rad < own.last_rad <= law.axial_loss_rad < 0.3
        assert law.energy_kNm > 0
        assert 0.3 <= law.pinching <= 1


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"materials.concrete": 100}, "concrete of over 70 MPa"),
        ({"materials.tie_yield_MPa": 1400}, "ties of over 800 MPa"),
        ({"sections.C.ties": "Φ8/50"}, "bars over 45 cm apart"),
        (
            {"modelling.hinges": "degrading", "sections.C.ties": "Φ8/30"},
            "extrapolated below Haselton's tests",
        ),
    ],
)
def test_what_lies_outside_a_models_range_is_taken_with_one_warning(changes, words):
    building = make_building(portal(changes))
    (warning,) = building.warnings
    assert words in warning
    assert moment_curvature(building.members[0].section, 0, 1, 300.0).bilinear.yield_moment_kNm > 100


def test_very_strong_concrete_keeps_a_curve_that_peaks_at_its_strength():
    from mafsal.codes.tbdy2018.materials import unconfined_stress_mpa

    for strength in (70, 100, 125):
        stress = unconfined_stress_mpa(np.linspace(0, 0.005, 2001), strength)
        assert stress.max() == pytest.approx(strength, rel=1e-3)
        assert stress.min() >= 0


@pytest.mark.parametrize("changes", [{"materials.concrete": 250}, {"sections.C.ties": "Φ8/100"}])
def test_values_in_the_wrong_unit_are_still_refused(changes):
    with pytest.raises(InputError, match=r"4 to 130 MPa|in cm, not mm"):
        make_building(portal(changes))
