"""Numbers, lists and arguments as a message should show them."""

import math
import reprlib
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from helpers.stats.target import Law

_MOST_SHOWN = 12


def number(value: float, digits: int = 4, *, within: float = math.inf) -> str:
    """`value` to `digits` figures, or to more if they are needed to be `within`."""
    if not math.isfinite(value):
        return f"{value}"
    if float(value).is_integer() and abs(value) < 1e15:
        return f"{int(value):,}" if abs(value) >= 10_000 else f"{int(value)}"
    while digits < 17 and abs(float(f"{value:.{digits}g}") - value) > within:
        digits += 1
    rounded = float(f"{value:.{digits}g}")
    if rounded.is_integer() and abs(rounded) < 1e15:
        return number(rounded)
    return f"{value:.{digits}g}"


def named(law: Law, value: float) -> str:
    """One of a target's values: its label, or as many digits as tell it from others."""
    if law.labels is not None:
        return reprlib.repr(law.labels[int(value)])
    return number(value, 6 if law.discrete else 3, within=law.spread / 200)


def percent(share: float, digits: int = 2) -> str:
    """A share in per cent, never rounded up to 100."""
    return number(100 * float(share), digits, within=50 * abs(1 - share)) + "%"


def percents(seen: float, expected: float) -> tuple[str, str]:
    """Two shares, each with enough figures to show how they differ."""
    within = 10 * abs(seen - expected)
    a, b = (number(100 * float(x), 2, within=within) for x in (seen, expected))
    return f"{a}%", f"{b}%"


def counted(count: int, noun: str = "value") -> str:
    """As in "1 value" and "1,000 values"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def rounding(places: int) -> str:
    """As in "2 decimal places", or "whole numbers"."""
    return counted(places, "decimal place") if places else "whole numbers"


def listed(items: Sequence[str], most: int = 4, last: str = "and") -> str:
    """As in "a, b and c", or "a, b, c and 7 more"."""
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1:,} more"]
    return f" {last} ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def some_values_are(count: int, n: int) -> str:
    """As in "12% of your values are", or "1 of your values is"."""
    if count == n:
        return "All your values are" if n > 1 else "Your value is"
    if count > 0.999 * n:
        return "Nearly all your values are"
    if count > n / 1000 and n >= 200:
        return f"{percent(count / n)} of your values are"
    return f"{count:,} of your values {'is' if count == 1 else 'are'}"


def show(value: Any, digits: int = 6) -> str:
    """A number, or a nest of sequences of them, in the same way under any NumPy."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        shown = [show(item, digits) for item in value[:_MOST_SHOWN]]
        return f"[{', '.join(shown + ['...'] * (len(value) > _MOST_SHOWN))}]"
    if isinstance(value, float):
        return f"{value + 0.0:.{digits}g}"
    text = "a function" if callable(value) else repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def apart(got: float, wanted: float, digits: int = 3) -> str:
    """As in "0.52, not 1", with as many digits as it takes to tell the two apart."""
    while digits < 17 and show(got, digits) == show(wanted, digits):
        digits += 1
    return f"{show(got, digits)}, not {show(wanted, digits)}"


def first(slips: Mapping[str, Any], fits: Callable[[Any], Any]) -> str:
    """What to say of the first slip whose result fits, or ""."""
    return next((words for words, result in slips.items() if fits(result)), "")


def table(rows: Mapping[str, Any]) -> str:
    """A name and a value on each line, for the listing under a message."""
    width = max(map(len, rows))
    return "\n".join(f"{name:{width}}  {show(value)}" for name, value in rows.items())
