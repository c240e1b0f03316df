"""A column of numbers or rates. Its decimal mark and its scale are decided once for all of it."""

import re
from collections import defaultdict
from dataclasses import replace
from typing import TypeGuard

from propdesk.importing.files.cells import Cell, Percent, as_text
from propdesk.importing.findings import Question
from propdesk.importing.records.column_cells import Column, Habits
from propdesk.importing.records.headings import A_YEAR, time_unit
from propdesk.text.kinds import Kind
from propdesk.text.numbers import (
    RATE_UNITS,
    Written,
    as_fraction,
    currency_in,
    likeliest_mark,
    written,
)

# Those that a cell may state beside its amount.
PERIODS = {f"a {period}": A_YEAR[period] for period in ("year", "quarter", "month", "week")}
# The fields that hold an amount for each year.
RECURRING = (
    *("rent", "market_rent", "step_rent", "charge_amount", "operating_costs", "other_income"),
    *("ground_rent", "recoverable_costs", "capital_spending"),
    *("expense_stop", "turnover", "turnover_threshold"),
)

# Where a field's title does not say what it takes.
_WANTED = {
    "steps": ": a step is the new yearly rent",
    "next_fixing": ": the field takes the rate that was fixed",
    "yield_maintenance": ": the field takes the reinvestment rate",
}
_WORDS = {"fraction": "a fraction", "percent": "percent", "bp": "basis points"}

# The sizes that each reading makes plausible. Where two overlap, the user is asked.
_Ranges = dict[str, tuple[float, float]]
_INTEREST: _Ranges = {"fraction": (0, 0.25), "percent": (0.16, 100)}
_YIELD: _Ranges = {"fraction": (0, 0.5), "percent": (0.4, 100)}
_SHARE: _Ranges = {"fraction": (0, 1), "percent": (1.000001, 100)}
_PLAUSIBLE: dict[str, _Ranges] = {
    "yield_": _YIELD,
    "exit_yield": _YIELD,
    "discount_rate": _YIELD,
    "share": _SHARE,
    "max_ltv": _SHARE,
    "margin": {"fraction": (0, 0.1), "percent": (0.1, 15), "bp": (20, 1500)},
    "repayment_rate": {"fraction": (0, 0.2), "percent": (0.2, 100)},
    "renewal_probability": _SHARE,
    "letting_fee": {"fraction": (0, 0.5), "percent": (1, 100)},
    "vacancy_rate": {"fraction": (0, 0.5), "percent": (0.5, 100)},
    "income_loss": {"fraction": (0, 0.5), "percent": (0.5, 100)},
    "turnover_share": {"fraction": (0, 0.5), "percent": (0.5, 100)},
    "shift": {"fraction": (0, 0.03), "percent": (0.04, 3), "bp": (5, 1000)},
}


def _is_share(cell: Cell, allowed: tuple[str, ...]) -> TypeGuard[Percent]:
    return isinstance(cell, Percent) and "percent" in allowed


def _units_allowed(column: Column) -> tuple[str, ...]:
    if column.target.spec.kind in (Kind.PERCENT, Kind.PERCENTS, Kind.INDEXATION):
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
            cause = "is not a number" if number is None else "has a unit that does not fit"
            column.refuse(row, cause + _WANTED.get(column.target.name, ""))
            continue
        found[row] = (
            Written(float(cell), float(cell), "fraction") if _is_share(cell, allowed) else number
        )
        if isinstance(cell, str) and not cell.isdigit() and (currency := currency_in(cell)):
            column.currencies.setdefault(currency, row)
    mark = column.decimal_mark = _decimal_mark(column, found, habits)
    numbers = {}
    for row, number in found.items():
        value = number.under(mark)
        if value is None:
            column.refuse(row, f"does not fit the decimal {mark} of this column")
        elif mark or not number.unclear:
            numbers[row] = (value, number.unit)
    return numbers


def _decimal_mark(column: Column, found: dict[int, Written], habits: Habits) -> str | None:
    unclear = next((row for row, each in found.items() if each.unclear), None)
    mark = habits.decimal or likeliest_mark(found.values())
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
    elif (value := number.under(mark)) is not None:
        column.report(f'Read with a decimal {mark}: "{text}" is {value:.12g}.', Question.DECIMAL)
    return mark


def _plausible_mark(column: Column, unclear: list[Written], habits: Habits) -> str | None:
    """For a column in which every mark is followed by exactly three digits."""
    # The mark under which the separator groups thousands.
    grouping = {"comma" if each.decimal_mark == "point" else "point" for each in unclear}
    if len(grouping) > 1:
        return None
    as_thousands = grouping.pop()
    kind, seen = column.target.spec.kind, habits.decimal_seen
    if kind not in (Kind.MONEY, Kind.SCHEDULE, Kind.INTEGER) and column.target.name != "area":
        return unclear[0].decimal_mark  # no rate or term is in thousands
    if seen:
        # Money with three decimals throughout is too unlikely to take on another column's word.
        return seen if seen == as_thousands or kind is not Kind.MONEY else None
    usual = "comma" if habits.delimiter == ";" else "point"
    signed = any(isinstance(cell, str) and currency_in(cell) for cell in column.cells.values())
    return as_thousands if as_thousands == usual or signed else None


def read_rates(column: Column, habits: Habits) -> None:
    numbers = {
        row: (value, unit if unit in RATE_UNITS else "")
        for row, (value, unit) in read_numbers(column, habits).items()
    }
    bare = {row: value for row, (value, unit) in numbers.items() if not unit and value}
    reading = _reading(column, bare, habits) if bare else "fraction"
    for row, (value, unit) in numbers.items():
        if unit or reading or not value:
            column.values[row] = as_fraction(value, unit or reading or "fraction")


def listed_rates(cell: Cell) -> list[Cell]:
    """Of a list such as "3%; 2%; 1%", "3%, 2%, 1%" or "5-4-3-2-1"."""
    if not isinstance(cell, str):
        return [cell]
    return [
        each.strip() for each in re.split(r"[;|/]|,\s|(?<=%),|(?<=[\d%])\s?-", cell) if each.strip()
    ]


def read_rate_lists(column: Column, habits: Habits) -> None:
    """All the rates are read as one column of their own would be."""
    items = [(row, each) for row, cell in column.cells.items() for each in listed_rates(cell)]
    rates = Column(
        column.target, column.heading, {at: each for at, (_, each) in enumerate(items, 1)}
    )
    read_rates(rates, replace(habits, exported=frozenset()))
    for found in rates.findings:
        column.findings.append(replace(found, row=items[found.row - 1][0] if found.row else None))
    unread = {row for at, (row, _) in enumerate(items, 1) if at not in rates.values}
    lists = defaultdict(list)
    for at, (row, _) in enumerate(items, 1):
        if row not in unread:
            lists[row].append(rates.values[at])
    column.values.update({row: tuple(each) for row, each in lists.items()})


def _as_exported(column: Column, bare: dict[int, float], habits: Habits) -> bool:
    """A 6.5 that the user has typed into an export is no fraction, and is looked at as usual."""
    most = 2 if column.target.name == "max_ltv" else 1
    return all(row in habits.exported and abs(value) <= most for row, value in bare.items())


def _reading(column: Column, bare: dict[int, float], habits: Habits) -> str | None:
    ranges = _PLAUSIBLE.get(column.target.name, _INTEREST)
    fits = {
        reading: [row for row, value in bare.items() if low <= abs(value) <= high]
        for reading, (low, high) in ranges.items()
    }
    whole = [reading for reading, rows in fits.items() if len(rows) == len(bare)]
    first = next(iter(bare))
    stated = next((unit for unit in ("percent", "bp") if unit in column.heading.units), None)
    reading = habits.rates or (whole[0] if len(whole) == 1 else None)
    if not habits.rates and _as_exported(column, bare, habits):
        return "fraction"
    if not habits.rates and stated and stated not in whole:
        # Under "Yield (%)", a cell formatted as 6.5% still holds 0.065.
        typed = all(isinstance(column.cells[row], str) for row in bare)
        if stated == "bp" or (typed and column.target.name == "shift"):
            reading = stated
    if reading is None and len(whole) > 1:
        reading = stated or habits.rates_if_unclear
    if reading is None and not whole:
        usual = max(fits, key=lambda each: (len(fits[each]), each == "percent"))
        odd = next(row for row in bare if row not in fits[usual])
        if not any(odd in rows for rows in fits.values()):
            return "percent"  # too large under any reading, which the field's limit will say
        reading = habits.rates_if_unclear
        if reading is None:
            size = bare[odd] / RATE_UNITS[usual] * 100
            column.ask(
                Question.RATES,
                odd,
                f'"{as_text(column.cells[odd])}" would be {size:.6g}% if '
                f"read as {_WORDS[usual]} like the rest of the column. Write it with a % sign, or "
                "say how the column is written.",
            )
            return None
    text = as_text(column.cells[first])
    if reading is None:
        both = " or ".join(f"{bare[first] / RATE_UNITS[each] * 100:.6g}%" for each in whole)
        column.ask(Question.RATES, first, f'"{text}" could be {both}. Say which.')
    else:
        size = bare[first] / RATE_UNITS[reading] * 100
        column.report(f'Read as {_WORDS[reading]}: "{text}" is {size:.6g}%.', Question.RATES)
    return reading
