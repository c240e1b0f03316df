"""What the user chooses on the Tails tab."""

from collections.abc import Sequence
from enum import StrEnum
from typing import Annotated

from pydantic import Field

from propdesk.analytics.tail_index import Side
from propdesk.portfolio import Portfolio
from propdesk.portfolio.fields import field
from propdesk.portfolio.periods import Period
from propdesk.portfolio.series import SeriesKind
from propdesk.studies.shared.indices.series_settings import end_field, series_options, start_field
from propdesk.studies.study import Option, Settings, seed_field
from propdesk.text.kinds import Kind, Unit

WITH_RETURNS = (SeriesKind.PRICE, SeriesKind.RETURN)
_OWNER, _SAMPLE, _BOOTSTRAP = "Rare falls and the owner", "Sample", "Bootstrap"


class Sampling(StrEnum):
    AS_GIVEN = "as given"
    MONTHLY = "monthly"
    QUARTERLY = "quarterly"
    ANNUAL = "annual"


class TailSettings(Settings):
    column: tuple[str, ...] = field(
        "Series",
        Kind.PICKS,
        "The prices or returns to compare. With none, house prices and shares are taken.",
        default=(),
    )
    start: Period | None = start_field()
    end: Period | None = end_field()
    side: Side = field("Tail", Kind.CHOICE, "Both tails together, or one.", default=Side.BOTH)
    detail: str = field(
        "In detail",
        Kind.PICK,
        "The series behind the charts, the chances of a fall and the owner's figures.",
        default="",
    )
    fall: float = field(
        "Fall", Kind.PERCENT, "The fall in price to give the chance of.", default=0.1, gt=0, lt=1
    )
    months: int = field(
        "Months", Kind.INTEGER, "The horizon that the finding is about.", default=12, ge=1, le=120
    )
    once_in: int = field(
        "Once in",
        Kind.INTEGER,
        "Give the fall to expect once in this many years.",
        _OWNER,
        unit=Unit.YEARS,
        default=25,
        ge=2,
        le=1000,
    )
    ltv: float = field(
        "LTV",
        Kind.PERCENT,
        "Give the chance of negative equity for a purchase at this loan to value.",
        _OWNER,
        default=0.8,
        gt=0,
        le=1,
    )
    equity_loss: float = field(
        "Loss of equity",
        Kind.PERCENT,
        "Give the chance that the portfolio loses this share of its equity.",
        _OWNER,
        default=0.25,
        gt=0,
        le=1,
    )
    sampling: Sampling = field(
        "Take prices",
        Kind.CHOICE,
        "As given, or at the end of each month, quarter or year.",
        _SAMPLE,
        default=Sampling.AS_GIVEN,
    )
    window: int = field(
        "Rolling window",
        Kind.INTEGER,
        "The span of each estimate of γ through time.",
        _SAMPLE,
        unit=Unit.YEARS,
        default=10,
        ge=1,
        le=200,
    )
    resamples: int = field(
        "Resamples",
        Kind.INTEGER,
        "More give steadier intervals, and take longer.",
        _BOOTSTRAP,
        default=1000,
        ge=100,
        le=100_000,
    )
    block: Annotated[float, Field(ge=1, le=10_000)] | None = field(
        "Block length",
        Kind.NUMBER,
        "The mean number of returns in a block. Blank takes the optimal length.",
        _BOOTSTRAP,
        default=None,
    )
    seed: int = seed_field(_BOOTSTRAP)


def options(portfolio: Portfolio, setting: str) -> Sequence[Option]:
    """Series of other kinds come last: choosing one says how to correct its kind."""
    first = [Option("", "The first series")] if setting == "detail" else []
    suited = series_options(portfolio, *WITH_RETURNS)
    return list(dict.fromkeys([*first, *suited, *series_options(portfolio)]))
