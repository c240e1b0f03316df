"""Assets, debt and equity in one table: the panel that is always in sight."""

from collections.abc import Sequence
from dataclasses import dataclass

from propdesk.notes import Note
from propdesk.portfolio.checks import Fault
from propdesk.studies.results import Cell, Column, Figure, Table
from propdesk.studies.shared import columns, narrative
from propdesk.studies.study import Context
from propdesk.valuation import Valuation


@dataclass(frozen=True, slots=True)
class Totals:
    table: Table
    figures: tuple[Figure, ...]
    basis: str
    incomplete: str


@dataclass(frozen=True, slots=True)
class Brief:
    """One property or loan at a glance, for its editor."""

    figures: Sequence[Figure] = ()
    notes: Sequence[Note] = ()
    faults: Sequence[Fault] = ()


def totals_table(valuation: Valuation) -> Table:
    lead, position = valuation.lead, valuation.position()
    sides = {"Properties": position.assets, "Debt": position.debt, "Equity": position.equity}
    rows: list[list[Cell]] = []
    for name, side in sides.items():
        first, other = side.leading(lead), side.trailing(lead)
        figures = (first.value, first.duration, first.convexity, first.dv01, other.duration)
        rows.append([name, *map(float, figures)])
    heads = (Column("side", ""), columns.VALUE, *columns.leading(lead), columns.trailing(lead))
    return Table("totals", "Properties, debt and equity", heads, rows)


def face_figures(valuation: Valuation) -> tuple[Figure, ...]:
    position = valuation.position()
    return (
        Figure(columns.FACE_DEBT, float(position.face_debt)),
        Figure(columns.NAV, float(position.net_asset_value)),
        Figure(columns.LTV, float(position.ltv)),
    )


def totals_of(context: Context) -> Totals:
    valuation = context.valuation
    return Totals(
        totals_table(valuation),
        face_figures(valuation),
        narrative.basis(valuation.lead),
        narrative.incomplete(valuation),
    )


def property_brief(context: Context, property_id: str) -> Brief:
    valuation = context.valuation
    book = valuation.properties
    row = next(at for at, each in enumerate(book.properties) if each.id == property_id)
    if book.faults[row]:
        return Brief(faults=book.faults[row])
    risk = book.exposure[row].leading(valuation.lead)
    figures = [
        Figure(columns.VALUE, float(risk.value)),
        Figure(columns.YIELD, float(book.figure("yield")[row])),
        Figure(columns.leading(valuation.lead)[0], float(risk.duration)),
    ]
    return Brief(figures, narrative.property_notes(context, row))


def loan_brief(context: Context, loan_id: str) -> Brief:
    book = context.valuation.loans
    row = next(at for at, loan in enumerate(book.loans) if loan.id == loan_id)
    risk = book.exposure[row].plain
    figures = [
        Figure(columns.VALUE, float(risk.value)),
        Figure(columns.PAYMENT, float(book.payment[row])),
        # A swap has no duration to show, as in the table of loans.
        Figure(columns.DV01, float(risk.dv01))
        if book.loans[row].type.is_swap
        else Figure(columns.DURATION, float(risk.duration)),
    ]
    return Brief(figures)
