"""The fast solver against OpenSees at the same step, and what it does when a step fails."""

import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import plan_samples as plan
import pytest
from frame_samples import variant
from lopsided_samples import lopsided
from mechanics_samples import DT_S, motion, portal, shaken

from mafsal.analyses.solver import Solver
from mafsal.analyses.time_history import prepare_shaking, shake
from mafsal.engine.fast import compiling
from mafsal.engine.fast.solver import FastSolver
from mafsal.engine.nonlinear import build_model

FAST = Solver(engine="fast", trim=False, time_step_s="record")
OPENSEES = Solver(trim=False, time_step_s="record", tolerance=1e-5)
PEAKS = {
    "drift_ratio": 0.02,
    "floor_displacement_m": 0.02,
    "storey_shear_kN": 0.02,
    "wall_shear_kN": 0.02,
    "floor_acceleration_m_s2": 0.05,
    "axial_kN": 0.02,
    "moment_kNm": 0.02,
    "shear_kN": 0.02,
    "plastic_rotation_rad": 0.02,
    "concrete_strain": 0.02,
    "steel_strain": 0.02,
    "span_moment_kNm": 0.02,
    "joint_shear_kN": 0.02,
}


def both(building, ground, **options):
    fast, opensees = (
        shaken(building, ground, each, member_histories=True, **options) for each in (FAST, OPENSEES)
    )
    assert (fast.attrs["engine"], opensees.attrs["engine"]) == ("fast", "opensees")
    return fast, opensees


def assert_alike(fast, opensees):
    assert fast.attrs["status"] == opensees.attrs["status"] == "ok"
    assert {name: array.shape for name, array in fast.arrays.items()} == {
        name: array.shape for name, array in opensees.arrays.items()
    }
    assert {name: list(table) for name, table in fast.tables.items()} == {
        name: list(table) for name, table in opensees.tables.items()
    }
    for name, tolerance in PEAKS.items():
        ours, theirs = fast.arrays[name], opensees.arrays[name]
        assert np.abs(ours).max() == pytest.approx(np.abs(theirs).max(), rel=tolerance, abs=2e-5), name
    sway = opensees.arrays["floor_displacement_m"]
    assert np.abs(fast.arrays["floor_displacement_m"] - sway).max() < 0.02 * np.abs(sway).max()


def random_building(rng):
    """Unequal bays, and by lot: a wall, a joist, limited knowledge, and each choice of the model."""

    def lot(*choices):
        return choices[rng.integers(len(choices))]

    x, y = np.cumsum(rng.uniform(3, 6, 2)).round(1).tolist(), round(rng.uniform(3, 6), 1)
    wall = lot(
        [], [{"at": "A3", "along": "Y", "section": "W"}], [{"from": "B1", "along": "+X", "section": "W"}]
    )
    hinges = lot({}, {"hinges_at": "centres"}, {"rigid_joint_share": 0.5})
    return plan.building(
        storey_heights_m=rng.uniform(2.8, 4, lot(1, 2, 3)).round(1).tolist(),
        grid={"x_m": {"1": 0, "2": x[0], "7": round(x[0] + 1.3, 1), "3": x[1]}, "y_m": {"A": 0, "B": y}},
        sections={"C": plan.COLUMN | {"size_cm": lot("40x40", "35x50", "55x35")}},
        columns=[{"at": "all", "section": "C"}, {"at": "7", "section": "none"}],
        walls=wall,
        beams=[{"on": "A, B, 1, 2, 3" + lot("", ", 7"), "section": "B"}],
        modelling=hinges
        | {
            "p_delta": lot(True, True, False),
            "shear_deformation": lot(True, False),
            "stiffness": lot("table_4.2", "eq_5.2"),
            "wall_elements_per_storey": lot(1, 2),
            "damping_stiffness": lot("tangent", "tangent", "initial"),
        },
        **lot({}, {"existing": {"knowledge": "limited"}}),
    )


@pytest.mark.parametrize("seed", range(6))
def test_random_buildings_under_random_motions(seed):
    rng = np.random.default_rng(seed)
    fast, opensees = both(
        random_building(rng), motion(rng.uniform(0.7, 1.3), 2.0, seed), angle_deg=rng.uniform(0, 180)
    )
    assert opensees.tables["hinges"]["plastic_rotation_rad"].max() > 0.001
    assert_alike(fast, opensees)


BASEMENT = {"storey_heights_m": [3.0, 3.5], "basement_storeys": 1, "basement_walls": [{"thickness_cm": 25}]}
TUNNEL = {"diameter_m": 6.6, "volume_loss": 0.005, "trough_width_factor": 0.4, "depth_m": 12, "position_m": 1}


@pytest.mark.parametrize(
    "building",
    [
        lopsided,
        portal,
        lambda: plan.building(**BASEMENT),
        lambda: plan.building(settlement={"tunnels": [TUNNEL]}),
    ],
    ids=["flanged core", "plane frame", "basement", "settlement"],
)
def test_all_that_a_building_file_can_describe(building):
    assert_alike(*both(building(), motion(0.8, 2.0)))


def test_a_weak_motion_is_as_true_as_a_strong_one():
    assert_alike(*both(plan.building(), motion(0.002, 1.0)))


def test_a_weak_frame_collapses_when_it_does_in_opensees():
    time = np.arange(300) * DT_S
    pulse = np.array([0.45, 0.2])[:, None] * np.sin(2 * np.pi * time / 1.8)
    fast, opensees = both(variant("models/old-frame.toml"), pulse)
    assert fast.attrs["status"] == opensees.attrs["status"] == "collapsed"
    assert fast.attrs["steps"] == pytest.approx(opensees.attrs["steps"], abs=1)
    drifts = np.abs(fast.arrays["drift_ratio"]).max(axis=(1, 2))
    assert drifts[-2] <= 0.1 < drifts[-1] and len(drifts) == fast.attrs["steps"] + 1


def hobble(monkeypatch, iterations):
    """Allow the time steps so few iterations, and gravity all that it needs."""
    shake = FastSolver.shake

    def hobbled(self, *arguments):
        self.control["most_iterations"] = iterations
        hobbled.control = self.control
        return shake(self, *arguments)

    monkeypatch.setattr(FastSolver, "shake", hobbled)
    return hobbled


def test_a_step_that_fails_is_taken_back_and_halved(monkeypatch):
    building, ground = plan.building(), motion(1.2, 2.0)
    whole = shaken(building, ground, FAST)
    watch = hobble(monkeypatch, 4)
    halved = shaken(building, ground, FAST)
    assert (halved.attrs["engine"], whole.attrs["retries"]) == ("fast", 0)
    assert halved.attrs["retries"] > watch.control["halvings"][0] > 0
    sway = whole.arrays["floor_displacement_m"]
    assert np.abs(halved.arrays["floor_displacement_m"] - sway).max() < 0.02 * np.abs(sway).max()


def test_a_run_that_cannot_be_finished_goes_to_opensees(monkeypatch):
    hobble(monkeypatch, 0)
    run, opensees = (
        shaken(portal(), motion(0.5, 0.5), FAST.model_copy(update={"engine": e}))
        for e in ("fast", "opensees")
    )
    assert (run.attrs["engine"], run.attrs["status"]) == ("opensees", "ok")
    assert run.attrs["engine_note"] == "The fast solver found no equilibrium in step 1."
    assert np.array_equal(run.arrays["drift_ratio"], opensees.arrays["drift_ratio"])


@pytest.mark.parametrize(
    "command",
    [
        ("uniaxialMaterial", "Steel01", 999, 400.0, 2e5, 0.01),
        ("uniaxialMaterial", "Steel02", 999, 400.0, 2e5, 0.01, 18.0, 0.9, 0.15, 0.1, 1.0, 0.1, 1.0),
        ("uniaxialMaterial", "Hysteretic", 999, 1, 1, 2, 3, 2, 9, -1, -1, -2, -3, -2, -9, 0.5, 0.5, 0, 0, 0),
        ("geomTransf", "Corotational", 999, 0.0, 1.0, 0.0),
    ],
)
def test_a_command_that_it_does_not_know_sends_the_model_to_opensees(command):
    model = build_model(portal())
    shaking = prepare_shaking(model.building, motion(0.2, 0.2), DT_S, 1.0, 0.0, FAST)
    run = shake(replace(model, commands=[*model.commands, command]), shaking, FAST)
    assert (run.attrs["engine"], run.attrs["status"]) == ("opensees", "ok")
    assert f"does not know {command[0]} {command[1]}" in run.attrs["engine_note"]


@pytest.mark.parametrize(("record_s", "step_s"), [(0.001, 0.005), (0.005, 0.005), (0.01, 0.01), (0.04, 0.02)])
def test_it_takes_the_record_s_step_within_bounds(record_s, step_s):
    building = variant("models/three-storey-frame.toml")
    assert prepare_shaking(building, motion(0.2), record_s, 1.0, 0.0, Solver(engine="fast")).dt_s == step_s


def test_another_process_loads_the_compiled_solver():
    shaken(portal(), motion(0.1, 0.1), FAST)
    code = (
        "from test_fast import *; from mafsal.engine.fast.stepping import advance; "
        "shaken(portal(), motion(0.1, 0.1), FAST); "
        "print(len(advance.stats.cache_hits), len(advance.stats.cache_misses))"
    )
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(Path(__file__).parent), *sys.path])}
    done = subprocess.run(
        [sys.executable, "-c", code], env=environment, capture_output=True, text=True, check=True
    )
    assert done.stdout.split() == ["1", "0"]


def test_the_cache_is_in_the_first_folder_that_can_be_written(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file" / "below"))
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path / "own"))
    assert compiling.cache_folder.__wrapped__().parent == tmp_path / "own" / "mafsal"
