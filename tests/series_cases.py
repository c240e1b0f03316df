"""Invented downloads whose headings mislead, each with its right reading."""

from tests.builders import SAMPLES

FOLDER = SAMPLES / "series"
_YEARLY_CHANGES = (
    "Change on same month of previous year (%)",
    "Change from previous year (%)",
    "Annual change (%)",
    "YoY %",
    "12m % change",
)
_HOMES = (
    "House prices in Northland / all towns and villages / mean of the asking prices of homes "
    "= EUR ..."
)
# For each series: its kind, whether it is in percent, its role, and how many values it has.
READINGS = {
    "state_code_id.csv": dict.fromkeys(
        ("Northtown OR", "Midtown ID", "Southtown UT"), ("price", False, "none", 12)
    ),
    "dash_is_zero.csv": {
        "Index": ("price", False, "none", 8),
        "Change on previous month": ("return", True, "none", 8),
    },
    "year_on_year.csv": {
        "Index": ("price", False, "none", 48),
        **dict.fromkeys(_YEARLY_CHANGES, ("rate", True, "none", 48)),
    },
    "income_group.csv": dict.fromkeys(
        ("Northland", "High income", "Southland"), ("return", True, "price inflation", 19)
    ),
    "Northland 10-Year Bond Yield.csv": {
        "Price": ("rate", True, "long rate", 10),
        "Change %": ("return", False, "none", 10),
    },
    "fred_rate_code.csv": {"DGS10": ("rate", True, "long rate", 4)},
    "new_tenor.csv": {
        **dict.fromkeys(("1 Mo", "2 Mo", "1 Yr"), ("rate", True, "none", 3)),
        "1.5 Month": ("rate", True, "none", 1),
    },
    "name_from_timestamp.csv": {_HOMES: ("price", False, "none", 12)},
}


def readings(every):
    return {e.name: (e.kind, e.in_percent, e.role, len(e.observations)) for e in every}
