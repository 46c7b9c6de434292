"""Findings in, a sentence and a picture out. `report` makes the verdict."""

from collections.abc import Callable
from typing import Any

from simcheck.explaining import counts, mishaps, results, runs, samples, uniforms
from simcheck.judging import Outcome, findings
from simcheck.verdict import Fault

__all__ = ["explain"]

_EXPLAINERS: dict[type, Callable[[Any, Outcome], Fault]] = {
    Fault: lambda fault, _: fault,
    findings.Stopped: mishaps.explain,
    findings.WrongCount: counts.explain,
    findings.NotFinite: results.not_finite,
    findings.WrongShape: results.wrong_shape,
    findings.WrongResult: results.wrong_result,
    findings.BadSample: samples.explain,
    findings.Inexact: lambda found, _: uniforms.explain(found),
    findings.BadEstimate: runs.bad_estimate,
    findings.BadArrivals: runs.bad_arrivals,
}


def explain(outcome: Outcome) -> Fault:
    """The finding of a failed case in words, with the exercise's hint for it."""
    fault = _EXPLAINERS[type(outcome.finding)](outcome.finding, outcome)
    hints, raised = outcome.expected.hints, type(outcome.record.error).__name__
    return fault.also(hints.get(raised) or hints.get(fault.kind, ""))
