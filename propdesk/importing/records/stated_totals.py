"""Sets each total that the file states beside the sum of the rows that it covers."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, islice, pairwise

from propdesk.importing.files.cells import Cell, as_text
from propdesk.importing.records import headings
from propdesk.importing.records.charges import coded_amounts
from propdesk.importing.records.options import RowKind
from propdesk.importing.records.reading import Reading
from propdesk.importing.records.row_kinds import DATA
from propdesk.importing.records.schema import HINT
from propdesk.importing.records.sums import slack
from propdesk.importing.records.table import Block
from propdesk.importing.records.vocabulary import row_words
from propdesk.importing.records.vocabulary.row_words import Status, section_status
from propdesk.text.numbers import roughly, written
from propdesk.text.words import plain_words

# The rows from the first number up to, but not including, the second.
Span = tuple[int, int]
# The measure that counts records.
COUNT = "Count"
_MOST_SPANS = 200

# How many of a total's likeliest spans are looked at to explain one that does not agree.
_LIKELIEST = 4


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
        if facts.of("Charge code")[number] != "" or row_words.OF_AREA.search(words):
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
        is_bare, is_last = not words or row_words.BARE_TOTAL.fullmatch(words), at == len(self.data)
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


def compare_totals(reading: Reading, counted: Counted) -> list[Total]:
    rows = reading.rows
    summaries = rows.of_kind(RowKind.TITLE, RowKind.SUMMARY)
    totals = rows.of_kind(RowKind.SUBTOTAL, RowKind.GROUP)
    if not (summaries or totals) or reading.unread:
        return []
    comparer = _Comparer(reading, counted)
    sure, unsure = list(comparer.of_codes(summaries)), list[Total]()
    for number in totals:
        # A total of the vacant or the occupied units may draw the line between them elsewhere.
        (unsure if comparer.status_in(number) else sure).extend(comparer.of_row(number))
    for number in (*summaries, *totals):
        unsure += comparer.named_in(number)
    for block in reading.table.blocks:
        unsure += comparer.of_aside(block)
    # What may measure something else counts against us only where nothing else can.
    proved = {each.measure for each in sure if not each.of_one_record}
    proved |= {each.measure for each in unsure if each.agrees and each.read}
    found = [*sure, *(each for each in unsure if each.agrees or each.measure not in proved)]
    return _condensed(sorted(found, key=lambda each: each.row), reading)


def _condensed(totals: Sequence[Total], reading: Reading) -> list[Total]:
    """The totals of single leases that agree are shown as one."""
    shown, small = list[Total](), defaultdict[str, list[Total]](list)
    for each in totals:
        (small[each.measure] if each.of_one_record and each.agrees else shown).append(each)
    for measure, same in small.items():
        name = f"{_name(reading, measure)}, the totals of {len(same)} {reading.schema.noun}s"
        stated = round(sum(each.stated for each in same), 6)
        read = round(sum(each.read for each in same), 6)
        shown.insert(
            0, replace(same[0], name=name, stated=stated, read=read) if same[1:] else same[0]
        )
    return shown


def _name(reading: Reading, measure: str) -> str:
    if measure == COUNT:
        return "Units" if reading.schema.noun == "lease" else "Loans"
    return "Charges" if measure == "Rent" and "Charge code" in reading.values else measure


class _Comparer:
    def __init__(self, reading: Reading, counted: Counted) -> None:
        self._reading, self._counted, self._kinds = reading, counted, reading.rows.kinds
        self._sums, self._spans = Sums(reading, counted), Spans(reading)
        self._measures = [
            title
            for title in reading.facts.measures
            if title == "Area" or not reading.heading(title).per_area
        ]

    def _label(self, number: int) -> str:
        texts = map(as_text, self._reading.facts.filled(number).values())
        return " ".join(text for text in texts if not re.fullmatch(r"[\W\d]+", text))[:60]

    def _qualifier(self, number: int) -> str:
        """The words of its label, without "total"."""
        return " ".join(row_words.TOTAL.sub("", plain_words(self._label(number))).split())

    def status_in(self, number: int) -> Status | None:
        words = self._qualifier(number)
        # "12 Units 91.7% Occupied" is the total of all twelve.
        return None if re.search(r"\d", words) else section_status(row_words.OF_AREA.sub("", words))

    def of_row(self, number: int) -> list[Total]:
        """A total whose figures stand under the table's own headings."""
        reading, words = self._reading, plain_words(self._label(number))
        cells = {title: reading.facts.of(title)[number] for title in self._measures}
        if re.search(r"\b(psf|psm|per)\b", words):
            cells.pop("Area", None)
        for cell in reading.table.rows[number]:
            count = row_words.COUNT.search(plain_words(cell)) if isinstance(cell, str) else None
            if count and count[2]:
                cells[COUNT] = count[1]
        totals = self._compared(number, cells, words)
        # The figures in a group heading are totals only if they look it.
        is_heading = self._kinds[number] is RowKind.GROUP and not any(t.agrees for t in totals)
        return [] if is_heading else totals

    def named_in(self, number: int) -> Iterator[Total]:
        """Totals that say what they are of, wherever they stand: "Total units: 24"."""
        facts = self._reading.facts
        cells = facts.filled(number)
        is_total = self._kinds[number] is RowKind.SUBTOTAL
        checked = [facts.columns[title] for title in self._measures if is_total]
        beside = [(a, b) for (_, a), (at, b) in pairwise(cells.items()) if at not in checked]
        within = [as_text(cell).partition(":")[::2] for cell in cells.values()]
        for label, cell in (*beside, *within) if len(cells) < 9 else ():
            if measure := self._measure_named(label):
                yield from self._compared(number, {measure: as_text(cell).strip()})

    def _measure_named(self, label: Cell) -> str | None:
        words = plain_words(label) if isinstance(label, str) else ""
        rest = row_words.TOTAL.sub("", words).strip()
        if rest in ("", words) or section_status(row_words.OF_AREA.sub("", rest)):
            return None
        if rest in ("units", "loans"):
            return COUNT
        return self._measure_among(headings.matches(rest, self._reading.schema))

    def _measure_among(self, ranks: Mapping[str, float]) -> str | None:
        title = min(ranks, key=ranks.__getitem__, default="")
        if title == "Units":
            return COUNT
        return title if title in self._measures and ranks[title] < HINT else None

    def of_aside(self, block: Block) -> Iterator[Total]:
        """The bottom line of a summary that has headings of its own."""
        if block.aside is None:
            return
        columns: dict[str, int] = {}
        for at, (label, ranks) in enumerate(
            zip(block.aside.labels, block.aside.ranks, strict=True)
        ):
            heading, measure = headings.parse_heading(label.text), self._measure_among(ranks)
            is_average = re.search(r"\b(avg|average|mean|percent)\b", heading.words)
            if measure and not is_average and (measure == "Area" or not heading.per_area):
                columns.setdefault(measure, at)
        for number in range(block.bottom + 1, block.end + 1):
            is_bottom_line = row_words.BARE_TOTAL.fullmatch(plain_words(self._label(number)))
            if self._kinds[number] is RowKind.SUMMARY and is_bottom_line:
                cells = self._reading.facts.filled(number)
                yield from self._compared(
                    number, {m: cells.get(at, "") for m, at in columns.items()}
                )

    def of_codes(self, summaries: Sequence[int]) -> Iterator[Total]:
        """Lines of a summary that give a charge code and its sum."""
        reading = self._reading
        titles, codes = coded_amounts(reading), set(reading.of("Charge code"))
        for number in summaries if titles else ():
            code, *rest = reading.facts.filled(number).values() or [""]
            amounts = [cell for cell in rest if self._sums.stated(cell, titles[0])]
            if code in codes and len(amounts) == 1:
                measure = f'Charge "{code}"'
                self._sums.add_charge(measure, code, titles)
                yield from self._compared(number, {measure: amounts[0]})

    def _compared(self, number: int, cells: Mapping[str, Cell], words: str = "") -> list[Total]:
        figures = {measure: self._sums.stated(cell, measure) for measure, cell in cells.items()}
        stated = {measure: amount for measure, amount in figures.items() if amount is not None}
        matches = {m: self._match(number, words, m, amount) for m, amount in stated.items()}
        totals, likeliest = [], None
        for measure, amount in stated.items():
            match = matches[measure]
            if match:
                span, read = match
            else:
                spans = list(islice(self._spans.of(number, words), _LIKELIEST))
                if not amount or self._is_other_figure(measure, amount, spans):
                    continue
                agreed = [each[0] for m, each in matches.items() if each and stated[m]]
                span = likeliest = likeliest or self._nearest(stated, agreed or spans)
                read = self._sums.over(measure, span)[0]
            totals.append(self._total(number, measure, (amount, read), span, agrees=bool(match)))
        return totals

    def _total(
        self, number: int, measure: str, figures: tuple[float, float], span: Span, *, agrees: bool
    ) -> Total:
        label, place = self._label(number), self._reading.table.place([number])
        name = f"{_name(self._reading, measure)}, {place}" + (f" ({label})" if label else "")
        is_of_one = self._spans.is_of_one_record(number) and max(self._sums.over(COUNT, span)) <= 2
        return Total(name, figures[0], round(figures[1], 6), agrees, measure, number, is_of_one)

    def _match(
        self, number: int, words: str, measure: str, amount: float
    ) -> tuple[Span, float] | None:
        for span in self._spans.of(number, words):
            if (read := self._sums.giving(measure, amount, span)) is not None:
                return span, read
        for rows in self._rows_named(number):
            read = self._sums.of_rows(measure, rows)
            if rows and abs(read - amount) <= slack(amount, len(rows)) * (measure != COUNT):
                return self._spans.whole, read
        return None

    def _rows_named(self, number: int) -> Iterator[list[int]]:
        """A total such as "Total offices" may be of rows that do not stand together."""
        if status := self.status_in(number):
            having = [n for n, own in self._counted.statuses.items() if own is status]
            for start, stop in islice(self._spans.of(number), 20):
                yield [n for n in having if start <= n < stop]
        name = self._qualifier(number).removesuffix("s")
        yield from (rows[name] for rows in self._rows_by_text if name in rows)

    @cached_property
    def _rows_by_text(self) -> list[dict[str, list[int]]]:
        """For each column, the rows that have each of its words."""
        found = []
        for cells in self._reading.table.columns:
            texts = (cell for cell in set(cells) if isinstance(cell, str) and cell[-1:].isalpha())
            names: dict[Cell, str] = {text: plain_words(text).removesuffix("s") for text in texts}
            rows = defaultdict(list)
            for number in self._spans.data if names else ():
                if name := names.get(cells[number]):
                    rows[name].append(number)
            found.append(dict(rows))
        return found

    def _is_other_figure(self, measure: str, amount: float, spans: Sequence[Span]) -> bool:
        """A row of totals also holds averages, and sums that belong under another heading."""
        if measure == COUNT:
            return False
        rents = {"Rent", "Market rent"}
        others = [each for each in (*self._measures, COUNT) if {each, measure} != rents]
        for span in spans:
            sums, counts = self._sums.over(measure, span), set(self._sums.over(COUNT, span))
            means = [total / count for total in sums for count in counts - {0, 1}]
            means += self._weighted_means(measure, span)
            if any(abs(mean - amount) <= 0.5 for mean in means):
                return True
            if measure in rents and abs(12 * sums[0] - amount) < 6:
                return True
            if any(self._sums.giving(other, amount, span) for other in others):
                return True
        return False

    def _weighted_means(self, measure: str, span: Span) -> list[float]:
        """Where each row stands for several units."""
        if "Units" not in self._counted.written:
            return []
        rows = slice(*span)
        counts = [each or 0 for each in self._counted.written["Units"][rows]]
        amounts = self._counted.written[measure][rows]
        whole = sum(count * (each or 0) for count, each in zip(counts, amounts, strict=True))
        return [whole, whole / (sum(counts) or 1)]

    def _nearest(self, stated: Mapping[str, float], spans: Sequence[Span]) -> Span:
        def distance(span: Span) -> float:
            sums = ((self._sums.over(m, span)[0], amount) for m, amount in stated.items() if amount)
            # Rows are likelier to be missing than to be too many.
            return sum(abs(read / amount - 1) * (1 + 2 * (read > amount)) for read, amount in sums)

        return min(spans, key=distance)
