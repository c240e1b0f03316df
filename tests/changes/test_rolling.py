"""A portfolio moved to a later date."""

from datetime import date

import pytest

from propdesk.changes.rolling import cash_held, roll_forward
from propdesk.portfolio import Asset, InputError, Lease, Liability
from propdesk.valuation import value_portfolio
from tests.builders import (
    after,
    building,
    holding,
    loan,
)


def rolled(years, *items, **assumptions):
    return roll_forward(value_portfolio(holding(*items, **assumptions)), after(years))


@pytest.mark.parametrize(
    ("lease", "rent", "review"),
    [
        ({"indexation": 0.1, "start": date(2020, 7, 1)}, 121, None),
        ({"indexation": "CPI", "index_cap": 0.03}, 106.09, None),
        ({"indexation": 0.1, "end": after(1.5)}, 110, None),
        (
            {"steps": [{"date": after(1), "amount": 150}, {"date": after(3), "amount": 170}]},
            150,
            None,
        ),
        ({"next_review": after(1), "review_cycle": 5, "market_rent": 130}, 130, after(6)),
        ({"next_review": after(1), "market_rent": 70, "upward_only": True}, 100, None),
    ],
)
def test_rolling_applies_what_the_lease_says(lease, rent, review):
    subject = building(Lease(rent=100, **lease), yield_=0.05)
    [new] = rolled(2, subject, inflation=0.05).properties[0].leases
    assert (new.rent, new.next_review) == (pytest.approx(rent, rel=1e-14), review)


def test_rolling_amortises_a_loan_as_excel_does():
    mortgage = loan(balance=125_000, rate=0.09, years=30, amortisation_years=30)
    one, two = (rolled(years, mortgage).loans[0] for years in (1, 2))
    assert (one.balance - two.balance, two.amortisation_years) == pytest.approx(
        (934.11, 28), abs=0.011
    )
    with pytest.raises(InputError, match="must be after"):
        rolled(0, mortgage)


def test_an_assumed_break_that_has_passed_ends_the_lease():
    lease = Lease(rent=100, market_rent=80, end=after(20), break_date=after(2), assume_break=True)
    later = rolled(2, building(lease, yield_=0.08))
    assert value_portfolio(later).position().assets.value == pytest.approx(1000)


def test_a_cash_flow_value_rolls_forward_at_its_own_growth():
    terms = {"method": "dcf", "discount_rate": 0.1, "growth": 0.04, "exit_yield": 0.0645128}
    later = rolled(5, building(Lease(rent=1e5, review_cycle=5), **terms))
    assert value_portfolio(later).position().assets.value == pytest.approx(
        15.5008e5 * 1.04**5, rel=1e-5
    )


def test_a_roll_collects_income_and_pays_debt_service_and_liabilities():
    subject = building(
        Lease(rent=1000, indexation=0.1), yield_=0.05, operating_costs=100, share=0.5
    )
    debt = loan(balance=1200, rate=0.0, amortisation_years=10)
    due = Liability(id="p", date=after(1), amount=100, indexed=True)
    held = (
        Asset(id="c", name="Bank", amount=7),
        Asset(id="b", name="B", type="bond", amount=100, coupon=0.04, maturity=after(9)),
    )
    later = rolled(2, subject, debt, loan("M", balance=200), due, *held, inflation=0.02)
    income = (1000 + 1100 - 100 - 102) / 2
    assert later.other_assets[0].amount == pytest.approx(7 + income - 240 - 20 - 102 + 8)
    assert len(later.other_assets) == 2


def test_a_loan_that_matures_stays_owed_and_bears_interest():
    later = rolled(3, loan(balance=1000, years=1))
    assert (later.loans[0].balance, cash_held(later)) == pytest.approx((1000, -150))


def test_a_lease_that_has_ended_earns_what_its_letting_assumptions_say():
    ending = Lease(rent=100, market_rent=200, end=after(1), void_months=6)
    later = rolled(2, building(ending, Lease(market_rent=500), yield_=0.05))
    assert cash_held(later) == pytest.approx(100 + 100)
    assert [each.rent for each in later.properties[0].leases] == [100, 0]
