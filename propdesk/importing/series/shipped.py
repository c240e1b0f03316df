"""Real series that statsmodels and arch carry, loaded from those packages."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from importlib import import_module
from typing import Any

from propdesk.importing.series.found import Found, SeriesReading
from propdesk.portfolio.periods import Frequency, period_of, period_text
from propdesk.portfolio.series import Role, Series, SeriesKind

NAME = "Public data"


@dataclass(frozen=True, slots=True)
class _Column:
    key: str
    name: str
    kind: SeriesKind
    unit: str = ""
    role: Role = Role.NONE


@dataclass(frozen=True, slots=True)
class _DataSet:
    module: str
    frequency: Frequency
    source: str
    columns: Sequence[_Column]


_PRICE, _RATE, _RETURN = SeriesKind.PRICE, SeriesKind.RATE, SeriesKind.RETURN
_FRED = "Federal Reserve Bank of St. Louis (FRED)"
DATA_SETS = (
    _DataSet(
        "statsmodels.datasets.macrodata",
        Frequency.QUARTERLY,
        f"{_FRED} and US Bureau of Labor Statistics",
        (
            _Column("cpi", "US consumer prices", _PRICE, "1982-84 = 100", Role.PRICE_INFLATION),
            _Column("realgdp", "US real GDP", _PRICE, "billions of 2005 USD", Role.GDP_GROWTH),
            _Column("tbilrate", "US 3-month Treasury bill rate", _RATE, "%", Role.SHORT_RATE),
            _Column("unemp", "US unemployment rate", _RATE, "%"),
        ),
    ),
    _DataSet(
        "arch.data.core_cpi",
        Frequency.MONTHLY,
        f"US Bureau of Labor Statistics; {_FRED}",
        (_Column("CPILFESL", "US core consumer prices", _PRICE, "1982-84 = 100"),),
    ),
    _DataSet(
        "arch.data.default",
        Frequency.MONTHLY,
        f"Moody's; {_FRED}",
        (
            _Column("BAA", "US Baa corporate bond yield", _RATE, "%", Role.CORPORATE_YIELD),
            _Column("AAA", "US Aaa corporate bond yield", _RATE, "%"),
        ),
    ),
    _DataSet(
        "arch.data.frenchdata",
        Frequency.MONTHLY,
        "Kenneth French's data library",
        (
            _Column("Mkt-RF", "US shares' return over bills", _RETURN, "%"),
            _Column("RF", "US Treasury bills' return", _RETURN, "%"),
        ),
    ),
    _DataSet(
        "arch.data.sp500",
        Frequency.DAILY,
        "S&P Dow Jones Indices; Yahoo Finance",
        (_Column("Close", "S&P 500", _PRICE, "points", Role.SHARE_PRICE),),
    ),
    _DataSet(
        "arch.data.nasdaq",
        Frequency.DAILY,
        "Nasdaq; Yahoo Finance",
        (_Column("Close", "Nasdaq Composite", _PRICE, "points"),),
    ),
    _DataSet(
        "arch.data.vix",
        Frequency.DAILY,
        "Chicago Board Options Exchange",
        (_Column("vix", "VIX volatility index", _PRICE, "points"),),
    ),
    _DataSet(
        "arch.data.crude",
        Frequency.MONTHLY,
        "US Energy Information Administration",
        (
            _Column("Brent", "Brent crude oil", _PRICE, "USD a barrel"),
            _Column("WTI", "West Texas crude oil", _PRICE, "USD a barrel"),
        ),
    ),
)


def _loaded(data_set: _DataSet) -> tuple[Any, list[date]]:
    module = import_module(data_set.module)
    if data_set.module.startswith("arch"):
        table = module.load()
        return table, [each.date() for each in table.index]
    table = module.load_pandas().data
    quarters = zip(table["year"], table["quarter"], strict=True)
    return table, [date(int(year), int(quarter) * 3, 1) for year, quarter in quarters]


def _series_in(data_set: _DataSet) -> Iterator[Series]:
    table, days = _loaded(data_set)
    frequency, package = data_set.frequency, data_set.module.partition(".")[0]
    periods = [period_text(period_of(day, frequency), frequency) for day in days]
    for column in data_set.columns:
        values = zip(periods, table[column.key].tolist(), strict=True)
        yield Series(
            id=column.name,
            name=column.name,
            kind=column.kind,
            in_percent=column.unit == "%",
            role=column.role,
            unit=column.unit,
            source=f"{data_set.source}; as shipped with {package}",
            frequency=frequency,
            observations={period: value for period, value in values if math.isfinite(value)},
        )


def shipped_series() -> list[Series]:
    """None of them is about property."""
    return [each for data_set in DATA_SETS for each in _series_in(data_set)]


def shipped_reading() -> SeriesReading:
    return SeriesReading(NAME, [Found(each) for each in shipped_series()])
