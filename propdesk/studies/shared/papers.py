"""The papers behind the methods. A study names its own, and the report cites them."""

BLITZER_DASH = "Blitzer and Dash (2005), Equity Duration: Updated Duration of the S&P 500."
BROWN = "Brown (2000), Duration and Risk."
EICHHOLTZ_HUISMAN = "Eichholtz and Huisman (1998), Busts in House Prices."
HANDFORTH = (
    "Handforth, Bland and Riley (2016), Estimating Modified Duration and Convexity for Income "
    "Properties."
)
STRATEGIC_RISK = "Strategic Risk Analysis for Real Estate Investors."
