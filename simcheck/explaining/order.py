"""Explain values that are not independent."""

import numpy as np

from helpers.stats.target import Floats
from simcheck.explaining import pictures
from simcheck.explaining.words import counted, number, percent
from simcheck.judging.dependence import Link, as_uniforms, rare_values
from simcheck.verdict import Fault, Picture

OWN_UNIFORMS = "Each value needs uniforms of its own."
_SHARED = "Are uniforms shared, or do they come from a poor generator?"
_TWICE = "If values are made in pairs, is the same one used twice?"


def dependent(clause: str, picture: Picture, how: str = "the right") -> Fault:
    lead = f"Your values have {how} distribution, but they are not independent"
    return Fault("dependence", f"{lead}: {clause}", picture=picture)


def explain(values: Floats, links: list[Link], paired: bool) -> tuple[str, Picture]:
    """A clause on how the values depend on each other, a hint, and the picture."""
    found = {link.pattern: link for link in reversed(links)}

    def along(title: str) -> Picture:
        return lambda: pictures.order.in_order(values, title)

    if "sorted" in found:
        hint = "Return them in the order drawn, and not as a running total."
        return f"they come out sorted. {hint}", along("Your values come out sorted")
    if lag := period(values):
        return _periodic(lag, len(values)), lambda: pictures.order.at_lag(values, lag)
    lagged = [x for x in links if x.pattern in ("level", "size", "rare", "pairs")]
    for link in lagged:
        if copies := _copies(values, link.lag, paired):
            return copies, _pairs_picture(values, link.lag)
    if "drift" in found and _has_trend(values):
        return (
            "early and late values differ. If you make them group by group, or carry "
            "a total along, each value should start afresh."
        ), along("Early and late values differ")
    if lagged:
        return _linked(values, lagged[0], paired)
    if "mirror" in found:
        clause = (
            "one stretch follows another backwards. Each value needs its own uniforms."
        )
        return clause, lambda: pictures.order.mirrored(values, found["mirror"].lag)
    if "triples" in found:
        clause = f"each value is tied to the two before it. {_SHARED}"
        return clause, lambda: pictures.order.triples(values)
    changes = "distribution changes along the sample"
    return f"their {changes}.", along(f"The {changes}")


def period(values: Floats) -> int | None:
    """The shortest period with which the sample ends, if it has one."""
    back, half = values[::-1], len(values) // 2
    lags = np.flatnonzero(back[1 : half + 1] == back[0]) + 1
    unusual = np.flatnonzero(back[:half] != np.median(back))[:64]
    for place in [*np.linspace(0, half - 1, 64).astype(int), *unusual]:
        lags = lags[back[place + lags] == back[place]]
    found = (int(h) for h in lags[:5] if (back[h : h + half] == back[:half]).all())
    return next(found, None)


def _periodic(length: int, n: int) -> str:
    if length == n // 2:
        return f"the second half is a copy of the first. {_TWICE}"
    if length == 1:
        hint = "Does the state of your generator stop changing?"
        return f"they get stuck at one value. {hint}"
    return (
        f"they repeat after every {counted(length)}. Does your generator have a short "
        "period, or is a seed set again or a block reused?"
    )


def _partner(lag: int, paired: bool, n: int) -> str:
    if lag == 1:
        return "the other value of its pair" if paired else "the one before it"
    half = " (half the sample)" if abs(2 * lag - n) <= 1 else ""
    return f"the one {lag:,} places before it{half}"


def _copies(values: Floats, lag: int, paired: bool) -> str:
    n = len(values)
    shares = np.unique(values, return_counts=True)[1] / n
    chance, equal = float(shares @ shares), np.mean(values[lag:] == values[:-lag])
    if equal - chance < (0.3 if equal < 2 * chance else 0.02) * (1 - chance):
        return ""
    if lag == 1 and np.array_equal(values[: n // 2 * 2 : 2], values[1::2]):
        if paired:
            return f"the two values of each pair are equal. {_TWICE}"
        return f"each value comes twice in a row. {_TWICE}"
    usual = f", where chance gives {percent(chance)}" if chance > 0.001 else ""
    often = f"in {percent(equal)} of cases{usual}"
    hint = "Is an old value kept after a rejection, or is a uniform used again?"
    hint = hint if lag == 1 else "Is a block used twice?"
    return f"a value equals {_partner(lag, paired, n)} {often}. {hint}"


def _has_trend(values: Floats) -> bool:
    """Whether tenths of the sample differ by far more than short links explain."""
    if len(values) < 100:
        return False
    u = as_uniforms(values)[: len(values) // 100 * 100]
    means = np.reshape([u, np.abs(u - 0.5)], (2, 10, 10, -1)).mean(axis=3)
    return bool(np.any(means.mean(axis=2).var(axis=1) > means.var(axis=2).mean(axis=1)))


def _linked(values: Floats, link: Link, paired: bool) -> tuple[str, Picture]:
    u, lag, r = as_uniforms(values), link.lag, 1.0
    scores = abs(u - 0.5) if link.pattern == "size" else u
    if link.pattern == "rare":
        scores = rare_values(values)
    if link.pattern in ("level", "size"):  # of many strong lags, name the shortest
        lags = [*range(1, min(9, lag)), lag]
        each = np.array([np.corrcoef(scores[h:], scores[:-h])[0, 1] for h in lags])
        place = int(np.argmax(abs(each) > 0.9 * abs(each[-1])))
        lag, r = lags[place], float(each[place])
    partner, picture = _partner(lag, paired, len(values)), _pairs_picture(values, lag)
    if link.pattern == "pairs" or abs(r) < 0.25 and _is_plain(u[:-lag], u[lag:]):
        return f"each value is tied to {partner}. {_SHARED}", picture
    if link.pattern == "level" and r < -0.98:
        hint = "Are both U and 1 - U, or Z and -Z, used?"
        return f"each value is the mirror image of {partner}. {hint}", picture
    if link.pattern == "rare" or abs(r) < 0.25:
        picture = lambda: pictures.order.correlations(scores, lag)
    texts = {
        "level": f"a value tends to {'follow' if r > 0 else 'go against'} {partner} "
        f"(rank correlation {number(r, 2)})",
        "size": f"how far a value lies from the middle depends on {partner}",
        "rare": f"when a value is a rare one, so too often is {partner}",
    }
    return f"{texts[link.pattern]}. {OWN_UNIFORMS}", picture


def _pairs_picture(values: Floats, lag: int) -> Picture:
    """Ranks show little if nearly all the values are the same."""
    others = values != np.median(values)
    if 0 < others.mean() < 0.2:
        return lambda: pictures.order.correlations(others * 1.0, lag)
    return lambda: pictures.order.at_lag(values, lag)


def _is_plain(x: Floats, y: Floats) -> bool:
    """Whether a scatter plot of these uniforms has gaps that the eye would see."""
    return len(x) > 50_000 and np.mean(np.histogram2d(x, y, 100)[0] == 0) > 0.2
