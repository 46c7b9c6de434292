"""Tests of independence, at every distance, that hold whatever the distribution."""

import math
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy import fft, stats

from helpers.stats.target import Floats
from simcheck.judging.bounds import equal_cells
from simcheck.judging.coincidences import one_order

Pattern = Literal[
    "sorted", "level", "size", "mirror", "rare", "pairs", "triples", "drift"
]

_LONGEST = 1_000_000


@dataclass(frozen=True)
class Link:
    """A pattern in the order of the values. For "mirror", `lag` is the sum i + j."""

    pattern: Pattern
    pvalue: float
    lag: int = 1


def _generator(values: Floats) -> np.random.Generator:
    """Seeded by the values, so that the same sample always has the same verdict."""
    return np.random.default_rng([zlib.crc32(values.tobytes()), len(values)])


def as_uniforms(values: Floats) -> Floats:
    """Uniforms in the same order as the values, with ties broken at random.

    Independent values from any one distribution give exactly independent uniforms.
    """
    rng = _generator(values)
    shuffle = rng.permutation(len(values))
    uniforms = np.empty(len(values))
    # Stable, or the order of ties would depend on the processor.
    order = shuffle[np.argsort(values[shuffle], kind="stable")]
    uniforms[order] = np.sort(rng.random(len(values)))
    return uniforms


def find_links(values: Floats, alpha: float) -> list[Link]:
    """The patterns found, plainest first; a false one has chance `alpha` at most."""
    values = values[:_LONGEST]
    if len(values) < 4:
        return []
    u = as_uniforms(values)
    groups = [
        (0.05, [_sorted(values)]),
        (0.55, list(_correlations(u, alpha))),
        (0.1, list(_rare_pairs(values))),
        (0.3, list(_grids(u))),
    ]
    links = [
        replace(link, pvalue=link.pvalue * len(group) / share)
        for share, group in groups
        for link in group
    ]
    return [link for link in links if link.pvalue <= alpha]


def _sorted(values: Floats) -> Link:
    steps = np.diff(values)
    monotone = np.all(steps >= 0) or np.all(steps <= 0)
    return Link("sorted", 2 * one_order(values) if monotone else 1.0)


def _correlations(u: Floats, alpha: float) -> Iterator[Link]:
    """Correlations at all n - 1 lags, of the level and of the distance from the middle.

    Both scores are uniform with variance 1, so E exp(t a) <= exp(t^2 / 2). Hence for
    S = sum of a[i] b[i + lag] and V = sum of a[i]^2, exp(t S - t^2 V / 2) has mean at
    most 1, and Markov's inequality bounds the tail.
    """
    n = len(u)
    length = fft.next_fast_len(2 * n, real=True)
    level = math.sqrt(12) * (u - 0.5)
    size = 2 * np.abs(level) - math.sqrt(3)
    a, b = fft.rfft(level, length), fft.rfft(size, length)
    level_squares = np.cumsum(np.append(0, level**2))
    size_squares = np.cumsum(np.append(0, size**2))
    z = math.sqrt(2 * (math.log(20 * n) - math.log(alpha)))  # suits the threshold

    def strongest(pattern: Pattern, sums: Floats, squares: Floats, t: Floats) -> Link:
        evidence = t * (np.abs(sums) - t * squares / 2)
        best = int(np.argmax(evidence))
        pvalue = 2 * len(sums) * math.exp(-max(evidence[best], 0))
        return Link(pattern, pvalue, best + 1)

    t = z / np.sqrt(np.arange(n - 1, 0, -1))
    level_v, size_v = level_squares[n - 1 : 0 : -1], size_squares[n - 1 : 0 : -1]
    yield strongest("level", fft.irfft(a * a.conj(), length)[1:n], level_v, t)
    yield strongest("size", fft.irfft(b * b.conj(), length)[1:n], size_v, t)
    cross = fft.irfft(b * a.conj(), length)
    yield strongest("pairs", cross[1:n], level_v, t)
    yield strongest("pairs", cross[:-n:-1], size_v, t)

    # The pairs i < j with i + j fixed: a block followed by itself backwards.
    total = np.arange(1, 2 * n - 2)
    first, stop = np.maximum(total - n + 1, 0), (total + 1) // 2
    sums = fft.irfft(a * a, length)[1 : 2 * n - 2]
    sums[1::2] -= level[1:-1] ** 2
    squares = level_squares[stop] - level_squares[first]
    yield strongest("mirror", sums / 2, squares, z / np.sqrt(stop - first))


def rare_values(values: Floats) -> Floats:
    """1 for all but a value that makes up most of the sample, or for the outer 2%."""
    low, middle, high = np.quantile(values, [0.01, 0.5, 0.99], method="nearest")
    others = values != middle
    return (others if others.mean() < 0.2 else (values < low) | (values > high)) * 1.0


def _rare_pairs(values: Floats) -> Iterator[Link]:
    """Rare values a fixed distance apart, which ranks would hardly notice.

    Were each place rare with chance p = m / n, the m of them would have at most a
    Binomial(m, p) number of rare partners; divide by the chance that there are m.
    """
    rare = rare_values(values)
    n, m = len(rare), int(rare.sum())
    if m > 1:
        length = fft.next_fast_len(2 * n, real=True)
        pairs = fft.irfft(np.abs(fft.rfft(rare, length)) ** 2, length)[1:n]
        lag = int(np.argmax(np.round(pairs)))
        tail = stats.binom.sf(round(pairs[lag]) - 1, m, m / n)
        yield Link("rare", float(n * tail / stats.binom.pmf(m, n, m / n)), lag + 1)


def _grids(u: Floats) -> Iterator[Link]:
    """Counts of disjoint pairs and triples in a grid, for links that are no trend."""
    n = len(u)

    def grid(side: int, *columns: Floats) -> float:
        cell = np.zeros(len(columns[0]), int)
        for column in columns:
            cell = cell * side + (column * side).astype(int)
        return equal_cells(np.bincount(cell, minlength=side ** len(columns)))

    # Fresh sorted uniforms stand in for the positions: the pairs are then independent.
    positions = np.sort(_generator(u).random(n))
    for side in (4, 16):
        if n >= 4 * side**2:
            yield Link("drift", grid(side, positions, u))
    for lag, start in [(1, 0), (1, 1), (2, 0), (3, 0), (4, 0), (n // 2, 0)]:
        blocks = (n - start) // (2 * lag)
        pairs = u[start : start + 2 * lag * blocks].reshape(blocks, 2, lag)
        for side in (4, 16, 256):
            if blocks * lag >= side**2:
                columns = pairs[:, 0].ravel(), pairs[:, 1].ravel()
                yield Link("pairs", grid(side, *columns), lag)
    for side in (4, 32):
        if n >= 3 * side**3:
            yield Link("triples", grid(side, *u[: n - n % 3].reshape(-1, 3).T))
