"""Slips of Python are put in a beginner's words."""

import math

import numpy as np
import pytest
from scipy import stats

from simcheck import check, check_exercise


def in_a_notebook(body, **names):
    """The student's answer to "exponential", among a notebook's global names."""
    names |= {"np": np, "math": math}
    exec(f"def answer(rate, size, rng):\n    u = rng.random(size)\n    {body}", names)
    return names["answer"]


@pytest.mark.parametrize(
    ("result", "words"),
    [
        ("int(u)", "x.astype(int)"),
        ("math.log(u)", "np.log(x)"),
        ("math.log(list(u))", "np.log(x)"),
        ("0 < u <= 1", "(a < x) & (x <= b)"),
        ("u > 0 and u < 1", "(a < x) & (x <= b)"),
        ("u if u > 0.5 else 0", "np.where"),
        ("u ^ 2", "a power is **"),
        ("0.5 ^ rate", "a power is **"),
        ("list(u) * 0.5", "with np.array"),
        ("list(u) / rate", "with np.array"),
        ("1 - list(u)", "with np.array"),
        ("np.ln(u)", "logarithm is np.log"),
        ("ln(u)", "logarithm is np.log"),
        ("sqrt(u)", "as np.sqrt"),
        (
            "my_pareto(u)",
            "another lesson, so copy a function's cell here, or use helpers.pareto.",
        ),
        ("my_direct(u)", "another lesson, so copy a function's cell here."),
    ],
)
def test_a_common_exception_is_translated(result, words):
    verdict = check_exercise("exponential", in_a_notebook(f"return {result}"))
    assert verdict.kind == "error" and "Error: " in verdict.message
    assert words in verdict.message


@pytest.mark.parametrize("body", ["return 1 // 0", "x = x + 1"])
def test_any_other_exception_gets_no_guess(body):
    message = check_exercise("exponential", in_a_notebook(body)).message
    assert "Error: " in message and message.count(". ") == 0


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (
            "return rng.exponential(1 / rate, n)",
            "uses `n`, which is not one of its arguments but the notebook's 10,000.",
        ),
        (
            "return [pi * mu * x[0] for _ in u]",
            "uses `mu` and `x`, which are not among its arguments but the notebook's "
            "0.5 and array of 3 values.",
        ),
    ],
)
def test_a_failure_names_the_global_data_that_was_read(body, words):
    answer = in_a_notebook(body, n=10_000, mu=0.5, x=np.ones(3), pi=math.pi)
    assert check_exercise("exponential", answer).message.endswith(words)


@pytest.mark.parametrize(
    "body", ["return -np.log(u) * one / rate", "one; return ...", "return u.size * u"]
)
def test_no_global_is_named_in_a_pass_a_scaffold_or_for_a_namesake(body):
    answer = in_a_notebook(body, one=1, size=5, u=7)
    assert "notebook's" not in check_exercise("exponential", answer).message


@pytest.mark.parametrize(
    "verdict",
    [
        lambda: check(lambda n: print(n), stats.norm()),
        lambda: check(lambda: print(1), stats.norm()),
        lambda: check_exercise("exponential", in_a_notebook("print(u); return ...")),
        lambda: check_exercise("top_share", lambda k, fraction: print(k)),
        lambda: check_exercise("shuffle", lambda items, rng: print(items)),
    ],
)
def test_print_in_place_of_return_is_an_attempt(verdict):
    shown = repr(verdict())
    assert shown.startswith("Not right yet.") and "not with print" in shown


@pytest.mark.parametrize(
    ("formula", "entrywise"),
    [
        (lambda mean, factor, z: mean + z * factor, True),
        (lambda mean, factor, z: mean + factor * z.T, True),
        (lambda mean, factor, z: mean + factor @ z.T, False),
        (lambda mean, factor, z: mean + factor @ z, False),
    ],
)
def test_a_star_for_a_matrix_product_is_told_from_other_shapes(formula, entrywise):
    def answer(mean, cov, n, rng):
        return formula(mean, np.linalg.cholesky(cov), rng.normal(size=(n, len(mean))))

    verdict = check_exercise("multivariate_normal", answer)
    assert verdict.kind == "error"
    assert ("That is @" in verdict.message) == entrywise
