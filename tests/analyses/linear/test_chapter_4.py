"""Chapter 4 on buildings that can be worked by hand."""

import math

import numpy as np
import pytest

from mafsal.analyses.linear import equivalent_lateral_force, linear_analysis, response_spectrum
from mafsal.codes.tbdy2018 import linear
from mafsal.common.documents import load_toml
from mafsal.common.errors import InputError
from mafsal.common.units import GRAVITY_M_S2 as G
from mafsal.models.reader import make_building, read_building
from mafsal.studies.case import with_values

MASS, HEIGHT, INERTIA = 100.0, 3.0, 0.002
STIFFNESS = 0.7 * 12 * 30e6 * INERTIA / HEIGHT**3  # of one column between rigid beams, cracked


def shear_building(storeys=1, **changes):
    """Four corner columns of a 10 m square, under rigid beams."""
    column = {"area_m2": 1e4, "inertia_m4": INERTIA, "torsion_m4": 1e-12, "size_cm": "40x40"}
    data = {
        "name": "box",
        "storey_heights_m": [HEIGHT] * storeys,
        "grid": {"x_m": {"1": 0, "2": 10}, "y_m": {"A": 0, "B": 10}},
        "materials": {
            "concrete": 30,
            "steel": "B420C",
            "concrete_modulus_MPa": 30_000,
            "unit_weight_kN_m3": 0,
        },
        "site": {"sds": 1.0, "sd1": 0.2},
        "sections": {"C": column, "B": {"size_cm": "30x50", "inertia_m4": 1e5}},
        "columns": [{"at": "all", "section": "C"}],
        "beams": [{"on": "all", "section": "B"}],
        "masses": [{"mass_t": MASS, "centre_m": [5, 5], "inertia_tm2": MASS * 200 / 12}],
    }
    return make_building(with_values(data, changes))


def test_one_storey_by_hand():
    period = 2 * math.pi * math.sqrt(MASS / (4 * STIFFNESS))
    shear = MASS * G * 0.2 / period / 8
    # A torque of 0.5 V on a torsional stiffness of 4 k 50 m² adds 5 % at the edges.
    drift = 1.05 * shear / (4 * STIFFNESS) / HEIGHT
    result = linear_analysis(shear_building(), method="lateral_force")
    row = result.directions.iloc[0]
    assert (row["system"], row["r"], row["d"]) == ("A11", 8, 3)
    expected = [period, shear, 1.05, 8 * drift, MASS * G / (4 * STIFFNESS * HEIGHT)]
    columns = [
        "rayleigh_period_s",
        "base_shear_kN",
        "torsion_factor",
        "effective_drift_ratio",
        "stability_index",
    ]
    assert list(row[columns]) == pytest.approx(expected, rel=1e-4)
    # A corner column takes 1.05 V/4 from its own direction, and 30 % of the other's twist.
    columns = result.member_forces.query("kind == 'column'")
    assert columns["shear_kN"].to_numpy() == pytest.approx(shear / 4 * (1.05 + 0.3 * 0.05), rel=1e-4)
    assert columns["moment_max_kNm"].to_numpy() == pytest.approx(columns["shear_kN"] * HEIGHT / 2, rel=1e-4)


def test_the_period_is_capped_and_the_shear_has_a_floor_but_not_for_drift():
    building = shear_building(4, **{"sections.C.inertia_m4": INERTIA / 4})
    forces = equivalent_lateral_force(building, "X", eccentricity=0)
    assert forces.period_s == pytest.approx(1.4 * 0.1 * 12**0.75)
    assert forces.base_shear_kN == pytest.approx(0.04 * 4 * MASS * G)
    shares = 0.97 * np.array([0.1, 0.2, 0.3, 0.4]) + [0, 0, 0, 0.03]
    assert forces.floor_forces_kN == pytest.approx(shares * forces.base_shear_kN)
    drift = 4 * MASS * G * 0.2 / forces.rayleigh_period_s / STIFFNESS / HEIGHT
    found = linear_analysis(building, method="lateral_force", eccentricity=0).storeys
    assert found["effective_drift_ratio"][0] == pytest.approx(drift, rel=1e-4)


def test_two_storeys_by_their_modes_in_closed_form():
    golden = (1 + 5**0.5) / 2
    periods = 2 * math.pi * math.sqrt(MASS / (4 * STIFFNESS)) * np.array([golden, 1 / golden])
    masses = 2 * MASS * (0.5 + np.array([1, -1]) / 5**0.5)
    reduced = [0.2 / periods[0] / 8, 1.0 / (3 + 5 * periods[1] / 0.2)]
    shaken = response_spectrum(shear_building(2), "Y", combination="SRSS", eccentricity=0)
    assert shaken.scale == 1
    assert shaken.base_shear_kN == pytest.approx(np.hypot(*(masses * G * reduced)), rel=1e-4)


def test_a_modal_shear_is_raised_to_four_fifths_of_the_lateral_forces_but_its_drift_is_not():
    building = shear_building(4, **{"sections.C.inertia_m4": INERTIA / 4})
    shaken = response_spectrum(building, "X", eccentricity=0)
    assert shaken.base_shear_kN == pytest.approx(0.8 * 0.04 * 4 * MASS * G)
    storeys = linear_analysis(building, eccentricity=0).storeys
    drift = shaken.base_shear_kN / shaken.scale / STIFFNESS / HEIGHT
    assert storeys["reduced_drift_ratio"][0] == pytest.approx(drift, rel=1e-4)


def test_an_eccentric_mass_amplifies_the_accidental_eccentricity():
    forces = equivalent_lateral_force(shear_building(**{"masses[1].centre_m": [5, 8]}), "X")
    assert forces.earthquake.torsion_factors == pytest.approx([1.35], rel=1e-4)  # 1 + 3.5 × 5 / 50
    assert forces.eccentricity_m == pytest.approx([0.5 * (1.35 / 1.2) ** 2], rel=1e-4)


def test_a_tall_ground_storey_is_soft():
    result = linear_analysis(shear_building(storey_heights_m=[4.5, 3.0]), method="lateral_force")
    upper = 0.985 * 7.5 / 12 + 0.015
    assert result.storeys["soft_storey_factor"][0] == pytest.approx(1.5**2 / upper, rel=1e-4)


def test_the_drift_check_is_not_failed_or_passed_for_want_of_dd3():
    building = shear_building(4, **{"sections.C.inertia_m4": INERTIA / 4})
    cases = [{}, {"dd3_ratio": 0.9}, {"dd3_ratio": 0.1}]
    results = [linear_analysis(building, **case).checks.query("check == 'drift'") for case in cases]
    assert [set(checks["result"]) for checks in results] == [{"unknown"}, {"not_met"}, {"met"}]


def test_a_fixed_beam_under_the_combinations():
    loads = [{"on": "all", "dead_kN_m": 10.0, "live_kN_m": 5.0}]
    stiff = {"sections.C.inertia_m4": 1e5, "sections.B": {"inertia_m4": 0.003}, "line_loads": loads}
    result = linear_analysis(shear_building(**stiff))
    beam, load = result.member_forces.query("kind == 'beam'").iloc[0], 1.4 * 10 + 1.6 * 5
    at_face = -(10**2) / 12 + 0.2 * 9.8 / 2
    assert beam["moment_min_kNm"] == pytest.approx(load * at_face, rel=1e-3)
    assert beam["moment_max_kNm"] == pytest.approx((0.9 - 0.2) * 10 * at_face, rel=1e-3)
    assert (beam["span_moment_kNm"], beam["shear_kN"]) == pytest.approx((load * 100 / 24, load * 5), rel=1e-3)


def test_walls_and_frames_together_balance_the_overturning_moment(workspace):
    building = read_building(workspace / "tests/data/small-wall.toml")
    forces = equivalent_lateral_force(building, "X", eccentricity=0)
    overturning = forces.floor_forces_kN @ [3.1, 6.0]
    ground = [(k, m) for k, m in enumerate(building.members) if m.storey == 1 and m.kind != "beam"]
    moments = {m.name: forces.response.moment_kNm[0, k, 0, 0] for k, m in ground}
    couple = sum(forces.response.axial_kN[0, k, 0] * m.ends_m[0][0] for k, m in ground)
    assert sum(moments.values()) + couple == pytest.approx(overturning)
    result = linear_analysis(building, method="lateral_force")
    assert result.directions["overturning_ratio"].tolist() == pytest.approx([moments["A2"] / overturning, 0])
    # One edge has no wall, so 4.3.2.4 takes 0.8 R.
    assert result.directions["r"].tolist() == [5.6, 8]


def test_a_rigid_basement_takes_a_load_of_its_own(workspace):
    changes = {"storey_heights_m": [3.0] * 3, "basement_storeys": 1, "basement_walls": [{"thickness_cm": 30}]}
    building = make_building(with_values(load_toml(workspace / "tests/data/small-frame.toml"), changes))
    forces, weights = equivalent_lateral_force(building, "X"), [floor.weight_kN for floor in building.floors]
    assert forces.weight_kN == pytest.approx(sum(weights[1:]))
    assert forces.basement_forces_kN == pytest.approx([0.4 * weights[0] / 1.5, 0, 0])
    assert linear_analysis(building).storeys["storey"].min() == 2
    assert linear_analysis(building, rigid_basement=False).storeys["storey"].min() == 1


def test_the_correlation_of_modes_is_that_of_oscillators_under_white_noise():
    periods, frequency = np.array([1.0, 0.9, 0.4]), np.linspace(0, 400, 200_001)
    own = 2 * np.pi / periods[:, None]
    transfer = 1 / (own**2 - frequency**2 + 0.1j * own * frequency)
    covariance = np.trapezoid((transfer[:, None] * transfer.conj()).real, frequency)
    expected = covariance / np.sqrt(np.outer(np.diag(covariance), np.diag(covariance)))
    assert linear.modal_correlation(periods, 0.05) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"method": "modal"}, "method"), ({"eccentricity": 5}, "eccentricity"), ({"dd3": 0.4}, "dd3")],
)
def test_bad_settings_are_named(settings, message):
    with pytest.raises(InputError, match=message):
        linear_analysis(shear_building(), **settings)
