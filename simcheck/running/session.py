"""One function on one case: guarded calls that fill a record."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from simcheck.running.guard import Guard, Overtime, Overweight
from simcheck.running.inspecting import mishap_of
from simcheck.running.record import Record
from simcheck.running.rerouting import Rerouting
from simcheck.running.watcher import Watcher

T = TypeVar("T")

TIME_LIMIT = 10.0  # seconds for one call that asks for little
_STOPS = (Exception, SystemExit, Overtime, Overweight)


class Ended(Exception):
    """The run is over, and the record says why."""


class Effort(NamedTuple):
    """`size` values, or at most that many calls, unless they take over `seconds`."""

    size: int
    seconds: float
    seed: Any
    thorough: bool = True  # it gathers what is needed for the method, and every cause


class Session:
    def __init__(self, function: Any, record: Record, guard: Guard, effort: Effort):
        self.function, self.record, self.guard = function, record, guard
        self.effort, self.deadline = effort, guard.elapsed() + effort.seconds
        self.rng = Watcher(effort.seed)
        self.answer: Callable[..., Any] = self._with_case

    def _with_case(self, **more: Any) -> Any:
        """The function gets copies of lists and arrays, which it may spoil."""
        self.record.latest = given = {**self.record.case, **more}
        values = (given[name] for name in self.record.parameters or ())
        mutable = (list, np.ndarray)
        return self.function(*[v.copy() if type(v) in mutable else v for v in values])

    def attempt(
        self, action: Callable[[], T], extra: float = 0, n: int | None = None
    ) -> T:
        """Return `action()`. Whatever stops it, but an interrupt, is noted."""
        try:
            return self.guard.call(action, TIME_LIMIT + extra)
        except _STOPS as error:
            self.record.mishap = mishap_of(error, n)
        raise Ended

    def gather(self, take: Callable[[], T], most: int, ends: Any = ()) -> list[T]:
        """`most` results, in ever longer attempts, or up to the exception `ends`."""
        found: list[T] = []

        def reach(count: int) -> bool:
            with suppress(ends):
                found.append(take())
                while len(found) < count and self.guard.spent <= self.deadline:
                    found.append(take())
                return len(found) < most
            return False

        while not self.record.hurried and self.attempt(
            partial(reach, min(2 * len(found) + 1, most)), 2 * self.guard.spent
        ):
            self.record.hurried = self.guard.spent > self.deadline
        return found

    @contextmanager
    def rerouted(self) -> Iterator[Watcher]:
        """A watcher of all sources. If the function fails under it, so be it."""
        watcher = Watcher(0)
        rerouting = Rerouting(self.function, watcher)
        cut, self.guard.output.cut = self.guard.output.cut, True
        with suppress(*_STOPS), rerouting.active():
            yield watcher
        self.guard.output.cut = cut
        watcher.hand_out(None)  # the function may have kept it
        direct = {k: v for k, v in self.rng.uses.items() if k not in watcher.nested}
        self.record.uses = watcher.uses | direct
        if rerouting.lcg:
            self.record.source = "lcg"
        elif not (watcher.drawn or watcher.uses or self.rng.drawn):
            self.record.source = "unseen"
