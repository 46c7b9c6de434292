"""Run a function as its expectation asks, and hand back the record."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from copy import copy
from itertools import islice
from typing import Any

import numpy as np

from simcheck.expectations import Arrivals, Estimate, Expectation, Results, Sample
from simcheck.running import inspecting
from simcheck.running.guard import Guard, Overtime
from simcheck.running.reading import require_attempt
from simcheck.running.record import Call, Mishap, Record, Unreadable
from simcheck.running.sampling import sample
from simcheck.running.session import Effort, Ended, Session
from simcheck.running.watcher import Watcher

_MOST_YIELDED = 1_000_000
_FEWEST = 100


def run(
    function: Any,
    expected: Expectation,
    guard: Guard,
    effort: Effort,
    parameters: tuple[str, ...] | None = None,
    case: Mapping[str, Any] | None = None,
) -> Record:
    """Call `function` with its `parameters`, or as its own signature suggests."""
    record = Record(case or {}, parameters, names=inspecting.library_names(function))
    session = Session(function, record, guard, effort)
    with suppress(Ended):
        if isinstance(expected, Sample):
            sample(session, expected)
        else:
            _repeat(session, expected)
    record.printed, record.drew = guard.output.used, session.rng.drawn > 0
    record.returns = bool(record.mishap) and inspecting.returns_in_a_branch(function)
    record.notebook = inspecting.notebook_data(function)
    return record


def _repeat(session: Session, expected: Expectation) -> None:
    """The plan for everything but a sampler: a list of calls."""
    record, costs = session.record, []
    calls, fewest = _calls(expected, session.rng)
    calls = calls[: max(session.effort.size, fewest)]
    then = expected.then if isinstance(expected, Results) else copy
    counted = {}
    if isinstance(expected, Estimate) and (name := expected.cost):

        def counting(*args: Any) -> Any:
            costs.append(np.size(args[0]))
            return record.case[name](*args)

        counted[name] = counting

    def call(more: Mapping[str, Any], rng: Watcher = session.rng) -> Call:
        drawn = rng.drawn
        costs.clear()
        result = session.answer(**more, **counted, rng=rng)
        if isinstance(result, Iterator):
            record.untidy, result = True, list(islice(result, _MOST_YIELDED))
        if result is not None:
            require_attempt(result)
            result = then(result)
        return Call(more, result, rng.drawn - drawn, sum(costs))

    waiting = iter(calls)
    record.calls = session.gather(lambda: call(next(waiting)), len(calls))
    if missing := sum(c.result is None for c in record.calls):
        record.mishap = Mishap(Unreadable("none", share=missing / len(record.calls)))
    elif len(record.calls) < fewest:
        record.mishap = Mishap(Overtime())
    elif "rng" in (record.parameters or ()):
        with session.rerouted() as watcher:
            session.guard.call(lambda: call(calls[0], watcher), 2)


def _calls(expected: Expectation, rng: Watcher) -> tuple[list[Mapping[str, Any]], int]:
    """More arguments for each call, and how few of the calls will do."""
    match expected:
        case Estimate(n=n, calls=count):
            return [{"n": n}] * count, min(count, _FEWEST)
        case Arrivals(calls=count) | Results(calls=int(count)):
            return [{}] * count, min(count, _FEWEST)
        case Results(calls=given, fewest=fewest):
            own = np.random.default_rng(rng.bit_generator.spawn(1)[0])
            calls = list(given(own) if callable(given) else given)  # type: ignore[arg-type]
            return calls, min(fewest or len(calls), len(calls))
    return [{}], 1
