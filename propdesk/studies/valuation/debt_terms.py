"""Loans and swaps as arrays. Each is so much of a fixed leg and so much of a floating one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from datetime import date

import numpy as np

from propdesk.analytics import RateRisk, three_point
from propdesk.analytics.arrays import BoolArray, DateArray, FloatArray, IntArray, collared, floats
from propdesk.analytics.dates import payments_left
from propdesk.analytics.ledger import Ledger, ledger
from propdesk.analytics.risk import NUDGES
from propdesk.portfolio import Loan, LoanType
from propdesk.portfolio.fields import specs
from propdesk.studies.valuation.columns import Columns

_JUST_ABOVE = 1e-9
_LEGS = {
    LoanType.FIXED: (1, 0),
    LoanType.FLOATING: (0, 1),
    LoanType.PAY_FIXED: (1, -1),
    LoanType.RECEIVE_FIXED: (-1, 1),
}
_DESCRIBING = ("name", "secured_on", "max_ltv", "min_interest_cover", "min_debt_cover")
_PRICED = [name for name in specs(Loan) if name not in _DESCRIBING]


@dataclass(frozen=True, slots=True)
class DebtTerms:
    """`notional` is the owner's share. `floating_rate` is before any cap or floor."""

    notional: FloatArray
    fixed_leg: FloatArray
    floating_leg: FloatArray
    rate: FloatArray
    next_coupon: FloatArray
    floating_rate: FloatArray
    cap: FloatArray
    floor: FloatArray
    market_rate: FloatArray
    maturity: DateArray
    amortisation: FloatArray
    interest_only: FloatArray
    per_year: FloatArray
    penalty: FloatArray

    @property
    def owed(self) -> FloatArray:
        """1 for a loan, and 0 for a swap, whose notional nobody owes."""
        return self.fixed_leg + self.floating_leg

    @property
    def has_closed_form(self) -> BoolArray:
        plain = (self.floating_leg == 0) & (self.interest_only == 0) & np.isnan(self.penalty)
        return np.asarray(plain)

    def __getitem__(self, rows: np.ndarray) -> DebtTerms:
        return DebtTerms(*(getattr(self, each.name)[rows] for each in fields(self)))

    def ledger(self, today: date) -> Ledger:
        terms = (self.maturity, self.amortisation, self.per_year, self.interest_only)
        return ledger(self.notional, self.rate, today, *terms)

    def ledgers(self, chosen: BoolArray, today: date) -> list[tuple[IntArray, DebtTerms, Ledger]]:
        """A ledger is padded to its longest loan, so very long loans get their own."""
        rows = np.flatnonzero(chosen)
        count = payments_left(today, self.maturity[rows], self.per_year[rows])[0]
        size = np.ceil(np.log2(np.maximum(count, 512)))
        groups = [rows[size == each] for each in np.unique(size)]
        return [(own, self[own], self[own].ledger(today)) for own in groups]

    def later_coupon(self, shift: float) -> FloatArray:
        """The net rate paid once the floating leg has reset. Caps and floors are intrinsic."""
        floating = collared(self.floating_rate + shift, self.floor, self.cap)
        return floats(self.fixed_leg * self.rate + self.floating_leg * floating)

    def payments(self, book: Ledger, shift: float = 0.0) -> tuple[FloatArray, FloatArray]:
        """Interest and principal; shaped loans × payments."""
        first = self.fixed_leg * self.rate + self.floating_leg * self.next_coupon
        return book.interest(first, self.later_coupon(shift)), book.principal * self.owed[:, None]

    def _held(self, book: Ledger, shift: float) -> FloatArray:
        interest, principal = self.payments(book, shift)
        return book.present_value(interest + principal, self.market_rate + shift)

    @property
    def _prepaid(self) -> FloatArray:
        return np.where(self.owed > 0, self.notional * (1 + self.penalty), np.nan)

    def value(self, book: Ledger, shift: float) -> FloatArray:
        return np.fmin(self._held(book, shift), self._prepaid)

    def risk(self, book: Ledger) -> RateRisk:
        """A cap, floor or prepayment binds throughout if it does just above today's rates.

        Differences across the kink would give half the duration and a vast convexity.
        """
        rate = self.floating_rate + _JUST_ABOVE
        pinned = np.select([rate > self.cap, rate < self.floor], [self.cap, self.floor], np.nan)
        smooth = replace(self, cap=pinned, floor=pinned)
        prepaid = self._held(book, _JUST_ABOVE) > self._prepaid
        return three_point(
            *(np.where(prepaid, self._prepaid, smooth._held(book, s)) for s in NUDGES)
        )


def debt_terms(loans: Sequence[Loan]) -> DebtTerms:
    columns = Columns(loans, _PRICED)
    given = columns.numbers
    kinds = np.fromiter(map(list(_LEGS).index, columns.values("type")), np.int64)
    fixed_leg, floating_leg = floats(list(_LEGS.values())).T[:, kinds]
    rate, floats_alone = given("rate"), fixed_leg == 0
    margin = given("margin", 0.0)
    reset = given("base_rate", rate - margin) + margin
    market_rate = given("market_rate", np.where(floats_alone, reset, rate))
    return DebtTerms(
        notional=given("balance") * given("share"),
        fixed_leg=fixed_leg,
        floating_leg=floating_leg,
        rate=rate,
        next_coupon=np.where(floats_alone, rate, given("base_rate", market_rate)),
        floating_rate=np.where(floats_alone, reset, market_rate),
        cap=np.where(floats_alone, given("rate_cap"), np.nan),
        floor=np.where(floats_alone, given("rate_floor"), np.nan),
        market_rate=market_rate,
        maturity=columns.dates("maturity"),
        amortisation=given("amortisation_years"),
        interest_only=given("interest_only_years", 0.0),
        per_year=given("payments_per_year"),
        penalty=given("prepayment_penalty"),
    )
