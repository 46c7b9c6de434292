"""Goodness of fit against SciPy and hand-worked values, and its calibration."""

from decimal import Decimal

import numpy as np
import pytest
from scipy import stats

from helpers.stats import goodness_of_fit


def test_a_continuous_target_gets_scipys_ks_test():
    x = np.random.default_rng(1).normal(size=300)
    for target in stats.norm(), stats.Normal():
        result = goodness_of_fit(x, target)
        assert (result.test, result.df) == ("Kolmogorov-Smirnov", None)
        assert (result.statistic, result.pvalue) == pytest.approx(
            tuple(stats.kstest(x, "norm"))
        )


def test_a_table_gets_scipys_chi_square_test_in_any_form():
    x = np.repeat([1.0, 2.0, 3.5], [15, 15, 70])
    table = stats.rv_discrete(values=([0, 1, 2.5], [0.1, 0.2, 0.7]))
    for target in {3.5: 0.7, 1: 0.1, 2: 0.2, 9: 0}, table(loc=1):
        result = goodness_of_fit(x, target)
        assert (result.test, result.df) == ("chi-square", 2)
        assert (result.statistic, result.pvalue) == pytest.approx(
            tuple(stats.chisquare([15, 15, 70], [10, 20, 70]))
        )


def test_an_unbounded_tail_is_pooled_into_the_last_cell():
    # The cells 1, 2, 3 and "4 or more" expect 20, 10, 5 and 5.
    x = np.repeat([1, 2, 3, 4, 30], [18, 10, 5, 4, 3])
    result = goodness_of_fit(x, stats.geom(0.5))
    assert (result.test, result.df) == ("chi-square", 3)
    assert result.statistic == pytest.approx(4 / 20 + 4 / 5)


@pytest.mark.parametrize(
    "target",
    [
        stats.geom(0.2),
        stats.geom(1e-12),
        stats.poisson(40),
        stats.binom(10**9, 0.3),
        stats.zipf(2),
        stats.dlaplace(0.5),
        stats.expon(),
    ],
)
def test_p_values_are_uniform_on_good_samples(target):
    samples = target.rvs((40, 400), random_state=np.random.default_rng(2))
    pvalues = [goodness_of_fit(x, target).pvalue for x in samples]
    assert stats.kstest(pvalues, "uniform").pvalue > 1e-4


def test_a_small_error_fails():
    x = np.random.default_rng(3).geometric(0.204, 400_000)
    assert goodness_of_fit(x, stats.geom(0.2)).pvalue < 1e-5


@pytest.mark.parametrize("stray", [-1, 0.5, 2])
@pytest.mark.parametrize(
    "target", [stats.bernoulli(0.5), stats.Binomial(n=1, p=0.5), {0: 0.5, 1: 0.5, 2: 0}]
)
def test_one_impossible_value_fails(target, stray):
    assert goodness_of_fit([0, 1] * 50, target).pvalue == pytest.approx(1)
    assert goodness_of_fit([0, 1] * 50 + [stray], target).pvalue == 0


def test_a_many_sided_die_has_a_cell_for_each_face():
    only_even = np.tile(np.arange(2, 1001, 2), 20)
    result = goodness_of_fit(only_even, stats.randint(1, 1001))
    assert (result.df, result.statistic) == pytest.approx((999, 10_000))


def test_a_constant_target():
    assert goodness_of_fit([3] * 20, stats.randint(3, 4)).pvalue == 1
    assert goodness_of_fit(["a"], {"a": 1}).pvalue == 1


@pytest.mark.parametrize(
    ("sample", "target", "message"),
    [
        ([], stats.norm(), "1 or more"),
        ([1, np.nan], stats.norm(), r"sample\[1\]"),
        ([[1, 2]], stats.norm(), "flat"),
        ([1, 2], stats.gamma, "gamma needs its parameters"),
        ([1, 2], stats.norm(0, -1), "parameters that SciPy allows"),
        ([1, 2], [0.5, 0.5], "target must be"),
        ([1, 2], {1: 0.3, 2: 0.3}, "sum of 0.6"),
        ([1, 2], {1: 0.5, 2: 0.5}, "too few"),
    ],
)
def test_refusals(sample, target, message):
    with pytest.raises((ValueError, TypeError), match=message):
        goodness_of_fit(sample, target)


def test_a_certain_success_fits_without_a_warning():
    assert goodness_of_fit([1] * 10, stats.geom(1)).pvalue == 1
    assert goodness_of_fit([1] * 9 + [2], stats.geom(1)).pvalue == 0


def test_rounding_errors_do_not_change_the_p_value():
    k = np.random.default_rng(4).integers(1, 5, 500)
    clean = stats.chisquare(np.bincount(k)[1:]).pvalue
    tenths = dict.fromkeys([0.1, 0.2, 0.3, 0.4], 0.25)
    for x, target in [
        (0.1 * k, tenths),
        (np.float32(k / 10), tenths),
        (k + 0.1, stats.randint(1, 5, loc=0.1)),
        (np.float32(k + 0.1), stats.randint(1, 5, loc=0.1)),
        (0.1 * k * 10, stats.randint(1, 5)),
    ]:
        assert goodness_of_fit(x, target).pvalue == pytest.approx(clean)


@pytest.mark.parametrize("target", [stats.nbinom(0.3, 1e-6), stats.zipf(1.2)])
def test_a_capped_long_tail_fails(target):
    x = target.rvs(2000, random_state=5)
    assert goodness_of_fit(x, target).pvalue > 1e-4
    assert goodness_of_fit(np.minimum(x, 6000), target).pvalue < 1e-20


def test_an_impossible_value_fails_a_continuous_target():
    x = np.random.default_rng(6).exponential(size=1000)
    assert goodness_of_fit([*x, 0, -1e-17], stats.expon()).pvalue > 1e-4
    assert goodness_of_fit([*x, *[-7] * 5], stats.expon()).pvalue == 0
    apart = stats.Mixture([stats.Uniform(a=0, b=1), stats.Uniform(a=2, b=3)])
    x = apart.sample(1000, rng=np.random.default_rng(6))
    assert goodness_of_fit([*x, 1, 2], apart).pvalue > 1e-4
    assert goodness_of_fit([*x, 1.5], apart).pvalue == 0


def test_rounded_values_get_a_word_on_their_ties():
    heights = np.random.default_rng(7).normal(170, 7, 5000).round()
    with pytest.warns(UserWarning, match="ties.*rounded"):
        result = goodness_of_fit(heights, stats.norm(170, 7))
    expected = stats.kstest(heights, stats.norm(170, 7).cdf).statistic
    assert result.statistic == pytest.approx(expected, abs=1e-5)


@pytest.mark.filterwarnings("error")
def test_distinct_values_far_out_in_a_tail_are_not_ties():
    x = np.random.default_rng(7).normal(0, 10, 1000)
    assert goodness_of_fit(x, stats.norm()).pvalue < 1e-9


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", [np.float32, np.float64])
@pytest.mark.parametrize("target", [stats.beta(0.01, 0.01), stats.gamma(0.002)])
def test_ties_that_floats_cannot_avoid_pass(target, kind):
    x = target.rvs(2000, random_state=8).astype(kind)
    assert goodness_of_fit(x, target).pvalue > 1e-4


@pytest.mark.parametrize(
    "target", [stats.norm(), stats.bernoulli(0.5), {0: 0.5, 1: 0.5}]
)
def test_masked_values_are_left_out_and_nan_is_refused(target):
    x = [0.0, 1.0] * 2 if hasattr(target, "pdf") else [0.0, 1.0] * 10
    masked = np.ma.masked_equal([*x, -999], -999)
    assert goodness_of_fit(masked, target) == goodness_of_fit(x, target)
    with pytest.raises(ValueError, match="sample.*nan"):
        goodness_of_fit([*x, np.nan], target)


@pytest.mark.parametrize("kind", [np.float16, np.float32, np.float64])
def test_differences_in_short_floats_and_decimal_targets_are_the_same_values(kind):
    k = np.random.default_rng(0).integers(0, 13, 1000)
    x = k.astype(kind) * kind(0.1) - kind(0.6)
    target = {Decimal(j - 6) / 10: 1 / 13 for j in range(13)}
    clean = stats.chisquare(np.bincount(k)).pvalue
    assert goodness_of_fit(x, target).pvalue == pytest.approx(clean)
    assert goodness_of_fit(x + kind(0.01), target).pvalue == 0


@pytest.mark.parametrize("missing", [np.float32("nan"), np.datetime64("NaT")])
def test_any_kind_of_nan_among_labels_is_refused(missing):
    with pytest.raises(ValueError, match="NaN"):
        goodness_of_fit(["a", "b"] * 20 + [missing], {"a": 0.5, "b": 0.5})


@pytest.mark.parametrize(
    ("sample", "target"),
    [
        (["H"] * 500 + ["edge"] * 500, {"H": 0.5, "T": 0.499, "edge": 0.001}),
        ([0] * 905 + [3] * 95, stats.poisson(0.1)),
        (np.arange(5000) // 10 * 2000, stats.randint(0, 10**6)),
    ],
)
def test_pooling_does_not_hide_a_value_that_is_far_too_frequent(sample, target):
    result = goodness_of_fit(sample, target)
    assert result.pvalue < 1e-9
    assert "one value" in result.test


def test_ties_are_excused_by_the_samples_own_precision_only():
    with pytest.warns(UserWarning, match="ties"):
        assert goodness_of_fit([1e8] * 500, stats.norm(1e8, 1)).pvalue < 1e-9
    coarse = np.random.default_rng(1).uniform(0.1, 0.7, 5000).astype(np.float16)
    assert goodness_of_fit(coarse, stats.uniform(0.1, 0.6)).pvalue > 0.01
