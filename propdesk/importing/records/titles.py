"""What the rows above the headings say about the table."""

import re
from datetime import date

from propdesk.importing.files.cells import Cell
from propdesk.importing.records.layout import Layout
from propdesk.text.currencies import CURRENCY_CODES
from propdesk.text.dates import spelt

_SCALE = re.compile(
    rf"(?:[£€$]|\b(?:{CURRENCY_CODES}|in)) ?(?:['’]?000['’]?s?|k|m|mn|mio|thousands?|millions?|tsd)"
    r"\b(?![ .,]*\d)|\bteur\b|\(['’]?000['’]?s?\)",
    re.IGNORECASE,
)
_DATE = re.compile(r"\d{1,4}[./-]\d\d?[./-]\d{2,4}|\d\d?\w*\.? \w+ \d{4}|\w+ \d\d?, \d{4}")
_AS_AT = re.compile(r"as (at|of)|valuation date|stand|stichtag|per\b|\bat\b", re.IGNORECASE)


def _title_rows(layout: Layout) -> list[list[Cell]]:
    return [[c for c in row if c != ""] for row in layout.sheet.rows[: layout.heading_row]]


def stated_scale(layout: Layout) -> tuple[int, str] | None:
    """The row and words of a title that puts amounts in thousands or millions."""
    for number, row in enumerate(_title_rows(layout), 1):
        for cell in row:
            if isinstance(cell, str) and _SCALE.search(cell):
                return number, cell
    return None


def stated_date(layout: Layout) -> date | None:
    """The date that a title says the table is as at, if it can be read only one way."""
    for row in _title_rows(layout):
        text = " ".join(map(str, row))
        found = _DATE.search(text) if _AS_AT.search(text) else None
        day = spelt(found[0]) if found else None
        if day and not day.unclear and day.year > 99:
            first, second = (
                (day.second, day.first) if day.proves == "mdy" else (day.first, day.second)
            )
            try:
                return date(day.year, second, first)
            except ValueError:
                continue
    return None
