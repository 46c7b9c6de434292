"""Intervals and tests of independence, against hand-worked and SciPy values."""

from functools import partial
from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from helpers.stats import (
    mean_interval,
    runs_above_below,
    runs_up_down,
    serial_correlation,
    variance_interval,
)

ORDER_TESTS = [runs_above_below, runs_up_down, serial_correlation]


def test_intervals_from_printed_tables():
    x = np.arange(10)  # The mean is 4.5, and the squares about it sum to 82.5.
    margin = 2.2622 * np.sqrt(82.5 / 90)
    assert mean_interval(x) == pytest.approx((4.5 - margin, 4.5 + margin), rel=1e-4)
    assert variance_interval(x) == pytest.approx(
        (82.5 / 19.0228, 82.5 / 2.7004), rel=1e-4
    )


def test_intervals_run_along_the_last_axis():
    x = np.random.default_rng(1).normal(3, 2, (4, 10_000, 5))
    expected = stats.ttest_1samp(x, 0, axis=-1).confidence_interval(0.8)
    np.testing.assert_allclose(mean_interval(x, 0.8), expected, atol=1e-9)
    low, high = variance_interval(x, 0.8)
    assert ((low < 4) & (high > 4)).mean() == pytest.approx(0.8, abs=0.009)


def test_hand_worked_runs():
    x = [1, 2, 3, 8, 9, 7, 6, 4]  # Below, above, below; up, down.
    result = runs_above_below(x)
    # Of the 70 orders, 2, 6, 6 and 2 have 2, 3, 7 and 8 runs.
    assert (result.statistic, result.pvalue) == pytest.approx((3, 16 / 70))
    result = runs_up_down(x)
    assert (result.statistic, result.pvalue) == pytest.approx(
        (2, 2 * stats.norm.sf(3 / np.sqrt(1.1)))
    )
    assert runs_above_below([1, 1, 0, 1, 1]).statistic == 3
    assert runs_above_below(np.array([0, 0, 1, 0, 0]) > 0).statistic == 3


@pytest.mark.parametrize("judge", [*ORDER_TESTS[::2], mean_interval])
def test_a_list_of_true_and_false_counts_as_ones_and_zeros(judge):
    tosses = [1, 0, 0, 1, 1, 1, 0, 1]
    assert judge([toss == 1 for toss in tosses]) == judge(tosses)


def test_serial_correlation_at_a_lag():
    x = np.random.default_rng(2).random(200)
    assert serial_correlation(x, 3).statistic == pytest.approx(
        np.corrcoef(x[:-3], x[3:])[0, 1]
    )


@pytest.mark.parametrize("test", ORDER_TESTS)
def test_p_values_are_uniform_and_dependence_is_caught(test):
    x = np.random.default_rng(3).random((400, 4001))
    assert stats.kstest([test(row).pvalue for row in x], "uniform").pvalue > 1e-4
    assert test(x[0, 1:] + x[0, :-1]).pvalue < 1e-9


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (partial(mean_interval, [1]), "2 or more"),
        (partial(mean_interval, [[1, 2], [3]]), "^sample must be"),
        (partial(mean_interval, [1, 2], 95), "level must be strictly between"),
        (partial(variance_interval, [1, np.inf]), r"sample\[1\]"),
        (partial(runs_above_below, [2] * 9), "must vary"),
        (partial(runs_up_down, [1, 1, 2, 2] * 9), "must be continuous"),
        (partial(serial_correlation, range(9), 0), "lag must be"),
        (partial(serial_correlation, range(9), 8), "11 or more"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("ones", [1, 2, 5])
def test_the_runs_test_agrees_with_a_count_of_all_orders(ones):
    rows = np.array([np.isin(range(11), at) for at in combinations(range(11), ones)])
    runs = 1 + (rows[:, 1:] != rows[:, :-1]).sum(axis=1)
    far = abs(runs - runs.mean())
    for i in np.unique(runs, return_index=True)[1]:
        expected = np.mean(far >= far[i] - 1e-9)
        assert runs_above_below(rows[i]).pvalue == pytest.approx(expected)


def test_two_rare_values_side_by_side_are_a_chance_of_1_in_500():
    x = np.isin(range(1000), [400, 401])
    assert runs_above_below(x).pvalue == pytest.approx(0.002, rel=0.01)
    assert serial_correlation(x).pvalue == pytest.approx(0.002, rel=0.01)
    x = np.isin(range(1000), [400, 407])
    assert serial_correlation(x, 7).pvalue == pytest.approx(0.002, rel=0.01)
    assert serial_correlation(x, 1).pvalue > 0.5


@pytest.mark.parametrize(
    "law", [stats.pareto(1.05), stats.cauchy(), stats.poisson(0.02)]
)
def test_serial_correlation_holds_its_level_where_a_few_values_dominate(law):
    x = law.rvs((400, 1000), random_state=4)
    assert min(serial_correlation(row).pvalue for row in x) > 1e-5
    assert serial_correlation(np.repeat(x[0], 2)).pvalue < 1e-9


def test_serial_correlation_of_ordinary_values_is_pearsons_test():
    x = np.random.default_rng(5).normal(size=200)
    expected = stats.pearsonr(x[:-1], x[1:]).pvalue
    assert serial_correlation(x).pvalue == pytest.approx(expected)


@pytest.mark.parametrize("judge", [*ORDER_TESTS, mean_interval, variance_interval])
def test_masked_values_are_left_out(judge):
    x = [3, 1, 4, 1.5, 9, 2, 6]
    assert judge(np.ma.masked_invalid([np.nan, *x])) == judge(x)


def test_masked_entries_may_not_change_a_lag():
    sample = np.ma.masked_less(np.tile([0, 1, 2], 100), 1)
    with pytest.raises(ValueError, match="masked entries for a lag of 3"):
        serial_correlation(sample, 3)


def test_a_few_ranks_on_a_line_are_not_impossible():
    sample = [1, 2, 3, 4, 5, 6, 7, 8, 9, 1000]
    assert serial_correlation(sample, 7).pvalue == pytest.approx(1 / 6)
