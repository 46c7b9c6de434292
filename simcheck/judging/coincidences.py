"""Tests for values that agree more exactly, or lie further out, than chance allows."""

import math

import numpy as np
from scipy import special, stats

from helpers.stats.target import Floats, Lattice, Law, Table
from simcheck.judging.cells import GRAIN, Cells, Tally


def _atoms(law: Law, cells: Cells, values: Floats) -> Floats:
    """A bound on the chance of drawing exactly each of these values."""
    places = np.searchsorted(cells.edges, values)
    if isinstance(law, Table):
        return cells.probabilities[places] + GRAIN
    at_edges = cells.slack
    if isinstance(law, Lattice) and not law.slow:
        sides = law.pmf(cells.edges - 0.5), law.pmf(cells.edges + 0.5)
        at_edges = 1.05 * np.maximum(*sides) + cells.slack
    elif law.discrete:
        return np.ones(len(values))
    padded = np.concatenate([[1.0], at_edges, [1.0]])  # nothing is known of the ends
    return np.maximum(padded[:-1], padded[1:])[places]


def repeats_pvalue(tally: Tally) -> float:
    """Whether values that should be rare come up again.

    The chance that the next value is a repeat is at most the sum of the atoms seen
    so far. With M the total of those chances, exp(t R - (e^t - 1) M) has mean at most
    1 for R repeats, so Markov's inequality bounds it.
    """
    values, ordered = tally.values, tally.ordered
    starts = np.flatnonzero(np.concatenate([[True], ordered[1:] != ordered[:-1]]))
    if len(starts) == len(values):
        return 1.0
    atoms = _atoms(tally.law, tally.cells, ordered[starts])
    rare = atoms < 1e-4
    if not rare.any():
        return 1.0
    first_seen = np.minimum.reduceat(np.argsort(values), starts)[rare]
    repeats = (np.diff(starts, append=len(values)) - 1)[rare].sum()
    expected = atoms[rare] @ (len(values) - 1 - first_seen)
    t = np.array([0.05, 0.2, 0.5, 1, 2, 4, 7, 10])
    return len(t) * math.exp(min(0, np.min(np.expm1(t) * expected - t * repeats)))


def one_order(values: Floats) -> float:
    """The chance that these values, shuffled, fall in one given order."""
    ties = np.unique(values, return_counts=True)[1]
    return math.exp(special.gammaln(ties + 1).sum() - special.gammaln(len(values) + 1))


def stuck_pvalue(law: Law, cells: Cells, ends: Floats) -> float:
    """Whether a few values, one from each call, are all the same."""
    if len(ends) < 2 or np.any(ends != ends[0]) or law.discrete:
        return 1.0
    value = ends[:1]
    if not len(cells.edges) or cells.edges[0] < value[0] <= cells.edges[-1]:
        return float(_atoms(law, cells, value)[0] ** (len(ends) - 1))
    end = 0 if value[0] <= cells.edges[0] else -1
    return float((cells.probabilities[end] + cells.slack[end]) ** (len(ends) - 1))


def exact_mean_pvalue(tally: Tally) -> float:
    """Whether the mean is the target's to the last digits, as after standardising.

    A sum's density is no higher than that of one of its terms. The target's mean is
    looked at only when it is symmetric, where the mean is the median.
    """
    law, cells, values = tally.law, tally.cells, tally.values
    if law.discrete or len(values) < 30 or len(cells.edges) < 200:
        return 1.0
    density = 2 * np.max(np.diff(cells.cumulative) / np.diff(cells.edges))
    centred = values - law.median
    rounding = np.sqrt(len(values)) * tally.precision.error(np.abs(values).max())
    return float(2 * density * (abs(centred.sum()) + rounding))


def outlier_pvalue(tally: Tally) -> float:
    """Whether a single value lies where none of n should."""
    law, ends = tally.law, tally.ordered[[0, -1]]
    own = getattr(type(getattr(law.source, "dist", None)), "_cdf", None)
    generic = [vars(kind)["_cdf"] for kind in (stats.rv_continuous, stats.rv_discrete)]
    if own in (None, *generic) or law.slow:  # such a CDF cannot be trusted this far out
        return 1.0
    margin = tally.precision.error(ends) + 0.5 * law.discrete
    below, not_above = law.cdf(ends + margin * [1, -1])
    chance = max(np.nan_to_num(min(below, 1 - not_above), nan=1), 0) + 1e-15
    return float(2 * tally.n * chance)
