"""Wrong answers to the exercises with random results, and what each must be told."""

import numpy as np
from right_answers import in_batches, swaps, two_arrays, unit, walk, wiener
from scipy import linalg


def n_proposals(f, low, high, height, n, rng):
    x = rng.uniform(low, high, n)
    return x[height * rng.random(n) <= f(x)]


def sattolo(items, rng):
    return swaps(items, lambda i, k: rng.integers(min(i + 1, k - 1), k))


def no_retry(toss):
    first = toss()
    return first if first != toss() else None


def keeps_first(toss):
    first = toss()
    while toss() == first:
        pass
    return first


def pair(rho, weight, n, rng):
    z = rng.normal(size=(2, n))
    return np.column_stack([z[0], rho * z[0] + weight * z[1]])


def through(matrix):
    return lambda mean, cov, n, rng: (
        mean + rng.normal(size=(n, len(cov))) @ matrix(cov).T
    )


def by_angles(d, n, rng):
    up, around = rng.uniform(0, np.pi, n), rng.uniform(0, 2 * np.pi, n)
    return np.c_[np.sin(up) * np.cos(around), np.sin(up) * np.sin(around), np.cos(up)]


def steps(times, rng):
    return rng.normal(size=len(times) - 1)


def seeded():
    return np.random.default_rng(1)


coins = np.random.default_rng(3)

WRONG = {
    "uniform": {
        "from -5 to 0, not to 5.*only when low = 0": lambda a, b, n, rng: (
            a + b * rng.random(n)
        ),
        "seed": lambda a, b, n, rng: seeded().uniform(a, b, n),
    },
    "die": {
        "down by 1": lambda k, n, rng: rng.integers(0, k, n),
        "half as often": lambda k, n, rng: np.round(rng.uniform(1, k, n)),
        "never": lambda k, n, rng: rng.integers(1, k, n),
    },
    "binomial": {
        "p = 0.75": lambda t, p, n, rng: (rng.random((n, t)) > p).sum(axis=1),
        "needs its own": lambda t, p, n, rng: t * (rng.random(n) < p),
        "1,000 values.*returned 5": lambda t, p, n, rng: (rng.random((n, t)) < p).sum(
            axis=0
        ),
    },
    "shuffle": {
        "swapped with any": lambda items, rng: swaps(
            items, lambda i, k: rng.integers(k)
        ),
        "swapped with itself": sattolo,
        "lost or repeated": lambda items, rng: rng.choice(items, len(items)),
        "old order": lambda items, rng: items,
        "seed": lambda items, rng: np.random.default_rng(2).permutation(items),
        "should come up in 16.7%": lambda items, rng: np.roll(items, rng.integers(3)),
        "10 items.*ends at index": lambda items, rng: [
            *rng.permutation(items[:6]),
            *items[6:],
        ],
    },
    "fair_coin": {
        "not half.*passes with.*0.5": lambda toss: toss(),
        "Are their chances equal": keeps_first,
        "other source": lambda toss: toss() ^ (coins.random() < 0.5),
        "returns nothing in": no_retry,
        "returned 2": lambda toss: toss() + toss(),
    },
    "geometric": {
        "down by 1": lambda p, n, rng: rng.geometric(p, n) - 1,
        "p = 0.7": lambda p, n, rng: rng.geometric(1 - p, n),
    },
    "direct": {
        "positions in the table, 0 to 5": lambda v, p, n, rng: rng.choice(
            len(p), n, p=p
        ),
        "-2.5.*positions in the table, 1 to 4": lambda v, p, n, rng: (
            1 + rng.choice(len(p), n, p=p)
        ),
        "6 is never": lambda v, p, n, rng: v[
            np.minimum(rng.choice(len(p), n, p=p), len(p) - 2)
        ],
        r"about (3|2\.\d) for each.*is a break missing": lambda v, p, n, rng: [
            x
            for u in rng.random(n)
            for x, top in zip(v, p.cumsum(), strict=True)
            if u <= top
        ],
        "one place early": lambda v, p, n, rng: v[rng.choice(len(p), n, p=p) - 1],
    },
    "discrete_rejection": {
        "n have been accepted": lambda v, p, n, rng: v[
            (i := rng.integers(len(p), size=n))[p.max() * rng.random(n) < p[i]]
        ],
        "c left out, or too small": lambda v, p, n, rng: in_batches(
            lambda m: rng.choice(v, m),
            lambda x: rng.random(len(x)) < len(p) * p[np.searchsorted(v, x)],
            n,
        ),
    },
    "poisson": {
        "up by 1": lambda mean, n, rng: rng.poisson(mean, n) + 1,
        "mean 0.28": lambda mean, n, rng: rng.poisson(1 / mean, n),
    },
    "exponential": {
        "rate 0.5, not 2.*passes with rate = 1": lambda r, n, rng: rng.exponential(
            r, n
        ),
        "independent": lambda r, n, rng: rng.exponential(1 / r, n).repeat(2)[:n],
    },
    "pareto": {
        "Lomax": lambda k, beta, n, rng: beta * rng.pareto(k, n),
        "only when beta = 1": lambda k, beta, n, rng: beta + rng.pareto(k, n),
        "sign of the exponent": lambda k, beta, n, rng: beta * rng.random(n) ** (1 / k),
    },
    "box_muller": {
        "sd 100": lambda mean, sd, n, rng: rng.normal(mean, sd**2, n),
        "even n is fine": lambda m, sd, n, rng: np.ravel(
            two_arrays(m, sd, n // 2, rng)
        ),
        "That is half.*np.concatenate": lambda m, sd, n, rng: sum(
            two_arrays(m, sd, (n + 1) // 2, rng)
        ),
        "twice the variance.*np.concatenate": lambda m, sd, n, rng: (
            m + sum(two_arrays(0, sd, n, rng))
        ),
        "same uniform": lambda m, sd, n, rng: (
            m + sd * np.sqrt(-2 * np.log(u := rng.random(n))) * np.cos(2 * np.pi * u)
        ),
        "square root missing": lambda m, sd, n, rng: (
            m - 2 * sd * np.log(rng.random(n)) * np.cos(2 * np.pi * rng.random(n))
        ),
    },
    "weibull": {
        "shape 0.5": lambda shape, scale, n, rng: scale * rng.weibull(1 / shape, n),
        "scale 1.73": lambda a, scale, n, rng: rng.exponential(scale, n) ** (1 / a),
    },
    "box_rejection": {
        "n have been accepted": n_proposals,
        r"returned 3,\d+\. Keep only the first n": lambda f, a, b, h, n, rng: (
            n_proposals(f, a, b, h, 5 * n, rng)
        ),
        "full height": lambda f, a, b, height, n, rng: in_batches(
            lambda m: rng.uniform(a, b, m), lambda x: rng.random(len(x)) < f(x), n
        ),
        "above the curve": lambda f, a, b, h, n, rng: in_batches(
            lambda m: rng.uniform(a, b, m), lambda x: h * rng.random(len(x)) > f(x), n
        ),
    },
    "normal_tail": {
        "a = 6.*discarding them is too slow.*passes with a = 1": lambda a, n, rng: (
            in_batches(lambda m: rng.normal(size=m), lambda x: x > a, n)
        ),
        r"a \+ \|Z\|": lambda a, n, rng: a + abs(rng.normal(size=n)),
        "a = 1.*divide by the proposal's density": lambda a, n, rng: in_batches(
            lambda m: a + rng.exponential(1 / a, m),
            lambda y: rng.random(len(y)) <= np.exp(-y * y / 2),
            n,
        ),
        "ever rejected": lambda a, n, rng: a + rng.exponential(1 / a, n),
    },
    "erlang": {
        "stages = 800.*range of a float": lambda k, rate, n, rng: (
            -np.log(rng.random((n, k)).prod(axis=1)) / rate
        ),
        "uniform of its own": lambda k, rate, n, rng: k * rng.exponential(1 / rate, n),
        "rate 0.5": lambda k, rate, n, rng: rng.gamma(k, rate, n),
    },
    "hyperexponential": {
        "weighted sum": lambda p, r, n, rng: rng.exponential(1 / r, (n, len(r))) @ p,
        "one uniform picks": lambda p, r, n, rng: (
            -np.log(u := rng.random(n)) / r[np.searchsorted(p.cumsum(), u)]
        ),
        "fresh uniform for each job": lambda p, r, n, rng: (
            -np.log(1 - (u := rng.random(n))) / r[np.searchsorted(p.cumsum(), u)]
        ),
        "afresh": lambda p, r, n, rng: rng.exponential(1 / rng.choice(r, p=p), n),
        "rates as their means": lambda p, r, n, rng: rng.exponential(
            rng.choice(r, n, p=p)
        ),
        "independent": lambda p, r, n, rng: rng.exponential(
            1 / r.repeat(rng.multinomial(n, p))
        ),
    },
    "pareto_composition": {
        "had rate 1\\..*only when beta = 1": lambda k, b, n, rng: (
            b + rng.exponential(1 / rng.gamma(k, 1, n))
        ),
        "a rate or a scale": lambda k, b, n, rng: (
            b + rng.exponential(1 / rng.gamma(k, b, n))
        ),
        "Lomax": lambda k, b, n, rng: rng.exponential(1 / rng.gamma(k, 1 / b, n)),
        "Y of its own": lambda k, b, n, rng: (
            b + rng.exponential(1 / rng.gamma(k, 1 / b), n)
        ),
    },
    "student_t": {
        "divided by its degrees": lambda df, n, rng: rng.standard_t(df, n) / df**0.5,
        "variance df / V is used as the standard deviation": lambda df, n, rng: (
            rng.normal(size=n) * df / rng.chisquare(df, n)
        ),
        "df = 2.5.*need not be whole.*passes with df = 3, 1 and 9": lambda df, n, rng: (
            rng.normal(size=n) / np.sqrt((rng.normal(size=(df, n)) ** 2).mean(0))
        ),
        "V of its own": lambda df, n, rng: (
            rng.normal(size=n) / (rng.chisquare(df) / df) ** 0.5
        ),
    },
    "correlated_pair": {
        "variance of column 1.*weight 1 − rho\\.": lambda r, n, rng: pair(
            r, 1 - r, n, rng
        ),
        "a fresh one too": lambda r, n, rng: np.outer(
            rng.normal(size=n), [1, r + (1 - r * r) ** 0.5]
        ),
        "weight 1 − rho²": lambda r, n, rng: pair(r, 1 - r * r, n, rng),
        "rho = -0.9.*correlation": lambda r, n, rng: pair(
            abs(r), (1 - r * r) ** 0.5, n, rng
        ),
        r"shape \(2, 7\)": lambda r, n, rng: pair(r, 1, n, rng).T,
        "seed": lambda r, n, rng: pair(r, (1 - r * r) ** 0.5, n, seeded()),
    },
    "multivariate_normal": {
        "transposed": through(linalg.cholesky),
        "in place of its factor": through(np.asarray),
        "entry by entry": through(np.sqrt),
        "add the mean last": lambda m, cov, n, rng: rng.multivariate_normal(
            0 * m, cov, n
        ),
        "not normally": lambda m, cov, n, rng: (
            m + rng.uniform(-(3**0.5), 3**0.5, (n, len(m))) @ linalg.cholesky(cov)
        ),
        "again and again": lambda m, cov, n, rng: rng.multivariate_normal(
            m, cov, n
        ).repeat(2, axis=0)[:n],
    },
    "sphere": {
        "cube": lambda d, n, rng: unit(rng.uniform(-1, 1, (n, d))),
        "poles of column 2": by_angles,
        "one side": lambda d, n, rng: unit(rng.random((n, d))),
        "own length": lambda d, n, rng: (
            (z := rng.normal(size=(n, d))) / np.linalg.norm(z)
        ),
    },
    "brownian_path": {
        "scaled by Δt.*passes with steps of length 1": lambda t, rng: walk(
            np.diff(t) * steps(t, rng)
        ),
        "11 values.*returned 10": lambda t, rng: wiener(t, rng)[1:],
        "cumulative sum": lambda t, rng: np.append(0, np.diff(wiener(t, rng))),
        "not evenly spaced": lambda t, rng: walk(t[1] ** 0.5 * steps(t, rng)),
        "one normal value": lambda t, rng: t**0.5 * rng.normal(),
        "mean of the change in W": lambda t, rng: wiener(t, rng) + 0.4 * t,
        "forgets where it was": lambda t, rng: rng.normal(0, t**0.5),
        "starts at": lambda t, rng: rng.normal(0, t[1] ** 0.5, len(t)).cumsum(),
        "not normally": lambda t, rng: walk(np.diff(t) ** 0.5 * np.sign(steps(t, rng))),
        "seed": lambda t, rng: wiener(t, seeded()),
    },
    "bridge_midpoint": {
        "variance is dt/2": lambda a, b, dt, n, rng: rng.normal(
            (a + b) / 2, (dt / 2) ** 0.5, n
        ),
        "square root": lambda a, b, dt, n, rng: rng.normal((a + b) / 2, dt / 4, n),
        "straight line": lambda a, b, dt, n, rng: np.full(n, (a + b) / 2),
    },
    "price_path": {
        "mean price.*b = growth": lambda x, g, s, t, rng: (
            x * np.exp(g * t + s * wiener(t, rng))
        ),
        "b = -0.2": lambda x, g, s, t, rng: (
            x * np.exp((g - s / 2) * t + s * wiener(t, rng))
        ),
        "sigma², not by sigma": lambda x, g, s, t, rng: (
            x * np.exp(g * t + s * s * wiener(t, rng))
        ),
        "starts at 1, not 100": lambda x, g, s, t, rng: np.exp(
            g * t + s * wiener(t, rng)
        ),
    },
}
