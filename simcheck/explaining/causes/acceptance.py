"""Causes in the acceptance test of a rejection sampler, read from chosen uniforms."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import special, stats
from scipy.interpolate import CubicSpline

from helpers.stats.target import Floats
from simcheck.explaining.causes import diagnosis
from simcheck.explaining.causes.evidence import Cause, Evidence
from simcheck.explaining.causes.uniforms import traced
from simcheck.explaining.departures import describe
from simcheck.explaining.words import named
from simcheck.judging.uniforms import proposes

_WRONG_TESTS = {
    "turned": "Your test keeps just the proposals that it should reject, so the values "
    "are rare where the density is high. Is the inequality the wrong way round?",
    "no g": "Your test accepts a proposal with a chance in proportion to the target's "
    "density f, so the values follow f times the proposal's density g. The chance must "
    "allow for how often each value is proposed: divide by g.",
    "times g": "Your test multiplies the target's density f by the proposal's density "
    "g. It should divide by g. Are brackets missing?",
    "root": "Your chance of acceptance is off by a square or a square root. Is a root "
    "or a square missing, or a factor of 2 in an exponent?",
    "upside down": "Your test accepts a proposal more often where the target's density "
    "is low. Is the ratio of the two densities upside down?",
    "height": "Your value is made from the uniform that tests a proposal, so it is the "
    "height of an accepted point. Return the proposal itself.",
}
_UNSUITED = (
    "Your acceptance test does not suit your proposals: the chance of keeping y is not "
    "in proportion to f(y) / g(y), the target's density over the proposal's."
)


@diagnosis("uniforms", 1)
def wrong_test(evidence: Evidence) -> Iterator[Cause]:
    """Read off which proposals are accepted, and find the test that does that."""
    law = evidence.law
    trace = traced(evidence, 2, rejects=True) or traced(evidence, 3, rejects=True)
    if law.discrete or trace is None or trace.settled.sum() < 20:
        return
    kept, x = trace.settled, trace.x[:, 0]

    def follows(values: Floats) -> Any:
        """How closely each uniform orders the values."""
        ranks = stats.rankdata(np.c_[values, trace.u][kept], axis=0)
        return np.nan_to_num(abs(np.corrcoef(ranks.T)[0, 1:]))

    columns, signed = list(range(trace.u.shape[1])), follows(x).max() < 0.999
    if signed:  # the size may be proposed, and the sign drawn apart
        x, sign = abs(x), follows(np.sign(x))
        if sign.max() < 0.7:
            return
    if follows(x).max() < 0.999:
        return
    u = trace.u[:, columns.pop(follows(x).argmax())]  # it makes the value
    if signed and columns == [sign.argmax()]:
        what = "The uniform that tests a proposal also gives it its sign."
        yield Cause(
            "shape",
            what,
            "Once it has passed the test it is no longer uniform, so the sign needs "
            "one of its own.",
        )
    columns = [column for column in columns if not signed or column != sign.argmax()]
    if len(columns) != 1:
        return
    v = trace.u[:, columns[0]]
    knots, places = np.unique(u[kept], return_index=True)
    known, y = (u >= knots[0]) & (u <= knots[-1]), x[kept][places]
    if len(knots) < 5:
        return
    curve = CubicSpline(special.logit(knots), y)
    y = curve(special.logit(u))
    slope = abs(curve(special.logit(u), 1)) / (u * (1 - u))  # 1 / g(y)
    f = law.pdf(y)
    inner = known & (u > 0.004) & (u < 0.996)
    bounded = np.isfinite(law.high - law.low)
    rarer = min(kept[inner].mean(), 1 - kept[inner].mean())
    if rarer < 0.06:  # almost any rule would agree
        return
    if np.isclose(x, y, rtol=1e-3)[inner & ~kept].mean() > 0.2:
        return  # those proposals were not rejected: something else changed after them

    def scale(test: Floats, height: Floats, above: bool = False) -> float:
        """The K for which "test <= K * height" is the rule for keeping, or else 0."""
        for w in (test, 1 - test):
            ratios = (w / height)[inner]
            cuts = np.sort(ratios[np.isfinite(ratios)])
            agree = (((ratios <= cuts[:, None]) != above) == kept[inner]).mean(axis=1)
            if len(cuts) and 1 - agree.max() <= min(0.015, rarer / 10):
                return float(np.mean(cuts[agree == agree.max()]))
        return 0.0

    if k := scale(v, f * slope):
        sure = y[inner & (k * f * slope > 1)]
        if (k * f * slope)[inner].max() > 1.03:
            yield Cause(
                "shape",
                "Your test accepts every proposal from about "
                f"{named(law, sure.min())} to {named(law, sure.max())}, where the "
                "chance of acceptance comes out above 1. So there the values follow "
                "the proposal's density, and the target's peak is cut off.",
                "Is the constant c left out, or too small?",
            )
        return
    rooted = [(f * slope) ** 2, (f * slope) ** 0.5, f**2 * slope, f**0.5 * slope]
    heights = [law.pdf(law.low + (law.high - law.low) * w) for w in (v, 1 - v)]
    found = {
        "turned": scale(v, f * slope, above=True),
        "no g": scale(v, f),
        "times g": scale(v, f / slope),
        "root": any(scale(v, height) for height in rooted),
        "upside down": scale(v, 1 / (f * slope)),
        "height": bounded and any(scale(u, height) for height in heights),
    }
    # Where few proposals are kept, these two tests can agree on all that were tried.
    for name in () if found["no g"] and found["times g"] else filter(found.get, found):
        yield Cause("shape", _WRONG_TESTS[name])
    if not len(evidence.bad.strays):
        yield Cause(
            "shape", _UNSUITED, describe(evidence.bad).message, last_resort=True
        )


@diagnosis("uniforms", labels=True)
def remembers(evidence: Evidence) -> Iterator[Cause]:
    trace = traced(evidence, 2, rejects=True)
    if trace is None or trace.forgets or not proposes(trace):
        return
    # A count of steps also goes on from two uniforms, which settle only a few values.
    if len(set(trace.x[trace.settled, 0])) > 3:
        yield Cause(
            "shape",
            "After a rejection, your value still depends on the uniforms of the round "
            "that failed.",
            "Each round needs a new proposal and a new uniform to test it. Is one of "
            "them drawn only once, outside the loop?",
        )


@diagnosis("shared uniform")
def proposes_and_tests(evidence: Evidence) -> Iterator[Cause]:
    law, trace = evidence.law, traced(evidence, 1, rejects=True)
    if law.discrete or trace is None or len(set(trace.x[trace.settled, 0])) <= 3:
        return
    u, kept = trace.u[:, 0], trace.settled
    steps = np.count_nonzero(np.diff(kept[(u > 0.01) & (u < 0.99)]))
    # Values of the right shape, kept if they lie in a range, are no such mistake.
    levels = law.cdf(trace.x[kept, 0])
    inside = (levels > 0) & (levels < 1)
    if (
        steps < 8
        and not abs(np.corrcoef(levels[inside], u[kept][inside])[0, 1]) > 0.99999
    ):
        yield Cause(
            "shape",
            "The uniform that makes a proposal also decides whether it is kept: "
            "some proposals are always accepted, and the others never.",
            "The test needs a uniform of its own.",
        )
