"""A sweep of designed plane frames, through to the tables and figures of its report."""

import numpy as np
import pytest
from commands import command

import mafsal
from mafsal.postprocess.report import open_source
from mafsal.postprocess.topics.wall_ratio import finding

BUILDING = """
name = "plane"
storey_heights_m = [3.0, 3.0]
grid.x_m = { 1 = 0, 2 = 6, 3 = 12 }
materials = { concrete = "C30", steel = "B420C" }
site = { sds = 1.0, sd1 = 0.35 }
sections = { C = { size_cm = "50x50" }, B = { size_cm = "30x50" }, W = { size_cm = "200x20" } }
columns = [{ at = "all", section = "C" }]
walls = [{ at = "A2", along = "X", section = "W" }]
beams = [{ on = "all", section = "B" }]
line_loads = [{ on = "all", dead_kN_m = 30 }]
masses = [{ mass_t = 80 }]
"""
STUDY = """
buildings = ["plane.toml"]
solver.time_step_s = 0.02
linear = {}
time_history = { suite = "suite.toml", angles_deg = [0] }
sweep = { target.overturning_ratio = [0.7, 0.45], design.accept_shortfalls = true }
"""
PAIR = '[[pairs]]\nid = "{0}"\nfiles = ["pulse.txt", "other.txt"]\nunits = "g"\nfactor = {1}\n'


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder, time = tmp_path_factory.mktemp("sweep"), np.arange(61) * 0.02
    for name, period in (("pulse", 0.4), ("other", 0.3)):
        pulse = np.sin(2 * np.pi * time / period) * np.hanning(len(time))
        np.savetxt(folder / f"{name}.txt", np.column_stack((time, pulse)), fmt="%.6f")
    suite = 'scaling.method = "given"\n' + PAIR.format("weak", 0.2) + PAIR.format("strong", 0.6)
    for name, text in (("plane", BUILDING), ("study", STUDY), ("suite", suite)):
        (folder / f"{name}.toml").write_text(text)
    command("run", folder / "study.toml", "--out", folder / "out", "--jobs", 1)
    return folder / "out"


@pytest.fixture(scope="module")
def tables(results):
    return mafsal.load_tables(results)


def test_the_generated_files_are_the_designed_buildings_and_every_table_names_its_target(results, tables):
    building = mafsal.read_building(results / "models/plane_overturning_ratio=0.45.toml")
    assert building.reinforced
    assert mafsal.summarise_building(building).overturning_ratio["X"] == pytest.approx(0.45, abs=0.005)
    assert all("target_overturning_ratio" in table for table in tables.values() if "building" in table)


def test_demands_are_those_of_the_runs(results, tables):
    name, drifts = "plane overturning_ratio=0.45", []
    with mafsal.open_results(results) as stored:
        for run in stored.runs.query("building == @name and analysis == 'time_history'")["run"]:
            floors = stored.run(run).arrays["floor_displacement_m"][:, :, 0]
            drifts.append(np.abs(np.diff(floors, prepend=0)).max() / 3)
    rows = tables["wall_ratio_demands"].query("building == @name and direction == 'X'").set_index("quantity")
    expected = [np.mean(drifts), np.std(drifts, ddof=1), min(drifts), max(drifts), 2]
    found = rows.loc["drift_ratio", ["mean", "deviation", "least", "largest", "runs"]]
    assert list(found) == pytest.approx(expected, rel=1e-4)
    beams = tables["member_damage"].query(f"building == '{name}' and kind == 'beam'")
    assert rows.loc["beam_rotation_rad", "largest"] == pytest.approx(beams["worst"].max())
    assert rows.loc["wall_steel_strain", "largest"] > 0


def test_the_smallest_ratio_is_found_whatever_the_order_of_the_sweep(tables):
    needed = tables["wall_ratio_needed"].query("level == 'GÖ' and by == 'overturning_ratio'").iloc[0]
    assert set(tables["performance"]["level"]) <= {"SH", "KH", "GÖ"}
    assert (needed["finding"], needed["code_verdict"]) == ("all_meet", False)
    assert needed["smallest_X"] == pytest.approx(0.45, abs=0.005)


@pytest.mark.parametrize(
    ("meets", "word"),
    [("--", "none_meets"), ("-++", "threshold"), ("+-+", "larger_fails"), ("-+-", "larger_fails")],
)
def test_a_threshold_is_claimed_only_if_every_larger_ratio_meets_the_level(meets, word):
    assert finding([sign == "+" for sign in meets]) == word


def test_a_run_that_did_not_converge_makes_no_threshold(results):
    with open_source(results) as source:
        runs = source.runs_of("time_history", "plane overturning_ratio=0.45")
        source.runs.loc[runs.index[0], "status"] = "not_converged"
        needed = source.table("wall_ratio_needed").query("level == 'GÖ'").iloc[0]
    assert (needed["finding"], needed["building"]) == ("undecided", "plane overturning_ratio=0.7")


def test_the_page_says_what_the_design_did_not_meet(results, tables):
    page = (results / "report.html").read_text(encoding="utf-8")
    assert "do not meet the design rules" in page
    assert "W fails least_thickness_m" in page
    shears = tables["linear_directions"].query("method == 'response_spectrum'")["base_shear_kN"]
    assert list(shears) == pytest.approx(list(tables["design_basis"]["base_shear_kN"]))


def test_the_figure_draws_the_means_against_the_ratio(results, tables):
    figure = mafsal.draw_figure(results, "wall_ratio", panels=["drift_ratio"])
    rows = tables["wall_ratio_demands"].query("quantity == 'drift_ratio' and direction == 'X'")
    expected = rows.sort_values("overturning_ratio")[["overturning_ratio", "mean"]].to_numpy()
    lines = [
        line for line in figure.axes[0].lines if line.get_linestyle() == "-" and line.get_marker() == "o"
    ]
    assert lines[0].get_xydata() == pytest.approx(expected)
    with pytest.raises(mafsal.InputError, match="nothing"):
        mafsal.draw_figure(results, "wall_ratio", against="wall_area_ratio")  # a plane frame has no area


def test_the_shaking_is_the_records_mean_spectrum_over_the_design_spectrum(results, tables):
    name = "plane overturning_ratio=0.45"
    with mafsal.open_results(results) as stored:
        period = stored.buildings[name].attrs["dominant_period_X_s"]
    periods = np.geomspace(period, 1.5 * period, 50)
    pulse, other = (
        mafsal.response_spectrum(np.loadtxt(results.parent / file)[:, 1], 0.02, periods)
        for file in ("pulse.txt", "other.txt")
    )
    mean_g = (0.2 + 0.6) / 2 * np.sqrt((pulse**2 + other**2) / 2)
    row = tables["answer"].set_index("building").loc[name]
    assert row["shaking_ratio"] == pytest.approx(np.mean(mean_g / np.minimum(1, 0.35 / periods)), rel=0.01)
    assert np.isnan(row["probability"])
    assert "need 5 pairs" in " ".join(tables["answer_notes"]["text"])
