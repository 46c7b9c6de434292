"""Lesson 08: the moments of the Pareto distribution, and what to use instead."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import special, stats

from helpers.stats.target import Floats
from simcheck.exercises.lesson_05_continuous import pareto
from simcheck.exercises.registry import exercise
from simcheck.exercises.rules import require_fresh, rows
from simcheck.expectations import Case, Exact, Results, Sample, Seen, Slips
from simcheck.explaining.words import apart
from simcheck.verdict import Fault

_NO_VARIANCE = "For this k the integral for E X² diverges."
_NO_MEAN = "For this k the integral for E X diverges too."
_HEAVY = np.random.default_rng(8).pareto(2.05, 300) + 1


@exercise(
    "Your claims are Pareto for {}.",
    Case(k=3, beta=10),
    Case(k=2.05, beta=1),
    method="inversion",
)
def pareto_claims(k: float, beta: float, n: int, rng: Generator) -> Floats:
    return pareto(k, beta, n, rng)


pareto_claims.expects(lambda k, beta: Sample(stats.pareto(k, scale=beta)))


@exercise(
    "The mean and variance are right for six sets of parameters, infinite ones too.",
    Case(k=3.5, beta=10),
    Case(k=2.05, beta=1),
    Case(k=1.5, beta=2, hint=f"{_NO_VARIANCE} Return np.inf for it."),
    Case(k=2, beta=3, hint=_NO_VARIANCE),
    Case(k=0.5, beta=4, hint=f"{_NO_MEAN} Return np.inf for both."),
    Case(k=1, beta=2, hint=_NO_MEAN),
)
def pareto_moments(k: float, beta: float) -> tuple[float, float]:
    mean = beta * k / (k - 1) if k > 1 else np.inf
    return mean, mean**2 / (k * (k - 2)) if k > 2 else np.inf


@pareto_moments.expects
def _(k: float, beta: float) -> Exact:
    mean, variance = stats.pareto(k, scale=beta).stats()

    def formula(first: float = mean, second: float = variance) -> tuple[float, float]:
        return first, second

    slips: Slips = {
        "gives E X² for the variance": {"second": variance + mean**2},
        "gives the standard deviation for the variance": {"second": variance**0.5},
        "scales the variance by beta, not by its square": {"second": variance / beta},
        "leaves beta out of the variance": {"second": variance / beta**2},
        "leaves beta out of the mean": {"first": mean / beta},
        "does not square k − 1 in the variance": {"second": variance * (k - 1)},
        "gives the mean of the Lomax, which starts at 0": {"first": mean - beta},
    }
    return Exact(formula, slips, parts=("mean", "variance"))


@exercise(
    "The running variance is right for {}.",
    Case("six values", x=np.array([2.0, 5, 3, 10, 4, 7])),
    Case("two values", x=np.array([1.5, -2.5])),
    Case("300 Pareto values", x=_HEAVY),
    bars=["var", "std", "nanvar", "tvar"],
)
def running_variance(x: Floats) -> Floats:
    x, m = np.asarray(x) - x[0], np.arange(2, len(x) + 1)
    return (np.cumsum(x**2)[1:] - np.cumsum(x)[1:] ** 2 / m) / (m - 1)


@running_variance.expects
def _(x: Floats) -> Exact:
    def formula(
        less: int = 1, power: float = 1, centre: Any = np.mean, lag: int = 0
    ) -> Floats:
        starts = [x[: m - lag] for m in range(2, len(x) + 1)]
        squares = np.array([((s - centre(s)) ** 2).sum() for s in starts])
        return (squares / [len(s) - less for s in starts]) ** power

    slips: Slips = {
        "divides by m, not by m − 1 (NumPy's var does, unless told)": {"less": 0},
        "gives s, not s²": {"power": 0.5},
        "measures from the mean of all of x, not of the first m": {
            "centre": lambda _: x.mean()
        },
        "does not subtract the mean": {"centre": lambda _: 0},
        "measures each value from the mean as it was when that value came": {
            "centre": lambda s: np.cumsum(s) / np.arange(1, len(s) + 1)
        },
        "stops one value short each time": {"lag": 1},
    }
    hint = "The first is for m = 2, and the last for all of x."
    return Exact(formula, slips, count_hint=hint)


@exercise(
    "Your estimate of k is right for {}.",
    Case("beta = 2", x=np.array([2.5, 3.1, 2.2, 7.4, 4.0]), beta=2),
    Case("beta = 1", x=_HEAVY, beta=1),
    Case("beta = 0.3", x=0.3 * _HEAVY[:40] ** 2, beta=0.3),
)
def pareto_mle(x: Floats, beta: float) -> float:
    return len(x) / np.log(np.asarray(x) / beta).sum()


@pareto_mle.expects
def _(x: Floats, beta: float) -> Exact:
    n = len(x)

    def formula(start: float = beta, factor: float = 1, power: int = 1) -> float:
        return (factor / np.log(x / start).mean()) ** power

    moments = x.mean() / (x.mean() - beta)
    slips: Slips = {
        "estimates 1/k": {"power": -1},
        "leaves out beta": {"start": 1},
        "uses the smallest value in place of the given beta": {"start": x.min()},
        "leaves out the number of values": {"factor": 1 / n},
        "uses n − 1 for n": {"factor": (n - 1) / n},
        "takes logarithms to base 10": {"factor": np.log(10)},
        "has the wrong sign": {"factor": -1},
        "matches the mean, and does not maximise the likelihood": {
            "factor": moments / formula()
        },
    }
    return Exact(formula, slips)


@exercise(
    "The share is right for {}.",
    Case(k=3.5, fraction=0.1),
    Case(k=1.16, fraction=0.2),
    Case(k=2.05, fraction=0.01),
    Case(k=4, fraction=0.6),
)
def top_share(k: float, fraction: float) -> float:
    return fraction ** (1 - 1 / k)


@top_share.expects
def _(k: float, fraction: float) -> Exact:
    def formula(
        top: float = fraction, index: float = k - 1, then: Any = float
    ) -> float:
        # Weighting a Pareto density by x gives another Pareto density.
        return then(stats.pareto.sf(stats.pareto.isf(top, k), index))

    slips: Slips = {
        "gives the share of everyone else": {"then": lambda share: 1 - share},
        "gives a percentage, not a fraction": {"then": lambda share: 100 * share},
        "gives the share of the people, not of the total": {"index": k},
        "gives the share of E X², not of E X": {"index": k - 2},
        "gives beta / x at the threshold x, not the share beyond it": {"index": 1},
        "gives the value at which the top begins": {
            "then": lambda _: stats.pareto.isf(fraction, k)
        },
        "does not divide by the mean of the whole population": {
            "then": lambda share: share * stats.pareto.mean(k)
        },
        "takes the largest 1 − fraction": {"top": 1 - fraction},
    }
    return Exact(formula, slips)


@dataclass
class _Normals:
    """A sampler of standard normals that counts the values it hands out."""

    drawn: int = 0

    def __call__(self, size: Any, rng: Generator) -> Floats:
        u = rng.random(size)
        self.drawn += u.size
        return special.ndtri(u)


@exercise(
    "Your estimate, its standard error and your number of runs are right for {}.",
    Case("(size, error) = (5, 0.03)", size=5, variance=0.85, error=0.03),
    Case("(size, error) = (8, 0.06)", size=8, variance=2.0, error=0.06),
)
def chance_too_low(
    sampler: Any, size: int, variance: float, error: float, rng: Generator
) -> tuple[float, float]:
    runs = int(np.ceil(1 / (4 * error**2)))
    samples = [sampler(size, rng) for _ in range(runs)]
    p = np.mean(np.var(samples, axis=1, ddof=1) < variance)
    return p, np.sqrt(p * (1 - p) / runs)


@chance_too_low.expects
def _(size: int, variance: float, error: float) -> Results:
    p = stats.chi2.cdf((size - 1) * variance, size - 1)
    biases = {
        "That is the chance that s² is too high.": 1 - p,
        "Does your s² divide by the size, not by one less? NumPy does, unless told.": (
            stats.chi2.cdf(size * variance, size - 1)
        ),
        "Do you compare s, in place of s², with the variance?": (
            stats.chi2.cdf((size - 1) * variance**2, size - 1)
        ),
    }

    def rule(seen: Seen) -> None:
        pairs = rows(seen, (2,), "the pair (estimate, standard_error)")
        # The first call is made once more, to watch where its numbers come from.
        runs = np.mean([given["sampler"].drawn for given in seen.arguments[1:]]) / size
        _require_runs(runs, p, error)
        require_fresh(pairs, "Every call gives the same estimate.")
        found = pairs[:, 0].mean()
        margin = stats.norm.isf(seen.alpha / 4) * error / len(pairs) ** 0.5
        if abs(found - p) > margin:
            nearest = min(biases, key=lambda words: abs(biases[words] - found))
            cause = nearest if abs(biases[nearest] - found) < margin else ""
            message = f"On average your estimate is {apart(found, p, 2)}."
            raise Fault("bias", message, cause)
        _require_error_bar(pairs, (p * (1 - p) / runs) ** 0.5, error, seen.alpha / 2)

    return Results(rule, [{"sampler": _Normals()} for _ in range(40)])


def _require_runs(runs: float, p: float, error: float) -> None:
    """Runs may be chosen in advance, or as the estimate develops."""
    made = f"You draw enough values for {runs:,.0f} runs"
    if runs < 0.9 * p * (1 - p) / error**2:
        raise Fault(
            "variance",
            f"{made}, which is too few for a standard error of {error}. Each run needs "
            "a new sample. How does the variance of a share depend on their number?",
        )
    if runs > 2 * np.ceil(1 / (4 * error**2)) + 2:
        raise Fault(
            "count",
            f"{made}, over twice as many as any probability needs for a standard error "
            f"of {error}. How large can the variance of one yes or no be?",
        )


def _require_error_bar(pairs: Floats, least: float, error: float, alpha: float) -> None:
    """`least` is the standard error if every run counts; a pilot's runs may not."""
    estimates, bars = pairs.T
    bar, df = np.sqrt(np.mean(bars**2)), len(pairs) - 1
    padded = bar > 1.25 * least and (
        stats.chi2.cdf(df * estimates.var(ddof=1) / bar**2, df) < alpha
    )
    if padded or not 0.7 * least < bar < 1.02 * error:
        raise Fault(
            "error bar",
            f"Your estimate is right, but you give it a standard error of about "
            f"{bar:.2g}, where your runs allow {least:.2g}. It is the standard "
            "deviation of the share, at the probability that you found.",
        )


@exercise(
    "Your values are Pareto between the two ends for {}.",
    Case(k=3, low=2, high=5),
    Case(k=2.05, low=1, high=10),
    Case(
        k=2.05,
        low=1e60,
        high=1e61,
        hint="So far out, a float cannot tell the CDF from 1.",
    ),
    method="inversion",
)
def pareto_between(k: float, low: float, high: float, n: int, rng: Generator) -> Floats:
    return low * (1 - (1 - (low / high) ** k) * rng.random(n)) ** (-1 / k)


@pareto_between.expects
def _(k: float, low: float, high: float) -> Sample:
    unbounded = stats.pareto(k, scale=low)
    rivals = {
        "Your values start at low, but nothing keeps them below high.": unbounded,
        "Your values beyond high are moved back to it, and pile up there. Use only "
        "the uniforms that land between the ends.": (
            lambda rng, n: np.minimum(unbounded.rvs(n, rng), high)
        ),
        "Your values are uniform between the ends. It is their tail probability that "
        "should be uniform.": stats.uniform(low, high - low),
    }
    return Sample(stats.truncpareto(k, high / low, scale=low), rivals)
