"""The rows of a table that it calls projections, and that so are no history."""

import re
from collections.abc import Iterator, Mapping

from propdesk.importing.findings import Finding, Remedy, note
from propdesk.importing.series.blocks import Block
from propdesk.importing.series.dating import When
from propdesk.importing.series.figures import figure
from propdesk.importing.series.grid import Grid
from propdesk.importing.series.roles import words_of
from propdesk.portfolio.periods import first_day, period_text

_PAST = r"actuals?|histor(y|ic|ical)|outturns?|observed|realised|realized|ist|realisatie"
_FUTURE = (
    r"projections?|projected|forecasts?|outlook|scenario|baseline|adverse|stress"
    r"|prognosen?|projektion|raming|pr[ée]visions?"
)
_LABEL = re.compile(rf"(\w+ ){{0,3}}?((?P<past>{_PAST})|{_FUTURE})( \w+){{0,3}}")
_LONGEST_LABEL = 60


def _says_projected(text: str) -> bool | None:
    """None if it says neither that nor the opposite."""
    found = _LABEL.fullmatch(words_of(text)) if 0 < len(text) <= _LONGEST_LABEL else None
    return None if found is None else found["past"] is None


def _under_labels(grid: Grid, whens: Mapping[int, When]) -> dict[int, str]:
    """A row with no figures, such as "Projections", speaks for the rows below it."""
    projected, label, top = {}, "", min(whens)
    labels = {}
    for row in range(max(whens)):
        if row not in whens and not any(figure(column[row]) for column in grid.columns):
            text = " ".join(filter(None, (grid.text(row, at) for at in range(len(grid.columns)))))
            if _says_projected(text) is not None:
                labels[row] = text
    # Above all the dates it is the table's title, unless history is marked further down.
    marks_history = any(row > top and not _says_projected(text) for row, text in labels.items())
    for row in sorted({*whens, *labels}):
        if row in labels:
            counts = _says_projected(labels[row]) and (row > top or marks_history)
            label = labels[row] if counts else ""
        elif label:
            projected[row] = label
    return projected


def _beside_labels(block: Block, whens: Mapping[int, When]) -> Iterator[dict[int, str]]:
    """A column may say of each row, or of the first of a run, whether it is actual."""
    for at in block.columns:
        cells = block.grid.columns[at]
        first = next((cells[row] for row in whens if cells[row] != ""), None)
        if not isinstance(first, str) or _says_projected(first) is None:
            continue
        verdicts = {cell: _says_projected(str(cell)) for cell in {cells[row] for row in whens}}
        projected, label = {}, ""
        for row in whens:
            if cells[row] != "":
                label = str(cells[row]) if verdicts[cells[row]] else ""
            if label:
                projected[row] = label
        yield projected


def projected_rows(
    block: Block, whens: Mapping[int, When], kept: bool
) -> tuple[set[int], list[Finding]]:
    """The rows to leave out, among all that share the block's column of dates.

    Projections that overlap the history are series of their own, and stay.
    """
    if not whens:
        return set(), []
    marked = (_under_labels(block.grid, whens), *_beside_labels(block, whens))
    projected = next(filter(None, marked), None)
    if not projected:
        return set(), []
    days = {row: first_day(period, frequency) for row, (frequency, period) in whens.items()}
    first = min(projected, key=days.__getitem__)
    history = [day for row, day in days.items() if row not in projected]
    if history and max(history) >= days[first]:
        return set(), []
    frequency, period = whens[first]
    rows = block.grid.rows_named(sorted(projected))
    which = f'{rows} ("{projected[first]}"), from {period_text(period, frequency)}'
    if kept or not history:
        return set(), [note(f"Read, though they are projections and not history: {which}.")]
    text = f"Left out, as projections and not history: {which}."
    return set(projected), [note(text, None, "", Remedy.PROJECTIONS)]
