"""What the checks of lesson 06 say beside their verdicts."""

import numpy as np
import pytest

from simcheck import check_exercise, checking


@pytest.mark.parametrize(("share", "loose"), [(1, False), (0.1, True)])
def test_a_loose_envelope_of_the_tail_passes_with_a_remark(share, loose, monkeypatch):
    def answer(a, n, rng):
        kept = []
        while len(kept) < n:
            y = a + rng.exponential(size=n)
            kept.extend(y[rng.random(n) < share * np.exp((a * a - y * y) / 2 + y - a)])
        return kept[:n]

    monkeypatch.setattr(checking, "SIZE", 5_000)
    verdict = check_exercise("normal_tail", answer)
    assert verdict.passed
    assert ("too loose" in verdict.message) == loose
