"""Tells data from the totals, footnotes and repeated headings around it."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from propdesk.importing.files.cells import Cell, as_text
from propdesk.importing.findings import Finding, Remedy, error, note
from propdesk.importing.records.layout import Layout
from propdesk.importing.records.schema import Schema
from propdesk.importing.records.sums import RunningSums
from propdesk.portfolio.fields import Kind
from propdesk.text.dates import spelt
from propdesk.text.numbers import written
from propdesk.text.words import fold

_TOTAL = (
    r"(?:(?:grand|sub|portfolio|property|overall)[ -]?)?(?:totals?|sum|totaal|totale|totaux)"
    r"|sous-total|gesamt(?:summe|ergebnis)?|(?:zwischen)?summe|insgesamt|итого|合计|合計"
)
_BARE_TOTAL = re.compile(rf"\W*(?:{_TOTAL})(?: portfolio| general| rent| loans| debt| all)?\W*")
_NAMED_TOTAL = re.compile(rf"\W*(?:{_TOTAL})\b.*|.*\b(?:{_TOTAL})\W*")
_COLLECTIVE = re.compile(r"(all|overall|whole|combined|alle)\b|(the )?(portfolio|fund)\W*$")
_COUNT = re.compile(r"\d+ (units?|leases?|tenants?|properties|loans?)")
_FOOTNOTE = re.compile(r"[*#©(]|(notes?|source|page|printed|generated|exported|end of|\d+ rows)\b")


@dataclass(slots=True)
class Rows:
    """The cells of each data row, by the row's number in the sheet."""

    data: dict[int, Sequence[Cell]] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)


class _Sorter:
    def __init__(self, layout: Layout, schema: Schema, columns: Mapping[str, int]) -> None:
        self.layout, self.schema = layout, schema
        self.key, self.amount = columns.get(schema.key), columns.get(schema.amount)
        self.tenant = columns.get("Tenant")
        kinds = {at: schema.fields[title].spec.kind for title, at in columns.items()}
        self.dates = [at for at, kind in kinds.items() if kind is Kind.DATE]
        self.texts = [at for at, kind in kinds.items() if kind in (Kind.TEXT, Kind.PROPERTIES)]
        self.folded = [fold(text) for text in layout.headings]
        self.unit = columns.get("Unit")
        self.names = [
            columns[title] for title in ("Unit", "Tenant", "Rate", "Type") if title in columns
        ]
        self.sums = RunningSums()
        self.last_key: Cell = ""
        self.last_named = self.last_dated = False
        self.last_row = 0
        self.doubts: list[Finding] = []

    def cell(self, row: Sequence[Cell], column: int | None) -> Cell:
        return row[column] if column is not None and column < len(row) else ""

    def count(self, row: Sequence[Cell]) -> None:
        key = self.cell(row, self.key)
        if key not in ("", self.last_key):
            self.sums.start_block()
            self.last_key = key
        self.last_named, self.last_dated = self.is_named(row), self.is_dated(row)
        self.sums.add(self.cell(row, self.amount))

    def adds_up(self, row: Sequence[Cell], fewest: int) -> bool:
        return self.sums.gives(self.cell(row, self.amount), fewest)

    def is_dated(self, row: Sequence[Cell]) -> bool:
        return any(spelt(self.cell(row, at)) for at in self.dates)

    def is_named(self, row: Sequence[Cell]) -> bool:
        cells = (self.cell(row, at) for at in self.names)
        return any(cell != "" and not _COUNT.fullmatch(str(cell).casefold()) for cell in cells)

    def repeats_headings(self, row: Sequence[Cell]) -> bool:
        if self.key is None or fold(as_text(self.cell(row, self.key))) != self.folded[self.key]:
            return False
        pairs = zip(row, self.folded, strict=False)
        return sum(fold(as_text(cell)) == text for cell, text in pairs if text) > 1

    def verdict(self, row: Sequence[Cell], number: int) -> Finding | None:
        """Why the row is not data, if it is not."""
        if self.repeats_headings(row):
            return note("Left out: it repeats the headings.", number)
        dated = self.is_dated(row)
        labels = {
            at: str(cell).casefold() for at, cell in enumerate(row) if cell and _says_total(cell)
        }
        if not labels:
            return None if dated else self.unlabelled(row, number)
        at, label = next(iter(labels.items()))
        bare, shown = bool(_BARE_TOTAL.fullmatch(label)), f'"{row[at]}"'
        alone = all(self.cell(row, other) == "" for other in self.texts if other != at)
        in_key = at == self.key
        if at == self.tenant and self.cell(row, self.unit) != "" and not self.adds_up(row, 2):
            return None
        if in_key and ((bare and (alone or not dated)) or (alone and self.adds_up(row, 2))):
            return self.total(row, number, shown)
        if not dated and self.adds_up(row, 1 if in_key or alone or label.endswith("total") else 2):
            return self.total(row, number, shown)
        # "Total" is also a tenant, and "Total Fitness" and "Sum House" are names.
        if dated or not (bare or (alone and in_key)):
            return None
        if self.cell(row, self.amount) == "" or (alone and at != self.tenant and bare):
            return self.total(row, number, shown)
        text = (
            f"{shown} reads like a total, but its {self.schema.amount} is not the sum of the rows "
            "above. Say whether to leave the row out or keep it."
        )
        return error(text, number, "", Remedy.SKIP_ROW, Remedy.KEEP_ROW)

    def unlabelled(self, row: Sequence[Cell], number: int) -> Finding | None:
        """Equal rents are common, so a sum alone makes no total."""
        key = self.cell(row, self.key)
        if self.is_named(row) or not self.adds_up(row, 1):
            return None
        several, same = self.adds_up(row, 2), key in ("", self.last_key)
        if (same and self.last_named) or (several and _COLLECTIVE.match(str(key).casefold())):
            return _left_out("it is the sum of the rows above, with no details of its own", number)
        if several and key == "" and number == self.last_row:
            return _left_out("it has no name and is the sum of the rows above", number)
        if same and several + (key == "") + self.last_dated >= 2:
            text = "It has no details and is the sum of the rows above. Say whether it is a total."
            return error(text, number, "", Remedy.SKIP_ROW, Remedy.KEEP_ROW)
        if several and (self.last_named or self.last_dated):
            text = "It equals the sum of the rows above, and was counted all the same."
            self.doubts.append(note(text, number, "", Remedy.SKIP_ROW))
        return None

    def total(self, row: Sequence[Cell], number: int, shown: str) -> Finding:
        reason = f"{shown} marks a total"
        if written(self.cell(row, self.amount)) and not self.adds_up(row, 1):
            reason += ". It is not the sum of the rows above; check that none is missing"
        return _left_out(reason, number)


@lru_cache(maxsize=4096)
def _says_total(cell: Cell) -> bool:
    return (
        isinstance(cell, str) and len(cell) < 200 and bool(_NAMED_TOTAL.fullmatch(cell.casefold()))
    )


def _left_out(reason: str, number: int) -> Finding:
    return note(f"Left out: {reason}.", number, "", Remedy.KEEP_ROW)


def data_rows(
    layout: Layout,
    schema: Schema,
    columns: Mapping[str, int],
    skip: Collection[int],
    keep: Collection[int],
) -> Rows:
    sorter, found = _Sorter(layout, schema, columns), Rows()
    numbered = list(enumerate(layout.sheet.rows, 1))[layout.first_row :]
    filled = {n: [cell for cell in row if cell != ""] for n, row in numbered}
    last_full = max((n for n, cells in filled.items() if len(cells) > 1), default=0)
    sorter.last_row = max(
        (n for n, row in numbered if written(sorter.cell(row, sorter.amount))), default=0
    )
    widths = Counter(len(row) for n, row in numbered if len(filled[n]) > 1)
    usual_width = min(widths, key=lambda width: (-widths[width], width), default=0)
    for number, row in numbered:
        cells = filled[number]
        if not cells or all(isinstance(c, str) and not c.strip("-=_`*~") for c in cells):
            continue
        verdict = None
        if number in skip:
            verdict = note("Left out, as you asked.", number, "", Remedy.KEEP_ROW)
        elif number not in keep:
            if len(cells) == 1 and isinstance(cells[0], str) and not written(cells[0]):
                after_table = number > last_full > 0 and number - 1 not in found.data
                if after_table or _FOOTNOTE.match(cells[0].casefold()):
                    verdict = _left_out(f'"{cells[0][:60]}" reads as a footnote', number)
            verdict = verdict or sorter.verdict(row, number)
        verdict = verdict or _overflow(layout, row, number, usual_width)
        if verdict:
            found.findings.append(verdict)
        else:
            found.data[number] = row
            sorter.count(row)
    found.findings += sorter.doubts
    return found


def _overflow(layout: Layout, row: Sequence[Cell], number: int, usual_width: int) -> Finding | None:
    """A delimiter inside a cell moves every later cell one column to the right."""
    width = len(layout.headings)
    spills = any(cell != "" for cell in row[width:]) or len(row) > usual_width == width
    if not (layout.sheet.delimiter and spills):
        return None
    text = (
        f"It has {len(row)} cells under {width} headings. Put quotation marks round any cell that "
        "holds the separator, such as a number with thousands."
    )
    return error(text, number, "", Remedy.SKIP_ROW)
