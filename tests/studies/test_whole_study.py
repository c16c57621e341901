"""A real study, through worker processes: what is reused, and what a kill or a second worker changes."""

import subprocess
import sys
import time

import numpy as np
import pytest
import tomli_w
from mechanics_samples import DT_S, motion, portal

import mafsal

STUDY = {
    "buildings": ["portal.toml"],
    "pushover": {"directions": ["+X"], "steps": 20},
    "time_history": {"suite": "suite.toml", "angles_deg": [0, 30, 60, 90]},
}


def write_study(folder, peak_g=0.8):
    for name, row in zip("xy", motion(peak_g), strict=True):
        np.savetxt(folder / f"{name}.txt", row)
    pair = {"id": "noise", "files": ["x.txt", "y.txt"], "dt_s": DT_S, "units": "g", "factor": 1.0}
    suite = {"scaling": {"method": "given"}, "pairs": [pair]}
    for name, data in (("portal", portal().to_data()), ("suite", suite), ("study", STUDY)):
        (folder / f"{name}.toml").write_text(tomli_w.dumps(data), encoding="utf-8")
    return folder / "study.toml"


def sways(folder):
    with mafsal.open_results(folder) as results:
        return {name: results.run(name).arrays["floor_displacement_m"] for name in results.runs["run"]}


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("undisturbed")
    return mafsal.run_study(write_study(folder), folder / "out", jobs=1, report=False).folder


def test_a_study_killed_midway_and_resumed_on_two_workers_gives_the_numbers_of_one(tmp_path, undisturbed):
    study, out = write_study(tmp_path), tmp_path / "out"
    words = [sys.executable, "-m", "mafsal", "run", study, "--out", out, "--jobs", "1"]
    with subprocess.Popen(words, stderr=subprocess.DEVNULL) as parent:
        while parent.poll() is None and not list(out.glob("runs/*.h5")):
            time.sleep(0.005)
        parent.kill()
    assert 0 < mafsal.plan_study(study, out)["done"].sum() < 5
    mafsal.run_study(study, out, jobs=2, report=False)
    resumed, expected = sways(out), sways(undisturbed)
    assert resumed.keys() == expected.keys()
    assert all(np.array_equal(resumed[name], expected[name]) for name in expected)


@pytest.mark.parametrize(
    ("file", "old", "new", "reused"),
    [
        ("portal.toml", 'name = "plain"', 'name = "plain"\ndescription = "only words"', 5),
        ("portal.toml", "2Φ14", "2Φ16", 0),
        ("portal.toml", "Φ8/10", "Φ8/12", 0),
        ("suite.toml", "factor = 1.0", "factor = 1.01", 1),
        ("study.toml", "[pushover]", "[solver]\ntolerance = 1e-4\n[pushover]", 0),
    ],
)
def test_a_change_runs_again_what_it_touches(tmp_path, undisturbed, file, old, new, reused):
    study, path = write_study(tmp_path), tmp_path / file
    assert old in path.read_text(encoding="utf-8")
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    assert mafsal.plan_study(study, undisturbed)["done"].sum() == reused


def test_a_changed_record_keeps_only_the_pushover(tmp_path, undisturbed):
    plan = mafsal.plan_study(write_study(tmp_path, 0.801), undisturbed)
    assert plan.loc[plan["done"], "run"].tolist() == ["plain pushover +X modal"]
