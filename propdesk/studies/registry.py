"""Every study, in the order of the tabs and the report."""

from typing import Any

from propdesk.studies.decisions import bridge, refinancing, stress, what_if
from propdesk.studies.decisions.immunisation import study as immunisation
from propdesk.studies.market import flow_through
from propdesk.studies.market.betas import study as betas
from propdesk.studies.market.equity_duration import study as equity_duration
from propdesk.studies.market.risk import study as risk
from propdesk.studies.market.tails import study as tails
from propdesk.studies.rates import cash_flow, overview, value, value_and_yield
from propdesk.studies.rates.debt_and_equity import study as debt_and_equity
from propdesk.studies.strategy import clouds, projection
from propdesk.studies.strategy.scenarios import study as scenarios
from propdesk.studies.strategy.strategies import study as strategies
from propdesk.studies.study import Study

STUDIES: tuple[Study[Any], ...] = (
    overview.STUDY,
    value.STUDY,
    value_and_yield.STUDY,
    debt_and_equity.STUDY,
    cash_flow.STUDY,
    what_if.STUDY,
    stress.STUDY,
    refinancing.STUDY,
    bridge.STUDY,
    immunisation.STUDY,
    betas.STUDY,
    risk.STUDY,
    flow_through.STUDY,
    tails.STUDY,
    equity_duration.STUDY,
    scenarios.STUDY,
    projection.STUDY,
    clouds.STUDY,
    strategies.STUDY,
)
