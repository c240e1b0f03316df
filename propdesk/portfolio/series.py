"""Market and economic series that are saved with the portfolio."""

from collections.abc import Collection
from enum import StrEnum
from itertools import count, pairwise
from typing import Annotated
from zlib import crc32

from pydantic import Field

from propdesk.portfolio.fields import Record, field
from propdesk.portfolio.limits import Name, Text, same_name
from propdesk.portfolio.periods import Frequency, period_number
from propdesk.text.kinds import Kind

MAX_OBSERVATIONS, MAX_GAP_YEARS = 200_000, 100


# The unit of returns that are logarithms.
LOG_RETURN = "log return"


class SeriesKind(StrEnum):
    PRICE = "price"
    RETURN = "return"
    YIELD = "yield"
    RATE = "rate"


class Role(StrEnum):
    """What a series stands for in the analyses."""

    NONE = "none"
    # Of the series' sector.
    YIELD = "yield"
    PRICE = "price"
    RETURN = "return"
    INCOME = "income"
    RENTAL_VALUE = "rental value"
    # Of the economy. With a sector or a country, inflation is that segment's own.
    PRICE_INFLATION = "price inflation"
    WAGE_INFLATION = "wage inflation"
    SHORT_RATE = "short rate"
    LONG_RATE = "long rate"
    GDP_GROWTH = "GDP growth"
    HOUSE_PRICE_GROWTH = "house price growth"
    OFFICE_SUPPLY_GROWTH = "office supply growth"
    RETAIL_SUPPLY_GROWTH = "retail supply growth"
    # Of the stock and bond markets.
    SHARE_PRICE = "share price"
    DIVIDEND = "dividend"
    CORPORATE_YIELD = "corporate yield"


# The sector that stands for the whole market.
MARKET = "All"
SECTOR_ROLES = (Role.YIELD, Role.PRICE, Role.RETURN, Role.INCOME, Role.RENTAL_VALUE)


class Series(Record):
    """`observations` runs from the oldest period to the newest, and leaves missing ones out."""

    id: Name
    name: Name = field("Series", Kind.TEXT, "Its name in every analysis.")
    kind: SeriesKind = field(
        "Kind",
        Kind.CHOICE,
        "Price: any level, such as an index, a rent or a stock. Return: the growth over each "
        "period. Yield: income over value. Rate: an interest or other yearly rate.",
        default=SeriesKind.PRICE,
    )
    in_percent: bool = field(
        "In percent",
        Kind.FLAG,
        "Yes if 6.5 stands for 6.5%, no if 0.065 does. It does not apply to a price.",
        default=False,
    )
    role: Role = field(
        "Role",
        Kind.CHOICE,
        "What it stands for. Yield, price, return, income and rental value are a sector's.",
        default=Role.NONE,
    )
    sector: Text = field(
        "Sector",
        Kind.TEXT,
        "The sector that it describes, named as in the portfolio; All for the whole market.",
        default="",
    )
    country: Text = field(
        "Country", Kind.TEXT, "For scenarios: the country that it is limited to.", default=""
    )
    unit: Text = field(
        "Unit",
        Kind.TEXT,
        f"Such as 2015 = 100. With {LOG_RETURN}, returns are read as logarithms.",
        default="",
    )
    source: Text = field("Source", Kind.TEXT, "Where it comes from, for the report.", default="")
    simulated: bool = field(
        "Simulated", Kind.FLAG, "Labels every result that rests on it as made up.", default=False
    )
    # A market index that was built from the sectors here, and that building again replaces.
    built: bool = False
    frequency: Frequency
    observations: dict[str, Annotated[float, Field(ge=-1e30, le=1e30)]] = Field(min_length=1)

    def model_post_init(self, context: object) -> None:
        numbered = [(period_number(text, self.frequency), text) for text in self.observations]
        undated = self.frequency is Frequency.UNDATED
        a_year = 12 / self.frequency.months if self.frequency.months else 365.25
        for (before, last), (after, text) in pairwise(numbered):
            if after <= before:
                raise ValueError(f'In "{self.name}", {text} is out of order. Put the oldest first.')
            if after - before > MAX_GAP_YEARS * a_year and not undated:
                raise ValueError(
                    f'"{self.name}" has nothing between {last} and {text}, a gap of more than '
                    f"{MAX_GAP_YEARS} years. Correct the mistyped date, or split the series."
                )
        if (numbered[-1][0] - numbered[0][0] + 1 if undated else len(numbered)) > MAX_OBSERVATIONS:
            raise ValueError(
                f'"{self.name}" has more than {MAX_OBSERVATIONS:,} observations. Shorten it.'
            )


def role_key(series: Series) -> tuple[str, ...]:
    """Two series with one key would compete for the same place in an analysis.

    The economy may have one at each frequency, such as a monthly and an annual long rate.
    """
    sector, country = same_name(series.sector).removesuffix("s"), same_name(series.country)
    return series.role, sector, country, "" if series.role in SECTOR_ROLES else series.frequency


def role_label(series: Series) -> str:
    """Such as "Office yield" or "long rate"; blank without a role."""
    if series.role is Role.NONE:
        return ""
    return f"{series.sector if series.role in SECTOR_ROLES else ''} {series.role}".strip()


class SeriesNames:
    """The names and ids in use, which gives each new series its own.

    Saved settings refer to a series by its id. It comes from the name, so that they never
    take another series for one that was removed.
    """

    def __init__(self, others: Collection[Series]) -> None:
        self._names = {same_name(each.name) for each in others}
        self._ids = {each.id for each in others}

    def add(self, series: Series) -> Series:
        """Under its own name if that is free, else with the first number that makes it so."""
        own = series.name
        names = (own if number == 1 else f"{own[:490]} ({number})" for number in count(1))
        name = next(each for each in names if same_name(each) not in self._names)
        ids = (f"s{crc32(f'{number} {name}'.encode(errors='replace')):08x}" for number in count())
        new = series.replace(id=next(each for each in ids if each not in self._ids), name=name)
        self._names.add(same_name(name))
        self._ids.add(new.id)
        return new


def as_new(series: Series, others: Collection[Series]) -> Series:
    """With a name and an id that none of the others has."""
    return SeriesNames(others).add(series)
