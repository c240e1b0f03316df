"""One pricer per valuation method. Each values a batch of whole properties, gross of costs."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from datetime import date

import numpy as np

from propdesk.analytics import RateRisk, growth_model, three_point
from propdesk.analytics.arrays import FloatArray, floats, ratio, sum_by
from propdesk.analytics.implied_rates import LOWEST_RATE
from propdesk.analytics.income import IncomeSteps, steps_risk, steps_value
from propdesk.analytics.rate_risk import NUDGES
from propdesk.portfolio import Assumptions, Method, Property
from propdesk.portfolio.fields import specs
from propdesk.valuation.exposure import Exposure
from propdesk.valuation.lease_events import in_months, reversion_steps, reversions
from propdesk.valuation.monthly_flows import Forecast, payment_months, year_after
from propdesk.valuation.record_arrays import Columns
from propdesk.valuation.tenancies import Tenancies

# One for all of the properties, or one each.
Shift = float | FloatArray


class Pricer(ABC):
    # The leases in a batch. It bounds the memory that a valuation takes.
    BATCH = 10_000

    def __init__(
        self, properties: Sequence[Property], leases: Tenancies, assumed: Assumptions, today: date
    ) -> None:
        self.properties, self.leases, self.assumed, self.today = properties, leases, assumed, today
        self.count, self._columns = len(properties), Columns(properties, specs(Property))
        # Costs less other income follow inflation, and ground rent does not.
        self.linked_costs = self.given("operating_costs") - self.given("other_income")
        self.costs = self.linked_costs + self.given("ground_rent")
        stated = self._columns.values("timing")
        in_advance = {each: (each or assumed.timing).a_year_in_advance for each in set(stated)}
        self.in_advance = floats([in_advance[each] for each in stated])
        self.prepare()

    def given(self, name: str) -> FloatArray:
        return self._columns.numbers(name)

    def setting(self, name: str) -> FloatArray:
        return self._columns.numbers(name, getattr(self.assumed, name))

    def per_property(self, values: FloatArray) -> FloatArray:
        return sum_by(self.leases.owner, values, self.count)

    def lowest_rate(self) -> FloatArray:
        """The rate below which there is no finite value."""
        return np.full(self.count, LOWEST_RATE)

    def headroom(self, rates: FloatArray) -> FloatArray:
        """How far rates can fall before the value has no limit."""
        return rates - self.lowest_rate()

    @abstractmethod
    def prepare(self) -> None:
        """Work out once whatever does not depend on the rate."""

    @abstractmethod
    def exposure(self, rates: FloatArray) -> Exposure: ...

    @abstractmethod
    def value(self, rates: FloatArray, shift: Shift = 0.0, effective: bool = False) -> FloatArray:
        """Full revaluation after a shift; cash flows respond to it if `effective`."""


class StepPricer(Pricer):
    @abstractmethod
    def rent_steps(self) -> IncomeSteps: ...

    def prepare(self) -> None:
        rents = self.rent_steps()
        steps = IncomeSteps(
            np.concatenate([rents.owner, np.arange(self.count), np.arange(self.count)]),
            np.append(rents.time, np.zeros(2 * self.count)),
            np.concatenate([rents.amount, -self.linked_costs, -self.given("ground_rent")]),
            np.append(rents.indexed, np.arange(2 * self.count) < self.count),
        )
        self.steps, self.response = steps, self.setting("inflation_response")

    def exposure(self, rates: FloatArray) -> Exposure:
        return Exposure.of(*steps_risk(self.steps, rates, self.in_advance, self.response))

    def value(self, rates: FloatArray, shift: Shift = 0.0, effective: bool = False) -> FloatArray:
        move = self.response * shift if effective else None
        return steps_value(self.steps, rates + shift, self.in_advance, move)


class Capitalisation(StepPricer):
    def rent_steps(self) -> IncomeSteps:
        leases = self.leases
        return IncomeSteps(leases.owner, np.zeros_like(leases.rent), leases.passing, leases.indexed)


class TermAndReversion(StepPricer):
    def rent_steps(self) -> IncomeSteps:
        return reversion_steps(self.leases, reversions(self.leases))


class Growth(Pricer):
    def prepare(self) -> None:
        leases = self.leases
        rent = self.per_property(leases.passing)
        # Costs are a fixed part of the rent, so they grow with it.
        self.net_rent = leases.passing * ratio(rent - self.costs, rent)[leases.owner]
        self.cycle = np.nan_to_num(leases.review_cycle, nan=1.0)
        self.growth, self.flow_through = self.given("growth"), self.setting("flow_through")

    def lowest_rate(self) -> FloatArray:
        return np.fmax(self.growth, 0.0) + LOWEST_RATE

    def _risk(self, rates: FloatArray, growth: FloatArray, flow_through: FloatArray) -> RateRisk:
        owner = self.leases.owner
        each = growth_model(
            self.net_rent,
            rates[owner],
            growth[owner],
            self.cycle,
            flow_through=flow_through[owner],
            in_advance=self.in_advance[owner],
        )
        figures = (each.value, each.money_duration, each.money_convexity)
        return RateRisk(*map(self.per_property, figures))

    def exposure(self, rates: FloatArray) -> Exposure:
        plain = self._risk(rates, self.growth, np.zeros(self.count))
        return Exposure.of(plain, self._risk(rates, self.growth, self.flow_through))

    def value(self, rates: FloatArray, shift: Shift = 0.0, effective: bool = False) -> FloatArray:
        growth = self.growth + self.flow_through * shift * effective
        return self._risk(rates + shift, growth, self.flow_through).value


class CashFlow(Pricer):
    """The flows over the holding period and the sale, with risk by full revaluation."""

    BATCH = 1000

    def prepare(self) -> None:
        self.horizon = np.maximum(in_months(self.setting("holding_period")), 1).astype(np.int64)
        months = int(self.horizon.max()) + 12
        self.forecast = Forecast(self.properties, self.leases, self.today, months)
        self._held = np.arange(months)[:, None] < self.horizon
        self._times = payment_months(months, self.horizon, self.in_advance) / 12
        self._exit_yield, self._kept = self.given("exit_yield"), 1 - self.setting("sale_costs")
        self._fixed = self._flows(0.0)

    def _flows(self, shift: Shift) -> tuple[FloatArray, FloatArray]:
        flows = self.forecast.flows(
            self.setting("inflation") + shift * self.setting("inflation_response"),
            self.setting("growth") + shift * self.setting("flow_through"),
        )
        return flows.net * self._held, year_after(flows.noi, self.horizon)

    def headroom(self, rates: FloatArray) -> FloatArray:
        return self._exit_yield / np.maximum(self.setting("exit_response"), 1) - LOWEST_RATE

    def parts(
        self, rates: FloatArray, shift: Shift = 0.0, effective: bool = False
    ) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The present values of the flows and of the sale, and the income that is sold."""
        net, next_noi = self._flows(shift) if effective and np.any(shift) else self._fixed
        exit_yield = self._exit_yield + shift * (self.setting("exit_response") if effective else 1)
        sale = ratio(next_noi, exit_yield) * self._kept
        discount = np.log1p(rates + shift)
        of_flows = (net * np.exp(-discount * self._times)).sum(axis=0)
        return of_flows, sale * np.exp(-discount * self.horizon / 12), next_noi

    def value(self, rates: FloatArray, shift: Shift = 0.0, effective: bool = False) -> FloatArray:
        of_flows, of_sale, _ = self.parts(rates, shift, effective)
        return of_flows + of_sale

    def exposure(self, rates: FloatArray) -> Exposure:
        def risk(effective: bool) -> RateRisk:
            return three_point(*(self.value(rates, shift, effective) for shift in NUDGES))

        return Exposure.of(risk(False), risk(True))


class External(Pricer):
    """Three values fix a parabola, and nothing more is known of the curve."""

    def prepare(self) -> None:
        self.risk = three_point(*map(self.given, ("value_down", "value", "value_up", "shift")))

    def exposure(self, rates: FloatArray) -> Exposure:
        return Exposure.of(self.risk)

    def value(self, rates: FloatArray, shift: Shift = 0.0, effective: bool = False) -> FloatArray:
        return floats(self.risk.convexity_estimate(shift))


PRICERS: dict[Method, type[Pricer]] = {
    Method.CAPITALISATION: Capitalisation,
    Method.TERM_AND_REVERSION: TermAndReversion,
    Method.GROWTH: Growth,
    Method.DCF: CashFlow,
    Method.EXTERNAL: External,
}
