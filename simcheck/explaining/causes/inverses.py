"""Causes that show in which equation a value solves, given its uniforms."""

from collections.abc import Iterator
from itertools import product

import numpy as np
from scipy import special

from helpers.stats.target import Floats
from simcheck.explaining.causes import diagnosis
from simcheck.explaining.causes.evidence import Cause, Evidence
from simcheck.explaining.causes.uniforms import THE_CDF
from simcheck.explaining.words import apart
from simcheck.judging.uniforms import decides, direction, pairs, readings

_ONCE_ROUND = "The angle should go once round the circle, in radians."


def _constant(values: Floats) -> float:
    """The number that a third of the values or more are equal to, or else 0."""
    values = np.where(np.isfinite(values), values, 0)
    agreeing = np.isclose(values[:, None], values, rtol=1e-5, atol=0) & (values != 0)
    shares = agreeing.mean(axis=1)
    return float(values[shares.argmax()]) if shares.max() > 1 / 3 else 0.0


def _level(evidence: Evidence) -> Iterator[tuple[Floats, Floats]]:
    """The values of a function of one uniform, beside u and then beside 1 - u."""
    if not evidence.law.discrete and (trace := evidence.traced(1)):
        u, x = trace.u[:, 0], trace.x[:, 0]
        yield from ((x, u), (x, 1 - u))


@diagnosis("slip", 1)
def hazard_inverted(evidence: Evidence) -> Iterator[Cause]:
    law = evidence.law
    for x, w in _level(evidence):
        if np.isclose(law.pdf(x) / law.sf(x), -np.log(w), rtol=1e-5).mean() > 0.5:
            what = "Your function inverts the hazard rate, not its integral."
            yield Cause(what, THE_CDF)


@diagnosis("cut", 3)
def constant_missing(evidence: Evidence) -> Iterator[Cause]:
    """The CDF at the value is a straight line in u, but not u itself."""
    for x, w in _level(evidence):
        got = evidence.law.cdf(x)
        if np.isclose(got, w).mean() > 0.1 or not direction(x):  # it has pieces
            return
        slope = _constant(np.diff(got) / np.diff(w))
        if slope > 0 and abs(slope - 1) > 0.02:
            what = f"Your function inverts the CDF but for a factor of {slope:.3g}."
            yield Cause(what, "Is a normalising constant missing?")
        elif slope > 0 and abs(_constant(got - w)) > 0.02:
            what = "Your function inverts the CDF with a constant added to it."
            hint = "Did you integrate the density from the lower end of its range?"
            yield Cause(what, hint)


@diagnosis("shared uniform", 2)
def other_equation(evidence: Evidence) -> Iterator[Cause]:
    """The value solves F(x) = u, but with something else for F, or for u."""
    law = evidence.law
    for x, w in _level(evidence):
        power = _constant(np.log(law.cdf(x)) / np.log(w))
        if power and abs(power - 1) > 0.02:
            what = f"At your value the CDF is u to the power {power:.4g}, and not u."
            yield Cause(what, "Is a root or a power misplaced?")
        if _constant(law.pdf(x) / w) and not _constant(np.diff(x) / np.diff(w)):
            what = "Your function inverts a multiple of the density."
            yield Cause(what, THE_CDF)


def _polar(evidence: Evidence) -> Iterator[tuple[Floats, Floats, Floats]]:
    """For a normal from two uniforms: its z, a right radius, and the other uniform."""
    law, trace = evidence.law, evidence.traced(2)
    if trace and not evidence.sample.pair and pairs(evidence.sample):
        z = (trace.x[:, 0] - law.median) / (law.spread / 2 / special.ndtri(0.95))
        for u, v in readings(trace.u):
            yield z, np.sqrt(-2 * np.log(u)), v


def _angles(evidence: Evidence) -> Iterator[tuple[Floats, Floats]]:
    """What multiplies a right radius, if it is not the cosine, and its uniform."""
    for z, radius, v in _polar(evidence):
        part = z / radius
        if decides(v, part) and np.nanmax(abs(part)) < 1.001:
            if any(_constant(part / wave(2 * np.pi * v)) for wave in (np.cos, np.sin)):
                return  # only the scale is wrong
            yield part, v


@diagnosis("uniforms", 2)
def wrong_angle(evidence: Evidence) -> Iterator[Cause]:
    for part, v in _angles(evidence):
        small = np.argmin(abs(v - 0.01))
        for wave, back in ((np.cos, np.arccos), (np.sin, np.arcsin)):
            span = abs(back(part[small]) / v[small])
            if span and np.allclose(part, wave(span * v), atol=1e-4):
                what = f"Your radius is right, but your angle runs to {span:.3g}."
                yield Cause(what, _ONCE_ROUND)


@diagnosis("vague")
def no_cosine(evidence: Evidence) -> Iterator[Cause]:
    what = "Your radius is right, but what multiplies it is no cosine of an angle."
    return (Cause(what, _ONCE_ROUND) for _ in _angles(evidence))


@diagnosis("shared uniform", 3)
def wrong_radius(evidence: Evidence) -> Iterator[Cause]:
    for (z, radius, v), wave in product(_polar(evidence), (np.cos, np.sin)):
        clear = abs(wave(2 * np.pi * v)) > 0.1
        got, wanted = z[clear] / wave(2 * np.pi * v[clear]), radius[clear]
        if decides(wanted, got) and np.corrcoef(abs(got), wanted)[0, 1] > 0:
            i = np.argmin(abs(wanted - 2))
            yield Cause(
                "Your angle is right, but your radius is not: one comes out as "
                f"{apart(abs(got[i]), wanted[i])}.",
                "Which distribution must its square have?",
            )
