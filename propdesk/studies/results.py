"""What a study returns. The tab, the report and the command all draw on these alone."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from propdesk.analytics.arrays import FloatArray
from propdesk.errors import Place, Remedy
from propdesk.notes import Note
from propdesk.portfolio import Portfolio
from propdesk.text.kinds import Kind, Unit, with_unit

# Okabe and Ito's colour-blind-safe palette, ordered so that neighbours also differ in grey.
ON_LIGHT = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9", "#444444")
ON_DARK = ("#56B4E9", "#E69F00", "#2FC49A", "#CC79A7", "#F0E442", "#FF7F3F", "#CCCCCC")

Cell = str | float | date | None


@dataclass(frozen=True, slots=True)
class Column:
    """`short` heads it where there is little room."""

    key: str
    label: str
    kind: Kind = Kind.TEXT
    about: str = ""
    unit: Unit | None = None
    short: str = ""

    @property
    def title(self) -> str:
        return with_unit(self.label, self.unit)


@dataclass(frozen=True, slots=True)
class Table:
    """Raw values by row. None or NaN is an undefined figure, and "" one that does not apply."""

    key: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    total: Sequence[Cell] | None = None

    def records(self) -> list[dict[str, Cell]]:
        """The rows by their columns' keys."""
        keys = [column.key for column in self.columns]
        return [dict(zip(keys, row, strict=True)) for row in self.rows]


@dataclass(frozen=True, slots=True)
class Figure:
    """A headline number."""

    column: Column
    value: float | None


@dataclass(frozen=True, slots=True)
class Axis:
    """On a date axis, positions are days since 1970. A log axis leaves out what is not above 0.

    `limits` fix the range, where a few wild values would flatten the rest.
    """

    title: str
    kind: Kind
    log: bool = False
    limits: tuple[float, float] | None = None


@dataclass(frozen=True, slots=True)
class Click:
    """A click on point or path number i gives the named setting `values[i]`."""

    setting: str
    values: Sequence[str | int]


@dataclass(frozen=True, slots=True)
class Line:
    """`colour` is a place in the palette, by default the line's own place. Nameless lines have no
    legend entry. `labels` name the points on hover, and in the chart itself with `labelled`.

    "columns" draws a histogram, with `x` the centres of equal bins.
    """

    name: str
    x: FloatArray
    y: FloatArray
    style: Literal["solid", "dashed", "dotted", "thin", "points", "rings", "columns"] = "solid"
    labels: Sequence[str] = ()
    colour: int | None = None
    labelled: bool = False
    click: Click | None = None


@dataclass(frozen=True, slots=True)
class Band:
    """A translucent area between two curves."""

    name: str
    x: FloatArray
    low: FloatArray
    high: FloatArray
    colour: int = 0


@dataclass(frozen=True, slots=True)
class Region:
    """A shaded rectangle. A side that is None runs to the edge of the plot."""

    name: str
    left: float | None = None
    right: float | None = None
    bottom: float | None = None
    top: float | None = None
    colour: int = 2


@dataclass(frozen=True, slots=True)
class Arrow:
    """From one (x, y) to another, with its name at the tip."""

    name: str
    start: tuple[float, float]
    end: tuple[float, float]
    colour: int = 0


@dataclass(frozen=True, slots=True)
class Cloud:
    """Many faint paths, shaped paths × len(x). `labels` name them on hover."""

    name: str
    x: FloatArray
    paths: FloatArray
    labels: Sequence[str] = ()
    click: Click | None = None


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
    bands: Sequence[Band] = ()
    regions: Sequence[Region] = ()
    arrows: Sequence[Arrow] = ()
    cloud: Cloud | None = None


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
    """A changed portfolio, or settings by study key, that the user may adopt with a click."""

    label: str
    portfolio: Portfolio | None = None
    settings: Mapping[str, Mapping[str, object]] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Step:
    """One line of the working: a formula with this case's numbers, or a convention."""

    title: str
    text: str


@dataclass(frozen=True, slots=True)
class StudyResult:
    """`needs` is set when data is lacking; the finding then says which.

    `edits` is the data that the tab offers to change, and `answers` follow the finding.
    `refused` marks input that is wrong or too little, on which a command fails; `remedy` is
    then the way out, if there is just one.
    """

    finding: str
    caveat: str = ""
    figures: Sequence[Figure] = ()
    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()
    working: Sequence[Step] = ()
    notes: Sequence[Note] = ()
    needs: Place | None = None
    answers: Sequence[str] = ()
    actions: Sequence[Action] = ()
    edits: Place | None = None
    refused: bool = False
    remedy: Remedy | None = None
    data: Mapping[str, object] = field(default_factory=dict)


def joined(parts: Sequence[StudyResult]) -> StudyResult:
    """One result from several. The first leads, and the others' findings become answers."""
    first, *rest = parts
    return StudyResult(
        first.finding,
        first.caveat,
        [each for part in parts for each in part.figures],
        [each for part in parts for each in part.charts],
        [each for part in parts for each in part.tables],
        [each for part in parts for each in part.working],
        list(dict.fromkeys(each for part in parts for each in part.notes)),
        answers=[
            *first.answers,
            *(each for part in rest for each in (part.finding, *part.answers)),
        ],
        actions=[each for part in parts for each in part.actions],
        edits=next((part.edits for part in parts if part.edits), None),
        data={key: value for part in parts for key, value in part.data.items()},
    )
