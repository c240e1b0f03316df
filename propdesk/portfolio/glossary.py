"""Explanations that several fields share."""

TIMING = "When rent is taken to be received. Yields stay annual effective rates."
PURCHASERS_COSTS = "Tax and fees on a purchase. Net value is gross value ÷ (1 + these costs)."
INFLATION_RESPONSE = (
    "Points that inflation moves when rates move by one point. In effective duration it reaches "
    "CPI-linked rents and operating costs."
)
FLOW_THROUGH = (
    "Points that market-rent growth moves when rates move by one point. It affects the effective "
    "duration of the growth and cash-flow methods."
)
VOID = "Months that a unit stands empty after its lease ends."
RENT_FREE = "Months without rent that the next tenant gets, after the void."
RENEWAL = "The chance that a tenant stays on at expiry, with no void or costs. For projections."
FEE = "The cost of finding a new tenant, as a part of the first year's rent. For projections."
IMPROVEMENTS = "Fitting out for a new tenant, per unit of area, in today's money. For projections."
NEW_TERM = "The length of each lease after today's. For cash flows."
INFLATION = "Expected yearly inflation, for cash flows."
HOLDING = "Years until the sale in a cash flow."
SALE_COSTS = "The costs of the sale in a cash flow, as a part of the price."
EXIT_RESPONSE = "Points that the exit yield moves per point of rates, in effective duration."
LIST = " List them as date: amount; date: amount."
ELSE = " Blank takes the portfolio's assumption."
