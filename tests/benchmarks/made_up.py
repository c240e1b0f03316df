"""Seeded, made-up portfolios and rent rolls of any size, with terms as varied as real ones."""

import csv
import math
import random
from datetime import date, timedelta

from propdesk.portfolio import (
    Assumptions,
    Dated,
    Lease,
    Letting,
    Loan,
    LoanType,
    Method,
    Portfolio,
    Property,
    Timing,
)
from propdesk.portfolio.fields import specs

TODAY = date(2026, 12, 31)
# Each sector's usual yield, rent for a unit of area, area of a unit, and lengths of lease.
SECTORS = {
    "Office": (0.058, 280, 600, (3, 5, 7, 10, 10, 15)),
    "Retail": (0.066, 350, 250, (5, 5, 10, 10, 15, 25)),
    "Residential": (0.044, 190, 80, (1, 2, 3, 5)),
}
METHODS = {
    Method.TERM_AND_REVERSION: 55,
    Method.DCF: 25,
    Method.CAPITALISATION: 10,
    Method.GROWTH: 7,
    Method.EXTERNAL: 3,
}
ASSUMED = Assumptions(
    inflation=0.02,
    growth=0.018,
    void_months=6,
    rent_free_months=3,
    renewal_probability=0.6,
    letting_fee=0.12,
    purchasers_costs=0.06,
    sale_costs=0.015,
    flow_through=0.3,
    sectors={
        "Office": Letting(void_months=12, rent_free_months=9, improvements=150),
        "Residential": Letting(void_months=1, rent_free_months=0, new_lease_years=3),
    },
)


def made_up_portfolio(leases, seed=0, methods=METHODS):
    """Exactly this many leases, about ten to a property, and a loan on half of the properties."""
    draw = random.Random(seed)
    properties, left = [], leases
    while left:
        count = min(left, math.ceil(draw.expovariate(1 / 9.5)))
        (method,) = draw.choices(list(methods), list(methods.values()))
        properties.append(_property(draw, len(properties) + 1, count, method))
        left -= count
    loans = [_loan(draw, each) for each in properties[::2]]
    return Portfolio(
        name=f"{leases:,} made-up leases",
        currency="EUR",
        valuation_date=TODAY,
        made_up=True,
        assumptions=ASSUMED,
        properties=tuple(properties),
        loans=tuple(loans),
    )


def write_rent_roll(portfolio, path):
    """A CSV file with one row for each lease, and the columns that any row uses."""
    rows = []
    for each in portfolio.properties:
        own = _cells(each)
        rows += [own | _cells(lease) for lease in each.leases]
    headings = dict.fromkeys(title for row in rows for title in row)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(headings))
        writer.writeheader()
        writer.writerows(rows)


def _cells(record):
    stated = ((spec, getattr(record, name)) for name, spec in specs(type(record)).items())
    return {spec.title: _cell(spec, value) for spec, value in stated if value != spec.default}


def _cell(spec, value):
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return "; ".join(f"{step.date}: {step.amount:.0f}" for step in value)
    if isinstance(value, float):
        return f"{value * 100:.10g}%" if spec.kind in ("percent", "indexation") else f"{value:.12g}"
    return str(value)


def _later(day, years):
    return day + timedelta(round(years * 365.25))


def _sometimes(draw, chance, value):
    return value if draw.random() < chance else None


def _lease(draw, number, sector):
    _, price, size, terms = SECTORS[sector]
    area = round(size * draw.lognormvariate(0, 0.7), 1)
    market_rent = round(area * price * draw.lognormvariate(0, 0.15))
    unit = {"unit": f"Unit {number}", "area": area, "market_rent": market_rent}
    if draw.random() < 0.07:
        return Lease(**unit, void_months=draw.randint(1, 24))
    term, rent = draw.choice(terms), round(market_rent * draw.lognormvariate(-0.03, 0.12))
    # A few have yet to start, and a few are held over.
    start = _later(TODAY, -term * draw.uniform(-0.02, 1.02))
    end = _later(start, term)
    return Lease(
        **unit,
        tenant=f"Tenant {draw.randrange(10**6):06}",
        rent=rent,
        start=start,
        end=_sometimes(draw, 0.7 if sector == "Residential" else 1, end),
        break_date=_sometimes(draw, 0.3 * (term >= 5), _later(start, term * 0.6)),
        assume_break=_sometimes(draw, 0.1, True),
        void_months=_sometimes(draw, 0.2, draw.randint(0, 18)),
        rent_free_months=_sometimes(draw, 0.15, draw.randint(0, 12)),
        renewal_probability=_sometimes(draw, 0.15, draw.randrange(0, 101, 5) / 100),
        **_rises(draw, rent, start, term),
    )


def _rises(draw, rent, start, term):
    """How the rent changes: by an index, a fixed rate, agreed steps, reviews, or not at all."""
    (kind,) = draw.choices(("CPI", "fixed", "steps", "reviews", "level"), (35, 15, 10, 30, 10))
    if kind == "CPI":
        cap = _sometimes(draw, 0.4, draw.randrange(30, 61, 5) / 1000)
        floor = _sometimes(draw, 0.3, draw.randrange(0, 21, 5) / 1000)
        return {"indexation": "CPI", "index_cap": cap, "index_floor": floor}
    if kind == "fixed":
        return {"indexation": draw.randrange(100, 351, 25) / 10_000}
    if kind == "steps":
        rise, years = draw.uniform(1.01, 1.05), range(1, min(term, 6))
        return {
            "steps": [Dated(date=_later(start, n), amount=round(rent * rise**n)) for n in years]
        }
    if kind == "reviews":
        cycle = draw.choice((3, 5, 5))
        held = math.floor(max((TODAY - start).days, 0) / 365.25 / cycle)
        review = _later(start, (held + 1) * cycle)
        return {"next_review": review, "review_cycle": cycle, "upward_only": draw.random() < 0.7}
    return {}


def _property(draw, number, count, method):
    sector = draw.choice(list(SECTORS))
    leases = tuple(_lease(draw, at + 1, sector) for at in range(count))
    if not any(lease.rent and lease.start <= TODAY for lease in leases):
        method = Method.DCF if method is Method.DCF else Method.TERM_AND_REVERSION
    rate = round(SECTORS[sector][0] * draw.lognormvariate(0, 0.12), 4)
    income = sum(lease.rent for lease in leases if lease.rent and lease.start <= TODAY)
    value = round(0.85 * sum(lease.market_rent for lease in leases) / rate, -3)
    return Property(
        id=f"p{number}",
        name=f"Property {number}",
        sector=sector,
        method=method,
        leases=leases,
        operating_costs=round(income * draw.uniform(0.02, 0.12)),
        share=draw.choice((1, 1, 1, 1, 0.5)),
        timing=_sometimes(draw, 0.5, draw.choice(list(Timing))),
        **_basis(draw, method, rate, value),
    )


def _basis(draw, method, rate, value):
    """A third carry a valuer's figure, so that their rate must be solved for."""
    if method is Method.EXTERNAL:
        down, up = (round(value * rate / (rate + shift)) for shift in (-0.005, 0.005))
        return {"value": value, "value_down": down, "value_up": up, "shift": 0.005}
    held = {"value": _sometimes(draw, 1 / 3, value)}
    required = {**held, "discount_rate": round(rate + 0.02, 4)}
    if method is Method.DCF:
        years = _sometimes(draw, 0.3, draw.choice((5, 7, 15)))
        return {**required, "exit_yield": round(rate + 0.005, 4), "holding_period": years}
    if method is Method.GROWTH:
        return {**required, "growth": draw.randrange(10, 26) / 1000}
    return {**held, "yield_": rate}


def _loan(draw, subject):
    kind = draw.choices(list(LoanType), (70, 22, 8, 0))[0]
    rate = round(draw.uniform(0.015, 0.06), 4)
    floats = kind is LoanType.FLOATING
    return Loan(
        id=f"l{subject.id}",
        name=f"Loan on {subject.name}",
        secured_on=(subject.id,),
        type=kind,
        balance=round(sum(lease.market_rent for lease in subject.leases) * draw.uniform(4, 9), -3),
        rate=rate,
        maturity=_later(TODAY, draw.uniform(0.5, 12)),
        amortisation_years=_sometimes(draw, 0.6, draw.randint(15, 30)),
        payments_per_year=draw.choice((12, 4, 4, 2)),
        market_rate=round(draw.uniform(0.04, 0.055), 4),
        margin=0.012 if floats else None,
        rate_cap=_sometimes(draw, 0.4 * floats, 0.065),
        max_ltv=_sometimes(draw, 0.5, 0.65),
        min_interest_cover=_sometimes(draw, 0.4, 1.5),
    )
