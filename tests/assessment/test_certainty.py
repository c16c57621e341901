"""Intervals and probabilities from resampling the pairs, on simulated demands whose truth is known."""

import numpy as np
import pytest

from mafsal.assessment.needed_ratio import needed_ratio
from mafsal.assessment.resampling import interval, resample_pairs
from mafsal.assessment.tbdy2018.certainty import likely_ratios, probabilities
from mafsal.assessment.tbdy2018.damage import member_damage
from mafsal.assessment.tbdy2018.levels import judge, level_ratios

PAIRS, SUITES = 11, 400
RECORDS = [f"pair {run // 2}" for run in range(2 * PAIRS)]
RESAMPLING = resample_pairs(RECORDS)


def scatter(rng, count, deviation):
    """(runs, count) lognormal factors of mean 1. A pair's two runs are alike, and so are a run's members."""
    pair = np.repeat(rng.normal(size=(PAIRS, 1)), 2, axis=0)
    run, member = rng.normal(size=(2 * PAIRS, 1)), rng.normal(size=(2 * PAIRS, count))
    return np.exp(deviation * (0.6 * pair + 0.6 * run + np.sqrt(0.28) * member) - deviation**2 / 2)


@pytest.mark.parametrize(
    ("true_means", "deviation"),
    [([1.0], 0.3), ([1.0], 0.6), (np.linspace(1, 0.7, 20), 0.35), (np.ones(20), 0.35)],
)
def test_nine_intervals_in_ten_cover_the_worst_members_true_mean(true_means, deviation):
    rng, covered = np.random.default_rng(5), []
    for _ in range(SUITES):
        demands = true_means * scatter(rng, len(true_means), deviation)
        resampled = (RESAMPLING.shares @ demands).max(axis=1)
        low, high = interval(RESAMPLING.likely_values(demands.mean(axis=0).max(), resampled))
        covered.append(low <= 1 <= high)
    assert np.mean(covered) == pytest.approx(0.9, abs=0.045)  # three standard errors


def test_nine_intervals_in_ten_cover_the_true_needed_ratio():
    rng, ratios, covered = np.random.default_rng(6), np.array([0.3, 0.45, 0.6, 0.75, 0.9]), []
    for _ in range(SUITES):
        demands = np.exp(1.5 * (0.55 - ratios)) * scatter(rng, len(ratios), 0.25)
        draws = RESAMPLING.likely_values(demands.mean(axis=0), RESAMPLING.shares @ demands)
        low, high = interval(needed_ratio(ratios, draws))
        covered.append(low <= 0.55 <= high)
    assert np.mean(covered) == pytest.approx(0.9, abs=0.045)


@pytest.mark.parametrize(
    ("over_limit", "needed"),
    [
        ([4.0, 2.0, 0.5], 0.6),
        ([0.9, 2.0, 0.125], 0.55),  # the least wall meets it, but more does not
        ([np.inf, 0.5, 0.4], 0.5),
        ([0.9, 1.0, 0.5], -np.inf),
        ([0.9, 0.8, 1.1], np.inf),
    ],
)
def test_the_needed_ratio_by_hand(over_limit, needed):
    assert needed_ratio(np.array([0.3, 0.5, 0.7]), np.array(over_limit)) == pytest.approx(needed)


def test_a_pairs_runs_stay_together_and_four_pairs_give_no_interval():
    assert (RESAMPLING.shares[:, ::2] == RESAMPLING.shares[:, 1::2]).all()
    assert RESAMPLING.shares.sum(axis=1) == pytest.approx(1)
    assert resample_pairs(RECORDS[:8]) is None


@pytest.fixture
def shaken(grid, no_demands):
    def damage(knowledge, rotation_rad):
        capacities, rng = grid(knowledge), np.random.default_rng(7)
        demands = no_demands(capacities, 2 * PAIRS)
        for way in "XY":
            rotation = demands.hinges[way].hogging.rotation_rad
            rotation[:] = rotation_rad * scatter(rng, rotation[0].size, 0.4).reshape(rotation.shape)
        return member_damage(capacities, demands)

    return damage


@pytest.mark.parametrize("knowledge", [None, "comprehensive"])
def test_a_resample_is_judged_as_a_suite_of_those_runs_is(shaken, knowledge):
    samples, shares = shaken(knowledge, 0.015), RESAMPLING.shares[:3]
    for own, ratios in zip(shares, level_ratios(samples.mean(shares)), strict=True):
        verdict = judge(samples.mean(own[None]), chapter_15=bool(knowledge))
        assert list(ratios) == pytest.approx(list(verdict.ratios.values()))


def test_the_probability_of_kh_falls_from_one_to_nothing_as_the_demand_passes_its_limit(shaken):
    at_limit = 0.01 / judge(shaken(None, 0.01).mean(), chapter_15=False).ratios["KH"]
    mild, close, strong = (
        probabilities(likely_ratios(shaken(None, share * at_limit), RECORDS)) for share in (0.6, 1.0, 1.7)
    )
    assert mild[1] > 0.99
    assert 0.4 < close[1] < 0.85
    assert strong[1] < 0.01
    assert close[0] <= close[1] <= close[2]
