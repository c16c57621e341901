"""Table 3.4's targets, the conditions of a code verdict, and the words in which a level is read."""

import plan_samples as plan
import pytest
import tomli_w

from mafsal.assessment.tbdy2018.pushover import pushes, until_target
from mafsal.codes.tbdy2018.classes import performance_targets
from mafsal.common.errors import InputError
from mafsal.models.targets import height_class
from mafsal.postprocess.report import open_source
from mafsal.postprocess.topics import Caution, verdict
from mafsal.workflow import plan_study, run_study

EXISTING = {"knowledge": "comprehensive", "hooks_deg": 135}
SITE = {"sds": 1.0, "sd1": 0.4, "dd1": {"sds": 1.7, "sd1": 0.7}, "dd3": {"sds": 0.2, "sd1": 0.08}}
SMALL = {"storey_heights_m": [3.0], "grid": {"x_m": {"1": 0, "2": 5}, "y_m": {"A": 0, "B": 4}}}
OFF_CENTRE = [{"at": "A1", "dead_kN": 60}]
CASES = {
    "school": {"existing": EXISTING, "use_class": 1, "site": SITE},
    "school with DD-2 alone": {"existing": EXISTING, "use_class": 1},
    "house": {"site": SITE},
    "twisting": {"point_loads": OFF_CENTRE},
    "house under DD-3": {"site": SITE | {"earthquake": "DD-3"}},
    "plane": {"grid": {"x_m": {"1": 0, "2": 5}}, "slabs": [], "point_loads": OFF_CENTRE},
    "characteristic": {"modelling": {"strengths": "characteristic"}},
    "table": {"modelling": {"stiffness": "table_4.2"}},
    "secant": {"existing": EXISTING, "modelling": {"stiffness": "eq_5.2"}},
    "centres": {"modelling": {"hinges_at": "centres"}},
    "no vertical": {"modelling": {"vertical_earthquake": False}},
    "weak top": {
        "sections": {"B": plan.BEAM | {"top": "2Φ8", "bottom": "4Φ20"}},
        "line_loads": [{"on": "A", "dead_kN_m": 25}],
    },
    "weak span": {"sections": {"B": plan.BEAM | {"span_bottom": "2Φ8"}}},
    "weak ties": {"sections": {"B": plan.BEAM | {"ties": "Φ6/45", "top": "4Φ20", "bottom": "4Φ20"}}},
    "weak joints": {
        "existing": EXISTING,
        "sections": {"B": plan.BEAM | {"top": "4Φ24", "bottom": "3Φ16"}},
    },
    "L-shaped": {
        "grid": {"x_m": {"1": 0, "2": 5, "3": 9}, "y_m": {"A": 0, "B": 4, "C": 7}},
        "slabs": [{"dead_kN_m2": 5.0}, {"on": "B2-C3", "span": "none"}],
    },
    "heavy": {"masses": [{"mass_t": 900}]},
}


def write_study(folder, names, extra=""):
    for name in names:
        data = plan.data(**SMALL | CASES[name] | {"name": name})
        (folder / f"{name}.toml").write_text(tomli_w.dumps(data), encoding="utf-8")
    files = [f"{name}.toml" for name in names]
    study = (
        f"buildings = {files}\nmodal = {{}}\n"
        f"pushover = {{ steps = 12, roof_drift_ratio = 0.012, method = 'single_mode' }}\n{extra}"
    )
    (folder / "study.toml").write_text(study, encoding="utf-8")
    return folder / "study.toml"


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    folder = tmp_path_factory.mktemp("targets")
    with open_source(
        run_study(write_study(folder, CASES), folder / "out", jobs=1, report=False).folder
    ) as opened:
        yield opened


@pytest.fixture(scope="module")
def rows(source):
    return source.table("performance").set_index("building")


@pytest.mark.parametrize(
    ("dts", "bys", "existing", "targets"),
    [
        ("1", 5, True, {"DD-2": "KH"}),
        ("3a", 2, True, {"DD-2": "KH"}),
        ("2a", 8, True, {"DD-3": "SH", "DD-1": "KH"}),
        ("1a", 4, False, {"DD-2": "KH"}),
        ("1a", 3, False, {"DD-3": "SH", "DD-1": "KH"}),
        ("1", 2, False, {"DD-2": "KH"}),
        ("1", 1, False, {"DD-1": "GÖ"}),
        ("2a", 1, False, {"DD-3": "SH", "DD-1": "KH"}),
    ],
)
def test_table_3_4(dts, bys, existing, targets):
    assert performance_targets(dts, bys, existing=existing) == targets


def test_the_design_class_comes_from_dd2_whatever_level_is_analysed():
    site = {"sds": 1.0, "sd1": 0.4, "dd3": {"sds": 0.45, "sd1": 0.15}, "earthquake": "DD-3"}
    building = plan.building(storey_heights_m=[3.0] * 10, site=site)
    assert (building.site.sds, building.design_class, height_class(building, [])) == (0.45, "1", 4)


@pytest.mark.parametrize(
    ("site", "words"),
    [
        ({"dd1": {"sds": 1.7, "sd1": 0.7}}, "DD-2 is missing"),
        (SITE | {"dd2": {"sds": 1.0, "sd1": 0.4}}, "give DD-2 already"),
        (SITE | {"dd1": SITE["dd3"]}, "DD-2 is stronger than DD-1"),
        (SITE | {"earthquake": "DD-4"}, "has no DD-4"),
        (SITE | {"dd4": {"ss": 0.1, "s1": 0.03}}, "site.dd4"),
    ],
)
def test_a_site_that_is_not_clear_is_refused(site, words):
    with pytest.raises(InputError, match=words):
        plan.building(site=site)


def test_an_existing_school_is_judged_for_sh_under_dd3_and_kh_under_dd1(source, rows):
    school = rows.loc[["school (DD-3)", "school (DD-1)"]]
    assert "school" not in rows.index
    assert school[["earthquake", "target"]].to_numpy().tolist() == [["DD-3", "SH"], ["DD-1", "KH"]]
    assert school["target_met"].tolist() == school["code_verdict"].tolist() == [True, True]
    assert school["target_in_words"].iloc[0] == "SH under DD-3: met"
    elastic = source.table("pushovers").groupby("building")["elastic_acceleration_g"].max()
    assert elastic[school.index].tolist() == pytest.approx([0.2, 1.7])
    parts = (part for section in verdict.TOPIC.sections(source) for part in section.content)
    assert not any("No level by" in part.text for part in parts if isinstance(part, Caution))


def test_an_ordinary_building_is_judged_under_dd2_alone(rows):
    house = rows.loc["house"]
    assert (house["earthquake"], house["target"], house["target_met"], house["note"]) == (
        "DD-2",
        "KH",
        True,
        "",
    )


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("school with DD-2 alone", "give site.dd3, site.dd1"),
        ("house under DD-3", "no target under DD-3"),
        ("plane", "5.4.1.1"),
        ("characteristic", "5.4.1.5"),
        ("table", "5.4.5.2"),
        ("secant", "15.4.11"),
        ("centres", "joints' centres"),
        ("L-shaped", "irregularity A3 (1)"),
        ("no vertical", "eq. 5.1"),
        ("weak top", "5.2.2.2: A1-A2/1)"),
        ("weak span", "passes the section's ultimate moment"),
    ],
)
def test_each_missed_condition_denies_the_code_verdict(rows, name, words):
    assert not rows["code_verdict"][name]
    assert words in rows["note"][name]


def test_a_span_that_would_yield_is_named(source, rows):
    assert "yield inside their span" in rows["remarks"]["weak span"]
    assert "span" not in rows["remarks"]["house"]
    yielding = source.table("beam_spans").query("yields")
    assert set(yielding["building"]) == {"weak span"}


def test_a_level_is_read_by_what_happened(rows):
    read = rows.loc[["weak ties", "heavy"], ["level", "outcome", "verdict", "target_met"]].to_numpy().tolist()
    assert read == [
        ["collapse", "judged", "GÖ not met", False],
        ["collapse", "undetermined", "undetermined", None],
    ]


def test_a_reading_that_changes_the_level_is_said(rows):
    assert rows["level"]["weak joints"] != "collapse"
    assert (
        'readings.joint_shear = "eq_7.11", the result is collapse (15.8.6)' in rows["remarks"]["weak joints"]
    )
    assert "readings." not in rows["remarks"]["house"]


def test_a_push_takes_30_percent_of_the_worse_push_across_it(source):
    own = {push.direction: push for push in pushes(source.stored_runs, "twisting")}
    column = plan.index(source.building("twisting"), "A1")
    shear = {
        way: until_target(push, push.entry.arrays["shear_kN"])[:, column, 0, 0] for way, push in own.items()
    }
    added = [shear[way][-1] - shear[way][0] for way in ("+Y", "-Y")]
    row = source.table("member_shear").query(
        "building == 'twisting' and case == '+X modal' and direction == 'X'"
    )
    assert max(added) > 0.02 * shear["+X"][-1]
    assert row.set_index("member")["peak_shear_kN"][column] == pytest.approx(
        shear["+X"][-1] + 0.3 * max(added)
    )


def test_a_building_is_selected_by_its_own_name_or_with_its_earthquake(tmp_path):
    study = write_study(tmp_path, ["school", "house"])
    counts = [len(plan_study(study, buildings=[name])) for name in ("school", "school (DD-1)", "house")]
    assert counts == [9, 4, 5]


def test_records_are_scaled_to_each_level_and_fixed_factors_are_refused(tmp_path):
    (tmp_path / "r.txt").write_text("\n".join(f"{0.1 * (-1) ** (k // 7) * (k % 5)}" for k in range(200)))
    pair = "[[pairs]]\nfiles = ['r.txt', 'r2.txt']\ndt_s = 0.01\nunits = 'g'\n"
    (tmp_path / "r2.txt").write_text("\n".join(f"{0.1 * (-1) ** (k // 9) * (k % 4)}" for k in range(200)))
    (tmp_path / "suite.toml").write_text(pair)
    study = write_study(tmp_path, ["school"], "time_history = { suite = 'suite.toml', angles_deg = [0] }")
    result = run_study(study, tmp_path / "out", jobs=1, report=False, analyses=["time_history"])
    with open_source(result.folder) as source:
        scales = source.runs.set_index("building")["scale"]
    assert scales["school (DD-1)"] / scales["school (DD-3)"] == pytest.approx(1.7 / 0.2, rel=0.03)
    (tmp_path / "suite.toml").write_text(pair + "factor = 1\n")
    with pytest.raises(InputError, match="several earthquakes"):
        plan_study(study)
