import re

import numpy as np
import pytest
from hypothesis import given, settings

from propdesk.changes import bulk_edits
from propdesk.changes.bulk_edits import Operation, bulk_edit
from propdesk.portfolio import Asset, InputError, Lease, Liability, StressTest, edits
from propdesk.studies.rates import debt_and_equity, overview, value_and_yield
from propdesk.studies.registry import STUDIES
from propdesk.studies.study import MADE_UP
from propdesk.valuation import value_portfolio
from tests.builders import after, building, context, holding, loan, portfolios, three_properties


def figures(result):
    return {each.column.key: each.value for each in result.figures}


def table(result, key):
    found = next(each for each in result.tables if each.key == key)
    return [dict(zip([c.key for c in found.columns], row, strict=True)) for row in found.rows]


def test_the_example_is_as_described(example):
    result = overview.STUDY.run(context(example))
    weights = {row["sector"]: row["weight"] for row in table(result, "sectors")}
    assert weights == pytest.approx(
        {"Residential": 0.35, "Retail": 0.35, "Office": 0.30}, abs=0.005
    )
    assert len(example.properties) == 20


@pytest.mark.parametrize("study", STUDIES, ids=lambda study: study.key)
def test_the_example_fills_every_study_and_is_labelled(study, example):
    result = study.run(context(example))
    assert result.needs is None
    assert all(each.rows for each in result.tables)
    assert MADE_UP in result.notes


@pytest.mark.parametrize("study", STUDIES, ids=lambda study: study.key)
def test_a_study_without_data_says_what_it_lacks(study):
    if study.reads != "portfolio":
        result = study.run(context(holding()))
        assert (result.needs or result.edits) == study.remedy
        return
    assert study.run(context(holding())).needs == "properties"
    assert study.run(context(holding(building(Lease(rent=1))))).needs == "corrections"


@settings(max_examples=12)
@given(portfolios())
def test_no_study_puts_nan_into_words(portfolio):
    for study in STUDIES:
        result = study.run(context(portfolio))
        words = " ".join([result.finding, *result.notes, *(step.text for step in result.working)])
        assert not re.search(r"\b(nan|inf)\b", words)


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
    assert "1 lease with no end date" in " ".join(result.notes)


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
    assert "stops at" in result.notes[0]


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
    assert "no longer applies" in result.notes[0]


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


def field(title):
    return next(each for each in bulk_edits.FIELDS if each.title == title)


def test_a_bulk_shift_moves_a_solved_yield_and_keeps_the_valuers_figure():
    portfolio = holding(
        building(Lease(rent=50), yield_=0.05),
        building(Lease(rent=50), name="B", value=1000),
        building(Lease(rent=50), name="C", method="growth", discount_rate=0.07, growth=0.02),
        building(name="D", method="external", value=9, value_down=10, value_up=8.1, shift=0.01),
        building(Lease(rent=50), name="E", yield_=0.05),
    )
    what = field("Yield or discount rate")
    edit = bulk_edit(
        value_portfolio(portfolio), set("ABCD"), what, Operation.ADD_BASIS_POINTS, 25.0
    )
    values = value_portfolio(edit.portfolio).properties.exposure.value
    assert values == pytest.approx([50 / 0.0525] * 3 + [9, 1000])
    assert edit.portfolio.properties[0].yield_ == 0.0525
    assert edit.portfolio.properties[1].value == 1000
    assert edit.summary == "Changes 3 properties. Left alone, with no such figure to change: D."


def test_a_bulk_edit_fails_whole_and_names_the_record():
    with pytest.raises(InputError, match=r"C, Yield: It must be above 0%"):
        bulk_edit(
            value_portfolio(three_properties()),
            None,
            bulk_edits.FIELDS[0],
            Operation.ADD_BASIS_POINTS,
            -650.0,
        )


def test_scaling_market_rents_starts_from_the_passing_rent_where_there_is_none():
    edit = bulk_edit(
        value_portfolio(three_properties()), None, field("Market rent"), Operation.SCALE, -10.0
    )
    assert [p.leases[0].market_rent for p in edit.portfolio.properties] == [90_000, 90_000, 81_000]


_FLAT = building(Lease(rent=50), yield_=0.05)
_OWED = Liability(id="1", date=after(5), amount=100)
_EXTERNAL = building(name="E", method="external", value=9, value_down=10, value_up=8.1, shift=0.01)
AWKWARD = {
    "negative equity": [_FLAT, loan(on="A", balance=5000, max_ltv=0.5, min_debt_cover=1)],
    "matured loan": [_FLAT, loan(on="A", balance=500, years=-1, min_interest_cover=2)],
    "empty loan": [_FLAT, loan(on="A", balance=0, max_ltv=0.5, min_interest_cover=2)],
    "swap alone": [_FLAT, loan(type="receive-fixed swap", balance=500)],
    "matured swap": [_FLAT, loan(type="pay-fixed swap", years=-1)],
    "loans alone": [loan(max_ltv=0.5)],
    "cash alone": [Asset(id="c", name="c", amount=5)],
    "no income": [building(Lease(), yield_=0.05), loan(on="A")],
    "costs above rent": [_FLAT.replace(operating_costs=80), loan(on="A", balance=5)],
    "external alone": [_EXTERNAL, loan(on="E", balance=5, min_interest_cover=2)],
    "one unvalued": [_FLAT, building(Lease(rent=1), name="B"), loan(on="B", balance=5, max_ltv=1)],
    "tiny exit yield": [_FLAT.replace(method="dcf", discount_rate=0.01, exit_yield=0.002)],
    "growth near the rate": [_FLAT.replace(method="growth", discount_rate=0.05, growth=0.049)],
}


@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_portfolios_give_a_result_in_every_study(case):
    fall = StressTest(id="s", name="Fall", rates=-600, market_rents=-0.5, inflation=0.2)
    portfolio = holding(*AWKWARD[case], _OWED, fall)
    studied = context(portfolio.replace(earlier=portfolio.replace(valuation_date=after(-1))))
    for study in STUDIES:
        result = study.run(studied)
        words = " ".join([result.finding, *result.answers, *result.notes])
        assert result.finding
        assert not re.search(r"\b(nan|inf)\b", words)
