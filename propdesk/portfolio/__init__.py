"""What the user owns and saves: immutable, validated values and the file that holds them.

The names exported here are public; the modules behind them are not.
"""

from propdesk.errors import InputError
from propdesk.portfolio.economy import (
    DerivedSeries,
    Economy,
    ImportedSeries,
    ImportedSet,
    SeriesUse,
)
from propdesk.portfolio.files import load_portfolio, save_portfolio
from propdesk.portfolio.funding import Asset, AssetType, Liability, StressTest
from propdesk.portfolio.leases import Dated, Lease, Letting
from propdesk.portfolio.loans import Loan, LoanType
from propdesk.portfolio.periods import Frequency
from propdesk.portfolio.properties import Method, Property, Timing
from propdesk.portfolio.records import Assumptions, Lead, Portfolio
from propdesk.portfolio.series import Role, Series, SeriesKind
from propdesk.portfolio.strategies import InvestmentPlan, Planning, Strategy

__all__ = [
    "Asset",
    "AssetType",
    "Assumptions",
    "Dated",
    "DerivedSeries",
    "Economy",
    "Frequency",
    "ImportedSeries",
    "ImportedSet",
    "InputError",
    "InvestmentPlan",
    "Lead",
    "Lease",
    "Letting",
    "Liability",
    "Loan",
    "LoanType",
    "Method",
    "Planning",
    "Portfolio",
    "Property",
    "Role",
    "Series",
    "SeriesKind",
    "SeriesUse",
    "Strategy",
    "StressTest",
    "Timing",
    "load_portfolio",
    "save_portfolio",
]
