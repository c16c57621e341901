"""Multi-mode pushover (5.6.6) beside the response spectrum method, and once members yield."""

import numpy as np
import pytest
import tomli_w
from frame_samples import variant
from plan_samples import COLUMN, data

import mafsal
from mafsal.analyses.linear.spectrum import response_spectrum
from mafsal.analyses.modal import model_modes
from mafsal.analyses.pushover import prepare_push
from mafsal.assessment.tbdy2018.pushover import _histories, floor_histories, pushes
from mafsal.codes.tbdy2018.spectrum import elastic_acceleration_g
from mafsal.postprocess.report import open_source

# Deep columns at one end make it twist, and the tall top storey wakes the higher modes.
TWISTING = data(
    storey_heights_m=[4.0, 3.0, 3.0, 4.5],
    sections={"S": COLUMN | {"size_cm": "30x120", "bars": "16Φ18"}},
    columns=[{"at": "all", "section": "C"}, {"at": "A1, B1", "section": "S"}],
    modelling={"stiffness": "table_4.2", "p_delta": False, "vertical_earthquake": False},
)
# With little of a column's flexibility in its fibres, the mild building is the linear model until it yields.
STUDY = """
pushover = { directions = ["+X", "-Y"], roof_drift_ratio = 0.015, steps = 40 }

[[buildings]]
file = "b.toml"
name = "mild"
set = { site = { sds = 0.04, sd1 = 0.012 }, modelling.column_hinge_share = 0.02 }

[[buildings]]
file = "b.toml"
name = "strong"
"""


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    folder = tmp_path_factory.mktemp("multi_mode")
    (folder / "b.toml").write_text(tomli_w.dumps(TWISTING), encoding="utf-8")
    (folder / "study.toml").write_text(STUDY, encoding="utf-8")
    mafsal.run_study(folder / "study.toml", folder / "out", jobs=1, report=False)
    with open_source(folder / "out") as source:
        yield source


@pytest.mark.parametrize("axis", [0, 1])
def test_while_elastic_it_is_the_response_spectrum_method(source, axis):
    stored, building = source.stored_runs, source.building("mild")
    push = pushes(stored, "mild")[axis]
    expected = response_spectrum(
        building,
        "XY"[axis],
        spectrum_g=lambda period: float(elastic_acceleration_g(period, 0.04, 0.012)),
        eccentricity=0,
    )
    floors, members = floor_histories(stored, push), _histories(stored, push)

    def added(history, step=-1):
        return np.abs(history[step] - history[0])

    for found, wanted in (
        (added(floors["floor_displacement_m"]), expected.response.floor_displacement[0, :, :2]),
        (added(floors["storey_shear_kN"])[0, axis], expected.base_shear_kN),
        (added(members["shear_kN"]), expected.response.shear_kN[0]),
        (added(members["axial_kN"]), expected.response.axial_kN[0, :, 0]),
    ):
        assert found == pytest.approx(wanted, abs=0.01 * np.max(wanted))
    top_storey = added(floors["storey_shear_kN"])[-1, axis]
    assert added(floors["storey_shear_kN"], -2)[-1, axis] < 0.9 * top_storey  # one mode would not do


def test_once_hinges_yield_the_other_modes_add_rotation_and_no_moment(source):
    members = _histories(source.stored_runs, pushes(source.stored_runs, "strong")[0])
    pushed, all_modes = np.abs(members["plastic_rotation_rad"][-2:])
    yielded = pushed > 1e-4
    assert yielded.sum() > 10
    assert (all_modes[yielded] >= pushed[yielded]).all()
    assert all_modes.sum() > 1.01 * pushed.sum()
    before, after = members["moment_kNm"][-2:]
    assert after[yielded] == pytest.approx(before[yielded], rel=0.01)


def test_the_verdict_names_the_method_and_no_longer_objects_to_one_mode(source):
    row = source.table("performance").set_index("building").loc["strong"]
    assert not source.table("pushover_checks")["met"].all()
    assert "multi-mode" in row["remarks"]
    assert "5.6.2.2" not in row["note"]


def test_a_square_plan_whose_modes_lie_askew_is_pushed_along_its_axis():
    """Its first two periods differ by 0.08 %, and the bars turn their modes 28° from the axes."""
    building = variant("models/5KPC_0.45.toml", modelling={})
    modes, push = model_modes(building), prepare_push(building, "+X")
    assert modes.mass_ratio[0, 1] > 0.1
    assert push.forces[:, 1].sum() == pytest.approx(0, abs=0.005)
    assert push.mode["modal_mass_ratio"] == pytest.approx(modes.mass_ratio[:2, 0].sum())
    assert push.other_modes["mode_period_s"].max() < 0.9 * modes.periods_s[0]
