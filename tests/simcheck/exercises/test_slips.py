"""The data of the exact exercises tell their listed wrong formulas apart."""

import numpy as np
import pytest

from simcheck import check_exercise
from simcheck.exercises import EXERCISES
from simcheck.expectations import Exact

CASES = {name: [e.expect(case) for case in e.cases] for name, e in EXERCISES.items()}


@pytest.mark.parametrize(
    "name", [name for name in CASES if isinstance(CASES[name][0], Exact)]
)
def test_each_slip_is_diagnosed_as_itself(name):
    misread = {}
    for slip in CASES[name][0].slips:
        with np.errstate(all="ignore"):
            results = [c.formula(**c.slips.get(slip, {})) for c in CASES[name]]
        verdict = check_exercise(name, lambda *_, rest=results: rest.pop(0))
        if f"matches a formula that {slip}." not in verdict.message:
            misread[slip] = verdict.message
    assert not misread
