"""Lesson 13: arrivals at a steady and a varying rate, Poisson counts, and waiting."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import stats

import helpers
from helpers.stats.target import Floats
from simcheck.exercises.registry import exercise
from simcheck.exercises.rules import require_follows, rows
from simcheck.expectations import Arrivals, Case, Exact, Results, Sample, Seen, Slips

Rate = Callable[[Any], Any]

_BLOCKS = ["exponential", "poisson"]


@exercise(
    "Your times are a Poisson process for {}.",
    Case(rate=2.5, horizon=3),
    Case(rate=0.25, horizon=2, hint="Here most runs have no arrival at all."),
    Case(rate=40, horizon=30, hint="Here a run has about 1,200 arrivals."),
    allows=["exponential"],
)
def arrivals(rate: float, horizon: float, rng: Generator) -> Floats:
    times, clock = np.empty(0), 0.0
    while clock <= horizon:
        gaps = -np.log(1 - rng.random(int(rate * horizon) + 10)) / rate
        times = np.append(times, clock + gaps.cumsum())
        clock = times[-1]
    return times[times <= horizon]


@arrivals.expects
def _(rate: float, horizon: float) -> Arrivals:
    slips = {
        "Your gaps have the rate as their mean, where it should be 1/rate. NumPy's "
        "exponential takes the mean.": 1 / rate,
        "Your arrivals come at rate 1, whatever the rate.": 1,
    }
    return Arrivals(rate, horizon, slips, calls=2000 if rate * horizon < 100 else 30)


@exercise(
    "Your counts are Poisson for {}.",
    Case(mean=3.5),
    Case(mean=0.2),
    Case(mean=2000, hint="What is exp(-mean) here, as a float?"),
    allows=["exponential"],
    bars=["ppf", "isf"],
)
def poisson_counts(mean: float, n: int, rng: Generator) -> Any:
    counts, clocks = np.zeros(n, int), -np.log(1 - rng.random(n))
    while (running := clocks < mean).any():
        counts += running
        clocks[running] -= np.log(1 - rng.random(running.sum()))
    return counts


@poisson_counts.expects
def _(mean: float) -> Sample | Results:
    def rule(seen: Seen) -> None:
        counts = rows(seen, (10,), "n counts").ravel()
        require_follows(counts, stats.poisson(mean), seen.alpha)

    if mean > 100:  # Each value takes so many uniforms that a few must do.
        return Results(rule, [{"n": 10}] * 5)
    rivals = {
        "Your counts are 1 too high. The arrival that passes the mean is not one of "
        "them.": stats.poisson(mean, loc=1),
    }
    return Sample(stats.poisson(mean), rivals, most=20_000)


@exercise(
    "Your waits have the right distribution for {}.",
    Case("uneven gaps", times=np.array([4.0, 5, 17, 19, 26])),
    Case("a bus every 10 minutes", times=np.array([10.0, 20, 30])),
)
def waits(times: Floats, n: int, rng: Generator) -> Floats:
    moments = times[-1] * rng.random(n)
    return np.asarray(times)[np.searchsorted(times, moments)] - moments


@waits.expects
def _(times: Floats) -> Sample:
    gaps = np.diff(times, prepend=0)
    edges = np.unique([0, *gaps])
    # The density of a wait is in proportion to the number of gaps that are longer.
    longer = np.sum(gaps[:, None] > edges[:-1], axis=0)
    rivals = {
        "Your passengers land in every gap equally often. Draw the moment at which "
        "each one comes, and then find the bus.": lambda rng, n: (
            rng.choice(gaps, n) * rng.random(n)
        ),
        "No passenger of yours comes before the first bus. They come from time 0 on.": (
            lambda rng, n: waits(times[1:] - times[0], n, rng)
        ),
        "Your waits are negative. Is that the bus that has just left?": lambda rng, n: (
            -waits(times, n, rng)
        ),
    }
    target = stats.rv_histogram((longer, edges), density=True)()
    return Sample(target, rivals, most=20_000)


@exercise(
    "The mean wait is right for {}.",
    Case(mean=10, sd=4),
    Case(mean=6, sd=0),
    Case(mean=3, sd=7.5),
)
def mean_wait(mean: float, sd: float) -> float:
    return (mean**2 + sd**2) / (2 * mean)


@mean_wait.expects
def _(mean: float, sd: float) -> Exact:
    def formula(spread: float = sd**2, share: float = 0.5, over: float = mean) -> float:
        return share * (mean**2 + spread) / over

    slips: Slips = {
        "lets a passenger land in a short gap as often as in a long one": {"spread": 0},
        "gives the whole of the passenger's gap, not the part that is left": {
            "share": 1
        },
        "has the standard deviation where the variance should be": {"spread": sd},
        "fits a line by the clock and a Poisson line, and no other": {
            "spread": mean * sd
        },
        "weights each gap by its length, and does not divide by the mean length": {
            "over": 1
        },
    }
    return Exact(formula, slips)


@exercise(
    "Your times are a Poisson process with the right rate for {}.",
    Case(
        "the rate 3 + 2 sin 2t",
        rate=lambda t: 3 + 2 * np.sin(2 * t),
        bound=5,
        horizon=4,
    ),
    Case("the rate t/4, with a loose bound", rate=lambda t: t / 4, bound=2, horizon=3),
    allows=_BLOCKS,
)
def thinning(rate: Rate, bound: float, horizon: float, rng: Generator) -> Floats:
    times = np.sort(horizon * rng.random(helpers.poisson(bound * horizon, rng=rng)))
    return times[rng.random(len(times)) <= rate(times) / bound]


@thinning.expects
def _(rate: Rate, bound: float, horizon: float) -> Arrivals:
    slips = {
        "You keep every candidate. Is the chance of keeping one below 1?": bound,
        "You keep the candidates that should go, and drop those that should stay.": (
            lambda t: bound - rate(t)
        ),
        "Your candidates come at rate 1, and not at the rate of the bound.": lambda t: (
            rate(t) / bound
        ),
        "Your candidates have the bound as their mean gap, and not as their rate.": (
            lambda t: rate(t) / bound**2
        ),
    }
    return Arrivals(rate, horizon, slips, calls=1500)


def _cases(a: float, b: float) -> Rate:
    return lambda t: a * t**2 * np.exp(-t / b)


@exercise(
    "Your times are a Poisson process with the right rate for {}.",
    Case(a=1.5, b=1.5, horizon=8),
    Case(a=200, b=0.3, horizon=1.5),
    Case(a=0.2, b=6, horizon=5),
    allows=_BLOCKS,
)
def outbreak(a: float, b: float, horizon: float, rng: Generator) -> Floats:
    rate = _cases(a, b)
    return thinning(rate, rate(min(2 * b, horizon)), horizon, rng)


@outbreak.expects
def _(a: float, b: float, horizon: float) -> Arrivals:
    rate = _cases(a, b)
    bounds = {
        "the rate at the horizon": rate(horizon),
        "the rate at t = b": rate(b),
        "the time of the peak, and not its height": 2 * b,
    }
    slips = {
        f"Your bound is too low, and cuts off the peak. It seems to be {what}.": (
            lambda t, bound=bound: np.minimum(rate(t), bound)
        )
        for what, bound in bounds.items()
    }
    return Arrivals(rate, horizon, slips, calls=1000)


@exercise(
    "Your times are a Poisson process with the right rate for {}.",
    Case(a=2, horizon=9),
    Case(a=0.7, horizon=0.5),
    allows=_BLOCKS,
)
def aftershocks(a: float, horizon: float, rng: Generator) -> Floats:
    count = helpers.poisson(2 * a * np.sqrt(horizon), rng=rng)
    return horizon * np.sort(1 - rng.random(count)) ** 2


@aftershocks.expects
def _(a: float, horizon: float) -> Arrivals:
    slips = {
        "You have half as many as you should. What is the integral of 1/√t?": (
            lambda t: a / 2 / np.sqrt(t)
        ),
        "Their number is right, but they are spread evenly over the time.": (
            2 * a / np.sqrt(horizon)
        ),
        "Their number is right, but each time is the CDF applied to a uniform. "
        "Inversion needs the inverse.": lambda t: 4 * a * t / horizon**1.5,
    }
    return Arrivals(lambda t: a / np.sqrt(t), horizon, slips, calls=1500)
