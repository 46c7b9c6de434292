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
    for stage in stages if evidence.n >= _FEWEST and not law.slow else ():
        scored = []
        with suppress(OutOfTime, ArithmeticError):
            for _, labels, function in _STAGES[stage]:
                causes = function(evidence) if labels or law.labels is None else ()
                for what, hint, cdf, kind in causes:
                    if cdf is None:
                        return evidence.fault(kind, what, hint)
                    if kind in ("parameter", "shift", "scale") and not law.discrete:
                        near.append((kind, what, evidence.distance(cdf)))
                    odd = kind in (None, "shape") and evidence.n < _FEW
                    if not odd and evidence.fits(cdf):
                        scored.append((evidence.deviance(cdf), kind, what, hint))
        for score, kind, what, hint in scored:
            if score <= 1.01 * min(other[0] for other in scored) + AS_GOOD:
                return evidence.fault(kind, f"Your values fit {what}.", hint)
    for kind, what, distance in near:
        if distance < min(evidence.distance(law.cdf) / 6, 0.015):
            return evidence.fault(kind, f"Your values are close to {what}.", _MEND)
    return None


for _module in pkgutil.iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")
