"""Numbers as people write them. The decimal mark is decided once for a column."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from propdesk.importing.cells import Cell, as_text, plain_form
from propdesk.importing.column import Column, Habits
from propdesk.importing.findings import Question
from propdesk.importing.headings import CURRENCY_CODES, currency_in, time_unit
from propdesk.portfolio.fields import Kind

_MONEY = rf"(?:us|hk|nz|[acs])?\$|[£€¥₹]|zł|kr\.?|s?fr\.?|euros?|{CURRENCY_CODES}"
_SUFFIXES = {
    "percent": r"%|percent|pct",
    "bp": r"bps?",
    "months": r"months?|mths?|mos?",
    "years": r"years?|yrs?|y|yearly",
    "times": r"x",
    "area": r"sq\.? ?(?:ft|m)\.?|sf|m2|qm",
    "": r"p\.?a\.?|per annum|per year|/ ?y(?:ea)?r",
}
_SHAPE = re.compile(
    rf"'?(?P<sign>[+-]?) ?(?:{_MONEY})? ?(?P<inner>[+-]?)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?)(?:[.,]-{0,2})?(?P<power>e[+-]?\d{1,2})?(?P<after>-?) ?"
    rf"(?:{_MONEY})? ?(?P<suffix>{'|'.join(_SUFFIXES.values())})?(?: ?p\.?a\.?)?"
)
_SIGNS = str.maketrans("’٫٬٪", "'.,%")
# Most numbers need no more than this. Three decimals could be thousands, and so are not plain.
_PLAIN = re.compile(r"\d{1,18}(\.(\d\d?|\d{4,20}))?", re.ASCII)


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


def written(cell: Cell) -> Written | None:
    if isinstance(cell, float):
        return Written(cell, cell) if math.isfinite(cell) else None
    return _written_text(cell) if isinstance(cell, str) else None


def marks_proved(cells: Iterable[Cell]) -> Counter[str]:
    found = (written(cell) for cell in cells if isinstance(cell, str))
    return Counter(each.proves for each in found if each and each.proves)


def _units_allowed(column: Column) -> tuple[str, ...]:
    if column.target.spec.kind in (Kind.PERCENT, Kind.INDEXATION):
        return "", "percent", "bp"
    if time_unit(column.target):
        return "", "months", "years"
    if column.target.name.endswith("_cover"):
        return "", "times"
    return ("", "area") if column.target.name == "area" else ("",)


def read_numbers(column: Column, habits: Habits) -> dict[int, tuple[float, str]]:
    """Each readable cell's number, with the unit written beside it."""
    found, allowed = {}, _units_allowed(column)
    for row, cell in column.cells.items():
        if row in column.values:
            continue
        number = written(cell)
        if number is None or number.unit not in allowed:
            column.refuse(
                row, "is not a number" if number is None else "has a unit that does not fit"
            )
            continue
        found[row] = number
        if isinstance(cell, str) and not cell.isdigit() and (currency := currency_in(cell)):
            column.currencies.setdefault(currency, row)
    mark = _decimal_mark(column, found, habits)
    numbers = {}
    for row, number in found.items():
        value = number.comma if mark == "comma" else number.point
        if value is None:
            column.refuse(row, f"does not fit the decimal {mark} of this column")
        elif mark or not number.unclear:
            numbers[row] = (value, number.unit)
    return numbers


def _decimal_mark(column: Column, found: dict[int, Written], habits: Habits) -> str | None:
    proved = Counter(each.proves for each in found.values() if each.proves)
    unclear = next((row for row, each in found.items() if each.unclear), None)
    mark = habits.decimal or (proved.most_common(1)[0][0] if proved else None)
    if mark is None and unclear is not None:
        mark = _plausible_mark(column, [each for each in found.values() if each.unclear], habits)
    shown = unclear or next((row for row, each in found.items() if each.proves == mark), None)
    if shown is None or (unclear is None and mark != "comma"):
        return mark
    text, number = as_text(column.cells[shown]), found[shown]
    if mark is None:
        readings = " or ".join(f"{each:.12g}" for each in (number.point, number.comma))
        question = f'"{text}" could be {readings}. Say which decimal mark the table uses.'
        column.ask(Question.DECIMAL, shown, question)
    elif (value := number.comma if mark == "comma" else number.point) is not None:
        column.report(f'Read with a decimal {mark}: "{text}" is {value:.12g}.', Question.DECIMAL)
    return mark


def _plausible_mark(column: Column, unclear: list[Written], habits: Habits) -> str | None:
    """For a column in which every mark is followed by exactly three digits."""
    # The mark under which the separator groups thousands.
    grouping = {"point" if abs(n.point or 0) > abs(n.comma or 0) else "comma" for n in unclear}
    if len(grouping) > 1:
        return None
    as_thousands = grouping.pop()
    kind, seen = column.target.spec.kind, habits.decimal_seen
    if kind not in (Kind.MONEY, Kind.SCHEDULE, Kind.INTEGER) and column.target.name != "area":
        return "comma" if as_thousands == "point" else "point"  # no rate or term is in thousands
    if seen:
        # Money with three decimals throughout is too unlikely to take on another column's word.
        return seen if seen == as_thousands or kind is not Kind.MONEY else None
    usual = "comma" if habits.delimiter == ";" else "point"
    signed = any(isinstance(cell, str) and currency_in(cell) for cell in column.cells.values())
    return as_thousands if as_thousands == usual or signed else None
