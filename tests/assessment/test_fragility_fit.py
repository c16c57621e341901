import numpy as np
import pytest
from scipy import stats

from mafsal.assessment.fragility import TooLittleData, fit_fragility
from mafsal.common.errors import InputError

MEDIAN, DISPERSION = 1.2, 0.4
STRIPES = np.array([0.4, 0.7, 1.0, 1.4, 2.0])


def capacities(count, seed=0):
    return MEDIAN * np.exp(DISPERSION * np.random.default_rng(seed).standard_normal(count))


def bracketed(exact):
    """As an incremental analysis knows them, which stops at the last stripe."""
    edges, above = np.r_[0, STRIPES, np.inf], np.searchsorted(STRIPES, exact)
    return edges[above], edges[above + 1]


def striped(exact):
    """Every record at every stripe."""
    intensity, passed = np.tile(STRIPES, len(exact)), (exact[:, None] <= STRIPES).ravel()
    records = list(np.repeat(np.arange(len(exact)), len(STRIPES)))
    return np.where(passed, 0, intensity), np.where(passed, intensity, np.inf), records


def test_exact_capacities_give_the_closed_form():
    exact = capacities(30)
    fit, logs = fit_fragility(exact, exact), np.log(exact)
    assert (fit.median, fit.dispersion) == pytest.approx((np.exp(logs.mean()), logs.std()), rel=1e-5)
    margin = stats.t.ppf(0.95, 29) * logs.std() / np.sqrt(30)
    assert fit.median_bounds == pytest.approx(np.exp(logs.mean() + np.array([-margin, margin])), rel=1e-4)
    assert fit.probability([0, fit.median, fit.intensity(0.1)[0]]) == pytest.approx([0, 0.5, 0.1])


@pytest.mark.parametrize("observe", [bracketed, striped])
def test_known_parameters_are_recovered(observe):
    fit = fit_fragility(*observe(capacities(4000)))
    assert fit.median == pytest.approx(MEDIAN, rel=0.02)
    assert fit.dispersion == pytest.approx(DISPERSION, rel=0.04)


def test_bracketed_capacities_agree_with_scipy():
    lower, upper = bracketed(capacities(40))
    with np.errstate(divide="ignore"):
        mean, deviation = stats.norm.fit(stats.CensoredData.interval_censored(np.log(lower), np.log(upper)))
    fit = fit_fragility(lower, upper)
    assert (fit.median, fit.dispersion) == pytest.approx((np.exp(mean), deviation), rel=1e-3)


def test_two_stripes_are_met_exactly():
    lower, upper = [0] * 4 + [1] * 16 + [0] * 15 + [2] * 5, [1] * 4 + [np.inf] * 16 + [2] * 15 + [np.inf] * 5
    assert fit_fragility(lower, upper).probability([1, 2]) == pytest.approx([0.2, 0.75], abs=1e-5)


@pytest.mark.parametrize("observe", [bracketed, striped])
def test_the_bounds_hold_the_truth_nine_times_in_ten(observe):
    fits = [fit_fragility(*observe(capacities(22, seed))) for seed in range(100)]
    for name, truth in (("median_bounds", MEDIAN), ("dispersion_bounds", DISPERSION)):
        low, high = np.transpose([getattr(fit, name) for fit in fits])
        assert 0.82 <= np.mean((low <= truth) & (truth <= high)) <= 0.98


def test_running_the_same_records_again_does_not_narrow_the_bounds():
    lower, upper, records = striped(capacities(22))
    once, twice = fit_fragility(lower, upper, records), fit_fragility([*lower] * 2, [*upper] * 2, records * 2)
    assert twice.median_bounds == pytest.approx(once.median_bounds, rel=1e-3)


@pytest.mark.parametrize(
    ("lower", "upper", "reason"),
    [
        ([], [], "few_records"),
        ([1, 2, 3, 4], [1, 2, 3, 4], "few_records"),
        ([1, 2, 3, 3, 3], [2, 3, np.inf, np.inf, np.inf], "few_exceed"),
        ([0] * 6, [1] * 6, "all_exceed"),
        ([1] * 6, [2] * 6, "no_scatter"),
        ([0, 0, 0, 1, 1, 1], [1, 1, 1, 2, 2, 2], "no_scatter"),
        ([0, 0, 0, 1, 0, 2, 2, 2], [1, 1, 1, np.inf, 2, np.inf, np.inf, np.inf], "no_trend"),
    ],
)
def test_too_little_data_is_not_fitted(lower, upper, reason):
    with pytest.raises(TooLittleData) as raised:
        fit_fragility(lower, upper)
    assert raised.value.reason == reason


@pytest.mark.parametrize(
    "arguments",
    [([1, 2], [1]), ([2], [1]), ([np.nan], [1]), ([-1], [1]), ([1], [2], ["a", "b"]), ([1], [2], None, 90)],
)
def test_impossible_input_is_refused(arguments):
    with pytest.raises(InputError):
        fit_fragility(*arguments)
