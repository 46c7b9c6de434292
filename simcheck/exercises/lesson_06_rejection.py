"""Lesson 06: rejection in a box and in general, its constant, and the normal."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import special, stats

from helpers.stats.target import Floats
from simcheck.exercises.registry import exercise
from simcheck.exercises.rules import agree, curves, numbers, thrifty
from simcheck.expectations import Case, Results, Rival, Rivals, Sample, Seen
from simcheck.explaining.words import apart, first, number, show
from simcheck.verdict import Fault

Function = Callable[..., Any]

_TRIES = (
    "But at a = 6 a value takes {:.0f} uniforms, where ten tries take about 20. Unless "
    "most are left over from a large batch, your envelope is too loose."
)
_LOOSE = 1.05
_ROUNDING = 1e-12


def _accepting(propose: Function, chance: Function) -> Rival:
    """A sampler that keeps a proposal y with this chance."""

    def sampler(rng: Generator, n: int) -> Floats:
        y = propose(4 * n, rng)
        return y[rng.random(4 * n) < chance(y)]

    return sampler


@exercise(
    "Your values fit {}.",
    Case(
        "the Beta(2, 2) density under height 1.5",
        f=lambda x: 6 * x * (1 - x),
        low=0,
        high=1,
        height=1.5,
        law=stats.beta(2, 2),
    ),
    Case(
        "the triangle on [-1, 1]",
        f=lambda x: 1 - np.abs(x),
        low=-1,
        high=1,
        height=1,
        law=stats.triang(0.5, -1, 2),
    ),
    Case(
        "a ramp on [2, 6]",
        f=lambda x: np.subtract(x, 2) / 8,
        low=2,
        high=6,
        height=0.6,
        law=stats.triang(1, 2, 4),
    ),
    method="rejection",
)
def box_rejection(
    f: Function, low: float, high: float, height: float, n: int, rng: Generator
) -> Floats:
    kept = np.empty(0)
    while len(kept) < n:
        x = low + (high - low) * rng.random(2 * n)
        kept = np.append(kept, x[height * rng.random(2 * n) <= f(x)])
    return kept[:n]


@box_rejection.expects
def _(f: Function, low: float, high: float, height: float, law: Any) -> Sample:
    accepting = partial(_accepting, lambda m, rng: rng.uniform(low, high, m))

    rivals = {
        "Your values are uniform, as the proposals are. Is any ever rejected, and is a "
        "new one drawn when it is?": accepting(lambda x: 1),
        "Your values are rare where f is high and common where it is low. Do you keep "
        "the points above the curve?": accepting(lambda x: 1 - f(x) / height),
        "The peak of the density is cut off where f passes 1. Do your points reach "
        "the full height of the box?": accepting(f),
        "The peak of the density is cut off where f passes 1/height. Is the height on "
        "the wrong side of the comparison?": accepting(lambda x: f(x) * height),
        "Your values are the heights of the accepted points. Return their positions.": (
            lambda rng, n: f(law.rvs(n, random_state=rng)) * rng.random(n)
        ),
    }
    return Sample(law, rivals)


@exercise(
    "Your c works for {}.",
    Case(a=2, b=5),
    Case(a=2, b=2),
    Case(a=3.5, b=1.2),
    Case(a=30, b=12),
)
def envelope(a: float, b: float) -> float:
    return float(stats.beta.pdf((a - 1) / (a + b - 2), a, b))


@envelope.expects
def _(a: float, b: float) -> Results:
    return Results(lambda seen: _require_bound(float(numbers(seen.result, ())), a, b))


def _require_bound(c: float, a: float, b: float) -> str:
    case = f"a = {a}, b = {b}"
    if not np.isfinite(c):
        raise Fault("not finite", f"Your c is {show(c)}. It must be a finite number.")
    law, mode = stats.beta(a, b), (a - 1) / (a + b - 2)
    peak = float(law.pdf(mode))
    if c > _LOOSE * peak:
        return (
            f"It is valid but loose: with {case}, it costs {c:.3g} proposals a "
            f"value, where {peak:.3g} would do."
        )
    if c < (1 - _ROUNDING) * peak and agree(c, peak):
        return (
            f"Strictly it is no bound: with {case}, it is {peak - c:.1g} below "
            "the peak, which a search can step over. That is too little to matter "
            "here, but setting the derivative to 0 finds the peak exactly."
        )
    if c >= peak or agree(c, peak):
        return ""
    mean, beta = law.mean(), special.beta(a, b)
    causes = {
        "Yours is the reciprocal: the chance of acceptance.": 1 / peak,
        "Yours is the position of the peak, not its height.": mode,
        "Yours leaves out the density's normalising constant.": peak * beta,
        "Yours is the density at the mean, and the peak is elsewhere.": law.pdf(mean),
        "Yours is the density at 1/2, and the peak is elsewhere.": law.pdf(0.5),
    }
    near = "A grid can step over the peak: find it exactly, or leave a margin."
    otherwise = near if c > 0.99 * peak else "Values near the peak would be too rare."
    cause, x = first(causes, partial(agree, c)) or otherwise, np.linspace(0, 1, 301)
    both = {"your c": np.full(len(x), c)}, {f"Beta({a}, {b}) density": law.pdf(x)}
    picture = curves(x, *both, "The density should stay under c", "x", "density")
    message = f"Your c is too small: the density's peak is {apart(peak, c)}."
    raise Fault("value", message, cause, picture=picture)


@exercise(
    "Your values fit {}.",
    Case(
        "Beta(2, 2) from uniform proposals",
        f=lambda x: 6 * x * (1 - x),
        propose=lambda m, rng: rng.random(m),
        g=np.ones_like,
        c=1.5,
        law=stats.beta(2, 2),
    ),
    Case(
        "Gamma(2) from exponential proposals",
        f=lambda x: x * np.exp(-x),
        propose=lambda m, rng: -2 * np.log(1 - rng.random(m)),
        g=lambda x: np.exp(-x / 2) / 2,
        c=4 * np.exp(-1),
        law=stats.gamma(2),
        hint="Here g is not 1.",
    ),
    method="rejection",
    allows=["exponential"],  # for a test in logarithms
)
def rejection(
    f: Function, propose: Function, g: Function, c: float, n: int, rng: Generator
) -> Floats:
    kept = np.empty(0)
    while len(kept) < n:
        y = propose(n, rng)
        kept = np.append(kept, y[rng.random(n) * c * g(y) <= f(y)])
    return kept[:n]


@rejection.expects
def _(f: Any, propose: Any, g: Any, c: float, law: Any) -> Sample:
    accepting = partial(_accepting, propose)

    def unrepaired(rng: Generator, n: int) -> Floats:
        u, y = rng.random(n), propose(n, rng)
        for _round in range(300):  # the few that still wait are left out
            waiting = u * c * g(y) > f(y)
            y[waiting] = propose(waiting.sum(), rng)
        return y[~waiting]

    rivals = {
        "Your values have the same fault as the suspect's: there are too many where "
        "f/g is high. Are your rounds independent of each other?": unrepaired,
        "Your values follow g, as the proposals do. Is a rejected proposal ever "
        "replaced by a new one?": accepting(lambda y: 1),
        "Your values follow the product of f and g. Does g appear in your test?": (
            accepting(lambda y: f(y) / c)
        ),
        "Your test multiplies by g, where it should divide. Are brackets missing?": (
            accepting(lambda y: f(y) * g(y) / c)
        ),
        "Your values follow the lower of f and g. Does c appear in your test?": (
            accepting(lambda y: f(y) / g(y))
        ),
    }
    return Sample(law, rivals, most=40_000)


@exercise(
    "Your values are standard normal.",
    method="rejection",
    allows=["exponential", "bernoulli"],
)
def normal_by_rejection(n: int, rng: Generator) -> Floats:
    kept = np.empty(0)
    while len(kept) < n:
        y = -np.log(1 - rng.random(2 * n))
        kept = np.append(kept, y[rng.random(2 * n) <= np.exp(-((y - 1) ** 2) / 2)])
    return np.where(rng.random(n) < 0.5, -1, 1) * kept[:n]


@normal_by_rejection.expects
def _() -> Sample:
    accepting = partial(_accepting, lambda m, rng: rng.laplace(size=m))

    rivals: Rivals = {
        "Your bell is too narrow, as when the chance of acceptance is proportional to "
        "f alone. Divide by the proposal's density g.": accepting(
            lambda y: np.exp(-(y**2) / 2)
        ),
        "Your constant c is too small, so the chance of acceptance passes 1 where f/g "
        "is high. Where does that ratio peak?": [
            accepting(lambda y: np.exp(abs(y) - y**2 / 2)),
            accepting(lambda y: np.sqrt(2 / np.pi) * np.exp(abs(y) - y**2 / 2)),
        ],
    }
    return Sample(stats.norm(), rivals)


@exercise(
    "Your values follow the normal tail for a = 1, 6 and 2.5.",
    Case(a=1),
    Case(a=6),  # before the middle one, which discarding would take gigabytes to do
    Case(a=2.5),
    thrifty(50, _TRIES, a=6),
    method="rejection",
    allows=["exponential"],
)
def normal_tail(a: float, n: int, rng: Generator) -> Floats:
    kept = np.empty(0)
    while len(kept) < n:
        y = a - np.log(1 - rng.random(2 * n)) / a
        kept = np.append(kept, y[rng.random(2 * n) <= np.exp(-((y - a) ** 2) / 2)])
    return kept[:n]


@normal_tail.expects
def _(a: float) -> Sample:
    rivals = {
        "Your values are a plus an exponential, as the proposals are. Is any ever "
        "rejected?": stats.expon(a, 1 / a),
        "Your tail falls too fast, as when a proposal y is accepted with chance "
        "exp(−y²/2), which is f alone. The chance is f(y) / (c g(y)): divide by the "
        "proposal's density g.": stats.truncnorm(2 * a, np.inf, -a),
        "Your values are the distances beyond a, with the right distribution. Return "
        "the normal values themselves.": stats.truncnorm(a, np.inf, -a),
        "Your values are a + |Z|. That moves the middle of the bell to a, but the tail "
        "beyond a falls much faster.": stats.halfnorm(a),
    }
    slow = (
        f"Only one normal in about {number(1 / stats.norm.sf(a), 1)} lies beyond {a}, "
        "so drawing normals and discarding them is too slow here. Use proposals that "
        "start at a. If yours do, how near to 1 does the chance of acceptance get?"
    )
    # Far out, inversion has few distinct floats to land on.
    most, hints = (100_000, {}) if a < 4 else (5000, {"too slow": slow})
    return Sample(stats.truncnorm(a, np.inf), rivals, most=most, hints=hints)


_QUARTIC_AREA = 1.8128  # of exp(-x**4), as the lesson gives it


def _quartic_constant(sd: Any) -> Any:
    """The peak of f/g, which lies at x = 1 / (2 sd)."""
    return sd * np.sqrt(2 * np.pi) * np.exp(1 / (16 * sd**4)) / _QUARTIC_AREA


@exercise("Your envelope covers the density, at under 1.3 proposals a value.")
def quartic_envelope() -> tuple[float, float]:
    sd = 0.5**0.5
    return sd, float(_quartic_constant(sd))


def _require_quartic_envelope(seen: Seen) -> None:
    sd, c = numbers(seen.result, (2,), "the pair (sd, c)")
    if not (0 < sd < np.inf and 0 < c < np.inf):
        message = f"Both sd and c must be positive, not {show(sd)} and {show(c)}."
        raise Fault("value", message)
    needed = _quartic_constant(sd)
    if c < (1 - 2e-5) * needed:  # 1.8128 has five digits
        x = np.linspace(-2.5, 2.5, 401)
        title = "The density should stay under the envelope"
        envelope = {"your envelope": c * stats.norm.pdf(x, scale=sd)}
        density = {"density": np.exp(-(x**4)) / _QUARTIC_AREA}
        raise Fault(
            "value",
            "Your envelope dips below the density, so c is too small for this sd. At "
            f"worst the density is {show(float(needed / c))} times the envelope.",
            picture=curves(x, envelope, density, title, "x", "density"),
        )
    if c >= 1.3:
        advice = "This sd allows a smaller c." if needed < 1.3 else "Try another sd."
        message = f"Your envelope is valid, but costs {c:.3g} proposals a value."
        raise Fault("value", message, advice)


quartic_envelope.expects(lambda: Results(_require_quartic_envelope))
