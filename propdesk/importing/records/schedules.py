"""Cells that list dated amounts, such as "2028-01-01: 110,000; 2029-01-01: 120,000"."""

import re
from dataclasses import replace

from propdesk.importing.files.cells import Cell, as_text
from propdesk.importing.records.column import Column, Habits
from propdesk.importing.records.dates import read_dates
from propdesk.importing.records.numbers import read_numbers
from propdesk.portfolio import Dated, InputError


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
