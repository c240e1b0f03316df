from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from propdesk.notes import texts
from propdesk.portfolio import Lease, Method, edits
from propdesk.portfolio.edits import Target
from propdesk.studies.shared import narrative
from propdesk.valuation import property_values, value_portfolio
from tests.builders import (
    TODAY,
    after,
    assert_risk,
    building,
    context,
    holding,
    loan,
    portfolios,
    three_properties,
)


def assets(*items, **assumptions):
    return value_portfolio(holding(*items, **assumptions)).position().assets


def notes(*items, **assumptions):
    return " ".join(texts(narrative.valuation_notes(context(holding(*items, **assumptions)))))


def by_hand(*pieces, y=0.07):
    """Each piece is a rent, and the years from which and until which it is paid."""
    return sum(rent * ((1 + y) ** -start - (1 + y) ** -stop) / y for rent, start, stop in pieces)


EVER = np.inf
UNDER, OVER = {"rent": 80, "market_rent": 100}, {"rent": 120, "market_rent": 100}


@pytest.mark.parametrize(
    ("lease", "pieces", "note"),
    [
        (UNDER, [(80, 0, 2.5), (100, 2.5, EVER)], "2.5 years"),
        ({**UNDER, "next_review": after(2), "end": after(9)}, [(80, 0, 2), (100, 2, EVER)], ""),
        ({**UNDER, "next_review": after(9), "end": after(2)}, [(80, 0, 2), (100, 2, EVER)], ""),
        (
            {**UNDER, "next_review": after(-7), "review_cycle": 5},
            [(80, 0, 3), (100, 3, EVER)],
            "rolled",
        ),
        ({**UNDER, "next_review": after(-1)}, [(100, 0, EVER)], "due now"),
        ({**UNDER, "end": after(-1), "void_months": 6}, [(100, 0.5, EVER)], "expired"),
        ({**UNDER, "end": TODAY}, [(100, 0, EVER)], ""),
        ({**OVER, "next_review": after(2), "end": after(9)}, [(120, 0, 2), (100, 2, EVER)], ""),
        (
            {**OVER, "next_review": after(2), "end": after(9), "upward_only": True},
            [(120, 0, 9), (100, 9, EVER)],
            "",
        ),
        (
            {**UNDER, "next_review": after(2), "end": after(9), "upward_only": True},
            [(80, 0, 2), (100, 2, EVER)],
            "",
        ),
        (
            {**OVER, "next_review": after(4), "upward_only": True},
            [(120, 0, 4), (100, 4, EVER)],
            "no end date",
        ),
        (
            {
                **UNDER,
                "next_review": after(2),
                "end": after(5),
                "void_months": 9,
                "rent_free_months": 3,
            },
            [(80, 0, 2), (100, 2, 5), (100, 6, EVER)],
            "",
        ),
        ({**UNDER, "end": after(9), "break_date": after(4)}, [(80, 0, 9), (100, 9, EVER)], ""),
        (
            {
                **UNDER,
                "end": after(9),
                "break_date": after(4),
                "assume_break": True,
                "void_months": 12,
            },
            [(80, 0, 4), (100, 5, EVER)],
            "",
        ),
        (
            {**UNDER, "end": after(9), "break_date": after(-1), "assume_break": True},
            [(80, 0, 9), (100, 9, EVER)],
            "",
        ),
        ({"market_rent": 100, "void_months": 18}, [(100, 1.5, EVER)], ""),
        (
            {"market_rent": 100, "void_months": 6, "end": after(5)},
            [(100, 0, 5), (100, 5.5, EVER)],
            "no step to come",
        ),
        (
            {**UNDER, "start": after(1), "end": after(6)},
            [(80, 1, 6), (100, 6, EVER)],
            "before the start",
        ),
    ],
)
def test_when_a_lease_reverts(lease, pieces, note):
    subject = building(Lease(**lease), yield_=0.07)
    assert assets(subject).value == pytest.approx(by_hand(*pieces), rel=1e-12)
    assert note in notes(subject) if note else not notes(subject)


def test_a_lease_overrides_the_portfolios_assumptions():
    terms = {**UNDER, "end": after(9), "break_date": after(4)}
    assumed = {"assume_breaks": True, "void_months": 12}
    follows = assets(building(Lease(**terms), yield_=0.07), **assumed)
    own = assets(
        building(Lease(**terms, assume_break=False, void_months=0), yield_=0.07), **assumed
    )
    assert follows.value == pytest.approx(by_hand((80, 0, 4), (100, 5, EVER)))
    assert own.value == pytest.approx(by_hand((80, 0, 9), (100, 9, EVER)))


def test_reference_cases_by_lease():
    void = Lease(rent=100_000, market_rent=120_000, end=after(3), void_months=12)
    assert_risk(assets(building(void, yield_=0.07)).plain, 1_570_251.97)
    vacant = Lease(market_rent=100_000, void_months=18)
    assert_risk(assets(building(vacant, yield_=0.07)).plain, 1_290_702.92, 15.687583, 451.4921)
    under = building(Lease(rent=80_000, market_rent=100_000), yield_=0.07)
    assert_risk(assets(under, timing="quarterly in advance").plain, 1_444_152.75)


def test_costs_share_and_purchasers_costs():
    subject = building(Lease(rent=100), yield_=0.05, operating_costs=20, share=0.25)
    assert_risk(assets(subject, purchasers_costs=0.068).plain, 80 / 0.05 / 1.068 / 4, 20, 800)


def test_cpi_linked_capitalisation():
    lease = Lease(rent=100_000, indexation="CPI")
    risk = assets(building(lease, yield_=0.06, method=Method.CAPITALISATION))
    assert_risk(risk.plain, 1_666_666.67, 16.666667)
    assert_risk(risk.effective, 1_666_666.67, 15.666667, 522.22)


def test_inflation_reaches_costs_but_not_a_fixed_uplift():
    subject = building(
        Lease(rent=100, indexation=0.02),
        yield_=0.05,
        operating_costs=20,
        method=Method.CAPITALISATION,
        inflation_response=0.5,
    )
    assert assets(subject).effective.duration == pytest.approx(20 + 0.5 * 20 / 80)


def test_growth_method_with_a_review_cycle_and_flow_through():
    subject = building(
        Lease(rent=1, review_cycle=5), method="growth", discount_rate=0.1, growth=0.04
    )
    assert assets(subject).value == pytest.approx(15.5008, abs=5e-5)
    yearly = subject.replace(leases=[Lease(rent=70)], operating_costs=10)
    risk = assets(yearly, flow_through=0.4)
    assert_risk(risk.plain, 1000, 1 / 0.06)
    assert_risk(risk.effective, 1000, 0.6 / 0.06)


def test_external_values():
    subject = building(
        method="external", value=1000, value_down=1160, value_up=880, shift=0.01, share=0.5
    )
    assert_risk(assets(subject, purchasers_costs=0.05).plain, 500, 14, 400)
    assert "unlikely duration" in notes(subject.replace(value_down=880, value_up=1160))


def test_the_value_wins_over_the_yield_and_the_gap_is_noted():
    subject = building(
        Lease(rent=10_000, market_rent=15_000, end=after(3)), value=286_383, yield_=0.06
    )
    book = value_portfolio(holding(subject)).properties
    assert book.exposure.value == pytest.approx([286_383])
    assert book.figure("yield") == pytest.approx([0.05], abs=5e-5)
    assert book.figure("income") / book.figure("gross") == pytest.approx([0.0349], abs=5e-5)
    assert book.figure("market_income") / book.figure("gross") == pytest.approx([0.0524], abs=5e-5)
    at_six = by_hand((10_000, 0, 3), (15_000, 3, EVER), y=0.06)
    assert f"{at_six:,.0f}" in notes(subject)
    assert assets(subject.replace(hold_value=False)).value == pytest.approx(at_six)


def test_equity_reference_values():
    valuation = value_portfolio(three_properties())
    assert_risk(valuation.by_property().equity[0].plain, 637_811.18, 23.826670, 843.9023)
    whole = valuation.position()
    assert_risk(whole.assets.plain, 4_238_237.43, 14.467759, 426.7693)
    assert_risk(whole.debt.plain, 1_224_571.25, 5.927533, 45.0910)
    assert_risk(whole.equity.plain, 3_013_666.18, 17.937989, 581.8602)
    assert whole.net_asset_value == pytest.approx(4_238_237.43 - 1_300_000, abs=0.005)
    assert whole.ltv == pytest.approx(1_300_000 / 4_238_237.43)


def test_a_loan_on_several_properties_is_shared_by_value():
    small, large = (
        building(Lease(rent=rent), name=n, yield_=0.05) for n, rent in (("A", 10), ("B", 30))
    )
    each = value_portfolio(holding(small, large, loan(on="AB", balance=400))).by_property()
    assert each.face_debt == pytest.approx([100, 300])
    assert each.equity.value == pytest.approx([100, 300])


def test_a_share_in_a_property_does_not_scale_its_loan_and_says_so():
    half = building(Lease(rent=100), yield_=0.05, share=0.5)
    assert "loan share" in notes(half, loan(on="A", balance=600))
    assert (
        value_portfolio(holding(half, loan(on="A", balance=600, share=0.5))).position().ltv == 0.3
    )


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({}, "needs a yield or a value"),
        ({"method": "growth", "discount_rate": 0.05, "growth": 0.05}, "no limit"),
        ({"method": "external", "value": 5}, "Value down"),
        ({"value": 1}, "No rate"),
        ({"method": "dcf", "discount_rate": 0.05, "exit_yield": 0}, "Exit yield: At zero"),
        ({"yield_": 0.05, "leases": ()}, "no lease"),
        ({"yield_": 0.05, "leases": [Lease(rent=1, start=after(2), end=after(1))]}, "ends before"),
    ],
)
def test_one_bad_property_leaves_the_rest_valued_and_the_totals_marked(fields, words):
    good = building(Lease(rent=100), yield_=0.05)
    bad = building(Lease(rent=100), name="Bad").replace(**fields)
    valuation = value_portfolio(holding(good, bad, loan(on=["Bad"], balance=500)))
    assert not valuation.complete
    assert (valuation.position().assets.value, valuation.position().face_debt) == pytest.approx(
        (2000, 500)
    )
    assert "Bad" in narrative.incomplete(valuation)
    assert words in narrative.fault_notes(valuation)[0].text


def test_an_edit_revalues_one_property(example, monkeypatch):
    before, valued = value_portfolio(example), []
    afresh = property_values._value_afresh
    monkeypatch.setattr(
        property_values, "_value_afresh", lambda p, *a: valued.extend(p) or afresh(p, *a)
    )
    edited = edits.change(example, {Target("lease", "p9", 0): {"rent": 1}})
    value_portfolio(edited, before)
    assert [each.id for each in valued] == ["p9"]


@given(portfolios(), st.randoms())
def test_reuse_gives_what_a_fresh_valuation_gives(portfolio, draw):
    changed, target = edits.add_lease(portfolio, draw.choice(portfolio.properties).id)
    changed = edits.change(changed, {target: {"rent": 5000, "end": date(2030, 1, 1)}})
    changed = changed.replace(properties=draw.sample(changed.properties, len(changed.properties)))
    reused, fresh = value_portfolio(changed, value_portfolio(portfolio)), value_portfolio(changed)
    assert reused.properties.exposure.money == pytest.approx(fresh.properties.exposure.money)
    assert reused.properties.leases.rent.tolist() == fresh.properties.leases.rent.tolist()
    assert reused.properties.remarks == fresh.properties.remarks


@given(portfolios())
def test_closed_forms_equal_differences(portfolio):
    valuation, step = value_portfolio(portfolio), 1e-4
    position = valuation.position()
    curves = valuation.revalue(valuation.whole(), np.array([-step, 0, step]))
    for (down, now, up), side in zip(curves, (position.assets, position.debt), strict=True):
        risk = side.leading(valuation.lead)
        assert risk.value == pytest.approx(now, rel=1e-10)
        assert risk.money_duration == pytest.approx((down - up) / (2 * step), rel=1e-4, abs=1e-3)
        assert risk.money_convexity == pytest.approx(
            (down + up - 2 * now) / step**2, rel=1e-4, abs=5
        )


@given(portfolios())
def test_the_parts_add_up_to_the_whole(portfolio):
    valuation = value_portfolio(portfolio)
    own = valuation.position(valuation.loans_alone(valuation.unsecured())).equity.money
    by_sector = sum(
        valuation.position(valuation.part(s)).equity.money for s in valuation.sectors().values()
    )
    whole = pytest.approx(valuation.position().equity.money, rel=1e-9, abs=1e-3)
    assert by_sector + own == whole
    assert valuation.by_property().equity.money.sum(axis=0) + own == whole


@given(portfolios())
def test_the_yield_solved_from_a_value_is_the_yield_that_gave_it(portfolio):
    book = value_portfolio(portfolio).properties
    given_values = [
        each.replace(value=value / each.share, yield_=None, discount_rate=None)
        for each, value in zip(portfolio.properties, book.exposure.value.tolist(), strict=True)
    ]
    solved = value_portfolio(portfolio.replace(properties=given_values)).properties
    assert solved.figure("rate") == pytest.approx(book.figure("rate"), abs=1e-10)


def test_unlikely_inputs_are_pointed_out():
    assert "under 1%" in notes(building(Lease(rent=100), yield_=0.0006))
    assert "under a fifth" in notes(building(Lease(rent=25_000, market_rent=30), yield_=0.06))
