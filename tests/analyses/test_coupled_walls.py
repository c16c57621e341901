"""Coupled walls (4.5.4) and their beams (7.6.8)."""

import math

import pytest
from plan_samples import BEAM, WALL_BARS, WEIGHTLESS, building, member

import mafsal
from mafsal.analyses.linear.system import overturning_ratios, seismic_system
from mafsal.analyses.wall_moments import wall_coupling
from mafsal.models.reader import make_building
from mafsal.models.slips import find_slips


def two_piers(beam, storeys=4, **changes):
    """A plane pair of piers of 3 m and 2 m, with an opening of 1.2 m, and nothing else."""
    data = {
        "name": "piers",
        "storey_heights_m": [3.0] * storeys,
        "grid": {"x_m": {"1": 0, "2": 6.2}},
        "materials": WEIGHTLESS,
        "site": {"sds": 1.0, "sd1": 0.4},
        "sections": {
            "L": {"size_cm": "300x30", **WALL_BARS},
            "R": {"size_cm": "200x30", **WALL_BARS},
            "B": BEAM | beam,
        },
        "walls": [
            {"from": "A1", "along": "+X", "section": "L"},
            {"from": "A2", "along": "-X", "section": "R"},
        ],
        "beams": [{"on": "all", "section": "B"}],
        "masses": [{"mass_t": 100}],
    }
    return make_building(data | changes)


def test_piers_that_stand_alone_take_the_whole_overturning_moment():
    walls = two_piers({"size_cm": "30x80"})
    assert overturning_ratios(walls, "X").sum() == pytest.approx(1)
    assert seismic_system(walls, "X").name == "A12"
    assert wall_coupling(walls, "X").name == ["A1+A2", "A1+A2"]


def test_the_degree_of_coupling_is_the_couple_of_the_piers_axial_forces():
    walls = two_piers({"size_cm": "30x80"})
    forces = mafsal.linear_analysis(walls, method="lateral_force", eccentricity=0).member_forces
    feet = forces.query("storey == 1 and kind == 'wall' and end == 'i'")
    couple = feet["axial_max_kN"].iloc[0] * (1.5 + 1.2 + 1.0)
    degree = couple / (couple + feet["moment_max_kNm"].sum())
    assert wall_coupling(walls, "X").degree == pytest.approx([degree, degree])


def test_a_shallow_beam_leaves_two_solid_walls():
    walls = two_piers({"size_cm": "30x18"})
    coupling = wall_coupling(walls, "X")
    assert coupling.name == ["", ""]
    assert 0 < coupling.degree[0] < 1 / 3
    assert overturning_ratios(walls, "X").sum() == pytest.approx(1 - coupling.degree[0])
    assert seismic_system(walls, "X").name == "A13"


def test_a_coupled_pair_has_a_higher_ratio_than_half_as_much_solid_wall():
    left, right = ({"from": at, "along": way, "section": "W"} for at, way in (("A1", "+X"), ("A2", "-X")))
    grid = {"x_m": {"1": 0, "2": 5, "3": 10}, "y_m": {"A": 0, "B": 4}}
    one, pair = (building(grid=grid, walls=walls) for walls in ([left], [left, right]))
    assert overturning_ratios(pair, "X").sum() > overturning_ratios(one, "X").sum() + 0.1
    assert member(pair, "A1-A2").coupling
    assert not member(one, "A1-A2").coupling
    assert seismic_system(pair, "X").name in ("A12", "A14")


def test_diagonal_bars_give_a_beam_the_shear_of_eq_7_21():
    """The beam's two end moments, over its clear span, are the shear at which it yields."""
    beams = (two_piers({"size_cm": "30x80"} | more) for more in ({}, {"diagonal_bars": "4Φ20"}))
    plain, crossed = (mafsal.summarise_section(each, "A1-A2") for each in beams)
    added_kN = (crossed.bending["yield_moment_kNm"].sum() - plain.bending["yield_moment_kNm"].sum()) / 1.2
    angle = math.atan((0.8 - 2 * (0.025 + 0.06)) / 1.2)
    by_hand_kN = 2 * 4 * math.pi * 0.01**2 * 1000 * crossed.section.steel.yield_mpa * math.sin(angle)
    assert added_kN == pytest.approx(by_hand_kN, rel=0.1)


def test_a_design_gives_diagonals_to_the_coupling_beams_that_need_them(tmp_path):
    design = mafsal.design_building(
        two_piers({"size_cm": "30x80"}, masses=[{"mass_t": 130}]), accept_shortfalls=True
    )
    checks = design.checks.query("check == 'diagonal_shear_kN'")
    assert 0 < len(checks) < 4  # the top beam has little shear
    assert checks["ratio"].between(0.7, 1).all()
    mafsal.write_design(design, tmp_path / "designed.toml")
    beams = [m for m in mafsal.read_building(tmp_path / "designed.toml").members if m.kind == "beam"]
    assert sum(bool(beam.section.diagonal_bars_m) for beam in beams) == len(checks)


def test_diagonal_bars_in_an_ordinary_beam_are_refused():
    with pytest.raises(mafsal.InputError, match="has diagonal bars, and is no coupling beam"):
        building(sections={"B": BEAM | {"diagonal_bars": "4Φ20"}})


def test_a_member_on_the_wrong_side_of_six_to_one_is_warned_of():
    stubby = building(
        sections={"W": {"size_cm": "140x25", **WALL_BARS}}, walls=[{"at": "A2", "along": "X", "section": "W"}]
    )
    assert "under six thicknesses long" in " ".join(find_slips(stubby))
    assert overturning_ratios(stubby, "X").sum() == 0
    blade = building(sections={"C": {"size_cm": "150x25"}})
    assert "six thicknesses long or more" in " ".join(find_slips(blade))
