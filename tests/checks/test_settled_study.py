"""A settled building from the study file to the report: pushed, shaken, and through the other kinds."""

import numpy as np
import pytest
import tomli_w
from frame_samples import portal

from mafsal.postprocess.report import draw_figure
from mafsal.workflow import run_study

STUDY = """
buildings = [
  "portal.toml",
  { file = "portal.toml", name = "settled", set.settlement.table = "levels.csv" },
  { file = "portal.toml", name = "other", set = { settlement.table = "levels.csv", use_class = 2 } },
]
report = "report.toml"
pushover = { roof_drift_ratio = 0.01, steps = 20 }
time_history = { suite = "suite.toml", angles_deg = [0] }
linear_time_history = { suite = "suite.toml", angles_deg = [0] }
axial_ratios = {}
[settlement.tunnels.sand]
diameter_m = 6.6
volume_loss = 0.01
trough_width_factor = 0.3
depth_m = [9, 20]
position_m = [0, 3, 100]
"""
SUITE = 'scaling.method = "given"\npairs = [{ id = "pulse", files = ["pulse.txt"], units = "g", factor = 1 }]'


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    folder = tmp_path_factory.mktemp("settled")
    time = np.arange(101) * 0.01
    np.savetxt(
        folder / "pulse.txt", np.column_stack((time, 0.05 * np.sin(20 * time) * np.hanning(101))), "%.6f"
    )
    beam = {"top": "3Φ16", "bottom": "3Φ16"}
    texts = {
        "portal.toml": tomli_w.dumps(
            portal(column={"bars": "12Φ22"}, beam=beam, site={"sds": 0.2, "sd1": 0.1}).to_data()
        ),
        "levels.csv": "support,settlement_mm\nA1,10\nA2,130\n",
        "suite.toml": SUITE,
        "report.toml": "default_figures = false",
        "study.toml": STUDY,
    }
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8")
    return run_study(folder / "study.toml", folder / "out", jobs=1, lang="tr")


@pytest.mark.parametrize("analysis", ["pushover", "time_history"])
def test_a_settlement_that_yields_the_beam_costs_the_level_sh(result, analysis):
    cost = (
        result.report.tables["settlement_costs"].set_index(["building", "analysis"]).loc["settled", analysis]
    )
    assert (cost["unsettled_building"], cost["unsettled_level"]) == ("portal", "SH")
    assert cost["differential_settlement_m"] == pytest.approx(0.12)
    assert cost["level"] != "SH"
    assert cost["ratio_kh"] > cost["unsettled_ratio_kh"]


def test_a_building_that_differs_in_more_than_its_settlement_has_no_twin(result):
    other = result.report.tables["settlement_costs"].query("building == 'other'")
    assert other["unsettled_building"].isna().tolist() == [True, True]
    assert "Oturmanın other için bedelini" in result.report.html.read_text(encoding="utf-8")


def test_the_tunnels_stand_beside_the_earthquake(result):
    tables = result.report.tables
    shaken = tables["linear_history_ratios"].query("building == 'portal'")["capacity_ratio"].max()
    sand = tables["settlement_summary"].query("building == 'portal' and settlement == 'sand'").iloc[0]
    assert (sand["cases"], sand["tunnel_depth_m"], sand["tunnel_position_m"]) == (6, 9, 0)
    assert sand["earthquake_capacity_ratio"] == shaken < sand["capacity_ratio"]


def test_the_map_is_worst_over_a_footing_and_unmoved_far_away(result):
    cases = result.report.tables["settlement_cases"].query("building == 'portal'")
    at_rest = cases.query("settlement == 'none'")["capacity_ratio"].item()
    worst = cases.query("tunnel_depth_m == 9 and tunnel_position_m == 0")["capacity_ratio"].item()
    figure = draw_figure(result.folder, "settlement_map", buildings="portal")
    written = [float(text.get_text()) for text in figure.axes[0].texts]
    assert written[:3] == pytest.approx([worst, at_rest, at_rest], abs=0.005)
    assert max(written) == written[0] > 2 * at_rest
