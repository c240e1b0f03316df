"""The settings of the Scenarios tab, which the strategies follow."""

from enum import StrEnum

from propdesk.portfolio import Portfolio
from propdesk.portfolio.economy import MOST_PATHS, MOST_YEARS
from propdesk.portfolio.fields import field
from propdesk.portfolio.periods import Period
from propdesk.studies.shared.indices.series_settings import end_field, start_field
from propdesk.studies.study import Settings, restored, seed_field
from propdesk.text.kinds import Kind

KEY = "scenarios"


class Draws(StrEnum):
    NORMAL = "normal"
    FAT_TAILED = "fat-tailed"


class ScenarioSettings(Settings):
    show: str = field("Show", Kind.PICK, "The series that the charts show.", default="")
    paths: int = field(
        "Scenarios", Kind.INTEGER, "How many are drawn.", default=2000, ge=1, le=MOST_PATHS
    )
    years: int = field(
        "Years", Kind.INTEGER, "How far each scenario runs.", default=10, ge=1, le=MOST_YEARS
    )
    seed: int = seed_field()
    start: Period | None = start_field()
    end: Period | None = end_field()
    draws: Draws = field(
        "Draws",
        Kind.CHOICE,
        "Fat-tailed draws are Student-t: the same volatility, with more extreme years.",
        default=Draws.NORMAL,
    )
    alpha: float = field(
        "Tail index α",
        Kind.NUMBER,
        "For fat-tailed draws: the lower, the fatter. The Tails tab measures it.",
        default=4.0,
        gt=2,
        le=1000,
    )


def saved_settings(portfolio: Portfolio) -> ScenarioSettings:
    """A saved value that no longer applies gives way to its default, as it does in the tab."""
    return restored(ScenarioSettings, portfolio.settings.get(KEY, {}))[0]
