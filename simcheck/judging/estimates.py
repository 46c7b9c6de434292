"""Judge an estimator by many runs: its bias, its error bar, and its variance."""

from typing import Any

import numpy as np
from scipy import stats

from simcheck.expectations import Estimate
from simcheck.judging.findings import BadEstimate
from simcheck.judging.results import numbers
from simcheck.judging.samples import finite
from simcheck.running.record import Record

# A coefficient estimated from the same sample leaves a bias and an error bar that are
# off by O(1/n). These allow for that, as shares of the estimates' standard deviation.
_BIAS, _BAR = 0.15, 0.04


def judge_estimate(record: Record, expected: Estimate, alpha: float) -> None:
    wanted = "the pair (estimate, standard error)"
    pairs = np.array([numbers(call.result, (2,), wanted) for call in record.calls])
    estimates, bars = finite(pairs).T
    runs, sd, bar = len(pairs), estimates.std(ddof=1), np.sqrt(np.mean(bars**2))
    cost = sum(c.cost for c in record.calls) / runs if expected.cost else expected.n
    z = stats.t.isf(alpha / 6, runs - 1)
    # The standard error of the logarithm of a variance grows with the kurtosis.
    kurtosis = max(np.mean((estimates - estimates.mean()) ** 4) / (sd or 1) ** 4, 3)
    blur = np.sqrt((kurtosis - 1) / runs)
    bar_blur = np.std(bars**2) / (bar or 1) ** 2 / np.sqrt(runs)
    failed: dict[Any, Any] = {
        "constant": np.ptp(estimates) == 0,
        "bias": abs(estimates.mean() - expected.truth)
        > sd * (z / np.sqrt(runs) + _BIAS),
        "negative bar": bars.min() < 0,
        "error bar": not abs(np.log(bar / sd))
        <= z * np.hypot(blur, bar_blur) / 2 + _BAR,
        "variance": cost * sd**2 > (expected.variance or np.inf) * np.exp(z * blur),
        "cost": cost > 1.05 * expected.n,
    }
    for test in filter(failed.get, failed):
        raise BadEstimate(test, expected, estimates, sd, bar, cost)
