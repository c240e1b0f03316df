"""Array types, and the few helpers and the error that every method needs."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]
DateArray = NDArray[np.datetime64]


class DataError(ValueError):
    """Too few observations, no variation, or a fit that failed. The message says which."""


def floats(values: ArrayLike) -> FloatArray:
    return np.asarray(values, dtype=np.float64)


def ratio(top: ArrayLike, bottom: ArrayLike) -> FloatArray:
    """top / bottom where bottom is positive, else NaN."""
    return floats(top) / positive(bottom)


def positive(values: ArrayLike) -> FloatArray:
    """The values, with NaN in place of any at or below zero."""
    array = floats(values)
    return np.where(array > 0, array, np.nan)


def sum_by(owner: IntArray, values: ArrayLike, count: int) -> FloatArray:
    """Add up values for each of `count` owners."""
    return floats(np.bincount(owner, weights=floats(values), minlength=count))


def varies(values: ArrayLike) -> bool:
    """Whether the known values differ by more than rounding."""
    array = floats(values)
    known = array[np.isfinite(array)]
    return bool(len(known) and np.ptp(known) > 1e-10 * np.abs(known).max())


def collared(values: ArrayLike, floor: ArrayLike | None, cap: ArrayLike | None) -> FloatArray:
    """The values within a floor and a cap. One that is None or NaN does not bind."""
    low, high = (floats(np.nan if each is None else each) for each in (floor, cap))
    return floats(np.fmax(np.fmin(values, high), low))


def runs(counts: IntArray) -> tuple[IntArray, IntArray]:
    """For runs of these lengths laid end to end: each entry's run, and its place in that run."""
    run = np.repeat(np.arange(len(counts)), counts)
    return run, np.arange(len(run)) - (np.cumsum(counts) - counts)[run]


def latest(marked: BoolArray) -> IntArray:
    """For each entry, the last marked one up to it."""
    return np.maximum.accumulate(np.where(marked, np.arange(len(marked)), 0))
