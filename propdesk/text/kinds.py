"""What a value is, which decides how it is read, shown and exported."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, StrEnum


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
}


@dataclass(frozen=True, slots=True, eq=False)
class FieldSpec:
    name: str
    title: str
    kind: Kind
    about: str
    default: object
    required: bool
    optional: bool
    choices: tuple[Enum, ...]
    section: str = ""
