"""Mafsal replaces only its own unchanged files, and writes each whole or not at all."""

import errno
import json
import os
from pathlib import Path

import pytest

from mafsal.common.errors import InputError
from mafsal.common.notices import collect_notices
from mafsal.schemas import write_schemas
from mafsal.store import atomic
from mafsal.store.owned import OwnedFiles


def write(folder, files):
    with collect_notices() as noticed:
        OwnedFiles(folder, ".ledger").write({name: text.encode() for name, text in files.items()})
    return noticed


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir() if path.name != ".ledger"}


def test_own_files_are_replaced_or_removed_and_a_users_are_kept(tmp_path):
    (tmp_path / "mine.csv").write_text("mine")
    assert write(tmp_path, dict.fromkeys(["a.csv", "b.csv", "c.csv", "d.csv"], "1")) == []
    for name in ("b.csv", "d.csv"):
        (tmp_path / name).write_text("edited")
    assert len(write(tmp_path, dict.fromkeys(["a.csv", "b.csv", "mine.csv"], "2"))) == 3
    assert len(write(tmp_path, dict.fromkeys(["a.csv", "b.csv", "mine.csv"], "3"))) == 2
    kept = {"b.csv": "edited", "d.csv": "edited", "mine.csv": "mine"}
    assert contents(tmp_path) == kept | dict.fromkeys(["a.csv", "b.new.csv", "mine.new.csv"], "3")
    (tmp_path / "b.csv").unlink()
    write(tmp_path, {"b.csv": "4"})
    assert contents(tmp_path) == kept | {"b.csv": "4"}


def test_the_first_releases_list_is_trusted_for_files_no_newer_than_it(tmp_path):
    (tmp_path / "out").mkdir()
    for name in ("out/a.csv", "out/b.csv", "outside.csv"):
        (tmp_path / name).write_text("old")
    (tmp_path / "out/.ledger").write_text(json.dumps(["a.csv", "b.csv", "../outside.csv"]))
    os.utime(tmp_path / "out/b.csv", (4e9, 4e9))
    write(tmp_path / "out", {"a.csv": "new", "b.csv": "new"})
    assert contents(tmp_path / "out") == {"a.csv": "new", "b.csv": "old", "b.new.csv": "new"}
    assert (tmp_path / "outside.csv").exists()


def test_a_full_disk_leaves_whole_files_that_are_still_mafsals(tmp_path, monkeypatch):
    write(tmp_path, {"a.csv": "1", "b.csv": "1"})
    room = [None, None]  # for the ledger and one file

    def fsync(_):
        if not room:
            raise OSError(errno.ENOSPC, "No space left on device")
        room.pop()

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        with pytest.raises(InputError, match="disk is full"):
            write(tmp_path, {"a.csv": "2", "b.csv": "2"})
    assert contents(tmp_path) == {"a.csv": "2", "b.csv": "1"}
    assert write(tmp_path, {"a.csv": "3", "b.csv": "3"}) == []


def test_a_refused_rename_is_tried_again_and_a_held_file_stops_no_other(tmp_path, monkeypatch):
    write(tmp_path, {"held.csv": "1"})
    replace, refusals = Path.replace, {"held.csv": 99, "brief.csv": 3}

    def refusing(source, target):
        if refusals.get(target.name):
            refusals[target.name] -= 1
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refusing)
    monkeypatch.setattr(atomic, "RETRY_AFTER_S", [0] * 5)
    with pytest.raises(atomic.HeldError, match=r"held\.csv"):
        write(tmp_path, {"held.csv": "2", "brief.csv": "2"})
    assert contents(tmp_path) == {"held.csv": "1", "brief.csv": "2"}


def test_an_old_schema_is_replaced_and_another_programs_is_not(tmp_path):
    (tmp_path / "study.schema.json").write_text('{"title": "Mafsal study file"}')
    (tmp_path / "report.schema.json").write_text("{}")
    names = {path.name for path in write_schemas(tmp_path)}
    assert {"study.schema.json", "report.schema.new.json"} <= names
    assert (tmp_path / "report.schema.json").read_text() == "{}"
