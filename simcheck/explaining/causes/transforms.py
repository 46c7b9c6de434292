"""Causes that change the shape: a missing step, rounding, a cut tail, another law."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import stats

from helpers.stats.target import Floats, Table
from simcheck.explaining.causes import diagnosis
from simcheck.explaining.causes.evidence import Cause, Cdf, Evidence, candidates
from simcheck.explaining.causes.linear import moved
from simcheck.explaining.causes.uniforms import traced
from simcheck.explaining.departures import as_table
from simcheck.explaining.words import named, number, percent, rounding
from simcheck.judging.cells import decimals
from simcheck.judging.samples import fits

_STEPS = {
    "logarithm": "Is a final exp missing?",
    "absolute value": "None is negative: is a random sign missing?",
    "square root": "Is there a square root too many, or a square missing?",
    "reciprocal": "Is a ratio upside down, or the sign of a power wrong?",
    "square": "Is a square root missing?",
    "exponential": "Is there an exp too many, or a log missing?",
}


@diagnosis("simple", 3)
def transformed(evidence: Evidence) -> Iterator[Cause]:
    """A last step that is missing, or one too many."""
    law = evidence.law
    cdf, positive, signed = law.cdf, evidence.ordered[0] >= 0, law.low < 0
    hint = "Is a minus sign missing, or one too many?"
    yield Cause("scale", "the target with its sign changed", hint, moved(law, -1, 0))
    hint = (
        "Did you return the uniforms themselves, or a probability, instead of the "
        "values made from them?"
    )
    if traced(evidence, 2, rejects=True) or traced(evidence, 3, rejects=True):
        hint = "So do the proposals. Does your test look at the value that it keeps?"
    yield Cause("shape", "a uniform on (0, 1)", hint, stats.uniform.cdf)
    models: dict[str, tuple[Any, Cdf]] = {  # whether it is possible, and its CDF
        "logarithm": (not signed, lambda x: cdf(np.exp(np.minimum(x, 700)))),
        "absolute value": (positive and signed, lambda x: (cdf(x) - cdf(-x)).clip(0)),
        "square root": (positive and not signed, lambda x: cdf(x * abs(x))),
        "reciprocal": (positive and not signed, lambda x: 1 - cdf(1 / x.clip(1e-300))),
        "square": (positive, lambda x: cdf(abs(x) ** 0.5) - cdf(-(abs(x) ** 0.5))),
        "exponential": (positive, lambda x: cdf(np.log(x.clip(1e-300)))),
    }
    for name, (possible, model) in models.items():
        if possible:
            yield Cause("shape", f"the {name} of the target", _STEPS[name], model)


@diagnosis("rounded")
def rounded(evidence: Evidence) -> Iterator[Cause]:
    """A continuous target's values put on a grid."""
    law = evidence.law
    places = decimals(evidence.ordered)
    if law.discrete or places is None:
        return
    step = 10.0**-places
    hint = "The target is continuous: " + (
        "leave out the rounding."
        if places
        else "is there an int, a //, or an array of integers?"
    )
    for verb, above, below in [
        ("rounded", 0.5, 0.5),
        ("rounded down", 1, 1),
        ("rounded up", 0, 0),
        ("cut", 1, 0),
    ]:

        def cdf(x: Floats, above: float = above, below: float = below) -> Floats:
            steps = np.round(x / step)
            steps -= np.round(steps * step, places) > x
            return law.cdf((steps + np.where(steps >= 0, above, below)) * step)

        yield Cause("rounding", f"the target {verb} to {rounding(places)}", hint, cdf)


@diagnosis("cut")
def cut(evidence: Evidence) -> Iterator[Cause]:
    """Tails that are dropped, or piled up at the last value."""
    law = evidence.law
    (first, last), n = evidence.ordered[[0, -1]], evidence.n
    below = float(law.cdf(first - 1e-6 * law.discrete))
    above = 1 - float(law.cdf(last))
    is_cut = np.array([below, above]) * n > 12
    if as_table(law) or not is_cut.any() or below + above >= 1:
        return
    below, above = is_cut * [below, above]
    ends = [f"below {named(law, first)}", f"above {named(law, last)}"]
    where = " and ".join(end for end, flag in zip(ends, is_cut, strict=True) if flag)
    lost = f"The target has {percent(below + above)} of its probability there"

    def dropped(x: Floats) -> Floats:
        inside = (law.cdf(x) - below) / (1 - below - above)
        return inside if law.discrete else (inside * (n - 1) + 1) / (n + 1)

    def clipped(x: Floats) -> Floats:
        return np.where(
            is_cut[0] & (x < first), 0, np.where(is_cut[1] & (x >= last), 1, law.cdf(x))
        )

    yield Cause(
        "tail",
        f"the target with its tail cut off {where}",
        f"{lost}: does a range, a table or a proposal stop too soon?",
        dropped,
    )
    yield Cause(
        "tail",
        f"the target with its tail clipped {where}",
        f"{lost}, and yours pile up at the limit: is there a min, a max or a loop "
        "that stops early?",
        clipped,
    )


@diagnosis("other family")
def other_families(evidence: Evidence) -> Iterator[Cause]:
    """The simplest distributions, in case the values are one of those instead."""
    law = evidence.law
    gap = np.ptp(evidence.ordered) / evidence.n
    low, high = evidence.ordered[0] - gap, evidence.ordered[-1] + gap
    mean, sd = evidence.ordered.mean(), evidence.ordered.std()
    if law.discrete or not 0 < sd < math.inf:
        return
    hint = "That is another shape than the target's, so check the formula itself."

    def flat(low: float, high: float) -> Cdf:
        return lambda x: np.clip((x - low) / (high - low), 0, 1)

    def normal(mean: float, sd: float) -> Cdf:
        return lambda x: stats.norm.cdf(x, mean, sd)

    def exponential(rate: float) -> Cdf:
        return lambda x: -np.expm1(-rate * np.maximum(x, 0))

    a, b = evidence.simplest(flat, candidates(low, [], sd), candidates(high, [], sd))
    straight = (
        "Adding and multiplying only stretch a uniform. Is a root or a logarithm "
        "missing, or does one uniform stand where two should?"
    )
    why = straight if traced(evidence, 1, rejects=False) else hint
    yield Cause("shape", f"a uniform from {number(a)} to {number(b)}", why, flat(a, b))
    a, b = evidence.simplest(normal, candidates(mean, [], sd), candidates(sd, []))
    what = f"a normal with mean {number(a)} and sd {number(b)}"
    yield Cause("shape", what, hint, normal(a, b))
    if evidence.ordered[0] >= 0:
        (rate,) = evidence.simplest(exponential, candidates(1 / mean, []))
        what = f"an exponential with rate {number(rate)}"
        yield Cause("shape", what, hint, exponential(rate))


@diagnosis("search", 1)
def all_or_nothing(evidence: Evidence) -> Iterator[Cause]:
    """A count of successes whose trials all agree."""
    table = as_table(evidence.law)
    if table and table.low == 0 and table.high > 1:
        p = table.points @ table.masses / table.high
        what = (
            f"trials that all agree, giving 0 or {number(table.high)} and nothing "
            "between"
        )
        hint = "Does one uniform decide them all? Each needs its own."
        yield Cause("probabilities", what, hint, Table([0, table.high], [1 - p, p]).cdf)


@diagnosis("cut", 2)
def not_cut(evidence: Evidence) -> Iterator[Cause]:
    """Right inside the target's range, with more values outside it."""
    law, x = evidence.law, evidence.ordered
    inside = x[(x >= law.low) & (x <= law.high)]
    if (
        not law.discrete
        and max(1000, len(x) / 5) < len(inside) < 0.98 * len(x)
        and fits(inside, law, 1e-3)
    ):
        yield Cause(
            "support",
            f"{percent(1 - len(inside) / len(x))} of your values lie outside the "
            "target's range, and the others are right.",
            "Are those outside ever rejected? Look at the condition that keeps a "
            "value.",
        )
