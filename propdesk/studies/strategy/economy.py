"""Which series of a scenario set each market follows."""

from collections.abc import Sequence

import numpy as np

from propdesk.analytics.arrays import floats
from propdesk.analytics.strategy.inputs import Policy
from propdesk.analytics.strategy.markets import Economy, Segment, real_rate
from propdesk.portfolio import InputError, Role
from propdesk.portfolio.limits import same_name
from propdesk.studies.strategy.coefficients import Premiums
from propdesk.studies.strategy.holdings import Holdings
from propdesk.studies.strategy.sectors import Behaviour, Place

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
        estate.costs[here].any() or leases.recoverable[let].any() or any(p.costs for p in bought)
    )
    voids = not homes and (bought or (leases.end[let] < holdings.years).any())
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
