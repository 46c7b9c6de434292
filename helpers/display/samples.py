"""A sample held against its distribution."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike, NDArray

from ..stats.target import Floats, Law, Table, as_law
from .framing import bin_edges, body, log_edges, note_outside
from .inputs import name_ticks, numbers, ordered, ordered_for
from .plot import Plot, plot
from .style import INK, SAMPLE, SAMPLE_FILL, THEORY

MOST_BARS = 1000


def _ranks(n: int) -> NDArray[np.intp]:
    """Enough of 0 … n − 1 to draw a curve: thinned in the middle, all at the ends."""
    ends = np.geomspace(1, n, 300).round().astype(np.intp)
    even = np.arange(0, n, max(n // 500, 1))
    return np.unique(np.concatenate([ends - 1, even, n - ends]))


def _columns(ax: Axes, heights: ArrayLike, edges: ArrayLike, label: str) -> None:
    ax.stairs(heights, edges, fill=True, color=SAMPLE_FILL, label=label)
    ax.stairs(heights, edges, color=SAMPLE, linewidth=1)


def _theory(ax: Axes, x: Floats, y: Floats, reach: Any, **look: Any) -> None:
    """Draw the true curve. Where it leaves `reach`, the axes do not follow it."""
    ax.add_artist(Line2D(x, y, color=THEORY, label="theory", in_layout=False, **look))
    ax.update_datalim(np.column_stack([x, np.clip(y, *reach)]))
    ax.autoscale_view()


def histogram(
    sample: ArrayLike,
    target: Any = None,
    *,
    bins: ArrayLike = 40,
    span: tuple[float, float] | None = None,
    **labels: Any,
) -> Plot:
    """A density histogram, under a target's density or any function.

    Values outside `span` still count in n, so the bars stay comparable with the curve.
    With no `span`, a very long tail is cut off, and the picture says by how much.
    """
    if getattr(target, "__name__", "") == "pmf":  # As a curve, it is 0 nearly always.
        target = getattr(target, "__self__", target)
    if target is None or (callable(target) and not hasattr(target, "cdf")):
        x, law, density = ordered(sample), None, target
    else:
        x, law = ordered_for(sample, as_law(target))
        density = law.pdf
    log = labels.get("xscale") == "log" and not (law and law.discrete)
    edges = log_edges(x, bins, span) if log else bin_edges(x, bins, span, law)
    heights = np.histogram(x, edges)[0] / (x.size * np.diff(edges))

    def draw(ax: Axes) -> None:
        _columns(ax, heights, edges, "sample")
        if law is not None and law.discrete:
            below = law.cdf(edges) - np.append(law.pmf(edges[:-1]), 0)
            truth = np.diff(below) / np.diff(edges)
            steps = np.append(truth, truth[-1])
            _theory(ax, edges, steps, (0, np.inf), drawstyle="steps-post")
            name_ticks(ax.xaxis, law)
        elif density is not None:
            spaced = np.geomspace if log and edges[0] > 0 else np.linspace
            grid = spaced(edges[0], edges[-1], 401)
            curve = np.broadcast_to(density(grid), grid.shape)
            middles = np.interp(edges[:-1] + np.diff(edges) / 2, grid, curve)
            tallest = middles[np.isfinite(middles)].max(initial=heights.max())
            _theory(ax, grid, curve, (-np.inf, 1.3 * tallest))  # It may have a pole.
        if span is None and np.ndim(bins) == 0:
            note_outside(ax, x, edges[0], edges[-1])

    over = "" if target is None else ", with the true density drawn over it"
    defaults = {"xlabel": "x", "ylabel": "density"}
    return plot(draw, f"a histogram of {x.size:,} values{over}", defaults | labels)


def _bar_places(x: Floats, law: Law, upto: float | None) -> Floats | None:
    """The values seen and the values to be expected, or None if they are too many."""
    if isinstance(law, Table):
        low, high = min(x[0], law.low), max(x[-1], law.high)
        atoms = np.arange(len(law.labels)) if law.labels else law.points
    else:
        rare = min(0.5 / x.size, 0.01)
        low, high = min(x[0], float(law.ppf(rare))), max(x[-1], float(law.isf(rare)))
        if high - low > 60:  # Perhaps a long tail, which would squash the rest.
            first, last = body(np.sort([low, high, *x[np.isfinite(x)]]))
            low, high = min(first, *law.ppf([0.05])), max(last, *law.isf([0.05]))
        high = high if upto is None else upto
        if not high - low < MOST_BARS:
            return None
        whole = np.arange(np.floor(low - law.median), high - law.median + 1)
        atoms = law.snap(law.median + whole)
        atoms = atoms[law.is_atom(atoms)]
    places = np.union1d(atoms, x)
    high = high if upto is None or law.labels else upto
    places = places[(places >= low) & (places <= high)]
    if not len(places):
        raise ValueError(f"upto must be at least the smallest value; got {upto}")
    return places if len(places) <= MOST_BARS else None


def bars(
    sample: ArrayLike,
    target: Any,
    *,
    upto: int | None = None,
    names: tuple[str, str] = ("sample", "theory"),
    **labels: Any,
) -> Plot:
    """The share of each value, with its probability under a discrete target.

    Beyond 1,000 values, neighbours are put together in a histogram.
    """
    x, law = ordered_for(sample, as_law(target))
    if not law.discrete:
        raise ValueError("target must be discrete for bars; use histogram for this one")
    values = _bar_places(x, law, upto)
    if values is None:
        span = None if upto is None else (x[0], upto)
        return histogram(sample, target, span=span, **{"xlabel": "value"} | labels)
    shares = (x.searchsorted(values, "right") - x.searchsorted(values)) / x.size
    gap = np.diff(values).min() if len(values) > 1 else 1
    room = np.ptp(values) / gap + 1  # How many bars would fit.
    width = 0.8 * gap * max(room / MOST_BARS, 1)
    if isinstance(law, Table) and len(values) <= 12 and room > MOST_BARS / 4:
        # To scale, as for prizes of 1, 10 and 10⁶, one bar would hide another.
        places, width = np.arange(len(values), dtype=float), 0.8
    else:
        places = values

    def draw(ax: Axes) -> None:
        edge = SAMPLE if len(values) <= 30 else SAMPLE_FILL
        ax.bar(places, shares, width, color=SAMPLE_FILL, edgecolor=edge, label=names[0])
        size = 7 if len(values) <= 12 else 5 if len(values) <= 30 else 2.5
        (diamonds,) = ax.plot(
            places, law.pmf(values), "D", color=THEORY, label=names[1]
        )
        # Unclipped, so that a probability near 0 keeps its whole diamond.
        diamonds.set(markersize=size, clip_on=False, in_layout=False, zorder=3)
        if places is not values:
            ax.set_xticks(places, [f"{value:,.12g}" for value in values])
        elif len(values) <= 12 and room <= 25:
            ax.set_xticks(values)
        elif (values % 1 == 0).all():
            ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True))
        name_ticks(ax.xaxis, law)
        if upto is None:
            note_outside(ax, x, values[0], values[-1])

    return plot(
        draw,
        f"bars for the shares of {x.size:,} values ({names[0]}), with a "
        f"diamond at each probability ({names[1]})",
        {"xlabel": "value", "ylabel": "share"} | labels,
    )


def estimates(
    values: ArrayLike, truth: float, *, bins: ArrayLike, **labels: Any
) -> Plot:
    """How the estimates of many runs fall, with the truth and the largest marked."""
    x = ordered(values)
    numbers("truth", truth)
    counts, edges = np.histogram(x, bin_edges(x, bins, (x[0], x[-1])))

    def draw(ax: Axes) -> None:
        _columns(ax, counts, edges, "estimates")
        ax.axvline(truth, color=THEORY, label="true value")
        # A single run is too low a bar to see.
        ax.plot(x[-1], counts.max() / 12, "v", color=INK, label="largest")

    what = f"a histogram of {x.size:,} estimates, marking the truth and the largest"
    return plot(draw, what, {"xlabel": "estimate", "ylabel": "runs"} | labels)


def ecdf(sample: ArrayLike, target: Any, **labels: Any) -> Plot:
    """The empirical distribution function of a sample, or of each row of several.

    In a DataFrame, each column is a sample.
    """
    law = as_law(target)
    sample = np.asarray(sample).T if hasattr(sample, "columns") else sample
    flat = law.labels and not getattr(sample, "ndim", 1) > 1
    table: Any = None if flat else np.ma.atleast_2d(np.ma.asarray(sample))
    rows = []
    for row in [sample] if table is None or table.shape[-1] <= 1 else table:
        x, law = ordered_for(row, law)
        rows.append(x)
    n, (low, high) = len(rows[0]), body(np.sort(np.concatenate(rows)))
    margin = (high - low) / 15 or law.spread
    grid = np.linspace(low - margin, high + margin, 401)

    def draw(ax: Axes) -> None:
        for x in rows:
            edges = np.concatenate([grid[:1], x[(x >= low) & (x <= high)], grid[-1:]])
            heights = x.searchsorted(edges, "right") / x.size
            ax.step(edges, heights, where="post", color=SAMPLE, lw=1, label="sample")
        jumps = law.landmarks if law.discrete else grid
        at = np.union1d(grid, jumps.clip(grid[0], grid[-1]))
        style = "steps-post" if law.discrete else "default"
        ax.plot(at, law.cdf(at), color=THEORY, drawstyle=style, label="theory")
        name_ticks(ax.xaxis, law)

    what = f"staircases through {n:,} values beside the true distribution function"
    return plot(draw, what, {"xlabel": "x", "ylabel": "P(X ≤ x)"} | labels)


def qq(sample: ArrayLike, target: Any, **labels: Any) -> Plot:
    """Sorted values against the quantiles that they should be near."""
    x, law = ordered_for(sample, as_law(target))
    ranks = _ranks(x.size)
    quantiles = law.ppf((ranks + 0.5) / x.size)

    def draw(ax: Axes) -> None:
        ax.plot(quantiles, x[ranks], "o", color=SAMPLE, markersize=3.5, label="sample")
        ends = quantiles[[0, -1]]
        ax.plot(ends, ends, color=THEORY, linewidth=1.5, label="theory")
        name_ticks(ax.xaxis, law)
        name_ticks(ax.yaxis, law)
        note_outside(ax, x, *x[np.isfinite(x)][[0, -1]])

    what = f"a QQ plot of {x.size:,} values, with the diagonal that they should follow"
    defaults = {"xlabel": "true quantile", "ylabel": "sample quantile"}
    return plot(draw, what, defaults | labels)


def tail(sample: ArrayLike, target: Any, **labels: Any) -> Plot:
    """The share of values beyond x, on log axes, where a tail can be seen."""
    x, law = ordered_for(sample, as_law(target))
    defaults = {"xlabel": "x", "ylabel": "P(X > x)", "yscale": "log"}
    options = defaults | {"xscale": "linear" if law.labels else "log"} | labels
    at = np.unique(x[_ranks(x.size)])
    # Without ties a value may count itself, which keeps the largest on a log axis.
    tied = law.discrete or len(np.unique(x)) < 0.99 * x.size
    beyond = 1 - x.searchsorted(at, "right" if tied else "left") / x.size
    shown = (at > 0) | (options["xscale"] != "log")
    if not shown.any():
        raise ValueError('sample has no value above 0 to draw; give xscale="linear"')
    at, beyond = at[shown], beyond[shown]

    def draw(ax: Axes) -> None:
        dots = (beyond > 0) | (options["yscale"] != "log")
        ax.plot(at[dots], beyond[dots], "o", color=SAMPLE, ms=3.5, label="sample")
        _theory(ax, at, law.sf(at), (0.01 / x.size, 1), linewidth=1.5)
        name_ticks(ax.xaxis, law)

    what = f"the tail of {x.size:,} values on a log scale, with the true one"
    return plot(draw, what, options)
