"""The Python interface. tests/released holds its names and parameters."""

import inspect
import subprocess
import sys

import numpy as np
import pytest

import mafsal

FUNCTIONS = [name for name in mafsal.__all__ if inspect.isfunction(inspect.unwrap(getattr(mafsal, name)))]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_is_typed_and_documented(name):
    function = inspect.unwrap(getattr(mafsal, name))
    assert function.__doc__
    assert set(function.__annotations__) == {*inspect.signature(function).parameters, "return"}


def test_importing_loads_nothing_until_it_is_used():
    script = "import sys, mafsal; mafsal.InputError; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


@pytest.mark.parametrize(
    ("motion", "dt_s", "place"),
    [(np.ones((100, 2)), 0.01, "shape"), (981 * np.ones(100), 0.01, "in g"), (np.ones(100), 10, "dt_s")],
)
def test_a_motion_in_the_wrong_shape_or_unit_is_refused(workspace, motion, dt_s, place):
    with pytest.raises(mafsal.InputError, match=place):
        mafsal.run_time_history(mafsal.read_building(workspace / "tests/data/small-frame.toml"), motion, dt_s)


def test_a_building_does_not_flood_a_notebook(workspace):
    building = mafsal.read_building(workspace / "tests/data/small-frame.toml")
    assert repr(building) == "<Building 'small frame': 2 storeys, 26 members>"


@pytest.mark.parametrize(
    ("choice", "words"),
    [
        ({"stiffness": "Gross"}, 'Did you mean "gross"'),
        ({"from_storey": 0}, "storeys are 1 to 2"),
        ({"from_storey": 3}, "storeys are 1 to 2"),
    ],
)
def test_modal_analysis_refuses_a_rule_or_a_storey_that_does_not_exist(workspace, choice, words):
    with pytest.raises(mafsal.InputError, match=words):
        mafsal.modal_analysis(mafsal.read_building(workspace / "tests/data/small-frame.toml"), **choice)


def test_a_motion_with_a_gap_has_no_spectrum():
    with pytest.raises(mafsal.InputError, match="not numbers"):
        mafsal.response_spectrum([0.0, 0.1, np.nan, 0.1, 0.0], 0.01, [0.5])
