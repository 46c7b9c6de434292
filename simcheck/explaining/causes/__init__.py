"""Causes of a wrong distribution. To add one, register a function in any module here.

It takes the `Evidence`, and yields a `Cause` for each mistake that it can propose. The
stages are tried in order, and the first that has a cause which fits ends the search.
"""

import pkgutil
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from importlib import import_module

from simcheck.explaining.causes.evidence import AS_GOOD, Cause, Evidence, OutOfTime
from simcheck.verdict import Fault

Diagnosis = Callable[[Evidence], Iterable[Cause]]

# These hold whether or not the values are independent.
CERTAIN = ("target", "slip", "state", "uniforms")
_ONE_CHANGE = ("rounded", "search", "look-up", "simple", "cut")
FITTED = (*_ONE_CHANGE, "two changes", "shared uniform", "other family", "vague")

_FEWEST = 30  # almost any model fits fewer values than this
_FEW = 500  # and below this, one of the many odd shapes may fit by chance
_MEND = (
    "Mend that first; they do not fit that exactly, so the shape is a little off too."
)
_STAGES: dict[str, list[tuple[int, bool, Diagnosis]]] = defaultdict(list)


def diagnosis(
    stage: str, rank: int = 0, *, labels: bool = False
) -> Callable[[Diagnosis], Diagnosis]:
    """In a stage the lowest `rank` wins a tie. `labels`: it suits a table of labels."""
    assert stage in CERTAIN + FITTED

    def register(function: Diagnosis) -> Diagnosis:
        _STAGES[stage].append((rank, labels, function))
        _STAGES[stage].sort(key=lambda entry: entry[0])
        return function

    return register


def find(evidence: Evidence, stages: Sequence[str]) -> Fault | None:
    """The cause, or failing that a simple change which removes most of the misfit."""
    law, near = evidence.law, []
    if evidence.n < _FEWEST or law.slow:
        return None
    for stage in stages:
        scored = []
        with suppress(OutOfTime, ArithmeticError):
            for _, labels, function in _STAGES[stage]:
                causes = function(evidence) if labels or law.labels is None else ()
                for what, hint, cdf, kind in causes:
                    if cdf is None:
                        return evidence.fault(kind, what, hint)
                    if kind in ("parameter", "shift", "scale") and not law.discrete:
                        near.append((kind, what, cdf))
                    odd = kind in (None, "shape") and evidence.n < _FEW
                    if not odd and evidence.fits(cdf):
                        scored.append((evidence.deviance(cdf), kind, what, hint))
        least = min((score for score, *_ in scored), default=0)
        for score, kind, what, hint in scored:
            if score <= 1.01 * least + AS_GOOD:
                return evidence.fault(kind, f"Your values fit {what}.", hint)
    enough = min(evidence.distance(law.cdf) / 6, 0.015) if near else 0
    with suppress(ArithmeticError):
        for kind, what, cdf in near:
            if evidence.distance(cdf) < enough:
                return evidence.fault(kind, f"Your values are close to {what}.", _MEND)
    return None


for _module in pkgutil.iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")
