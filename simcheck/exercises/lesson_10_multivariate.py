"""Lesson 10: correlated normals, a test of them, and points on and in a sphere."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import special, stats

import helpers
from helpers.stats.target import Floats
from simcheck.exercises import normals
from simcheck.exercises.registry import exercise
from simcheck.exercises.rules import histogram, is_misfit, numbers, points, too_often
from simcheck.expectations import Case, Exact, Results, Rivals, Seen, Slips
from simcheck.explaining.words import apart, first, table
from simcheck.verdict import Fault

_DRAWN = 1500
_KEEPDIMS = (
    "To act on each row, an array needs the shape (n, 1), as keepdims=True leaves it."
)
_ON_SPHERE = "Your points are on the sphere, but"
_SIGMA = np.array([[4.0, 2, -2], [2, 10, 5], [-2, 5, 6]])
_FOUR = np.array([[9.0, 3, -6, 1], [3, 5, 2, -2], [-6, 2, 12, -3], [1, -2, -3, 7]])


def _column(i: int) -> str:
    return f"column {i}"


def _normal(mean: Floats, cov: Floats, rivals: Rivals, shapes: str) -> Results:
    rule = partial(_require_moments, mean, cov, rivals)
    return points(len(mean), rule, hints={"shapes": shapes})


def _require_moments(
    mean: Floats, cov: Floats, rivals: Rivals, rows: Floats, alpha: float
) -> None:
    alpha /= 3
    title = "Your points should fill the ellipses"
    plane = rows[:_DRAWN, :2], mean[:2], cov[:2, :2]
    axes = {"title": title, "xlabel": _column(0), "ylabel": _column(1)}
    picture = lambda: helpers.display.contours(*plane, **axes)
    if finding := normals.mean_fault(rows, mean, cov, alpha, _column):
        advice = "Start from normals of mean 0, and add the mean last."
        listing = table({"wanted mean": mean, "your mean": rows.mean(axis=0).round(2)})
        raise Fault("shift", finding, advice, listing=listing, picture=picture)
    if finding := normals.covariance_fault(rows, cov, alpha, _column):
        cause = normals.covariance_rival(rows, rivals)
        listing = table({"wanted cov": cov, "your cov": np.cov(rows.T).round(2)})
        raise Fault("parameter", finding, cause, listing=listing, picture=picture)
    normals.require_normal(rows, mean, cov, alpha, "your points")


def _factor_rivals(cov: Floats) -> dict[str, Floats]:
    root, entries = np.linalg.cholesky(cov), np.sqrt(cov)
    return {
        "Your covariance is CᵀC, not CCᵀ: the factor C is transposed. Are your points "
        "rows or columns when you multiply?": root.T @ root,
        "Your covariance is the square of the right one, as when the covariance "
        "matrix itself is used in place of its factor C.": cov @ cov,
        "That is what square roots taken entry by entry give. They do not make a C "
        "with CCᵀ = cov.": entries @ entries.T,
        "Your columns are independent: each must share normals with the others.": (
            np.diag(np.diag(cov))
        ),
        "Your columns are independent standard normals.": np.eye(len(cov)),
        "The sizes of your covariances are right, but a negative one comes out "
        "positive. Where is its sign lost?": np.abs(cov),
        "All your columns have the average variance. Does a reshape stand where a "
        "transpose should?": np.eye(len(cov)) * np.diag(cov).mean(),
    }


@exercise(
    "Your pairs are standard normal, with the right correlation, for {}.",
    Case(rho=0.6),
    Case(rho=-0.9),
    Case(rho=0.0),
    allows=["normal"],
)
def correlated_pair(rho: float, n: int, rng: Generator) -> Floats:
    z = helpers.normal(size=(n, 2), rng=rng)
    return np.column_stack([z[:, 0], rho * z[:, 0] + np.sqrt(1 - rho**2) * z[:, 1]])


@correlated_pair.expects
def _(rho: float) -> Results:
    cov = np.array([[1, rho], [rho, 1]])
    rivals = {
        f"The fresh normal in column 1 has weight {words}. Which weight makes the two "
        "variances add up to 1?": np.array([[1, rho], [rho, rho**2 + weight**2]])
        for words, weight in [
            ("1", 1),
            ("1 − rho", 1 - rho),
            ("1 − rho²", 1 - rho**2),
            ("√(1 − rho)", np.sqrt(1 - rho)),
        ]
    }
    twice = rho + np.sqrt(1 - rho**2)
    reused = "Both columns come from one normal value. Column 1 needs a fresh one too."
    rivals[reused] = np.outer([1, twice], [1, twice])
    rivals |= _factor_rivals(cov)
    return _normal(np.zeros(2), cov, rivals, "Each row is one pair.")


@exercise(
    "Your points are normal, with the right mean and covariance, in 2, 3 and 5 "
    "dimensions.",
    Case("d = 2", mean=np.array([1.0, -2]), cov=np.array([[4, 2.4], [2.4, 2.25]])),
    Case(
        "d = 3",
        mean=np.array([0.0, 10, -5]),
        cov=np.array([[1, -0.6, 0.5], [-0.6, 4, 1], [0.5, 1, 2]]),
    ),
    Case("d = 5", mean=np.zeros(5), cov=np.minimum(*np.indices((5, 5))) + 0.5),
    allows=["normal"],
)
def multivariate_normal(mean: Floats, cov: Floats, n: int, rng: Generator) -> Floats:
    z = helpers.normal(size=(n, len(mean)), rng=rng)
    return mean + z @ np.linalg.cholesky(cov).T


@multivariate_normal.expects
def _(mean: Floats, cov: Floats) -> Results:
    hint = "The mean is added along the last axis, so each point must be a row by then."
    return _normal(mean, cov, _factor_rivals(cov), hint)


@exercise(
    "Your points are uniform on the sphere for {}.",
    Case(d=3),
    Case(d=2),
    Case(d=6),
    allows=["normal"],
)
def sphere(d: int, n: int, rng: Generator) -> Floats:
    z = helpers.normal(size=(n, d), rng=rng)
    return z / np.linalg.norm(z, axis=1, keepdims=True)


sphere.expects(lambda d: points(d, _require_even, hints={"shapes": _KEEPDIMS}))


def _require_even(rows: Floats, alpha: float, right: str = _ON_SPHERE) -> None:
    d, alpha = rows.shape[1], alpha / 3
    lengths = np.linalg.norm(rows, axis=1)
    if not np.allclose(lengths, 1, atol=1e-5):
        raise Fault(
            "support",
            f"Your points are not on the unit sphere: their lengths run from "
            f"{lengths.min():.3g} to {lengths.max():.3g}. Is each row divided by its "
            "own length?",
        )
    # The shadow of a uniform point on any line through the centre has this law.
    law = stats.beta((d - 1) / 2, (d - 1) / 2, -1, 2)
    lines = {_column(i): rows[:, i] for i in range(d)}
    lines["the position along the diagonal"] = rows.sum(axis=1) / np.sqrt(d)
    lines["the position across the diagonal"] = (rows[:, 0] - rows[:, 1]) / np.sqrt(2)
    tests = {k: stats.ks_1samp(x, law.cdf, method="asymp") for k, x in lines.items()}
    worst = max(tests, key=lambda name: tests[name].statistic)
    corners = stats.ttest_1samp((rows**4).sum(axis=1), d * law.moment(4))
    if (
        tests[worst].pvalue > alpha / len(tests)
        and corners.pvalue > alpha / 2
        and not is_misfit(rows[:, 0], law, alpha, "your points")
    ):
        return
    title = "Seen along one line, your points should follow the curve"
    picture = histogram(lines[worst], law, (-1, 1), title, worst)
    cause = _crowding(rows, float(corners.statistic))
    raise Fault("shape", f"{right} not spread evenly.", cause, picture=picture)


def _crowding(rows: Floats, towards_axes: float) -> str:
    """Where the points crowd. `towards_axes` is a z-score of their fourth powers."""
    n, d = rows.shape
    means, squares = rows.mean(axis=0), (rows**2).mean(axis=0)
    if abs(means[i := int(np.abs(means).argmax())]) > 5 / np.sqrt(n * d):
        return (
            f"They favour one side: {_column(i)} has mean {means[i]:.2f}, not 0. Can "
            "every coordinate take both signs?"
        )
    if squares[i := int(squares.argmax())] > 1 / d + 2 / np.sqrt(n):
        return (
            f"They crowd at the poles of {_column(i)}, whose mean square is "
            f"{apart(squares[i], 1 / d, 2)}. Uniform angles do that, because circles "
            "of latitude shrink towards the poles."
        )
    if towards_axes < -4:
        return (
            "They crowd towards the diagonals, as points from a cube do when scaled to "
            "length 1. Start from a distribution that is the same in every direction."
        )
    return "They crowd towards the axes." if towards_axes > 4 else ""


@exercise(
    "Your points are uniform in the ball for {}.",
    Case(d=3),
    Case(d=2),
    Case(d=20),
    allows=["normal"],
)
def ball(d: int, n: int, rng: Generator) -> Floats:
    return sphere(d, n, rng) * rng.random((n, 1)) ** (1 / d)


@ball.expects
def _(d: int) -> Results:
    slow = "In many dimensions, almost none of a cube lies inside its ball."
    return points(d, _require_in_ball, hints={"shapes": _KEEPDIMS, "too slow": slow})


def _require_in_ball(rows: Floats, alpha: float) -> None:
    d, alpha = rows.shape[1], alpha / 3
    radii = np.linalg.norm(rows, axis=1)
    if radii.max() > 1 + 1e-5 or radii.min() > 1 - 1e-5 or radii.min() == 0:
        raise Fault(
            "support",
            "Your points do not fill the unit ball: their distances from the centre "
            f"run from {radii.min():.3g} to {radii.max():.3g}.",
        )
    if is_misfit(radii.clip(max=1), stats.powerlaw(d), alpha, "your distances"):
        raise _wrong_radii(radii, d)
    directions = (rows / radii[:, None])[: 200_000 // d]
    right = "Your distances are right, but your directions are"
    _require_even(directions, alpha, right)
    traits = [directions[:, 0], directions[:, 0] ** 2, (directions**4).sum(axis=1)]
    links = [stats.pearsonr(radii[: len(t)] ** d, t).pvalue for t in traits]
    if min(links) < alpha / len(links):
        raise Fault(
            "dependence",
            "A point's distance from the centre depends on its direction. Make the two "
            "from separate random numbers.",
        )


def _wrong_radii(radii: Floats, d: int) -> Fault:
    powers = {
        "Your distances are uniform, but there is more room far out.": 1,
        "Your distances would suit a disc, but not this many dimensions.": 2,
        "Your distances would suit three dimensions only.": 3,
        "Your distances are their CDF applied to a uniform, not its inverse.": 1 / d,
    }
    uniform = lambda x: stats.ks_1samp(x, stats.uniform.cdf).pvalue > 1e-3
    half = 0.5 ** (1 / d)
    title = "Your distances from the centre should follow the curve"
    return Fault(
        "shape",
        "Your distances from the centre have the wrong distribution. Half of the ball "
        f"lies within {half:.3g} of the centre, and {np.mean(radii < half):.1%} of "
        "your points do.",
        first(powers, lambda power: power != d and uniform(radii**power)),
        picture=histogram(radii, stats.powerlaw(d), (0, 1), title, "distance"),
    )


@exercise(
    "Your factor is right for {}.",
    Case("a 4 × 4 matrix", cov=_FOUR),
    Case("the lesson's matrix", cov=_SIGMA),
    Case("a 1 × 1 matrix", cov=np.array([[2.25]])),
    Case("a 7 × 7 matrix", cov=0.8 ** np.abs(np.subtract(*np.indices((7, 7))))),
    bars=["cholesky", "cho_factor", "ldl", "lu", "lu_factor", "qr"],
)
def cholesky(cov: Floats) -> Floats:
    return np.asarray(np.linalg.cholesky(cov), float)


@cholesky.expects
def _(cov: Floats) -> Exact:
    def formula(
        off: float = 1,
        on: Any = np.square,
        root: Any = np.sqrt,
        divisor: Any = lambda c, j: c[j, j],
        then: Any = np.asarray,
    ) -> Floats:
        c = np.zeros_like(cov)
        for j in range(len(cov)):
            c[j, j] = root(cov[j, j] - on(c[j, :j]).sum())
            left = cov[j + 1 :, j] - off * c[j + 1 :, :j] @ c[j, :j]
            c[j + 1 :, j] = left / divisor(c, j)
        return then(c)

    slips: Slips = {
        "gives the upper triangular factor, Cᵀ": {"then": np.transpose},
        "forgets, below the diagonal, what earlier columns contribute": {"off": 0},
        "forgets, on the diagonal, what earlier columns contribute": {
            "on": np.zeros_like
        },
        "subtracts a row's earlier entries without squaring them": {"on": np.asarray},
        "takes no square root on the diagonal": {"root": float},
        "divides by the diagonal of cov, not by that of C": {
            "divisor": lambda _, j: cov[j, j]
        },
        "takes the square root of each entry of cov": {"then": lambda _: np.sqrt(cov)},
    }
    return Exact(formula, slips)


# From a factor C and rows of standard normals, each sampler's deviations from the mean.
_SUSPECTS: dict[str, Callable[[Any, Floats], Any]] = {
    "a right sampler": lambda c, z: z @ c.T,
    "|Z| for Z": lambda c, z: np.abs(z) @ c.T,
    "Cᵀ for C": lambda c, z: z @ c,
    "one normal with random signs": lambda c, z: np.sign(z) * abs(z[:, :1]) @ c.T,
}


@exercise(
    "Your test keeps its level, and catches all three impostors.",
    *(
        Case(f"{suspect} (d = {len(cov)})", suspect=suspect, cov=cov, mean=cov[0] - 3)
        for suspect, cov in zip(
            _SUSPECTS, [_FOUR, _SIGMA[:2, :2], _SIGMA, _SIGMA], strict=True
        )
    ),
)
def vector_test(points: Floats, mean: Floats, cov: Floats) -> float:
    z = np.linalg.solve(np.linalg.cholesky(cov), (points - mean).T)
    u = np.sort([*special.ndtr(z), special.chdtr(len(z), (z**2).sum(axis=0))])
    n = len(points)
    distance = np.abs(u - (np.arange(n) + 0.5) / n).max() + 0.5 / n
    return min(1.0, len(u) * special.kolmogorov(distance * n**0.5))


@vector_test.expects
def _(suspect: str, mean: Floats, cov: Floats) -> Results:
    right, factor = suspect == "a right sampler", np.linalg.cholesky(cov)
    count = 500 if right else 20

    def samples(rng: Generator) -> Iterator[dict[str, Floats]]:
        for _ in range(count):
            z = rng.standard_normal((1000, len(mean)))
            yield {"points": mean + _SUSPECTS[suspect](factor, z)}

    def rule(seen: Seen) -> None:
        p = np.array([numbers(result, (), "one p-value") for result in seen.results])
        if not ((p >= 0) & (p < np.inf)).all():
            raise Fault("value", "A p-value cannot be negative, infinite or NaN.")
        # A p-value that is only twice too small shows far sooner at the high level.
        for level in (0.05, 0.4) if right else (0.05,):
            below = int((p < level).sum())
            finding = f"Your p-value is below {level} for {below} of {len(p)} samples"
            if right and too_often(p < level, level, seen.alpha / 2):
                raise Fault(
                    "probabilities",
                    f"{finding} that are right, where {level:.0%} may be. If you run "
                    "several tests, each is one more chance of a false alarm.",
                )
            if not right and too_often(p >= level, 0.1, seen.alpha):
                raise Fault(
                    "probabilities",
                    f"{finding} of this impostor, where nine in ten should be. What "
                    "does it get wrong that your test does not look at?",
                )

    return Results(rule, samples, fewest=20, wanted="one p-value")
