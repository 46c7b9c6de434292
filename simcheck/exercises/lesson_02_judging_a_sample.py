"""Lesson 02: standard tests on fixed data, and the student's own on fresh samples."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import stats

from helpers.stats.target import Floats
from simcheck.exercises.registry import exercise
from simcheck.exercises.rules import numbers, too_often
from simcheck.expectations import Case, Exact, Results, Seen, Slips
from simcheck.explaining.words import show
from simcheck.verdict import Fault

_TEST_AT_FAULT = "The data are fixed, so the fault is in your test, not in a sampler."
_SIZE = 10_000  # of a sample that a student's own test is given
_SAMPLE = np.array([2.7, 0.3, 1.4, 3.6, 0.8, 1.9, 1.2, 5.5, 2.2, 1.6])
_UNIFORMS = np.random.default_rng(2).random(600)

_TAIL_SLIPS: Slips = {
    "takes the p-value from the lower tail": {"tail": stats.chi2.cdf},
    "takes the density for the p-value": {"tail": stats.chi2.pdf},
    "makes the p-value two-sided": {
        "tail": lambda x, df: 2 * min(stats.chi2.cdf(x, df), stats.chi2.sf(x, df))
    },
}
_TERM_SLIPS: Slips = {
    "compares proportions in place of counts": {
        "term": lambda o, e: (o - e) ** 2 / e / o.sum()
    },
    "divides by the observed counts, not the expected ones": {
        "term": lambda o, e: (o - e) ** 2 / o
    },
    "does not divide by the expected counts": {"term": lambda o, e: (o - e) ** 2},
    "divides by the squares of the expected counts": {
        "term": lambda o, e: ((o - e) / e) ** 2
    },
    "does not square the differences": {"term": lambda o, e: abs(o - e) / e},
}


def _pearson(
    observed: Floats,
    expected: Any,
    df: int,
    term: Callable[[Floats, Floats], Floats] = lambda o, e: (o - e) ** 2 / e,
    tail: Callable[[float, int], float] = stats.chi2.sf,
) -> tuple[float, float]:
    statistic = term(observed, expected).sum()
    return statistic, tail(statistic, df)


@exercise(
    "The heights are right for equal and unequal widths, and with values on the edges "
    "or outside the bins.",
    Case("equal widths", sample=_SAMPLE, edges=np.array([0.0, 2, 4, 6])),
    Case("unequal widths", sample=_SAMPLE, edges=np.array([0, 0.5, 1.5, 3, 6, 8])),
    Case(
        "values on the edges",
        sample=np.array([1, 0.5, 3, 1, 2.5, 4, 3, 1, 3.5]),
        edges=np.array([0.0, 1, 3, 4]),
    ),
    Case(
        "values outside the bins",
        sample=np.append(_SAMPLE, [1.0, 2.0]),
        edges=np.array([1, 1.5, 2, 4]),
        hint="A value in no bin still counts in n.",
    ),
)
def histogram(sample: Floats, edges: Floats) -> Floats:
    counts = np.diff(np.searchsorted(np.sort(sample), edges, "right"))
    return counts / (len(sample) * np.diff(edges))


@histogram.expects
def _(sample: Floats, edges: Floats) -> Exact:
    widths, x = np.diff(edges), sample[:, None]
    inside = (edges[:-1] < x) & (x <= edges[1:])
    left_closed = (edges[:-1] <= x) & (x < edges[1:])
    first, last = np.eye(len(widths), dtype=bool)[[0, -1]]

    def formula(
        bins: Any = inside, n: int | None = len(x), width: Any = widths
    ) -> Floats:
        return bins.sum(axis=0) / (n or bins.sum()) / width

    slips: Slips = {
        "does not divide by the width of the bin": {"width": 1},
        "does not divide by n": {"n": 1},
        "gives every bin the width of the first": {"width": widths[0]},
        "gives every bin the average width": {"width": widths.mean()},
        "multiplies by the width of the bin": {"width": 1 / widths},
        "takes n to be the number of values inside the bins": {"n": None},
        "puts a value on an edge in the bin to its right": {"bins": left_closed},
        "puts a value on an edge in the bin to its right, as np.histogram does": {
            "bins": left_closed | (last & (x == edges[-1]))
        },
        "counts a value on an edge in both bins": {"bins": inside | left_closed},
        "counts a value on an edge in neither bin": {"bins": inside & left_closed},
        "counts a value on the lowest edge": {
            "bins": inside | (first & (x == edges[0]))
        },
    }
    return Exact(formula, slips, count_hint="There is one bin fewer than edges.")


@exercise(
    "The statistic and the p-value are right for {}.",
    Case(
        "three cells",
        counts=np.array([14, 15, 71]),
        probabilities=np.array([0.1, 0.2, 0.7]),
    ),
    Case(
        "a fair die",
        counts=np.array([8, 12, 9, 11, 6, 14]),
        probabilities=np.full(6, 1 / 6),
    ),
    Case(
        "a poor fit",
        counts=np.array([130, 160, 90, 120]),
        probabilities=np.array([0.2, 0.35, 0.15, 0.3]),
    ),
    bars=["chisquare", "power_divergence", "goodness_of_fit"],
)
def chi_square_test(counts: Floats, probabilities: Floats) -> tuple[float, float]:
    expected = np.sum(counts) * np.asarray(probabilities)
    statistic = np.sum((counts - expected) ** 2 / expected)
    return statistic, stats.chi2.sf(statistic, len(counts) - 1)


@chi_square_test.expects
def _(counts: Floats, probabilities: Floats) -> Exact:
    k, n = len(counts), int(counts.sum())

    def formula(expected: Any = n * probabilities, df: int = k - 1, **rest: Any) -> Any:
        return _pearson(counts, expected, df, **rest)

    slips: Slips = {
        **_TERM_SLIPS,
        **_TAIL_SLIPS,
        "takes the probabilities for the expected counts": {"expected": probabilities},
        "expects the same count in every cell": {"expected": n / k},
        "takes the number of cells for n": {"expected": k * probabilities},
        **_freedom_slips(k - 1, k, k - 2),
        "takes the degrees of freedom from the number of values, not of cells": {
            "df": n - 1
        },
    }
    return Exact(formula, slips, parts=("statistic", "p-value"), note=_TEST_AT_FAULT)


def _freedom_slips(right: int, *wrong: int) -> Slips:
    return {
        f"takes the degrees of freedom to be {df}, not {right}": {"df": df}
        for df in wrong
        if df != right
    }


@exercise(
    "D is right for {}.",
    Case(
        "a uniform cdf on (0, 2)",
        sample=np.array([0.93, 0.12, 1.71, 0.55, 0.64]),
        cdf=stats.uniform(0, 2).cdf,
    ),
    Case(
        "an exponential cdf of rate 1",
        sample=np.array([1.4, 0.2, 3.1, 0.9, 2.2, 1.1]),
        cdf=stats.expon.cdf,
    ),
    Case("a normal cdf", sample=4 * _UNIFORMS[:200] - 2, cdf=stats.norm.cdf),
    bars=["kstest", "ks_1samp", "goodness_of_fit"],
)
def ks_statistic(sample: Floats, cdf: Callable[..., Any]) -> float:
    heights = cdf(np.sort(sample))
    steps = np.linspace(0, 1, len(sample) + 1)
    return max(np.max(steps[1:] - heights), np.max(heights - steps[:-1]))


@ks_statistic.expects
def _(sample: Floats, cdf: Callable[..., Any]) -> Exact:
    n = len(sample)
    tops, feet = np.arange(1, n + 1) / n, np.arange(n) / n

    def formula(
        order: Any = np.sort,
        through: Any = cdf,
        steps: Any = (tops, feet),
        gap: Any = np.abs,
        factor: float = 1,
    ) -> float:
        return factor * gap(np.array(steps) - through(order(sample))).max()

    slips: Slips = {
        "does not sort the sample": {"order": np.asarray},
        "looks only at the top of each step of the empirical CDF": {"steps": tops},
        "looks only at the foot of each step of the empirical CDF": {"steps": feet},
        "looks at the middle of each step, not at its two ends": {
            "steps": (tops + feet) / 2
        },
        "gives the empirical CDF steps of 1/(n − 1)": {"steps": np.linspace(0, 1, n)},
        "gives the empirical CDF steps of 1/(n + 1)": {"steps": tops * n / (n + 1)},
        "compares with i/n and (i − 1)/n for i counted from 0, not from 1": {
            "steps": (feet, feet - 1 / n)
        },
        "counts only gaps where the empirical CDF is above": {"gap": np.positive},
        "counts only gaps where the empirical CDF is below": {"gap": np.negative},
        "adds the largest gap above to the largest below": {"gap": np.ptp},
        "does not pass the sample through cdf": {"through": np.asarray},
        "multiplies D by √n": {"factor": np.sqrt(n)},
    }
    return Exact(formula, slips, note=_TEST_AT_FAULT)


@exercise(
    "The statistic and the p-value are right on three grids, one with empty cells.",
    Case("90 values in a 3 × 3 grid", u=_UNIFORMS[:90].round(3), k=3),
    Case("600 values in a 5 × 5 grid", u=_UNIFORMS, k=5),
    Case(
        "values that leave cells empty",
        u=np.tile([0.7, 1], 100) * _UNIFORMS[:200],
        k=4,
    ),
)
def pairs_test(u: Floats, k: int) -> tuple[float, float]:
    cells = (k * np.asarray(u)[: len(u) // 2 * 2]).astype(int)
    counts = np.bincount(k * cells[::2] + cells[1::2], minlength=k * k)
    return chi_square_test(counts, np.full(k * k, 1 / k**2))


@pairs_test.expects
def _(u: Floats, k: int) -> Exact:
    half = len(u) // 2

    def formula(
        pairs: Any = (u[::2], u[1::2]),
        span: Any = ((0, 1), (0, 1)),
        total: Any = np.sum,
        least: int = 0,
        df: int = k * k - 1,
        **rest: Any,
    ) -> Any:
        counts = np.histogram2d(pairs[0], pairs[1], bins=k, range=span)[0]
        expected, kept = np.full((k, k), total(counts) / k**2), counts >= least
        return _pearson(counts[kept], expected[kept], df, **rest)

    slips: Slips = {
        "uses overlapping pairs, such as (u0, u1) and (u1, u2)": {
            "pairs": (u[:-1], u[1:])
        },
        "pairs the first half of u with the second": {"pairs": (u[:half], u[half:])},
        "expects len(u) points, though each takes two values": {
            "total": lambda _: len(u)
        },
        "totals the counts with Python's sum, which adds only the rows of a table": {
            "total": sum
        },
        "takes the expected counts from the totals of the rows and columns, and so "
        "does not test that the values are uniform": {
            "total": lambda counts: k**2 * stats.contingency.expected_freq(counts)
        },
        "leaves out the empty cells": {"least": 1},
        "lays the grid over the range of the data, not over the unit square": {
            "span": None
        },
        **_freedom_slips(k * k - 1, k * k, (k - 1) ** 2, k - 1),
        **_TAIL_SLIPS,
        **_TERM_SLIPS,
    }
    return Exact(formula, slips, parts=("statistic", "p-value"), note=_TEST_AT_FAULT)


def _normal(rng: Generator) -> Floats:
    return rng.standard_normal(_SIZE)


def _cut(rng: Generator) -> Floats:
    x = rng.standard_normal(_SIZE + 200)
    return x[np.abs(x) <= 3][:_SIZE]


def _chained(rng: Generator, correlation: float) -> Floats:
    """Standard normal values, each with this correlation to the one before."""
    from scipy.signal import lfilter  # slow to load, and needed nowhere else

    shocks = _normal(rng)
    shocks[1:] *= np.sqrt(1 - correlation**2)
    return np.asarray(lfilter([1], [1, -correlation], shocks))


def _sign(rng: Generator, size: int | None = None) -> Any:
    return rng.choice([-1, 1], size)


def _samples(
    sampler: Callable[[Generator], Floats], count: int, rule: Callable[[Seen], None]
) -> Results:
    """Expect `rule` to hold for the results on `count` fresh samples."""
    return Results(
        rule, lambda rng: [{"x": sampler(rng)} for _ in range(count)], fewest=20
    )


@exercise(
    "At the level 0.05 your test seldom rejects a right sampler, and nearly always "
    "rejects the cut one.",
    Case("a right sampler", sampler=_normal),
    Case("the sampler that is cut at ±3", sampler=_cut),
    allows=["anything"],
)
def tail_test(x: Floats) -> float:
    return stats.binom.cdf(np.sum(np.abs(x) > 3), len(x), 2 * stats.norm.sf(3))


@tail_test.expects
def _(sampler: Callable[[Generator], Floats]) -> Results:
    if sampler is _normal:
        return _samples(sampler, 400, _require_level)
    return _samples(sampler, 100, _require_power)


def _pvalues(seen: Seen) -> Floats:
    if isinstance(seen.result, bool | np.bool_):
        raise Fault("type", "Return the p-value itself, not whether the test rejects.")
    p = np.array([numbers(result, (), "one p-value") for result in seen.results])
    if len(outside := p[~((p >= 0) & (p <= 1))]):
        raise Fault(
            "value",
            f"Your function returned {show(outside[0])}. A p-value is a probability, "
            "from 0 to 1. If you double a tail, cap the result at 1.",
        )
    return p


def _require_level(seen: Seen) -> None:
    rejected = _pvalues(seen) < 0.05
    if too_often(rejected, 0.05, seen.alpha):
        raise Fault(
            "probabilities",
            f"Your test rejects {rejected.mean():.0%} of the samples, and at most 5% "
            "may be false alarms. Is your p-value the chance, for a right sampler, of "
            "a result at least as extreme, and not of exactly this one?",
        )


def _require_power(seen: Seen) -> None:
    p = _pvalues(seen)
    if too_often(p >= 0.05, 0.05, seen.alpha):
        weak = "The fault moves your statistic too little. Which values does it change?"
        turned = "Your p-values are all close to 1: do you take the wrong tail?"
        share = f"{np.mean(p < 0.05):.0%} of the samples"
        message = f"Your test rejects {share}, and should reject 95%."
        raise Fault("probabilities", message, turned if p.min() > 0.95 else weak)


_FAULTS = ("shifted", "wide", "cut", "dependent", "right")


@exercise(
    "Your function names the fault of each sealed sampler, and clears the right one.",
    Case("a right sampler", sampler=_normal, fault="right"),
    Case(
        "a sampler that is shifted up or down",
        sampler=lambda rng: _normal(rng) + 0.1 * _sign(rng),
        fault="shifted",
    ),
    Case("a wide sampler", sampler=lambda rng: 1.1 * _normal(rng), fault="wide"),
    Case("a cut sampler", sampler=_cut, fault="cut"),
    Case(
        "neighbours whose correlation is positive or negative",
        sampler=lambda rng: _chained(rng, 0.8 * _sign(rng)),
        fault="dependent",
    ),
    Case(
        "neighbours that are dependent but not correlated",
        sampler=lambda rng: _chained(rng, 0.8) * _sign(rng, _SIZE),
        fault="dependent",
    ),
    allows=["anything"],
)
def diagnosis(x: Floats) -> str:
    n, x = len(x), np.asarray(x)
    # Each statistic is in standard deviations. The later ones suppose independence.
    order = max(abs(np.corrcoef(y[:-1], y[1:])[0, 1]) for y in (x, np.abs(x)))
    if order * np.sqrt(n) > 5:
        return "dependent"
    if abs(x.mean()) * np.sqrt(n) > 5:
        return "shifted"
    if (x.std() - 1) * np.sqrt(2 * n) > 5:
        return "wide"
    return "cut" if np.abs(x).max() <= 3 else "right"


@diagnosis.expects
def _(sampler: Callable[[Generator], Floats], fault: str) -> Results:
    def rule(seen: Seen) -> None:
        for result in seen.results:
            if not (isinstance(result, str) and result in _FAULTS):
                names = ", ".join(map(repr, _FAULTS))
                message = f"Your function should return one of {names}, not "
                raise Fault("type", f"{message}{show(result)}.")
        wrong = [result != fault for result in seen.results]
        if not too_often(wrong, 0.02, seen.alpha):
            return
        said = Counter(r for r in seen.results if r != fault).most_common(1)[0][0]
        advice = "This fault sets off your test for another. Which do you ask first?"
        if fault == "right":
            advice = "Each test can raise a false alarm. Is your level strict enough?"
        elif said == "right":
            advice = "None of your tests sees this fault reliably."
        how = f'{np.mean(wrong):.0%} of the samples, most often as "{said}"'
        raise Fault("probabilities", f"Your function misjudges {how}.", advice)

    return _samples(sampler, 250 if fault == "right" else 40, rule)
