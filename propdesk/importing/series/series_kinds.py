"""Whether a series is a price, a return, a yield or a rate, and whether it is in percent."""

import re
from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import FloatArray
from propdesk.analytics.autocorrelation import autocorrelation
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
    (SeriesKind.RETURN, r"returns?|growth|changes?|chg|inflation|yoy|mom|qoq|variation"),
    (SeriesKind.RETURN, r"\w*mutatie|ver(a|ä|ae)nderung\w*|glissement"),
    (SeriesKind.RATE, r"(bond|treasury|gilt|\d+ ?(years?|yr|y))( \w+)? yields?"),
    (SeriesKind.YIELD, r"yields?|cap(itali[sz]ation)? rates?|rendite"),
    (SeriesKind.RATE, r"rates?|interest|rente|\w*zins\w*|taux|spread|\w+bor|vacancy|unemployment"),
    (SeriesKind.RATE, r"(sonia|sofr|estr|eonia|saron)(?!.*index)"),
    (
        SeriesKind.PRICE,
        r"\w*index|indices|prices?|rents?|dividends?|earnings|stock|close|level|cpi|hpi|gdp|ratio",
    ),
)
_TENOR = re.compile(
    r"(\d+([.,]\d+)?[ -]?(d|days?|w|wks?|weeks?|m|mos?|mths?|months?|y|yrs?|years?)|o/n|overnight)"
    r"( ?[(\[]?%[)\]]?)?",
    re.IGNORECASE,
)
_YEARLY = re.compile(
    r"\b(annual\w*|annuel\w*|yoy|y y|y o y|year (on|over|to) year|yearly|p a|saar|sur un an"
    r"|(12|twelve) ?(m|mo|mths?|months?)|(4|four) ?(q|quarters?)|jaar\w*|vorjahr\w*"
    r"|(1|one) ?(y|yr|year) (change|growth)|(change|growth) (over )?(1|one|a) ?(y|yr|year)"
    r"|(previous|prior|preceding|last|past) year|year (ago|earlier|before))\b"
)
_PER_PERIOD = re.compile(
    r"\b(mom|qoq|m m|q q|(month|quarter) (on|over) (month|quarter)|vormonat|vorquartal"
    r"|(previous|prior|preceding|last) (month|quarter|period))\b"
)
_AGGREGATE = re.compile(r"\b(inflation|cpi|gdp|gnp|(disposable|personal) income|consumption)\b")
# A file about one of these holds its price, whatever else it is called.
_TRADED = re.compile(r"\b(prices?|index|etf|fund|futures?|shares?|stock|trust|reit|high yield)\b")
# The mean size, in percent a year, above which growth is too large to be that of each period.
_LEAST_YEARLY = {
    **dict.fromkeys((Role.PRICE_INFLATION, Role.WAGE_INFLATION, Role.GDP_GROWTH), 6.0),
    **dict.fromkeys((Role.OFFICE_SUPPLY_GROWTH, Role.RETAIL_SUPPLY_GROWTH), 5.0),
    Role.HOUSE_PRICE_GROWTH: 14.0,
}
_PERCENT = re.compile(r"%|\b(per ?cent|pct|procent|prozent)", re.IGNORECASE)
# No quoted interest rate in a stable economy is above this, in percent.
HIGHEST_RATE = 25
_BY_VALUES = "from the values alone"


@dataclass(frozen=True, slots=True)
class KindReading:
    """`basis` says why, unless the heading does. A `guessed` kind gives way to other evidence."""

    kind: SeriesKind
    basis: str = ""
    guessed: bool = False


def says_percent(text: str) -> bool:
    return bool(_PERCENT.search(text.replace("_", " ")))


def is_tenor(heading: str) -> bool:
    return bool(_TENOR.fullmatch(heading))


def is_quoted(values: FloatArray) -> bool:
    """Whether they have two decimals at most, as published rates do."""
    return bool(np.allclose(values, values.round(2), rtol=0, atol=1e-9))


def is_aggregate(role: Role, words: str) -> bool:
    """Growth of the economy is slow, so its size tells what length of time it is over."""
    return role in _LEAST_YEARLY or bool(_AGGREGATE.search(words))


def kind_of(
    role: Role,
    name: str,
    heading: str,
    title: str,
    values: FloatArray,
    frequency: Frequency,
    percent: bool,
) -> KindReading:
    """`heading` is the name and all else that is said of it. `percent`: the table says they are."""
    words, kind = words_of(heading), _BY_ROLE.get(role)
    if role in (Role.PRICE, Role.RENTAL_VALUE) and re.search(
        r"\b(growth|returns?)\b(?! ind)", words
    ):
        kind = None
    if kind is None and role is not Role.NONE:
        kind = SeriesKind.RETURN
    if kind is None and not percent and "=100" in heading.replace(" ", ""):
        kind = SeriesKind.PRICE
    kind = kind or _named(words) or (SeriesKind.RATE if is_tenor(name) else None)
    if kind is None and (titled := _named(words_of(title))) and _could_be(titled, values):
        kind, words = titled, words_of(f"{title} {heading}")
    if kind is None or (kind is SeriesKind.PRICE and percent):
        return KindReading(_by_values(values, percent), _BY_VALUES, guessed=True)
    if kind is not SeriesKind.PRICE and not percent and not _could_be(kind, values):
        return KindReading(SeriesKind.PRICE, _BY_VALUES, guessed=True)
    if kind is not SeriesKind.RETURN or frequency in (Frequency.ANNUAL, Frequency.UNDATED):
        return KindReading(kind)
    # Growth over twelve months or at a yearly rate, given more often, must not be compounded.
    if _YEARLY.search(words):
        return KindReading(SeriesKind.RATE)
    if is_aggregate(role, words) and not _PER_PERIOD.search(words):
        least = _LEAST_YEARLY.get(role, 6.0) * (1.5 if "nominal" in words else 1)
        return _growth_by_size(values, frequency, least)
    return KindReading(kind)


def kind_of_subject(subject: str, values: FloatArray) -> SeriesKind | None:
    """The rate or yield that a title or a file's name says is quoted, if the values agree."""
    words = words_of(subject)
    kind = _named(words)
    if kind not in (SeriesKind.RATE, SeriesKind.YIELD) or _TRADED.search(words):
        return None
    return kind if np.median(values) <= HIGHEST_RATE else None


def _named(words: str) -> SeriesKind | None:
    return next((kind for kind, each in _BY_WORDS if re.search(rf"\b({each})\b", words)), None)


def _could_be(kind: SeriesKind, values: FloatArray) -> bool:
    if kind is SeriesKind.PRICE:
        return bool(values.min() >= 0)
    if kind is SeriesKind.RETURN and 0 < values.min() < values.max() / 20 < 100:
        return not autocorrelation(values) > 0.98  # an index of cumulative returns
    return bool(values.min() <= 0 or np.median(values) < 2 * HIGHEST_RATE)


def _as_percent(values: FloatArray) -> FloatArray:
    return values if np.median(np.abs(values)) > 0.12 else values * 100


def typical_percent(values: FloatArray) -> float:
    return float(np.median(_as_percent(values)))


def _growth_by_size(values: FloatArray, frequency: Frequency, least: float) -> KindReading:
    """Yearly growth would come to more than `least` percent a year if it were compounded.

    Overlapping years move smoothly. Periods at a yearly rate do not, so size alone must tell, and
    it takes more: a third of `least` in the typical period.
    """
    too_much = np.abs(_as_percent(values)).mean() * (frequency.per_year or 12) > least
    smooth = not (len(values) > 12 and autocorrelation(values) < 0.6)
    kind, span = SeriesKind.RETURN, "its own period"
    if too_much and smooth:
        kind, span = SeriesKind.RATE, "the past year, or at a yearly rate"
    elif typical_percent(values) >= least / 3:
        kind, span = SeriesKind.RATE, "its own period, at a yearly rate"
    return KindReading(kind, f"{_BY_VALUES}: each value is the growth over {span}", guessed=True)


def _by_values(values: FloatArray, percent: bool) -> SeriesKind:
    persistent = autocorrelation(values) > 0.8
    if np.mean(values < 0) > 0.02:
        return SeriesKind.RATE if persistent else SeriesKind.RETURN
    if percent:
        return SeriesKind.RATE
    quoted = is_quoted(values) and any(values % 1)
    edge = max(len(values) // 5, 1)
    grows = values.argmin() < edge and values.argmax() >= len(values) - edge
    like_a_rate = quoted and values.max() <= HIGHEST_RATE and not grows and len(values) > 12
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
