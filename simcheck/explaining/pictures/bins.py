"""A sample and its target in the same bars or bins, ready to draw."""

from typing import Any

import numpy as np

from helpers.stats.target import Floats, Law, Table
from simcheck.explaining.pictures.looks import FILLED
from simcheck.explaining.words import named
from simcheck.judging.cells import count_in

_MOST_BARS = 40


class Bins:
    """A bar for each value (`points`) if there are few, or else intervals (`edges`)."""

    def __init__(self, law: Law, ordered: Floats, most: int = 60) -> None:
        self.law, self.n, self.log = law, len(ordered), False
        self.points: Floats | None = None
        wanted, seen = _body(law), ordered[self.n // 500 : self.n - self.n // 500]
        for values in (ordered, seen) if law.discrete else ():
            if len(points := np.union1d(wanted, values)) <= _MOST_BARS:
                self.points = points
                self.counts = ordered.searchsorted(points, "right")
                self.counts -= ordered.searchsorted(points)
                below = points - 0.25 * np.diff(points).min(initial=1)
                self.chances = (law.cdf(points) - law.cdf(below)) * law.is_atom(points)
                return
        low, high = min(wanted[0], seen[0]), max(wanted[-1], seen[-1])
        self.edges = self._edges(ordered, low, high, int(np.clip(self.n**0.5, 8, most)))
        self.counts = count_in(ordered, self.edges)[1:-1]
        self.chances = np.maximum(np.diff(law.cdf(self.edges)), 0)

    def _edges(self, ordered: Floats, low: float, high: float, count: int) -> Floats:
        law = self.law
        quartiles = [*law.ppf([0.25, 0.75]), *ordered[[self.n // 4, self.n * 3 // 4]]]
        first, last = np.nanmin(quartiles), np.nanmax(quartiles)
        low, high = np.clip([low, high], -1e300, 1e300)
        reach = 3 * (last - first) or high - low
        if low > 0 and high > last + 10 * reach and not law.discrete:
            self.log = True
            span = max(low, 1e-100 * min(high, 1e100)), min(high, max(1e100, 10 * low))
            return np.geomspace(*span, count + 1)
        low, high = max(low, first - reach), min(high, last + reach)
        step = max((high - low) / count, 1e-14 * abs(low), 1e-300)
        # An edge where the target starts or the sample stops keeps that end sharp.
        ends = [law.low, law.high, ordered[0], ordered[-1]]
        anchor = next((end for end in ends if low - step <= end <= high + step), low)
        if law.discrete and high - low >= 10:
            step, anchor = np.ceil(step), anchor - 0.5
        start = anchor - step * (np.ceil((anchor - low) / step) + 1e-9)
        edges = start + step * np.arange((high - start) // step + 2)
        overhangs = not law.discrete and edges[-1] > max(law.high, ordered[-1])
        return edges[:-1] if overhangs and len(edges) > 2 else edges

    def middles(self) -> Floats:
        if self.points is not None:
            return np.arange(len(self.points), dtype=float)
        return self.edges[:-1] + np.diff(self.edges) / 2

    def draw(self, ax: Any, heights: Floats) -> None:
        look = {**FILLED, "label": "your values"}
        if self.points is None:
            ax.stairs(heights, self.edges, fill=True, lw=1, **look)
            ax.set_xscale("log" if self.log else "linear")
            return
        places = self.middles()
        step = len(places) // 14 + 1
        ax.bar(places, heights, 0.7, **look)
        names = [named(self.law, x).replace("$", r"\$") for x in self.points[::step]]
        ax.set_xticks(places[::step], names)


def _body(law: Law) -> Floats:
    """Values that span all but the far tails of the target."""
    if isinstance(law, Table):
        return law.points
    levels = law.cdf(law.landmarks)
    inside = (levels > 0.002) & (np.append(0, levels[:-1]) < 0.998)
    return law.landmarks[inside] if inside.any() else law.landmarks
