"""Table 3.6 and the conditions of chapter 4, on unsymmetric buildings that can be worked by hand."""

import math

import numpy as np
import plan_samples
import pytest
from frame_samples import ROOT

from mafsal import run_study
from mafsal.analyses.linear import equivalent_lateral_force, linear_analysis, response_spectrum
from mafsal.analyses.linear.irregularity import drift_irregularity
from mafsal.analyses.linear.system import seismic_system
from mafsal.codes.tbdy2018.systems import structural_system
from mafsal.common.units import GRAVITY_M_S2 as G
from mafsal.models.reader import make_building, read_building
from mafsal.studies.case import with_values

MASS, INERTIA = 100.0, 0.0005
STIFFNESS = 4 * 0.7 * 12 * 30e6 * INERTIA / 3.0**3  # of a storey
LEAST_SHEAR = 0.04 * 4 * MASS * G  # of four storeys, by eq. 4.19; these soft columns never ask for more


def box(off_centre_m=0.3, **changes):
    """Four corner columns of a 10 by 6 m plan under rigid beams, with the masses off centre along X.

    The torsional stiffness is 34 m² times the lateral, so ηbi = 1 + e × (half the width) / 34.
    """
    column = {"area_m2": 1e4, "inertia_m4": INERTIA, "torsion_m4": 1e-12, "size_cm": "40x40"}
    materials = {"concrete": 30, "steel": "B420C", "concrete_modulus_MPa": 30_000, "unit_weight_kN_m3": 0}
    data = {
        "name": "box",
        "storey_heights_m": [3.0] * 4,
        "grid": {"x_m": {"1": 0, "2": 10}, "y_m": {"A": 0, "B": 6}},
        "materials": materials,
        "site": {"sds": 1.0, "sd1": 0.2},
        "sections": {"C": column, "B": {"size_cm": "30x50", "inertia_m4": 1e5}},
        "columns": [{"at": "all", "section": "C"}],
        "beams": [{"on": "all", "section": "B"}],
        "masses": [{"mass_t": MASS, "centre_m": [5 + off_centre_m, 3], "inertia_tm2": MASS * 34}],
    }
    return make_building(with_values(data, changes))


def rows(building, check, **settings):
    checks = linear_analysis(building, **settings).checks
    return checks[checks["check"] == check]


def test_the_factors_need_neither_a_site_nor_bars():
    found = drift_irregularity(make_building(box().to_data() | {"site": None}))
    assert found.torsion_factors["X"] == pytest.approx([1 + 0.3 * 3 / 34] * 4, rel=1e-4)
    assert found.torsion_factor == pytest.approx(1 + 0.8 * 5 / 34, rel=1e-4)
    # The storey shears are 1, 0.903, 0.709 and 0.418 of the base's.
    assert found.soft_storey_factor == pytest.approx(0.709 / 0.418, rel=1e-4)


def test_modes_that_twist_do_not_make_a_building_irregular():
    building = box()
    assert response_spectrum(building, "Y").earthquake.upper[1].drifts(1).torsion_factor.max() > 1.2
    row = linear_analysis(building).directions.iloc[1]
    assert row["torsion_factor"] == pytest.approx(1 + 0.8 * 5 / 34, rel=1e-4)
    assert row["base_shear_kN"] == pytest.approx(0.8 * LEAST_SHEAR)


def test_the_factors_keep_five_per_cent_whatever_the_analysis_takes():
    result = linear_analysis(box(), eccentricity=0)
    assert result.directions["torsion_factor"][1] == pytest.approx(1 + 0.8 * 5 / 34, rel=1e-4)
    assert result.checks.query("result == 'unknown'")["check"].tolist()[-1] == "accidental_eccentricity"


@pytest.mark.parametrize(("off_centre_m", "share", "count"), [(0.85, 0.8, 0), (0.87, 0.9, 1)])
def test_torsion_in_y_raises_the_shear_in_x(off_centre_m, share, count):
    building = box(off_centre_m)  # ηbi in Y is 1.2 at 0.86 m
    assert response_spectrum(building, "X").base_shear_kN == pytest.approx(share * LEAST_SHEAR)
    assert len(rows(building, "irregularity_A1")) == count


@pytest.mark.parametrize("analyse", [equivalent_lateral_force, response_spectrum])
def test_torsion_in_y_amplifies_the_eccentricity_in_both_directions(analyse):
    building, amplification = box(2.9), (1.5 / 1.2) ** 2  # ηbi = 1 + 3.4 × 5 / 34
    assert analyse(building, "X").eccentricity_m == pytest.approx([0.3 * amplification] * 4, rel=1e-4)
    assert analyse(building, "Y").eccentricity_m == pytest.approx([0.5 * amplification] * 4, rel=1e-4)


def with_ground_columns(section, **changes):
    columns = [{"at": "all", "section": "C"}, {"at": "all", "section": "low", "storeys": 1}]
    own = box().to_data()["sections"]["C"]
    return box(columns=columns, **{"sections.low": own | section}, **changes)


@pytest.mark.parametrize(("factor", "share", "count"), [(1.99, 0.8, 0), (2.01, 0.9, 1)])
def test_a_storey_that_is_soft_in_y_raises_the_shear_in_x(factor, share, count):
    building = with_ground_columns({"inertia_m4": [INERTIA, INERTIA / (0.903 * factor)]})
    assert drift_irregularity(building).soft_storey_factor == pytest.approx(factor, rel=2e-3)
    assert response_spectrum(building, "X").base_shear_kN == pytest.approx(share * LEAST_SHEAR)
    assert len(rows(building, "irregularity_B2")) == count


@pytest.mark.parametrize(
    ("size", "r", "share", "results"),
    [
        ("32x40", 8.0, 0.8, []),
        ("31x40", 8 * 1.25 * 0.775, 0.9, ["met"]),
        ("24x40", 8 * 1.25 * 0.6, 0.9, ["met"]),
        ("23x40", 8 * 1.25 * 0.6, 0.9, ["not_met"]),
    ],
)
def test_a_weak_storey_lowers_r_in_both_directions(size, r, share, results):
    result = linear_analysis(with_ground_columns({"size_cm": size}, **{"site.sd1": 0.1}))
    assert result.directions["r"].tolist() == pytest.approx([r, r])
    assert result.directions["base_shear_kN"][0] == pytest.approx(share * LEAST_SHEAR)
    assert result.checks.query("check == 'irregularity_B1'")["result"].tolist() == results


def test_rayleighs_trial_forces_have_no_added_force_at_the_top():
    moved = np.cumsum([10, 9, 7, 4]) / STIFFNESS  # under forces of 1, 2, 3 and 4
    period = 2 * math.pi * math.sqrt(MASS * (moved @ moved) / (moved @ [1, 2, 3, 4]))
    assert equivalent_lateral_force(box(), "X").rayleigh_period_s == pytest.approx(period, rel=2e-5)


@pytest.mark.parametrize(("name", "torsion", "shear"), [("5KC", 1.13, 1227), ("irregular-core", 1.53, 711)])
def test_the_bundled_buildings_by_response_spectrum(name, torsion, shear):
    row = linear_analysis(read_building(ROOT / f"models/{name}.toml")).directions.iloc[0]
    assert (round(row["torsion_factor"], 2), round(row["base_shear_kN"])) == (torsion, shear)


PLANTED = [{"at": "all", "section": "C"}, {"at": "A2", "section": "none", "storeys": 1}]


@pytest.mark.parametrize(("sds", "results"), [(0.49, []), (0.50, ["unknown"])])
def test_a_planted_column_is_allowed_but_needs_the_vertical_spectrum_in_dts_1_and_2(sds, results):
    result = linear_analysis(plan_samples.building(columns=PLANTED, site={"sds": sds, "sd1": 0.2}))
    assert result.checks.query("check == 'irregularity_B3'")["result"].tolist() == ["met"]
    assert result.checks.query("check == 'vertical_spectrum'")["result"].tolist() == results
    assert any("column A2 of storey 2" in warning for warning in result.warnings) == bool(results)


def test_a_wall_on_a_column_fails():
    building = plan_samples.building(walls=[{"section": "W", "at": "A2", "along": "X", "storeys": 2}])
    assert rows(building, "irregularity_B3")["result"].tolist() == ["not_met"]


def test_rigid_floors_leave_a_projection_unsettled():
    (row,) = rows(read_building(ROOT / "models/irregular-core.toml"), "irregularity_A3").itertuples()
    assert (row.direction, row.value, row.result) == ("XY", pytest.approx(5 / 12), "unknown")


def walled(size, **changes):
    walls = [{"section": "W", "at": "A2", "along": "X"}]
    return plan_samples.building(walls=walls, sections={"W": {"size_cm": size}}, **changes)


@pytest.mark.parametrize(("size", "name", "factor"), [("149x25", "A11", 0.1), ("150x25", "A15", 0.07)])
def test_a_wall_is_six_thicknesses_long_and_shortens_the_period_both_ways(size, name, factor):
    along, across = (seismic_system(walled(size), way) for way in "XY")
    assert (along.name, across.name) == (name, "A11")
    periods = [along.empirical_period_s, across.empirical_period_s]
    assert periods == pytest.approx([factor * 6**0.75] * 2)


@pytest.mark.parametrize(("leg_m", "counts"), [(1.37, False), (1.38, True)])
def test_a_flanged_wall_counts_in_each_direction_by_its_leg_to_the_outer_face(leg_m, counts):
    building = plan_samples.building(
        grid={"x_m": {"1": 0, "2": 3, "3": 8}, "y_m": {"A": 0, "B": leg_m, "C": 6}},
        walls=[{"section": "W", "legs": "A1-A2, A1-B1"}],
        sections={"W": {"thickness_cm": 25}},
    )
    assert [seismic_system(building, way).walls for way in "XY"] == [True, counts]


@pytest.mark.parametrize(("size", "values"), [("300x25", []), ("303x25", [0.505])])
def test_a_wall_longer_than_half_its_height_is_no_bar(size, values):
    assert rows(walled(size), "wall_as_bar")["value"].tolist() == values


def test_basement_walls_do_not_make_a_frame_a_wall_building():
    building = plan_samples.building(
        storey_heights_m=[3.0] * 3,
        basement_storeys=1,
        basement_walls=[{"on": "A, B", "thickness_cm": 30}],
        system={"ductility": "mixed"},
    )
    result = linear_analysis(building)
    assert result.base_storey == 1
    assert result.directions[["system", "r"]].iloc[0].tolist() == ["A31", 4]
    assert result.checks.query("check == 'ductility_class'")["result"].tolist() == ["not_met"] * 2


def test_walls_above_a_basement_that_is_not_rigid_take_their_share_at_its_top():
    cellar = {"basement_storeys": 1, "basement_walls": [{"on": "A, B", "thickness_cm": 30}]}
    building = walled("300x25", storey_heights_m=[3.0] * 3, **cellar)
    forces = equivalent_lateral_force(building, "X")
    moment = forces.response.moment_kNm[0, plan_samples.index(building, "A2", 2), 0, 0]
    assert forces.floor_forces_kN[0] > 0
    assert forces.system.overturning_ratio == pytest.approx(
        abs(moment) / (forces.floor_forces_kN @ [0, 3, 6])
    )


@pytest.mark.parametrize(
    ("ratio", "dts", "least"), [(0.75, "4", 2), (0.75, "4a", 4), (0.75, "3", 4), (0.74, "4", 7)]
)
def test_a_mixed_system_may_be_taller_in_dts_4_alone(ratio, dts, least):
    assert structural_system("mixed", ratio, walls=True, dts=dts).least_height_class == least


@pytest.mark.parametrize(("sds", "least"), [(0.32, 2), (0.33, 4)])
def test_the_site_decides_the_height_of_a_mixed_system(sds, least):
    walls = [{"section": "W", "at": "A2, B2", "along": "X"}]
    building = plan_samples.building(
        walls=walls,
        sections={"W": {"size_cm": "300x30"}, "B": {"size_cm": "25x30"}},
        system={"ductility": "mixed"},
        site={"sds": sds, "sd1": 0.1},
    )
    assert rows(building, "system_height_class")["limit"].iloc[0] == least


@pytest.mark.parametrize(("storeys", "expected"), [(3, []), (4, [0.8152])])
def test_a_plane_frame_departs_from_the_code_and_may_take_srss_if_its_periods_differ(storeys, expected):
    # The periods of n equal storeys go as 1 / sin((2j - 1) π / (4n + 2)): 0.692 apart for 3, 0.815 for 4.
    plane = {"grid": {"x_m": {"1": 0, "2": 10}}, "masses": [{"mass_t": MASS}]}
    building = make_building(box(storey_heights_m=[3.0] * storeys).to_data() | plane)
    assert rows(building, "three_dimensions")["direction"].tolist() == ["X"]
    values = rows(building, "modal_combination", combination="SRSS")["value"].tolist()
    assert values == pytest.approx(expected, abs=1e-4)


SCHOOL = {"use_class": 1, "storey_heights_m": [10.5] * 4}


@pytest.mark.parametrize(
    ("changes", "settings", "expected"),
    [
        ({}, {}, []),
        ({"system": {"r": 8, "d": 3}}, {}, []),
        ({"system": {"r": 8}, "system.ductility": "limited"}, {}, ["given_r"] * 2),
        ({"system": {"d": 2.5}}, {}, ["given_d"] * 2),
        ({"modelling": {"stiffness": "gross"}}, {}, ["effective_stiffness"]),
        ({}, {"combination": "SRSS"}, ["modal_combination"]),
        (SCHOOL, {}, []),
        (SCHOOL | {"storey_heights_m": [10.6] * 4}, {}, ["preliminary_design"]),
        ({"basement_storeys": 1}, {"rigid_basement": True}, ["transfer_floor"]),
    ],
)
def test_each_departure_from_chapter_4_has_a_row_and_a_warning(changes, settings, expected):
    result = linear_analysis(box(**changes), dd3_ratio=0.4, **settings)
    assert result.checks.query("result == 'unknown'")["check"].tolist() == expected
    assert len(result.warnings) == len(expected)


def test_the_report_tells_a_departure_from_a_missing_dd3_ratio(tmp_path):
    building = (ROOT / "models/irregular-core.toml").as_posix()
    study = tmp_path / "study.toml"
    study.write_text(f"name = 'L'\nbuildings = ['{building}']\n[linear]\ndd3_ratio = 0.3\n", encoding="utf-8")
    run_study(study, tmp_path / "out", jobs=1)
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert "A3, projections in plan" in page and "not all that the code asks" in page
    assert "needs dd3_ratio" not in page
