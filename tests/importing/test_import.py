"""Models of ETABS and SAP2000 against sums and closed forms, against each other, and as they are saved."""

import json
import math
import random
import re
from pathlib import Path

import pytest
from commands import command

from mafsal import InputError, design_building, import_model, read_building, write_import

OFFICE = Path(__file__).parents[2] / "models" / "small-office.e2k"
TEXT = OFFICE.read_text(encoding="utf-8")
CORNERS = [(0, 0), (7, 0), (7, 4), (0, 4)]


def imported(tmp_path, text, name="model.e2k", encoding="utf-8"):
    (tmp_path / name).write_bytes(text.encode(encoding))
    return import_model(tmp_path / name)


def etabs_table(force="KN", length="M", kN=1.0, m=1.0, wall=False):
    """Four columns of 3 m, 60 cm along X by 30 cm, under stiff beams and 10 kN/m², in any units."""
    lines = [
        f'UNITS "{force}" "{length}"',
        f'STORY "Roof" HEIGHT {3 * m}',
        'STORY "Base" ELEV 0',
        f'MATERIAL "C" TYPE "Concrete" WEIGHTPERVOLUME 0 E {3e7 * kN / m**2} FC {3e4 * kN / m**2}',
        f'FRAMESECTION "S" MATERIAL "C" SHAPE "Concrete Rectangular" D {0.6 * m} B {0.3 * m}',
        'FRAMESECTION "S" AMOD 1000 I3MOD 0.5',
        f'FRAMESECTION "K" MATERIAL "C" SHAPE "Concrete Rectangular" D {0.8 * m} B {0.3 * m} I3MOD 1000',
        f'SHELLPROP "W" PROPTYPE "Wall" MATERIAL "C" WALLTHICKNESS {0.2 * m}',
        'LOADPATTERN "G" TYPE "Dead" SELFWEIGHT 0',
        'MASSSOURCE "M" INCLUDEELEMENTS "No" INCLUDELOADS "Yes"',
        'MASSSOURCELOAD "M" "G" 1',
        'AREA "F" FLOOR 4 "0" "1" "2" "3" 0 0 0 0',
        'AREAASSIGN "F" "Roof" SECTION "None" DIAPH "D"',
        f'AREALOAD "F" "Roof" TYPE "UNIFF" DIR "GRAV" LC "G" FVAL {10 * kN / m**2}',
    ]
    for k, (x, y) in enumerate(CORNERS):
        lines += [f'POINT "{k}" {x * m} {y * m}', f'POINTASSIGN "{k}" "Base" RESTRAINT "UX UY UZ RX RY RZ"']
        lines += [f'LINE "C{k}" COLUMN "{k}" "{k}" 1', f'LINEASSIGN "C{k}" "Roof" SECTION "S"']
        lines += [f'LINE "B{k}" BEAM "{k}" "{(k + 1) % 4}" 0', f'LINEASSIGN "B{k}" "Roof" SECTION "K"']
    if wall:
        lines += ['AREA "P" PANEL 4 "1" "2" "2" "1" 1 1 0 0', 'AREAASSIGN "P" "Roof" SECTION "W"']
    return "\n".join([*lines, "END", ""])


def sap_table(wall=False):
    """The same, with its wall meshed into four panels."""
    joints = {f"{k}{z}": (x, y, z) for k, (x, y) in enumerate(CORNERS) for z in (0, 3)}
    areas = {"F": ["03", "13", "23", "33"]}
    if wall:
        joints |= {f"w{i}{j}": (7, 2 * i, 1.5 * j) for i in range(3) for j in range(3)}
        for i, j in ((0, 0), (0, 1), (1, 0), (1, 1)):
            areas[f"P{i}{j}"] = [f"w{i}{j}", f"w{i + 1}{j}", f"w{i + 1}{j + 1}", f"w{i}{j + 1}"]
    frames = {f"S{k}": (f"{k}0", f"{k}3") for k in range(4)}
    frames |= {f"K{k}": (f"{k}3", f"{(k + 1) % 4}3") for k in range(4)}
    tables = {
        "PROGRAM CONTROL": ['Version=22.0.0 CurrUnits="KN, m, C"'],
        "MATERIAL PROPERTIES 01 - GENERAL": ["Material=C Type=Concrete"],
        "MATERIAL PROPERTIES 02 - BASIC MECHANICAL PROPERTIES": ["Material=C UnitWeight=0 E1=30000000"],
        "MATERIAL PROPERTIES 03B - CONCRETE DATA": ["Material=C Fc=30000"],
        "FRAME SECTION PROPERTIES 01 - GENERAL": [
            "SectionName=S Material=C Shape=Rectangular t3=0.6 t2=0.3 _\n AMod=1000 I3Mod=0.5",
            "SectionName=K Material=C Shape=Rectangular t3=0.8 t2=0.3 I3Mod=1000",
        ],
        "AREA SECTION PROPERTIES": ["Section=W Material=C Type=Shell-Thin Thickness=0.2"],
        "LOAD PATTERN DEFINITIONS": ["LoadPat=G DesignType=Dead SelfWtMult=0"],
        "MASS SOURCE": ["MassSource=M Elements=No Masses=No Loads=Yes LoadPat=G Multiplier=1"],
        "JOINT COORDINATES": [f"Joint={name} XorR={x} Y={y} Z={z}" for name, (x, y, z) in joints.items()],
        "JOINT RESTRAINT ASSIGNMENTS": [
            f"Joint={name} U1=Yes U2=Yes U3=Yes R1=Yes R2=Yes R3=Yes"
            for name, at in joints.items()
            if not at[2]
        ],
        "CONNECTIVITY - FRAME": [f"Frame={name} JointI={i} JointJ={j}" for name, (i, j) in frames.items()],
        "FRAME SECTION ASSIGNMENTS": [f"Frame={name} AnalSect={name[0]}" for name in frames],
        "CONNECTIVITY - AREA": [
            f"Area={name} " + " ".join(f"Joint{k}={joint}" for k, joint in enumerate(own, 1))
            for name, own in areas.items()
        ],
        "AREA SECTION ASSIGNMENTS": [f"Area={name} Section=W" for name in areas if name != "F"],
        "AREA LOADS - UNIFORM TO FRAME": ['Area=F LoadPat=G Dir=Gravity UnifLoad=10 DistType="Two way"'],
    }
    return (
        "".join(f'TABLE: "{name}"\n' + "\n".join(rows) + "\n\n" for name, rows in tables.items())
        + "END TABLE DATA\n"
    )


def sway_period_s(inertia_m4):
    flexibility = 3**3 / (12 * 3e7 * inertia_m4) + 3 / (3e7 / 2.4 * 0.18 * 5 / 6)
    return 2 * math.pi * math.sqrt(280 / 9.81 * flexibility / 4)


@pytest.mark.parametrize(
    "text",
    [
        etabs_table(),
        etabs_table("N", "MM", 1000, 1000),
        etabs_table("KGF", "CM", 1000 / 9.81, 100),
        etabs_table("KIP", "IN", 0.224809, 1 / 0.0254),
        re.sub(r"(\d)\.(\d)", r"\1,\2", etabs_table()).replace("\n", "\r\n"),
        sap_table(),
        re.sub(r"(\d)\.(\d)", r"\1,\2", sap_table()),
    ],
    ids=["kN m", "N mm", "kgf cm", "kip in", "commas", "SAP2000", "SAP2000 with commas"],
)
def test_a_table_has_the_weight_and_the_periods_of_the_closed_form(tmp_path, text):
    model = imported(tmp_path, text)
    assert model.weight_kN == pytest.approx(280, rel=1e-3)
    for inertia_m4 in (0.6 * 0.3**3 / 12, 0.5 * 0.3 * 0.6**3 / 12):
        assert pytest.approx(sway_period_s(inertia_m4), rel=5e-3) in model.periods_s
    column = model.building.members[0].section
    assert (column.depth_m(0), column.depth_m(1)) == pytest.approx((0.6, 0.3))


def test_meshed_panels_become_the_wall_that_one_panel_is(tmp_path):
    whole, meshed = (imported(tmp_path, table(wall=True)) for table in (etabs_table, sap_table))
    assert [member.kind for member in meshed.building.members].count("wall") == 1
    assert meshed.periods_s == pytest.approx(whole.periods_s, rel=1e-6)


def test_the_office_weighs_what_its_parts_add_up_to():
    office = import_model(OFFICE)
    floor, balcony = (11 + 12.8) / 2 * 9, 11 * 1.2
    loads = (
        3 * floor * (3.75 + 2 + 0.6) + 2 * balcony * (3.75 + 2 + 1.5) + 2 * 6 * (12.8 + math.hypot(1.8, 9))
    )
    verticals = 25 * 9.6 * (6 * 0.24 + math.pi * 0.55**2 / 4 + 2 * 2.5 * 0.25)
    beams_m = 8.5 + 12 + 12.8 + 6.5 + 9 + math.hypot(1.8, 9)
    # The program weighs a beam between the columns' faces, which takes off about 0.4 m of each.
    assert office.weight_kN == pytest.approx(
        loads + verticals + 3 * 25 * 0.165 * (beams_m - 12 * 0.4), rel=0.005
    )
    columns = {member.name: member for member in office.building.members if member.kind == "column"}
    assert (columns["P6"].angle_deg, columns["P6"].section.depth_m(1)) == pytest.approx((-11, 0.6))
    assert (columns["B2"].section.diameter_m, len(columns["B2"].section.bars)) == (0.55, 10)


def test_a_diagonal_between_two_grid_crossings_stays_a_diagonal(tmp_path):
    diagonal = 'LINE "X" BEAM "1" "5" 0\nLINEASSIGN "X" "Story1" SECTION "B30x55"\n  END\n'
    building = imported(tmp_path, TEXT.replace("  END\n", diagonal)).building
    beams = [member for member in building.members if member.kind == "beam"]
    assert len(beams) == 37
    assert max(beam.length_m for beam in beams) == pytest.approx(math.hypot(6, 5))


def test_the_command_writes_a_file_with_a_schedule_to_fill_in_and_design_works_on_it(tmp_path):
    path = tmp_path / "office.toml"
    said = json.loads(command("import", OFFICE, "--out", path, "--json").stdout)
    assert said["members"] == {"column": 21, "wall": 6, "beam": 36}
    assert any("Beams have no bars" in sentence for sentence in said["approximations"])
    assert any("unless you have Mafsal design the bars" in text for text in read_building(path).warnings)
    schedule = tmp_path / "office-beams.csv"
    schedule.write_bytes(schedule.read_bytes().replace(b",,,", ",4Φ16,3Φ16,Φ8/20/10".encode()))
    path.write_text(path.read_text(encoding="utf-8").replace("# site", "site"), encoding="utf-8")
    building = read_building(path)
    assert all(member.reinforced for member in building.members if member.kind != "wall")
    assert design_building(building).building.reinforced
    before = path.read_bytes()
    assert "exists" in command("import", OFFICE, "--out", path, exit_code=2).stderr
    assert path.read_bytes() == before


def test_placeholder_bars_are_named_and_left_out(tmp_path):
    model = imported(tmp_path, TEXT.replace('"CHECK"', '"DESIGN"'))
    assert not any(member.reinforced for member in model.building.members)
    assert any("placeholders" in sentence and "D55" in sentence for sentence in model.approximations)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1254"])
def test_names_in_any_encoding_survive_as_text(tmp_path, encoding):
    model = imported(tmp_path, TEXT.replace('"D55"', '"Şaft ]=#ı"'), encoding=encoding)
    written = read_building(write_import(model, tmp_path / "out.toml")[0])
    assert "Şaft ]=#ı" in written.document.sections


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TEXT.replace('TYPE "Concrete"', 'TYPE "Steel"'), "no reinforced-concrete building"),
        (TEXT[: len(TEXT) // 2], "cut short"),
        (TEXT.replace('"KN"', '"STONE"'), "line 8: the units"),
        (TEXT.replace('SECTION "D55"', 'SECTION "D56"'), "D56"),
        ("name = 'a building file'", "no text model"),
    ],
    ids=["steel", "cut", "units", "section", "other"],
)
def test_what_cannot_be_imported_is_refused_with_its_cause(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        imported(tmp_path, text)


@pytest.mark.parametrize("text", [TEXT, sap_table(wall=True)], ids=["ETABS", "SAP2000"])
def test_a_damaged_file_is_read_or_refused_and_never_crashes(tmp_path, text):
    rng, outcomes = random.Random(7), set()
    for _ in range(40):
        words = re.split(r"([ =\n]+)", text)
        for _ in range(3):
            words[2 * rng.randrange(len(words) // 2)] = rng.choice(["", "0", "-1", "1e9", '"x"', "nan"])
        try:
            outcomes.add(math.isfinite(imported(tmp_path, "".join(words)).weight_kN))
        except InputError as error:
            outcomes.add("model.e2k" in str(error) and "refused")
    assert outcomes == {True, "refused"}
