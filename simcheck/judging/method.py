"""Whether right values came by the method that is set. In doubt, they did."""

from collections.abc import Collection, Sequence

from simcheck.expectations import Method, Sample
from simcheck.judging import Outcome
from simcheck.judging.findings import Algorithm, OtherMethod
from simcheck.judging.uniforms import direction, proposes


def judge_method(
    outcomes: Sequence[Outcome],
    allowed: Collection[str],
    barred: Collection[str],
    method: Method | None,
) -> OtherMethod | None:
    """The algorithm is read from the first case, which is the most telling."""
    if any(outcome.finding for outcome in outcomes):
        return None
    for outcome in outcomes:
        for label, block in outcome.record.uses.items():
            if block not in allowed and "anything" not in allowed:
                return OtherMethod(sampler=label)
        for name in sorted(outcome.record.names.intersection(barred)):
            return OtherMethod(function=name)
    algorithm = _algorithm(outcomes[0], method)
    return OtherMethod(algorithm=algorithm) if algorithm else None


def _algorithm(outcome: Outcome, method: Method | None) -> Algorithm | None:
    trace, sample = outcome.record.trace, outcome.expected
    if not isinstance(sample, Sample):
        return None
    if trace is None:  # too many uniforms to follow, perhaps: does their number vary?
        calls = outcome.record.calls[outcome.record.first :]
        shares = {c.drawn / len(c.result) for c in calls if len(c.result) > 1000}
        varies = len(shares) > 4 and min(shares) > 1.5 and not outcome.record.uses
        return "several" if varies and method == "inversion" else None
    count, single = trace.u.shape[1], trace.x.shape[1] == 1
    goes_on = trace.settled.mean() < 0.95  # later uniforms often have a say
    decided = trace.settled.all()
    inverts = decided and count == 1 and direction(trace.x[:, 0]) != 0
    match method:
        case "inversion" if goes_on:
            return "several"
        case "inversion" if decided and single and count > 2 - sample.law.discrete:
            return "table"
        case "rejection" | "composition" | "pair" | "alias" if inverts:
            return "inversion"
        case "composition" if trace.forgets and proposes(trace):
            return None if sample.law.discrete else "rejection"
        case "rejection" if decided:
            return "no rejection"
        case "pair" if goes_on and count == 3 and single:
            return "rejection"
    return None
