"""Placing infill, its weight, and its struts by annex 15C."""

import math

import numpy as np
import pytest
from free_samples import free_data
from lopsided_samples import lopsided
from portal_samples import portal

from mafsal.analyses.audit import audit_building
from mafsal.common.errors import InputError
from mafsal.models.irregularity import layout_irregularities
from mafsal.models.reader import make_building
from mafsal.models.snapshot import restore_snapshot, take_snapshot
from mafsal.models.storeys import with_storeys


def filled(*entries, **changes):
    entries = [{"on": "all", "thickness_cm": 20, "dead_kN_m2": 0} | entry for entry in entries or [{}]]
    entries = [{key: value for key, value in entry.items() if value is not None} for entry in entries]
    return make_building(portal() | {"infills": entries} | changes)


def test_a_strengthened_panel_has_the_strut_of_annex_15c():
    panel = filled({"mesh": "Φ6/15", "mesh_yield_MPa": 460}).infills[0]
    length, height, diagonal = 3600, 2500, math.hypot(3600, 2500)
    modulus, inertia = 3250 * math.sqrt(30) + 14000, 400**4 / 12
    relative = (2000 * 200 * 2 * length * height / diagonal**2 / (4 * modulus * inertia * height)) ** 0.25
    width = 0.175 * (relative * 3000) ** -0.4 * diagonal
    assert panel.strut_width_m == pytest.approx(width / 1000)
    assert panel.stiffness_kN_m == pytest.approx(width * 200 * 2000 / diagonal * (length / diagonal) ** 2)
    assert panel.strength_kN == pytest.approx(720 * (0.20 + 400 * 9 * math.pi / (150 * 200)))
    assert filled({"mesh": "Φ8/10"}).infills[0].strength_kN == pytest.approx(0.22 * 720 * 3.0)


def test_openings_and_a_measured_strength_change_a_plain_panel():
    solid, open_, tested = (
        filled(own).infills[0] for own in ({}, {"opening_ratio": 0.25}, {"strength_MPa": 9})
    )
    assert solid.strength_kN == pytest.approx(1.25 * 720 * 0.20)
    assert open_.strength_kN / solid.strength_kN == pytest.approx(0.6375)
    assert open_.stiffness_kN_m / solid.stiffness_kN_m == pytest.approx(0.6375)
    assert tested.strength_kN == pytest.approx(1.25 * 720 * 0.6 * 0.285 * 3)


def test_a_later_entry_replaces_or_removes():
    building = filled(
        {}, {"on": "A1-A2", "storeys": 2, "thickness_cm": 10}, {"on": "A2-A3", "masonry": "none"}
    )
    assert [(p.name, p.storey, p.thickness_m) for p in building.infills] == [
        ("A1-A2", 1, 0.2),
        ("A1-A2", 2, 0.1),
    ]
    assert restore_snapshot(take_snapshot(building), building.document).infills == building.infills
    assert len(make_building(with_storeys(building.to_data(), 2)).infills) == 2


def test_a_panel_reaches_the_face_of_a_wall_and_takes_the_columns_own_sides():
    panels = {p.name: p for p in lopsided(infills=[{"on": "all", "storeys": 1, "thickness_cm": 15}]).infills}
    assert panels["A2-A3"].length_m == pytest.approx(4.0 - 0.15 - 0.30)
    assert panels["A2-B2"].length_m == pytest.approx(4.6 - 0.30 - 0.30)
    assert panels["B1-B2"].corners_m[0] == pytest.approx((0.1, 4.6, 0.0))
    assert (panels["A2-B2"].direction, panels["A2-B2"].height_m) == ("Y", pytest.approx(3.1))


def test_a_panel_weighs_once_on_the_floor_that_it_stands_on():
    bare = make_building(portal() | {"line_loads": []})
    building = filled({"dead_kN_m2": None, "opening_ratio": 0.2}, line_loads=[])
    weight_kN = 2 * 3.6 * 2.5 * 0.8 * (10 * 0.2 + 0.8)
    added = [own.weight_kN - other.weight_kN for own, other in zip(building.floors, bare.floors, strict=True)]
    assert added == pytest.approx([weight_kN, 0.0])
    balance = audit_building(building).balance.set_index("case").loc["dead"]
    assert (balance["given_kN"], balance["reactions_kN"]) == pytest.approx((weight_kN, weight_kN))
    assert filled().weight_kN == make_building(portal()).weight_kN


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"dead_kN_m2": None}, r"infills\[1\]: line_loads\[1\] loads A1-A2 of floor 1 too.*weighed twice"),
        ({"thickness_cm": None}, r"infills\[1\]\.thickness_cm: it is missing"),
        ({"opening_ratio": 0.7}, "forms no strut"),
        ({"mesh": "Φ6/15", "opening_ratio": 0.2}, r"at most 10% of openings \(TBDY 2018 15C.2.1\)"),
        ({"mesh": "Φ6/15", "thickness_cm": 12}, "is 37 thicknesses"),
        ({"mesh": "Q188"}, r"infills\[1\]\.mesh: .* is not a bar at a spacing"),
        ({"on": None, "from": "A1", "to": "(2, 0)"}, "is no whole bay"),
        ({"storeys": 5}, "there is no storey 5"),
    ],
)
def test_bad_infill_gets_one_message(entry, message):
    with pytest.raises(InputError, match=message):
        filled(entry)


def test_an_open_storey_is_warned_of_and_counts_in_b1():
    building = filled({"storeys": 2})
    (warning,) = building.warnings
    assert "the infill of storey 1 takes 0 kN in X, and that above it 360 kN" in warning
    (weak,) = layout_irregularities(building)
    assert (weak.name, weak.storey, weak.value) == ("B1", 1, pytest.approx(0.48 / (0.48 + 0.15 * 7.2 * 0.2)))
    assert filled().warnings == ()


def test_a_wall_that_stops_short_cuts_its_columns():
    building = filled({"on": "A1-A2", "storeys": 1, "height_m": 1.7})
    columns = {m.name: m.clear_length_m for m in building.members if m.kind == "column" and m.storey == 1}
    assert columns == pytest.approx(
        {"A1 under -1.3": 1.7, "A1": 0.8, "A2 under -1.3": 1.7, "A2": 0.8, "A3": 2.5}
    )
    (warning,) = building.warnings
    assert "make short columns of A1/1, A2/1" in warning
    assert not filled({"height_m": 2.4}).infills[0].stops_short


def test_strengthened_walls_must_go_on_down():
    assert any("does not go on down" in text for text in filled({}, {"storeys": 2, "mesh": "Φ6/15"}).warnings)


def test_turning_a_plan_turns_its_panels_and_nothing_else():
    panels = []
    for angle_deg in (0, 30):
        data = free_data(angle_deg)
        lines = ", ".join(f"{entry['from']}-{entry['to']}" for entry in data["beams"])
        building = make_building(data | {"infills": [{"on": lines, "thickness_cm": 15, "dead_kN_m2": 2}]})
        panels.append(sorted((p.storey, round(p.strength_kN, 3), p.stiffness_kN_m) for p in building.infills))
    assert len(panels[0]) > 4
    np.testing.assert_allclose(*panels, rtol=1e-4)
