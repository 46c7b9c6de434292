"""Tests that an exercise's own rule can use. Each `require_` raises its finding."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import stats

import helpers
from helpers.stats.target import Floats, as_law
from simcheck.expectations import Case, Results, Seen
from simcheck.explaining.runs import SEEDED
from simcheck.judging.findings import BadSample
from simcheck.judging.results import agree, numbers
from simcheck.judging.samples import examine, finite
from simcheck.verdict import Fault, Picture

__all__ = ["agree", "finite", "numbers"]  # of the judges, for the rules


def rows(seen: Seen, shape: tuple[int, ...], wanted: str, hint: str = "") -> Floats:
    """The results, each of which must be finite numbers of this shape."""
    return finite(np.array([numbers(r, shape, wanted, hint) for r in seen.results]))


def curves(x: Any, yours: Any, theory: Any, *labels: str, **axes: Any) -> Picture:
    """Named curves against their theory, with a title and the labels of the axes."""
    axes |= dict(zip(("title", "xlabel", "ylabel"), labels, strict=True))
    return lambda: helpers.display.lines(x, yours, theory=theory, **axes)


def histogram(x: Floats, law: Any, span: Any, title: str, xlabel: str = "x") -> Picture:
    axes: dict[str, Any] = {"title": title, "xlabel": xlabel}
    return lambda: helpers.display.histogram(x, law, span=span, **axes)


def points(d: int, rule: Callable[[Floats, float], str | None], **more: Any) -> Results:
    """Expect an array of shape (n, d). `rule(rows, alpha)` gets 40,000 rows."""

    def read(seen: Seen) -> str | None:
        batches = []
        for given, result in zip(seen.arguments, seen.results, strict=True):
            shape = given["n"], d
            wanted = f"an array of shape (n, {d}) = {shape}"
            batches.append(numbers(result, shape, wanted, "Each row is one point."))
        require_fresh(np.array(batches[:2]), "Two calls give the same points.")
        x = finite(np.concatenate(batches))
        if len(np.unique(x @ np.sqrt(np.arange(2, d + 2)))) < 0.75 * len(x):
            raise Fault(
                "dependence",
                "The same points come up again and again, so the rows are not "
                "independent. Each row needs random numbers of its own.",
            )
        return rule(x, seen.alpha)

    calls = [{"n": n} for n in (7, 7, 500, 1500, 2000, *[4000] * 9)]
    return Results(read, calls, fewest=3, wanted=f"shape (n, {d})", **more)


def thrifty(most: float = 1.1, remark: str = "", **arguments: Any) -> Case:
    """A value may take `most` random numbers. More fail, or only earn the `remark`."""

    def rule(seen: Seen) -> str:
        each = seen.drawn / seen.arguments[0]["n"]
        if each > most and not remark:
            message = f"Your function takes {each:.2g} random numbers for each value."
            raise Fault("method", message, "This exercise is to manage with one.")
        return remark.format(each) if each > most else ""

    expects = Results(rule, [{"n": 500 if remark else 1000}])
    return Case("a count of the uniforms", expects=expects, **arguments)


def too_often(happened: Any, chance: float, alpha: float) -> bool:
    return bool(stats.binom.sf(np.sum(happened) - 1, len(happened), chance) < alpha)


def oddest(counts: Any, n: int, chance: float, alpha: float) -> Any:
    """The index of the count that is furthest from binomial, if it is too far."""
    tails = stats.binom.cdf(counts, n, chance), stats.binom.sf(counts - 1, n, chance)
    p = np.minimum(*tails)
    return 2 * p.min() < alpha / p.size and np.unravel_index(p.argmin(), p.shape)


def require_fresh(results: Floats, finding: str) -> None:
    """Fail the case if every call gave the same result."""
    if (results == results[0]).all():
        raise Fault("dependence", finding, SEEDED)


def require_follows(values: Any, target: Any, alpha: float) -> None:
    """Require independent values from the target. A failure is diagnosed as usual."""
    law = as_law(target)
    examine([law.snap(np.asarray(values, float))], law, alpha, 40_000)


def is_misfit(values: Floats, target: Any, alpha: float, of: str) -> bool:
    """Fail the case if `values` are dependent; else say if their law is wrong."""
    try:
        require_follows(values, target, alpha)
    except BadSample as bad:
        if bad.test in ("law", "outlier"):
            return True
        raise Fault(
            "dependence",
            f"The distribution is right, but {of} are not independent of each other. "
            "Is a random number used twice, or is the result sorted?",
        ) from None
    return False
