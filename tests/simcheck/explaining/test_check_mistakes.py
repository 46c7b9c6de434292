"""Wrong samplers fail, and hear what is wrong."""

import numpy as np
import pytest
from scipy import stats

from simcheck import check, checking

P = np.array([7, 5, 6, 3, 12, 15]) / 48
SIX = dict(enumerate(P, start=1))
RATE_2, NORMAL, UNIFORM = stats.expon(scale=0.5), stats.norm(), stats.uniform()
PARETO = stats.pareto(3, scale=2)


@pytest.fixture(autouse=True)
def small(request, monkeypatch):
    if "full_size" not in request.node.name:
        monkeypatch.setattr(checking, "SIZE", 20_000)


def faces(weights, start=1):
    p = np.array(weights) / np.sum(weights)
    return lambda r, n: r.choice(len(p), n, p=p) + start


def normal(change):
    return lambda r, n: change(r.normal(size=n))


def small_constant(r, n):
    y = r.random(9 * n + 60)
    return y[r.random(len(y)) <= 6 * y * (1 - y)][:n]


def halves(second):
    return lambda r, n: np.r_[(z := r.normal(size=n - n // 2)), second(z)][:n]


def lagged(lag):
    def sampler(r, n):
        z = r.normal(size=n + lag)
        return 0.96 * z[lag:] + 0.28 * z[:-lag]

    return sampler


def shared_radius(r, n):
    radius = np.repeat(r.rayleigh(size=n), 2)[:n]
    return radius * np.cos(2 * np.pi * r.random(n))


def last_unfilled(r, n):
    return np.r_[r.normal(size=n - n % 2), np.zeros(n % 2)]


def mirror_decides(r, n):
    u = r.random(40 * n + 200)
    i = (6 * u).astype(int)
    return i[(1 - u) * P.max() < P[i]][:n] + 1


# sampler, target, kind of fault, words of the message
MISTAKES = [
    (lambda r, n: r.geometric(0.3, n) - 1, stats.geom(0.3), "shift", "+ 1 missing"),
    (faces(P, 0), SIX, "shift", "start at 0, not 1"),
    (lambda r, n: 2 * r.pareto(3, n), PARETO, "shift", "Lomax"),
    (
        lambda r, n: r.exponential(2, n),
        RATE_2,
        "parameter",
        "rate 0.5, not 2. Did you multiply",
    ),
    (
        normal(lambda z: 5 + 9 * z),
        stats.norm(5, 3),
        "parameter",
        "sd 9, not 3. Did you multiply by the variance",
    ),
    (
        normal(lambda z: z),
        stats.Normal(mu=3, sigma=2),
        "parameter",
        "mean 0 and sd 1, not 3 and 2",
    ),
    (lambda r, n: r.geometric(0.7, n), stats.geom(0.3), "parameter", "That is 1 - p"),
    (
        lambda r, n: r.binomial(4, 0.25, n),
        stats.binom(5, 0.25),
        "parameter",
        "n = 4, not 5",
    ),
    (lambda r, n: r.beta(5, 2, n), stats.beta(2, 5), "parameter", "swapped"),
    (lambda r, n: r.random((n, 6)).sum(1) - 3, NORMAL, "parameter", "sd 0.7"),
    (lambda r, n: 2 + r.pareto(3, n), PARETO, "scale", "from 2 multiplied by 0.5"),
    (
        lambda r, n: 2 * r.logistic(size=n) + 1,
        stats.Logistic(),
        "scale",
        "by 2 and then shifted up by 1",
    ),
    (lambda r, n: -r.exponential(0.5, n), RATE_2, "scale", "sign changed"),
    (normal(np.abs), NORMAL, "shape", "absolute value"),
    (normal(lambda z: z.round(1)), NORMAL, "rounding", "1 decimal place"),
    (normal(lambda z: z.round(3)), NORMAL, "rounding", "3 decimal places"),
    (lambda r, n: 1 + r.exponential(3, n), stats.geom(0.3), "rounding", "fractions"),
    (normal(lambda z: z.clip(-2, 2)), NORMAL, "tail", "clipped below -2 and above 2"),
    (
        lambda r, n: stats.truncnorm.rvs(-2.5, 2.5, size=n, random_state=r),
        NORMAL,
        "tail",
        "cut off",
    ),
    (lambda r, n: r.standard_t(8, n), NORMAL, "tail", "too heavy"),
    (small_constant, stats.beta(2, 2), "shape", "c left out"),
    (
        lambda r, n: r.beta(2.2, 2.2, n) ** 1.05 * 0.3 + 0.7 * r.beta(1.2, 1.2, n),
        stats.beta(2, 2),
        "shape",
        "too few values lie",
    ),
    (normal(lambda z: z * (z > -1)), NORMAL, "shape", "exactly 0"),
    (faces([7, 5, 6, 9, 13, 8]), SIX, "probabilities", "6 is too rare"),
    (faces([7, 5, 6, 3, 27]), SIX, "probabilities", "6 is never drawn"),
    (mirror_decides, SIX, "probabilities", "the uniform that proposes also decides"),
    (
        lambda r, n: r.binomial(8, 0.3, n) ** 2,
        stats.binom(8, 0.3),
        "shape",
        "square of",
    ),
    (faces(P[::-1]), SIX, "probabilities", "reverse order"),
    (
        lambda r, n: r.choice(["H", "T"], n, p=[0.3, 0.7]),
        {"H": 0.7, "T": 0.3},
        "probabilities",
        "'H' and 'T' swapped",
    ),
    (faces([1, 3], 0), {10: 0.25, 20: 0.75}, "support", "position"),
    (faces([1, 3], 0), {"a": 0.25, "b": 0.75}, "support", "position"),
    (faces([1] * 7), stats.randint(1, 7), "support", "are 7"),
    (
        lambda r, n: np.where(r.random(n) < 5e-4, -1, r.random(n)),
        UNIFORM,
        "support",
        "below 0",
    ),
    (normal(np.sqrt), NORMAL, "not finite", "NaN"),
    (normal(lambda z: 1 / (z > 0)), NORMAL, "not finite", "infinite"),
    (normal(lambda z: z + 0j), NORMAL, "type", "complex"),
    (normal(lambda z: z.astype(str)), NORMAL, "type", "of type str"),
    (normal(set), NORMAL, "type", "a set"),
    (normal(lambda z: [x if x > -1 else None for x in z]), NORMAL, "type", "None"),
    (normal(lambda z: z[z > 0]), NORMAL, "count", "until n have been accepted"),
    (
        lambda r, n: r.normal(size=n + n % 2),
        NORMAL,
        "count",
        "1,001 values, your function returned 1,002",
    ),
    (lambda r, n: r.normal(size=n - 1), NORMAL, "count", "returned 999"),
    (lambda r, n: r.normal(size=max(n, 3)), NORMAL, "count", "when n is small"),
    (lambda r, n: r.normal(size=10_000), NORMAL, "count", "whatever n is"),
    (
        lagged(1),
        NORMAL,
        "dependence",
        "right distribution, but they are not independent",
    ),
    (lagged(4321), NORMAL, "dependence", "4,321 places before"),
    (shared_radius, NORMAL, "dependence", "from the middle"),
    (normal(np.sort), NORMAL, "dependence", "sorted"),
    (normal(lambda z: (z, z)), NORMAL, "dependence", "each pair are equal"),
    (
        normal(lambda z: np.repeat(z, 2)[: len(z)]),
        NORMAL,
        "dependence",
        "twice in a row",
    ),
    (
        normal(lambda z: np.resize(z[:512], len(z))),
        NORMAL,
        "dependence",
        "every 512 values",
    ),
    (normal(lambda z: np.full(len(z), z[0])), NORMAL, "dependence", "are the same"),
    (halves(np.negative), NORMAL, "dependence", "mirror image"),
    (halves(np.flip), NORMAL, "dependence", "backwards"),
    (halves(np.copy), NORMAL, "dependence", "second half is a copy"),
    (
        lambda r, n: np.repeat(r.random(n) < 0.005, 2)[:n],
        stats.bernoulli(0.005),
        "dependence",
        "twice",
    ),
    (
        lambda r, n: np.sort(r.integers(0, 2, n)) + r.random(n),
        stats.uniform(0, 2),
        "dependence",
        "early and late",
    ),
    (
        lambda r, n: r.choice(r.normal(size=5000), n),
        NORMAL,
        "dependence",
        "are different",
    ),
    (
        lambda r, n: (r.permutation(n) + r.random(n)) / n,
        UNIFORM,
        "dependence",
        "too well",
    ),
    (
        normal(lambda z: z - z.mean() * (len(z) > 1)),
        NORMAL,
        "dependence",
        "mean is exactly",
    ),
    (
        lambda r, n: np.random.default_rng(1).random(n),
        UNIFORM,
        "dependence",
        "seed set inside",
    ),
    (last_unfilled, NORMAL, "dependence", "When n is odd, the last value"),
]


@pytest.mark.parametrize(
    ("sampler", "target", "kind", "words"), MISTAKES, ids=[row[3] for row in MISTAKES]
)
def test_mistake_is_named(sampler, target, kind, words):
    rng = np.random.default_rng(0)
    verdict = check(lambda n: sampler(rng, n), target)
    assert not verdict
    assert words in verdict.message
    assert verdict.kind == kind
    if verdict.picture is not None:
        assert all(ax.has_data() for ax in verdict.picture.figure().axes)


@pytest.mark.parametrize(
    ("sampler", "target", "words"),
    [
        (lambda r, n: r.exponential(1 / 2.04, n), RATE_2, "rate 2.0"),
        (normal(lambda z: 1.02 * z), NORMAL, "sd 1.0"),
        (lambda r, n: 1 + r.pareto(2, n), stats.pareto(2.05), "k = 2, not 2.05"),
        (faces([14, 10, 12, 6, 25, 29]), SIX, "5 is too common"),
    ],
)
def test_small_errors_are_caught_at_full_size_with_a_picture(sampler, target, words):
    rng = np.random.default_rng(0)
    verdict = check(lambda n: sampler(rng, n), target)
    assert not verdict
    assert words in verdict.message
    assert "further than chance" in verdict.picture.title


def test_randu_fails_in_three_dimensions():
    states = np.cumprod(np.full(120_000, 65539, np.uint64)) % 2**31
    assert "the two before it" in check(states / 2**31, UNIFORM).message


def test_one_wild_value_is_found():
    sample = np.r_[np.random.default_rng(0).normal(size=500), 50]
    assert "include 50" in check(sample, NORMAL).message


def test_a_ripple_in_a_heavy_tail_is_not_taken_for_a_sum():
    target = stats.pareto(2.5, scale=2)

    def rippled(n, rng):
        u = rng.random(n)
        return target.ppf(u + 0.0006 * np.sin(400 * np.pi * u))

    verdict = check(rippled, target)
    assert not verdict and "terms of a sum" not in verdict.message
