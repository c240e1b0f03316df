"""Made-up scenario sets and portfolios for the projection."""

import random
from datetime import timedelta

import numpy as np

from propdesk.portfolio import Lease, Role
from propdesk.portfolio.economy import Economy, ImportedSeries, ImportedSet
from propdesk.portfolio.strategies import Strategy
from propdesk.studies.shared.company.coefficients import Coefficients
from propdesk.studies.shared.company.projection_model import Model
from tests.builders import TODAY, building, context, holding, loan

MEANS = {
    Role.PRICE_INFLATION: 0.02,
    Role.WAGE_INFLATION: 0.02,
    Role.SHORT_RATE: 0.03,
    Role.LONG_RATE: 0.05,
    Role.GDP_GROWTH: 0.025,
    Role.HOUSE_PRICE_GROWTH: 0.04,
    Role.OFFICE_SUPPLY_GROWTH: 0.02,
    Role.RETAIL_SUPPLY_GROWTH: 0.05,
}
NO_INVESTMENT = Strategy(id="s", name="S", investment_rate=0)


def path(role, values, mean=None, sector="", country=""):
    """`values` is years × scenarios, or one scenario's years."""
    values = np.array(values, dtype=float).reshape(len(values), -1)
    name = " ".join(filter(None, (country, sector, role.value)))
    return ImportedSeries(
        name=name[0].upper() + name[1:],
        role=role,
        sector=sector,
        country=country,
        mean=MEANS.get(role) if mean is None else mean,
        paths=ImportedSeries.written(values),
    )


def in_world(portfolio, *given, years=4, without=()):
    """With the reference cases' steady economy, except for the series that are given."""
    shape = given[0].shape if given else (years + 1, 1)
    own = {each.role for each in given if not (each.sector or each.country)} | set(without)
    steady = [path(role, np.full(shape, MEANS[role])) for role in MEANS if role not in own]
    imported = ImportedSet(name="made-up.csv", series=(*steady, *given))
    return portfolio.replace(economy=Economy(imported=imported, use_imported=True))


def random_series(seed, years, count):
    rng = np.random.default_rng(seed)

    def drawn(role, **segment):
        values = MEANS.get(role, 0.025) + 0.025 * rng.standard_normal((years + 1, count))
        return path(role, values, MEANS.get(role, 0.025), **segment)

    return [
        *map(drawn, MEANS),
        drawn(Role.PRICE_INFLATION, country="Spain"),
        drawn(Role.RENTAL_VALUE, sector="Retail", country="Spain"),
        drawn(Role.RENTAL_VALUE, sector="Residential", country="Spain"),
        drawn(Role.PRICE, sector="Industrial"),
    ]


def projected(portfolio, strategy=NO_INVESTMENT, sector=None, **coefficients):
    at = context(portfolio)
    return Model(at, Coefficients(**coefficients)).paths(at, strategy, sector)


def _day(rng, earliest, latest):
    return TODAY + timedelta(days=rng.randint(round(earliest * 365), round(latest * 365)))


def _lease(rng):
    def sometimes(value, chance=0.4):
        return value if rng.random() < chance else None

    rent = rng.choice([0, 1, 1, 1, 1, 1]) * rng.uniform(2e4, 3e5)
    start = sometimes(_day(rng, -8, 2.5), 0.6)
    end = sometimes(_day(rng, -1, 14), 0.85)
    steps = [{"date": _day(rng, -1, 9), "amount": rng.uniform(2e4, 3e5)} for _ in range(3)]
    return Lease(
        area=sometimes(rng.uniform(100, 900)),
        rent=rent,
        market_rent=sometimes((rent or 9e4) * rng.uniform(0.8, 1.25), 0.8),
        start=start if not (start and end and end < start) else None,
        end=end,
        break_date=sometimes(_day(rng, -2, 8)),
        assume_break=sometimes(rng.random() < 0.7),
        next_review=sometimes(_day(rng, -6, 5), 0.5),
        review_cycle=sometimes(rng.choice([0.5, 1, 2.5, 3, 5]), 0.6),
        upward_only=rng.random() < 0.5,
        indexation=rng.choice([None, "none", "CPI", "CPI", 0.02, 0.035]),
        index_cap=sometimes(rng.choice([0.03, 0.04])),
        index_floor=sometimes(rng.choice([0.0, 0.01])),
        steps=sometimes(steps, 0.2) or (),
        void_months=sometimes(rng.choice([0, 3, 9, 18])),
        rent_free_months=sometimes(rng.choice([3, 12])),
        renewal_probability=sometimes(0.6),
        letting_fee=sometimes(0.15),
        improvements=sometimes(50),
    )


def _property(rng, name, leases):
    method = rng.choice(
        ["term and reversion"] * 3 + ["capitalisation", "growth", "dcf", "external"]
    )
    external = {"value": 5e6, "value_down": 5.2e6, "value_up": 4.82e6, "shift": 0.0025}
    lacking = method != "external" and rng.random() < 0.08
    rates = {"yield_": rng.uniform(0.04, 0.08), "discount_rate": 0.08, "exit_yield": 0.06}
    return building(
        *(_lease(rng) for _ in range(leases)),
        name=name,
        sector=rng.choice(["Office", "Retail", "Residential", "Industrial", ""]),
        country=rng.choice(["", "France", "Spain"]),
        method=method,
        growth=0.01,
        share=rng.choice([1, 1, 0.4]),
        operating_costs=rng.uniform(0, 2e4),
        other_income=rng.choice([0, 5e3]),
        ground_rent=rng.choice([0, 3e3]),
        recoverable_costs=rng.choice([0, 2e4]),
        capital_spending=rng.choice([0, 4e3]),
        capital_projects=rng.choice([(), [{"date": _day(rng, -1, 9), "amount": 1e5}]]),
        vacancy_rate=rng.choice([None, 0.03]),
        void_months=rng.choice([None, None, 4]),
        sell=rng.random() < 0.3,
        sale_year=rng.choice([None, None, 2025, 2029, 2033, 2090]),
        **(external if method == "external" else {} if lacking else rates),
    )


def _loan(rng, name, properties):
    return loan(
        name,
        [each.id for each in rng.sample(properties, rng.choice([0, 1, 1, 2]))],
        rng.uniform(2e5, 3e6),
        rng.uniform(0, 0.06),
        maturity=_day(rng, -0.5, 14),
        type=rng.choice(["fixed", "fixed", "floating", "pay-fixed swap", "receive-fixed swap"]),
        amortisation_years=rng.choice([None, 4, 25]),
        interest_only_years=rng.choice([None, 2]),
        payments_per_year=rng.choice([1, 4, 12]),
        share=rng.choice([1, 0.5]),
        margin=rng.choice([None, 0.02]),
        rate_cap=rng.choice([None, 0.055]),
        rate_floor=rng.choice([None, 0.03]),
        prepayment_penalty=rng.choice([None, 0.02]),
        max_ltv=rng.choice([None, None, 0.7]),
        min_interest_cover=rng.choice([None, None, 1.5]),
        min_debt_cover=rng.choice([None, None, 1.1]),
    )


def random_portfolio(seed, properties=8, leases=4, loans=6):
    rng = random.Random(seed)
    owned = [_property(rng, f"P{number}", leases) for number in range(properties)]
    return holding(
        *owned,
        *(_loan(rng, f"L{number}", owned) for number in range(loans)),
        void_months=rng.choice([0, 8]),
        sale_costs=rng.choice([0, 0.01]),
        assume_breaks=rng.random() < 0.3,
        sectors={"Retail": {"void_months": 2, "renewal_probability": 0.5}},
    )
