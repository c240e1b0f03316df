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
    if kind is SeriesKind.RETURN and _is_yearly_rate(words, values, frequency):
        return SeriesKind.RATE, False
    return kind, False


def _named(words: str) -> SeriesKind | None:
    return next((kind for kind, each in _BY_WORDS if re.search(rf"\b({each})\b", words)), None)


def _could_be(kind: SeriesKind, values: FloatArray) -> bool:
    if kind is SeriesKind.PRICE:
        return bool(values.min() >= 0)
    if kind is SeriesKind.RETURN and 0 < values.min() < values.max() / 20 < 100:
        return not autocorrelation(values) > 0.98  # an index of cumulative returns
    return bool(values.min() <= 0 or np.median(values) < 2 * _HIGHEST_RATE)


def _is_yearly_rate(words: str, values: FloatArray, frequency: Frequency) -> bool:
    """Growth over twelve months, given more often than yearly, must not be compounded."""
    if re.search(r"\bannuali[sz]ed\b", words) and frequency is not Frequency.ANNUAL:
        return True
    if frequency in (Frequency.ANNUAL, Frequency.UNDATED):
        return False
    # Inflation that moves this smoothly is over the past year, not over the period.
    smooth = "inflation" in words and len(values) > 12 and autocorrelation(values) > 0.85
    return bool(_YEARLY.search(words)) or smooth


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
    usual = 0.25 if kind is not SeriesKind.RETURN or frequency is Frequency.ANNUAL else 0.12
    return bool(np.median(sizes) > usual or np.mean(sizes > 1) > 0.05)


def looks_like_factors(values: FloatArray) -> bool:
    return bool(len(values) > 12 and abs(np.median(values) - 1) < 0.05 and 0 < values.std() < 0.1)
