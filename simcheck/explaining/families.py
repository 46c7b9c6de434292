"""A target's family and parameters, in the terms that the course uses."""

import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from scipy import stats

from simcheck.expectations import Sample
from simcheck.explaining.words import listed, number


@dataclass(frozen=True)
class Family:
    """`build(**parameters)` is the target; other values give its relatives."""

    name: str
    parameters: Mapping[str, float]
    build: Callable[..., Any]

    def describe(self, parameters: Mapping[str, float]) -> str:
        """As in "an exponential with rate 2"."""
        vowel = self.name[0].lower() in "aeio" or self.name.startswith("F ")
        title = f"{'an' if vowel else 'a'} {self.name}"
        terms = [term(name, value) for name, value in parameters.items()]
        return f"{title} with {listed(terms, 6)}" if terms else title


def term(name: str, value: float) -> str:
    """A word takes its value directly, as in "rate 2"; a symbol as in "k = 2"."""
    is_word = name in ("rate", "mean", "sd", "shape", "scale", "variance")
    text = number(value, 4, within=1e-3)
    return f"{name} {text}" if is_word else f"{name} = {text}"


# SciPy's name: the course's name, its parameters from SciPy's, and SciPy's from those.
_KNOWN: dict[str, tuple[str, Callable[..., Any], Callable[..., Any]]] = {
    "norm": ("normal", lambda loc, s: (loc, s), lambda mean, sd: (mean, sd)),
    "uniform": (
        "uniform",
        lambda a, s: (a, a + s),
        lambda low, high: (low, high - low),
    ),
    "expon": ("exponential", lambda _, s: (1 / s,), lambda rate: (0, 1 / rate)),
    "pareto": ("Pareto", lambda k, _, s: (k, s), lambda k, beta: (k, 0, beta)),
    "lomax": ("Lomax", lambda k, _, s: (k, s), lambda k, beta: (k, 0, beta)),
    "gamma": (
        "gamma",
        lambda a, _, s: (a, 1 / s),
        lambda shape, rate: (shape, 0, 1 / rate),
    ),
    "erlang": ("Erlang", lambda a, _, s: (a, 1 / s), lambda n, rate: (n, 0, 1 / rate)),
    "rayleigh": ("Rayleigh", lambda _, s: (s,), lambda sigma: (0, sigma)),
    "lognorm": (
        "lognormal",
        lambda sd, _, s: (math.log(s), sd),
        lambda mu, sigma: (sigma, 0, math.exp(mu)),
    ),
    "poisson": ("Poisson", lambda mu, _: (mu,), lambda mean: (mean,)),
    "hypergeom": (
        "hypergeometric",
        lambda m, n, k, _: (n, m - n, k),
        lambda good, bad, draws: (good + bad, good, draws),
    ),
}
_NAMES = {
    "bernoulli": "Bernoulli",
    "binom": "binomial",
    "cauchy": "Cauchy",
    "chi2": "chi-square",
    "f": "F distribution",
    "geom": "geometric",
    "laplace": "Laplace",
    "nbinom": "negative binomial",
    "triang": "triangular distribution",
    "weibull_min": "Weibull",
}


def family_of(sample: Sample, arguments: Mapping[str, Any]) -> Family | None:
    """The exercise's own family, or SciPy's if it is one that can be refitted."""
    if sample.family:
        names = inspect.signature(sample.family).parameters
        return Family(sample.name, {k: arguments[k] for k in names}, sample.family)
    source = _classic(sample.law.source)
    dist: Any = getattr(source, "dist", None)
    name = getattr(dist, "name", "")
    if not hasattr(stats, name) or type(getattr(stats, name)) is not type(dist):
        return None
    shapes = (dist.shapes or "").replace(",", " ").split()
    given = {"loc": 0} | ({"scale": 1} if hasattr(dist, "pdf") else {})
    given |= dict(zip([*shapes, *given], source.args, strict=False)) | source.kwds
    if name == "randint" or not all(map(_is_number, given.values())):
        return None  # a die is better described by its faces than by its parameters
    if name in _KNOWN and (name in ("norm", "uniform") or given["loc"] == 0):
        title, ours, theirs = _KNOWN[name]
        values = ours(*(given[k] for k in [*shapes, "loc", "scale"] if k in given))
        found = dict(zip(inspect.signature(theirs).parameters, values, strict=True))
        kind = stats.gamma if name == "erlang" else dist  # any shape may be tried
        return Family(title, found, lambda **values: kind(*theirs(**values)))
    defaults = {"loc": 0, "scale": 1}
    free = {shape: given[shape] for shape in shapes}
    free |= {k: v for k, v in given.items() if not shapes or v != defaults.get(k)}
    return Family(_NAMES.get(name, f"{name} distribution"), free, dist)


def _is_number(value: Any) -> bool:
    return getattr(value, "ndim", 0) == 0 and hasattr(value, "__float__")


def _classic(source: Any) -> Any:
    """The frozen twin of a new-style normal, uniform or binomial."""
    kind = type(source).__name__
    if kind in ("Normal", "StandardNormal"):
        return stats.norm(float(source.mu), float(source.sigma))
    if kind == "Uniform":
        return stats.uniform(float(source.a), float(source.b - source.a))
    if kind == "Binomial":
        return stats.binom(int(source.n), float(source.p))
    return source
