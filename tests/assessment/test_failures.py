"""What a study says of strength loss, of infill and of collapse."""

import pytest
import tomli_w
from portal_samples import portal

import mafsal
from mafsal.models.degrading.formulas import FAILURES
from mafsal.postprocess.topics.failures import TOPIC
from mafsal.postprocess.wording import term

OLD = {
    "sections.C.ties": "Φ6/30",
    "sections.C.bars": "8Φ22",
    "sections.B.top": "7Φ22",
    "sections.B.bottom": "7Φ22",
}
EXISTING = {"existing": {"knowledge": "comprehensive", "joint_ties": True}, "site": {"sds": 1.6, "sd1": 0.8}}
WALLS = {"on": "all", "thickness_cm": 20, "dead_kN_m2": 0}
BUILDINGS = {
    "sound": portal() | EXISTING | {"site": {"sds": 0.2, "sd1": 0.1}},
    "brittle": portal(OLD | {"line_loads[1].dead_kN_m": 120}) | EXISTING,
    "failing": portal(OLD | {"line_loads[1].dead_kN_m": 120})
    | EXISTING
    | {"modelling": {"hinges": "degrading"}},
    "open": portal(OLD) | EXISTING | {"infills": [WALLS | {"storeys": 2}]},
    "sheared": portal(OLD) | EXISTING | {"infills": [WALLS | {"strength_MPa": 15}]},
    "meshed": portal()
    | EXISTING
    | {"infills": [WALLS | {"mesh": "Φ6/15"}], "site": {"sds": 2.2, "sd1": 1.0}},
}


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    folder = tmp_path_factory.mktemp("failures")
    for name, data in BUILDINGS.items():
        (folder / f"{name}.toml").write_text(tomli_w.dumps(data | {"name": name}), encoding="utf-8")
    study = {
        "buildings": [f"{name}.toml" for name in BUILDINGS],
        "pushover": {"directions": ["+X"], "steps": 80},
    }
    (folder / "study.toml").write_text(tomli_w.dumps(study), encoding="utf-8")
    return mafsal.load_tables(
        mafsal.run_study(folder / "study.toml", folder / "out", jobs=1, report=False).folder
    )


def of(tables, table, name):
    return tables[table][tables[table]["building"] == name]


def row(tables, name):
    return of(tables, "performance", name).iloc[0]


def test_every_member_has_an_expected_failure(tables):
    assert set(of(tables, "member_shear", "sound")["expected_failure"]) == {"flexure"}
    columns = of(tables, "member_shear", "brittle").query("kind == 'column'")
    assert set(columns["expected_failure"]) == {"shear"}
    assert tables["member_shear"]["expected_failure"].notna().all()


def test_the_codes_hinges_are_warned_of_only_once_strength_would_be_lost(tables):
    assert "The demands reach the range" not in row(tables, "sound")["remarks"]
    assert "The demands reach the range in which members lose strength" in row(tables, "brittle")["remarks"]
    assert of(tables, "strength_loss", "sound")["demand_over_peak"].max() < 1
    worst = of(tables, "strength_loss", "brittle").query("kind == 'column'").nlargest(1, "demand_over_peak")
    assert (worst["cause"].item(), worst["storey"].item()) == ("shear", 1)


def test_a_frame_that_fails_before_its_target_is_unstable_and_its_mechanism_is_named(tables):
    assert (row(tables, "failing")["level"], row(tables, "failing")["outcome"]) == ("collapse", "unstable")
    assert "keep their strength in the model" not in row(tables, "failing")["remarks"]
    assert of(tables, "collapses", "failing")["runs"].tolist() == [1]
    assert of(tables, "runs", "failing")["collapse_mechanism"].notna().all()


def test_plain_infill_is_reported_and_gives_no_code_verdict(tables):
    assert "infill that is not strengthened carries load" in row(tables, "open")["note"]
    assert "is a soft storey: 1 (X)" in row(tables, "open")["remarks"]
    assert "more than their shear strength" in row(tables, "sheared")["remarks"]
    panels = of(tables, "infill_damage", "sheared")
    assert panels[["name", "storey"]].to_numpy().tolist() == [
        ["A1-A2", 1],
        ["A2-A3", 1],
        ["A1-A2", 2],
        ["A2-A3", 2],
    ]
    assert (panels["column_shear_kN"] <= panels["shear_kN"]).all()
    assert (panels["shear_kN"] <= panels["strength_kN"] + 0.01).all()


def test_strengthened_infill_is_judged_by_its_storeys_drift(tables):
    rules = of(tables, "performance_rules", "meshed").query(
        "rules == 'chapter_15' and clause == '15.8.7' and storey == 1"
    )
    drift = of(tables, "infill_damage", "meshed").query("storey == 1")["drift_ratio"].mean()
    assert rules["level"].tolist() == ["SH", "KH", "GÖ"]
    assert rules["demand_over_limit"].tolist() == pytest.approx(
        [drift / 0.003, drift / 0.005, drift / 0.010], rel=0.08
    )
    assert "not strengthened" not in row(tables, "meshed")["note"]
    assert "15.8.7" not in set(of(tables, "performance_rules", "sheared")["clause"])


def test_every_cause_of_strength_loss_has_a_turkish_name():
    names = [term(cause, "tr", TOPIC.terms) for cause in (*FAILURES, "bond", "joint")]
    assert names == ["eğilme", "eğilme-kesme", "kesme", "aderans", "birleşim"]
