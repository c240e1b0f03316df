"""The valued portfolio, and the assets, debt and equity of any part of it."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import compress
from operator import is_not

import numpy as np

from propdesk.analytics.arrays import BoolArray, FloatArray, IntArray, floats, ratio, sum_by
from propdesk.portfolio import Lead, Loan, Portfolio
from propdesk.valuation.debt import LoanBook, value_loans
from propdesk.valuation.exposure import WIDTH, Exposure
from propdesk.valuation.property_values import PropertyBook, value_properties
from propdesk.valuation.security import Security, secured_pairs, share_by_value


@dataclass(frozen=True, slots=True)
class Position:
    """Assets and the debt against them: one of each, or a row for every property."""

    assets: Exposure
    debt: Exposure
    face_debt: FloatArray

    @property
    def equity(self) -> Exposure:
        return self.assets - self.debt

    @property
    def net_asset_value(self) -> FloatArray:
        return self.assets.value - self.face_debt

    @property
    def ltv(self) -> FloatArray:
        return ratio(self.face_debt, self.assets.value)


@dataclass(frozen=True, slots=True)
class Holding:
    """A part of the portfolio, as the weight that it gives each property and each loan."""

    properties: FloatArray
    loans: FloatArray


@dataclass(frozen=True, slots=True)
class Valuation:
    portfolio: Portfolio
    properties: PropertyBook
    loans: LoanBook
    security: Security

    @property
    def lead(self) -> Lead:
        return self.portfolio.assumptions.lead

    @property
    def complete(self) -> bool:
        return bool(self.properties.valued.all())

    def whole(self) -> Holding:
        return Holding(floats(self.properties.valued), np.ones(len(self.loans.face)))

    def part(self, chosen: BoolArray) -> Holding:
        """The chosen properties with the debt that rests on them."""
        security = self.security
        resting = security.part * chosen[security.property]
        return Holding(
            floats(chosen & self.properties.valued),
            sum_by(security.loan, resting, len(self.loans.face)),
        )

    def security_of(self, loan: Loan) -> tuple[IntArray, IntArray, FloatArray]:
        """The rows of its properties and of all the debt on them, and the part of each debt there.

        The portfolio's own loan rests on everything.
        """
        if not loan.secured_on:
            debts = np.arange(len(self.loans.face))
            return np.arange(len(self.properties.rows)), debts, np.ones(len(debts))
        rows = np.array([self.properties.row_of[each] for each in loan.secured_on])
        resting = np.isin(self.security.property, rows)
        return rows, self.security.loan[resting], self.security.part[resting]

    def loans_alone(self, chosen: BoolArray) -> Holding:
        return Holding(np.zeros(len(self.properties.rows)), floats(chosen))

    def unsecured(self) -> BoolArray:
        return np.array([not loan.secured_on for loan in self.portfolio.loans], dtype=bool)

    def sectors(self) -> dict[str, BoolArray]:
        """The properties of each sector, the most valuable sector first."""
        names = np.array([each.sector_name for each in self.portfolio.properties], dtype=object)
        masks = {name: names == name for name in dict.fromkeys(names)}
        value = self.properties.exposure.value
        return dict(sorted(masks.items(), key=lambda item: -np.nansum(value[item[1]])))

    def position(self, holding: Holding | None = None) -> Position:
        held = holding or self.whole()
        return Position(
            self.properties.exposure.weighted_total(held.properties),
            self.loans.exposure.weighted_total(held.loans),
            np.asarray(held.loans @ self.loans.face),
        )

    def by_property(self) -> Position:
        security, count = self.security, len(self.properties.rows)
        debt = np.zeros((count, WIDTH))
        resting = self.loans.exposure.money[security.loan] * security.part[:, None]
        np.add.at(debt, security.property, resting)
        face = sum_by(security.property, self.loans.face[security.loan] * security.part, count)
        return Position(self.properties.exposure, Exposure(debt), face)

    def revalue(self, holding: Holding, shifts: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Assets and debt after each shift, with cash flows as the leading duration has them."""
        effective = self.lead is Lead.EFFECTIVE
        return (
            self.properties.values_after(holding.properties, shifts, effective),
            self.loans.values_after(holding.loans, shifts),
        )


def value_portfolio(portfolio: Portfolio, previous: Valuation | None = None) -> Valuation:
    """Given the previous valuation, only the properties that changed are valued again."""
    today = portfolio.valuation_date
    properties = value_properties(
        portfolio.properties,
        today,
        portfolio.assumptions,
        previous.properties if previous else None,
    )
    loans = value_loans(portfolio.loans, today, previous.loans if previous else None)
    if previous and loans is previous.loans and _same_ids(portfolio, previous.portfolio):
        pairs = previous.security.loan, previous.security.property
    else:
        pairs = secured_pairs(portfolio.loans, portfolio.properties)
    return Valuation(portfolio, properties, loans, share_by_value(*pairs, properties))


def _same_ids(one: Portfolio, other: Portfolio) -> bool:
    """Whether every property stands where it stood."""
    ours, theirs = one.properties, other.properties
    changed = compress(zip(ours, theirs, strict=True), map(is_not, ours, theirs))
    return len(ours) == len(theirs) and all(new.id == old.id for new, old in changed)
