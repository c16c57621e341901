"""A design, read back from its file and held against the rules, which are worked out here anew."""

import math
from collections import defaultdict

import numpy as np
import pytest
from frame_samples import ROOT

from mafsal import design_building, make_building, read_building, write_design
from mafsal.codes.ts500.flexure import moment_strength_kNm
from mafsal.common.documents import load_toml
from mafsal.common.errors import InputError
from mafsal.design import steel_table
from mafsal.studies.case import with_values

FCD, FCTD, FYD = 30 / 1.5, 0.35 * math.sqrt(30) / 1.5, 420 / 1.15
# Slender columns under deep beams, so that more than the least steel is needed.
SIZES = {"sections.C.size_cm": "45x50", "sections.B.size_cm": "35x70", "sections.W.size_cm": "150x25"}


def sized(file="models/wall-sweep.toml", **changes):
    return make_building(with_values(load_toml(ROOT / file), changes), file)


@pytest.fixture(scope="module")
def design():
    return design_building(sized(**SIZES, site={"sds": 1.5, "sd1": 0.6}), dd3_ratio=0.4)


@pytest.fixture(scope="module")
def members(design, tmp_path_factory):
    building = read_building(write_design(design, tmp_path_factory.mktemp("design") / "bina ş.toml")[0])
    assert building.reinforced
    assert building.members == design.building.members
    kinds = defaultdict(dict)
    for index, member in enumerate(building.members):
        kinds[member.kind][index] = member
    return kinds


def strength(section, axis, sign, axial_kN=0.0):
    """Mr by the plane stress block, where design uses ladders of bars and a biaxial surface."""
    depth, width = section.depth_m(axis), section.depth_m(1 - axis)
    depths = [depth / 2 - sign * bar[axis] for bar in section.bars]
    areas = [bar.area_m2 for bar in section.bars]
    return float(moment_strength_kNm(width, depth, depths, areas, FCD, FYD, axial_kN, k1=0.82))


def area(section, sign):
    return sum(bar.area_m2 for bar in section.tension_bars(1, sign))


def test_beams_carry_their_moments_with_little_to_spare(design, members):
    forces, used = design.linear.member_forces.set_index(["member", "end"]).sort_index(), []
    for index, beam in members["beam"].items():
        for end, section in zip("ij", beam.sections, strict=True):
            (row,) = forces.loc[[(index, end)]].itertuples()
            used.append(-row.moment_min_kNm / strength(section, 1, -1))
            assert max(row.moment_max_kNm, row.span_moment_kNm) <= 1.001 * strength(section, 1, 1)
            assert area(section, 1) >= 0.5 * area(section, -1) - 1e-12
            assert 0.8 * FCTD / FYD <= area(section, 1) / (0.35 * 0.66) <= 0.02
    assert max(used) <= 1.001
    assert np.median(used) > 0.85


def test_beam_ties_take_the_capacity_shear_without_the_concrete(design, members):
    shears = design.checks.query("kind == 'beam' and check == 'shear_kN'").set_index("member")["demand"]
    for index, beam in members["beam"].items():
        first, second = beam.sections
        moments = max(strength(first, 1, sign) + strength(second, 1, -sign) for sign in (1, -1))
        gravity = max(each.simple_shear_kN[index].max() for each in design.linear.combinations[1:])
        amplified = max(each.size("shear_kN", 2.5)[index].max() for each in design.linear.combinations[1:])
        force = min(gravity + 1.4 * moments / beam.clear_length_m, amplified)
        assert shears[index] >= 0.999 * force
        ties, legs = first.ties, first.cores[0].legs[1]
        assert ties.end_spacing_m <= min(0.66 / 4, 8 * min(bar.diameter_m for bar in first.bars), 0.15) + 1e-9
        if gravity < force / 2:
            assert legs * ties.bar_area_m2 / ties.end_spacing_m * 1000 * FYD * 0.662 >= force


def test_columns_are_confined_and_carry_their_moments(design, members):
    ratios = []
    for index, column in members["column"].items():
        section = column.section
        ratios.append(section.steel_area_m2 / (0.45 * 0.50))
        seismic = design.linear.combinations[1:]
        for axis in (0, 1):
            for each in seismic[axis::2]:
                axial = each.extremes("axial_kN")[0][index, 0]
                assert each.size("moment_kNm")[index, 0, axis] <= strength(section, axis, 1, axial)
            heavy = max(each.size("axial_kN")[index].max() for each in seismic) > 0.2 * 0.225 * 30_000
            needed = max(0.3 * (0.225 / (0.40 * 0.45) - 1), 0.075) * 30 / 420 * (1 if heavy else 2 / 3)
            (core,), ties = section.cores, section.ties
            given = core.legs[axis] * ties.bar_area_m2 / (ties.end_spacing_m * core.outline.sides[1 - axis])
            assert given >= needed
    assert 0.01 <= min(ratios) < 0.012 < max(ratios) <= 0.04


def test_columns_are_stronger_than_the_beams_at_a_joint(design, members):
    columns, checked = members["column"], []
    above = {column.joints[0]: index for index, column in columns.items()}
    axial = np.concatenate([each.extremes("axial_kN") for each in design.linear.combinations[1:]])
    for index, column in columns.items():
        if (joint := column.joints[1]) not in above or axial[:, index].max() <= 0.1 * 0.225 * 30_000:
            continue
        for axis, way in enumerate("XY"):
            ends = [
                (beam.sections[end], 2 * end - 1)
                for beam in members["beam"].values()
                for end in (0, 1)
                if beam.joints[end] == joint and beam.direction == way
            ]
            beams = max(sum(strength(section, 1, sway * side) for section, side in ends) for sway in (1, -1))
            both = sum(
                strength(columns[k].section, axis, 1, axial[:, k].min()) for k in (index, above[joint])
            )
            checked.append(both / beams)
    assert min(checked) >= 1.2


def test_walls_keep_the_base_moment_over_the_critical_height(design, members):
    walls = {wall.storey: (k, wall.section) for k, wall in members["wall"].items() if wall.name == "A2"}
    lightest = design.linear.combinations[3]
    assert lightest.name == "0.9G-0.3Ez±Ex±0.3Ey"
    base, top = (lightest.size("moment_kNm")[walls[k][0], end, 0] for k, end in ((1, 0), (5, 1)))
    for storey, (index, section) in walls.items():
        moment = base + (top - base) * max(3 * (storey - 1) - 15 / 6, 0) / 15
        assert strength(section, 0, 1, lightest.extremes("axial_kN")[0][index, 0]) >= moment
        zone = section.cores[0].outline.sides[0] + 2 * 0.025 + section.ties.diameter_m
        assert zone >= (0.5 if storey == 1 else 0.25) - 1e-9
        web = section.horizontal_bars
        ratio = 2 * web.bar_area_m2 / (web.spacing_m * 0.25)
        assert ratio >= 0.0025
        # Eq. 7.16 is at least 1.5 × 1.25 times the shear of the analysis.
        assert 375 * (0.65 * FCTD + ratio * FYD) >= 1.875 * lightest.earthquake.shear_kN[index, 0, 0]
    assert walls[5][1].steel_area_m2 < walls[1][1].steel_area_m2


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"sections.C.size_cm": "25x40"}, "C fails least_side_m"),
        ({"slabs[1].dead_kN_m2": 25}, "C fails .*column A2"),
        ({"sections.B": {"size_cm": "25x30"}, "slabs[1].dead_kN_m2": 12}, "B fails (hogging|sagging|steel)"),
        ({"materials.concrete": "C20"}, "least_concrete_MPa, a demand of 25 against 20"),
        ({"system.ductility": "limited"}, "fails ductility_class in X"),
    ],
)
def test_what_is_too_small_is_named_and_not_passed(changes, named, tmp_path):
    building = sized("tests/data/small-frame.toml", **changes)
    with pytest.raises(InputError, match=named):
        design_building(building)
    if "materials.concrete" in changes:
        file = write_design(design_building(building, accept_shortfalls=True), tmp_path / "a.toml")[0]
        assert "# NOT MET: C fails least_concrete_MPa" in file.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "changes",
    [
        {"basement_storeys": 1, "basement_walls": [{"thickness_cm": 30}]},
        {"grid": {"x_m": {"4": 10.5}}, "columns[1].at": "A1-B3", "beams[1].on": "A1-A4, B1-B4, 1, 2, 3, 4"},
        {"sections.B.flange_cm": "90x12", "columns[1].turned": True},
        {"sections.W": {"thickness_cm": 25}, "walls": [{"legs": "A1-B1, A1-A2", "section": "W"}]},
    ],
    ids=["basement", "cantilevers", "flanges", "flanged wall"],
)
def test_other_buildings_keep_their_shape(changes):
    building = sized("tests/data/small-frame.toml", **changes)
    designed = design_building(building, accept_shortfalls=True).building
    shapes = [[(m.name, m.ends_m, m.section.outline) for m in each.members] for each in (building, designed)]
    assert designed.reinforced
    assert shapes[0] == shapes[1]


@pytest.mark.parametrize("name", ["5KPC_0.75", "5KPC_0.60", "5KPC_0.45", "5KC"])
def test_the_frames_of_kurt_2023_get_his_steel_within_a_quarter(name):
    his = read_building(ROOT / f"models/{name}.toml")
    ratios = steel_table(design_building(his).building) / steel_table(his)
    assert ratios[["beam_top_mm2", "column_mm2"]].to_numpy() == pytest.approx(1, abs=0.25)


def test_the_stress_block_gives_the_textbook_moment_of_a_singly_reinforced_beam():
    force = 1000 * FYD * 1e-3
    expected = force * (0.46 - force / (1000 * 0.85 * FCD * 0.30) / 2)
    assert moment_strength_kNm(0.30, 0.50, [0.46], [1e-3], FCD, FYD) == pytest.approx(expected)
