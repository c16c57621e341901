"""A study under the fast solver: what OpenSees repeats, and what the report says of it."""

from types import SimpleNamespace

import numpy as np
import plan_samples as plan
import pytest
import tomli_w
from mechanics_samples import motion

from mafsal.postprocess.catalogue import report_contents
from mafsal.postprocess.report import open_source
from mafsal.postprocess.source import Source
from mafsal.store.entry import Entry
from mafsal.workflow import plan_study, run_study

SMALL = {"storey_heights_m": [3.0], "grid": {"x_m": {"1": 0, "2": 5}, "y_m": {"A": 0, "B": 4}}}
PEAKS_G = {"mild": 0.4, "worst": 1.5, "strong": 1.0}


def run(folder, solver, building=None, **analyses):
    pairs = []
    for name, peak in PEAKS_G.items():
        for k, row in enumerate(motion(peak, 1.0)):
            np.savetxt(folder / f"{name}-{'ab'[k]}.txt", row)
        files = [f"{name}-a.txt", f"{name}-b.txt"]
        pairs.append({"id": name, "files": files, "dt_s": 0.01, "units": "g", "factor": 1})
    study = {"buildings": ["b.toml"], "solver": {"trim": False} | solver}
    study |= analyses or {"time_history": {"suite": "suite.toml", "angles_deg": [0]}}
    building = plan.data(**SMALL | {"masses": [{"mass_t": 40}]} | (building or {}))
    for name, data in {"b": building, "suite": {"pairs": pairs}, "study": study}.items():
        (folder / f"{name}.toml").write_text(tomli_w.dumps(data), encoding="utf-8")
    return run_study(folder / "study.toml", folder / "out", jobs=1, report=False)


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    with open_source(run(tmp_path_factory.mktemp("fast"), {"engine": "fast"}).folder) as opened:
        yield opened


def remarks(source):
    return source.table("performance")["remarks"].iloc[0]


def test_opensees_repeats_the_governing_run_at_the_same_step(source):
    runs = source.runs.set_index("run")
    assert runs["engine"].tolist() == ["fast"] * 3 + ["opensees"]
    (check,) = source.table("cross_checks").itertuples()
    assert (check.run, check.agrees) == ("plain time_history worst 0°", True)
    assert runs["dt_s"].nunique() == 1 and 0 < abs(check.rotation_difference_percent) < 3
    assert "OpenSees" not in remarks(source)
    assert source.table("time_history_scatter")["runs"].tolist() == [3, 3]


def with_repeat(source, factor, status="ok"):
    """The results, had OpenSees found its drifts times `factor`."""
    old, runs = source.results, {name: source.run(name) for name in source.runs["run"]}
    name, repeat = list(runs.items())[-1]
    storeys = repeat.tables["storeys"].assign(drift_ratio=lambda table: factor * table["drift_ratio"])
    runs[name] = Entry(
        repeat.attrs | {"status": status}, repeat.arrays, {**repeat.tables, "storeys": storeys}
    )
    table = old.runs.assign(status=[entry.attrs["status"] for entry in runs.values()])
    parts = {
        part: getattr(old, part) for part in ("study", "inputs", "suites", "records", "versions", "buildings")
    }
    return Source(SimpleNamespace(runs=table, run=runs.get, **parts), report_contents())


def test_a_difference_over_3_percent_or_another_ending_is_said_beside_the_verdict(source):
    assert "OpenSees" not in remarks(with_repeat(source, 1.025))
    assert "and OpenSees differ by 3." in remarks(with_repeat(source, 1.037))
    assert "as collapsed in OpenSees" in remarks(with_repeat(source, 1.0, "collapsed"))


def test_more_cross_checks_rerun_nothing_else_and_none_is_said(tmp_path):
    with open_source(run(tmp_path, {"engine": "fast", "cross_check": 0}).folder) as source:
        assert "repeated none" in remarks(source)
    result = run(tmp_path, {"engine": "fast", "cross_check": 2})
    with open_source(result.folder) as source:
        assert [name.split()[2] for name in source.table("cross_checks")["run"]] == ["worst", "strong"]
    assert result.summary.reused == 3


def test_stripes_are_checked_at_their_last_run_that_stands_and_pushovers_stay_in_opensees(tmp_path):
    stripes = {"suite": "suite.toml", "intensities_g": [0.5, 2.0, 20.0], "collapse_drift_ratio": 0.04}
    result = run(tmp_path, {"engine": "fast"}, stripes=stripes, pushover={"directions": ["+X"], "steps": 10})
    with open_source(result.folder) as source:
        engines = source.runs.groupby("analysis")["engine"].agg(set).to_dict()
        assert engines == {"stripes": {"fast"}, "pushover": {"opensees"}, "cross_check": {"opensees"}}
        assert "collapsed" in set(source.runs["status"])
        assert source.table("cross_checks")["run"].item().endswith(" 2")


@pytest.mark.parametrize(
    ("step", "ties", "said"), [(0.02, "Φ6/19", True), (0.01, "Φ6/19", False), (0.02, "Φ10/10", False)]
)
def test_a_shear_within_the_error_of_a_long_step_is_said(tmp_path, step, ties, said):
    building = {"sections": {"B": plan.BEAM | {"ties": ties}}}
    with open_source(run(tmp_path, {"time_step_s": step}, building).folder) as source:
        assert (0.85 < source.table("member_shear")["shear_over_strength"].max() < 1.15) == (ties == "Φ6/19")
        assert ("At this time step" in remarks(source)) == said


def test_a_dry_run_counts_the_repeats(source):
    study = source.results.path.parents[1] / "study.toml"
    before, after = plan_study(study, study.parent / "new"), plan_study(study, study.parent / "out")
    assert before["run"].iloc[3] == "plain time_history cross_check" and not before["done"].any()
    assert before["estimated_s"].iloc[3] > before["estimated_s"].iloc[:3].sum()
    assert after["run"].tolist() == source.runs["run"].tolist() and after["done"].all()
