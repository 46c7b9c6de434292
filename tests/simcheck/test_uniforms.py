"""What the checker learns from the uniforms: the method, tiny errors, and causes."""

import math
import random
import re

import numpy as np
import pytest
from scipy import optimize, special, stats

import helpers
from helpers.stats import from_density
from simcheck import check, check_exercise, checking

RATE_2, NORMAL, BETA = stats.expon(scale=0.5), stats.norm(), stats.beta(2, 2)
P = np.array([7, 5, 6, 3, 12, 15]) / 48
F = P.cumsum()
SIX = (range(1, 7), P)


@pytest.fixture(autouse=True)
def small(request, monkeypatch):
    if "full_size" not in request.node.name:
        monkeypatch.setattr(checking, "SIZE", 20_000)


def student(body, parameters="n, rng", **names):
    """A function as a notebook would define it. One line is an expression."""
    body = body if "\n" in body else f"return {body}"
    names = globals() | {"own": np.random.default_rng(1)} | names
    lines = body.strip("\n").replace("\n", "\n    ")
    exec(f"def f({parameters}):\n    {lines}", names)
    return names["f"]


def loop(body, before=""):
    """A sampler whose loop makes `x`."""
    inside = body.strip("\n").replace("\n", "\n    ")
    return (
        f"{before}\nout = []\nfor _ in range(n):\n    {inside}\n    "
        "out.append(x)\nreturn out"
    )


def until(test, propose="y, v = rng.random(), rng.random()", keep="y"):
    return (
        f"out = []\nwhile len(out) < n:\n    {propose}\n    if {test}:\n        "
        f"out.append({keep})\nreturn out"
    )


def batches(test, propose="rng.random(2 * n)", keep="y"):
    return (
        f"out = []\nwhile len(out) < n:\n    y = {propose}\n    v = rng.random(2 * n)\n"
        f"    out += list({keep}[{test}])\nreturn out[:n]"
    )


def bisect(cdf, u, low, high, tolerance):
    low, high = np.full_like(u, low), np.full_like(u, high)
    while (high - low).max() > tolerance:
        below = cdf(middle := (low + high) / 2) < u
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return high


RADIUS, ANGLE = (
    "np.sqrt(-2 * np.log(rng.random(n)))",
    "np.cos(2 * np.pi * rng.random(n))",
)
SIGNATURES = {
    "exponential": "rate, n, rng",
    "pareto": "k, beta, n, rng",
    "pareto_composition": "k, beta, n, rng",
    "box_muller": "mean, sd, n, rng",
    "geometric": "p, n, rng",
    "direct": "values, p, n, rng",
    "discrete_rejection": "values, p, n, rng",
    "sphere": "d, n, rng",
}


@pytest.mark.parametrize(
    ("name", "body", "words"),
    [
        ("box_muller", "rng.normal(mean, sd, n)", "`rng.normal`"),
        ("box_muller", "mean + sd * np.random.randn(n)", "`np.random.randn`"),
        ("box_muller", "[random.gauss(mean, sd) for _ in range(n)]", "`random.gauss`"),
        (
            "box_muller",
            "from numpy.random import normal\nreturn normal(mean, sd, n)",
            "normal`",
        ),
        ("box_muller", "np.random.default_rng().normal(mean, sd, n)", "`rng.normal`"),
        ("box_muller", "np.random.RandomState().normal(mean, sd, n)", "normal`"),
        (
            "box_muller",
            "np.random.Generator(np.random.SFC64()).normal(mean, sd, n)",
            "normal`",
        ),
        (
            "exponential",
            "g = random.Random()\nreturn [g.expovariate(rate) for _ in range(n)]",
            "expovariate`",
        ),
        ("pareto_composition", "beta * np.exp(rng.exponential(1 / k, n))", "inversion"),
        ("box_muller", "own.normal(mean, sd, n)", "`rng.normal`"),
        (
            "box_muller",
            "mean + sd * special.ndtri(rng.random(n))",
            "which is inversion",
        ),
        ("exponential", "stats.expon.rvs(0, 1 / rate, n)", "`stats.expon.rvs`"),
        ("exponential", "stats.expon(0, 1 / rate).rvs(n, rng)", "`stats.expon.rvs`"),
        ("pareto", "helpers.pareto(k, beta, n, rng=rng)", "`helpers.pareto`"),
        ("pareto", "finished(k, beta, n)", "`helpers.pareto`"),
        ("pareto_composition", "beta / rng.random(n) ** (1 / k)", "which is inversion"),
        ("discrete_rejection", "rng.choice(values, n, p=p)", "`rng.choice`"),
        (
            "discrete_rejection",
            "values[np.searchsorted(p.cumsum(), rng.random(n))]",
            "inversion",
        ),
        ("direct", "random.choices(values, p, k=n)", "`random.choices`"),
        (
            "direct",
            "stats.rv_discrete(values=(values, p)).rvs(size=n) if p[0] == P[0] else "
            "values[np.searchsorted(p.cumsum(), rng.random(n))]",
            "rvs`",
        ),
        (
            "geometric",
            loop("x = 1\nwhile rng.random() > p:\n    x += 1"),
            "by inversion",
        ),
        ("sphere", "stats.uniform_direction.rvs(d, n)", "uniform_direction"),
    ],
)
def test_another_method_fails_only_if_strict(name, body, words):
    answer = student(body, SIGNATURES[name], finished=helpers.pareto)
    verdict = check_exercise(name, answer)
    assert verdict.kind == "method" and words in verdict.message, verdict
    assert check_exercise(name, answer, strict=False)


@pytest.mark.parametrize(
    ("name", "body"),
    [
        ("exponential", "-np.log(rng.random(2 * n + 7)[::-2][:n]) / rate"),
        ("exponential", "-np.log(np.random.rand(n) + 1e-10) / rate"),
        ("exponential", "[-math.log(1 - random.random()) / rate for _ in range(n)]"),
        (
            "exponential",
            "g = random.Random()\nreturn [-math.log(g.random()) / rate for _ in "
            "range(n)]",
        ),
        ("exponential", "-np.log(np.random.RandomState().rand(n)) / rate"),
        (
            "exponential",
            "assert isinstance(rng, np.random.Generator)\nreturn "
            "-np.log(rng.random(n)) / rate",
        ),
        ("exponential", "-np.log10(rng.random(n)) / np.log10(np.e) / rate"),
        ("exponential", "-np.log1p(-own.uniform(size=n)) / rate"),
        ("exponential", "-np.log1p(-rng.random(n, np.float32)) / np.float32(rate)"),
        ("exponential", "np.round(-np.log(rng.random(n)) / rate, 7)"),
        ("exponential", "-np.log((rng.random(n) + rng.random(n)) % 1) / rate"),
        ("exponential", "stats.expon.ppf(rng.uniform(0, 1, n), scale=1 / rate)"),
        (
            "exponential",
            "bisect(lambda x: -np.expm1(-rate * x), rng.random(n), 0, 50 / rate, 1e-7)",
        ),
        ("exponential", "-np.log(rng.integers(1, 2**53, n) / 2**53) / rate"),
        ("exponential", "rng.permutation(-np.log(np.sort(rng.random(n))) / rate)"),
        ("box_muller", f"mean + sd * {ANGLE} * {RADIUS}"),
        ("box_muller", f"mean - sd * {RADIUS} * np.sin(2 * 3.14159 * rng.random(n))"),
        ("box_muller", f"mean + sd * {RADIUS} * np.cos(rng.uniform(-np.pi, np.pi, n))"),
        (
            "box_muller",
            until(
                "0 < (s := y * y + v * v) < 1",
                "y, v = rng.uniform(-1, 1, 2)",
                "mean + sd * y * math.sqrt(-2 * math.log(s) / s)",
            ),
        ),
        (
            "direct",
            "i = np.argsort(-p)\nreturn values[i[np.searchsorted(p[i].cumsum(), "
            "rng.random(n))]]",
        ),
        (
            "discrete_rejection",
            until(
                "v <= p[y] / 2",
                "y, v = rng.integers(len(p)), rng.random()",
                "values[y]",
            ).replace("/ 2", "/ p.max() / 3"),
        ),
        (
            "pareto_composition",
            "beta + rng.exponential(1 / stats.gamma.rvs(k, scale=1 / beta, size=n))",
        ),
    ],
)
def test_a_right_answer_in_an_odd_style_passes(name, body):
    verdict = check_exercise(name, student(body, SIGNATURES[name]))
    assert verdict.passed, verdict


@pytest.mark.parametrize(
    ("body", "target"),
    [
        ("bisect(NORMAL.cdf, rng.random(n), -9, 9, 1e-6)", NORMAL),
        (
            "u = rng.random(n)\nx = np.linspace(0, 1, 2001)\nreturn np.interp(u, "
            "BETA.cdf(x), x)",
            BETA,
        ),
        ("np.abs(1 - 2 * rng.random(n))", stats.uniform()),
        ("np.sqrt(rng.random(n))", from_density(lambda x: x, 0, 1)),
        ("(rng.random(n) - 1e-5) % 1 > 0.3", {0: 0.3, 1: 0.7}),
        (
            "np.where(rng.random(n) < 1e-3, 1, 0) + rng.random(n)",
            stats.rv_histogram(([999, 1], [0, 1, 2]))(),
        ),
        ("np.sqrt(rng.random(n)), 3 * n", stats.beta(2, 1)),
        ("np.sqrt(rng.random(n)), list(rng.random(n))", stats.beta(2, 1)),
        (
            "0.5, list(np.sqrt(rng.random(n))), list(rng.random(3 * n))",
            stats.beta(2, 1),
        ),
        ("special.ndtri(u := rng.random(n)), u", NORMAL),
        (batches("v <= y * (1 - y)"), BETA),
    ],
)
def test_a_right_sampler_passes(body, target):
    verdict = check(student(body), target)
    assert verdict.passed, verdict


FRESH = "x = 1\nwhile rng.random() > F[x - 1]:\n    x += 1"
WRAPS = (
    "u, x = rng.random(), {}\nfor i in range(6):\n    if F[i - 1] < u <= F[i]:\n     "
    "   x = i + 1"
)
PRODUCT = (
    "x = -1\nwhile product > math.exp(-4):\n    product *= rng.random()\n    x += 1"
)
HEIGHT = "6 * y * (1 - y)"
TUKEY = "((u := rng.random(n)) ** 0.135 - (1 - u) ** 0.135) / 0.1975"
HALF = "y, v = -math.log(rng.random()), rng.random()"
U = "rng.random(n)"
ONE_HEIGHT = (
    "y, v = rng.random(), 1.49 * rng.random()\n"
    f"while v > {HEIGHT}:\n    y = rng.random()\nx = y"
)
DIE = stats.randint(1, 7)
ROUNDED_PROPOSAL = (
    "x = round(1 + 5 * rng.random())\n"
    "while max(P) * rng.random() > P[x - 1]:\n    x = round(1 + 5 * rng.random())"
)
CAUSES = [
    (loop(ROUNDED_PROPOSAL), SIX, "^Among your values.*1 and 6 are too rare"),
    (f"np.round(6 * {U})", DIE, "0 and 6 come up half as often"),
    (f"(16 * {U}).astype(int) % 6 + 1", DIE, "remainders of 16"),
    (f"np.round(np.log({U}) / np.log(0.7)) + 1", stats.geom(0.3), "to the nearest"),
    (until("v < 0.5", "y, v = rng.random(2)"), BETA, "test look at the value"),
    (f"np.exp({U})", from_density(lambda x: 1 / x, 1, 10), "factor of 0.434.*normalis"),
    (f"np.sqrt(8 * {U})", from_density(lambda x: x, 1, 3), "a constant added"),
    (f"np.sqrt({U})", from_density(np.square, 0, 1), "u to the power 1.5"),
    (f"np.arcsin({U})", from_density(np.sin, 0, np.pi), "multiple of the density"),
    (f"-np.log({U}) / 2", stats.weibull_min(2), "hazard rate"),
    (f"2 * {U}", stats.triang(0.5, 0, 2), "only stretch a uniform"),
    (f"{RADIUS} * np.sin(np.pi * {U})", NORMAL, "radius is right.*runs to 3.14"),
    (f"{RADIUS} * (2 * {U} - 1)", NORMAL, "radius is right.*no cosine"),
    (f"{RADIUS} ** 2 * np.cos(2 * np.pi * {U})", NORMAL, "angle is right.*4, not 2"),
    (
        f"2 * np.sqrt(-np.log({U}))",
        stats.rayleigh(scale=2),
        "another slip. The ratio is √2",
    ),
    (loop(ONE_HEIGHT), BETA, "depends on the uniforms of the round that failed"),
    ("rng.normal(size=n)", stats.truncnorm(-1, 2), "outside ever rejected"),
    ("-np.log(u := rng.random(n)) - np.log(1 - u)", stats.gamma(2), "terms of a sum"),
    (
        "np.log(rng.random(n) / (1 - rng.random(n)))",
        stats.logistic(),
        "two different uniforms",
    ),
    (
        "u = rng.random(n)\nreturn np.where(u < 0.5, np.sqrt(u / 2), 1 - np.sqrt(u / "
        "2))",
        stats.triang(0.5),
        "exact for uniforms below about 0.50",
    ),
    (
        "np.log(u := rng.random(n)) * np.sign(u - 0.5)",
        stats.laplace(),
        "also gives the sign",
    ),
    (until("v < math.exp(-(y - 1) ** 2)", HALF), stats.halfnorm(), "off by a square"),
    (
        until("v < math.exp(-y * y / 2 - y)", HALF),
        stats.halfnorm(),
        "multiplies the target's density",
    ),
    (
        until("v < math.exp(-(y - 0.8) ** 2 / 2)", HALF),
        stats.halfnorm(),
        "does not suit your proposals",
    ),
    ("np.sort(-4 * np.log(rng.random(n)))", RATE_2, "rate 0.25, not 2.*sorted"),
    (
        "np.resize(rng.integers(1, 6, 100), n)",
        stats.randint(1, 7),
        "every 100 values.*6 is never|6 is never.*every 100",
    ),
    (
        "stats.truncnorm.rvs(-1, 2, 5, 2, n, random_state=rng)",
        stats.truncnorm(3, 9, 5, 2),
        r"truncnorm\(-1, 2, 5, 2\)",
    ),
    (f"{RADIUS} * np.cos(360 * rng.random(n))", NORMAL, "take radians"),
    ("np.arctan(np.pi * (rng.random(n) - 0.5))", stats.cauchy(), "arctan for tan"),
    (
        "[-math.log2(-math.log2(u)) for u in rng.random(n)]",
        stats.gumbel_r(),
        "use log2",
    ),
    ("5 * (rng.random(n) < 0.3)", stats.binom(5, 0.3), "one uniform decide them all"),
    (
        until("v < math.exp(-(y - 1) ** 2 / 2)", HALF, "y * (-1) ** (v < 0.5)"),
        NORMAL,
        "also gives it its sign",
    ),
    (
        until("v > math.exp(-(y - 1) ** 2 / 2)", HALF, "y * rng.choice([-1, 1])"),
        NORMAL,
        "keeps just the proposals",
    ),
    (
        "v = rng.random(n)\nreturn np.where(rng.random(n) < 0.5, np.sqrt(v / 2), 1 - "
        "np.sqrt((1 - v) / 2))",
        stats.triang(0.5),
        "two different uniforms",
    ),
    (
        loop(
            f"y = rng.random()\nx = y if 1.5 * rng.random() <= {HEIGHT} else "
            "rng.random()"
        ),
        BETA,
        "taken untested",
    ),
    (
        "np.searchsorted(np.append(0, F) + P[0], rng.random(n)).clip(0, 5) + 1",
        SIX,
        "first probability twice",
    ),
    (
        "[max(i + 1 for i in range(6) if u < F[i] + 1e-9) for u in rng.random(n)]",
        SIX,
        "want of a break",
    ),
    (
        "np.array([-1.5, 0, 2]).astype(int)[np.searchsorted([0.2, 0.5], "
        "rng.random(n))]",
        ([-1.5, 0, 2], [0.2, 0.3, 0.5]),
        "belong to -1.5 give -1",
    ),
    ("np.floor(6 * rng.random(n)) + 1", stats.randint(1, 6), r"randint\(1, 7\)"),
    (
        "rng.lognormal(1, 0.5, n)",
        stats.lognorm(1, 0.5),
        r"lognorm\(0.5, scale=2.71828\)",
    ),
    (
        "rng.normal(0, 3, n)",
        stats.norm(0, 9),
        "SciPy reads 9 as the standard deviation",
    ),
    (
        "-2.3 * np.log10(rng.random(n)) / 2",
        RATE_2,
        r"uniform 0.5 .* 0.34618, not 0.34657.*0.9989 times",
    ),
    ("-np.log(np.random.rand(n)) / 2.00002", RATE_2, "0.99999 times"),
    (
        "-np.log(rng.random(n).clip(1e-5, 1 - 1e-5)) / 2",
        RATE_2,
        "uniform 3e-06 .* 5.7565, not 6.3584.*a clip",
    ),
    ("-np.log(rng.random(n).clip(None, 1 - 1e-6)) / 2", RATE_2, "nearly right"),
    (
        "np.minimum(-np.log(rng.random(n)), 13.8) / 2",
        RATE_2,
        "makes 6.9, not 7.5097.*a cap",
    ),
    (
        "np.minimum(stats.poisson.ppf(rng.random(n), 4), 13)",
        stats.poisson(4),
        "0.99997 .* makes 13, not 14.*a cap",
    ),
    (
        "np.argmax(rng.random((n, 1)) < stats.poisson.cdf(range(16), 4), 1)",
        stats.poisson(4),
        "makes 0, not 16",
    ),
    ("np.searchsorted([0.333, 0.667], rng.random(n))", stats.randint(0, 3), "rounded"),
    (TUKEY, NORMAL, "the uniform 0"),
    (
        f"{RADIUS} * np.cos(2 * 3.14 * rng.random(n))",
        NORMAL,
        "the uniforms .* and .*constant rounded",
    ),
    (f"({RADIUS} * {ANGLE}).clip(-5, 5)", NORMAL, "a clip"),
    ("2 * np.exp(-2 * rng.random(n))", RATE_2, "target's density at the uniform"),
    ("1 - np.exp(-2 * rng.random(n))", RATE_2, "target's CDF at the uniform"),
    ("rng.random(n) ** 3", stats.beta(3, 1), "target's CDF at the uniform"),
    ("np.sqrt(rng.random(n) / 3)", stats.beta(3, 1), "inverts the density"),
    (f"{RADIUS} * {ANGLE}".replace("log", "log10"), NORMAL, "use log10"),
    (f"{RADIUS} * {ANGLE}".replace("log", "log2"), NORMAL, "use log2"),
    (loop(FRESH), SIX, "new uniform against the running total"),
    (until("y <= 4 * y * (1 - y)"), BETA, "also decides whether it is kept"),
    (batches("y <= 4 * y * (1 - y)"), BETA, "also decides whether it is kept"),
    (
        until("u <= P[int(6 * u)] / P.max()", "u = rng.random()", "int(6 * u) + 1"),
        SIX,
        "also decides",
    ),
    (until(f"1.5 * v <= {HEIGHT}", keep="v"), BETA, "uniform that tests"),
    (batches(f"1.5 * v <= {HEIGHT}", keep="v"), BETA, "uniform that tests"),
    (
        "np.sqrt(-2 * np.log(u := rng.random(n))) * np.sin(2 * np.pi * u)",
        NORMAL,
        "both the radius and the angle",
    ),
    (
        until(f"v <= {HEIGHT}"),
        BETA,
        r"every proposal from about 0.2\d* to 0.7.*c left out",
    ),
    (batches(f"v <= {HEIGHT}"), BETA, "c left out"),
    (until(f"1.5 * v >= {HEIGHT}"), BETA, "wrong way round"),
    (
        batches("v <= np.exp(-y * y / 2)", "-np.log(rng.random(2 * n))"),
        stats.halfnorm(),
        "divide by g",
    ),
    (
        batches("v > np.exp(-(y - 1) ** 2 / 2)", "-np.log(rng.random(2 * n))"),
        stats.halfnorm(),
        "wrong way round",
    ),
    (
        until("v <= 6 * P[y]", "y, v = rng.integers(6), rng.random()", "y + 1"),
        SIX,
        "c left out",
    ),
    (
        until("v > P[y] / 0.4", "y, v = rng.integers(6), rng.random()", "y + 1"),
        SIX,
        "wrong way round",
    ),
    (
        loop(
            f"y = rng.random()\nx = y if 1.5 * rng.random() <= {HEIGHT} else x",
            "x = 0.5",
        ),
        BETA,
        "old value kept after a rejection",
    ),
    (loop(PRODUCT, "product = 1"), stats.poisson(4), "carried over"),
    (
        loop("x += 1\nwhile rng.random() > 0.3:\n    x += 1", "x = 0"),
        stats.geom(0.3),
        "carried over",
    ),
    (
        loop("u = rng.random()\nwhile u > F[x - 1]:\n    x += 1", "x = 1"),
        SIX,
        "carried over",
    ),
    (loop(WRAPS.format(6)), SIX, "index i - 1 is -1"),
    (loop(WRAPS.format(0)), SIX, "index i - 1 is -1"),
    (loop(WRAPS.format(None)), SIX, "index i - 1 is -1"),
    (
        "[i + 1 for u in rng.random(n) for i in range(6) if F[i - 1] < u <= F[i]]",
        SIX,
        "index i - 1 is -1",
    ),
    (
        "y = rng.random(n)\nif (rng.random(n) < y).all():\n    return y",
        BETA,
        "every way through it",
    ),
    ("rng.normal(size=n) / np.sqrt(rng.chisquare(3) / 3)", stats.t(3), "once a call"),
    (
        "np.repeat(-2 * np.log(rng.random(n)), 2)[:n]",
        RATE_2,
        "rate 0.5, not 2.*not independent.*twice",
    ),
    (
        "np.repeat(-np.log(rng.random(n)) / 2.3, 2)[:n]",
        RATE_2,
        "rate 2.3.*not 2.*not independent",
    ),
    ("np.sort(3 * rng.normal(size=n))", NORMAL, "sd 3.*not 1.*sorted"),
    (
        "-np.log(rng.random(n)) / 2",
        stats.expon(2),
        r"reads 2 as loc.*expon\(scale=0.5\)",
    ),
    (
        "rng.random(n) ** (-1 / 3)",
        stats.pareto(3, 1),
        r"reads 1 as loc.*pareto\(3, scale=1\)",
    ),
    ("2 + 3 * rng.random(n)", stats.uniform(2, 5), r"5 as the width.*uniform\(2, 3\)"),
]


@pytest.mark.parametrize(
    ("body", "target", "words"), CAUSES, ids=[row[2] for row in CAUSES]
)
def test_the_cause_is_named(body, target, words):
    verdict = check(student(body), target)
    assert verdict.attempted and not verdict.passed
    assert re.search(words, verdict.message), verdict.message
    assert verdict.picture is None or verdict.picture.title


@pytest.mark.parametrize("rate", [0.7, 1.2, 2, 4])
def test_a_count_of_steps_is_not_taken_for_a_rejection(rate):
    steps = "x, p = 0, 1\nwhile p > np.exp(-{}):\n    x, p = x + 1, p * rng.random()"
    verdict = check(student(loop(steps.format(rate))), stats.poisson(rate))
    assert verdict.kind == "shift" and "reject" not in verdict.message
    assert verdict.picture is None or verdict.picture.title


@pytest.mark.parametrize(
    "sampler",
    [
        lambda rate: -math.log(random.random()) / rate,
        lambda lam, size=1000: -np.log(np.random.default_rng().random(size)) / lam,
        lambda p: np.random.default_rng().geometric(p),
    ],
)
def test_a_parameter_that_is_given_n_is_the_fault_of_the_call(sampler):
    verdict = check(sampler, RATE_2)
    assert verdict.kind == "call" and "check(lambda: f(" in verdict.message


def test_a_poor_generator_is_named_and_not_the_formula_at_full_size():
    body = f"u, v = source((n, 2)).T\nreturn {RADIUS} * {ANGLE}"
    body = body.replace("rng.random(n)", "u", 1).replace("rng.random(n)", "v")
    lcg = helpers.LCG(16807, 0, 2**31 - 1, 1)
    verdict = check(student(body, "n", source=lcg.random), NORMAL)
    assert "formula is right" in verdict.message and "LCG" in verdict.message

    def home_made(size, state=[1]):  # noqa: B006 (the state is kept between calls)
        for _ in range(math.prod(size)):
            state.append(16807 * state[-1] % (2**31 - 1))
        return np.reshape(state[-math.prod(size) :], size) / (2**31 - 1)

    verdict = check(student(body, "n", source=home_made), NORMAL)
    assert "generator of your own" in verdict.message


def test_every_name_is_bound_back_after_a_check():
    def bound():
        return [
            dict(vars(x)) for x in (np.random, random, helpers, stats.rv_continuous)
        ]

    answer = student("stats.norm.rvs(size=n) + 0 * own.random(n)")
    before, own = bound(), answer.__globals__["own"]
    assert check(answer, NORMAL)
    assert bound() == before and answer.__globals__["own"] is own


def test_newtons_method_is_numerical_inversion():
    def sampler(n, rng):
        u = rng.random(n)
        return optimize.newton(
            lambda x: special.ndtr(x) - u, 0 * u, NORMAL.pdf, maxiter=99
        )

    assert check(sampler, NORMAL)


@pytest.mark.parametrize("guard", [3e-5, 1e-4, 2e-4, 5e-4])
def test_a_guard_against_log_0_that_makes_negative_values_is_explained(guard):
    """It is so near a small shift that the sample decides which of the two is told."""
    verdict = check(student(f"-np.log(rng.random(n) + {guard})"), stats.expon())
    assert re.search("what is added|only an approximation", verdict.message)
