import json

import pytest
from commands import command

from mafsal import read_building


@pytest.fixture
def frame(workspace):
    return workspace / "tests/data/small-frame.toml"


def test_design_writes_a_building_and_its_schedule_and_keeps_what_is_there(frame, tmp_path):
    out = tmp_path / "new" / "okul.toml"
    printed = json.loads(command("design", frame, "--out", out, "--json").stdout)
    assert printed["files"] == [str(out), str(out.with_name("okul-beams.csv"))]
    columns = [member for member in read_building(out).members if member.kind == "column"]
    steel = sum(1e6 * column.section.steel_area_m2 for column in columns)
    assert sum(row["column_mm2"] for row in printed["steel"]) == pytest.approx(steel)
    out.write_text("mine")
    assert "exists" in command("design", frame, "--out", out, exit_code=2).stderr
    assert out.read_text() == "mine"
    assert "A11" in command("design", frame, "--out", out, "--overwrite").stdout


def test_a_thin_wall_stops_the_design_unless_it_is_accepted(workspace, tmp_path):
    arguments = ("design", workspace / "tests/data/small-wall.toml", "--out", tmp_path / "a.toml")
    assert "W fails least_thickness_m" in command(*arguments, exit_code=2).stderr
    assert not list(tmp_path.iterdir())
    assert "NOT MET: W fails least_thickness_m" in command(*arguments, "--accept-shortfalls").stdout


@pytest.mark.parametrize(
    ("flag", "value"), [("--method", "modal"), ("--dd3-ratio", 40), ("--infill", "none")]
)
def test_a_bad_option_is_named(frame, tmp_path, flag, value):
    assert command("design", frame, "--out", tmp_path / "a.toml", flag, value, exit_code=2).stderr.startswith(
        flag
    )
