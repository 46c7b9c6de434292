"""Causes in the acceptance test of a rejection sampler, read from chosen uniforms."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import special, stats
from scipy.interpolate import CubicSpline

from helpers.stats.target import Floats
from simcheck.explaining.causes import diagnosis
from simcheck.explaining.causes.evidence import Cause, Evidence
from simcheck.explaining.departures import describe
from simcheck.explaining.words import named
from simcheck.judging.uniforms import proposes
from simcheck.running.record import Trace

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
_SIGN_SHARED = (
    "The uniform that tests a proposal also gives it its sign. Once it has passed the "
    "test it is no longer uniform, so the sign needs one of its own."
)


class _Rounds(NamedTuple):
    """First rounds: `u` proposes `y`, with density 1 / `slope`, and `v` tests it."""

    u: Floats
    v: Floats
    y: Floats
    slope: Floats
    kept: Floats

    def scale(self, test: Floats, height: Floats, above: bool = False) -> float:
        """The K for which "test <= K * height" is the rule for keeping, or else 0."""
        rarer = min(self.kept.mean(), 1 - self.kept.mean())
        for ratios in (test / height, (1 - test) / height):
            cuts = np.sort(ratios[np.isfinite(ratios)])
            agree = (((ratios <= cuts[:, None]) != above) == self.kept).mean(axis=1)
            if len(cuts) and 1 - agree.max() <= min(0.015, rarer / 10):
                return float(np.mean(cuts[agree == agree.max()]))
        return 0.0


class _Jobs(NamedTuple):
    trace: Trace
    maker: int  # the uniform that makes the value, or its size
    sign: int | None
    others: list[int]  # all but the maker


def _jobs(evidence: Evidence) -> _Jobs | None:
    trace = evidence.traced(2, 3, rejects=True)
    if evidence.law.discrete or trace is None or trace.settled.sum() < 20:
        return None

    def ordering(values: Floats, least: float) -> int | None:
        ranks = stats.rankdata(np.c_[values, trace.u][trace.settled], axis=0)
        closeness = np.nan_to_num(abs(np.corrcoef(ranks.T)[0, 1:]))
        return int(closeness.argmax()) if closeness.max() >= least else None

    x, sign = trace.x[:, 0], None
    if (maker := ordering(x, 0.999)) is None:
        maker, sign = ordering(abs(x), 0.999), ordering(np.sign(x), 0.7)
        if maker is None or sign is None:
            return None
    return _Jobs(trace, maker, sign, [i for i in range(trace.u.shape[1]) if i != maker])


def _rounds(jobs: _Jobs | None) -> _Rounds | None:
    """Read off which proposals are accepted, if that says enough about the test."""
    if jobs is None:
        return None
    trace, maker, sign, others = jobs
    u, kept, tests = trace.u[:, maker], trace.settled, set(others) - {sign}
    x = trace.x[:, 0] if sign is None else abs(trace.x[:, 0])
    knots, places = np.unique(u[kept], return_index=True)
    if len(tests) != 1 or len(knots) < 5:
        return None
    curve = CubicSpline(special.logit(knots), x[kept][places])
    inner = (u >= knots[0]) & (u <= knots[-1]) & (u > 0.004) & (u < 0.996)
    u, v, x, kept = u[inner], trace.u[inner, tests.pop()], x[inner], kept[inner]
    y, slope = (curve(special.logit(u), order) for order in (0, 1))
    if not 0.06 <= kept.mean() <= 0.94:  # almost any rule would agree
        return None
    if np.isclose(x, y, rtol=1e-3)[~kept].mean() > 0.2:
        return None  # they were not rejected: something else changed after them
    return _Rounds(u, v, y, abs(slope) / (u * (1 - u)), kept)


@diagnosis("uniforms", 1)
def wrong_test(evidence: Evidence) -> Iterator[Cause]:
    if (jobs := _jobs(evidence)) and jobs.others == [jobs.sign]:
        yield Cause(_SIGN_SHARED)
    if (rounds := _rounds(jobs)) is None:
        return
    law, (u, v, y, slope, _), scale = evidence.law, rounds, rounds.scale
    f = law.pdf(y)
    if (chances := scale(v, f * slope) * f * slope).max() > 1.03:
        low, high = (named(law, end(y[chances > 1])) for end in (min, max))
        yield Cause(
            f"Your test accepts every proposal from about {low} to {high}, where the "
            "chance of acceptance comes out above 1. So there the values follow the "
            "proposal's density, and the target's peak is cut off.",
            "Is the constant c left out, or too small?",
        )
    if chances.any():
        return
    rooted = [(f * slope) ** 2, (f * slope) ** 0.5, f**2 * slope, f**0.5 * slope]
    width = law.high - law.low
    heights = [law.pdf(law.low + width * w) for w in (v, 1 - v) if width < np.inf]
    found = {
        "turned": scale(v, f * slope, above=True),
        "no g": scale(v, f),
        "times g": scale(v, f / slope),
        "root": any(scale(v, height) for height in rooted),
        "upside down": scale(v, 1 / (f * slope)),
        "height": any(scale(u, height) for height in heights),
    }
    # Where few proposals are kept, these two tests can agree on all that were tried.
    for name in () if found["no g"] and found["times g"] else filter(found.get, found):
        yield Cause(_WRONG_TESTS[name])


@diagnosis("vague")
def unsuited(evidence: Evidence) -> Iterator[Cause]:
    rounds = None if len(evidence.tally.strays) else _rounds(_jobs(evidence))
    if rounds and not rounds.scale(rounds.v, evidence.law.pdf(rounds.y) * rounds.slope):
        yield Cause(_UNSUITED, describe(evidence.tally).message)


@diagnosis("uniforms", labels=True)
def remembers(evidence: Evidence) -> Iterator[Cause]:
    trace = evidence.traced(2, rejects=True)
    if trace is None or trace.forgets or not proposes(trace):
        return
    # A count of steps also goes on from two uniforms, which settle only a few values.
    if len(set(trace.x[trace.settled, 0])) > 3:
        yield Cause(
            "After a rejection, your value still depends on the uniforms of the round "
            "that failed.",
            "Each round needs a new proposal and a new uniform to test it. Is one of "
            "them drawn only once, outside the loop?",
        )


@diagnosis("shared uniform")
def proposes_and_tests(evidence: Evidence) -> Iterator[Cause]:
    law, trace = evidence.law, evidence.traced(1, rejects=True)
    if law.discrete or trace is None or len(set(trace.x[trace.settled, 0])) <= 3:
        return
    u, kept = trace.u[:, 0], trace.settled
    steps = np.count_nonzero(np.diff(kept[(u > 0.01) & (u < 0.99)]))
    # Values of the right shape, kept if they lie in a range, are no such mistake.
    levels = law.cdf(trace.x[kept, 0])
    inside = (levels > 0) & (levels < 1)
    link = np.corrcoef(levels[inside], u[kept][inside])[0, 1]
    if steps < 8 and not abs(link) > 0.99999:
        yield Cause(
            "The uniform that makes a proposal also decides whether it is kept: "
            "some proposals are always accepted, and the others never.",
            "The test needs a uniform of its own.",
        )
