"""Two-sided tests of whether a sample's order is random. Each gives a `Result`."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special, stats

from ..samplers import checks
from ..samplers.checks import Array
from .common import Result, observations


def runs_above_below(sample: ArrayLike) -> Result:
    """Count the runs above and below the median, for Wald and Wolfowitz's `pvalue`.

    With a values above and b below, n in all, the number of runs has mean
    2 a b / n + 1. The p-value is the exact chance of a count as far from that. Values
    equal to the median join the smaller side, so the test suits coins and dice too.

    >>> runs_above_below([1, 2, 8, 9, 3, 7, 6, 4]).statistic
    5
    """
    x = _series(sample, least=3)
    median = np.median(x)
    above = x > median if (x > median).sum() >= (x < median).sum() else x >= median
    n, a, runs = len(x), int(above.sum()), _runs(above)
    mean = 2 * a * (n - a) / n + 1
    counts = np.arange(max(int(mean - 25 * n**0.5), 2), min(mean + 25 * n**0.5, n + 1))
    # The runs take turns, so one side is cut into `few` of them, the other `many`.
    few, many = counts // 2, (counts + 1) // 2
    ways = np.logaddexp(
        _log_cuts(a, few) + _log_cuts(n - a, many),
        _log_cuts(a, many) + _log_cuts(n - a, few),
    )
    pvalue = special.softmax(ways)[abs(counts - mean) > abs(runs - mean) - 1e-7].sum()
    return Result(runs, min(float(pvalue), 1.0), "runs above and below")


def runs_up_down(sample: ArrayLike) -> Result:
    """Count the rising and falling stretches of a continuous sample, with a `pvalue`.

    Among n values their number has mean (2 n - 1) / 3 and variance (16 n - 29) / 90.
    A value equal to the one before is left out; many such ties are an error.

    >>> runs_up_down([1, 2, 8, 9, 3, 7, 6, 4]).statistic
    4
    """
    steps = np.diff(_series(sample, least=3))
    ties = int((steps == 0).sum())
    if ties > math.sqrt(len(steps)) / 2:  # Enough to shift the count noticeably.
        raise ValueError(
            f"sample must be continuous for runs_up_down; got {ties} values equal to "
            "the one before. Use runs_above_below for discrete data"
        )
    rising = steps[steps != 0] > 0
    n, runs = len(rising) + 1, _runs(rising)
    z = (runs - (2 * n - 1) / 3) / math.sqrt((16 * n - 29) / 90)
    return Result(runs, float(2 * stats.norm.sf(abs(z))), "runs up and down")


def serial_correlation(sample: ArrayLike, lag: int = 1) -> Result:
    """Correlate each value with the one `lag` places later, with a `pvalue`.

    For independent values the correlation is near 0, with variance about 1 / n. Where a
    few values dominate, it is far from normal. The p-value then comes from the ranks,
    or from the exact runs test if most values are equal, and `test` says which.

    >>> round(serial_correlation([1, 9, 2, 8, 1, 9, 3, 7]).statistic, 3)
    -0.969
    """
    lag = checks.whole("lag", lag, least=1)
    if lag > 1 and np.ma.is_masked(sample):
        raise ValueError(
            f"sample must have no masked entries for a lag of {lag}: "
            "leaving them out would change the distances"
        )
    x = _series(sample, least=lag + 3)
    name = "serial correlation"
    r, pvalue = stats.pearsonr(_series(x[:-lag], least=3), _series(x[lag:], least=3))
    if _dominated(x):
        ranks, name = stats.rankdata(x), "serial correlation, by ranks"
        pvalue = stats.pearsonr(ranks[:-lag], ranks[lag:]).pvalue
        # A few ranks can fall on a line, but no order is rarer than one in all.
        pvalue = max(pvalue, 1 / special.factorial(len(x) - lag))
        if _dominated(ranks):
            in_steps = x[np.argsort(np.arange(len(x)) % lag, kind="stable")]
            pvalue = np.float64(runs_above_below(in_steps).pvalue)
            name = "serial correlation, by runs"
    return Result(float(r), float(pvalue), name)


def _dominated(x: Array) -> bool:
    """Whether a sum of products of these values is too skewed or long in the tails."""
    n, z = len(x), stats.zscore((x - x.mean()) / np.ptp(x))  # No power overflows.
    skew = np.mean(z * z * z) ** 2 / n**0.5
    excess = (np.mean((z * z) ** 2) ** 2 - 9) / n
    return bool(skew > 0.04 + 3 / n or excess > 0.02 + 15 / n)


def _series(sample: ArrayLike, least: int) -> Array:
    x = checks.vector("sample", observations(sample, least))
    if x.min() == x.max():
        raise ValueError(f"sample must vary; got {len(x)} values all equal to {x[0]}")
    return x


def _runs(marks: Array) -> int:
    return 1 + int((marks[1:] != marks[:-1]).sum())


def _log_cuts(n: int, pieces: Array) -> Array:
    """The logarithm of the number of ways to cut a row of n things into pieces."""
    log = special.gammaln
    return np.asarray(log(n) - log(pieces) - log(np.maximum(n - pieces + 1, 0)))
