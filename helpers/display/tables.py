"""Tables of results, with numbers that read the same under any NumPy."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from html import escape
from numbers import Integral
from typing import Any

import numpy as np

from ..samplers import checks
from .style import power_of_ten

Column = tuple[str, list[Any]]


@dataclass(frozen=True, repr=False)
class Table:
    """Rows of text, the headings first, and the side that each column keeps to."""

    _rows: list[tuple[str, ...]]
    _sides: list[str]

    def __repr__(self) -> str:
        return "\n".join(" | ".join(row) for row in self._rows)

    def _repr_html_(self) -> str:
        def line(row: tuple[str, ...], tag: str) -> str:
            cells = (
                f'<{tag} style="text-align: {side}">{escape(text)}</{tag}>'
                for text, side in zip(row, self._sides, strict=True)
            )
            return f"<tr>{''.join(cells)}</tr>\n"

        head, *body = self._rows or [()]
        return (
            f"<table>\n<thead>{line(head, 'th')}</thead>\n"
            f"<tbody>\n{''.join(line(row, 'td') for row in body)}</tbody>\n</table>"
        )


def _text(value: Any, is_p_value: bool, digits: int) -> str:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, tuple) and any(
        isinstance(v, float | np.number) for v in value
    ):
        return f"({', '.join(_text(v, is_p_value, digits) for v in value)})"
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, Integral) and not isinstance(value, np.timedelta64):
        return f"{int(value):,}".replace("-", "−")
    if not isinstance(value, float | np.floating):
        return str(value)
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if is_p_value and 0 <= value <= 1:
        return "< 0.001" if value < 0.001 else f"{value:.3f}"
    # Rounding twice keeps the last bit from deciding a tie such as 0.0625.
    value = float(f"{value:.12g}")
    vanishes = value != 0 and round(value, digits) == 0
    if abs(value) >= 1e15 or (vanishes and abs(value) < 1e-4):
        front, exponent = f"{value:.{1 if vanishes else digits}e}".split("e")
        text = f"{front} × {power_of_ten(int(exponent))}"
    else:
        text = f"{value:.2g}" if vanishes else f"{value:z,.{digits}f}"
    return text.replace("-", "−")


def _heading(name: Any) -> str:
    return " ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name)


def _frame_columns(frame: Any) -> list[Column]:
    """A pandas table's columns, after its index unless that only counts the rows."""
    columns = [(_heading(name), list(values)) for name, values in frame.items()]
    index = frame.index
    if index.names == [None] and list(index) == list(range(len(index))):
        return columns
    return [
        ("" if name is None else str(name), list(index.get_level_values(level)))
        for level, name in enumerate(index.names)
    ] + columns


def _named_columns(data: Mapping[Any, Any]) -> list[Column]:
    """A dict's columns, provided that their entries can be paired by position."""
    indexes = [list(v.index) for v in data.values() if hasattr(v, "reset_index")]
    for index in indexes:
        if index != indexes[0] and set(index) & set(indexes[0]):
            raise ValueError(
                "columns must have one index in one order; pandas.DataFrame(data) "
                "lines them up, and lists are paired by position"
            )
    for name, values in data.items():
        if isinstance(values, str | Mapping | set) or not np.iterable(values):
            raise TypeError(checks.refusal(f"column {name!r}", "a list", values))
    return [(str(name), list(values)) for name, values in data.items()]


def _read(data: Any) -> list[Column]:
    allowed = "a dict of columns, rows that are dicts, or a DataFrame"
    if hasattr(data, "reset_index"):
        if data.ndim == 1:
            data = data.to_frame("" if data.name is None else data.name)
        return _frame_columns(data)
    fields = getattr(getattr(data, "dtype", None), "names", None)
    if names := fields or getattr(data, "columns", None):
        data = {name: data[name] for name in names}
    if isinstance(data, Mapping):
        return _named_columns(data)
    rows = list(data) if np.iterable(data) else [data]
    if not all(isinstance(row, Mapping) for row in rows):
        raise TypeError(checks.refusal("data", allowed, data))
    names = dict.fromkeys(name for row in rows for name in row)
    return [(str(name), [row.get(name, "") for row in rows]) for name in names]


def table(
    data: Mapping[str, Iterable[Any]] | Iterable[Mapping[str, Any]], *, digits: int = 3
) -> Table:
    """A table from a dict of columns, from rows that are dicts, or from a DataFrame.

    Floats get `digits` decimals, or two significant digits if that would show only 0.
    P-values get three decimals, or "< 0.001". They are the columns with the word
    "p-value" in their heading, or all if the first heading says "p-values".
    """
    columns, digits = _read(data), checks.whole("digits", digits)
    if len({len(values) for _, values in columns}) > 1:
        lengths = {name: len(values) for name, values in columns}
        raise ValueError(f"columns must be equally long; their lengths are {lengths}")
    throughout = any(re.search(r"\bp-values", name) for name, _ in columns[:1])
    texts = []
    for name, values in columns:
        p_values = throughout or bool(re.search(r"\bp-value", name))
        texts.append([name, *(_text(value, p_values, digits) for value in values)])
    words = all(isinstance(v, str) for _, values in columns[:1] for v in values)
    sides = ["left" if words else "right"] + ["right"] * len(columns)
    return Table([*zip(*texts, strict=True)], sides[: len(columns)])
