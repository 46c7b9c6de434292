"""A target's family and parameters, in the terms that the course uses."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import exp, log
from typing import Any

import numpy as np
from scipy import stats

from helpers.stats.target import as_law
from simcheck.expectations import Sample
from simcheck.explaining.words import listed, number

_WORDS = ("rate", "mean", "sd", "shape", "scale", "variance")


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
        terms = [
            f"{name} {'= ' * (name not in _WORDS)}{number(value, within=1e-3)}"
            for name, value in parameters.items()
        ]
        return f"{title} with {listed(terms, 6)}" if terms else title

    def cdf(self, **changes: float) -> Any:
        target = self.build(**{**self.parameters, **changes})
        classic = isinstance(getattr(target, "dist", None), stats.rv_continuous)
        return target.cdf if classic else as_law(target).cdf


def the(name: str) -> str:
    return f"the {name}" if name in _WORDS else name


# SciPy's name: the course's parameters from SciPy's, and SciPy's from those.
_KNOWN: dict[str, tuple[Callable[..., Any], Callable[..., Any]]] = {
    "norm": (lambda loc, s: (loc, s), lambda mean, sd: (mean, sd)),
    "uniform": (lambda a, s: (a, a + s), lambda low, high: (low, high - low)),
    "expon": (lambda _, s: (1 / s,), lambda rate: (0, 1 / rate)),
    "pareto": (lambda k, _, s: (k, s), lambda k, beta: (k, 0, beta)),
    "lomax": (lambda k, _, s: (k, s), lambda k, beta: (k, 0, beta)),
    "gamma": (lambda a, _, s: (a, 1 / s), lambda shape, rate: (shape, 0, 1 / rate)),
    "erlang": (lambda a, _, s: (a, 1 / s), lambda n, rate: (n, 0, 1 / rate)),
    "rayleigh": (lambda _, s: (s,), lambda sigma: (0, sigma)),
    "lognorm": (lambda sd, _, s: (log(s), sd), lambda mu, sigma: (sigma, 0, exp(mu))),
    "poisson": (lambda mu, _: (mu,), lambda mean: (mean,)),
    "hypergeom": (
        lambda m, n, k, _: (n, m - n, k),
        lambda good, bad, draws: (good + bad, good, draws),
    ),
}
_PLAIN = "Bernoulli Cauchy Erlang gamma Laplace Lomax Pareto Poisson Rayleigh uniform"
_NAMES = {name.lower(): name for name in _PLAIN.split()} | {
    "binom": "binomial",
    "chi2": "chi-square",
    "expon": "exponential",
    "f": "F distribution",
    "geom": "geometric",
    "hypergeom": "hypergeometric",
    "lognorm": "lognormal",
    "nbinom": "negative binomial",
    "norm": "normal",
    "triang": "triangular distribution",
    "weibull_min": "Weibull",
}


def family_of(sample: Sample, case: Mapping[str, Any]) -> Family | None:
    """The exercise's own family, or SciPy's if it is one that can be refitted."""
    if sample.family:
        names = inspect.signature(sample.family).parameters
        return Family(sample.name, {k: case[k] for k in names}, sample.family)
    source = _classic(sample.law.source)
    dist: Any = getattr(source, "dist", None)
    name = getattr(dist, "name", "")
    if not hasattr(stats, name) or type(getattr(stats, name)) is not type(dist):
        return None
    shapes = (dist.shapes or "").replace(",", " ").split()
    given = {"loc": 0} | ({"scale": 1} if hasattr(dist, "pdf") else {})
    given |= dict(zip([*shapes, *given], source.args, strict=False)) | source.kwds
    if name == "randint" or any(map(np.ndim, given.values())):
        return None  # a die is better described by its faces than by its parameters
    title = _NAMES.get(name, f"{name} distribution")
    if name in _KNOWN and (name in ("norm", "uniform") or given["loc"] == 0):
        ours, theirs = _KNOWN[name]
        values = ours(*(given[k] for k in [*shapes, "loc", "scale"] if k in given))
        found = dict(zip(inspect.signature(theirs).parameters, values, strict=True))
        kind = stats.gamma if name == "erlang" else dist  # any shape may be tried
        return Family(title, found, lambda **values: kind(*theirs(**values)))
    defaults = {"loc": 0, "scale": 1}
    free = {shape: given[shape] for shape in shapes}
    free |= {k: v for k, v in given.items() if not shapes or v != defaults.get(k)}
    return Family(title, free, dist)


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
