"""Sets each total that the file states beside the sum of what was read."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise

from propdesk.importing.files.cells import Cell, as_text
from propdesk.importing.records import headings
from propdesk.importing.records.charges import coded_amounts
from propdesk.importing.records.options import RowKind
from propdesk.importing.records.reading import Reading
from propdesk.importing.records.rows import DATA
from propdesk.importing.records.schema import HINT
from propdesk.importing.records.sums import slack
from propdesk.importing.records.table import Block
from propdesk.importing.records.vocabulary import labels
from propdesk.importing.records.vocabulary.statuses import Status, stated_status
from propdesk.text.numbers import roughly, written
from propdesk.text.words import plain_words

# The rows from the first number up to, but not including, the second.
Span = tuple[int, int]
COUNT = "Count"


@dataclass(frozen=True, slots=True)
class Total:
    """Both figures are in the file's own period: a monthly total stays monthly."""

    name: str
    stated: float
    read: float
    agrees: bool
    measure: str
    row: int
    of_one_record: bool = False


@dataclass(frozen=True, slots=True)
class Counted:
    """What the assembly made of the rows. `written` has each measure before any conversion."""

    written: Mapping[str, Sequence[float | None]]
    statuses: Mapping[int, Status]
    # The rows whose code says that their amount is no rent.
    not_rent: frozenset[int] = frozenset()


def compare_totals(reading: Reading, counted: Counted) -> list[Total]:
    stating = reading.rows.of_kind(RowKind.SUBTOTAL, RowKind.GROUP, RowKind.SUMMARY)
    if not (stating or reading.title_lines) or reading.unread:
        return []
    sums = _Sums(reading, counted)
    kinds = reading.rows.kinds
    found = [each for n in stating if kinds[n] is not RowKind.SUMMARY for each in sums.of_row(n)]
    proved = {each.measure for each in found if not each.of_one_record}
    # A summary may measure something else, so it counts against us only where nothing else can.
    for block in (each for each in reading.table.blocks if each.aside):
        found += [
            each for each in sums.of_aside(block) if each.agrees or each.measure not in proved
        ]
    for number in reading.rows.of_kind(RowKind.TITLE, RowKind.SUBTOTAL, RowKind.SUMMARY):
        named = sums.named_in(number)
        found += [each for each in named if each.agrees or each.measure not in proved]
    found += sums.of_codes([n for n in stating if kinds[n] is RowKind.SUMMARY])
    return _condensed(sorted(found, key=lambda each: each.row), reading)


def _condensed(totals: Sequence[Total], reading: Reading) -> list[Total]:
    """The totals of single leases that agree are shown as one."""
    small = defaultdict(list)
    for each in totals:
        if each.of_one_record and each.agrees:
            small[each.measure].append(each)
    shown = [each for each in totals if not (each.of_one_record and each.agrees)]
    for measure, (first, *more) in small.items():
        if more:
            name = (
                f"{_measure_name(reading, measure)}, the totals of {len(more) + 1} "
                f"{reading.schema.noun}s"
            )
            stated, read = (
                sum(getattr(each, side) for each in (first, *more)) for side in ("stated", "read")
            )
            first = replace(first, name=name, stated=round(stated, 6), read=round(read, 6))
        shown.insert(0, first)
    return shown


def _measure_name(reading: Reading, measure: str) -> str:
    if measure == COUNT:
        return "Units" if reading.schema.noun == "lease" else "Loans"
    return "Charges" if measure == "Rent" and "Charge code" in reading.values else measure


class _Sums:
    """A file may total all its rows, or leave out future leases, vacant units or other charges."""

    def __init__(self, reading: Reading, counted: Counted) -> None:
        self._reading, self._counted, self._kinds = reading, counted, reading.rows.kinds
        self._running: dict[str, list[list[float]]] = {}
        self._measures = [
            title
            for title in reading.facts.measures
            if title == "Area" or not reading.heading(title).per_area
        ]

    def _views(self, measure: str) -> list[list[float]]:
        """Running sums by row, for each way of counting. The first is the usual one."""
        if measure not in self._running:
            amounts = self._amounts(measure)
            self._running[measure] = [
                [0.0, *accumulate(each)] for each in self._ways(measure, amounts)
            ]
        return self._running[measure]

    def _amounts(self, measure: str) -> list[float]:
        if measure == COUNT:
            return [float(kind is RowKind.RECORD) for kind in self._kinds]
        return [each or 0.0 for each in self._counted.written[measure]]

    def _ways(self, measure: str, amounts: list[float]) -> Iterator[list[float]]:
        reading, kinds, counted = self._reading, self._kinds, self._counted
        owners, statuses = reading.rows.owners, counted.statuses

        def without(rows: Sequence[int] | frozenset[int], of: list[float]) -> list[float]:
            left = list(of)
            for number in rows:
                left[number] = 0.0
            return left

        def having(*wanted: Status) -> list[int]:
            return [n for n in (*statuses, *owners) if statuses.get(owners.get(n, n)) in wanted]

        # A charge repeats its unit's area, and a property's row a part of its loan's balance.
        is_charged = measure in ("Rent", "Charge amount")
        repeats = [
            n
            for n in owners
            if measure == "Balance" or (kinds[n] is RowKind.CHARGE and not is_charged)
        ]
        own = without(repeats, amounts)
        present = without(having(Status.FUTURE, Status.FORMER), own)
        yield present
        yield own
        let = without(having(Status.VACANT), present)
        yield let
        yield without(having(Status.VACANT), own)
        yield without(list(owners), present)
        if is_charged and counted.not_rent:
            yield from (without(counted.not_rent, each) for each in (present, own))
        if measure == COUNT:
            spaces = {
                n for n in owners if kinds[n] is RowKind.CONTINUATION and reading.of("Area")[n]
            }
            yield [each + (n in spaces) for n, each in enumerate(present)]
        elif skipped := reading.rows.of_kind(RowKind.SKIPPED):
            cells, whole = reading.facts.of(measure), list(own)
            for number in skipped:
                whole[number] = self._stated(cells[number], measure) or 0.0
            yield whole

    def _stated(self, cell: Cell, measure: str) -> float | None:
        number, column = written(cell), self._reading.columns[measure]
        if number is None or number.unit == "percent":
            return None
        by_mark = {"comma": number.comma, "point": number.point}.get(column.decimal_mark or "")
        return (roughly(cell) or 0.0 if by_mark is None else by_mark) * column.scale

    @cached_property
    def _breaks(self) -> list[int]:
        """The rows at which a run that a total could cover starts or ends."""
        keys, last = self._reading.of(self._reading.schema.key), None
        found = {1, len(self._kinds), *(each.top for each in self._reading.table.blocks)}
        found |= set(self._reading.rows.of_kind(RowKind.GROUP, RowKind.SUBTOTAL))
        for number in self._reading.records if self._reading.schema.noun == "lease" else ():
            if keys[number] not in (None, last):
                found.add(number)
                last = keys[number]
        return sorted(found)

    @cached_property
    def _data(self) -> list[int]:
        return self._reading.rows.of_kind(*DATA)

    def _record_span(self, number: int) -> Span:
        records = self._reading.records
        return records[max(bisect_left(records, number) - 1, 0)], number

    def _spans(self, number: int, words: str) -> Iterator[Span]:
        """The runs of rows that this total may cover, the likeliest first."""
        breaks, end = self._breaks, len(self._kinds)
        at = bisect_left(self._data, number)
        if self._kinds[number] in (RowKind.GROUP, RowKind.TITLE) or at == 0:
            yield 1, end
            later = self._data[at] if at < len(self._data) else number
            yield from ((number, stop) for stop in breaks[bisect_right(breaks, later) :][:200])
            return
        earlier = breaks[: bisect_right(breaks, self._data[at - 1])]
        whole = (1, end)
        is_last = at == len(self._data)
        is_grand = re.search(r"\b(grand|portfolio|overall|gesamtsumme)\b", words)
        is_only = not words or labels.BARE_TOTAL.fullmatch(words)
        if self._closes_one(number):
            yield self._record_span(number)
        elif is_last and (is_grand or (is_only and self._wide_totals == [number])):
            yield whole
            return
        elif self._data[at - 1] in self._reading.rows.owners and not is_last:
            yield self._record_span(number)
        yield earlier[-1], number
        yield whole
        # Totals of leases, pages or sections may stand between a group's start and its total.
        yield from ((start, number) for start in self._starts_above(earlier))
        if words and not labels.BARE_TOTAL.fullmatch(words) and self._reading.schema.noun == "loan":
            # Loans that are crossed have a total, and nothing to say where they start.
            yield from ((start, number) for start in reversed(self._data[max(at - 50, 0) : at]))

    def _starts_above(self, earlier: Sequence[int]) -> list[int]:
        wide = self._wide_breaks
        return list(reversed(wide[: bisect_right(wide, earlier[-1])][-200:]))

    @cached_property
    def _wide_breaks(self) -> list[int]:
        """Without the totals that only close one lease."""
        return [n for n in self._breaks if n >= len(self._kinds) or not self._closes_one(n)]

    @cached_property
    def _wide_totals(self) -> list[int]:
        return [n for n in self._reading.rows.of_kind(RowKind.SUBTOTAL) if not self._closes_one(n)]

    def _closes_one(self, number: int) -> bool:
        """Whether it is the total of one lease: under its charges, or under its added space."""
        if self._kinds[number] is not RowKind.SUBTOTAL or not self._data:
            return False
        facts = self._reading.facts
        last = self._data[max(bisect_left(self._data, number) - 1, 0)]
        has_parts = last in self._reading.rows.owners or "Charge code" in facts.columns
        is_next = not any(self._kinds[n] is RowKind.SUBTOTAL for n in range(last, number))
        is_marked = facts.of("Charge code")[number] != "" or labels.OF_AREA.search(
            plain_words(self._label(number))
        )
        return bool(is_marked or (has_parts and is_next and len(self._figures(number)) < 3))

    def _figures(self, number: int) -> dict[str, float]:
        facts = self._reading.facts
        stated = {title: self._stated(facts.of(title)[number], title) for title in self._measures}
        return {title: amount for title, amount in stated.items() if amount is not None}

    def _label(self, number: int) -> str:
        texts = (as_text(cell) for cell in self._reading.table.rows[number] if cell != "")
        return " ".join(text for text in texts if not re.fullmatch(r"[\W\d]+", text))[:60]

    def of_row(self, number: int) -> list[Total]:
        reading, label = self._reading, self._label(number)
        words, stated = plain_words(label), self._figures(number)
        if re.search(r"\b(psf|psm|per)\b", words):
            stated.pop("Area", None)
        for cell in reading.table.rows[number]:
            count = labels.COUNT.search(plain_words(cell)) if isinstance(cell, str) else None
            if count and count[2]:
                stated[COUNT] = float(count[1])
        totals = self._compared(number, label, stated, list(self._spans(number, words)))
        rest = labels.TOTAL.sub("", words)
        # A total of the vacant or the occupied units may draw the line between them elsewhere.
        is_partial = stated_status(rest) and len(rest.split()) < 5
        is_heading = self._kinds[number] is RowKind.GROUP and not any(t.agrees for t in totals)
        return [each for each in totals if each.agrees or not (is_partial or is_heading)]

    def _compared(
        self, number: int, label: str, stated: Mapping[str, float], spans: Sequence[Span]
    ) -> list[Total]:
        matches = {title: self._match(title, amount, spans) for title, amount in stated.items()}
        agreed = [match[0] for title, match in matches.items() if match and stated[title]]
        totals = []
        for title, amount in stated.items():
            match = matches[title] or self._by_label(title, amount, label)
            if match is None and (not amount or self._is_other_figure(title, amount, spans)):
                continue
            span, read = match or self._nearest(title, amount, agreed or spans[:4])
            records = self._views(COUNT)[1]
            is_one = records[span[1]] - records[span[0]] == 1 and self._closes_one(number)
            place = self._reading.table.place([number])
            name = f"{_measure_name(self._reading, title)}, {place}" + (
                f" ({label})" if label else ""
            )
            totals.append(Total(name, amount, round(read, 6), bool(match), title, number, is_one))
        return totals

    def _match(
        self, measure: str, amount: float, spans: Sequence[Span]
    ) -> tuple[Span, float] | None:
        rows = self._views(COUNT)[1]
        column = self._reading.columns.get(measure)
        scale = column.scale if column else 1
        for start, stop in spans:
            near = (
                0
                if measure == COUNT
                else scale * slack(amount / scale, int(rows[stop] - rows[start]))
            )
            for running in self._views(measure):
                if abs(running[stop] - running[start] - amount) <= near:
                    return (start, stop), running[stop] - running[start]
        return None

    def _by_label(self, measure: str, amount: float, label: str) -> tuple[Span, float] | None:
        """A total such as "Total offices" may be of rows that do not stand together."""
        rest = " ".join(labels.TOTAL.sub("", plain_words(label)).split()).removesuffix("s")
        running = self._views(measure)[0]
        for cells in self._reading.table.columns if rest else ():
            same = {
                cell
                for cell in set(cells)
                if isinstance(cell, str) and plain_words(cell).removesuffix("s") == rest
            }
            rows = [n for n in self._data if cells[n] in same] if same else []
            total = sum(running[n + 1] - running[n] for n in rows)
            if rows and abs(total - amount) <= slack(amount, len(rows)):
                return (0, 0), total
        return None

    def _is_other_figure(self, measure: str, amount: float, spans: Sequence[Span]) -> bool:
        """A row of totals also holds averages, and sums that belong under another heading."""
        running, others = (
            self._views(measure),
            [m for m in (*self._measures, COUNT) if m != measure],
        )
        for start, stop in spans[:3]:
            counts = {each[stop] - each[start] for each in self._views(COUNT)} - {0, 1}
            means = ((each[stop] - each[start]) / count for each in running for count in counts)
            if measure != COUNT and any(abs(mean - amount) <= 0.5 for mean in means):
                return True
            if measure == "Rent" and abs(12 * (running[0][stop] - running[0][start]) - amount) < 6:
                return True
        is_count = measure != COUNT and self._match(COUNT, amount, spans[:3])
        return bool(is_count) or (
            measure != COUNT
            and any(
                self._match(m, amount, spans[:3]) for m in others if m != "Market rent" != measure
            )
        )

    def _nearest(self, measure: str, amount: float, spans: Sequence[Span]) -> tuple[Span, float]:
        running = self._views(measure)[0]
        sums = [(span, running[span[1]] - running[span[0]]) for span in spans or [(0, 0)]]
        return min(sums, key=lambda each: abs(each[1] - amount))

    def named_in(self, number: int) -> Iterator[Total]:
        """Totals that say what they are of, wherever they stand: "Total units: 24"."""
        cells = [
            (at, cell) for at, cell in enumerate(self._reading.table.rows[number]) if cell != ""
        ]
        pairs = [(as_text(label), at, cell) for (_, label), (at, cell) in pairwise(cells)]
        pairs += [
            (text[0], -1, text[2].strip())
            for _, cell in cells
            if (text := as_text(cell).partition(":"))[2]
        ]
        for label, at, cell in pairs if len(cells) < 9 else ():
            words = plain_words(label)
            rest = labels.TOTAL.sub("", words).strip()
            if rest == words or not rest or written(cell) is None or stated_status(rest):
                continue
            ranks = headings.matches(rest, self._reading.schema)
            title = (
                COUNT
                if rest in ("units", "loans")
                else min(ranks, key=ranks.__getitem__, default="")
            )
            if title != COUNT and (title not in self._measures or ranks[title] >= HINT):
                continue
            is_checked = self._kinds[number] is RowKind.SUBTOTAL and at in map(
                self._reading.facts.columns.get, self._measures
            )
            amount = roughly(cell) if title == COUNT else self._stated(cell, title)
            if amount and not is_checked:
                yield from self._compared(
                    number, label, {title: amount}, list(self._spans(number, ""))
                )

    def of_aside(self, block: Block) -> Iterator[Total]:
        """The bottom line of a summary that has headings of its own."""
        aside, table = block.aside, self._reading.table
        if aside is None:
            return
        columns: dict[str, int] = {}
        for at, (head, ranks) in enumerate(zip(aside.labels, aside.ranks, strict=True)):
            heading = headings.parse_heading(head.text)
            title = min(ranks, key=ranks.__getitem__, default="")
            is_sum = not re.search(r"\b(avg|average|mean|percent)\b", heading.words)
            if (
                title in self._measures
                and ranks[title] < HINT
                and is_sum
                and (title == "Area" or not heading.per_area)
            ):
                columns.setdefault(title, at)
            elif title == "Units" and is_sum:
                columns.setdefault(COUNT, at)
        for number in range(block.bottom + 1, block.end + 1):
            label, row = self._label(number), table.rows[number]
            if self._kinds[number] is RowKind.SUMMARY and labels.BARE_TOTAL.fullmatch(
                plain_words(label)
            ):
                cells = {title: row[at] for title, at in columns.items() if at < len(row)}
                stated = {
                    t: roughly(c) if t == COUNT else self._stated(c, t) for t, c in cells.items()
                }
                figures = {title: amount for title, amount in stated.items() if amount}
                yield from self._compared(number, label, figures, list(self._spans(number, "")))

    def of_codes(self, summary: Sequence[int]) -> Iterator[Total]:
        """Lines of a summary that give a charge code and its sum."""
        reading, codes = self._reading, self._reading.of("Charge code")
        titles = [t for t in coded_amounts(reading) if t in self._counted.written]
        known = set(codes) - {None}
        for number in summary if known and titles else ():
            cells = [cell for cell in reading.table.rows[number] if cell != ""]
            amounts = [each for cell in cells if (each := self._stated(cell, titles[0]))]
            if len(amounts) != 1 or cells[0] not in known:
                continue
            measure = f'Charge "{cells[0]}"'
            if measure not in self._running:
                own = [
                    sum(self._counted.written[title][n] or 0 for title in titles)
                    * (code == cells[0])
                    for n, code in enumerate(codes)
                ]
                self._running[measure] = [
                    [0.0, *accumulate(each)] for each in self._ways("Charge amount", own)
                ][:4]
            spans = list(self._spans(number, ""))
            match = self._match(measure, amounts[0], spans)
            _, read = match or self._nearest(measure, amounts[0], spans[:2])
            name = f"{measure}, {reading.table.place([number])}"
            yield Total(name, amounts[0], round(read, 6), bool(match), measure, number)
