"""Headings as people write them, and the naming of all that a table's reader leaves out."""

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mafsal.common.errors import InputError
from mafsal.common.notices import collect_notices, notice
from mafsal.common.tables import read_table


def read(folder, text, **options):
    (folder / "table.csv").write_text(text, "utf-8")
    with collect_notices() as noticed:
        rows = read_table(
            folder / "table.csv", ["storey"], ["ties", "height_m"], {"kat": "storey"}, **options
        )
    return rows, noticed


def test_a_notice_reaches_every_open_block_once_and_no_closed_one():
    with collect_notices() as outer:
        with collect_notices() as inner:
            notice("a")
            notice("a")
        notice("b")
    notice("c")
    assert (outer, inner) == (["a", "b"], ["a"])


@given(
    st.sampled_from(["sargı", "sargi", "SARGI", "sargý", "Tie"]),
    st.sampled_from(["", "lar", "s"]),
    st.sampled_from(["", " (mm/cm)", " [Φ/cm]", " aralığı", " araligi"]),
)
def test_a_heading_is_read_in_every_form(tmp_path_factory, word, plural, unit):
    text = f"Kat no;{word}{plural}{unit}\n1;Φ8/10\n"
    rows, noticed = read(tmp_path_factory.getbasetemp(), text, synonyms={"sargı": "ties"})
    assert (rows[0]["storey"], rows[0]["ties"], noticed) == ("1", "Φ8/10", [])


@given(st.text("abehikmstçü ()_", min_size=1, max_size=10).filter(str.strip))
def test_any_column_is_read_refused_or_named(tmp_path_factory, heading):
    try:
        rows, noticed = read(tmp_path_factory.getbasetemp(), f"storey;{heading}\n1;x\n")
    except InputError:
        return
    assert ("x" in rows[0].cells.values()) != (f'"{heading.strip()}"' in "".join(noticed))


def test_another_unit_is_never_taken_for_ours(tmp_path):
    rows, noticed = read(tmp_path, "kat;Yükseklik (cm)\n1;300\n", synonyms={"yükseklik": "height_m"})
    assert rows[0]["height_m"] == ""
    assert '"Yükseklik (cm)" is not used' in noticed[0]


def test_a_loose_heading_gives_way_to_an_exact_one_and_two_loose_ones_are_refused(tmp_path):
    rows, noticed = read(tmp_path, "Kat no;kat\n7;1\n")
    assert rows[0]["storey"] == "1"
    assert '"Kat no" is not used' in noticed[0]
    with pytest.raises(InputError, match="could both be"):
        read(tmp_path, "Kat no;Katlar\n7;1\n")


def test_titles_idle_rows_and_unheaded_columns_are_named_and_remarks_are_not(tmp_path):
    _, noticed = read(tmp_path, "# mine\nTitle\n;kat;# by;ties (%)\nx;1;me;2\n# later\n;;you;\n")
    assert [text.split(". ")[0] for text in noticed] == [
        "table.csv, line 2: not read, since it is above the header",
        "table.csv: the column number 1 (it has no heading) is not used",
        'table.csv: the column "ties (%)" is read as ties, and is not divided by 100',
        "table.csv, line 6: not read, since every column that is used is empty there.",
    ]


def test_other_and_hidden_sheets_are_named(tmp_path):
    book = openpyxl.Workbook()
    for title, rows in {"A": [["storey"], [1]], "B": [["Storey no"], [2]], "C": [["storey"], [3]]}.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book["C"].sheet_state = "hidden"
    book.save(tmp_path / "table.xlsx")
    with collect_notices() as noticed:
        assert [row["storey"] for row in read_table(tmp_path / "table.xlsx", ["storey"])] == ["1"]
    assert len(noticed) == 2
    assert 'hidden sheet "C"' in noticed[0]
    assert 'sheet "B" is not read' in noticed[1]


@pytest.mark.parametrize("other", ["4.013,4", "2,5"])
@pytest.mark.parametrize("delimiter", ";\t")
def test_the_thousands_of_turkish_excel_are_read_and_said(tmp_path, other, delimiter):
    rows, _ = read(tmp_path, f"kat;height_m\n1;3.925\n2;2,875\n3;{other}\n".replace(";", delimiter))
    with collect_notices() as noticed:
        assert [row.number("height_m") for row in rows[:2]] == [3925, 2.875]
    assert "read as thousands" in noticed[0]
