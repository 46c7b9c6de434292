"""For a few calls, lead every other source of random numbers through the watcher.

A student may draw from `np.random`, from `random`, from a generator of their own, from
SciPy or from `helpers`. Each name for one of those is bound to a stand-in, and bound
back afterwards. Other threads go straight through to the original.
"""

import random
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any

import numpy as np
from scipy import stats

import helpers
from simcheck.running.inspecting import Binding, reach
from simcheck.running.watcher import NOT_SAMPLERS, Watcher

_ONE_AT_A_TIME = threading.RLock()
_GENERATORS = {
    np.random.Generator: "rng",
    np.random.RandomState: "np.random",
    random.Random: "random",
    helpers.LCG: "LCG",
}


@cache
def _ready_made() -> list[tuple[Binding, str]]:
    """Each sampler of the three modules, with the name that a student knows it by."""
    others = ("default_rng", "Generator", "RandomState", "ranf", "sample")
    found: list[Any] = [(random, "random", "Random")]
    for module, home, names in [
        (np.random, "np.random", [*dir(np.random.RandomState), *others]),
        (random, "random", dir(random.Random)),
        (helpers, "helpers", helpers.__all__),
    ]:
        found += [
            (module, home, name)
            for name in names
            if name[0] != "_" and name not in NOT_SAMPLERS and name in vars(module)
        ]
    return [(Binding(vars(m), name), f"{home}.{name}") for m, home, name in found]


@cache
def _scipy_classes() -> list[type]:
    many = [type(x) for x in vars(stats).values() if "multivariate" in repr(type(x))]
    with_rvs = [kind for kind in many if "rvs" in vars(kind)]
    return [stats.rv_continuous, stats.rv_discrete, *with_rvs]


class Rerouting:
    """`lcg` tells whether the function has drawn from one of the course's LCGs."""

    def __init__(self, function: Any, watcher: Watcher) -> None:
        self._function, self._watcher = function, watcher
        self._thread = threading.get_ident()
        self.lcg = False

    @contextmanager
    def active(self) -> Iterator[None]:
        with _ONE_AT_A_TIME, ExitStack() as undo:
            labels = {id(binding.get()): label for binding, label in _ready_made()}
            for binding in [*reach(self._function)[1], *(b for b, _ in _ready_made())]:
                value = binding.get()
                if (other := self._stand_in(value, labels.get(id(value)))) is not None:
                    binding.set(other)
                    undo.callback(_bind_back, binding, other, value)
            for kind in _scipy_classes():
                if "rvs" in vars(kind):
                    undo.callback(setattr, kind, "rvs", vars(kind)["rvs"])
                else:
                    undo.callback(delattr, kind, "rvs")
                setattr(kind, "rvs", self._rvs(getattr(kind, "rvs")))  # noqa: B009, B010
            yield

    def _stand_in(self, value: Any, label: str | None) -> Any:
        if label and isinstance(value, type):
            made = value, self.routed(label, value)
            return _Class(value.__name__, (), {"made": made})
        if label:
            return self.routed(label, value)
        owner = getattr(value, "__self__", None) if callable(value) else None
        for kind, home in _GENERATORS.items() if value is not self._watcher else ():
            if isinstance(value, kind):
                return _Generator(self, home, value)
            if isinstance(owner, kind):
                return self.routed(f"{home}.{value.__name__}", value)
        return None

    def routed(self, label: str, original: Any) -> Callable[..., Any]:
        def call(*args: Any, **kwargs: Any) -> Any:
            if threading.get_ident() != self._thread:
                return original(*args, **kwargs)
            self.lcg |= "LCG" in label
            if label in ("np.random.default_rng", "np.random.Generator"):
                return self._watcher
            if isinstance(original, type) and original in _GENERATORS:
                made = original(*args, **kwargs)
                return _Generator(self, _GENERATORS[original], made)
            return self._watcher.use(label, original, args, kwargs)

        return call

    def _rvs(self, original: Any) -> Callable[..., Any]:
        def rvs(dist: Any, *args: Any, **kwargs: Any) -> Any:
            name = type(dist).__name__.removesuffix("_gen")
            name = name if hasattr(stats, name) else type(dist).__mro__[-3].__name__
            if threading.get_ident() == self._thread:
                kwargs["random_state"] = self._watcher
            label = f"stats.{name}.rvs"
            return self.routed(label, original.__get__(dist))(*args, **kwargs)

        return rvs


class _Class(type):
    """Stands in for a class, in a call and in `isinstance`."""

    made: tuple[type, Callable[..., Any]]

    def __call__(cls, *args: Any, **kwargs: Any) -> Any:
        return cls.made[1](*args, **kwargs)

    def __instancecheck__(cls, value: Any) -> bool:
        return isinstance(value, cls.made[0])


class _Generator:
    """Stands in for a generator that the student made."""

    def __init__(self, rerouting: Rerouting, home: str, original: Any) -> None:
        self._parts = rerouting, home, original

    def __getattr__(self, name: str) -> Any:
        rerouting, home, original = self._parts
        found = getattr(original, name)
        plain = name in NOT_SAMPLERS or (home == "LCG" and name != "random")
        return found if plain else rerouting.routed(f"{home}.{name}", found)


def _bind_back(binding: Binding, stand_in: Any, original: Any) -> None:
    if binding.get() is stand_in:
        binding.set(original)
