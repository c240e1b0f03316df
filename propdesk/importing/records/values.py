"""Reads a column of cells as the values of its field."""

import re
from collections.abc import Mapping

from propdesk.importing.files.cells import Cell, as_text, as_written
from propdesk.importing.files.workbooks.survey import UNCALCULATED
from propdesk.importing.findings import error
from propdesk.importing.records import headings
from propdesk.importing.records.column import Column, Habits
from propdesk.importing.records.dates import read_dates
from propdesk.importing.records.numbers import read_numbers
from propdesk.importing.records.rates import read_rates
from propdesk.importing.records.schedules import read_schedules
from propdesk.portfolio import Asset, AssetType, LoanType, Method, Timing
from propdesk.portfolio.fields import Kind
from propdesk.portfolio.formats import listed
from propdesk.text.words import fold


def _words(meanings: Mapping[object, str]) -> dict[str, object]:
    return {fold(word): value for value, words in meanings.items() for word in words.split(",")}


_NOTHING = _words({None: "n/a, none, null, nan, tbc, tbd, unknown, vacant"})
_FLAGS = _words(
    {
        True: "yes, y, true, t, 1, x, ja, j, wahr, oui, vrai, si, waar",
        False: "no, n, false, f, 0, nein, falsch, non, faux, nee, onwaar",
    }
)
_NO_END = _words(
    {
        None: "no, periodic, rolling, indefinite, open-ended, month to month, mtm, holding over, "
        "unbefristet, onbepaald, 31/12/9999, 12/31/9999, 9999-12-31, "
        "00/01/1900, 1/0/1900, 00:00:00, 0"
    }
)
_BY_FIELD: dict[str, dict[str, object]] = {
    "method": _words(
        {
            Method.TERM_AND_REVERSION: "term and reversion, term & reversion, t&r, t and r, "
            "hardcore, layer",
            Method.CAPITALISATION: "capitalisation, capitalization, cap, direct capitalisation, "
            "direct capitalization, income capitalisation, income capitalization",
            Method.GROWTH: "growth, growth model, growth explicit",
            Method.DCF: "dcf, discounted cash flow, cash flow",
            Method.EXTERNAL: "external, argus, three point",
        }
    ),
    "type": _words(
        {
            LoanType.FIXED: "fixed, fixed rate, fix, fest",
            LoanType.FLOATING: "floating, floating rate, float, variable, variabel",
            LoanType.PAY_FIXED: "pay-fixed swap, pay fixed, payer swap",
            LoanType.RECEIVE_FIXED: "receive-fixed swap, receive fixed, receiver swap",
        }
    ),
    "timing": _words(
        {
            Timing.ANNUAL_IN_ARREARS: "annual in arrears, annually in arrears, arrears, annual",
            Timing.QUARTERLY_IN_ADVANCE: "quarterly in advance, advance, quarterly",
            Timing.MONTHLY_IN_ADVANCE: "monthly in advance, monthly",
        }
    ),
    "indexation": _words(
        {
            "CPI": "cpi, cpih, rpi, hicp, vpi, inflation, index, indexed, cpi linked, yes, true",
            "none": "none, no, false, flat, nil",
        }
    ),
    "rent": _words({0.0: "vacant, void, nil, none, peppercorn"}),
    "amortisation_years": _words({None: "interest only, io, bullet, 0"}),
    "review_cycle": _words({1.0: "annual, annually, yearly", None: "0"}),
    "payments_per_year": _words(
        {
            12: "monthly",
            4: "quarterly",
            2: "semi-annual, semi-annually, half-yearly",
            1: "annual, annually, yearly",
        }
    ),
    "end": _NO_END,
    "break_date": _NO_END,
    "next_review": _NO_END,
}
_ASSET_TYPES = _words(
    {
        AssetType.BOND: "bond, bonds, gilt",
        AssetType.SHARES: "shares, equity, equities, stocks",
        AssetType.CASH: "cash, deposit",
    }
)
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NV|[A-ZÄÖÜ/0]+[!?]|#+)|Err:\d+")


def read_column(column: Column, habits: Habits) -> None:
    kind = column.target.spec.kind
    if kind in (Kind.TEXT, Kind.PROPERTIES):
        for row in column.cells.keys() & habits.exported:
            column.values[row] = as_written(column.cells.pop(row))
    _read_words(column)
    if kind is Kind.DATE:
        read_dates(column, habits)
    elif kind in (Kind.PERCENT, Kind.INDEXATION):
        read_rates(column, habits)
    elif kind is Kind.SCHEDULE:
        read_schedules(column, habits)
    elif column.cells:
        _read_amounts(column, habits)


def _read_words(column: Column) -> None:
    """Takes out of `cells` all that is not to be read as a number or a date."""
    spec = column.target.spec
    known = _FLAGS if spec.kind is Kind.FLAG else _BY_FIELD.get(spec.name, {})
    if column.target.record is Asset and spec.choices:
        known = _ASSET_TYPES
    rest: dict[int, Cell] = {}
    blanked: dict[str, None] = {}
    for row, cell in column.cells.items():
        text = as_text(cell)
        word = fold(text) if len(text) < 40 else text
        if _SPREADSHEET_ERROR.fullmatch(text):
            cause = (
                f"The cell holds the spreadsheet error {text}. Mend its formula or type a value."
            )
            if text == UNCALCULATED:
                cause = "Its formula was never calculated. Open and save the workbook in Excel."
            column.findings.append(error(cause, row, spec.title))
        elif spec.kind in (Kind.TEXT, Kind.PROPERTIES):
            column.values[row] = text
        elif known.get(word) is not None and not re.search(r"\d[.,]|[.,-]\d", text):
            column.values[row] = known[word]
        elif not text.strip("-–— £€$"):
            # Accounting formats show zero as a dash.
            if spec.name in ("rent", "operating_costs"):
                column.values[row] = 0.0
        elif word in known or word in _NOTHING:
            blanked[f'"{text}"'] = None
        elif spec.kind is Kind.FLAG:
            column.refuse(row, "is neither yes nor no")
        elif spec.kind is Kind.CHOICE:
            column.refuse(row, f"is not one of {listed([each.value for each in spec.choices], 9)}")
        else:
            rest[row] = cell
    column.cells = rest
    if blanked:
        column.report(f"Took {listed(list(blanked))} as blank.")


def _read_amounts(column: Column, habits: Habits) -> None:
    field = column.target
    factor, unit_words = headings.scale(column.heading, field)
    if factor != 1:
        how = f"multiplied by {factor:,.0f}" if factor > 1 else f"divided by {1 / factor:g}"
        column.report(f"The heading says {unit_words}, so the figures were {how}.")
    elif field.spec.kind is Kind.MONEY:
        factor = habits.amounts
    numbers = read_numbers(column, habits)
    if (
        field.name == "operating_costs"
        and numbers
        and max(numbers.values())[0] <= 0 > min(numbers.values())[0]
    ):
        column.report("The costs are written as negative amounts, and were read as costs.")
        numbers = {row: (abs(number), unit) for row, (number, unit) in numbers.items()}
    in_months = headings.time_unit(field) == "months"
    for row, (number, unit) in numbers.items():
        by = {"months": 1 if in_months else 1 / 12, "years": 12 if in_months else 1}.get(
            unit, factor
        )
        value = number if by == 1 else float(f"{number * by:.15g}")
        if field.spec.kind not in (Kind.INTEGER, Kind.YEAR):
            column.values[row] = value
        elif value.is_integer():
            column.values[row] = int(value)
        else:
            column.refuse(row, "is not a whole number")
