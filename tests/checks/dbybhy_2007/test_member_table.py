import io

import pandas as pd
import pytest

from mafsal.checks.dbybhy_2007 import MemberTables, read_tables
from mafsal.common.errors import InputError


@pytest.fixture
def clean(workspace):
    return (workspace / "tests/data/portal-members.csv").read_text(encoding="utf-8")


@pytest.fixture
def assess(tmp_path):
    def assess(content, **settings):
        (path := tmp_path / "members.csv").write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        given = {"concrete_MPa": 16, "steel_MPa": 220, "knowledge": "comprehensive"} | settings
        return read_tables(MemberTables(name="portal", members=str(path), **given), None).assess()

    return assess


def edited(text, row, **cells):
    table = pd.read_csv(io.StringIO(text), dtype=str)
    for name, value in cells.items():
        table.loc[row, name] = value
    return table.to_csv(index=False)


def test_a_portal_by_hand(assess, clean):
    found = assess(
        edited(clean, 0, hogging_i_kNm="60", hogging_j_kNm="-60", sagging_i_kNm="40", sagging_j_kNm="40")
    )
    members = found.members.set_index(["direction", "name"])
    added = (40 + 25.5 + 60 - 25.5) / 4.6
    for sway, lifted, pressed in (("+X", "S1", "S2"), ("-X", "S2", "S1")):
        assert members.loc[(sway, "Kiriş 1"), "r"] == pytest.approx(150.25 / (60 - 25.5))
        assert members.loc[(sway, "Kiriş 1"), "capacity_shear_kN"] == pytest.approx(20 * 4.6 / 2 + 100 / 4.6)
        assert members.loc[(sway, lifted), "axial_kN"] == pytest.approx(1050.5 - added)
        column = members.loc[(sway, pressed)]
        assert column["joint_shear_kN"] == pytest.approx(1.25 * 22 * 6.03 - column["capacity_shear_kN"])
        assert column["joint_strength_kN"] == pytest.approx(0.45 * 40 * 40 * 1.6)
    assert (found.summary["level_2007"], found.summary["not_checked"]) == ("CG", "+Y, -Y")


def test_spreadsheets_read_as_the_clean_table(assess, clean):
    pd.read_csv(io.StringIO(clean)).to_excel(workbook := io.BytesIO(), index=False)
    turkish = clean.replace(",", ";").replace(".", ",").replace("1050,5", "1.050,5").replace("Φ", "Ø")
    turkish = turkish.replace("storey;direction;member;kind", "Kat;Yön;Eleman;Tür").replace(
        "column;no", "Kolon;HAYIR"
    )
    saved = [
        workbook.getvalue(),
        turkish.replace("\n", "\r\n").encode("cp1254"),
        clean.replace(",", "\t").encode("utf-16"),
        ("Block A\n\n" + clean.replace("-", "−") + ",,,\n").encode("utf-8-sig"),
    ]
    expected = assess(clean).ends
    for content in saved:
        pd.testing.assert_frame_equal(assess(content).ends, expected)


@pytest.mark.parametrize(
    ("row", "column"),
    [
        *(
            (0, name)
            for name in (
                "clear_length_m",
                "ties",
                "confined",
                "gravity_j_kNm",
                "top_steel_j_cm2",
                "load_kN_m",
            )
        ),
        *(
            (1, name)
            for name in ("width_cm", "face_steel_cm2", "gravity_axial_kN", "earthquake_i_kNm", "ties")
        ),
    ],
)
def test_a_missing_value_leaves_the_level_undetermined(assess, clean, row, column):
    summary = assess(edited(clean, row, **{column: ""})).summary
    assert summary["level_2007"] == "undetermined"
    assert summary["unjudged_members"] > 0


def test_drift_alone_can_decide_the_level(assess, clean):
    summary = assess(edited(clean, 1, drift_ratio="0.041", ties="")).summary
    assert summary["level_2007"] == "collapse"
    assert summary["governing"].endswith("columns past GÇ: 1 (S1 δ/h 0.0410)")


def test_a_part_of_a_building_has_no_level(assess, clean):
    found = assess(clean, whole_building=False)
    assert (found.summary, len(found.storeys), len(found.members)) == ({}, 0, 6)


@pytest.mark.parametrize(
    ("row", "cells", "message"),
    [
        (1, {"width_cm": "0.4"}, "line 3, width_cm: 0.4 is out of range"),
        (1, {"drift_ratio": "0.65"}, "line 3, drift_ratio: 0.65 is out of range"),
        (1, {"kind": "colum"}, 'line 3, kind: .* Did you mean "column"'),
        (1, {"load_kN_m": "5"}, "a column takes no load_kN_m"),
        (2, {"member": "s1"}, "line 4: s1 of storey 1 under .X is also in line 3"),
        (0, {"joint_j": "S9"}, 'line 2, joint_j: storey 1 has no column or wall "S9"'),
        (0, {"earthquake_j_kNm": "150"}, "one sign at both ends"),
        (0, {"gravity_i_kNm": "25", "gravity_j_kNm": "25"}, "sag under gravity"),
        ([1, 2], {"gravity_axial_kN": "-1050"}, "Give compression as positive"),
        (1, {"axial_kN": "900"}, "axial_kN belongs to one sway"),
        (1, {"storey": "top"}, "line 3: a row needs"),
    ],
)
def test_a_wrong_cell_is_named(assess, clean, row, cells, message):
    with pytest.raises(InputError, match=f"members.csv.*{message}"):
        assess(edited(clean, row, **cells))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"knowledge": None}, "knowledge level is missing"),
        ({"joint_correction": ["S7"]}, '"S7", which is no column'),
        ({"periods_s": {"X": 0.5}}, "Give all or none"),
    ],
)
def test_wrong_settings_are_refused(assess, clean, settings, message):
    with pytest.raises(InputError, match=message):
        assess(clean, **settings)
