"""Causes for a target that has only a short list of values."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from helpers.stats.target import Floats, Table
from simcheck.explaining.causes import diagnosis
from simcheck.explaining.causes.evidence import Cause, Cdf, Evidence
from simcheck.explaining.departures import as_table
from simcheck.explaining.words import named, number
from simcheck.judging.cells import count_in

_ABOVE = 2 ** np.arange(0, 4, 0.5)


@diagnosis("simple", 5, labels=True)
def rearranged(evidence: Evidence) -> Iterator[Cause]:
    """The right probabilities on the wrong values, or the wrong list altogether."""
    if (table := as_table(evidence.law)) is None:
        return
    points, p = table.points, table.masses
    for places in (np.arange(len(p)), np.arange(1, len(p) + 1)):
        elsewhere = np.mean(points != places) > 0.5 and np.any(np.diff(points) != 1)
        if table.labels is None and elsewhere:
            where = f"on the positions {places[0]} to {places[-1]}"
            hint = "Did you return the position instead of the value there?"
            cdf = Table(places, p).cdf
            yield Cause(f"the target's probabilities {where}", hint, cdf, "support")
    for what, hint, weights in _reweighted(table, evidence) if len(p) > 1 else ():
        if weights.any():
            yield Cause(what, hint, Table(points, weights).cdf)


def _reweighted(table: Table, evidence: Evidence) -> Iterator[tuple[str, str, Floats]]:
    """What the values would fit, the question to ask, and the weights."""
    points, p, k = table.points, table.masses, len(table.points)
    excess = count_in(evidence.ordered, points[:-1]) / evidence.n - p
    pair = sorted([excess.argmax(), excess.argmin()])
    exchanged = p.copy()
    exchanged[pair] = p[pair[::-1]]
    both = " and ".join(named(table, x) for x in points[pair])
    hint = "Check the order of your table."
    hint = "Is a comparison the wrong way round?" if k == 2 else hint
    yield f"the target with the probabilities of {both} swapped", hint, exchanged
    hint = "Are the values and the probabilities in the same order?"
    yield "the target's probabilities in reverse order", hint, p[::-1]
    hint = "If you sort the probabilities, the values must move with them."
    yield "the target's probabilities in increasing order", hint, np.sort(p)
    yield "the target's probabilities in decreasing order", hint, -np.sort(-p)
    for step, way in ((1, "next"), (-1, "previous")):
        what = f"the target with each probability moved to the {way} value"
        yield what, "Look for an index that is off by one.", np.roll(p, step)
    hint = (
        "Are the target's probabilities used at all, and is a rejected value replaced?"
    )
    yield "equal probabilities for all the values", hint, np.ones(k)
    hint = (
        "Did you use the running sums where the probabilities belong, or does a "
        "search go on for want of a break?"
    )
    yield "weights equal to the cumulative probabilities", hint, np.cumsum(p)
    hint = "Is each probability applied twice, in proposing and in accepting?"
    yield "weights equal to the squares of the probabilities", hint, p * p

    def refit(weights: Any, guesses: Floats) -> float:
        return evidence.refit(lambda x: Table(points, weights(x) + 1e-12).cdf, guesses)

    def under_a_top(weights: Any) -> list[Floats]:
        fitted = [refit(weights, p.max() * _ABOVE)] if k > 3 else []
        return [weights(top).clip(0) for top in (1, p.max(), *fitted)]

    what = "weights that fall as the target's probabilities rise"
    for weights in under_a_top(lambda top: top - p):
        yield what, "Is the test for accepting the wrong way round?", weights
    what = "rejection in which the uniform that proposes also decides"
    for order in (np.arange(k), np.arange(k)[::-1]) if np.ptp(p) > 1e-9 else ():
        for weights in under_a_top(lambda top, i=order: (k * p / top - i).clip(0, 1)):
            yield what, "The test needs a uniform of its own.", weights
    cap = refit(lambda cap: p.clip(0, cap), np.linspace(p.min(), p.max(), 12))
    hint = (
        "The likeliest values are too rare, as when their chance of acceptance comes "
        "out above 1. Is the constant c left out, or too small?"
    )
    if (p > cap).sum() > 1 or k > 3:
        yield f"the target with no weight above {number(cap, 2)}", hint, p.clip(0, cap)


@diagnosis("search", 2)
def unequal_shares(evidence: Evidence) -> Iterator[Cause]:
    """Equally likely whole numbers, made by rounding or by a remainder."""
    table, (low, high) = as_table(evidence.law), evidence.ordered[[0, -1]]
    if table is None or np.ptp(table.masses) > 1e-9 or not 2 <= high - low < 100:
        return
    points = np.arange(low, high + 0.5)
    halved = np.where((points == low) | (points == high), 0.5, 1)
    ends = f"{number(low)} and {number(high)}"
    what = f"a die on which {ends} come up half as often as the others"
    hint = "Rounding to the nearest whole number gives each end only half an interval."
    yield Cause(what, hint, Table(points, halved).cdf)
    if len(points) <= 3 or not np.array_equal(points, table.points):
        return

    def remainders(count: float) -> Cdf:
        return Table(points, np.bincount(np.arange(int(count)) % len(points))).cdf

    count = evidence.best_of(remainders, range(len(points) + 1, 257))
    what = f"the remainders of {count} equally likely numbers"
    hint = f"{len(points)} values cannot share those evenly. What of those left over?"
    yield Cause(what, hint, remainders(count))


@diagnosis("search", 1)
def all_or_nothing(evidence: Evidence) -> Iterator[Cause]:
    """A count of successes whose trials all agree."""
    if (table := as_table(evidence.law)) and table.low == 0 and table.high > 1:
        p, top = table.points @ table.masses / table.high, table.high
        what = f"trials that all agree, giving 0 or {number(top)} and nothing between"
        hint = "Does one uniform decide them all? Each needs its own."
        yield Cause(what, hint, Table([0, top], [1 - p, p]).cdf)
