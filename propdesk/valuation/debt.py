"""Every loan and swap: its value, its schedule, and what it takes in the year ahead."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

import numpy as np

from propdesk.analytics import years_between
from propdesk.analytics.amortisation import (
    Ledger,
    LoanFlows,
    flows_risk,
    flows_value,
    loan_flows,
)
from propdesk.analytics.arrays import (
    DateArray,
    FloatArray,
    IntArray,
    floats,
    sum_by,
)
from propdesk.analytics.day_counts import payments_left
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind
from propdesk.portfolio import Loan
from propdesk.valuation.exposure import Exposure
from propdesk.valuation.loan_terms import NO_LOAN, DebtTerms, debt_terms
from propdesk.valuation.record_arrays import date_array
from propdesk.valuation.remarks import Remark
from propdesk.valuation.shift_curves import Curves


@dataclass(frozen=True, slots=True)
class YearAhead:
    """The twelve months from each of some days; shaped days × loans. Balloons are left out.

    Interest is what is `fixed` already, and the later coupon on the `resetting` amount.
    """

    balance: FloatArray
    fixed: FloatArray
    resetting: FloatArray
    instalments: FloatArray


@dataclass(frozen=True)
class LoanBook:
    """Every loan's figures for the owner's share, in the portfolio's order.

    Plain fixed loans have closed forms. The rest are valued payment by payment.
    """

    loans: Sequence[Loan]
    today: date
    terms: DebtTerms
    flows: LoanFlows
    curves: Curves = field(default_factory=Curves, repr=False, compare=False)

    @property
    def face(self) -> FloatArray:
        return self.terms.notional * self.terms.owed

    @cached_property
    def _special(self) -> list[tuple[IntArray, DebtTerms, Ledger]]:
        return self.terms.ledgers(~self.terms.has_closed_form, self.today)

    @cached_property
    def exposure(self) -> Exposure:
        money = Exposure.of(flows_risk(self.flows, self.terms.market_rate)).money
        for rows, terms, book in self._special:
            money[rows] = Exposure.of(terms.risk(book, self.today)).money
        # A swap at par is worth nothing, not a rounding error with a vast duration.
        money[np.abs(money[:, 0]) < 1e-10 * self.terms.notional, 0] = 0.0
        return Exposure(money)

    @cached_property
    def payment(self) -> FloatArray:
        """The next regular payment, without any balloon."""
        payment = self.flows.payment.copy()
        for rows, terms, book in self._special:
            payment[rows] = terms.payments(book)[0][:, 0] + book.instalments[:, 0] * terms.owed
        return payment

    @property
    def yearly_interest(self) -> FloatArray:
        """On today's balances, once floating rates have reset."""
        running = (self.flows.count > 0) | (self.terms.owed > 0)
        return floats(self.terms.notional * self.terms.later_coupon() * running)

    @property
    def macaulay(self) -> FloatArray:
        """Only fixed flows have one."""
        terms = self.terms
        a_year = np.where(np.isnan(terms.compounding), terms.per_year, terms.compounding)
        mean_time = self.exposure.plain.duration * (1 + terms.market_rate / a_year) / terms.stretch
        return np.where((terms.floating_leg == 0) & ~terms.prepayable, mean_time, np.nan)

    def values_after(self, weights: FloatArray, shifts: FloatArray) -> FloatArray:
        """The weighted total by full revaluation at each shift."""
        every = np.ones(len(self.loans), dtype=bool)
        curve = self.curves.values(floats(shifts).tobytes(), every, lambda _: self._after(shifts))
        return floats([weights @ values for values in curve])

    def _after(self, shifts: FloatArray) -> FloatArray:
        curve = np.empty((len(shifts), len(self.loans)))
        for values, shift in zip(curve, shifts, strict=True):
            values[:] = flows_value(self.flows, self.terms.market_rate + shift)
            for rows, terms, book in self._special:
                values[rows] = terms.value(book, self.today, shift)
        return curve

    def schedule(self, weights: FloatArray) -> tuple[DateArray, FloatArray, FloatArray]:
        """The date, interest and principal of every payment, with rates as they are today."""
        dates, interest, principal = [date_array([])], [floats([])], [floats([])]
        for rows, terms, book in self.terms.ledgers(weights != 0, self.today):
            due = book.opening > 0
            dates.append(book.dates[due])
            for found, amounts in zip((interest, principal), terms.payments(book), strict=True):
                found.append((amounts * weights[rows, None])[due])
        return np.concatenate(dates), np.concatenate(interest), np.concatenate(principal)

    def service(self, weights: FloatArray, period_ends: DateArray) -> tuple[FloatArray, FloatArray]:
        """Interest and principal in each period."""
        dates, interest, principal = self.schedule(weights)
        period, count = np.searchsorted(period_ends, dates), len(period_ends)
        return sum_by(period, interest, count)[:count], sum_by(period, principal, count)[:count]

    def penalties(self, days: Sequence[date]) -> FloatArray:
        """What repaying each loan on each day costs beyond its balance; days × loans."""
        found = np.zeros((len(days), len(self.loans)))
        for rows, terms, book in self.terms.ledgers(self.terms.prepayable, self.today):
            for at, day in enumerate(days):
                found[at, rows] = terms.repayment(book, self.today, day).penalty
        return found

    @cached_property
    def balloons(self) -> FloatArray:
        """What is due at maturity beyond the last instalment."""
        balloons = np.maximum(self.flows.balloon, 0.0)
        for rows, _, book in self._special:
            balloons[rows] = book.balloon
        return floats(balloons * self.terms.owed)

    def year_ahead(self, days: DateArray) -> YearAhead:
        """In a loan's last year its payments are scaled up to a year's, and its swaps' with them.

        A loan that is overdue counts today, at a year's interest on its balance.
        """
        terms, shape = self.terms, (len(days), len(self.loans))
        balance, fixed, resetting, instalments = np.zeros((4, *shape))
        left = payments_left(days[:, None], terms.maturity, terms.per_year)[0]
        due = np.minimum(left, terms.per_year.astype(np.int64))
        for rows, own, book in terms.ledgers(terms.notional > 0, self.today):
            first = book.count - left[:, rows]
            last, loan = first + due[:, rows], np.arange(len(rows))
            accruing = book.opening * book.accrual
            fixed[:, rows] = accruing[:, 0] * own.first_coupon * (first == 0)
            accruing[:, 0] = 0.0
            for total, amounts in ((resetting, accruing), (instalments, book.instalments)):
                so_far = np.pad(amounts, ((0, 0), (1, 0))).cumsum(axis=1)
                total[:, rows] = so_far[loan, last] - so_far[loan, first]
            balance[:, rows] = np.pad(book.opening, ((0, 0), (0, 1)))[loan, first]
        overdue = (self.flows.count == 0) & (days[:, None] <= np.datetime64(self.today))
        balance = np.where(left > 0, balance, overdue * terms.notional) * terms.owed
        scale = np.where(due > 0, terms.per_year / np.maximum(due, 1), 1.0)
        of_swaps = np.where(terms.hedged == NO_LOAN, 1.0, scale[:, terms.hedged])
        scale = np.where(terms.owed > 0, scale, np.minimum(of_swaps, scale))
        return YearAhead(
            balance,
            fixed * scale,
            resetting * scale + overdue * self.face,
            instalments * scale * terms.owed,
        )

    def remarks(self) -> list[Remark]:
        terms, due = self.terms, self.flows.count == 0
        live = (terms.notional > 0) & ~due
        unpriced = np.array([loan.market_rate is None for loan in self.loans], dtype=bool)
        repaid_in = terms.amortisation + terms.interest_only
        early = repaid_in < years_between(self.today, terms.maturity) - 0.1
        prepaid, grows = np.zeros((2, len(self.loans)), dtype=bool)
        for rows, own, book in self._special:
            prepaid[rows] = self.exposure.value[rows] >= own.most_worth(book, self.today)
            grows[rows] = (book.balloon > own.notional) & ~np.isnan(own.payment)
        cases = {
            Note(
                NoteKind.DOUBTFUL,
                "The maturity of {} has been reached: the balance counts as due now.",
                remedy=Remedy("loans", "maturity"),
            ): due & (self.face > 0),
            Note(
                NoteKind.ASSUMED,
                "No market rate is given for {}: valued at the loan's own rate.",
                remedy=Remedy("loans", "market_rate"),
            ): live & unpriced,
            Note(
                NoteKind.DOUBTFUL,
                "The amortisation of {} ends before maturity, so payments stop then.",
                remedy=Remedy("loans", "amortisation_years"),
            ): live & early & np.isnan(terms.payment),
            Note(
                NoteKind.METHOD,
                "The cap or floor of {} counts only where it binds, with no value as an option.",
            ): (live & ~np.isnan(np.fmin(terms.cap, terms.floor))),
            Note(
                NoteKind.METHOD,
                "It pays to prepay {}, so the value is the balance, accrued interest and penalty.",
            ): live & prepaid,
            Note(
                NoteKind.DOUBTFUL,
                "The level payment of {} does not meet the interest, so the balance grows. Check "
                "that it is the amount of one payment.",
                remedy=Remedy("loans", "level_payment"),
            ): live & grows,
        }
        return [
            Remark(note, "loan", self.loans[row].name)
            for note, touched in cases.items()
            for row in np.flatnonzero(touched).tolist()
        ]


def value_loans(loans: Sequence[Loan], today: date, previous: LoanBook | None = None) -> LoanBook:
    if previous is not None and previous.today == today and previous.loans == loans:
        return previous
    terms = debt_terms(loans)
    flows = loan_flows(
        terms.notional, terms.rate, today, terms.maturity, terms.amortisation, terms.per_year
    )
    return LoanBook(loans, today, terms, flows)
