"""The plan for a sampler: small and odd calls, a large sample, then chosen uniforms."""

from collections.abc import Iterator
from contextlib import closing, suppress
from copy import copy
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from helpers.stats.target import Floats, Law
from simcheck.expectations import Sample
from simcheck.running.confusions import swaps
from simcheck.running.reading import read, require_attempt
from simcheck.running.record import EVEN, ODD, Call, Unreadable
from simcheck.running.session import Ended, Session
from simcheck.running.styles import TakesNoCount, adapt
from simcheck.running.tidying import is_plain
from simcheck.running.tracing import trace

BATCH = 20_000
_SMALL = (4, 7, 1, 2, 3, 101, 101, ODD, EVEN)
_MOST_DRAWN = 4_000_000  # random numbers for one batch: 32 MB
_STARTS, _START = 100, 8
_SWAPPED = 4000
_PROBING = 4.0  # seconds


def sample(session: Session, expected: Sample) -> None:
    """Record values from a function or an iterator, or a whole sample."""
    function, record, law = session.function, session.record, expected.law
    size = min(session.effort.size, expected.most or session.effort.size)
    if isinstance(function, Iterator):
        _one_at_a_time(session, law, size, function.__next__)
        return
    if not callable(function):
        session.attempt(lambda: require_attempt(function))
        values, record.paired = session.attempt(lambda: read(function, law))
        record.calls.append(Call({}, values))
        return
    if record.parameters is None:
        session.answer, record.counted = session.attempt(partial(adapt, function))
    elif "n" in record.parameters:
        record.counted = "n"
    try:
        if record.counted:
            _in_batches(session, law, size)
    except Ended:
        if not isinstance(record.error, TakesNoCount):
            raise
        record.calls, record.mishap, record.counted = [], None, None
    if not record.counted:
        _one_at_a_time(session, law, size, partial(session.answer, rng=session.rng))
    _probe(session, law, session.effort.thorough)


def _values(session: Session, law: Law, rng: Any, n: int) -> tuple[Floats, bool]:
    result = session.answer(rng=rng, n=n)
    session.record.untidy |= not is_plain(result, n)
    if isinstance(result, Iterator):
        result = list(islice(result, 2 * n + 2))
        if len(result) > 2 * n + 1:
            raise Unreadable("endless", n)
    require_attempt(result)
    return read(result, law, n)


def _in_batches(session: Session, law: Law, size: int) -> None:
    record, guard, rng = session.record, session.guard, session.rng
    pace = 0.0  # the least time that a value has taken

    def ask(n: int) -> None:
        nonlocal pace
        start, drawn = guard.elapsed(), rng.drawn
        call = partial(_values, session, law, rng, n)
        values, paired = session.attempt(call, 4 * n * pace, n if pace else None)
        taken = max(guard.elapsed() - start, 1e-9) / n
        pace = min(pace or taken, taken)
        record.calls.append(Call({"n": n}, values, rng.drawn - drawn))
        # Two arrays may hold n values each, or half of n, rounded either way.
        right = (n, 2 * n, n - n % 2, n + n % 2) if paired else (n,)
        record.paired = paired
        record.miscounted |= len(values) not in right

    def affordable() -> float:
        return (session.deadline - guard.spent) / pace

    start = guard.elapsed()
    for n in _SMALL:
        hurry = guard.spent - start > (session.deadline - start) / 3
        if not record.calls or (not hurry or n == EVEN) and affordable() > 3 * n:
            try:
                ask(n)
            except Ended:
                if getattr(record.error, "share", 1) < 1:
                    ask(EVEN)  # some values are None, and more of them will tell which
                raise
    if record.miscounted:
        raise Ended
    record.first, last = len(record.calls), record.calls[-1]
    each = max(last.drawn / last.arguments["n"], 1)
    batch = min(BATCH, max(int(_MOST_DRAWN / each) // 100 * 100, 100))
    while size > 0 and not record.miscounted:
        n = min(batch, size, 20 * max(call.arguments["n"] for call in record.calls))
        if affordable() < n:
            record.hurried = True
            n = int(affordable()) // 20 * 20
            if n <= 0:
                break
        ask(n)
        size -= len(record.calls[-1].result)


def _one_at_a_time(session: Session, law: Law, size: int, take: Any) -> None:
    """`take()` gives a value, a pair or a whole block, or an iterator of those."""

    def kept() -> Any:  # a function may refill and return the same array
        return copy(result) if hasattr(result := take(), "__setitem__") else result

    results = session.gather(kept, 1, StopIteration)
    width, count = 1, 1000  # after a None, enough to tell how often that comes
    if results and isinstance(results[0], Iterator):
        return _one_at_a_time(session, law, size, results[0].__next__)
    if results and results[0] is not None:
        session.attempt(lambda: require_attempt(results[0]))
        width = max(len(session.attempt(lambda: read(results[0], law))[0]), 1)
        count = max(-(-size // width), 2)
    results += session.gather(kept, count - 1, StopIteration)
    session.record.paired = width == 2
    for part in results if width > 2 else [results]:
        values = session.attempt(partial(read, part, law))[0]
        session.record.calls.append(Call({}, values))


def _probe(session: Session, law: Law, thorough: bool) -> None:
    """Many short calls, and then chosen uniforms. Neither may take long."""
    record, guard = session.record, session.guard

    def values(rng: Any, n: int) -> Floats:
        if record.counted:
            return _values(session, law, rng, n)[0]
        return read(session.answer(rng=rng), law)[0]

    def starts(rng: Any) -> None:
        end = guard.spent + 1
        for _ in range(_STARTS if record.counted and thorough else 1):
            record.starts.append(values(rng, _START))
            record.singles.append(values(rng, 1)[:1])
            if guard.spent > end:
                break

    def many(rng: Any) -> Floats:
        calls = 1 if record.counted else _SWAPPED
        return np.concatenate([values(rng, _SWAPPED) for _ in range(calls)])

    with session.rerouted() as watcher:
        watcher.hand_out(np.empty(0))
        guard.call(lambda: starts(watcher), _PROBING)
        if not law.slow and not record.hurried:
            two = partial(values, watcher, 2)
            traced = partial(trace, two, watcher, law, thorough)
            record.trace = guard.call(traced, _PROBING)
        watcher.hand_out(None)
        with closing(swaps(session.function, record.names if thorough else ())) as each:
            for swap in each:
                with suppress(Exception):
                    record.swapped[swap] = guard.call(partial(many, watcher), _PROBING)
