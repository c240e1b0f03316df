"""Everything that the user can decide about an import."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from propdesk.portfolio.formats import Formats


class Fate(StrEnum):
    """What becomes of a lease or loan that the new table no longer has."""

    KEEP = "keep"
    VACATE = "vacate"
    REMOVE = "remove"


@dataclass(frozen=True, slots=True)
class Options:
    """Fields go by their titles, and rows by their numbers in the sheet."""

    sheet: str | None = None
    heading_row: int | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    fills: Mapping[str, str] = field(default_factory=dict)
    corrections: Mapping[tuple[int, str], str] = field(default_factory=dict)
    skip_rows: frozenset[int] = frozenset()
    keep_rows: frozenset[int] = frozenset()
    # An answer under "" holds for every column that has none of its own.
    decimal: Mapping[str, str] = field(default_factory=dict)
    date_order: Mapping[str, str] = field(default_factory=dict)
    rates: Mapping[str, str] = field(default_factory=dict)
    amounts: Mapping[str, str] = field(default_factory=dict)
    # In the window, typed values and the summary follow the user's separators.
    formats: Formats | None = None
    blanks_clear: bool = False
    fate: Fate = Fate.KEEP
    fates: Mapping[str, Fate] = field(default_factory=dict)
