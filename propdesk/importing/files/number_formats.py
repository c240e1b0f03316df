"""What a spreadsheet's number format says about the number in a cell."""

import re
from datetime import date, timedelta
from functools import lru_cache

from propdesk.importing.files.cells import Cell, Percent

# The numbers by which Excel knows 0% and 0.00%, in Western and in Thai digits.
_BUILT_IN_PERCENT = (9, 10, 67, 68)
# Quoted or escaped signs, padding, and colours, conditions or currencies in brackets.
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\[\]]*\]')
_LAST_DAY = 2_900_000


def _placeholders(code: str) -> str:
    return _LITERALS.sub("", code).lower()


@lru_cache(maxsize=1024)
def is_percent(code: str) -> bool:
    """Not so `0.0"%"`, which only adds the sign: there 5.5 is shown as 5.5%."""
    return "%" in _placeholders(code) or code.lower() == "percent"


@lru_cache(maxsize=1024)
def _is_date(code: str) -> bool:
    return bool(re.search(r"yy|mmm|\bdd?\b|\bdate\b", _placeholders(code)))


def percent_styles(formats: list[int], codes: dict[int, str]) -> set[int]:
    """Excel gives each style the number of its format, and spells out only those not built in."""
    return {
        style
        for style, number in enumerate(formats)
        if (is_percent(codes[number]) if number in codes else number in _BUILT_IN_PERCENT)
    }


def formatted(number: float, code: str, from_1904: bool) -> Cell:
    if is_percent(code):
        return Percent(number)
    if _is_date(code) and 1 <= number < _LAST_DAY:
        return (date(1904, 1, 1) if from_1904 else date(1899, 12, 30)) + timedelta(int(number))
    return number
