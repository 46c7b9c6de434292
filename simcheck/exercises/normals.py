"""Tests of rows that should be jointly normal, for the rules of points and paths."""

from collections.abc import Callable, Mapping
from itertools import combinations

import numpy as np
from scipy import linalg, stats

from helpers.stats.target import Floats
from simcheck.exercises.rules import histogram, is_misfit
from simcheck.explaining.words import apart, first
from simcheck.verdict import Fault


def mean_fault(
    rows: Floats, mean: Floats, cov: Floats, alpha: float, name: Callable[[int], str]
) -> str:
    """Which column's mean is off, if any, when the rows should be N(mean, cov)."""
    found = rows.mean(axis=0)
    z = np.abs(found - mean) / np.sqrt(np.diag(cov) / len(rows))
    i = int(z.argmax())
    if 2 * stats.norm.sf(z[i]) > alpha / len(z):
        return ""
    return f"The mean of {name(i)} is about {apart(found[i], mean[i])}."


def covariance_fault(
    rows: Floats, cov: Floats, alpha: float, name: Callable[[int], str]
) -> str:
    """Which variance or correlation is off, if any, for rows that should be normal."""
    n, d = rows.shape
    found = np.cov(rows.T)
    pairs = list(combinations(range(d), 2))
    level = alpha / (d + 1 + len(pairs))

    def surprise(ratio: Floats | float, df: int) -> Floats:
        """The two-sided p-value of an estimate of a variance, over its true value."""
        below = stats.chi2.cdf(df * ratio, df)
        return 2 * np.minimum(below, stats.chi2.sf(df * ratio, df))

    ratios = np.diag(found) / np.diag(cov)
    if surprise(ratios, n - 1).min() < level:
        i = int(np.abs(np.log(ratios)).argmax())
        return f"The variance of {name(i)} is about {apart(found[i, i], cov[i, i])}."
    got, wanted = _correlations(found), _correlations(cov)
    # Fisher's transformation makes a sample correlation normal.
    z = np.abs(np.arctanh(got.clip(-1, 1)) - np.arctanh(wanted)) * np.sqrt(n - 3)
    i, j = max(pairs, key=lambda pair: z[pair])
    if 2 * stats.norm.sf(z[i, j]) < level:
        both = apart(round(got[i, j], 2), wanted[i, j])
        return f"The correlation of {name(i)} with {name(j)} is about {both}."
    pooled = np.trace(np.linalg.solve(cov, found)) / d
    if surprise(pooled, (n - 1) * d) < level:
        return f"The variances are about {pooled:.3g} times what they should be."
    return ""


def _correlations(cov: Floats) -> Floats:
    sd = np.sqrt(np.diag(cov))
    return cov / np.outer(sd, sd)


def covariance_rival(rows: Floats, rivals: Mapping[str, Floats]) -> str:
    """The message of the first rival matrix that could be the rows' covariance."""
    found = np.cov(rows.T)

    def fits(cov: Floats) -> object:
        error = np.sqrt((np.outer(np.diag(cov), np.diag(cov)) + cov**2) / len(rows))
        return (np.abs(found - cov) <= 4.5 * error + 1e-12).all()

    return first(rivals, fits)


def require_normal(
    rows: Floats, mean: Floats, cov: Floats, alpha: float, of: str
) -> None:
    """For rows with the right moments: require them to be independent and normal."""
    root = np.linalg.cholesky(cov)
    white = linalg.solve_triangular(root, (rows - mean).T, lower=True).T
    values, normal = white.ravel(), stats.norm()
    # The shape comes first, because a gross misfit can look like dependence too.
    shape = stats.ks_1samp(stats.zscore(values), normal.cdf, method="asymp")
    gross = shape.pvalue <= alpha / 4
    if gross or is_misfit(values, normal, alpha / 2, of):
        message = (
            f"The means and variances are right, but {of} are not normally "
            "distributed. Do you start from standard normal values?"
        )
        off = np.hypot(values.mean(), values.std() - 1) > 3 / len(values) ** 0.5
        if off and shape.pvalue > 0.01:
            message = (
                f"Standardised, {of} have mean {values.mean():.3f} and standard "
                f"deviation {values.std():.3f}, not 0 and 1: a small error runs "
                "through them all."
            )
        title = "Standardised, your values should follow the normal density"
        raise Fault("shape", message, picture=histogram(values, normal, (-4, 4), title))
    distance, law = (white**2).sum(axis=1), stats.chi2(len(mean))
    if stats.ks_1samp(distance, law.cdf, method="asymp").pvalue < alpha / 4:
        raise Fault(
            "dependence",
            f"The means, variances and correlations are right, but {of} are not "
            "jointly normal. Start from normal values that are independent.",
        )
