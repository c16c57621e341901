"""A sweep that searches for the needed wall ratio, beside a hand-made building, through to its answer."""

import re

import numpy as np
import pytest
from commands import command
from hypothesis import given
from hypothesis import strategies as st

import mafsal
from mafsal.postprocess.families import families
from mafsal.postprocess.report import open_source
from mafsal.studies.case import Search
from mafsal.studies.search import next_target

BUILDING = """
name = "plane"
storey_heights_m = [3.0, 3.0, 3.0]
grid.x_m = { 1 = 0, 2 = 6, 3 = 12 }
materials = { concrete = "C30", steel = "B420C" }
site = { sds = 0.8, sd1 = 0.28 }
sections = { C = { size_cm = "50x50" }, B = { size_cm = "30x50" }, W = { size_cm = "200x25" } }
columns = [{ at = "all", section = "C" }]
walls = [{ at = "A2", along = "X", section = "W" }]
beams = [{ on = "all", section = "B" }]
line_loads = [{ on = "all", dead_kN_m = 30 }]
masses = [{ mass_t = 60 }]
"""
STUDY = """
pushover = { directions = ["+X"], roof_drift_ratio = 0.015, steps = 30 }

[[buildings]]
file = "plane.toml"
sweep.target.overturning_ratio = [0.5, 0.85]
sweep.design.accept_shortfalls = true
sweep.search = { tolerance = 0.1, level = "SH" }

[[buildings]]
file = "made.toml"
name = "<b>by hand</b>"
"""


@given(
    st.floats(0.05, 1.0),
    st.sampled_from([0.02, 0.05, 0.1]),
    st.sets(st.sampled_from([0.3, 0.5, 0.8]), min_size=1),
)
def test_the_search_brackets_any_threshold_within_reach(threshold, tolerance, first):
    meets = {target: target >= threshold for target in first}
    for _ in range(10):
        if (target := next_target(meets, (0.2, 0.9), Search(tolerance=tolerance))) is None:
            break
        assert 0.2 <= target <= 0.9
        assert target not in meets
        meets[target] = target >= threshold
    assert target is None
    if 0.2 < threshold <= 0.9:
        assert min(t for t in meets if meets[t]) - max(t for t in meets if not meets[t]) <= tolerance + 1e-9
    else:
        assert {0.2, 0.9} & set(meets)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("search")
    for name, text in (("plane", BUILDING), ("study", STUDY)):
        (folder / f"{name}.toml").write_text(text, encoding="utf-8")
    made = mafsal.design_building(mafsal.read_building(folder / "plane.toml"), accept_shortfalls=True)
    mafsal.write_design(made, folder / "made.toml")
    return folder


@pytest.fixture(scope="module")
def printed(folder):
    return command("run", folder / "study.toml", "--out", folder / "out", "--jobs", 1).stdout


@pytest.fixture(scope="module")
def tables(folder, printed):
    return mafsal.load_tables(folder / "out")


def test_buildings_are_added_until_the_needed_ratio_is_bracketed(tables):
    answer = tables["answer"]
    assert answer["family"].nunique() == 1
    assert "<b>by hand</b>" in set(answer["building"])
    assert len(answer) > 3
    low, high = answer.query("result == 'misses'").iloc[-1], answer.query("result == 'meets'").iloc[0]
    assert 0 < high["overturning_ratio"] - low["overturning_ratio"] <= 0.105
    needed = tables["wall_ratio_needed"].query("level == 'SH' and by == 'overturning_ratio'").iloc[0]
    logs = np.log([high["over_limit"], low["over_limit"]])
    for column, name in (("needed_ratio", "overturning_ratio"), ("concrete_m3", "concrete_m3")):
        assert needed[column] == pytest.approx(np.interp(0, logs, [high[name], low[name]]))


def test_the_terminal_and_the_page_lead_with_the_same_sentence(folder, printed, tables):
    sentence = tables["answer_notes"]["text"].iloc[0]
    assert re.match(r"By pushover, SH is met once the walls take 0\.\d\d of the overturning moment", sentence)
    assert sentence in " ".join(printed.split())
    page = (folder / "out" / "report.html").read_text(encoding="utf-8")
    assert page.index(sentence) < page.index("<table") < page.index("<details")
    assert "<b>by hand" not in page


def test_a_rerun_finds_the_same_buildings_and_runs_nothing(folder, tables):
    (folder / "out" / ".search.json").write_text("[cut short", encoding="utf-8")
    planned = mafsal.plan_study(folder / "study.toml", folder / "out")
    assert planned["done"].all()
    assert len(planned) == len(tables["answer"])


def test_named_families_are_compared_apart(folder):
    entries = [
        ("a", "thin", "200x20"),
        ("b", "thin", "300x20"),
        ("c", "thick", "200x30"),
        ("d", "thick", "300x30"),
    ]
    text = "modal = {}\n" + "".join(
        f'[[buildings]]\nfile = "plane.toml"\nname = "{name}"\nfamily = "{family}"\n'
        f'set.sections.W.size_cm = "{size}"\n'
        for name, family, size in entries
    )
    (folder / "named.toml").write_text(text, encoding="utf-8")
    mafsal.run_study(folder / "named.toml", folder / "named", jobs=1, report=False)
    with open_source(folder / "named") as source:
        assert families(source) == {name: family for name, family, _ in entries}


def test_a_search_needs_ratios_to_start_from(folder):
    text = STUDY.replace("sweep.target.overturning_ratio = [0.5, 0.85]", "")
    (folder / "bad.toml").write_text(text, encoding="utf-8")
    with pytest.raises(mafsal.InputError, match=r"sweep\.search: it has no ratios to start from"):
        mafsal.plan_study(folder / "bad.toml")


def test_a_search_says_where_it_starts_from_another_ratio(folder):
    (folder / "far.toml").write_text(STUDY.replace("[0.5, 0.85]", "[0.05, 0.6]"), encoding="utf-8")
    said = []
    planned = mafsal.plan_study(folder / "far.toml", folder / "far", warn=said.append)
    (taken,) = re.findall(r"no wall gives a ratio of 0.05: the search takes (0\.\d+) instead", " ".join(said))
    assert f"plane overturning_ratio={taken} pushover +X modal" in set(planned["run"])
