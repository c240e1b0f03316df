"""What the user can decide about a table of series, and what was found in it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from propdesk.importing.findings import Finding, Severity
from propdesk.portfolio.limits import same_name
from propdesk.portfolio.series import Role, Series, SeriesKind
from propdesk.text.words import listed

NO_DATES = "none"


@dataclass(frozen=True, slots=True)
class SeriesOptions:
    """`date_column` is a letter, a heading or NO_DATES.

    `kinds` and `rates` go by the series' name; an answer under "" holds for all the others.
    `wanted` are the kinds that a command needs a series to be, which settle a guess.
    `roles` go by name too, each with its sector. With `projections`, rows so marked are read.
    """

    sheet: str | None = None
    heading_row: int | None = None
    date_column: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    kinds: Mapping[str, SeriesKind] = field(default_factory=dict)
    rates: Mapping[str, str] = field(default_factory=dict)
    wanted: Mapping[str, Sequence[SeriesKind]] = field(default_factory=dict)
    roles: Mapping[str, tuple[Role, str]] = field(default_factory=dict)
    projections: bool = False

    @property
    def undated(self) -> bool:
        return same_name(self.date_column or "") == NO_DATES


@dataclass(frozen=True, slots=True)
class Found:
    """A series with the role that its heading claims; `about` is what else the table says of it.

    `economy` is the country that its role is about, which `economies.placed` may limit it to.
    """

    series: Series
    about: str = ""
    findings: tuple[Finding, ...] = ()
    economy: str = ""


@dataclass(frozen=True, slots=True)
class SeriesReading:
    """`findings` are about the whole table."""

    name: str
    found: Sequence[Found] = ()
    findings: Sequence[Finding] = ()

    @property
    def errors(self) -> list[Finding]:
        return [each for each in self.findings if each.severity is Severity.ERROR]

    @property
    def notes(self) -> list[Finding]:
        """The table's findings, then the series'; what several series share is said once."""
        names: dict[Finding, list[str]] = defaultdict(list)
        for finding in (finding for each in self.found for finding in each.findings):
            names[replace(finding, column="")].append(f'"{finding.column}"')
        shared = (replace(each, column=listed(own, 3)) for each, own in names.items())
        return [*self.findings, *shared]
