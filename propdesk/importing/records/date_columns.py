"""A column of dates or dated amounts. The order of day and month is decided once for all of it."""

import calendar
import re
from collections import Counter
from dataclasses import replace

from propdesk.importing.files.cells import Cell, as_text
from propdesk.importing.findings import Question
from propdesk.importing.records.column_cells import Column, Habits
from propdesk.importing.records.number_columns import read_numbers
from propdesk.portfolio import Dated, InputError
from propdesk.text.dates import Spelt, month_and_year, spelt

_ORDER_WORDS = {"dmy": "day first", "mdy": "month first"}


def read_dates(column: Column, habits: Habits) -> None:
    found = {}
    for row, cell in column.cells.items():
        if each := spelt(cell):
            found[row] = each.counted_from_1904() if each.serial and habits.from_1904 else each
        elif not (short := month_and_year(cell)):
            column.refuse(row, "is not a date")
        elif habits.short_dates:
            found[row] = short
        else:
            text = (
                f'"{cell}" is not a whole date. Correct it, or say that it is a month and a year.'
            )
            column.ask(Question.SHORT_DATES, row, text)
    order, said = _order(column, found, habits), set[str]()
    for row, each in found.items():
        if each.unclear and order is None:
            continue
        if each.proves not in (None, order):
            column.refuse(row, f"is not written {_ORDER_WORDS[order or 'dmy']} like this column")
            continue
        try:
            day = column.values[row] = each.day(order, column.target.spec.event, habits.today)
        except (ValueError, OverflowError):
            column.refuse(row, "is not a date")
            continue
        if each.known and each.year > 99 and each.first and not each.serial:
            continue
        guesses = {
            "Numbers were read as Excel dates": each.serial,
            "Years have two digits": each.year < 100,
            "Some dates give no day": each.first == 0,
            f"Dates were read {_ORDER_WORDS.get(order or '')}": not each.known and bool(order),
        }
        for guess in [text for text, made in guesses.items() if made and text not in said]:
            said.add(guess)
            question = Question.DATE_ORDER if guess.startswith("Dates") else None
            shown = f"{day.day} {calendar.month_name[day.month]} {day.year}"
            column.report(f'{guess}: "{as_text(column.cells[row])}" is {shown}.', question)


def _order(column: Column, found: dict[int, Spelt], habits: Habits) -> str | None:
    proved = Counter(each.proves for each in found.values() if each.proves)
    order = habits.date_order or (proved.most_common(1)[0][0] if proved else habits.date_order_seen)
    unclear = [row for row, each in found.items() if each.unclear]
    if order or not unclear:
        return order
    if all(found[row].usual_order for row in unclear):
        return found[unclear[0]].usual_order
    each, months = found[unclear[0]], calendar.month_name
    column.ask(
        Question.DATE_ORDER,
        unclear[0],
        f'"{column.cells[unclear[0]]}" could be {each.first} {months[each.second]} or '
        f"{each.second} {months[each.first]}. Say whether the day or the month comes first.",
    )
    return None


def read_schedules(column: Column, habits: Habits) -> None:
    """The dates, and then the amounts, are read as a column of their own would be."""
    rows: dict[int, int] = {}
    dates: dict[int, Cell] = {}
    amounts: dict[int, Cell] = {}
    for row, cell in column.cells.items():
        items = [re.split("[:=]", item) for item in re.split("[;|]", as_text(cell)) if item.strip()]
        if any(len(item) != 2 for item in items):
            column.refuse(row, 'is not a list such as "2028-01-01: 110000; 2029-01-01: 120000"')
            continue
        for day, amount in items:
            at = len(rows) + 1
            rows[at], dates[at], amounts[at] = row, day.strip(), amount.strip()
    of_dates, of_amounts = (Column(column.target, column.heading, c) for c in (dates, amounts))
    read_dates(of_dates, habits)
    numbers = read_numbers(of_amounts, habits)
    for found in (*of_dates.findings, *of_amounts.findings):
        column.findings.append(replace(found, row=rows.get(found.row or 0)))
    lists: dict[int, tuple[Dated, ...]] = {}
    for at, row in rows.items():
        if at in of_dates.values and at in numbers:
            item = {"date": of_dates.values[at], "amount": numbers[at][0] * column.scale}
            try:
                lists[row] = (*lists.get(row, ()), Dated.build(item))
            except InputError:
                column.refuse(row, "has a negative amount or a date out of range")
    column.values.update(lists)
