"""The well-known codes that head a download from FRED, which holds no other words."""

import re

# What each stands for. A group of the code fills the braces.
_RATES = {
    r"D?GS(\d\d?)|WGS(\d\d?)YR": "{}-year Treasury yield",
    r"[DW]GS(\d)MO|GS(\d)M": "{}-month Treasury yield",
    r"DTB(\d)|W?TB(\d)MS": "{}-month Treasury bill rate",
    r"[DW]?FII(\d\d?)": "{}-year real Treasury yield",
    r"T(\d\d?)Y(?:\d[YM]|FF)M?": "Spread of the {}-year Treasury yield",
    r"T(\d\d?)YIEM?": "{}-year breakeven rate",
    r"MORTGAGE(\d\d)US": "{}-year mortgage rate",
    r"FEDFUNDS|DFF|EFFR": "Federal funds rate",
    r"SOFR(?:\d+DAYAVG)?|IUDSOIA|ECBESTR\w*": "Overnight rate",
    r"ECB(?:DFR|MRRFR|MLFR)": "Policy rate",
    r"[DM]PRIME": "Prime rate",
    r"[DW]?(AAA|BAA)": "{} corporate yield",
    r"(AAA|BAA)10YM?": "Spread of {} bonds",
    r"IRLTLT01[A-Z]{2}[MQA]156N": "Long-term interest rate",
    r"IR3TIB01[A-Z]{2}[MQA]156N": "Short-term interest rate",
    r"UNRATE(?:NSA)?": "Unemployment rate",
    r"R[RH]VRUSQ156N": "Vacancy rate",
    r"A191RL1Q225SBEA": "Real GDP growth (at an annual rate)",
    r"\w{6,7}[MQ]225SBEA": "Growth (at an annual rate)",
    r"FPCPITOTLZG[A-Z]{3}": "Price inflation (annual)",
}
_LEVELS = {
    r"CPIAUC(?:SL|NS)": "Consumer price",
    r"GDPC1": "Real GDP",
    r"CSUSHPI(?:SA|NSA)|USSTHPI": "House price",
}
# The endings that a download gets when it is asked for as a change.
_CHANGES = {
    "PC1": "growth (year on year, %)",
    "PCH": "growth (on the previous period, %)",
    "PCA": "growth (at an annual rate, %)",
}


def _looked_up(code: str, meanings: dict[str, str]) -> str:
    for pattern, words in meanings.items():
        if found := re.fullmatch(pattern, code):
            return words.format(*filter(None, found.groups()))
    return ""


def code_meaning(heading: str) -> str:
    """In the words of a heading; blank if it is no known code."""
    code = heading.upper()
    base, _, ending = code.rpartition("_")
    if base and ending in _CHANGES:
        return f"{_looked_up(base, _LEVELS) or base} {_CHANGES[ending]}"
    if level := _looked_up(code, _LEVELS):
        return f"{level} index"
    return _looked_up(code, _RATES)
