"""Lesson 12: estimates with error bars, variance reduction and the bootstrap."""

import math
from collections import Counter
from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import integrate, stats

from helpers.stats.target import Floats
from simcheck.exercises.registry import exercise
from simcheck.exercises.rules import numbers
from simcheck.expectations import Case, Estimate, Results, Rivals, Sample, Seen
from simcheck.explaining.words import first
from simcheck.verdict import Fault

Function = Callable[[Any], Any]
Pair = tuple[float, float]

_N = 200


def average(y: Floats) -> Pair:
    return float(y.mean()), float(y.std(ddof=1) / np.sqrt(len(y)))


def _mean(f: Function) -> float:
    """The mean of f(U)."""
    return float(integrate.quad(f, 0, 1)[0])


def _variance(f: Function) -> float:
    mean = _mean(f)
    return _mean(lambda u: (f(u) - mean) ** 2)


def _reduced(f: Function, variance: float, **more: Any) -> Estimate:
    """Expect the integral over (0, 1), with this variance for each value of f."""
    return Estimate(
        _mean(f), variance=variance, plain=_variance(f), cost="f", n=_N, **more
    )


def rare(p: float, error: float, **more: Any) -> Estimate:
    """Expect the small chance p, with a standard error of error/√n of it."""
    return Estimate(p, variance=(error * p) ** 2, plain=p * (1 - p), **more)


_INTEGRANDS = Case("f = exp", f=np.exp), Case("f = 5 cos x", f=lambda x: 5 * np.cos(x))


@exercise(
    "Your estimate is unbiased, and its standard error is honest, for {}.",
    Case("sin x from 1 to 4", f=np.sin, a=1, b=4),
    Case("exp from 0 to 1", f=np.exp, a=0, b=1),
    Case("x² from -1 to -0.5", f=np.square, a=-1, b=-0.5),
)
def integral(f: Function, a: float, b: float, n: int, rng: Generator) -> Pair:
    return average((b - a) * f(a + (b - a) * rng.random(n)))


@integral.expects
def _(f: Function, a: float, b: float) -> Estimate:
    height = _mean(lambda u: f(a + (b - a) * u))
    biases = {
        "That is the mean height of f. How wide is the interval?": height,
        "Your points seem to lie between 0 and 1, and not between a and b.": (
            (b - a) * _mean(f)
        ),
    }
    bars = {
        "The estimate is scaled by b - a. Is its standard error?": 1 / (b - a),
    }
    return Estimate((b - a) * height, biases=biases, bars=bars, n=_N)


@exercise(
    "The length of the run is right for {}.",
    Case(
        "exponential values",
        pilot=stats.expon(0, 3).ppf(np.arange(400) / 400),
        half_width=0.02,
    ),
    Case("darts", pilot=np.repeat([0.0, 4.0], [215, 785]), half_width=0.001),
)
def run_length(pilot: Floats, half_width: float) -> int:
    return math.ceil((1.96 * np.std(pilot, ddof=1) / half_width) ** 2)


@run_length.expects
def _(pilot: Floats, half_width: float) -> Results:
    right = run_length(pilot, half_width)
    slips = {
        "That makes one standard error as small as the half-width. How many does a "
        "95% interval reach to each side?": right / 1.96**2,
        "The error falls as 1/√n, and not as 1/n.": right**0.5,
        "That makes the whole width as small as the half-width.": 4 * right,
        "Is the variance where the standard deviation should be?": right * pilot.var(),
        "You need the standard deviation of one value, and not the standard error of "
        "the pilot's mean.": right / len(pilot),
        "The 1.96 is squared too.": right / 1.96,
    }

    def rule(seen: Seen) -> None:
        got = float(numbers(seen.result, ()))

        def near(n: float) -> bool:  # whether with 1.96, a t quantile or 2
            return 0.99 * n <= got <= 1.05 * n + 1

        if not near(right):
            message = f"Your run has {got:,.0f} values, not about {right:,}."
            raise Fault("value", message, first(slips, near))
        if got % 1:
            raise Fault("rounding", "A run has a whole number of values. Round up.")

    return Results(rule)


@exercise(
    "Your estimate is unbiased, with an honest standard error and the variance of "
    "antithetic pairs, for {}.",
    *_INTEGRANDS,
)
def antithetic(f: Function, n: int, rng: Generator) -> Pair:
    u = rng.random(n // 2)
    return average((f(u) + f(1 - u)) / 2)


@antithetic.expects
def _(f: Function) -> Estimate:
    variance = 2 * _variance(lambda u: (f(u) + f(1 - u)) / 2)
    bars = {
        "It treats all n values as independent, and the two of a pair are not.": (
            (_variance(f) / variance) ** 0.5
        ),
        "How many pairs are there? It is not n.": 0.5**0.5,
    }
    biases = {"Do you add the two values of a pair, and not halve?": 2 * _mean(f)}
    return _reduced(f, 1.1 * variance, bars=bars, biases=biases)


@exercise(
    "Your estimate is right, with an honest standard error and the variance of the "
    "best coefficient, for {}.",
    *_INTEGRANDS,
)
def control_variate(f: Function, n: int, rng: Generator) -> Pair:
    u = rng.random(n)
    y = f(u)
    return average(y - np.cov(y, u)[0, 1] / u.var(ddof=1) * (u - 0.5))


@control_variate.expects
def _(f: Function) -> Estimate:
    c = 12 * _mean(lambda u: f(u) * (u - 0.5))
    variance = _variance(lambda u: f(u) - c * u)
    bars = {
        "It is the standard error of the values before their correction.": (
            (_variance(f) / variance) ** 0.5
        ),
        "Is U centred on the sample's mean? Then the corrections add up to 0, and "
        "change nothing.": (variance / _variance(f)) ** 0.5,
    }
    biases = {"The correction must have mean 0, and U has not.": _mean(f) - c / 2}
    hints = {
        "variance": "Is c worked out from this run's values, with the right sign?",
        "bias": "If the bias is slight, it may come from a noisy estimate of c. In a "
        "covariance, take the mean off both variables.",
    }
    # There is room for a coefficient that comes from a pilot, within the n values.
    return _reduced(f, 1.3 * variance, bars=bars, biases=biases, hints=hints)


@exercise(
    "Your estimate is unbiased, and its standard error is honest and small, for {}.",
    Case(a=3),
    Case(a=4),
    Case(a=6),
    allows=["anything"],
    bars=["cdf", "sf", "ndtr", "erf", "erfc"],
)
def tail_chance(a: float, n: int, rng: Generator) -> Pair:
    x = a + rng.standard_normal(n)
    return average(np.where(x > a, np.exp(a**2 / 2 - a * x), 0))


@tail_chance.expects
def _(a: float) -> Estimate:
    truth = float(stats.norm.sf(a))
    biases = {
        "That is how often your proposal passes a. Where are the weights?": 0.5,
        "Do you average only the values beyond a? The others count too, as 0.": 2
        * truth,
        "Is the normal density's 1/√(2π) missing?": truth * (2 * np.pi) ** 0.5,
        "That is the mean of all the weights. Only values beyond a should score.": 1,
    }
    hints = {
        "variance": "That is a standard error of 3/√n of the answer. How many of your "
        "proposals fall just beyond a?"
    }
    return rare(truth, 3, biases=biases, calls=300, hints=hints)


@exercise(
    "Your values have the bootstrap distribution of {}.",
    Case("the mean of four values", data=np.array([1.0, 2, 4, 9]), statistic=np.mean),
    Case("the range of five", data=np.array([18.0, 3, 7, 7, 43]), statistic=np.ptp),
    allows=["anything"],
)
def bootstrap(data: Floats, statistic: Function, n: int, rng: Generator) -> Floats:
    return np.array([statistic(row) for row in rng.choice(data, (n, len(data)))])


@bootstrap.expects
def _(data: Floats, statistic: Any) -> Sample:
    m = len(data)
    values = statistic(np.array(list(product(data, repeat=m))), axis=1)
    target = {value: count / m**m for value, count in Counter(values.tolist()).items()}

    def of_size(size: int) -> Any:
        return lambda rng, n: statistic(rng.choice(data, (n, size)), axis=1)

    rivals: Rivals = {
        "Every value is the statistic of the data themselves. Drawn without "
        "replacement, a sample is only the data in another order.": lambda rng, n: (
            np.full(n, statistic(data))
        ),
        "Your simulated samples are not of the same size as the data.": [
            of_size(size) for size in (1, m // 2, m - 1, m + 1)
        ],
    }
    hints = {"dependence": "Is n the number of your samples, and not their size?"}
    return Sample(target, rivals, most=5000, hints=hints)


@exercise(
    "Your estimate is unbiased, with an honest standard error and a gain of 1,000 or "
    "more, for {}.",
    *_INTEGRANDS,
)
def stratified(f: Function, n: int, rng: Generator) -> Pair:
    strata = n // 2
    y, z = (f((np.arange(strata) + u) / strata) for u in rng.random((2, strata)))
    variance = np.sum((y - z) ** 2) / 4 / strata**2
    return float(np.mean(y + z) / 2), float(np.sqrt(variance))


@stratified.expects
def _(f: Function) -> Estimate:
    hints = {
        "variance": "More strata leave less to chance.",
        "error bar": "Only the variance within the strata counts. Has each enough "
        "points to show it? From a few, estimate it with ddof=1.",
    }
    return _reduced(f, _variance(f) / 1000, hints=hints)
