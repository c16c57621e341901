import math

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from figure_checks import empty_panels

from mafsal.common.errors import InputError
from mafsal.postprocess import figures
from mafsal.postprocess.catalogue import draw
from mafsal.postprocess.figures.sections import section_figure
from mafsal.postprocess.report import open_source


@pytest.fixture(scope="module")
def source(finished):
    with open_source(finished) as opened:
        yield opened


def test_rayleigh_curve_has_the_asked_damping_at_its_markers(source):
    for line in draw(source, "rayleigh", {}).figure.axes[0].lines:
        ratio, (first, last) = line.get_ydata(), line.get_markevery()
        assert ratio[[first, last]] == pytest.approx(0.05)
        assert ratio[first + 1 : last - 1].max() < 0.05 < min(ratio[0], ratio[-1])


def test_accelerograms_are_scaled_only_when_asked(source):
    plain, scaled = (draw(source, "accelerograms", {"record": "near", "scaled": s}) for s in (False, True))
    assert plain.data["acceleration_1_g"].abs().max() == pytest.approx(0.4, rel=0.06)
    assert list(scaled.data["acceleration_1_g"]) == pytest.approx(list(1.5 * plain.data["acceleration_1_g"]))


def test_the_plan_has_the_wall_where_the_file_puts_it(source, awkward):
    solids = draw(source, "building", {"building": awkward}).data
    wall = solids.query("kind == 'wall' and storey == 2").iloc[0]
    assert list(wall["x_min_m":]) == pytest.approx([4.25, -0.1, 3.1, 5.75, 0.1, 6.0])


def test_the_interaction_diagram_runs_from_bar_yield_to_positive_moments(source):
    data = draw(source, "section", {"sections": ["c"], "views": ["interaction"]}).data
    assert data["axial_kN"].min() == pytest.approx(-8 * math.pi * 8**2 * 1.2 * 420 / 1000, rel=1e-3)
    strength = data.groupby("curve")["moment_kNm"].max()
    assert strength["nominal strength, +Y"] > strength["nominal strength, +X"] > 100  # 35 by 40 cm


def test_a_beam_with_more_top_bars_is_stronger_in_hogging(source):
    beam = next(member for member in source.building("frame").members if member.kind == "beam")
    lines = section_figure(beam.section, beam=True).axes[1].lines
    strength = {line.get_label(): max(line.get_ydata()) for line in lines}
    assert strength["hogging"] / strength["sagging"] == pytest.approx(3 / 2, rel=0.1)


def test_record_profiles_draw_the_mean_of_each_sign(source):
    axes = draw(source, "record_profiles", {"building": "frame"}).figure.axes[0]
    near, far, mean = (np.array(line.get_xdata()) for line in axes.lines[:3])
    assert mean == pytest.approx((near + far) / 2, nan_ok=True)
    assert mean[-1] < 0 == mean[0] < mean[2]


def test_a_heat_map_refuses_rows_that_share_a_cell(source):
    options = {"table": "storeys", "x": "record", "y": "storey", "value": "drift_ratio"}
    with pytest.raises(InputError, match="one cell"):
        draw(source, "heat_map", options)
    data = draw(source, "heat_map", options | {"aggregate": "max"}).data
    assert (len(data), data["drift_ratio"].max()) == (4, source.table("storeys")["drift_ratio"].max())


@pytest.mark.parametrize(
    ("kind", "options"),
    [("lines", {"y": "drift_ratio"}), ("heat_map", {"y": "direction", "value": "drift_ratio"})],
)
def test_a_panel_with_no_value_is_named_and_not_drawn(source, monkeypatch, kind, options):
    rows = {"record": ["near", "near", "far", "far"], "storey": [1, 2, 1, 2], "direction": "X"}
    drifts = pd.DataFrame(rows | {"drift_ratio": [0.01, 0.02, np.nan, np.nan]})
    table = source.table
    monkeypatch.setattr(source, "table", lambda name: drifts if name == "storeys" else table(name))
    drawing = draw(source, kind, {"table": "storeys", "x": "storey", "panels": "record"} | options)
    assert [axes.get_title() for axes in drawing.figure.axes if axes.get_title()] == ["near"]
    assert drawing.note == "Not drawn, since they have no computed value: far."


def test_saving_is_repeatable_and_leaves_matplotlib_alone(source, tmp_path):
    before = dict(mpl.rcParams)
    first, second = (figures.figure_files(draw(source, "spectra", {}).figure, ["pdf", "svg"]) for _ in "12")
    assert first == second
    assert dict(mpl.rcParams) == before
    with pytest.raises(InputError, match="End it in"):
        figures.save_figure(draw(source, "spectra", {}).figure, tmp_path / "figure.docx")


def test_a_panel_of_gaps_or_zeros_counts_as_empty():
    figure = mpl.figure.Figure()
    values = {"gaps": [np.nan, np.nan], "zeros": [0, 0], "data": [0, 1]}
    for axes, (title, line) in zip(figure.subplots(1, 3), values.items(), strict=True):
        axes.plot(line, [1, 2])
        axes.axvline(0.5)
        axes.set_title(title)
    assert empty_panels(figure) == ["gaps", "zeros"]
