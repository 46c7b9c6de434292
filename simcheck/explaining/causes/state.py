"""Causes in which the values of one call share something that each should have anew."""

from collections.abc import Iterator

import numpy as np
from scipy import stats

from helpers.stats.target import Floats
from simcheck.explaining.causes import diagnosis
from simcheck.explaining.causes.evidence import Cause, Evidence
from simcheck.judging.samples import fits

ONCE_A_CALL = "Is a random number drawn once a call, where each value needs its own?"


def differ(a: Floats, b: Floats, level: float = 1e-3) -> bool:
    return not stats.ks_2samp(a, b, method="asymp").pvalue > level


def calls_differ(evidence: Evidence) -> bool:
    """Whether large calls follow different distributions."""
    calls = evidence.record.calls if evidence.record.counted else []
    large = [call.result for call in calls[::-1] if len(call.result) >= 1000][:4]
    return any(differ(large[0], other, 1e-12) for other in large[1:])


@diagnosis("state", labels=True)
def carried_over(evidence: Evidence) -> Iterator[Cause]:
    """The first value of a call is right, and those after it are not."""
    law, starts = evidence.law, evidence.record.starts
    if len(starts) < 100 or len({len(start) for start in starts}) > 1:
        return
    singles = np.concatenate(evidence.record.singles)
    first, *later = np.transpose(starts)
    firsts, others = np.append(singles, first), np.concatenate(later[1:])
    if (
        all(fits(values, law, 1e-3) for values in (singles, first))
        and not fits(others, law, 1e-6)
        and all(differ(firsts, rest) for rest in (others, evidence.tally.values[::10]))
    ):
        yield Cause(
            "The first value of each call is right, but the later ones are not: "
            "something is carried over from one value to the next.",
            "Is a product, a sum, a counter or an index set before the loop over the "
            "values, where it should be reset inside it?",
            kind="dependence",
        )


@diagnosis("state", 1, labels=True)
def once_a_call(evidence: Evidence) -> Iterator[Cause]:
    starts, bad = evidence.record.starts, evidence.bad
    if len(starts) < 100 or np.ptp(bad.batch) == 0 or not calls_differ(evidence):
        return
    if fits(np.array([start[0] for start in starts]), evidence.law, 1e-3):
        yield Cause(
            "Each call's values follow a distribution of their own, so they are not "
            "independent.",
            ONCE_A_CALL,
            kind="dependence",
        )


@diagnosis("state", 2)
def poor_generator(evidence: Evidence) -> Iterator[Cause]:
    """The function draws from an LCG, and is exact on other uniforms."""
    if evidence.record.source != "lcg" or evidence.bad.test == "same call":
        return
    found, starts = evidence.comparison, evidence.record.starts
    if found and not found.wrong.any() and fits(np.concatenate(starts), evidence.law):
        yield Cause(
            "Your formula is right: on good uniforms it is exact. The fault lies "
            "with the LCG that feeds it, whose patterns show through in the values.",
            "Draw the uniforms from rng.random, or from a better generator.",
            kind="dependence",
        )
