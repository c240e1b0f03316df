"""Made-up economies for the tests of the scenarios."""

import numpy as np

from propdesk.portfolio import Role
from tests.builders import holding, series

ROLES = (Role.PRICE_INFLATION, Role.WAGE_INFLATION, Role.LONG_RATE, Role.GDP_GROWTH)


def made_up_history(count=4, years=40, seed=0):
    """Persistent series around 3%, of which the first two move closely together."""
    shocks = np.random.default_rng(seed).normal(0, 0.01, (count, years))
    shocks[1:2] = shocks[0] + 0.4 * shocks[1:2]
    for year in range(1, years):
        shocks[:, year] += 0.6 * shocks[:, year - 1]
    return 0.03 + shocks


def annual(name, values, start="1987", **fields):
    return series(name, values, start, "annual", **{"kind": "rate", **fields})


def economy(*more, years=40, **settings):
    """Four series to 2026, named after their roles; their ids are their names."""
    four = [
        annual(role[0].upper() + role[1:], values, str(2027 - years), role=role)
        for role, values in zip(ROLES, made_up_history(years=years), strict=True)
    ]
    saved = {"scenarios": {"paths": 200, **settings}}
    return holding().replace(series=(*four, *more), settings=saved)


def using(portfolio, id_, **changes):
    return portfolio.replace(economy=portfolio.economy.using(id_, **changes))
