"""How a loan's covenants are tested: today, as rates rise, and at every later quarter."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from enum import StrEnum

import numpy as np

from propdesk.analytics.arrays import DateArray, FloatArray, floats, ratio
from propdesk.analytics.rate_risk import BASIS_POINT
from propdesk.portfolio import Lead, Loan
from propdesk.valuation import Valuation
from propdesk.valuation.cash_flows import income_ahead, month_ends

# How far rates are raised in search of a break, in basis points; and how far ahead it is sought.
FURTHEST_RISE = 1000
FURTHEST_YEARS = 40
# A covenant that is met exactly is met, whatever rounding makes of it.
_MET = 1 - 1e-12


class Covenant(StrEnum):
    """By the loan's field that holds its limit."""

    LTV = "max_ltv"
    INTEREST_COVER = "min_interest_cover"
    DEBT_COVER = "min_debt_cover"
    DEBT_YIELD = "min_debt_yield"


_ON_INCOME = [each for each in Covenant if each is not Covenant.LTV]


@dataclass(frozen=True, slots=True)
class CovenantTest:
    """A cushion is what is tested over what the limit needs; NaN if it cannot be tested.

    `cushions` are at the `days`: today, and for a test of income each quarter until maturity.
    `breaks_at` is the rise in rates, in basis points, that breaks a covenant which is met today.
    """

    loan: Loan
    covenant: Covenant
    limit: float
    days: DateArray
    cushions: FloatArray
    breaks_at: float | None

    @property
    def cushion(self) -> float:
        return float(self.cushions[0])

    @property
    def broken(self) -> bool:
        return self.cushion < _MET

    @property
    def first_broken(self) -> date | None:
        """With rates as they are."""
        days = self.days[self.cushions < _MET]
        return days[0].item() if len(days) else None

    @property
    def figures(self) -> FloatArray:
        """The LTV, cover or debt yield itself, on each day."""
        if self.covenant is Covenant.LTV:
            return ratio(self.limit, self.cushions)
        return self.cushions * self.limit

    @property
    def headroom(self) -> float:
        """How far the value, or for the other tests the income, can fall."""
        return float(1 - ratio(1, self.cushion))


@dataclass(frozen=True, slots=True)
class _Secured:
    """Some properties with all the debt on them, along either the shifts or the days."""

    value: FloatArray
    income: FloatArray
    balance: FloatArray
    interest: FloatArray
    instalments: FloatArray

    def cushion(self, covenant: Covenant, limit: float) -> FloatArray:
        if covenant is Covenant.LTV:
            return ratio(self.value * limit, self.balance)
        if covenant is Covenant.DEBT_YIELD:
            return ratio(self.income / limit, self.balance)
        principal = self.instalments if covenant is Covenant.DEBT_COVER else 0.0
        return ratio(self.income / limit, self.interest + principal)


class _Tester:
    """Every property is revalued and forecast once for all the loans."""

    def __init__(self, valuation: Valuation, bound: list[Loan], look_ahead: bool) -> None:
        book, loans, today = valuation.properties, valuation.loans, valuation.loans.today
        self._valuation = valuation
        self._shifts = floats(np.arange(FURTHEST_RISE + 1 if look_ahead else 1)) * BASIS_POINT
        self._nodes, effective = self._shifts[::10], valuation.lead is Lead.EFFECTIVE
        self._values = book.each_after(floats(book.valued), self._nodes[:, None], effective)
        self._values[:, ~book.valued] = np.nan

        covered = [loan for loan in bound if any(getattr(loan, each) for each in _ON_INCOME)]
        last = max((loan.maturity for loan in covered if look_ahead), default=today)
        quarters = month_ends(today, 12 * FURTHEST_YEARS)[::3]
        self.days = quarters[: max(int(np.searchsorted(quarters, np.datetime64(last))), 1)]
        wanted = np.full(len(book.rows), any(not loan.secured_on for loan in covered))
        wanted[[book.row_of[each] for loan in covered for each in loan.secured_on]] = True
        self._income = income_ahead(book, wanted, 3 * np.arange(len(self.days)))
        self._year = loans.year_ahead(self.days)
        self._coupons = floats([loans.terms.later_coupon(shift) for shift in self._shifts.tolist()])

    def secured(self, loan: Loan) -> tuple[_Secured, _Secured]:
        """As rates rise today, and as time passes."""
        (rows, debts, parts), year = self._valuation.security_of(loan), self._year
        balance, fixed, instalments = (
            each[:, debts] @ parts for each in (year.balance, year.fixed, year.instalments)
        )
        income, values = self._income[:, rows].sum(axis=1), self._values[:, rows].sum(axis=1)
        resetting, coupons = year.resetting[:, debts] * parts, self._coupons[:, debts]
        # Between the nodes a value is all but the reciprocal of a straight line.
        if (values > 0).all():
            value = 1 / np.interp(self._shifts, self._nodes, 1 / values)
        else:
            value = np.interp(self._shifts, self._nodes, values)
        return (
            _Secured(
                value, income[:1], balance[:1], fixed[0] + coupons @ resetting[0], instalments[:1]
            ),
            _Secured(values[:1], income, balance, fixed + resetting @ coupons[0], instalments),
        )


def _breaking_points(cushion: FloatArray) -> float | None:
    """In basis points, which is the step between the cushion's values."""
    broken = np.flatnonzero(cushion < _MET)
    if not len(broken) or not cushion[0] >= _MET:
        return None
    before, after = cushion[broken[0] - 1 : broken[0] + 1]
    return float(broken[0] - np.nan_to_num((1 - after) / (before - after)))


def covenant_tests(
    valuation: Valuation, checkpoint: Callable[[], None], *, with_breaks: bool = True
) -> Iterator[CovenantTest]:
    """Of every covenant that a loan has. Without breaks, only today is tested, at today's rates."""
    loans = valuation.portfolio.loans
    bound = [loan for loan in loans if any(getattr(loan, each) for each in Covenant)]
    if not bound:
        return
    tester = _Tester(valuation, bound, with_breaks)
    for loan in bound:
        checkpoint()
        by_rates, by_time = tester.secured(loan)
        quarters = max(int(np.searchsorted(tester.days, np.datetime64(loan.maturity))), 1)
        for covenant in Covenant:
            if (limit := getattr(loan, covenant)) is not None:
                days = tester.days[: 1 if covenant is Covenant.LTV else quarters]
                cushions = by_time.cushion(covenant, limit)[: len(days)]
                breaks_at = _breaking_points(by_rates.cushion(covenant, limit))
                yield CovenantTest(loan, covenant, limit, days, cushions, breaks_at)
