"""Where a value is a function of one or two uniforms, hold it against that function.

A monotone function of one uniform has the target's law only if it is the quantile
function, of u or of 1 - u. So this refuses no right answer, and needs no statistics.
"""

from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

import numpy as np
from scipy import special

from helpers.stats.target import Floats, Law
from simcheck.expectations import Sample
from simcheck.judging.cells import Precision
from simcheck.judging.findings import Inexact
from simcheck.running.record import Trace

Pair = Callable[[Floats, Floats], Floats]

_IN_U = 3e-7  # allows for single precision, and for a guard such as u + 1e-8
_IN_X = 2e-6  # relative
_IN_ANGLE = 1.2e-6  # allows for 3.14159


def compare(trace: Trace, sample: Sample, precision: Precision) -> Inexact | None:
    """The values beside those that their uniforms should make, if that is known."""
    if not trace.settled.all():
        return None
    if trace.u.shape[1] == 1:
        return _against_quantiles(trace, sample.law, precision)
    return _against_pair(trace, sample, precision) if trace.u.shape[1] == 2 else None


def direction(x: Floats) -> int:
    """1 if the values rise throughout, -1 if they fall, and 0 otherwise."""
    steps = np.nan_to_num(np.diff(x[~np.isnan(x)]))
    return int((steps >= 0).all()) - int((steps <= 0).all())


def decides(column: Floats, outcome: Any) -> bool:
    """Whether rows that agree in this column have the same outcome."""
    _, first, places = np.unique(column, return_index=True, return_inverse=True)
    return bool(np.isclose(outcome, outcome[first][places], atol=1e-9).mean() > 0.98)


def proposes(trace: Trace) -> bool:
    """Whether one of two uniforms makes a value, and both decide if it is kept."""
    kept, columns = trace.settled, trace.u.T
    return (
        len(columns) == 2
        and 0.05 < kept.mean() < 0.95
        and any(decides(u[kept], trace.x[kept, 0]) for u in columns)
        and not any(decides(u, kept) for u in columns)
    )


def _against_quantiles(trace: Trace, law: Law, precision: Precision) -> Inexact | None:
    """The comparison, if the value rises or falls with its one uniform."""
    u, x = trace.u[:, 0], trace.x[:, 0]
    body = (u > 0.004) & (u < 0.996)
    way = direction(x) or direction(x[body])
    if not way:
        return None
    level = u if way > 0 else 1 - u
    wanted = law.ppf(level)
    in_x, in_u = 0.0, _IN_U
    if not law.discrete:  # a numerical search leaves errors that jump about
        middle = (u > 0.1) & (u < 0.9) & (u != u.round(2))  # evenly spaced
        in_x = min(_noise((x - wanted)[middle]), 1e-3 * law.spread)
        in_u += min(_noise((law.cdf(x) - level)[middle]), 1e-4)
    # A value that stands still while its uniform moves has been clipped, not rounded.
    moves = (x != np.roll(x, 1)) & (x != np.roll(x, -1))
    margin = in_x + precision.error(x) + moves * _IN_X * (abs(x) + law.spread / 4)
    margin = np.nan_to_num(margin, posinf=0) * (not law.discrete)
    below = law.cdf(np.minimum(x, precision.largest) - margin) - law.pmf(x)
    wrong = (below > level + in_u) | (law.cdf(x + margin) < level - in_u)
    wrong |= np.isnan(x) & (np.minimum(u, 1 - u) > _IN_U)
    if not direction(x):
        # Rare values may come in any order. But common ones have had all of their
        # share, if the rest is right, so a tail cannot fall back among them.
        used = (x > x[body].min()) & (x < x[body].max()) | (law.pmf(x) > 0.01)
        if (wrong & ~used & ~np.isnan(x)).any() or (wrong & body).any():
            return None
    return Inexact(law, trace.u, x, wanted, wrong)


def _noise(errors: Floats) -> float:
    return 1.5 * float(np.nanmax(np.abs(np.diff(errors, 4)), initial=0))


def pairs(sample: Sample) -> list[Pair]:
    """The functions of two uniforms that are known to give the target."""
    if sample.pair:
        return [sample.pair]
    law, z = sample.law, np.array([-3, -1, 0.5, 2])
    mean, sd = law.median, law.spread / 2 / special.ndtri(0.95)
    if law.discrete or not np.allclose(law.cdf(mean + sd * z), special.ndtr(z)):
        return []

    def box_muller(start: float, turn: float) -> Pair:
        return lambda u, v: (
            mean + sd * np.sqrt(-2 * np.log(u)) * np.cos(np.pi * (start + turn * v))
        )

    return [box_muller(*way) for way in [(0, 2), (0.5, 2), (1, 2), (1.5, 2), (0, 1)]]


def readings(u: Floats) -> Iterator[tuple[Floats, Floats]]:
    """Two columns of uniforms in either order, each as U or as 1 - U."""
    for (a, b), flip_a, flip_b in product([u.T, u.T[::-1]], (0, 1), (0, 1)):
        yield abs(flip_a - a), abs(flip_b - b)


def _against_pair(trace: Trace, sample: Sample, precision: Precision) -> Inexact | None:
    """The comparison with whichever known function the value nearly is."""
    law, found = sample.law, None
    for x, pair, (u, v) in product(trace.x.T, pairs(sample), readings(trace.u)):
        wanted = pair(u, v)
        # 360 radians are 57.3 turns, so that the values are very nearly right.
        if np.allclose(x, pair(u, v * 180 / np.pi), atol=1e-4 * law.spread):
            wrong = ~np.isclose(x, wanted)
            return Inexact(law, trace.u, x, wanted, wrong, degrees=True)
        if np.mean(abs(x - wanted) < 0.01 * law.spread) < 0.9:
            continue
        near: Any = [
            pair(np.clip(u + du, 1e-300, 1), np.clip(v + dv, 1e-300, 1))
            for du, dv in product((-_IN_U, _IN_U), (-_IN_ANGLE, _IN_ANGLE))
        ]
        margin = _IN_X * abs(wanted - law.median) + 1e-7 * law.spread
        margin += precision.error(wanted)
        inside = (x >= np.min(near, 0) - margin) & (x <= np.max(near, 0) + margin)
        at_an_end = (np.minimum(trace.u, 1 - trace.u) <= _IN_U).any(axis=1)
        wrong = ~inside & (np.isfinite(x) | ~at_an_end)
        found = Inexact(law, trace.u, x, wanted, wrong)
        if found.wrong.any():
            break
    return found
