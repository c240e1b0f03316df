"""Building tables from arrays, and the tables that several studies show."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from propdesk.portfolio import LoanType
from propdesk.studies.results import Cell, Column, Table
from propdesk.studies.shared import columns
from propdesk.text.kinds import Kind
from propdesk.valuation import Exposure, Valuation

_TYPES = {
    LoanType.FIXED: "Fixed",
    LoanType.FLOATING: "Floating",
    LoanType.PAY_FIXED: "Pay-fixed",
    LoanType.RECEIVE_FIXED: "Receive-fixed",
}

Values = Sequence[Cell] | np.ndarray


def by_columns(
    key: str,
    title: str,
    data: Mapping[Column, Values],
    total: Mapping[Column, Cell | np.ndarray] | None = None,
) -> Table:
    lists = [each.tolist() if isinstance(each, np.ndarray) else each for each in data.values()]
    last = None if total is None else [_cell(total.get(column, "")) for column in data]
    return Table(key, title, tuple(data), list(zip(*lists, strict=True)), last)


def by_rows(
    key: str,
    title: str,
    rows: Sequence[Mapping[Column, Cell | np.ndarray]],
    total: Mapping[Column, Cell | np.ndarray],
) -> Table:
    data = {column: [_cell(row.get(column, "")) for row in rows] for column in total}
    return by_columns(key, title, data, total)


def _cell(value: Cell | np.ndarray) -> Cell:
    return float(value) if isinstance(value, np.ndarray | np.floating) else value


def risk_records(side: Exposure, **more: Any) -> list[dict[str, object]]:
    plain, effective = side.plain, side.effective
    figures = {
        "value": plain.value,
        "duration": plain.duration,
        "convexity": plain.convexity,
        "dv01": plain.dv01,
        "effective_duration": effective.duration,
        "effective_convexity": effective.convexity,
        "effective_dv01": effective.dv01,
        **more,
    }
    lists = [
        np.atleast_1d(each).tolist() if not isinstance(each, list) else each
        for each in figures.values()
    ]
    return [dict(zip(figures, row, strict=True)) for row in zip(*lists, strict=True)]


def loans_table(valuation: Valuation) -> Table:
    book, whole = valuation.loans, valuation.position().debt.plain
    risk, loan = book.exposure.plain, Column("loan", "Loan")
    balance = Column(
        "balance", "Balance", Kind.MONEY, "Your share. A swap's notional is left out of the total."
    )
    value = Column("value", "Market value", Kind.MONEY, columns.DEBT.about)
    # A swap is worth next to nothing, so a ratio to its value says nothing.
    of_loans = np.where(book.terms.owed > 0, 1.0, np.nan)
    return by_columns(
        "loan_risk",
        "Value and rate risk by loan",
        {
            loan: [each.name for each in book.loans],
            Column("type", "Type"): [_TYPES[each.type] for each in book.loans],
            balance: book.terms.notional,
            Column("rate", "Rate", Kind.PERCENT): book.terms.rate,
            Column("market_rate", "Market rate", Kind.PERCENT): book.terms.market_rate,
            Column("maturity", "Maturity", Kind.DATE): book.terms.maturity,
            columns.PAYMENT: book.payment,
            value: risk.value,
            columns.DURATION: risk.duration * of_loans,
            columns.CONVEXITY: risk.convexity * of_loans,
            columns.DV01: risk.dv01,
        },
        total={
            loan: "All loans",
            balance: float(book.face.sum()),
            value: whole.value,
            columns.DURATION: whole.duration,
            columns.CONVEXITY: whole.convexity,
            columns.DV01: whole.dv01,
        },
    )
