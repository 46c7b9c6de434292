"""Judge arrival times by many runs: their number, their places and their gaps."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import stats

from helpers.stats.target import Floats, as_law
from simcheck.expectations import Arrivals
from simcheck.judging.findings import BadArrivals
from simcheck.judging.results import numbers
from simcheck.judging.samples import finite, fits


def mean_count(rate: Any, horizon: float) -> Callable[[Any], Floats]:
    """The expected number of arrivals up to each time."""
    # Midpoints that crowd towards time 0, where a rate may be infinite.
    t = horizon * np.linspace(0, 1, 20_001) ** 3
    heights = rate((t[1:] + t[:-1]) / 2) if callable(rate) else rate
    totals = np.append(0, np.cumsum(heights * np.diff(t)))
    return lambda times: np.interp(times, t, totals)


def failed_test(runs: list[Floats], rate: Any, horizon: float, alpha: float) -> Any:
    """The first test that the runs fail as a Poisson process of this rate, or None."""
    clock = mean_count(rate, horizon)
    total, counts = float(clock(horizon)), np.array(list(map(len, runs)))
    if not fits(counts * 1.0, as_law(stats.poisson(total)), alpha / 3):
        return "count"
    # On the clock of the mean count, and end to end, the runs make a process of rate 1.
    times = clock(np.concatenate(runs))
    if len(times) and not fits(times / total, as_law(stats.uniform()), alpha / 3):
        return "times"
    gaps = np.diff(times + total * np.repeat(np.arange(len(runs)), counts))
    sure = max(int(total * len(runs) - 8 * np.sqrt(total * len(runs))), 0)
    if sure and not fits(gaps[:sure].clip(0), as_law(stats.expon()), alpha / 3):
        return "gaps"
    return None


def judge_arrivals(results: list[Any], expected: Arrivals, alpha: float) -> None:
    runs = [numbers(result, (-1,), "a list of arrival times") for result in results]
    times, horizon = finite(np.concatenate(runs)), expected.horizon
    certain: dict[Any, Any] = {
        "late": (times > horizon).any(),
        "early": (times <= 0).any(),
        "order": any((np.diff(run) < 0).any() for run in runs),
        "same": len(times) and all(np.array_equal(run, runs[0]) for run in runs),
    }
    test = next(filter(certain.get, certain), None)
    if test := test or failed_test(runs, expected.rate, horizon, alpha):
        mean = float(mean_count(expected.rate, horizon)(horizon))
        raise BadArrivals(test, expected, runs, mean)
