"""One pricer per valuation method. Each values a batch of whole properties, gross of costs."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from propdesk.analytics import RateRisk, growth_model, three_point
from propdesk.analytics.arrays import FloatArray, floats, ratio, sum_by
from propdesk.analytics.income import IncomeSteps, steps_risk, steps_value
from propdesk.analytics.leases import reversion_steps, reversions
from propdesk.analytics.solving import LOWEST_RATE
from propdesk.portfolio import Assumptions, Method, Property, Timing
from propdesk.studies.valuation.exposure import Exposure
from propdesk.studies.valuation.tenancies import Tenancies, optional


def in_force(subject: Property, assumed: Assumptions, name: str) -> object:
    """The property's own setting, else the portfolio's."""
    own = getattr(subject, name)
    return getattr(assumed, name) if own is None else own


class Pricer(ABC):
    rate_field = "yield_"

    def __init__(
        self, properties: Sequence[Property], leases: Tenancies, assumed: Assumptions
    ) -> None:
        self.properties, self.leases, self.assumed = properties, leases, assumed
        self.count = len(properties)
        self.costs = self.given("operating_costs")
        self.in_advance = np.array(
            [
                in_force(each, assumed, "timing") is Timing.QUARTERLY_IN_ADVANCE
                for each in properties
            ]
        )
        self.prepare()

    def given(self, name: str) -> FloatArray:
        return optional([getattr(each, name) for each in self.properties])

    def setting(self, name: str) -> FloatArray:
        own = self.given(name)
        return np.where(np.isnan(own), getattr(self.assumed, name), own)

    def per_property(self, values: FloatArray) -> FloatArray:
        return sum_by(self.leases.owner, values, self.count)

    def lowest_rate(self) -> FloatArray:
        """The rate below which there is no finite value."""
        return np.full(self.count, LOWEST_RATE)

    @abstractmethod
    def prepare(self) -> None:
        """Work out once whatever does not depend on the rate."""

    @abstractmethod
    def exposure(self, rates: FloatArray) -> Exposure: ...

    @abstractmethod
    def value(self, rates: FloatArray, shift: float = 0.0, effective: bool = False) -> FloatArray:
        """Full revaluation after a shift; cash flows respond to it if `effective`."""


class StepPricer(Pricer):
    @abstractmethod
    def rent_steps(self) -> IncomeSteps: ...

    def prepare(self) -> None:
        rents = self.rent_steps()
        steps = IncomeSteps(
            np.append(rents.owner, np.arange(self.count)),
            np.append(rents.time, np.zeros(self.count)),
            np.append(rents.amount, -self.costs),
            np.append(rents.indexed, np.ones(self.count, dtype=bool)),
        )
        self.steps, self.response = steps, self.setting("inflation_response")

    def exposure(self, rates: FloatArray) -> Exposure:
        return Exposure.of(*steps_risk(self.steps, rates, self.in_advance, self.response))

    def value(self, rates: FloatArray, shift: float = 0.0, effective: bool = False) -> FloatArray:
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
    rate_field = "discount_rate"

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

    def value(self, rates: FloatArray, shift: float = 0.0, effective: bool = False) -> FloatArray:
        growth = self.growth + self.flow_through * shift * effective
        return self._risk(rates + shift, growth, self.flow_through).value


class External(Pricer):
    """Three values fix a parabola, and nothing more is known of the curve."""

    def prepare(self) -> None:
        self.risk = three_point(*map(self.given, ("value_down", "value", "value_up", "shift")))

    def exposure(self, rates: FloatArray) -> Exposure:
        return Exposure.of(self.risk)

    def value(self, rates: FloatArray, shift: float = 0.0, effective: bool = False) -> FloatArray:
        return floats(self.risk.convexity_estimate(shift))


PRICERS: dict[Method, type[Pricer]] = {
    Method.CAPITALISATION: Capitalisation,
    Method.TERM_AND_REVERSION: TermAndReversion,
    Method.GROWTH: Growth,
    Method.EXTERNAL: External,
}
