"""The Projection, Clouds and Strategies tabs."""

import re

import numpy as np
import pytest

from propdesk.notes import texts
from propdesk.portfolio import InputError, Lease, Role, edits, load_portfolio, save_portfolio
from propdesk.portfolio.strategies import InvestmentPlan, Strategy
from propdesk.studies.shared.company import projection_model
from propdesk.studies.strategy import clouds, projection
from propdesk.studies.strategy.strategies import study as comparison
from propdesk.studies.study import Context
from tests.analytics.strategy.test_reference import homes, office
from tests.analytics.strategy.worlds import in_world, path, random_portfolio, random_series
from tests.builders import building, context, holding, loan

STUDIES = (projection.STUDY, clouds.STUDY, comparison.STUDY)
FOUR = ("mean_return", "volatility", "inflation_correlation", "shortfall_probability")


@pytest.fixture(scope="module")
def small(example):
    return edits.with_settings(example, "scenarios", {"paths": 200})


def compared(portfolio, **settings):
    result = comparison.STUDY.run(context(portfolio), settings)
    return result, {each["name"]: each for each in result.data["strategies"]}


def table(result, key):
    found = next(each for each in result.tables if each.key == key)
    return [dict(zip([c.key for c in found.columns], row, strict=True)) for row in found.rows]


def chart(result, title):
    return next(each for each in result.charts if each.title == title)


def test_the_papers_five_come_ready_made_and_differ(small):
    result, found = compared(small)
    assert len(found) == 5
    for key in FOUR[:3]:
        assert len({round(each[key], 6) for each in found.values()}) == 5
    for sector in ("Residential", "Retail", "Office"):
        shares = {name: each["allocation"][sector] for name, each in found.items()}
        assert max(shares, key=shares.get) == f"Only new {sector.lower()}"
    assert sum(found["No new investment"]["allocation"].values()) == pytest.approx(1)
    assert not any("cannot differ" in note for note in texts(result.notes))


def test_a_one_sector_portfolio_says_which_two_cannot_differ():
    result, found = compared(in_world(holding(office()), *random_series(1, 8, 30)[:8]))
    assert len({each["mean_return"] for each in found.values()}) == 4
    said = " ".join(texts(result.notes))
    assert '"Only new office" cannot differ from "Base case" here: all that you hold is' in said
    assert "no net rent from Residential and Retail today" in said
    assert found["Base case"]["return_on_equity"] == pytest.approx(
        found["Base case"]["mean_return"]
    )


def test_the_same_seed_gives_the_same_result(small):
    first = compared(small)[1]
    other = compared(edits.with_settings(small, "scenarios", {"paths": 200, "seed": 2}))[1]
    assert first != other
    assert compared(small)[1] == first


def test_the_statements_add_up_and_the_sectors_give_the_company(small):
    def run(**settings):
        return projection.STUDY.run(context(small), {"scenario": 7, **settings})

    company = run(strategy="retail")
    for row in table(company, "profit_and_loss"):
        parts = [row[key] for key in row if key not in ("year", "net_rent", "profit")]
        assert sum(parts) == pytest.approx(row["profit"])
    for row in table(company, "cash_flow"):
        assert sum(row[key] for key in row if key not in ("year", "payout")) == pytest.approx(
            row["payout"]
        )
    sectors = [run(strategy="retail", sector=s).data for s in ("Office", "Retail", "Residential")]
    for key in ("profit", "equity", "payout"):
        total = sum(each["years"][-1][key] for each in sectors)
        assert total == pytest.approx(company.data["years"][-1][key])


def test_one_scenario_is_lit_in_every_cloud_without_projecting_again(small, monkeypatch):
    result = clouds.STUDY.run(context(small))
    total = chart(result, "Total return").cloud
    assert result.data["scenario"] == total.paths.mean(axis=1).argmin() + 1
    assert result.data["drivers"][0]["name"] in ("Price inflation", "Long rate")
    monkeypatch.setattr(projection_model, "paths_of", None)
    shown = {"show": ("debt", "series:GDP growth"), total.click.setting: total.click.values[53]}
    drawn = [
        each for each in clouds.STUDY.run(context(small), shown).charts if hasattr(each, "cloud")
    ]
    assert [each.title for each in drawn[3:]] == ["Debt (EUR)", "GDP growth"]
    for each in drawn:
        assert each.lines[1].y.tolist() == each.cloud.paths[53].tolist()
        assert each.lines[0].y == pytest.approx(each.cloud.paths.mean(axis=0))
        assert each.bands[0].high == pytest.approx(np.percentile(each.cloud.paths, 95, axis=0))


def test_arrows_run_from_the_base_case_to_the_strategy_with_that_change(small):
    own = [Strategy(id="a", name="A"), Strategy(id="b", name="B", contract_years=10)]
    result, found = compared(small.replace(strategies=own))
    arrows = {each.name: each for each in chart(result, "Each instrument's effect").arrows}
    places = [(each["mean_return"], each["volatility"]) for each in found.values()]
    assert [arrows["10-year contracts"].start, arrows["10-year contracts"].end] == places
    (more_debt, _) = chart(result, "The effect of debt").arrows
    assert more_debt.end[1] > more_debt.start[1]


def test_acceptable_ranges_are_shaded_and_judged(small):
    least = compared(small)[1]["Base case"]["mean_return"]
    result, found = compared(small, min_mean_return=least, max_volatility=0.5)
    (region,) = result.charts[0].regions
    assert (region.left, region.right, region.bottom, region.top) == (least, None, None, 0.5)
    assert all(each["acceptable"] == (each["mean_return"] >= least) for each in found.values())


def test_a_point_of_the_grid_keeps_its_figures_as_a_strategy(small):
    grid = {"search": True, "grid_steps": 1, "grid_sales": "", "grid_contract_years": "3; 10"}
    axes = {"across": "return on equity", "up": "covenant probability", "grid_loan_years": ""}
    result, _ = compared(small, **grid, **axes)
    assert "Of 18 points" in result.answers[0]
    point = result.data["frontier"][-1]
    keep, _ = compared(small, **grid, **axes, point=point["point"])[0].actions
    kept = compared(keep.portfolio)[1]
    assert len(kept) == 6
    assert kept[f"Point {point['point']}"]["return_on_equity"] == point["return_on_equity"]


def test_a_projection_reports_progress_and_can_be_cancelled(small):
    seen = []

    def checkpoint(done=None):
        seen.extend([] if done is None else [done])
        if seen and seen[-1] > 0.7:
            raise InterruptedError

    at = context(small.replace(loans=small.loans[1:]))
    with pytest.raises(InterruptedError):
        comparison.STUDY.run(Context(at.valuation, at.formats, checkpoint))
    assert seen == sorted(seen)
    assert len(comparison.STUDY.run(at).data["strategies"]) == 5


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"strategies": [Strategy(id="a", name="A", sectors={"Ofice": 100})]}, '"A".*"Ofice"'),
        ({"strategies": [Strategy(id="a", name="A", countries={"Oz": 100})]}, 'country "Oz"'),
        ({"investment_plans": [InvestmentPlan(id="p", sector="Office", units=3)]}, "price a unit"),
        ({"investment_plans": [InvestmentPlan(id="p", amount=3)]}, "Plan 1 .* no sector"),
    ],
)
def test_a_fault_in_a_strategy_or_plan_is_named(changes, words):
    result = comparison.STUDY.run(context(in_world(holding(office())).replace(**changes)))
    assert (result.refused, result.needs) == (True, "strategies")
    assert re.search(words, result.finding)


def test_an_allocation_must_add_up():
    with pytest.raises(InputError, match="add up to 90"):
        Strategy(id="a", name="A").replace(sectors={"Office": 50, "Retail": 40})


@pytest.mark.parametrize(
    "world",
    [
        in_world(holding(homes(sell=True, sale_year=2027)), years=3),
        in_world(holding(office(), loan(balance=9e6, max_ltv=0.5)), years=1),
        in_world(holding(homes(), building(Lease(rent=1), sector="Office"), loan(on="A"))),
        in_world(holding(homes(), building(Lease(rent=1), yield_=0.05, operating_costs=99))),
        in_world(holding(homes()), without=[Role.HOUSE_PRICE_GROWTH, Role.RETAIL_SUPPLY_GROWTH]),
        in_world(holding(office()), path(Role.PRICE_INFLATION, [0, -3, 9, -1])),
        in_world(random_portfolio(5), *random_series(5, 4, 30)),
    ],
)
@pytest.mark.parametrize("study", STUDIES, ids=lambda study: study.key)
def test_awkward_portfolios_get_an_answer_in_words(world, study):
    result = study.run(context(world))
    assert result.needs is None
    assert all(each.rows for each in result.tables)
    assert not re.search(
        r"\b(nan|inf)\b", " ".join([result.finding, *result.answers, *texts(result.notes)])
    )


def test_strategies_and_plans_are_saved(tmp_path):
    portfolio = holding(office()).replace(
        strategies=[Strategy(id="a", name="A", sectors={"Office": 100}, target_ltv=0.3)],
        investment_plans=[InvestmentPlan(id="p", sector="Office", amount=5.0)],
    )
    save_portfolio(portfolio, tmp_path / "a.propdesk")
    assert load_portfolio(tmp_path / "a.propdesk") == portfolio
