import numpy as np
import pytest

from mafsal.common.errors import InputError
from mafsal.postprocess.catalogue import draw
from mafsal.postprocess.report import open_source

ENTRY = """
[[comparisons]]
quantity = "Q"
file = "values.csv"
"""
HEIGHTS = ENTRY + 'table = "floors"\ncolumn = "height_m"\nkeys = ["building", "storey"]\n'


@pytest.fixture
def compare(finished, report_file):
    def table(text, values):
        with open_source(finished, report_file=report_file(text, values)) as source:
            return source.table("comparison")

    return table


def test_a_tolerance_is_a_share_of_the_published_value(compare):
    # The storeys are 3.1 and 2.9 m: 3.1 is 24 % above 2.5, though 2.5 is only 19 % below 3.1.
    table = compare(
        HEIGHTS + "tolerance.relative = 0.2", "building,storey,value\nframe,1,2.5\nFRAME,2.0,3.625\n"
    )
    assert list(table)[:7] == ["quantity", "case", "published", "computed", "ratio", "tolerance", "within"]
    assert list(table["ratio"]) == pytest.approx([1.24, 0.8])
    assert list(table["tolerance"]) == pytest.approx([0.5, 0.725])
    assert list(table["within"]) == [False, True]


def test_what_was_not_computed_is_never_within(compare):
    table = compare(HEIGHTS + "tolerance.absolute = 9", "building,storey,value\nframe,3,3\nother,1,3\n")
    assert list(table["outcome"]) == ["not_computed"] * 2
    assert list(table["within"]) == [False, False]


def test_values_saved_by_a_turkish_excel(compare):
    values = "Kat yükseklikleri\r\n\r\nBuilding;Storey;Value\r\nframe;1;310,0\r\nframe;2;\r\n".encode(
        "cp1254"
    )
    table = compare(HEIGHTS + "factor = 100", values)
    assert list(table[["published", "computed"]].iloc[0]) == pytest.approx([310, 310])
    assert list(table["outcome"]) == ["reported"]


def test_ranks_are_taken_within_the_other_keys(compare, awkward):
    values = f"building,storey,value\nframe,1,5\nframe,2,4\n{awkward},1,1\n{awkward},2,2\nother,1,1\n"
    table = compare(HEIGHTS + 'rank_over = "storey"', values)
    assert list(table["published"]) == [2, 1, 1, 2, 1]
    assert list(table["computed"][:4]) == [2, 1, 2, 1]
    assert list(table["outcome"]) == ["within", "within", "outside", "outside", "not_computed"]


def test_words_and_membership(compare):
    entry = ENTRY + 'table = "assumptions"\ncolumn = "strengths"\nkeys = ["building"]\n'
    assert list(compare(entry, "building,value\nframe,Expected\nframe,existing\n")["within"]) == [True, False]
    for choices, computed in (('["existing", "expected"]', "yes"), ('["existing"]', "no")):
        table = compare(f"{entry}is_one_of = {choices}", "building,value\nframe,no\n")
        assert (table["computed"][0], table["within"][0]) == (computed, computed == "no")


def test_rows_that_differ_are_refused_unless_aggregated(compare):
    entry, values = HEIGHTS.replace(', "storey"', ""), "building,value\nframe,6\n"
    with pytest.raises(
        InputError, match=r"comparisons\[1\]: 2 rows of floors fit frame; they differ in storey"
    ):
        compare(entry, values)
    assert compare(entry + 'aggregate = "sum"', values)["computed"][0] == pytest.approx(6.0)


def test_published_values_are_drawn_beside_their_own_rows_only(finished, report_file):
    entry = HEIGHTS.replace(', "storey"', "") + 'aggregate = "max"\nfactor = 100\n'
    options = {"table": "floors", "x": "building", "y": "height_m"}
    with open_source(finished, report_file=report_file(entry, "building,value\nframe,400\n")) as source:
        drawing = draw(source, "scatter", options | {"aggregate": "max"})
        assert list(drawing.data["published"]) == pytest.approx([4.0, np.nan], nan_ok=True)
        assert [line.get_ydata()[0] for line in drawing.figure.axes[0].lines] == pytest.approx([3.1, 4.0])
        assert "published" not in draw(source, "scatter", options | {"aggregate": "mean"}).data
        assert "published" not in draw(source, "scatter", options).data
