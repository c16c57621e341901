import pandas as pd
import pytest

import mafsal

# How many of the thesis's values can be recomputed; the rest are its errata.
RECOMPUTABLE = {
    "Worksheets: KKO": 174, "Worksheets: Ve (kN)": 180, "Worksheets: Vr (kN)": 173, "Worksheets: n": 174,
    "Worksheets: v": 180, "Worksheets: r": 354, "Worksheets: limit MN": 174, "Walls: r": 42,
    "Storeys: shear of the columns (kN)": 21, "Storeys: shear of the columns past GV (kN)": 16,
    "Beams: capacity (kN·m)": 624, "Beams: Vdy (kN)": 55, "Storeys: beams past GV (%)": 24,
}  # fmt: skip


@pytest.fixture(scope="module")
def celik(workspace, tmp_path_factory):
    out = tmp_path_factory.mktemp("celik")
    return mafsal.load_tables(
        mafsal.run_study(workspace / "analyses/celik-2007.toml", out, jobs=1, report=False).folder
    )


def test_the_worked_examples_of_celik_2007(celik):
    worked = celik["comparison"][celik["comparison"]["quantity"].str.startswith("Worked example")]
    missed = worked[~worked["within"]].groupby("quantity")["difference"]
    assert len(worked) > 180
    # The thesis cuts the two parts of Vr short, and enters the table with a wrong Ve at K2 j.
    assert missed.size().to_dict() == {"Worked example: beam Vr (kN)": 2, "Worked example: beam limit GV": 4}
    assert list(missed.mean()) == pytest.approx([0.011, -0.066], abs=1e-3)


def test_the_recomputable_rows_of_celik_2007(celik):
    within = celik["comparison_summary"].set_index("quantity")["count_within"]
    assert within[list(RECOMPUTABLE)].to_dict() == RECOMPUTABLE
    for quantity, rows in (("Column checks: limit", 693), ("Column checks: r over", 726)):
        own = celik["comparison"][celik["comparison"]["quantity"].str.startswith(quantity)]
        assert own.groupby("case")["within"].all().sum() >= rows


def test_the_building_of_celik_2007_collapses(celik):
    levels = celik["performance_2007"].set_index("building")
    assert levels["level_2007"].to_dict() == {"building": "collapse", "building, as printed": "collapse"}
    assert levels["governing"].str.contains("columns past GÇ").all()
    storeys = celik["storeys_2007"].set_index(["building", "direction", "storey"])
    assert "walls past GÇ: 1 (P1 r 6.50 > 6.00)" in storeys.loc[("building", "-X", 1), "governing"]


def test_one_building_by_both_codes(workspace, tmp_path):
    (tmp_path / "report.toml").write_text("default_figures = false\n")
    (tmp_path / "study.toml").write_text(
        f'buildings = ["{(workspace / "tests/data/small-wall.toml").as_posix()}"]\nreport = "report.toml"\n'
        '[pushover]\ndirections = ["+Y"]\nsteps = 30\n[dbybhy_2007]\nhazard = { zone = 1, soil = "Z3" }\n'
    )
    report = mafsal.run_study(tmp_path / "study.toml", tmp_path / "out", jobs=1, lang="tr").report
    (both,) = report.tables["codes_compared"].itertuples()
    assert both.level_2007 == report.tables["performance_2007"]["level_2007"].item()
    assert both.level_2018 == report.tables["performance"]["level"].item()
    assert "İki yönetmelik yan yana" in report.html.read_text(encoding="utf-8")
    panels = mafsal.draw_figure(tmp_path / "out", "zones_2007").axes
    assert [axes.get_title() for axes in panels if axes.axison][-2:] == ["wall, +X", "wall, -X"]
    counted = panels[0].patches
    members = pd.read_csv(tmp_path / "out/tables/members_2007.csv")
    beams = members[members["kind"] == "beam"]
    assert sum(bar.get_width() for bar in counted) * 2 == beams["direction"].str.endswith("X").sum()
    dots = mafsal.draw_figure(tmp_path / "out", "ratios_2007").axes
    assert sum(len(group.get_offsets()) for axes in dots for group in axes.collections) == len(members)


def test_a_building_needs_the_hazard(workspace, tmp_path):
    building = (workspace / "tests/data/small-frame.toml").as_posix()
    (tmp_path / "study.toml").write_text(f'buildings = ["{building}"]\n[dbybhy_2007]\n')
    with pytest.raises(mafsal.InputError, match=r"study.toml, dbybhy_2007: .* Add hazard ="):
        mafsal.plan_study(tmp_path / "study.toml", tmp_path / "out")
