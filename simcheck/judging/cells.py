"""Cut the line into cells whose probabilities are known, rounding allowed for."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from helpers.stats.target import Floats, Law, Table

# A source with 24 bits, or a CDF found by quadrature, misplaces about this much.
GRAIN = 2.0**-23
_MOST_ATOMS = 4096


@dataclass(frozen=True)
class Precision:
    """How far a right value may lie from the real number that it stands for."""

    relative: float
    absolute: float
    largest: float

    def error(self, x: Any) -> Floats:
        return self.relative * np.abs(x) + self.absolute


def decimals(values: Floats) -> int | None:
    """The number of decimals to which all the values are rounded, if it is under 9."""

    def rounded(part: Floats, places: int) -> bool:
        error = np.abs(np.round(part, places) - part)
        return bool(np.all(error <= np.minimum(1e-15 * np.abs(part), 1e-11)))

    few = values[:: len(values) // 100 + 1]
    return next((k for k in range(9) if rounded(few, k) and rounded(values, k)), None)


def _precision(values: Floats, law: Law) -> Precision:
    """Single precision and five or more decimals are accepted; coarser is a fault."""
    single = np.finfo(np.float32)
    is_single = np.array_equal(values.astype(np.float32), values)
    is_single &= not law.discrete or np.abs(values).max() >= 2**24
    fine_enough = single.eps * abs(law.median) < 0.01 * law.spread
    kind: Any = single if is_single and fine_enough else np.finfo(float)
    relative = 4 * float(kind.eps)
    # Values made by subtraction, as 1 - y is, have no more digits near 0 than near 1.
    smallest = np.abs(values[values != 0]).min(initial=np.inf)
    absolute = max(min(relative * min(law.spread, 1), smallest), float(kind.tiny))
    places = None if law.discrete else decimals(values)
    if places is not None and places >= 4 and 10.0**-places <= 1e-5 * law.spread:
        absolute = max(absolute, 10.0**-places)
    return Precision(relative, float(absolute), float(kind.max))


@dataclass(frozen=True)
class Cells:
    """Cell i is (edges[i - 1], edges[i]]; the first and the last have an open end.

    P(X <= edges[i]) is within `slack[i]` of `cumulative[i]`.
    """

    edges: Floats
    cumulative: Floats
    slack: Floats
    counts: NDArray[np.int64]

    @property
    def n(self) -> int:
        return int(self.counts.sum())

    @cached_property
    def probabilities(self) -> Floats:
        return np.diff(self.cumulative, prepend=0, append=1)

    def spans(self, first: Any, stop: Any) -> tuple[Any, Floats, Floats]:
        """Count, probability and slack of the cells from `first` to before `stop`."""
        counts = np.concatenate([[0], np.cumsum(self.counts)])
        cumulative = np.concatenate([[0], self.cumulative, [1]])
        slack = np.concatenate([[0], self.slack, [0]])
        return (
            counts[stop] - counts[first],
            cumulative[stop] - cumulative[first],
            slack[stop] + slack[first],
        )


def count_in(ordered: Floats, edges: Floats) -> NDArray[np.int64]:
    """How many of the sorted values fall in each cell."""
    below = np.searchsorted(ordered, edges, "right")
    return np.diff(below, prepend=0, append=len(ordered))


def _cells(law: Law, ordered: Floats, precision: Precision) -> Cells:
    """About 300 cells, or one for each value of a discrete target, with their counts.

    The edges come from the target alone, so the counts are multinomial.
    """
    edges = _edges(law)
    edges = edges[np.abs(edges) < precision.largest / 2]
    error = precision.error(edges)
    if isinstance(law, Table):
        error = np.zeros_like(edges)  # the values have been moved on to its points
    below, above = law.cdf(edges - error), law.cdf(edges + error)
    keep = np.abs(above - below) < 0.06  # false for NaN too
    edges, below, above = edges[keep], below[keep], above[keep]
    cumulative = np.maximum.accumulate(np.clip((below + above) / 2, 0, 1))
    slack = np.maximum(np.abs(cumulative - below), np.abs(above - cumulative)) + GRAIN
    return Cells(edges, cumulative, slack, count_in(ordered, edges))


class Tally:
    """Finite values, held against a target."""

    def __init__(self, values: Floats, law: Law) -> None:
        self.values, self.law, self.n = values, law, len(values)
        self.ordered, self.precision = np.sort(values), _precision(values, law)
        self.cells = _cells(law, self.ordered, self.precision)
        self.strays = self.impossible(self.ordered)

    def impossible(self, values: Floats) -> Floats:
        """The values that the target cannot give, even after rounding."""
        law = self.law
        if law.discrete:
            return values[~law.is_atom(values)]
        values = values[(values < law.low) | (values > law.high)]
        margin = self.precision.error(np.abs(values) + min(law.spread, 1))
        return values[(values + margin < law.low) | (values - margin > law.high)]


def _edges(law: Law) -> Floats:
    if isinstance(law, Table):
        return law.points[:-1]
    points = law.landmarks
    if law.slow:  # the CDF costs much less than its inverse
        places = np.arange(0, len(points) - 0.9, 0.25)
        points = np.interp(places, np.arange(len(points)), points)
    if not law.discrete:
        return points[(points > law.low) & (points < law.high)]
    if not law.slow:
        span = points[-1] - points[0]
        first = points[0] + np.arange(-1, span + 1 if span <= _MOST_ATOMS else 256)
        points = np.concatenate([first, points])
    points = np.unique(law.median + np.round(points - law.median))
    return points[(points >= law.low - 0.5) & (points < law.high - 0.5)] + 0.5
