"""Short ways to build portfolios, and the reference cases that many tests share."""

from datetime import date
from pathlib import Path

import pytest
from hypothesis import strategies as st

from propdesk.portfolio import (
    Asset,
    Assumptions,
    Frequency,
    Lease,
    Liability,
    Loan,
    Method,
    Portfolio,
    Property,
    Series,
    StressTest,
    Timing,
)
from propdesk.portfolio.periods import period_number, period_text
from propdesk.studies.study import Context
from propdesk.text.formats import Formats
from propdesk.valuation import value_portfolio

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT / "tests" / "samples"
SHARED = ROOT.parent / "shared" / "data"
TODAY = date(2026, 12, 31)


def shared_file(name):
    """A file of public data, such as "tidy/us_equities.csv", which is not ours to ship."""
    if not (SHARED / name).exists():
        pytest.skip(f"{name} is not ours to ship, and is not beside the checkout")
    return SHARED / name


def series(name, values, start="2000-01", frequency="monthly", **fields):
    """Values for consecutive periods; None or NaN leaves one out."""
    frequency = Frequency(frequency)
    numbered = enumerate(values, period_number(start, frequency))
    known = {period_text(n, frequency): float(v) for n, v in numbered if v is not None and v == v}
    return Series(id=name, name=name, frequency=frequency, observations=known, **fields)


def sector_series(sector, yields):
    """A sector's monthly yield, and the price of a constant income at it."""
    return (
        series(f"{sector} yield", yields, kind="yield", role="yield", sector=sector),
        series(f"{sector} price", 5 / yields, role="price", sector=sector),
    )


def after(years):
    """The month end that lies this many years ahead by 30E/360; not for February."""
    year, month = divmod(round((2027 + years) * 12), 12)
    return date.fromordinal(date(year, month + 1, 1).toordinal() - 1)


def building(*leases, name="A", **fields):
    return Property(id=name, name=name, leases=leases, **fields)


def holding(*items, **assumptions):
    return Portfolio(
        liabilities=tuple(each for each in items if isinstance(each, Liability)),
        other_assets=tuple(each for each in items if isinstance(each, Asset)),
        stress_tests=tuple(each for each in items if isinstance(each, StressTest)),
        series=tuple(each for each in items if isinstance(each, Series)),
        valuation_date=TODAY,
        properties=tuple(each for each in items if isinstance(each, Property)),
        loans=tuple(each for each in items if isinstance(each, Loan)),
        assumptions=Assumptions(**assumptions),
    )


def loan(name="L", on=(), balance=100_000, rate=0.05, years=5, **fields):
    fields = {"maturity": after(years), **fields}
    return Loan(id=name, name=name, secured_on=tuple(on), balance=balance, rate=rate, **fields)


def context(portfolio):
    return Context(value_portfolio(portfolio), Formats())


def assert_risk(risk, value, duration=None, convexity=None):
    """Values to the cent; durations and convexities to 1 part in 10,000."""
    assert float(risk.value) == pytest.approx(value, abs=0.005)
    if duration is not None:
        assert float(risk.duration) == pytest.approx(duration, rel=1e-4)
    if convexity is not None:
        assert float(risk.convexity) == pytest.approx(convexity, rel=1e-4)


def three_properties():
    return holding(
        building(Lease(rent=80_000, market_rent=100_000, end=after(2.5)), yield_=0.07),
        building(Lease(rent=120_000, market_rent=100_000, end=after(7)), name="B", yield_=0.08),
        building(Lease(rent=90_000), name="C", yield_=0.06, method=Method.CAPITALISATION),
        loan("Loan A", "A", 800_000, 0.05, 10, amortisation_years=25, market_rate=0.06),
        loan("Loan B", "B", 500_000, 0.045, 5, payments_per_year=4, market_rate=0.055),
    )


def maybe(strategy):
    return st.none() | strategy


_days = st.dates(date(2024, 1, 1), date(2045, 12, 31))
leases = st.builds(
    Lease,
    unit=st.text(max_size=5),
    tenant=st.sampled_from(["", "Müller & Co", "=1+1", "<b>x</b>", "東京"]),
    area=maybe(st.floats(1, 1e4)),
    rent=st.floats(1e4, 1e6) | st.just(0.0),
    market_rent=maybe(st.floats(1e4, 1e6)),
    end=maybe(_days),
    break_date=maybe(_days),
    next_review=maybe(_days),
    review_cycle=maybe(st.sampled_from([1, 3, 5])),
    upward_only=st.booleans(),
    indexation=st.sampled_from([None, "none", "CPI", 0.02]),
    void_months=maybe(st.floats(0, 24)),
    rent_free_months=maybe(st.floats(0, 12)),
    assume_break=maybe(st.booleans()),
)


@st.composite
def portfolios(draw, methods=(Method.CAPITALISATION, Method.TERM_AND_REVERSION, Method.GROWTH)):
    """Portfolios in which every property can be valued."""
    names = "ABCD"[: draw(st.integers(1, 4))]
    properties = [
        building(
            Lease(rent=draw(st.floats(1e5, 1e6))),
            *draw(st.lists(leases, max_size=3)),
            name=name,
            sector=draw(st.sampled_from(["", "Office", "Retail"])),
            method=draw(st.sampled_from(methods)),
            yield_=draw(st.floats(0.03, 0.12)),
            discount_rate=draw(st.floats(0.06, 0.12)),
            growth=draw(st.floats(-0.01, 0.03)),
            operating_costs=draw(st.floats(0, 3e4)),
            share=draw(st.sampled_from([1, 0.5])),
            timing=draw(maybe(st.sampled_from(Timing))),
            purchasers_costs=draw(maybe(st.floats(0, 0.08))),
        )
        for name in names
    ]
    loans = [
        loan(
            f"L{number}",
            draw(st.lists(st.sampled_from(names), unique=True)),
            draw(st.floats(0, 5e6)),
            draw(st.floats(-0.01, 0.09)),
            maturity=draw(_days),
            amortisation_years=draw(maybe(st.floats(1, 40))),
            payments_per_year=draw(st.sampled_from([1, 2, 4, 12])),
            market_rate=draw(maybe(st.floats(-0.01, 0.09))),
        )
        for number in range(draw(st.integers(0, 3)))
    ]
    return holding(
        *properties,
        *loans,
        lead=draw(st.sampled_from(["plain", "effective"])),
        flow_through=draw(st.floats(0, 0.6)),
        inflation_response=draw(st.floats(0, 1)),
    )
