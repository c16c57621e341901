"""The declared columns of the stored tables."""

import pandas as pd
import pytest
from release_promises import RELEASES

import mafsal
from mafsal.store import columns
from mafsal.store.entry import Entry
from mafsal.studies.kinds import KINDS


def test_every_kind_of_analysis_declares_its_tables():
    assert set(columns.TABLES) == {"study", "building", "suite", "cross_check", *KINDS}


def test_every_released_column_is_declared():
    seen = set()
    for path in (path for release in RELEASES for path in release.glob("*.h5")):
        with mafsal.open_results(path) as results:
            entries = [(run.analysis, results.run(run.run)) for run in results.runs.itertuples()]
            entries += [("building", entry) for entry in results.buildings.values()]
            entries += [("suite", entry) for entry in results.suites.values()]
            for owner, entry in entries:
                for name, table in entry.tables.items():
                    assert set(table) <= set(" ".join(columns.TABLES[owner][name]).split())
                    seen.add(owner)
    assert {"building", "suite", "pushover", "dbybhy_2007"} <= seen


@pytest.mark.parametrize(
    ("name", "names", "words"),
    [
        ("capacity_curve", ["roof_displacement_m"], r"lacks \['base_shear_kN'\], and adds nothing"),
        ("capacity_curve", ["roof_displacement_m", "base_shear_kN", "x"], r"lacks nothing, and adds \['x'\]"),
        ("curve", ["roof_displacement_m"], '"curve" of "pushover" is not declared'),
    ],
)
def test_a_table_that_differs_from_its_declaration_is_refused(name, names, words):
    with pytest.raises(ValueError, match=words):
        columns.checked("pushover", Entry(tables={name: pd.DataFrame(columns=names)}))


@pytest.mark.parametrize("owner", ["building", "modal"])
def test_a_study_checks_its_tables_as_it_writes_them_and_keeps_its_runs(
    owner, workspace, tmp_path, monkeypatch
):
    study, building = tmp_path / "study.toml", (workspace / "tests/data/small-frame.toml").as_posix()
    study.write_text(f'buildings = ["{building}"]\n[modal]\n')
    monkeypatch.setitem(columns.TABLES[owner], "modes", columns.Columns("mode period_s"))
    with pytest.raises(ValueError, match=f'"modes" of "{owner}" differs'):
        mafsal.run_study(study, tmp_path / "out", jobs=1, report=False)
    assert not (tmp_path / "out/results.h5").exists()
    assert mafsal.plan_study(study, tmp_path / "out")["done"].all()
