"""What a function is expected to do. Each kind is plain data, which all layers read."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np

from helpers.stats.target import Floats, Law, as_law

# A known mistake: the SciPy distribution that it gives, or a sampler `(rng, n)` that
# makes it. That may also take `seen`, the student's values, to fit itself to them.
Rival = Any
Rivals = Mapping[str, Rival]  # what to say, and the mistake or a list of its forms
# What a slip does, in words that can follow "a formula that", and its settings.
Slips = Mapping[str, Mapping[str, Any]]
Calls = Iterable[Mapping[str, Any]]
# "pair" is one value, or two, from a radius and an angle.
Method = Literal["inversion", "rejection", "composition", "pair", "alias"]


@dataclass(frozen=True)
class Expectation:
    """`hints` adds a sentence to a kind of fault, such as "too slow".

    A key may also be the name of an exception, or "shapes" for arrays that do not fit.
    """

    hints: Mapping[str, str] = field(default_factory=dict, kw_only=True)


class Case:
    """One set of arguments to try, without n and rng.

    `label` names the case in messages, in place of its arguments. `hint` says what is
    special about it, and is shown if the answer fails here and on no earlier case.
    `expects` stands in for what the exercise expects of its other cases.
    """

    def __init__(
        self, label: str = "", /, *, hint: str = "", expects: Any = None, **given: Any
    ) -> None:
        self.label, self.hint, self.expects = label, hint, expects
        self.arguments = given


@dataclass(frozen=True)
class Sample(Expectation):
    """Independent values from `target`: n of them, or one a call if there is no n.

    `most` caps the number of values. `pair(u, v)` is the value that two uniforms
    make, if they do. `family` builds the target from the case's arguments of the
    same names, and is called `name`; a diagnosis refits those arguments. SciPy's
    common families need neither.
    """

    target: Any
    slips: Rivals = field(default_factory=dict)
    _: KW_ONLY
    most: int | None = None
    pair: Callable[[Floats, Floats], Floats] | None = None
    family: Callable[..., Any] | None = None
    name: str = "distribution"

    @cached_property
    def law(self) -> Law:
        return as_law(self.target)


@dataclass(frozen=True)
class Exact(Expectation):
    """The result `formula()`, to within a relative `tolerance`.

    A wrong one is held against `formula(**settings)` for each slip, then for slips in
    twos and threes. `parts` names the members of a tuple, `count_hint` explains the
    length of an array, and `note` follows the message for wrong numbers.
    """

    formula: Callable[..., Any]
    slips: Slips = field(default_factory=dict)
    _: KW_ONLY
    parts: Sequence[str] = ()
    count_hint: str = ""
    note: str = ""
    tolerance: float = 1e-6


@dataclass(frozen=True)
class Estimate(Expectation):
    """The pair (estimate, standard error) of `truth`, from a sample of size n.

    `variance` is the most that the cost times the estimate's variance may be, and
    `plain` what it is for the plain mean. The cost is n, unless `cost` names an
    argument, a function: then it is how many points that is called at, n at most.
    `biases` has wrong values of the estimate, and `bars` wrong ratios of the reported
    standard error to the true one, each under what to say. The estimate must be
    close to normal at this `n`.
    """

    truth: float
    _: KW_ONLY
    variance: float | None = None
    plain: float | None = None
    cost: str | None = None
    biases: Mapping[str, float] = field(default_factory=dict)
    bars: Mapping[str, float] = field(default_factory=dict)
    n: int = 500
    calls: int = 600


@dataclass(frozen=True)
class Arrivals(Expectation):
    """The sorted times in (0, horizon] of a Poisson process.

    `rate` is a number, or a function of time that takes arrays. `slips` has wrong
    rates of the same two forms, each under what to say.
    """

    rate: float | Callable[[Floats], Floats]
    horizon: float
    slips: Mapping[str, Any] = field(default_factory=dict)
    _: KW_ONLY
    calls: int = 3000


@dataclass(frozen=True)
class Seen:
    """What a rule is shown: the arguments and the result of each call.

    The rule's tests together may fail a right answer with chance `alpha` at most.
    """

    arguments: list[dict[str, Any]]
    results: list[Any]
    drawn: int  # random numbers, in the first call
    alpha: float

    @property
    def result(self) -> Any:
        return self.results[0]


@dataclass(frozen=True)
class Results(Expectation):
    """Any other property. `rule` raises `Fault`, or may return a remark for the pass.

    `calls` is a number of calls, or a list with more arguments for each, or a function
    that makes such a list from a generator. A slow answer may be cut short after 100
    of a number, or the `fewest` of a list. `then` keeps each result, under the guard.
    `wanted` describes the result, for a message about shapes.
    """

    rule: Callable[[Seen], str | None]
    calls: int | Calls | Callable[[np.random.Generator], Calls] = 1
    _: KW_ONLY
    fewest: int | None = None
    then: Callable[[Any], Any] = copy
    wanted: str = ""
