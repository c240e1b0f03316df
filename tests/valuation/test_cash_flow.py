from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from propdesk.analytics import capitalise, growth_model, internal_rates
from propdesk.importing.records.schema import SECTORS
from propdesk.portfolio import Lease, Letting, Method
from propdesk.studies.rates import cash_flow
from propdesk.studies.shared import narrative
from propdesk.valuation import value_portfolio
from tests.builders import after, assert_risk, building, context, holding, loan, portfolios
from tests.importing.helpers import imported


def dcf(*leases, **fields):
    return building(
        *leases, **{"method": "dcf", "discount_rate": 0.08, "exit_yield": 0.06, **fields}
    )


def assets(*items, **assumptions):
    return value_portfolio(holding(*items, **assumptions)).position().assets


def projected(*items, settings=None, **assumptions):
    return cash_flow.STUDY.run(context(holding(*items, **assumptions)), settings)


def yearly(key, subject, years=5, **assumptions):
    return [
        row[key]
        for row in projected(subject, settings={"years": years}, **assumptions).data["years"]
    ]


def test_cpi_linked_reference():
    lease = Lease(rent=100_000, indexation="CPI", end=after(20))
    risk = assets(dcf(lease, operating_costs=10_000, inflation=0.02, holding_period=10))
    assert_risk(risk.plain, 1_500_000.00, 16.666667, 555.56)
    assert_risk(risk.effective, 1_500_000.00, 9.410505, 303.43)


def test_browns_growth_reference():
    subject = dcf(
        Lease(rent=1, review_cycle=5), growth=0.04, discount_rate=0.1, exit_yield=0.0645128
    )
    assert assets(subject).value == pytest.approx(15.5008, abs=5e-5)


@given(
    st.floats(0.06, 0.12),
    st.floats(-0.01, 0.04),
    st.sampled_from([1, 2, 3, 5]),
    st.integers(1, 4),
    st.sampled_from(
        [("annual in arrears", 0), ("quarterly in advance", 4), ("monthly in advance", 12)]
    ),
)
def test_cash_flow_and_growth_methods_agree(rate, growth, cycle, cycles, timing):
    closed = growth_model(1000, rate, growth, cycle, in_advance=timing[1]).value
    terms = {"discount_rate": rate, "growth": growth, "timing": timing[0]}
    lease = Lease(rent=1000, review_cycle=cycle)
    initial, times = float(1000 / closed), timing[1]
    true_yield = (1 - initial / times) ** -times - 1 if times else initial
    for basis, exit_yield in (("next year", initial), ("reversion", true_yield)):
        sale = {"exit_basis": basis, "exit_yield": exit_yield, "holding_period": cycle * cycles}
        assert assets(dcf(lease, **sale, **terms)).value == pytest.approx(closed, rel=1e-10)
    assert assets(building(lease, method="growth", **terms)).value == pytest.approx(
        closed, rel=1e-10
    )


def test_monthly_in_advance_is_the_sum_of_its_months():
    months = np.arange(12_000) / 12
    assert capitalise(120, 0.07, in_advance=12).value == pytest.approx(np.sum(10 * 1.07**-months))


def test_the_next_buyer_deducts_the_void_after_the_next_lease():
    lease = Lease(rent=100_000, market_rent=120_000, end=after(3), void_months=12)
    second_void = 120_000 / 1.07**15
    found = assets(dcf(lease, discount_rate=0.07, exit_yield=0.07)).plain
    assert_risk(found, 1_570_251.97 - second_void)


@pytest.mark.parametrize(
    ("lease", "assumed", "rents"),
    [
        ({"indexation": "CPI", "index_cap": 0.03}, {"inflation": 0.1}, [100, 103, 106.09]),
        ({"indexation": "CPI", "index_floor": 0.01}, {"inflation": -0.02}, [100, 101, 102.01]),
        ({"indexation": 0.1, "start": date(2020, 7, 1)}, {}, [105, 115.5, 127.05]),
        (
            {"steps": [{"date": after(1.5), "amount": 200}, {"date": after(-1), "amount": 5}]},
            {},
            [100, 150, 200],
        ),
        ({"next_review": after(2), "market_rent": 50}, {"growth": 0.1}, [100, 100, 60.5]),
        ({"next_review": after(2), "market_rent": 50, "upward_only": True}, {}, [100, 100, 100]),
        ({"end": after(1), "void_months": 6, "rent_free_months": 3}, {}, [100, 25, 100]),
        (
            {"end": after(1), "void_months": 12, "renewal_probability": 0.7},
            {"growth": 0.1},
            [100, 77, 113.3],
        ),
        (
            {"end": after(9), "break_date": after(1)},
            {"assume_breaks": True, "void_months": 6},
            [100, 50, 100],
        ),
        ({"end": after(0.5), "new_lease_years": 1, "void_months": 6}, {}, [50, 100, 50]),
        (
            {"rent": 0, "market_rent": 100, "void_months": 3},
            {"renewal_probability": 1},
            [75, 100, 100],
        ),
        ({"start": after(0.5), "indexation": 0.1}, {}, [50, 105, 115.5]),
    ],
)
def test_rents_year_by_year(lease, assumed, rents):
    assert yearly("rent", dcf(Lease(**{"rent": 100, **lease})), 3, **assumed) == pytest.approx(
        rents
    )


def test_costs_income_and_spending():
    subject = dcf(
        Lease(rent=1000, area=10, end=after(1), void_months=6, renewal_probability=0.5),
        Lease(rent=3000),
        operating_costs=100,
        recoverable_costs=800,
        other_income=50,
        ground_rent=30,
        capital_spending=20,
        capital_projects=[{"date": after(2), "amount": 500}],
        letting_fee=0.1,
        improvements=4,
        inflation=0.1,
        share=0.5,
    )
    second = projected(subject).data["years"][1]
    whole = {
        "rent": 3750,
        "costs": 990,
        "recoveries": 880 * (1 - 0.25 * 0.25),
        "other_income": 55,
        "ground_rent": 30,
        "noi": 3750 - 990 + 825 + 55 - 30,
        "letting_costs": 0.5 * (100 + 44),
        "capital_spending": 522,
    }
    assert {key: 2 * second[key] for key in whole} == pytest.approx(whole)


def test_sale_costs_and_a_discount_rate_from_a_value():
    subject = dcf(Lease(rent=60), holding_period=1, sale_costs=0.02)
    assert assets(subject).value == pytest.approx((60 + 980) / 1.08)
    book = value_portfolio(holding(subject.replace(value=1000))).properties
    assert book.figure("rate") == pytest.approx([0.04])


def test_letting_assumptions_pass_from_portfolio_to_sector_to_property_to_lease():
    def second_year(sector="Office", own=None, lease=None):
        subject = dcf(
            Lease(rent=12, end=after(1), void_months=lease), sector=sector, void_months=own
        )
        return yearly("rent", subject, void_months=1, sectors={"Office": Letting(void_months=2)})[1]

    got = [second_year("Retail"), second_year(), second_year(own=3), second_year(own=3, lease=4)]
    assert got == pytest.approx([11, 10, 9, 8])


def test_returns_before_and_after_debt():
    subject = dcf(Lease(rent=80), exit_yield=0.08, holding_period=1)
    data = projected(subject, loan(on="A", balance=500, rate=0.04, payments_per_year=1)).data
    assert (data["irr_before_debt"], data["irr_after_debt"]) == pytest.approx((0.08, 0.12))
    assert data["multiple_after_debt"] == pytest.approx(1.12)
    assert data["years"][0]["debt_service"] == pytest.approx(20)


def test_every_irr_is_found():
    assert internal_rates([-1000, 2500, -1540], [0, 1, 2]) == pytest.approx([0.1, 0.4])
    assert len(internal_rates([-1000, 2500, -1600], [0, 1, 2])) == 0


def test_irr_on_dates_matches_excels_xirr():
    days = np.array([0, 60, 303, 411, 456]) / 365
    assert internal_rates([-10_000, 2750, 4250, 3250, 2750], days) == pytest.approx(
        [0.373362535], abs=1e-8
    )


def test_the_lack_of_an_irr_is_explained():
    subject = dcf(Lease(rent=800), exit_yield=0.08, holding_period=1)
    free = loan(on="A", balance=10_001, rate=0, payments_per_year=1)
    assert "no IRR after debt, as no money is put in" in projected(subject, free).finding


def test_effective_duration_against_flow_through():
    subject = building(Lease(rent=60), method="growth", discount_rate=0.08, growth=0.02)
    line = projected(subject).charts[1].lines[0]
    assert line.y == pytest.approx((1 - line.x) / 0.06, abs=1e-9)


def test_one_lease_alone():
    subject = dcf(Lease(rent=5), Lease(rent=7), operating_costs=3)
    assert projected(subject, settings={"property": "lease:1:A"}).data["years"][0][
        "noi"
    ] == pytest.approx(7)


def test_a_void_in_the_exit_year_is_pointed_out():
    def notes(**terms):
        subject = dcf(Lease(rent=5, end=after(10), void_months=6), **terms)
        return [note.text for note in narrative.valuation_notes(context(holding(subject)))]

    assert "stabilised income" in notes(exit_basis="next year")[0]
    assert not notes()
    assert not notes(exit_basis="next year", holding_period=5)


@given(portfolios())
def test_the_curve_and_the_parts_agree_with_the_whole(portfolio):
    changed = [
        each.replace(method=Method.DCF, exit_yield=each.yield_) for each in portfolio.properties
    ]
    studied = context(portfolio.replace(properties=changed))
    valuation = studied.valuation
    down, up = valuation.revalue(valuation.whole(), np.array([-1e-4, 1e-4]))[0]
    assert valuation.position().assets.leading(valuation.lead).dv01 == pytest.approx(
        (down - up) / 2
    )

    def rents(key):
        return np.array(
            [row["rent"] for row in cash_flow.STUDY.run(studied, {"property": key}).data["years"]]
        )

    if (valuation.properties.exposure.value > 0).all():
        assert sum(rents(f"property:{each.id}") for each in changed) == pytest.approx(
            rents("portfolio")
        )


def test_all_of_it_can_be_imported():
    portfolio = imported(
        "Property,Sector,Method,Discount rate,Exit yield,Rent,CPI cap,Collar,Rent steps,"
        "Renewal probability,Capex,Capital projects,Property void\n"
        'A,Office,DCF,8,6,100,4,1,"31/12/2028: 1,100; 01/06/2027: 105",70,5,2030-06-30=900,9'
    )
    subject = portfolio.properties[0]
    lease = subject.leases[0]
    assert (subject.method, subject.capital_projects[0].amount, subject.void_months) == (
        "dcf",
        900,
        9,
    )
    assert (lease.index_cap, lease.index_floor, lease.renewal_probability) == (0.04, 0.01, 0.7)
    assert [(step.date, step.amount) for step in lease.steps] == [
        (date(2027, 6, 1), 105),
        (after(2), 1100),
    ]
    sectors = imported(
        "Sector,Void,Letting fee\noffice,6,10%", SECTORS, portfolio
    ).assumptions.sectors
    assert sectors == {"Office": Letting(void_months=6, letting_fee=0.1)}
