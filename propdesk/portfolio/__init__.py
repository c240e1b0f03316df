"""What the user owns and saves: immutable, validated values and the file that holds them.

The names exported here are public; the modules behind them are not.
"""

from propdesk.portfolio.errors import InputError
from propdesk.portfolio.files import load_portfolio, save_portfolio
from propdesk.portfolio.records import (
    Assumptions,
    Dated,
    Lead,
    Lease,
    Letting,
    Loan,
    LoanType,
    Method,
    Portfolio,
    Property,
    Timing,
)

__all__ = [
    "Assumptions",
    "Dated",
    "InputError",
    "Lead",
    "Lease",
    "Letting",
    "Loan",
    "LoanType",
    "Method",
    "Portfolio",
    "Property",
    "Timing",
    "load_portfolio",
    "save_portfolio",
]
