"""The settings of the Risk tab."""

from enum import StrEnum
from typing import Annotated

from pydantic import Field

from propdesk.portfolio import Frequency
from propdesk.portfolio.fields import field
from propdesk.portfolio.periods import Period
from propdesk.studies.shared.indices.series_settings import end_field, start_field
from propdesk.studies.shared.subjects import WHOLE
from propdesk.studies.study import Settings, seed_field
from propdesk.text.kinds import Kind, Unit

_HISTORY, _THROUGH_TIME = "History", "Volatility through time"
_DRAWS, _VALUER = "Simulation", "The valuer's own view"


class Estimator(StrEnum):
    WINDOW = "window"
    EWMA = "EWMA"


class Draws(StrEnum):
    NORMAL = "normal"
    STUDENT = "Student-t"
    RESAMPLED = "resampled"


class RiskSettings(Settings):
    subject: str = field("Simulate", Kind.PICK, "Whose value is simulated.", default=WHOLE)
    horizon: int = field(
        "Horizon", Kind.INTEGER, "How far ahead.", unit=Unit.MONTHS, default=12, ge=1, le=120
    )
    confidence: float = field(
        "Confidence",
        Kind.PERCENT,
        "The share of outcomes in which the loss stays below the value at risk.",
        default=0.95,
        ge=0.5,
        le=0.999,
    )
    draws: Draws = field(
        "Draws",
        Kind.CHOICE,
        "Yield changes from the normal, from the fat-tailed Student-t, or from history itself.",
        default=Draws.NORMAL,
    )
    sector: str = field(
        "Volatility of",
        Kind.PICK,
        "The sector or series whose volatility is charted. Automatic takes the whole market.",
        default="",
    )
    start: Period | None = start_field(section=_HISTORY)
    end: Period | None = end_field(section=_HISTORY)
    estimator: Estimator = field(
        "Estimator",
        Kind.CHOICE,
        "The sd of yield changes over a trailing window, or with weights that fade (EWMA).",
        _THROUGH_TIME,
        default=Estimator.WINDOW,
    )
    window: int = field(
        "Window (periods)",
        Kind.INTEGER,
        "The length of the trailing window, and the periods that EWMA waits at the start.",
        _THROUGH_TIME,
        default=12,
        ge=3,
        le=2000,
    )
    decay: float = field(
        "EWMA decay",
        Kind.NUMBER,
        "The weight of a period against the one after it.",
        _THROUGH_TIME,
        default=0.94,
        ge=0.5,
        le=0.999,
    )
    compare_start: Period | None = field(
        "Correlate from",
        Kind.PERIOD,
        "The first period over which the two volatilities are correlated. Blank for all.",
        _THROUGH_TIME,
        default=None,
    )
    compare_end: Period | None = field(
        "Correlate to", Kind.PERIOD, "The last such period.", _THROUGH_TIME, default=None
    )
    independent: bool = field(
        "Independent periods",
        Kind.FLAG,
        "Yes: risk grows with the square root of time. No: it keeps history's autocorrelation.",
        _DRAWS,
        default=False,
    )
    alpha: float = field(
        "Tail index α",
        Kind.NUMBER,
        "Student-t's degrees of freedom: the lower, the fatter the tails.",
        _DRAWS,
        default=4.0,
        gt=2,
        le=1000,
    )
    alpha_frequency: Frequency | None = field(
        "α measured on",
        Kind.CHOICE,
        "The frequency of the returns that α comes from, if it was measured.",
        _DRAWS,
        default=None,
    )
    rate_response: float = field(
        "Loan-rate response",
        Kind.NUMBER,
        "The points that loans' market rates move per point of yields. 0 holds the debt's value.",
        _DRAWS,
        default=0.0,
        ge=0,
        le=2,
    )
    paths: int = field(
        "Number of draws",
        Kind.INTEGER,
        "More are steadier.",
        _DRAWS,
        default=10_000,
        ge=1000,
        le=200_000,
    )
    seed: int = seed_field(_DRAWS)
    mean: float = field(
        "Mean change",
        Kind.NUMBER,
        "The expected move in every yield over the horizon, in basis points.",
        _VALUER,
        unit=Unit.BASIS_POINTS,
        default=0.0,
        ge=-1000,
        le=1000,
    )
    spread: Annotated[float, Field(gt=0, le=1000)] | None = field(
        "Spread",
        Kind.NUMBER,
        "The sd of that move, in basis points. Blank takes each sector's history.",
        _VALUER,
        unit=Unit.BASIS_POINTS,
        default=None,
    )
    correlation: float = field(
        "Between sectors",
        Kind.NUMBER,
        "With your own spread: the correlation of one sector's yield change with another's.",
        _VALUER,
        default=1.0,
        ge=0,
        le=1,
    )
