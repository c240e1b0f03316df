"""The kinds of value that records hold, each with its limits."""

import datetime as dt
import unicodedata
from typing import Annotated

from pydantic import AfterValidator, Field, StringConstraints

MAX_AMOUNT = 1e15
MAX_TEXT = 500


def same_name(name: str) -> str:
    """A key under which names match whatever their case, spacing or letter width."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _in_range(day: dt.date) -> dt.date:
    # Ground leases of 999 years are real.
    if not 1800 <= day.year <= 3100:
        raise ValueError("It must lie between the years 1800 and 3100.")
    return day


def divides_year(count: int) -> int:
    if count not in (1, 2, 3, 4, 6, 12):
        raise ValueError("It must be 1, 2, 3, 4, 6 or 12.")
    return count


def currency_code(code: str) -> str:
    if code and not (len(code) == 3 and code.isascii() and code.isalpha()):
        raise ValueError("It must be a three-letter code such as EUR, GBP or USD.")
    return code.upper()


Text = Annotated[str, StringConstraints(strip_whitespace=True, max_length=MAX_TEXT)]
Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=MAX_TEXT)]
Day = Annotated[dt.date, AfterValidator(_in_range)]
Amount = Annotated[float, Field(ge=0, le=MAX_AMOUNT)]
Price = Annotated[float, Field(gt=0, le=MAX_AMOUNT)]
Yield = Annotated[float, Field(gt=0, le=1)]
Change = Annotated[float, Field(ge=-0.5, le=1)]
Interest = Annotated[float, Field(ge=-0.2, le=1)]
Months = Annotated[float, Field(ge=0, le=600)]
Share = Annotated[float, Field(gt=0, le=1)]
Response = Annotated[float, Field(ge=-2, le=2)]
Chance = Annotated[float, Field(ge=0, le=1)]
Years = Annotated[float, Field(ge=0.1, le=100)]
Costs = Annotated[float, Field(ge=0, le=0.5)]


PerYear = Annotated[int, AfterValidator(divides_year)]
Currency = Annotated[Text, AfterValidator(currency_code)]
