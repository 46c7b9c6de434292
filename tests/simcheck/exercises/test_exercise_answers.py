"""Every exercise, on right answers, wrong ones, an untouched scaffold and junk."""

import re
from functools import partial

import numpy as np
import pytest
from all_answers import OTHER_METHOD, RIGHT, RIGHT_VALUES, WRONG

from simcheck import check_exercise, checking
from simcheck.exercises import EXERCISES

JUNK = [
    "<b>",
    {},
    [[1], [2, 3]],
    1j,
    10**400,
    np.nan,
    (np.nan, np.inf),
    [np.eye(2)] * 50,
]
every_exercise = pytest.mark.parametrize("name", EXERCISES)


@pytest.fixture(autouse=True)
def small(monkeypatch, short_limit):
    """Gross mistakes show in few values."""
    monkeypatch.setattr(checking, "SIZE", 10_000)


@every_exercise
def test_it_has_answers_of_both_kinds(name):
    assert len(RIGHT[name] + RIGHT_VALUES[name]) > 1 and len(WRONG[name]) > 1


def test_every_answer_has_its_exercise():
    assert {*RIGHT, *RIGHT_VALUES, *OTHER_METHOD, *WRONG} <= EXERCISES.keys()


@every_exercise
def test_right_answers_pass(name):
    for answer in [EXERCISES[name].solution, *RIGHT[name]]:
        verdict = check_exercise(name, answer)
        assert verdict.passed, verdict
    for answer in RIGHT_VALUES[name]:
        verdict = check_exercise(name, answer, strict=False)
        assert verdict.passed, verdict


@pytest.mark.parametrize("name", OTHER_METHOD)
def test_another_method_is_noticed(name):
    for answer in OTHER_METHOD[name]:
        verdict = check_exercise(name, answer)
        assert verdict.kind == "method", verdict


@pytest.mark.parametrize(
    ("name", "words"), [(name, words) for name in WRONG for words in WRONG[name]]
)
def test_a_wrong_answer_is_told_what_is_wrong(name, words):
    verdict = check_exercise(name, WRONG[name][words])
    assert verdict.attempted and not verdict.passed and verdict.cause
    assert re.search(words, verdict.message), verdict.message
    assert verdict.picture is None or verdict.picture.title


@every_exercise
def test_a_scaffold_is_not_attempted(name):
    for blank in (..., (..., ...), None):
        verdict = check_exercise(name, partial(lambda blank, *_: blank, blank))
        assert not verdict.attempted and not verdict.passed


@every_exercise
def test_junk_gets_a_verdict_and_no_exception(name, monkeypatch):
    monkeypatch.setattr(checking, "SIZE", 200)
    for junk in JUNK:
        verdict = check_exercise(name, partial(lambda junk, *_: junk, junk))
        assert verdict.attempted and not verdict.passed, junk
