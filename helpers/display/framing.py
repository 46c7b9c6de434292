"""Which stretch of a sample a figure shows, and where its bins are cut."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..stats.target import Floats, Lattice, Law


def body(x: Floats) -> tuple[float, float]:
    """The range of sorted values, less any tail so long that it would hide the rest."""
    x = x[np.isfinite(x)]
    first, last = x[len(x) // 20], x[-1 - len(x) // 20]
    low, high = max(x[0], 1.5 * first - last / 2), min(x[-1], 1.5 * last - first / 2)
    squashed = 0 < 3 * (high - low) < x[-1] - x[0]
    return (low, high) if squashed else (x[0], x[-1])


def note_outside(ax: Axes, x: Floats, low: float, high: float) -> None:
    """Own up to the values that a figure has chosen to leave out."""
    if outside := np.count_nonzero((x < low) | (x > high)):
        share = outside / x.size
        amount = f"{share:.1%}" if share >= 0.001 else f"{outside:,} of {x.size:,}"
        look: dict[str, Any] = {"ha": "right", "va": "top", "size": 10}
        ax.text(1, 1, f"{amount}\nout of view", transform=ax.transAxes, **look)


def bin_edges(x: Floats, bins: Any, span: Any, law: Law | None = None) -> Floats:
    """The edges of about `bins` bins, or the edges given.

    For values on a grid, such as whole numbers, each bin covers equally many of its
    points: otherwise some would hold one more than others, and make a comb.
    """
    if np.ndim(bins):
        return np.asarray(bins, float)
    low, high = body(x) if span is None else span
    x = x[(x >= low) & (x <= high)]
    edges = np.histogram_bin_edges(x, np.asarray(bins).item(), (low, high))
    distinct = np.unique(x)
    step = 1.0 if isinstance(law, Lattice) else _grid_step(distinct, len(x))
    if not step or not len(x):
        return edges
    each = (edges[1] - edges[0]) / step
    if each > 50:
        return edges
    if span is not None and high > x[-1] and _whole(each, 1e-9):
        return edges - step / 100  # So that rounding cannot move a value on an edge.
    first = x[0] + math.ceil((low - x[0]) / step - 0.01) * step
    points, each = math.floor((high - first) / step + 0.01) + 1, max(round(each), 1)
    # A last bin that is not full is narrower, so that its height is still a density.
    cuts = np.append(np.arange(0, max(points, 1), each), max(points, 1))
    return np.asarray(first + (cuts - 0.5) * step)


def log_edges(x: Floats, bins: Any, span: Any) -> Floats:
    """The edges of bins that look equally wide on a log axis, or the edges given."""
    if np.ndim(bins):
        return np.asarray(bins, float)
    x = x[np.isfinite(x) & (x > 0)]
    if not len(x) or (span is not None and span[0] <= 0):
        raise ValueError('sample and span must reach above 0 for xscale="log"')
    ends = np.asarray((x[0], x[-1]) if span is None else span, float)
    logs = np.histogram_bin_edges(np.log(x), bins, tuple(np.log(ends)))
    edges = np.exp(logs)
    edges[[0, -1]] = min(edges[0], ends[0]), max(edges[-1], ends[1])
    return edges


def _grid_step(distinct: Floats, n: int) -> float:
    """The spacing of the grid that the values lie on, or 0 if there is none."""
    gaps = np.diff(distinct)
    gaps = gaps[gaps > 1e-9 * gaps.max(initial=0)]  # 0.1 * 3 is 0.3 here.
    if 4 <= len(gaps) < 0.9 * n:
        width = gaps.sum()
        step = width / round(width / gaps.min())
        if _whole(gaps / step, 0.01):
            return float(step)
    return float(_whole(distinct, 0))


def _whole(values: Any, within: float) -> bool:
    return bool((abs(values - np.round(values)) <= within).all())
