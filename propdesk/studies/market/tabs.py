"""This package's studies."""

from typing import Any

from propdesk.studies.market.equity_duration.study import STUDY as EQUITY_DURATION
from propdesk.studies.market.tails.study import STUDY as TAILS
from propdesk.studies.study import Study

STUDIES: tuple[Study[Any], ...] = (TAILS, EQUITY_DURATION)
