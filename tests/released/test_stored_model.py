"""A results file is judged as the model that produced it, or not at all."""

import copy
import json
import shutil
from dataclasses import replace
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from release_promises import KEPT_TABLES, Description

import mafsal
from mafsal.models import reader, schema
from mafsal.models.defaults import FORMER_DEFAULTS, current_defaults, with_defaults
from mafsal.models.snapshot import restore_snapshot, take_snapshot

FIRST_RELEASE = Path(__file__).with_name("cbdb362")
TUNNEL = {"diameter_m": 6, "volume_loss": 0.01, "trough_width_factor": 0.4, "depth_m": 12, "position_m": 1}
MODELS = sorted(Path(__file__).parents[2].glob("models/*.toml"))


@pytest.fixture(scope="module")
def written_today(tmp_path_factory):
    out = tmp_path_factory.mktemp("today")
    study = FIRST_RELEASE / "inputs/study-core.toml"
    mafsal.run_study(study, out, buildings="old core", analyses="pushover", jobs=1, report=False)
    return out / "results.h5"


@pytest.fixture(params=["first release", "today"])
def results_file(request, written_today):
    return written_today if request.param == "today" else FIRST_RELEASE / "core.h5"


def verdicts(path):
    tables = mafsal.load_tables(path)
    return [tables[name] for name in (*KEPT_TABLES, "assumptions")]


def assert_same(found, expected):
    for first, second in zip(found, expected, strict=True):
        pd.testing.assert_frame_equal(first, second, check_exact=True)


@pytest.fixture
def change_default(monkeypatch):
    """Gives a key another default, as a later release might."""

    def change(table, key, value):
        field = copy.copy(table.model_fields[key])
        field.default = value
        monkeypatch.setitem(table.model_fields, key, field)
        rebuild(table)

    def rebuild(*tables):
        changed.update(dict.fromkeys(tables))
        for table in (*changed, schema.BuildingFile):
            table.model_rebuild(force=True)

    changed = {}
    yield change
    monkeypatch.undo()
    rebuild()


def test_new_defaults_do_not_reach_a_stored_building(results_file, change_default):
    expected = verdicts(results_file)
    change_default(schema.SectionFile, "cover_cm", 4.0)
    change_default(schema.ExistingFile, "hooks_deg", 135)
    change_default(schema.Modelling, "p_delta", False)
    change_default(schema.BuildingFile, "modelling", schema.Modelling())
    read_today = mafsal.read_building(FIRST_RELEASE / "inputs/core.toml")
    assert read_today.members[0].section.cover_m == 0.04 and not read_today.document.modelling.p_delta
    assert_same(verdicts(results_file), expected)


def other_order(frame):
    """The first two columns change places, which only their names and coordinates show."""
    first, second = [k for k, member in enumerate(frame.members) if member.kind == "column"][:2]
    frame.members[first], frame.members[second] = frame.members[second], frame.members[first]


def shorter_columns(frame):
    for index, member in enumerate(frame.members):
        if member.kind == "column":
            bottom, (x, y, z) = member.ends_m
            frame.members[index] = replace(member, ends_m=(bottom, (x, y, z - 0.5)))


def one_more_member(frame):
    frame.members.append(frame.members[0])


def heavier_floor(frame):
    carriers = frame.levels[1, 0.0].carriers
    carriers.append(next(carrier for carrier in carriers if carrier.web)._replace(beam=None))


@pytest.fixture
def change_framing(monkeypatch):
    build_frame = reader.build_frame

    def change(alter):
        def build_altered(*arguments):
            alter(frame := build_frame(*arguments))
            return frame

        monkeypatch.setattr(reader, "build_frame", build_altered)

    return change


def test_new_framing_does_not_reach_a_file_that_holds_its_model(written_today, change_framing):
    expected = verdicts(written_today)
    change_framing(shorter_columns)
    assert mafsal.read_building(FIRST_RELEASE / "inputs/core.toml").members[0].length_m == pytest.approx(2.9)
    assert_same(verdicts(written_today), expected)


@pytest.mark.parametrize(
    ("alter", "words"),
    [
        (other_order, "column A1 of storey 1 has name = A1, and A2 when restored"),
        (shorter_columns, "column A1 of storey 1 has z_j_m = 3.4, and 2.9 when restored"),
        (one_more_member, "the file has 40 members, and the restored model 41"),
        (heavier_floor, "floor 1 has a mass of"),
    ],
)
def test_new_framing_of_a_file_without_its_model_is_refused(change_framing, tmp_path, alter, words):
    shutil.copy(FIRST_RELEASE / "core.h5", tmp_path / "results.h5")
    change_framing(alter)
    with pytest.raises(mafsal.InputError) as error:
        mafsal.write_report(tmp_path)
    assert 'results.h5, building "core": ' in str(error.value) and words in str(error.value)
    assert [file.name for file in tmp_path.iterdir()] == ["results.h5"]


def test_a_members_table_that_is_not_the_models_is_refused(results_file, tmp_path):
    with h5py.File(shutil.copy(results_file, tmp_path / "results.h5"), "r+") as file:
        members = file["buildings/old core/tables/members"]
        members[...] = members[...][::-1]
    with pytest.raises(mafsal.InputError, match=r'building "old core": .* cannot be judged'):
        mafsal.load_tables(tmp_path)


def test_a_snapshot_that_is_not_understood_is_refused_in_one_line(written_today, tmp_path):
    with h5py.File(shutil.copy(written_today, tmp_path / "results.h5"), "r+") as file:
        stored = file["buildings/old core/arrays/model_json"]
        renamed = stored[...].tobytes().replace(b"clear_length_m", b"other_length_m")
        stored[...] = np.frombuffer(renamed, dtype=np.uint8)
    with pytest.raises(mafsal.InputError, match=r"its description is not understood .* run the study again"):
        mafsal.load_tables(tmp_path)


@pytest.mark.parametrize("path", [*MODELS, FIRST_RELEASE / "inputs/core.toml"], ids=lambda path: path.stem)
def test_a_building_comes_back_whole_from_its_snapshot_and_from_its_file_with_defaults(path):
    building = mafsal.make_building(
        mafsal.read_building(path).to_data() | {"settlement": {"tunnels": [TUNNEL]}}
    )
    defaults = json.loads(json.dumps(current_defaults()))
    framed_again = mafsal.make_building(with_defaults(building.to_data(), defaults))
    for other in (restore_snapshot(take_snapshot(building), building.document), framed_again):
        assert vars(other.grid) == vars(building.grid)
        np.testing.assert_equal(*({k: vars(v) for k, v in b.loads.items()} for b in (other, building)))
        for name in vars(building).keys() - {"files", "source", "grid", "loads", "warnings"}:
            assert getattr(other, name) == getattr(building, name), name


def test_every_key_has_the_meaning_that_it_had_in_the_first_release():
    """If this fails for a key that you have added, give its former value in `FORMER_DEFAULTS`."""
    released = Description.load(FIRST_RELEASE / "input-files.json").offers
    released = {path.removeprefix("building.").replace("[]", ".*"): facts for path, facts in released.items()}
    for path, default in current_defaults().items():
        if path not in released:
            # A key that is empty unless it is given leaves the former modelling as it was.
            assert path in FORMER_DEFAULTS or default is None, f"{path} is new"
        elif path not in FORMER_DEFAULTS:
            assert default in (None, [], ""), f"{path} has a default that the first release did not have"
        elif stated := [fact.removeprefix("= ") for fact in released[path] if fact.startswith("= ")]:
            assert [FORMER_DEFAULTS[path]] == [json.loads(value) for value in stated], path
    assert FORMER_DEFAULTS.keys() <= current_defaults().keys()
