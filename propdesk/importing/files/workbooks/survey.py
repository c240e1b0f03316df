"""What the workbook reader misses: a sheet's size, its error cells, and the merges of an ods."""

from dataclasses import dataclass, field

from propdesk.importing.files.cells import Range
from propdesk.importing.files.size import Extent

UNCALCULATED = "#UNCALCULATED!"


@dataclass(slots=True)
class Survey:
    """Of one sheet. Rows and columns count from 0."""

    extent: Extent
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[Range] = field(default_factory=list)
