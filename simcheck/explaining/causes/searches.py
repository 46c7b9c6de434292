"""Causes in the search of a discrete distribution, value by value."""

from collections.abc import Iterator

import numpy as np
from scipy import stats

from helpers.stats.target import Floats, Law, Table
from simcheck.explaining.causes import diagnosis
from simcheck.explaining.causes.evidence import Cause, Cdf, Evidence
from simcheck.explaining.departures import as_table
from simcheck.explaining.words import named, percent
from simcheck.judging.samples import fits

FIRST_LOST = (
    "What does your search compare with at the first place? There an index i - 1 is "
    "-1, which Python takes for the last entry."
)
_ONE_SERVES = (
    "One uniform should serve the whole search for a value: draw it before the search "
    "begins."
)


def _start_of(law: Law) -> Table | None:
    """A discrete target's first values, with nearly all of its probability."""
    if isinstance(law, Table):
        return law if len(law.points) > 2 else None
    if not law.discrete or not 2 <= law.landmarks[-1] - law.low < 5000:
        return None
    points = np.arange(law.low, law.landmarks[-1] + 0.5)
    return Table(points, law.pmf(points))


def lacks_only_the_first(values: Floats, law: Law) -> bool:
    table = _start_of(law)
    if table is None or len(values) * table.masses[0] < 10:
        return False
    return fits(values, Table(table.points[1:], table.masses[1:]))


@diagnosis("search", labels=True)
def searched(evidence: Evidence) -> Iterator[Cause]:
    if (table := _start_of(evidence.law)) is None:
        return
    points, p = table.points, table.masses
    for hazard, against in ((np.cumsum(p), "running total"), (p, "probability")):
        reached = np.cumprod(np.append(1, 1 - hazard[:-1]).clip(0))
        ends = reached * hazard
        for masses in (ends, np.append(ends[:-1], reached[-1])):
            what = (
                f"a search that holds a new uniform against the {against} at each step"
            )
            yield Cause(what, _ONE_SERVES, Table(points, masses).cdf)

    def stopping_at(steps: Floats) -> Cdf:
        return Table(points, np.diff(steps[:-1].clip(0, 1), prepend=0, append=1)).cdf

    what = "a search that counts the first probability twice"
    hint = "Is a probability added before it has been updated?"
    yield Cause(what, hint, stopping_at(np.cumsum(p) - p + p[0]))
    against = "against each probability, not against their running total"
    what = f"a search that holds the uniform {against}"
    yield Cause(what, "Add them up as you go.", stopping_at(np.maximum.accumulate(p)))
    if evidence.n * p[0] < 20 or np.any(evidence.ordered == points[0]) and points[0]:
        return
    lost = f"the target without its first value, {named(table, points[0])}"
    yield Cause(lost, FIRST_LOST, Table(points[1:], p[1:]).cdf)
    for other in {points[-1], *[0.0] * (table.labels is None)} - {points[0]}:
        what = f"{lost}, whose share goes to {named(table, other)}"
        yield Cause(what, FIRST_LOST, Table(np.append(other, points[1:]), p).cdf)


@diagnosis("cut", 1, labels=True)
def untested(evidence: Evidence) -> Iterator[Cause]:
    """The target, mixed with proposals that are uniform over its values."""
    law, table = evidence.law, as_table(evidence.law)
    if table:
        flat = Table(table.points, np.ones(len(table.points))).cdf
    elif not law.discrete and np.isfinite(law.high - law.low):
        flat = stats.uniform(law.low, law.high - law.low).cdf
    else:
        return

    def model(share: float) -> Cdf:
        return lambda x: share * flat(x) + (1 - share) * law.cdf(x)

    share, trace = evidence.refit(model, np.linspace(0, 1, 11)), evidence.record.trace
    if 0.02 < share < 0.98 and not (trace and trace.settled.all()):
        what = (
            f"the target mixed with {percent(share)} of values that are spread evenly"
        )
        hint = (
            "Is a proposal sometimes taken untested? After a rejection, the next one "
            "must pass the test too."
        )
        yield Cause(what, hint, model(share))


@diagnosis("search", 3)
def nearest_step(evidence: Evidence) -> Iterator[Cause]:
    """A geometric count from an exponential that is rounded to the nearest."""
    if evidence.family and evidence.family.name == "geometric":
        q = 1 - evidence.family.parameters["p"]
        what = "a geometric whose steps lie half-way between the right ones"
        hint = "Do you round to the nearest whole number, and not down or up?"
        k = np.arange(evidence.ordered[0], evidence.ordered[-1] + 1)
        for half in (-0.5, 0.5) if len(k) < 5000 else ():
            tails = np.append(q ** np.maximum(k[:-1] + half, 0), 0)
            cdf = Table(k, -np.diff(tails, prepend=1)).cdf
            yield Cause(what, hint, cdf)
