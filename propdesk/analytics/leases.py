"""When each lease reverts to its market rent, and the income steps that follow from it."""

from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import BoolArray, FloatArray, IntArray
from propdesk.analytics.income import IncomeSteps

# Brown (2000): half of a five-year review cycle.
DEFAULT_YEARS_TO_REVERSION = 2.5


@dataclass(frozen=True, slots=True)
class LeaseTerms:
    """One entry per lease. Times are years from the valuation date; NaN where there is no date."""

    owner: IntArray
    rent: FloatArray
    market_rent: FloatArray
    start: FloatArray
    end: FloatArray
    next_break: FloatArray
    review: FloatArray
    review_cycle: FloatArray
    upward_only: BoolArray
    break_taken: BoolArray
    indexed: BoolArray
    years_without_rent: FloatArray

    @property
    def vacant(self) -> BoolArray:
        return np.asarray((self.rent == 0) & (self.market_rent > 0))

    @property
    def next_review(self) -> FloatArray:
        """A past review rolls forward by its cycle, and without one is due now."""
        rolled = np.nan_to_num(np.mod(self.review, self.review_cycle))
        return np.where(self.review < 0, rolled, self.review)


@dataclass(frozen=True, slots=True)
class Reversions:
    """The passing rent runs from `start` to `years`; nothing is paid for a while after `end`."""

    start: FloatArray
    years: FloatArray
    end: FloatArray
    assumed: BoolArray


def reversions(leases: LeaseTerms) -> Reversions:
    end = np.where(leases.break_taken, np.fmin(leases.end, leases.next_break), leases.end)
    end = np.where(leases.vacant, 0.0, np.maximum(end, 0.0))
    review = leases.next_review
    held_up = leases.upward_only & (leases.rent > leases.market_rent)
    years = np.where(held_up, end, np.fmin(review, end))
    assumed = np.isnan(years)
    start = np.where(leases.vacant, 0.0, np.fmax(leases.start, 0.0))
    # A rent that no review can lower lasts at least until that review.
    years = np.where(assumed, np.fmax(review, start + DEFAULT_YEARS_TO_REVERSION), years)
    return Reversions(start, np.maximum(years, start), np.maximum(end, start), assumed)


def reversion_steps(leases: LeaseTerms, timing: Reversions) -> IncomeSteps:
    """Five steps per lease: the passing rent on and off, the market rent on, off and on again."""
    end = np.nan_to_num(timing.end)
    lost = np.where(np.isnan(timing.end), 0.0, leases.market_rent)
    never = np.zeros_like(leases.indexed)
    time = [timing.start, timing.years, timing.years, end, end + leases.years_without_rent]
    amount = [leases.rent, -leases.rent, leases.market_rent, -lost, lost]
    indexed = [leases.indexed, leases.indexed, never, never, never]
    return IncomeSteps(
        np.repeat(leases.owner, 5),
        np.column_stack(time).ravel(),
        np.column_stack(amount).ravel(),
        np.column_stack(indexed).ravel(),
    )
