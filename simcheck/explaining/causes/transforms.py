"""Causes that change the shape: a missing step, rounding, a cut tail, another law."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from helpers.stats.target import Floats
from simcheck.explaining.causes import diagnosis
from simcheck.explaining.causes.evidence import Cause, Cdf, Evidence, candidates
from simcheck.explaining.causes.linear import moved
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
# For each way to round, how far a step's cell reaches past it: above 0, and below.
_REACH = {
    "rounded": (0.5, 0.5),
    "rounded down": (1, 1),
    "rounded up": (0, 0),
    "cut": (1, 0),
}


@diagnosis("simple", 3)
def transformed(evidence: Evidence) -> Iterator[Cause]:
    """A last step that is missing, or one too many."""
    law = evidence.law
    cdf, positive, signed = law.cdf, evidence.ordered[0] >= 0, law.low < 0
    hint = "Is a minus sign missing, or one too many?"
    yield Cause("the target with its sign changed", hint, moved(law, -1), "scale")
    hint = (
        "Did you return the uniforms themselves, or a probability, instead of the "
        "values made from them?"
    )
    if evidence.traced(2, 3, rejects=True):
        hint = "So do the proposals. Does your test look at the value that it keeps?"
    yield Cause("a uniform on (0, 1)", hint, stats.uniform.cdf, "shape")
    root = lambda x: np.sqrt(x.clip(0))
    models: dict[str, tuple[Any, Cdf]] = {  # whether it is possible, and its CDF
        "logarithm": (not signed, lambda x: cdf(np.exp(np.minimum(x, 700)))),
        "absolute value": (positive and signed, lambda x: (cdf(x) - cdf(-x)).clip(0)),
        "square root": (positive and not signed, lambda x: cdf(x * abs(x))),
        "reciprocal": (positive and not signed, lambda x: 1 - cdf(1 / x.clip(1e-300))),
        "square": (positive, lambda x: cdf(root(x)) - cdf(-root(x))),
        "exponential": (positive, lambda x: cdf(np.log(x.clip(1e-300)))),
    }
    for name, (possible, model) in models.items():
        if possible:
            yield Cause(f"the {name} of the target", _STEPS[name], model, "shape")


@diagnosis("rounded")
def rounded(evidence: Evidence) -> Iterator[Cause]:
    """A continuous target's values put on a grid."""
    if evidence.law.discrete or (places := decimals(evidence.ordered)) is None:
        return
    step, whole = 10.0**-places, "is there an int, a //, or an array of integers?"
    hint = f"The target is continuous: {'leave out the rounding.' if places else whole}"

    def cdf(above: float, below: float, x: Floats) -> Floats:
        steps = np.round(x / step)
        steps -= np.round(steps * step, places) > x
        return evidence.law.cdf((steps + np.where(steps >= 0, above, below)) * step)

    for verb, reach in _REACH.items():
        what = f"the target {verb} to {rounding(places)}"
        yield Cause(what, hint, partial(cdf, *reach), "rounding")


@diagnosis("cut")
def cut(evidence: Evidence) -> Iterator[Cause]:
    """Tails that are dropped, or piled up at the last value."""
    law, (first, last), n = evidence.law, evidence.ordered[[0, -1]], evidence.n
    tails = np.array([law.cdf(first - 1e-6 * law.discrete), 1 - law.cdf(last)])
    below, above = tails * (tails * n > 12)
    if as_table(law) or not below + above or tails.sum() >= 1:
        return
    ends = {f"below {named(law, first)}": below, f"above {named(law, last)}": above}
    where = " and ".join(filter(ends.get, ends))
    lost = f"The target has {percent(below + above)} of its probability there"

    def dropped(x: Floats) -> Floats:
        inside = (law.cdf(x) - below) / (1 - below - above)
        return inside if law.discrete else (inside * (n - 1) + 1) / (n + 1)

    def clipped(x: Floats) -> Floats:
        beyond = [(below > 0) & (x < first), (above > 0) & (x >= last)]
        return np.select(beyond, [0, 1], law.cdf(x))

    hint = f"{lost}: does a range, a table or a proposal stop too soon?"
    yield Cause(f"the target with its tail cut off {where}", hint, dropped, "tail")
    hint = "is there a min, a max or a loop that stops early?"
    hint = f"{lost}, and yours pile up at the limit: {hint}"
    yield Cause(f"the target with its tail clipped {where}", hint, clipped, "tail")


@diagnosis("cut", 2)
def not_cut(evidence: Evidence) -> Iterator[Cause]:
    """Right inside the target's range, with more values outside it."""
    law, x = evidence.law, evidence.ordered
    inside = x[(x >= law.low) & (x <= law.high)]
    some = max(1000, len(x) / 5) < len(inside) < 0.98 * len(x)
    if some and not law.discrete and fits(inside, law, 1e-3):
        yield Cause(
            f"{percent(1 - len(inside) / len(x))} of your values lie outside the "
            "target's range, and the others are right. Are those outside ever "
            "rejected? Look at the condition that keeps a value.",
            kind="support",
        )


@diagnosis("other family")
def other_families(evidence: Evidence) -> Iterator[Cause]:
    """The simplest distributions, in case the values are one of those instead."""
    x = evidence.ordered
    mean, sd, gap = x.mean(), x.std(), np.ptp(x) / len(x)
    if evidence.law.discrete or not 0 < sd < math.inf:
        return

    def member(what: str, hint: str, cdf: Any, *fitted: tuple[float, float]) -> Cause:
        """`fitted` has each parameter's estimate and unit."""
        choices = (candidates(estimate, [], unit) for estimate, unit in fitted)
        values = evidence.simplest(lambda *v: partial(cdf, *v), *choices)
        return Cause(what.format(*map(number, values)), hint, partial(cdf, *values))

    hint = "That is another shape than the target's, so check the formula itself."
    straight = (
        "Adding and multiplying only stretch a uniform. Is a root or a logarithm "
        "missing, or does one uniform stand where two should?"
    )
    low, high = x[0] - gap, x[-1] + gap
    why = straight if evidence.traced(1) else hint
    flat = lambda low, high, x: (x - low) / (high - low)
    yield member("a uniform from {} to {}", why, flat, (low, sd), (high, sd))
    normal = lambda mean, sd, x: stats.norm.cdf(x, mean, sd)
    yield member("a normal with mean {} and sd {}", hint, normal, (mean, sd), (sd, 0))
    if x[0] >= 0:
        exponential = lambda rate, x: -np.expm1(-rate * np.maximum(x, 0))
        yield member("an exponential with rate {}", hint, exponential, (1 / mean, 0))
