"""How large a table may be. Its size is measured before its cells are held."""

from dataclasses import dataclass

from propdesk.importing.files.cells import MAX_ROWS, column_letter
from propdesk.portfolio import InputError

MAX_COLUMNS = 16_384
MAX_SHEETS = 1000
# These hold for all the sheets of a file together. A blank between values counts as a cell.
MAX_CELLS = 20_000_000
MAX_CHARACTERS = 500_000_000
MAX_UNPACKED_BYTES = 1000 * 2**20
# Beyond this many cells, a table needs a value in one of every hundred.
MAX_SPARSE_CELLS = 2_000_000


def too_large(place: str, cause: str, remedy: str = "Split it into smaller files") -> InputError:
    return InputError(f"{place} is too large: {cause}. {remedy}.")


@dataclass(slots=True)
class Allowance:
    """What one file has used so far."""

    name: str
    sheets: int = 0
    cells: int = 0
    characters: int = 0
    unpacked: int = 0

    def use(
        self, *, sheets: int = 0, cells: int = 0, characters: int = 0, unpacked: int = 0
    ) -> None:
        self.sheets += sheets
        self.cells += cells
        self.characters += characters
        self.unpacked += unpacked
        if self.sheets > MAX_SHEETS:
            raise self._exceeded(f"it has more than {MAX_SHEETS:,} sheets")
        if self.cells > MAX_CELLS:
            raise self._exceeded(f"it spans more than {MAX_CELLS:,} cells")
        if self.characters > MAX_CHARACTERS:
            raise self._exceeded(f"its cells hold more than {MAX_CHARACTERS:,} characters")
        if self.unpacked > MAX_UNPACKED_BYTES:
            raise self._exceeded(f"it unpacks to more than {MAX_UNPACKED_BYTES >> 20:,} MB")

    def _exceeded(self, cause: str) -> InputError:
        return too_large(self.name, cause, "Copy the table alone to a new file, or split it")


@dataclass(slots=True)
class Extent:
    """How far the values of one sheet reach. Formatting does not count."""

    allowance: Allowance
    sheet: str = ""
    rows: int = 0
    columns: int = 0
    values: int = 0

    def reach(self, rows: int, columns: int, values: int = 1) -> None:
        """There are `values` more, of which the furthest are in this row and column, from 1."""
        self.values += values
        if rows > self.rows or columns > self.columns:
            self.rows, self.columns = max(rows, self.rows), max(columns, self.columns)
            if self.rows > MAX_ROWS:
                raise self._beyond(f"the limit is {MAX_ROWS:,} rows")
            if self.columns > MAX_COLUMNS:
                raise self._beyond(f"the limit is {MAX_COLUMNS:,} columns")
            if self.rows * self.columns > MAX_CELLS:
                raise self._beyond(f"the limit is {MAX_CELLS:,} cells, blanks included")

    def close(self) -> None:
        cells = self.rows * self.columns
        if cells > max(MAX_SPARSE_CELLS, 100 * self.values):
            raise self._beyond("nearly every cell before them is blank")
        self.allowance.use(sheets=1, cells=cells)

    def _beyond(self, cause: str) -> InputError:
        return too_large(
            self.allowance.name + (f', sheet "{self.sheet[:80]}"' if self.sheet else ""),
            f"it has values as far as row {self.rows:,} and column "
            f"{column_letter(self.columns - 1)}, and {cause}",
            "Delete any stray cells there, or split the table",
        )
