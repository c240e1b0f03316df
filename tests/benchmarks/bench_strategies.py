"""The comparison of five strategies, beside numpy drawing the normals of its scenarios."""

from dataclasses import fields

import numpy as np

from propdesk.analytics.strategy.statements import Statements
from propdesk.portfolio import Role
from propdesk.studies.shared.company.coefficients import Coefficients
from propdesk.studies.shared.company.policies import strategies_of
from propdesk.studies.shared.company.projection_model import Model
from propdesk.studies.shared.economy.set_in_force import scenario_set
from propdesk.studies.strategy.strategies import study
from propdesk.studies.strategy.strategies.scores import Yardstick, scores_of
from propdesk.studies.study import Context
from propdesk.text.formats import Formats
from propdesk.valuation import value_portfolio
from tests.analytics.strategy.plain import Plain
from tests.analytics.strategy.worlds import in_world, random_series
from tests.benchmarks.bench_scenarios import SERIES, draw_normals
from tests.benchmarks.made_up import made_up_portfolio
from tests.benchmarks.measuring import race, resident_megabytes
from tests.benchmarks.rows import Row
from tests.economies import annual, made_up_history

ROLES = (
    Role.PRICE_INFLATION,
    Role.WAGE_INFLATION,
    Role.SHORT_RATE,
    Role.LONG_RATE,
    Role.GDP_GROWTH,
    Role.HOUSE_PRICE_GROWTH,
    Role.OFFICE_SUPPLY_GROWTH,
    Role.RETAIL_SUPPLY_GROWTH,
)
_MOST_CHECKED = 300


def with_economy(portfolio, paths, years):
    history = zip(ROLES, made_up_history(SERIES), strict=True)
    series = [annual(role.value, values, role=role) for role, values in history]
    settings = {"scenarios": {"paths": paths, "years": years}}
    return portfolio.replace(series=series, settings=settings)


def _context(portfolio):
    return Context(value_portfolio(portfolio), Formats())


def five_strategies(context):
    """From the valued records to every measure, with nothing kept from an earlier run."""
    strategies = strategies_of(context.portfolio)
    assert len(strategies) == 5
    return scores_of(context, Model(context, Coefficients()), strategies, Yardstick(0, 0.05, ()))


def _check(leases, years):
    """The engine gives the statements of a plain projection, lease by lease and year by year."""
    context = _context(in_world(made_up_portfolio(leases), *random_series(0, years, count=1)))
    coefficients = Coefficients(constant_q=True)
    strategies, model = strategies_of(context.portfolio), Model(context, coefficients)
    setup, plain = model.setup(strategies), Plain(context.valuation, 0, coefficients)
    for outcome in model.projector(setup).run(setup.policies, lambda _: None):
        purchases = setup.policies[outcome.policy].purchases
        bought = [(each, setup.places[each.segment]) for each in purchases]
        expected, _ = plain.project(strategies[outcome.policy], bought)
        for line in fields(Statements):
            found = getattr(outcome.company, line.name)[:, 0]
            np.testing.assert_allclose(found, expected[line.name], rtol=1e-9, atol=1e-4)


def run(leases=10_000, paths=10_000, years=30, rounds=3):
    _check(min(leases, _MOST_CHECKED), years)
    context = _context(with_economy(made_up_portfolio(leases), paths, years))
    assert scenario_set(context).values.shape == (SERIES, years + 1, paths)
    (ours, normals), (scores, _) = race(
        lambda: five_strategies(context), lambda: draw_normals(paths, years), rounds=rounds
    )
    work = f"5 strategies, {leases:,} leases, {paths:,} scenarios"
    yield Row(work, ours, "numpy's normals", normals, within=100)
    (tab,), (result,) = race(lambda: study.STUDY.run(context, {}), rounds=1)
    shown = [each["mean_return"] for each in result.data["strategies"]]
    np.testing.assert_allclose(shown, [each.estimates["mean_return"].value for each in scores])
    yield Row("The whole Strategies tab, with its arrows", tab, "numpy's normals", normals)
    yield Row("Peak memory of the process for both", resident_megabytes(), under=1000, unit="MB")
