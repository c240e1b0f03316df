"""What the user owns and saves: immutable, validated values and the file that holds them.

The names exported here are public; the modules behind them are not.
"""

from propdesk.portfolio.errors import InputError
from propdesk.portfolio.files import load_portfolio, save_portfolio
from propdesk.portfolio.funding import Asset, AssetType, Liability, StressTest
from propdesk.portfolio.leases import Dated, Lease, Letting
from propdesk.portfolio.loans import Loan, LoanType
from propdesk.portfolio.properties import Method, Property, Timing
from propdesk.portfolio.records import Assumptions, Lead, Portfolio

__all__ = [
    "Asset",
    "AssetType",
    "Assumptions",
    "Dated",
    "InputError",
    "Lead",
    "Lease",
    "Letting",
    "Liability",
    "Loan",
    "LoanType",
    "Method",
    "Portfolio",
    "Property",
    "StressTest",
    "Timing",
    "load_portfolio",
    "save_portfolio",
]
