"""Lesson 07: sums, mixtures and ratios."""

from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import stats

import helpers
from helpers.stats import from_density
from helpers.stats.target import Floats
from simcheck.exercises.registry import exercise
from simcheck.expectations import Case, Rival, Rivals, Sample

_MOST_UNIFORMS = 1_200_000  # for one case, so that a plain loop is checked in seconds


@exercise(
    "Your values are Erlang for {}.",
    Case(stages=3, rate=2),
    Case(stages=1, rate=0.5),
    Case(stages=800, rate=1),
    method="composition",
)
def erlang(stages: int, rate: float, n: int, rng: Generator) -> Floats:
    return -np.log(1 - rng.random((n, stages))).sum(axis=1) / rate


@erlang.expects
def _(stages: int, rate: float) -> Sample:
    exponential = stats.expon(scale=stages / rate)
    rivals = {
        f"Your values are one exponential times {stages}: the mean is right, but the "
        "spread is too wide. Each stage needs a uniform of its own.": exponential,
    }
    underflow = "Print each step for one value: which leaves the range of a float?"
    hints = dict.fromkeys(["not finite", "error"], underflow * (stages > 700))
    family = lambda stages, rate: stats.gamma(stages, scale=1 / rate)
    target, most = family(stages, rate), _MOST_UNIFORMS // stages
    return Sample(target, rivals, hints=hints, most=most, family=family, name="Erlang")


@exercise(
    "Your values fit three mixtures, of two components and of three.",
    *(
        Case(
            f"probabilities {probabilities} and rates {rates}",
            probabilities=np.array(probabilities),
            rates=np.array(rates, dtype=float),
        )
        for probabilities, rates in [
            ([0.3, 0.7], [0.5, 4]),
            ([0.5, 0.5], [1, 10]),
            ([0.6, 0.1, 0.3], [3, 0.2, 1]),
        ]
    ),
    method="composition",
    allows=["discrete", "exponential"],
)
def hyperexponential(
    probabilities: Floats, rates: Floats, n: int, rng: Generator
) -> Floats:
    kind = np.searchsorted(np.cumsum(probabilities)[:-1], rng.random(n))
    return -np.log(1 - rng.random(n)) / np.asarray(rates)[kind]


@hyperexponential.expects
def _(probabilities: Floats, rates: Floats) -> Sample:
    def parts(rng: Generator, n: int) -> Floats:
        return rng.exponential(1 / rates, (n, len(rates)))

    def mixing(means: Any, p: Any = probabilities) -> Any:
        return lambda rng, n: rng.exponential(rng.choice(means, n, p=p))

    def pair(u: Floats, v: Floats) -> Floats:
        return -np.log(u) / rates[np.searchsorted(np.cumsum(probabilities)[:-1], v)]

    one_each = "In a mixture, each value picks one component and comes from it alone."
    rivals: Rivals = {
        "One uniform picks your component and makes its exponential too, so each "
        "component gives only part of its range. Draw a fresh uniform for each job.": [
            lambda rng, n: pair(u := rng.random(n), u),
            lambda rng, n: pair(1 - (u := rng.random(n)), u),
        ],
        "Your values are a weighted sum of the exponentials: the mean is right, but "
        f"the spread is too small. {one_each}": (
            lambda rng, n: parts(rng, n) @ probabilities
        ),
        f"Your values are the sum of all the exponentials. {one_each}": (
            lambda rng, n: parts(rng, n).sum(axis=1)
        ),
        f"Your values fit one exponential with the average rate. {one_each}": (
            stats.expon(scale=1 / (probabilities @ rates))
        ),
        f"Your values fit one exponential with the average mean. {one_each}": (
            stats.expon(scale=probabilities @ (1 / rates))
        ),
        **{
            f"The values of one call all come from the component of rate {rate:g}. "
            "Pick a component afresh for each value.": stats.expon(scale=1 / rate)
            for rate in rates
        },
        "Your components have the rates as their means. An exponential with a high "
        "rate gives small values.": mixing(rates),
        "Your components are equally likely. Pick them with the given probabilities.": (
            mixing(1 / rates, None)
        ),
        "Your components have each other's probabilities. Is the comparison with the "
        "uniform the wrong way round?": mixing(1 / rates, probabilities[::-1]),
    }
    density = lambda x: np.exp(-np.multiply.outer(x, rates)) @ (probabilities * rates)
    return Sample(from_density(density, 0, np.inf), rivals, pair=pair)


@exercise(
    "Your values are Pareto for {}.",
    Case(k=3, beta=10),
    Case(k=2.05, beta=1),
    Case(k=2.5, beta=0.4),
    method="composition",
    allows=["normal", "exponential", "gamma", "chi_square"],
)
def pareto_composition(k: float, beta: float, n: int, rng: Generator) -> Floats:
    return beta - np.log(1 - rng.random(n)) / helpers.gamma(k, beta, n, rng=rng)


@pareto_composition.expects
def _(k: float, beta: float) -> Sample:
    def mixed(shape: float, rate: float) -> Any:
        return stats.lomax(shape, beta, rate)

    rivals = {
        "Your values start at beta, but are spread as if the gamma had rate 1. Where "
        "else does beta come in?": mixed(k, 1),
        "Your values start at beta, but are spread as if the gamma had rate 1/beta. "
        "Does the function that you call take a rate or a scale?": mixed(k, 1 / beta),
        "Your tail is that of k = 1, which is what an exponential Y gives. Which "
        "distribution must Y have?": mixed(1, beta),
        "Your values fit a gamma Y with its shape and rate exchanged.": mixed(beta, k),
        "Your values use Y as the mean of the exponential. It should be the rate.": (
            lambda rng, n: beta + rng.exponential(rng.gamma(k, 1 / beta, n))
        ),
        "Your values are beta plus an exponential, as when one Y serves the whole "
        "sample. Each value needs a Y of its own.": (
            lambda rng, n, seen: beta + rng.exponential(abs(seen.mean() - beta), n)
        ),
    }
    return Sample(stats.pareto(k, scale=beta), rivals)


@exercise(
    "Your values follow Student's t for {}.",
    Case(df=3),
    Case(df=1),
    Case(df=9),
    Case(
        df=2.5,
        hint="df need not be whole, so V cannot always be a sum of squared normals: "
        "use helpers.chi_square.",
    ),
    method="composition",
    allows=["normal", "chi_square", "gamma"],
)
def student_t(df: float, n: int, rng: Generator) -> Floats:
    v = helpers.chi_square(df, n, rng=rng)
    return helpers.normal(0, np.sqrt(df / v), rng=rng)


@student_t.expects
def _(df: float) -> Sample:
    def ratio(below: Any) -> Any:
        return lambda rng, n: rng.normal(size=n) / below(rng.chisquare(df, n))

    def shared(rng: Generator, n: int) -> Floats:
        z = rng.normal(size=(int(df), n))
        return z[0] / np.sqrt((z**2).mean(axis=0))

    rivals = {
        f"Your values are too small by a factor of √{df}. Is the chi-square divided by "
        "its degrees of freedom?": ratio(np.sqrt),
        "Your tails are too heavy, as when the variance df / V is used as the standard "
        "deviation. Is a square root missing?": ratio(lambda v: v / df),
        f"Your values never pass ±√{df}, as when the normal is also one of those "
        "squared to make V. The two must be independent.": shared,
        "Your values are normal, as when one chi-square serves the whole sample. Each "
        "value needs a V of its own.": (
            lambda rng, n, seen: rng.normal(0, seen.std(), n)
        ),
    }
    return Sample(stats.t(df), rivals)


@exercise(
    "Your values fit the polynomial density for {}.",
    *(
        Case(f"coefficients {c}", coefficients=np.array(c, dtype=float))
        for c in ([3, 0, 1, 8], [1, 2, 3], [0, 0.5, 0, 0, 0, 0, 0, 2])
    ),
    method="composition",
    allows=["discrete"],
)
def polynomial(coefficients: Floats, n: int, rng: Generator) -> Floats:
    areas = np.cumsum(coefficients / np.arange(1, len(coefficients) + 1))
    term = np.searchsorted(areas[:-1], areas[-1] * rng.random(n), side="right")
    return rng.random(n) ** (1 / (term + 1))


@polynomial.expects
def _(coefficients: Floats) -> Sample:
    powers = np.arange(1, len(coefficients) + 1)
    areas = coefficients / powers

    def mixing(weights: Floats, exponents: Any = 1 / powers) -> Rival:
        p = weights / weights.sum()
        return lambda rng, n: rng.random(n) ** rng.choice(exponents, n, p=p)

    def one_uniform(rng: Generator, n: int) -> Floats:
        u = rng.random(n)
        return u ** (1 / powers[np.searchsorted(areas.cumsum() / areas.sum(), u)])

    rivals: Rivals = {
        "Your terms are chosen in proportion to their coefficients. But do 1 and x² "
        "have the same area under them?": mixing(coefficients),
        "Your terms are equally likely, whatever their coefficients.": [
            mixing(np.ones(len(powers))),
            mixing(np.sign(coefficients)),
        ],
        "Your weights are right, but each part is its CDF applied to a uniform. "
        "Inversion needs the inverse.": mixing(areas, powers),
        "One uniform picks your term and makes its value too, so each term gives only "
        "part of its range. Draw a fresh uniform for each job.": one_uniform,
    }
    return Sample(from_density(np.polynomial.Polynomial(coefficients), 0, 1), rivals)


@exercise(
    "Your counts are negative binomial for {}.",
    Case(mean=3, variance=5),
    Case(mean=2, variance=6),
    Case(mean=0.7, variance=4.2),
    allows=["gamma", "poisson"],
)
def negative_binomial(mean: float, variance: float, n: int, rng: Generator) -> Any:
    rate = mean / (variance - mean)
    return helpers.poisson(helpers.gamma(mean * rate, rate, n, rng=rng), rng=rng)


@negative_binomial.expects
def _(mean: float, variance: float) -> Sample:
    rate = mean / (variance - mean)

    def mixed(shape: float, rate: float) -> Rival:
        return stats.nbinom(shape, rate / (1 + rate))

    rivals: Rivals = {
        "Your gamma has the whole variance, so the counts have too much. Would they "
        "vary if all customers were alike?": mixed(mean**2 / variance, mean / variance),
        "Your gamma has its rate and its scale exchanged. Which of the two does the "
        "function that you call take?": mixed(mean * rate, 1 / rate),
        "Your counts are Poisson, as when one mean serves the whole sample. Each "
        "customer needs a Y of their own.": (
            lambda rng, n, seen: rng.poisson(abs(seen.mean()), n)
        ),
    }
    return Sample(stats.nbinom(mean * rate, mean / variance), rivals)
