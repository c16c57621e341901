"""Degrading members and struts in the two engines, against statics and against each other."""

import copy

import numpy as np
import pytest
from lopsided_samples import LOPSIDED, lopsided
from portal_samples import portal

from mafsal.analyses.modal import model_modes
from mafsal.analyses.pushover import prepare_push, push
from mafsal.analyses.shaking import prepare_shaking
from mafsal.analyses.solver import Solver
from mafsal.analyses.time_history import shake
from mafsal.engine.linear import unit_responses
from mafsal.engine.nonlinear import build_model
from mafsal.models.degrading.shear import wall_strength_kN
from mafsal.models.reader import make_building

DEGRADING = {"hinges": "degrading", "vertical_earthquake": False}
WALL = LOPSIDED["sections"]["L"] | {"size_cm": "250x20", "thickness_cm": None, "end_bars": "8Φ22"}


def pushed(building, direction="+X", **options):
    return push(build_model(building), prepare_push(building, direction, **options), Solver())


def curve_of(run):
    return run.tables["capacity_curve"].to_numpy().T


def standing(section, height_m, load_kN, *, kind="columns", plane=True, **place):
    return make_building(
        {
            "name": "one",
            "storey_heights_m": [height_m],
            "grid": {"x_m": {"1": 0, "2": 1}} | ({} if plane else {"y_m": {"A": 0, "B": 1}}),
            "materials": {"concrete": 25, "steel": "S420", "unit_weight_kN_m3": 0},
            "existing": {"knowledge": "comprehensive", "hooks_deg": 135},
            "modelling": DEGRADING | {"p_delta": False},
            "sections": {"S": {key: value for key, value in section.items() if value}},
            kind: [{"at": "A1", "section": "S", **place}],
            "point_loads": [{"at": "A1", "dead_kN": load_kN}],
        }
    )


def framed(**changes):
    """The lopsided building with an L-shaped column in place of its core."""
    sections = copy.deepcopy(LOPSIDED["sections"])
    sections["K"] = {"shape": "L", "size_cm": "70x50", "thickness_cm": 25, "bars": "12Φ16", "ties": "Φ10/10"}
    columns = [
        *LOPSIDED["columns"],
        {"at": "B1", "section": "K"},
        {"at": "C1", "section": "C", "pinned": "top"},
    ]
    beams = [{"on": "A1-A3, B1-B3, C1-C3, A1-C1, A2-C2, A3-C3, A1a-B1a", "section": "B"}]
    return lopsided(**{"sections": sections, "columns": columns, "walls": [], "beams": beams} | changes)


@pytest.mark.parametrize("direction", ["+X", "-Y"])
def test_before_yield_the_degrading_model_is_the_linear_one(direction):
    building = framed(modelling=DEGRADING | {"p_delta": False, "hinges_at": "centres"}, line_loads=[])
    plan = prepare_push(building, direction, roof_drift_ratio=2e-4, steps=2)
    run = push(build_model(building), plan, Solver())
    forces = plan.sign * curve_of(run)[1, -1] * plan.forces
    linear = unit_responses(building, building.stiffness).combine(forces.reshape(1, -1)).floor_displacement[0]
    moved = run.arrays["floor_displacement_m"][-1] - run.arrays["floor_displacement_m"][0]
    np.testing.assert_allclose(moved, linear[:, :2], atol=1e-4 * np.abs(moved).max())
    assert not run.arrays["plastic_rotation_rad"].any()


@pytest.mark.parametrize("direction", ["+X", "-X", "+Y", "-Y"])
def test_a_t_shaped_cantilever_follows_the_backbone_of_its_own_axis_and_sense(direction):
    section = {"shape": "T", "size_cm": "80x50", "thickness_cm": 25, "bars": "14Φ16", "ties": "Φ10/10"}
    x, y, _ = standing(section, 3.0, 1200, plane=False).members[0].ends_m[0]
    building = standing(
        section, 3.0, 1200, plane=False, offset_m=(-x, -y)
    )  # with its centroid under the load
    run, axis = (
        pushed(building, direction, pattern="uniform", roof_drift_ratio=0.12, steps=200),
        "XY".index(direction[1]),
    )
    roof_m, shear_kN = curve_of(run)
    sense = int(run.arrays["moment_kNm"][5, 0, 0, axis] < 0)
    backbone = build_model(building).hinges.laws[0, axis][0].backbones[sense]
    assert sense == (direction[0] == "-")
    assert 3.0 * shear_kN.max() == pytest.approx(backbone.peak_kNm, rel=0.005)
    assert roof_m[shear_kN.argmax()] / 3.0 == pytest.approx(backbone.capping_rad, abs=1e-3)
    falling = backbone.peak_kNm / (backbone.last_rad - backbone.capping_rad)
    assert 3.0 * shear_kN[-1] == pytest.approx(falling * (backbone.last_rad - roof_m[-1] / 3.0), rel=0.01)


def test_repeated_cycles_weaken_a_column_until_it_lets_its_load_go():
    building = standing({"size_cm": "40x40", "bars": "8Φ22", "ties": "Φ8/30", "tie_legs": 2}, 1.8, 900)
    run = pushed(building, history_m=[0.018, -0.018] * 3 + [0.09], steps=60)
    roof_m, shear_kN = curve_of(run)
    tips = shear_kN[np.isclose(roof_m, 0.018, atol=1e-6)]
    assert tips[2] < tips[1] < 0.98 * tips[0]
    assert (run.attrs["status"], run.attrs["collapse_mechanism"]) == ("collapsed", "axial failure")
    assert run.attrs["message"].startswith("Column A1 of storey 1 let its load go with the roof at")
    assert run.attrs["message"].endswith("after it had failed in flexure-shear.")
    limit = build_model(building).hinges.laws[0, 0][0].axial_loss_rad
    assert roof_m[-2] <= 1.8 * limit < roof_m[-1]


@pytest.mark.parametrize("elements", [1, 2])
def test_a_squat_wall_fails_in_shear_at_its_strength(elements):
    data = standing(WALL, 2.0, 300, kind="walls", along="X").to_data()
    data["modelling"]["wall_elements_per_storey"] = elements
    building = make_building(data)
    run = pushed(building, roof_drift_ratio=0.03, steps=90)
    roof_m, shear_kN = curve_of(run)
    assert shear_kN.max() == pytest.approx(1.1 * wall_strength_kN(building.members[0].section, 0), rel=0.01)
    assert 0.010 < roof_m[shear_kN.argmax()] / 2.0 < 0.013
    assert run.attrs["message"] == "Stopped when half the strength was lost."


def test_a_slender_wall_loses_its_strength_in_flexure():
    building = standing(WALL | {"end_bars": "6Φ14"}, 9.0, 2500, kind="walls", along="X")
    run = pushed(building, roof_drift_ratio=0.05, steps=100)
    _, shear_kN = curve_of(run)
    assert shear_kN.max() < 0.7 * wall_strength_kN(building.members[0].section, 0)
    assert shear_kN[-1] < 0.6 * shear_kN.max()


def pinned_frame(**infill):
    """A portal that has no strength of its own."""
    return make_building(
        portal({"storey_heights_m": [3.0], "sections.C.area_m2": 100, "materials.unit_weight_kN_m3": 0})
        | {
            "grid": {"x_m": {"1": 0, "2": 4}},
            "modelling": DEGRADING | {"p_delta": False},
            "columns": [{"at": "all", "section": "C", "pinned": "bottom"}],
            "beams": [{"on": "all", "section": "B", "pinned": "both"}],
            "infills": [{"on": "all", "thickness_cm": 20, **infill}],
        }
    )


@pytest.mark.parametrize("direction", ["+X", "-X"])
def test_a_panel_alone_has_its_stiffness_its_strength_and_its_fall(direction):
    building = pinned_frame()
    (panel,), run = building.infills, pushed(building, direction, roof_drift_ratio=0.015, steps=300)
    roof_m, shear_kN = curve_of(run)
    assert shear_kN[1] / roof_m[1] == pytest.approx(panel.stiffness_kN_m, rel=0.02)
    assert shear_kN.max() == pytest.approx(panel.strength_kN, rel=0.005)
    fallen = (roof_m[-1] / 3.0 - panel.peak_drift_ratio) / (0.0188 - panel.peak_drift_ratio)
    assert shear_kN[-1] == pytest.approx(panel.strength_kN * (1 - 0.9 * fallen), rel=0.01)
    sign = 1 if direction == "+X" else -1
    np.testing.assert_allclose(run.arrays["infill_shear_kN"][:, 0], sign * shear_kN, atol=1.0)
    np.testing.assert_allclose(run.arrays["infill_drift_ratio"][:, 0], sign * roof_m / 3.0, atol=2e-5)
    omega = np.sqrt(panel.stiffness_kN_m / building.floors[0].mass_t)
    assert model_modes(building).periods_s[0] == pytest.approx(2 * np.pi / omega, rel=0.01)


@pytest.mark.parametrize("hinges", ["code", "degrading"])
def test_the_storey_shears_of_an_infilled_building_balance_the_push(hinges):
    infills = [
        {"on": "A1-A3, A3-C3, B1-B2", "thickness_cm": 15, "dead_kN_m2": 0},
        {"on": "C2-C3", "storeys": 1, "thickness_cm": 20, "height_m": 2.0},
    ]
    building = lopsided(modelling={"hinges": hinges}, infills=infills)
    plan = prepare_push(building, "-Y", roof_drift_ratio=0.006, steps=12)
    run = push(build_model(building), plan, Solver())
    carried = np.cumsum(plan.forces[::-1, :2], axis=0)[::-1] * -curve_of(run)[1, -1]
    np.testing.assert_allclose(run.arrays["storey_shear_kN"][-1], carried, atol=0.005 * np.abs(carried).max())


def test_a_parapet_turns_a_ductile_column_into_a_short_one_that_fails_in_shear():
    data = portal({"sections.C.ties": "Φ8/20", "storey_heights_m": [3.0]}) | {"modelling": DEGRADING}
    parapet = {"on": "all", "thickness_cm": 30, "height_m": 1.7, "strength_MPa": 20}
    bare, short = (pushed(make_building(data | own), steps=80) for own in ({}, {"infills": [parapet]}))
    assert curve_of(bare)[0, -1] == pytest.approx(0.12)
    assert curve_of(short)[1].max() > 1.5 * curve_of(bare)[1].max()
    assert curve_of(short)[0, -1] < 0.06
    assert short.attrs["collapse_storey"] == 1


def test_a_push_follows_a_brittle_storey_down_while_the_others_spring_back():
    changes = {
        "storey_heights_m": [3.0] * 4,
        "sections.C.ties": "Φ6/30",
        "sections.C.bars": "8Φ28",
        "sections.B.top": "8Φ22",
        "sections.B.bottom": "8Φ22",
        "sections.B.ties": "Φ14/8",
    }
    run = pushed(make_building(portal(changes) | {"modelling": DEGRADING}), steps=40)
    assert (run.attrs["status"], run.attrs["collapse_storey"]) == ("collapsed", 1)
    top_storey = run.arrays["drift_ratio"][:, -1, 0]
    assert top_storey[-1] < 0.8 * top_storey.max()


def pulses(scale):
    time = np.arange(300) * 0.01
    return scale * np.array([np.sin(9 * time) * np.sin(np.pi * time / 3), 0.6 * np.sin(13 * time + 1)])


def shaken(building, scale, engine):
    solver = Solver(engine=engine, time_step_s=0.01, trim=False, tolerance=1e-4)
    return shake(
        build_model(building), prepare_shaking(building, pulses(scale), 0.01, 1.0, 0.0, solver), solver
    )


def test_the_engines_agree_on_a_degrading_infilled_frame():
    infills = [{"on": "A1-A3, A3-B3", "thickness_cm": 10, "dead_kN_m2": 0}]
    building = framed(modelling=DEGRADING, infills=infills)
    fast, opensees = (shaken(building, 1.2, engine) for engine in ("fast", "opensees"))
    assert (fast.attrs["engine"], fast.attrs["status"], opensees.attrs["status"]) == ("fast", "ok", "ok")
    assert fast.tables["hinges"]["plastic_rotation_rad"].max() > 0.005
    for table, column in (
        ("storeys", "drift_ratio"),
        ("storeys", "shear_kN"),
        ("infills", "shear_kN"),
        ("hinges", "plastic_rotation_rad"),
    ):
        own, other = fast.tables[table][column], opensees.tables[table][column]
        np.testing.assert_allclose(own, other, atol=0.02 * other.max())


def test_both_engines_name_the_same_collapse():
    changes = {"sections.C.ties": "Φ6/30", "sections.C.size_cm": "30x30", "line_loads[1].dead_kN_m": 90}
    building = make_building(portal(changes) | {"modelling": DEGRADING})
    fast, opensees = (shaken(building, 0.9, engine).attrs for engine in ("fast", "opensees"))
    for run in (fast, opensees):
        assert (run["status"], run["collapse_mechanism"], run["collapse_storey"]) == (
            "collapsed",
            "axial failure",
            1,
        )
    assert abs(fast["steps"] - opensees["steps"]) <= 2


def test_degrading_walls_go_to_opensees():
    building = standing(WALL, 6.0, 1000, kind="walls", along="X")
    run = shaken(building, 0.1, "fast")
    assert (run.attrs["engine"], run.attrs["status"]) == ("opensees", "ok")
    assert "The fast solver does not know" in run.attrs["engine_note"]
