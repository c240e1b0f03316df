"""What stands in each row, as far as that tells its kind."""

import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import chain, compress

from propdesk.importing.files.cells import Cell, as_text
from propdesk.importing.records import values
from propdesk.importing.records.table import Table
from propdesk.importing.records.vocabulary import labels
from propdesk.importing.records.vocabulary.statuses import means_no_tenant
from propdesk.portfolio.fields import NUMERIC, Kind
from propdesk.text.dates import spelt
from propdesk.text.numbers import roughly
from propdesk.text.words import plain_words

_DATES = ("Lease start", "Lease end", "Move in", "Maturity", "Date")
_UNIT_CODE = re.compile(r"\S{1,3}|[^\s\d]{0,12}[ #.-]{0,2}\d[\w./&,+ -]{0,8}")
# Enough to pass over the cells that `is_label` need not see.
_MAY_BE_LABEL = re.compile(
    r"tota|sum|gesamt|ergebnis|итого|合|space|fläche|av[eg]|mea|med|min|max|wa[ul]|schnitt|"
    r"mittel|gemid|moyen|occup|vacancy|quote|psf|gross|per|all|whole|combined|portfolio|fund|"
    r"\d (?:unit|einh|eenh|lo|lea|ten|prop|miet)"
)


def is_label(text: str) -> bool:
    """Whether the text may mark a row that is no record of its own."""
    words = plain_words(text)
    whole = (labels.NAMED_TOTAL, labels.STATISTIC, labels.COLLECTIVE, labels.ADDED_SPACE)
    found = any(each.fullmatch(words) for each in whole) or labels.COUNT.search(words)
    return len(text) < 200 and bool(found)


class RowFacts:
    """A row's details are those that a total lacks: whose it is, and its dates."""

    def __init__(self, table: Table, columns: Mapping[str, int]) -> None:
        self.table, self.columns, self.schema = table, columns, table.schema
        self._none: Sequence[Cell] = ("",) * len(table.rows)
        self.identity = [title for title in self.schema.identity if title in columns]
        self.dates = [title for title in _DATES if title in columns]
        self.measures = [title for title in self.schema.measures if title in columns]
        kinds = {title: self.schema.roles[title].spec.kind for title in columns}
        self.figures = [t for t, kind in kinds.items() if kind in NUMERIC or kind is Kind.DATE]

    def of(self, title: str) -> Sequence[Cell]:
        return self.table.columns[self.columns[title]] if title in self.columns else self._none

    def text(self, title: str, number: int) -> str:
        cell = self.of(title)[number]
        return "" if values.is_blank(cell) else as_text(cell)

    def filled(self, number: int) -> dict[int, Cell]:
        return {at: cell for at, cell in enumerate(self.table.rows[number]) if cell != ""}

    def is_dated(self, number: int) -> bool:
        return any(spelt(self.of(title)[number]) for title in self.dates)

    def names(self, number: int, but: int | None = None) -> list[str]:
        """The titles of the identity that the row has, leaving out one column."""
        return [t for t in self.identity if self.columns[t] != but and self.text(t, number)]

    def has_amount(self, number: int) -> bool:
        return any(roughly(self.of(title)[number]) is not None for title in self.measures)

    def has_figures(self, number: int) -> bool:
        cells = (self.of(title)[number] for title in self.figures)
        return any(roughly(cell) is not None or spelt(cell) for cell in cells)

    def has_unit_code(self, number: int) -> bool:
        return bool(_UNIT_CODE.fullmatch(self.text("Unit", number)))

    def is_vacancy(self, number: int) -> bool:
        return any(means_no_tenant(self.text(t, number)) for t in ("Tenant", "Status"))

    def fits(self, number: int) -> bool:
        """Whether it has an identity, and each of its figures suits its column."""
        roles = self.schema.roles
        given = [(t, cell) for t in self.figures if not values.is_blank(cell := self.of(t)[number])]
        misfits = sum(not values.could_be(cell, roles[title]) for title, cell in given)
        is_named = self.names(number) if self.identity else self.text(self.schema.key, number)
        return bool(is_named) and misfits * 4 <= len(given) and number not in self.labelled

    @cached_property
    def labelled(self) -> dict[int, tuple[int, str]]:
        """The column and the plain words of the label in each row that has one."""
        found: dict[int, tuple[int, str]] = {}
        for at, cells in enumerate(self.table.columns):
            marks = _labels_among(cells)
            if not marks:
                continue
            for number in compress(range(len(cells)), map(marks.__contains__, cells)):
                words = plain_words(str(cells[number]))
                if number not in found or (
                    labels.TOTAL.search(words) and not labels.TOTAL.search(found[number][1])
                ):
                    found[number] = at, words
        return found

    @cached_property
    def plain(self) -> list[bool]:
        """Whether each row is a record beyond doubt, which most are."""
        details = [self.of(title) for title in (*self.identity, *self.dates)]
        named = _count_filled([self.of(title) for title in self.identity or (self.schema.key,)])
        detailed = _count_filled(details) if details else named
        measured = (
            _count_filled([self.of(t) for t in self.measures[:1]]) if self.measures else named
        )
        enough = min(len(details), 2)
        found = [
            bool(names and amounts) and count >= enough
            for names, count, amounts in zip(named, detailed, measured, strict=True)
        ]
        if enough == 1 and self.identity:
            # One name alone may be that of a total.
            name = self.of(self.identity[0])
            is_code = {cell: _UNIT_CODE.fullmatch(as_text(cell)) for cell in set(name)}
            found = [sure and bool(is_code[cell]) for sure, cell in zip(found, name, strict=True)]
        for number in self.labelled:
            found[number] = False
        return found

    @cached_property
    def usually_dated(self) -> bool:
        rows = [n for n in chain(*self.table.body()) if self.plain[n]][:50]
        return sum(map(self.is_dated, rows)) * 2 > len(rows)


def _labels_among(cells: Sequence[Cell]) -> set[str]:
    texts = [cell for cell in set(cells) if isinstance(cell, str)]
    if not _MAY_BE_LABEL.search("\n".join(texts).casefold()):
        return set()
    return {text for text in texts if _MAY_BE_LABEL.search(text.casefold()) and is_label(text)}


def _count_filled(columns: Sequence[Sequence[Cell]]) -> list[int]:
    return [len(cells) - cells.count("") for cells in zip(*columns, strict=True)]
