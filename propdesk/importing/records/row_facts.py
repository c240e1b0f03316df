"""What stands in each row, as far as that tells its kind."""

import re
from collections.abc import Sequence
from datetime import date
from functools import cached_property, lru_cache
from itertools import chain, compress

from propdesk.importing.files.cells import Cell, as_text
from propdesk.importing.records import field_values
from propdesk.importing.records.column_matching import ColumnMap
from propdesk.importing.records.table import Table
from propdesk.importing.records.vocabulary import row_words
from propdesk.importing.records.vocabulary.row_words import Status, means_no_tenant, stated_status
from propdesk.text.dates import spelt
from propdesk.text.kinds import NUMERIC, Kind
from propdesk.text.numbers import roughly
from propdesk.text.words import having_words, plain_words

_DATES = ("Lease start", "Lease end", "Move in", "Maturity", "Date")
_UNIT_CODE = re.compile(r"\S{1,3}|[^\s\d]{0,12}[ #.-]{0,2}\d[\w./&,+ -]{0,8}")
# Every label has a word with one of these in it.
_LABEL_STEMS = re.compile(
    r"tota|sum|gesamt|ergebnis|итого|合|space|flache|av[eg]|mea|med|min|max|wa[ul]|schnitt|mittel|"
    r"gemid|moyen|occup|vacancy|quote|psf|gross|per|all|whole|combined|portfolio|fund|units?$|einh|"
    r"eenh|lots|loan|lease|tenants|mieter|option|davon|which|sqft|area"
)


@lru_cache(maxsize=2**14)
def is_label(text: str) -> bool:
    """Whether the text may mark a row that is no record of its own."""
    words = plain_words(text[:200])
    whole = (
        row_words.NAMED_TOTAL,
        row_words.STATISTIC,
        row_words.COLLECTIVE,
        row_words.ADDED_SPACE,
        row_words.OPTION,
    )
    found = any(each.fullmatch(words) for each in whole) or row_words.COUNT.search(words)
    return len(text) < 200 and bool(found)


class RowFacts:
    """A row's details are those that a total lacks: whose it is, and its dates."""

    def __init__(self, table: Table, mapping: ColumnMap, today: date) -> None:
        columns = mapping.columns
        self._today = today.timetuple()[:3]
        self.table, self.columns, self.schema = table, columns, table.schema
        self._labels: dict[int, tuple[int, str] | None] = {}
        self._none: Sequence[Cell] = ("",) * len(table.rows)
        self._cells = {title: self._unmerged(title, at) for title, at in columns.items()}
        self.identity = [title for title in self.schema.identity if self._is_used(title)]
        self.dates = [title for title in _DATES if self._is_used(title)]
        self.measures = [title for title in self.schema.measures if title in columns]
        self._amounts = [self.of(title) for title in self.measures]
        self._amounts += [table.columns[at] for at in chain(*mapping.parts.values())]
        kinds = {title: self.schema.roles[title].spec.kind for title in columns}
        self.figures = [t for t, kind in kinds.items() if kind in NUMERIC or kind is Kind.DATE]

    def of(self, title: str) -> Sequence[Cell]:
        return self._cells.get(title, self._none)

    def _is_used(self, title: str) -> bool:
        cells = self.of(title)
        return title in self.columns and any(cells[n] != "" for n in chain(*self.table.body()))

    def _unmerged(self, title: str, at: int) -> Sequence[Cell]:
        """A merged amount is one amount, but a merged name or date holds for each row."""
        cells, spec = self.table.columns[at], self.schema.roles[title].spec
        merges = [(top, bottom) for (top, left), (bottom, _) in self.table.merged if left == at]
        if not merges or spec.kind is Kind.MONEY or spec.name == "area":
            return cells
        filled = list(cells)
        for top, bottom in merges:
            filled[top : bottom + 1] = [cells[top]] * (bottom + 1 - top)
        return filled

    def text(self, title: str, number: int) -> str:
        cell = self.of(title)[number]
        return "" if field_values.is_blank(cell) else as_text(cell)

    def filled(self, number: int) -> dict[int, Cell]:
        return {at: cell for at, cell in enumerate(self.table.rows[number]) if cell != ""}

    def is_dated(self, number: int) -> bool:
        return any(spelt(self.of(title)[number]) for title in self.dates)

    def is_step(self, number: int) -> bool:
        return bool(spelt(self.of("Step date")[number]) and roughly(self.of("Step rent")[number]))

    def starts_later(self, number: int) -> bool:
        """As far as can be told before the order of day and month is known."""
        day = spelt(self.of("Lease start")[number] or self.of("Move in")[number])
        if day is None:
            return stated_status(self.text("Status", number)) is Status.FUTURE
        year = day.year if day.year > 99 else 2000 + day.year - 100 * (day.year > 60)
        orders = {"dmy": (day.second, day.first), "mdy": (day.first, day.second)}
        month_and_day = orders.get("dmy" if day.known else day.proves or "", max(orders.values()))
        return (year, *month_and_day) > self._today

    def names(self, number: int, but: int | None = None) -> list[str]:
        """The titles of the identity that the row has, leaving out one column."""
        return [t for t in self.identity if self.columns[t] != but and self.text(t, number)]

    def has_amount(self, number: int) -> bool:
        return any(roughly(cells[number]) is not None for cells in self._amounts)

    def has_figures(self, number: int) -> bool:
        cells = (self.of(title)[number] for title in self.figures)
        return any(roughly(c) is not None or spelt(c) for c in cells) or self.has_amount(number)

    def has_unit_code(self, number: int) -> bool:
        unit = self.text("Unit", number)
        return bool(_UNIT_CODE.fullmatch(unit)) and not (" " in unit and is_label(unit))

    def is_vacancy(self, number: int) -> bool:
        return any(means_no_tenant(self.text(t, number)) for t in ("Tenant", "Status"))

    def fits(self, number: int) -> bool:
        """Whether it has an identity, and each of its figures suits its column."""
        roles = self.schema.roles
        given = [
            (t, cell) for t in self.figures if not field_values.is_blank(cell := self.of(t)[number])
        ]
        misfits = sum(not field_values.could_be(cell, roles[title]) for title, cell in given)
        is_named = self.names(number) if self.identity else self.text(self.schema.key, number)
        return bool(is_named) and misfits * 4 <= len(given) and not self.label(number)

    def label(self, number: int) -> tuple[int, str] | None:
        """The column and the plain words of the row's label, if it has one."""
        if number not in self._labels:
            texts = (
                (at, cell) for at, cell in self.filled(number).items() if isinstance(cell, str)
            )
            found = [(at, plain_words(text)) for at, text in texts if is_label(text)]
            found = [each for each in found if not self._is_in_a_name(number, *each)]
            self._labels[number] = min(
                found, key=lambda each: not row_words.TOTAL.search(each[1]), default=None
            )
        return self._labels[number]

    def _is_in_a_name(self, number: int, at: int, words: str) -> bool:
        """As in "Total Fitness" or "Sum House", beside a unit that is dated or vacant."""
        if at in (self.columns.get("Unit"), self.columns.get("Charge code")):
            return False
        is_bare = row_words.BARE_TOTAL.fullmatch(words) or row_words.ADDED_SPACE.fullmatch(words)
        is_unit = self.has_unit_code(number) and (self.is_dated(number) or self.is_vacancy(number))
        return is_unit and not is_bare

    @cached_property
    def plain(self) -> list[bool]:
        """Whether each row is a record beyond doubt, which most are."""
        details = [self.of(title) for title in (*self.identity, *self.dates)]
        names = [self.of(title) for title in self.identity or (self.schema.key,)]
        amounts = self.of(self.measures[0]) if self.measures else names[0]
        enough = min(len(details), 2)
        found = [cell != "" for cell in amounts]
        # Nearly all rows have the first details, so only the others need counting.
        for cells in (*names[:1], *details[:enough]):
            for number in [n for n, cell in enumerate(cells) if cell == ""]:
                count = sum([each[number] != "" for each in details])
                is_named = count >= enough and any(each[number] != "" for each in names)
                is_empty_unit = amounts[number] in ("0", 0) and self.has_unit_code(number)
                found[number] &= is_named or is_empty_unit
        if enough == 1 and self.identity:
            # One name alone may be that of a total.
            name = self.of(self.identity[0])
            is_code = {cell: _UNIT_CODE.fullmatch(as_text(cell)) for cell in set(name)}
            found = [sure and bool(is_code[cell]) for sure, cell in zip(found, name, strict=True)]
        titles = (self.schema.key, *self.identity, "Property", "Charge code")
        for cells in (
            self.table.columns[0],
            *(self.of(t) for t in dict.fromkeys(titles) if t in self.columns),
        ):
            marks = set(filter(is_label, having_words(cells, _LABEL_STEMS)))
            for number in compress(
                range(len(cells)), map(marks.__contains__, cells) if marks else ()
            ):
                found[number] = found[number] and self.label(number) is None
        return found

    @cached_property
    def usually_dated(self) -> bool:
        rows = [n for n in chain(*self.table.body()) if self.plain[n]][:50]
        return sum(map(self.is_dated, rows)) * 2 > len(rows)
