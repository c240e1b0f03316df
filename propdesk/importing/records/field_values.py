"""Reads a column of cells as the values of its field."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from math import inf
from typing import Any, cast

from propdesk.importing.files.cells import Cell, as_text, as_written
from propdesk.importing.files.workbooks.survey import UNCALCULATED
from propdesk.importing.findings import Finding, Question, error
from propdesk.importing.records.column_cells import Column, Habits, Margin, Settled, ShareOfRent
from propdesk.importing.records.date_columns import read_dates, read_schedules
from propdesk.importing.records.headings import Heading, time_unit
from propdesk.importing.records.number_columns import (
    PERIODS,
    listed_rates,
    read_numbers,
    read_rate_lists,
    read_rates,
)
from propdesk.importing.records.schema import ImportField
from propdesk.importing.records.vocabulary import funding_headings
from propdesk.portfolio import (
    Asset,
    AssetType,
    CostSharing,
    DayCount,
    ExitBasis,
    Loan,
    LoanType,
    Method,
    Recovery,
    Timing,
)
from propdesk.text.dates import DATE_IN_TEXT, month_and_year, spelt
from propdesk.text.kinds import Kind
from propdesk.text.numbers import as_fraction, written
from propdesk.text.words import fold, listed, plain_words


def _words(meanings: Mapping[object, str]) -> dict[str, object]:
    return {fold(word): value for value, words in meanings.items() for word in words.split(",")}


_NOTHING = _words({None: "n/a, nap, nav, none, null, nan, tbc, tbd, tba, unknown, vacant, nvt"})
_FLAGS = _words(
    {
        True: "yes, y, true, t, 1, x, ja, j, wahr, oui, vrai, si, waar",
        False: "no, n, false, f, 0, nein, falsch, non, faux, nee, onwaar",
    }
)
_NO_END = _words(
    {
        None: "no, periodic, rolling, indefinite, open-ended, month to month, mtm, m2m, monthly, "
        "holding over, holdover, expired, at will, tenancy at will, ongoing, nil, no break, "
        "unbefristet, unbestimmt, offen, keine, onbepaald, onbepaalde tijd, indéterminée, tacite, "
        "31/12/9999, 12/31/9999, 9999-12-31, "
        "00/01/1900, 1/0/1900, 00:00:00, 0, 1970-01-01, 01/01/1970, 1900-01-01, 01/01/1900"
    }
)
_TIMES_A_YEAR = _words(
    {
        12: "monthly, monatlich, maandelijks, mensuel",
        4: "quarterly, vierteljährlich, per kwartaal, trimestriel",
        2: "semi-annual, semi-annually, half-yearly, halbjährlich",
        1: "annual, annually, yearly, jährlich, jaarlijks, annuel",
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
    "recovery": _words(
        {
            Recovery.NET: "net, nnn, triple net, net lease, fri, full recovery, pro rata, netto",
            Recovery.STOP: "stop, expense stop, base stop, base year, base year stop",
            Recovery.GROSS: "gross, full service, full service gross, fsg, fs, inclusive, none, "
            "no recovery, brutto",
        }
    ),
    "exit_basis": _words(
        {
            ExitBasis.REVERSION: "reversion, term and reversion, t&r",
            ExitBasis.NEXT_YEAR: "next year, next year's income, next year noi, forward noi, argus",
        }
    ),
    "costs_shared_by": _words(
        {CostSharing.MARKET_RENT: "market rent, erv", CostSharing.AREA: "area, floor area"}
    ),
    "day_count": _words(
        {
            DayCount.THIRTY_360: "30/360, 30e/360, 30u/360, 360/360, bond basis",
            DayCount.ACTUAL_360: "actual/360, act/360, a/360, 365/360",
            DayCount.ACTUAL_365: "actual/365, act/365, a/365, act/365f, actual/365f, actual/365 "
            "fixed, act/365 fixed",
        }
    ),
    "turnover_threshold": _words({None: "natural, natural breakpoint"}),
    "leasehold_end": _words({None: "freehold, fee, fee simple, feuhold, heritable, eigentum"}),
    "indexation": _words(
        {
            "CPI": "cpi, cpih, rpi, hicp, vpi, inflation, index, indexed, cpi linked, yes, true, "
            "ja, oui, ilc, ilat, icc, irl",
            "none": "none, no, false, flat, nil, nein, keine, nee, non, open market, omrv",
        }
    ),
    "rent": _words({0.0: "vacant, void, nil, none, peppercorn, leer, leerstand, leegstand"}),
    "amortisation_years": _words({None: "interest only, io, bullet, full io, 0, 999"}),
    "repayment_rate": _words({0.0: "endfällig, bullet, interest only, aflossingsvrij, in fine"}),
    "interest_only_years": _words({None: "no, n", Settled(inf): "full, full term, life"}),
    "review_cycle": _words({1.0: "annual, annually, yearly", None: "0"}),
    "payments_per_year": _TIMES_A_YEAR,
    "compounding": _TIMES_A_YEAR | _words({365: "daily", None: "simple"}),
}
_ASSET_TYPES = _words(
    {
        AssetType.BOND: "bond, bonds, gilt",
        AssetType.SHARES: "shares, equity, equities, stocks",
        AssetType.CASH: "cash, deposit",
    }
)
# Under a sender's own heading these hold kinds that we lack, such as "modified gross".
_OPEN_LISTS = ("recovery", "day_count")
_PLACEHOLDERS = _words({None: "n/a, nap, nav, none, null, nan, tbc, tbd, tba"})
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NV|[A-ZÄÖÜ/0]+[!?]|#+)|Err:\d+")


_SCALES = {"units": 1.0, "thousands": 1e3, "millions": 1e6}
_AMOUNTS = ("rent", "market_rent", "area", "balance", "value")
_TEXTS = (Kind.TEXT, Kind.PROPERTIES)
# Cells that need no decision. Three decimals could be thousands, and so are not plain.
_PLAIN_NUMBERS = re.compile(r"(?:(?:\d{1,15}+(?:\.(?:\d{4,20}+|\d\d?+))?+)?+\n)*+", re.ASCII)
# A figure with the mark of a footnote.
_MARKED = re.compile(r"\**(.*\d) ?(?:[*†‡]+| \(\d\))|\*+ ?(.*\d)")
_PROFILE = re.compile(r"(\d\d?)[ -]?(?:year|yr)s? (?:amort\w*|profile|annuity)", re.IGNORECASE)
_INDEX = re.compile(r"\b(cpih?|rpi|hicp|vpi|ilc|ilat|icc|irl|index\w*)\b")
_YEARLY_RATE = re.compile(
    r"(?:fixed )?([\d.,]+ ?%) ?(?:fixed|annual(?:ly)?|yearly|per year|/ ?y(?:ea)?r|p\.?a\.?)"
    r"(?: (?:increases?|bumps?|escalations?))?",
    re.IGNORECASE,
)


def _is_dash(text: str) -> bool:
    return not text.strip("-–— £€$")


def is_blank(cell: Cell) -> bool:
    """Whether the cell is empty, or holds what stands for nothing."""
    return isinstance(cell, str) and (_is_dash(cell) or fold(cell[:20]) in _PLACEHOLDERS)


def could_be(cell: Cell, target: ImportField) -> bool:
    """Whether the cell looks like a value of the field, before its column has been read."""
    kind, cell = target.spec.kind, _gist(cell, target, date.min)
    if (
        kind in _TEXTS
        or cell == ""
        or (isinstance(cell, str) and fold(cell) in _known_words(target))
    ):
        return True
    if kind is Kind.DATE:
        day = spelt(cell) or month_and_year(cell)
        # An amount may pass for the number of a day.
        return day is not None and (not day.serial or 1960 < day.year < 2080)
    if target.name == "rate" and _margin_in(as_text(cell)):
        return True
    if kind is Kind.FLAG:
        return fold(as_text(cell)) in _FLAGS
    if kind is Kind.PERCENTS:
        return all(written(each) is not None for each in listed_rates(cell))
    return kind is Kind.SCHEDULE or (kind is not Kind.CHOICE and written(cell) is not None)


def flag_in(text: str) -> bool | None:
    flag = _FLAGS.get(fold(text))
    return None if flag is None else bool(flag)


def stated_scale(heading: Heading) -> str | None:
    return next((unit for unit in ("thousands", "millions") if unit in heading.units), None)


def read_column(column: Column, habits: Habits) -> None:
    kind = column.target.spec.kind
    if kind in (Kind.MONEY, Kind.SCHEDULE):
        _settle_scale(column, habits)
    if kind in _TEXTS:
        for row in column.cells.keys() & habits.exported:
            column.values[row] = as_written(column.cells.pop(row))
    _read_words(column, habits)
    if kind is Kind.DATE:
        read_dates(column, habits)
    elif kind in (Kind.PERCENT, Kind.INDEXATION):
        read_rates(column, habits)
    elif kind is Kind.PERCENTS:
        read_rate_lists(column, habits)
    elif kind is Kind.SCHEDULE:
        read_schedules(column, habits)
    elif column.cells:
        _read_amounts(column, habits)


def _settle_scale(column: Column, habits: Habits) -> None:
    stated = stated_scale(column.heading)
    column.scale = _SCALES[habits.amounts or stated or "units"]
    if stated and not habits.amounts:
        text = (
            f"The heading says in {stated}, so the figures were multiplied by {column.scale:,.0f}."
        )
        column.report(text, Question.AMOUNTS)


def plain_values(cells: Sequence[Cell], column: Column, habits: Habits) -> list[Any] | None:
    """The whole column at once, if it is only names or only bare amounts, as large ones are."""
    texts = cast(Sequence[str], cells)
    try:
        joined = "\n".join(texts)
    except TypeError:
        return None
    if column.target.spec.kind in _TEXTS:
        has_errors = "\n#" in joined or "\nErr:" in joined
        return None if has_errors else [cell or None for cell in cells]
    is_scaled = habits.amounts or stated_scale(column.heading)
    if column.target.name not in _AMOUNTS or is_scaled or habits.decimal == "comma":
        return None
    if not _PLAIN_NUMBERS.fullmatch(joined + "\n"):
        return None
    column.decimal_mark = "point" if "." in joined else None
    return [float(cell) if cell else None for cell in texts]


def _known_words(target: ImportField) -> Mapping[str, object]:
    spec = target.spec
    if target.record is Asset and spec.choices:
        return _ASSET_TYPES
    if spec.kind is Kind.DATE and target.record is not Loan and not spec.required:
        return _NO_END | _BY_FIELD.get(spec.name, {})
    return _FLAGS if spec.kind is Kind.FLAG else _BY_FIELD.get(spec.name, {})


def _gist(cell: Cell, target: ImportField, today: date) -> Cell:
    """The part that counts of a cell that is written as a remark, such as "3% annually"."""
    if not isinstance(cell, str) or len(cell) > 300:
        return cell
    if target.spec.kind not in _TEXTS and (marked := _MARKED.fullmatch(cell)):
        cell = marked[1] or marked[2]
    if target.name == "base_rate" and re.search(funding_headings.FLOATING, plain_words(cell)):
        return cell if "%" in cell else ""  # the name of the index, and not its level
    if target.name == "amortisation_years" and (profile := _PROFILE.fullmatch(cell)):
        return f"{profile[1]} years"
    if target.name == "charge_start" and fold(cell) in ("current", "inplace", "aktuell"):
        return ""
    if target.name == "move_in" and not spelt(cell):
        return next(iter(DATE_IN_TEXT.findall(cell)), cell)  # the day of moving out may follow
    if target.spec.kind is Kind.INDEXATION and not written(cell):
        rate = _YEARLY_RATE.fullmatch(cell)
        return rate[1] if rate else "CPI" if _INDEX.search(plain_words(cell)) else cell
    if target.name in ("break_date", "next_review") and not spelt(cell):
        days = [(day.year, text) for text in DATE_IN_TEXT.findall(cell) if (day := spelt(text))]
        coming = [text for year, text in days if year > today.year or year < 100]
        this_year = [text for year, text in days if year == today.year]
        return next(iter(coming or this_year or [text for _, text in days]), cell)
    if target.name == "type" and target.record is Loan and "swap" not in cell.casefold():
        for kind, pattern in (
            ("floating", funding_headings.FLOATING),
            ("fixed", funding_headings.FIXED),
        ):
            if re.search(pattern, plain_words(cell)):
                return kind
    return cell


def _read_words(column: Column, habits: Habits) -> None:
    """Takes out of `cells` all that is not to be read as a number or a date."""
    spec, known = column.target.spec, _known_words(column.target)
    rest: dict[int, Cell] = {}
    blanked: dict[str, None] = {}
    shortened: list[str] = []
    for row, whole in column.cells.items():
        text = as_text(whole)
        if text[0] in "#E" and _SPREADSHEET_ERROR.fullmatch(text):
            column.findings.append(_spreadsheet_error(text, row, column))
            continue
        if spec.kind in _TEXTS:
            column.values[row] = text
            continue
        cell = _gist(whole, column.target, habits.today)
        if spec.name == "rate" and (margin := _margin_in(text)):
            column.values[row] = margin
            continue
        if cell == "":
            blanked[f'"{text[:60]}"'] = None
            continue
        if cell != whole and fold(as_text(cell)) != fold(text):
            shortened.append(f'"{text[:60]}" as "{cell}"')
        text = as_text(cell)
        word = fold(text) if len(text) < 40 else text
        if known.get(word) is not None and not re.search(r"\d[.,]|[.,-]\d", text):
            column.values[row] = known[word]
        elif _is_dash(text):
            # Accounting formats show zero as a dash.
            if spec.name in ("rent", "operating_costs"):
                column.values[row] = 0.0
        elif word in known or word in _NOTHING:
            blanked[f'"{text}"'] = None
        elif spec.kind is Kind.FLAG:
            column.refuse(row, "is neither yes nor no")
        elif spec.name in _OPEN_LISTS and fold(column.heading.words) != fold(spec.label):
            blanked[f'"{text}"'] = None
        elif spec.kind is Kind.CHOICE:
            column.refuse(row, f"is not one of {listed([each.value for each in spec.choices], 9)}")
        else:
            rest[row] = cell
    column.cells = rest
    if blanked:
        column.report(f"Took {listed(list(blanked))} as blank.")
    if shortened:
        column.report(f"Took {listed(shortened, 3)}.")


def _margin_in(text: str) -> Margin | None:
    found = re.fullmatch(funding_headings.OVER_INDEX, text[:60])
    number = written(found[1]) if found else None
    if number is None:
        return None
    size = min(each for each in (number.point, number.comma) if each is not None)
    return Margin(as_fraction(size, "bp" if number.unit == "bp" or size > 20 else "percent"))


def _spreadsheet_error(text: str, row: int, column: Column) -> Finding:
    cause = f"The cell holds the spreadsheet error {text}. Mend its formula or type a value."
    if text == UNCALCULATED:
        cause = (
            f"The formula in {column.address(row)} was never calculated. Open the workbook in "
            "Excel, press F9 and save it."
        )
    return error(cause, row, column.target.title, cause=text)


def _read_amounts(column: Column, habits: Habits) -> None:
    field, numbers = column.target, read_numbers(column, habits)
    sizes = [number for number, _ in numbers.values()]
    if field.name == "operating_costs" and sizes and max(sizes) <= 0 > min(sizes):
        column.report("The costs are written as negative amounts, and were read as costs.")
        numbers = {row: (abs(number), unit) for row, (number, unit) in numbers.items()}
    in_months = time_unit(field) == "months"
    factors = {**PERIODS, "months": 1 if in_months else 1 / 12, "years": 12 if in_months else 1}
    for row, (number, unit) in numbers.items():
        value = times(number, column.scale * factors.get(unit, 1))
        if unit in ("percent", "fraction"):
            column.values[row] = ShareOfRent(
                as_fraction(number, "percent" if unit == "percent" else "fraction")
            )
        elif unit in factors:
            column.values[row] = Settled(value)
        elif field.spec.kind not in (Kind.INTEGER, Kind.YEAR):
            column.values[row] = value
        elif value.is_integer():
            column.values[row] = int(value)
        else:
            column.refuse(row, "is not a whole number")


def times(number: float, factor: float) -> float:
    """1.1 thousand is 1100, which 1.1 * 1000 is not."""
    return number if factor == 1 else float(f"{number * factor:.15g}")
