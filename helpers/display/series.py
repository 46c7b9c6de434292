"""Curves, clouds of points and random paths."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from numpy.typing import ArrayLike

from .inputs import gapped
from .plot import Plot, plot
from .style import DASHES, INK, MARKERS, SAMPLE, SERIES, THEORY


def lines(
    x: ArrayLike,
    series: Mapping[str, ArrayLike] | None = None,
    *,
    theory: Mapping[str, ArrayLike] | None = None,
    reference: Mapping[str, ArrayLike] | None = None,
    **labels: Any,
) -> Plot:
    """Named curves over x: measured ones, their `theory`, and others for `reference`.

    The last two may be constants, or several rows. They are drawn in orange and grey.
    """
    grid = np.asanyarray(x)
    measured, exact, others = (dict(d or {}) for d in (series, theory, reference))

    def draw(ax: Axes) -> None:
        looks = zip(SERIES, DASHES, MARKERS, strict=True)
        for (name, y), (colour, dash, mark) in zip(measured.items(), cycle(looks)):
            marker = mark if grid.size <= 25 else ""
            ax.plot(grid, y, color=colour, linestyle=dash, marker=marker, label=name)
        for curves, colour in (exact, THEORY), (others, INK):
            dashes = DASHES if curves is exact else DASHES[1:]
            for (name, y), dash in zip(curves.items(), cycle(dashes)):
                rows = np.broadcast_arrays(gapped(y), grid)[0]
                ax.plot(grid, rows.T, color=colour, linestyle=dash, lw=1.5, label=name)

    return plot(draw, f"curves for {', '.join([*measured, *exact, *others])}", labels)


def paths(
    times: ArrayLike, values: ArrayLike, *, label: str | list[str] = "", **labels: Any
) -> Plot:
    """One line for each row of `values`; faint when there are many.

    Up to three lines may have a label each.
    """
    t, rows = np.asarray(times), np.atleast_2d(gapped(values))
    names = [label] * len(rows) if isinstance(label, str) else label
    if len(rows) <= 3 and len(names) < len(rows):
        raise ValueError(f"label must name all {len(rows)} paths; got {names}")

    def draw(ax: Axes) -> None:
        if len(rows) <= 3:
            for row, colour, name in zip(rows, SERIES, names, strict=False):
                ax.plot(t, row, color=colour, linewidth=1.3, label=name)
        else:
            segments = [np.column_stack([t, row]) for row in rows]
            alpha = 0.7 if len(rows) <= 20 else 0.3
            bundle = LineCollection(segments, color=SAMPLE, linewidth=0.9, alpha=alpha)
            ax.add_collection(bundle).set_label(names[0])
            ax.autoscale_view()

    what = "one random path" if len(rows) == 1 else f"{len(rows)} random paths"
    return plot(draw, what, {"xlabel": "time t"} | labels)


def scatter(
    x: ArrayLike, y: ArrayLike, *, label: str = "", colour: str = SAMPLE, **labels: Any
) -> Plot:
    """A cloud of points."""
    n = np.size(x)
    size = float(np.clip(75 / np.sqrt(n + 1), 1.6, 7))

    def draw(ax: Axes) -> None:
        ax.plot(x, y, "o", color=colour, ms=size, markeredgewidth=0, label=label)

    return plot(draw, f"a scatter plot of {n:,} points", labels)


def cube(points: ArrayLike, *, angle: float, **labels: Any) -> Plot:
    """Rows of three uniforms in the unit cube, turned by `angle` degrees."""
    x, y, z = gapped(points).T

    def draw(ax: Any) -> None:
        ax.plot(x, y, z, "o", color=SAMPLE, markersize=1.5, markeredgewidth=0)
        ax.set_proj_type("ortho")
        ax.view_init(elev=15, azim=angle)
        ax.set_box_aspect((1, 1, 1), zoom=1.08)
        for axis, name in zip((ax.xaxis, ax.yaxis, ax.zaxis), "123", strict=True):
            axis.set_ticks([])
            axis.set_label_text("u" + chr(ord("₀") + int(name)))
            axis.labelpad = -12

    return plot(draw, f"{len(x):,} points in the unit cube", labels, "3d")


def marks(places: Mapping[str, tuple[float, float]], **labels: Any) -> Plot:
    """A few named points, to add to another plot."""

    def draw(ax: Axes) -> None:
        for (name, (x, y)), marker in zip(places.items(), cycle(MARKERS)):
            ax.plot(x, y, marker, color=INK, mec="white", markersize=10, label=name)

    return plot(draw, f"marks at {', '.join(places)}", labels)


def _ellipse(mean: ArrayLike, cov: ArrayLike, level: float) -> tuple[Any, Any]:
    """The contour that holds this share of a normal distribution in the plane."""
    (x, y), matrix = gapped(mean), gapped(cov)
    if matrix[0, 1] ** 2 > (1 + 1e-6) * matrix[0, 0] * matrix[1, 1]:
        raise ValueError(f"cov must be a covariance matrix; got {matrix.tolist()}")
    sd_x, sd_y = np.sqrt(np.diag(matrix))
    phase = np.arccos(np.clip(matrix[0, 1] / (sd_x * sd_y), -1, 1))
    radius, turn = np.sqrt(-2 * np.log(1 - level)), np.linspace(0, 2 * np.pi, 181)
    return x + radius * sd_x * np.cos(turn), y + radius * sd_y * np.cos(turn + phase)


_PLANE = {"xlabel": "x₁", "ylabel": "x₂", "aspect": "equal"}


def contours(points: ArrayLike, mean: ArrayLike, cov: ArrayLike, **labels: Any) -> Plot:
    """Points under the ellipses that hold 50%, 90% and 99% of a normal distribution."""
    x, y = gapped(points).T

    def draw(ax: Axes) -> None:
        name = "theory: 50%, 90% and 99% contours"
        for level in (0.5, 0.9, 0.99):
            ax.plot(*_ellipse(mean, cov, level), color=THEORY, lw=1.5, label=name)

    cloud = scatter(x, y, label="sample", **labels)
    return cloud + plot(draw, "three ellipses of equal density", _PLANE)


def ellipses(matrices: ArrayLike, cov: ArrayLike, **labels: Any) -> Plot:
    """Random 2 × 2 covariance matrices and the true one, each as its 90% ellipse."""
    drawn = gapped(matrices)

    def draw(ax: Axes) -> None:
        for matrix in drawn:
            outline = _ellipse((0, 0), matrix, 0.9)
            ax.plot(*outline, color=SAMPLE, linewidth=0.8, alpha=0.6, label="sample")
        ax.plot(*_ellipse((0, 0), cov, 0.9), color=THEORY, lw=2.5, label="theory")

    what = f"{len(drawn)} thin ellipses round a thick one, which is the truth"
    return plot(draw, what, _PLANE | labels)
