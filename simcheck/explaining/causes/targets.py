"""Causes in which the sampler is right, and SciPy read the target in another way."""

import math
from collections.abc import Iterator
from typing import Any

from simcheck.explaining.causes import diagnosis
from simcheck.explaining.causes.evidence import Cause, Evidence
from simcheck.explaining.departures import impossible
from simcheck.explaining.words import number


def _own_target(evidence: Evidence) -> Any:
    """The frozen SciPy distribution that the user wrote, if there is one."""
    own = evidence.record.parameters is None and hasattr(evidence.law.source, "dist")
    return evidence.law.source if own else None


@diagnosis("target")
def misread(evidence: Evidence) -> Iterator[Cause]:
    target, strays = _own_target(evidence), evidence.tally.strays
    if target is None or evidence.bad.test != "law":
        return
    if target.dist.name == "randint" and len(target.args) == 2 and len(strays):
        low, high = target.args
        if evidence.fits(target.dist(low, high + 1).cdf):
            yield Cause(
                impossible(evidence.law, strays, evidence.n).message,
                "Either your sampler goes one too far, or the target stops short: "
                f"SciPy leaves out the upper end, so {low} to {high} is "
                f"stats.randint({low}, {high + 1}).",
                kind="support",
            )
    for reads, args, kwds in _readings(target):
        if evidence.fits(target.dist(*args, **kwds).cdf):
            yield Cause(
                "Your sampler may well be right, and the target wrong. In "
                f"{_written(target, target.args, target.kwds)}, SciPy reads {reads}.",
                f"Your values fit {_written(target, args, kwds)}: if you meant that, "
                "write it so.",
                kind="target",
            )


def _readings(target: Any) -> Iterator[tuple[str, tuple[Any, ...], dict[str, Any]]]:
    """What SciPy makes of the target, with the arguments of one that was meant."""
    dist, args = target.dist, target.args
    shapes, rest = args[: dist.numargs], args[dist.numargs :]
    if dist.name == "truncnorm":
        given = dict(zip(("a", "b", "loc", "scale"), args, strict=False)) | target.kwds
        loc, scale = given.get("loc", 0), given.get("scale", 1)
        ends = [(given[end] - loc) / scale for end in "ab"]
        yield "the ends in standard deviations from the mean", (*ends, loc, scale), {}
    if target.kwds or not args:
        return
    last = number(args[-1])
    match dist.name, args:
        case "uniform", (low, high) if high > low:
            yield f"{last} as the width, not as the upper end", (low, high - low), {}
        case "lognorm", (mu, sigma) if sigma > 0:
            reads = "the first number as sigma, and the second as a shift"
            yield reads, (sigma,), {"scale": math.exp(mu)}
    if len(rest) == 1 and rest[0] > 0 and dist.a >= 0 and hasattr(dist, "pdf"):
        reads = f"{last} as loc, a shift to the right, and not as a rate or a scale"
        for scale in (rest[0], 1 / rest[0]):
            yield reads, shapes, {"scale": scale}


def _written(target: Any, args: Any, kwds: dict[str, Any]) -> str:
    parts = [*map(number, args), *(f"{k}={number(v, 6)}" for k, v in kwds.items())]
    return f"stats.{target.dist.name}({', '.join(parts)})"


def or_the_target(evidence: Evidence, name: str, value: float, right: float) -> str:
    """A remark for a wrong parameter that a mistaken target would explain as well."""
    if name == "rate" and math.isclose(value, 1 / right):
        reads = f"takes the scale, so rate {number(value)} is scale=1 / {number(value)}"
    elif name == "sd" and math.isclose(value, right**0.5):
        reads = f"reads {number(right)} as the standard deviation, not as the variance"
    else:
        return ""
    return f"Or is it the target? SciPy {reads}." if _own_target(evidence) else ""
