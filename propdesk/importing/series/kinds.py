"""Whether a series is a price, a return, a yield or a rate, and whether it is in percent."""

import re

import numpy as np

from propdesk.analytics.arrays import FloatArray
from propdesk.analytics.smoothing import autocorrelation
from propdesk.importing.series.roles import words_of
from propdesk.portfolio.periods import Frequency
from propdesk.portfolio.series import Role, SeriesKind

_BY_ROLE = {
    Role.YIELD: SeriesKind.YIELD,
    Role.RETURN: SeriesKind.RETURN,
    **dict.fromkeys((Role.SHORT_RATE, Role.LONG_RATE, Role.CORPORATE_YIELD), SeriesKind.RATE),
    **dict.fromkeys(
        (Role.PRICE, Role.INCOME, Role.RENTAL_VALUE, Role.SHARE_PRICE, Role.DIVIDEND),
        SeriesKind.PRICE,
    ),
}
# In order: the first that a heading holds decides.
_BY_WORDS = (
    (SeriesKind.PRICE, r"returns? (index|price)|exchange rate"),
    (SeriesKind.RETURN, r"returns?|growth|changes?|inflation|yoy|mom|qoq|\w*mutatie|veranderung"),
    (SeriesKind.RATE, r"(bond|treasury|gilt|\d+ ?(years?|yr|y))( \w+)? yields?"),
    (SeriesKind.RATE, r"^\d+ ?(m|mo|months?|y|yrs?|years?)$"),
    (SeriesKind.YIELD, r"yields?|cap(itali[sz]ation)? rates?|rendite"),
    (SeriesKind.RATE, r"rates?|interest|rente|\w*zins\w*|taux|spread|\w+bor|vacancy|unemployment"),
    (
        SeriesKind.PRICE,
        r"\w*index|indices|prices?|rents?|dividends?|earnings|stock|close|level|cpi|hpi|gdp|ratio",
    ),
)
_YEARLY = re.compile(r"\b(annual\w*|yoy|y y|year on year|12 months?|yearly|jaar\w*|p a)\b")
_PER_PERIOD = re.compile(r"\b(mom|qoq|m m|q q|(month|quarter) on (month|quarter))\b")
# The mean size, in percent a year, above which growth is too large to be that of each period.
_LEAST_YEARLY = {
    **dict.fromkeys((Role.PRICE_INFLATION, Role.WAGE_INFLATION, Role.GDP_GROWTH), 6.0),
    **dict.fromkeys((Role.OFFICE_SUPPLY_GROWTH, Role.RETAIL_SUPPLY_GROWTH), 5.0),
    Role.HOUSE_PRICE_GROWTH: 14.0,
}
_PERCENT = re.compile(r"%|\b(per ?cent|pct|procent|prozent)", re.IGNORECASE)
# No quoted interest rate in a stable economy is above this, in percent.
_HIGHEST_RATE = 25


def says_percent(text: str) -> bool:
    return bool(_PERCENT.search(text.replace("_", " ")))


def kind_of(
    role: Role, heading: str, title: str, values: FloatArray, frequency: Frequency, percent: bool
) -> tuple[SeriesKind, bool]:
    """The kind, and whether it rests on the values alone. `percent`: the table says they are."""
    words, kind = words_of(heading), _BY_ROLE.get(role)
    if role in (Role.PRICE, Role.RENTAL_VALUE) and re.search(
        r"\b(growth|returns?)\b(?! ind)", words
    ):
        kind = None
    if kind is None and role is not Role.NONE:
        kind = SeriesKind.RETURN
    if kind is None and not percent and "=100" in heading.replace(" ", ""):
        kind = SeriesKind.PRICE
    kind = kind or _named(words)
    if kind is None and (titled := _named(words_of(title))) and _could_be(titled, values):
        kind, words = titled, words_of(f"{title} {heading}")
    if kind is None or (kind is SeriesKind.PRICE and percent):
        return _by_values(values, percent), True
    if kind is not SeriesKind.PRICE and not percent and not _could_be(kind, values):
        return SeriesKind.PRICE, True
    if kind is not SeriesKind.RETURN or frequency in (Frequency.ANNUAL, Frequency.UNDATED):
        return kind, False
    # Growth over twelve months, given more often than yearly, must not be compounded.
    if _YEARLY.search(words):
        return SeriesKind.RATE, False
    if (role in _LEAST_YEARLY or "inflation" in words) and not _PER_PERIOD.search(words):
        return SeriesKind.RATE if _is_over_a_year(role, values, frequency) else kind, True
    return kind, False


def _named(words: str) -> SeriesKind | None:
    return next((kind for kind, each in _BY_WORDS if re.search(rf"\b({each})\b", words)), None)


def _could_be(kind: SeriesKind, values: FloatArray) -> bool:
    if kind is SeriesKind.PRICE:
        return bool(values.min() >= 0)
    if kind is SeriesKind.RETURN and 0 < values.min() < values.max() / 20 < 100:
        return not autocorrelation(values) > 0.98  # an index of cumulative returns
    return bool(values.min() <= 0 or np.median(values) < 2 * _HIGHEST_RATE)


def _is_over_a_year(role: Role, values: FloatArray, frequency: Frequency) -> bool:
    """Overlapping years move smoothly, and would come to too much if they were compounded."""
    size = float(np.abs(values).mean())
    in_percent = size if np.median(np.abs(values)) > 0.12 else size * 100
    too_much = in_percent * (frequency.per_year or 12) > _LEAST_YEARLY.get(role, 6.0)
    return too_much and not (len(values) > 12 and autocorrelation(values) < 0.6)


def _by_values(values: FloatArray, percent: bool) -> SeriesKind:
    persistent = autocorrelation(values) > 0.8
    if np.mean(values < 0) > 0.02:
        return SeriesKind.RATE if persistent else SeriesKind.RETURN
    if percent:
        return SeriesKind.RATE
    quoted = np.allclose(values, values.round(2), rtol=0, atol=1e-9) and any(values % 1)
    edge = max(len(values) // 5, 1)
    grows = values.argmin() < edge and values.argmax() >= len(values) - edge
    like_a_rate = quoted and values.max() <= _HIGHEST_RATE and not grows and len(values) > 12
    return SeriesKind.RATE if like_a_rate else SeriesKind.PRICE


def looks_like_percent(
    role: Role, kind: SeriesKind, values: FloatArray, frequency: Frequency
) -> bool:
    """Whether bare numbers would be implausibly large as fractions."""
    sizes = np.abs(values[values != 0])
    if not len(sizes):
        return False
    if _BY_ROLE.get(role) is SeriesKind.RATE and (values.max() > 0.35 or values.min() < -0.03):
        return True  # interest near zero, as in 0.4 and -0.1
    if kind is SeriesKind.RETURN and values.min() < -1:
        return True  # nothing falls by more than all of it
    # So many returns without dates can only be daily.
    daily = frequency is Frequency.DAILY or (frequency is Frequency.UNDATED and len(values) > 1000)
    by_period = 0.04 if daily else 0.12
    usual = 0.25 if kind is not SeriesKind.RETURN or frequency is Frequency.ANNUAL else by_period
    return bool(np.median(sizes) > usual or np.mean(sizes > 1) > 0.05)


def zeros_are_strays(values: FloatArray) -> bool:
    """Whether a rate keeps so far from zero otherwise that a zero must stand for no value."""
    others = values[values != 0]
    if not 12 <= len(others) < len(values) or others.min() < 0:
        return False
    steps = np.abs(np.diff(others))
    step = steps.sum() / max(np.count_nonzero(steps), 1)
    return bool(others.min() > max(4 * step, 0.15 * np.median(others)))


def looks_like_factors(values: FloatArray) -> bool:
    return bool(len(values) > 12 and abs(np.median(values) - 1) < 0.05 and 0 < values.std() < 0.1)
