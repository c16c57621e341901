"""A rerun with nothing to do leaves the results and the report alone, and any change is still seen."""

import plan_samples as plan
import pytest
import tomli_w
from commands import command

import mafsal
from mafsal.postprocess import report
from mafsal.studies import running

SMALL = {"storey_heights_m": [3.0], "grid": {"x_m": {"1": 0, "2": 5}, "y_m": {"A": 0, "B": 4}}}
STUDY = 'buildings = ["b.toml"]\nreport = "r.toml"\n[pushover]\ndirections = ["+X"]\nsteps = 10\n'


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rerun")
    (folder / "b.toml").write_text(tomli_w.dumps(plan.data(**SMALL)), encoding="utf-8")
    (folder / "r.toml").write_text("default_figures = false\n", encoding="utf-8")
    (folder / "study.toml").write_text(STUDY, encoding="utf-8")
    return folder


@pytest.fixture
def written(folder, monkeypatch):
    """Reruns the study, which is up to date at first, and tells what that wrote."""
    calls = []
    for module, name in ((running, "write_results"), (report, "Page")):
        own = getattr(module, name)
        monkeypatch.setattr(
            module, name, lambda *a, own=own, name=name, **k: calls.append(name) or own(*a, **k)
        )

    def rerun(**options):
        calls.clear()
        rerun.result = mafsal.run_study(folder / "study.toml", folder / "out", jobs=1, **options)
        return list(calls)

    rerun()
    return rerun


def test_nothing_is_written_and_every_table_is_still_returned(written, folder):
    assert written() == []
    assert written.result.report.tables.keys() == mafsal.load_tables(folder / "out").keys()
    assert folder / "out" / "tables" / "performance.csv" in written.result.report.files


def test_the_terminal_says_the_same(written, folder):
    again, anew = (
        command("run", folder / "study.toml", "--out", folder / "out"),
        command("report", folder / "out"),
    )
    assert "up to date" in again.stderr and "What governs" in again.stdout
    assert again.stdout == anew.stdout


def test_another_language_or_a_lost_file_brings_a_new_report(written, folder):
    assert written(lang="tr") == written() == ["Page"]
    (folder / "out" / "tables" / "performance.csv").unlink()
    assert written() == ["Page"]


def test_an_edit_that_changes_no_run_still_reaches_the_results_and_the_report(written, folder):
    (folder / "r.toml").write_text('default_figures = false\ntitle = "Okul"\n', encoding="utf-8")
    assert written() == ["write_results", "Page"] and written.result.summary.reused == 1
    assert "<h1>Okul" in written.result.report.html.read_text(encoding="utf-8")


def test_a_report_from_another_report_file_is_not_taken_for_the_study_s(written, folder):
    (folder / "other.toml").write_text('default_figures = false\ntitle = "Other"\n', encoding="utf-8")
    mafsal.write_report(folder / "out", report_file=folder / "other.toml")
    assert written() == ["Page"]
