"""Explain a run that ended early. Slips of Python are put in a beginner's words."""

import math
import re
import reprlib
import textwrap
from collections.abc import Mapping
from contextlib import suppress
from numbers import Real
from typing import Any

import numpy as np

import helpers
from simcheck.expectations import Expectation, Results, Sample
from simcheck.explaining.causes.searches import FIRST_LOST, lacks_only_the_first
from simcheck.explaining.counts import misread_count
from simcheck.explaining.words import counted, listed, number, percent, sentences
from simcheck.running.guard import Overtime, Overweight
from simcheck.running.record import Mishap, Record, Unreadable
from simcheck.running.styles import COUNTS, NeedsMore
from simcheck.verdict import Fault

_FILL_IN = "Replace each ... with your own code, then run both cells again."
_EVERY_WAY = (
    "Does every way through it reach a return? After a rejection, it must try again."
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


def explain(
    mishap: Mishap, record: Record, expected: Expectation, arguments: Mapping[str, Any]
) -> Fault:
    error = mishap.error
    if isinstance(error, Unreadable):
        misread = misread_count(record) if error.why == "complex" else None
        return misread or _unreadable(error, record, expected)
    if isinstance(error, NeedsMore):
        example = ", ".join("n" if name in COUNTS else "..." for name in error.args)
        return Fault(
            "type",
            f"Your function needs {listed(error.args, 8)}, but the check can supply "
            f"only the number of values. Fix the others first: lambda n: f({example}).",
        )
    if mishap.unfinished:
        return Fault("not attempted", _FILL_IN)
    listing = ""
    if mishap.line:
        place, function, text = mishap.line
        listing = f"line {place}, in {function}" + f":\n    {text}" * bool(text)
    lead = f"Asked for {counted(mishap.n)}, your" if mishap.n else "Your"
    if isinstance(error, Overtime):
        return Fault(
            "too slow",
            f"{lead} function was still running when its time was up, so it was "
            "stopped. Is there a loop whose condition never changes, or that never "
            "accepts, or is it just too slow?",
            listing,
        )
    if isinstance(error, Overweight | MemoryError):
        return Fault(
            "too slow",
            f"{lead} function wanted hundreds of megabytes, so it was stopped. Is "
            "there a loop that never ends, or an array far larger than the result "
            "needs?",
            listing,
        )
    text = textwrap.shorten(str(error)[:2000], 300, placeholder=" ...")
    what = f"{type(error).__name__}: {text}" if text else type(error).__name__
    meaning = _translate(error)
    if not meaning and isinstance(error, ValueError) and re.search(_SHAPES, text):
        meaning = _shapes(mishap, expected, {**arguments, **mishap.arguments})
    if (
        not meaning
        and (record.miscounted or isinstance(error, ValueError | ArithmeticError))
        and (fault := misread_count(record))
    ):
        return Fault(
            fault.kind,
            sentences(f"Your function raised {what}", fault.message),
            listing,
        )
    return Fault("error", sentences(f"{lead} function raised {what}", meaning), listing)


def _shapes(mishap: Mishap, expected: Expectation, arguments: Mapping[str, Any]) -> str:
    """Which shapes met, and which were meant."""
    met = [f"`{name}` has shape {shape}" for name, shape in mishap.shapes.items()]
    given = [
        f"`{name}` of shape {value.shape}"
        if isinstance(value, np.ndarray)
        else f"{name} = {value}"
        for name, value in arguments.items()
        if isinstance(value, np.ndarray | int)
    ]
    wanted = expected.wanted if isinstance(expected, Results) else ""
    # Two matrices were broadcast, and one has the shape of a square argument.
    matrices = re.findall(r"\((\d+),(\d+)\)", str(mishap.error))
    shapes = [value.shape for value in arguments.values() if hasattr(value, "shape")]
    entrywise = len(matrices) == 2 and any(
        a == b and (int(a), int(b)) in shapes for a, b in matrices
    )
    return sentences(
        "Two arrays met whose shapes do not fit together"
        + (f": on that line {listed(met, 6)}" if met else ""),
        f"It was called with {listed(given, 6)}"
        + f", and should return {wanted}" * bool(wanted)
        if given
        else "",
        _PRODUCT if entrywise else expected.hints.get("shapes", ""),
    )


def _unreadable(error: Unreadable, record: Record, expected: Expectation) -> Fault:
    law, example = expected.law if isinstance(expected, Sample) else None, error.example
    match error.why:
        case "none" if error.share < 1:
            cause = _EVERY_WAY
            with suppress(TypeError, ValueError):
                if law and lacks_only_the_first(np.array(error.values, float), law):
                    cause = f"They stand where the first value should. {FIRST_LOST}"
            what = "None for {} of its values" if law else "nothing in {} of calls"
            message = (
                f"Your function returns {what.format(percent(error.share))}. {cause}"
            )
        case "none" if (
            record.returns or record.calls and record.calls[0].result is not None
        ):
            message = (
                f"Your function came to its end, and returned nothing. {_EVERY_WAY}"
            )
        case "none" | "blank" if record.printed:
            message = (
                "Your function prints, but returns no result. The check sees only "
                "what is returned: end with return and the result, not with print."
            )
        case "none":
            message = (
                "Your function returns nothing. End it with return and its result."
            )
            return Fault("type" if record.drew else "not attempted", message)
        case "blank":
            return Fault("not attempted", _FILL_IN)
        case "endless":
            return Fault(
                "count",
                f"Asked for {counted(example)}, your generator went on yielding.",
            )
        case "unordered":
            message = (
                f"Your result is a {example}. Return the values themselves, in the "
                "order drawn, as a list or an array."
            )
        case "complex":
            message = (
                "Your values are complex numbers. Is a negative number under a root, "
                "or raised to a fractional power?"
            )
        case "object":
            what = "a function" if callable(example) else reprlib.repr(example)
            message = (
                f"The target's values are floats, but your result holds {what}, of "
                f"type {type(example).__name__}."
            )
        case "labels":
            labels = law.labels if law and law.labels else []
            wrong = sorted(set(map(reprlib.repr, example)))
            indices = all(item in range(len(labels) + 1) for item in example)
            return Fault(
                "support",
                f"Your values include {listed(wrong)}, but the target has only "
                f"{listed(list(map(reprlib.repr, labels)), 8)}."
                + " Did you return the position instead of the value there?"
                * indices,
            )
    return Fault("type", message)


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
    try:
        return number(float(value))
    except OverflowError:
        return "very large number"
