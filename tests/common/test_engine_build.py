"""The engine's own version, and the refusal where it cannot run."""

import itertools
import sys
import tomllib
from importlib import metadata
from pathlib import Path

import pytest
from commands import command
from packaging.requirements import Requirement

import mafsal
from mafsal.batch.sources import code_key
from mafsal.common.engine_build import ENGINE_PACKAGES, engine_version, obstacle
from mafsal.engine import commands
from mafsal.engine.session import load_opensees
from mafsal.store.versions import library_versions

ROOT = Path(__file__).parents[2]
COMPUTERS = [
    ("win32", "AMD64"),
    ("linux", "x86_64"),
    ("linux", "aarch64"),
    ("darwin", "arm64"),
    ("darwin", "x86_64"),
]


def pretend_engine(monkeypatch, version):
    """Another engine, or none, under the same wrapper."""
    installed = metadata.version

    def version_of(package):
        if package != ENGINE_PACKAGES[sys.platform]:
            return installed(package)
        if version is None:
            raise metadata.PackageNotFoundError(package)
        return version

    monkeypatch.setattr(metadata, "version", version_of)


def test_the_version_is_the_one_that_the_loaded_engine_gives():
    assert engine_version().startswith(load_opensees().version() + ".")


def test_another_engine_under_the_same_wrapper_is_reported_and_changes_the_keys(monkeypatch):
    before = code_key.__wrapped__(commands.execute)
    pretend_engine(monkeypatch, "3.8.7.1")
    assert library_versions()["openseespy"] == "3.8.7.1"
    assert "OpenSees 3.8.7 " in command("--version").stdout
    assert code_key.__wrapped__(commands.execute) != before


@pytest.mark.parametrize(("computer", "minor"), list(itertools.product(COMPUTERS, (11, 12, 13, 14))))
def test_the_engine_is_installed_exactly_where_it_is_not_refused(computer, minor):
    system, machine = computer
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    environment = {"sys_platform": system, "platform_machine": machine, "python_version": f"3.{minor}"}
    installed = {
        requirement.name
        for requirement in map(Requirement, project["dependencies"])
        if requirement.name.startswith("openseespy") and requirement.marker.evaluate(environment)
    }
    refused = obstacle(system, machine, (3, minor))
    assert installed == (set() if refused else {"openseespy", ENGINE_PACKAGES[system]})


@pytest.mark.parametrize("minor", [11, 13])
def test_windows_is_told_which_python_to_take(minor):
    cause, cure = obstacle("win32", "AMD64", (3, minor))
    assert f"this is 3.{minor}" in cause and "uv tool install --force --python 3.12" in cure


def test_without_an_engine_nothing_is_started(monkeypatch, tmp_path):
    building = mafsal.read_building(ROOT / "models/three-storey-frame.toml")
    pretend_engine(monkeypatch, None)
    with pytest.raises(mafsal.InputError, match="OpenSees is not installed"):
        mafsal.run_study(ROOT / "analyses/demo.toml", out=tmp_path / "out")
    with pytest.raises(mafsal.InputError, match="OpenSees is not installed"):
        mafsal.run_pushover(building)
    assert not (tmp_path / "out").exists()
    assert "without OpenSees" in command("--version").stdout


def test_an_engine_that_does_not_load_gives_the_reason_behind_the_wrappers(monkeypatch):
    def load():
        try:
            raise ImportError("libblas.so.3: cannot open shared object file")
        except ImportError:
            raise RuntimeError("Failed to import openseespy on Linux.")  # noqa: B904

    monkeypatch.setattr(commands, "load_opensees", load)
    with pytest.raises(mafsal.InputError, match=r"does not load: libblas\.so\.3.*Install Mafsal"):
        commands._loaded_opensees.__wrapped__()
