"""Values every loan, and shares each among the properties that secure it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from propdesk.analytics.arrays import DateArray, FloatArray, IntArray, floats, ratio, sum_by
from propdesk.analytics.loans import LoanFlows, debt_service, flows_risk, flows_value, loan_flows
from propdesk.portfolio import Loan
from propdesk.studies.valuation.exposure import Exposure
from propdesk.studies.valuation.properties import PropertyBook
from propdesk.studies.valuation.remarks import Remark
from propdesk.studies.valuation.tenancies import date_array, optional


@dataclass(frozen=True, slots=True)
class LoanBook:
    """Every loan's figures for the owner's share, in the portfolio's order."""

    loans: Sequence[Loan]
    today: date
    face: FloatArray
    rate: FloatArray
    market_rate: FloatArray
    maturity: DateArray
    amortisation: FloatArray
    flows: LoanFlows
    exposure: Exposure

    @property
    def macaulay(self) -> FloatArray:
        return self.exposure.plain.duration * (1 + self.market_rate / self.flows.per_year)

    def values_after(self, weights: FloatArray, shifts: FloatArray) -> FloatArray:
        """The weighted total by full revaluation at each shift."""
        return floats([weights @ flows_value(self.flows, self.market_rate + s) for s in shifts])

    def service(self, period_ends: DateArray) -> tuple[FloatArray, FloatArray]:
        """Interest and principal in each period; shaped periods × loans."""
        terms = (self.maturity, self.amortisation, self.flows.per_year)
        return debt_service(self.face, self.rate, self.today, *terms, period_ends)

    def remarks(self) -> list[Remark]:
        owed, due = self.face > 0, self.flows.count == 0
        unpriced = np.array([loan.market_rate is None for loan in self.loans], dtype=bool)
        early = owed & ~due & (self.flows.balloon < 0.005) & (self.amortisation < self._term - 0.1)
        cases = {
            "The maturity of {} has been reached: the balance counts as due now.": owed & due,
            "No market rate is given for {}: valued at the loan's own rate.": owed
            & ~due
            & unpriced,
            "The amortisation of {} ends before maturity, so payments stop then.": early,
        }
        return [
            Remark(text, "loan", self.loans[row].name)
            for text, touched in cases.items()
            for row in np.flatnonzero(touched).tolist()
        ]

    @property
    def _term(self) -> FloatArray:
        return floats((self.maturity - np.datetime64(self.today)).astype(np.int64) / 365.25)


def value_loans(loans: Sequence[Loan], today: date, previous: LoanBook | None = None) -> LoanBook:
    if previous is not None and previous.today == today and previous.loans == loans:
        return previous
    face = floats([loan.balance * loan.share for loan in loans])
    rate = floats([loan.rate for loan in loans])
    quoted = optional([loan.market_rate for loan in loans])
    market_rate = np.where(np.isnan(quoted), rate, quoted)
    maturity = date_array([loan.maturity for loan in loans])
    amortisation = optional([loan.amortisation_years for loan in loans])
    per_year = floats([loan.payments_per_year for loan in loans])
    flows = loan_flows(face, rate, today, maturity, amortisation, per_year)
    exposure = Exposure.of(flows_risk(flows, market_rate))
    return LoanBook(loans, today, face, rate, market_rate, maturity, amortisation, flows, exposure)


@dataclass(frozen=True, slots=True)
class Security:
    """One entry for each pair of a loan and a property: the part of the loan that rests on it."""

    loan: IntArray
    property: IntArray
    part: FloatArray


def share_by_value(loans: Sequence[Loan], book: PropertyBook) -> Security:
    rows = {each.id: row for row, each in enumerate(book.properties)}
    pairs = [(at, rows[id_]) for at, loan in enumerate(loans) for id_ in loan.secured_on]
    loan, secured = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    value = np.fmax(book.exposure.value[secured], 0.0)
    by_value = ratio(value, sum_by(loan, value, len(loans))[loan])
    evenly = 1 / sum_by(loan, np.ones(len(loan)), len(loans))[loan]
    return Security(loan, secured, np.where(np.isnan(by_value), evenly, by_value))
