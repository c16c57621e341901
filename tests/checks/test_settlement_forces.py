import numpy as np
import pandas as pd
import pytest
from frame_samples import MODULUS_KPA, RIGID, portal, variant
from scipy import signal

from mafsal.checks.settlement import (
    LinearHistorySettings,
    SettlementSettings,
    linear_history,
    linear_time_history,
    settle,
)
from mafsal.checks.settlement.capacity_ratios import Combination, capacity_ratios
from mafsal.common.documents import validate
from mafsal.common.errors import InputError
from mafsal.studies.reader import read_study

SAND = {"diameter_m": 6.6, "volume_loss": 0.01, "trough_width_factor": 0.3}
TIME_S = np.arange(300) * 0.01
PULSE_G = 0.3 * np.sin(2 * np.pi * TIME_S / 0.35) * np.hanning(len(TIME_S))


def settled(building, **settings):
    return settle(building, validate(settings, SettlementSettings, None))


def sinking(at, amount=0.01):
    return {"supports": [{"at": at, "settlement_m": amount}]}


def test_a_beam_between_rigid_columns_takes_6_ei_delta_over_l_squared():
    members = settled(portal(column=RIGID, settlement=sinking("A2"))).members
    beam = members.query("kind == 'beam'").set_index("settlement")
    moment, gravity = 6 * MODULUS_KPA * 0.25 * 0.5**3 / 12 * 0.01 / 36, (30 + 1.2 * 10) * 36 / 12
    assert beam.loc["building file", "settlement_moment_kNm"] == pytest.approx(moment, rel=1e-3)
    assert beam["moment_kNm"].tolist() == pytest.approx([gravity, gravity + 1.2 * moment], rel=1e-3)
    axial = members.query("kind == 'column' and settlement != 'none'")["axial_kN"]
    assert axial.tolist() == pytest.approx([126 + 0.4 * moment, 126 - 0.4 * moment], rel=1e-3)
    # Hogging: four 16 mm bars at fyd, on a lever arm of about 0.43 m.
    assert beam["moment_strength_kNm"].tolist() == pytest.approx([804e-3 * 365 * 0.43] * 2, rel=0.02)


def test_an_even_settlement_strains_nothing():
    members = settled(variant("tests/data/small-wall.toml", settlement=sinking("all", 0.05))).members
    assert members["settlement_moment_kNm"].max() < 1e-6


def column_ratios(member, axial, moment=0.0, shear=0.0, **combination):
    forces = np.full((1, 2), axial), np.full((1, 2, 2), [moment, 0]), np.full((1, 2, 2), [shear, 0])
    return capacity_ratios(member, *forces, Combination(**combination), ["X"])


def test_a_columns_checks_follow_ts_500():
    column = next(member for member in portal().members if member.kind == "column")
    crushed = column_ratios(column, 3168.0, 50)
    assert crushed.capacity_ratio == pytest.approx(3168 / (0.9 * 20e3 * 0.16))
    assert column_ratios(column, -700.0).capacity_ratio == pytest.approx(700 / (1608e-3 * 365.2), rel=1e-3)
    centred = column_ratios(column, 2000.0)
    assert centred.moment_capacity_ratio * centred.moment_strength_kNm == pytest.approx(2000 * 0.027)
    assert column_ratios(column, 2000.0, least_eccentricity=False).moment_capacity_ratio == 0
    depth = 0.359
    strength = 0.8 * 0.65 * 1278 * 0.4 * depth + 100.5e-6 / 0.1 * 365.2e3 * depth
    assert column_ratios(column, 0.0, shear=300).capacity_ratio == pytest.approx(300 / strength, rel=2e-3)


@pytest.fixture(scope="module")
def ozat(workspace):
    study = read_study(workspace / "analyses/ozat-2019.toml")
    parts = {
        case.building.name: settle(case.building, study.analyses["settlement"]).members
        for case in study.cases
    }
    return pd.concat(parts, names=["as_modelled"]).reset_index(level=0)


@pytest.mark.parametrize(("combination", "least", "most"), [("as printed", 0.95, 1), ("thesis", 0, 0.1)])
def test_ozats_forces_need_the_self_weight_twice(workspace, ozat, combination, least, most):
    rows = pd.read_csv(workspace / "postprocess/ozat-2019-forces.csv", skiprows=1).query("status == 'sound'")
    rows = rows.merge(ozat[ozat["variant"] == combination])
    axial = (rows["axial_kN"] - rows["Nd_kN"]).abs() <= np.maximum(5, 0.01 * rows["Nd_kN"].abs())
    moment = (rows["moment_kNm"] - rows["Md_kNm"]).abs() <= np.maximum(2, 0.05 * rows["Md_kNm"])
    assert len(rows) == 975
    assert least <= (axial & moment).mean() <= most


def test_the_judged_forces_are_all_that_ozat_has_without_a_flag(workspace, shared):
    source = pd.read_csv(shared / "studies/ozat-2019/column_forces.csv")
    ours = pd.read_csv(workspace / "postprocess/ozat-2019-forces.csv", skiprows=1)
    columns = ["table", "Nd_kN", "Md_kNm"]
    assert ours.loc[ours["status"] == "sound", columns].equals(source.loc[source["flag"].isna(), columns])


def test_a_tunnel_under_kurts_wall_building_unloads_the_supports_above_it():
    tunnels = {"metro": SAND | {"depth_m": 12, "position_m": [10, 200]}}
    result = settled(variant("models/5KPC_0.60.toml"), tunnels=tunnels, storeys=1, members=["column", "wall"])
    axial = result.members.fillna({"tunnel_position_m": -1}).pivot(
        index="name", columns="tunnel_position_m", values="axial_kN"
    )
    assert axial[10].sum() == pytest.approx(axial[-1].sum())
    assert axial[200].tolist() == pytest.approx(axial[-1].tolist())
    assert axial.loc["C3", 10] < 0.5 * axial.loc["C3", -1]
    assert result.supports.query("support == 'C3'")["settlement_m"].max() == pytest.approx(0.03791, abs=1e-5)


@pytest.mark.parametrize(
    ("changes", "settings", "message"),
    [
        ({}, {}, "nothing settles"),
        ({}, {"tunnels": {"none": SAND | {"depth_m": 9, "position_m": 0}}}, "is taken"),
        ({}, {"tunnels": {"a": SAND | {"depth_m": [9, 2], "position_m": 0}}}, "cut the foundations"),
        ({"settlement": sinking("A1")}, {"members": ["wall"]}, "has no wall"),
        ({"settlement": sinking("A1"), "column": {"bars": None, "ties": None}}, {}, "has no bars"),
    ],
)
def test_bad_input_is_refused(changes, settings, message):
    with pytest.raises(InputError, match=message):
        settled(portal(**changes), **settings)


def test_the_history_of_a_shear_frame_matches_a_state_space_solution():
    building = portal(
        column={"area_m2": 1e3},
        beam=RIGID,
        storey_heights_m=[3.0, 3.0],
        masses=[{"mass_t": 50}],
        line_loads=[],
    )
    settings = LinearHistorySettings(members=["column"], load_reduction=2)
    history = linear_time_history(building, np.array([PULSE_G, 0 * PULSE_G]), 0.01, 0, settings)
    storey = 2 * 12 * 0.7 * MODULUS_KPA * 0.4**4 / 12 / 27
    stiffness = storey / 50 * np.array([[2, -1], [-1, 1]])
    squares, shapes = np.linalg.eigh(stiffness)
    damping = shapes * 0.1 * np.sqrt(squares) @ shapes.T
    system = np.block([[np.zeros((2, 2)), np.eye(2)], [-stiffness, -damping]]), [[0], [0], [-1], [-1]]
    ground = 9.80665 * np.interp(history.time_s, TIME_S, PULSE_G)
    _, motion, _ = signal.lsim((*system, np.eye(4)[:2], np.zeros((2, 1))), ground, history.time_s)
    assert np.abs(history.floor_displacement[:, :, 0] - motion).max() < 0.005 * np.abs(motion).max()
    shear = storey * np.abs(motion[:, 0]).max()
    assert history.storeys["shear_kN"][0] == pytest.approx(shear, rel=0.005)
    assert history.members["moment_kNm"][0] == pytest.approx(shear / 2 * 1.5 / 2, rel=0.005)


def test_the_corners_of_the_forces_path_give_the_ratios_of_every_instant(monkeypatch):
    building, pair = variant("tests/data/small-wall.toml"), np.array([PULSE_G, PULSE_G[::-1] ** 2])
    settings = LinearHistorySettings(storeys=1, members=["column", "wall"])
    quick = linear_time_history(building, pair, 0.01, 30, settings).members
    monkeypatch.setattr(linear_history, "_extreme_instants", lambda axial, *_: list(range(len(axial))))
    every = linear_time_history(building, pair, 0.01, 30, settings).members
    assert quick["capacity_ratio"].tolist() == pytest.approx(every["capacity_ratio"].tolist(), rel=1e-3)


def test_turning_a_pair_by_90_degrees_sends_its_first_component_along_y():
    building, still = variant("tests/data/small-frame.toml"), 0 * PULSE_G
    settings = LinearHistorySettings(storeys=1, members=["column"])
    turned = linear_time_history(building, np.array([PULSE_G, still]), 0.01, 90, settings)
    second = linear_time_history(building, np.array([still, PULSE_G]), 0.01, 0, settings)
    assert np.abs(second.floor_displacement[:, -1, 1]).max() > 0.005
    assert turned.floor_displacement == pytest.approx(second.floor_displacement, abs=1e-9)
