import json
import re
import shlex
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import typer
from commands import command

import mafsal
from mafsal.cli.app import app
from mafsal.engine.session import load_opensees
from mafsal.studies.kinds import modal

COMMANDS = typer.main.get_command(app).commands


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, workspace):
    monkeypatch.chdir(tmp_path)
    shutil.copy(workspace / "tests/data/small-wall.toml", "wall.toml")
    shutil.copy(workspace / "tests/data/small-frame.toml", "frame.toml")
    (tmp_path / "modal.toml").write_text('buildings = ["frame.toml"]\n[modal]\n')
    return tmp_path


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_has_an_example_that_parses(name):
    assert "Example: mafsal" in command(name, "--help").stdout
    example = re.search(rf"Example: mafsal {name}(.*)", COMMANDS[name].help)[1]
    COMMANDS[name].make_context(name, shlex.split(example))


def test_help_loads_nothing_heavy():
    arguments = [sys.executable, "-X", "importtime", "-m", "mafsal", "--help"]
    done = subprocess.run(arguments, capture_output=True, text=True, check=True)
    assert set(re.findall(r"^  (\w+)  ", done.stdout, re.M)) == set(COMMANDS)
    loaded = set(re.findall(r"\| +(\w+)", done.stderr))
    assert "typer" in loaded and not loaded & {"numpy", "pydantic", "openseespy"}


def test_version_names_opensees():
    printed = command("--version").stdout
    assert printed.startswith(f"mafsal {mafsal.__version__}, OpenSees 3.")
    assert f"OpenSees {load_opensees().version()} " in printed


def test_building_prints_json_and_nothing_else():
    data = json.loads(command("building", "wall.toml", "--json").stdout)
    assert data["wall_area_ratio"] == pytest.approx({"X": 1.5 * 0.2 / 45, "Y": 0})
    assert data["weight_kN"] == pytest.approx(sum(storey["weight_kN"] for storey in data["storeys"]))
    assert len(data["periods_s"]) == 6 and 0 < data["overturning_ratio"]["X"] < 1
    assert f"{data['periods_s'][0]:.3f}" in command("building", "wall.toml").stdout


def test_section_gives_the_squash_load_and_draws(folder):
    data = json.loads(command("section", "frame.toml", "C", "--axial", "250,5", "--json").stdout)
    steel_m2 = 8 * np.pi * 0.008**2
    assert (data["axial_kN"], data["steel_area_m2"]) == pytest.approx((250.5, steel_m2))
    tension_kN = min(row["axial_kN"] for row in data["interaction"])
    assert tension_kN == pytest.approx(-1.2 * 420e3 * steel_m2, rel=1e-3)
    assert "hogging" in command("section", "frame.toml", "A1-A2", "--plot", "beam.svg").stdout
    assert "<svg" in (folder / "beam.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("building nowhere.toml --json", "nowhere.toml: "),
        ("building modal.toml", "modal.toml"),
        ("section frame.toml Z9", "Z9"),
        ("section frame.toml C --axial much", "--axial"),
        ("section frame.toml C --axial 99999", "kN"),
        ("section frame.toml C --plot C.bmp", ".png"),
        ("record frame.toml", "frame.toml"),
        ("scale frame.toml --period 1", "frame.toml"),
        ("run frame.toml", "frame.toml"),
        ("run modal.toml --building smal_frame", 'Did you mean "small frame"?'),
        ("run modal.toml --analysis pushover", "--analysis"),
        ("run modal.toml --lang de", "en"),
        ("run modal.toml --out .", "new or empty folder"),
        ("report .", "no such results file"),
        ("report frame.toml", "not a Mafsal results file"),
        ("export frame.toml --out wall.toml", "--overwrite"),
        ("export frame.toml --pushover Z", "+X"),
        ("init frame.toml", "cannot be written"),
        ("schemas frame.toml", "cannot be written"),
    ],
)
def test_bad_input_is_one_line_and_exit_2_and_writes_nothing(folder, line, message):
    before = set(folder.rglob("*"))
    result = command(*line.split(), exit_code=2)
    assert not result.stdout and result.stderr.count("\n") == 1 and message in result.stderr
    assert set(folder.rglob("*")) == before


def test_a_study_runs_once_and_reports_from_its_results_alone(folder):
    assert "1 of 1 runs are still to do" in command("run", "modal.toml", "--dry-run").stdout
    assert not (folder / "results").exists()
    command("run", "modal.toml")
    assert "0 of 1 runs are still to do" in command("run", "modal.toml", "--dry-run").stdout
    (folder / "elsewhere").mkdir()
    shutil.move("results/modal/results.h5", "elsewhere")
    (folder / "frame.toml").unlink()
    assert "report.html" in command("report", "elsewhere", "--lang", "tr").stdout
    runs = pd.read_csv("elsewhere/tables/runs.csv")
    assert runs[["building", "analysis", "status"]].to_numpy().tolist() == [["small frame", "modal", "ok"]]


def test_a_failed_run_is_exit_1_and_still_reported(monkeypatch):
    monkeypatch.setattr(modal, "run", mafsal.read_building)  # which cannot take a building
    assert "1 failed" in command("run", "modal.toml", exit_code=1).stderr
    assert list(pd.read_csv("results/modal/tables/runs.csv")["status"]) == ["failed"]


def test_one_motion_in_three_units_gives_one_ground_motion(folder):
    time = np.arange(76) * 0.02
    motion_g = 0.9 * np.sin(2 * np.pi * time / 0.6) * np.hanning(len(time))
    suite = ""
    for name, units, per_g in (("g", "g", 1), ("metres", "m/s2", 9.80665), ("gal", "cm/s2", 980.665)):
        np.savetxt(f"{name}.txt", per_g * motion_g)
        suite += f"[[pairs]]\nfiles = '{name}.txt'\ndt_s = 0.02\nunits = '{units}'\nfactor = 1\n"
    (folder / "suite.toml").write_text(suite)
    (folder / "study.toml").write_text(
        "buildings = ['frame.toml']\ntime_history = { suite = 'suite.toml', angles_deg = [0] }"
    )
    direct = mafsal.run_time_history(mafsal.read_building("frame.toml"), motion_g, 0.02)
    assert direct.tables["hinges"]["plastic_rotation_rad"].max() > 0.001
    with mafsal.open_results(mafsal.run_study("study.toml", jobs=1, report=False).folder) as results:
        assert list(results.runs["status"]) == ["ok"] * 3
        for name in results.runs["run"]:
            ground = results.run(name).arrays["ground_acceleration_m_s2"]
            assert ground == pytest.approx(direct.arrays["ground_acceleration_m_s2"], abs=1e-6)
        # In g the numbers are the same to the last bit, so a yielding frame takes the same iterations.
        moved_m = results.run(results.runs["run"][0]).arrays["floor_displacement_m"]
        assert moved_m == pytest.approx(direct.arrays["floor_displacement_m"], abs=1e-6)
