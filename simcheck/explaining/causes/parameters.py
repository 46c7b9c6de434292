"""Causes that keep the target's family and change its parameters."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from helpers.stats.target import as_law
from simcheck.explaining.causes import diagnosis
from simcheck.explaining.causes.evidence import Cause, Cdf, Evidence, candidates, if_any
from simcheck.explaining.causes.targets import or_the_target
from simcheck.explaining.families import Family, the
from simcheck.explaining.words import listed, number
from simcheck.verdict import sentences

_LOCATIONS = ("mean", "loc", "alpha", "mu", "low", "high")
_SPREADS = ("sd", "sigma", "scale")
_POWERS = np.array([0.05, 0.3, 1, 2, 3, 5, 8, 12])
_FACTORS = 2 ** np.concatenate([-_POWERS[::-1], [0], _POWERS])
_OFF_BY_ONE = "look for a count or a power that is off by one."
_UPSIDE_DOWN = {
    "rate": "Did you multiply by the rate? It should divide: the scale is 1 / rate.",
    "mean": "Did you use the mean as a rate?",
}
_LOG = "log {0}: did you use log{0} for the natural logarithm?"
_RATIOS = {
    2: "Is a factor of 2 missing, or one too many?",
    math.sqrt(2): "The ratio is √2: check the factor of 2 under a square root.",
    **{math.log(base): f"The ratio is {_LOG.format(base)}" for base in (10, 2)},
}


def _slips(name: str, family: Family) -> Iterator[tuple[float, str]]:
    """Values that a slip would turn the parameter into, each with its question."""
    others = {k: float(v) for k, v in family.parameters.items()}
    right = others.pop(name)
    is_sd, is_place = name in ("sd", "sigma"), name in _LOCATIONS
    is_shape = name not in (*_LOCATIONS, *_SPREADS, "rate")
    if is_place or right > 0:
        yield float(not is_place), f"Is {the(name)} used at all?"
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
        rooted = f"Did you take a square root of {the(name)}, as if it were a variance?"
        yield right**0.5, rooted if is_sd else f"That is the square root of {name}."
    if is_shape:
        yield right + 1, f"That is {name} + 1: {_OFF_BY_ONE}"
        yield right - 1, f"That is {name} - 1: {_OFF_BY_ONE}"
        yield right // 1, f"Is {name} rounded to a whole number?"
    for other, value in others.items():
        yield value, f"That is the value of {other}: is it used in place of {name}?"
    for ratio, question in () if is_place else _RATIOS.items():
        yield from [(right * ratio, question), (right / ratio, question)]
    for base in (10, 2) * is_sd:
        off = f"The variance is off by a factor of {_LOG.format(base)}"
        yield right / math.sqrt(math.log(base)), off


def _notable(name: str, family: Family) -> list[float]:
    return [x for x, _ in _slips(name, family) if x != family.parameters[name]]


def _unit(name: str, width: float) -> float:
    """The size of a large change in a location, for which 0 is an ordinary value."""
    return 1 if name == "mu" else width if name in _LOCATIONS else 0


def _guesses(name: str, family: Family, evidence: Evidence) -> list[float]:
    right, guesses, law = family.parameters[name], _notable(name, family), evidence.law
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


def _relative(family: Family, changes: dict[str, float], *hint: str) -> Iterator[Cause]:
    """The member of the family with these changes, if there is such another."""
    right = {name: family.parameters[name] for name in changes}
    if changes != right and (cdf := if_any(partial(family.cdf, **changes))):
        wanted = listed([number(value, within=1e-3) for value in right.values()])
        what = f"{family.describe(changes)}, not {wanted}"
        yield Cause(what, sentences(*hint), cdf, "parameter")


@diagnosis("simple", 0)
def one_parameter(evidence: Evidence) -> Iterator[Cause]:
    if family := evidence.family:
        for name in family.parameters:
            value = _refitted(name, family, evidence)
            hint = _hint(name, value, family, math.isinf(evidence.law.low))
            other = or_the_target(evidence, name, value, family.parameters[name])
            yield from _relative(family, {name: value}, hint, other)


def _refitted(name: str, family: Family, evidence: Evidence) -> float:
    right, guesses = float(family.parameters[name]), _guesses(name, family, evidence)
    nearby = lambda: as_law(family.build(**{**family.parameters, name: right + 0.01}))
    if name != "p" and right.is_integer() and not if_any(nearby):  # it must be whole
        return round(evidence.refit(lambda x: family.cdf(**{name: round(x)}), guesses))
    model = lambda x: family.cdf(**{name: x})
    notable, unit = _notable(name, family), _unit(name, evidence.law.spread)
    return evidence.fit(model, guesses, notable, unit)


def _hint(name: str, value: float, family: Family, unbounded: bool) -> str:
    right = family.parameters[name]
    questions = [ask for x, ask in _slips(name, family) if math.isclose(x, value)]
    asked = " Or it may be another slip. ".join(questions[:2])
    if name in ("mean", "loc") and unbounded:
        way = f"{'up' if value > right else 'down'} by {number(abs(value - right), 3)}"
        return sentences(f"They are shifted {way}.", asked)
    if name in _SPREADS and right and not asked:
        times = number(value / right, 3)
        return f"Their spread is {times} times what it should be: check the scale."
    return asked or f"Look at how {the(name)} enters your formula."


@diagnosis("simple", 1)
def swapped(evidence: Evidence) -> Iterator[Cause]:
    """The first two parameters in each other's place."""
    if (family := evidence.family) and len(family.parameters) > 1:
        (a, x), (b, y), *_ = family.parameters.items()
        yield from _relative(family, {a: y, b: x}, f"Are {a} and {b} swapped?")


@diagnosis("two changes", 0)
def both_parameters(evidence: Evidence) -> Iterator[Cause]:
    """The best member of a continuous family that has two parameters."""
    law, family = evidence.law, evidence.family
    if family is None or len(family.parameters) != 2 or law.discrete:
        return
    (a, x), (b, y) = family.parameters.items()

    def model(x: float, y: float) -> Cdf:
        return family.cdf(**{a: x, b: y})

    # A rough start: from the quantiles if that is easy, or one parameter at a time.
    width = evidence.quantile(0.95) - evidence.quantile(0.05)
    if (a, b) == ("low", "high"):
        x, y = evidence.ordered[[0, -1]]
    elif (a, b) == ("mean", "sd"):
        x, y = evidence.quantile(0.5), y * width / law.spread
    else:
        y = evidence.best_of(partial(model, x), _guesses(b, family, evidence))
        x = evidence.best_of(partial(model, y=y), _guesses(a, family, evidence))
    steps = [0.05 * (_unit(k, width) or abs(v) or 1) for k, v in [(a, x), (b, y)]]
    choices = [
        candidates(v, [family.parameters[k], *_notable(k, family)], _unit(k, width))
        for k, v in zip((a, b), evidence.refit_all(model, [x, y], steps), strict=True)
    ]
    x, y = evidence.simplest(model, *choices)
    hint = f"Look at how {the(a)} and {the(b)} enter your formula."
    yield from _relative(family, {a: x, b: y}, hint)
