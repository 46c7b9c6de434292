"""What happened when a function was run: all that the later layers know of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from numpy.typing import NDArray

from helpers.stats.target import Floats
from simcheck.running.guard import Overtime, Overweight

EVEN, ODD = 1000, 1001  # the sizes whose counts tell the causes of a wrong one apart


class Call(NamedTuple):
    """One call. A sampler's result is its values, with two arrays interleaved."""

    arguments: Mapping[str, Any]  # besides the case's
    result: Any
    drawn: int = 0  # random numbers taken from the rng that was passed in
    cost: int = 0  # points at which an estimator called its integrand


@dataclass(eq=False)
class Unreadable(Exception):
    """A result that is no sample. `values` are any that could be read all the same."""

    why: Literal["blank", "none", "unordered", "complex", "object", "labels", "endless"]
    example: Any = None
    share: float = 1.0
    values: Any = ()


@dataclass(frozen=True)
class Mishap:
    """What ended a run early, and where in the student's code."""

    error: BaseException
    n: int | None = None  # set if earlier calls, for another n, went well
    line: str = ""  # its number, its function and its text
    shapes: dict[str, tuple[int, ...]] = field(default_factory=dict)  # on that line
    unfinished: bool = False  # a `...` is to blame


@dataclass(frozen=True)
class Trace:
    """The first value of a call, as a function of the few uniforms that affect it.

    Row i of `u` gave row i of `x`: that value (NaN for an exception), and the second
    value too if the same uniforms make it. A row is `settled` if it came out the same
    when all other uniforms changed; a rejected proposal is not. The function `forgets`
    if the unsettled rows all give one value when the other uniforms stay the same.
    """

    u: Floats
    x: Floats
    settled: NDArray[Any]
    forgets: bool


@dataclass
class Record:
    case: Mapping[str, Any]  # the arguments of every call
    parameters: tuple[str, ...] | None  # the exercise's, if this is one
    calls: list[Call] = field(default_factory=list)
    latest: Mapping[str, Any] = field(default_factory=dict)  # all of a call's arguments
    mishap: Mishap | None = None
    printed: bool = False
    drew: bool = False  # it asked its rng for something
    untidy: bool = False  # a result was a generator, two arrays, or the like
    hurried: bool = False  # time ran out before the plan did
    returns: bool = False  # some way through the function ends in a return
    notebook: dict[str, Any] = field(default_factory=dict)  # global data that it reads
    uses: dict[str, str] = field(default_factory=dict)  # samplers called: their blocks
    names: set[str] = field(default_factory=set)  # by which it may call a library
    # The rest is for samplers.
    counted: str | None = None  # the parameter that was given n
    first: int = 0  # the calls before this one were small trials
    paired: bool = False
    miscounted: bool = False  # a call gave another number of values than n
    singles: list[Floats] = field(default_factory=list)  # many calls for one value
    starts: list[Floats] = field(default_factory=list)  # many calls for a few values
    # Values made with one function of mathematics in the place of another.
    swapped: dict[tuple[str, str], Floats] = field(default_factory=dict)
    trace: Trace | None = None
    source: Literal["seen", "lcg", "unseen"] = "seen"  # where its uniforms come from

    @property
    def batches(self) -> list[Floats]:
        """The values of each large call; of every call, if time allowed few."""
        large = [call.result for call in self.calls[self.first :]]
        return large if sum(map(len, large)) > 1000 else [c.result for c in self.calls]

    @property
    def error(self) -> BaseException | None:
        return self.mishap.error if self.mishap else None

    @property
    def was_stopped(self) -> bool:
        """Whether the guard ended the run, so that another would take as long."""
        return isinstance(self.error, Overtime | Overweight)
