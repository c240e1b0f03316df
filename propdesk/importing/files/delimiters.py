"""Which sign keeps the cells of a text table apart."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

# Of two that fit equally well, the earlier is less likely to be part of a cell.
_DELIMITERS = "\t;|,"
_SAMPLE_ROWS, _SAMPLE_CHARACTERS = 100, 200_000
# A sign that seems to part cells: not a decimal comma, nor the punctuation of a sentence.
_PARTING = re.compile(r"[\t|]|;(?! )|(?<!\d),(?! )|,(?![\d -])")
# Between tabs, a key such as "M,RT,DE" is one cell. A sign at its edge shows that tabs only pad.
_AT_EDGE = re.compile(r'^"?[;|,]|[;|,]"?$')
_PROSE_WEIGHT = 0.25


@dataclass(frozen=True, slots=True)
class _Fit:
    """`whole` counts the rows that it splits, each by the share of its cells that look whole.

    `run` counts the longest unbroken run of rows that it splits.
    """

    whole: float
    run: float


def reader(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " ")


def choose_delimiter(text: str) -> str:
    """The right one leaves whole cells, and splits the headings as well as the rows below.

    A sign inside the cells, such as a decimal comma, may split every row but that of the headings.
    """
    fits = {each: _fit(text[:_SAMPLE_CHARACTERS], each) for each in _DELIMITERS}
    most = max(fit.whole for fit in fits.values())
    likely = [each for each, fit in fits.items() if fit.whole > most / 2]
    return max(likely, key=lambda each: (fits[each].run, fits[each].whole), default="\t")


def _fit(sample: str, delimiter: str) -> _Fit:
    # Spaces are kept, since they tell a sentence from a row.
    rows = csv.reader(io.StringIO(sample), delimiter=delimiter)
    unsplit = _AT_EDGE if delimiter == "\t" else _PARTING
    whole = run = longest = 0.0
    with suppress(csv.Error):  # a cell without end: the rows before it must decide
        for row in islice(filter(None, rows), _SAMPLE_ROWS):
            cells = list(filter(None, map(str.strip, row)))
            if len(row) == 1:
                run = 0.0
            elif cells:
                weight = _PROSE_WEIGHT if _is_prose(row, delimiter) else 1.0
                whole += weight * sum(not unsplit.search(cell) for cell in cells) / len(cells)
                run += weight
                longest = max(longest, run)
    return _Fit(whole, longest)


def _is_prose(row: list[str], delimiter: str) -> bool:
    """As in "Rent roll, Alder Court": a space after each sign, and none before."""
    return (
        delimiter in ",;"
        and all(cell.startswith(" ") for cell in row[1:])
        and not any(cell.endswith(" ") for cell in row[:-1])
    )
