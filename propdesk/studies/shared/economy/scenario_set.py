"""A scenario set: all that a projection knows of the economy."""

from dataclasses import dataclass

from propdesk.analytics.arrays import FloatArray
from propdesk.notes import Note
from propdesk.portfolio.limits import same_name
from propdesk.portfolio.series import Role


@dataclass(frozen=True, slots=True)
class Variable:
    """With a sector or a country, it is that segment's own.

    The roles price, rental value and price inflation then stand for the segment's capital growth,
    market-rent growth and inflation. `mean` is the long-run mean.
    """

    name: str
    mean: float
    role: Role = Role.NONE
    sector: str = ""
    country: str = ""
    derived: bool = False


@dataclass(frozen=True, slots=True, eq=False)
class ScenarioSet:
    """Yearly fractions. `values` is shaped series × (years + 1) × scenarios; year 0 is the start.

    `history` is shaped series × past years, oldest first and ending at year 0. It is NaN for a
    derived series, and has no years in an imported set.
    """

    variables: tuple[Variable, ...]
    values: FloatArray
    history: FloatArray
    about: str = ""
    notes: tuple[Note, ...] = ()
    # An imported set's own names for its scenarios, where they are not 1, 2, 3…
    labels: tuple[str, ...] = ()

    @property
    def years(self) -> int:
        return int(self.values.shape[1]) - 1

    @property
    def count(self) -> int:
        return int(self.values.shape[2])

    def find(self, role: Role, sector: str = "", country: str = "") -> int | None:
        """The row of the series with this role and exactly this segment."""
        wanted = (role, same_name(sector), same_name(country))
        rows = (
            row
            for row, each in enumerate(self.variables)
            if (each.role, same_name(each.sector), same_name(each.country)) == wanted
        )
        return next(rows, None)
