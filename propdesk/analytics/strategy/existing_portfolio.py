"""Today's properties, leases and loans, summed by year. What policies share is summed once."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from propdesk.analytics.arrays import FloatArray, IntArray
from propdesk.analytics.strategy.borrowing import FloatingRates, Service, before, service
from propdesk.analytics.strategy.inputs import Company, Policy, Rules, Sales
from propdesk.analytics.strategy.matrix_sums import Index, Sum, Term, Totals, index_rows
from propdesk.analytics.strategy.rents import LaterRents, SittingRents, later_rents
from propdesk.cache import remembered

# A line of a statement is the total of its sums.
Lines = dict[str, tuple[Sum, ...]]


@dataclass(frozen=True, slots=True)
class Holding:
    """The part of each property that is kept, and that is still for sale, at each year end."""

    kept: FloatArray
    for_sale: FloatArray

    @property
    def closing(self) -> FloatArray:
        return self.kept + self.for_sale


class Standing:
    """Sizes and factors item by item, before they are added up."""

    def __init__(self, company: Company, rules: Rules, segments: int, years: int) -> None:
        self.company, self.rules, self.segments, self.years = company, rules, segments, years
        self.lease_segment = company.estate.segment[company.contracts.owner]
        self.sitting = SittingRents(company.contracts, self.lease_segment, segments, years)
        self.floating = FloatingRates(company.debts)

    @remembered
    def holding(self, sales: Sales) -> Holding:
        estate, year = self.company.estate, np.arange(self.years + 1)
        marked = estate.marked & sales.marked
        selling = np.where(marked, 1.0, np.array(sales.further)[estate.segment])[:, None]
        evenly = np.maximum(1 - year / self.rules.sale_years, 0.0)
        dated = (marked & (estate.sale_year > 0))[:, None]
        left = np.where(dated, year < estate.sale_year[:, None], evenly)
        return Holding((1 - selling) * np.ones_like(left), selling * left)

    @remembered
    def later(self, term: int) -> LaterRents:
        return later_rents(self.company.contracts, self.lease_segment, self.years, term, self.rules)

    @remembered
    def service(self, sales: Sales, term: int) -> Service:
        # The last row, which property −1 picks, is the company itself.
        held = np.vstack([self.holding(sales).closing, np.ones(self.years + 1)])
        debts, pledges = self.company.debts, self.company.pledges
        return service(debts, pledges, self.floating, held[pledges.property], term)

    def following(self, index: str, segment: IntArray, sizes: FloatArray) -> Term:
        factors = Index(index, self.segments * (self.years + 1))
        return Term(factors, index_rows(segment, self.years), sizes)


class Books:
    """The lines of some totals over properties. The item after the last is the company itself."""

    def __init__(self, standing: Standing, totals: Totals) -> None:
        self._standing, self._estate, self._totals = standing, standing.company.estate, totals
        self._count = len(self._estate.value)
        self._of_properties = totals.of_members(np.arange(self._count), self._count + 1)

    @cached_property
    def _of_leases(self) -> Totals:
        return self._totals.of_members(self._standing.company.contracts.owner, self._count + 1)

    @cached_property
    def _of_pledges(self) -> Totals:
        owner = self._standing.company.pledges.property % (self._count + 1)
        return self._totals.of_members(owner, self._count + 1)

    def lines(self, policy: Policy) -> Lines:
        sales = policy.sales
        lines = self._values(sales) | self._running(sales) | self._debt(sales, policy.loan_years)
        for name, sums in self._reletting(sales, policy.contract_years).items():
            lines[name] = lines.get(name, ()) + sums
        return lines

    def _by_property(self, index: str, sizes: FloatArray, fixed: FloatArray | None = None) -> Sum:
        term = self._standing.following(index, self._estate.segment, sizes)
        return self._of_properties.sum(term, fixed=fixed)

    @remembered
    def _values(self, sales: Sales) -> Lines:
        holding, value = self._standing.holding(sales), self._estate.worth
        sold = value * (before(holding.for_sale) - holding.for_sale)
        sold[:, 0] = 0.0
        sizes = {
            "for_sale": value * holding.for_sale,
            "market_value": value * holding.closing,
            "sales": sold,
            "sale_costs": sold * self._estate.sale_costs[:, None],
        }
        lines: Lines = {
            name: (self._by_property("market_value", at),) for name, at in sizes.items()
        }
        return lines | {"kept": (self._by_property("investment_value", value * holding.kept),)}

    @remembered
    def _running(self, sales: Sales) -> Lines:
        standing, estate, leases = self._standing, self._estate, self._standing.company.contracts
        held = before(standing.holding(sales).closing) * estate.tenure
        let, rent = held[leases.owner], standing.sitting.rent
        year = np.arange(standing.years + 1)
        awaited = (leases.since[:, None] < year) & (year <= leases.start[:, None])
        empty = leases.recoverable * awaited * let
        costs = (estate.costs[:, None] + estate.unrecovered) * held
        spending = estate.capital_spending[:, None] * held
        return {
            "rent": (
                self._of_leases.sum(replace(rent, sizes=rent.sizes * let)),
                self._by_property("prices", estate.further_rent * held),
            ),
            "other_income": (self._by_property("prices", estate.other_income[:, None] * held),),
            "costs": (
                self._by_property("costs", costs, estate.ground_rent[:, None] * held),
                self._of_leases.sum(standing.following("costs", standing.lease_segment, empty)),
            ),
            "capital_spending": (self._by_property("prices", spending, estate.projects * held),),
        }

    @remembered
    def _reletting(self, sales: Sales, term: int) -> Lines:
        standing, leases = self._standing, self._standing.company.contracts
        later, segment = standing.later(term), standing.lease_segment
        let = (before(standing.holding(sales).closing) * self._estate.tenure)[leases.owner]

        def total(*terms: Term) -> tuple[Sum]:
            return (self._of_leases.sum(*(replace(t, sizes=t.sizes * let) for t in terms)),)

        fees = later.new_tenants * (leases.letting_fee * leases.market_rent)[:, None]
        works = later.new_tenants * leases.improvements[:, None]
        return {
            "rent": total(later.rent, later.lost),
            "costs": total(later.empty_costs),
            "letting_costs": total(
                standing.following("market_rent", segment, fees),
                standing.following("prices", segment, works),
            ),
        }

    @remembered
    def _debt(self, sales: Sales, term: int) -> Lines:
        debt, totals = self._standing.service(sales, term), self._of_pledges
        fixed = ("balance", "instalments", "repaid_on_sale", "refinanced", "penalties", "callable")
        lines: Lines = {name: (totals.sum(fixed=getattr(debt, name)),) for name in fixed}
        return lines | {"interest": (totals.sum(*debt.interest, fixed=debt.fixed_interest),)}
