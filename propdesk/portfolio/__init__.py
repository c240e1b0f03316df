"""What the user owns and saves: immutable, validated values and the file that holds them.

The names exported here are public; the modules behind them are not.
"""

from propdesk.portfolio.errors import InputError
from propdesk.portfolio.files import load_portfolio, save_portfolio
from propdesk.portfolio.funding import Asset, AssetType, Liability, StressTest
from propdesk.portfolio.leases import Dated, Lease, Letting
from propdesk.portfolio.loans import Loan, LoanType
from propdesk.portfolio.periods import Frequency
from propdesk.portfolio.properties import Method, Property, Timing
from propdesk.portfolio.records import Assumptions, Lead, Portfolio
from propdesk.portfolio.series import Role, Series, SeriesKind

__all__ = [
    "Asset",
    "AssetType",
    "Assumptions",
    "Dated",
    "Frequency",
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
    "Role",
    "Series",
    "SeriesKind",
    "StressTest",
    "Timing",
    "load_portfolio",
    "save_portfolio",
]
