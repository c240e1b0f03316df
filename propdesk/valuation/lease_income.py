"""What a lease pays beside its rent: recoveries and turnover rent."""

from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import FloatArray, IntArray
from propdesk.valuation.lease_events import State
from propdesk.valuation.tenancies import Tenancies


@dataclass(frozen=True, slots=True)
class LeaseIncome:
    """Amounts a year. `void_rent` is the market rent that an empty unit does not earn."""

    rent: FloatArray
    turnover_rent: FloatArray
    recoveries: FloatArray
    void_rent: FloatArray

    @property
    def received(self) -> FloatArray:
        return self.rent + self.turnover_rent + self.recoveries


def repaid(leases: Tenancies, lease: IntArray, prices: FloatArray) -> FloatArray:
    """What a tenant in occupation repays, with costs at `prices` times today's."""
    return np.maximum(leases.recoverable[lease] * prices - leases.stop[lease], 0.0)


def lease_income(
    leases: Tenancies,
    lease: IntArray,
    state: IntArray,
    rent: FloatArray,
    market_rent: FloatArray,
    prices: FloatArray,
) -> LeaseIncome:
    """All but `leases` have an entry for each case. A rent-free tenant still repays costs."""
    paying, occupied = state == State.PAYING, state >= State.RENT_FREE
    empty = (state == State.EMPTY) | (state == State.AWAITED)
    turnover_rent = recoveries = np.zeros(len(lease))
    if leases.turnover_rent.any():
        offset = leases.turnover_offset[lease]
        above = leases.turnover_rent[lease] * prices - np.where(np.isnan(offset), rent, offset)
        turnover_rent = np.maximum(above, 0.0) * paying
    if leases.recoverable.any():
        recoveries = repaid(leases, lease, prices) * occupied
    return LeaseIncome(rent * paying, turnover_rent, recoveries, market_rent * empty)


def income_loss(rate: FloatArray, rent: FloatArray, void_rent: FloatArray) -> FloatArray:
    """The allowance on the rent when fully let, less the voids that are already counted."""
    return np.maximum(rate * (rent + void_rent) - void_rent, 0.0)
