"""The numbers in a column of a series: missing marks, remarks and the decimal mark."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import lru_cache

from propdesk.importing.files.cells import Cell, Percent, as_text
from propdesk.importing.findings import Finding, Question, Severity
from propdesk.text.numbers import Written, likeliest_mark, written
from propdesk.text.words import fold

_MISSING = {
    "",
    "na",
    "nan",
    "nd",
    "null",
    "none",
    "nil",
    "missing",
    "x",
    "c",
    "z",
    "nv",
    "nb",
    "ns",
}
# Numbers that statistical programs write where they have none.
_STAND_INS = {-99.99, -999.0, -999.9, -999.99, -9999.0, -99999.0}
_REMARKED = re.compile(
    r"(.*[\d%])\s*(?:[*†‡#^]+|[(\[][a-zA-Z]{1,3}[)\]]|[(\[]\d[)\]]|[a-jp-zA-JP-Z]{1,2})"
)


@lru_cache(maxsize=65536)
def _figure_in(text: str) -> Written | None:
    number = written(text)
    if number is None and (remarked := _REMARKED.fullmatch(text)):
        number = written(remarked[1])
    return number if number and number.unit in ("", "percent", "bp") else None


def figure(cell: Cell) -> Written | None:
    """A number, with or without a remark such as 101.2 p."""
    if isinstance(cell, Percent):
        return Written(cell * 100, cell * 100, "percent") if math.isfinite(cell) else None
    return _figure_in(cell) if isinstance(cell, str) else written(cell)


@lru_cache(maxsize=65536, typed=True)
def is_missing(cell: Cell) -> bool:
    """Blank, or a mark that says there is no value: n/a, "..", "^", -999."""
    if number := figure(cell):
        return number.point in _STAND_INS or number.comma in _STAND_INS
    return isinstance(cell, str) and fold(cell) in _MISSING


def holds_figures(cells: Iterable[Cell]) -> bool:
    given = [cell for cell in cells if not is_missing(cell)]
    return bool(given) and sum(figure(cell) is not None for cell in given) * 2 >= len(given)


def marks_in(cells: Iterable[Cell]) -> Counter[str]:
    found = (figure(cell) for cell in cells if isinstance(cell, str))
    return Counter(each.proves for each in found if each and each.proves)


def decimal_mark(
    cells: Mapping[str, Cell], given: str | None, seen: str | None, delimiter: str
) -> tuple[str, Finding | None]:
    """For cells by their names. `seen` is the mark that the table's other columns show."""
    numbers = {place: number for place, cell in cells.items() if (number := figure(cell))}
    unclear = [place for place, each in numbers.items() if each.unclear]
    mark = given or likeliest_mark(numbers.values())
    if not unclear and mark != "comma":
        return "point" if mark is None else mark, None
    if mark == "point" and not given and not any("," in as_text(cells[each]) for each in unclear):
        return mark, None
    mark = mark or _plausible_mark(list(numbers.values()), seen, delimiter)
    if mark:
        text = f"Numbers were read with a decimal {mark}."
        return mark, Finding(Severity.NOTE, text, question=Question.DECIMAL)
    number = numbers[unclear[0]]
    text = (
        f'"{cells[unclear[0]]}" could be {number.point:.12g} or {number.comma:.12g}. '
        "Say which decimal mark the table uses."
    )
    return "point", Finding(Severity.ERROR, text, None, f"cell {unclear[0]}", Question.DECIMAL)


def _plausible_mark(numbers: list[Written], seen: str | None, delimiter: str) -> str | None:
    """For a column in which every mark is followed by exactly three digits."""
    unclear = next(each for each in numbers if each.unclear)
    if unclear.unit == "percent":
        return unclear.decimal_mark
    # A file that keeps its columns apart with commas does not use them for decimals.
    return seen or ("point" if delimiter == "," else None)
