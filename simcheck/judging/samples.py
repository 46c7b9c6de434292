"""Hold a sample against its target with every test, sharing out the false alarms."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from helpers.stats.target import Floats, Law
from simcheck.expectations import Sample
from simcheck.judging import coincidences
from simcheck.judging.cells import Tally
from simcheck.judging.dependence import find_links
from simcheck.judging.findings import BadSample, NotFinite, Stopped, Test, WrongCount
from simcheck.judging.fit import fit_pvalue, too_even_pvalue
from simcheck.judging.uniforms import compare
from simcheck.running.guard import Overtime
from simcheck.running.record import Mishap, Record

# Each test's share of alpha. They sum to 1, so Bonferroni's inequality does the rest.
SHARES = {
    "law": 0.55,
    "order": 0.3,
    "too even": 0.03,
    "repeats": 0.03,
    "outlier": 0.03,
    "exact mean": 0.02,
    "same call": 0.02,
    "stuck": 0.02,
}
FEWEST = 100  # a function that has no time for this many values cannot pass


def judge_sampler(record: Record, sample: Sample, alpha: float, ordered: int) -> None:
    if record.miscounted or not any(len(call.result) for call in record.calls):
        raise WrongCount(sample.law)
    if record.hurried and sum(map(len, record.batches)) < FEWEST:
        raise Stopped(Mishap(Overtime()))
    small = [call.result for call in record.calls[: record.first]]
    tally = examine(record.batches, sample.law, alpha, ordered, small)
    found = record.trace and compare(record.trace, sample, tally.precision)
    if found and found.wrong.any():
        raise found


def examine(
    batches: list[Floats], law: Law, alpha: float, most: int, small: Sequence[Any] = ()
) -> Tally:
    """Raise the first finding. The first `most` values are tested for dependence.

    Each of `batches` is the values of one call, and so is each of the `small` trials.
    """
    repeated = _repeated_call([*batches[:2], *small], alpha * SHARES["same call"])
    batch = finite(max(batches, key=len), law)
    values = batch if repeated is not None else finite(np.concatenate(batches), law)
    tally = Tally(values, law)
    links = find_links(values[:most], alpha * SHARES["order"])

    def pvalues() -> Iterator[tuple[Test, float, Any]]:
        yield "law", 0 if len(tally.strays) else fit_pvalue(tally.cells), None
        yield "order", not links, None
        yield "same call", repeated is None, repeated
        yield "repeats", coincidences.repeats_pvalue(tally), None
        yield "too even", too_even_pvalue(tally.cells), None
        yield "exact mean", coincidences.exact_mean_pvalue(tally), None
        for call in small:
            strays = tally.impossible(finite(call, law))
            yield "small call", not len(strays), (strays, len(call))
        for place in (-1, 0):
            ends = np.array([x[place] for x in small if len(x) % 2 and len(x) > 1])
            pvalue = 2 * coincidences.stuck_pvalue(law, tally.cells, ends)
            yield "stuck", pvalue, (place, ends)
        yield "outlier", coincidences.outlier_pvalue(tally), None

    for test, pvalue, detail in pvalues():
        if pvalue <= alpha * SHARES.get(test, 0):
            raise BadSample(test, tally, batch, links, detail)
    return tally


def _repeated_call(calls: Sequence[Floats], alpha: float) -> Floats | None:
    """Values that two calls in a row both gave, if chance would not."""
    pairs = [(a, b) for a, b in pairwise(calls) if len(a) == len(b)]
    for a, b in sorted(pairs, key=lambda pair: -len(pair[0]))[:1]:
        if np.array_equal(a, b) and coincidences.one_order(a) <= alpha:
            return a
    return None


def fits(values: Floats, law: Law, level: float = 1e-4) -> bool:
    """Whether values pass the test of their distribution alone."""
    if not len(values) or not np.isfinite(values).all():
        return False
    tally = Tally(values, law)
    return not len(tally.strays) and fit_pvalue(tally.cells) > level


def finite(values: Floats, law: Law | None = None) -> Floats:
    """The values, unless some are NaN, or infinite without the target's excuse."""
    if (bad := np.isnan(values)).any():
        raise NotFinite("nan", int(bad.sum()), values.size)
    if not (bad := np.isinf(values)).any():
        return values
    single = np.array_equal(values.astype(np.float32), values)
    largest = float(np.finfo(np.float32 if single else float).max)
    if law is None or not _overflows(law, largest):
        raise NotFinite("inf", int(bad.sum()), values.size)
    return np.clip(values, -largest, largest)


def _overflows(law: Law, largest: float) -> bool:
    """Whether the target itself goes past the largest float, as Pareto(0.01) does."""
    if law.discrete or law.slow or law.spread < 1e3:
        return False
    return bool(0 < np.ptp(law.cdf([-largest, largest])) < 1 - 1e-14)
