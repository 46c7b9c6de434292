"""Lesson 14: an insurer's surplus, its chance of ruin, and the capital it needs."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import integrate, stats

import helpers
from helpers.stats.target import Floats
from simcheck.exercises.lesson_12_monte_carlo import Pair, average, rare
from simcheck.exercises.registry import exercise
from simcheck.exercises.rules import finite, is_misfit, numbers, require_fresh, rows
from simcheck.expectations import Case, Estimate, Exact, Results, Seen, Slips
from simcheck.explaining.words import apart
from simcheck.verdict import Fault

_PREMIUM = 1.25


@exercise(
    "The surplus is right for {}.",
    Case(
        "four claims",
        capital=3,
        times=np.array([0.4, 1.0, 3.2, 3.6]),
        sizes=np.array([0.7, 4.5, 0.2, 1.1]),
    ),
    Case("one claim", capital=0.5, times=np.array([2.0]), sizes=np.array([0.25])),
)
def surplus(capital: float, times: Floats, sizes: Floats) -> Floats:
    return capital + _PREMIUM * np.asarray(times) - np.cumsum(sizes)


@surplus.expects
def _(capital: float, times: Floats, sizes: Floats) -> Exact:
    total = np.cumsum(sizes)

    def formula(
        start: float = capital, earned: Any = _PREMIUM * times, paid: Any = total
    ) -> Any:
        return start + earned - paid

    slips: Slips = {
        "leaves out the capital": {"start": 0},
        "takes off only the latest claim": {"paid": sizes},
        "gives the surplus just before each claim": {"paid": total - sizes},
        "earns 1 for each unit of time, not 1.25": {"earned": times},
        "takes the times for the gaps between claims": {
            "earned": _PREMIUM * np.cumsum(times)
        },
    }
    return Exact(formula, slips, count_hint="Give one value for each claim.")


def _exponential_claims(mean: float, m: int, rng: Generator) -> Floats:
    return -mean * np.log(1 - rng.random(m))


def ruin_by(capital: float, horizon: float, mean: float) -> float:
    """The exact chance of ruin by the horizon, for exponential claims.

    The integral is that of Asmussen and Albrecher's Ruin Probabilities, in units that
    make the mean claim and the premium 1.
    """
    load, u, t = mean / _PREMIUM, capital / mean, horizon * _PREMIUM / mean
    root = np.sqrt(load)

    def later(angle: float) -> Any:
        damping = 1 + load - 2 * root * np.cos(angle)
        phase = u * root * np.sin(angle)
        size = np.exp(u * (root * np.cos(angle) - 1) - t * damping) / damping
        return size * (np.cos(phase) - np.cos(phase + 2 * angle)) / np.pi

    return float(load * (np.exp((load - 1) * u) - integrate.quad(later, 0, np.pi)[0]))


@exercise(
    "Your chance of ruin is unbiased, and its standard error is honest, for a long "
    "horizon and a short one.",
    Case(
        "a capital of 1.2 and a horizon of 6",
        capital=1.2,
        horizon=6,
        claims=partial(_exponential_claims, 1),
    ),
    Case(
        "smaller claims and a horizon of 0.9",
        hint="Here the claims have mean 0.6, and many firms have no claim at all.",
        capital=0.1,
        horizon=0.9,
        claims=partial(_exponential_claims, 0.6),
    ),
    allows=["anything"],
)
def ruin_chance(
    capital: float, horizon: float, claims: Callable[..., Any], n: int, rng: Generator
) -> Pair:
    ruined = np.zeros(n)
    for firm, count in enumerate(helpers.poisson(horizon, size=n, rng=rng)):
        times = np.sort(horizon * rng.random(count))
        ruined[firm] = np.any(surplus(capital, times, claims(count, rng)) < 0)
    return average(ruined)


@ruin_chance.expects
def _(capital: float, horizon: float, claims: Any) -> Estimate:
    (mean,), counts = claims.args, np.arange(1, 100)
    truth = ruin_by(capital, horizon, mean)
    in_debt = stats.gamma.sf(capital + _PREMIUM * horizon, counts, scale=mean)

    def last_claim_ruins(t: float) -> Any:
        """The density of a last claim at time t that leaves the firm in debt."""
        debt = stats.gamma.sf(capital + _PREMIUM * t, counts, scale=mean)
        return np.exp(t - horizon) * stats.poisson.pmf(counts - 1, t) @ debt

    biases: dict[str, Any] = {
        "That is the chance of being below 0 after the last claim. A firm that has "
        "recovered by then was still ruined.": integrate.quad(
            last_claim_ruins, 0, horizon
        )[0],
        "That is the chance of being below 0 at the horizon. A firm that has "
        "recovered by then was still ruined.": stats.poisson.pmf(counts, horizon)
        @ in_debt,
        "That is the chance of escaping ruin.": 1 - truth,
        "That fits claims of mean 1. Do you draw them with the function `claims`?": (
            ruin_by(capital, horizon, 1)
        ),
    }
    hints = dict.fromkeys(
        ["ValueError", "IndexError"], "Does it allow for a firm with no claim at all?"
    )
    return Estimate(truth, biases=biases, n=100, calls=150, hints=hints)


def loss_cdf(x: Any, shape: float, beta: float, again: float) -> Any:
    """P(L ≤ x) for 0 < x < 120, for a geometric sum L of Lomax(shape, beta) values.

    Each further term comes with chance `again`. The sum is convolved on a grid.
    """
    step, n = 0.005, 2**15
    ends = step * (np.arange(n) + 0.5)
    masses = np.diff(stats.lomax.cdf(ends, shape, scale=beta), prepend=0)
    damping = np.exp(-15 * np.arange(n) / n)  # or long sums would wrap round the grid
    one = np.fft.rfft(masses * damping)
    total = np.fft.irfft((1 - again) / (1 - again * one)) / damping
    return np.interp(x, ends, total.cumsum())


@exercise(
    "Your largest losses have the right distribution for {}.",
    Case(k=2.5, beta=1.5),
    Case(k=4, beta=2.1, hint="Here the mean claim is 0.7."),
    allows=["anything"],
)
def largest_loss(k: float, beta: float, n: int, rng: Generator) -> Floats:
    records = helpers.geometric(1 - beta / (k - 1) / _PREMIUM, size=n, rng=rng) - 1
    amounts = helpers.lomax(k - 1, beta, size=records.sum(), rng=rng)
    firms = np.repeat(np.arange(n), records)
    return np.bincount(firms, amounts, minlength=n).astype(float)


@largest_loss.expects
def _(k: float, beta: float) -> Results:
    again = beta / (k - 1) / _PREMIUM
    edges = beta * np.array([0, 0.25, 0.5, 1, 2, 4, 8])

    def shares(shape: float) -> Floats:
        """The chances of L = 0, and of each stretch between the edges."""
        return np.diff([0, 1 - again, *loss_cdf(edges[1:], shape, beta, again), 1])

    def rule(seen: Seen) -> None:
        batches = [
            finite(numbers(result, (given["n"],), "n values"))
            for given, result in zip(seen.arguments, seen.results, strict=True)
        ]
        losses, alpha = np.concatenate(batches), seen.alpha / 2
        if losses.min() < 0:
            message = "A largest loss is negative, but the loss starts at 0."
            raise Fault("support", message)
        none = int(np.sum(losses == 0))
        if stats.binomtest(none, len(losses), 1 - again).pvalue < alpha:
            some = "What is the chance of a first record, for this mean claim?"
            never = "The number of records can be 0, and a geometric on 1, 2, … cannot."
            found = apart(none / len(losses), 1 - again)
            message = f"The share of firms with L = 0 is {found}."
            raise Fault("probabilities", message, some if none else never)
        require_fresh(np.array(batches[:2]), "Two calls give the same losses.")
        cells = np.searchsorted(edges, losses).astype(float)
        if not is_misfit(cells, dict(enumerate(shares(k - 1))), alpha, "the losses"):
            return
        if losses[losses > 0].min() >= beta:
            cause = "No amount is below beta. A Pareto starts there, and a Lomax at 0."
        elif not is_misfit(cells, dict(enumerate(shares(k))), 1e-3, "the losses"):
            cause = (
                "Your amounts are distributed as the claims. What is their own density?"
            )
        else:
            cause = "Is L the sum of the amounts, each drawn afresh from their density?"
        found = apart(np.mean(losses > edges[-2]), shares(k - 1)[-2:].sum())
        message = f"Your chance that L exceeds {edges[-2]:g} is {found}. {cause}"
        raise Fault("shape", message)

    return Results(rule, [{"n": n} for n in (100, 100, *[2000] * 10)], fewest=3)


@exercise(
    "Your capital is right, and its interval covers the truth without being too wide, "
    "for {}.",
    Case(risk=0.05),
    Case(risk=0.2),
)
def capital(losses: Floats, risk: float) -> tuple[float, float, float]:
    ordered = np.sort(losses)
    fewest, most = stats.binom.interval(0.95, len(ordered), 1 - risk)
    estimate = float(np.quantile(ordered, 1 - risk))
    return estimate, ordered[int(fewest) - 1], ordered[int(most)]


@capital.expects
def _(risk: float) -> Results:
    law, n = stats.lomax(1.5, scale=8), round(100 / risk)
    truth = law.isf(risk)
    width = 2 * 1.96 * np.sqrt(risk * (1 - risk) / n) / law.pdf(truth)

    def calls(rng: Generator) -> Iterator[dict[str, Floats]]:
        return ({"losses": row} for row in 8 * rng.pareto(1.5, (200, n)))

    def rule(seen: Seen) -> None:
        estimates, low, high = rows(seen, (3,), "(estimate, low, high)").T
        if np.any((estimates < low) | (high < estimates)):
            message = "The estimate should come first, and lie between the two ends."
            raise Fault("value", message)
        if abs(np.mean(estimates) - truth) > width / 3:
            raise Fault(
                "bias",
                f"Your capital is on average {apart(np.mean(estimates), truth)}. What "
                "share of the losses should lie above it?",
            )
        covered, runs = np.sum((low <= truth) & (truth <= high)), len(low)
        ratio = np.mean(high - low) / width
        if not 0.88 < ratio < 1.5 or covered < stats.binom.ppf(seen.alpha, runs, 0.92):
            raise Fault(
                "error bar",
                f"Your estimate is right, but its interval is not. It covers the true "
                f"capital {covered} times in {runs}, and is {ratio:.2g} times as wide "
                "as a 95% interval needs to be. The error of a quantile is not that of "
                "a mean.",
            )

    hint = "If you use the bootstrap, 300 repetitions are enough here."
    return Results(rule, calls, fewest=60, hints={"too slow": hint})


@exercise("Both capitals are right. Now tell the directors.", allows=["anything"])
def two_capitals() -> Pair:
    grid = np.linspace(50, 120, 701)
    heavy = np.interp(0.99, loss_cdf(grid, 1.5, 1.5, 0.8), grid)
    return float(np.log(0.8 / 0.01) / 0.2), float(heavy)


@two_capitals.expects
def _() -> Results:
    def rule(seen: Seen) -> None:
        """The messages hold back the right numbers, which could be typed in."""
        wanted = "two capitals: for exponential claims, and for Lomax claims"
        light, heavy = finite(numbers(seen.result, (2,), wanted)) / two_capitals() - 1
        if abs(light) > 0.01:
            raise Fault(
                "value",
                f"Your first capital, for exponential claims, is too "
                f"{'high' if light > 0 else 'low'}. What is ψ at that capital?",
            )
        if abs(heavy) > 0.03:
            cause = (
                "It is near: how wide is your interval? A longer run narrows it."
                if abs(heavy) < 0.12
                else "Is it for a risk of 1%, with no horizon, and k = 2.5, beta = 1.5?"
            )
            raise Fault(
                "value",
                "Your first capital is right, but that for Lomax claims is too "
                f"{'high' if heavy > 0 else 'low'}. {cause}",
            )

    return Results(rule)


@exercise(
    "Your estimate is unbiased, and its standard error is honest and small, for {}.",
    Case(capital=20),
    Case(capital=50),
    allows=["anything"],
)
def rare_ruin(capital: float, n: int, rng: Generator) -> Pair:
    losses = np.zeros(n)
    while (solvent := losses <= capital).any():
        losses[solvent] -= np.log(1 - rng.random(solvent.sum())) / 0.8
    return average(np.exp(-0.2 * losses))


@rare_ruin.expects
def _(capital: float) -> Estimate:
    truth = 0.8 * np.exp(-0.2 * capital)
    biases = {
        "That is 1.25 times too much. The first record has a chance of 0.8 too.": (
            truth / 0.8
        ),
        "Every firm of yours is ruined, and counts in full. Where are the weights?": 1,
    }
    return rare(truth, 10, biases=biases, n=200, calls=100)
