"""Columns that several studies share, each with the words that explain it."""

from propdesk.portfolio import Lead
from propdesk.studies.results import Column
from propdesk.text.kinds import Kind

PROPERTY = Column("property", "Property")
SECTOR = Column("sector", "Sector")
VALUE = Column(
    "value", "Value", Kind.MONEY, "Market value of your share, net of purchaser's costs."
)
DURATION = Column(
    "duration",
    "Duration",
    Kind.FIGURE,
    "Modified duration: the percent of value lost per point of rise in rates, cash flows fixed.",
)
CONVEXITY = Column(
    "convexity",
    "Convexity",
    Kind.FIGURE,
    "How the value curve bends: the more convex, the less a rise costs and the more a fall gains.",
)
DV01 = Column("dv01", "DV01", Kind.MONEY, "The value lost when rates rise by one basis point.")
EFFECTIVE_DURATION = Column(
    "effective_duration",
    "Effective duration",
    Kind.FIGURE,
    "Duration when inflation, and so indexed rents, costs and growth, responds to rates.",
    short="Eff. duration",
)
EFFECTIVE_CONVEXITY = Column(
    "effective_convexity",
    "Effective convexity",
    Kind.FIGURE,
    "Convexity when cash flows respond to rates.",
    short="Eff. convexity",
)
EFFECTIVE_DV01 = Column(
    "effective_dv01",
    "Effective DV01",
    Kind.MONEY,
    "DV01 when cash flows respond to rates.",
    short="Eff. DV01",
)
MACAULAY = Column(
    "macaulay_duration",
    "Macaulay duration",
    Kind.FIGURE,
    "The mean time to the cash flows in years, weighted by their present value.",
)
DEBT = Column("debt", "Debt", Kind.MONEY, "Market value of the loans, with accrued interest.")
PAYMENT = Column("payment", "Payment", Kind.CENTS, "The next regular payment.")
FACE_DEBT = Column("face_debt", "Face debt", Kind.MONEY, "The balances owed.")
EQUITY = Column("equity", "Equity", Kind.MONEY, "Value less the market value of the debt.")
NAV = Column("net_asset_value", "Net asset value", Kind.MONEY, "Value less the balances owed.")
LTV = Column("ltv", "LTV", Kind.PERCENT, "Loan to value: the balances owed over the value.")
YIELD = Column(
    "yield",
    "Yield",
    Kind.PERCENT,
    "The equivalent yield or capitalisation rate; for other methods, net income over gross value. "
    "Totals are weighted by value.",
)
INITIAL_YIELD = Column(
    "initial_yield", "Initial yield", Kind.PERCENT, "Today's net income over gross value."
)
REVERSIONARY_YIELD = Column(
    "reversionary_yield",
    "Reversionary yield",
    Kind.PERCENT,
    "Net income at market rents over gross value.",
)


def leading(lead: Lead) -> tuple[Column, Column, Column]:
    """Duration, convexity and DV01 of the kind that the portfolio shows first."""
    if lead is Lead.EFFECTIVE:
        return EFFECTIVE_DURATION, EFFECTIVE_CONVEXITY, EFFECTIVE_DV01
    return DURATION, CONVEXITY, DV01


def trailing(lead: Lead) -> Column:
    """The other duration."""
    return DURATION if lead is Lead.EFFECTIVE else EFFECTIVE_DURATION
