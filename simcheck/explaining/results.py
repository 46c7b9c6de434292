"""Explain a result of the wrong shape, or a number: which formula does it match?"""

from itertools import combinations

import numpy as np

from helpers.stats.target import Floats
from simcheck.expectations import Exact
from simcheck.explaining import words
from simcheck.explaining.counts import OUTER
from simcheck.explaining.words import counted, listed
from simcheck.judging import Outcome
from simcheck.judging.findings import NotFinite, WrongResult, WrongShape
from simcheck.judging.results import agree
from simcheck.verdict import Fault

_MOST_SLIPS = 3


def not_finite(found: NotFinite, _: Outcome) -> Fault:
    what = {
        "nan": "NaN (not a number). Is there a root or a logarithm of a negative "
        "number, or 0/0?",
        "inf": "infinite. Is there a logarithm of 0, a division by 0 or an overflow?",
    }
    lead = words.some_values_are(found.count, found.n)
    return Fault("not finite", f"{lead} {what[found.what]}")


def _form(shape: tuple[int, ...]) -> str:
    return (
        f"an array of shape {shape}" if len(shape) > 1 else counted(max(shape or [1]))
    )


def wrong_shape(found: WrongShape, outcome: Outcome) -> Fault:
    shape, got, hint, expected = found.shape, found.got, found.hint, outcome.expected
    wanted = found.wanted or (_form(shape) if shape else "one number")
    if isinstance(expected, Exact) and (parts := expected.parts):
        wanted = f"{'the pair ' * (len(parts) == 2)}({', '.join(parts)})"
    lead = f"Your function should return {wanted}, but returned"
    if got is None:
        return Fault("type", f"{lead} {words.show(found.result)}.")
    if len(got) == 2 and got == 2 * shape and not isinstance(expected, Exact):
        hint = OUTER
    elif not hint and len(got) == 2 and got[:1] == shape:
        hint = (
            "Is a sum unfinished? Python's own sum adds only the rows of a table; "
            "np.sum adds every entry."
        )
    return Fault("count", f"{lead} {_form(got)}.", hint)


def wrong_result(found: WrongResult, outcome: Outcome) -> Fault:
    if slips := _matching(found.got, found.exact):
        message = f"Your result matches a formula that {', and '.join(slips)}."
    else:
        message = _difference(found.got, found.right, found.exact)
    case = outcome.record.case
    inputs = {k: v for k, v in case.items() if isinstance(v, np.ndarray | list)}
    listing = words.table(inputs | {"expected": found.right, "received": found.got})
    return Fault("value", message, found.exact.note, listing=listing)


def _matching(got: Floats, exact: Exact) -> list[str]:
    """The fewest slips that together give `got`."""
    slips = exact.slips
    for count in range(_MOST_SLIPS + 1):
        for names in combinations(slips, count):
            settings = {k: v for name in names for k, v in slips[name].items()}
            if len(settings) < sum(len(slips[name]) for name in names):
                continue  # two of them change the same step
            wrong = np.asarray(exact.formula(**settings), dtype=float)
            # Unrelated mistakes meet at 0, 1, infinity and NaN, so those prove nothing.
            blank = agree(wrong, 0) | agree(wrong, 1) | ~np.isfinite(wrong)
            if wrong.shape != got.shape or (names and blank.all()):
                continue
            if agree(got, wrong, exact.tolerance).all():
                return list(names)
            if len(exact.parts) == 2 and agree(got[::-1], wrong, exact.tolerance).all():
                return [*names, "returns the two in the opposite order"]
    return []


def _difference(got: Floats, right: Floats, exact: Exact) -> str:
    """How `got` departs, when no known formula gives it."""
    wrong = np.flatnonzero(~agree(got, right, exact.tolerance)).tolist()
    first = words.apart(got.flat[wrong[0]], right.flat[wrong[0]], 4)
    if np.allclose(got, right, rtol=1e-3, atol=0):
        hint = "Is something rounded, or typed in from a table?"
        return f"Your result is close but not exact: {first}. {hint}"
    if exact.parts:
        bad = [exact.parts[i] for i in wrong]
        good = [part for part in exact.parts if part not in bad]
        if len(bad) == 1:
            verb = "is" if len(good) == 1 else "are"
            return f"Your {listed(good)} {verb} right, but your {bad[0]} is {first}."
        off = f"{listed(bad)} are {'both' if len(bad) == 2 else 'all'} off"
        return f"Your {off}. Try the input below step by step."
    if not right.ndim:
        return f"Your result is {first}."
    ratios = got[right != 0] / right[right != 0]
    if len(wrong) > 2 and len(ratios) and agree(ratios / ratios[0], 1).all():
        return f"Your values are all {ratios[0]:.4g} times what they should be."
    place = ", ".join(map(str, np.unravel_index(wrong[0], right.shape)))
    return f"The first wrong value is at index {place}: {first}."
