"""Goodness of fit: chi-square for a discrete target, Kolmogorov-Smirnov otherwise."""

import warnings
from typing import Any

import numpy as np
from scipy import stats

from .common import Result, on_scale
from .target import Floats, Law, Table, as_law

LEAST_EXPECTED = 5  # Thinner cells are pooled with their neighbours.
MOST_CELLS = 5_000  # A target that spreads wider is cut at its quantiles.


def goodness_of_fit(sample: Any, target: Any) -> Result:
    """Test whether a sample could have come from a target distribution.

    A discrete target gets the chi-square test, the sum of (observed - expected)**2 /
    expected. Neighbouring cells are pooled until each expects at least 5 values, and
    the tail joins the last cell. If that hides a value that is far too frequent, its
    count gives the p-value, and `test` says so. A continuous target gets the
    Kolmogorov-Smirnov test, with a warning if the sample has many ties. In both, a
    value that the target cannot take gives a p-value of 0.

    `sample` holds the values themselves, not counts. `target` is a SciPy distribution,
    a dict, (values, probabilities) or `from_density(...)`, not fitted to this sample.

    >>> result = goodness_of_fit(["H"] * 60 + ["T"] * 40, {"H": 0.5, "T": 0.5})
    >>> result.test, result.statistic, result.df, round(result.pvalue, 4)
    ('chi-square', 4.0, 1, 0.0455)
    """
    x, law = on_scale(sample, as_law(target))
    if law.discrete:
        return _chi_square(np.sort(x), law)
    kind = np.asarray(sample).dtype
    return _kolmogorov_smirnov(np.sort(x), law, kind if kind in ("f2", "f4") else "f8")


def _kolmogorov_smirnov(x: Floats, law: Law, dtype: Any) -> Result:
    n, u = len(x), law.cdf(x)
    if np.isnan(u).any():
        raise ValueError(f"target must have a CDF; got NaN at {x[np.isnan(u)][0]:g}")
    # Floats can be too coarse: a third of beta(0.01, 0.01) rounds to 1. So equal
    # values may lie anywhere within their own rounding.
    kind = np.finfo(dtype)
    blur = abs(x) * float(kind.eps) + float(kind.tiny)
    if len(tied := np.flatnonzero(np.isin(x, x[1:][x[1:] == x[:-1]]))):
        reach = law.cdf((x - blur)[tied]), law.cdf((x + blur)[tied])
        u[tied] = np.clip((tied + 0.5) / n, *reach)
    distance, pvalue = stats.ks_1samp(u, lambda u: u)
    if _any_impossible(x, blur + 1e-15, law):
        pvalue = 0
    elif np.unique(u[tied], return_counts=True)[1].max(initial=0) > max(2, n**0.5 / 4):
        warnings.warn(
            f"sample has ties: only {len(np.unique(x)):,} of its {n:,} values differ. "
            "A continuous target has none, so they alone can make the p-value small. "
            "If the values were rounded, give the probability of each as the target",
            stacklevel=3,
        )
    return Result(float(distance), float(pvalue), "Kolmogorov-Smirnov")


def _any_impossible(x: Floats, blur: Floats, law: Law) -> bool:
    """Whether a value is, by more than rounding, outside the support or in a gap."""
    if x[0] + blur[0] < law.low or x[-1] - blur[-1] > law.high:
        return True
    if law.slow or not hasattr(law.source or law, "pdf"):
        return False
    empty = (x - blur > law.low) & (x + blur < law.high)
    empty &= abs(x) < 1e100  # Further out, even a heavy tail's density underflows.
    for side in (0, -1, 1):
        empty[empty] = law.pdf((x + side * blur)[empty]) == 0
    return bool(empty.any())


def _cell_ends(law: Law, n: int) -> Floats:
    """The largest value of each cell but the last. The outer two take in the tails."""
    if isinstance(law, Table):
        return law.points[:-1]
    rare = min(1 / n, 0.5)
    first, last = float(law.ppf(rare)), float(law.isf(rare))
    if last - first < MOST_CELLS:
        return law.snap(first + np.arange(round(last - first) + 1, dtype=float))
    tail = 0.01 / 2 ** np.arange(1, np.log2(n / 100))
    return np.unique(law.ppf([*tail, *np.arange(1, 100) / 100, *(1 - tail)]))


def _chi_square(x: Floats, law: Law) -> Result:
    n, ends = len(x), _cell_ends(law, len(x))
    observed = np.diff(x.searchsorted(ends, "right"), prepend=0, append=n)
    expected = n * np.diff(law.cdf(ends), prepend=0, append=1)
    if np.isnan(expected).any():
        raise ValueError("target must have a CDF; got NaN for these parameters")
    starts = _pool(expected)
    df = len(starts) - 1
    values, counts = np.unique(x, return_counts=True)
    masses = law.pmf(values)
    if (masses == 0).any():
        return Result(np.inf, 0.0, "chi-square", df)
    if df == 0:
        if np.count_nonzero(expected) == 1:  # A constant, and the sample matches it.
            return Result(0.0, 1.0, "chi-square", 0)
        raise ValueError(
            f"sample must be large enough for two cells that each expect "
            f"{LEAST_EXPECTED} values; got {n} values, too few for this target"
        )
    observed, expected = (np.add.reduceat(row, starts) for row in (observed, expected))
    statistic = float(((observed - expected) ** 2 / expected).sum())
    pvalue = float(stats.chi2.sf(statistic, df))
    # A rare value can fill a pooled cell unseen. Dividing by its probability allows
    # for having looked at every value: Bonferroni's inequality, with weights.
    chances = stats.binom.sf(counts - 1, n, masses.clip(0, 1)) / masses
    glut = float(chances[counts > LEAST_EXPECTED].min(initial=1))
    if glut < 1e-9 and pvalue > 1e-6:
        return Result(statistic, glut, "chi-square, by the count of one value", df)
    return Result(statistic, pvalue, "chi-square", df)


def _pool(expected: Floats) -> list[int]:
    """Find where each pooled cell starts. A thin remainder joins the last cell."""
    starts, total = [0], 0.0
    for i, count in enumerate(expected.tolist()):
        total += count
        if total > LEAST_EXPECTED - 1e-9:  # An exact 5 may have been rounded down.
            starts.append(i + 1)
            total = 0.0
    return starts[:-1] or [0]
