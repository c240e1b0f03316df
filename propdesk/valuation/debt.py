"""Values every loan and swap, and shares each among the properties that secure it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from datetime import date
from functools import cached_property

import numpy as np

from propdesk.analytics import RateRisk, three_point, years_between
from propdesk.analytics.amortisation import (
    Ledger,
    LoanFlows,
    flows_risk,
    flows_value,
    ledger,
    loan_flows,
)
from propdesk.analytics.arrays import (
    BoolArray,
    DateArray,
    FloatArray,
    IntArray,
    collared,
    floats,
    ratio,
    sum_by,
)
from propdesk.analytics.day_counts import payments_left
from propdesk.analytics.rate_risk import NUDGES
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind
from propdesk.portfolio import Loan, LoanType, Property
from propdesk.portfolio.fields import specs
from propdesk.valuation.exposure import Exposure
from propdesk.valuation.property_values import PropertyBook
from propdesk.valuation.record_arrays import Columns, date_array
from propdesk.valuation.remarks import Remark
from propdesk.valuation.shift_curves import Curves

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
            money[rows] = Exposure.of(terms.risk(book)).money
        # A swap at par is worth nothing, not a rounding error with a vast duration.
        money[np.abs(money[:, 0]) < 1e-10 * self.terms.notional, 0] = 0.0
        return Exposure(money)

    @cached_property
    def payment(self) -> FloatArray:
        """The next regular payment, without any balloon."""
        payment, instalment = self.flows.payment.copy(), self.instalments / self.terms.per_year
        for rows, terms, book in self._special:
            payment[rows] = terms.payments(book)[0][:, 0] + instalment[rows]
        return payment

    @property
    def instalments(self) -> FloatArray:
        """Regular repayments a year, at today's pace."""
        terms = self.terms
        pace = self.flows.payment * terms.per_year - terms.notional * terms.rate
        repaying = (self.flows.count > 0) & (np.round(terms.interest_only * terms.per_year) == 0)
        return floats(pace * repaying * terms.owed)

    def yearly_interest(self, shift: float) -> FloatArray:
        """On today's balances, once floating rates have reset."""
        running = (self.flows.count > 0) | (self.terms.owed > 0)
        return floats(self.terms.notional * self.terms.later_coupon(shift) * running)

    @property
    def macaulay(self) -> FloatArray:
        """Only fixed flows have one."""
        terms = self.terms
        mean_time = self.exposure.plain.duration * (1 + terms.market_rate / terms.per_year)
        return np.where((terms.floating_leg == 0) & np.isnan(terms.penalty), mean_time, np.nan)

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
                values[rows] = terms.value(book, shift)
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
        return sum_by(period, interest, count + 1)[:count], sum_by(period, principal, count + 1)[
            :count
        ]

    def remarks(self) -> list[Remark]:
        terms, due = self.terms, self.flows.count == 0
        live = (terms.notional > 0) & ~due
        unpriced = np.array([loan.market_rate is None for loan in self.loans], dtype=bool)
        repaid_in = terms.amortisation + terms.interest_only
        early = repaid_in < years_between(self.today, terms.maturity) - 0.1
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
            ): live & early,
            Note(
                NoteKind.METHOD,
                "The cap or floor of {} counts only where it binds, with no value as an option.",
            ): (live & ~np.isnan(np.fmin(terms.cap, terms.floor))),
            Note(
                NoteKind.METHOD,
                "It pays to prepay {}, so the value is the balance plus the penalty.",
            ): (live & (self.exposure.value >= self.face * (1 + terms.penalty)) & (self.face > 0)),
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


@dataclass(frozen=True, slots=True)
class Security:
    """One entry for each pair of a loan and a property: the part of the loan that rests on it."""

    loan: IntArray
    property: IntArray
    part: FloatArray


def secured_pairs(
    loans: Sequence[Loan], properties: Sequence[Property]
) -> tuple[IntArray, IntArray]:
    """The rows of each loan and of each property that it rests on."""
    rows = {each.id: row for row, each in enumerate(properties)}
    pairs = [(at, rows[id_]) for at, loan in enumerate(loans) for id_ in loan.secured_on]
    loan, secured = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    return loan, secured


def share_by_value(loan: IntArray, secured: IntArray, book: PropertyBook) -> Security:
    value = np.fmax(book.exposure.value[secured], 0.0)
    by_value = ratio(value, sum_by(loan, value, 0)[loan])
    evenly = 1 / np.bincount(loan)[loan]
    return Security(loan, secured, np.where(np.isnan(by_value), evenly, by_value))
