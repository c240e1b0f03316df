"""A page for each property."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind, about
from propdesk.portfolio import Lead, Property
from propdesk.report.section import Section
from propdesk.studies.results import Axis, Cell, Column, Figure, Line, LineChart, StudyResult, Table
from propdesk.studies.shared import columns, narrative
from propdesk.studies.study import Context
from propdesk.text.formats import choice_label
from propdesk.text.kinds import Kind
from propdesk.valuation.book import Position

TITLE = "Property sheets"

_SHIFTS = np.arange(-200.0, 201.0, 25.0)
_TODAY, _POINT_UP = (int(np.searchsorted(_SHIFTS, each)) for each in (0, 100))
_EQUITY_DURATION = Column("equity_duration", "Equity duration", Kind.FIGURE)
_LEASE = (
    Column("tenant", "Tenant"),
    Column("unit", "Unit"),
    Column("area", "Area", Kind.INTEGER),
    Column("rent", "Rent", Kind.MONEY),
    Column("market_rent", "Market rent", Kind.MONEY),
    Column("break_date", "Break", Kind.DATE),
    Column("end", "Lease end", Kind.DATE),
)
_LOAN = (
    Column("loan", "Loan"),
    Column("type", "Type"),
    Column("balance", "Whole balance", Kind.MONEY),
    Column("part", "Part counted here", Kind.PERCENT),
    Column("rate", "Rate", Kind.PERCENT),
    Column("maturity", "Maturity", Kind.DATE),
)


def property_sheets(context: Context) -> Iterator[Section]:
    valuation = context.valuation
    book, position, loans = valuation.properties, valuation.by_property(), _loans(context)
    effective = valuation.lead is Lead.EFFECTIVE
    curves = book.each_after(valuation.whole().properties, _SHIFTS[:, None] / 1e4, effective)
    for row, subject in enumerate(book.properties):
        context.checkpoint()
        tables = [_leases(subject), Table("loans", "Loans secured on it", _LOAN, loans[row])]
        tables = [table for table in tables if table.rows]
        if book.valued[row]:
            result = StudyResult(
                _finding(context, curves[:, row]),
                figures=_figures(context, position, row),
                charts=[_curve(context, curves[:, row])],
                tables=tables,
                notes=narrative.property_notes(context, row),
            )
        else:
            causes = [
                Note(
                    NoteKind.LEFT_OUT,
                    fault.cause,
                    about("property", subject.name),
                    Remedy("corrections"),
                )
                for fault in book.faults[row]
            ]
            result = StudyResult("It cannot be valued yet.", tables=tables, notes=causes)
        yield Section(subject.name, result, TITLE, _about(context, subject))


def _about(context: Context, subject: Property) -> str:
    share = f"{context.formats.entry(subject.share, Kind.PERCENT)} owned" * (subject.share < 1)
    facts = (subject.sector_name, subject.country, f"Method: {choice_label(subject.method)}", share)
    return " · ".join(filter(None, facts))


def _finding(context: Context, values: np.ndarray) -> str:
    today, change = float(values[_TODAY]), float(values[_POINT_UP] - values[_TODAY])
    worth = f"Your share is worth {context.money(today)}."
    if not (today > 0 and np.isfinite(change)):
        return worth
    amount = f"{context.formats.percent(abs(change) / today, 1)} ({context.money(abs(change))})"
    return f"{worth} A 1-point rise in rates {narrative.moves(change, amount)} it."


def _figures(context: Context, position: Position, row: int) -> list[Figure]:
    lead = context.valuation.lead
    assets, debt = position.assets[row], position.debt[row]
    risk, equity = assets.leading(lead), (assets - debt).leading(lead)
    duration, convexity, dv01 = columns.leading(lead)
    figures = {
        columns.VALUE: risk.value,
        columns.YIELD: context.valuation.properties.figure("yield")[row],
        duration: risk.duration,
        convexity: risk.convexity,
        dv01: risk.dv01,
        columns.DEBT: debt.value,
        columns.LTV: position.ltv[row],
        _EQUITY_DURATION: equity.duration,
    }
    return [Figure(column, float(value)) for column, value in figures.items()]


def _curve(context: Context, values: np.ndarray) -> LineChart:
    return LineChart(
        "Value against the shift in rates",
        Axis("Shift (basis points)", Kind.BASIS_POINTS),
        Axis(context.in_currency("Value"), Kind.MONEY),
        [Line("Value", _SHIFTS, values)],
    )


def _leases(subject: Property) -> Table:
    leases = [
        lease.replace(market_rent=lease.rent) if lease.market_rent is None else lease
        for lease in sorted(subject.leases, key=lambda lease: -lease.rent)
    ]
    rows = [
        ["" if (value := getattr(lease, each.key)) is None else value for each in _LEASE]
        for lease in leases
    ]
    market = sum(each.market_rent or 0.0 for each in leases)
    total: list[Cell] = ["All leases", "", "", sum(each.rent for each in leases), market, "", ""]
    return Table("leases", "Leases of the whole property, by rent", _LEASE, rows, total)


def _loans(context: Context) -> dict[int, list[Sequence[Cell]]]:
    """By the property's row."""
    security, found = context.valuation.security, defaultdict[int, list[Sequence[Cell]]](list)
    for at, row, part in zip(security.loan, security.property, security.part, strict=True):
        loan = context.portfolio.loans[at]
        kind, counted = choice_label(loan.type), float(part) * loan.share
        found[int(row)].append([loan.name, kind, loan.balance, counted, loan.rate, loan.maturity])
    return found
