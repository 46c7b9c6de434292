"""Explain a result that is missing, or is no sample at all."""

import reprlib
from contextlib import suppress

import numpy as np

from simcheck.explaining.causes.searches import FIRST_LOST, lacks_only_the_first
from simcheck.explaining.words import counted, listed, percent
from simcheck.judging import Outcome
from simcheck.running.record import Unreadable
from simcheck.verdict import Fault

FILL_IN = "Replace each ... with your own code, then run both cells again."
_EVERY_WAY = (
    "Does every way through it reach a return? After a rejection, it must try again."
)
_WRONG_TYPE = {
    "unordered": "Your result is a {kind}. Return the values themselves, in the order "
    "drawn, as a list or an array.",
    "complex": "Your values are complex numbers. Is a negative number under a root, or "
    "raised to a fractional power?",
    "object": "The target's values are floats, but your result holds {what}, of type "
    "{kind}.",
}


def explain(error: Unreadable, outcome: Outcome) -> Fault:
    law, example = getattr(outcome.expected, "law", None), error.example
    record = outcome.record
    match error.why:
        case "none" if error.share < 1:
            cause, share = _EVERY_WAY, percent(error.share)
            with suppress(TypeError, ValueError):
                if law and lacks_only_the_first(np.array(error.values, float), law):
                    cause = f"They stand where the first value should. {FIRST_LOST}"
            what = "None for {} of its values" if law else "nothing in {} of calls"
            return Fault("type", f"Your function returns {what.format(share)}.", cause)
        case "none" if record.returns or any(
            c.result is not None for c in record.calls
        ):
            message = "Your function came to its end, and returned nothing."
            return Fault("type", message, _EVERY_WAY)
        case "none" | "blank" if record.printed:
            return Fault(
                "type",
                "Your function prints, but returns no result. The check sees only "
                "what is returned: end with return and the result, not with print.",
            )
        case "none":
            message = (
                "Your function returns nothing. End it with return and its result."
            )
            return Fault("type" if record.drew else "not attempted", message)
        case "blank":
            return Fault("not attempted", FILL_IN)
        case "endless":
            message = f"Asked for {counted(example)}, your generator went on yielding."
            return Fault("count", message)
        case "labels" if law:
            wrong = listed(sorted(set(map(reprlib.repr, example))))
            right = listed(list(map(reprlib.repr, law.labels)), 8)
            message = f"Your values include {wrong}, but the target has only {right}."
            places = all(item in range(len(law.labels) + 1) for item in example)
            hint = "Did you return the position instead of the value there?" * places
            return Fault("support", message, hint)
    what = "a function" if callable(example) else reprlib.repr(example)
    kind = type(example).__name__
    return Fault("type", _WRONG_TYPE[error.why].format(what=what, kind=kind))
