"""Pictures of errors that a histogram of the values would not show."""

from typing import Any

import numpy as np
from scipy import stats

from helpers import display
from helpers.display import Plot, style
from helpers.stats.target import Floats
from simcheck.explaining.pictures.looks import FILLED, YOURS, figure
from simcheck.judging.arrivals import mean_count
from simcheck.judging.findings import BadArrivals, BadEstimate, Inexact


def errors(found: Inexact) -> Plot:
    def draw(ax: Any) -> None:
        """The error of your values, from chosen uniforms."""
        ax.axhline(0, color=style.THEORY, ls="--", label="no error")
        ax.plot(found.wanted, found.got - found.wanted, ".", **YOURS)

    title = "From the same uniforms, your values miss the right ones"
    return figure(draw, title, "the right value", "yours less the right one")


def estimates(found: BadEstimate, sd: float, label: str) -> Plot:
    """Many estimates, under the normal curve that they should follow."""
    seen, truth = found.estimates, found.expected.truth
    x = np.linspace(min(*seen, truth - 4 * sd), max(*seen, truth + 4 * sd), 400)

    def draw(ax: Any) -> None:
        """A histogram of your estimates, under a normal curve."""
        ax.hist(seen, 25, density=True, label="your estimates", **FILLED)
        ax.plot(x, stats.norm.pdf(x, truth, sd), color=style.THEORY, label=label)

    title = f"{len(seen)} runs of your estimator should follow the curve"
    return figure(draw, title, "estimate", "density")


def arrivals(found: BadArrivals) -> Plot:
    """The counts against the Poisson, or the arrivals against the rate."""
    expected = found.expected
    if found.test == "count" and not callable(expected.rate):
        return display.bars(
            list(map(len, found.runs)),
            stats.poisson(found.mean),
            title="The number of arrivals should be Poisson",
            xlabel="arrivals in one run",
        )
    edges: Floats = np.linspace(0, expected.horizon, 41)
    seen = np.histogram(np.concatenate(found.runs), edges)[0] / len(found.runs)
    wanted = np.diff(mean_count(expected.rate, expected.horizon)(edges))
    return display.lines(
        (edges[1:] + edges[:-1]) / 2,
        {"your arrivals": seen / edges[1]},
        theory={"the rate": wanted / edges[1]},
        title="Arrivals should come at the given rate",
        xlabel="time",
        ylabel="arrivals in a unit of time",
        ylim=(0, None),
    )
