"""The strategies in force, each as the policy that the projection follows."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from propdesk.analytics.arrays import BoolArray, FloatArray
from propdesk.analytics.strategy.inputs import Policy, Purchase, Sales
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind, about
from propdesk.portfolio import InputError, Portfolio
from propdesk.portfolio.edits import free_ids, free_name
from propdesk.portfolio.limits import same_name
from propdesk.portfolio.strategies import ALL_SECTORS, InvestmentPlan, Strategy
from propdesk.studies.shared.company.coefficients import (
    PAPER_SECTORS,
    Place,
    Spellings,
    saved_coefficients,
    sectors_that,
)
from propdesk.studies.shared.company.segments import Holdings
from propdesk.text.formats import Formats
from propdesk.text.words import listed

# Room for the number that keeps a name apart.
_LONGEST_NAME = 480


def papers_five(portfolio: Portfolio) -> tuple[Strategy, ...]:
    """Where several sectors are of one kind, such as shops and retail parks, they share evenly."""
    coefficients, only = saved_coefficients(portfolio), []
    for kind in PAPER_SECTORS:
        names = Spellings(*sectors_that(kind, portfolio, coefficients)).names or [kind.capitalize()]
        sectors = dict.fromkeys(names, round(100 / len(names), 4))
        only.append(Strategy(id=kind.value, name=f"Only new {kind}", sectors=sectors))
    none = Strategy(id="none", name="No new investment", investment_rate=0.0)
    return (Strategy(id="base", name="Base case"), *only, none)


def strategies_of(portfolio: Portfolio) -> tuple[Strategy, ...]:
    return portfolio.strategies or papers_five(portfolio)


def instruments(strategy: Strategy) -> str:
    """Equal for strategies that differ only in name."""
    return strategy.model_dump_json(exclude={"id", "name"})


def with_strategies(portfolio: Portfolio, added: Sequence[Strategy]) -> Portfolio:
    """These after those in force, each under an id and a name of its own."""
    strategies = list(strategies_of(portfolio))
    for each in added:
        name = each.name
        if same_name(name) in (same_name(other.name) for other in strategies):
            name = free_name(name[:_LONGEST_NAME], strategies)
        strategies.append(each.replace(id=next(free_ids("strategy", strategies)), name=name))
    return portfolio.replace(strategies=strategies)


def with_base(portfolio: Portfolio, id_: str) -> Portfolio:
    return portfolio.replace(strategies=sorted(portfolio.strategies, key=lambda s: s.id != id_))


class StrategyError(InputError):
    """A fault in a strategy or a plan, rather than in the scenarios."""


@dataclass(frozen=True, slots=True)
class _Order:
    """Amounts by year end. Without a plan of its own, it takes the terms of its year's."""

    place: Place
    amounts: FloatArray
    plan: InvestmentPlan | None = None


class Policies:
    """Makes policies, and lists the markets that they are in: those held today come first."""

    def __init__(self, holdings: Holdings, formats: Formats) -> None:
        self._holdings, self._formats = holdings, formats
        self._plans, self._weights = holdings.portfolio.investment_plans, holdings.weights
        self._each_year = np.minimum(np.arange(holdings.years + 1), 1.0)
        self._unknown_yields, self._general = dict[str, None](), dict[str, None]()
        self.places = list(holdings.places)

    def notes(self) -> Iterator[Note]:
        """What the policies so far had to assume."""
        if self._unknown_yields:
            assumed = self._formats.percent(self._holdings.profile(None).initial_yield)
            yield (
                Note(
                    NoteKind.ASSUMED,
                    f"You have no net rent from {listed(list(self._unknown_yields))} today, so new "
                    f"investment there takes the whole portfolio's net initial yield of {assumed}. "
                    "Enter the right one under Strategies, New investment.",
                    about("sector", *self._unknown_yields),
                    Remedy("strategies"),
                )
            )
        if self._general:
            names = listed(list(self._general))
            yield Note(
                NoteKind.ASSUMED,
                f"With no series of their own, these follow the whole economy: {names}.",
                remedy=Remedy("scenarios"),
            )

    def of(self, strategy: Strategy) -> Policy:
        coefficients = self._holdings.coefficients
        orders = (each for order in self._orders(strategy) for each in self._by_terms(order))
        return Policy(
            self._sales(strategy),
            strategy.contract_years or coefficients.contract_years,
            strategy.loan_years or coefficients.loan_years,
            strategy.target_ltv,
            tuple(self._purchase(each, strategy) for each in orders if each.amounts.any()),
        )

    def _sales(self, strategy: Strategy) -> Sales:
        holdings = self._holdings
        _check(strategy, strategy.further_sales, Spellings(*holdings.sectors.names, ALL_SECTORS))
        parts = {same_name(name): part / 100 for name, part in strategy.further_sales.items()}
        others = parts.get(same_name(ALL_SECTORS), 0.0)
        further = tuple(parts.get(same_name(each.sector), others) for each in holdings.places)
        return Sales(strategy.sell_marked, further)

    def _covers(self, plan: InvestmentPlan) -> BoolArray:
        year = self._holdings.portfolio.valuation_date.year + np.arange(len(self._each_year))
        within = (year >= (plan.first_year or 0)) & (year <= (plan.last_year or year[-1]))
        return np.asarray(within & (self._each_year > 0))

    def _across_countries(self, sector: str, amounts: FloatArray) -> list[_Order]:
        """As the sector is spread today, or else the whole portfolio."""
        sector = self._holdings.sectors[sector]
        own = {p: weight for p, weight in self._weights.items() if p.sector == sector and weight}
        spread: dict[str, float] = defaultdict(float)
        for place, weight in (own or self._weights).items():
            spread[place.country] += weight
        total = sum(spread.values())
        return [_Order(Place(sector, name), amounts * w / total) for name, w in spread.items()]

    def _planned(self) -> Iterator[_Order]:
        for row, plan in enumerate(self._plans, 1):
            if not plan.sector:
                raise StrategyError(f"Plan {row} for new investment has no sector. Give it one.")
            if plan.amount is None and plan.units is None:
                continue
            place = self._holdings.place(plan.sector, plan.country)
            price = plan.unit_price or self._holdings.profile(place.sector).unit_price
            if plan.units and not price > 0:
                raise StrategyError(
                    f"Plan {row} for new investment buys units, but no {place.sector} property "
                    "says how many it has. Give the plan a price a unit."
                )
            yearly = plan.units * price if plan.units else plan.amount or 0.0
            amounts = np.where(self._covers(plan), yearly, 0.0)
            orders = self._across_countries(place.sector, amounts)
            for order in [_Order(place, amounts)] if plan.country else orders:
                yield replace(order, plan=plan)

    def _orders(self, strategy: Strategy) -> list[_Order]:
        holdings, orders, rate = self._holdings, list(self._planned()), strategy.investment_rate
        planned = sum(each.amounts.sum() for each in orders)
        if not orders and rate is None:
            rate = holdings.portfolio.planning.investment_rate
        if rate is not None:
            total = rate * holdings.value * self._each_year
            if planned:
                orders = [replace(o, amounts=total * o.amounts.sum() / planned) for o in orders]
            else:
                orders = [_Order(place, total * part) for place, part in self._weights.items()]
        if strategy.sectors:
            _check(strategy, strategy.sectors, holdings.sectors)
            total = np.sum([each.amounts for each in orders], axis=0)
            parts = _shares(strategy.sectors)
            orders = [o for name, part in parts for o in self._across_countries(name, total * part)]
        return self._in_countries(strategy, orders) if strategy.countries else orders

    def _in_countries(self, strategy: Strategy, orders: list[_Order]) -> list[_Order]:
        holdings = self._holdings
        stated = [each.country for each in holdings.portfolio.properties]
        stated += [each.country for each in self._plans]
        known = Spellings(*holdings.own_countries.names, *filter(None, stated))
        _check(strategy, strategy.countries, known, "country")
        self._general |= {n: None for n in strategy.countries if not holdings.place("", n).country}
        return [
            _Order(holdings.place(each.place.sector, name), each.amounts * part, each.plan)
            for each in orders
            for name, part in _shares(strategy.countries)
        ]

    def _by_terms(self, order: _Order) -> Iterator[_Order]:
        left = order.amounts
        for plan in () if order.plan else self._plans:
            place = self._holdings.place(plan.sector, plan.country)
            if place == (order.place if plan.country else Place(order.place.sector)):
                yield _Order(order.place, left * self._covers(plan), plan)
                left = left * ~self._covers(plan)
        yield replace(order, amounts=left)

    def _purchase(self, order: _Order, strategy: Strategy) -> Purchase:
        holdings, sector = self._holdings, order.place.sector
        plan, place = order.plan or InvestmentPlan(id="-"), replace(order.place, new=True)
        if place not in self.places:
            self.places.append(place)
        net, costs = self._yield_and_costs(sector, plan)
        term = (
            strategy.contract_years or plan.contract_years or holdings.coefficients.contract_years
        )
        return Purchase(
            self.places.index(place),
            order.amounts,
            net / (1 - costs),
            net / (1 - costs) * costs,
            term,
            None if holdings.residential(sector) else holdings.profile(sector).reletting,
        )

    def _yield_and_costs(self, sector: str, plan: InvestmentPlan) -> tuple[float, float]:
        own, whole = self._holdings.profile(sector), self._holdings.profile(None)
        like = next((each for each in (own, whole) if each.initial_yield > 0), None)
        costs = plan.costs if plan.costs is not None else like.costs if like else 0.0
        if plan.initial_yield:
            return plan.initial_yield, costs
        if like is None:
            raise StrategyError(
                f"The portfolio has no net rent today, so new investment in {sector} has no yield "
                "to go by. Add a plan for that sector with a net initial yield."
            )
        if like is not own:
            self._unknown_yields[sector] = None
        return like.initial_yield, costs


def _shares(parts: Mapping[str, float]) -> list[tuple[str, float]]:
    return [(name, part / sum(parts.values())) for name, part in parts.items()]


def _check(
    strategy: Strategy, names: Mapping[str, float], known: Spellings, noun: str = "sector"
) -> None:
    if unknown := next((name for name in names if name not in known), None):
        others = f"Use one of {listed(known.names, 8)}, or add" if known.names else "Add"
        raise StrategyError(
            f'Strategy "{strategy.name}" names the {noun} "{unknown}", which has no property, plan '
            f"or series. {others} a plan for it."
        )
