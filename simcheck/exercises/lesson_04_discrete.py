"""Lesson 04: the geometric, three ways to draw from a table, and the Poisson."""

from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import stats

import helpers
from helpers.stats.target import Floats
from simcheck.exercises.registry import exercise
from simcheck.exercises.rules import curves, numbers, thrifty
from simcheck.expectations import Case, Results, Rivals, Sample
from simcheck.explaining.words import apart, counted, first, show, table
from simcheck.verdict import Fault

_SIX = np.array([7, 5, 6, 3, 12, 15]) / 48
_TABLES = (
    Case("the six-point table", values=np.arange(1, 7), probabilities=_SIX),
    Case(
        "the values [-2.5, 0, 1, 10]",
        values=np.array([-2.5, 0, 1, 10]),
        probabilities=np.array([0.1, 0.65, 0.05, 0.2]),
    ),
    Case(
        "a table with zeros",
        values=np.array([2, 3, 5, 7, 11, 13, 17, 19]),
        probabilities=np.array([0, 0.3, 0.1, 0, 0.25, 0.15, 0.2, 0]),
    ),
)
_FLAT = np.tile([0.02, 0.03], 20)
_ENOUGH = 2 * len(_FLAT) * _FLAT.max()  # uniforms a value, with the best constant
_LOOSE = (
    "But on a nearly flat table, a value takes {:.0f} uniforms, where "
    f"{_ENOUGH:.2g} would do. Unless most are left over from a large batch, your "
    "constant is far from the best."
)
_ROUNDING = (
    "Can one list run empty before the other? Rounding can leave a column a hair above "
    "or below 1, with nothing to pair it with."
)


@exercise(
    "Your values are geometric on 1, 2, ... for {}.",
    Case(p=0.3),
    Case(p=0.01),
    Case(p=0.9),
    method="inversion",
)
def geometric(p: float, n: int, rng: Generator) -> Any:
    return np.floor(np.log(1 - rng.random(n)) / np.log1p(-p)).astype(int) + 1


geometric.expects(lambda p: Sample(stats.geom(p)))


def _from_table(values: Floats, p: Floats, rivals: Rivals) -> Sample:
    positions = {
        f"Your values are positions in the table, {a} to {a + len(p) - 1}, with the "
        "right probabilities. Return the entries of values at those positions.": (
            lambda rng, n, a=a: a + rng.choice(len(p), n, p=p)
        )
        for a in (0, 1)
    }
    return Sample((values, p), {**positions, **rivals})


@exercise("Your values fit {}.", *_TABLES, method="inversion")
def direct(values: Floats, probabilities: Floats, n: int, rng: Generator) -> Any:
    totals = np.cumsum(probabilities)[:-1]
    return np.asarray(values)[np.searchsorted(totals, rng.random(n), "right")]


@direct.expects
def _(values: Floats, probabilities: Floats) -> Sample:
    rivals = {
        "Each value comes up with the probability of the next one in the table. Your "
        "search stops one place early.": (
            lambda rng, n: rng.choice(np.roll(values, 1), n, p=probabilities)
        ),
    }
    return _from_table(values, probabilities, rivals)


def _totals(weights: Any) -> Floats:
    totals = np.cumsum(weights)
    return totals / totals[-1]


@exercise(
    "Your guides never start too late, and need at most 2 comparisons, for {}.",
    Case("the six-point table", F=_totals(_SIX)),
    Case("a table with zeros and ties", F=_totals([0, 2, 0, 0, 1, 1, 4, 0])),
    Case("200 falling probabilities", F=_totals(1 / np.arange(1, 201))),
    Case(
        "100,000 rising ones",
        F=_totals(np.arange(100_000)),
        hint="A search from the start for every cell is too slow for so large a table.",
    ),
)
def guide_table(F: Floats) -> Any:
    return np.searchsorted(F, np.arange(len(F)) / len(F), "right")


@guide_table.expects
def _(F: Floats) -> Results:
    return Results(lambda seen: _require_guide(seen.result, F))


def _require_guide(result: Any, F: Floats) -> None:
    k = len(F)
    guide = numbers(result, (k,), f"one starting position for each of {k:,} cells")
    if not (known := np.isin(guide, np.arange(k))).all():
        raise Fault(
            "value",
            f"Your guide holds {show(guide[~known][0])}. Each entry must be a position "
            f"in F: a whole number from 0 to {k - 1}.",
        )
    first = np.searchsorted(F, np.arange(k) / k + 1e-12)  # the margin is for rounding
    if (late := np.flatnonzero(guide > first)).size:
        j = late[0]
        raise Fault(
            "value",
            f"The search starts too late in cell {j}, at position {guide[j]:.0f}. A "
            f"uniform just above {j / k:.4g} belongs to position {first[j]}, and the "
            "search cannot walk back.",
        )
    mean = np.diff(F, prepend=0) @ np.arange(1, k + 1) - guide.mean()
    if mean > 2 + 1e-6:
        raise Fault(
            "value",
            f"The search finds the right value, but makes {mean:.3g} comparisons on "
            "average, where 2 are enough. It can start later.",
        )


@exercise(
    "Your values fit the six-point table, a table of other values, and one with zeros.",
    *_TABLES,
    thrifty(10 * _ENOUGH, _LOOSE, values=np.arange(40), probabilities=_FLAT),
    method="rejection",
)
def discrete_rejection(
    values: Floats, probabilities: Floats, n: int, rng: Generator
) -> Any:
    p, kept = np.asarray(probabilities), np.empty(0, int)
    k, c = len(p), p.max()
    while len(kept) < n:
        rounds = int(min(k * c * (n - len(kept)), 100_000)) + 1
        i = (k * rng.random(rounds)).astype(int)
        kept = np.append(kept, i[c * rng.random(rounds) < p[i]])
    return np.asarray(values)[kept[:n]]


@discrete_rejection.expects
def _(values: Floats, probabilities: Floats) -> Sample:
    rivals = {
        "All the values are equally common, as the proposals are. Is c so small that "
        "none is ever rejected, or is no new one drawn after a rejection?": (
            lambda rng, n: rng.choice(values, n)
        ),
    }
    return _from_table(values, probabilities, rivals)


_FINISHED: dict[str, Any] = {
    "cutoff": np.array([1, 1 / 2, 15 / 16, 1, 1 / 4, 11 / 16]),
    "alias": np.array([0, 3, 0, 3, 2, 2]),
}


@exercise(
    "Your positions have the probabilities that the table implies, from one uniform.",
    Case("the lesson's finished table", **_FINISHED),
    Case(
        "a table with an empty column",
        cutoff=np.array([0.3, 0, 1, 0.8]),
        alias=np.array([3, 2, 2, 2]),
    ),
    thrifty(**_FINISHED),
    method="alias",
)
def alias_draw(cutoff: Floats, alias: Any, n: int, rng: Generator) -> Any:
    place = len(cutoff) * rng.random(n)
    column = place.astype(int)
    own = place - column < np.asarray(cutoff)[column]
    return np.where(own, column, np.asarray(alias)[column])


@alias_draw.expects
def _(cutoff: Floats, alias: Any) -> Sample:
    k = len(cutoff)

    def keeping(chances: Floats) -> Any:
        return lambda rng, n: rng.choice(k, n, p=_implied(chances, alias))

    rivals = {
        "The uniform that picked the column is also compared with its cutoff. Given "
        "the column, it is no longer uniform on (0, 1), so it cannot serve as the "
        "height as it stands.": keeping((k * cutoff - np.arange(k)).clip(0, 1)),
        "You take the alias below the cutoff. It belongs above.": keeping(1 - cutoff),
        "All the positions are equally common. Is an alias ever taken?": (
            keeping(np.ones(k))
        ),
    }
    return Sample(dict(enumerate(_implied(cutoff, alias).tolist())), rivals)


def _alias_cases() -> list[Case]:
    rng = np.random.default_rng(4)
    awkward: list[Any] = [[0.1, 0.2, 0.7], [0.1] * 10, [1 / 49] * 49]
    awkward += [rng.multinomial(100, np.ones(k) / k) / 100 for k in [3, 5, 6, 7] * 5]
    awkward += [rng.multinomial(2 * k, np.ones(k) / k) / (2 * k) for k in [4, 8] * 8]
    hints = {
        (0.25, 0.25, 0.25, 0.25): "Here every column is exactly full from the start.",
        (0.25, 0.125, 0.5, 0.125): "Here one column is exactly full from the start.",
        (0.375, 0.125, 0.375, 0.125): "Here a column that gives is left exactly full.",
        (0.125, 0.25, 0.25, 0.375): "Here two columns tie, both exactly full.",
        (0.375, 0.25, 0.25, 0.125): "Here two columns tie, both exactly full.",
        (0.125, 0.125, 0.375, 0.375): "Here the columns tie in pairs.",
        (0.5, 0.125, 0.125, 0.25): "Here two short columns tie.",
        (0, 0.5, 0, 0.5): "A value of probability 0 gives away its whole column.",
        (1,): "",
    }
    return [
        Case("the six-point table", probabilities=_SIX),
        Case(
            "the probabilities (17, 8, 32, 24, 4, 11)/96",
            probabilities=np.array([17, 8, 32, 24, 4, 11]) / 96,
        ),
        *(Case(probabilities=np.array(p, float), hint=h) for p, h in hints.items()),
        *(Case(probabilities=np.array(p)) for p in awkward),
        Case("200 uneven probabilities", probabilities=rng.dirichlet(np.ones(200))),
    ]


@exercise(
    "Your tables imply the right probabilities, also with zeros, ties and rounding.",
    *_alias_cases(),
    bars=["AliasTable"],
)
def alias_setup(probabilities: Floats) -> tuple[Any, Any]:
    table = helpers.AliasTable(range(len(probabilities)), probabilities)
    return np.array(table.cutoff), np.array(table.alias)


@alias_setup.expects
def _(probabilities: Floats) -> Results:
    # Where every number is exact in binary, rounding cannot be to blame.
    rounds = (probabilities * 64 % 1).any()
    return Results(
        lambda seen: _require_table(seen.result, probabilities),
        hints={"too slow": _ROUNDING, "IndexError": _ROUNDING} if rounds else {},
    )


def _require_table(result: Any, probabilities: Floats) -> None:
    cutoff, alias = _read_table(result, len(probabilities))

    def right(reading: tuple[Floats, Floats]) -> bool:
        return np.allclose(_implied(*reading), probabilities, rtol=0, atol=1e-7)

    if right((cutoff, alias)):
        return
    k, implied = len(cutoff), _implied(cutoff, alias)
    rows = {"probabilities": probabilities, "cutoff": cutoff, "alias": alias}
    misread = {
        "Your aliases count from 1. They should count from 0, as the columns do.": (
            cutoff,
            alias - 1,
        ),
        "Your function returns (alias, cutoff), not (cutoff, alias).": (alias, cutoff),
        "Your cutoffs are the chances of taking the alias. They should be the chances "
        "of keeping the column.": (1 - cutoff, alias),
        "Your cutoffs are on a scale where a full column is 1/k. It should be 1.": (
            k * cutoff,
            alias,
        ),
    }
    if message := first(misread, right):
        raise Fault("value", message, listing=table(rows))
    if np.isnan(implied).any():
        i = int(np.flatnonzero(_unusable(cutoff, alias))[0])
        message = (
            f"Column {i} has cutoff {show(cutoff[i])} and alias {show(alias[i])}. A "
            f"column that is not full needs an alias from 0 to {k - 1}."
        )
        raise Fault("value", message, listing=table(rows))
    unset = (cutoff == 0) & (alias == 0) & (implied < probabilities - 1e-7)
    if len(unset := np.flatnonzero(unset)):
        message = (
            f"Column {unset[-1]} has cutoff 0 and alias 0, as if it were never set. "
            "What becomes of a column that gives, and is left exactly full?"
        )
        raise Fault("value", message, listing=table(rows))
    common, rare = (implied - probabilities).argsort(kind="stable")[[-1, 0]]
    message = (
        f"Your table makes position {common} too common "
        f"({apart(implied[common], probabilities[common])}) and position {rare} too "
        f"rare ({apart(implied[rare], probabilities[rare])}). What one column gains, "
        "its alias must lose, and may then need topping up itself."
    )
    both = {"implied by your table": implied}, {"wanted": probabilities}
    title = "The table should imply the probabilities that it was given"
    axes: Any = {"ylim": (0, None), "xticks": range(0, k, 1 + k // 12)}
    picture = curves(np.arange(k), *both, title, "position", "probability", **axes)
    listing = table(rows | {"implied": implied})
    raise Fault("probabilities", message, listing=listing, picture=picture)


def _read_table(result: Any, k: int) -> tuple[Floats, Floats]:
    wanted = f"the pair (cutoff, alias), each with {counted(k)}"
    if isinstance(result, tuple | list) and len(result) == 2 and np.iterable(result[1]):
        # A full column never uses its alias, so None will do there.
        result = result[0], [np.nan if x is None else x for x in result[1]]
    cutoff, alias = numbers(result, (2, k), wanted)
    return cutoff, alias


def _unusable(cutoff: Floats, alias: Floats) -> Any:
    needs_alias = cutoff < 1 - 1e-7
    return np.isnan(cutoff) | (needs_alias & ~np.isin(alias, range(len(cutoff))))


def _implied(cutoff: Floats, alias: Floats) -> Floats:
    """The probabilities of draws from a table; NaN if one cannot draw from it."""
    k, kept = len(cutoff), cutoff.clip(0, 1)
    if _unusable(cutoff, alias).any():
        return np.full(k, np.nan)
    return (kept + (1 - kept) @ (alias[:, None] == np.arange(k))) / k


@exercise(
    "Your values are Poisson for {}.",
    Case(mean=3.5),
    Case(mean=0.4),
    Case(mean=30),
    method="inversion",
)
def poisson(mean: float, n: int, rng: Generator) -> Any:
    u, masses = rng.random(n), [np.exp(-mean)]
    totals = masses[:]
    while totals[-1] < u.max(initial=0) and masses[-1] > 0:
        masses.append(masses[-1] * mean / len(masses))
        totals.append(totals[-1] + masses[-1])
    return np.searchsorted(totals, u)


@poisson.expects
def _(mean: float) -> Sample:
    endless = (
        "If your probabilities add up to less than 1, the search for a large uniform "
        "never ends. Print the first few, and hold them against the formula."
    )
    most = 100_000 if mean < 10 else 30_000
    return Sample(stats.poisson(mean), most=most, hints={"too slow": endless})
