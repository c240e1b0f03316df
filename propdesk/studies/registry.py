"""Every study, in the order of the tabs and the report."""

from typing import Any

from propdesk.studies import (
    bridge,
    cash_flow,
    debt_and_equity,
    immunisation,
    overview,
    stress,
    value,
    value_and_yield,
    what_if,
)
from propdesk.studies.market import betas, flow_through, risk
from propdesk.studies.market.equity_duration import study as equity_duration
from propdesk.studies.market.tails import study as tails
from propdesk.studies.scenarios import study as scenarios
from propdesk.studies.strategy import clouds, comparison, projection
from propdesk.studies.study import Study

STUDIES: tuple[Study[Any], ...] = (
    overview.STUDY,
    value.STUDY,
    value_and_yield.STUDY,
    debt_and_equity.STUDY,
    cash_flow.STUDY,
    what_if.STUDY,
    stress.STUDY,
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
    comparison.STUDY,
)
