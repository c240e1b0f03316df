"""The company's debt: what stands today, and new loans for investment or for a target LTV."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import FloatArray, ratio
from propdesk.analytics.strategy.debt import before, last_fixing, renewed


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
