"""The three entry points. Each check goes once through run, judge and explain."""

import numbers
import reprlib
from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any, NamedTuple

from helpers.stats.target import as_law
from simcheck.exercises import Exercise, look_up
from simcheck.expectations import Sample
from simcheck.explaining import report
from simcheck.judging import judge
from simcheck.judging.method import judge_method
from simcheck.running import Effort, Guard, run
from simcheck.running.inspecting import fingerprint
from simcheck.running.tidying import tidied
from simcheck.verdict import Verdict

ALPHA = 1e-5  # the chance of failing a right answer, shared among an exercise's cases
SIZE = 200_000  # values from a sampler; half as many in each case after the first
ORDERED = 40_000  # of an exercise's values, those that are tested for dependence
SECONDS = 30.0  # only a function that needs longer than this is asked for fewer
SEED = 0

_SAME = (
    "This is the same function as last time. If you have changed it, run its cell "
    "first."
)


class _Checked(NamedTuple):
    fingerprint: Hashable
    verdict: Verdict
    untidy: bool


_latest: dict[str, _Checked] = {}  # for each exercise


def check(sampler: Any, target: Any, *, alpha: float = ALPHA) -> Verdict:
    """Judge whether a sampler gives independent values from a target distribution.

    Parameters
    ----------
    sampler
        A function `f(n, rng)` or `f(n)` that returns n values, a function `f()` that
        returns one (or a pair), or a finished sample.
    target
        A SciPy distribution, a dict from value to probability, a pair (values,
        probabilities), or `helpers.stats.from_density(f, low, high)`.
    alpha
        The most that the chance of failing a right sampler may be.

    Returns
    -------
    Verdict
        True if the check passed. Otherwise its message says what is wrong, and a
        notebook shows a picture of the fault. An exception in the sampler is a
        verdict too; only an unusable `target` or `alpha` raises one.

    Examples
    --------
    >>> import numpy as np
    >>> from scipy import stats
    >>> verdict = check(lambda n, rng: -2 * np.log(rng.random(n)), stats.expon(0, 0.5))
    >>> verdict.passed
    False
    >>> verdict.message[:53]
    'Your values fit an exponential with rate 0.5, not 2. '
    """
    if not (isinstance(alpha, numbers.Real) and 0 < float(alpha) < 1):
        raise ValueError(f"alpha must be a number between 0 and 1; got {alpha!r}")
    if hasattr(sampler, "cdf") and hasattr(sampler, "support"):
        raise TypeError(
            "sampler must be a function or a sample, and the target comes second; "
            f"got the distribution {reprlib.repr(sampler)}"
        )
    expected = Sample(as_law(target))
    with Guard() as guard:
        record = run(sampler, expected, guard, Effort(SIZE, SECONDS, SEED))
        outcome = judge(record, expected, float(alpha))
        return report.on_sampler(outcome, expected, SIZE, float(alpha))


def check_exercise(
    name: str, function: Callable[..., Any], *, strict: bool = True
) -> Verdict:
    """Check your function for one of the lessons' exercises.

    The function is tried on several sets of arguments. Fixed results are compared
    with the right ones; random ones are tested, and a right answer fails about once
    in 100,000 checks at most.

    Parameters
    ----------
    name
        The name of the exercise, as given in the lesson.
    function
        The function itself, not the result of calling it.
    strict
        Whether right values fail, with the kind "method", if they come from a
        ready-made sampler or by another algorithm than the exercise sets.

    Examples
    --------
    >>> check_exercise("uniform", lambda low, high, n, rng: ...).attempted
    False
    >>> check_exercise("uniform", lambda low, high, n, rng: rng.uniform(low, high, n))
    Not right yet. Your values are right, but they come from `rng.uniform`. This \
exercise is to make them from uniforms.
    """
    exercise = look_up(name)
    if complaint := exercise.cannot_call(function):
        return Verdict(False, complaint, kind="type", cause=complaint)
    verdict, untidy = _check(exercise, function, strict)
    if not strict:
        return verdict
    before, now = _latest.get(name), _Checked(fingerprint(function), verdict, untidy)
    _latest[name] = now
    if before and before.fingerprint == now.fingerprint and verdict.attempted:
        return replace(verdict, aside=_SAME)
    return verdict


def _check(
    exercise: Exercise, function: Callable[..., Any], strict: bool
) -> tuple[Verdict, bool]:
    """The verdict, and whether the function's results are of an unusual form."""
    count, parameters = len(exercise.cases), exercise.parameters
    runs = []
    with Guard() as guard:
        for i, case in enumerate(exercise.cases):
            share = 1 / (count - i) if i else 2 / (count + 1)
            seconds = share * (SECONDS - guard.elapsed())
            effort = Effort(
                SIZE // 2 if i else SIZE, seconds, [SEED, i], thorough=not i
            )
            expected = exercise.expect(case)
            record = run(function, expected, guard, effort, parameters, case.arguments)
            runs.append((case, record, expected))
            if record.was_stopped:  # else go on: what passes is a clue too
                break
        outcomes = {
            case: judge(record, expected, ALPHA / count, ORDERED // 4 if i else ORDERED)
            for i, (case, record, expected) in enumerate(runs)
        }
        rules = exercise.blocks, exercise.barred, exercise.method
        if strict and (other := judge_method([*outcomes.values()], *rules)):
            verdict = report.on_method(other, exercise.method, exercise.allows)
        else:
            verdict = report.on_cases(outcomes, exercise.praise)
    return verdict, any(outcome.record.untidy for outcome in outcomes.values())


def yours(name: str, function: Callable[..., Any]) -> Callable[..., Any]:
    """Your function for an exercise if it passes its check, or else the course's own.

    One line says which. A function is not checked again until it has changed, or one
    that it calls has. If it returns a generator, or two arrays, or a count beside its
    values, the experiment still gets one row of values.

    >>> uniform = yours("uniform", lambda low, high, n, rng: ...)
    Using the course's uniform until you have written your own.
    """
    exercise = look_up(name)
    known = _latest.get(name)
    fresh = known and known.fingerprint == fingerprint(function)
    verdict = known.verdict if known and fresh else check_exercise(name, function)
    if verdict.passed:
        print(f"Using your {name}.")
        if not _latest[name].untidy:
            return function
        expected = exercise.expect(exercise.cases[0])
        law = expected.law if isinstance(expected, Sample) else None
        return tidied(function, exercise.parameters, law)
    why = "yours passes its check" if verdict.attempted else "you have written your own"
    print(f"Using the course's {name} until {why}.")
    return exercise.solution
