"""How each loan is shared among the properties that secure it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import FloatArray, IntArray, ratio, sum_by
from propdesk.portfolio import Loan, Property
from propdesk.valuation.property_values import PropertyBook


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
