"""Explain values that are too regular, or that go wrong only in a few places."""

import numpy as np

from simcheck.explaining import departures, pictures
from simcheck.explaining.order import dependent
from simcheck.explaining.words import counted, named, rounding
from simcheck.judging.cells import Tally, decimals
from simcheck.judging.findings import BadSample
from simcheck.verdict import Fault


def explain(bad: BadSample) -> Fault:
    law, ordered = bad.tally.law, bad.tally.ordered
    match bad.test, bad.detail:
        case "same call", values:
            return dependent(
                "every call returns the same ones. Is a seed set inside the function? "
                "Set it once, outside.",
                lambda: pictures.order.two_calls(values),
            )
        case "too even", _:
            return dependent(
                "they fit the target too well to be random. Are they spread evenly "
                "on purpose, or drawn without replacement?",
                lambda: pictures.fit.residuals(law, ordered, too_even=True),
            )
        case "exact mean", _:
            return dependent(
                "their mean is exactly the target's, which chance never gives. Did you "
                "subtract the sample's own mean, or pair each value with its mirror "
                "image?",
                lambda: pictures.order.running_sum(bad.batch - law.median),
            )
        case "small call", (strays, n):
            call = f"That was a call for {counted(n)}; a large even n is fine."
            return departures.impossible(law, strays, n).also(call)
        case "stuck", (place, ends):
            start = "The" if bad.batch[place] == ends[0] else "When n is odd, the"
            which = f"{start} {'last' if place else 'first'} value of every call"
            hint = "Does your loop fill that place with a fresh random value?"
            return Fault("dependence", f"{which} is {named(law, ends[0])}.", hint)
        case "outlier", _:
            value = ordered[0 if law.cdf(ordered[0]) < law.sf(ordered[-1]) else -1]
            message = (
                f"Your values include {named(law, value)}, much further out than the "
                f"target would go in {counted(len(ordered))}."
            )
            picture = lambda: pictures.fit.tail(law, ordered)
            return Fault("tail", message, picture=picture)
    return repeats(bad.tally)


def repeats(tally: Tally) -> Fault:
    law, ordered = tally.law, tally.ordered
    picture = lambda: pictures.order.repeats(tally.values)
    if piled := departures.pile(law, ordered):
        return Fault(piled.kind, piled.message, picture=picture)
    few = f"only {len(np.unique(ordered)):,} of the {tally.n:,} are different"
    if not law.discrete and (places := decimals(ordered)) is not None:
        return Fault(
            "rounding",
            f"Your values are rounded to {rounding(places)}, so that {few}.",
            "The target is continuous: leave out the rounding.",
            picture=lambda: pictures.fit.steps(law, ordered),
        )
    hint = "Are values drawn from a stored pool, or from uniforms with few digits?"
    return dependent(f"{few}, too few for chance. {hint}", picture)


def constant(tally: Tally) -> Fault:
    law, value = tally.law, tally.values[0]
    last = law.discrete and value == law.high and len(tally.cells.edges) > 1
    return Fault(
        "dependence",
        f"All {counted(tally.n)} are the same: {named(law, value)}.",
        "That is the last value. Does your search go on after it has found its place, "
        "for want of a break?"
        if last
        else "Is one random number used for them all, is a seed set inside the "
        "function, or is a condition always true?",
        picture=lambda: pictures.fit.misfit(law, tally.ordered, "support"),
    )
