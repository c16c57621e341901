"""Sweeps over values, sets and wall ratios, from the study file."""

import pytest
from frame_samples import ROOT

from mafsal import InputError, summarise_building
from mafsal.studies.reader import read_study

LOW = "storey_heights_m = [3.0, 3.0, 3.0]\nline_loads = []"


@pytest.fixture
def cases(tmp_path):
    def expand(sweep, file="tests/data/small-frame.toml", changes=""):
        entry = f"[[buildings]]\nfile = '{ROOT / file}'\n[buildings.set]\n{changes}"
        (tmp_path / "study.toml").write_text(f"{entry}\n[modal]\n{sweep}", encoding="utf-8")
        return read_study(tmp_path / "study.toml").cases

    return expand


def test_a_grid_of_values(cases):
    found = cases(
        "[sweep.sets.site]\nnear = { site = { ss = 1.0, s1 = 0.3, soil = 'ZD' } }\n"
        "far = { 'site.sds' = 0.4 }\n"
        "[sweep.values]\nmaterials.concrete = ['C25', 'C40']\nstoreys = { from = 3, to = 5, step = 2 }",
        changes="storey_heights_m = [4.0, 3.0, 2.8]",
    )
    assert len(found) == 8
    case = found[3]
    assert case.building.name == "small frame near C40 storeys=5"
    assert case.parameters == {"site": "near", "concrete": "C40", "storeys": 5}
    assert case.building.document.storey_heights_m == [4.0, 3.0, 3.0, 3.0, 2.8]
    assert case.building.site[:2] == pytest.approx((1.1, 0.6))
    assert case.building.members[0].section.concrete.nominal_mpa == 40
    assert found[4].building.site[:2] == (0.4, 0.35)


def test_each_direction_gets_its_own_length_for_an_overturning_ratio(cases):
    oblong = f"{LOW}\n'grid.y_m' = {{ B = 4.5, C = 9 }}"
    found = cases(
        "[sweep]\ndesign = false\ntarget.overturning_ratio = [0.5, 0.75]", "models/wall-sweep.toml", oblong
    )
    for case, target in zip(found, (0.5, 0.75), strict=True):
        assert case.parameters == {"target_overturning_ratio": target}
        ratios = summarise_building(case.building).overturning_ratio
        assert ratios == pytest.approx(dict.fromkeys("XY", target + 0.0025), abs=0.0025)
        sections = case.building.document.sections
        assert sections["W_X"].size_cm != sections["W_Y"].size_cm
        assert not case.building.reinforced


def test_an_area_ratio_gives_the_length_by_hand_and_a_design(cases):
    (case,) = cases("[sweep.target]\nwall_area_ratio = [0.01]", "models/wall-sweep.toml", LOW)
    lengths = {m.section.depth_m("XY".index(m.direction)) for m in case.building.members if m.kind == "wall"}
    assert list(lengths) == pytest.approx([0.01 * 144 / (2 * 0.25)])
    assert case.building.reinforced
    assert case.tables["design_checks"]["ratio"].max() <= 1 + 1e-6


def test_a_target_out_of_reach_is_refused_with_the_range(cases):
    # From six thicknesses, until the wall comes within 20 cm of the next column's face.
    with pytest.raises(InputError, match=r"out of reach: walls of 150 to 70[45] cm give 0.0052\d to 0.024"):
        cases(
            "[sweep.target]\nwall_area_ratio = [1.0]",
            "models/wall-sweep.toml",
            f"{LOW}\n'grid.x_m' = {{ 2 = 4, 3 = 12 }}\n'grid.y_m' = {{ B = 4, C = 12 }}",
        )


def test_buildings_that_differ_only_in_their_walls_are_one_family(cases):
    values = (
        "[sweep.values]\n'sections.W.size_cm' = ['150x20', '200x20']\n'materials.concrete' = ['C25', 'C30']"
    )
    families = [case.tables["sweep"]["family"][0] for case in cases(values, "tests/data/small-wall.toml")]
    assert families == ["small wall C25", "small wall C30"] * 2


@pytest.mark.parametrize(
    ("sweep", "message"),
    [
        ("[sweep]", "varies nothing"),
        ("[sweep.values]\nstoreys = [2, 2]", "twice"),
        ("[sweep.values]\nstoreys = [2.5]", "cannot have 2.5 storeys"),
        ("[sweep.values]\nstoreys = { from = 2, to = 7, step = 2 }", "do not lead from 2 to 7"),
        ("[sweep.values]\n'site.soil' = ['ZC']", "would have no effect"),
        ("[sweep.values]\n'materials.concret' = ['C30']", 'Did you mean "concrete"'),
        ("[sweep.target]", "one kind of ratio"),
        ("[sweep.target]\noverturning_ratio = []", "empty"),
        ("[sweep.target]\noverturning_ratio = [0.5]", "no wall whose length is free"),
        ("[sweep.design]\nmetod = 'lateral_force'", 'Did you mean "method"'),
        ("[sweep]\ndesign = true\nvalues.'sections.C.size_cm' = ['28x40']", "28x40: .*C fails least_side_m"),
    ],
)
def test_a_bad_sweep_is_refused(cases, sweep, message):
    with pytest.raises(InputError, match=f"study.toml, .*sweep.*{message}"):
        cases(sweep)
