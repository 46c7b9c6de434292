"""Wrong arrivals and wrong estimates hear what is wrong."""

import numpy as np
import pytest

from simcheck import check_exercise
from simcheck.exercises import EXERCISES

arrivals, thinning = EXERCISES["arrivals"], EXERCISES["thinning"]
integral, antithetic = EXERCISES["integral"], EXERCISES["antithetic"]


def altered(exercise, change):
    return lambda *arguments: change(np.asarray(exercise(*arguments)))


def nine_gaps(rate, horizon, rng):
    times = rng.exponential(1 / rate, 9).cumsum()
    return times[times <= horizon]


def one_in_each_stretch(rate, horizon, rng):
    count = rng.poisson(rate * horizon)
    return horizon * (np.arange(count) + rng.random(count)) / max(count, 1)


WRONG = {
    "arrivals": {
        "is not itself an arrival": altered(arrivals, lambda t: np.append(0, t)),
        "add them up": altered(arrivals, lambda t: np.diff(t, prepend=0)),
        "Sort them": altered(arrivals, np.flip),
        "one too few": altered(arrivals, lambda t: t[1:]),
        "same arrivals": lambda r, h, rng: arrivals(r, h, np.random.default_rng(0)),
        "exactly 7": lambda r, h, rng: np.sort(h * rng.random(int(r * h))),
        "do not fall where": lambda r, h, rng: arrivals(r, h, rng) ** 2 / h,
        ", not 2.5": lambda r, h, rng: arrivals(2 * r, h, rng),
        "stops at 9": nine_gaps,
        "too regular": one_in_each_stretch,
    },
    "thinning": {
        "bound is too low": lambda f, b, h, rng: thinning(f, b - 1, h, rng),
        "at all times": lambda f, b, h, rng: arrivals(2, h, rng),
        "times its height": lambda f, b, h, rng: thinning(
            lambda t: 0.7 * f(t), b, h, rng
        ),
    },
    "integral": {
        "Every run gives": lambda *_: (1, 1),
        "is negative": altered(integral, lambda pair: pair * [1, -1]),
        "in the right order": altered(integral, np.flip),
        "half-width": altered(integral, lambda pair: pair * [1, 1.96]),
    },
    "antithetic": {
        "costs too much": lambda f, n, rng: antithetic(f, 2 * n, rng),
        "no better than the plain": lambda f, n, rng: integral(f, 0, 1, n, rng),
    },
}


@pytest.mark.parametrize(
    ("name", "words"), [(name, words) for name in WRONG for words in WRONG[name]]
)
def test_the_fault_is_named_and_its_picture_draws(name, words):
    verdict = check_exercise(name, WRONG[name][words])
    assert not verdict.passed and words.lower() in verdict.message.lower()
    assert verdict.picture is None or verdict.picture.figure().axes[0].has_data()
