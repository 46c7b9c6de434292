"""Explain a sample that failed a test. Where there are two faults, tell both."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import stats

from helpers.stats.target import Floats
from simcheck.expectations import Sample
from simcheck.explaining import causes, departures, order, pictures, uniforms
from simcheck.explaining.causes.evidence import Evidence
from simcheck.explaining.causes.state import ONCE_A_CALL, calls_differ
from simcheck.explaining.families import family_of
from simcheck.explaining.words import counted, named, rounding, sentences
from simcheck.judging.cells import decimals
from simcheck.judging.dependence import find_links
from simcheck.judging.findings import BadSample
from simcheck.judging.samples import fits
from simcheck.judging.uniforms import compare
from simcheck.running.record import Record
from simcheck.verdict import Fault, Picture

_OWN = (
    "If your uniforms come from a generator of your own, such as an LCG, then that "
    "is the likely cause, and not your formula. Try the same formula on rng.random."
)


def explain(
    bad: BadSample, sample: Sample, record: Record, arguments: Mapping[str, Any]
) -> Fault:
    def evidence(values: Floats) -> Evidence:
        return Evidence(values, bad, sample, family_of(sample, arguments), record)

    whole = evidence(bad.values)
    links = find_links(bad.batch, 1e-6) if bad.links else []
    if fault := causes.find(whole, causes.CERTAIN):
        patterns = {link.pattern for link in links}
        halves = "drift" in patterns and "sorted" not in patterns  # one fault, not two
        if not links or halves or fault.kind == "dependence" or bad.is_constant:
            return fault
        return _also(fault, order.explain(bad.batch, links, record.paired)[0])
    if bad.is_constant and bad.test == "law":
        hint = (
            "Is one random number used for them all, is a seed set inside the "
            "function, or is a condition always true?"
        )
        if (
            bad.law.discrete
            and bad.values[0] == bad.law.high
            and len(bad.cells.edges) > 1
        ):
            hint = (
                "That is the last value. Does your search go on after it has found "
                "its place, for want of a break?"
            )
        message = (
            f"All {counted(len(bad.values))} are the same: "
            f"{named(bad.law, bad.values[0])}. {hint}"
        )
        return Fault(
            "dependence",
            message,
            picture=lambda: pictures.fit.misfit(bad.law, bad.ordered, "support"),
        )
    if bad.test not in ("law", "order"):
        return _oddity(bad, bad.test)
    if not bad.links:
        distinct = np.unique(bad.values)
        pooled = not bad.law.discrete and len(distinct) < 0.9 * len(bad.values)
        if pooled and decimals(distinct) is None and fits(distinct, bad.law):
            return _oddity(bad, "repeats")
        return _wrong_law(whole)
    values = bad.batch if links else bad.values
    clause, picture = order.explain(values, links or bad.links, record.paired)
    if not links and calls_differ(whole):
        clause = f"each call's values follow a distribution of their own. {ONCE_A_CALL}"
    if bad.test == "order":
        # A slip in a formula ties a value to its neighbours, or to one half-way on.
        link, unseen = (links or bad.links)[0], record.source == "unseen"
        fine = (
            link.pattern in ("pairs", "triples")
            or link.lag > 8
            and len(values) % (2 * link.lag) > 1
        )
        if unseen and fine:
            clause = f"{clause.partition('. ')[0]}. {_OWN}"
        return _dependent("the right distribution", clause, picture)
    if (thinned := _wrong_in_itself(bad)) is None:
        return _dependent("about the right distribution", clause, picture)
    if fault := causes.find(evidence(thinned), causes.FITTED):
        return _also(fault, clause)
    found = departures.describe(bad)
    message = (
        f"Your values are not independent: {clause} Their distribution is wrong too. "
        f"{found.message}"
    )
    return Fault("dependence", message, picture=picture)


def _also(fault: Fault, clause: str) -> Fault:
    # The fault may be the cause of the link, as when Box-Muller's radius is wrong.
    clause = clause.removesuffix(f" {order.OWN_UNIFORMS}")
    message = f"{fault.message} Also, the values are not independent: {clause}"
    return replace(fault, message=message)


def _wrong_in_itself(bad: BadSample) -> Floats | None:
    """Values so far apart as to be nearly independent, if they too misfit."""
    values, law = bad.values[: order.period(bad.batch) or None], bad.law
    shuffled = np.random.default_rng(0).permutation(values)
    thinned = shuffled[: max(len(values) // 8, 500)]
    if not law.discrete and decimals(thinned) is None and len(np.unique(thinned)) > 100:
        thinned = np.random.default_rng(0).permutation(np.unique(thinned))
    few = len(thinned) if len(values) < len(bad.values) else len(thinned) // 2 + 1
    if not fits(thinned[: min(few, 1000)], law):
        return thinned
    if len(values) < 2000 or law.slow or fits(thinned, law, 1e-6):
        return None
    # Dependence widens the scatter of the means of long blocks, and so is allowed for.
    levels = law.cdf(values) - law.pmf(values) / 2 - 0.5
    blocks = levels[: len(levels) // 10 * 10].reshape(10, -1)
    scores = [
        blocks.mean(axis=1),
        *[abs(blocks).mean(axis=1) - 0.25] * (not law.discrete),
    ]
    return (
        thinned if np.min(stats.ttest_1samp(scores, 0, axis=1).pvalue) < 1e-3 else None
    )


def _wrong_law(evidence: Evidence) -> Fault:
    bad, trace = evidence.bad, evidence.record.trace
    fault = causes.find(evidence, causes.FITTED)
    fault = fault or evidence.vague
    if fault is None:
        found = departures.describe(bad)
        exact = trace and compare(trace, evidence.sample, bad.precision)
        more = uniforms.example(exact) if exact and exact.wrong.any() else ""
        if exact and more:  # errors this small may still put a few values outside
            gaps = abs(bad.law.cdf(exact.got) - bad.law.cdf(exact.wanted))
            more = uniforms.explain(exact).message if gaps.max() < 1e-3 else more
        if evidence.record.source == "unseen" and evidence.distance(bad.law.cdf) < 0.01:
            more = _OWN
        fault = Fault(
            found.kind,
            sentences(found.message, more),
            picture=lambda: pictures.fit.misfit(bad.law, bad.ordered, found.kind),
        )
    return fault


def _dependent(what: str, clause: str, picture: Picture) -> Fault:
    return Fault(
        "dependence",
        f"Your values have {what}, but they are not independent: {clause}",
        picture=picture,
    )


def _oddity(bad: BadSample, test: str) -> Fault:
    """A fault in values whose distribution is, on the whole, right."""
    law, values, ordered, right = (
        bad.law,
        bad.values,
        bad.ordered,
        "the right distribution",
    )
    match test:
        case "same call":
            clause = (
                "every call returns the same ones. Is a seed set inside the "
                "function? Set it once, outside."
            )
            return _dependent(
                right, clause, lambda: pictures.order.two_calls(bad.detail)
            )
        case "too even":
            title = "Your counts are closer to the target than chance allows"
            clause = (
                "they fit the target too well to be random. Are they spread evenly "
                "on purpose, or drawn without replacement?"
            )
            return _dependent(
                right, clause, lambda: pictures.fit.residuals(law, ordered, title)
            )
        case "exact mean":
            clause = (
                "their mean is exactly the target's, which chance never gives. Did "
                "you subtract the sample's own mean, or pair each value with its "
                "mirror image?"
            )
            return _dependent(
                right,
                clause,
                lambda: pictures.order.running_sum(bad.batch - law.median),
            )
        case "small call":
            strays, n = bad.detail
            found = departures.impossible(law, strays, n)
            return Fault(
                found.kind,
                f"{found.message} That was a call for {counted(n)}; a large even n is "
                "fine.",
            )
        case "stuck":
            place, ends = bad.detail
            start = "The" if bad.batch[place] == ends[0] else "When n is odd, the"
            return Fault(
                "dependence",
                f"{start} {'last' if place else 'first'} value of every call is "
                f"{named(law, ends[0])}. Does your loop fill that place with a fresh "
                "random value?",
            )
        case "outlier":
            low, high = ordered[[0, -1]]
            value = low if law.cdf(low) < law.sf(high) else high
            message = (
                f"Your values include {named(law, value)}, much further out than the "
                f"target would go in {counted(len(ordered))}."
            )
            return Fault(
                "tail", message, picture=lambda: pictures.fit.tail(law, ordered)
            )
    picture = lambda: pictures.order.repeats(values)
    if piled := departures.pile(law, ordered):
        return replace(piled, picture=picture)
    different = f"only {len(np.unique(values)):,} of the {len(values):,} are different"
    if not law.discrete and (places := decimals(values)) is not None:
        message = (
            f"Your values are rounded to {rounding(places)}, so that {different}. "
            "The target is continuous: leave out the rounding."
        )
        return Fault(
            "rounding", message, picture=lambda: pictures.fit.steps(law, ordered)
        )
    clause = (
        f"{different}, too few for chance. Are values drawn from a stored pool, or "
        "from uniforms with few digits?"
    )
    return _dependent(right, clause, picture)
