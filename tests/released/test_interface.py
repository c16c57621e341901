"""A program written against a released main keeps working."""

import copy

import pytest
from release_promises import (
    RELEASES,
    Description,
    broken_promises,
    describe_commands,
    describe_input_files,
    describe_python,
    describe_results,
    studies,
)

import mafsal

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


@each_release
def test_functions_and_classes_keep_their_names_parameters_and_defaults(release):
    assert broken_promises(Description.load(release / "python.json"), describe_python()) == []


@each_release
def test_commands_keep_their_arguments_options_and_json_keys(release):
    today = describe_commands(release / "inputs")
    assert broken_promises(Description.load(release / "commands.json"), today) == []


@each_release
def test_input_files_keep_their_keys_choices_defaults_and_ranges(release):
    assert broken_promises(Description.load(release / "input-files.json"), describe_input_files()) == []


@pytest.mark.parametrize(
    ("release", "name"),
    [pytest.param(each, name, id=f"{each.name} {name}") for each in RELEASES for name in studies(each)],
)
def test_a_released_study_still_runs_and_gives_every_column(release, name, tmp_path):
    result = mafsal.run_study(studies(release)[name], tmp_path, jobs=1, report=False)
    assert not result.summary.failures
    assert broken_promises(Description.load(release / f"{name}.json"), describe_results(tmp_path)) == []


def test_a_loss_a_new_demand_and_a_narrower_range_are_breaks_and_an_addition_is_none():
    released = describe_input_files()
    today = copy.deepcopy(released)
    today.offers["building.new_key"].add("string")
    today.requires["building"].remove("name")
    today.ranges["building.live_load_share (value)"] = ["0", "2"]
    assert broken_promises(released, today) == []
    today.offers["building.materials.steel"].remove('"S220"')
    today.requires["building"].add("site")
    today.ranges["building.live_load_share (value)"] = ["0.1", "1"]
    assert broken_promises(released, today) == [
        "building now requires: site",
        "building.live_load_share (value) is narrowed to 0.1 … 1",
        'building.materials.steel has lost: "S220"',
    ]
