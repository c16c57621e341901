import datetime

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mafsal.common.errors import InputError
from mafsal.common.tables import read_table

CLEAN = [("1", "3Ø14", 2.5), ("2", "4Ø16", 1250.0)]


def read(path):
    rows = read_table(path, ["storey", "bars", "length_m"], ["note"], {"kat": "storey", "donatı": "bars"})
    return [(row["storey"], row["bars"], row.number("length_m")) for row in rows]


def saved(folder, text, encoding="utf-8"):
    (folder / "table.csv").write_bytes(text.encode(encoding))
    return folder / "table.csv"


def workbook(folder, rows, merge=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    if merge:
        book.active.merge_cells(merge)
    book.save(folder / "table.csv")  # told by content, not by name
    return folder / "table.csv"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("storey,bars,length_m\n1.0,3Ø14,2.5\n2,4Ø16,1250", "utf-8"),
        (
            "Kiriş listesi;;\r\n;;\r\nKAT;DONATI;Length (m)\r\n1;3Ø14;2,5\r\n;;\r\n2;4Ø16;1.250,0\r\n",
            "cp1254",
        ),
        ("\tBars\tstorey\tlength_m\tby\n\t3Ø14\t1\t2,5\ta, b\n\t4Ø16\t2\t1250\t\n", "utf-16"),
        (
            'sep=,\nstorey,bars,length_m\n# first\n1, 3Ø14 ,"2,5"\nstorey,bars,length_m\n2,4Ø16,1250,,\n',
            "utf-8-sig",
        ),
    ],
)
def test_resaved_tables_read_as_the_clean_one(tmp_path, text, encoding):
    assert read(saved(tmp_path, text, encoding)) == CLEAN


def test_a_workbook_reads_as_the_clean_table(tmp_path):
    rows = [["Title"], [], ["Kat", "Donatı", "length_m"], [1.0, "3Ø14", 2.5], [2, "4Ø16", 1250]]
    assert read(workbook(tmp_path, rows)) == CLEAN


def test_a_merged_cell_counts_for_each_of_its_rows(tmp_path):
    rows = [["storey", "bars", "length_m"], [1, "a", 1], [None, "b", 2]]
    assert read(workbook(tmp_path, rows, "A2:A3")) == [("1", "a", 1), ("1", "b", 2)]


@pytest.mark.parametrize(
    ("cell", "message"), [(datetime.date(2024, 2, 1), "a date"), ("=1+1", "no saved value")]
)
def test_a_cell_that_the_spreadsheet_spoilt_is_refused(tmp_path, cell, message):
    with pytest.raises(InputError, match=f"row 2, storey: .*{message}"):
        read(workbook(tmp_path, [["storey", "bars", "length_m"], [cell, "a", 1]]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("storey;bars;length_m\n1;a;1.250\n", "line 2, length_m: .*could be 1.250 or 1250"),
        ('storey,bars,length_m\n1,a,"1,250"\n2,a,2.5\n', "could be 1.250 or 1250"),
        ("storey,bars,length_m\n\n1,a,2,5\n", "line 3: the row has 4 cells"),
        ("storey,bars,length_m,\n1,a,2,5\n", "line 2: the row has 4 cells"),
        ("storey,bars,lenght_m\n1,a,2\n", 'Did you mean "length_m"'),
        ("storey,bars,length_m,notte\n1,a,2,x\n", 'Did you mean "note"'),
        ("storey,bars\n1,a\n", '"length_m" is missing'),
        ("storey,kat,bars,length_m\n", "twice"),
        ('storey,bars,length_m\n1,"a,2\n2,b,3\n', "line 2: a quotation mark"),
        ("storey,bars,length_m\n1,a,\n", "a number is needed"),
        ("", "empty"),
        ("storey,bars,length_m\n", "no rows"),
        ("PK\x03\x04 and no more", "not a readable XLSX"),
    ],
)
def test_a_bad_table_gets_its_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(saved(tmp_path, text))


def test_the_other_numbers_of_a_file_settle_an_ambiguous_one(tmp_path):
    assert read(saved(tmp_path, "storey;bars;length_m\n1;a;1.250\n2;a;0.5\n"))[0][2] == 1.25


@given(st.text('01,;.\t\n"#a ', max_size=40), st.sampled_from(",;\t"))
def test_any_rows_give_numbers_or_our_error(tmp_path_factory, body, delimiter):
    path = saved(tmp_path_factory.getbasetemp(), delimiter.join(["storey", "bars", "length_m"]) + "\n" + body)
    try:
        assert all(length >= 0 for *_, length in read(path))
    except InputError as error:
        assert error.file == path
