"""From a study file to its verdicts, on small buildings under short motions."""

import json
import math
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from mafsal.postprocess.catalogue import draw, report_contents
from mafsal.postprocess.report import open_source
from mafsal.postprocess.source import Source
from mafsal.postprocess.topics import Caution, verdict
from mafsal.store.entry import Entry
from mafsal.workflow import run_study

PORTAL = """
name = "portal"
storey_heights_m = [3.0]
grid = { x_m = { 1 = 0, 2 = 5 }, y_m = { A = 0, B = 5 } }
materials = { concrete = 25, steel = "S420" }
site = { sds = 1.0, sd1 = 0.4 }
existing = { knowledge = "comprehensive", hooks_deg = 135 }
sections.C = { size_cm = "35x35", bars = "8Φ16", ties = "Φ8/10", tie_legs = 3 }
sections.B = { size_cm = "25x45", top = "3Φ12", bottom = "2Φ12", ties = "Φ8/10" }
columns = [{ at = "all", section = "C" }]
beams = [{ on = "all", section = "B" }]
slabs = [{ thickness_cm = 15, dead_kN_m2 = 4.0 }]
"""
STUDY = """
buildings = ["portal.toml"]
solver = { time_step_s = 0.02, trim = false }
pushover = { steps = 40, roof_drift_ratio = 0.015 }
time_history = { suite = "suite.toml" }
"""


def run(folder, study, **buildings):
    for name, text in {"study": study, **buildings}.items():
        (folder / f"{name}.toml").write_text(text, encoding="utf-8")
    return run_study(folder / "study.toml", folder / "out", jobs=1, report=False).folder


@pytest.fixture(scope="module")
def complete(tmp_path_factory):
    """All that the code asks for: four pushes, and 11 scaled pairs in two orientations."""
    folder, suite = tmp_path_factory.mktemp("complete"), ""
    noise = np.random.default_rng(1).normal(0, 0.2, (11, 100, 2)) * np.hanning(100)[:, None]
    for index, pair in enumerate(noise):
        for k in (0, 1):
            np.savetxt(folder / f"r{index}-{k}.txt", np.column_stack((np.arange(100) * 0.02, pair[:, k])))
        files = json.dumps([f"r{index}-{k}.txt" for k in (0, 1)])
        event = f"Town {'ABCDEFGHIJK'[index]}"
        suite += f'[[pairs]]\nid = "r{index}"\nevent = "{event}"\nunits = "g"\nfiles = {files}\n'
    return run(folder, STUDY, portal=PORTAL, suite=suite)


@pytest.fixture(scope="module")
def source(complete):
    with open_source(complete) as opened:
        yield opened


@pytest.fixture
def altered(source):
    """Those results with each run's status from `change(attrs)` (None drops it), and other building keys."""

    def make(change=lambda attrs: "ok", **document):
        old, runs = source.results, {}
        for name in source.runs["run"]:
            entry = source.run(name)
            if status := change(entry.attrs):
                kept = () if status == "failed" else (entry.arrays, entry.tables)
                runs[name] = Entry(entry.attrs | {"status": status}, *kept)
        portal = old.buildings["portal"]
        attrs = portal.attrs | {"document": json.dumps(json.loads(portal.attrs["document"]) | document)}
        results = SimpleNamespace(
            runs=pd.DataFrame({"run": name, **entry.attrs} for name, entry in runs.items()),
            run=runs.get,
            buildings={"portal": Entry(attrs, portal.arrays, portal.tables)},
            **{part: getattr(old, part) for part in ("study", "inputs", "suites", "records", "versions")},
        )
        return Source(results, report_contents())

    return make


def performance(source, analysis="time_history"):
    return source.table("performance").set_index("analysis").loc[analysis]


def cautions(source):
    parts = (part for section in verdict.TOPIC.sections(source) for part in section.content)
    return " ".join(part.text for part in parts if isinstance(part, Caution))


@pytest.mark.parametrize("analysis", ["time_history", "pushover"])
def test_a_complete_study_gives_a_code_verdict_that_names_clause_storey_and_members(source, analysis):
    row = performance(source, analysis)
    assert (row["level"], row["code_verdict"], row["note"]) == ("KH", True, "")
    assert (row["outcome"], row["earthquake"], row["target"], row["target_met"]) == (
        "judged",
        "DD-2",
        "KH",
        True,
    )
    assert "No code verdict" not in cautions(source) and "5.4.1.6" in cautions(source)
    assert "KH is met. 15.8.4, storey 1" in row["governing"]
    assert "15.8.3, storey 1" in row["governing"]
    assert "beams past the SH limit (beam " in row["governing"]


def test_a_demand_is_the_mean_of_the_22_peaks_in_the_file(source):
    hinges = pd.concat(
        {name: source.run(name).tables["hinges"] for name in source.runs_of("time_history")["run"]}
    )
    keys = ["member", "end", "direction"]
    peaks = hinges.rename_axis(["run", "row"]).groupby(["run", *keys])["plastic_rotation_rad"].max()
    found = source.table("member_damage").query("analysis == 'time_history'").set_index(keys).sort_index()
    assert peaks.index.levshape[0] == 22
    assert found["worst"].tolist() == pytest.approx(peaks.groupby(keys).max().tolist())
    assert found["demand"].tolist() == pytest.approx(peaks.groupby(keys).mean().tolist(), rel=0.02)
    assert found["demand"].max() > 0.001


def test_scatter_and_residual_drift_stand_beside_the_mean(source):
    runs = source.table("storeys").query("analysis == 'time_history' and direction == 'Y'")
    row, drifts = source.table("time_history_scatter").set_index("direction").loc["Y"], runs["drift_ratio"]
    assert (row["mean_drift_ratio"], row["worst_drift_ratio"]) == pytest.approx((drifts.mean(), drifts.max()))
    assert row["scatter"] == pytest.approx(drifts.std() / drifts.mean())
    assert 0 < row["mean_residual_drift_ratio"] < row["worst_residual_drift_ratio"] < drifts.max()


def test_ten_pairs_are_no_code_verdict(altered):
    source = altered(lambda run: None if run.get("record") == "r3" else "ok")
    row = performance(source)
    assert not row["code_verdict"]
    assert row["note"].startswith("No code verdict: fewer than 11 pairs")
    assert "not run (r3)" in row["note"]
    assert row["note"] in cautions(source)


def one_run(status):
    return lambda run: status if (run.get("record"), run.get("angle_deg")) == ("r3", 90) else "ok"


def test_a_building_without_the_runs_that_others_have_is_named(altered):
    results = altered().results
    results.buildings["idle"] = results.buildings["portal"]
    source = Source(results, report_contents())
    assert "No level by time history for idle" in cautions(source)


def test_one_missing_orientation_is_no_code_verdict(altered):
    source = altered(one_run(None))
    assert "two orientations" in performance(source)["note"]


@pytest.mark.parametrize(
    ("status", "words", "code_verdict", "outcome", "read", "met"),
    [
        ("collapsed", "collapsed", True, "unstable", "collapse (unstable)", False),
        ("not_converged", "did not converge", False, "undetermined", "undetermined", None),
        ("failed", "failed", False, "undetermined", "undetermined", None),
    ],
)
def test_a_run_that_ends_early_is_unstable_or_undetermined(
    altered, status, words, code_verdict, outcome, read, met
):
    source = altered(one_run(status))
    row = performance(source)
    assert (row["level"], row["level_of_members"], row["code_verdict"]) == (
        "collapse",
        "KH",
        code_verdict,
    )
    assert (row["outcome"], row["verdict"], row["target_met"]) == (outcome, read, met)
    assert f"1 of 22 runs {words} (r3 90°)" in row["governing"]
    single = source.table("run_performance").set_index("status")
    assert (len(single), single["level"][status]) == (22, "collapse")
    assert source.table("time_history_scatter")["unfinished_runs"].tolist() == [1, 1]


def test_results_in_which_every_run_failed_still_give_their_tables(altered):
    source = altered(lambda run: "failed")
    table = source.tables()["performance"]
    assert table["level"].tolist() == ["collapse", "collapse"]
    assert not table["code_verdict"].any()
    assert "22 of 22 runs failed" in table["governing"][0]


@pytest.mark.parametrize(("status", "words"), [(None, "not pushed in -Y"), ("failed", "-Y broke off")])
def test_a_missing_or_failed_push_is_no_code_verdict(altered, status, words):
    source = altered(lambda run: status if run.get("direction") == "-Y" else "ok")
    assert words in performance(source, "pushover")["note"]


@pytest.mark.parametrize(
    ("document", "words"),
    [
        ({"modelling": {"p_delta": False}}, "second-order"),
        ({"modelling": {"damping_ratio": 0.07}}, "damping is above 5 %"),
        ({"site": {"sds": 1.5, "sd1": 0.6}}, "falls to 0.6"),
        ({"existing": {"knowledge": "limited"}, "use_class": 2}, "BKS 3 only"),
    ],
)
def test_a_departure_from_the_code_is_named(altered, document, words):
    source = altered(**document)
    assert words in performance(source)["note"]


@pytest.mark.parametrize("corner", [0.15, 0.4])
def test_the_target_of_a_real_push_on_either_side_of_tb(altered, corner):
    source = altered(site={"sds": 1.0, "sd1": corner})
    row = source.table("pushovers").set_index("direction").loc["-X"]
    curve = source.table("capacity_curves").query("direction == '-X'")
    mass = source.building("portal").floors[0].mass_t
    # One storey: the mode holds all the mass, and its displacement is the roof's.
    roof, acceleration = curve["roof_displacement_m"].to_numpy(), curve["base_shear_kN"].to_numpy() / mass
    period, target = row["period_s"], row["target_displacement_m"]
    assert period == pytest.approx(2 * math.pi * math.sqrt(roof[1] / acceleration[1]), rel=0.15)
    assert 0.15 < period < 0.4
    stiffness, elastic = (2 * math.pi / period) ** 2, 9.80665 * min(1.0, corner / period)
    ratio = 1.0
    if period < corner:
        fine = np.linspace(0, target, 2000)
        area = np.trapezoid(np.interp(fine, roof, acceleration), fine)
        ry = elastic / min(np.roots([-0.5 / stiffness, target, -area]))
        ratio = (1 + (ry - 1) * corner / period) / ry
        assert ratio > 1.1
    assert target == pytest.approx(ratio * elastic / stiffness, rel=1e-3)
    assert row["target_shear_kN"] == pytest.approx(mass * np.interp(target, roof, acceleration), rel=1e-4)


def test_a_target_beyond_a_push_that_was_too_short_says_so(altered):
    source = altered(site={"sds": 4.0, "sd1": 2.4})
    row = performance(source, "pushover")
    assert row["level"] == "collapse"
    assert "beyond the curve's end at 0.045 m" in row["governing"]
    assert "raise pushover.roof_drift_ratio" in row["note"]


def test_near_a_fault_the_target_comes_from_the_records_or_is_no_code_verdict(altered):
    site = {"sds": 1.0, "sd1": 0.4, "near_fault": True}
    source = altered(site=site)
    row, drifts = source.table("pushovers").iloc[0], source.table("time_history_scatter")
    assert row["target_method"] == "oscillator"
    assert row["target_displacement_m"] == pytest.approx(3 * drifts["mean_drift_ratio"][0], rel=0.3)
    source = altered(lambda run: "ok" if run["analysis"] == "pushover" else None, site=site)
    assert "near a fault 5B.3.6 forbids" in performance(source, "pushover")["note"]


def test_hinges_come_in_order_and_demands_are_those_at_the_target(source):
    events = source.table("hinge_events").query("direction == '+X' and event == 'yield'")
    assert events["roof_displacement_m"].is_monotonic_increasing
    assert events["order"].tolist() == list(range(1, len(events) + 1))
    assert events["kind"].iloc[0] == "beam"
    row = source.table("pushovers").iloc[0]
    yielded = source.table("member_damage").query("case == '+X modal' and direction == 'X' and demand > 0")
    step = np.searchsorted(
        source.table("capacity_curves")["roof_displacement_m"][:41], row["target_displacement_m"]
    )
    before = events[events["step"] <= step]
    assert set(zip(yielded["member"], yielded["end"], strict=True)) == set(
        zip(before["member"], before["end"], strict=True)
    )
    # A11 with R = 8 and D = 3, on the spectrum's plateau.
    period = source.table("modes")["period_s"].max()
    design = source.building("portal").weight_kN / (3 + 5 * period / 0.4)
    assert row["overstrength"] == pytest.approx(row["peak_shear_kN"] / design, rel=1e-3)


@pytest.mark.parametrize(
    "kind",
    [
        "capacity_curves", "hinge_events", "capacity_spectrum", "pushover_and_history", "damage_zones",
        "member_demands", "storey_demands", "hinge_map", "hysteresis",
    ],
)  # fmt: skip
def test_each_figure_has_its_data_and_speaks_both_languages(source, kind):
    english = draw(source, kind, {})
    turkish = draw(Source(source.results, source.contents, "tr"), kind, {})
    assert len(english.data)
    assert english.data.equals(turkish.data)
    assert english.caption != turkish.caption


def test_a_kind_of_member_that_never_yields_is_named_and_not_drawn(source, monkeypatch):
    demands, table = source.table("storey_demands"), source.table
    demands = demands.assign(mean=np.where(demands["kind"] == "beam", 0.01, 0.0))
    monkeypatch.setattr(source, "table", lambda name: demands if name == "storey_demands" else table(name))
    drawing = draw(source, "storey_demands", {"statistic": "mean"})
    assert len(drawing.figure.axes) == 1
    assert drawing.note == "Not drawn, since their demands are all zero: column."


def test_a_cyclic_push_gives_loops_and_no_level(tmp_path):
    study = 'buildings = ["portal.toml"]\n[pushover]\ndirections = ["+X"]\n'
    study += "steps = 10\nhistory_m = [0.03, -0.03, 0]"
    with open_source(run(tmp_path, study, portal=PORTAL)) as source:
        assert not len(source.table("performance"))
        loop = draw(source, "hysteresis", {"member": "A1-A2", "end": "j"}).data
    assert loop["moment_kNm"].min() < 0 < loop["moment_kNm"].max()
    assert np.trapezoid(loop["moment_kNm"], loop["hinge_rotation_rad"]) > 0.1


def test_the_two_existing_buildings_by_pushover(tmp_path, workspace):
    files = json.dumps([str(workspace / f"models/{name}.toml") for name in ("old-frame", "irregular-core")])
    study = f'buildings = {files}\n[pushover]\ndirections = ["+Y"]\nsteps = 20\nroof_drift_ratio = 0.01'
    with open_source(run(tmp_path, f'{study}\nmethod = "single_mode"')) as source:
        old, core = (row for _, row in source.table("performance").iterrows())
        checks, system = source.table("pushover_checks"), source.table("overturning").iloc[2]
    assert old["level"] == "collapse"
    assert "15.8.5, storey 1, Y: vertical members past the GÖ limit" in old["governing"]
    assert checks["met"].tolist() == [True, True, True, True, False, False]
    assert "single-mode pushover is not applicable in Y: 5.6.2.2 needs ηbi < 1.4" in core["note"]
    # The core alone takes over a third of the overturning moment.
    assert system[["system", "balance_factor", "r"]].tolist() == ["A15", 0.8, 5.6]
