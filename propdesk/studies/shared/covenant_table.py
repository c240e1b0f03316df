"""Each covenant's headroom, and the rise in rates at which it breaks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import FloatArray, floats, ratio
from propdesk.analytics.rate_risk import BASIS_POINT
from propdesk.portfolio import Lead, Loan
from propdesk.portfolio.fields import specs
from propdesk.studies.results import Cell, Column, Table
from propdesk.studies.study import Context
from propdesk.text.kinds import Kind, Unit
from propdesk.text.words import listed
from propdesk.valuation import Valuation

_FURTHEST_POINTS = 1000
_COVENANTS = ("max_ltv", "min_interest_cover", "min_debt_cover")
_COLUMNS = (
    Column("loan", "Loan"),
    Column("covenant", "Covenant"),
    Column("limit", "Limit", Kind.FIGURE, "LTV is in percent, and covers are multiples."),
    Column("today", "Today", Kind.FIGURE),
    Column(
        "headroom",
        "Headroom",
        Kind.PERCENT,
        "How far the value, or for a cover the income, can fall before the covenant breaks.",
    ),
    Column(
        "breaks_at",
        "Breaks at",
        Kind.BASIS_POINTS,
        "The rise in rates that breaks it.",
        unit=Unit.BASIS_POINTS,
    ),
    Column("status", "Status"),
)


@dataclass(frozen=True, slots=True)
class _Tested:
    """Some properties with all the debt on them. `value` and `interest` run along the shifts."""

    value: FloatArray
    interest: FloatArray
    income: float
    face: float
    instalments: float

    def cushion(self, covenant: str, limit: float) -> FloatArray:
        """What is tested over what the covenant needs: it breaks below 1."""
        if covenant == "max_ltv":
            return ratio(self.value * limit, self.face)
        principal = self.instalments if covenant == "min_debt_cover" else 0.0
        return ratio(self.income / limit, self.interest + principal)


class _Curves:
    """Every property is revalued once for all the loans, at every tenth shift."""

    def __init__(self, valuation: Valuation, shifts: FloatArray) -> None:
        self._valuation, self._shifts, self._nodes = valuation, shifts, shifts[::10]
        book, loans = valuation.properties, valuation.loans
        effective = valuation.lead is Lead.EFFECTIVE
        self._values = book.each_after(floats(book.valued), self._nodes[:, None], effective)
        self._interest = floats([loans.yearly_interest(shift) for shift in shifts.tolist()])
        self._face, self._instalments = loans.face, loans.instalments
        self._income, self._valued = book.figure("income"), book.valued
        self._row = {each.id: row for row, each in enumerate(book.properties)}

    def tested(self, loan: Loan) -> _Tested | None:
        """None if a property that the loan rests on could not be valued."""
        if loan.secured_on:
            rows, security = [self._row[each] for each in loan.secured_on], self._valuation.security
            resting = np.isin(security.property, rows)
            debts, parts = security.loan[resting], security.part[resting]
        else:
            rows, debts = list(self._row.values()), np.arange(len(self._face))
            parts = np.ones(len(debts))
        if not self._valued[rows].all():
            return None
        return _Tested(
            np.interp(self._shifts, self._nodes, self._values[:, rows].sum(axis=1)),
            self._interest[:, debts] @ parts,
            float(self._income[rows].sum()),
            float(self._face[debts] @ parts),
            float(self._instalments[debts] @ parts),
        )


def _breaking_points(cushion: FloatArray) -> float | None:
    """In basis points, which is the step between the cushion's values."""
    broken = np.flatnonzero(cushion < 1)
    if not len(broken) or not cushion[0] >= 1:
        return None
    before, after = cushion[broken[0] - 1 : broken[0] + 1]
    return float(broken[0] - np.nan_to_num((1 - after) / (before - after)))


def _rows(loan: Loan, tested: _Tested | None) -> Iterator[list[Cell]]:
    for name in _COVENANTS:
        if (limit := getattr(loan, name)) is None:
            continue
        cushion, is_ltv = (
            tested.cushion(name, limit) if tested else floats([np.nan]),
            name == "max_ltv",
        )
        now, points = float(cushion[0]), _breaking_points(cushion)
        status = "Broken" if now < 1 else "Met up to +1000 bp" if points is None else "Met"
        yield [
            loan.name,
            specs(Loan)[name].title + (" (%)" if is_ltv else ""),
            limit * 100 if is_ltv else limit,
            float(ratio(limit * 100, now)) if is_ltv else now * limit,
            float(1 - ratio(1, now)),
            points,
            "Cannot be tested" if np.isnan(now) else status,
        ]


def covenant_table(context: Context, *, with_breaks: bool = True) -> Table:
    bound = [n for n in context.portfolio.loans if any(getattr(n, name) for name in _COVENANTS)]
    rows: list[list[Cell]] = []
    if bound:
        shifts = floats(np.arange(_FURTHEST_POINTS + 1 if with_breaks else 1)) * BASIS_POINT
        curves = _Curves(context.valuation, shifts)
        for loan in bound:
            context.checkpoint()
            rows += _rows(loan, curves.tested(loan))
    return Table("covenants", "Covenants", _COLUMNS, rows)


def _named(row: Sequence[Cell]) -> str:
    return f"{str(row[1]).removesuffix(' (%)')} on {row[0]}"


def covenant_finding(table: Table) -> str:
    broken = [_named(row) for row in table.rows if row[-1] == "Broken"]
    if broken:
        return f" Broken today: {listed(broken, 3)}."
    at_risk = [(shift, row) for row in table.rows if isinstance(shift := row[-2], float)]
    if not at_risk:
        return ""
    shift, row = min(at_risk, key=lambda pair: pair[0])
    return f" The first covenant breaks at +{shift:.0f} basis points: {_named(row)}."
