"""Causes in which right values were shifted, scaled or both."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from helpers.stats.target import Floats, Law
from simcheck.explaining.causes import diagnosis
from simcheck.explaining.causes.evidence import Cause, Cdf, Evidence, candidates
from simcheck.explaining.words import named, number

_ADDED = "They start in the right place, so check the scale of what is added to it."


def moved(law: Law, factor: float, shift: float = 0, centre: float = 0) -> Cdf:
    """The CDF of centre + shift + factor * (X - centre)."""

    def cdf(x: Floats) -> Floats:
        below = law.cdf(centre + (x - centre - shift) / factor)
        return below if factor > 0 else 1 - below

    return cdf


def _shift_hint(shift: float, evidence: Evidence) -> str:
    law, family = evidence.law, evidence.family
    name, beta = (family.name, family.parameters.get("beta")) if family else ("", None)
    if name == "Pareto" and beta and math.isclose(shift, -law.low):
        lomax = "the Lomax distribution, which starts at 0 (as NumPy's pareto does)"
        return f"That is {lomax}: add beta."
    if name == "Lomax" and shift == beta:
        return "That is the Pareto distribution, which starts at beta: subtract beta."
    if name == "geometric" and shift == -1:
        return "Is the + 1 missing? The count includes the trial that succeeds."
    low = named(law, law.low)
    start = f"They start at {named(law, law.low + shift)}, not {low}"
    if law.discrete and shift == -law.low:
        return f"{start}: did you return an index, or leave out + {low}?"
    if law.discrete and abs(shift) == 1:
        return "Look for a count or an index that is off by one."
    check = f"{start}: check" if math.isfinite(law.low) else "Check"
    return f"{check} what is added or subtracted."


def _by(shift: float) -> str:
    return f"shifted {'up' if shift > 0 else 'down'} by {number(abs(shift))}"


@diagnosis("simple", 2)
def shifted(evidence: Evidence) -> Iterator[Cause]:
    law, model = evidence.law, partial(moved, evidence.law, 1)
    middle = evidence.quantile(0.5) - law.median
    ends = evidence.ordered[[0, -1]] - [law.low, law.high]
    step = 1 if law.discrete else law.spread / 10
    guesses = [middle, *filter(math.isfinite, ends), middle - step, middle + step]
    if law.discrete:
        shift = round(evidence.best_of(model, guesses), 9)
    else:
        shift = evidence.fit(model, guesses, [-law.low], law.spread)
    if shift:
        hint = _shift_hint(shift, evidence)
        yield Cause(f"the target {_by(shift)}", hint, model(shift), "shift")


def _stretch(evidence: Evidence) -> float:
    """Roughly how many times as wide as the target the sample is."""
    if (law := evidence.law).discrete:
        gaps = np.diff(np.unique(evidence.ordered)), np.diff(law.landmarks)
        return float(gaps[0].min() / gaps[1].min()) if all(map(len, gaps)) else 1.0
    return (evidence.quantile(0.95) - evidence.quantile(0.05)) / law.spread or 1.0


def _notable(evidence: Evidence, sign: int) -> list[float]:
    """The factors that a misplaced parameter would give."""
    values = evidence.family.parameters.values() if evidence.family else ()
    return [sign, *(sign * float(x) ** power for power in (1, -1) for x in values if x)]


@diagnosis("simple", 4)
def scaled(evidence: Evidence) -> Iterator[Cause]:
    law, model = evidence.law, partial(moved, evidence.law)
    sign = -1 if evidence.quantile(0.5) * law.median < 0 else 1
    factor = sign * _stretch(evidence)
    if not law.discrete:
        guesses = factor * np.array([0.5, 0.9, 1, 1.1, 2])
        factor = evidence.fit(model, guesses, _notable(evidence, sign))
    if abs(factor) not in (0, 1):
        hint = "Check the scale: what multiplies or divides the result?"
        hint = hint if factor > 0 else "Check the sign and the scale."
        what = f"the target multiplied by {number(factor)}"
        yield Cause(what, hint, model(factor), "scale")


@diagnosis("two changes", 1)
def shifted_and_scaled(evidence: Evidence) -> Iterator[Cause]:
    """A straight-line change, told about the target's lower end if it has one."""
    law, middle = evidence.law, evidence.quantile(0.5)
    centre = law.low if (bounded := math.isfinite(law.low)) else law.median
    model = partial(moved, law, centre=centre)
    for sign in (1, -1):
        factor = sign * _stretch(evidence)
        shift = float((evidence.ordered[min(sign, 0)] if bounded else middle) - centre)
        if not law.discrete:
            unit = abs(factor) * law.spread
            by_median = middle - centre - factor * (law.median - centre)
            at_the_end = bounded and sign * (shift - by_median) < 0.02 * unit
            shift, step = (shift, 1e-4) if at_the_end else (by_median, 0.01)
            steps = [0.01 * factor, -sign * unit * step]
            factor, shift = evidence.refit_all(model, [factor, shift], steps)
            factors = candidates(factor, _notable(evidence, sign))
            shifts = candidates(shift, [0, -centre], unit)
            factor, shift = evidence.simplest(model, factors, shifts)
        times = f"multiplied by {number(factor)}"
        offset = round(centre + shift - factor * centre, 9)
        what = f"the target {times}" + f" and then {_by(offset)}" * bool(offset)
        parts = "both the scale" if sign > 0 else "the sign, the scale"
        hint = f"Check {parts} and the shift."
        if shift == 0 and bounded and factor > 0:
            what = f"the target with every distance from {named(law, centre)} {times}"
            hint = _ADDED
        if factor not in (0, 1):
            yield Cause(what, hint, model(factor, shift), "scale")
