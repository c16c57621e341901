"""A run's key follows the code that the run can execute, wherever that code lies."""

import inspect
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import mafsal
from mafsal.analyses.time_history import shake
from mafsal.batch import fingerprint, sources
from mafsal.engine.nonlinear import build_model

STUDY = "buildings = ['frame.toml']\n[modal]\n[pushover]\ndirections = ['+X']\n"
PRINT_KEYS = """
from mafsal.studies.running import Plan, Selection
from mafsal.studies.reader import read_study
print(*(job.key for job in Plan(read_study("study.toml"), Selection(), [], True).jobs))
"""


def test_every_module_that_python_loads_for_a_time_history_is_in_its_key():
    script = (
        f"import sys, {shake.__module__}\n"
        "print(*(m.__file__ for name, m in sys.modules.items() if name.startswith('mafsal.')), sep='\\n')"
    )
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    loaded = {Path(line) for line in printed.stdout.splitlines()}
    assert len(loaded) > 30 and loaded <= sources.source_files(Path(inspect.getfile(shake)))


def test_an_edit_changes_the_keys_that_it_can_affect_even_after_its_file_has_moved(tmp_path, workspace):
    package = shutil.copytree(sources.PACKAGE, tmp_path / "mafsal")
    shutil.copy(workspace / "tests/data/small-frame.toml", tmp_path / "frame.toml")
    (tmp_path / "study.toml").write_text(STUDY)
    (package / "elsewhere").mkdir()
    (package / "elsewhere/__init__.py").touch()
    (package / "engine/responses.py").rename(package / "elsewhere/sampling.py")
    for file in package.rglob("*.py"):
        text = file.read_text(encoding="utf-8")
        file.write_text(text.replace("engine.responses", "elsewhere.sampling"), encoding="utf-8")

    def keys_after_editing(*names):
        for name in names:
            with (package / name).open("a", encoding="utf-8") as file:
                file.write("EDITED = True\n")
        arguments = [sys.executable, "-c", PRINT_KEYS]
        done = subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True, check=True)
        return dict(zip(("modal", "pushover"), done.stdout.split(), strict=True))

    first = keys_after_editing()
    framed = keys_after_editing("models/framing.py", "postprocess/page.py")
    # A push is keyed by its OpenSees commands, which this edit of the framing leaves as they were.
    assert framed["modal"] != first["modal"] and framed["pushover"] == first["pushover"]
    assert keys_after_editing("elsewhere/sampling.py")["pushover"] != first["pushover"]


@pytest.mark.parametrize(
    "line", ["from mafsal.engine.gone import x", "import mafsal", "from mafsal import x"]
)
def test_an_import_that_cannot_be_traced_is_refused(tmp_path, line):
    (tmp_path / "job.py").write_text(f"def run():\n    {line}\n")
    with pytest.raises(mafsal.MafsalError, match="cannot be traced"):
        sources.source_files(tmp_path / "job.py")


def test_gauge_lengths_that_give_the_same_commands_give_different_keys(workspace):
    data = mafsal.read_building(workspace / "tests/data/small-wall.toml").to_data()
    short, shorter = (
        build_model(mafsal.make_building(data | {"modelling": {"wall_gauge_length_m": length}}))
        for length in (0.4, 0.2)
    )
    assert short.commands == shorter.commands
    assert fingerprint(short.contents()) != fingerprint(shorter.contents())
