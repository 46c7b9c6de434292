"""Find which uniforms make a sampler's first value, and try it on chosen ones."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from helpers.stats.target import Floats, Law
from simcheck.running.record import Trace
from simcheck.running.watcher import Watcher

_MOST_PLACES = 3
_MOST_DRAWN = 100_000
_STREAMS = 10
_POINTS = 200
# No further out: there the rounding of a right cumulative sum would begin to matter.
_TAILS = np.outer(10.0 ** -np.arange(2, 9), [1, 3]).ravel()
_ROUND = np.array([0.1, 0.25, 0.5, 0.75, 0.9])


class _Influence(NamedTuple):
    places: list[int]  # in the stream, of the uniforms that affect the first value
    maker: int  # the first of them with which it moves smoothly
    shared: bool  # they all affect the second value too


class _Untraceable(Exception):
    """The values are no function of the uniforms that are handed out."""


def trace(
    sampler: Callable[[], Floats], watcher: Watcher, law: Law, thorough: bool
) -> Trace | None:
    """`sampler` gives a value or two, from uniforms that all come from `watcher`."""
    try:
        return _Tracer(sampler, watcher).trace(law, thorough)
    except _Untraceable:
        return None


class _Tracer:
    def __init__(self, sampler: Callable[[], Floats], watcher: Watcher) -> None:
        self._sampler, self._watcher = sampler, watcher
        self._rng = np.random.default_rng(0)
        self._opaque = False  # other random numbers were drawn, and may matter
        self._length = 2 * _MOST_DRAWN
        self._run(self._fresh())
        if not 0 < watcher.drawn <= _MOST_DRAWN:
            raise _Untraceable
        self._length = 2 * watcher.drawn + 100

    def _fresh(self) -> Floats:
        return self._rng.random(self._length)

    def _run(self, stream: Floats) -> tuple[float, float]:
        self._watcher.hand_out(stream)
        try:
            first, second = [*self._sampler()[:2].tolist(), np.nan][:2]
        except Exception:
            first = second = np.nan
        self._opaque |= self._watcher.opaque
        return first, second

    def trace(self, law: Law, thorough: bool) -> Trace:
        places, _, shared = self._typical_influence(law, thorough)
        u = _design(len(places), _POINTS if thorough else _POINTS // 5, law, self._rng)

        def at(rows: Floats, others: Floats | None = None) -> Floats:
            """The values from these uniforms, among `others` or among fresh ones."""
            values = np.empty((len(rows), 2))
            for i, row in enumerate(rows):
                stream = self._fresh() if others is None else others
                stream[places] = row
                values[i] = self._run(stream)
            return values

        settled, x = np.ones(len(u), bool), np.empty((len(u), 2))
        some = np.arange(len(u)) % 5 == 0
        for rows in (some, ~some):
            x[rows] = at(u[rows])
            if rows is some or not settled.all():
                settled[rows] = _same(x[rows, 0], at(u[rows])[:, 0])
            if (self._opaque or not thorough) and not settled.all():
                raise _Untraceable
        # After a rejection the same value may come by chance, or from a third uniform.
        unsure = (law.discrete or len(places) == 3) and not settled.all()
        for _ in range(10 * unsure):
            settled[settled] = _same(x[settled, 0], at(u[settled])[:, 0])
        later = (at(u[~settled][:12], self._fresh())[:, 0] for _ in range(6))
        forgets = all(_same(values, values[:1]).all() for values in later)
        return Trace(u, x[:, : 1 + shared], settled, forgets)

    def _typical_influence(self, law: Law, thorough: bool) -> _Influence:
        """In a stream whose first proposal was accepted, and might not have been."""
        streams = _STREAMS if thorough and self._watcher.drawn > 2 else 2
        found = [self._influence(self._fresh()) for _ in range(streams)]
        found = [f for f in found if 0 < len(f.places) <= _MOST_PLACES]
        if not found:
            raise _Untraceable
        if not law.discrete:
            return min(found, key=lambda f: (f.maker, -len(f.places)))
        # The test of the likeliest value may never reject.
        return max(
            found, key=lambda f: (len(f.places) == 2, found.count(f), -len(f.places))
        )

    def _influence(self, stream: Floats) -> _Influence:
        values = self._run(stream)
        used = min(self._watcher.drawn, len(stream))
        if not _same(values[0], self._run(stream)[0]):
            raise _Untraceable
        moved: list[bool] = []

        def search(start: int, stop: int) -> Iterator[int]:
            for other in (1 - 1e-7, 1e-7, (stream[start:stop] + 0.5) % 1):
                changed = stream.copy()
                changed[start:stop] = other
                first, second = self._run(changed)
                if not _same(first, values[0]):
                    break
            else:
                return
            if stop - start == 1:
                moved.append(not _same(second, values[1]))
                yield start
            else:
                yield from search(start, (start + stop) // 2)
                yield from search((start + stop) // 2, stop)

        places = list(islice(search(0, used), _MOST_PLACES + 1))

        def makes(place: int) -> bool:
            nudged = stream.copy()
            nudged[place] *= 1 - 1e-5
            return not _same(self._run(nudged)[0], values[0])

        maker = next(filter(makes, places), len(stream))
        return _Influence(places, maker, len(places) > 1 and all(moved))


def _same(a: Any, b: Any) -> Any:
    return (a == b) | (abs(a - b) <= 1e-9 * abs(a)) | ((a != a) & (b != b))


def _design(columns: int, points: int, law: Law, rng: np.random.Generator) -> Floats:
    """Rows of uniforms: all over, far out, all alike, and around a discrete step."""
    edges = np.concatenate([_TAILS, 1 - _TAILS, _ROUND])
    if columns > 1:
        count = points + columns * len(edges)
        rows = (rng.integers(100, size=(count, columns)) + 0.5) / 100
        for column in range(columns):
            rows[points + column * len(edges) :, column][: len(edges)] = edges
        rows[: len(_ROUND)] = _ROUND[:, None]
        return rows
    body = (np.arange(points) + 0.4142) / points
    if law.discrete and len(law.landmarks) <= 40:
        steps = np.add.outer(law.cdf(law.landmarks), [-1e-6, 1e-6]).ravel()
        body = np.concatenate([body[::2], steps, 1 - steps])
    u = np.unique(np.concatenate([edges, body]))
    return u[(u >= _TAILS.min()) & (u <= 1 - _TAILS.min()), None]
