"""Pictures of a sample against its target: whichever shows the fault best."""

from typing import Any

import numpy as np

from helpers.display import Plot, style
from helpers.stats.target import Floats, Law, Table
from simcheck.explaining.pictures.bins import Bins
from simcheck.explaining.pictures.looks import TARGET, YOURS, figure
from simcheck.verdict import Kind


def misfit(law: Law, ordered: Floats, kind: Kind) -> Plot:
    """An overlay for a plain fault, log axes for a tail, or else the residuals."""
    if kind == "rounding":
        return steps(law, ordered)
    bins = Bins(law, ordered)
    gap = np.abs(bins.counts / len(ordered) - bins.chances).max()
    if kind == "tail" and not isinstance(law, Table) and gap < 0.3 * bins.chances.max():
        return tail(law, ordered)
    if gap > 0.08 * bins.chances.max():
        return _overlay(bins)
    return _strays(law, ordered) if kind == "support" else residuals(law, ordered)


def _strays(law: Law, ordered: Floats) -> Plot:
    inside = (ordered >= law.low) & (ordered <= law.high)
    possible = law.is_atom(ordered) if law.discrete else inside

    def draw(ax: Any) -> None:
        """Your values on a line, the impossible ones set apart."""
        for row, (mark, colour) in enumerate(
            [("|", style.SAMPLE), ("x", style.THEORY)]
        ):
            values = ordered[possible != row]
            values = np.unique(values[:: len(values) // 500 + 1])
            ax.plot(values, np.full(len(values), row), mark, ms=12, color=colour)
        ax.set_yticks([0, 1], ["possible", "impossible"])

    title = "A few of your values are impossible"
    return figure(draw, title, "value", "", ylim=(-0.7, 1.7))


def steps(law: Law, ordered: Floats) -> Plot:
    """A few steps of the two CDFs: one of them is a staircase and the other is not."""
    grid = law.landmarks if law.discrete else np.unique(ordered)
    place = grid.searchsorted(
        law.median if law.discrete else ordered[len(ordered) // 2]
    )
    low, high = grid[np.clip([place - 3, place + 3], 0, len(grid) - 1)]
    margin = (high - low) / 10 or 1
    x = np.linspace(low - margin, high + margin, 600)

    def draw(ax: Any) -> None:
        """Part of your empirical CDF, and of the target's CDF."""
        ax.plot(x, ordered.searchsorted(x, "right") / len(ordered), **YOURS)
        coarse = x[:: 30 if law.slow else 1]
        ax.plot(coarse, law.cdf(coarse), "--", **TARGET)

    title = "Your values rise in steps; the target does not"
    title = "The target rises in steps; your values do not" if law.discrete else title
    return figure(draw, title, "x", "share of values up to x")


def _overlay(bins: Bins) -> Plot:
    def draw(ax: Any) -> None:
        """A histogram of your values, with the target drawn over it."""
        bins.draw(ax, 100 * bins.counts / bins.n)
        heights, possible = 100 * bins.chances, bins.chances > 0
        if bins.points is None:
            ax.stairs(heights, bins.edges, baseline=None, lw=2, **TARGET)
        else:
            ax.plot(bins.middles()[possible], heights[possible], "D", **TARGET)

    title = "Your values do not match the target"
    return figure(draw, title, "value", "% of the values")


def residuals(law: Law, ordered: Floats, too_even: bool = False) -> Plot:
    """Observed less expected counts, and the band that should hold 19 in 20 of them."""

    def clearest(bins: Bins) -> float:
        expected = bins.n * bins.chances
        return np.max(np.abs(bins.counts - expected) / np.sqrt(expected + 5))

    bins = max(Bins(law, ordered, 16), Bins(law, ordered), key=clearest)
    expected = bins.n * bins.chances

    def draw(ax: Any) -> None:
        """The surplus or shortfall in each bin, with the limits of chance."""
        band = 2 * np.sqrt(expected * np.abs(1 - bins.chances))
        bins.draw(ax, bins.counts - expected)
        ax.axhline(0, color=style.MUTED, lw=1)
        line, x = "--" if bins.points is None else "_", bins.middles()
        for side, label in ((band, "usual limits of chance"), (-band, None)):
            ax.plot(x, side, line, ms=24, mew=2, color=style.THEORY, label=label)

    how = "are closer to the target" if too_even else "stray further"
    title = f"Your counts {how} than chance allows"
    return figure(draw, title, "value", "your count less\nthe expected count")


def tail(law: Law, ordered: Floats) -> Plot:
    """The share of values beyond x, on the side where it is furthest from right."""
    n, top = len(ordered), np.nextafter(ordered[-1], -np.inf)
    ranks = np.unique(np.geomspace(1, (n + 1) // 2, 200).astype(int))
    ranks = ranks[:: 20 if law.slow else 1]
    x = np.unique([*law.landmarks, *ordered[ranks - 1], *ordered[-ranks], top])
    wanted, seen = law.cdf(x), ordered.searchsorted(x, "right") / n

    def error(a: Floats, b: Floats) -> float:
        gaps = np.abs(np.log((a * n + 20) / (b * n + 20)))
        return gaps[np.minimum(a, b) < 0.5].max(initial=0)

    end, side = "lower", "below"
    if error(1 - seen, 1 - wanted) >= 0.7 * error(seen, wanted):
        end, side, wanted, seen = "upper", "above", 1 - wanted, 1 - seen
    shown = (np.maximum(wanted, seen) >= 0.9 / n) & (np.minimum(wanted, seen) < 0.6)
    x, wanted, seen = x[shown], wanted[shown], seen[shown]
    heavy = len(x) > 1 and x[0] > 0 and x[-1] > 100 * max(x[0], law.spread / 4)

    def draw(ax: Any) -> None:
        """The tail of your values and of the target, on a log scale."""
        ax.plot(x, np.maximum(seen, 0.01 / n), **YOURS)
        ax.plot(x, np.maximum(wanted, 0.01 / n), "--", **TARGET)
        ax.set(xscale="log" if heavy else "linear", yscale="log", ylim=(0.5 / n, 1))

    title = f"Your {end} tail parts from the target's"
    return figure(draw, title, "x", f"share of values {side} x")
