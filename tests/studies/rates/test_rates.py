"""The tabs on value and rate risk."""

import numpy as np
import pytest
from hypothesis import given

from propdesk.notes import texts
from propdesk.portfolio import Lease, edits
from propdesk.studies.rates import overview, value_and_yield
from propdesk.studies.rates.debt_and_equity import study as debt_and_equity
from propdesk.studies.shared.totals import loan_brief
from tests.builders import after, building, context, holding, loan, portfolios, three_properties


def figures(result):
    return {each.column.key: each.value for each in result.figures}


def table(result, key):
    found = next(each for each in result.tables if each.key == key)
    return [dict(zip([c.key for c in found.columns], row, strict=True)) for row in found.rows]


def test_letting_measures():
    portfolio = holding(
        building(
            Lease(tenant="Big", rent=300, area=30, end=after(10), break_date=after(2)),
            Lease(tenant="Small", rent=100, area=10, end=after(2), break_date=after(-1)),
            Lease(market_rent=100, area=60),
            yield_=0.05,
        ),
        building(Lease(tenant="SMALL", rent=1000), name="B", yield_=0.05, share=0.5),
    )
    result = overview.STUDY.run(context(portfolio))
    assert figures(result)["years_to_expiry"] == pytest.approx(8)
    assert figures(result)["years_to_break"] == pytest.approx(2)
    assert figures(result)["vacancy"] == pytest.approx(0.1)
    assert table(result, "sector_income")[0]["vacant_area"] == pytest.approx(0.6)
    assert [(row["tenant"], row["rent"]) for row in table(result, "tenants")] == [
        ("Small", 600),
        ("Big", 300),
    ]
    profile = next(chart for chart in result.charts if "expiry" in chart.title)
    at_expiry, at_break = (
        dict(zip(profile.categories, b.heights, strict=True)) for b in profile.bars
    )
    assert (at_expiry["2028"], at_expiry["2036"], at_break["2028"]) == (100, 300, 400)
    assert "1 lease with no end date" in " ".join(texts(result.notes))


def test_the_headline_is_a_full_revaluation():
    result = overview.STUDY.run(context(holding(building(Lease(rent=1000), yield_=0.065))))
    assert "takes 13.3%" in result.finding


def test_the_three_readings_at_a_shift():
    study, portfolio = value_and_yield.STUDY, holding(building(Lease(rent=50), yield_=0.05))
    result = study.run(context(portfolio), {"shift": -73})
    d = 0.0073
    expected = {
        "exact": 50 / 0.0427,
        "by_duration": 1000 * (1 + 20 * d),
        "by_convexity": 1000 * (1 + 20 * d + 400 * d * d),
    }
    assert {key: figures(result)[key] for key in expected} == pytest.approx(expected)
    exact = result.charts[0].lines[0]
    assert exact.y == pytest.approx(50 / (0.05 + exact.x / 1e4))


def test_the_curve_stops_before_a_yield_reaches_zero():
    portfolio = holding(building(Lease(rent=50), yield_=0.015))
    result = value_and_yield.STUDY.run(context(portfolio), {"shift": -200})
    assert "undefined" in result.finding
    assert np.isnan(table(result, "shocks")[0]["exact"])
    assert "stops at" in result.notes[0].text


@pytest.mark.parametrize(
    ("subject", "basis", "value"),
    [
        ("property:A", "gross", 1_384_110.03),
        ("property:A", "equity", 637_811.18),
        ("loan:Loan B", "gross", 478_272.41),
        ("sector:Unclassified", "equity", 3_013_666.18),
    ],
)
def test_any_subject_has_a_curve_and_its_working(subject, basis, value):
    settings = {"subject": subject, "basis": basis, "shift": 0}
    result = value_and_yield.STUDY.run(context(three_properties()), settings)
    assert figures(result)["exact"] == pytest.approx(value, abs=0.005)
    assert f"{value:,.2f}" in " ".join(step.text for step in result.working)


def test_a_saved_subject_that_is_gone_falls_back_with_a_note():
    portfolio = edits.with_settings(
        three_properties(), "value-and-yield", {"subject": "property:Z"}
    )
    result = value_and_yield.STUDY.run(context(portfolio))
    assert "the portfolio" in result.finding
    assert "no longer applies" in result.notes[0].text


def test_the_effective_switch_changes_what_leads():
    subject = building(Lease(rent=60, indexation="CPI"), yield_=0.06, method="capitalisation")
    result = value_and_yield.STUDY.run(context(holding(subject, lead="effective")))
    assert figures(result)["effective_duration"] == pytest.approx(15.666667)
    assert figures(result)["exact"] == pytest.approx(60 * 1.01 / 0.07)


def test_the_yearly_schedule_matches_excel():
    portfolio = holding(loan(balance=125_000, rate=0.09, years=30, amortisation_years=30))
    second = table(debt_and_equity.STUDY.run(context(portfolio)), "schedule")[1]
    assert (second["interest"], second["principal"]) == pytest.approx(
        (11_135.23, 934.11), abs=0.005
    )


@given(portfolios())
def test_the_schedule_by_year_is_the_sum_of_the_loans_own(portfolio):
    def paid(**chosen):
        result = debt_and_equity.STUDY.run(context(portfolio), chosen)
        rows = table(result, "schedule") if result.tables else []
        return np.array([sum(row[key] for row in rows) for key in ("interest", "principal")])

    assert paid() == pytest.approx(
        sum(paid(loan=f"loan:{n.id}") for n in portfolio.loans), abs=1e-4
    )
    assert paid()[1] == pytest.approx(sum(n.balance for n in portfolio.loans))


@pytest.mark.parametrize(
    ("kind", "measure"),
    [("fixed", "duration"), ("pay-fixed swap", "dv01"), ("receive-fixed swap", "dv01")],
)
def test_a_loans_editor_shows_only_what_its_row_in_the_table_shows(kind, measure):
    owner = holding(building(Lease(rent=80_000), yield_=0.07))
    seen = context(owner.replace(loans=(loan(type=kind, market_rate=0.0499),)))
    [row] = table(debt_and_equity.STUDY.run(seen), "loan_risk")
    assert figures(loan_brief(seen, "L")) == {
        key: row[key] for key in ("value", "payment", measure)
    }
