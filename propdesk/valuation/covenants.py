"""How a loan's covenants are tested: today, and as rates rise."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from propdesk.analytics.arrays import FloatArray, floats, ratio
from propdesk.analytics.rate_risk import BASIS_POINT
from propdesk.portfolio import Lead, Loan
from propdesk.valuation import Valuation

# How far rates are raised in search of a break, in basis points.
FURTHEST_RISE = 1000


class Covenant(StrEnum):
    """By the loan's field that holds its limit."""

    LTV = "max_ltv"
    INTEREST_COVER = "min_interest_cover"
    DEBT_COVER = "min_debt_cover"


@dataclass(frozen=True, slots=True)
class CovenantTest:
    """`cushion` is what is tested over what the limit needs; NaN if it cannot be tested.

    `breaks_at` is the rise in rates, in basis points, that breaks a covenant which is met today.
    """

    loan: Loan
    covenant: Covenant
    limit: float
    cushion: float
    breaks_at: float | None

    @property
    def broken(self) -> bool:
        return self.cushion < 1

    def today(self, scale: float = 1.0) -> float:
        """The LTV or the cover itself. A `scale` of 100 gives percent."""
        limit = self.limit * scale
        if self.covenant is Covenant.LTV:
            return float(ratio(limit, self.cushion))
        return self.cushion * limit

    @property
    def headroom(self) -> float:
        """How far the value, or for a cover the income, can fall."""
        return float(1 - ratio(1, self.cushion))


@dataclass(frozen=True, slots=True)
class _Secured:
    """Some properties with all the debt on them. `value` and `interest` run along the shifts."""

    value: FloatArray
    interest: FloatArray
    income: float
    face: float
    instalments: float

    def cushion(self, covenant: Covenant, limit: float) -> FloatArray:
        """What is tested over what the covenant needs: it breaks below 1."""
        if covenant is Covenant.LTV:
            return ratio(self.value * limit, self.face)
        principal = self.instalments if covenant is Covenant.DEBT_COVER else 0.0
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

    def secured(self, loan: Loan) -> _Secured | None:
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
        return _Secured(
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


def covenant_tests(
    valuation: Valuation, checkpoint: Callable[[], None], *, with_breaks: bool = True
) -> Iterator[CovenantTest]:
    """Of every covenant that a loan has. Without breaks, nothing is revalued."""
    loans = valuation.portfolio.loans
    bound = [loan for loan in loans if any(getattr(loan, each) for each in Covenant)]
    if not bound:
        return
    rises = np.arange(FURTHEST_RISE + 1 if with_breaks else 1)
    curves = _Curves(valuation, floats(rises) * BASIS_POINT)
    for loan in bound:
        checkpoint()
        secured = curves.secured(loan)
        for covenant in Covenant:
            if (limit := getattr(loan, covenant)) is not None:
                cushion = secured.cushion(covenant, limit) if secured else floats([np.nan])
                yield CovenantTest(
                    loan, covenant, limit, float(cushion[0]), _breaking_points(cushion)
                )
