from dataclasses import fields

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from propdesk.analytics.strategy import engine
from propdesk.analytics.strategy.statements import Statements
from propdesk.portfolio import Lease
from propdesk.portfolio.strategies import Strategy
from propdesk.studies.shared.company.coefficients import Coefficients
from propdesk.studies.shared.company.projection_model import Model
from tests.analytics.strategy.plain import Plain
from tests.analytics.strategy.worlds import in_world, random_portfolio, random_series
from tests.builders import after, building, context, holding

LINES = [each.name for each in fields(Statements)]
STRATEGIES = [
    Strategy(id="a", name="As planned"),
    Strategy(id="b", name="Low debt", target_ltv=0.1, contract_years=1, further_sales={"All": 30}),
    Strategy(
        id="c",
        name="High debt",
        target_ltv=0.6,
        contract_years=3,
        loan_years=2,
        sell_marked=False,
        sectors={"Office": 50, "Retail": 30, "Residential": 20},
        countries={"Spain": 100},
        further_sales={"Office": 100},
    ),
]
OTHER_COEFFICIENTS = Coefficients(
    constant_q=True,
    smoothing=0.6,
    discount_floor=0.045,
    market_uplift=0.1,
    office_growth=-0.01,
    retail_growth=0.005,
    other_growth=0.01,
    new_growth=0.002,
    supply_response=0.4,
    supply_lag=1,
    wage_share=0.8,
    void_months=10,
    void_response=3,
    shortest_void=1,
    longest_void=26,
    sale_years=4,
    loan_spread=0.02,
)


def outcomes(portfolio, coefficients, by_sector=True):
    model = Model(context(portfolio), coefficients)
    setup = model.setup(STRATEGIES)
    return setup, list(
        model.projector(setup, by_sector=by_sector).run(setup.policies, lambda _: None)
    )


@pytest.mark.parametrize("seed", range(10))
def test_the_fast_projection_equals_the_plain_one(seed):
    portfolio = in_world(random_portfolio(seed), *random_series(seed, years=13, count=3))
    coefficients = OTHER_COEFFICIENTS if seed % 2 else Coefficients(constant_q=True)
    valuation, (setup, fast) = context(portfolio).valuation, outcomes(portfolio, coefficients)
    for scenario in range(3):
        plain = Plain(valuation, scenario, coefficients)
        for strategy, policy, outcome in zip(STRATEGIES, setup.policies, fast, strict=True):
            bought = [(each, setup.places[each.segment]) for each in policy.purchases]
            expected, breaks = plain.project(strategy, bought)
            for name in LINES:
                found = getattr(outcome.company, name)[:, scenario]
                assert found == pytest.approx(expected[name], rel=1e-9, abs=1e-5), (name, strategy)
            assert (outcome.broken[scenario] >= 0) == breaks


@settings(max_examples=8)
@given(st.integers(100, 10_000))
def test_the_statements_reconcile_in_every_scenario_year_and_sector(seed):
    portfolio = in_world(random_portfolio(seed), *random_series(seed, years=12, count=20))
    whole = outcomes(portfolio, Coefficients(), by_sector=False)[1]
    for outcome, undivided in zip(outcomes(portfolio, Coefficients())[1], whole, strict=True):
        for books in (outcome.parts, outcome.company):
            kept_in, net_loans = books.profit - books.payout, books.borrowed - books.repaid
            np.testing.assert_allclose(
                np.diff(books.equity, axis=-2), kept_in[..., 1:, :], atol=1e-5
            )
            np.testing.assert_allclose(
                np.diff(books.debt, axis=-2), net_loans[..., 1:, :], atol=1e-5
            )
        for name in LINES:
            parts = getattr(outcome.parts, name).sum(axis=0)
            np.testing.assert_allclose(parts, getattr(undivided.company, name), atol=1e-5)
        np.testing.assert_allclose(outcome.closing.sum(axis=0), outcome.company.value[-1])
        if (target := STRATEGIES[outcome.policy].target_ltv) is not None:
            np.testing.assert_allclose(outcome.company.ltv[1:], target)


def test_batches_of_scenarios_change_nothing(monkeypatch):
    portfolio = in_world(random_portfolio(1), *random_series(1, years=8, count=23))
    at_once = outcomes(portfolio, Coefficients())[1]
    monkeypatch.setattr(engine, "_BATCH", 60_000)
    monkeypatch.setattr(engine, "_BLOCK", 2_000)
    batches = outcomes(portfolio, Coefficients())[1]
    assert len(batches) > len(at_once) == len(STRATEGIES)
    for each in batches:
        whole = at_once[each.policy]
        np.testing.assert_allclose(each.company.profit, whole.company.profit[:, each.scenarios])
        assert each.broken.tolist() == whole.broken[each.scenarios].tolist()


def test_leases_that_differ_only_in_size_share_their_factors():
    def factors(sizes):
        terms = {"end": after(9), "review_cycle": 3, "upward_only": True, "index_cap": 0.03}
        leases = [Lease(rent=size, market_rent=size / 2, **terms) for size in sizes]
        model = Model(
            context(in_world(holding(building(*leases, yield_=0.05)), years=12)), Coefficients()
        )
        return model.projector(model.setup(STRATEGIES[:1]))._standing.sitting.size

    assert factors(range(1000, 1200)) == factors([1000])
