"""Causes for a target that has only a short list of values."""

from collections.abc import Iterator

import numpy as np

from helpers.stats.target import Table
from simcheck.explaining.causes import diagnosis
from simcheck.explaining.causes.evidence import Cause, Evidence, Model
from simcheck.explaining.departures import as_table
from simcheck.explaining.words import named, number
from simcheck.judging.cells import tally

_ABOVE = 2 ** np.arange(0, 4, 0.5)


@diagnosis("simple", 5, labels=True)
def rearranged(evidence: Evidence) -> Iterator[Cause]:
    """The right probabilities on the wrong values, or the wrong list altogether."""
    if (table := as_table(evidence.law)) is None:
        return
    points, p = table.points, table.masses

    def cause(what: str, hint: str, masses: object) -> Cause:
        return Cause("probabilities", what, hint, Table(points, masses).cdf)

    for start in (0, 1):
        elsewhere = np.mean(points != start + np.arange(len(p))) > 0.5
        if table.labels is None and elsewhere and np.any(np.diff(points) != 1):
            yield Cause(
                "support",
                f"the target's probabilities on the positions {start} to "
                f"{start + len(p) - 1}",
                "Did you return the position instead of the value there?",
                Table(start + np.arange(len(p)), p).cdf,
            )
    if len(p) < 2:
        return
    excess = tally(evidence.ordered, points[:-1]) / evidence.n - p
    pair = sorted([excess.argmax(), excess.argmin()])
    exchanged = p.copy()
    exchanged[pair] = p[pair[::-1]]
    first, second = (named(table, x) for x in points[pair])
    yield cause(
        f"the target with the probabilities of {first} and {second} swapped",
        "Is a comparison the wrong way round?"
        if len(p) == 2
        else "Check the order of your table.",
        exchanged,
    )
    order = "Are the values and the probabilities in the same order?"
    yield cause("the target's probabilities in reverse order", order, p[::-1])
    resorted = "If you sort the probabilities, the values must move with them."
    yield cause("the target's probabilities in increasing order", resorted, np.sort(p))
    yield cause(
        "the target's probabilities in decreasing order", resorted, -np.sort(-p)
    )
    for step, way in ((1, "next"), (-1, "previous")):
        what = f"the target with each probability moved to the {way} value"
        yield cause(what, "Look for an index that is off by one.", np.roll(p, step))
    yield cause(
        "equal probabilities for all the values",
        "Are the target's probabilities used at all?",
        np.ones(len(p)),
    )
    yield cause(
        "weights equal to the cumulative probabilities",
        "Did you use the running sums where the probabilities belong, or does a "
        "search go on for want of a break?",
        np.cumsum(p),
    )
    yield cause(
        "weights equal to the squares of the probabilities",
        "Is each probability applied twice, in proposing and in accepting?",
        p * p,
    )
    for top in (
        1,
        p.max(),
        *[evidence.refit(_turned(table), p.max() * _ABOVE)] * (len(p) > 3),
    ):
        if top > p.min():
            yield cause(
                "weights that fall as the target's probabilities rise",
                "Is the test for accepting the wrong way round?",
                np.maximum(top - p, 0),
            )
    for top in (1, p.max()):
        for turn in (1, -1):
            weights = np.clip(len(p) * p / top - np.arange(len(p))[::turn], 0, 1)
            if weights.any():
                yield cause(
                    "rejection in which the uniform that proposes also decides",
                    "The test needs a uniform of its own.",
                    weights,
                )
    cap = evidence.refit(_capped(table), np.linspace(p.min(), p.max(), 12))
    if (p > cap).sum() > 1 or len(p) > 3:
        yield cause(
            f"the target with no weight above {number(cap, 2)}",
            "The likeliest values are too rare, as when their chance of acceptance "
            "comes out above 1. Is the constant c left out, or too small?",
            np.minimum(p, cap),
        )


def _turned(table: Table) -> Model:
    return lambda top: Table(table.points, top - table.masses + 1e-12).cdf


def _capped(table: Table) -> Model:
    return lambda cap: Table(table.points, np.minimum(table.masses, cap)).cdf
