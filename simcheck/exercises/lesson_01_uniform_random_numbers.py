"""Lesson 01: the linear congruential generator, and uniforms on any interval."""

from math import gcd
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import stats

from helpers import LCG
from helpers.stats.target import Floats
from simcheck.exercises.registry import exercise
from simcheck.exercises.rules import numbers
from simcheck.expectations import Case, Exact, Results, Sample, Seen, Slips
from simcheck.explaining.words import counted, first, show, table
from simcheck.verdict import Fault

_STATES = 50
_RUN_IN = "Here the states never come back to the seed: they enter a cycle later."
_NO_DIVISION = "Remainders cannot be divided as ordinary numbers are."


@exercise(
    f"The first {_STATES} states are exact for six generators, with m from 16 to 2⁶⁴.",
    Case("m = 16", a=5, c=3, m=16, seed=7),
    Case("m = 2048", a=1203, c=0, m=2048, seed=1),
    Case("m = 2³⁰", a=1103515245, c=12345, m=2**30, seed=0),
    Case("m = 2⁴⁸", a=25214903917, c=11, m=2**48, seed=42),
    Case("m = 2⁶¹ − 1", a=437799614237992725, c=0, m=2**61 - 1, seed=1),
    Case("m = 2⁶⁴", a=6364136223846793005, c=1442695040888963407, m=2**64, seed=1),
    bars=["LCG"],
)
def lcg(a: int, c: int, m: int, seed: int, n: int) -> list[int]:
    return [seed := (a * seed + c) % m for _ in range(n)]


@lcg.expects
def _(a: int, c: int, m: int, seed: int) -> Results:
    rule = lambda seen: _require_states(seen.result, a, c, m, seed)
    return Results(rule, [{"n": _STATES}])


def _require_states(result: Any, a: int, c: int, m: int, seed: int) -> None:
    right = [int(state) for state in LCG(a, c, m, seed).states(_STATES)]
    # As objects, so that no state passes through a float on its way to be compared.
    array = np.array(result, dtype=object).ravel()
    got = [x.item() if isinstance(x, np.generic) else x for x in array]
    if got == right:
        return
    if got[:5] == [seed, *right[:4]]:
        message = "Your list starts with the seed. It should start one step later."
        rows = {"seed": seed, "expected": right[:4], "received": got[:4]}
        raise Fault("shift", message, listing=table(rows))
    if len(got) != _STATES or not all(isinstance(x, Real) for x in got):
        numbers(result, (_STATES,), f"n = {counted(_STATES, 'state')}")
    i = next(i for i in range(_STATES) if got[i] != right[i])
    before, wrong = [seed, *right][i], got[i]
    received = int(wrong) if isinstance(wrong, float) and wrong.is_integer() else wrong
    step = {"a": a, "c": c, "state before": before, "expected": right[i]}
    message = f"State {i + 1} is the first that is wrong."
    listing = table(step | {"received": received})
    raise Fault("value", message, _cause(got, i, before, a, c, m), listing=listing)


def _cause(got: list[Any], i: int, before: int, a: int, c: int, m: int) -> str:
    """Why state i, which follows the right state `before`, is wrong."""
    exact = a * before + c
    if got[i] == exact % m / m:
        return "You return state / m, a uniform; the exercise asks for the states."
    if exact > 2**53 and isinstance(got[i], float):
        return (
            "Your states are floats, which round whole numbers above 2⁵³. Keep them "
            "as Python ints, in a list."
        )
    if exact > 2**53:
        limit = "2⁶³, NumPy's integers overflow and " if exact >= 2**63 else "2⁵³, "
        return f"Above {limit}floats round. Use Python ints throughout."
    if not 0 <= got[i] < m:
        return "A state lies in 0 ... m − 1. Is the remainder taken of the whole sum?"
    if got[i] == a * before % m:
        return "It is what you get if c is left out."
    if i and got[i] == got[i - 1]:
        return "It repeats the one before. Does each step start from the latest state?"
    if got[i] == (a * exact + c) % m:
        return "It is the state that comes one step later."
    return ""


@exercise(
    "The period is right for five generators, with the seed on the cycle and off it.",
    Case(a=5, c=3, m=16, seed=7),
    Case(a=1203, c=0, m=2048, seed=1),
    Case(a=7, c=4, m=100, seed=3),
    Case(a=6, c=1, m=88, seed=0, hint=_RUN_IN),
    Case(a=2, c=0, m=64, seed=3, hint="Here the states end by repeating one value."),
    bars=["LCG"],
)
def period(a: int, c: int, m: int, seed: int) -> int:
    steps: dict[int, int] = {}
    while seed not in steps:
        steps[seed] = len(steps)
        seed = (a * seed + c) % m
    return len(steps) - steps[seed]


@period.expects
def _(a: int, c: int, m: int, seed: int) -> Exact:
    def formula(run_in: list[int] | None = None, extra: int = 0) -> int:
        """With `run_in`, count those states and all that follow the seed."""
        if run_in is not None:
            return len({*run_in, *map(int, LCG(a, c, m, seed).states(m))}) + extra
        return LCG(a, c, m, seed).period() + extra

    slips: Slips = {
        "also counts the states that lead into the cycle": {"run_in": [seed]},
        "counts every state after the seed, even those not on the cycle": {
            "run_in": []
        },
        "counts one state too many": {"extra": 1},
        "counts one state too few": {"extra": -1},
    }
    return Exact(formula, slips)


@exercise(
    "Your a and c give the full period for {}.",
    *(Case(m=m) for m in (16, 1000, 360, 2 * 7 * 11**2, 3**7, 2**20)),
)
def full_period(m: int) -> tuple[int, int]:
    step, rest, p = 2 if m % 4 == 0 else 1, m, 2
    while rest > 1:
        step *= p if rest % p == 0 else 1
        while rest % p == 0:
            rest //= p
        p += 1
    return step + 1, 1


@full_period.expects
def _(m: int) -> Results:
    def rule(seen: Seen) -> None:
        pair = numbers(seen.result, (2,), "the pair (a, c)")
        if not all(x.is_integer() for x in pair):
            message = f"Both a and c must be whole numbers, not {show(pair)}."
            raise Fault("value", message)
        a, c = map(int, pair)
        if broken := _broken_condition(a, c, m):
            raise Fault("value", f"You chose a = {a} and c = {c}, but {broken}.")

    return Results(rule)


def _broken_condition(a: int, c: int, m: int) -> str:
    if not 1 < a < m:
        return "the exercise asks for 1 < a < m"
    if not 0 < c < m:
        return "the exercise asks for 0 < c < m"
    short = f"the period from seed 0 is only {LCG(a, c, m, 0).period()}"
    if gcd(c, m) > 1:
        return f"{short}: c and m share the factor {gcd(c, m)}"
    rest = m
    while (shared := gcd(rest, a - 1)) > 1:
        rest //= shared
    if rest > 1:
        prime = next(p for p in range(2, rest + 1) if rest % p == 0)
        return f"{short}: the prime {prime} divides m and does not divide a − 1"
    if m % 4 == 0 and (a - 1) % 4:
        return f"{short}: 4 divides m and does not divide a − 1"
    return ""


@exercise(
    "Your values are uniform for {}.",
    Case(low=-5, high=5),
    Case(low=0, high=3),
    Case(low=2.5, high=2.75),
    bars=["uniform"],
)
def uniform(low: float, high: float, n: int, rng: Generator) -> Floats:
    return low + (high - low) * rng.random(n)


@uniform.expects
def _(low: float, high: float) -> Sample:
    stretched = (
        f"Your values run from {low:g} to {low + high:g}, not to {high:g}. U is "
        "stretched by high; how long is the interval?"
    )
    return Sample(stats.uniform(low, high - low), {stretched: stats.uniform(low, high)})


@exercise(
    "Your a and c are right for five generators, with primes from 11 to 2⁶¹ − 1.",
    Case(x0=2, x1=6, x2=1, m=11),
    Case(x0=90, x1=17, x2=58, m=101),
    Case(x0=0, x1=70, x2=23, m=101),
    Case("m = 2³¹ − 1", x0=1622650073, x1=984943658, x2=1144108930, m=2**31 - 1),
    Case(
        "m = 2⁶¹ − 1",
        x0=1126348828718737431,
        x1=558306063404776649,
        x2=2276077656597187467,
        m=2**61 - 1,
    ),
)
def recover_lcg(x0: int, x1: int, x2: int, m: int) -> tuple[int, int]:
    a = (x2 - x1) * pow(x1 - x0, -1, m) % m
    return a, (x1 - a * x0) % m


@recover_lcg.expects
def _(x0: int, x1: int, x2: int, m: int) -> Results:
    def rule(seen: Seen) -> None:
        numbers(seen.result, (2,), "the pair (a, c)")
        a, c = _whole(seen.result, "a and c", m)
        y1, y2 = (a * x0 + c) % m, (a * x1 + c) % m
        if (y1, y2) == (x1, x2):
            if 0 <= a < m and 0 <= c < m:
                return
            message = "Your constants work, but each should lie in 0 ... m − 1."
        elif (c % m, a % m) == recover_lcg(x0, x1, x2, m):
            message = "You return (c, a). The multiplier comes first."
        elif (y2 - y1 - x2 + x1) % m == 0:
            message = "Your a is right, but with your c it does not lead from x0 to x1."
        elif (a - (x2 - x1) // (x1 - x0)) % m == 0:
            message = f"Your a is a quotient, rounded down. {_NO_DIVISION}"
        else:
            message = "Your a is wrong: no c would make it fit both steps."
        rows = {"your a, c": [a, c], "they give": [y1, y2], "x1, x2": [x1, x2]}
        raise Fault("value", message, listing=table(rows))

    return Results(rule, hints={"too slow": "There are too many values of a to try."})


def _whole(result: Any, names: str, m: int) -> list[int]:
    """Numbers as exact integers, which a float is not once m is large."""
    values = np.array(result, dtype=object).ravel().tolist()
    if all(isinstance(x, Integral) for x in values):
        return [int(x) for x in values]
    floats = numbers(values, (-1,))
    if m < 2**53 and all(x.is_integer() for x in floats):
        return [int(x) for x in floats]
    raise Fault(
        "value",
        f"Your function should give {names} exactly, in Python ints, not as "
        f"{show(result)}. Does a / make a float? {_NO_DIVISION}",
    )


class _Multiplier(int):
    """Refuses a power with no room in memory, which nothing could interrupt."""

    def __pow__(self, exponent: Any, modulus: Any = None) -> Any:
        if modulus is None and self > 1 and exponent > 100_000:
            raise OverflowError("this power of a has too many digits to work out")
        return pow(int(self), exponent, modulus)


def _leap(label: str, a: int, c: int, m: int, steps: int) -> Case:
    return Case(label, a=_Multiplier(a), c=c, m=m, seed=7, steps=steps)


@exercise(
    "Your state is right after 0 to 10¹⁸ steps, for prime moduli and for others.",
    _leap("13 steps", 11, 5, 1009, 13),
    _leap("m = 1000", 23, 3, 1000, 77),
    _leap("no steps", 11, 5, 1009, 0),
    _leap("a = 1", 1, 3, 1009, 500),
    _leap("10¹⁸ steps", 437799614237992725, 9, 2**61 - 1, 10**18),
    _leap("10¹⁸ − 1 steps modulo 2⁶⁴", 6364136223846793005, 1, 2**64, 10**18 - 1),
    bars=["LCG"],
)
def jump(a: int, c: int, m: int, seed: int, steps: int) -> int:
    while steps:
        if steps % 2:
            seed = (a * seed + c) % m
        a, c, steps = a * a % m, (a * c + c) % m, steps // 2
    return seed


@jump.expects
def _(a: int, c: int, m: int, seed: int, steps: int) -> Results:
    def rule(seen: Seen) -> None:
        numbers(seen.result, (), "one state")
        [got], right = _whole(seen.result, "the state", m), jump(a, c, m, seed, steps)
        if got == right:
            return
        power = pow(a, steps, m)
        slips = {
            "Is the remainder taken at the end?": right,
            "It comes one step later.": a * right + c,
            "It comes one step earlier.": jump(a, c, m, seed, max(steps - 1, 0)),
            "It is what you get if c is left out.": power * seed,
            "It adds c only once, but every step adds it.": power * seed + c,
            "It adds c for each step, but later steps multiply what was added.": (
                power * seed + steps * c
            ),
        }
        cause = first(slips, lambda state: (got - state) % m == 0)
        rows = {"a": a, "c": c, "seed": seed, "expected": right, "received": got}
        raise Fault("value", "Your state is wrong.", cause, listing=table(rows))

    shorten = "Reduce every product modulo m, and take many steps at a time."
    divides = (
        "Do you divide by a − 1? It may be 0, or share a factor with m, and then it "
        "has no inverse."
    )
    hints = dict.fromkeys(["too slow", "OverflowError"], shorten)
    hints |= dict.fromkeys(["ValueError", "ZeroDivisionError"], divides)
    return Results(rule, hints=hints)
