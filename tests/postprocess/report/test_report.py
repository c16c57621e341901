import html
import re
import shutil

import openpyxl
import pandas as pd
import pytest

from mafsal.common.errors import InputError
from mafsal.postprocess.report import write_report

BARE = "default_figures = false\n"
PROFILE = """
[[figures]]
number = "4.1"
caption = "Mine."
kind = "lines"
table = "profiles"
where = { statistic = "mean", direction = "X" }
x = "drift_ratio"
y = "storey"
series = "building"
"""


def page(report):
    return re.sub(r"base64,[^\"]+", "", report.html.read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def report(finished, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    shutil.copy(finished / "results.h5", folder)
    (folder / "report.toml").write_text("featured_buildings = 1")
    return write_report(folder, report_file=folder / "report.toml")


def test_the_page_opens_with_the_verdict_and_needs_no_file_but_its_view(report):
    text = page(report)
    chapters = ["verdict", "buildings", "records", "demands", "damage", "health", "assumptions"]
    assert re.findall(r'<h2 id="(\w+)"', text) == chapters
    assert set(re.findall(r'src="([^"]*)"', text)) == {"data:image/png;", "hinges.html#0"}
    assert "<script src" not in report.html.with_name("hinges.html").read_text(encoding="utf-8")
    assert not re.search(r"<script|<link|https?:", text)
    assert all((report.html.parent / link).is_file() for link in re.findall(r'href="([^#"]+)"', text))
    assert "has 2 of its 3 records. Not found: lost." in text


def test_a_heading_keeps_its_spaces_and_does_not_break_at_a_hyphen(report):
    assert '<th><span class="unbroken">P-Δ</span></th>' in page(report)
    assert ">Damping ratio</th>" in page(report)


def test_each_figure_has_its_vector_file_and_its_data(report):
    pictures = [path for path in report.files if path.suffix == ".png"]
    assert len(pictures) == page(report).count("<img") >= 5
    for picture in pictures:
        assert picture.with_suffix(".pdf").read_bytes().startswith(b"%PDF")
        assert len(pd.read_csv(picture.with_suffix(".csv")))


@pytest.mark.parametrize(
    ("name", "columns"),
    [
        ("runs", "building analysis record angle_deg scale status steps seconds"),
        (
            "storeys",
            "building analysis record angle_deg direction storey displacement_m drift_ratio shear_kN",
        ),
        ("performance", "building analysis level governing"),
    ],
)
def test_the_fixed_tables_start_with_their_fixed_columns(report, name, columns):
    assert " ".join(pd.read_csv(report.html.parent / f"tables/{name}.csv")).startswith(columns)


def test_names_stay_text_everywhere(report, awkward):
    tables = report.html.parent / "tables"
    assert "<b>Şişli" not in page(report)
    assert awkward in html.unescape(page(report))
    assert list(pd.read_csv(tables / "buildings.csv")["building"]) == ["frame", f"'{awkward}"]
    cell = openpyxl.load_workbook(tables / "tables.xlsx", read_only=True)["buildings"]["A3"]
    assert (cell.value, cell.data_type) == (awkward, "s")
    latex = (tables / "buildings.tex").read_text(encoding="utf-8")
    assert r"=A1\&\textless{}b\textgreater{}Şişli\_\$x\$ 5\%\#" in latex


def test_turkish_changes_the_page_and_not_the_data(report, results, report_file):
    text = page(write_report(results, "tr", report_file(BARE + PROFILE)))
    assert "Şekil 4.1" in text
    assert "en az 11 kayıt" in text
    text = re.sub(r"Uyarılar \(İngilizce\).*?</table>", "", text, count=1, flags=re.DOTALL)
    assert not re.search(r"\b(the|of|Storey|Building)\b", text[text.index("<h2") : text.index("Uyarılar")])
    for name in ("tables/storeys.csv", "tables/profiles.csv"):
        assert (results / name).read_bytes() == (report.html.parent / name).read_bytes()


def test_unfinished_runs_show_in_the_verdict_and_under_a_chosen_caption(ended, report_file):
    text = page(write_report(ended(near="collapsed", far="failed"), report_file=report_file(BARE + PROFILE)))
    assert text.index("Not every run reached its end") < text.index('<h2 id="comparison"')
    assert "Mine. Some time histories did not reach their end (frame: 2)" in text


def test_writing_again_removes_only_its_own_files_and_a_fault_removes_nothing(results, report_file):
    absent = '[[figures]]\nnumber = "B.3"\nkind = "accelerograms"\nrecord = "lost"\n'
    first = write_report(results, report_file=report_file(BARE + PROFILE + absent))
    assert first.warnings == ["Figure B.3 is left out: the results hold nothing for record = lost."]
    (results / "figures/mine.png").write_bytes(b"mine")
    with pytest.raises(InputError, match=r'figures\[1\]: the table has no column "drift_raito"'):
        write_report(results, report_file=report_file(BARE + PROFILE.replace("ratio", "raito")))
    assert all(path.is_file() for path in first.files)
    write_report(results, report_file=report_file(BARE))
    assert [path.name for path in (results / "figures").iterdir()] == ["mine.png"]
