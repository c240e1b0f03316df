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
from propdesk.portfolio.leases import Dated, Lease, Letting, Recovery
from propdesk.portfolio.loans import DayCount, Loan, LoanType
from propdesk.portfolio.periods import Frequency
from propdesk.portfolio.properties import CostSharing, ExitBasis, Method, Property, Timing
from propdesk.portfolio.records import Assumptions, Lead, Portfolio
from propdesk.portfolio.series import Role, Series, SeriesKind
from propdesk.portfolio.strategies import InvestmentPlan, Planning, Strategy

__all__ = [
    "Asset",
    "AssetType",
    "Assumptions",
    "CostSharing",
    "Dated",
    "DayCount",
    "DerivedSeries",
    "Economy",
    "ExitBasis",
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
    "Recovery",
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
