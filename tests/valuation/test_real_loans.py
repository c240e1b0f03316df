import random
from datetime import date

import numpy as np
import pytest
import QuantLib as ql
from hypothesis import given

from propdesk.importing.records.schema import LOANS
from propdesk.notes import texts
from propdesk.portfolio import InputError, Lease
from propdesk.studies.rates.debt_and_equity import study as debt_and_equity
from propdesk.studies.shared import narrative
from propdesk.valuation import value_portfolio
from tests.builders import TODAY, assert_risk, building, context, holding, loan, portfolios
from tests.importing.helpers import imported
from tests.quantlib import DAY_COUNT, payment_schedule, ql_date


def debt(*loans):
    return value_portfolio(holding(*loans)).position().debt.plain


def after_shift(one, shift):
    valuation = value_portfolio(holding(one))
    return valuation.revalue(valuation.whole(), np.array([shift]))[1][0]


@given(portfolios())
def test_payment_by_payment_equals_the_closed_form(portfolio):
    # A penalty that never pays sends a loan down the general path without changing its value.
    cheap = [each.replace(market_rate=each.rate, secured_on=()) for each in portfolio.loans]
    general = debt(*(each.replace(prepayment_penalty=0.5) for each in cheap))
    closed = debt(*cheap)
    assert (general.value, general.dv01) == pytest.approx(
        (float(closed.value), float(closed.dv01)), rel=1e-5, abs=1e-6
    )


def test_amortisation_starts_after_the_interest_only_period():
    one = loan(
        balance=300,
        rate=0,
        years=10,
        payments_per_year=1,
        amortisation_years=3,
        interest_only_years=2,
    )
    _, _, principal = value_portfolio(holding(one)).loans.schedule(np.ones(1))
    assert principal == pytest.approx([0, 0, 100, 100, 100])
    assert debt(one.replace(market_rate=0.1)).value == pytest.approx(
        sum(100 / 1.1**n for n in (3, 4, 5))
    )


@pytest.mark.parametrize("amortisation", [None, 20])
def test_a_floating_loan_at_par_lasts_until_its_reset(amortisation):
    one = loan(
        type="floating", rate=0.04, years=10, payments_per_year=4, amortisation_years=amortisation
    )
    assert_risk(debt(one), 100_000, 0.25 / 1.01)


def test_a_binding_cap_or_floor_makes_the_rate_fixed():
    terms = {"rate": 0.04, "payments_per_year": 1, "market_rate": 0.05}
    capped = loan(type="floating", base_rate=0.03, margin=0.02, rate_cap=0.04, **terms)
    floored = loan(type="floating", base_rate=0.01, margin=0.02, rate_floor=0.04, **terms)
    fixed = debt(loan(**terms))
    for each in (capped, floored):
        assert_risk(debt(each), float(fixed.value), float(fixed.duration))
    assert "only where it binds" in " ".join(
        texts(narrative.debt_notes(value_portfolio(holding(capped))))
    )
    with pytest.raises(InputError, match="above the cap"):
        capped.replace(rate_floor=0.05)


def test_a_prepayable_loan_is_worth_at_most_its_balance_and_the_penalty():
    one = loan(rate=0.06, market_rate=0.03, prepayment_penalty=0.02)
    assert (debt(one).value, debt(one).dv01) == pytest.approx((102_000, 0))
    assert after_shift(one, 0.03) == pytest.approx(100_000)


@pytest.mark.parametrize("seed", range(30))
def test_swaps_agree_with_quantlib(seed):
    draw = random.Random(seed)
    maturity = date(draw.randint(2028, 2050), draw.randint(1, 12), draw.randint(1, 27))
    per_year, pays_fixed = draw.choice([1, 2, 4]), draw.random() < 0.5
    fixed, market, fixing = (draw.uniform(0.005, 0.08) for _ in range(3))
    dates = payment_schedule(TODAY, maturity, per_year)
    # The 30th, which 30E/360 takes for the 31st, keeps QuantLib's curve times whole.
    today = ql_date(TODAY) - 1
    ql.Settings.instance().evaluationDate = today

    def owed(shift):
        curve = ql.FlatForward(today, market + shift, DAY_COUNT, ql.Compounded, per_year)
        handle, tenor = ql.YieldTermStructureHandle(curve), ql.Period(12 // per_year, ql.Months)
        index = ql.IborIndex(
            "x",
            tenor,
            0,
            ql.EURCurrency(),
            ql.NullCalendar(),
            ql.Unadjusted,
            False,
            DAY_COUNT,
            handle,
        )
        index.clearFixings()
        index.addFixing(dates[0], fixing)
        side, schedule = ql.Swap.Payer if pays_fixed else ql.Swap.Receiver, ql.Schedule(dates)
        swap = ql.VanillaSwap(
            side, 1e6, schedule, fixed, DAY_COUNT, schedule, index, 0, DAY_COUNT, ql.Unadjusted
        )
        swap.setPricingEngine(ql.DiscountingSwapEngine(handle))
        return -swap.NPV()

    kind = "pay-fixed swap" if pays_fixed else "receive-fixed swap"
    terms = {"maturity": maturity, "payments_per_year": per_year, "base_rate": fixing}
    risk = debt(loan(type=kind, balance=1e6, rate=fixed, market_rate=market, **terms))
    assert (risk.value, risk.dv01) == pytest.approx(
        (owed(0), (owed(-1e-4) - owed(1e-4)) / 2), abs=1e-4
    )


def test_a_swap_turns_a_floating_loan_into_a_fixed_one_and_adds_no_face_debt():
    floating, swap = loan(type="floating"), loan("S", type="pay-fixed swap")
    fixed = debt(loan())
    assert_risk(debt(floating, swap), 100_000, float(fixed.duration), float(fixed.convexity))
    assert value_portfolio(holding(floating, swap)).position().face_debt == 100_000
    assert debt(swap).value == 0
    assert np.isnan(debt(swap).duration)


def covenants(*loans):
    subject = building(Lease(rent=50), yield_=0.05)
    result = debt_and_equity.STUDY.run(context(holding(subject, *loans)))
    [table] = [each for each in result.tables if each.key == "covenants"]
    return [row[3:] for row in table.rows]


def test_covenants_show_their_headroom_and_where_they_break():
    one = loan(on="A", balance=500, rate=0.04, type="floating", max_ltv=0.6, min_interest_cover=2)
    ltv, cover = covenants(one)
    assert ltv[:3] == pytest.approx([50, 1 / 6, 100], abs=0.06)
    # The first of the year's twelve coupons is already fixed.
    assert cover[:3] == pytest.approx([2.5, 0.2, 100 * 12 / 11], abs=0.06)
    hedge = loan("S", on="A", balance=500, rate=0.04, type="pay-fixed swap")
    assert covenants(one, hedge)[1][2:] == [None, "Met up to +1000 bp"]


def test_a_broken_covenant_is_in_the_headline():
    one = loan(on="A", balance=500, rate=0, amortisation_years=10, min_debt_cover=1.25)
    assert covenants(one) == [[pytest.approx(1), pytest.approx(-0.25), None, "Broken"]]
    studied = context(holding(building(Lease(rent=50), yield_=0.05), one))
    assert "Broken today: Debt-service cover on L" in debt_and_equity.STUDY.run(studied).finding


def test_the_terms_can_be_imported():
    [one] = imported(
        "Loan,Balance,Rate,Maturity,Type,Spread,Cap,IO period,LTV covenant,Min ICR\n"
        "X,5,4.5,2030-01-01,Variable,175,6%,24 months,65,1.5x",
        LOANS,
    ).loans
    assert (one.type, one.margin, one.rate_cap) == ("floating", 0.0175, 0.06)
    assert (one.interest_only_years, one.max_ltv, one.min_interest_cover) == (2, 0.65, 1.5)


def test_at_a_kink_risk_is_that_of_a_rise():
    fixed, floating = debt(loan()), debt(loan(type="floating"))
    for kinked, like in (
        (loan(prepayment_penalty=0), fixed),
        (loan(type="floating", rate_cap=0.05), fixed),
        (loan(type="floating", rate_floor=0.05), floating),
    ):
        assert_risk(debt(kinked), 100_000, float(like.duration))
        assert debt(kinked).convexity == pytest.approx(float(like.convexity), abs=1e-3)
