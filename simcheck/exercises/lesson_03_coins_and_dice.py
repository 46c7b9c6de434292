"""Lesson 03: dice, the binomial, shuffles, and exact chances from coins and streams."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import combinations, permutations, product
from math import comb
from typing import Any
from weakref import WeakSet

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.random import Generator
from scipy import stats

import helpers
from simcheck.exercises.registry import exercise
from simcheck.exercises.rules import (
    is_misfit,
    numbers,
    oddest,
    require_follows,
    require_fresh,
    rows,
)
from simcheck.expectations import Case, Results, Sample, Seen
from simcheck.explaining.words import counted, show, table
from simcheck.verdict import Fault

_AGAIN = 1000
_FIRST = 101  # a stream's first item, so that no item is taken for its place


@exercise(
    "Your die is fair for {}.",
    Case(k=6),
    Case(k=10),
    Case(k=37),
    bars=["integers", "shuffle"],
)
def die(k: int, n: int, rng: Generator) -> Any:
    return (k * rng.random(n)).astype(int) + 1


die.expects(lambda k: Sample(dict.fromkeys(range(1, k + 1), 1 / k)))


@exercise(
    "Your values are binomial for {}.",
    Case(trials=5, p=0.25),
    Case(trials=1, p=0.6),
    Case(trials=20, p=0.9),
    method="composition",
)
def binomial(trials: int, p: float, n: int, rng: Generator) -> Any:
    return (rng.random((n, trials)) < p).sum(axis=1)


binomial.expects(lambda trials, p: Sample(stats.binom(trials, p)))


@exercise(
    "Your shuffle keeps every item and is unbiased, for lists of 3, 4 and 10.",
    Case("3 items", items=list("abc")),
    Case("4 items", items=[10, 20, 30, 40]),
    Case("10 items", items=list("abcdefghij")),
    Case("an item that comes twice", items=list("abca")),
    bars=["shuffle"],
)
def shuffle(items: list[Any], rng: Generator) -> list[Any]:
    items = list(items)
    for i in range(len(items) - 1, 0, -1):
        j = int((i + 1) * rng.random())
        items[i], items[j] = items[j], items[i]
    return items


@shuffle.expects
def _(items: list[Any]) -> Results:
    def keeps_all(seen: Seen) -> None:
        if any(sorted(map(str, result)) != sorted(items) for result in seen.results):
            raise Fault("support", "An item is lost. Equal items are still two items.")

    if len(set(items)) < len(items):
        return Results(keeps_all, 20, then=lambda x: list(x) if np.iterable(x) else [])
    return Results(lambda seen: _require_unbiased(seen, items), calls=10_000)


def _require_unbiased(seen: Seen, items: list[Any]) -> None:
    k = len(items)
    orders = np.array([_places(result, items) for result in seen.results])
    if (orders == np.arange(k)).all():
        hint = "Do you return the right list?"
        raise Fault("probabilities", "The items come back in their old order.", hint)
    require_fresh(orders, "Every call gives the same order.")
    if k <= 4:
        return _require_even_orders(orders, items, seen.alpha)
    counts = (orders[:, :, None] == np.arange(k)).sum(axis=0)  # [place, item]
    if odd := oddest(counts, len(orders), 1 / k, seen.alpha):
        share = f"{counts[odd] / len(orders):.1%} of shuffles, not {1 / k:.0%}"
        message = f"The item from index {odd[1]} ends at index {odd[0]} in {share}."
        raise Fault("probabilities", message)


def _places(result: Any, items: list[Any]) -> list[int]:
    """Where each item of a shuffled list came from."""
    try:
        places = [items.index(item) for item in result]
    except (TypeError, ValueError):
        finding = "Your function should return a list of the items that it was given."
    else:
        if sorted(places) == list(range(len(items))):
            return places
        finding = (
            "Items are lost or repeated. Is one overwritten during a swap, left "
            "behind, or drawn with replacement?"
        )
    raise Fault("support", finding, listing=table({"given": items, "received": result}))


def _require_even_orders(orders: Any, items: list[Any], alpha: float) -> None:
    k = len(items)
    every = list(permutations(range(k)))
    seen = Counter(map(tuple, orders.tolist()))
    counts = np.array([seen[order] for order in every])
    if stats.chisquare(counts).pvalue > alpha:
        return
    shares = counts / len(orders)
    if not (orders == np.arange(k)).any():
        message = (
            "No item ever stays where it was, so some orders never come up. May an "
            "item be swapped with itself?"
        )
    elif any(_fits(counts, every, way) for way in (range(k), range(k)[::-1])):
        message = (
            "Some orders are too common, just as when each position is swapped with "
            f"any of the {k}: that makes {k**k} equally likely sets of swaps, which "
            f"{len(every)} orders cannot share evenly. Once a position has its item, "
            "should it be swapped again?"
        )
    else:
        ends = shares.argsort(kind="stable")[[0, -1]]
        rare, common = (show([items[i] for i in every[j]]) for j in ends)
        message = (
            f"Each order should come up in {1 / len(every):.1%} of shuffles, but "
            f"{rare} does in {shares.min():.1%} and {common} in {shares.max():.1%}."
        )
    names = {order: "".join("abcd"[i] for i in order) for order in every}
    picture = lambda: helpers.display.bars(
        [names[order] for order in seen.elements()],
        dict.fromkeys(names.values(), 1 / len(every)),
        title="Every order should be equally likely",
        xlabel="order",
        xticks=range(len(every)) if k == 3 else [],
    )
    raise Fault("probabilities", message, picture=picture)


def _fits(counts: Any, every: list[tuple[int, ...]], positions: range) -> bool:
    """Whether the counts fit swapping each of `positions` in turn with any other."""
    ways: Counter[tuple[int, ...]] = Counter()
    for partners in product(positions, repeat=len(positions)):
        order = sorted(positions)
        for i, j in zip(positions, partners, strict=True):
            order[i], order[j] = order[j], order[i]
        ways[tuple(order)] += 1
    expected = [ways[order] * counts.sum() / ways.total() for order in every]
    return bool(stats.chisquare(counts, expected).pvalue > 1e-3)


@exercise(
    "Your coin is fair, and made from toss alone, when toss gives 1 with probability "
    "0.7, 0.5 or 0.2.",
    *(Case(f"a toss that gives 1 with probability {p}", p=p) for p in (0.7, 0.5, 0.2)),
)
def fair_coin(toss: Callable[[], int]) -> int:
    while (first := toss()) == toss():
        pass
    return first


@fair_coin.expects
def _(p: float) -> Results:
    def calls(rng: Generator) -> list[dict[str, Any]]:
        """The same tosses twice over."""
        seed = int(rng.integers(2**63))
        return [{"toss": _coin(p, seed)}] * _AGAIN + [{"toss": _coin(p, seed)}] * 25_000

    return Results(_require_fair, calls, fewest=3 * _AGAIN)


def _require_fair(seen: Seen) -> None:
    results = seen.results
    numbers(results[0], (), "one value, 0 or 1")
    flips = numbers(results, (len(results),), "0 or 1 each time")
    if len(others := np.setdiff1d(flips, (0, 1))):
        raise Fault("support", f"Your function returned {show(others[0])}, not 0 or 1.")
    # They may come at another place, since an answer may keep spare bits for later.
    stretch, flips = flips[_AGAIN - 60 : _AGAIN], flips[_AGAIN:]
    if not (sliding_window_view(flips, len(stretch)) == stretch).all(axis=1).any():
        raise Fault(
            "value",
            "The same tosses, played again, give different results, so your function "
            "has some other source of randomness. Use toss() alone.",
        )
    if stats.binomtest(int(flips.sum()), len(flips)).pvalue < seen.alpha / 2:
        raise Fault(
            "probabilities",
            f"Your function returns 1 in {flips.mean():.1%} of calls, not half. List "
            "the series of tosses that make it return 1, and those that make it "
            "return 0. Are their chances equal, whatever the bias?",
        )
    is_misfit(flips, {0: 0.5, 1: 0.5}, seen.alpha / 2, "your results")


def _coin(p: float, seed: int) -> Callable[[], int]:
    def tosses() -> Iterator[int]:
        rng = np.random.default_rng(seed)
        while True:
            yield from (rng.random(1000) < p).astype(int).tolist()

    return partial(next, tosses())


class _Tosses:
    """One roll's use of a coin."""

    def __init__(self, coin: Callable[[], int]) -> None:
        self.coin, self.made = coin, bytearray()

    def __call__(self) -> int:
        self.made.append(self.coin())
        return self.made[-1]


@exercise(
    "Your die is fair and thrifty, and made from toss alone, for {}.",
    Case(k=8),
    Case(k=6, hint="What do you do differently when k is not a power of 2?"),
    Case(k=2),
    Case(k=600),
)
def die_from_coin(k: int, toss: Callable[[], int]) -> int:
    while True:
        number = sum(toss() << place for place in range(int(k - 1).bit_length()))
        if number < k:
            return number + 1


@die_from_coin.expects
def _(k: int) -> Results:
    def calls(rng: Generator) -> list[dict[str, Any]]:
        coin = _coin(0.5, int(rng.integers(2**63)))
        return [{"toss": _Tosses(coin)} for _ in range(8000 if k == 6 else 3000)]

    return Results(lambda seen: _require_exact_die(seen, k), calls, fewest=500)


def _require_exact_die(seen: Seen, k: int) -> None:
    rolls = rows(seen, (), "one roll")
    tosses = [bytes(given["toss"].made) for given in seen.arguments]
    if len(set(zip(tosses, rolls, strict=True))) > len(set(tosses)):
        raise Fault(
            "value",
            "The same tosses give different rolls, so your function has some other "
            "source of randomness, or keeps something from earlier. Use toss() alone.",
        )
    used, alpha = np.array([len(made) for made in tosses]), seen.alpha / 3
    most = int(used.max())
    # Of the 2**most ways, an exact die must leave these undecided, and toss again.
    left_over = pow(2, most, k) / 2**most
    if len(set(rolls)) > 1 and (1 - left_over) ** len(rolls) < alpha:
        raise Fault(
            "probabilities",
            f"Your function never tosses more than {counted(most, 'time')}. That many "
            f"tosses fall in {2**most:,} equally likely ways, which {k} faces cannot "
            "share evenly. Must every way give a roll?",
        )
    require_follows(rolls, stats.randint(1, k + 1), alpha)
    budget = 2 * np.log2(k) + 4
    if used.mean() - stats.norm.isf(alpha) * stats.sem(used) > budget:
        raise Fault(
            "too slow",
            f"Your die is fair, but takes {used.mean():.1f} tosses a roll on average, "
            f"and may take {budget:.1f}. How few tosses can fall in at least k ways?",
        )


class _Line(float):
    """An item of a stream. Unlike a plain number, it can be seen to be let go."""


def _stream(length: int, held: list[int]) -> Iterator[float]:
    """Notes in `held` how many of its items are still kept, as each goes past."""
    kept: WeakSet[_Line] = WeakSet()
    for place in range(length):
        kept.add(line := _Line(_FIRST + place))
        held.append(len(kept))
        yield line


@exercise(
    "Every set is equally likely, and you keep few items at a time, for {}.",
    Case("2 of 5 items", m=2, length=5),
    Case("1 of 3 items", m=1, length=3),
    Case("3 of 3 items", m=3, length=3),
    Case("4 of 30 items", m=4, length=30),
    Case("5 of 2,000 items", m=5, length=2000),
)
def stream_sample(stream: Iterable[Any], m: int, rng: Generator) -> list[Any]:
    kept = []
    for count, item in enumerate(stream, start=1):
        if count <= m:
            kept.append(item)
        elif (place := int(count * rng.random())) < m:
            kept[place] = item
    return kept


@stream_sample.expects
def _(m: int, length: int) -> Results:
    held: list[int] = []
    items = range(_FIRST, _FIRST + length)

    def calls(_: Generator) -> list[dict[str, Any]]:
        if length > 100:
            return [{"stream": _stream(length, held)}]
        count = 20 if m == length else 5000 if length < 10 else 1000
        return [{"stream": iter(items)} for _ in range(count)]

    def rule(seen: Seen) -> None:
        sets = [_chosen(result, m, items) for result in seen.results]
        if max(held, default=0) > 10 * m:
            raise Fault(
                "method",
                f"Your function keeps {max(held):,} items at once, but there is room "
                "for only about m. Decide on each item as it goes past.",
            )
        _require_even_sets(sets, m, length, seen.alpha)

    hints = {"TypeError": "The stream has no length and no index: loop over it."}
    return Results(rule, calls, fewest=1 if length > 100 else 20, hints=hints)


def _chosen(result: Any, m: int, items: range) -> tuple[int, ...]:
    """The places in the stream, in order, that a result's items come from."""
    got = numbers(list(result) if isinstance(result, set) else result, (-1,)).tolist()
    if len(got) != m:
        finding = (
            f"Your function returns {counted(len(got), 'item')}, not m = {m}. Does it "
            "always hold m, and read the stream only once?"
        )
    elif not set(got).issubset(items):
        finding = "Your function should return the stream's items, not their places."
    elif len(set(got)) < m:
        finding = "Your function returns an item twice. The m items must all differ."
    else:
        return tuple(sorted(int(item) - items.start for item in got))
    raise Fault(
        "support", finding, listing=table({"stream": list(items), "received": got})
    )


def _require_even_sets(
    sets: list[tuple[int, ...]], m: int, length: int, alpha: float
) -> None:
    n, chance = len(sets), m / length
    counts = np.bincount(np.ravel(sets), minlength=length)
    if odd := oddest(counts, n, chance, alpha / 2):
        (place,) = odd
        raise Fault(
            "probabilities",
            f"The item at index {place} is chosen in {counts[place] / n:.1%} of calls, "
            f"not {chance:.1%}. With what chance should a new item come in, and is "
            "each old one as likely as the others to make room?",
            listing=table({"share of each item": (counts / n).round(2)}),
        )
    if 1 < comb(length, m) < n / 50:
        found = Counter(sets)
        tally = [found[subset] for subset in combinations(range(length), m)]
        if stats.chisquare(tally).pvalue < alpha / 2:
            raise Fault(
                "dependence",
                "Each item is chosen about as often as it should be, but the sets of "
                "items are not equally likely. Does an item's place in the stream "
                "decide which others it can be chosen with?",
            )
