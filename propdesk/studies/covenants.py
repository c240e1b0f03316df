"""Each covenant's headroom, and the rise in rates at which it breaks."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from propdesk.analytics.arrays import FloatArray, floats, ratio
from propdesk.analytics.risk import BASIS_POINT
from propdesk.portfolio import Loan
from propdesk.portfolio.fields import Kind, specs
from propdesk.portfolio.formats import listed
from propdesk.studies.results import Cell, Column, Table
from propdesk.studies.study import Context
from propdesk.studies.valuation import Holding, Valuation

_FURTHEST = 0.1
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
    Column("breaks_at", "Breaks at (bp)", Kind.BASIS_POINTS, "The rise in rates that breaks it."),
    Column("status", "Status"),
)

# For each shift in rates, what is tested over what the covenant needs; it breaks below 1.
_Cushion = Callable[[FloatArray], FloatArray]


def _tested_on(valuation: Valuation, loan: Loan) -> tuple[Holding, bool]:
    """The loan's properties with all the debt on them, and whether all could be valued."""
    if not loan.secured_on:
        return valuation.whole(), valuation.complete
    chosen = np.array([each.id in loan.secured_on for each in valuation.portfolio.properties])
    return valuation.part(chosen), bool(valuation.properties.valued[chosen].all())


def _cushions(valuation: Valuation, held: Holding) -> dict[str, Callable[[float], _Cushion]]:
    book, face = valuation.loans, float(held.loans @ valuation.loans.face)
    income = float(valuation.properties.figure("income")[held.properties != 0].sum())

    def ltv(limit: float) -> _Cushion:
        return lambda shifts: ratio(valuation.revalue(held, shifts)[0] * limit, face)

    def cover(principal: float) -> Callable[[float], _Cushion]:
        def cushion(limit: float, shifts: FloatArray) -> FloatArray:
            interest = floats([held.loans @ book.yearly_interest(shift) for shift in shifts])
            return ratio(income / limit, interest + principal)

        return lambda limit: lambda shifts: cushion(limit, shifts)

    instalments = float(held.loans @ book.instalments)
    return {"max_ltv": ltv, "min_interest_cover": cover(0.0), "min_debt_cover": cover(instalments)}


def _breaking_shift(cushion: _Cushion) -> float | None:
    low, high = 0.0, _FURTHEST
    for _ in range(4):
        shifts = np.linspace(low, high, 11)
        broken = np.flatnonzero(cushion(shifts)[1:] < 1)
        if not len(broken):
            return None
        low, high = shifts[broken[0]], shifts[broken[0] + 1]
    return float(low + high) / 2


def _rows(context: Context, loan: Loan, with_breaks: bool) -> Iterator[list[Cell]]:
    held, known = _tested_on(context.valuation, loan)
    for name, make in _cushions(context.valuation, held).items():
        limit = getattr(loan, name)
        if limit is None:
            continue
        cushion, is_ltv = make(limit), name == "max_ltv"
        now = float(cushion(np.zeros(1))[0]) if known else np.nan
        shift = _breaking_shift(cushion) if with_breaks and now >= 1 else None
        status = "Broken" if now < 1 else "Met" if shift else "Met up to +1000 bp"
        yield [
            loan.name,
            specs(Loan)[name].title + (" (%)" if is_ltv else ""),
            limit * 100 if is_ltv else limit,
            float(ratio(limit * 100, now)) if is_ltv else now * limit,
            float(1 - ratio(1, now)),
            shift / BASIS_POINT if shift else None,
            "Cannot be tested" if np.isnan(now) else status,
        ]


def covenant_table(context: Context, *, with_breaks: bool = True) -> Table:
    rows: list[list[Cell]] = []
    for loan in context.portfolio.loans:
        if loan.max_ltv or loan.min_interest_cover or loan.min_debt_cover:
            context.checkpoint()
            rows += _rows(context, loan, with_breaks)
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
