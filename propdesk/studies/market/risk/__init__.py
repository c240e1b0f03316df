"""Total risk: a sector's volatility, and the distribution of a change in value."""

from propdesk.studies.market.risk.study import STUDY

__all__ = ["STUDY"]
