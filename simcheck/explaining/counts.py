"""Explain a sampler that returns too many values, or too few."""

import re
from collections.abc import Mapping

from helpers.stats.target import Floats, Law
from simcheck.explaining.causes.searches import FIRST_LOST, lacks_only_the_first
from simcheck.explaining.words import counted, named, number
from simcheck.judging.findings import WrongCount
from simcheck.judging.samples import fits
from simcheck.running.record import EVEN, ODD, Record
from simcheck.verdict import Fault

_COUNT_LIKE = (
    r"(?i)_?[nmk]\d?|n_?[a-z]+s|"
    r".*(size|count|num|samp|len|many|draw|amount|times).*"
)


def explain(found: WrongCount, record: Record) -> Fault:
    counts = {n: len(values) for n, values in found.results.items()}
    if not record.miscounted:
        return Fault("count", "There are no values to check.")
    if len(set(counts.values())) == 1 and (fault := misread_count(record)):
        return fault
    n = next(n for n in (EVEN, ODD, *counts) if counts.get(n, n) != n)
    both = EVEN in counts and ODD in counts
    hint = _cause(counts, found.results[n], found.law) if both else ""
    if set(counts.values()) == {1} and not record.is_exercise:
        hint += (
            f" If `{record.counted}` is a parameter of the distribution, give it its "
            "value first: check(lambda: f(...), target)."
        )
    return Fault(
        "count",
        f"Asked for {counted(n)}, your function returned {counts[n]:,}. {hint}".strip(),
    )


def misread_count(record: Record) -> Fault | None:
    """Blame the call, if `check` gave n to a parameter named for another job."""
    name = record.counted
    if name is None or re.fullmatch(_COUNT_LIKE, name):
        return None
    how = (
        f"Give `{name}` its value first: check(lambda: f({name}=...), target), or "
        "check(lambda n: ..., target) with n in the place of its size."
    )
    if re.fullmatch(r"(?i)u|unif\w*", name):
        how = "Hand it uniforms: check(lambda n, rng: f(rng.random(n)), target)."
    return Fault(
        "call",
        "The check gives a function the number of values that it wants, but your "
        f"function's argument is `{name}`. Your sampler may well be right. {how}",
    )


def _cause(counts: Mapping[int, int], values: Floats, law: Law) -> str:
    even, odd = counts[EVEN], counts[ODD]
    if even == EVEN and odd != ODD:
        return (
            "An even n is fine. If values come in pairs, make enough pairs, then keep "
            "the first n."
        )
    if even == EVEN:
        return "A large n is fine, so look at what happens when n is small."
    if len(set(counts.values())) == 1 and len(counts) > 2:
        why = " Is a sum taken along the wrong axis, or a size fixed?" * (
            1 < even < 100
        )
        why += (even == 1) * (
            " Is the return inside the loop, is only one uniform drawn, or has a sum "
            "no axis?"
        )
        return f"It returns that many whatever n is.{why}"
    if even - EVEN == odd - ODD and abs(even - EVEN) <= 2:
        return "Look at where your loop or slice starts and ends."
    if even == EVEN**2:
        return (
            "That is n times n. Did a column meet a row, which makes a table of "
            "every pair?"
        )
    if even % EVEN == 0 and odd * EVEN == even * ODD:
        return f"That is {even // EVEN:,} for each one asked for."
    if even == EVEN // 2 and odd - even in (0, 1):
        return (
            "That is half. If values come in pairs, are both kept? On arrays + adds "
            "the entries; np.concatenate joins them."
        )
    if even < EVEN and lacks_only_the_first(values, law):
        return f"All that is missing is {named(law, law.low)}. {FIRST_LOST}"
    if even < EVEN:
        return (
            "If you reject some proposals, go on until n have been accepted, not until "
            "n have been tried."
        )
    if even < 1.1 * EVEN or fits(values, law):  # as a rejection sampler's batches do
        return "Keep only the first n."
    return (
        f"That is about {number(even / EVEN, 2)} for each one asked for, and they do "
        "not fit the target. Does each uniform add exactly one value, or is a break "
        "missing?"
    )
