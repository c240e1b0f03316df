"""Plain and effective risk, carried together."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from propdesk.analytics import RateRisk
from propdesk.analytics.arrays import FloatArray
from propdesk.portfolio import Lead

WIDTH = 5


@dataclass(frozen=True, slots=True)
class Exposure:
    """Money figures along the last axis, so that they can be added, shared and picked as rows."""

    money: FloatArray

    @classmethod
    def of(cls, plain: RateRisk, effective: RateRisk | None = None) -> Exposure:
        responding = effective or plain
        figures = (
            plain.value,
            plain.money_duration,
            plain.money_convexity,
            responding.money_duration,
            responding.money_convexity,
        )
        return cls(np.stack(figures, axis=-1))

    @property
    def value(self) -> FloatArray:
        return self.money[..., 0]

    @property
    def plain(self) -> RateRisk:
        return RateRisk(self.value, self.money[..., 1], self.money[..., 2])

    @property
    def effective(self) -> RateRisk:
        return RateRisk(self.value, self.money[..., 3], self.money[..., 4])

    def leading(self, lead: Lead) -> RateRisk:
        return self.effective if lead is Lead.EFFECTIVE else self.plain

    def trailing(self, lead: Lead) -> RateRisk:
        return self.plain if lead is Lead.EFFECTIVE else self.effective

    def __getitem__(self, rows: ArrayLike) -> Exposure:
        return Exposure(self.money[np.asarray(rows)])

    def __sub__(self, other: Exposure) -> Exposure:
        return Exposure(self.money - other.money)

    def weighted_total(self, weights: FloatArray) -> Exposure:
        """Rows of zero weight are skipped, so that an unvalued one does no harm."""
        held = weights != 0
        return Exposure(weights[held] @ self.money[held])
