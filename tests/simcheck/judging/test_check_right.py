"""Right samplers pass, in any style and for awkward targets, as often as promised."""

import random
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special, stats

from simcheck import check, checking
from simcheck.judging.bounds import equal_cells
from simcheck.judging.samples import SHARES

NORMAL = stats.norm()


@pytest.fixture(autouse=True)
def small(request, monkeypatch):
    if "full_size" not in request.node.name:
        monkeypatch.setattr(checking, "SIZE", 20_000)


class DensityOnly(stats.rv_continuous):
    def _pdf(self, x):
        return np.exp(-x * x / 2) / np.sqrt(2 * np.pi)


def one_by_one(r, n):
    for _ in range(n):
        yield r.normal()


def refilled(r):
    block = np.empty(500)
    return lambda: r.standard_normal(out=block)


STYLES = {
    "list": lambda r: lambda n: r.normal(size=n).tolist(),
    "one value": lambda r: lambda: r.normal(),
    "pair": lambda r: lambda: (r.normal(), r.normal()),
    "two arrays of n": lambda r: lambda n: (r.normal(size=n), r.normal(size=n)),
    "two of half": lambda r: lambda n: tuple(r.normal(size=(2, n // 2))),
    "two columns": lambda r: lambda n: r.normal(size=(n, 2)),
    "column": lambda r: lambda n: r.normal(size=(n, 1)),
    "keyword": lambda r: lambda *, size: r.normal(size=size),
    "method": lambda r: r.normal,
    "rvs": lambda r: partial(stats.norm.rvs, random_state=r),
    "generator": lambda r: partial(one_by_one, r),
    "iterator": lambda r: one_by_one(r, 10**9),
    "with a tally": lambda r: lambda n: (r.normal(size=n), 2 * n),
    "n is no count": lambda r: lambda n=3: r.normal(size=3).sum() / 3**0.5,
    "refilled block": refilled,
    "float32": lambda r: lambda n: r.standard_normal(n, np.float32),
    "six decimals": lambda r: r.normal(size=20_000).round(6),
    "31 bits": lambda r: lambda n: special.ndtri(r.integers(1, 2**31, n) / 2**31),
}


@pytest.mark.parametrize("style", STYLES)
def test_every_style_passes(style):
    assert check(STYLES[style](np.random.default_rng(0)), NORMAL)


@pytest.mark.parametrize(
    "target",
    [
        stats.cauchy(),
        stats.pareto(0.01),
        stats.norm(1e9, 1e-3),
        stats.beta(0.01, 0.01),
        stats.gamma(0.01),
        stats.bernoulli(1e-6),
        stats.bernoulli(1),
        stats.geom(1e-17),
        stats.randint(0, 10**6),
        stats.zipf(1.3),
        stats.skellam(3, 4),
        stats.rv_discrete(values=([1, 5, 9], [0.2, 0.3, 0.5]))(),
    ],
    ids=lambda target: f"{target.dist.name}{target.args}",
)
def test_awkward_targets_pass(target):
    sampler = partial(target.rvs, random_state=np.random.default_rng(0))
    assert check(sampler, target)


@pytest.mark.parametrize(
    ("sampler", "target"),
    [
        (lambda r, n: r.choice(["H", "T"], n), {"H": 0.5, "T": 0.5}),
        (
            lambda r, n: [(k, 0) for k in r.integers(0, 2, n)],
            {(0, 0): 0.5, (1, 0): 0.5},
        ),
        (
            lambda r, n: r.integers(1, 4, n) * 0.1,
            dict.fromkeys([0.1, 0.2, 0.3], Fraction(1, 3)),
        ),
        (lambda r, n: [3] * n, {3: 1, 4: 0}),
        (lambda r, n: r.poisson(3, n) + 0.1, stats.poisson(3, loc=0.1)),
        (lambda r, n: r.binomial(10, 0.3, n), stats.Binomial(n=10, p=0.3)),
        (lambda r, n: r.normal(1, 2, n), 2 * stats.Normal() + 1),
        (lambda r, n: r.gamma(0.01, 1, n).astype(np.float32), stats.gamma(0.01)),
        (lambda r, n: 1 - r.beta(0.01, 0.01, n), stats.beta(0.01, 0.01)),
        (lambda r, n: r.normal(size=n), DensityOnly()),
    ],
)
def test_other_kinds_of_target_pass(sampler, target):
    assert check(partial(sampler, np.random.default_rng(0)), target)


def test_natural_repeats_pass_at_the_full_size():
    rng = np.random.default_rng(0)
    assert check(lambda n: rng.random(n, np.float32).astype(float), stats.uniform())


@pytest.mark.parametrize("size", [10, 2000])
@pytest.mark.parametrize("target", [stats.cauchy(), stats.binom(5, 0.25)])
def test_false_alarms_are_no_more_than_alpha(target, size):
    samples = target.rvs((100, size), random_state=np.random.default_rng(0))
    failed = sum(not check(sample, target, alpha=0.05) for sample in samples)
    assert failed <= 5


def test_the_shares_of_alpha_sum_to_one():
    assert sum(SHARES.values()) == pytest.approx(1)


def test_the_grid_bound_is_above_the_exact_tail_and_near_it():
    for heads in (560, 600, 700):
        exact = stats.binomtest(heads, 1000).pvalue
        assert exact <= equal_cells(np.array([heads, 1000 - heads])) < exact**0.6 * 1e3


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(
    st.lists(st.floats() | st.integers(-3, 9), min_size=1, max_size=60),
    st.sampled_from([NORMAL, stats.pareto(2), stats.geom(0.3), {1: 0.5, 2: 0.5}]),
)
def test_any_list_of_numbers_gets_a_verdict(sample, target):
    verdict = check(sample, target)
    assert verdict.message.endswith((".", "?"))
    assert verdict.passed == (verdict.kind is None)


def test_a_small_sample_says_how_little_it_proves():
    rng = np.random.default_rng(0)
    assert "proves little" in check(rng.normal(size=50), NORMAL).message
    assert "proves little" not in check(rng.normal(size=20_000), NORMAL).message


def test_verdicts_repeat_and_leave_global_state_alone():
    def state():
        return random.getstate(), repr(np.random.get_state())  # noqa: NPY002

    before = state()
    right = [check(np.random.default_rng(k).normal(size=900), NORMAL) for k in (1, 2)]
    sample = np.repeat(np.random.default_rng(0).normal(size=900), 2)
    wrong = [check(sample, NORMAL) for _ in range(2)]
    assert right[0] == right[1] and right[0].picture is None
    assert wrong[0] == wrong[1]
    assert wrong[0].picture._repr_mimebundle_() == wrong[1].picture._repr_mimebundle_()
    assert state() == before


@pytest.mark.parametrize(
    ("target", "alpha", "words"),
    [
        ({1: 0.3, 2: 0.3}, 0.01, "sum to 1"),
        ("normal", 0.01, "SciPy distribution"),
        (stats.gamma, 0.01, "needs its parameters"),
        (stats.norm(0, -1), 0.01, "that SciPy allows"),
        (stats.norm([0, 1]), 0.01, "one distribution"),
        (NORMAL, 5, "alpha must be"),
    ],
)
def test_bad_arguments_are_refused(target, alpha, words):
    with pytest.raises((TypeError, ValueError), match=words):
        check([1, 2], target, alpha=alpha)
