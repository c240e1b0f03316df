"""Numbers as people write them. The decimal mark is decided once for a column."""

from collections import Counter
from typing import TypeGuard

from propdesk.importing.files.cells import Cell, Percent, as_text
from propdesk.importing.findings import Question
from propdesk.importing.records.column import Column, Habits
from propdesk.importing.records.headings import A_YEAR, time_unit
from propdesk.portfolio.fields import Kind
from propdesk.text.currencies import currency_in
from propdesk.text.numbers import Written, written

# Those that a cell may state beside its amount.
PERIODS = {f"a {period}": A_YEAR[period] for period in ("year", "quarter", "month", "week")}
# The fields that hold an amount for each year.
RECURRING = (
    *("rent", "market_rent", "step_rent", "charge_amount", "operating_costs", "other_income"),
    *("ground_rent", "recoverable_costs", "capital_spending"),
)


def _is_share(cell: Cell, allowed: tuple[str, ...]) -> TypeGuard[Percent]:
    return isinstance(cell, Percent) and "percent" in allowed


def _units_allowed(column: Column) -> tuple[str, ...]:
    if column.target.spec.kind in (Kind.PERCENT, Kind.INDEXATION):
        return "", "percent", "bp", "a year"
    if time_unit(column.target):
        return "", "months", "years"
    if column.target.spec.kind in (Kind.MONEY, Kind.SCHEDULE):
        share = ("percent",) if column.target.name in ("operating_costs", "step_rent") else ()
        return "", "a year", *share, *(PERIODS if column.target.name in RECURRING else ())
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
        found[row] = (
            Written(float(cell), float(cell), "fraction") if _is_share(cell, allowed) else number
        )
        if isinstance(cell, str) and not cell.isdigit() and (currency := currency_in(cell)):
            column.currencies.setdefault(currency, row)
    mark = column.decimal_mark = _decimal_mark(column, found, habits)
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
