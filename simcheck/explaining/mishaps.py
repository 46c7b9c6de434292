"""Explain a run that ended early. Slips of Python are put in a beginner's words."""

import math
import re
import textwrap
from collections.abc import Mapping
from contextlib import suppress
from numbers import Real
from typing import Any

import numpy as np

import helpers
from simcheck.explaining import unreadable
from simcheck.explaining.counts import misread_count
from simcheck.explaining.words import counted, listed, number
from simcheck.judging import Outcome
from simcheck.judging.findings import Stopped
from simcheck.running.guard import Overtime, Overweight
from simcheck.running.record import Mishap, Unreadable
from simcheck.running.styles import COUNTS, NeedsMore
from simcheck.verdict import Fault, sentences

_SLOW = (
    "was still running when its time was up, so it was stopped. Is there a loop whose "
    "condition never changes, or that never accepts, or is it just too slow?"
)
_HEAVY = (
    "wanted hundreds of megabytes, so it was stopped. Is there a loop that never ends, "
    "or an array far larger than the result needs?"
)
_SHAPES = "broadcast|not aligned|core dimension|number of dimensions|concatenation axis"
_PRODUCT = "Do you mean a matrix product? That is @, while * goes entry by entry."
_SET_UP = ("np", "stats", "helpers", "show", "yours")

# What an exception says, in any version of Python and NumPy, and what that means.
_MEANINGS = {
    "arrays can be converted to Python scalars|must be real number, not list": (
        "int(), float() and the functions of math take one number. For an array, use "
        "x.astype(int), np.log(x), np.sqrt(x) and so on."
    ),
    "truth value of an array": (
        "a < x <= b, and, or, if, min and max compare single values. For arrays, write "
        "(a < x) & (x <= b), and use np.where or np.maximum to choose."
    ),
    r"bitwise_xor|operand type\(s\) for \^": "In Python a power is **, not ^.",
    r"multiply sequence by non-int|concatenate list \(not|operand type.*'list'": (
        "A list does no arithmetic. Make it an array first, with np.array."
    ),
    "(attribute|name) 'ln'": "The natural logarithm is np.log.",
}


def explain(found: Stopped, outcome: Outcome) -> Fault:
    mishap, error, record = found.mishap, found.mishap.error, outcome.record
    misread = misread_count(record)
    if isinstance(error, Unreadable):
        if error.why == "complex" and misread:
            return Fault("call", misread)
        return unreadable.explain(error, outcome)
    if isinstance(error, NeedsMore):
        example = ", ".join("n" if name in COUNTS else "..." for name in error.args)
        return Fault(
            "type",
            f"Your function needs {listed(error.args, 8)}, but the check can supply "
            f"only the number of values. Fix the others first: lambda n: f({example}).",
        )
    if mishap.unfinished:
        return Fault("not attempted", unreadable.FILL_IN)
    lead = f"Asked for {counted(mishap.n)}, your" if mishap.n else "Your"
    if isinstance(error, Overtime | Overweight | MemoryError):
        stopped = _SLOW if isinstance(error, Overtime) else _HEAVY
        return Fault("too slow", f"{lead} function {stopped}", listing=mishap.line)
    text = textwrap.shorten(str(error)[:2000], 300, placeholder=" ...")
    raised = f"function raised {type(error).__name__}{': ' * bool(text)}{text}"
    meaning = _translate(error)
    if not meaning and isinstance(error, ValueError) and re.search(_SHAPES, text):
        meaning = _shapes(mishap, outcome)
    numerical = isinstance(error, ValueError | ArithmeticError)
    if misread and not meaning and (record.miscounted or numerical):
        return Fault("call", f"Your {raised}", misread, listing=mishap.line)
    return Fault("error", f"{lead} {raised}", meaning, listing=mishap.line)


def _shapes(mishap: Mishap, outcome: Outcome) -> str:
    """Which shapes met, and which were meant."""
    met = [f"`{name}` has shape {shape}" for name, shape in mishap.shapes.items()]
    given = {
        k: v for k, v in outcome.record.latest.items() if type(v) in (np.ndarray, int)
    }
    called = [
        f"`{k}` of shape {v.shape}" if np.ndim(v) else f"{k} = {v}"
        for k, v in given.items()
    ]
    wanted = getattr(outcome.expected, "wanted", "")
    wanted = wanted and f", and should return {wanted}"
    # Two matrices were broadcast, and one has the shape of a square argument.
    matrices = re.findall(r"\((\d+),(\d+)\)", str(mishap.error))
    squares = {(int(a), int(b)) for a, b in matrices if a == b}
    entrywise = len(matrices) == 2 and squares & set(map(np.shape, given.values()))
    line = f": on that line {listed(met, 6)}" if met else ""
    return sentences(
        f"Two arrays met whose shapes do not fit together{line}",
        f"It was called with {listed(called, 6)}{wanted}" if called else "",
        _PRODUCT if entrywise else outcome.expected.hints.get("shapes", ""),
    )


def _translate(error: BaseException) -> str:
    """A sentence on what a common exception means; "" for any other."""
    for pattern, meaning in _MEANINGS.items():
        if re.search(pattern, str(error)[:2000]):
            return meaning
    if type(error) is not NameError or not error.name:
        return ""
    name = error.name
    if name in _SET_UP:
        return "Run the first code cell of the lesson, which has the imports."
    sampler = name.removeprefix("my_").removeprefix("solved_")
    if sampler not in helpers.__all__ and isinstance(vars(np).get(name), np.ufunc):
        return f"NumPy has it, as np.{name}."
    return (
        "Check the spelling, and run the cell that defines it. A notebook knows "
        "nothing from another lesson, so copy a function's cell here"
        + (f", or use helpers.{sampler}." if sampler in helpers.__all__ else ".")
    )


def borrowed_data(notebook: Mapping[str, Any]) -> str:
    """A remark on the global numbers and arrays that a function reads, or ""."""
    found = {f"`{k}`": what for k, v in notebook.items() if (what := _describe(k, v))}
    if not found:
        return ""
    which = "is not one of" if len(found) == 1 else "are not among"
    return (
        f"Your function uses {listed(list(found))}, which {which} its arguments but "
        f"the notebook's {listed(list(found.values()))}."
    )


def _describe(name: str, value: Any) -> str:
    """Data in a few words; "" for a module, a function, or a constant such as pi."""
    if isinstance(value, np.ndarray):
        return f"array of {counted(value.size)}"
    if isinstance(value, list | tuple):
        return f"{type(value).__name__} of {counted(len(value))}"
    if not isinstance(value, Real) or value == vars(math).get(name):
        return ""
    with suppress(OverflowError):
        return number(float(value))
    return "very large number"
