"""The one reader of targets: whatever names a distribution becomes a `Law`."""

import math
import reprlib
from collections.abc import Collection, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from scipy import stats

from ..samplers import checks
from .density import Circle, from_density
from .laws import Floats, Lattice, Law, Table, location, positions

__all__ = ["Floats", "Lattice", "Law", "Table", "as_law", "from_density"]

_FORMS = (
    "a SciPy distribution of one variable, such as stats.expon(scale=2) or "
    "stats.Normal(); a dict from value to probability, such as {0: 0.3, 1: 0.7}; a "
    "pair (values, probabilities); or helpers.stats.from_density(f, low, high) for "
    "the formula of a density"
)
# SciPy's distributions of an angle, and where each one's turn starts.
_CIRCLES = {"vonmises": -math.pi, "vonmises_line": -math.pi, "wrapcauchy": 0.0}


def as_law(target: Any) -> Law:
    """Read a target; raise TypeError or ValueError if it is none.

    >>> float(as_law(([1, 2, 5], [0.5, 0.25, 0.25])).sf(2))
    0.25
    """
    if isinstance(target, Law):
        return target
    if isinstance(target, Mapping):
        return _table(list(target), list(target.values()))
    if isinstance(target, tuple | list) and [*map(_is_row, target)] == [True, True]:
        return _table(*target)
    if isinstance(target, stats.rv_continuous | stats.rv_discrete):
        if target.shapes:
            raise TypeError(
                f"target {target.name} needs its parameters ({target.shapes}): "
                f"give it as {target.name}({target.shapes})"
            )
        target = target()
    if isinstance(target, type) or not all(
        hasattr(target, method) for method in ("cdf", "support")
    ):
        raise TypeError(f"target must be {_FORMS}; got {reprlib.repr(target)}")
    return _from_scipy(target)


def _is_row(row: Any) -> bool:
    ordered = not isinstance(row, Mapping) and type(row) not in (set, frozenset)
    return ordered and isinstance(row, Collection) and getattr(row, "ndim", 1) == 1


def _table(values: Any, probabilities: Any) -> Table:
    if np.ma.is_masked(values) or np.ma.is_masked(probabilities):
        raise ValueError("target must have no masked values or probabilities")
    values = values.tolist() if hasattr(values, "tolist") else list(values)
    masses = checks.distribution("target's probabilities", probabilities, len(values))
    if all(isinstance(value, Real | Decimal | np.bool_) for value in values):
        if any(math.isnan(value) for value in values):
            raise ValueError("target's values must not be NaN")
        exact = len(set(map(float, values))) == len(set(values))
        if exact and all(map(math.isfinite, values)):
            return Table(values, masses)
    places = positions("target's values", values)
    return Table([places[value] for value in values], masses, labels=list(places))


def _from_scipy(target: Any) -> Law:
    with np.errstate(all="ignore"):
        ends = np.asarray(target.support(), float)
    if ends.shape != (2,):
        raise ValueError(
            f"target must be one distribution; got parameters of shape {ends.shape[1:]}"
        )
    given = [*getattr(target, "args", ()), *getattr(target, "kwds", {}).values()]
    if np.isnan(ends).any() or any(map(np.ma.is_masked, given)):
        shapes = getattr(getattr(target, "dist", None), "shapes", None)
        rest = "loc, scale" if hasattr(target, "pdf") else "loc"
        got = f"{given or target}" + f", read as ({shapes}, {rest})" * bool(shapes)
        raise ValueError(f"target must have parameters that SciPy allows; got {got}")
    family = getattr(target, "dist", target)
    if hasattr(family, "xk"):  # rv_discrete(values=...), whose values can be anything.
        return Table(family.xk + location(target), family.pk)
    if getattr(family, "name", "") in _CIRCLES:
        if target.kwds.get("scale", (*target.args, 1, 1, 1)[2]) != 1:
            raise ValueError(
                f"target {family.name} must have scale 1, as SciPy wraps its values "
                "round the circle whatever the scale. For another period, use "
                "helpers.stats.from_density(f, low, high)"
            )
        return Circle(target, _CIRCLES[family.name])
    bases = {base.__name__ for base in type(family).__mro__}
    discrete = bases & {"rv_discrete", "DiscreteDistribution"}
    return Lattice(target) if discrete else Law(target)
