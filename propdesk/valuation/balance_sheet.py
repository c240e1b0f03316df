"""Property equity, bonds, shares and cash, set against the liabilities."""

import numpy as np

from propdesk.analytics import fixed_loan, rate_risk, three_point, years_between
from propdesk.analytics.arrays import FloatArray, floats
from propdesk.portfolio import AssetType, Lead
from propdesk.valuation import Exposure, Valuation
from propdesk.valuation.record_arrays import date_array, optional

CLASSES = ("Property equity", "Shares", "Bonds", "Cash")
SHARES = 1
NUDGES = floats(rate_risk.NUDGES)


class BalanceSheet:
    """Curves are full revaluations, with cash flows as the leading duration has them."""

    def __init__(self, valuation: Valuation, rate: float) -> None:
        self.valuation, self.rate = valuation, rate
        portfolio = valuation.portfolio
        self._today = portfolio.valuation_date
        self.due = [each for each in portfolio.liabilities if each.date > self._today]
        self._held = {
            kind: [each for each in portfolio.other_assets if each.type is kind and not each.lacks]
            for kind in AssetType
        }
        others = Exposure.of(three_point(*self._other_assets(NUDGES).T))
        self.assets = Exposure(np.vstack([valuation.position().equity.money, others.money]))
        self.liabilities = Exposure.of(
            *(three_point(*self._owed(NUDGES, e)) for e in (False, True))
        )

    @property
    def all_assets(self) -> Exposure:
        return self.assets.weighted_total(np.ones(len(CLASSES)))

    def _owed(self, shifts: FloatArray, effective: bool) -> FloatArray:
        assumed = self.valuation.portfolio.assumptions
        years = years_between(self._today, date_array([each.date for each in self.due]))
        indexed = floats([each.indexed for each in self.due])
        inflation = assumed.inflation + shifts[:, None] * assumed.inflation_response * effective
        factor = ((1 + inflation * indexed) / (1 + self.rate + shifts[:, None])) ** years
        return floats(factor @ floats([each.amount for each in self.due]))

    def _other_assets(self, shifts: FloatArray) -> FloatArray:
        shares, bonds, cash = (
            self._held[kind] for kind in (AssetType.SHARES, AssetType.BOND, AssetType.CASH)
        )
        rates = optional([b.coupon if b.market_rate is None else b.market_rate for b in bonds])
        of_bonds = fixed_loan(
            floats([bond.amount for bond in bonds]),
            optional([bond.coupon for bond in bonds]),
            self._today,
            date_array([bond.maturity for bond in bonds]),
            payments_per_year=floats([bond.payments_per_year for bond in bonds]),
            market_rate=rates + shifts[:, None],
        ).value.sum(axis=1)
        # Of shares only a duration is known, so they follow a straight line.
        of_shares = sum(
            (each.amount * (1 - (each.duration or 0) * shifts) for each in shares), 0 * shifts
        )
        return np.vstack(
            [of_shares, of_bonds, np.full(len(shifts), sum(each.amount for each in cash))]
        )

    def curves(self, shifts: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Assets by class and shift, and liabilities by shift."""
        valuation = self.valuation
        properties, debt = valuation.revalue(valuation.whole(), shifts)
        assets = np.vstack([properties - debt, self._other_assets(shifts)])
        return assets, self._owed(shifts, valuation.lead is Lead.EFFECTIVE)

    def surplus_dv01(self, factors: FloatArray | None = None) -> float:
        """By full revaluation, with each class of assets multiplied by its factor."""
        assets, owed = self.curves(NUDGES)
        surplus = (np.ones(len(CLASSES)) if factors is None else factors) @ assets - owed
        return float(surplus[0] - surplus[2]) / 2
