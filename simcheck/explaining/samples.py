"""Explain a sample that failed a test. Where there are two faults, tell both."""

import numpy as np
from scipy import stats

from helpers.stats.target import Floats
from simcheck.explaining import causes, departures, oddities, order, uniforms
from simcheck.explaining.causes.evidence import Evidence
from simcheck.explaining.causes.state import ONCE_A_CALL, calls_differ
from simcheck.judging import Outcome
from simcheck.judging.cells import decimals
from simcheck.judging.dependence import find_links
from simcheck.judging.findings import BadSample
from simcheck.judging.samples import fits
from simcheck.verdict import Fault

_OWN = (
    "If your uniforms come from a generator of your own, such as an LCG, then that "
    "is the likely cause, and not your formula. Try the same formula on rng.random."
)


def explain(bad: BadSample, outcome: Outcome) -> Fault:
    tally, record = bad.tally, outcome.record
    evidence = Evidence(bad, outcome)
    constant = tally.n > 1 and np.ptp(tally.values) == 0
    links = find_links(bad.batch, 1e-6) if bad.links else []  # within one call
    if fault := causes.find(evidence, causes.CERTAIN):
        patterns = {link.pattern for link in links}
        halves = "drift" in patterns and "sorted" not in patterns  # one fault, not two
        if not links or halves or fault.kind == "dependence" or constant:
            return fault
        return _also(fault, order.explain(bad.batch, links, record.paired)[0])
    if constant and bad.test == "law":
        return oddities.constant(tally)
    if bad.test not in ("law", "order"):
        return oddities.explain(bad)
    if not bad.links:
        return _wrong_law(evidence)
    values = bad.batch if links else tally.values
    clause, picture = order.explain(values, links or bad.links, record.paired)
    if not links and calls_differ(evidence):
        clause = f"each call's values follow a distribution of their own. {ONCE_A_CALL}"
    if bad.test == "order":
        # A slip in a formula ties a value to its neighbours, or to one half-way on.
        link = (links or bad.links)[0]
        far = link.lag > 8 and len(values) % (2 * link.lag) > 1
        if record.source == "unseen" and (far or link.pattern in ("pairs", "triples")):
            clause = f"{clause.partition('. ')[0]}. {_OWN}"
        return order.dependent(clause, picture)
    if (thinned := _wrong_in_itself(bad)) is None:
        return order.dependent(clause, picture, "about the right")
    if fault := causes.find(Evidence(bad, outcome, thinned), causes.FITTED):
        return _also(fault, clause)
    both = f"Your values are not independent: {clause} Their distribution is wrong too."
    how = departures.describe(tally).message
    return Fault("dependence", both, how, picture=picture)


def _also(fault: Fault, clause: str) -> Fault:
    # The fault may be the cause of the link, as when Box-Muller's radius is wrong.
    clause = clause.removesuffix(f" {order.OWN_UNIFORMS}")
    return fault.also(f"Also, the values are not independent: {clause}")


def _wrong_in_itself(bad: BadSample) -> Floats | None:
    """Values so far apart as to be nearly independent, if they too misfit."""
    values, law = bad.tally.values[: order.period(bad.batch) or None], bad.tally.law
    thinned = np.random.default_rng(0).permutation(values)[: max(len(values) // 8, 500)]
    if not law.discrete and decimals(thinned) is None and len(np.unique(thinned)) > 100:
        thinned = np.random.default_rng(0).permutation(np.unique(thinned))
    few = len(thinned) if len(values) < bad.tally.n else len(thinned) // 2 + 1
    if not fits(thinned[: min(few, 1000)], law):
        return thinned
    if len(values) < 2000 or law.slow or fits(thinned, law, 1e-6):
        return None
    # Dependence widens the scatter of the means of long blocks, and so is allowed for.
    levels = law.cdf(values) - law.pmf(values) / 2 - 0.5
    blocks = levels[: len(levels) // 10 * 10].reshape(10, -1)
    scores = np.mean([blocks] if law.discrete else [blocks, abs(blocks) - 0.25], axis=2)
    off = np.min(stats.ttest_1samp(scores, 0, axis=1).pvalue) < 1e-3
    return thinned if off else None


def _wrong_law(evidence: Evidence) -> Fault:
    tally, law = evidence.tally, evidence.law
    distinct = np.unique(tally.ordered)
    pooled = not law.discrete and len(distinct) < 0.9 * tally.n
    if pooled and decimals(distinct) is None and fits(distinct, law):
        return oddities.repeats(tally)
    if fault := causes.find(evidence, causes.FITTED):
        return fault
    found, more = departures.describe(tally), ""
    if evidence.record.source == "unseen" and evidence.distance(law.cdf) < 0.01:
        more = _OWN
    elif (exact := evidence.comparison) and exact.wrong.any():
        # Errors this small may still put a few values outside.
        small = abs(law.cdf(exact.got) - law.cdf(exact.wanted)).max() < 1e-3
        more = uniforms.explain(exact).message if small else uniforms.example(exact)
    return evidence.fault(found.kind, found.message, more)
