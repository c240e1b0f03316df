"""How text becomes a number or a rate, in a cell, a field or a flag."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from propdesk.text.words import plain_form

_SUFFIXES = {
    "percent": r"%|percent|pct",
    "bp": r"bps?",
    "months": r"months?|mths?|mos?",
    "years": r"years?|yrs?|y|yearly",
    "times": r"x",
    "area": r"sq\.? ?(?:ft|m)\.?|sf|m2|qm",
    "a month": r"pcm|p\.?m\.?|(?:per |/ ?)(?:month|mth|mo|monat|maand|mois)\.?",
    "a quarter": r"p\.?q\.?|(?:per |/ ?)(?:quarter|qtr)",
    "a week": r"p\.?w\.?|(?:per |/ ?)(?:week|wk)",
    "a year": r"p\.?a\.?x?|per annum|per year|/ ?y(?:ea)?r",
}
# How many of each unit make a whole.
RATE_UNITS = {"fraction": 1, "percent": 100, "bp": 10_000}
_SIGNS = str.maketrans("’٫٬٪", "'.,%")
# Most numbers need no more than this. Three decimals could be thousands, and so are not plain.
_PLAIN = re.compile(r"\d{1,18}(\.(\d\d?|\d{4,20}))?", re.ASCII)

CURRENCY_SIGNS = {"£": "GBP", "€": "EUR", "$": "USD", "¥": "JPY", "₹": "INR", "zł": "PLN"}
CURRENCY_CODES = (
    "usd|eur|gbp|chf|jpy|cad|aud|nzd|hkd|sgd|sek|nok|dkk|pln|czk|huf|zar|cny|inr|aed|brl|mxn"
)

_MONEY = rf"(?:us|hk|nz|[acs])?\$|[£€¥₹]|zł|kr\.?|s?fr\.?|euros?|{CURRENCY_CODES}"
_SHAPE = re.compile(
    rf"'?(?P<sign>[+-]?) ?(?:{_MONEY})? ?(?P<inner>[+-]?)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?)(?:[.,]-{0,2})?(?P<power>e[+-]?\d{1,2})?(?P<after>-?) ?"
    rf"(?:{_MONEY})? ?(?P<suffix>{'|'.join(_SUFFIXES.values())})?(?: ?p\.?a\.?)?"
)


@dataclass(frozen=True, slots=True)
class Written:
    """A number's value under each decimal mark; None where that mark does not fit."""

    point: float | None
    comma: float | None
    unit: str = ""

    @property
    def proves(self) -> str | None:
        return "comma" if self.point is None else "point" if self.comma is None else None

    @property
    def unclear(self) -> bool:
        return self.proves is None and self.point != self.comma

    @property
    def decimal_mark(self) -> str:
        """Of an unclear number: the mark under which it has decimals, and not thousands."""
        return "point" if abs(self.point or 0) < abs(self.comma or 0) else "comma"

    def under(self, mark: str | None) -> float | None:
        return self.comma if mark == "comma" else self.point


def _under(digits: str, mark: str, group: str) -> float | None:
    whole, _, decimals = digits.partition(mark)
    grouped = rf"[1-9]\d{{0,2}}(?P<by>[{group}' ])(\d{{2,3}}(?P=by))*\d{{3}}"
    if re.fullmatch(rf"\d*|{grouped}", whole) and re.fullmatch(r"\d*", decimals):
        return float(re.sub(r"\D", "", whole) + "." + decimals + "0")
    return None


# Each cell is read twice, so a large table's must all fit.
@lru_cache(maxsize=2**18)
def _written_text(cell: str) -> Written | None:
    if _PLAIN.fullmatch(cell):
        return Written(float(cell), None if "." in cell else float(cell))
    text = plain_form(cell[:60]).translate(_SIGNS)
    bracketed = text.startswith("(") and text.endswith(")")
    found = _SHAPE.fullmatch(text[1:-1].strip() if bracketed else text)
    if not found or len(cell) > 60:
        return None
    negative = bracketed or "-" in found["sign"] + found["inner"] + found["after"]
    factor = float("1" + (found["power"] or "")) * (-1 if negative else 1)
    point, comma = _under(found["digits"], ".", ","), _under(found["digits"], ",", ".")
    if point is None and comma is None:
        return None
    suffix = found["suffix"] or ""
    unit = next((name for name, p in _SUFFIXES.items() if re.fullmatch(p, suffix)), "")
    return Written(point and point * factor, comma and comma * factor, unit)


def written(cell: object) -> Written | None:
    if isinstance(cell, float):
        return Written(cell, cell) if math.isfinite(cell) else None
    return _written_text(cell) if isinstance(cell, str) else None


def marks_proved(cells: Iterable[object]) -> Counter[str]:
    found = (written(cell) for cell in cells if isinstance(cell, str))
    return Counter(each.proves for each in found if each and each.proves)


def roughly(cell: object) -> float | None:
    """The likelier reading of a number whose column has not been read yet."""
    number = written(cell)
    if number is None:
        return None
    return max((each for each in (number.point, number.comma) if each is not None), key=abs)


def currency_in(text: str) -> str:
    code = re.search(rf"(?<![a-z])({CURRENCY_CODES})(?![a-z])", text.casefold())
    if code:
        return code[1].upper()
    return next((code for sign, code in CURRENCY_SIGNS.items() if sign in text), "")


def as_fraction(number: float, unit: str = "percent") -> float:
    """6.1 percent gives exactly the float 0.061, which 6.1 / 100 does not."""
    return number if unit == "fraction" else float(f"{number / RATE_UNITS[unit]:.15g}")


def likeliest_mark(numbers: Iterable[Written]) -> str | None:
    """The decimal mark that most of a column's numbers prove, if any does."""
    proved = Counter(each.proves for each in numbers if each.proves)
    return proved.most_common(1)[0][0] if proved else None
