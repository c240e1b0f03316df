"""Flow-through estimated from a sector's returns and rental growth."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from propdesk.analytics.arrays import FloatArray
from propdesk.analytics.inference import Estimate, correlation, slope_of
from propdesk.portfolio import Frequency, InputError, Role, SeriesKind
from propdesk.studies.market.history import History, aligned
from propdesk.studies.market.sectors import Index

FEWEST_PAIRS = 10


class Interval(StrEnum):
    MONTHLY = "monthly"
    QUARTERLY = "quarterly"
    ANNUAL = "annual"


class Basis(StrEnum):
    LEVELS = "levels"
    CHANGES = "changes"


@dataclass(frozen=True, slots=True)
class FlowEstimate:
    """The slope is that of rental growth on the return. Both are NaN with too few pairs."""

    returns: FloatArray
    growth: FloatArray
    labels: list[str]
    correlation: float
    slope: Estimate


def _rental_growth(index: Index) -> tuple[FloatArray, list[str]]:
    if (growth := index.growth(Role.RENTAL_VALUE)) is not None:
        return growth, []
    if (growth := index.growth(Role.INCOME)) is not None:
        return growth, [f"{index.name} has no rental value, so its income stands in; it lags."]
    capital, yields = index.growth(Role.PRICE), index.yields
    if capital is None or yields is None:
        raise InputError(
            f"To estimate flow-through, {index.name} needs a rental value, or a yield and a price. "
            "Give series those roles under Market data."
        )
    note = (
        f"{index.name} has no rental value, so rent is taken as yield × price. Rounded yields make "
        "that noisy, above all month by month."
    )
    return (1 + capital) * yields / np.append(np.nan, yields[:-1]) - 1, [note]


def flow_estimates(index: Index) -> tuple[dict[tuple[Interval, Basis], FlowEstimate], list[str]]:
    """For each interval that the data can give."""
    growth, notes = _rental_growth(index)
    returns = index.total_return
    if returns is None and (returns := index.growth(Role.PRICE)) is not None:
        notes.append(
            f"{index.name} has no yield or return, so capital growth stands for its return."
        )
    if returns is None:
        raise InputError(
            f"To estimate flow-through, {index.name} needs a return or a price. Give a series that "
            "role under Market data."
        )
    pair = [index.timeline.having(each, SeriesKind.RETURN) for each in (returns, growth)]
    found = {}
    for interval in Interval:
        try:
            levels = aligned(pair, Frequency(interval.value))
        except InputError:  # the data are too coarse or too short for this interval
            continue
        found[interval, Basis.LEVELS] = _estimate(*levels)
        found[interval, Basis.CHANGES] = _estimate(*(each.changes() for each in levels))
    if not any(np.isfinite(each.correlation) for each in found.values()):
        raise InputError(
            f"To estimate flow-through, {index.name} needs {FEWEST_PAIRS} dated periods in which "
            "both its return and its rental growth vary. Use a longer history."
        )
    return found, notes


def _estimate(returns: History, growth: History) -> FlowEstimate:
    x, y = returns.values, growth.values
    slope = slope_of(y, x)
    if slope.count < FEWEST_PAIRS:
        return FlowEstimate(
            x, y, returns.labels, np.nan, Estimate(np.nan, np.nan, np.nan, slope.count)
        )
    return FlowEstimate(x, y, returns.labels, correlation(x, y), slope)
