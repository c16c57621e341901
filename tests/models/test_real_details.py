"""Details of real buildings: each is modelled, warned of, or refused with its true cause."""

import json
import math

import numpy as np
import plan_samples as plan
import pytest
import tomli_w
from commands import command
from free_samples import free_data
from mechanics_samples import cantilever, pushed

from mafsal import InputError, audit_building, design_building, make_building, summarise_building, write_view
from mafsal.models.moment_curvature import axial_range_kN

CHARACTERISTIC = {"strengths": "characteristic"}
WIDER = {"x_m": {"1": 0, "2": 6, "3": 10, "4": 11.5}, "y_m": {"A": 0, "B": 4}}
SIX = [{"at": "A1, A2, A3, B1, B2, B3", "section": "C"}]
WALL = {"thickness_cm": 25, **plan.WALL_BARS}


def section(entry, **changes):
    return plan.member(
        plan.building(sections={"C": entry}, modelling=CHARACTERISTIC, **changes), "A1"
    ).section


def warned(building):
    return " ".join(building.warnings)


@pytest.mark.parametrize(("on", "metres"), [("perimeter", 31), ("A4-B4", 4)])
def test_a_facade_on_an_overhang_reaches_the_supports(on, metres):
    overhung = {"grid": WIDER, "columns": SIX, "slabs": [{"on": "A1-B4", "dead_kN_m2": 5}]}
    bare, loaded = (
        plan.building(**overhung),
        plan.building(line_loads=[{"on": on, "dead_kN_m": 10}], **overhung),
    )
    assert loaded.weight_kN - bare.weight_kN == pytest.approx(2 * 10 * metres)
    dead = audit_building(loaded).balance.set_index("case").loc["dead"]
    assert dead["given_kN"] == pytest.approx(2 * (10 * metres + 5 * 46)) == dead["reactions_kN"]


def test_a_wall_that_touches_nothing_takes_nothing_and_is_warned_of():
    grid = {"x_m": {"1": 0, "2": 6, "3": 10, "4": 15}, "y_m": {"A": 0, "B": 4}}
    apart = plan.building(
        grid=grid,
        columns=SIX,
        slabs=[{"on": "A1-B3", "dead_kN_m2": 5}],
        beams=[{"on": "A1-A3, B1-B3, 1, 2, 3", "section": "B"}],
        walls=[{"at": "A4", "along": "Y", "section": "W"}],
    )
    assert summarise_building(apart).overturning_ratio["Y"] == pytest.approx(0, abs=1e-9)
    assert "nothing joins A4" in warned(apart)


def test_columns_that_meet_nothing_at_a_floor_are_free_for_two_storeys():
    hall = plan.building(
        columns=SIX,
        beams=[
            {"on": "all", "storeys": 2, "section": "B"},
            {"on": "A1-A2, B1-B2, 1, 2", "storeys": 1, "section": "B"},
        ],
        slabs=[{"storeys": 2, "dead_kN_m2": 5}, {"on": "A1-B2", "storeys": 1, "dead_kN_m2": 5}],
    )
    assert [len(diaphragm.joints) for diaphragm in hall.diaphragms] == [4, 6]
    assert "are free there: A3 (storey 1-2), B3" in " ".join(audit_building(hall).notes)


def test_a_wall_on_columns_is_warned_of_and_never_designed():
    raised = plan.building(
        sections={"P": WALL}, walls=[{"from": "A3", "to": "B3", "storeys": 2, "section": "P"}]
    )
    assert "3.6.2.4" in warned(raised)
    with pytest.raises(InputError, match=r"3\.6\.2\.4"):
        design_building(raised)


def test_a_wall_under_a_slab_carries_the_part_that_is_nearest_to_it():
    grid = {"x_m": {"1": 0, "2": 4, "3": 8}, "y_m": {"A": 0, "B": 4, "C": 8}}
    building = plan.building(
        grid=grid,
        storey_heights_m=[3.0],
        materials=plan.WEIGHTLESS,
        columns=[{"at": "A1, A3, C1, C3", "section": "C"}],
        beams=[{"on": "A1-A3, C1-C3, A1-C1, A3-C3", "section": "B"}],
        walls=[{"at": "B2", "along": "X", "section": "W"}],
        slabs=[{"dead_kN_m2": 1}],
    )
    x, y = np.meshgrid(*[np.linspace(0.005, 7.995, 800)] * 2)
    nearest = np.hypot(np.maximum(abs(x - 4) - 1, 0), y - 4) < np.minimum.reduce([x, y, 8 - x, 8 - y])
    top = plan.member(building, "B2").joints[1]
    assert building.loads["dead"].joint_loads[top, 0] == pytest.approx(64 * nearest.mean(), rel=0.03)


def test_a_landing_makes_short_columns():
    stairs = plan.building(
        beams=[{"on": "all", "section": "B"}, {"on": "A1-A2", "section": "B", "level_m": -1.4}]
    )
    parts = [m for m in stairs.members if m.kind == "column" and m.storey == 1 and m.ends_m[0][:2] == (0, 0)]
    assert [part.length_m for part in parts] == pytest.approx([1.6, 1.4])
    assert [part.clear_length_m for part in parts] == pytest.approx([1.1, 0.9])
    assert "short columns" in " ".join(audit_building(stairs).notes)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"columns": [{"at": "A1, B1", "section": "C"}], "slabs": []}, "lie in one plane"),
        ({"slabs": [{"thickness_cm": 15}, {"storeys": "top", "live_kN_m2": 1}]}, "wipes out"),
        ({"beams": [{"on": "all", "section": "B"}, {"on": "A1-B2", "section": "B"}]}, "no skew beam"),
        ({"sections": {"B": plan.BEAM | {"size_cm": "25x50", "top": "8Φ20"}}}, "cannot stand in one layer"),
    ],
)
def test_likely_slips_are_warned_of(changes, words):
    assert words in warned(plan.building(**changes))
    assert not plan.building().warnings


def test_a_circular_column_by_hand():
    circle = section({"size_cm": "Φ50", "bars": "10Φ16", "ties": "Φ10/10"})
    assert circle.elastic.area_m2 == pytest.approx(math.pi * 0.5**2 / 4)
    assert circle.elastic.inertia_m4 == pytest.approx([math.pi * 0.5**4 / 64] * 2)
    assert [math.hypot(*bar[:2]) for bar in circle.bars] == pytest.approx([0.25 - 0.025 - 0.01 - 0.008] * 10)
    # Eq. 5.4e for hoops, with a core of 440 mm between their centres.
    assert circle.confinement == pytest.approx(
        (1 - 100 / 880) ** 2 * 2 * 25 * math.pi / (440 * 100) * 420 / 25
    )
    assert min(axial_range_kN(circle)) == pytest.approx(-10 * 64e-6 * math.pi * 420e3, rel=0.2)


@pytest.mark.parametrize("shape", ["L", "T"])
def test_shaped_columns_by_hand(shape):
    made = section({"size_cm": "60x50", "shape": shape, "thickness_cm": 25, "bars": "12Φ16", "ties": "Φ8/10"})
    flange, web = 0.6 * 0.25, 0.25 * 0.25
    own = 0.25 * 0.6**3 / 12 + 0.25**4 / 12
    apart = 0.175 * (shape == "L")
    assert made.elastic.area_m2 == pytest.approx(flange + web)
    assert made.elastic.inertia_m4[0] == pytest.approx(own + flange * web / (flange + web) * apart**2)
    assert len(made.bars) == 12


def test_a_second_layer_lies_a_clear_gap_inside_the_first():
    beam = plan.member(plan.building(sections={"B": plan.BEAM | {"top": "4Φ20/2Φ20"}}), "A1-A2").section
    levels = sorted((round(bar[1], 4) for bar in beam.bars if bar[1] > 0), reverse=True)
    assert levels == pytest.approx([0.207] * 4 + [0.162] * 2)


def test_diamond_ties_add_legs_and_a_section_may_have_its_own_steel_and_hooks():
    plain = plan.COLUMN | {"tie_legs": 2}
    assert (
        section(plain | {"diamond_ties": True}).confinement
        > (1 + math.sqrt(0.5)) * section(plain).confinement
    )
    old = section(plain | {"steel": "S220", "hooks_deg": 90})
    assert (old.steel.yield_mpa, old.hooks_90) == (220, True)


def test_a_wall_cast_between_kept_columns_strengthens_an_existing_frame():
    existing = {"existing": {"knowledge": "limited"}, "sections": {"P": WALL | {"added": True}}}
    bare = plan.building(**existing)
    walled = plan.building(
        walls=[{"from": "A2", "to": "A3", "section": "P", "keep_columns": True}], **existing
    )
    assert plan.names(walled, "column") == plan.names(bare, "column")
    assert {m.section.hooks_90 for m in walled.members if m.kind == "wall"} == {False}
    runs = [pushed(each, roof_drift_ratio=0.01, steps=20) for each in (bare, walled)]
    assert [run.attrs["status"] for run in runs] == ["ok", "ok"]
    before, after = (run.arrays["storey_shear_kN"][:, 0, 0].max() for run in runs)
    assert after > 2 * before


def test_a_heavily_loaded_column_with_thick_cover_can_be_pushed():
    heavy = {"size_cm": "56x56", "cover_cm": 7.0, "bars": "4Φ40", "ties": "Φ16/45"}
    column = cantilever(
        4700, sections={"C": heavy}, modelling={"strengths": "existing", "stiffness": "table_4.2"}
    )
    assert np.isfinite(pushed(column, steps=10).arrays["storey_shear_kN"]).all()


def test_shaped_columns_and_skew_members_can_be_designed():
    data = free_data(supports=[])
    data["sections"] |= {"C": {"size_cm": "45x60"}, "O": {"size_cm": "Φ55"}}
    design = design_building(make_building(data), accept_shortfalls=True)
    columns = [member.section for member in design.building.members if member.kind == "column"]
    assert design.building.reinforced
    assert all(0.01 <= each.steel_area_m2 / each.area_m2 <= 0.04 for each in columns)


def test_the_command_audits_and_draws_the_model_and_keeps_names_as_text(tmp_path):
    path, page = tmp_path / "b.toml", tmp_path / "b.html"
    path.write_text(tomli_w.dumps(plan.data(name="</script><b>x")), encoding="utf-8")
    audit = json.loads(command("building", path, "--json", "--view", page).stdout)["audit"]
    live = next(row for row in audit["balance"] if row["case"] == "live")
    assert live["given_kN"] == pytest.approx(2 * 2 * 40) == live["reactions_kN"]
    assert [row["count"] for row in audit["by_word"] if row["entry"] == "beams[1]"] == [7]
    text = page.read_text(encoding="utf-8")
    assert "</script><b>x" not in text and "<script src" not in text
    assert "At the supports" in command("building", path).stdout


def test_a_view_is_not_written_over_another_kind_of_file(tmp_path):
    with pytest.raises(InputError, match="html"):
        write_view(plan.building(), tmp_path / "model.toml")
