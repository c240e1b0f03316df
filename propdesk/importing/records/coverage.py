"""What a total may cover: which run of rows, and which of the rows in it."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from propdesk.importing.files.cells import Cell, as_text
from propdesk.importing.records.options import RowKind
from propdesk.importing.records.reading import Reading
from propdesk.importing.records.rows import DATA
from propdesk.importing.records.sums import slack
from propdesk.importing.records.vocabulary import labels
from propdesk.importing.records.vocabulary.statuses import Status
from propdesk.text.numbers import roughly, written
from propdesk.text.words import plain_words

# The rows from the first number up to, but not including, the second.
Span = tuple[int, int]
# The measure that counts records.
COUNT = "Count"
_MOST_SPANS = 200


@dataclass(frozen=True, slots=True)
class Counted:
    """What the assembly made of the rows. `written` has each measure before any conversion."""

    written: Mapping[str, Sequence[float | None]]
    statuses: Mapping[int, Status]
    # The rows whose code says that their amount is no rent.
    not_rent: frozenset[int] = frozenset()


def _without(rows: Iterable[int], amounts: Sequence[float]) -> list[float]:
    left = list(amounts)
    for number in rows:
        left[number] = 0.0
    return left


class Sums:
    """A file may total all its rows, or leave out future leases, vacant units or other charges."""

    def __init__(self, reading: Reading, counted: Counted) -> None:
        self._reading, self._counted, self._kinds = reading, counted, reading.rows.kinds
        self._running: dict[str, list[list[float]]] = {}

    def stated(self, cell: Cell, measure: str) -> float | None:
        """A total's cell, read as those of its column were."""
        number, column = written(cell), self._reading.columns.get(measure)
        if number is None or number.unit == "percent":
            return None
        mark = column.decimal_mark if column else None
        by_mark = {"comma": number.comma, "point": number.point}.get(mark or "")
        amount = roughly(cell) if by_mark is None else by_mark
        return (amount or 0.0) * (column.scale if column else 1)

    def add_charge(self, measure: str, code: Cell, titles: Collection[str]) -> None:
        """Make the amounts of one charge code a measure."""
        if measure not in self._running:
            columns = [self._counted.written[title] for title in titles]
            amounts = [
                sum(column[number] or 0 for column in columns) if own == code else 0.0
                for number, own in enumerate(self._reading.of("Charge code"))
            ]
            self._keep(measure, [_without(self._having(Status.FUTURE), amounts), amounts])

    def _keep(self, measure: str, ways: Iterable[Sequence[float]]) -> None:
        self._running[measure] = [[0.0, *accumulate(each)] for each in ways]

    def over(self, measure: str, span: Span) -> list[float]:
        """The sum under each way of counting. The first is the usual one."""
        if measure not in self._running:
            self._keep(measure, self._ways(measure))
        return [running[span[1]] - running[span[0]] for running in self._running[measure]]

    def of_rows(self, measure: str, rows: Iterable[int]) -> float:
        return sum(self.over(measure, (number, number + 1))[0] for number in rows)

    def giving(self, measure: str, amount: float, span: Span) -> float | None:
        """The sum that agrees with the amount, to within rounding, if one does."""
        column = self._reading.columns.get(measure)
        scale, records = column.scale if column else 1, int(max(self.over(COUNT, span)))
        near = 0 if measure == COUNT else scale * slack(amount / scale, records)
        return next((each for each in self.over(measure, span) if abs(each - amount) <= near), None)

    def _having(self, *wanted: Status) -> list[int]:
        owners, statuses = self._reading.rows.owners, self._counted.statuses
        return [n for n in (*statuses, *owners) if statuses.get(owners.get(n, n)) in wanted]

    def _ways(self, measure: str) -> Iterator[list[float]]:
        reading, kinds, owners = self._reading, self._kinds, self._reading.rows.owners
        if measure == COUNT:
            amounts = [float(kind is RowKind.RECORD) for kind in kinds]
        else:
            amounts = [each or 0.0 for each in self._counted.written[measure]]
        # A charge repeats its unit's area, and a property's row a part of its loan's balance.
        is_charged = measure in ("Rent", "Charge amount")
        charges = [n for n in owners if kinds[n] is RowKind.CHARGE and not is_charged]
        every = _without(owners if measure == "Balance" else charges, amounts)
        present = _without(self._having(Status.FUTURE, Status.FORMER), every)
        for counted in (present, every):
            yield counted
            yield _without(self._having(Status.VACANT), counted)
            if is_charged and self._counted.not_rent:
                yield _without(self._counted.not_rent, counted)
        if owners:
            yield _without(owners, present)
        if measure == COUNT:
            areas = reading.of("Area")
            spaces = {n for n in owners if kinds[n] is RowKind.CONTINUATION and areas[n]}
            yield [each + (number in spaces) for number, each in enumerate(present)]
        elif skipped := reading.rows.of_kind(RowKind.SKIPPED):
            cells, whole = reading.facts.of(measure), list(every)
            for number in skipped:
                whole[number] = self.stated(cells[number], measure) or 0.0
            yield whole


class Spans:
    """The runs of rows that each total may cover."""

    def __init__(self, reading: Reading) -> None:
        self._reading, self._kinds = reading, reading.rows.kinds
        self.data = reading.rows.of_kind(*DATA)
        self.whole: Span = 1, len(self._kinds)

    @cached_property
    def _of_one_record(self) -> set[int]:
        return set(filter(self._closes_one, self._reading.rows.of_kind(RowKind.SUBTOTAL)))

    def is_of_one_record(self, number: int) -> bool:
        return number in self._of_one_record

    def _closes_one(self, number: int) -> bool:
        """Whether it is the total of one lease: under its charges, or under its added space."""
        facts, at = self._reading.facts, bisect_left(self.data, number)
        words = plain_words(" ".join(map(as_text, facts.filled(number).values())))
        last = self.data[at - 1] if at else 0
        if not last or any(self._kinds[n] is RowKind.SUBTOTAL for n in range(last, number)):
            return False
        if facts.of("Charge code")[number] != "" or labels.OF_AREA.search(words):
            return True
        has_parts = last in self._reading.rows.owners or "Charge code" in facts.columns
        return has_parts and sum(bool(facts.text(t, number)) for t in facts.measures) < 3

    @cached_property
    def _totals(self) -> list[int]:
        totals = self._reading.rows.of_kind(RowKind.SUBTOTAL)
        return [number for number in totals if not self.is_of_one_record(number)]

    @cached_property
    def _breaks(self) -> list[int]:
        """The rows at which a group, a property or a page starts or ends."""
        reading = self._reading
        found = {*self.whole, *self._totals, *reading.rows.of_kind(RowKind.GROUP)}
        found |= {each.top for each in reading.table.blocks}
        keys, last = reading.of(reading.schema.key), None
        for number in reading.records if reading.schema.noun == "lease" else ():
            if keys[number] not in (None, last):
                found.add(number)
                last = keys[number]
        return sorted(found)

    def of(self, number: int, words: str = "") -> Iterator[Span]:
        """The likeliest first. `words` are those of the total's label."""
        breaks, at = self._breaks, bisect_left(self.data, number)
        if self._kinds[number] in (RowKind.GROUP, RowKind.TITLE) or at == 0:
            first = bisect_right(breaks, self.data[at] if at < len(self.data) else number)
            yield from ((number, stop) for stop in breaks[first : first + _MOST_SPANS])
            yield self.whole
            return
        records, last = self._reading.records, self.data[at - 1]
        is_bare, is_last = not words or labels.BARE_TOTAL.fullmatch(words), at == len(self.data)
        is_grand = re.search(r"\b(grand|portfolio|overall|gesamtsumme)\b", words)
        if self.is_of_one_record(number) or (last in self._reading.rows.owners and not is_last):
            yield records[max(bisect_left(records, number) - 1, 0)], number
        elif is_last and (is_grand or (is_bare and self._totals == [number])):
            yield self.whole
            return
        stop = bisect_right(breaks, last)
        yield breaks[stop - 1], number
        yield self.whole
        # Totals of pages or sections may stand between a group's start and its total.
        yield from (
            (start, number) for start in breaks[max(stop - _MOST_SPANS, 0) : stop - 1][::-1]
        )
        if not is_bare and self._reading.schema.noun == "loan":
            # Loans that are crossed have a total, and nothing to say where they start.
            yield from ((start, number) for start in self.data[max(at - 50, 0) : at][::-1])
