"""Drawings of how a method works."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ..samplers import checks
from ..stats.target import as_law
from .inputs import name_ticks, numbers
from .plot import Plot, plot
from .style import INK, MUTED, SAMPLE, THEORY


def inversion(
    target: Any, u: ArrayLike, *, span: tuple[float, float], **labels: Any
) -> Plot:
    """Each uniform going across to the distribution function, then down to its x."""
    law, heights = as_law(target), np.atleast_1d(checks.probability("u", u))
    left, right = span
    grid = np.linspace(left, right, 801)

    def draw(ax: Axes) -> None:
        ax.plot(grid, law.cdf(grid), color=THEORY, label="distribution function F")
        xs = law.ppf(heights)
        for height, x in zip(heights, xs, strict=True):
            ax.plot([left, x, x], [height, height, 0], color=SAMPLE, linewidth=1.2)
        marks: dict[str, Any] = {"color": SAMPLE, "clip_on": False, "zorder": 3}
        ax.plot(np.full(len(xs), left), heights, ">", label="U goes in", **marks)
        ax.plot(xs, np.zeros(len(xs)), "v", label="X comes out", **marks)
        name_ticks(ax.xaxis, law)

    return plot(
        draw,
        "lines run from the vertical axis across to a distribution function, and down",
        {"xlabel": "x", "ylabel": "u", "xlim": span, "ylim": (0, 1.03)} | labels,
    )


def darts(
    x: ArrayLike,
    y: ArrayLike,
    density: Callable[[Any], Any],
    envelope: Callable[[Any], Any],
    **labels: Any,
) -> Plot:
    """Points under an envelope: accepted below the density, rejected above it."""
    across, up = numbers("x", x), numbers("y", y)
    kept = up <= density(across)
    left, right = labels.get("xlim", (across.min(), across.max()))
    grid = np.linspace(left, right, 801)

    def draw(ax: Axes) -> None:
        ax.plot(across[kept], up[kept], "o", color=SAMPLE, ms=3, label="accepted")
        ax.plot(across[~kept], up[~kept], "x", color=MUTED, ms=3.5, label="rejected")
        ax.plot(grid, density(grid), color=THEORY, label="theory")
        roof = np.broadcast_to(envelope(grid), grid.shape)
        ax.plot(grid, roof, "--", color=INK, linewidth=1.5, label="envelope")
        ax.set_ylim(bottom=0)

    return plot(
        draw,
        f"{kept.size:,} points under an envelope; the {kept.sum():,} below the "
        "density are dots, the rest crosses",
        {"xlabel": "proposal", "ylabel": "height"} | labels,
    )


def alias_columns(
    cutoff: Sequence[Any], alias: Sequence[int], *, first: int = 1, **labels: Any
) -> Plot:
    """An alias table, finished or not. `alias` counts from 0, labels from `first`."""
    own = np.asarray(cutoff, dtype=float)
    columns = np.arange(len(own)) + first
    lent = np.asarray(alias) + first != columns
    centred: dict[str, Any] = {"ha": "center", "va": "center_baseline"}

    def draw(ax: Axes) -> None:
        # Solid fills, so that the numbers on them can be black on any page.
        ax.bar(columns, own, color="#9CC8E4", edgecolor=SAMPLE, label="its own value")
        if lent.any():
            look: dict[str, Any] = {"color": "#EFEFEF", "edgecolor": MUTED}
            rest = 1 - own[lent]
            ax.bar(columns[lent], rest, bottom=own[lent], label="its alias", **look)
        ax.axhline(
            1, color=THEORY, linestyle="--", linewidth=1.5, label="a full column"
        )
        for i, column in enumerate(columns.tolist()):
            middle = min(own[i], 1) / 2 if own[i] > 0.1 else own[i] + 0.07
            ink = "black" if own[i] > 0.1 or lent[i] else INK
            ax.text(column, middle, cutoff[i], color=ink, **centred)
            if lent[i]:
                # A thin slice has no room for its name, which then goes above it.
                y, ink = ((1 + own[i]) / 2, "black") if own[i] < 0.8 else (1.12, INK)
                ax.text(column, y, f"from {alias[i] + first}", color=ink, **centred)

    what = "columns of height " + ", ".join(map(str, cutoff)) + ", topped up by aliases"
    defaults = {"xlabel": "column", "ylabel": "k × probability", "xticks": columns}
    return plot(draw, what, defaults | labels)


def intervals(low: ArrayLike, high: ArrayLike, truth: float, **labels: Any) -> Plot:
    """Confidence intervals side by side; those that miss are thick and crossed."""
    lows, highs = numbers("low", low), numbers("high", high)
    if (lows > highs).any():
        raise ValueError("low must be at most high in every interval")
    number = np.arange(1, len(lows) + 1)
    numbers("truth", truth)
    miss = (truth < lows) | (highs < truth)

    def draw(ax: Axes) -> None:
        hit = ~miss
        covers, misses = f"covers ({hit.sum()})", f"misses ({miss.sum()})"
        ax.vlines(number[hit], lows[hit], highs[hit], SAMPLE, lw=1.4, label=covers)
        ax.vlines(number[miss], lows[miss], highs[miss], INK, linewidth=2.8)
        far_end = np.where(lows > truth, highs, lows)
        ax.plot(number[miss], far_end[miss], "X", color=INK, ms=8, label=misses)
        ax.axhline(truth, color=THEORY, label="true value")

    what = f"{len(lows)} vertical intervals, of which {miss.sum()} miss the true value"
    return plot(draw, what, {"xlabel": "sample number"} | labels)
