"""What the company holds by sector and country, and the series that each of those follows."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass
from itertools import compress

import numpy as np

from propdesk.analytics.arrays import BoolArray, FloatArray, floats, ratio, sum_by
from propdesk.analytics.strategy.inputs import Policy, Reletting
from propdesk.analytics.strategy.segment_indices import Economy, Segment, real_rate
from propdesk.cache import remembered
from propdesk.portfolio import InputError, Role
from propdesk.portfolio.leases import LETTING
from propdesk.portfolio.limits import same_name
from propdesk.studies.shared.company.coefficients import (
    PAPER_SECTORS,
    Behaviour,
    Coefficients,
    Place,
    Premiums,
    Spellings,
    behaviour,
)
from propdesk.studies.shared.company.opening_position import company_of, covenants_of
from propdesk.studies.shared.company.yearly_leases import YearlyLeases, usual_void
from propdesk.studies.shared.economy.scenario_set import ScenarioSet
from propdesk.valuation import Valuation

SUPPLY = {Behaviour.OFFICE: Role.OFFICE_SUPPLY_GROWTH, Behaviour.RETAIL: Role.RETAIL_SUPPLY_GROWTH}
_SETTINGS = "under Projection, More settings"
_NEEDS = {
    Role.PRICE_INFLATION: ("rents and costs follow", ""),
    Role.LONG_RATE: ("values and new loans follow", ""),
    Role.SHORT_RATE: ("floating loans and swaps follow", ""),
    Role.WAGE_INFLATION: ("operating costs follow", f'set "Wages in costs" to 0 {_SETTINGS}'),
    Role.GDP_GROWTH: ("voids follow", f'set "Void response" to 0 {_SETTINGS}'),
    Role.HOUSE_PRICE_GROWTH: ("homes for sale follow", "sell no homes"),
}


@dataclass(frozen=True, slots=True)
class Profile:
    """What some properties are like today. `costs` is a part of the rent. NaN where unknown."""

    initial_yield: float
    market_yield: float
    costs: float
    unit_price: float
    reletting: Reletting


class Holdings:
    def __init__(
        self, valuation: Valuation, scenarios: ScenarioSet, coefficients: Coefficients
    ) -> None:
        self.portfolio, self.scenarios = valuation.portfolio, scenarios
        self.coefficients, self.years = coefficients, scenarios.years
        self.properties = list(compress(self.portfolio.properties, valuation.properties.valued))
        plans, own = self.portfolio.investment_plans, scenarios.variables
        self.sectors = Spellings(
            *valuation.sectors(),
            *(each.sector for each in plans if each.sector),
            *(kind.capitalize() for kind in PAPER_SECTORS),
            *(each.sector for each in own if each.sector and each.role is not Role.NONE),
        )
        self.own_countries = Spellings(
            *(v.country for v in own if v.country and v.role is not Role.NONE),
        )

        places = [self.place(each.sector_name, each.country) for each in self.properties]
        order = {name: at for at, name in enumerate(self.sectors.names)}
        self.places = sorted(set(places), key=lambda each: (order[each.sector], each.country))
        number = {place: at for at, place in enumerate(self.places)}
        segment = np.array([number[each] for each in places], dtype=np.int64)
        homes = np.array([self.residential(each.sector) for each in self.places], bool)[segment]
        self.covenants, self.untested = covenants_of(valuation, coefficients, self.years)
        tested = [covenant for _, covenant in self.covenants]
        general = self.find(Role.PRICE_INFLATION, "", "")
        inflation = 0.0 if general is None else max(own[general].mean, -0.5)
        leases = YearlyLeases(valuation, homes, coefficients, self.years, inflation)
        self._paying = leases.terms.leases.passing > 0
        self.company = company_of(valuation, segment, leases, tested, coefficients, self.years)
        self.value = float(self.company.estate.value.sum())

    @remembered
    def behaviour(self, sector: str) -> Behaviour:
        return behaviour(sector, self.coefficients)

    @remembered
    def find(self, role: Role, sector: str, country: str) -> int | None:
        return self.scenarios.find(role, sector, country)

    @remembered
    def place(self, sector: str, country: str) -> Place:
        apart = self.coefficients.own_series and country in self.own_countries
        return Place(self.sectors[sector], self.own_countries[country] if apart else "")

    def residential(self, sector: str) -> bool:
        return self.behaviour(sector) is Behaviour.RESIDENTIAL

    @property
    def held_sectors(self) -> list[str]:
        return list(dict.fromkeys(each.sector for each in self.places))

    @property
    def weights(self) -> dict[Place, float]:
        estate = self.company.estate
        value = sum_by(estate.segment, np.maximum(estate.value, 0.0), len(self.places))
        return dict(zip(self.places, ratio(value, value.sum()).tolist(), strict=True))

    @remembered
    def profile(self, sector: str | None) -> Profile:
        """Of a sector's properties that have leases, or with None of all that do."""
        estate, leases, count = self.company.estate, self.company.contracts, len(self.properties)
        within = np.array([sector in (None, each.sector) for each in self.places])[estate.segment]
        let = within & (np.bincount(leases.owner, minlength=count) > 0) & (estate.value > 0)
        own = let[leases.owner]
        value, other = (
            estate.value[let].sum(),
            (estate.other_income + estate.further_rent[:, 0])[let].sum(),
        )
        costs = (estate.costs + estate.unrecovered[:, 0] + estate.ground_rent)[let].sum()
        income = (leases.rent * leases.occupancy)[own & self._paying].sum() + other
        units = floats([(each.units or 0) * each.share for each in self.properties]) * within
        return Profile(
            initial_yield=float(ratio(income - costs, value)),
            market_yield=float(ratio(leases.market_rent[own].sum() + other - costs, value)),
            costs=float(ratio(costs, income)),
            unit_price=float(ratio(estate.value[units > 0].sum(), units.sum())),
            reletting=self._reletting(sector, own & ~leases.rolling),
        )

    def _reletting(self, sector: str | None, own: BoolArray) -> Reletting:
        """The mean of these leases by market rent. Without any, the sector's own assumptions, and
        for the rest the whole portfolio's.
        """
        leases, coefficients = self.company.contracts, self.coefficients
        weight = ratio(leases.market_rent[own], leases.market_rent[own].sum())
        if len(weight) and np.isfinite(weight).all():

            def mean(values: FloatArray) -> float:
                return float(weight @ values[own])

            works = np.nan_to_num(ratio(leases.improvements, leases.market_rent))
            terms = (leases.void, leases.rent_free, leases.renewal, leases.letting_fee + works)
            return Reletting(*map(mean, terms))
        assumed, counted = self.portfolio.assumptions, coefficients.own_letting
        if sector is None:
            others = (assumed.rent_free_months, assumed.renewal_probability, assumed.letting_fee)
            return Reletting(
                usual_void(self.portfolio, coefficients), *(n * counted for n in others)
            )
        own_terms = assumed.sectors.get(sector) if counted else None
        stated = (getattr(own_terms, name, None) for name in LETTING[:4])
        both = zip(stated, astuple(self.profile(None).reletting), strict=True)
        return Reletting(*(usual if given is None else given for given, usual in both))


def series_for(holdings: Holdings, role: Role, place: Place | None = None) -> int | None:
    """The most particular series with the role. Growth of values and rents is never general."""
    find, wanted = holdings.find, [("", "")]
    if role in (Role.PRICE, Role.RENTAL_VALUE):
        wanted = []
    if place and holdings.coefficients.own_series:
        own = [(place.sector, place.country), (place.sector, ""), ("", place.country)]
        if role not in (Role.PRICE, Role.RENTAL_VALUE):
            own[1:] = own[:0:-1]
        wanted[:0] = filter(any, own)
    return next((row for each in wanted if (row := find(role, *each)) is not None), None)


def _needed(holdings: Holdings, role: Role, place: Place | None = None) -> int:
    row = series_for(holdings, role, place)
    if row is None:
        (follows, otherwise), name = _NEEDS[role], role[:1].upper() + role[1:]
        remedy = "Give a series that role in the Scenarios tab, or derive one there"
        if holdings.portfolio.economy.set_in_use:
            remedy = f'Add a column "{name}" to the set, or give one of its series that role'
        raise InputError(
            f'The scenarios have no series with the role "{name}", which {follows}. '
            f"{remedy}{f'; or {otherwise}' if otherwise else ''}."
        )
    return row


def start_yield(holdings: Holdings, sector: str) -> float | None:
    """The sector's own net market yield, else that of its plan, else the whole portfolio's."""
    if holdings.coefficients.premiums is Premiums.STATED:
        return None
    plans = holdings.portfolio.investment_plans
    planned = (each.initial_yield for each in plans if same_name(each.sector) == same_name(sector))
    yields = (holdings.profile(sector).market_yield, *planned, holdings.profile(None).market_yield)
    return next((each for each in yields if each is not None and each > 0), None)


def _segment(holdings: Holdings, place: Place, number: int, policies: Sequence[Policy]) -> Segment:
    company, coefficients = holdings.company, holdings.coefficients
    estate, leases, kind = company.estate, company.contracts, holdings.behaviour(place.sector)
    here, homes = estate.segment == number, kind is Behaviour.RESIDENTIAL
    bought = [each for policy in policies for each in policy.purchases if each.segment == number]
    let = here[leases.owner]
    costs = (
        estate.costs[here].any()
        or estate.unrecovered[here].any()
        or leases.recoverable[let].any()
        or any(p.costs for p in bought)
    )
    voids = not homes and (bought or (leases.end[let & leases.last] < holdings.years).any())
    sold = here.any() and any(
        (each.sales.marked and estate.marked[here].any()) or each.sales.further[number]
        for each in policies
    )

    def needed_if(role: Role, used: object) -> int | None:
        return _needed(holdings, role, place) if used else None

    capital = series_for(holdings, Role.PRICE, place)
    house_prices = series_for(holdings, Role.HOUSE_PRICE_GROWTH, place)
    if homes and capital is None:
        needed_if(Role.HOUSE_PRICE_GROWTH, sold)
    ageing = "new" if place.new else kind
    return Segment(
        inflation=_needed(holdings, Role.PRICE_INFLATION, place),
        wages=needed_if(Role.WAGE_INFLATION, costs and coefficients.wage_share),
        gdp=needed_if(Role.GDP_GROWTH, voids and coefficients.void_response),
        supply=series_for(holdings, SUPPLY[kind], place) if kind in SUPPLY else None,
        house_prices=(house_prices if capital is None else capital) if homes else None,
        rent_growth=series_for(holdings, Role.RENTAL_VALUE, place),
        capital_growth=capital,
        real_growth=0.0 if homes else getattr(coefficients, f"{ageing}_growth"),
        start_yield=start_yield(holdings, place.sector),
        premium=getattr(coefficients, f"{kind}_premium"),
        market_ratio=None if homes else 1 + coefficients.market_uplift,
    )


def economy_of(holdings: Holdings, places: Sequence[Place], policies: Sequence[Policy]) -> Economy:
    """Refuses a set that lacks a series which these policies need."""
    scenarios, debts = holdings.scenarios, holdings.company.debts
    floating = ((debts.floating_leg != 0) & (debts.maturity > 0) & (debts.closing[:, 0] > 0)).any()
    economy = Economy(
        scenarios.values,
        floats([each.mean for each in scenarios.variables]),
        scenarios.history,
        _needed(holdings, Role.PRICE_INFLATION),
        _needed(holdings, Role.LONG_RATE),
        _needed(holdings, Role.SHORT_RATE) if floating else None,
        tuple(_segment(holdings, each, at, policies) for at, each in enumerate(places)),
    )
    today = float(np.min(real_rate(economy, holdings.coefficients.smoothing)[0]))
    for place, segment in zip(places, economy.segments, strict=True):
        by_premium = segment.start_yield is None and segment.capital_growth is None
        if by_premium and today + segment.premium <= 0:
            raise InputError(
                f"The real long rate plus the premium is not above zero for {place.label}, so it "
                f"has no investment value. Raise that premium {_SETTINGS}."
            )
    return economy
