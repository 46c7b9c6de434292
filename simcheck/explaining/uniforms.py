"""Explain a value that is not what its uniforms should make, by the simplest case."""

import numpy as np

from helpers.stats.target import Floats, Law
from simcheck.explaining import pictures
from simcheck.explaining.words import apart, named, number
from simcheck.judging.findings import Inexact
from simcheck.verdict import Fault


def example(found: Inexact) -> str:
    """What the simplest of the uniforms that go wrong make, and should make."""
    edge = np.minimum(found.u, 1 - found.u).min(axis=1)
    digits = [len(f"{u:.4g}".lstrip("0.").split("e")[0]) for u in edge]
    i = min(np.flatnonzero(found.wrong), key=lambda i: (digits[i], -edge[i]))
    texts = [f"{u:.10g}" for u in found.u[i]]
    lead = (
        f"From the uniform{'s' * (len(texts) > 1)} {' and '.join(texts)} your function"
    )
    law, got, wanted = found.law, found.got[i], found.wanted[i]
    if np.isnan(got):
        return f"{lead} makes no number, where it should make {named(law, wanted)}."
    if law.discrete:
        return f"{lead} makes {named(law, got)}, not {named(law, wanted)}."
    return f"{lead} makes {apart(got, wanted, 5)}."


def explain(found: Inexact) -> Fault:
    law, got, wanted = found.law, found.got[found.wrong], found.wanted[found.wrong]
    lead = f"Your values are nearly right, but not exact. {example(found)}"
    far_out = (np.minimum(found.u, 1 - found.u).min(axis=1) < 0.005)[found.wrong].all()
    inward = (abs(got - law.median) < abs(wanted - law.median)).all()
    picture = lambda: pictures.runs.errors(found)
    if found.degrees:
        cause = "Your angle runs up to 360, but the cosine and sine take radians."
        return Fault("value", lead, cause)
    if far_out and (np.isnan(got).any() or inward):
        hint = "Is there a clip, a cap, or a table, range or loop that stops too soon?"
        return Fault("tail", lead, "The far tail is cut off.", hint, picture=picture)
    return Fault("value", lead, _rounded(law, got, wanted), picture=picture)


def _rounded(law: Law, got: Floats, wanted: Floats) -> str:
    if law.discrete:
        hint = "Is a probability or a constant rounded?"
        return f"One of your steps is in slightly the wrong place. {hint}"
    for centre in (0, law.median, law.low) if len(got) > 20 else ():
        low, ratio, high = np.quantile(
            (got - centre) / (wanted - centre), [0.1, 0.5, 0.9]
        )
        if high - low < 0.01 * abs(ratio - 1):
            what = f"distance from {named(law, centre)}" if centre else "value"
            return (
                f"Every {what} is {number(ratio, within=abs(ratio - 1) / 20)} times "
                "what it should be. Is a constant rounded, or slightly off?"
            )
    return "Is a constant rounded, or is the formula only an approximation?"
