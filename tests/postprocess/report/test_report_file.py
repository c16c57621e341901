import pandas as pd
import pytest

from mafsal.common.errors import InputError
from mafsal.postprocess.report_reader import parse_report, read_report_file

COMPARE = '[[comparisons]]\nquantity = "Q"\nfile = "values.csv"\ncolumn = "height_m"\nkeys = ["storey"]\n'
FLOORS = COMPARE + 'table = "floors"\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[[figures]]\nkind = "spectrra"', r'figures\[1\]: there is no kind .* Did you mean "spectra"'),
        ('[[figures]]\nkind = "building"\nviews = ["side"]', r"figures\[1\]\.views"),
        ('[[figures]]\nkind = "side_by_side"\nplots = [{table = "flors", x = "a", y = "b"}]', '"floors"'),
        ('[[tables]]\ntable = "floors"\nacross = "storey"', "go together"),
        (COMPARE + 'table = "flors"', r'comparisons\[1\]\.table: .* Did you mean "floors"'),
        (FLOORS + "tolerance.relative = 20", r"tolerance\.relative"),
        (FLOORS + "select = { storey = 7 }", "leaves no row"),
        (FLOORS + 'rank_over = "building"', "not a key"),
        (FLOORS + 'is_one_of = ["KH"]', "yes or no"),
        (FLOORS + 'published = "typed"', "3.l"),
    ],
)
def test_faults_are_named_before_anything_runs(report_file, text, message):
    with pytest.raises(InputError, match=message):
        read_report_file(report_file(text, "storey,value,typed\n1,3.1,3.l\n2,2.9,2.9\n"))


@pytest.fixture(scope="module")
def kurt(workspace):
    return parse_report(read_report_file(workspace / "postprocess/kurt-2023.toml")[0])


def test_kurt_has_every_numbered_figure_and_table(kurt):
    figures = [f"3.{n}" for n in range(2, 28) if n not in (12, 15)]
    figures += [f"4.{n}" for n in range(1, 7)] + [f"B.{n}" for n in range(1, 12)]
    tables = ["3.6", "3.7", "3.8", "3.9", "4.1", "4.2"]
    for entries, numbers in ((kurt.figures, figures), (kurt.tables, tables)):
        assert {entry.number.rstrip("abcd") for entry in entries if entry.number} == set(numbers)


def test_kurt_compares_every_published_demand(kurt, workspace):
    published = pd.read_csv(workspace / "postprocess/kurt-2023-demands.csv")
    compared = {
        (entry.select["quantity"], entry.select["statistic"], row[0], int(row[1]), row[2])
        for entry in kurt.comparisons
        if entry.file == "kurt-2023-demands.csv" and len(entry.keys) == 2
        for row in entry.rows
    }
    columns = ["quantity", "statistic", "building", "storey", "value"]
    assert compared == set(published[columns].itertuples(index=False, name=None))
