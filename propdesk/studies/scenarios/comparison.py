"""History against scenarios: the same statistics of each, a row for every series of the set."""

from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import FloatArray, floats, ratio, varies
from propdesk.analytics.smoothing import autocorrelation
from propdesk.studies.scenarios.source import Source


@dataclass(frozen=True, slots=True)
class Statistics:
    """NaN where a figure is undefined, or a series has no history."""

    mean: FloatArray
    sd: FloatArray
    autocorrelation: FloatArray
    correlation: FloatArray


def of_history(source: Source) -> Statistics:
    """With divisor n, as in the fit."""
    size = len(source.scenarios.variables)
    mean, sd, lagged = np.full((3, size), np.nan)
    correlation = np.full((size, size), np.nan)
    if fit := source.fit:
        own = slice(len(fit.series))
        mean[own], sd[own] = np.nanmean(fit.history, axis=1), fit.model.sd
        lagged[own] = [autocorrelation(each) for each in fit.history]
        correlation[own, own] = fit.model.correlation
    return Statistics(mean, sd, lagged, correlation)


def of_last_year(values: FloatArray) -> Statistics:
    """Across the scenarios in their last year, which the starting values sway least."""
    last, before = _scores(values[:, -1]), _scores(values[:, -2])
    return Statistics(
        centre(values[:, -1]),
        spread(values[:, -1]),
        (last * before).mean(axis=1),
        last @ last.T / last.shape[1],
    )


def centre(values: FloatArray) -> FloatArray:
    """The mean of each row, and exactly its value where it has only one."""
    return floats(values[:, 0] + (values - values[:, :1]).mean(axis=1))


def spread(values: FloatArray) -> FloatArray:
    """The sd of each row, and exactly 0 where it differs by rounding alone."""
    return floats([each.std() if varies(each) else 0.0 for each in values])


def _scores(values: FloatArray) -> FloatArray:
    return ratio(values - values.mean(axis=1, keepdims=True), spread(values)[:, None])
