"""Work out how a sampler wants to be called: f(n, rng), f(n), f(size=n) or f()."""

from collections.abc import Callable
from inspect import Parameter, signature
from numbers import Number
from typing import Any

import numpy as np

COUNTS = ("size", "n", "N", "count", "num", "n_samples", "num_samples", "nsamples")
_SOURCES = ("rng", "random_state", "generator", "gen")

Sampler = Callable[..., Any]  # takes the keywords rng and, if it has a count, n


class TakesNoCount(Exception):
    """The sampler turned out, when tried, to be of the form f()."""


class NeedsMore(Exception):
    """The sampler has parameters, its `args`, that the check cannot supply."""


def adapt(function: Callable[..., Any]) -> tuple[Sampler, str | None]:
    """The function as a `Sampler`, and the name of its count, or None for none."""
    try:
        parameters = dict(signature(function).parameters)
    except (TypeError, ValueError):
        return _by_trial(function), "n"
    loose = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)
    named = {k: p for k, p in parameters.items() if p.kind not in loose}
    required = [name for name, p in named.items() if p.default is p.empty]
    source = next((name for name in required if name in _SOURCES), None)
    if source is None and len(required) == 2 and required[0] in COUNTS:
        second = required[1]
        source = second if second[0] in "rg" and second != "rate" else None
    required = [name for name in required if name != source]
    if source is None and "rng" in parameters and parameters["rng"].default is None:
        source = "rng"
    if len(required) > 1:
        raise NeedsMore(*required)
    optional = [name for name in COUNTS if name in parameters]
    if "shape" in parameters and parameters["shape"].default == ():
        optional.append("shape")  # the sample method of SciPy's new distributions
    count = next(iter(required or optional), None)
    if count is None and source is None and named != parameters:
        return _by_trial(function), "n"

    def sampler(rng: Any, n: int | None = None) -> Any:
        given = {source: rng, count if n is not None else None: n}
        values = {name: given[name] for name in parameters if name in given}
        in_order = [k for k in values if named[k].kind is Parameter.POSITIONAL_ONLY]
        result = function(*[values.pop(name) for name in in_order], **values)
        # An optional n may be a parameter, as in `def binomial(n=10, p=0.5)`.
        if not required and (n or 0) > 1 and isinstance(result, Number | np.bool_):
            raise TakesNoCount
        return result

    return sampler, count


def _by_trial(function: Callable[..., Any]) -> Sampler:
    """For `stats.norm.rvs`, `np.random.rand` and others with no telling signature."""

    def sampler(rng: Any, n: int | None = None) -> Any:
        if n is None:
            return function()
        for attempt in (lambda: function(size=n), lambda: function(n)):
            try:
                return attempt()
            except TypeError as error:
                if "argument" not in str(error):
                    raise
        raise TakesNoCount

    return sampler
