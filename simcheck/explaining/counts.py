"""Explain a sampler that returns too many values, or too few."""

import re
from collections.abc import Mapping

from helpers.stats.target import Floats, Law
from simcheck.explaining.causes.searches import FIRST_LOST, lacks_only_the_first
from simcheck.explaining.words import counted, named, number
from simcheck.judging import Outcome
from simcheck.judging.findings import WrongCount
from simcheck.judging.samples import fits
from simcheck.running.record import EVEN, ODD, Record
from simcheck.verdict import Fault

OUTER = "Did a column meet a row, which makes a table of every pair?"
_COUNT = r"_?[nmk]\d?|n_?[a-z]+s|.*(size|count|num|samp|len|many|draw|amount|times).*"


def explain(found: WrongCount, outcome: Outcome) -> Fault:
    if not (record := outcome.record).miscounted:
        return Fault("count", "There are no values to check.")
    results = {call.arguments["n"]: call.result for call in record.calls}
    counts = {n: len(values) for n, values in results.items()}
    if len(set(counts.values())) == 1 and (misread := misread_count(record)):
        return Fault("call", misread)
    n = next(n for n in (EVEN, ODD, *counts) if counts.get(n, n) != n)
    message = f"Asked for {counted(n)}, your function returned {counts[n]:,}."
    fault = Fault("count", message)
    if EVEN in counts and ODD in counts:
        fault.also(_cause(counts, results[n], found.law))
    if set(counts.values()) == {1} and record.parameters is None:
        fault.also(
            f"If `{record.counted}` is a parameter of the distribution, give it its "
            "value first: check(lambda: f(...), target)."
        )
    return fault


def misread_count(record: Record) -> str:
    """Blame the call, if `check` gave n to a parameter named for another job."""
    if (name := record.counted) is None or re.fullmatch(_COUNT, name.lower()):
        return ""
    how = (
        f"Give `{name}` its value first: check(lambda: f({name}=...), target), or "
        "check(lambda n: ..., target) with n in the place of its size."
    )
    if re.fullmatch(r"(?i)u|unif\w*", name):
        how = "Hand it uniforms: check(lambda n, rng: f(rng.random(n)), target)."
    return (
        "The check gives a function the number of values that it wants, but your "
        f"function's argument is `{name}`. Your sampler may well be right. {how}"
    )


def _cause(counts: Mapping[int, int], values: Floats, law: Law) -> str:
    even, odd = counts[EVEN], counts[ODD]
    if (even, odd) == (EVEN, ODD):
        return "A large n is fine, so look at what happens when n is small."
    if even == EVEN:
        hint = "If values come in pairs, make enough pairs, then keep the first n."
        return f"An even n is fine. {hint}"
    if len(set(counts.values())) == 1 and len(counts) > 2:
        whatever = "It returns that many whatever n is."
        if even == 1:
            loop = "Is the return inside the loop, is only one uniform drawn"
            return f"{whatever} {loop}, or has a sum no axis?"
        hint = "Is a sum taken along the wrong axis, or a size fixed?"
        return f"{whatever} {hint}" if 1 < even < 100 else whatever
    if odd == even + 1 and abs(even - EVEN) <= 2:
        return "Look at where your loop or slice starts and ends."
    if even == EVEN**2:
        return f"That is n times n. {OUTER}"
    if odd * EVEN == even * ODD:
        return f"That is {even // EVEN:,} for each one asked for."
    if even == EVEN // 2 and odd - even in (0, 1):
        hint = "On arrays + adds the entries; np.concatenate joins them."
        return f"That is half. If values come in pairs, are both kept? {hint}"
    if even < EVEN and lacks_only_the_first(values, law):
        return f"All that is missing is {named(law, law.low)}. {FIRST_LOST}"
    if even < EVEN:
        until = "until n have been accepted, not until n have been tried"
        return f"If you reject some proposals, go on {until}."
    if even < 1.1 * EVEN or fits(values, law):  # as a rejection sampler's batches do
        return "Keep only the first n."
    return (
        f"That is about {number(even / EVEN, 2)} for each one asked for, and they do "
        "not fit the target. Does each uniform add exactly one value, or is a break "
        "missing?"
    )
