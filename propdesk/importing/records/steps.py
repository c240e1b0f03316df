"""Agreed future rents that stand in columns of their own, or in a small table under each lease."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from statistics import median

from propdesk.importing.records.column_cells import ShareOfRent
from propdesk.importing.records.column_values import read_cells
from propdesk.importing.records.headings import A_YEAR, parse_heading
from propdesk.importing.records.options import RowKind
from propdesk.importing.records.reading import Reading
from propdesk.importing.records.table import Block
from propdesk.importing.records.vocabulary import rent_roll_headings, row_words
from propdesk.importing.records.vocabulary.charge_codes import Charge, charge_named
from propdesk.text.words import plain_words

# By the row of each lease, its whole yearly rent from each date.
Steps = dict[int, dict[date, float]]
# An amount that is less than this part of the rent is no new rent, though it may be a rise in it.
_MOST_RISE, _LEAST_RISE = 0.3, 0.003


def stated_steps(reading: Reading) -> Steps:
    steps: Steps = defaultdict(dict, _in_tables(reading))
    owners, rents = reading.rows.owners, reading.of("Rent")
    by_space = _in_columns(reading)
    spaces = defaultdict(list)
    for number, owner in owners.items() if by_space else ():
        if _is_added_space(reading, number):
            spaces[owner].append(number)
    for lease in {owners.get(space, space) for space in by_space}:
        own = {space: by_space.get(space, {}) for space in (lease, *spaces[lease])}
        for day in sorted({day for dated in own.values() for day in dated}):
            steps[lease][day] = sum(
                _rent_on(day, dated, rents[space] or 0) for space, dated in own.items()
            )
    return steps


def _rent_on(day: date, dated: Mapping[date, float], today: float) -> float:
    latest = max((each for each in dated if each <= day), default=None)
    return dated[latest] if latest else today


def _is_added_space(reading: Reading, number: int) -> bool:
    is_part = reading.rows.kinds[number] is RowKind.CONTINUATION
    return bool(is_part and reading.of("Rent")[number] and reading.of("Area")[number])


def _is_rent(reading: Reading, code: str | None) -> bool:
    return not code or (reading.charges.get(code) or charge_named(code)) is Charge.RENT


def _in_columns(reading: Reading) -> Steps:
    """By the row of the space. They run down beside whatever else its lease has."""
    days, amounts, codes = map(reading.of, ("Step date", "Step rent", "Step code"))
    found: dict[int, list[tuple[date, float]]] = defaultdict(list)
    space, undated = 0, []
    for number, amount in enumerate(amounts if any(amounts) else ()):
        if reading.rows.kinds[number] is RowKind.RECORD or _is_added_space(reading, number):
            space = number
        if amount and space and _is_rent(reading, codes[number]):
            if days[number] is None:
                undated.append(number)
            elif days[number] > reading.today:
                found[space].append((days[number], amount))
    reading.remark("Left out, since no step date stands beside it.", undated, "Step rent")
    return _as_new_rents(reading, found)


def _as_new_rents(reading: Reading, found: Mapping[int, list[tuple[date, float]]]) -> Steps:
    """Under "Next increase" may stand the new rent, a rise in money or a rise in percent."""
    rents = reading.of("Rent")
    sizes = [
        own[0][1] / rents[n]
        for n, own in found.items()
        if rents[n] and not isinstance(own[0][1], ShareOfRent)
    ]
    are_rises = bool(sizes) and median(sizes) < _MOST_RISE
    if are_rises:
        is_said = re.search(rent_roll_headings.RISE, reading.heading("Step rent").words)
        if not is_said or median(sizes) < _LEAST_RISE:
            text = "Left out: it is too small for a new rent. Write a rise with a % sign."
            reading.remark(text, list(found), "Step rent")
            return {}
        reading.report("Read as what is added to the rent, since it is so small.", "Step rent")
    steps: Steps = defaultdict(dict)
    for space, own in found.items():
        rent = rents[space] or 0.0
        for day, amount in sorted(own):
            if isinstance(amount, ShareOfRent):
                rent *= 1 + amount
            else:
                rent = amount + (rent if are_rises or day in steps[space] else 0)
            steps[space][day] = round(rent, 6)
    return steps


def _in_tables(reading: Reading) -> Steps:
    found: dict[int, list[tuple[date, date, float]]] = defaultdict(list)
    for block in reading.table.blocks:
        at = bisect_left(reading.records, block.top)
        texts = [plain_words(label.text) for label in block.aside.labels] if block.aside else []
        if at and row_words.STEPS.fullmatch(next(filter(None, texts), "")):
            found[reading.records[at - 1]] += _rows_of(reading, block, texts)
    return {
        lease: {
            day: round(sum(rent for first, last, rent in own if first <= day <= last), 6)
            for day, _, _ in own
            if day > reading.today
        }
        for lease, own in found.items()
    }


def _rows_of(
    reading: Reading, block: Block, texts: list[str]
) -> Iterator[tuple[date, date, float]]:
    """The first and last day of each rent, with its amount a year."""

    def column(pattern: str) -> int | None:
        return next((at for at, text in enumerate(texts) if re.fullmatch(pattern, text)), None)

    first, last, code = map(column, ("from( date)?", "to( date)?", "charge( code)?"))
    amount = column("annual( amt| amount| rent)?") or column("monthly( amt| amount| rent)?")
    if first is None or last is None or amount is None:
        text = "These steps were left out: they need the columns From, To and Annual or Monthly."
        reading.remark(text, [block.top], "Rent steps")
        return
    cells, rows = reading.table.columns, range(block.bottom + 1, block.end + 1)
    ours = []
    for number in rows:
        if reading.rows.kinds[number] is not RowKind.SUMMARY or cells[first][number] == "":
            break
        ours += [number] * _is_rent(reading, None if code is None else str(cells[code][number]))
    starts, ends, rents = (
        read_cells(reading, title, {number: cells[at][number] for number in ours})
        for title, at in (("Step date", first), ("Charge end", last), ("Step rent", amount))
    )
    a_year = A_YEAR[parse_heading(texts[amount]).period or "year"]
    for number in starts.keys() & rents.keys():
        yield starts[number], ends.get(number, date.max), rents[number] * a_year
