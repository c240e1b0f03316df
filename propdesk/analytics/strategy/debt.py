"""Today's loans and swaps as contracted, and the loans that refinance them."""

from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import FloatArray, IntArray
from propdesk.analytics.strategy.inputs import Debts, Pledges
from propdesk.analytics.strategy.linear import Index, Term, distinct
from propdesk.analytics.strategy.markets import Markets


def before(by_year: FloatArray, axis: int = 1) -> FloatArray:
    """Each year's opening amount, from the closing ones. Year 0 has none."""
    opening = np.roll(by_year, 1, axis)
    np.moveaxis(opening, axis, 0)[0] = 0.0
    return opening


def last_fixing(taken: IntArray, years: int, term: int) -> IntArray:
    """By loan and year, the year end that set the rate of a loan renewed every `term` years."""
    year = np.arange(years + 1)
    return np.maximum(year - 1 - (year - 1 - taken[:, None]) % term, 0)


def renewed(taken: IntArray, years: int, term: int) -> FloatArray:
    """1 at each year end from `taken` on at which such a loan is taken out, except today."""
    year = np.arange(years + 1)
    since = year - taken[:, None]
    return np.asarray((since >= 0) & (since % term == 0) & (year > 0), dtype=np.float64)


class FloatingRates:
    """The rate of every distinct floating leg, in each year that it runs."""

    def __init__(self, debts: Debts) -> None:
        year = np.arange(debts.closing.shape[1])
        runs = (debts.floating_leg != 0)[:, None] & (year <= debts.maturity[:, None]) & (year > 0)
        loan, when = np.nonzero(runs)
        moves = np.isnan(debts.margin)
        margin = np.where(moves, debts.floating_rate, debts.margin)
        first, number = distinct(distinct(moves, margin, debts.floor, debts.cap)[1][loan], when)
        self.size, self.rows = len(first), np.zeros(runs.shape, dtype=np.int64)
        self.rows[loan, when], self._year = number, when[first]
        self._terms = [each[loan[first], None] for each in (moves, margin, debts.floor, debts.cap)]

    def table(self, markets: Markets) -> FloatArray:
        moves, margin, floor, cap = self._terms
        rate = markets.short_rate[self._year] + margin - moves * markets.short_rate[0]
        return np.asarray(np.clip(rate, floor, cap))


@dataclass(frozen=True, slots=True)
class Service:
    """By pledge and year. `callable` is the penalty on repaying all of the closing balance."""

    balance: FloatArray
    instalments: FloatArray
    repaid_on_sale: FloatArray
    refinanced: FloatArray
    penalties: FloatArray
    callable: FloatArray
    fixed_interest: FloatArray
    interest: tuple[Term, Term]


def service(
    debts: Debts, pledges: Pledges, floating: FloatingRates, held: FloatArray, term: int
) -> Service:
    """`held` is the part of each pledge's property that is still owned at each year end.

    When a property is sold, the debt that rests on it is repaid and its swaps end.
    """
    loan, years = pledges.loan, held.shape[1] - 1
    year, maturity = np.arange(years + 1), debts.maturity[loan]
    closing = held * pledges.part[:, None]
    opening = before(closing)
    owed = (debts.fixed_leg + debts.floating_leg)[loan, None]
    balance = debts.closing[loan[:, None], np.minimum(year, maturity[:, None])] * owed
    running = debts.average[loan] * (year <= maturity[:, None]) * opening
    penalty = debts.penalty[loan, None] * (year < maturity[:, None])
    on_sale = balance * (opening - closing) * (year > 0)
    later = balance * (year > maturity[:, None]) * opening
    return Service(
        balance=balance * closing,
        instalments=(before(balance) - balance) * opening,
        repaid_on_sale=on_sale,
        refinanced=balance * closing * renewed(maturity, years, term),
        penalties=on_sale * penalty,
        callable=balance * closing * penalty,
        fixed_interest=running * (debts.fixed_leg * debts.rate)[loan, None],
        interest=(
            Term(floating, floating.rows[loan], running * debts.floating_leg[loan, None]),
            Term(Index("loan_rate", years + 1), last_fixing(maturity, years, term), later),
        ),
    )
