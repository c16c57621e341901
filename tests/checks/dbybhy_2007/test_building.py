import math

import numpy as np
import pandas as pd
import pytest
from plan_samples import BEAM, COLUMN, WALL_BARS, WEIGHTLESS, building

from mafsal.checks.dbybhy_2007 import Hazard, Rules, assess_building
from mafsal.common.errors import InputError
from mafsal.models.reader import read_building

HAZARD = Hazard(zone=1, soil="Z3")
SPAN, HEIGHT, LOAD, MASS = 5.0, 3.0, 20.0, 40.0
PORTALS = {
    "storey_heights_m": [HEIGHT],
    "grid": {"x_m": {"1": 0, "2": SPAN}, "y_m": {"A": 0, "B": SPAN}},
    "materials": WEIGHTLESS | {"concrete_modulus_MPa": 30_000},
    "slabs": [],
    "line_loads": [{"on": "all", "dead_kN_m": LOAD}],
    "masses": [{"mass_t": MASS}],
}
BEAM_OVER_COLUMN = (0.3 * 0.5**3 / SPAN) / (0.4**4 / HEIGHT)


def rows(table, name, direction="+X", storey=1):
    return table[(table["name"] == name) & (table["direction"] == direction) & (table["storey"] == storey)]


@pytest.fixture(scope="module")
def portals():
    return assess_building(building(**PORTALS), HAZARD)


def test_a_portal_has_the_textbook_period_and_moments(portals):
    ratio, shear = BEAM_OVER_COLUMN, MASS * 9.81 * 0.4 * 2.5
    stiffness = 4 * 12 * 0.4 * 30e6 * 0.4**4 / 12 / HEIGHT**3 * (6 * ratio + 1) / (6 * ratio + 4)
    loads = portals.loads.iloc[0]
    assert loads["period_s"] == pytest.approx(2 * math.pi * math.sqrt(MASS / stiffness), rel=2e-3)
    assert loads["applied_force_kN"] == pytest.approx(shear, rel=1e-3)
    joint = shear / 4 * HEIGHT * 3 * ratio / (6 * ratio + 1)
    beam, column = rows(portals.ends, "A1-A2"), rows(portals.ends, "A1")
    assert list(beam["earthquake_kNm"]) == pytest.approx([joint * 4.6 / 5, -joint * 4.6 / 5], rel=3e-3)
    at_faces = [shear / 4 * HEIGHT - joint, joint - shear / 4 * 0.5]
    assert list(column["earthquake_kNm"].abs()) == pytest.approx(at_faces, rel=3e-3)
    assert rows(portals.members, "A1")["drift_ratio"].item() == pytest.approx(shear / stiffness / 3, rel=3e-3)


def test_gravity_helps_the_sagging_end_and_burdens_the_hogging_one(portals):
    at_face = -LOAD * SPAN**2 / 6 / (2 + BEAM_OVER_COLUMN) + LOAD * 0.2 * (SPAN - 0.2) / 2
    i, j = rows(portals.ends, "A1-A2").itertuples()
    assert (i.gravity_kNm, i.simple_shear_kN) == pytest.approx((at_face, LOAD * 4.6 / 2), rel=1e-3)
    assert i.r == pytest.approx(i.earthquake_kNm / (i.sagging_kNm - at_face), rel=1e-3)
    assert j.r == pytest.approx(-j.earthquake_kNm / (j.hogging_kNm + at_face), rel=1e-3)
    # As fy (d - a / 2), which leaves out the compressed bars.
    force = 3 * math.pi * 0.008**2 * 420e3
    assert j.hogging_kNm == pytest.approx(force * (0.459 - force / (0.85 * 25e3 * 0.3) / 2), rel=0.02)
    windward, leeward = (rows(portals.ends, name).iloc[1] for name in ("A1", "A2"))
    assert windward["residual_kNm"] > windward["capacity_kNm"]
    assert leeward["residual_kNm"] < leeward["capacity_kNm"]


def test_the_beams_capacities_lift_one_column_and_press_the_other(portals):
    i, j = rows(portals.ends, "A1-A2").itertuples()
    shear = (i.sagging_kNm + j.hogging_kNm) / 4.6
    axial = [rows(portals.members, name)["first_axial_kN"].item() for name in ("A1", "A2")]
    assert axial == pytest.approx([LOAD * SPAN - shear, LOAD * SPAN + shear])


def test_the_four_sways_of_a_square_building_are_alike(portals):
    ratios = [np.sort(own["r"]) for _, own in portals.ends.groupby("direction")]
    assert len(ratios) == 4
    np.testing.assert_allclose(ratios, [ratios[0]] * 4, rtol=1e-6)


def test_one_mode_gives_the_lateral_forces(portals):
    modal = assess_building(building(**PORTALS), HAZARD, method="modal")
    assert set(modal.loads["method"]) == {"modal"}
    pd.testing.assert_frame_equal(modal.ends, portals.ends, rtol=1e-6)


def test_less_knowledge_cuts_the_capacities(portals):
    limited = assess_building(building(**PORTALS), HAZARD, Rules(knowledge="limited"))
    full, cut = (rows(found.ends, "A1-A2").iloc[1] for found in (portals, limited))
    assert cut["residual_kNm"] == pytest.approx(0.75 * full["hogging_kNm"] + full["gravity_kNm"])
    assert list(limited.members["shear_strength_kN"]) == pytest.approx(
        0.75 * portals.members["shear_strength_kN"]
    )


def test_a_column_too_weak_in_shear_collapses_until_it_is_strengthened():
    weak = COLUMN | {"bars": "12Φ22", "ties": "Φ6/40", "tie_legs": 2}
    strong = BEAM | {"top": "5Φ20", "bottom": "5Φ20"}
    found = assess_building(
        building(**PORTALS | {"masses": [{"mass_t": 80}]}, sections={"C": weak, "B": strong}), HAZARD
    )
    assert (found.summary["level_2007"], found.summary["if_strengthened"]) == ("collapse", "HK")
    assert "> Vr" in found.summary["governing"]


def test_a_flanged_wall_is_stronger_with_its_flange_in_tension():
    walls = {
        "sections": {"L": {"thickness_cm": 20, **WALL_BARS}},
        "walls": [{"legs": "A2-A3, A3-B3", "section": "L"}],
    }
    found = assess_building(building(**walls), HAZARD)
    # The flange stands at the +X end, which sway in -X stretches.
    pressed, stretched = (rows(found.ends, "A2", sway)["capacity_kNm"].iloc[0] for sway in ("+X", "-X"))
    assert stretched > 1.3 * pressed


def test_a_tall_building_takes_mode_superposition():
    tall = building(storey_heights_m=[3.0] * 9, grid={"x_m": {"1": 0, "2": 6}, "y_m": {"A": 0, "B": 4}})
    assert set(assess_building(tall, HAZARD).loads["method"]) == {"modal"}
    with pytest.raises(InputError, match="9 storeys are more than 8"):
        assess_building(tall, HAZARD, method="lateral_force")


def test_basements_are_left_out():
    made = building(storey_heights_m=[2.5, 3, 3], basement_storeys=1, basement_walls=[{"thickness_cm": 30}])
    found = assess_building(made, HAZARD)
    assert set(found.storeys["storey"]) == set(found.loads["storey"]) == {2, 3}
    assert found.summary["unjudged_members"] == 0


def test_the_beams_move_axial_force_between_the_columns_and_add_none():
    members = assess_building(building(), HAZARD).members
    sums = members.groupby(["direction", "storey"])[["gravity_axial_kN", "axial_kN"]].sum()
    np.testing.assert_allclose(sums["axial_kN"], sums["gravity_axial_kN"], rtol=1e-9)
    assert (members["axial_kN"] - members["gravity_axial_kN"]).max() > 30


def test_a_plane_frame_is_half_of_two_side_by_side(portals):
    plane = PORTALS | {"grid": {"x_m": {"1": 0, "2": SPAN}}, "masses": [{"mass_t": MASS / 2}]}
    found = assess_building(building(**plane), HAZARD)
    assert list(rows(found.ends, "A1-A2")["r"]) == pytest.approx(
        list(rows(portals.ends, "A1-A2")["r"]), rel=1e-3
    )
    assert found.summary["not_checked"] == "+Y, -Y"


def test_a_walled_building_of_kurt_2023_is_judged_in_full(workspace):
    made = read_building(workspace / "models/5KPC_0.60.toml")
    found = assess_building(made, Hazard(zone=1, soil="Z2"))
    assert (found.summary["unjudged_members"], found.summary["not_checked"]) == (0, "")
    base = found.loads.iloc[0]
    expected = 0.85 * made.weight_kN * 0.4 * 2.5 * (0.4 / base["period_s"]) ** 0.8
    assert base["storey_shear_kN"] == pytest.approx(expected)
    walls = found.members[found.members["kind"] == "wall"]
    assert set(walls["storey"]) == {1, 2, 3, 4, 5}
    assert walls["r"].max() > 2 and found.summary["level_2007"] != "HK"
