"""What the scenarios rest on, beside the saved series. A saved series is known here by its id."""

from collections.abc import Collection
from typing import TYPE_CHECKING, Annotated, Self

from pydantic import Field

from propdesk.portfolio.fields import Record, field
from propdesk.portfolio.limits import Name, Text, same_name
from propdesk.portfolio.series import Role
from propdesk.text.kinds import Kind

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

MOST_PATHS, MOST_YEARS = 100_000, 100
# A set's numbers are scenarios × (years + 1) × series. An imported set is also saved, as text.
MOST_DRAWN, MOST_IMPORTED = 20_000_000, 3_500_000

Yearly = Annotated[float, Field(gt=-1, le=10)]
Correlation = Annotated[float, Field(ge=-1, le=1)]

_ROLE = "What it stands for. Price is a segment's capital growth, and rental value its rent growth."
_SECTOR = "The sector whose own series it is. Blank for the whole economy."
_COUNTRY = "The country whose own series it is. Blank for the whole economy."


class SeriesUse(Record):
    """How a saved series enters the model. Until `joins` is set, its role decides."""

    joins: bool | None = field("Joins", Kind.FLAG, "Whether the model includes it.", default=None)
    start: Yearly | None = field(
        "Starting value", Kind.PERCENT, "Year 0. Blank for the last observation.", default=None
    )
    mean: Yearly | None = field(
        "Long-run mean", Kind.PERCENT, "What it tends to. Blank for history's mean.", default=None
    )
    unsmooth: bool = field(
        "Unsmooth",
        Kind.FLAG,
        "Restores the volatility that appraisals smooth away. It costs the first year.",
        default=False,
    )
    smoothing: Annotated[float, Field(ge=0, le=0.95)] | None = field(
        "Smoothing",
        Kind.NUMBER,
        "The weight of last year's return in an appraisal. Blank for the autocorrelation.",
        default=None,
    )


class DerivedSeries(Record):
    """`source` is a short saved series. It gives a blank mean or volatility, and the correlations
    with the series in `measured` that `correlations` does not state.
    """

    id: Name
    name: Name = field("Series", Kind.TEXT, "Its name in the scenarios.")
    role: Role = field("Role", Kind.CHOICE, _ROLE, default=Role.NONE)
    mean: Yearly | None = field(
        "Mean", Kind.PERCENT, "Its yearly mean. Blank for the short series'.", default=None
    )
    sd: Annotated[float, Field(ge=0, le=1)] | None = field(
        "Volatility",
        Kind.PERCENT,
        "Its yearly standard deviation. Blank for the short series'.",
        default=None,
    )
    start: Yearly | None = field(
        "Starting value",
        Kind.PERCENT,
        "Year 0 only; later years do not depend on it. Blank for what its correlations imply.",
        default=None,
    )
    sector: Text = field("Sector", Kind.TEXT, _SECTOR, default="")
    country: Text = field("Country", Kind.TEXT, _COUNTRY, default="")
    basis: Text = field("Basis", Kind.TEXT, "Whose view it is, for the report.", default="")
    source: Text = ""
    measured: tuple[Name, ...] = ()
    correlations: dict[Name, Correlation] = Field(default_factory=dict)

    def without(self, ids: Collection[str]) -> Self:
        """With nothing left that refers to these saved series."""
        return self.replace(
            source="" if self.source in ids else self.source,
            measured=[each for each in self.measured if each not in ids],
            correlations={key: each for key, each in self.correlations.items() if key not in ids},
        )


class ImportedSeries(Record):
    """Each of `paths` is one scenario: its fractions from year 0 on, with spaces between."""

    name: Name = field("Series", Kind.TEXT, "Its name in the scenarios.")
    role: Role = field("Role", Kind.CHOICE, _ROLE, default=Role.NONE)
    sector: Text = field("Sector", Kind.TEXT, _SECTOR, default="")
    country: Text = field("Country", Kind.TEXT, _COUNTRY, default="")
    mean: Yearly | None = field(
        "Long-run mean",
        Kind.PERCENT,
        "What counts as a normal year. Blank for the set's mean; under 50 scenarios, year 0.",
        default=None,
    )
    derived: bool = False
    paths: tuple[str, ...] = Field(min_length=1, max_length=MOST_PATHS, repr=False)

    @staticmethod
    def written(values: "NDArray[np.float64]") -> tuple[str, ...]:
        """Years × scenarios as `paths`, with every digit kept."""
        return tuple(" ".join(map(repr, path)) for path in values.T.tolist())

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.paths[0].split()), len(self.paths)

    @property
    def values(self) -> "NDArray[np.float64]":
        """Years × scenarios."""
        import numpy as np  # slow to load, and few portfolios hold a set

        return np.loadtxt(self.paths, ndmin=2, comments=None).T

    def model_post_init(self, context: object) -> None:
        try:
            sound = all(map(str.strip, self.paths)) and bool((abs(self.values) <= 1e6).all())
        except ValueError:
            sound = False
        if not (sound and 1 < self.shape[0] <= MOST_YEARS + 1):
            raise ValueError(
                f'Every scenario of "{self.name}" needs a fraction for year 0 and for each of the '
                f"same 1 to {MOST_YEARS} years."
            )


class ImportedSet(Record):
    """`name` is its file's. `labels` are the scenarios' own, where they are not 1, 2, 3…"""

    name: Name
    series: tuple[ImportedSeries, ...] = Field(min_length=1)
    labels: tuple[Text, ...] = ()
    notes: tuple[str, ...] = ()

    def model_post_init(self, context: object) -> None:
        shape = self.series[0].shape
        if any(each.shape != shape for each in self.series):
            raise ValueError("Every series of a set needs the same scenarios and years.")
        if len(self.labels) not in (0, shape[1]):
            raise ValueError("A set needs a label for every scenario, or for none.")
        if len({same_name(each.name) for each in self.series}) < len(self.series):
            raise ValueError("Two series of the set have the same name. Give each its own.")


class Economy(Record):
    """An imported set is kept while the model is in use, so that the user can switch back."""

    uses: dict[Name, SeriesUse] = Field(default_factory=dict)
    imported: ImportedSet | None = None
    use_imported: bool = False

    @property
    def set_in_use(self) -> ImportedSet | None:
        return self.imported if self.use_imported else None

    def use(self, id_: str) -> SeriesUse:
        return self.uses.get(id_) or SeriesUse()

    def using(self, id_: str, **changes: object) -> Self:
        return self.replace(uses={**self.uses, id_: self.use(id_).replace(**changes)})

    def without(self, ids: Collection[str]) -> Self:
        """With nothing left that refers to these saved series."""
        return self.replace(uses={key: each for key, each in self.uses.items() if key not in ids})
