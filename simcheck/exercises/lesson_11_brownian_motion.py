"""Lesson 11: Brownian paths and their tests, a price, the bridge and the maximum."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import stats

from helpers.stats import from_density, goodness_of_fit
from helpers.stats.target import Floats
from simcheck.exercises import normals
from simcheck.exercises.registry import exercise
from simcheck.exercises.rules import agree, curves, require_fresh, rows
from simcheck.expectations import Case, Exact, Results, Rival, Sample, Seen, Slips
from simcheck.explaining.words import apart
from simcheck.verdict import Fault, Kind

_EVEN = np.linspace(0, 2, 11)
_UNEVEN = np.array([0, 0.01, 0.1, 0.5, 0.6, 1.5, 1.75, 4])


def _of_paths(rule: Callable[[Seen], None], times: Floats) -> Results:
    hint = f"There is one step fewer than there are times: {len(times) - 1} steps here."
    return Results(rule, 5000, wanted=f"{len(times)} values", hints={"shapes": hint})


def _read_paths(seen: Seen, times: Floats, start: float) -> Floats:
    wanted = f"{len(times)} values, one for each time"
    hint = "Return the path alone, with its start: one value more than it has steps."
    paths = rows(seen, times.shape, wanted, hint)
    if len(wrong := paths[~agree(paths[:, 0], start), 0]):
        message = f"A path starts at {apart(wrong[0], start)}."
        raise Fault("shift", message, "At time 0 it has taken no step.")
    require_fresh(paths, "Every call gives the same path.")
    return paths


def _require_spread(
    paths: Floats, times: Floats, alpha: float, sigma: float = 1, of: str = "W"
) -> None:
    """Require independent steps of variance sigma² Δt."""
    steps, dt, t = np.diff(paths), np.diff(times), times[1:]
    name = lambda i: f"the step of {of} from t = {times[i]:g} to {t[i]:g}"
    finding = normals.covariance_fault(steps, np.diag(sigma**2 * dt), alpha, name)
    if not finding:
        return
    differences = np.eye(len(dt)) - np.eye(len(dt), k=-1)

    def unsummed(cov: Floats) -> Floats:
        return differences @ cov @ differences.T

    rivals = {
        "The steps are scaled by Δt, but that should be their variance, not their "
        "standard deviation.": np.diag(dt**2),
        "The steps are scaled by the increments of √t, not by the root of Δt.": np.diag(
            np.diff(times**0.5) ** 2
        ),
        "The steps are not scaled by their length in time.": np.eye(len(dt)),
        "Every step has the same variance, but these times are not evenly spaced.": (
            np.eye(len(dt)) * steps.var() / sigma**2 * (np.ptp(dt) > 1e-9)
        ),
        "The steps are scaled by the time t, not by the time since the last point.": (
            np.diag(t)
        ),
        "Your values are the steps themselves. Where is their cumulative sum?": (
            unsummed(np.diag(dt))
        ),
        "Each value is drawn afresh with variance t, so the path forgets where it was. "
        "Build it from its steps.": unsummed(np.diag(t)),
        "All the steps of a path use the same normal value.": np.outer(dt, dt) ** 0.5,
        "Your path is √t times one normal value. Each step needs one of its own.": (
            unsummed(np.outer(t, t) ** 0.5)
        ),
        "The steps are scaled after they are added up. Scale each one first.": (
            unsummed(
                np.outer(dt, dt) ** 0.5 * (np.minimum(*np.indices(2 * dt.shape)) + 1)
            )
        ),
        "The steps are scaled by sigma², not by sigma.": np.diag(sigma**2 * dt),
        "The steps are not scaled by sigma.": np.diag(dt / sigma**2),
    }
    cause = normals.covariance_rival(steps / sigma, rivals)
    both = {"your paths": paths.var(axis=0)}, {"theory": sigma**2 * times}
    title = "The variance should grow in proportion to time"
    picture = curves(times, *both, title, "time t", f"variance of {of}")
    if np.allclose(paths.var(axis=0), sigma**2 * times, rtol=0.15, atol=1e-12):
        # That curve is right, so it would not show the fault.
        both = {"your paths": steps.var(axis=0)}, {"theory": sigma**2 * dt}
        title = "The variance of a step should be in proportion to its length"
        axes = "time at the end of the step", "variance of the step"
        picture = curves(t, *both, title, *axes, ylim=(0, None))
    kind: Kind = "dependence" if "correlation" in finding else "scale"
    raise Fault(kind, finding, cause, picture=picture)


def _require_steps(
    paths: Floats, times: Floats, alpha: float, drift: float, sigma: float, of: str
) -> None:
    """Require normal steps of the right mean, given that their spread is right."""
    steps, dt = np.diff(paths), np.diff(times)
    t, moved = times[1:], steps.cumsum(axis=1)  # a drift shows best in the sums
    name = lambda i: f"the change in {of} up to t = {t[i]:g}"
    if off := normals.mean_fault(moved, drift * t, np.diag(sigma**2 * t), alpha, name):
        raise Fault("shift", off)
    cov = np.diag(sigma**2 * dt)
    normals.require_normal(steps, drift * dt, cov, alpha, f"the steps of {of}")


@exercise(
    "Your paths start at 0 and have independent N(0, Δt) steps, on even and uneven "
    "grids.",
    Case("10 even steps to t = 2", times=_EVEN),
    Case("uneven times", times=_UNEVEN),
    Case("steps of length 1", times=np.arange(9.0)),
    allows=["normal"],
)
def brownian_path(times: Floats, rng: Generator) -> Floats:
    steps = np.sqrt(np.diff(times)) * rng.standard_normal(len(times) - 1)
    return np.append(0, np.cumsum(steps))


@brownian_path.expects
def _(times: Floats) -> Results:
    def rule(seen: Seen) -> None:
        paths, alpha = _read_paths(seen, times, 0), seen.alpha / 3
        if (np.diff(paths) >= 0).all():
            hint = "The steps should be normal, with mean 0."
            raise Fault("support", "Your paths only ever go up.", hint)
        _require_spread(paths, times, alpha)
        _require_steps(paths, times, alpha, 0, 1, "W")

    return _of_paths(rule, times)


@exercise(
    "Your midpoints have the right distribution for {}.",
    Case(left=1, right=4, dt=0.5),
    Case(left=0, right=0, dt=1),
    Case(left=2, right=-3, dt=9),
    allows=["normal"],
)
def bridge_midpoint(
    left: float, right: float, dt: float, n: int, rng: Generator
) -> Floats:
    return (left + right) / 2 + np.sqrt(dt / 4) * rng.standard_normal(n)


@bridge_midpoint.expects
def _(left: float, right: float, dt: float) -> Sample:
    middle, variance = (left + right) / 2, dt / 4

    def normal(variance: float, mean: float = middle) -> Any:
        return lambda rng, n: rng.normal(mean, variance**0.5, n)

    rivals = {
        "Your values are all on the straight line between the ends. The path wanders "
        "between them, so the midpoint is random.": normal(0),
        "Your variance is dt/2, as for a free step over half the interval. Knowing the "
        "right end as well makes it smaller.": normal(dt / 2),
        "Your variance is dt, as for a free step over the whole interval. The midpoint "
        "is nearer than that, and held at both ends.": normal(dt),
        "Your standard deviation is what the variance should be. Is a square root "
        "missing?": normal(variance**2),
        "Your values step freely from the left end, and take no notice of the right.": (
            normal(dt / 2, left)
        ),
    }
    return Sample(stats.norm(middle, variance**0.5), rivals)


@exercise(
    "The quadratic variation is right for {}.",
    Case("a path that starts at 2", path=np.array([2, 2.5, 1, 1.25])),
    Case("one that starts at 0", path=np.array([0, 0.5, -0.3, 0.4, 1.6])),
    Case("a long one", path=np.random.default_rng(11).normal(0, 0.1, 200).cumsum()),
)
def quadratic_variation(path: Floats) -> float:
    return float(np.sum(np.diff(path) ** 2))


@quadratic_variation.expects
def _(path: Floats) -> Exact:
    def formula(of: Any = None, size: Any = np.square, total: Any = np.sum) -> float:
        return total(size(np.diff(path) if of is None else of))

    slips: Slips = {
        "uses the values of the path, not its increments": {"of": path},
        "adds up absolute values, not squares": {"size": np.abs},
        "squares the sum, not each increment": {"of": path[-1] - path[0]},
        "squares the values before it takes their differences": {
            "total": lambda _: np.sum(np.diff(path**2))
        },
        "does not square the increments": {"size": np.asarray},
        "takes the mean, not the sum": {"total": np.mean},
        "takes a square root at the end": {"total": lambda x: np.sqrt(np.sum(x))},
        "leaves out the last increment": {"of": np.diff(path[:-1])},
        "leaves out the first increment": {"of": np.diff(path[1:])},
        "counts a step from 0 to the first value": {"of": np.diff(path, prepend=0)},
        "counts a step from the last value to the first": {
            "of": path - np.roll(path, 1)
        },
    }
    return Exact(formula, slips)


def _prices(times: Floats, **given: Any) -> Case:
    return Case(", ".join(f"{k} = {v}" for k, v in given.items()), **given, times=times)


@exercise(
    "Your prices are lognormal, and their mean grows as it should, on two grids and "
    "for two sets of parameters.",
    _prices(_EVEN, start=100, growth=0.1, sigma=0.6),
    _prices(_UNEVEN, start=2.5, growth=-0.3, sigma=0.25),
    allows=["normal", "brownian_motion"],
)
def price_path(
    start: float, growth: float, sigma: float, times: Floats, rng: Generator
) -> Floats:
    drift = (growth - sigma**2 / 2) * np.asarray(times)
    return start * np.exp(drift + sigma * brownian_path(times, rng))


@price_path.expects
def _(start: float, growth: float, sigma: float, times: Floats) -> Results:
    return _of_paths(partial(_require_prices, start, growth, sigma, times), times)


def _require_prices(
    start: float, growth: float, sigma: float, times: Floats, seen: Seen
) -> None:
    prices, alpha, end = _read_paths(seen, times, start), seen.alpha / 4, times[-1]
    if prices.min() <= 0:
        message = f"A price fell to {prices.min():.3g}, but an exponential is positive."
        raise Fault("support", message)
    logs = np.log(prices)
    _require_spread(logs, times, alpha, sigma, "log(price)")
    drift = growth - np.log(stats.lognorm.mean(sigma))
    found = np.mean(logs[:, -1] - logs[:, 0]) / end
    error = sigma / np.sqrt(end * len(logs))
    if 2 * stats.norm.sf(abs(found - drift) / error) < alpha:
        means, wanted = prices.mean(axis=0), start * np.exp(growth * times)
        cause = "b = growth" if abs(found - growth) < 4 * error else f"b = {found:.2g}"
        both = {"your paths": means}, {"start × exp(growth × t)": wanted}
        title = "The mean price should grow at the given rate"
        raise Fault(
            "parameter",
            f"The mean price at t = {end:g} is about {apart(means[-1], wanted[-1])}. "
            f"Your paths fit {cause}. What is the mean of exp(sigma W), a lognormal "
            "value, and which b makes up for it?",
            picture=curves(times, *both, title, "time t", "mean price"),
        )
    _require_steps(logs, times, alpha, drift, sigma, "log(price)")


@exercise(
    "Your tests pass Brownian paths as often as they should, and catch all three "
    "faults.",
    Case("21 uneven times", times=np.linspace(0, 1.5, 21) ** 2),
)
def increment_tests(times: Floats, paths: Floats) -> tuple[float, float]:
    z = np.diff(paths) / np.sqrt(np.diff(times))
    unrelated = stats.pearsonr(z[:, :-1].ravel(), z[:, 1:].ravel())
    return goodness_of_fit(z.ravel(), stats.norm()).pvalue, unrelated.pvalue


_GENUINE, _FORGED = 120, 50  # sets of Brownian paths, and of each forgery
# Each fault: which p-value should see it, and what it makes of standard normal steps.
_FORGERIES: dict[str, tuple[int, Callable[[Floats], Floats]]] = {
    "are 15% too large": (0, lambda z: 1.15 * z),
    "are all of nearly one size": (0, lambda z: 0.96 * np.sign(z) + 0.05 * z),
    "have a correlation of 0.1 with their neighbours": (
        1,
        lambda z: 0.995 * z + 0.1 * np.roll(z, 1, axis=1),
    ),
}


@increment_tests.expects
def _(times: Floats) -> Results:
    def calls(rng: Generator) -> Iterator[dict[str, Floats]]:
        forged = [forge for _, forge in _FORGERIES.values() for _ in range(_FORGED)]
        for i in range(-_GENUINE, len(forged)):
            z = rng.standard_normal((200, len(times) - 1))
            z = z if i < 0 else forged[i](z)
            paths = np.cumsum(np.sqrt(np.diff(times)) * z, axis=1)
            yield {"paths": np.pad(paths, [(0, 0), (1, 0)])}

    return Results(_require_level_and_power, calls)


def _require_level_and_power(seen: Seen) -> None:
    p = rows(seen, (2,), "two p-values")
    if p.min() < 0 or p.max() > 1:
        message = "A p-value lies between 0 and 1. Is one of yours a test's statistic?"
        raise Fault("value", message)
    alpha = seen.alpha / 5
    for i, alarms in enumerate(np.sum(p[:_GENUINE] < 0.05, axis=0)):
        if alarms > stats.binom.isf(alpha, _GENUINE, 0.05):
            raise Fault(
                "value",
                f"Your test of property {3 + i} rejects true Brownian paths too often: "
                f"{alarms} times in {_GENUINE}, where 1 in 20 is allowed. Are the "
                "values that you test independent, and of one distribution? The "
                "times are uneven.",
            )
    caught = np.sum(p[_GENUINE:].reshape(-1, _FORGED, 2) < 0.05, axis=1)
    for (fault, (i, _)), counts in zip(_FORGERIES.items(), caught, strict=True):
        if counts[i] < stats.binom.ppf(alpha, _FORGED, 0.8):
            raise Fault(
                "value",
                f"Your test of property {3 + i} misses steps that {fault}: it caught "
                f"them {counts[i]} times in {_FORGED}. Does it look for that fault, "
                "and does it use every step of every path?",
            )


@exercise(
    "Your maxima have the right distribution for {}.",
    Case(left=1, right=1.5, dt=0.5),
    Case(left=0, right=0, dt=1),
    Case(left=2, right=-3, dt=9),
    method="inversion",
)
def step_maximum(
    left: float, right: float, dt: float, n: int, rng: Generator
) -> Floats:
    root = np.sqrt((right - left) ** 2 - 2 * dt * np.log(1 - rng.random(n)))
    return (left + right + root) / 2


@step_maximum.expects
def _(left: float, right: float, dt: float) -> Sample:
    def density(m: Floats) -> Floats:
        return (2 * m - left - right) * np.exp(-2 * (m - left) * (m - right) / dt)

    def stretched(factor: float) -> Rival:
        return lambda rng, n: step_maximum(left, right, factor * dt, n, rng)

    rivals = {
        "Your values lie below both ends. The equation has two roots, and that one is "
        "the step's minimum.": lambda rng, n: -step_maximum(-left, -right, dt, n, rng),
        "Your maxima fit a step of another length. Check the factor of dt × log(U) "
        "under the root.": list(map(stretched, (0.25, 0.5, 2, 4, 1 / dt))),
    }
    return Sample(from_density(density, max(left, right), np.inf), rivals)


_BELOW = np.array([0.1, 0.2, 0.7, 0.5, 0.8, 0.3, 0.6, -0.4])


@exercise(
    "The chance of a crossing is right for {}.",
    Case("a path below the level", times=_UNEVEN, path=_BELOW, level=1.1),
    Case("a single step", times=_UNEVEN[:4:3], path=_BELOW[:2], level=0.5),
    Case(
        "a path that is seen above the level",
        hint=(
            "The formula for a step holds only if both of its ends are below the level."
        ),
        times=np.array([0, 0.5, 1.5]),
        path=np.array([0, 1.3, 0.1]),
        level=1,
    ),
    Case(
        "one that ends above it",
        hint="The last value of the path is seen too.",
        times=_UNEVEN[:4:3],
        path=_BELOW[1:3],
        level=0.5,
    ),
    Case("one that stays above it", times=_UNEVEN[:4:3], path=_BELOW[:2], level=-0.3),
)
def crossing_chance(times: Floats, path: Floats, level: float) -> float:
    room = np.maximum(level - np.asarray(path), 0)
    return float(1 - np.prod(1 - np.exp(-2 * room[:-1] * room[1:] / np.diff(times))))


@crossing_chance.expects
def _(times: Floats, path: Floats, level: float) -> Exact:
    def formula(
        join: Any = lambda p: 1 - np.prod(1 - p), dt: Any = None, factor: float = 2
    ) -> Any:
        room = np.maximum(level - path, 0)
        dt = np.diff(times) if dt is None else dt
        return join(np.exp(-factor * room[:-1] * room[1:] / dt))

    slips: Slips = {
        "adds the chances of the steps, though a path may cross in several": {
            "join": np.sum
        },
        "takes only the likeliest step": {"join": np.max},
        "gives the chance of never crossing": {"join": lambda p: np.prod(1 - p)},
        "takes every step to last one unit of time": {"dt": 1},
        "leaves out the 2 in the exponent": {"factor": 1},
    }
    return Exact(formula, slips)
