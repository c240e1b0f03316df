"""What every study owes, on any portfolio."""

import re

import pytest
from hypothesis import given, settings

from propdesk.notes import texts
from propdesk.portfolio import (
    Asset,
    Assumptions,
    Lease,
    Liability,
    Loan,
    Property,
    StressTest,
    edits,
)
from propdesk.portfolio.fields import specs
from propdesk.studies.rates import overview
from propdesk.studies.registry import STUDIES
from propdesk.studies.study import MADE_UP
from propdesk.text.kinds import Kind
from tests.builders import after, building, context, holding, loan, portfolios
from tests.studies.rates.test_rates import (
    table,
)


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
    assert MADE_UP in texts(result.notes)


@pytest.mark.parametrize("study", STUDIES, ids=lambda study: study.key)
def test_a_study_without_data_says_what_it_lacks(study):
    if study.command.reads != "portfolio":
        result = study.run(context(holding()))
        assert (result.needs or result.edits) == study.needs
        return
    assert study.run(context(holding())).needs == "properties"
    assert study.run(context(holding(building(Lease(rent=1))))).needs == "corrections"


@settings(max_examples=12)
@given(portfolios())
def test_no_study_puts_nan_into_words(portfolio):
    for study in STUDIES:
        result = study.run(context(portfolio))
        words = " ".join(
            [result.finding, *texts(result.notes), *(step.text for step in result.working)]
        )
        assert not re.search(r"\b(nan|inf)\b", words)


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
        words = " ".join([result.finding, *result.answers, *texts(result.notes)])
        assert result.finding
        assert not re.search(r"\b(nan|inf)\b", words)


@pytest.mark.parametrize("seed", [0, 2**32 - 1, 2**53 - 1])
@pytest.mark.parametrize(
    ("key", "fewer"),
    [("risk", {"paths": 1000}), ("tails", {"resamples": 100}), ("scenarios", {"paths": 20})],
)
def test_a_saved_seed_is_kept(example, key, fewer, seed):
    [study] = [each for each in STUDIES if each.key == key]
    portfolio = edits.with_settings(example, key, {"seed": seed, **fewer})
    assert specs(study.settings)["seed"].kind is Kind.SEED
    assert study.saved_settings(portfolio)[0].seed == seed
    assert not study.run(context(portfolio)).needs


def test_a_unit_is_declared_and_not_written_into_a_label():
    records = [Lease, Property, Loan, Assumptions, StressTest, *(each.settings for each in STUDIES)]
    labels = [spec.label for record in records for spec in specs(record).values()]
    assert [each for each in labels if re.search(r"\((months|years|bp|%)\)", each)] == []
