"""At each maturity: the balloon, the loan that a lender would then give, and the gap."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from propdesk.analytics import level_payment, years_between
from propdesk.analytics.amortisation import amortisation_periods, balance_after
from propdesk.analytics.arrays import FloatArray, IntArray, floats
from propdesk.portfolio import Loan
from propdesk.valuation import Valuation
from propdesk.valuation.cash_flows import income_ahead
from propdesk.valuation.exit_values import Hold
from propdesk.valuation.lease_events import in_months
from propdesk.valuation.pricers import CashFlow

# A later maturity is tested on the income and value of this year.
FURTHEST_YEARS = 100
_MONTHLY = floats(12)


class LenderTest(StrEnum):
    LTV = "LTV"
    COVER = "Cover"
    DEBT_YIELD = "Debt yield"


@dataclass(frozen=True, slots=True)
class LendingTerms:
    """Of a new loan that is paid monthly. An `amortisation` of NaN years is interest only."""

    ltv: float
    cover: float
    debt_yield: float
    rate: float
    amortisation: float

    @property
    def constant(self) -> float:
        """A year's payments on a loan of 1."""
        return 12 * float(level_payment(1.0, self.rate, self.amortisation))

    def owed_after(self, months: FloatArray) -> FloatArray:
        """Of a loan of 1."""
        periods = amortisation_periods(self.amortisation, _MONTHLY)
        return balance_after(1.0, floats(self.rate / 12), periods, np.fmin(months, periods))


@dataclass(frozen=True, slots=True)
class Refinancing:
    """Amounts are the owner's share. `value` and `income` are NaN where they cannot be forecast.

    `allowed` is what each test leaves room for after the other debt on the same security.
    """

    loan: Loan
    balloon: float
    value: float
    income: float
    other_debt: float
    allowed: dict[LenderTest, float]

    @property
    def known(self) -> bool:
        return not np.isnan(self.value + self.income)

    @property
    def binds(self) -> LenderTest | None:
        return min(self.allowed, key=self.allowed.__getitem__) if self.known else None

    @property
    def new_loan(self) -> float:
        return self.allowed[self.binds] if self.binds else np.nan

    @property
    def gap(self) -> float:
        return float(np.maximum(self.balloon - self.new_loan, 0.0)) if self.balloon else 0.0


def _exit_values(
    valuation: Valuation, rows: IntArray, months: IntArray, checkpoint: Callable[[], None]
) -> FloatArray:
    """Of each of these properties after so many months, before sale costs."""
    book, values = valuation.properties, np.full(len(rows), np.nan)
    yields, distinct = np.full(len(book.rows), np.nan), np.unique(rows)
    distinct = distinct[book.valued[distinct] & (book.terms.lease_counts[distinct] > 0)]
    yields[distinct] = book.exit_yields(distinct)
    cases = np.flatnonzero(yields[rows] > 0)
    for part, batch in book.terms.batches(rows[cases], CashFlow.BATCH):
        checkpoint()
        sale = Hold(batch, months[cases[part]]).sale()
        values[cases[part]] = sale.value(yields[rows[cases[part]]]) * batch.given("share")
    return values


def refinancings(
    valuation: Valuation, lender: LendingTerms, checkpoint: Callable[[], None]
) -> list[Refinancing]:
    """By maturity. A loan that matured before counts as refinanced, as far as it could be."""
    loans, book = valuation.loans, valuation.properties
    today, terms = loans.today, loans.terms
    owed = np.flatnonzero(loans.face > 0)
    if not len(owed):
        return []
    # On one day, secured loans are refinanced before the portfolio's own.
    order = owed[np.lexsort((valuation.unsecured()[owed], terms.maturity[owed]))].tolist()
    days = np.maximum(terms.maturity, np.datetime64(today))
    months = in_months(np.minimum(years_between(today, days), FURTHEST_YEARS)).astype(np.int64)
    secured = [valuation.security_of(loans.loans[row]) for row in order]

    counts = [len(rows) for rows, _, _ in secured]
    properties = np.concatenate([rows for rows, _, _ in secured])
    when, case = np.repeat(months[order], counts), np.repeat(np.arange(len(order)), counts)
    values = np.bincount(case, _exit_values(valuation, properties, when, checkpoint), len(order))
    horizons, horizon = np.unique(when, return_inverse=True)
    wanted = np.bincount(properties, minlength=len(book.rows)) > 0
    incomes = np.bincount(
        case, income_ahead(book, wanted, horizons)[horizon, properties], len(order)
    )

    dates, date_of = np.unique(days, return_inverse=True)
    year, coupon = loans.year_ahead(dates), terms.later_coupon()
    carried, found = loans.balloons.copy(), []
    for at, row in enumerate(order):
        checkpoint()
        _, debts, parts = secured[at]
        parts, on = parts * (debts != row) * terms.owed[debts], date_of[row]
        matured = days[debts] <= days[row]
        left = carried[debts] * lender.owed_after(
            floats(np.maximum(months[row] - months[debts], 0))
        )
        interest = year.fixed[on, debts] + year.resetting[on, debts] * coupon[debts]
        running = interest + year.instalments[on, debts]
        other = float(np.where(matured, left, year.balance[on, debts]) @ parts)
        service = float(
            np.where(matured, carried[debts] * lender.constant * (left > 0), running) @ parts
        )
        value, income = (float(each[at]) if counts[at] else np.nan for each in (values, incomes))
        room = {
            LenderTest.LTV: lender.ltv * value - other,
            LenderTest.COVER: (income / lender.cover - service) / lender.constant,
            LenderTest.DEBT_YIELD: income / lender.debt_yield - other,
        }
        allowed = {test: float(np.maximum(amount, 0.0)) for test, amount in room.items()}
        balloon = float(loans.balloons[row])
        found.append(Refinancing(loans.loans[row], balloon, value, income, other, allowed))
        carried[row] = np.fmin(balloon, found[-1].new_loan)
    return found
