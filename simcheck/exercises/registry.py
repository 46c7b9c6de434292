"""What an exercise consists of, and the table of them all."""

import inspect
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

import numpy as np

from simcheck.expectations import Case, Expectation, Method
from simcheck.explaining.words import show

# Building blocks that are only uniforms in another form. An exercise may bar them.
_PLAIN = {"uniform", "integers", "shuffle"}


@dataclass
class Exercise:
    solution: Callable[..., Any]
    praise: str
    cases: Sequence[Case]
    method: Method | None
    allows: Sequence[str]
    bars: Sequence[str]
    _expect: Callable[..., Expectation] = field(init=False)

    @property
    def name(self) -> str:
        return self.solution.__name__

    @property
    def lesson(self) -> int:
        return int(re.findall(r"\d+", self.solution.__module__)[-1])

    @property
    def parameters(self) -> tuple[str, ...]:
        return tuple(inspect.signature(self.solution).parameters)

    @property
    def blocks(self) -> set[str]:
        return (_PLAIN - set(self.bars)) | set(self.allows)

    @property
    def barred(self) -> set[str]:
        """The library functions that would do the exercise for the student."""
        return set(self.bars) - _PLAIN

    def expects(self, function: Callable[..., Expectation]) -> None:
        """Decorates the function from a case's arguments to what is expected there."""
        self._expect = function

    def expect(self, case: Case) -> Expectation:
        with np.errstate(all="ignore"):  # a slip may well divide by 0
            return case.expects or self._expect(**case.arguments)

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        """One solution may be built on another."""
        return self.solution(*args, **kwargs)

    def cannot_call(self, function: Any) -> str:
        """Why the function cannot be called as the exercise will call it, if so."""
        if not callable(function):
            call = f'check_exercise("{self.name}", my_{self.name})'
            return (
                "The check needs your function itself, so that it can call it with "
                f"arguments of its own. Write {call}, with no brackets after the "
                "function's name."
            )
        try:
            signature = inspect.signature(function)
        except (TypeError, ValueError):  # some compiled functions do not have one
            return ""
        ours, theirs = self.parameters, tuple(signature.parameters)
        with suppress(TypeError):
            bound = signature.bind(*ours).arguments
            if set(bound) != set(ours) or tuple(bound) == ours:
                return ""
        return (
            f"This exercise calls your function with ({', '.join(ours)}), in that "
            f"order, but yours takes ({', '.join(theirs)}). Keep the first line of the "
            "scaffold as it was."
        )


EXERCISES: dict[str, Exercise] = {}


def exercise(
    praise: str,
    *cases: Case,
    method: Method | None = None,
    allows: Sequence[str] = (),
    bars: Sequence[str] = (),
) -> Callable[[Callable[..., Any]], Exercise]:
    """Decorates the course's own solution, which gives the name and the parameters.

    `praise` is the message of a pass; a {} in it stands for the cases. `method` is the
    algorithm that is set, if one is. `allows` names the ready-made samplers that may
    be used, as `helpers` names them, such as "normal": that covers NumPy's, SciPy's
    and those of `random`. "uniform", "integers" and "shuffle" are allowed unless it
    `bars` them, and "anything" allows all. `bars` may also name a library function
    that would do the work, such as "cholesky".
    """

    def register(solution: Callable[..., Any]) -> Exercise:
        made = Exercise(solution, praise, cases or [Case()], method, allows, bars)
        if EXERCISES.setdefault(made.name, made) is not made:
            raise ValueError(f"two exercises are named {made.name}")
        return made

    return register


def look_up(name: str) -> Exercise:
    if not isinstance(name, str):
        raise TypeError(
            f"name must be the name of an exercise, not {show(name)}; "
            'the name comes first, as in check_exercise("pareto", my_pareto)'
        )
    if name not in EXERCISES:
        if near := get_close_matches(name.lower(), EXERCISES, cutoff=0.55):
            advice = f"did you mean {' or '.join(map(repr, near))}?"
        else:
            advice = f"the exercises are {', '.join(sorted(EXERCISES))}"
        raise ValueError(f"name {show(name)} is not an exercise; {advice}")
    return EXERCISES[name]
