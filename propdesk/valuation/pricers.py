"""One pricer per valuation method. Each values a batch of whole properties, gross of costs."""

from abc import ABC, abstractmethod
from dataclasses import replace
from functools import cached_property

import numpy as np

from propdesk.analytics import RateRisk, growth_model, three_point
from propdesk.analytics.arrays import FloatArray, ratio
from propdesk.analytics.growth_model import leasehold_part
from propdesk.analytics.implied_rates import LOWEST_RATE
from propdesk.analytics.income import IncomeSteps, steps_risk, steps_value
from propdesk.analytics.rate_risk import NUDGES, fitted_curve
from propdesk.portfolio import Method
from propdesk.valuation.exit_values import Hold, Sale, equivalent_yields
from propdesk.valuation.exposure import Exposure
from propdesk.valuation.forecast import Forecast, Outlook, payment_months
from propdesk.valuation.lease_events import in_months
from propdesk.valuation.property_terms import PropertyTerms

# One for all of the properties, or one each.
Shift = float | FloatArray

# Small enough to stay on one side of a cap or a stop, and large enough to keep nine digits.
_SLIGHT_RISE = 2.0**-20


class Pricer(ABC):
    # The leases in a batch. It bounds the memory that a valuation takes.
    BATCH = 10_000

    def __init__(self, terms: PropertyTerms) -> None:
        self.terms = terms
        self.prepare()

    def lowest_rate(self) -> FloatArray:
        """The rate below which there is no finite value."""
        return np.full(self.terms.count, LOWEST_RATE)

    def headroom(self, rates: FloatArray) -> FloatArray:
        """How far rates can fall before the value has no limit."""
        return rates - self.lowest_rate()

    @abstractmethod
    def prepare(self) -> None:
        """Work out once whatever does not depend on the rate."""

    def exposure(self, rates: FloatArray) -> Exposure:
        """By full revaluation, unless the method has a closed form."""

        def risk(effective: bool) -> RateRisk:
            return three_point(*(self.value(rates, shift, effective) for shift in NUDGES))

        return Exposure.of(risk(False), risk(True))

    @abstractmethod
    def value(self, rates: FloatArray, shift: Shift = 0.0, effective: bool = False) -> FloatArray:
        """Full revaluation after a shift; cash flows respond to it if `effective`."""


class AtAYield(Pricer):
    @abstractmethod
    def income(self, move: FloatArray) -> IncomeSteps:
        """After a one-off move in inflation. The entries are the same whatever the move."""

    def prepare(self) -> None:
        self._every_step = self.income(np.zeros(self.terms.count))
        self._steps = self._every_step[self._every_step.amount != 0]

    def exposure(self, rates: FloatArray) -> Exposure:
        """At a cap, a collar or a stop, income responds as it does to a rise in rates."""
        moved = self.income(self.terms.setting("inflation_response") * _SLIGHT_RISE)
        linked = replace(moved, amount=(moved.amount - self._every_step.amount) / _SLIGHT_RISE)
        risks = steps_risk(self._steps, linked[linked.amount != 0], rates, self.terms.in_advance)
        return Exposure.of(*risks)

    def value(self, rates: FloatArray, shift: Shift = 0.0, effective: bool = False) -> FloatArray:
        move = self.terms.setting("inflation_response") * shift * effective
        steps = self.income(move) if move.any() else self._steps
        return steps_value(steps, rates + shift, self.terms.in_advance)


class Capitalisation(AtAYield):
    def income(self, move: FloatArray) -> IncomeSteps:
        return IncomeSteps.level(self.terms.income_today(move)).until(self.terms.tenure)


class TermAndReversion(AtAYield):
    @cached_property
    def _forecast(self) -> Forecast:
        return Forecast(self.terms, np.zeros(self.terms.count))

    def income(self, move: FloatArray) -> IncomeSteps:
        no_growth = np.zeros(self.terms.count)
        return Outlook(self._forecast, no_growth, no_growth, move).at_a_yield()


class Growth(Pricer):
    def prepare(self) -> None:
        terms, leases = self.terms, self.terms.leases
        # Costs are a fixed part of the rent, so they grow with it.
        net_part = ratio(terms.income_today(), terms.per_property(leases.passing))
        self._net_rent = leases.passing * net_part[leases.owner]
        self._growth, self._flow_through = terms.given("growth"), terms.setting("flow_through")

    def lowest_rate(self) -> FloatArray:
        return np.fmax(self._growth, 0.0) + LOWEST_RATE

    def _for_ever(self, rates: FloatArray, growth: FloatArray, response: FloatArray) -> RateRisk:
        """By lease."""
        leases = self.terms.leases
        return growth_model(
            self._net_rent,
            rates[leases.owner],
            growth[leases.owner],
            leases.review_cycle,
            flow_through=response[leases.owner],
            in_advance=self.terms.in_advance[leases.owner],
        )

    def exposure(self, rates: FloatArray) -> Exposure:
        def closed_form(response: FloatArray) -> RateRisk:
            each = self._for_ever(rates, self._growth, response)
            figures = (each.value, each.money_duration, each.money_convexity)
            return RateRisk(*map(self.terms.per_property, figures))

        money = Exposure.of(closed_form(0 * rates), closed_form(self._flow_through)).money
        if (leasehold := ~np.isnan(self.terms.tenure)).any():
            money[leasehold] = super().exposure(rates).money[leasehold]
        return Exposure(money)

    def value(self, rates: FloatArray, shift: Shift = 0.0, effective: bool = False) -> FloatArray:
        terms, owner = self.terms, self.terms.leases.owner
        rates, growth = rates + shift, self._growth + self._flow_through * shift * effective
        each = self._for_ever(rates, growth, self._flow_through).value
        if not np.isnan(terms.tenure).all():
            years, cycle = terms.tenure[owner], terms.leases.review_cycle
            part = leasehold_part(rates[owner], growth[owner], cycle, np.nan_to_num(years))
            each = np.where(np.isnan(years), each, each * part)
        return terms.per_property(each)


class CashFlow(Pricer):
    """The flows over the holding period, and the sale."""

    BATCH = 1000

    def prepare(self) -> None:
        terms = self.terms
        self.months = np.maximum(in_months(terms.setting("holding_period")), 1).astype(np.int64)
        self._hold = Hold(terms, self.months)
        self.sale = self._hold.sale()
        span = len(self.sale.flows.rent)
        self._held = np.arange(span)[:, None] < self.months
        self._times = payment_months(span, self.months, terms.in_advance) / 12
        self._net, self.exit_yield = self.sale.flows.net * self._held, self._exit_yields()

    def _exit_yields(self) -> FloatArray:
        """A blank one is the equivalent yield of the valuer's figure, or else the stated yield."""
        terms = self.terms
        yields, value = terms.given("exit_yield").copy(), terms.given("value")
        rows = np.flatnonzero(np.isnan(yields) & ~np.isnan(value))
        if len(rows):
            gross = value * (1 + terms.setting("purchasers_costs"))
            yields[rows] = equivalent_yields(terms[rows], gross[rows])
        return np.where(np.isnan(yields), terms.given("yield_"), yields)

    def headroom(self, rates: FloatArray) -> FloatArray:
        return self.exit_yield / np.maximum(self.terms.setting("exit_response"), 1) - LOWEST_RATE

    def _responding(self, shift: Shift) -> tuple[FloatArray, Sale]:
        sale = self._hold.sale(shift)
        return sale.flows.net * self._held, sale

    def parts(
        self, rates: FloatArray, shift: Shift = 0.0, effective: bool = False
    ) -> tuple[FloatArray, FloatArray]:
        """The present values of the flows and of the sale."""
        responds = effective and np.any(shift)
        net, sale = self._responding(shift) if responds else (self._net, self.sale)
        response = self.terms.setting("exit_response") if effective else 1
        discount = np.log1p(rates + shift)
        of_flows = (net * np.exp(-discount * self._times)).sum(axis=0)
        proceeds = sale.proceeds(self.exit_yield + shift * response)
        return of_flows, proceeds * np.exp(-discount * self.months / 12)

    def value(self, rates: FloatArray, shift: Shift = 0.0, effective: bool = False) -> FloatArray:
        of_flows, of_sale = self.parts(rates, shift, effective)
        return of_flows + of_sale


class External(Pricer):
    """Three values are all that is known of the curve."""

    def prepare(self) -> None:
        given = [self.terms.given(name) for name in ("value_down", "value", "value_up", "shift")]
        self._risk, self._curve = three_point(*given), fitted_curve(*given)

    def headroom(self, rates: FloatArray) -> FloatArray:
        return self._curve.m - LOWEST_RATE

    def exposure(self, rates: FloatArray) -> Exposure:
        return Exposure.of(self._risk)

    def value(self, rates: FloatArray, shift: Shift = 0.0, effective: bool = False) -> FloatArray:
        return self._curve.at(shift)


PRICERS: dict[Method, type[Pricer]] = {
    Method.CAPITALISATION: Capitalisation,
    Method.TERM_AND_REVERSION: TermAndReversion,
    Method.GROWTH: Growth,
    Method.DCF: CashFlow,
    Method.EXTERNAL: External,
}
