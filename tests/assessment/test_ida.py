import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mafsal.assessment.ida import Curve, bounded_percentiles, capacity_bounds, percentile_curves
from mafsal.studies.kinds.incremental import climb


def curve(intensities, drifts):
    return Curve.through(np.array(intensities, float), np.array(drifts, float), np.isinf(drifts))


def test_a_capacity_is_at_the_first_passing_even_if_a_stronger_run_survives():
    intensities = np.array([4.0, 1, 2, 3])
    assert capacity_bounds(intensities, np.array([True, False, True, False])) == (1, 2)
    assert capacity_bounds(intensities, np.ones(4, bool)) == (0, 1)
    assert capacity_bounds(intensities, np.zeros(4, bool)) == (4, math.inf)


def test_a_curve_that_weaves_reaches_a_drift_at_its_first_crossing():
    weaving = curve([1, 2, 3, 4, 5], [0.01, 0.03, 0.02, 0.04, math.inf])
    found = [weaving.reaching(drift) for drift in (0.005, 0.025, 0.035, 0.09)]
    np.testing.assert_allclose(found, [(0.5, 0.5), (1.75, 1.75), (3.75, 3.75), (4, 4)])
    assert curve([1], [0.01]).reaching(0.02) == (1, math.inf)
    assert curve([1], [math.inf]).reaching(0.02) == (0, 1)


def test_percentiles_are_given_only_where_the_runs_fix_them():
    curves = [curve([10], [0.1 / slope]) for slope in range(1, 12)]
    early, late = percentile_curves(curves, np.array([0.005, 0.0125]))
    assert early == pytest.approx([1.3, 3, 4.7])
    assert late[:2] == pytest.approx([3.25, 7.5]) and np.isnan(late[2])
    drifts = np.array([1, 2, 3, np.inf, np.inf])
    np.testing.assert_allclose(bounded_percentiles(drifts, drifts), [1.64, 3, np.nan])


@given(st.floats(0.11, 3.1), st.integers(0, 5))
def test_the_climb_brackets_a_capacity(capacity, bisections):
    asked = []
    climb([0.8, 0.1, 0.2, 0.4, 1.6, 3.2], bisections, lambda x: asked.append(x) or x < capacity)
    low, high = capacity_bounds(np.array(asked), np.array(asked) >= capacity)
    assert low < capacity <= high and max(asked) < 2 * capacity + 1e-9
    assert high / low == pytest.approx(2 ** (0.5**bisections), rel=1e-3)


def test_the_climb_waits_for_an_answer():
    asked = []
    climb([1, 2, 3], 2, lambda x: asked.append(x) or {1: True}.get(x))
    assert asked == [1, 2]
