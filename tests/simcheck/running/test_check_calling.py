"""Scaffolds, exceptions, endless loops, prints, and how a verdict is shown."""

import numpy as np
import pytest
from scipy import stats

from simcheck import Verdict, check, check_exercise, checking

UNIFORM = stats.uniform()


def unwritten(n):
    raise NotImplementedError


def gap_in_the_middle(n):
    u = ...
    return np.log(u)


@pytest.mark.parametrize(
    "scaffold",
    [
        lambda n: ...,
        lambda: ...,
        lambda n: None,
        lambda: None,
        lambda n: (..., ...),
        lambda n: [...] * n,
        lambda n: 2 * ...,
        unwritten,
        gap_in_the_middle,
        ...,
    ],
)
def test_a_scaffold_is_not_attempted(scaffold):
    verdict = check(scaffold, UNIFORM)
    assert not verdict and not verdict.attempted
    assert repr(verdict).startswith("Not attempted yet.")


def test_an_exception_is_shown_with_the_students_line():
    def sampler(n):
        return np.random.default_rng(0).random(-n)[..., 0]

    verdict = check(sampler, UNIFORM)
    assert verdict.attempted and "ValueError" in verdict.message
    assert "in sampler" in verdict.listing and "random(-n)" in verdict.listing
    assert __file__ not in repr(verdict)


def test_a_function_that_needs_more_arguments_is_told_how():
    assert "lambda n: f(..., n)" in check(lambda k, n: k, UNIFORM).message


def test_a_stream_that_runs_dry_ends_a_sample_but_is_an_error_in_an_answer():
    values = iter(np.random.default_rng(0).random(3000))
    assert "Your 3,000 values fit" in check(lambda: next(values), UNIFORM).message
    verdict = check_exercise("stream_sample", lambda s, m, rng: [*s, next(s)])
    assert verdict.kind == "error" and "StopIteration" in verdict.message


def test_prints_do_not_flood_the_page(capsys, monkeypatch):
    monkeypatch.setattr(checking, "SIZE", 5000)
    rng = np.random.default_rng(0)
    assert check(lambda: print("here") or rng.random(), UNIFORM)
    printed = capsys.readouterr().out
    assert printed.count("here") == 10 and "hidden" in printed


def test_a_verdict_explains_a_failed_assert_and_escapes_its_html():
    verdict = Verdict(False, "<b>1 & 2</b>", kind="error", listing="a < b")
    with pytest.raises(AssertionError, match="Not right yet. <b>1 & 2</b>"):
        assert verdict
    html = verdict._repr_html_()
    assert "&lt;b&gt;1 &amp; 2" in html and "a &lt; b" in html and "<b>" not in html
