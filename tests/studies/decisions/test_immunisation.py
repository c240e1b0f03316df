import random
from datetime import date

import numpy as np
import pytest
import QuantLib as ql

from propdesk.analytics.allocation import nearest_mix
from propdesk.importing.records.schema import ASSETS, LIABILITIES
from propdesk.notes import texts
from propdesk.portfolio import Asset, Lease, Liability
from propdesk.studies.decisions.immunisation import study
from propdesk.valuation import value_portfolio
from propdesk.valuation.balance_sheet import BalanceSheet
from tests.builders import TODAY, after, assert_risk, building, context, holding, loan
from tests.importing.helpers import imported, plan, problems
from tests.quantlib import DAY_COUNT, payment_schedule, ql_date

PENSIONS = [Liability(id=str(n), date=after(n), amount=100_000) for n in range(1, 21)]
OFFICE = building(Lease(rent=90_000), yield_=0.06)


def run(*items, settings=None, **assumptions):
    return study.STUDY.run(context(holding(*items, **assumptions)), settings)


def sheet(*items, **assumptions):
    return BalanceSheet(value_portfolio(holding(*items, **assumptions)), 0.04)


def zero(name, years, value):
    return Asset(
        id=name,
        name=name,
        type="bond",
        amount=value * 1.04**years,
        coupon=0,
        maturity=after(years),
        market_rate=0.04,
    )


def test_reference_liabilities():
    assert_risk(sheet(*PENSIONS).liabilities.plain, 1_359_032.63, 8.854928, 116.7401)


def test_an_indexed_liability_grows_and_has_a_shorter_effective_duration():
    owed = sheet(
        Liability(id="1", date=after(10), amount=100, indexed=True), inflation=0.02
    ).liabilities
    assert_risk(owed.plain, 100 * (1.02 / 1.04) ** 10, 10 / 1.04)
    assert owed.effective.duration == pytest.approx(10 / 1.04 - 10 / 1.02, rel=1e-4)


@pytest.mark.parametrize("seed", range(20))
def test_bonds_agree_with_quantlib(seed):
    draw = random.Random(seed)
    maturity = date(draw.randint(2028, 2055), draw.randint(1, 12), draw.randint(1, 27))
    coupon, market, per_year = (
        draw.uniform(0, 0.08),
        draw.uniform(-0.005, 0.08),
        draw.choice([1, 2, 4]),
    )
    schedule = ql.Schedule(payment_schedule(TODAY, maturity, per_year))
    flows = ql.FixedRateBond(0, 1e6, schedule, [coupon], DAY_COUNT, ql.Unadjusted).cashflows()
    rate, today = ql.InterestRate(market, DAY_COUNT, ql.Compounded, per_year), ql_date(TODAY)
    bond = Asset(
        id="b",
        name="b",
        type="bond",
        amount=1e6,
        coupon=coupon,
        maturity=maturity,
        market_rate=market,
        payments_per_year=per_year,
    )
    assert_risk(
        sheet(bond).all_assets.plain,
        ql.CashFlows.npv(flows, rate, False, today),
        ql.CashFlows.duration(flows, rate, ql.Duration.Modified, False, today),
        ql.CashFlows.convexity(flows, rate, False, today),
    )


def test_a_barbell_is_immunised_and_a_bullet_against_a_barbell_is_not():
    single = Liability(id="1", date=after(10), amount=100 * 1.04**10)
    assert run(zero("a", 5, 50), zero("b", 15, 50), single).data["immunised"] is True
    spread = [Liability(id=str(n), date=after(n), amount=50 * 1.04**n) for n in (5, 15)]
    assert "failing on money convexity." in run(zero("a", 10, 100), *spread).finding
    assert "cover" in run(zero("a", 5, 40), zero("b", 15, 50), single).finding


def test_the_swap_closes_the_gap():
    result = run(OFFICE, *PENSIONS)
    annuity = (1 - 1.04**-10) / 0.04
    gap = 1.5e6 / 0.06 - 1_359_032.63 * 8.854928
    assert result.data["swap_notional"] == pytest.approx(gap / (annuity - 1 / 1.04), rel=1e-5)
    hedged = study.STUDY.run(context(result.actions[0].portfolio)).data
    assert hedged["assets"]["dv01"] == pytest.approx(hedged["liabilities"]["dv01"], rel=1e-5)
    assert hedged["assets"]["value"] == pytest.approx(1.5e6)
    cash = Asset(id="c", name="c", amount=2e6)
    assert run(cash, *PENSIONS).data["swap_notional"] < 0


def test_the_ltv_and_the_term_for_a_target_duration():
    debt = loan(on="A", balance=750_000, rate=0, years=5, payments_per_year=1)
    data = run(OFFICE, debt, settings={"target": 25}).data
    # (D − 5w)/(1 − w) = 25 at the present term; at w = ½, 2D − term = 25.
    assert data["target_ltv"] == pytest.approx((25 - 1 / 0.06) / 20)
    assert data["target_loan_term"] == pytest.approx(2 / 0.06 - 25, abs=1 / 24)


def test_a_target_out_of_reach_says_why_and_gives_the_nearest():
    result = run(OFFICE, loan(on="A", rate=0, payments_per_year=1), settings={"target": 5})
    assert (result.data["target_ltv"], result.data["target_loan_term"], result.actions) == (
        None,
        None,
        [],
    )
    assert (
        "even no debt leaves it longer. The nearest is 0.0%, which gives 16.67" in result.answers[0]
    )
    assert "The nearest is 40.0 years" in result.answers[1]


def test_the_least_change_is_the_projection_onto_the_constraints():
    today, durations = np.array([0.5, 0.2, 0.3]), np.array([20.0, 4, 9])
    spread = durations - durations.mean()
    expected = today + spread * (11 - today @ durations) / (spread @ spread)
    free = nearest_mix(today, durations, 11, np.zeros(3), np.ones(3))
    assert (free.weights, free.reached) == (pytest.approx(expected, abs=1e-7), True)
    bound = nearest_mix(today, durations, 5, np.array([0.4, 0, 0]), np.ones(3))
    assert (bound.weights, bound.reached) == (pytest.approx([0.4, 0.6, 0], abs=1e-7), False)
    assert nearest_mix(today, durations, 5, np.full(3, 0.4), np.ones(3)) is None


def test_the_mix_is_checked_by_revaluation():
    shares = Asset(id="s", name="s", type="shares", amount=2e5, duration=3)
    answers = run(OFFICE, shares, zero("b", 5, 2e5), *PENSIONS).answers
    assert answers[1].endswith("closes the gap. Revalued, the surplus has a DV01 of 0.")


def test_an_asset_that_lacks_its_terms_is_left_out_aloud():
    result = run(OFFICE, Asset(id="s", name="Fund", type="shares", amount=5), *PENSIONS)
    assert (result.data["complete"], result.data["assets"]["value"]) == (
        False,
        pytest.approx(1.5e6),
    )
    assert "Fund is left out of the assets. Enter its Duration." in texts(result.notes)


def test_importing_liabilities_and_assets():
    owed = imported("Date,Amount,Indexed\n2030-01-01,5,yes\n2031-01-01,5,\nTotal,10,", LIABILITIES)
    assert [(each.amount, each.indexed) for each in owed.liabilities] == [(5, True), (5, False)]
    assert problems(plan("Asset,Type,Amount\nX,Equities,5", ASSETS))[0][:2] == (2, "Duration")
    assert problems(plan("Asset,Amount\nX,5", ASSETS))[0][1] == "Type"
