"""Say where a sample departs from its target, without guessing why."""

import numpy as np

from helpers.stats.target import Floats, Lattice, Law, Table
from simcheck.explaining import words
from simcheck.explaining.words import listed, named, number, percents
from simcheck.judging.bounds import surprise
from simcheck.judging.cells import Tally, count_in, decimals
from simcheck.verdict import Fault, Kind

_CLEAR = 9.0  # a surprise of about four standard errors


def describe(tally: Tally) -> Fault:
    law, ordered = tally.law, tally.ordered
    if len(tally.strays):
        return impossible(law, tally.strays, tally.n)
    table = as_table(law)
    if found := _in_table(table, ordered) if table else pile(law, ordered):
        return found
    whole = tally.n >= 30 and decimals(ordered) == 0
    if whole and not law.discrete and np.abs(ordered).min() < 2**53:
        message = "Your values are all whole numbers, but the target is continuous."
        return Fault("rounding", message)
    return _in_range(tally)


def as_table(law: Law) -> Table | None:
    """The target as a table, if it is one or has at most 60 values."""
    if isinstance(law, Lattice) and law.high - law.low < 60:
        points = law.low + np.arange(round(law.high - law.low) + 1)
        return Table(points, law.pmf(points))
    return law if isinstance(law, Table) else None


def impossible(law: Law, strays: Floats, n: int) -> Fault:
    """Values that the target never gives."""
    lead, distinct = words.some_values_are(len(strays), n), np.unique(strays)
    example, fractions = number(strays[len(strays) // 2]), decimals(strays) != 0
    outside = np.mean((strays < law.low) | (strays > law.high))
    if law.discrete and len(distinct) <= 4:
        names = listed([named(law, value) for value in distinct], last="or")
        return Fault("support", f"{lead} {names}, which the target never gives.")
    if law.discrete and fractions and decimals(law.landmarks) == 0:
        what = f"fractions, such as {example}, but the target gives whole numbers"
        return Fault("rounding", f"{lead} {what}. Is a floor or a ceiling missing?")
    if law.discrete and (fractions or outside < 0.9):
        what = f"numbers that the target never gives, such as {example}"
        return Fault("support", f"{lead} {what}.")
    sides = [
        form.format(named(law, end), number(x, 3, within=abs(x - end) / 4))
        for form, end, x, found in [
            ("below {} (down to {})", law.low, distinct[0], distinct[0] < law.low),
            ("above {} (up to {})", law.high, distinct[-1], distinct[-1] > law.high),
        ]
        if found
    ]
    return Fault("support", f"{lead} {' or '.join(sides)}, where the target has none.")


def _in_table(table: Table, ordered: Floats) -> Fault | None:
    """The values that are too rare or too common, if some stand out."""
    n, p = len(ordered), table.masses
    counts = count_in(ordered, table.points[:-1])
    scores = surprise(counts, n, p)
    groups: dict[str, list[int]] = {"never drawn": [], "too common": [], "too rare": []}
    for i in np.argsort(-scores, kind="stable"):
        if scores[i] > max(_CLEAR, np.log(len(p)) + 6):
            how = "too common" if counts[i] > n * p[i] else "too rare"
            groups[how if counts[i] else "never drawn"].append(int(i))

    def shares(places: list[int]) -> str:
        return " instead of ".join(percents(counts[places].sum() / n, p[places].sum()))

    def clause(how: str, places: list[int]) -> str:
        if 2 < len(places) == np.count_nonzero(counts) and counts[places[0]]:
            return f"the others are {how}"
        places = sorted(places) if len(places) <= 6 else places
        names = listed([named(table, table.points[i]) for i in places], 6)
        each = ", and ".join(shares([i]) for i in places[:2])
        figures = each if len(places) <= 2 else f"together {shares(places)}"
        return f"{names} {'is' if len(places) == 1 else 'are'} {how} ({figures})"

    clauses = "; ".join(clause(how, group) for how, group in groups.items() if group)
    at_an_end = groups["never drawn"] and not counts[[0, -1]].all()
    hint = "Check the ends of your search or range." if at_an_end else ""
    message = f"Among your values, {clauses}."
    return Fault("probabilities", message, hint) if clauses else None


def pile(law: Law, ordered: Floats) -> Fault | None:
    """A single value that a continuous target should not give again and again."""
    distinct, counts = np.unique(ordered, return_counts=True)
    value, second = distinct[counts.argmax()], np.sort(counts)[-3:][0]
    allowed = np.ptp(law.cdf(value + np.array([-1, 1]) * (1e-6 * abs(value) + 1e-37)))
    if law.discrete or counts.max() < 5 * second + 3 * allowed * len(ordered):
        return None
    return Fault(
        "shape",
        f"{words.percent(counts.max() / len(ordered))} of your values are exactly "
        f"{named(law, value)}, but the target is continuous. Is some place in your "
        "array never filled, or is a rejected value replaced by a constant?",
    )


def _in_range(tally: Tally) -> Fault:
    """The stretch with the clearest surplus, and that with the clearest shortfall."""
    law, n, k = tally.law, tally.n, len(tally.cells.counts)
    kind: Kind = "probabilities" if law.discrete else "shape"
    cuts = np.unique(np.linspace(0, k, 400).round().astype(int))
    first, stop = (cuts[side] for side in np.triu_indices(len(cuts), 1))
    counts, p, slack = tally.cells.spans(first, stop)
    scores = surprise(counts, n, np.clip(counts / n, p - slack, p + slack))
    scores[p > 0.6] = 0  # the rest of the line tells the same story more plainly
    scores *= np.where((first == 0) | (stop == k), 1.1, 1)  # and so does a whole tail
    if scores[best := scores.argmax()] < _CLEAR:
        how = "a little in many places, by more than chance allows"
        return Fault(kind, f"Your values depart from the target {how}.")
    # The second is apart from the first; all the rest of the line would add nothing.
    others = scores * ((stop <= first[best]) | (first >= stop[best]))
    others[p + p[best] >= 0.98] = 0
    second = others.max() > max(_CLEAR, scores[best] / 20)
    chosen = [best, others.argmax()] if second else [best]
    edges = np.concatenate([[-np.inf], tally.cells.edges, [np.inf]])
    where = ", and ".join(_clause(tally, *edges[[first[i], stop[i]]]) for i in chosen)
    endless = np.isinf([law.low, law.high]) & [first[best] == 0, stop[best] == k]
    if endless.any() and max(p[best], counts[best] / n) < 0.15:
        weight = "heavy" if counts[best] > n * p[best] else "thin"
        return Fault("tail", f"Your tail is too {weight}: {where}.")
    return Fault(kind, f"The shape is wrong: {where}.")


def _clause(tally: Tally, low: float, high: float) -> str:
    """As in "too few values lie between 1 and 2 (9% instead of 14%)"."""
    law, n = tally.law, tally.n
    if law.discrete:
        ends = np.clip([low + 0.5, high - 0.5], law.low, law.high)
        if isinstance(law, Table):
            ends = law.points[(law.points > low) & (law.points <= high)][[0, -1]]
        a, b = (named(law, x) for x in ends)
        forms = [f"are {b} or less", f"are {a} or more", f"are {a} to {b}"]
        forms = [f"are {a}"] * 3 if a == b else forms
    else:  # the shares are those of the stretch that the words give
        within = min((high - low) / 20, law.spread / 100)
        a, b = (number(x, 2, within=within) for x in (low, high))
        low, high = (float(text.replace(",", "")) for text in (a, b))
        forms = [f"lie below {b}", f"lie above {a}", f"lie between {a} and {b}"]
    where = forms[0 if np.isinf(low) else 1 if np.isinf(high) else 2]
    count = count_in(tally.ordered, np.array([low, high]))[1]
    below, upto = (law.cdf(x) if np.isfinite(x) else float(x > 0) for x in (low, high))
    chance = float(upto - below)
    seen, wanted = percents(count / n, chance)
    if count == 0:
        return f"no values {where} (the target has {wanted} there)"
    if chance * n < 1:
        return f"{words.counted(count)} {where}, where hardly any should"
    how = "many" if count > chance * n else "few"
    return f"too {how} values {where} ({seen} instead of {wanted})"
