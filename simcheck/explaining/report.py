"""One verdict from the outcomes of a check's cases."""

import math
import re
from collections.abc import Mapping, Sequence
from numbers import Real

from simcheck.expectations import Case, Method, Sample
from simcheck.explaining import explain
from simcheck.explaining.families import family_of
from simcheck.explaining.mishaps import borrowed_data
from simcheck.explaining.words import counted, listed, show
from simcheck.judging import Outcome
from simcheck.judging.findings import OtherMethod
from simcheck.verdict import Fault, Verdict, sentences

_LONGEST_LIST = 110  # characters; beyond it, cases are counted and not named
_SMALL = 20_000
_SLOW = (
    "Your function is slow, so it was tested on few values, and a small error could "
    "have gone unseen."
)
_TASKS = {
    "inversion": "to make each one from a single uniform, by inversion",
    "rejection": "to propose values, and to accept or reject each one",
    "composition": "to build each one from simpler random parts",
    "pair": "to make them from a radius and an angle",
    "alias": "to pick a column, and then its own position or its alias",
}
_SEEN = {
    "inversion": "each one rises or falls with a single uniform, which is inversion",
    "no rejection": "no proposal is ever rejected",
    "rejection": "they come from proposals that are accepted or rejected",
    "several": "how many uniforms go into one is a matter of chance",
    "table": "each one takes more than one uniform",
}


def on_sampler(outcome: Outcome, sample: Sample, size: int, alpha: float) -> Verdict:
    """For `check`. A pass quotes nothing random, so a stored output stays the same."""
    if outcome.finding:
        return _failed(explain(outcome))
    n, family = sum(map(len, outcome.record.batches)), family_of(sample, {})
    target = family.describe(family.parameters) if family else "the target"
    # By Hoeffding's inequality, about the error that the tests can just see.
    unseen = math.sqrt((math.log(1000) - math.log(alpha)) / (2 * n))
    error = f"a probability that is off by {float(f'{unseen:.1g}'):g}"
    error = error if unseen < 0.45 else "almost any error"
    slow = f"Your function is slow, so the check used fewer than its usual {size:,}."
    small = f"So small a sample proves little: {error} could go unnoticed."
    fit = f"Your {counted(n)} fit{'s' * (n == 1)} {target}, with no sign of dependence."
    parts = fit, slow * outcome.record.hurried, small * (n < _SMALL)
    return Verdict(True, sentences(*parts))


def on_cases(outcomes: Mapping[Case, Outcome], praise: str) -> Verdict:
    """A pass; or the first fault, and the cases that did not show it."""
    failed = [case for case, outcome in outcomes.items() if outcome.finding]
    passed = [case for case in outcomes if case not in failed]
    if not failed:
        remark = next((o.remark for o in outcomes.values() if o.remark), "")
        slow = _SLOW * any(outcome.record.hurried for outcome in outcomes.values())
        praise = praise.replace("{}", _names(passed))
        return Verdict(True, sentences(praise, remark, slow))
    case, outcome = failed[0], outcomes[failed[0]]
    fault = explain(outcome)
    if fault.kind == "not attempted":
        if not passed:
            return _failed(fault)
        fault.kind = "type"
    lowered = re.sub("^[A-Z](?=[a-z])|^A ", lambda m: m[0].lower(), fault.message)
    lead = f"With {_name(case)}: {lowered}" if _name(case) else fault.message
    kind = type(outcome.expected)  # a pass in a test of another kind is no clue
    passed = [other for other in passed if type(outcomes[other].expected) is kind]
    elsewhere = _elsewhere(passed, failed)
    borrowed = borrowed_data(outcome.record.notebook)
    return _failed(fault, sentences(lead, case.hint, elsewhere, borrowed))


def on_method(
    found: OtherMethod, method: Method | None, blocks: Sequence[str]
) -> Verdict:
    if found.algorithm:
        but = f"values are right, but {_SEEN[found.algorithm]}"
        task = _TASKS[method or "inversion"]
    elif found.function:
        but = f"result is right, but it comes from a library's `{found.function}`"
        task = "to work it out yourself"
    else:
        but = f"values are right, but they come from `{found.sampler}`"
        parts = ["uniforms", *(f"{block.replace('_', '-')} values" for block in blocks)]
        task = "to make them " + ("yourself" if parts[4:] else f"from {listed(parts)}")
    return _failed(Fault("method", f"Your {but}. This exercise is {task}."))


def _failed(fault: Fault, message: str = "") -> Verdict:
    """The cause is the sentences that quote no figure, as those differ by student."""
    parts = re.split(r"(?<=[.?]) +(?=[A-Z])", fault.message)
    plain = " ".join(part for part in parts if not re.search(r"\d[\d.,]*\d|\d%", part))
    cause = plain or re.sub(r"-?\d[\d.,]*\d(e[+-]?\d+)?|\d(?=%)", "…", parts[0])
    return Verdict(
        False,
        message or fault.message,
        kind=fault.kind,
        listing=fault.listing,
        picture=fault.picture,
        cause=cause,
    )


def _elsewhere(passed: Sequence[Case], failed: Sequence[Case]) -> str:
    if not passed:
        return ""
    names = _names(passed)
    if len(names) > _LONGEST_LIST:
        most = (
            f"It passes {len(passed)} of the {len(passed) + len(failed)} cases tried."
        )
        return most if len(passed) > len(failed) else ""
    shared = set.intersection(*map(_neutral, passed)).difference(*map(_neutral, failed))
    if shared and len(passed[0].arguments) > 1 and not any(c.label for c in passed):
        return f"It passes only when {listed(sorted(shared))}, which hides the mistake."
    return f"It passes with {names}."


def _neutral(case: Case) -> set[str]:
    """Its settings to 0 or 1."""
    numbers = {k: v for k, v in case.arguments.items() if isinstance(v, Real)}
    return {f"{k} = {show(v)}" for k, v in numbers.items() if v in (0, 1)}


def _name(case: Case) -> str:
    pairs = (f"{name} = {show(value)}" for name, value in case.arguments.items())
    return case.label or ", ".join(pairs)


def _names(cases: Sequence[Case]) -> str:
    """As in "rate = 2 and 5", "(k, beta) = (3, 1) and (4, 2)", or the cases' labels."""
    if len(cases) == 1 or any(case.label for case in cases):
        return listed(list(map(_name, cases)), len(cases))
    rows = [list(cases[0].arguments)]
    rows += [list(map(show, case.arguments.values())) for case in cases]
    head, *rest = (row[0] if len(row) == 1 else f"({', '.join(row)})" for row in rows)
    return f"{head} = {listed(rest, len(rest))}"
