"""A portfolio's lease events, cash flows, values, debt and covenants, worked out once."""

from propdesk.valuation.book import Holding, Position, Valuation, value_portfolio
from propdesk.valuation.exposure import Exposure

__all__ = ["Exposure", "Holding", "Position", "Valuation", "value_portfolio"]
