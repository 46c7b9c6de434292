"""A generator that notes what is asked of it, and can hand out chosen uniforms."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from helpers.stats.target import Floats

_MOST_AT_ONCE = 25_000_000  # 200 MB

# A building block, and the other names that NumPy, SciPy, random or helpers give it.
_BLOCKS = {
    "": "random rand random_sample ranf sample bytes getrandbits inversion",
    "integers": "randint randrange random_integers die",
    "shuffle": "permutation permuted without_replacement",
    "discrete": "choices multinomial AliasTable rv_discrete",
    "normal": "standard_normal randn gauss normalvariate norm",
    "exponential": "standard_exponential expovariate expon",
    "gamma": "standard_gamma gammavariate erlang",
    "chi_square": "chisquare chi2",
    "beta": "betavariate",
    "binomial": "binom",
    "geometric": "geom",
    "pareto": "paretovariate lomax",
    "weibull": "weibullvariate weibull_min",
}
_BLOCK_OF = {name: block for block, names in _BLOCKS.items() for name in names.split()}
NOT_SAMPLERS = {"seed", "spawn", "bit_generator", "get_state", "set_state"}
NOT_SAMPLERS |= {"getstate", "setstate", "VERSION", "gauss_next"}


def block_of(label: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> str:
    """Which building block a call is; "" for plain uniforms on (0, 1)."""
    home, _, name = label.removesuffix(".rvs").rpartition(".")
    if name == "choice":
        given = dict(zip(("a", "size", "replace", "p"), args, strict=False)) | kwargs
        if not given.get("replace", True):
            return "shuffle"
        return "integers" if given.get("p") is None else "discrete"
    if name == "choices" and len(args) < 2 and not kwargs.keys() - {"k"}:
        return "integers"
    if name == "sample" and home == "random":
        return "shuffle"
    if name == "uniform":
        given = dict(zip(("low", "high"), args, strict=False)) | kwargs
        low = given.get("low", given.get("loc", 0))
        high = given.get("high", given.get("scale", 1))
        return "" if np.isscalar(low + high) and (low, high) == (0, 1) else "uniform"
    return _BLOCK_OF.get(name, name)


class Watcher(np.random.Generator):
    """Behaves as NumPy's generator, until `hand_out` gives it uniforms to play back."""

    def __init__(self, seed: Any) -> None:
        self._plain = np.random.default_rng(seed)
        super().__init__(self._plain.bit_generator)
        self._random = self._plain.random
        self.uses: dict[str, str] = {}  # the name of each sampler called, and its block
        self.nested: set[str] = set()  # those that another of them called
        self.drawn = 0
        self.opaque = False  # some randomness has not come from the chosen uniforms
        self._chosen: Floats | None = None
        self._inside = False

    def hand_out(self, chosen: Floats | None) -> None:
        self._chosen, self.drawn, self.opaque = chosen, 0, False

    def random(self, size: Any = None, dtype: Any = float, out: Any = None) -> Any:
        start, chosen = self.drawn, self._chosen
        if size is None and out is None:
            self.drawn += 1
            if chosen is None or start >= len(chosen):
                return self._random()
            return chosen.item(start)
        shape = out.shape if size is None else size
        count = _count(shape)
        self.drawn += count
        if chosen is None or not start <= self.drawn <= len(chosen):
            return self._random(size, dtype, out)
        u = chosen[start : self.drawn].reshape(shape).astype(dtype)
        if dtype is not float:
            u = np.minimum(u, 1 - np.finfo(dtype).epsneg)
        if out is not None:
            out[...] = u
        return u if out is None else out

    def spawn(self, n_children: int) -> list[Any]:
        return [self] * n_children

    def use(
        self, label: str, original: Callable[..., Any], args: Any, kwargs: Any
    ) -> Any:
        """Call a ready-made sampler; in playback, make its values from the uniforms."""
        if self._inside:
            self.nested.add(label)
        elif block := block_of(label, args, kwargs):
            self.uses[label] = block
        home, _, name = label.rpartition(".")
        if home == "helpers" or name == "rvs":  # these go on to ask for uniforms
            inside, self._inside = self._inside, True
            try:
                return original(*args, **kwargs)
            finally:
                self._inside = inside
        recipe = (_STDLIB if home == "random" else _NUMPY).get(name)
        if recipe and self._chosen is not None:
            result = recipe(self, *args, **kwargs)
            if result is not NotImplemented:
                return result
        self.opaque = True
        if "size" in kwargs or name in _SIZE_AT and len(args) > _SIZE_AT[name]:
            _count(kwargs["size"] if "size" in kwargs else args[_SIZE_AT[name]])
        result = original(*args, **kwargs)
        self.drawn += getattr(result, "size", 1)
        return result


def _count(size: Any) -> int:
    """The number of values in a shape, if memory can hold them."""
    count = size if type(size) is int else int(np.prod(0 if size is None else size))
    if count > _MOST_AT_ONCE:
        raise MemoryError(f"{count:,} random numbers were asked for at once")
    return count


def _watched(name: str) -> Callable[..., Any]:
    label = f"rng.{name}"

    def method(self: Watcher, *args: Any, **kwargs: Any) -> Any:
        original = getattr(self._plain, name)
        # A loop asks for one value at a time, so that must be quick.
        known = label in self.uses or name == "uniform" and not args
        unsized = not kwargs and len(args) <= _SIZE_AT.get(name, -1)
        if known and unsized and self._chosen is None:
            result = original(*args)
            self.drawn += getattr(result, "size", 1)
            return result
        return self.use(label, original, args, kwargs)

    return method


for _name in dir(np.random.Generator):
    if _name[0] != "_" and _name not in {*NOT_SAMPLERS, "random"}:
        setattr(Watcher, _name, _watched(_name))


def _take(rng: Watcher, size: Any, *parameters: Any) -> Any:
    if size is None and not all(map(np.isscalar, parameters)):
        size = np.broadcast(*parameters, 0).shape
    return rng.random(size)


def _uniform(rng: Watcher, low: Any = 0, high: Any = 1, size: Any = None) -> Any:
    return low + np.subtract(high, low) * _take(rng, size, low, high)


def _integers(
    rng: Watcher, low: Any, high: Any = None, size: Any = None, **more: Any
) -> Any:
    low, high = (0, low) if high is None else (low, high)
    count = np.subtract(high, low) + more.get("endpoint", False)
    return np.int64(low + np.int64(count * _take(rng, size, low, high)))


def _normal(rng: Watcher, loc: Any = 0, scale: Any = 1, size: Any = None) -> Any:
    return loc + scale * special.ndtri(_take(rng, size, loc, scale))


def _exponential(rng: Watcher, scale: Any = 1, size: Any = None) -> Any:
    return -np.multiply(scale, np.log1p(-_take(rng, size, scale)))


def _choice(rng: Watcher, a: Any, size: Any = None, *rest: Any, **more: Any) -> Any:
    if rest or more:
        return NotImplemented
    items = np.arange(a) if np.ndim(a) == 0 else np.asarray(a)
    return items[_integers(rng, len(items), size=size)]


def _pick(rng: Watcher, items: Any) -> Any:
    return items[int(len(items) * rng.random())]


_SIZE_AT = {"standard_normal": 0, "exponential": 1}  # among the arguments
_SIZE_AT |= dict.fromkeys(["normal", "uniform", "integers"], 2)
_NUMPY: dict[str, Callable[..., Any]] = {
    **dict.fromkeys(["random", "random_sample", "ranf", "sample"], Watcher.random),
    "rand": lambda rng, *shape: rng.random(shape or None),
    "uniform": _uniform,
    "integers": _integers,
    "randint": _integers,
    "choice": _choice,
    "exponential": _exponential,
    "standard_exponential": lambda rng, size=None, **_: _exponential(rng, size=size),
    "normal": _normal,
    "standard_normal": lambda rng, size=None, **_: _normal(rng, size=size),
    "randn": lambda rng, *shape: _normal(rng, size=shape or None),
}
_STDLIB: dict[str, Callable[..., Any]] = {
    "random": Watcher.random,
    "uniform": lambda rng, a, b: a + (b - a) * rng.random(),
    "randint": lambda rng, a, b: _pick(rng, range(a, b + 1)),
    "randrange": lambda rng, *ends: _pick(rng, range(*ends)),
    "choice": _pick,
    "expovariate": lambda rng, lambd=1: _exponential(rng, 1 / lambd),
}
