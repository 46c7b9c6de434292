"""Causes that keep the target's family and change its parameters."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import stats

from helpers.stats.target import Law, as_law
from simcheck.explaining.causes import diagnosis
from simcheck.explaining.causes.evidence import Cause, Cdf, Evidence, candidates
from simcheck.explaining.causes.targets import or_the_target
from simcheck.explaining.families import Family, term
from simcheck.explaining.words import listed, number, sentences

_LOCATIONS = ("mean", "loc", "alpha", "mu", "low", "high")
_SPREADS = ("sd", "sigma", "scale")
_FACTORS = 2.0 ** np.array(
    [-12, -8, -5, -3, -2, -1, -0.3, -0.05, 0, 0.05, 0.3, 1, 2, 3, 5, 8, 12]
)


_OFF_BY_ONE = "look for a count or a power that is off by one."
_UPSIDE_DOWN = {
    "rate": "Did you multiply by the rate? It should divide: the scale is 1 / rate.",
    "mean": "Did you use the mean as a rate?",
}
_LOG = "did you use log{} for the natural logarithm?"
_RATIOS = {
    2: "Is a factor of 2 missing, or one too many?",
    math.sqrt(2): "The ratio is √2: check the factor of 2 under a square root.",
    **{math.log(b): f"The ratio is log {b}: {_LOG.format(b)}" for b in (10, 2)},
}


def _relations(name: str, family: Family) -> list[tuple[float, str]]:
    """Values that a slip would turn the parameter into, each with its question."""
    right = float(family.parameters[name])
    return [slip for slip in _slips(name, right, family) if slip[0] != right]


def _slips(name: str, right: float, family: Family) -> Iterator[tuple[float, str]]:
    is_sd, is_place = name in ("sd", "sigma"), name in _LOCATIONS
    is_shape = name not in (*_LOCATIONS, *_SPREADS, "rate")
    others = {k: float(v) for k, v in family.parameters.items() if k != name}
    if is_place or right > 0:
        yield float(not is_place), f"Is {_the(name)} used at all?"
    if is_place:
        yield -right, "Check its sign."
        for other in others.keys() & _SPREADS:
            order = f"That is {name} times {other}: scale first, and then add."
            yield right * others[other], order
    if is_shape and 0 < right < 1:
        yield 1 - right, f"That is 1 - {name}: are success and failure swapped?"
    if right > 0:
        turned = f"That is 1/{name}: is a ratio or a power upside down?"
        yield 1 / right, _UPSIDE_DOWN.get(name, turned)
        squared = "Did you multiply by the variance instead of the standard deviation?"
        yield right**2, squared if is_sd else f"That is {name} squared."
        rooted = (
            f"Did you take a square root of {_the(name)}, as if it were a variance?"
        )
        yield right**0.5, rooted if is_sd else f"That is the square root of {name}."
    if is_shape:
        yield right + 1, f"That is {name} + 1: {_OFF_BY_ONE}"
        yield right - 1, f"That is {name} - 1: {_OFF_BY_ONE}"
        yield float(math.floor(right)), f"Is {name} rounded to a whole number?"
    for other, value in others.items():
        yield value, f"That is the value of {other}: is it used in place of {name}?"
    for ratio, question in () if is_place else _RATIOS.items():
        yield from [(right * ratio, question), (right / ratio, question)]
    for base in (10, 2) * is_sd:
        off = f"The variance is off by a factor of log {base}: {_LOG.format(base)}"
        yield right / math.sqrt(math.log(base)), off


def _unit(name: str, width: float) -> float:
    """The size of a large change in a location, for which 0 is an ordinary value."""
    return 1 if name == "mu" else width if name in _LOCATIONS else 0


def _the(name: str) -> str:
    return name if "=" in term(name, 1) else f"the {name}"


def _cdf(family: Family, **changes: float) -> Cdf:
    target = family.build(**{**family.parameters, **changes})
    classic = isinstance(getattr(target, "dist", None), stats.rv_continuous)
    return target.cdf if classic else as_law(target).cdf


def _is_whole(family: Family, name: str) -> bool:
    """Whether the family allows only whole numbers for this parameter."""
    value = family.parameters[name]
    try:
        as_law(family.build(**{**family.parameters, name: value + 0.01}))
    except (ArithmeticError, ValueError, TypeError):
        return name != "p" and float(value).is_integer()
    return False


def _guesses(name: str, family: Family, law: Law, evidence: Evidence) -> list[float]:
    right = float(family.parameters[name])
    guesses = [value for value, _ in _relations(name, family)]
    if name in _LOCATIONS:
        moved = evidence.quantile(0.5) - law.median
        guesses += [right + moved + law.spread * step for step in (-1, -0.1, 0, 0.1, 1)]
    if name in ("low", "high", "beta"):
        guesses += [evidence.ordered[0], evidence.ordered[-1]]
    if 0 < right < 1:
        guesses += [0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 1]
    # The cost of a CDF can grow with a shape, as it does for a sum of n uniforms.
    most = math.inf if name in (*_LOCATIONS, *_SPREADS, "rate", "beta", "p") else 32
    return [*guesses, *(right or 1) * _FACTORS[most >= _FACTORS]]


def _plain_hint(name: str, value: float, right: float, law: Law) -> str:
    if name in ("mean", "loc") and math.isinf(law.low):
        way = "up" if value > right else "down"
        return f"They are shifted {way} by {number(abs(value - right), 3)}."
    if name in _SPREADS and right:
        return (
            f"Their spread is {number(value / right, 3)} times what it should be: "
            "check the scale."
        )
    return f"Look at how {_the(name)} enters your formula."


@diagnosis("simple", 0)
def one_parameter(evidence: Evidence) -> Iterator[Cause]:
    """For each parameter, the member of the family that differs in it alone."""
    law, family = evidence.law, evidence.family
    if family is None:
        return
    for name, right in family.parameters.items():
        whole = _is_whole(family, name)

        def model(value: float, name: str = name, whole: bool = whole) -> Cdf:
            return _cdf(family, **{name: round(value) if whole else value})

        relations = _relations(name, family)
        estimate = evidence.refit(model, _guesses(name, family, law, evidence))
        unit = _unit(name, law.spread)
        choices = candidates(estimate, [value for value, _ in relations], unit)
        (value,) = evidence.simplest(model, [round(estimate)] if whole else choices)
        if value == right or not _exists(model, value):
            continue
        questions = [ask for notable, ask in relations if math.isclose(notable, value)]
        hint = questions[0] if questions else _plain_hint(name, value, right, law)
        if len(questions) > 1:
            hint += f" Or it may be another slip. {questions[1]}"
        if questions and name in ("mean", "loc") and math.isinf(law.low):
            hint = f"{_plain_hint(name, value, right, law)} {hint}"
        what = f"{family.describe({name: value})}, not {number(right, within=1e-3)}"
        hint = sentences(hint, or_the_target(evidence, name, value, right))
        yield Cause("parameter", what, hint, model(value))


def _exists(model: Any, *values: float) -> bool:
    try:
        model(*values)
    except (ArithmeticError, ValueError, TypeError):
        return False
    return True


def _model(family: Family) -> Any:
    return lambda *values: _cdf(
        family, **dict(zip(family.parameters, values, strict=True))
    )


@diagnosis("simple", 1)
def swapped(evidence: Evidence) -> Iterator[Cause]:
    """The first two parameters in each other's place."""
    if (family := evidence.family) is None:
        return
    names, right = list(family.parameters), list(family.parameters.values())
    values = [*right[1::-1], *right[2:]]
    if values != right and _exists(_model(family), *values):
        what = family.describe(dict(zip(names, values, strict=True)))
        hint = f"Are {names[0]} and {names[1]} swapped?"
        yield Cause("parameter", what, hint, _model(family)(*values))


@diagnosis("two changes", 0)
def both_parameters(evidence: Evidence) -> Iterator[Cause]:
    """The best member of a continuous family that has two parameters."""
    law, family = evidence.law, evidence.family
    if family is None or len(family.parameters) != 2 or law.discrete:
        return
    names, right, model = (
        list(family.parameters),
        list(family.parameters.values()),
        _model(family),
    )
    start = _start(family, law, evidence)
    width = evidence.quantile(0.95) - evidence.quantile(0.05)
    units = [_unit(name, width) for name in names]
    steps = [
        0.05 * (unit or abs(value) or 1)
        for unit, value in zip(units, start, strict=True)
    ]
    estimates = evidence.refit_all(model, start, steps)
    relations = [dict(_relations(name, family)[::-1]) for name in names]
    values = evidence.simplest(
        model,
        *(
            candidates(estimates[i], [right[i], *relations[i]], units[i])
            for i in (0, 1)
        ),
    )
    if list(values) != right and _exists(model, *values):
        found = family.describe(dict(zip(names, values, strict=True)))
        wanted = listed([number(value, within=1e-3) for value in right])
        hint = f"Look at how {_the(names[0])} and {_the(names[1])} enter your formula."
        yield Cause("parameter", f"{found}, not {wanted}", hint, model(*values))


def _start(family: Family, law: Law, evidence: Evidence) -> list[float]:
    """A rough fit: from the quantiles if that is easy, or one parameter at a time."""
    values = dict(family.parameters)
    low, middle, high = (evidence.quantile(q) for q in (0.05, 0.5, 0.95))
    if list(values) == ["low", "high"]:
        return [evidence.ordered[0], evidence.ordered[-1]]
    if list(values) == ["mean", "sd"]:
        return [middle, values["sd"] * (high - low) / law.spread]
    for name in reversed(list(values)):
        values[name] = evidence.best_of(
            lambda value, name=name: _cdf(family, **{**values, name: value}),
            _guesses(name, family, law, evidence),
        )
    return list(values.values())
