"""The mistakes that an exercise lists, each as a sampler that makes it."""

import inspect
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import stats

from simcheck.explaining.causes import diagnosis
from simcheck.explaining.causes.evidence import Cause, Evidence
from simcheck.explaining.causes.state import calls_differ
from simcheck.judging.samples import fits

_FEWEST, _MOST = 1000, 50_000  # a few values would fit slips that are not to blame


@diagnosis("slip")
def listed_slip(evidence: Evidence) -> Iterator[Cause]:
    bad, rng = evidence.bad, np.random.default_rng(0)
    if not evidence.sample.slips:
        return
    seen = bad.batch if calls_differ(evidence) else rng.permutation(bad.values)[:_MOST]
    if len(seen) < _FEWEST or fits(seen, bad.law):
        return

    def like(others: Any) -> bool:
        return bool(stats.ks_2samp(seen, others, method="asymp").pvalue > 1e-3)

    if not len(bad.strays) and like(bad.law.ppf(rng.random(min(len(seen), 20_000)))):
        return  # this test cannot tell the values from right ones, nor from a slip's
    for text, forms in evidence.sample.slips.items():
        for rival in forms if isinstance(forms, list) else [forms]:
            more = (
                {"seen": seen} if "seen" in inspect.signature(rival).parameters else {}
            )
            if like(rival(rng, len(seen), **more)):
                yield Cause("probabilities" if bad.law.discrete else "shape", text)
