"""What the valuer says of a property's yield, set against the market's history."""

import numpy as np

from propdesk.analytics.arrays import FloatArray
from propdesk.portfolio import Property
from propdesk.portfolio.formats import listed
from propdesk.studies.market.sectors import Index


def yearly_yield_sd(market: Index | None) -> float:
    """Of changes over twelve months, which keeps their autocorrelation. NaN if unknown."""
    steps = market.timeline.frequency.per_year if market else None
    if market is None or market.yields is None or not steps:
        return np.nan
    changes: FloatArray = market.yields[steps:] - market.yields[:-steps]
    known = changes[np.isfinite(changes)]
    return float(known.std(ddof=1)) or np.nan if len(known) > 2 * steps else np.nan


def valuers_yield_beta(subject: Property, market_sd: float) -> float:
    """As a number, or as ρ·σ_property/σ_market. NaN where the valuer gives neither."""
    if subject.yield_beta is not None:
        return subject.yield_beta
    if subject.yield_correlation is None or subject.yield_volatility is None:
        return np.nan
    return subject.yield_correlation * subject.yield_volatility / market_sd


def unused_views(properties: list[Property], market_sd: float) -> list[str]:
    names = [
        each.name
        for each in properties
        if np.isnan(valuers_yield_beta(each, market_sd))
        and (each.yield_correlation, each.yield_volatility) != (None, None)
    ]
    if not names:
        return []
    return [
        f"The valuer's view of {listed(names)} is not used. It needs both a yield correlation and "
        "a yield volatility, and over three years of the market's yield."
    ]
