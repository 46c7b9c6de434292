"""Causes that show in what each uniform is used for, and what comes back from it."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from helpers.stats.target import Floats, Table
from simcheck.explaining.causes import diagnosis
from simcheck.explaining.causes.evidence import Cause, Evidence
from simcheck.explaining.words import named
from simcheck.judging.samples import fits
from simcheck.judging.uniforms import direction, pairs, readings
from simcheck.running.record import Trace

THE_CDF = "It is the CDF that must be inverted."


def traced(evidence: Evidence, count: int, rejects: bool) -> Trace | None:
    """The trace of a misfit, if it has this many uniforms, and rejects or does not."""
    trace = evidence.record.trace
    if evidence.bad.test != "law" or trace is None or trace.u.shape[1] != count:
        return None
    return (
        trace
        if (trace.settled.mean() < 0.97 if rejects else trace.settled.all())
        else None
    )


@diagnosis("uniforms")
def wrong_function(evidence: Evidence) -> Iterator[Cause]:
    if (trace := traced(evidence, 1, rejects=False)) is None:
        return
    law, u, x = evidence.law, trace.u[:, 0], trace.x[:, 0]

    def is_(values: Floats) -> Any:
        return (
            np.ptp(x) > 0 and np.isclose(x, values, rtol=1e-5, atol=1e-9).mean() > 0.9
        )

    if is_(u) or is_(1 - u):
        return
    invert = "Inversion goes the other way: set the CDF equal to u, and solve for x."
    for w in (u, 1 - u):
        for name, values in [
            ("density", law.pdf(w)),
            ("CDF", law.cdf(w)),
            ("tail probability", law.sf(w)),
        ]:
            if is_(values):
                yield Cause(
                    "shape",
                    f"Your function returns the target's {name} at the uniform u, and "
                    "not the inverse of its CDF.",
                    invert,
                )
        if not law.discrete and is_(law.pdf(law.ppf(w))):
            yield Cause(
                "shape",
                "Your function finds the right value, but returns the density there.",
            )
        if not law.discrete and np.isclose(law.pdf(x), w, rtol=1e-5).mean() > 0.5:
            yield Cause("shape", "Your function inverts the density.", THE_CDF)
    for pair, (a, b) in product(pairs(evidence.sample), readings(np.c_[u, u])):
        if is_(pair(a, b)):
            jobs = (
                "both jobs" if evidence.sample.pair else "both the radius and the angle"
            )
            yield Cause(
                "shape",
                f"The same uniform is used for {jobs}.",
                "Each needs one of its own.",
            )


@diagnosis("uniforms")
def confused(evidence: Evidence) -> Iterator[Cause]:
    for (used, meant), values in evidence.record.swapped.items():
        same_size = evidence.bad.values[-len(values) * 4 :: 4]
        if fits(values, evidence.law, 1e-3) and not fits(same_size, evidence.law):
            what = (
                f"Did you use {used} for "
                f"{'the natural logarithm' if meant == 'log' else meant}?"
            )
            yield Cause(
                "shape", what, f"With {meant} in its place, your values fit the target."
            )


@diagnosis("uniforms")
def two_for_one(evidence: Evidence) -> Iterator[Cause]:
    """A function of two uniforms that is the inverse when the two are equal."""
    law = evidence.law
    if law.discrete or (trace := traced(evidence, 2, rejects=False)) is None:
        return
    (u, v), x = trace.u.T, trace.x[:, 0]
    alike = u == v
    for level in (u, 1 - u):
        apart = all(
            np.isclose(x, law.ppf(w)).mean() < 0.9 for w, _ in readings(trace.u)
        )
        if apart and np.allclose(x[alike], law.ppf(level[alike]), rtol=1e-6):
            yield Cause(
                "shape",
                "Your formula is the right inverse, but two different uniforms go "
                "into it.",
                "The same one must serve wherever u occurs, also in the choice of a "
                "piece: draw it once.",
            )


@diagnosis("shared uniform", 1)
def one_uniform(evidence: Evidence) -> Iterator[Cause]:
    """What is right about a wrong function of one uniform."""
    law, ordered = evidence.law, evidence.ordered
    if law.discrete or (trace := traced(evidence, 1, rejects=False)) is None:
        return
    u, x = np.c_[trace.u, trace.x][trace.u[:, 0] != 0.5].T  # there u is also 1 - u
    for level in (u, 1 - u):
        right = np.isclose(x, law.ppf(level), rtol=1e-6, atol=0)
        turns = np.flatnonzero(np.diff(right))
        if len(turns) == 1 and 0.05 < u[turns[0]] < 0.95 and np.ptp(x[~right]) > 0:
            sides = ("below", "above")[:: 1 if right[0] else -1]
            what = (
                f"Your function is exact for uniforms {sides[0]} about "
                f"{u[turns[0]]:.2f}, and wrong for those {sides[1]}."
            )
            yield Cause(
                "shape",
                what,
                "Derive that piece of the inverse again: is it u that belongs in it, "
                "or 1 − u?",
            )
    if np.isclose(law.cdf(-law.landmarks), law.sf(law.landmarks)).all():
        sizes = abs(ordered[::8]) * np.resize([1, -1], len(ordered[::8]))
        if (
            np.count_nonzero(np.diff(x > 0)) == 1
            and not direction(x)
            and fits(sizes, law)
        ):
            what = (
                "The sizes of your values are right, but the uniform that makes the "
                "size also gives the sign."
            )
            yield Cause("shape", what, "The sign needs one of its own.")
    quantiles = law.ppf((np.arange(4000) + 0.5) / 4000)
    mean, sd = quantiles.mean(), quantiles.std()
    # A sum keeps its mean when its terms share a uniform. So may a symmetric slip.
    if (
        abs(mean - law.median) > 0.05 * sd
        and abs(ordered.mean() - mean) < 0.01 * sd
        and abs(ordered.std() / sd - 1) > 0.1
    ):
        what = (
            "Each of your values comes from a single uniform. Their mean is right "
            "and their spread is not, as when the terms of a sum are not independent."
        )
        yield Cause(
            "shape", what, "Does each term have a uniform of its own?", last_resort=True
        )


@diagnosis("look-up", labels=True)
def wrong_entry(evidence: Evidence) -> Iterator[Cause]:
    """The uniforms are shared out rightly, but a share or two go to another value."""
    law, trace = evidence.law, traced(evidence, 1, rejects=False)
    if not isinstance(law, Table) or trace is None or len(law.points) < 3:
        return
    clear = trace.u[:, 0] != trace.u[:, 0].round(2)  # not on the edge of a step
    u, x = trace.u[clear, 0], trace.x[clear, 0]
    for level in (u, 1 - u):
        given = dict(pairs := set(zip(law.ppf(level), x, strict=True)))
        moved = {a: b for a, b in sorted(given.items()) if a != b}
        if (
            len(given) < len(pairs)
            or not 0 < len(moved) <= len(given) / 2
            or np.isnan(x).any()
        ):
            continue
        if law.labels is None and all(b == int(a) for a, b in moved.items()):
            hint = (
                "Do the values pass through an array of integers, which cuts off "
                "their fractions?"
            )
        elif all(law.pmf(a) == law.pmf(b) for a, b in moved.items()):
            hint = (
                "Those two are equally likely. Is a value looked up by its probability?"
            )
        elif len(moved) > 1 or any(law.pmf(b) for b in moved.values()):
            continue  # a step is missing, which other causes explain
        else:
            hint = "Look at how a place in the table becomes a value."
        (a, b), *_ = moved.items()
        what = (
            "Your search finds the right place, but the uniforms that belong to "
            f"{named(law, a)} give {named(law, b)}."
        )
        yield Cause("probabilities", what, hint)
