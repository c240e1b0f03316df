"""What a study returns. The tab, the report and the command all draw on these alone."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from propdesk.analytics.arrays import FloatArray
from propdesk.portfolio import Portfolio
from propdesk.portfolio.fields import Kind

Cell = str | float | date | None


@dataclass(frozen=True, slots=True)
class Column:
    key: str
    title: str
    kind: Kind = Kind.TEXT
    about: str = ""


@dataclass(frozen=True, slots=True)
class Table:
    """Raw values by row. None or NaN is an undefined figure, and "" one that does not apply."""

    key: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    total: Sequence[Cell] | None = None


@dataclass(frozen=True, slots=True)
class Figure:
    """A headline number."""

    column: Column
    value: float | None


@dataclass(frozen=True, slots=True)
class Axis:
    """On a date axis, positions are days since 1970."""

    title: str
    kind: Kind


@dataclass(frozen=True, slots=True)
class Line:
    name: str
    x: FloatArray
    y: FloatArray
    style: Literal["solid", "dashed", "dotted", "points"] = "solid"
    labels: Sequence[str] = ()


@dataclass(frozen=True, slots=True)
class Cursor:
    """A marker that the user drags along x to change the named setting."""

    setting: str
    x: float


@dataclass(frozen=True, slots=True)
class LineChart:
    title: str
    x: Axis
    y: Axis
    lines: Sequence[Line]
    cursor: Cursor | None = None


@dataclass(frozen=True, slots=True)
class Bars:
    name: str
    heights: Sequence[float]
    starts: Sequence[float] = ()


@dataclass(frozen=True, slots=True)
class BarChart:
    title: str
    category_title: str
    categories: Sequence[str]
    axis: Axis
    bars: Sequence[Bars]
    horizontal: bool = False
    stacked: bool = False


@dataclass(frozen=True, slots=True)
class HeatMap:
    """`values` has a row for each of `up` and a column for each of `across`."""

    title: str
    x: Axis
    y: Axis
    across: Sequence[float]
    up: Sequence[float]
    values: FloatArray
    kind: Kind


Chart = LineChart | BarChart | HeatMap


@dataclass(frozen=True, slots=True)
class Action:
    """A changed portfolio that the user may adopt. Until then nothing changes."""

    label: str
    portfolio: Portfolio


@dataclass(frozen=True, slots=True)
class Step:
    """One line of the working: a formula with this case's numbers, or a convention."""

    title: str
    text: str


Need = Literal["properties", "loans", "corrections", "liabilities", "stress tests", "earlier"]


@dataclass(frozen=True, slots=True)
class StudyResult:
    """`needs` is set when data is lacking; the finding then says which.

    `edits` is the data that the tab offers to change, and `answers` follow the finding.
    """

    finding: str
    caveat: str = ""
    figures: Sequence[Figure] = ()
    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()
    working: Sequence[Step] = ()
    notes: Sequence[str] = ()
    needs: Need | None = None
    answers: Sequence[str] = ()
    actions: Sequence[Action] = ()
    edits: Need | None = None
    data: Mapping[str, object] = field(default_factory=dict)
