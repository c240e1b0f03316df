"""Loans and swaps as arrays: what each pays and when, and what it costs to repay early."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from datetime import date

import numpy as np

from propdesk.analytics import RateRisk, three_point
from propdesk.analytics.amortisation import Irregular, Ledger, at_payment_frequency, ledger
from propdesk.analytics.arrays import BoolArray, DateArray, FloatArray, IntArray, collared, floats
from propdesk.analytics.day_counts import payments_left
from propdesk.analytics.rate_risk import NUDGES
from propdesk.portfolio import DayCount, Loan, LoanType
from propdesk.valuation.record_arrays import Columns

_JUST_ABOVE = 1e-9
_LEGS = {
    LoanType.FIXED: (1, 0),
    LoanType.FLOATING: (0, 1),
    LoanType.PAY_FIXED: (1, -1),
    LoanType.RECEIVE_FIXED: (-1, 1),
}
_DAYS_A_YEAR = {DayCount.THIRTY_360: np.nan, DayCount.ACTUAL_360: 360, DayCount.ACTUAL_365: 365}
NO_LOAN = -1


@dataclass(frozen=True, slots=True)
class Repayment:
    """What ends each loan on some day. `penalty` is NaN for one that states none."""

    balance: FloatArray
    accrued: FloatArray
    penalty: FloatArray

    @property
    def total(self) -> FloatArray:
        return self.balance + self.accrued + self.penalty


@dataclass(frozen=True, slots=True)
class DebtTerms:
    """Amounts are the owner's share, and rates are as quoted. NaN is a term that does not apply."""

    notional: FloatArray
    fixed_leg: FloatArray
    floating_leg: FloatArray
    rate: FloatArray
    next_coupon: FloatArray
    base_rate: FloatArray
    margin: FloatArray
    cap: FloatArray
    floor: FloatArray
    market_rate: FloatArray
    # A blank market rate is the loan's own, which on actual days earns this many times as much.
    stretch: FloatArray
    maturity: DateArray
    amortisation: FloatArray
    interest_only: FloatArray
    per_year: FloatArray
    days_a_year: FloatArray
    compounding: FloatArray
    payment: FloatArray
    # Loans × loan years from today's; the last column holds from then on.
    penalties: FloatArray
    reinvestment_rate: FloatArray
    # Of a swap: the row, among all loans, of the one that it hedges.
    hedged: IntArray

    @property
    def owed(self) -> FloatArray:
        """1 for a loan, and 0 for a swap, whose notional nobody owes."""
        return self.fixed_leg + self.floating_leg

    @property
    def floating_rate(self) -> FloatArray:
        """Before any cap or floor."""
        return self.base_rate + self.margin

    @property
    def prepayable(self) -> BoolArray:
        return np.asarray(~np.isnan(self.penalties[:, 0]))

    @property
    def has_closed_form(self) -> BoolArray:
        level = np.isnan(self.days_a_year) & np.isnan(self.compounding) & np.isnan(self.payment)
        plain = (self.floating_leg == 0) & (self.interest_only == 0) & ~self.prepayable
        return np.asarray(level & plain)

    def __getitem__(self, rows: np.ndarray) -> DebtTerms:
        return DebtTerms(*(getattr(self, each.name)[rows] for each in fields(self)))

    def as_paid(self, rate: FloatArray) -> FloatArray:
        """A quoted rate, compounded with each payment instead."""
        return at_payment_frequency(rate, self.compounding, self.per_year)

    @property
    def reset_rate(self) -> FloatArray:
        """What a floating loan pays after its next coupon; NaN where that is its rate already."""
        reset = collared(self.floating_rate, self.floor, self.cap)
        return np.where((self.fixed_leg == 0) & (np.abs(reset - self.rate) > 1e-12), reset, np.nan)

    def ledger(self, today: date) -> Ledger:
        schedule = (self.maturity, self.amortisation, self.per_year, self.interest_only)
        irregular = Irregular(self.days_a_year, self.payment, self.as_paid(self.reset_rate))
        return ledger(self.notional, self.as_paid(self.rate), today, *schedule, irregular)

    def ledgers(self, chosen: BoolArray, today: date) -> list[tuple[IntArray, DebtTerms, Ledger]]:
        """A ledger is padded to its longest loan, so very long loans get their own."""
        rows = np.flatnonzero(chosen)
        count = payments_left(today, self.maturity[rows], self.per_year[rows])[0]
        size = np.ceil(np.log2(np.maximum(count, 512)))
        groups = [(rows[size == each], self[rows[size == each]]) for each in np.unique(size)]
        return [(own, terms, terms.ledger(today)) for own, terms in groups]

    def _net(self, floating: FloatArray) -> FloatArray:
        fixed = self.fixed_leg * self.as_paid(self.rate)
        return floats(fixed + self.floating_leg * self.as_paid(floating))

    @property
    def first_coupon(self) -> FloatArray:
        """The net rate of the next payment."""
        return self._net(self.next_coupon)

    def later_coupon(self, shift: float = 0.0) -> FloatArray:
        """The net rate paid once the floating leg has reset. Caps and floors are intrinsic."""
        return self._net(collared(self.floating_rate + shift, self.floor, self.cap))

    def payments(self, book: Ledger, shift: float = 0.0) -> tuple[FloatArray, FloatArray]:
        """Interest and principal; shaped loans × payments."""
        interest = book.interest(self.first_coupon, self.later_coupon(shift))
        return interest, book.principal * self.owed[:, None]

    def repayment(self, book: Ledger, today: date, day: date, shift: float = 0.0) -> Repayment:
        """On a day from today on, just after any payment that is due then."""
        left, fraction = payments_left(day, self.maturity, self.per_year)
        made, row = book.count - left, np.arange(len(left))
        following = row, np.minimum(made, book.opening.shape[1] - 1)
        interest, principal = self.payments(book, shift)
        days_to_go = (book.dates[following] - np.datetime64(day)).astype(np.int64)
        days = np.maximum(book.accrual[following] * self.days_a_year, 1)
        to_go = np.where(np.isnan(self.days_a_year), fraction, days_to_go / days)
        running = (left > 0) * self.owed
        balance, accrued = (
            book.opening[following] * running,
            interest[following] * (1 - to_go) * running,
        )

        years_gone = (
            payments_left(today, self.maturity, 1)[0] - payments_left(day, self.maturity, 1)[0]
        )
        penalty = balance * self.penalties[row, np.minimum(years_gone, self.penalties.shape[1] - 1)]
        if not np.isnan(self.reinvestment_rate).all():
            ahead = np.arange(book.opening.shape[1]) - made[:, None]
            from_then = replace(book, periods=fraction[:, None] + np.maximum(ahead, 0))
            reinvested = self.as_paid(self.reinvestment_rate + shift)
            worth = from_then.present_value((interest + principal) * (ahead >= 0), reinvested)
            penalty = np.fmax(penalty, (worth - balance - accrued) * running)
        return Repayment(balance, accrued, penalty)

    def _held(self, book: Ledger, shift: float) -> FloatArray:
        """A swap is worth the difference between its rate and today's for the like."""
        valued = replace(self, base_rate=np.where(self.owed > 0, self.base_rate, self.market_rate))
        interest, principal = valued.payments(book, shift)
        discount = self.as_paid(self.market_rate + shift * self.stretch)
        return book.present_value(interest + principal, discount)

    def most_worth(self, book: Ledger, today: date, shift: float = 0.0) -> FloatArray:
        """What repaying today would cost; NaN for a loan that may not be repaid, or is due."""
        if not self.prepayable.any():
            return np.full(len(self.rate), np.nan)
        return np.where(book.count > 0, self.repayment(book, today, today, shift).total, np.nan)

    def value(self, book: Ledger, today: date, shift: float) -> FloatArray:
        return np.fmin(self._held(book, shift), self.most_worth(book, today, shift))

    def risk(self, book: Ledger, today: date) -> RateRisk:
        """A cap, floor or prepayment binds throughout if it does just above today's rates.

        Differences across the kink would give half the duration and a vast convexity.
        """
        rate = self.floating_rate + _JUST_ABOVE
        pinned = np.select([rate > self.cap, rate < self.floor], [self.cap, self.floor], np.nan)
        smooth = replace(self, cap=pinned, floor=pinned)
        prepaid = self._held(book, _JUST_ABOVE) > self.most_worth(book, today, _JUST_ABOVE)

        def value(shift: float) -> FloatArray:
            return np.where(
                prepaid, smooth.most_worth(book, today, shift), smooth._held(book, shift)
            )

        return three_point(*map(value, NUDGES))


def _hedged(loans: Sequence[Loan], kinds: IntArray) -> IntArray:
    """A swap hedges the largest floating loan on its security, or else the largest fixed one.

    The portfolio's own swap hedges its own loans; with no floating one among them and no base rate,
    any floating loan.
    """
    hedged = np.full(len(loans), NO_LOAN)
    is_swap = np.array([each.is_swap for each in _LEGS])[kinds]
    if not is_swap.any():
        return hedged
    rows = np.flatnonzero(~is_swap).tolist()
    rows.sort(key=lambda row: (loans[row].type is LoanType.FIXED, -loans[row].balance))
    floating = sum(loans[row].type is LoanType.FLOATING for row in rows)
    # The best rank among the loans on each property, and under "" among the portfolio's own.
    best: dict[str, int] = {}
    for rank, row in enumerate(rows):
        for security in loans[row].secured_on or ("",):
            best.setdefault(security, rank)
    for at in np.flatnonzero(is_swap).tolist():
        swap = loans[at]
        rank = min(best.get(each, len(rows)) for each in swap.secured_on or ("",))
        if rank >= floating > 0 and not swap.secured_on and swap.base_rate is None:
            rank = 0
        if rank < len(rows):
            hedged[at] = rows[rank]
    return hedged


def _base_rates(
    columns: Columns, floats_alone: BoolArray, hedged: IntArray, market_rate: FloatArray
) -> FloatArray:
    """A loan and the swaps on it float on one rate: the loan's, else the first swap's."""
    rate, stated = columns.numbers("rate"), columns.numbers("base_rate")
    of_loan = np.where(np.isnan(stated), rate - columns.numbers("margin"), stated)
    base = np.where(floats_alone, of_loan, np.where(np.isnan(stated), market_rate, stated))
    swaps = np.flatnonzero((hedged != NO_LOAN) & floats_alone[hedged])
    for swap in swaps.tolist():
        if np.isnan(base[hedged[swap]]):
            base[hedged[swap]] = base[swap]
    base[swaps] = base[hedged[swaps]]
    return np.where(np.isnan(base), rate, base)


def _penalties(columns: Columns, is_loan: BoolArray) -> FloatArray:
    by_year, flat = columns.values("penalty_by_year"), columns.numbers("prepayment_penalty")
    stepped = [row for row, each in enumerate(by_year) if each] if any(by_year) else []
    prepayable = ~np.isnan(columns.numbers("yield_maintenance"))
    prepayable[stepped] = True
    flat = np.where(np.isnan(flat) & prepayable, 0.0, flat)
    years = max((len(by_year[row]) for row in stepped), default=0)
    penalties = np.repeat(flat[:, None], years + 1, axis=1)
    for row in stepped:
        penalties[row, : len(by_year[row])] = by_year[row]
    penalties[~is_loan] = np.nan
    return penalties


def debt_terms(loans: Sequence[Loan]) -> DebtTerms:
    columns = Columns(loans, Loan)
    given, kinds = columns.numbers, columns.choices("type", list(_LEGS))
    fixed_leg, floating_leg = floats(list(_LEGS.values())).T[:, kinds]
    floats_alone, is_loan = fixed_leg == 0, fixed_leg + floating_leg > 0
    rate, share, quoted = given("rate"), given("share"), given("market_rate")
    hedged = _hedged(loans, kinds)
    base, margin, next_coupon, own_rate = rate, np.zeros(len(rate)), rate, rate
    cap = floor = np.full(len(rate), np.nan)
    if floating_leg.any():
        base = _base_rates(columns, floats_alone, hedged, np.where(np.isnan(quoted), rate, quoted))
        margin = np.where(floats_alone, given("margin", rate - base), 0.0)
        next_coupon = np.where(floats_alone, rate, given("next_fixing", given("base_rate", base)))
        own_rate = np.where(floats_alone, base + margin, rate)
        cap, floor = (np.where(floats_alone, given(n), np.nan) for n in ("rate_cap", "rate_floor"))
    days_a_year = floats(list(_DAYS_A_YEAR.values()))[
        columns.choices("day_count", list(_DAYS_A_YEAR))
    ]
    stretch = np.where(
        np.isnan(quoted) & is_loan & ~np.isnan(days_a_year), 365.25 / days_a_year, 1.0
    )
    return DebtTerms(
        notional=given("balance") * share,
        fixed_leg=fixed_leg,
        floating_leg=floating_leg,
        rate=rate,
        next_coupon=next_coupon,
        base_rate=base,
        margin=margin,
        cap=cap,
        floor=floor,
        market_rate=np.where(np.isnan(quoted), own_rate * stretch, quoted),
        stretch=stretch,
        maturity=columns.dates("maturity"),
        amortisation=given("amortisation_years"),
        interest_only=given("interest_only_years", 0.0),
        per_year=given("payments_per_year"),
        days_a_year=days_a_year,
        compounding=given("compounding"),
        payment=given("level_payment") * share,
        penalties=_penalties(columns, is_loan),
        reinvestment_rate=np.where(is_loan, given("yield_maintenance"), np.nan),
        hedged=hedged,
    )
