"""What a judge can find. Each is raised, since the first one ends the judging."""

from dataclasses import dataclass
from typing import Any, Literal

from helpers.stats.target import Floats, Law
from simcheck.expectations import Arrivals, Estimate, Exact
from simcheck.judging.cells import Tally
from simcheck.judging.dependence import Link
from simcheck.running.record import Mishap

Algorithm = Literal["inversion", "no rejection", "rejection", "several", "table"]


class Finding(Exception):
    """Something is wrong; the subclass says what, and holds the evidence."""


@dataclass(eq=False)
class Stopped(Finding):
    mishap: Mishap


@dataclass(eq=False)
class WrongCount(Finding):
    law: Law


@dataclass(eq=False)
class WrongShape(Finding):
    """`got` is the shape of the result, or None if that is not numbers."""

    result: Any
    got: tuple[int, ...] | None
    shape: tuple[int, ...]
    wanted: str = ""
    hint: str = ""


@dataclass(eq=False)
class NotFinite(Finding):
    what: Literal["nan", "inf"]
    count: int
    n: int


Test = Literal[
    "law",  # the values do not follow the target
    "order",
    "same call",
    "repeats",
    "too even",
    "exact mean",
    "small call",  # an impossible value when n is small or odd
    "stuck",  # the same first or last value in each call
    "outlier",
]


@dataclass(eq=False)
class BadSample(Finding):
    """Values that failed `test`. `batch` is one call's; `detail` is the test's."""

    test: Test
    tally: Tally
    batch: Floats
    links: list[Link]
    detail: Any = None


@dataclass(eq=False)
class Inexact(Finding):
    """Rows of uniforms, with the values that they gave and those that they should."""

    law: Law
    u: Floats
    got: Floats
    wanted: Floats
    wrong: Any  # which rows are off by more than rounding explains
    degrees: bool = False  # an angle in degrees was taken for radians


@dataclass(eq=False)
class WrongResult(Finding):
    exact: Exact
    got: Floats
    right: Floats


@dataclass(eq=False)
class BadEstimate(Finding):
    """`sd` is how much the estimates vary, and `bar` how much they claim to."""

    test: Literal["constant", "negative bar", "bias", "error bar", "variance", "cost"]
    expected: Estimate
    estimates: Floats
    sd: float
    bar: float
    cost: float


@dataclass(eq=False)
class BadArrivals(Finding):
    test: Literal["late", "early", "order", "same", "count", "times", "gaps"]
    expected: Arrivals
    runs: list[Floats]
    mean: float  # of the count, in theory


@dataclass(eq=False)
class OtherMethod(Finding):
    """Right values, by a ready-made `sampler` or `function`, or another `algorithm`."""

    sampler: str = ""
    function: str = ""
    algorithm: Algorithm | None = None
