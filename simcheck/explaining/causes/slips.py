"""The mistakes that an exercise lists, each as a sampler that makes it."""

import inspect
from collections.abc import Iterator
from typing import Any

import numpy as np

from simcheck.explaining.causes import diagnosis
from simcheck.explaining.causes.evidence import Cause, Evidence
from simcheck.explaining.causes.state import calls_differ, differ
from simcheck.judging.samples import fits

_FEWEST, _MOST = 1000, 50_000  # a few values would fit slips that are not to blame


@diagnosis("slip")
def listed_slip(evidence: Evidence) -> Iterator[Cause]:
    tally, law, rng = evidence.tally, evidence.law, np.random.default_rng(0)
    if not evidence.sample.slips:
        return
    one_call = calls_differ(evidence)
    seen = evidence.bad.batch if one_call else rng.permutation(tally.values)[:_MOST]
    if len(seen) < _FEWEST or fits(seen, law):
        return

    def drawn(rival: Any) -> Any:
        if not callable(rival):
            return rival.rvs(size=len(seen), random_state=rng)
        fitted = "seen" in inspect.signature(rival).parameters
        return rival(rng, len(seen), **{"seen": seen} if fitted else {})

    count = min(len(seen), 20_000)
    if not len(tally.strays) and not differ(seen, law.ppf(rng.random(count))):
        return  # this test cannot tell the values from right ones, nor from a slip's
    for text, forms in evidence.sample.slips.items():
        for rival in forms if isinstance(forms, list) else [forms]:
            if not differ(seen, drawn(rival)):
                yield Cause(text)
