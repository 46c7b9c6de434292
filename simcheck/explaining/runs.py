"""Explain what many runs show of an estimator, or of a process of arrivals."""

from functools import partial
from typing import Any

import numpy as np
from scipy import optimize

from simcheck.expectations import Arrivals
from simcheck.explaining import pictures
from simcheck.explaining.words import apart, first, number, percent
from simcheck.judging.arrivals import failed_test, mean_count
from simcheck.judging.findings import BadArrivals, BadEstimate
from simcheck.verdict import Fault

SEEDED = (
    "Is a seed set inside your function, or is nothing in it random? Draw from the "
    "rng that is passed in."
)


def bad_estimate(found: BadEstimate, _: object) -> Fault:
    expected, sd, bar, n = found.expected, found.sd, found.bar, found.expected.n
    runs, mean, truth = len(found.estimates), found.estimates.mean(), expected.truth
    spent = (
        f"Asked for n = {n}, you call {expected.cost} at {found.cost:,.0f} points, and "
        "each one counts."
    )
    match found.test:
        case "constant":
            message = f"Every run gives the estimate {number(mean)}."
            return Fault("dependence", message, SEEDED)
        case "negative bar":
            order = "Return (estimate, standard error), in that order."
            return Fault("error bar", "Your standard error is negative.", order)
        case "cost":
            return Fault(
                "count", "Your estimate is right, but it costs too much.", spent
            )
        case "bias":
            averages = f"over {runs} runs it averages {apart(mean, truth)}"
            cause = first(
                expected.biases, lambda x: abs(mean - x) < 4.5 * sd / runs**0.5
            )
            if not cause and abs(bar - truth) < 0.1 * truth:
                cause = "Are the estimate and its standard error in the right order?"
            message = f"Your estimate is biased: {averages}."
            curve = sd, "around the true value"
        case "error bar":
            bars = {
                **expected.bars,
                "That is the spread of one value, not of their mean.": n**0.5,
                "Did you divide by n? The error of a mean falls as 1/√n.": n**-0.5,
                "That is the estimate's variance. Is a square root missing?": sd,
                "That has s² in the place of s.": sd * n**0.5,
                "That is 1.96 standard errors, the half-width of a 95% interval.": 1.96,
            }
            near = 3.5 / (2 * runs) ** 0.5
            cause = first(bars, lambda x: abs(np.log(bar / sd / x)) < near)
            message = (
                "Your estimate is right, but its error bar is not: you report a "
                f"standard error of about {number(bar, 2)}, while over {runs} runs the "
                f"estimate varies by {number(sd, 2)}."
            )
            curve = bar or sd, "as your error bar claims"
        case "variance":
            variance, best = found.cost * sd**2, expected.variance or 0
            plain = variance > 0.75 * (expected.plain or np.inf)
            cause = spent if found.cost > 1.2 * n else ""
            cause = "That is no better than the plain mean." if plain else cause
            message = (
                "Your estimate is right and its error bar is honest, but the variance "
                f"has not been reduced{'' if plain else ' enough'}: cost times "
                f"variance is about {number(variance, 2)}, and {number(best, 2)} is "
                "within reach."
            )
            curve = (best / found.cost) ** 0.5, "within reach at this cost"
    picture = lambda: pictures.runs.estimates(found, *curve)
    return Fault(found.test, message, cause, picture=picture)


def bad_arrivals(found: BadArrivals, _: object) -> Fault:
    runs, expected, horizon = found.runs, found.expected, found.expected.horizon
    times, counts = np.concatenate(runs), np.array(list(map(len, runs)))
    match found.test:
        case "late":
            return Fault(
                "support",
                f"An arrival at {number(times[times > horizon][0])} lies past the "
                f"horizon, {horizon:g}.",
                "The arrival that passes the horizon ends the run, but is not one of "
                "its arrivals." * all((run > horizon).sum() == 1 for run in runs),
            )
        case "early":
            start = "The process starts at time 0, which is not itself an arrival."
            return Fault("support", f"An arrival lies at {number(times.min())}.", start)
        case "order":
            gaps = np.mean(times) < 1.5 * horizon / max(counts.mean(), 4)
            hint = "They look like the gaps between arrivals: add them up."
            message = "Your arrival times are not in increasing order."
            return Fault("dependence", message, hint if gaps else "Sort them.")
        case "same":
            return Fault("dependence", "Every call gives the same arrivals.", SEEDED)
    picture = lambda: pictures.runs.arrivals(found)
    rates = {**expected.slips, **_wrong_rates(expected, counts.mean())}
    if slip := first(rates, lambda rate: not failed_test(runs, rate, horizon, 1e-3)):
        return Fault("parameter", slip, picture=picture)
    right = "The number of arrivals is right"
    if found.test == "times":
        where = "they do not fall where the rate says that they should"
        return Fault("shape", f"{right}, but {where}.", picture=picture)
    if found.test == "gaps":
        return Fault(
            "dependence",
            f"{right}, and so is their rate, but the gaps between them are not those "
            "of a Poisson process. Are they too regular, or in clusters?",
        )
    return Fault("probabilities", *_not_poisson(counts, found.mean), picture=picture)


def _not_poisson(counts: Any, wanted: float) -> tuple[str, str]:
    mean, variance, most = counts.mean(), counts.var(), counts.max()
    if variance == 0:
        hint = "In a Poisson process their number is random too."
        return f"Every run has exactly {most} arrivals.", hint
    hint, top = "", np.mean(counts == most)
    error = 4 * (max(variance, wanted) / len(counts)) ** 0.5
    if top > max(0.01, 2 * np.mean(counts == most - 1)):
        hint = (
            f"In {percent(top)} of runs it stops at {most}. Do you draw a fixed number "
            "of gaps, which may end before the horizon?"
        )
    elif abs(abs(mean - wanted) - 1) < error < 0.5:
        few = "That is one too few: is the first or the last arrival dropped?"
        hint = "That is one too many." if mean > wanted else few
    return (
        f"The number of arrivals is not Poisson with mean {number(wanted)}: it has "
        f"mean {number(mean, 3)} and variance {number(variance, 3)}, which should both "
        "be that."
    ), hint


def _wrong_rates(expected: Arrivals, mean: float) -> dict[str, Any]:
    """Rates that give the mean count that was seen."""
    rate, horizon = expected.rate, expected.horizon
    if not mean:
        return {}
    flat = f"Your arrivals are a Poisson process of rate {number(mean / horizon, 2)}"
    if not callable(rate):
        return {f"{flat}, not {rate:g}.": mean / horizon}

    def capped(bound: float, t: Any) -> Any:
        return np.minimum(rate(t), bound)

    def excess(bound: float) -> float:
        return float(mean_count(partial(capped, bound), horizon)(horizon)) - mean

    total = excess(np.inf) + mean
    rates: dict[str, Any] = {
        f"{flat} at all times. Is any proposal ever dropped, by the rate at its own "
        "time?": mean / horizon
    }
    if mean < total:
        cap = optimize.brentq(excess, 0, 1e12 * total / horizon)
        low = (
            f"Your arrivals follow the rate up to about {number(cap, 2)}, and go no "
            "faster. Your bound is too low: thinning can only drop proposals, so they "
            "must come at least as fast as the rate ever does."
        )
        rates[low] = partial(capped, cap)
    scaled = (
        f"Your arrivals follow the rate's shape, but at {number(mean / total, 2)} "
        "times its height. Is the chance of keeping a proposal its rate over the rate "
        "of the proposals?"
    )
    return rates | {scaled: lambda t: rate(t) * mean / total}
