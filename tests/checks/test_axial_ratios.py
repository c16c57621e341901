import numpy as np
import pandas as pd
import pytest
from frame_samples import RIGID, portal, variant

from mafsal.checks.axial_ratios import AxialRatioSettings, axial_ratios
from mafsal.checks.axial_ratios.tributary import tributary_loads_kN
from mafsal.checks.variants import rounded
from mafsal.common.documents import load_toml, validate
from mafsal.common.errors import InputError


def ground_floor(building, case):
    loads = tributary_loads_kN(building, building.loads[case]).sum(axis=1)
    pairs = zip(building.members, loads, strict=True)
    return {member.name: load for member, load in pairs if member.storey == 1 and member.kind != "beam"}


def test_two_way_slabs_give_each_column_a_quarter_of_each_panel():
    loads = ground_floor(variant("tests/data/small-frame.toml"), "live")
    assert [loads[name] for name in ("A1", "A2", "A3")] == pytest.approx(
        2 * 2.0 * 2.5 * np.array([2.5, 4.5, 2])
    )


def test_a_cantilever_and_a_missing_column_pass_their_loads_on_by_statics():
    building = portal(
        grid={"x_m": {"1": 0, "2": 2, "3": 6, "4": 7.5}},
        columns=[{"at": "A1, A3", "section": "C"}],
        beams=[{"on": "A1-A4", "section": "B"}],
        line_loads=[{"on": "all", "live_kN_m": 10}, {"on": "A1-A2", "live_kN_m": 15}],
    )
    assert ground_floor(building, "live") == pytest.approx({"A1": 30 + 25, "A3": 30 + 5 + 15})


def test_a_portal_with_a_rigid_beam_has_the_forces_of_statics():
    result = axial_ratios(portal(column={"area_m2": 1e3}, beam=RIGID, masses=[{"mass_t": 100}]))
    shear, column = result.base_shears.iloc[0], result.columns.iloc[0]
    earthquake = shear["base_shear_kN"] * 1.5 / 6
    assert column[["kP1", "kP2", "kP3"]].tolist() == pytest.approx([1, 1, 1])
    assert column["kE1"] == pytest.approx(earthquake / 120, rel=1e-3)
    assert column["design_axial_kN"] == pytest.approx(1.2 * 90 + 30 + earthquake, rel=1e-4)
    assert column["needed_area_m2"] == pytest.approx(column["design_axial_kN"] / 12_000)


@pytest.mark.parametrize(("load", "adequate"), [(1400, True), (1500, False)])
def test_a_40_cm_column_of_c30_takes_1920_kN(load, adequate):
    building = portal(point_loads=[{"at": "all", "dead_kN": load}], masses=[{"mass_t": 1}])
    assert axial_ratios(building).columns["adequate"].tolist() == [adequate] * 2


def test_dincels_six_storeys_in_izmir_on_ze(workspace):
    settings = validate(
        load_toml(workspace / "analyses/dincel-2020.toml")["axial_ratios"], AxialRatioSettings, None
    )
    result = axial_ratios(
        variant("models/dincel-2020.toml", site={"ss": 1.104, "s1": 0.27, "soil": "ZE"}), settings
    )
    shears = result.base_shears.set_index(["variant", "direction"])
    assert shears.loc[("thesis", "X"), "base_shear_kN"] == pytest.approx(4208.73, abs=0.1)
    assert shears.loc["code", "rayleigh_period_s"].tolist() == pytest.approx([1.44, 1.49], abs=0.01)
    published = pd.read_csv(workspace / "postprocess/dincel-2020-earthquake.csv", skiprows=1).query(
        "height == '6 storeys' and site == 'Izmir' and soil == 'ZE' and status == 'lower half'"
    )
    both = published.merge(result.columns.query("variant == 'thesis'"), on=["storey", "name"])
    assert len(both) == 9
    assert both["earthquake_kN"].tolist() == pytest.approx(both["N_E_kN"].tolist(), rel=0.15)
    corner = result.columns.query("name == 'A1'").set_index(["variant", "storey"])
    assert corner.loc["code", "beta"].tolist() == [0.8, 0.88, 0.95, 1, 1, 1]
    assert corner.loc["thesis", "beta"].tolist() == [0.8] * 6
    assert corner.loc["thesis", "gamma"].tolist() == pytest.approx([1, 1, 1, 0.8, 0.6, 0.4])


def test_the_judged_forces_are_all_that_dincel_has_without_a_known_fault(workspace, shared):
    folder = shared / "studies/dincel-2020"
    sound = pd.read_csv(folder / "seismic_cases.csv").query("status == 'consistent'")
    rows = pd.read_csv(folder / "seismic_axial.csv").query(
        "column in ['S1', 'S2', 'S9'] and storey <= n_storeys / 2"
    )
    rows = rows[rows["table"].isin(sound["table"]) & rows["flag"].fillna("not_max").eq("not_max")]
    rows = rows.query("not (site == 'Istanbul' and soil == 'ZB')")
    judged = pd.read_csv(workspace / "postprocess/dincel-2020-earthquake.csv", skiprows=1).query(
        "status == 'lower half'"
    )
    assert judged["N_E_kN"].tolist() == rows[["N_Ex_03Ey_kN", "N_Ey_03Ex_kN"]].max(axis=1).tolist()


def test_kurts_frame_carries_its_tributary_loads():
    building = variant("models/5KC.toml")
    base = axial_ratios(building).columns.query("storey == 1")
    assert len(base) == 36
    assert base["tributary_dead_kN"].sum() == pytest.approx(base["dead_kN"].sum())
    assert base["tributary_live_kN"].sum() == pytest.approx(base["live_kN"].sum())
    assert base["kP1"].between(0.9, 1.1).all()
    assert base.loc[base["kE1"].idxmax(), "name"] in ("A1", "A6", "F1", "F6")


def test_a_half_is_rounded_up():
    assert [rounded(0.27 * 2.95, 3), rounded(0.239 * 1.5, 3), rounded(0.17849, 3)] == [0.797, 0.359, 0.178]


@pytest.mark.parametrize(
    ("changes", "settings", "message"),
    [
        ({"site": None}, {}, "needs the site's spectrum"),
        ({}, {"columns": "A9"}, "columns: there is no axis"),
        ({}, {"variants": {"Code": {}}}, "cannot name this variant"),
    ],
)
def test_bad_input_is_refused(changes, settings, message):
    with pytest.raises(InputError, match=message):
        axial_ratios(portal(**changes), validate(settings, AxialRatioSettings, None))
