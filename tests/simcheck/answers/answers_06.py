"""Answers to lesson 06, as students would write them."""

import math

import numpy as np
from scipy import stats

import helpers


def until(n, propose, accept):
    kept = []
    while len(kept) < n:
        if accept(y := propose()):
            kept.append(y)
    return kept


def box_by_rows(f, low, high, height, n, rng):
    kept = np.empty(0)
    while kept.size < n:
        x, y = rng.uniform([low, 0], [high, height], (n, 2)).T
        kept = np.concatenate([kept, x[y < f(x)]])
    return kept[:n]


def rejection_with(chance):
    def answer(f, propose, g, c, n, rng):
        return until(
            n,
            lambda: propose(1, rng)[0],
            lambda y: rng.random() < chance(f(y), g(y), c),
        )

    return answer


def redrawing(new_u):
    """The lesson's suspect, as it is or with a new uniform after a rejection."""

    def answer(f, propose, g, c, n, rng):
        sample = []
        for u in rng.random(n):
            y = propose(1, rng)[0]
            while u * c * g(y) > f(y):
                y = propose(1, rng)[0]
                u = rng.random() if new_u else u
            sample.append(y)
        return sample

    return answer


def normal_with(chance, signs=(-1, 1)):
    def answer(n, rng):
        sizes = until(
            n, lambda: -math.log(1 - rng.random()), lambda y: rng.random() < chance(y)
        )
        return rng.choice(signs, n) * sizes

    return answer


def normal_from_two_exponentials(n, rng):
    z = []
    while len(z) < n:
        y, e = helpers.exponential(1, (2, n), rng=rng)
        z.extend((y * np.sign(rng.random(n) - 0.5))[e > (y - 1) ** 2 / 2])
    return z[:n]


def best_chance(y):
    return math.exp(-((y - 1) ** 2) / 2)


def tail_from_a_rayleigh(a, n, rng):
    return until(
        n,
        lambda: math.sqrt(a * a - 2 * math.log(1 - rng.random())),
        lambda y: rng.random() * y < a,
    )


def tail_at_rate_1(a, n, rng):
    return until(
        n,
        lambda: a + rng.exponential(),
        lambda y: rng.random() < math.exp((a * a - y * y) / 2 + y - a),
    )


def envelope_on_a_grid():
    x = np.linspace(0, 3, 601)
    f = np.exp(-(x**4)) / 1.8128
    c, sd = min((max(f / stats.norm.pdf(x, 0, s)), s) for s in (0.5, 0.6, 0.7, 0.8))
    return sd, 1.001 * c


RIGHT = {
    "box_rejection": [
        box_by_rows,
        lambda f, low, high, height, n, rng: until(
            n, lambda: rng.uniform(low, high), lambda x: rng.random() < f(x) / height
        ),
    ],
    "rejection": [rejection_with(lambda f, g, c: f / (c * g)), redrawing(new_u=True)],
    "normal_by_rejection": [normal_with(best_chance), normal_from_two_exponentials],
    "normal_tail": [tail_from_a_rayleigh, tail_at_rate_1],
    "quartic_envelope": [lambda: (0.7, 1.26), envelope_on_a_grid],
}

OTHER_METHOD = {
    "box_rejection": [
        lambda f, low, high, height, n, rng: (
            low + (high - low) * rng.beta(2, 2, n)
            if high - low == 1
            else rng.triangular(low, 0 if low < 0 else high, high, n)
        )
    ],
    "normal_by_rejection": [
        lambda n, rng: rng.standard_normal(n),
        lambda n, rng: stats.norm.ppf(rng.random(n)),
    ],
    "normal_tail": [lambda a, n, rng: stats.norm.isf(stats.norm.sf(a) * rng.random(n))],
}

WRONG = {
    "rejection": {
        "same fault as the suspect": redrawing(new_u=False),
        "follow g": lambda f, propose, g, c, n, rng: propose(n, rng),
        "Does g appear": rejection_with(lambda f, g, c: f / c),
        "Does c appear": rejection_with(lambda f, g, c: f / g),
    },
    "normal_by_rejection": {
        "None is negative": normal_with(best_chance, signs=(1, 1)),
        "f alone": normal_with(lambda y: math.exp(-y * y / 2)),
        # So mild a fault is seen in 10,000 values, but named only in the full sample.
        "shape is wrong|c is too small|c left out": normal_with(
            lambda y: math.exp(y - y * y / 2)
        ),
    },
    "normal_tail": {
        "distances beyond a": lambda a, n, rng: np.array(tail_at_rate_1(a, n, rng)) - a,
    },
    "quartic_envelope": {
        "dips below": lambda: (0.7071, 1.25),
        "Try another sd": lambda: (1, 1.48),
        "allows a smaller c": lambda: (0.7, 1.5),
    },
}
