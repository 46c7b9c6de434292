"""The exact values behind the project's checks, against other ways to get them."""

import numpy as np
import pytest
from scipy import integrate, stats

from simcheck.exercises.lesson_14_project import loss_cdf, ruin_by


@pytest.mark.parametrize(("horizon", "mean"), [(1, 0.6), (6, 1)])
def test_ruin_from_no_capital_follows_the_ballot_theorem(horizon, mean):
    counts, earned = np.arange(1, 100), 1.25 * horizon
    chances = stats.poisson.pmf(counts, horizon)

    def total_below(x):
        return np.exp(-horizon) + chances @ stats.gamma.cdf(x, counts, scale=mean)

    survival = integrate.quad(total_below, 0, earned)[0] / earned
    assert ruin_by(0, horizon, mean) == pytest.approx(1 - survival)


def test_a_long_horizon_gives_the_chance_of_ever_being_ruined():
    assert ruin_by(5, 2000, 1) == pytest.approx(0.8 / np.e)


def test_the_largest_loss_has_the_known_tail_when_amounts_are_exponential():
    capitals = np.array([1, 5, 10, 20])
    tail = 1 - loss_cdf(capitals, 1e7, 1e7, 0.8)  # such a Lomax is exponential
    assert tail == pytest.approx(0.8 * np.exp(-0.2 * capitals), rel=1e-3)
