"""Lesson 05: inversion and Box–Muller."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import special, stats

from helpers.stats.target import Floats
from simcheck.exercises.registry import exercise
from simcheck.exercises.rules import numbers, thrifty
from simcheck.expectations import Case, Results, Sample, Seen
from simcheck.verdict import Fault


@exercise(
    "Your values are exponential for {}.",
    Case(rate=2),
    Case(rate=1),
    Case(rate=0.05),
    method="inversion",
)
def exponential(rate: float, n: int, rng: Generator) -> Floats:
    return -np.log(1 - rng.random(n)) / rate


exponential.expects(lambda rate: Sample(stats.expon(scale=1 / rate)))


@exercise(
    "Your values are Pareto for {}.",
    Case(k=3, beta=10),
    Case(k=2.05, beta=1),
    Case(k=0.8, beta=0.5),
    method="inversion",
)
def pareto(k: float, beta: float, n: int, rng: Generator) -> Floats:
    return beta * (1 - rng.random(n)) ** (-1 / k)


@pareto.expects
def _(k: float, beta: float) -> Sample:
    rivals = {
        "Your values lie below beta, where they should lie above it. Check the sign "
        "of the exponent.": stats.powerlaw(k, scale=beta),
        "Your tail falls as x to the power −(k + 1), which is how the density should "
        "fall. Integrate the density before you invert.": stats.pareto(k + 1, 0, beta),
    }
    return Sample(stats.pareto(k, scale=beta), rivals)


@exercise(
    "Your values are normal and independent for {}.",
    Case(mean=100, sd=10),
    Case(mean=0, sd=1),
    Case(mean=-3, sd=0.5),
    method="pair",
)
def box_muller(mean: float, sd: float, n: int, rng: Generator) -> Floats:
    u, v = rng.random((2, (n + 1) // 2))
    radius, angle = np.sqrt(-2 * np.log(1 - u)), 2 * np.pi * v
    z = np.concatenate([radius * np.cos(angle), radius * np.sin(angle)])
    return mean + sd * z[:n]


@box_muller.expects
def _(mean: float, sd: float) -> Sample:
    def unrooted(rng: Generator, n: int) -> Floats:
        return mean + sd * rng.chisquare(2, n) * np.cos(rng.uniform(0, 2 * np.pi, n))

    rivals = {
        f"Your values have standard deviation {sd * 2**0.5:.3g}, not {sd:g}: twice the "
        "variance. Is R too large, or are the cosine and sine parts added with +, not "
        "joined with np.concatenate?": stats.norm(mean, sd * 2**0.5),
        "Your values are too peaked and their tails too long, as when R² is used for "
        "the radius R. Is a square root missing?": unrooted,
        f"Your values have standard deviation {sd / 2**0.5:.3g}, not {sd:g}: half the "
        "variance is missing. What is the mean of R²?": stats.norm(mean, sd / 2**0.5),
    }
    return Sample(stats.norm(mean, sd), rivals)


@exercise(
    "Your values are Weibull for {}.",
    Case(shape=2, scale=3),
    Case(shape=0.5, scale=1),
    Case(shape=1, scale=0.2),
    method="inversion",
)
def weibull(shape: float, scale: float, n: int, rng: Generator) -> Floats:
    return scale * (-np.log(1 - rng.random(n))) ** (1 / shape)


@weibull.expects
def _(shape: float, scale: float) -> Sample:
    family = lambda shape, scale: stats.weibull_min(shape, scale=scale)
    return Sample(family(shape, scale), family=family, name="Weibull")


@exercise(
    "Your values are triangular, from one uniform each.",
    Case(low=2, peak=4, high=10),
    Case(low=-3, peak=0.5, high=1),
    thrifty(low=2, peak=4, high=10),
    method="inversion",
)
def triangular(low: float, peak: float, high: float, n: int, rng: Generator) -> Floats:
    width, u = high - low, rng.random(n)
    left = low + np.sqrt(u * width * (peak - low))
    right = high - np.sqrt((1 - u) * width * (high - peak))
    return np.where(u < (peak - low) / width, left, right)


@triangular.expects
def _(low: float, peak: float, high: float) -> Sample:
    width = high - low
    share = (peak - low) / width

    def pieces(switch: float, scales: tuple[float, float]) -> Any:
        def sampler(rng: Generator, n: int) -> Floats:
            u = rng.random(n)
            left, right = np.sqrt(u * scales[0]), np.sqrt((1 - u) * scales[1])
            return np.where(u < switch, low + left, high - right)

        return sampler

    right = width * (peak - low), width * (high - peak)
    rivals = {
        "Your two pieces are right, but you change from one to the other at U = 1/2. "
        "What share of the area lies to the left of the peak?": pieces(0.5, right),
        "You change pieces where U passes the peak itself. The peak is a value of x, "
        "and U is a probability.": pieces(peak, right),
        "There is a gap around the peak. Each piece is inverted as if it held all of "
        "the probability, but gets only a part of the range of U.": pieces(
            share, ((peak - low) ** 2, (high - peak) ** 2)
        ),
    }
    return Sample(stats.triang(share, low, width), rivals)


def _two_blocks(x: Any) -> Any:
    """The CDF of a density that is 1/2 on (2, 3) and on (7, 8)."""
    return np.interp(x, [2, 3, 7, 8], [0, 0.5, 0.5, 1])


@exercise(
    "You find the generalised inverse near and far, at a jump and on a flat stretch.",
    Case("the normal at u = 0.3", cdf=special.ndtr, u=0.3, x=special.ndtri(0.3)),
    *(
        Case(
            f"a normal with mean {mean:,} at u = 0.9",
            cdf=lambda x, mean=mean: special.ndtr(x - mean),
            u=0.9,
            x=mean + special.ndtri(0.9),
            hint="Does your first interval hold the answer?",
        )
        for mean in (-40, 3_000_000, -70_000_000)
    ),
    Case(
        "the normal at u = 1e-9",
        cdf=special.ndtr,
        u=1e-9,
        x=special.ndtri(1e-9),
        hint="F is nearly flat here, so F(x) can be close to u while x is far off.",
    ),
    Case(
        "a die at u = 0.4",
        cdf=lambda x: np.clip(np.floor(x), 0, 6) / 6,
        u=0.4,
        x=3,
        hint="Here F jumps over u, and never equals it.",
    ),
    Case(
        "a density with a gap from 3 to 7, at u = 0.5",
        cdf=_two_blocks,
        u=0.5,
        x=3,
        hint="Here F equals u on a whole stretch, and the smallest such x is wanted.",
    ),
)
def bisection(cdf: Callable[[float], float], u: float) -> float:
    low, high = -1.0, 1.0
    while cdf(low) >= u:
        low *= 2
    while cdf(high) < u:
        high *= 2
    for _step in range(100):
        middle = (low + high) / 2
        low, high = (low, middle) if cdf(middle) >= u else (middle, high)
    return high


@bisection.expects
def _(cdf: Callable[[float], float], u: float, x: float) -> Results:
    def rule(seen: Seen) -> None:
        found = float(numbers(seen.result, (), "one number"))
        if not abs(found - x) <= 1.1e-6:
            message = f"The smallest x with F(x) ≥ u is {x:.7f}, not {found:.7f}."
            raise Fault("value", message)

    return Results(rule)
