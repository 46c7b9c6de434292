"""Hold a failed sample against models of what went wrong."""

import itertools
import math
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, special

from helpers.stats.target import Floats
from simcheck.expectations import Sample
from simcheck.explaining import pictures
from simcheck.explaining.families import family_of
from simcheck.judging import Outcome
from simcheck.judging.cells import GRAIN, Cells, count_in
from simcheck.judging.findings import BadSample, Inexact
from simcheck.judging.fit import fit_pvalue
from simcheck.judging.uniforms import compare
from simcheck.running.record import Trace
from simcheck.verdict import Fault, Kind

_SECONDS = 6  # of the processor, for a family whose CDF is costly
_NO_MEMBER = (ArithmeticError, ValueError, TypeError)  # of a family, so it raises
AS_GOOD = 15.0  # a rise in deviance that chance explains: under 4 standard errors

Cdf = Callable[[Floats], Floats]
Model = Callable[..., Cdf]


class Cause(NamedTuple):
    """A model, to be offered as "Your values fit {what}. {hint}" if they do.

    One with no `cdf` has proved itself in another way, and `what` is a whole sentence.
    """

    what: str
    hint: str = ""
    cdf: Cdf | None = None
    kind: Kind | None = None  # "shape", or "probabilities" for a discrete target


class OutOfTime(Exception):
    """The search for a cause has used up its time."""


class Evidence:
    """All that a diagnosis may look at, and the means to fit a model.

    The sample is summed up by about 100 of its own quantiles, the extremes included.
    """

    def __init__(self, bad: BadSample, outcome: Outcome, part: Floats | None = None):
        self.bad, self.tally, self.record = bad, bad.tally, outcome.record
        self.law, expected = bad.tally.law, outcome.expected
        self.sample = expected if isinstance(expected, Sample) else Sample(self.law)
        self.family = family_of(self.sample, self.record.case)
        self.ordered = ordered = bad.tally.ordered if part is None else np.sort(part)
        self.n, discrete = len(ordered), self.law.discrete
        self._deadline = time.process_time() + _SECONDS
        tails = 2 ** np.arange(max(self.n // 64, 1).bit_length()) - 1
        body = np.linspace(0, self.n - 1, min(65, self.n // 4 + 2)).astype(int)
        points = np.unique(ordered[np.concatenate([tails, body, -1 - tails])])
        if discrete and len(distinct := np.unique(ordered)) <= 300:
            points = distinct
        ties = ordered.searchsorted(points, "right") - ordered.searchsorted(points)
        atom = (ties > 3 + self.n // 10_000) | discrete
        lower = points < self.quantile(0.5)
        margin = bad.tally.precision.error(points) + 1e-9 * discrete
        sides = (points - margin)[atom | ~lower], (points + margin)[atom | lower]
        self.edges = np.unique(np.concatenate(sides))
        self.counts = count_in(ordered, self.edges)
        self._seen = np.cumsum(self.counts)[:-1] / self.n

    def fault(self, kind: Kind | None, *parts: str) -> Fault:
        kind = kind or ("probabilities" if self.law.discrete else "shape")
        picture = lambda: pictures.fit.misfit(self.law, self.ordered, kind)
        return Fault(kind, *parts, picture=picture)

    def traced(self, *counts: int, rejects: bool = False) -> Trace | None:
        """The trace of a misfit, if it has so many uniforms, and rejects or not."""
        trace = self.record.trace
        if self.bad.test != "law" or trace is None or trace.u.shape[1] not in counts:
            return None
        kept = trace.settled.mean()
        return trace if (kept < 0.97 if rejects else kept == 1) else None

    @cached_property
    def comparison(self) -> Inexact | None:
        trace = self.record.trace
        return compare(trace, self.sample, self.tally.precision) if trace else None

    def quantile(self, level: float) -> float:
        return float(self.ordered[min(int(level * self.n), self.n - 1)])

    def _require_time(self) -> None:
        if time.process_time() > self._deadline:
            raise OutOfTime

    def _cumulative(self, cdf: Cdf) -> Floats:
        return np.maximum.accumulate(np.clip(cdf(self.edges), 0, 1))

    def deviance(self, cdf: Cdf) -> float:
        """How badly a model fits. The second term guides a search from far away."""
        self._require_time()
        cumulative = self._cumulative(cdf)
        p = np.maximum(np.diff(cumulative, prepend=0, append=1), 1e-12)
        total = 2 * special.rel_entr(self.counts, self.n * p).sum()
        total += self.n * np.mean((cumulative - self._seen) ** 2)
        return float(total) if np.isfinite(total) else math.inf

    def distance(self, cdf: Cdf) -> float:
        """The largest gap between the model's CDF and the sample's."""
        gap = np.abs(self._cumulative(cdf) - self._seen).max()
        return float(np.nan_to_num(gap, nan=1))

    def fits(self, cdf: Cdf) -> bool:
        """Whether the model passes the target's own tests, at a stricter level."""
        self._require_time()
        cumulative = self._cumulative(cdf)
        if not np.isfinite(cumulative).all():
            return False
        slack = np.full(len(cumulative), GRAIN + 0.2 / self.n)
        cells = Cells(self.edges, cumulative, slack, self.counts)
        possible = cells.probabilities[self.counts > 0].min() > 1e-12
        return possible and fit_pvalue(cells) > 1e-3

    def _loss(self, model: Model, *values: float) -> float:
        try:
            return self.deviance(model(*values))
        except _NO_MEMBER:
            return math.inf

    def best_of(self, model: Model, guesses: Iterable[float]) -> float:
        return min(guesses, key=lambda value: self._loss(model, value))

    def refit(self, model: Model, guesses: Iterable[float]) -> float:
        """The best value of one parameter, between the best guess's neighbours."""
        grid = sorted({float(guess) for guess in guesses if math.isfinite(guess)})
        best = self.best_of(model, grid)
        place = grid.index(best)
        low, high = grid[max(place - 1, 0)], grid[min(place + 1, len(grid) - 1)]
        found = optimize.minimize_scalar(
            lambda t: min(self._loss(model, low + t * (high - low)), 1e30),
            bounds=(0, 1),
            method="bounded",
            options={"xatol": 1e-7, "maxiter": 40},
        )
        return self.best_of(model, [best, low + found.x * (high - low)])

    def fit(self, model: Model, guesses: Any, notable: Any, unit: float = 0) -> float:
        """The simplest value of one parameter that does as well as the best."""
        choices = candidates(self.refit(model, guesses), notable, unit)
        return self.simplest(model, choices)[0]

    def refit_all(self, model: Model, start: Any, steps: Any) -> list[float]:
        """The best values of two parameters, near `start`."""
        simplex = [[0, 0], [1, 0], [0, 1]]
        loss = lambda t: min(self._loss(model, *(start + t * steps)), 1e30)
        options: Any = {"initial_simplex": simplex, "maxfev": 150}
        options |= {"fatol": 0.2, "xatol": 0.01}
        found = optimize.minimize(loss, [0, 0], method="Nelder-Mead", options=options)
        return list(start + found.x * steps)

    def simplest(self, model: Model, *choices: list[float]) -> tuple[float, ...]:
        """The earliest choices that do as well as the last ones, which are the best."""
        best = tuple(choice[-1] for choice in choices)
        allowed = self._loss(model, *best) + AS_GOOD
        lateness = lambda values: sum(map(list.index, choices, values))
        ranked = sorted(itertools.product(*choices), key=lateness)
        return next(
            values for values in ranked if self._loss(model, *values) <= allowed
        )


def if_any(member: Callable[[], Any]) -> Any:
    """The result of `member()`, or None if its family has no such member."""
    with suppress(*_NO_MEMBER):
        return member()
    return None


def candidates(estimate: float, notable: list[float], unit: float = 0) -> list[float]:
    """Notable values near an estimate, then ever finer roundings, then the estimate.

    `unit` is the size of a large change, for an estimate that may be near 0.
    """
    size = max(abs(estimate), unit)
    near = [value for value in notable if abs(value - estimate) <= 0.1 * size]
    near.sort(key=lambda value: abs(value - estimate))
    if size == 0 or not math.isfinite(size):
        return [estimate]
    top = math.floor(math.log10(min(size, unit or size)))
    rounded = [round(float(estimate), digits - top) for digits in range(4)]
    return [*dict.fromkeys([*near[:2], *rounded]), estimate]
