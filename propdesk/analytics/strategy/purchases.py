"""New investment. All vintages of a purchase are carried together, in units of each index."""

import numpy as np

from propdesk.analytics.arrays import FloatArray
from propdesk.analytics.strategy.borrowing import before
from propdesk.analytics.strategy.inputs import Purchase, Reletting, Rules, part_of_year
from propdesk.analytics.strategy.segment_indices import Markets


def _grown(amounts: FloatArray, index: FloatArray) -> FloatArray:
    """What has been bought up to each year end, each amount following the index since."""
    return np.asarray(np.cumsum(amounts / index, axis=0) * index)


def _later(values: FloatArray, years: int) -> FloatArray:
    moved = np.zeros_like(values)
    moved[years:] = values[: max(len(values) - years, 0)]
    return moved


def _on_contracts(
    purchase: Purchase, reletting: Reletting, markets: Markets, rules: Rules
) -> tuple[FloatArray, FloatArray]:
    """Rent and letting costs, where contracts follow inflation and are renewed at the market."""
    prices, market = markets.prices[purchase.segment], markets.market_rent[purchase.segment]
    term, first_rent = purchase.contract_years, purchase.amounts[:, None] * purchase.rent
    expiring = _later(first_rent / market, term + 1)
    for year in range(term, len(expiring)):
        expiring[year] += expiring[year - term]
    relet = expiring * market / prices
    signed = np.cumsum(relet + before(first_rent / prices, 0), axis=0)
    real_rent, leaving = signed - _later(signed, term), relet * (1 - reletting.renewal)
    months = rules.void(reletting.void, markets.growth_gap[purchase.segment]) + reletting.rent_free
    for age in range(min(term, int(np.ceil(months.max() / 12)))):
        real_rent -= _later(leaving * part_of_year(months, age), age)
    return real_rent * prices, leaving * prices * reletting.letting_costs


def purchase_lines(purchase: Purchase, markets: Markets, rules: Rules) -> dict[str, FloatArray]:
    """Each is bought at a year end, with both values equal to its cost, and earns from then on."""
    at, amounts = purchase.segment, purchase.amounts[:, None]
    lines = {
        "purchases": amounts,
        "kept": _grown(amounts, markets.investment_value[at]),
        "market_value": _grown(amounts, markets.market_value[at]),
        "costs": purchase.costs * (_grown(amounts, markets.costs[at]) - amounts),
    }
    if purchase.reletting is None:
        lines["rent"] = purchase.rent * (_grown(amounts, markets.market_rent[at]) - amounts)
    else:
        earned = _on_contracts(purchase, purchase.reletting, markets, rules)
        lines["rent"], lines["letting_costs"] = earned
    return lines
