"""What the company holds today, by sector and country."""

from dataclasses import astuple, dataclass

import numpy as np

from propdesk.analytics.arrays import BoolArray, FloatArray, floats, ratio, sum_by
from propdesk.analytics.strategy.inputs import Reletting
from propdesk.analytics.strategy.memory import remembered
from propdesk.portfolio import Role
from propdesk.portfolio.leases import LETTING
from propdesk.studies.scenarios.sets import ScenarioSet
from propdesk.studies.strategy.coefficients import Coefficients
from propdesk.studies.strategy.company import company_of, covenants_of, valued_leases
from propdesk.studies.strategy.contracts import usual_void
from propdesk.studies.strategy.sectors import PAPER_SECTORS, Behaviour, Place, Spellings, behaviour
from propdesk.studies.valuation import Valuation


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
        self.properties, self.terms = valued_leases(valuation)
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
        homes = np.array([self.residential(each.sector) for each in self.places])[segment]
        self.covenants, self.untested = covenants_of(valuation, coefficients, self.years)
        tested = [covenant for _, covenant in self.covenants]
        self.company = company_of(valuation, segment, homes, tested, coefficients, self.years)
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
        value, other = estate.value[let].sum(), estate.other_income[let].sum()
        costs = (estate.costs + estate.ground_rent)[let].sum()
        income = (leases.rent * leases.occupancy)[own & ~(self.terms.start > 0)].sum() + other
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
