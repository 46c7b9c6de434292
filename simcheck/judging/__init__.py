"""A record in, a finding out. No words, no pictures, and no call of the function."""

from typing import NamedTuple

from simcheck import expectations as kinds
from simcheck.judging.arrivals import judge_arrivals
from simcheck.judging.estimates import judge_estimate
from simcheck.judging.findings import Finding, Stopped
from simcheck.judging.results import judge_exact
from simcheck.judging.samples import judge_sampler
from simcheck.running.record import Record
from simcheck.verdict import Fault

__all__ = ["Outcome", "judge"]


class Outcome(NamedTuple):
    """One case, judged. With no finding it passes, perhaps with its rule's remark."""

    expected: kinds.Expectation
    record: Record
    finding: Finding | Fault | None = None
    remark: str | None = None


def judge(
    record: Record, expected: kinds.Expectation, alpha: float, ordered: int = 10**6
) -> Outcome:
    """A right answer gets a finding with chance `alpha` at most.

    Of a sampler's values, the first `ordered` are tested for dependence.
    """
    results = [call.result for call in record.calls]
    try:
        match expected:
            case _ if record.mishap:
                raise Stopped(record.mishap)
            case kinds.Sample():
                judge_sampler(record, expected, alpha, ordered)
            case kinds.Exact():
                judge_exact(results[0], expected)
            case kinds.Estimate():
                judge_estimate(record, expected, alpha)
            case kinds.Arrivals():
                judge_arrivals(results, expected, alpha)
            case kinds.Results(rule):
                given = [{**record.case, **call.arguments} for call in record.calls]
                seen = kinds.Seen(given, results, record.calls[0].drawn, alpha)
                return Outcome(expected, record, remark=rule(seen))
    except (Finding, Fault) as finding:
        return Outcome(expected, record, finding.with_traceback(None))
    return Outcome(expected, record)
