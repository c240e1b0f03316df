"""Values a portfolio once, for every study to read."""

from propdesk.studies.valuation.book import Holding, Position, Valuation, value_portfolio
from propdesk.studies.valuation.exposure import Exposure

__all__ = ["Exposure", "Holding", "Position", "Valuation", "value_portfolio"]
