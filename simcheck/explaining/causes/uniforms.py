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

THE_CDF = "It is the CDF that must be inverted."


@diagnosis("uniforms")
def wrong_function(evidence: Evidence) -> Iterator[Cause]:
    if (trace := evidence.traced(1)) is None:
        return
    law, u, x = evidence.law, trace.u[:, 0], trace.x[:, 0]

    def is_(values: Floats) -> Any:
        return np.ptp(x) and np.isclose(x, values, rtol=1e-5, atol=1e-9).mean() > 0.9

    if is_(u) or is_(1 - u):
        return
    invert = "Inversion goes the other way: set the CDF equal to u, and solve for x."
    functions = {"density": law.pdf, "CDF": law.cdf, "tail probability": law.sf}
    for w in (u, 1 - u):
        for name, f in functions.items():
            if is_(f(w)):
                what = f"Your function returns the target's {name} at the uniform u"
                yield Cause(f"{what}, and not the inverse of its CDF.", invert)
        if not law.discrete and is_(law.pdf(law.ppf(w))):
            what = "Your function finds the right value, but returns the density there."
            yield Cause(what)
        if not law.discrete and np.isclose(law.pdf(x), w, rtol=1e-5).mean() > 0.5:
            yield Cause("Your function inverts the density.", THE_CDF)
    for pair, (a, b) in product(pairs(evidence.sample), readings(np.c_[u, u])):
        if is_(pair(a, b)):
            jobs = "jobs" if evidence.sample.pair else "the radius and the angle"
            what = f"The same uniform is used for both {jobs}."
            yield Cause(what, "Each needs one of its own.")


@diagnosis("uniforms")
def confused(evidence: Evidence) -> Iterator[Cause]:
    for (used, meant), values in evidence.record.swapped.items():
        same_size = evidence.tally.values[-len(values) * 4 :: 4]
        if fits(values, evidence.law, 1e-3) and not fits(same_size, evidence.law):
            name = "the natural logarithm" if meant == "log" else meant
            hint = f"With {meant} in its place, your values fit the target."
            yield Cause(f"Did you use {used} for {name}?", hint)


@diagnosis("uniforms")
def two_for_one(evidence: Evidence) -> Iterator[Cause]:
    """A function of two uniforms that is the inverse when the two are equal."""
    law = evidence.law
    if law.discrete or (trace := evidence.traced(2)) is None:
        return
    (u, v), x = trace.u.T, trace.x[:, 0]
    if any(np.isclose(x, law.ppf(w)).mean() >= 0.9 for w, _ in readings(trace.u)):
        return
    for level in (u, 1 - u):
        if np.allclose(x[u == v], law.ppf(level[u == v]), rtol=1e-6):
            yield Cause(
                "Your formula is the right inverse, but two different uniforms go "
                "into it.",
                "The same one must serve wherever u occurs, also in the choice of a "
                "piece: draw it once.",
            )


@diagnosis("shared uniform", 1)
def one_uniform(evidence: Evidence) -> Iterator[Cause]:
    """What is right about a wrong function of one uniform."""
    law, ordered = evidence.law, evidence.ordered
    if law.discrete or (trace := evidence.traced(1)) is None:
        return
    u, x = np.c_[trace.u, trace.x][trace.u[:, 0] != 0.5].T  # there u is also 1 - u
    for level in (u, 1 - u):
        right = np.isclose(x, law.ppf(level), rtol=1e-6, atol=0)
        turns = np.flatnonzero(np.diff(right))
        if len(turns) == 1 and 0.05 < u[turns[0]] < 0.95 and np.ptp(x[~right]) > 0:
            sides = ("below", "above")[:: 1 if right[0] else -1]
            yield Cause(
                f"Your function is exact for uniforms {sides[0]} about "
                f"{u[turns[0]]:.2f}, and wrong for those {sides[1]}.",
                "Derive that piece of the inverse again: is it u that belongs in it, "
                "or 1 − u?",
            )
    symmetric = np.isclose(law.cdf(-law.landmarks), law.sf(law.landmarks)).all()
    sizes = abs(ordered[::8]) * np.resize([1, -1], len(ordered[::8]))
    flips_once = np.count_nonzero(np.diff(x > 0)) == 1 and not direction(x)
    if symmetric and flips_once and fits(sizes, law):
        yield Cause(
            "The sizes of your values are right, but the uniform that makes the size "
            "also gives the sign. The sign needs one of its own."
        )


@diagnosis("vague")
def shared_by_terms(evidence: Evidence) -> Iterator[Cause]:
    law, x = evidence.law, evidence.ordered
    # A heavy tail alone can move the spread of a sample that nearly fits.
    if law.discrete or not evidence.traced(1) or evidence.distance(law.cdf) < 0.02:
        return
    quantiles = law.ppf((np.arange(4000) + 0.5) / 4000)
    mean, sd = quantiles.mean(), quantiles.std()
    # A sum keeps its mean when its terms share a uniform. So may a symmetric slip.
    skewed, kept = abs(mean - law.median) > 0.05 * sd, abs(x.mean() - mean) < 0.01 * sd
    if skewed and kept and abs(x.std() / sd - 1) > 0.1:
        yield Cause(
            "Each of your values comes from a single uniform. Their mean is right and "
            "their spread is not, as when the terms of a sum are not independent. Does "
            "each term have a uniform of its own?"
        )


@diagnosis("look-up", labels=True)
def wrong_entry(evidence: Evidence) -> Iterator[Cause]:
    """The uniforms are shared out rightly, but a share or two go to another value."""
    law, trace = evidence.law, evidence.traced(1)
    if not isinstance(law, Table) or trace is None or len(law.points) < 3:
        return
    clear = trace.u[:, 0] != trace.u[:, 0].round(2)  # not on the edge of a step
    u, x = trace.u[clear, 0], trace.x[clear, 0]
    for level in () if np.isnan(x).any() else (u, 1 - u):
        given = dict(pairs := set(zip(law.ppf(level), x, strict=True)))
        moved = {a: b for a, b in sorted(given.items()) if a != b}
        if len(given) < len(pairs) or not 0 < len(moved) <= len(given) / 2:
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
        uniforms = f"the uniforms that belong to {named(law, a)} give {named(law, b)}"
        yield Cause(f"Your search finds the right place, but {uniforms}.", hint)
