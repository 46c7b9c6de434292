"""Look into a student's function: what it refers to, and where it failed."""

import ast
import dis
import hashlib
import inspect
import linecache
import re
import site
import sysconfig
import textwrap
import traceback
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from itertools import pairwise
from pathlib import Path
from types import CellType, CodeType, FrameType, FunctionType, ModuleType
from typing import Any

import numpy as np

import helpers
from simcheck.running.guard import Overtime
from simcheck.running.record import Mishap

_ATTRIBUTES = ("LOAD_ATTR", "LOAD_METHOD", "IMPORT_FROM")
_LIBRARIES = [str(Path(__file__).parents[1]), *helpers.__path__]
_LIBRARIES += site.getsitepackages()
_LIBRARIES += filter(None, [sysconfig.get_path("stdlib"), site.getusersitepackages()])


@cache
def _is_students(file: str) -> bool:
    if file.startswith("<frozen") or file.endswith((".pyx", ".pxd")):
        return False
    return not any(map(Path(file).is_relative_to, _LIBRARIES))


@dataclass(frozen=True)
class Binding:
    """A name that a function reads, in a namespace or in its closure."""

    home: dict[str, Any] | CellType
    name: str

    def get(self) -> Any:
        if isinstance(self.home, dict):
            return self.home.get(self.name)
        with suppress(ValueError):  # an empty cell
            return self.home.cell_contents

    def set(self, value: Any) -> None:
        if isinstance(self.home, dict):
            self.home[self.name] = value
        else:
            self.home.cell_contents = value


def reach(function: Any) -> tuple[list[FunctionType], list[Binding]]:
    """The student's functions that a call may come to, and the names that they read."""
    functions: list[FunctionType] = []
    bindings: list[Binding] = []
    waiting, met = [function], {}
    while waiting:
        if id(item := waiting.pop()) in met:
            continue
        met[id(item)] = item
        if isinstance(item, FunctionType) and _is_students(item.__code__.co_filename):
            code = item.__code__
            found = [Binding(item.__globals__, name) for name in _names(code)]
            found += map(Binding, item.__closure__ or (), code.co_freevars)
            functions.append(item)
            bindings += found
            waiting += [*(b.get() for b in found), *(item.__defaults__ or ())]
        elif isinstance(item, partial):
            waiting += [item.func, *item.args, *item.keywords.values()]
        elif inspect.ismethod(item):
            waiting += [item.__func__, item.__self__]
        elif isinstance(item, type):
            waiting += vars(item).values() if item.__module__ == "__main__" else ()
        elif type(item).__module__ == "__main__" and hasattr(item, "__dict__"):
            bindings += [Binding(vars(item), name) for name in vars(item)]
            waiting += [type(item), *vars(item).values()]
        elif not isinstance(item, ModuleType):
            waiting += [type(item), inspect.getattr_static(item, "__wrapped__", None)]
    return functions, bindings


@lru_cache(1000)
def _names(code: CodeType, loads: tuple[str, ...] = ("LOAD_GLOBAL",)) -> list[str]:
    names = []
    for step in dis.get_instructions(code):
        if step.opname in loads:
            names.append(step.argval)
        elif isinstance(step.argval, CodeType):  # a comprehension or inner function
            names += _names(step.argval, loads)
    return list(dict.fromkeys(names))


def fingerprint(function: Any) -> Hashable:
    """Changes when the function, one that it calls, or data that they read changes."""
    functions, bindings = reach(function)
    return (
        function if not functions or functions[0] is not function else None,
        *((f.__code__, _digest([f.__defaults__, f.__kwdefaults__])) for f in functions),
        *((binding.name, _digest(binding.get())) for binding in bindings),
    )


def _digest(value: Any, depth: int = 0) -> Hashable:
    if isinstance(value, np.ndarray):
        return value.shape, hashlib.sha1(value.tobytes()).digest()
    if isinstance(value, list | tuple | dict) and depth < 4:
        items = value.items() if isinstance(value, dict) else value
        return hash(tuple(_digest(item, depth + 1) for item in items))
    if isinstance(value, int | float | str | np.generic | None):
        return repr(value) if not isinstance(value, int) else hex(value)
    if isinstance(value, FunctionType):
        return value.__code__
    # A notebook makes its generator anew for each experiment, which changes nothing.
    return "rng" if isinstance(value, np.random.Generator) else id(value)


def notebook_data(function: Callable[..., Any]) -> dict[str, Any]:
    """The global names that the function itself reads, with their values."""
    if not isinstance(function, FunctionType):
        return {}
    names = _names(function.__code__)
    return {name: function.__globals__.get(name) for name in names}


def library_names(function: Any) -> set[str]:
    """The names by which it may call a library: attributes, and what it imported."""
    functions, bindings = reach(function)
    names = {name for f in functions for name in _names(f.__code__, _ATTRIBUTES)}
    for value in (function, *(binding.get() for binding in bindings)):
        home = str(getattr(value, "__module__", "")).partition(".")[0]
        library = home in ("numpy", "scipy", "helpers", "math")
        if callable(value) and library or isinstance(value, np.ufunc):
            names.add(getattr(value, "__name__", ""))
    return names


def returns_in_a_branch(function: Any) -> bool:
    """Whether one way through the function returns a result, and another None."""
    if not isinstance(function, FunctionType):
        return False
    ways = set()
    for before, step in pairwise(dis.get_instructions(function)):
        if step.opname in ("RETURN_VALUE", "RETURN_CONST"):
            last = before if step.opname == "RETURN_VALUE" else step
            ways.add(last.argval if last.opname.endswith("_CONST") else "result")
    return None in ways and bool(ways - {None, ...})


def mishap_of(error: BaseException, n: int | None = None) -> Mishap:
    """Note where an exception was raised, and let go of its frames' memory."""
    steps = list(traceback.walk_tb(error.__traceback__))
    steps = [step for step in steps if _is_students(step[0].f_code.co_filename)]
    unfinished = _left_unfinished(error, [frame for frame, _ in steps])
    error.__traceback__ = None
    if not steps:
        return Mishap(error, n, unfinished=unfinished)
    frame, number = steps[-1]
    code = frame.f_code
    number = number or code.co_firstlineno  # the jump that closes a loop has no line
    text = linecache.getline(code.co_filename, number, frame.f_globals).strip()
    shapes = {
        name: value.shape
        for name in re.findall(r"\w+", text) or frame.f_locals
        if isinstance(value := frame.f_locals.get(name), np.ndarray)
    }
    line = f"line {number}, in {code.co_name}" + f":\n    {text}" * bool(text)
    return Mishap(error, n, line, shapes, unfinished)


def _left_unfinished(error: BaseException, frames: list[FrameType]) -> bool:
    """Whether a `...` is to blame. A stray one beside real code hides no error."""
    if isinstance(error, NotImplementedError):
        return True
    if isinstance(error, Overtime | UnboundLocalError):
        return any(map(_has_gap, frames))
    return "ellipsis" in str(error).lower().replace("ellipsis (`...`)", "") or any(
        value is ... for frame in frames for value in frame.f_locals.values()
    )


def _has_gap(frame: FrameType) -> bool:
    """Whether the frame's function has a `...` anywhere but in an index."""
    try:
        tree = ast.parse(textwrap.dedent(inspect.getsource(frame.f_code)))
    except (OSError, SyntaxError):
        return False

    def gaps(root: ast.AST) -> set[ast.AST]:
        nodes = ast.walk(root)
        return {n for n in nodes if isinstance(n, ast.Constant) and n.value is ...}

    indices = [n.slice for n in ast.walk(tree) if isinstance(n, ast.Subscript)]
    return bool(gaps(tree).difference(*map(gaps, indices)))
