"""What the checks of lesson 04 say beside their verdicts."""

import pytest
from answers_04 import WRONG, poisson_by_walking, rejection_with

from simcheck import check_exercise, checking
from simcheck.exercises import EXERCISES


@pytest.fixture(autouse=True)
def small(monkeypatch):
    monkeypatch.setattr(checking, "SIZE", 5_000)


@pytest.mark.parametrize(("constant", "loose"), [(max, False), (lambda p: 1, True)])
def test_a_loose_constant_passes_with_a_remark(constant, loose):
    answer = rejection_with(constant, lambda k, rng: int(k * rng.random()))
    verdict = check_exercise("discrete_rejection", answer)
    assert verdict.passed
    assert ("far from the best" in verdict.message) == loose


def test_a_message_names_no_argument_that_the_student_never_sees():
    answer = WRONG["alias_draw"]["also compared with its cutoff"]
    assert "count =" not in check_exercise("alias_draw", answer).message


def test_a_search_that_never_ends_is_told_about_its_total(short_limit):
    def endless(mean, n, rng):
        while True:
            poisson_by_walking(mean, 1, rng)

    assert "add up to less than 1" in check_exercise("poisson", endless).message


def test_a_few_spare_uniforms_do_not_count_as_a_second_one_a_value():
    def in_blocks(cutoff, alias, n, rng):
        return EXERCISES["alias_draw"](cutoff, alias, n + 80, rng)[:n]

    assert check_exercise("alias_draw", in_blocks)
