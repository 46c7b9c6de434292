"""Turn whatever a sampler returned into a flat array of numbers."""

from collections.abc import Mapping, Set
from types import EllipsisType
from typing import Any

import numpy as np

from helpers.stats.target import Floats, Law
from simcheck.running.record import Unreadable


def require_attempt(result: object) -> None:
    """Refuse a result that is `...` or None, or is made up of them."""
    if result is None:
        raise Unreadable("none")
    if _is_blank(result):
        raise Unreadable("blank")


def _is_blank(result: object) -> bool:
    if isinstance(result, np.ndarray):
        if result.dtype != object:
            return False
        result = result.tolist()
    if isinstance(result, tuple | list) and result:
        ends = map(type, [*result[:4], result[-1]])
        return EllipsisType in ends or all(map(_is_blank, result))
    return result is ... or result is None


def read(result: Any, law: Law, n: int | None = None) -> tuple[Floats, bool]:
    """The values in the order drawn, and whether they came in pairs.

    Two rows or two columns count as Box-Muller's two arrays, and are interleaved.
    """
    plain = type(result) is np.ndarray and result.ndim == 1 and law.labels is None
    if plain and result.dtype.kind in "iu" and law.low % 1 == 0:
        return result.astype(float), False  # with no rounding to take out
    if isinstance(result, Mapping | Set):
        raise Unreadable("unordered", result)
    if isinstance(result, tuple):
        result = _without_extras(result, law, n)
    if law.labels is not None:
        return _positions(result, law.labels), False
    if np.ma.is_masked(result):
        result = result.compressed()
    try:
        array = np.asarray(result)
    except ValueError:  # rows of different lengths
        _refuse_gaps(list(result))
        return np.concatenate([read(part, law)[0] for part in result]), False
    values = _numbers(array)
    shape = [length for length in values.shape if length != 1]
    one_pair = shape == [2] and (values.ndim > 1 or isinstance(result, tuple))
    paired = one_pair or (len(shape) == 2 and 2 in shape)
    if paired and shape[0] == 2:
        values = values.squeeze().T
    return law.snap(values.ravel()), paired


def _without_extras(parts: tuple[Any, ...], law: Law, n: int | None) -> Any:
    """The values, if they come beside a count of proposals or another list."""
    rows = [part for part in parts if isinstance(part, list) or np.ndim(part) > 0]
    if not rows or not 1 < len(parts) <= 4:
        return parts
    if len(rows) == len(parts) == 2:
        a, b = map(len, rows)
        halves = abs(a - b) <= 1 and a != n
        # Only for the normal does a method make two arrays of n. Its twin is no list
        # of counts or of uniforms.
        symmetric = np.isinf([law.low, law.high]).all() and not law.discrete
        if halves and (n is None or abs(a + b - n) <= 1):
            return parts
        if a == b and symmetric and not _are_workings(rows[1], law):
            return parts
    return next((row for row in rows if len(row) == n), rows[0])


def _are_workings(row: Any, law: Law) -> bool:
    values = np.asarray(row)
    if values.dtype.kind != "f" or values.ndim != 1:
        return True
    return len(values) > 50 and bool(
        ((values >= 0) & (values <= 1)).all() and np.ptp(law.cdf([0, 1])) < 0.7
    )


def _numbers(array: Any) -> Floats:
    if array.dtype.kind in "biuf":
        return array.astype(float)
    if array.dtype.kind == "c":
        raise Unreadable("complex")
    items = array.ravel().tolist()
    _refuse_gaps(items)
    for item in items:
        if isinstance(item, str | bytes | complex) or not hasattr(item, "__float__"):
            raise Unreadable("object", item)
    try:
        return array.astype(float)
    except (TypeError, ValueError, OverflowError):
        raise Unreadable("object", max(items, key=abs)) from None


def _refuse_gaps(items: list[Any]) -> None:
    present = [item for item in items if item is not None]
    if 0 < len(present) < len(items):
        raise Unreadable("none", share=1 - len(present) / len(items), values=present)
    require_attempt(None if items and not present else items)


def _positions(result: Any, labels: list[Any]) -> Floats:
    """Where each value stands in `labels`."""
    # NumPy turns a mixed list such as ["a", 1] into strings; that is no mistake.
    places: dict[Any, int] = {str(label): place for place, label in enumerate(labels)}
    places |= {label: place for place, label in enumerate(labels)}
    tuples = any(isinstance(label, tuple) for label in labels)
    found: list[int] = []
    strangers: list[Any] = []

    def visit(item: Any) -> None:
        item = item.tolist() if hasattr(item, "tolist") else item
        key = tuple(item) if tuples and isinstance(item, list) else item
        try:
            found.append(places[key])
        except (KeyError, TypeError):
            spelt = isinstance(item, str) and len(item) > 1 and places.keys() >= {*item}
            if spelt or isinstance(item, list | tuple):
                for part in item:
                    visit(part)
            else:
                strangers.append(item)

    visit(result)
    if strangers:
        _refuse_gaps(strangers + found)
        raise Unreadable("labels", strangers[:1000])
    return np.array(found, float)
