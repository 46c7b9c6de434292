"""Lesson 09: intervals, checked on fixed data, since wrong ones still cover well."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import special, stats

from helpers.stats.target import Floats
from simcheck.exercises.registry import exercise
from simcheck.exercises.rules import numbers, require_fresh
from simcheck.expectations import Case, Exact, Results, Seen, Slips
from simcheck.verdict import Fault

_ENDS = ("lower end", "upper end")
_SAMPLES = (
    Case(
        "10 values at level 0.95",
        x=np.array([4.2, 7.9, 1.3, 5.5, 9.8, 3.1, 6.4, 0.7, 2.6, 5.0]),
        level=0.95,
    ),
    Case("4 values at level 0.8", x=np.array([0.31, 0.12, 0.95, 0.44]), level=0.8),
    Case(
        "60 values at level 0.99",
        x=np.random.default_rng(9).gamma(2, 30, 60),
        level=0.99,
    ),
)
_PRAISE = "Both ends are right for three samples, at levels 0.95, 0.8 and 0.99."
_DIVISOR_N = "divides by n, not by n − 1, in s² (NumPy does, unless told)"


def _level_slips(level: float) -> Slips:
    return {
        "puts all of 1 − level in each tail, not half of it": {"level": 2 * level - 1},
        "uses 0.95 whatever the level": {"level": 0.95},
        "takes level for the chance of a miss": {"level": 1 - level},
    }


@exercise(_PRAISE, *_SAMPLES)
def mean_interval(x: Floats, level: float) -> tuple[float, float]:
    n = len(x)
    half = special.stdtrit(n - 1, (1 + level) / 2) * np.std(x, ddof=1) / n**0.5
    return np.mean(x) - half, np.mean(x) + half


@mean_interval.expects
def _(x: Floats, level: float) -> Exact:
    n = len(x)

    def formula(
        level: float = level,
        quantiles: Any = lambda level: stats.t.interval(level, n - 1),
        ddof: int = 1,
        power: int = 1,
        root: float = n**0.5,
    ) -> Floats:
        return x.mean() + np.array(quantiles(level)) * x.std(ddof=ddof) ** power / root

    slips: Slips = {
        _DIVISOR_N: {"ddof": 0},
        "uses 1.96 in place of a quantile of Student's t": {
            "quantiles": lambda _: (-1.96, 1.96)
        },
        "uses the normal quantile in place of Student's t": {
            "quantiles": stats.norm.interval
        },
        "gives t n degrees of freedom, not n − 1": {
            "quantiles": lambda level: stats.t.interval(level, n)
        },
        "uses s² in place of s": {"power": 2},
        "does not divide s by √n": {"root": 1},
        "divides s by n, not by √n": {"root": n},
        "divides s by √(n − 1), not by √n": {"root": (n - 1) ** 0.5},
        **_level_slips(level),
    }
    return Exact(formula, slips, parts=_ENDS)


@exercise(_PRAISE, *_SAMPLES)
def variance_interval(x: Floats, level: float) -> tuple[float, float]:
    large, small = special.chdtri(len(x) - 1, [(1 - level) / 2, (1 + level) / 2])
    squares = len(x) * np.var(x)
    return squares / large, squares / small


@variance_interval.expects
def _(x: Floats, level: float) -> Exact:
    n = len(x)

    def formula(
        level: float = level,
        df: int = n - 1,
        ddof: int = 1,
        power: int = 2,
        times: int = n - 1,
        then: Any = np.asarray,
    ) -> Floats:
        quantiles = np.array(stats.chi2.interval(level, df))
        return then(times * x.std(ddof=ddof) ** power / quantiles[::-1])

    slips: Slips = {
        _DIVISOR_N: {"ddof": 0},
        "multiplies s² by n, not by n − 1": {"times": n},
        "does not multiply s² by n − 1": {"times": 1},
        "uses s in place of s²": {"power": 1},
        "squares s² again": {"power": 4},
        "gives the chi-square n degrees of freedom, not n − 1": {"df": n},
        "is for the standard deviation, not the variance": {"then": np.sqrt},
        "multiplies by the quantiles where it should divide": {
            "then": lambda ends: x.var(ddof=1) ** 2 / ends[::-1]
        },
        "multiplies (n − 1)s² by the quantiles where it should divide": {
            "then": lambda ends: (n * x.var()) ** 2 / ends[::-1]
        },
        **_level_slips(level),
    }
    return Exact(formula, slips, parts=_ENDS)


_CENTRES = np.random.default_rng(9).normal(size=200)


@exercise(
    "The fraction is right for three sets of intervals.",
    Case(
        "8 intervals and truth = 5",
        low=np.array([3.1, 5.2, 4.0, 1.5, 4.9, 2.2, 0.4, 4.4]),
        high=np.array([6.0, 8.3, 5.5, 4.8, 7.1, 6.6, 3.9, 9.0]),
        truth=5,
    ),
    Case("200 intervals", low=_CENTRES - 1.5, high=_CENTRES + 1.5, truth=0),
    Case(
        "3 intervals that all miss",
        low=np.arange(3.0),
        high=np.arange(3.0) + 2,
        truth=-1.5,
    ),
)
def coverage(low: Floats, high: Floats, truth: float) -> float:
    return float(np.mean((np.asarray(low) <= truth) & (truth <= np.asarray(high))))


@coverage.expects
def _(low: Floats, high: Floats, truth: float) -> Exact:
    covers = (low <= truth) & (truth <= high)

    def formula(counts: Any = covers, out_of: float = len(low)) -> float:
        return counts.sum() / out_of

    slips: Slips = {
        "gives the number of intervals, not the fraction": {"out_of": 1},
        "gives a percentage, not a fraction": {"out_of": len(low) / 100},
        "counts the intervals that miss": {"counts": ~covers},
        "looks only at the lower ends": {"counts": low <= truth},
        "looks only at the upper ends": {"counts": truth <= high},
    }
    return Exact(formula, slips)


@exercise(_PRAISE, *_SAMPLES)
def rate_interval(x: Floats, level: float) -> tuple[float, float]:
    large, small = special.chdtri(2 * len(x), [(1 - level) / 2, (1 + level) / 2])
    return small / (2 * np.sum(x)), large / (2 * np.sum(x))


@rate_interval.expects
def _(x: Floats, level: float) -> Exact:
    n = len(x)

    def formula(
        level: float = level,
        df: int = 2 * n,
        total: float = x.sum(),
        times: int = 2,
        then: Any = np.asarray,
    ) -> Floats:
        return then(np.array(stats.chi2.interval(level, df)) / (times * total))

    slips: Slips = {
        **{
            f"gives the chi-square {words} degrees of freedom": {"df": df}
            for words, df in [("n", n), ("n − 1", n - 1), ("2n − 1", 2 * n - 1)]
        },
        "gives the gamma the shape n − 1": {"df": 2 * n - 2},
        "takes the quantiles of χ²(2n), but leaves out the factor 2": {"times": 1},
        "uses the mean of x in place of its sum": {"total": x.mean()},
        "is for the mean 1/rate, not the rate": {"then": lambda ends: 1 / ends[::-1]},
        "uses the normal approximation, not the exact distribution": {
            "then": lambda _: stats.norm.interval(level, n / x.sum(), n**0.5 / x.sum())
        },
        **_level_slips(level),
    }
    return Exact(formula, slips, parts=_ENDS)


@exercise(_PRAISE, *_SAMPLES)
def uniform_interval(x: Floats, level: float) -> tuple[float, float]:
    longest, root = np.max(x), 1 / len(x)
    return longest / ((1 + level) / 2) ** root, longest / ((1 - level) / 2) ** root


@uniform_interval.expects
def _(x: Floats, level: float) -> Exact:
    n = len(x)

    def formula(
        level: float = level,
        shape: float = n,
        longest: float = x.max(),
        then: Any = np.asarray,
    ) -> Floats:
        return then(longest / np.array(stats.beta.interval(level, shape, 1))[::-1])

    slips: Slips = {
        "takes the longest wait to be uniform, like a single one": {"shape": 1},
        "uses the pivot's CDF in place of its quantiles": {"shape": 1 / n},
        "multiplies by the quantiles where it should divide": {
            "then": lambda ends: x.max() ** 2 / ends[::-1]
        },
        "starts at the longest wait, and so misses on one side only": {
            "then": lambda _: x.max() / np.array([1, 1 - level]) ** (1 / n)
        },
        "uses the mean wait in place of the longest": {"longest": x.mean()},
        **_level_slips(level),
    }
    return Exact(formula, slips, parts=_ENDS)


@exercise(
    "Both ends are right for {}.",
    Case("40 values at level 0.9", x=np.random.default_rng(9).pareto(2, 40), level=0.9),
    *_SAMPLES,
)
def median_interval(x: Floats, level: float) -> tuple[float, float]:
    n, ordered = len(x), np.sort(x)
    dropped = np.sum(2 * special.bdtr(np.arange(n), n, 0.5) <= 1 - level) - 1
    return ordered[dropped], ordered[-1 - dropped]


@median_interval.expects
def _(x: Floats, level: float) -> Exact:
    n = len(x)

    def formula(
        level: float = level, below: int = 0, above: int = 0, order: Any = np.sort
    ) -> Floats:
        first = int(stats.binom.ppf((1 - level) / 2, n, 0.5)) - 1
        return order(x)[np.clip([first + below, n - 1 - first - above], 0, n - 1)]

    slips: Slips = {
        "drops one value too many from each end": {"below": 1, "above": 1},
        "drops one value too few from each end": {"below": -1, "above": -1},
        "drops one value too many from the lower end": {"below": 1},
        "drops one value too few from the upper end": {"above": -1},
        "does not sort the values": {"order": np.asarray},
    }
    return Exact(formula, slips, parts=_ENDS)


@dataclass
class _Study:
    """A sampler and a recipe that keep a note of what they are asked."""

    values: set[float] = field(default_factory=set)
    made: dict[tuple[float, ...], tuple[Floats, float]] = field(default_factory=dict)

    def sampler(self, size: Any, rng: Generator) -> Floats:
        x = rng.random(size)
        self.values.update(x.ravel().tolist())
        return x

    def recipe(self, x: Floats, level: float) -> tuple[float, float]:
        x = np.array(x, dtype=float)
        ends = x.mean() - level, x.mean() + level
        self.made[ends] = x, level
        return ends


@exercise(
    "Each interval comes from a new sample, for {}.",
    Case(level=0.95, size=10, runs=100),
    Case(level=0.8, size=3, runs=7),
)
def many_intervals(
    recipe: Any, level: float, sampler: Any, size: int, runs: int, rng: Generator
) -> tuple[Floats, Floats]:
    low, high = np.transpose([recipe(sampler(size, rng), level) for _ in range(runs)])
    return low, high


@many_intervals.expects
def _(level: float, size: int, runs: int) -> Results:
    studies = [_Study(), _Study()]
    wanted = f"two arrays, low and high, of {runs} ends each"

    def rule(seen: Seen) -> None:
        ends = np.array([numbers(r, (2, runs), wanted) for r in seen.results])
        for study, (low, high) in zip(studies, ends, strict=True):
            if not all(pair in study.made for pair in zip(low, high, strict=True)):
                raise Fault(
                    "value",
                    "Your intervals are not those that the recipe returned. Keep its "
                    "lower ends in the first array, and its upper ends in the second.",
                )
            made = [study.made[pair] for pair in zip(low, high, strict=True)]
            samples, levels = zip(*made, strict=True)
            if set(levels) != {level}:
                raise Fault("parameter", "The recipe is not given the level asked for.")
            if any(x.shape != (size,) for x in samples):
                message = "The recipe is not given samples of `size` values."
                raise Fault("count", message)
            if not study.values.issuperset(np.ravel(samples)):
                raise Fault("value", "Your samples do not come from the given sampler.")
            if len(np.unique(samples)) < runs * size:
                raise Fault(
                    "dependence",
                    "Your researchers share observations. Each needs a new sample, "
                    "from the generator that you are given.",
                )
        require_fresh(ends, "Two calls give the same intervals.")

    calls = [{"recipe": s.recipe, "sampler": s.sampler} for s in studies]
    return Results(rule, calls, wanted=wanted)
