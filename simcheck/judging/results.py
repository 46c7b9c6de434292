"""Results that are numbers of a known shape, and those with one right value."""

from typing import Any

import numpy as np

from helpers.stats.target import Floats
from simcheck.expectations import Exact
from simcheck.judging.findings import WrongResult, WrongShape


def numbers(
    result: Any, shape: tuple[int, ...], wanted: str = "", hint: str = ""
) -> Floats:
    """`result` as floats of this shape. `wanted` and `hint` are for the message."""
    if type(result) is np.ndarray and result.shape == shape and result.dtype == float:
        return result
    try:
        array = _as_array(result)
        gaps = array.dtype == object and None in array.ravel().tolist()
        if gaps or array.dtype.kind not in "biufO":
            raise TypeError
        array = array.astype(float)
    except (TypeError, ValueError, OverflowError):
        raise WrongShape(result, None, shape, wanted) from None
    if shape == (-1,) and array.squeeze().ndim < 2:  # a row of any length
        return array.ravel()
    if array.shape == shape or (len(shape) < 2 and array.squeeze().shape == shape):
        return array.reshape(shape)
    raise WrongShape(result, array.shape, shape, wanted, hint)


def _as_array(result: Any) -> Any:
    try:
        return np.asarray(result)
    except ValueError:  # as for [0, array([0.3])], from rng.normal(size=1)
        return np.asarray([np.squeeze(item) for item in result])


def agree(got: Any, right: Any, tolerance: float = 1e-6) -> Any:
    """Where two results are equal but for the rounding of floats."""
    return np.isclose(got, right, rtol=tolerance, atol=1e-12, equal_nan=True)


def judge_exact(result: Any, exact: Exact) -> None:
    right = np.asarray(exact.formula(), dtype=float)
    got = numbers(result, right.shape, hint=exact.count_hint)
    if not agree(got, right, exact.tolerance).all():
        raise WrongResult(exact, got, right)
