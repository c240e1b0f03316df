"""The settings of the Betas tab."""

from enum import StrEnum
from typing import TypeVar

from propdesk.analytics.arrays import FloatArray
from propdesk.portfolio.fields import field
from propdesk.portfolio.periods import Period
from propdesk.studies.shared.indices.series_settings import end_field, start_field
from propdesk.studies.study import Settings
from propdesk.text.kinds import Kind

Beta = TypeVar("Beta", float, FloatArray)


class Path(StrEnum):
    SMOOTHED = "smoothed"
    FILTERED = "filtered"


class BetaSettings(Settings):
    market: str = field(
        "Market",
        Kind.PICK,
        "The index that betas are measured against. Automatic takes All.",
        default="",
    )
    start: Period | None = start_field()
    end: Period | None = end_field()
    path: Path = field(
        "Path",
        Kind.CHOICE,
        "Smoothed betas use the whole history; filtered ones only what was known at the time.",
        default=Path.SMOOTHED,
    )
    risk_free: float = field(
        "Risk-free rate",
        Kind.PERCENT,
        "What a safe investment earns a year.",
        default=0.03,
        ge=-0.05,
        le=0.5,
    )
    premium: float = field(
        "Market premium",
        Kind.PERCENT,
        "What the property market must earn a year over the risk-free rate.",
        default=0.04,
        ge=-0.1,
        le=0.5,
    )

    def required_return(self, beta: Beta) -> Beta:
        return self.risk_free + beta * self.premium
