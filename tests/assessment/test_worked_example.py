"""The building of docs/theory/worked-example.md: the hand calculation, Mafsal and the page all agree.

The hand calculation is plain arithmetic and calls nothing in Mafsal.
"""

import math
import re
from pathlib import Path
from typing import NamedTuple

import pytest

import mafsal
from mafsal.common.axes import BEAM_UPRIGHT, END_I, SIGNS
from mafsal.models.moment_curvature import moment_curvature
from mafsal.postprocess.report import open_source

PAGE = (Path(__file__).parents[2] / "docs/theory/worked-example.md").read_text(encoding="utf-8")
BUILDING, STUDY = re.findall(r"```toml\n(.*?)```", PAGE, re.S)

# Lengths are in m, forces in kN and stresses in kPa. FACE is the distance from a column's axis to its face.
FC, FY, FSU, ES = 10e3, 220e3, 264e3, 200e6
HEIGHT, WIDTH, SHORT, LONG, FACE = 4.0, 6.0, 1.8, 5.4, 0.2
SDS, SD1, G = 1.45 * 1.0, 0.43 * 1.87, 9.81
MODULUS = 1000 * (3250 * math.sqrt(10) + 14000)
COLUMN_EI, BEAM_EI = 0.70 * MODULUS * 0.6 * 0.4**3 / 12, 0.35 * MODULUS * 0.2 * 0.5**3 / 12
STATIC = 1 + 0.2 * SDS
STEEL_LIMIT, PLAIN_BARS = 0.4 * 0.12, 1.5
HARDENED = FSU - (FSU - FY) * ((0.12 - STEEL_LIMIT) / (0.12 - 0.011)) ** 2
TIE_AREA = math.pi * 0.008**2 / 4
FRAME_LOADS = {"A": STATIC * (2.0 + 3.0), "B": STATIC * 2.0}


class Layer(NamedTuple):
    """Bars inside 25 mm of cover and a Φ8 tie."""

    count: int
    diameter: float

    @property
    def area(self):
        return self.count * math.pi * self.diameter**2 / 4

    @property
    def inset(self):
        return 0.033 + self.diameter / 2


TOP, BOTTOM, COLUMN_FACE = Layer(3, 0.016), Layer(3, 0.014), Layer(5, 0.020)
LEVER = 0.5 - TOP.inset - BOTTOM.inset
SHEAR_REFERENCE = 0.2 * (0.5 - TOP.inset) * 350 * math.sqrt(10)


def beam_at_steel_strain(pulled, pressed, strain, stress):
    """The neutral axis's depth and the moment, by a stress block of 0.85 fc over 0.85 c."""
    depth, low, high = 0.5 - pulled.inset, 0.0, 0.25
    for _ in range(40):
        axis = (low + high) / 2
        concrete = 0.85 * FC * 0.2 * 0.85 * axis
        steel = pressed.area * max(-FY, min(FY, ES * strain * (axis - pressed.inset) / (depth - axis)))
        low, high = (axis, high) if concrete + steel < pulled.area * stress else (low, axis)
    return axis, concrete * (depth - 0.425 * axis) + steel * LEVER


def rotation_limit(ultimate, at_yield, depth, shear_span, diameter):
    """Eq. 5.6."""
    hinge = depth / 2
    return (
        2 / 3 * ((ultimate - at_yield) * hinge * (1 - 0.5 * hinge / shear_span) + 4.5 * ultimate * diameter)
    )


class Hinge(NamedTuple):
    moment: float
    yield_curvature: float
    ultimate_curvature: float
    limit: float


def beam_hinge(pulled, pressed, span):
    """My (5.3.1.5), φy, φu (5.8.1.2) and the GÖ limit, with the layer `pulled` in tension."""
    depth, modular = 0.5 - pulled.inset, ES / (5e6 * math.sqrt(10))
    area = modular * pulled.area + (modular - 1) * pressed.area
    first_moment = modular * pulled.area * depth + (modular - 1) * pressed.area * pressed.inset
    cracked = (math.sqrt(area**2 + 2 * 0.2 * first_moment) - area) / 0.2
    axis = beam_at_steel_strain(pulled, pressed, STEEL_LIMIT, HARDENED)[0]
    inertia = 0.2 * cracked**3 / 3 + modular * pulled.area * (depth - cracked) ** 2
    inertia += (modular - 1) * pressed.area * (cracked - pressed.inset) ** 2
    moment = beam_at_steel_strain(pulled, pressed, 0.01, FY)[1]
    # The effective yield point lies on the cracked slope, a little beyond the bars' first yield.
    at_yield, ultimate = moment / (ES / modular * inertia), STEEL_LIMIT / (depth - axis)
    limit = rotation_limit(ultimate, at_yield, 0.5, (span - 2 * FACE) / 2, pulled.diameter)
    return Hinge(moment, at_yield, ultimate, limit)


def confinement(width, depth, gaps_squared, legs_per_m, spacing):
    """ωwe of hoops with 90° hooks (eq. 5.4c, 5.4d, 15.7.1.3). Width and depth are the core's."""
    effectiveness = max(1 - gaps_squared / (6 * width * depth), 0)
    effectiveness *= (1 - spacing / (2 * width)) * (1 - spacing / (2 * depth))
    return effectiveness * 0.3 * legs_per_m * TIE_AREA / spacing * FY / FC


def concrete_limit(mechanical):
    """Eq. 5.4a."""
    return 0.0035 + 0.04 * math.sqrt(mechanical)


BEAM_CONFINEMENT = confinement(0.142, 0.442, 2 * 0.118**2 + 2 * 0.418**2, 2 / 0.442, 0.2)
COLUMN_CONFINEMENT = confinement(0.342, 0.542, 2 * 0.314**2 + 8 * (0.514 / 4) ** 2, 2 / 0.342, 0.1)


def column_limit(axial):
    """The cover is lost, and the core's stress block takes the axial force and the bars' hardening."""
    axis = (axial + COLUMN_FACE.area * (HARDENED - FY)) / (0.85 * FC * 0.542 * 0.85)
    ultimate = min(concrete_limit(COLUMN_CONFINEMENT) / axis, STEEL_LIMIT / (0.328 - axis))
    return rotation_limit(ultimate, 2.1 * FY / ES / 0.4, 0.4, 3.4 / 2, COLUMN_FACE.diameter)


def column_moment(axial):
    return (COLUMN_FACE.area * FY + axial / 2) * (0.4 - 2 * COLUMN_FACE.inset)


def gravity_axial(frame):
    """The three columns of a frame under eq. 5.1, by tributary lengths, at their feet."""
    slab, forces = STATIC * 7.5 + 0.3 * 2.0, []
    for strip, own in ((SHORT / 2, 3.75 + 6.0), ((SHORT + LONG) / 2, 3.0), (LONG / 2, 3.75)):
        forces.append((slab * strip + STATIC * own) * WIDTH / 2 + FRAME_LOADS[frame] * strip + STATIC * 24.0)
    return forces


class Beam(NamedTuple):
    """Under the push in -X the left end hogs and the right end sags. Pairs are left, then right."""

    span: float
    load: float
    hinges: tuple[Hinge, Hinge]
    shears: tuple[float, float]
    at_axes: tuple[float, float]


def beam(span, load):
    hinges, clear = (beam_hinge(TOP, BOTTOM, span), beam_hinge(BOTTOM, TOP, span)), span - 2 * FACE
    sway = sum(hinge.moment for hinge in hinges) / clear
    shears = (sway + load * clear / 2, sway - load * clear / 2)
    at_axes = tuple(hinge.moment + shear * FACE for hinge, shear in zip(hinges, shears, strict=True))
    return Beam(span, load, hinges, shears, at_axes)


def mechanism(frame):
    """A frame's two beams, and its columns' axial forces and moments at the top and at the foot."""
    short, long = (beam(span, FRAME_LOADS[frame]) for span in (SHORT, LONG))
    first, second = (sum(own.shears) / 2 for own in (short, long))
    axial = [a + b for a, b in zip(gravity_axial(frame), (first, second - first, -second), strict=True)]
    tops = [short.at_axes[0], short.at_axes[1] + long.at_axes[0], long.at_axes[1]]
    return (short, long), axial, tops, [column_moment(force) for force in axial]


def end_rotation(near, far, length, rigidity):
    return (2 * near - far) * length / (6 * rigidity)


def plastic_rotations(frame, bay, roof):
    """Of a beam's left and right hinges, at the roof displacement `roof`."""
    beams, _, tops, feet = mechanism(frame)
    own, turns = beams[bay], []
    for end, sign in enumerate((1, -1)):
        column = end_rotation(tops[bay + end], feet[bay + end], HEIGHT, COLUMN_EI)
        elastic = end_rotation(own.at_axes[end], own.at_axes[1 - end], own.span, BEAM_EI)
        turns.append(roof / HEIGHT - column - elastic + sign * own.load * own.span**3 / (24 * BEAM_EI))
    return [turn + sum(turns) * FACE / (own.span - 2 * FACE) for turn in turns]


def shear_factor(shear):
    """15.7.1.4."""
    return min(1.0, 1 - 0.5 * (shear / SHEAR_REFERENCE - 0.65) / 0.65)


def over_collapse_limit(frame, bay, roof):
    """A beam's demand over its GÖ limit, at its worse end."""
    own = mechanism(frame)[0][bay]
    ends = zip(plastic_rotations(frame, bay, roof), own.hinges, strict=True)
    return max(PLAIN_BARS * turn / (hinge.limit * shear_factor(own.shears[0])) for turn, hinge in ends)


def loads_by_hand():
    # Each weight has its x and y: slab, X beams, Y beams, the columns' upper halves and the two parapets.
    weights = [(7.2 * 6 * (7.5 + 0.3 * 2.0), 3.6, 3), (2 * 7.2 * 2.0, 3.6, 3)]
    weights += [(6 * 3.75, 0, 3), (6 * 3.0, 1.8, 3), (6 * 3.75, 7.2, 3), (6 * 24 / 2, 3.0, 3)]
    weights += [(7.2 * 3.0, 3.6, 0), (6 * 6.0, 0, 3)]
    total = sum(weight for weight, _, _ in weights)
    return {
        "Weight, kN": total,
        "Centre of mass, x, m": sum(weight * x for weight, x, _ in weights) / total,
        "Centre of mass, y, m": sum(weight * y for weight, _, y in weights) / total,
        "Axial force of A2 at mid-height, kN": gravity_axial("A")[1] - STATIC * 24 / 2,
    }


def target_by_hand(weight):
    short, long = (BEAM_EI / span / (COLUMN_EI / HEIGHT) for span in (SHORT, LONG))
    fixities = [(1 + 6 * k) / (4 + 6 * k) for k in (short, short + long, long)]
    period = 2 * math.pi * math.sqrt(weight / G / (2 * sum(fixities) * 12 * COLUMN_EI / HEIGHT**3))
    base_shear = sum(sum(tops) + sum(feet) for _, _, tops, feet in map(mechanism, "AB")) / HEIGHT
    corner, strength_ratio = SD1 / SDS, SDS * weight / base_shear
    assert 0.2 * corner < period < corner
    ratio = (1 + (strength_ratio - 1) * corner / period) / strength_ratio
    return {
        "Period, s": period,
        "Base shear, kN": base_shear,
        "Target displacement, m": ratio * SDS * G * (period / (2 * math.pi)) ** 2,
    }


def members_by_hand(roof):
    (short, long), axial, tops, feet = mechanism("A")
    hinge, shear = short.hinges[0], short.shears[0]
    turns = plastic_rotations("A", 0, roof)
    column_turn = roof / HEIGHT - end_rotation(feet[0], tops[0], HEIGHT, COLUMN_EI)
    ties = 2 * TIE_AREA / 0.2 * FY * (0.5 - TOP.inset)
    return {
        "Yield moment, kNm": hinge.moment,
        "Yield curvature, 1/m": hinge.yield_curvature,
        "GÖ strain of the beam's concrete": concrete_limit(BEAM_CONFINEMENT),
        "GÖ strain of the steel": STEEL_LIMIT,
        "Ultimate curvature, 1/m": hinge.ultimate_curvature,
        "GÖ rotation by eq. 5.6, rad": hinge.limit,
        "Shear of A1-A2, kN": shear,
        "Shear-ratio factor": shear_factor(shear),
        "Reduced KH rotation, rad": 0.75 * hinge.limit * shear_factor(shear),
        "Demand on A1-A2 at A1, rad": PLAIN_BARS * turns[0],
        "Demand on A1-A2 at A2, rad": PLAIN_BARS * turns[1],
        "Demand on the foot of A1, rad": PLAIN_BARS * column_turn,
        "ωwe of the column": COLUMN_CONFINEMENT,
        "KH rotation of the foot of A1, rad": 0.75 * column_limit(axial[0]),
        "Shear strength of A1-A2, kN": 0.8 * 0.65 * SHEAR_REFERENCE + ties,
        "Shear of joint A2, kN": (short.hinges[1].moment + long.hinges[0].moment) / LEVER,
        "Strength of joint A2, kN": 1.0 * 0.6 * 0.4 * 1000 * math.sqrt(10),
    }


def storey_by_hand(roof):
    ratios = {
        f"{frame}{bay + 1}-{frame}{bay + 2}": over_collapse_limit(frame, bay, roof)
        for frame in "AB"
        for bay in (0, 1)
    }
    return {f"{name}, demand over KH limit": ratio / 0.75 for name, ratio in ratios.items()} | {
        "Share of the beams past KH": sum(ratio > 0.75 for ratio in ratios.values()) / 4,
        "Share of the beams past GÖ": sum(ratio > 1 for ratio in ratios.values()) / 4,
    }


HAND = loads_by_hand()
HAND |= target_by_hand(HAND["Weight, kN"])
HAND |= members_by_hand(HAND["Target displacement, m"]) | storey_by_hand(HAND["Target displacement, m"])

# In per cent, from each hand method's own approximation. A value that is not listed is exact arithmetic.
EXACT = 0.1
TOLERANCES = {
    "Axial force of A2 at mid-height, kN": 5,
    "Period, s": 10,
    "Base shear, kN": 10,
    "Target displacement, m": 15,
    "Yield moment, kNm": 3,
    "Yield curvature, 1/m": 5,
    "Ultimate curvature, 1/m": 5,
    "GÖ rotation by eq. 5.6, rad": 5,
    "Shear of A1-A2, kN": 10,
    "Shear-ratio factor": 5,
    "Reduced KH rotation, rad": 5,
    "KH rotation of the foot of A1, rad": 20,
    "Shear of joint A2, kN": 10,
} | {name: 20 for name in HAND if "demand" in name.lower()}

ROWS = {
    name: cells
    for name, *cells in (line[2:-2].split(" | ") for line in PAGE.splitlines() if line.startswith("| "))
    if name != "Quantity"
}


class Assessed(NamedTuple):
    building: object
    tables: dict
    gravity_axial_kN: list

    def rows(self, table, case="-X modal", **keys):
        rows = self.tables[table]
        for key, value in {"case": case, **keys}.items():
            rows = rows[rows[key] == value]
        return rows

    def row(self, table, case="-X modal", **keys):
        [row] = self.rows(table, case, direction="X", **keys).itertuples()
        return row


def assess(folder, building):
    (folder / "workshop.toml").write_text(building, encoding="utf-8")
    (folder / "study.toml").write_text(STUDY, encoding="utf-8")
    names = ("floors", "pushovers", "member_damage", "member_shear", "joint_shear")
    with open_source(
        mafsal.run_study(folder / "study.toml", folder / "out", jobs=1, report=False).folder
    ) as source:
        return Assessed(
            mafsal.read_building(folder / "workshop.toml"),
            {name: source.table(name) for name in (*names, "performance", "performance_rules")},
            source.run("workshop pushover -X modal").arrays["axial_kN"][0].tolist(),
        )


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Both readings share it, since a reading changes the judging and not the runs."""
    return tmp_path_factory.mktemp("worked")


@pytest.fixture(scope="module")
def apart(folder):
    return assess(folder, BUILDING)


@pytest.fixture(scope="module")
def combined(folder):
    return assess(folder, re.sub(r"readings = .*\n", "", BUILDING))


@pytest.fixture(scope="module")
def found(apart):
    """Mafsal's value for each row of the page."""
    floor, push = apart.tables["floors"].iloc[0], apart.tables["pushovers"].set_index("direction").loc["-X"]
    members = {member.name: member for member in apart.building.members}
    section = members["A1-A2"].sections[END_I]
    curve = moment_curvature(section, BEAM_UPRIGHT, SIGNS.hogging).bilinear
    left, right = (apart.row("member_damage", name="A1-A2", end=end) for end in "ij")
    foot = apart.row("member_damage", name="A1", end="i")
    shear, joint = apart.row("member_shear", name="A1-A2"), apart.row("joint_shear", name="A2")
    beams = apart.rows("member_damage", kind="beam", direction="X").groupby("name")["ratio_kh"].max()
    rules = apart.rows("performance_rules", rules="chapter_15")
    shares = rules[rules["condition"].str.startswith("beams")].set_index(["level", "allowed_share"])["share"]
    return {
        "Weight, kN": floor["weight_kN"],
        "Centre of mass, x, m": floor["centre_x_m"],
        "Centre of mass, y, m": floor["centre_y_m"],
        "Axial force of A2 at mid-height, kN": apart.gravity_axial_kN[list(members).index("A2")],
        "Period, s": push["period_s"],
        "Base shear, kN": push["target_shear_kN"],
        "Target displacement, m": push["target_displacement_m"],
        "Yield moment, kNm": curve.yield_moment_kNm,
        "Yield curvature, 1/m": curve.yield_curvature,
        "GÖ strain of the beam's concrete": section.concrete_strain_limits.go,
        "GÖ strain of the steel": section.steel_strain_limits.go,
        "Ultimate curvature, 1/m": curve.ultimate_curvature,
        "GÖ rotation by eq. 5.6, rad": left.limit_go / left.shear_factor,
        "Shear of A1-A2, kN": shear.shear_kN,
        "Shear-ratio factor": left.shear_factor,
        "Reduced KH rotation, rad": left.limit_kh,
        "Demand on A1-A2 at A1, rad": left.demand,
        "Demand on A1-A2 at A2, rad": right.demand,
        "Demand on the foot of A1, rad": foot.demand,
        "ωwe of the column": members["A1"].section.confinement,
        "KH rotation of the foot of A1, rad": foot.limit_kh,
        "Shear strength of A1-A2, kN": shear.strength_kN,
        "Shear of joint A2, kN": joint.shear_kN,
        "Strength of joint A2, kN": joint.strength_kN,
        "Share of the beams past KH": shares["KH", 0.35],
        "Share of the beams past GÖ": shares["GÖ", 0.20],
    } | {f"{name}, demand over KH limit": ratio for name, ratio in beams.items()}


def like(printed, value):
    """The value to as many decimals as the page prints."""
    return f"{value:.{len(printed.partition('.')[2])}f}"


@pytest.mark.parametrize("name", HAND)
def test_mafsal_agrees_with_the_hand_calculation(found, name):
    assert found[name] == pytest.approx(HAND[name], rel=TOLERANCES.get(name, EXACT) / 100)


@pytest.mark.parametrize("name", HAND)
def test_the_page_prints_both_values_and_the_tolerance(found, name):
    by_hand, by_mafsal, tolerance = ROWS[name]
    assert by_hand == like(by_hand, HAND[name])
    assert by_mafsal == like(by_mafsal, found[name])
    assert tolerance == f"{TOLERANCES.get(name, EXACT)} %"


def test_the_page_has_no_row_that_is_not_tested():
    assert ROWS.keys() - HAND.keys() == {"Level", "Shear of A1-A2 under −X, kN", "Its shear-ratio factor"}


def test_the_share_of_advanced_beams_alone_misses_the_target_of_table_3_4(apart):
    by_hand = "GÖ" if HAND["Share of the beams past KH"] > 0.35 else "KH"
    assert HAND["Share of the beams past GÖ"] == 0
    [result] = apart.tables["performance"].itertuples()
    assert (result.level, result.code_verdict) == (by_hand, True)
    assert (result.earthquake, result.target, result.target_met) == ("DD-2", "KH", False)
    missed = apart.tables["performance_rules"].query("rules == 'chapter_15' and level != 'SH' and not met")
    assert set(missed["case"]) == {"+X modal", "-X modal"}
    assert set(missed["allowed_share"]) == {0.35}
    levels = apart.tables["pushovers"].set_index("direction")["level"].to_dict()
    assert levels == {"+X": "GÖ", "-X": "GÖ", "+Y": "KH", "-Y": "KH"}


def test_the_page_prints_what_the_combination_of_pushes_changes(apart, combined):
    for column, own in enumerate((apart, combined)):
        shear, factor = ROWS["Shear of A1-A2 under −X, kN"][column], ROWS["Its shear-ratio factor"][column]
        assert shear == like(shear, own.row("member_shear", name="A1-A2").shear_kN)
        assert factor == like(factor, own.row("member_damage", name="A1-A2", end="i").shear_factor)
        assert ROWS["Level"][column] == own.tables["performance"]["level"].item()
