"""The company's debt: today's loans and swaps, their refinancing, and new loans."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import FloatArray, IntArray, ratio
from propdesk.analytics.strategy.inputs import Debts, Pledges
from propdesk.analytics.strategy.matrix_sums import Index, Term, distinct
from propdesk.analytics.strategy.segment_indices import Markets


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
        terms = (debts.floating_rate, debts.floor, debts.cap)
        first, number = distinct(distinct(*terms)[1][loan], when)
        self.size, self.rows = len(first), np.zeros(runs.shape, dtype=np.int64)
        self.rows[loan, when], self._year = number, when[first]
        self._terms = [each[loan[first], None] for each in terms]

    def table(self, markets: Markets) -> FloatArray:
        today, floor, cap = self._terms
        rate = today + markets.short_rate[self._year] - markets.short_rate[0]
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
    running = (year <= maturity[:, None]) * opening
    floating_notional = running * debts.average[loan] * debts.floating_leg[loan, None]
    penalty = debts.penalty[loan] * (year < maturity[:, None])
    on_sale = balance * (opening - closing) * (year > 0)
    later = balance * (year > maturity[:, None]) * opening
    return Service(
        balance=balance * closing,
        instalments=(before(balance) - balance) * opening,
        repaid_on_sale=on_sale,
        refinanced=balance * closing * renewed(maturity, years, term),
        penalties=on_sale * penalty,
        callable=balance * closing * penalty,
        fixed_interest=running * debts.fixed_interest[loan],
        interest=(
            Term(floating, floating.rows[loan], floating_notional),
            Term(Index("loan_rate", years + 1), last_fixing(maturity, years, term), later),
        ),
    )


@dataclass(frozen=True, slots=True)
class NewLoans:
    """Shaped parts × years × scenarios. `left`, which has no parts, is how much of the standing
    debt has not been prepaid.
    """

    debt: FloatArray
    interest: FloatArray
    borrowed: FloatArray
    repaid: FloatArray
    left: FloatArray


def for_investment(borrowed: FloatArray, rates: FloatArray, term: int) -> NewLoans:
    """`borrowed` is parts × years. Each amount is renewed every `term` years at that day's rate."""
    year = np.arange(len(rates))
    taken, paying = np.nonzero(year[:, None] < year)
    at_rate = np.zeros((len(year), len(year), len(borrowed)))
    fixing = last_fixing(year, len(year) - 1, term)[taken, paying]
    np.add.at(at_rate, (paying, fixing), borrowed.T[taken])
    drawn = borrowed @ renewed(year, len(year) - 1, term)
    return NewLoans(
        np.cumsum(borrowed, axis=1)[..., None],
        at_rate.transpose(2, 0, 1) @ rates,
        drawn[..., None],
        (drawn - borrowed)[..., None],
        np.ones((len(year), 1)),
    )


def for_target(
    target: float, value: FloatArray, standing: FloatArray, rates: FloatArray, term: int
) -> NewLoans:
    """From the end of year 1, debt is `target` times the company's value.

    Too much debt is met by repaying new loans, and then standing ones, each pro rata. The parts
    share the new loans by value.
    """
    wanted, owed = target * np.maximum(value.sum(axis=0), 0.0), standing.sum(axis=0)
    affordable = np.fmin(ratio(wanted, owed), 1.0)
    affordable[0] = 1.0
    left = np.minimum.accumulate(affordable, axis=0)
    debt = np.maximum(wanted - owed * left, 0.0)
    debt[0] = 0.0
    interest, drawn = np.zeros_like(debt), np.zeros_like(debt)
    loans, fixed = np.zeros((2, min(term, len(debt)), debt.shape[1]))
    for year in range(1, len(debt)):
        interest[year], due = (loans * fixed).sum(axis=0), year % term
        loans[due] = 0.0
        running = loans.sum(axis=0)
        loans *= np.fmin(ratio(debt[year], running), 1.0)
        drawn[year] = np.maximum(debt[year] - running, 0.0)
        loans[due], fixed[due] = drawn[year], rates[year]
    positive = np.maximum(value, 0.0)
    share = np.nan_to_num(ratio(positive, positive.sum(axis=0)))
    earlier, carried = before(share), debt - drawn
    return NewLoans(
        debt * share,
        interest * earlier,
        debt * share - carried * earlier,
        (before(debt, 0) - carried) * earlier,
        left,
    )


def debt_lines(standing: Mapping[str, FloatArray], new: NewLoans) -> dict[str, FloatArray]:
    opening = before(new.left, 0)
    prepaid = np.maximum(opening - new.left, 0.0)
    due = standing["instalments"] + standing["repaid_on_sale"] + standing["refinanced"]
    return {
        "debt": standing["balance"] * new.left + new.debt,
        "interest": standing["interest"] * opening + new.interest,
        "penalties": standing["penalties"] * opening + standing["callable"] * prepaid,
        "instalments": standing["instalments"] * opening,
        "borrowed": standing["refinanced"] * opening + new.borrowed,
        "repaid": due * opening + standing["balance"] * prepaid + new.repaid,
    }
