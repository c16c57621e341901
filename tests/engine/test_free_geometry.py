"""A building does not care how it is turned or written down; pins and springs against closed forms."""

import math

import numpy as np
import plan_samples as plan
import pytest
import shapely
from free_samples import POINTS, SLAB, free_data
from lopsided_samples import LOPSIDED, lopsided
from mechanics_samples import cantilever, motion, portal, pushed, shaken

from mafsal.analyses.modal import modal_analysis
from mafsal.analyses.solver import Solver
from mafsal.engine.linear import LoadCase, solve_linear
from mafsal.models.reader import make_building

GROSS = {"stiffness": "gross", "hinges_at": "centres", "p_delta": False}
FOUR = {"grid": {"x_m": {"1": 0, "2": 5}, "y_m": {"A": 0, "B": 5}}, "modelling": GROSS}
EI = 30_250e3 * 0.4**4 / 12


def run(building, engine, angle_deg):
    solver = Solver(engine=engine, trim=False, time_step_s="record")
    entry = shaken(building, motion(0.9, 1.5), solver, angle_deg, member_histories=True)
    assert (entry.attrs["status"], entry.attrs["engine"]) == ("ok", engine)
    return entry


def peaks(entry):
    """What does not depend on the axes: each kind of demand, from the least to the greatest."""
    hinges, arrays = entry.tables["hinges"], entry.arrays
    assert hinges["plastic_rotation_rad"].max() > 0.002
    return {
        "sway": np.hypot(*np.moveaxis(arrays["floor_displacement_m"][..., :2], -1, 0)).max(axis=0),
        "axial": np.sort(np.abs(arrays["axial_kN"]).max(axis=0).ravel()),
        "moment": np.sort(np.abs(arrays["moment_kNm"]).max(axis=0).ravel()),
        "rotation": np.sort(hinges["plastic_rotation_rad"].fillna(0)),
        "strain": np.sort(np.abs(arrays["steel_strain"]).max(axis=0).ravel()),
    }


def assert_same_peaks(one, other, share):
    for name, values in peaks(one).items():
        assert peaks(other)[name] == pytest.approx(values, abs=share * float(values.max())), name


@pytest.mark.parametrize("angle_deg", [30, 90, 137, -100])
def test_a_turned_building_has_the_same_weight_and_periods(angle_deg):
    upright, turned = (make_building(free_data(angle)) for angle in (0, angle_deg))
    assert turned.weight_kN == pytest.approx(upright.weight_kN, rel=1e-5)
    assert modal_analysis(turned).periods_s == pytest.approx(modal_analysis(upright).periods_s, rel=1e-3)


def test_a_turned_building_has_the_same_demands_under_the_turned_motion_in_both_engines():
    runs = {
        (engine, angle): run(make_building(free_data(angle)), engine, 20 + angle)
        for engine in ("opensees", "fast")
        for angle in (0, 30)
    }
    for engine in ("opensees", "fast"):
        assert_same_peaks(runs[engine, 0], runs[engine, 30], 0.005)
    assert_same_peaks(runs["opensees", 30], runs["fast", 30], 0.02)


@pytest.mark.parametrize("engine", ["opensees", "fast"])
def test_coordinates_give_what_the_grid_gives(engine):
    grid = LOPSIDED["grid"]
    points = {row + column: [x, y] for column, x in grid["x_m"].items() for row, y in grid["y_m"].items()}
    by_points = lopsided(grid=None, points=points)
    assert modal_analysis(by_points).periods_s == pytest.approx(modal_analysis(lopsided()).periods_s)
    assert_same_peaks(run(lopsided(), engine, 20), run(by_points, engine, 20), 1e-4)


@pytest.mark.parametrize("seed", range(8))
def test_reactions_balance_the_loads_of_random_plans_in_force_and_in_moment(seed):
    rng = np.random.default_rng(seed)
    points = {name: tuple(np.add(point, rng.uniform(-0.4, 0.4, 2))) for name, point in POINTS.items()}
    data = free_data(rng.uniform(-180, 180), points, materials=plan.WEIGHTLESS)
    data["point_loads"] = [{"at": "U", "dead_kN": 70}]
    building, at = make_building(data), data["points"]
    slab = shapely.Polygon([at[name] for name in data["slabs"][0]["outline"].split("-")])
    slab -= shapely.Polygon([at[name] for name in SLAB if name.startswith("H")])
    edge = shapely.LineString([at["O1"], at["O2"]])
    loads = [
        (2 * slab.area, slab.centroid.coords[0]),
        (8 * edge.length, edge.centroid.coords[0]),
        (70, at["U"]),
    ]
    total = 2 * sum(load for load, _ in loads)
    centre = 2 * sum(load * np.array(place) for load, place in loads) / total

    reactions = solve_linear(building, [LoadCase(building.loads["dead"])], "table_4.2").reaction[0]
    places = np.array([joint.position_m for joint in building.joints[: len(reactions)]])
    moment = (np.cross(places, reactions[:, :3]) + reactions[:, 3:]).sum(axis=0)
    assert reactions[:, :3].sum(axis=0) == pytest.approx([0, 0, total], abs=1e-4 * total)
    # A slab hands its load to the nearest beams, which moves it a little.
    assert np.array([-moment[1], moment[0]]) / total == pytest.approx(centre, abs=0.15)


def stiffness_kN_m(building, force=(1.0, 0.0, 0.0)):
    response = solve_linear(building, [LoadCase(floor_forces=np.array([force]))], "given")
    return 1 / float(response.floor_displacement[0, 0] @ force)


def test_springs_add_their_flexibility_to_a_cantilevers():
    springs = {"at": "all", "horizontal_kN_m": 2e4, "rocking_kNm_rad": 5e4}
    column = cantilever(100, modelling=GROSS, supports=[springs])
    assert 1 / stiffness_kN_m(column) == pytest.approx(3**3 / (3 * EI) + 1 / 2e4 + 3**2 / 5e4, rel=1e-4)


def test_rocking_springs_keep_their_two_directions_apart():
    column = cantilever(100, supports=[{"at": "all", "rocking_kNm_rad": [5e4, 1e4]}], **FOUR)
    assert 4 / stiffness_kN_m(column, (0.0, 1.0, 0.0)) == pytest.approx(9 / EI + 9 / 1e4, rel=1e-4)


STOUT = {"C": {"area_m2": 1e3, "inertia_m4": 0.4**4 / 12}, "B": {"area_m2": 1.0, "inertia_m4": 0.004}}


def test_a_portal_on_pins_and_a_portal_with_a_pinned_beam():
    beam_ei = 30_250e3 * 0.004
    on_pins = portal(modelling=GROSS, sections=STOUT, supports=[{"at": "all", "pinned": True}])
    assert 1 / stiffness_kN_m(on_pins) == pytest.approx(3**3 / (6 * EI) + 3**2 * 6 / (12 * beam_ei), rel=1e-3)
    linked = portal(modelling=GROSS, sections=STOUT, beams=[{"on": "all", "section": "B", "pinned": "both"}])
    assert stiffness_kN_m(linked) == pytest.approx(2 * 3 * EI / 3**3, rel=1e-3)


def test_columns_on_pins_resist_a_floors_twist_by_their_sway_alone():
    table = portal(
        grid={"x_m": {"1": 0, "2": 6}, "y_m": {"A": 0, "B": 6}},
        modelling=GROSS,
        supports=[{"at": "all", "pinned": True}],
        sections={"B": plan.BEAM | {"modifiers": {"torsion": 0.001}}},
    )
    assert stiffness_kN_m(table, (0.0, 0.0, 1.0)) == pytest.approx(18 * stiffness_kN_m(table), rel=0.02)


def test_a_portal_on_pins_has_half_the_strength_of_a_fixed_one():
    strong = {"B": plan.BEAM | {"size_cm": "30x80", "top": "5Φ22", "bottom": "5Φ22"}}
    shears = []
    for supports in ([], [{"at": "all", "pinned": True}]):
        frame = portal(modelling={"p_delta": False}, sections=strong, supports=supports)
        shears.append(pushed(frame, roof_drift_ratio=0.02).arrays["storey_shear_kN"][:, 0, 0].max())
    assert shears[1] / shears[0] == pytest.approx(0.5, abs=0.03)


def test_a_turned_column_bends_on_its_own_axes():
    column = cantilever(
        100,
        sections={"C": {"size_cm": "60x30"}},
        columns=[{"at": "all", "section": "C", "angle_deg": 30}],
        **FOUR,
    )
    along = (math.cos(math.pi / 6), math.sin(math.pi / 6), 0.0)
    assert stiffness_kN_m(column, along) == pytest.approx(4 * 3 * 30_250e3 * 0.3 * 0.6**3 / 12 / 27, rel=1e-4)


def test_two_towers_on_one_podium_sway_apart():
    towers = plan.building(
        grid={"x_m": {"1": 0, "2": 5, "3": 10, "4": 15}, "y_m": {"A": 0, "B": 4}},
        beams=[{"on": "all", "section": "B"}, {"on": "A2-A3, B2-B3", "storeys": 2, "section": "none"}],
        slabs=[{"dead_kN_m2": 5}, {"on": "A2-B3", "storeys": 2, "span": "none"}],
    )
    assert list(towers.diaphragm_storeys) == [1, 2, 2]
    forces = np.array([[0, 0, 0], [100.0, 0, 0], [0, 0, 0]])
    response = solve_linear(towers, [LoadCase(floor_forces=forces)], "gross")
    shears = {"left": 0.0, "right": 0.0}
    for member, shear in zip(towers.members, response.shear_kN[0, :, 0, 0], strict=True):
        if (member.kind, member.storey) == ("column", 2):
            shears["left" if member.ends_m[0][0] < 7 else "right"] += shear
    assert shears == pytest.approx({"left": 100, "right": 0}, abs=1e-6)
