"""Pictures of dependence. They show ranks, so they look alike for every target."""

from typing import Any

import numpy as np

from helpers.display import Plot, panels, style
from helpers.stats.target import Floats
from simcheck.explaining.pictures.looks import YOURS, figure
from simcheck.explaining.words import counted
from simcheck.judging.dependence import as_uniforms

_POINTS = 3000


def _cloud(x: Floats, y: Floats, *labels: str) -> Plot:
    shown = np.random.default_rng(0).permutation(len(x))[:_POINTS]

    def draw(ax: Any) -> None:
        """A cloud of points."""
        ax.plot(x[shown], y[shown], ".", ms=3 if len(x) > 300 else 8, c=style.SAMPLE)

    return figure(draw, *labels)


def _against_chance(x: Floats, y: Floats, title: str, *axes: str) -> Plot:
    """The pairs beside the same pairs shuffled; a fine pattern is magnified."""
    coarse = np.histogram2d(x, y, 12)[0]
    edge = 0.1 if len(x) > 50_000 and coarse.std() < 0.15 * coarse.mean() else 1

    def side(y: Floats, name: str) -> Plot:
        inside = (x <= edge) & (y <= edge)
        return _cloud(x[inside], y[inside], name, *axes)

    right = side(
        np.random.default_rng(0).permutation(y), "shuffled, as they should look"
    )
    return panels(side(y, "yours"), right, title=f"{title}, as ranks from 0 to 1")


def at_lag(values: Floats, lag: int) -> Plot:
    u, later = as_uniforms(values), "the next" if lag == 1 else f"the one {lag:,} later"
    title = f"Each value against {later}"
    return _against_chance(u[:-lag], u[lag:], title, "a value", "the later value")


def mirrored(values: Floats, total: int) -> Plot:
    u, title = as_uniforms(values), f"Value i against value {total:,} - i"
    i = np.arange(max(total - len(u) + 1, 0), (total + 1) // 2)
    return _against_chance(u[i], u[total - i], title, "a value", "its partner")


def triples(values: Floats) -> Plot:
    u, title = as_uniforms(values), "The two values that follow a very low one"
    i = np.flatnonzero(u[:-2] < max(0.015, 500 / len(u)))
    return _against_chance(u[i + 1], u[i + 2], title, "the first", "the second")


def in_order(values: Floats, title: str) -> Plot:
    places, u = np.arange(len(values), dtype=float), as_uniforms(values)
    return _cloud(places, u, title, "place in your sample", "rank, from 0 to 1")


def correlations(scores: Floats, lag: int) -> Plot:
    lags = np.arange(max(lag - 10, 1), min(max(lag + 11, 21), len(scores) - 2))

    def draw(ax: Any) -> None:
        """The correlation at each distance, with a band for chance."""
        z = (scores - scores.mean()) / (scores.std() or 1)
        r, band = [np.mean(z[h:] * z[:-h]) for h in lags], 3 / np.sqrt(len(z) - lags)
        look = {"color": style.THEORY, "alpha": 0.25, "lw": 0}
        ax.fill_between(lags, -band, band, label="what chance allows", **look)
        ax.vlines(lags, 0, r, color=style.SAMPLE)
        ax.plot(lags, r, "o", **YOURS)
        ax.locator_params(axis="x", integer=True, nbins=7)

    title = f"Values {counted(lag, 'place')} apart are correlated"
    return figure(draw, title, "distance between two values", "correlation")


def two_calls(values: Floats) -> Plot:
    def draw(ax: Any) -> None:
        """The values of two calls, lying on top of each other."""
        ax.plot(values[:30], "o", ms=11, mfc="none", c=style.SAMPLE, label="one call")
        ax.plot(values[:30], "x", c=style.ACCENT, mew=2, label="the next call")

    return figure(
        draw, "Two calls give the same values", "place in the sample", "value"
    )


def repeats(values: Floats) -> Plot:
    def draw(ax: Any) -> None:
        """The number of different values as the sample grows."""
        firsts = np.sort(np.unique(values, return_index=True)[1])
        drawn = np.linspace(0, len(values), 200)
        ax.plot(drawn, firsts.searchsorted(drawn), **YOURS)
        ax.plot(drawn, drawn, "--", color=style.THEORY, label="with no repeats")

    title = "The same values come up again"
    return figure(draw, title, "values drawn", "different values")


def running_sum(deviations: Floats) -> Plot:
    def draw(ax: Any) -> None:
        """The running sum of the distances from the target's mean."""
        i = np.linspace(0, len(deviations) - 1, 1000).astype(int)
        ax.axhline(0, color=style.MUTED, lw=1)
        ax.plot(i, deviations.cumsum()[i], "o-", c=style.SAMPLE, markevery=[-1])

    title = "The sum should wander off, but ends at exactly 0"
    return figure(draw, title, "values drawn", "sum of value less mean")
