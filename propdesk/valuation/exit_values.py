"""Properties that are held for some months and then sold, and the yield that they are sold at."""

from dataclasses import dataclass

import numpy as np

from propdesk.analytics import solve_rate
from propdesk.analytics.arrays import BoolArray, FloatArray, IntArray, floats, sum_by
from propdesk.analytics.income import IncomeSteps, steps_value
from propdesk.valuation.forecast import Flows, Forecast, year_after
from propdesk.valuation.lease_events import MONTH
from propdesk.valuation.property_terms import PropertyTerms

# A year's income further than this from the stabilised income is no basis for a perpetuity.
_UNSTABLE = 0.1


def equivalent_yields(terms: PropertyTerms, gross: FloatArray) -> FloatArray:
    """The yields at which term and reversion gives these values; NaN where none does."""
    steps = Forecast(terms, np.zeros(terms.count)).expected().at_a_yield()
    steps = steps[steps.amount != 0]
    return solve_rate(lambda yields: steps_value(steps, yields, terms.in_advance), gross)


@dataclass(frozen=True, slots=True)
class Sale:
    """`flows` are by month, and `income` is what the next buyer values.

    `unstable` marks a price from next year's income where that year is far from the usual.
    """

    terms: PropertyTerms
    flows: Flows
    income: IncomeSteps
    unstable: BoolArray

    def value(self, exit_yields: FloatArray) -> FloatArray:
        """Net of the next buyer's costs."""
        terms = self.terms
        gross = steps_value(self.income, exit_yields, terms.in_advance * ~terms.sold_on_next_year)
        return gross / (1 + terms.setting("purchasers_costs"))

    def proceeds(self, exit_yields: FloatArray) -> FloatArray:
        return self.value(exit_yields) * (1 - self.terms.setting("sale_costs"))


class Hold:
    """`months` is each property's holding period."""

    def __init__(self, terms: PropertyTerms, months: IntArray) -> None:
        self._terms, self.months = terms, months
        forecast = months + 12 * terms.sold_on_next_year
        self._years = max(-(-int(forecast.max()) // 12), 1)
        self._forecast = Forecast(terms, floats(forecast * MONTH))

    def sale(self, shift: FloatArray | float = 0.0) -> Sale:
        """With inflation and growth as they respond to a shift in rates."""
        terms, outlook = self._terms, self._forecast.expected(shift)
        # Whole years, since voids are set against each year's allowance for income loss.
        flows, income = outlook.flows(12 * self._years), outlook.at_a_yield()
        simple = terms.sold_on_next_year
        if not simple.any():
            return Sale(terms, flows, income, simple)
        next_year = year_after(flows.noi, self.months * simple)
        stabilised = sum_by(income.owner, income.amount, terms.count)
        apart = np.abs(next_year - stabilised) > _UNSTABLE * np.abs(stabilised)
        level = IncomeSteps.level(next_year * simple)
        level = level.until(np.maximum(terms.tenure - self.months / 12, 0.0))
        income = income[~simple[income.owner]] + level
        return Sale(terms, flows, income, simple & apart & np.isnan(terms.tenure))
