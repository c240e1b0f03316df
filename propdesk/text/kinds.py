"""What a value is, which decides how it is read, shown and exported."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, StrEnum

from propdesk.text.dates import Event


class Kind(StrEnum):
    """What a value is, which decides how it is read, shown and exported."""

    TEXT = "text"
    MONEY = "money"
    CENTS = "cents"
    NUMBER = "number"
    FIGURE = "figure"
    FINE = "fine"
    INTEGER = "integer"
    YEAR = "year"
    SEED = "seed"
    PERCENT = "percent"
    CHANCE = "chance"
    BASIS_POINTS = "basis points"
    DATE = "date"
    PERIOD = "period"
    FLAG = "flag"
    CHOICE = "choice"
    INDEXATION = "indexation"
    PROPERTIES = "properties"
    PICK = "pick"
    PICKS = "picks"
    BY_NAME = "by name"
    SCHEDULE = "schedule"
    PERCENTS = "percents"


NUMERIC = frozenset(Kind) - {
    Kind.TEXT,
    Kind.DATE,
    Kind.PERIOD,
    Kind.FLAG,
    Kind.CHOICE,
    Kind.INDEXATION,
    Kind.PROPERTIES,
    Kind.PICK,
    Kind.PICKS,
    Kind.BY_NAME,
    Kind.SCHEDULE,
    Kind.PERCENTS,
}


class Unit(StrEnum):
    """What a plain number counts. Money and rates have theirs by their kind."""

    MONTHS = "months"
    YEARS = "years"
    PERCENT = "percent"
    BASIS_POINTS = "bp"


def with_unit(label: str, unit: Unit | None) -> str:
    return f"{label} ({'%' if unit is Unit.PERCENT else unit})" if unit else label


@dataclass(frozen=True, slots=True, eq=False)
class FieldSpec:
    """`short` names it in its own record's form, where the title would say too much.

    `blank` is what a list of choices calls no choice.
    """

    name: str
    label: str
    kind: Kind
    about: str
    default: object
    required: bool
    optional: bool
    choices: tuple[Enum, ...]
    section: str = ""
    unit: Unit | None = None
    event: Event = Event.END
    short: str = ""
    blank: str = "As the portfolio"

    @property
    def title(self) -> str:
        return with_unit(self.label, self.unit)
