"""Gives each row its kind, and each row that continues a record the row where that starts."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import islice, takewhile

from propdesk.importing.files.cells import Cell, as_text
from propdesk.importing.findings import Finding, Question, Severity
from propdesk.importing.records import headings
from propdesk.importing.records.heading_rows import is_figure
from propdesk.importing.records.options import RowKind
from propdesk.importing.records.row_facts import RowFacts
from propdesk.importing.records.sums import RunningSums
from propdesk.importing.records.table import Block
from propdesk.importing.records.vocabulary import row_words
from propdesk.importing.records.vocabulary.row_words import means_no_tenant, section_status
from propdesk.text.numbers import roughly
from propdesk.text.words import fold, plain_words

DATA = (RowKind.RECORD, RowKind.CONTINUATION, RowKind.CHARGE)
_BREAKS = (RowKind.GROUP, RowKind.SUBTOTAL)
_PARTS = (RowKind.CONTINUATION, RowKind.CHARGE)


@dataclass(slots=True)
class Rows:
    """`kinds` has one for every row. `owners` gives the record of each continuation and charge."""

    kinds: list[RowKind]
    owners: dict[int, int] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)

    def of_kind(self, *kinds: RowKind) -> list[int]:
        return [number for number, kind in enumerate(self.kinds) if kind in kinds]


def _is_empty(cells: Mapping[int, Cell]) -> bool:
    return all(isinstance(cell, str) and not cell.strip("-=_`*~ ") for cell in cells.values())


def _shape(cells: Mapping[int, Cell]) -> list[tuple[int, str]]:
    """What stays the same in a page's title from one page to the next."""
    return [(at, re.sub(r"\d", "", as_text(cell))) for at, cell in cells.items()]


class Sorter:
    """Goes down the table as a reader would. `chosen` are the user's own decisions."""

    def __init__(self, facts: RowFacts, chosen: Mapping[int, RowKind]) -> None:
        self.facts, self.table, self.chosen = facts, facts.table, chosen
        self.found = Rows([RowKind.BLANK] * len(facts.table.rows))
        self.kinds, self.keys = self.found.kinds, facts.of(facts.schema.key)
        self.sums = RunningSums(
            [facts.of(title) for title in facts.measures], self.keys, facts.starts_later
        )
        self.doubts: dict[int, Finding] = {}
        self.in_summary = self.has_parts = False
        # The latest record, the latest row that was not blank, and the groups so far.
        self.record = self.above = 0
        self.sheet: str | None = None
        # The first column of the headings of the aside that is being read.
        self.caption = -1
        self.groups: set[str] = set()
        self.opening_columns: set[int] = set()

    def sorted(self) -> Rows:
        blocks = self.table.blocks
        for at, block in enumerate(blocks):
            self.mark_headings(block, opens=not at or blocks[at - 1].sheet != block.sheet)
        for block in blocks:
            self.sort_block(block)
        self.close()
        for number, kind in self.chosen.items():
            if 0 < number < len(self.kinds) and kind not in DATA:
                self.kinds[number] = kind
        self.found.findings += self.doubts.values()
        return self.found

    def mark_headings(self, block: Block, *, opens: bool) -> None:
        """With the title above them. The block that `opens` a sheet has nothing else there."""
        for number in range(block.top, block.bottom + 1):
            texts = map(as_text, self.facts.filled(number).values())
            kind = RowKind.UNITS if all(map(headings.is_unit, texts)) else RowKind.HEADING
            self.kinds[number] = RowKind.SUMMARY if block.aside else kind
        if block.aside:
            return
        first = self.table.blocks[0]
        titles = [_shape(self.facts.filled(number)) for number in range(1, first.top)]
        sheet_start = max(offset for offset in self.table.offsets if offset < block.top)
        for number in range(block.top - 1, sheet_start, -1):
            cells = self.facts.filled(number)
            if self.kinds[number] is not RowKind.BLANK:
                break
            if _is_empty(cells):
                continue
            is_data = self.facts.has_amount(number) or self.facts.is_vacancy(number)
            is_data = is_data or self.facts.is_step(number)
            if not opens and _shape(cells) not in titles and (is_data or self.facts.plain[number]):
                break
            self.kinds[number] = RowKind.TITLE

    def sort_block(self, block: Block) -> None:
        # A lease may go on over a page break.
        is_next_page = not self.in_summary and block.sheet == self.sheet
        self.above = self.above if is_next_page else block.bottom
        self.in_summary, self.sheet = block.aside is not None, block.sheet
        self.caption = min(self.facts.filled(block.top), default=-1) if block.aside else -1
        kinds, chosen, plain, counted = self.kinds, self.chosen, self.facts.plain, self.sums.rows
        self.sums.start_block()
        for number in range(block.bottom + 1, block.end + 1):
            if plain[number] and not (self.in_summary or self.has_parts or number in chosen):
                kind = RowKind.RECORD
            elif number in chosen:
                kind = chosen[number]
            elif kinds[number] is RowKind.TITLE or _is_empty(self.facts.filled(number)):
                continue
            else:
                kind = self.judge(number)
            if kind is RowKind.RECORD:
                self.record = number
                counted.append(number)
            else:
                kind = self.note(number, kind)
            kinds[number], self.above = kind, number

    def note(self, number: int, kind: RowKind) -> RowKind:
        """Keep track of a row that is no record."""
        if kind in _PARTS:
            owner = self.found.owners.get(number) or self.record
            if not owner:
                return self.note_record(number)
            self.found.owners[number] = owner
            self.sums.rows.append(number)
        elif kind in _BREAKS:
            self.sums.start_block()
        if kind is RowKind.GROUP:
            cells = self.facts.filled(number)
            first, *others = cells.values() or [""]
            named = (first, *(cell for cell in others if not is_figure(cell)))
            self.groups |= {plain_words(as_text(cell)) for cell in named}
            self.opening_columns |= set() if self.record else set(list(cells)[:1])
        return kind

    def note_record(self, number: int) -> RowKind:
        self.record = number
        self.sums.rows.append(number)
        return RowKind.RECORD

    def judge(self, number: int) -> RowKind:
        facts = self.facts
        if self.in_summary:
            if self.is_nested(number) or not self.is_sure_record(number):
                return RowKind.SUMMARY
            self.resume(number)
        kind = self.labelled(number) if not facts.plain[number] and facts.label(number) else None
        kind = kind or self.part(number)
        if kind or facts.plain[number] or not facts.columns:
            return kind or RowKind.RECORD
        if not facts.has_figures(number) and not facts.is_vacancy(number):
            return self.words_alone(number)
        return self.unlabelled(number)

    def part(self, number: int) -> RowKind | None:
        """Its kind, if it belongs to another row's record."""
        return None

    def is_nested(self, number: int) -> bool:
        """Whether it stands to the right of a caption, such as "Rent steps" under a lease."""
        names = [self.facts.columns[title] for title in self.facts.identity]
        return min(names, default=self.caption + 1) <= self.caption < min(self.facts.filled(number))

    def is_sure_record(self, number: int) -> bool:
        facts = self.facts
        if not facts.fits(number):
            return False
        is_empty_unit = facts.has_unit_code(number) and facts.is_vacancy(number)
        return (facts.has_amount(number) and facts.is_dated(number)) or is_empty_unit

    def resume(self, number: int) -> None:
        """The table goes on after a summary, perhaps under a group heading."""
        self.in_summary = False
        for above in range(number - 1, 0, -1):
            cells = self.facts.filled(above)
            if self.kinds[above] is RowKind.SUMMARY and len(cells) == 1:
                text = plain_words(as_text(next(iter(cells.values()))))
                if self.facts.has_figures(above) or row_words.SUMMARY.search(text):
                    break
                self.kinds[above] = self.note(above, RowKind.GROUP)
            elif self.kinds[above] is not RowKind.BLANK:
                break

    def labelled(self, number: int) -> RowKind | None:
        """None if the label is part of a name, as in "Total Fitness" and "Sum House"."""
        facts, (at, words) = self.facts, self.facts.label(number) or (0, "")
        title = next((title for title, column in facts.columns.items() if column == at), "")
        names, dated = facts.names(number, but=at), facts.is_dated(number)
        details = len(names) + dated
        if row_words.ADDED_SPACE.fullmatch(words):
            return RowKind.CONTINUATION if title in facts.identity or not names else None
        if row_words.OPTION.fullmatch(words):
            # The rent of a renewal that may never be taken up.
            is_own_unit = facts.text("Unit", number) not in ("", facts.text("Unit", self.record))
            says_what_it_is = title in ("Tenant", "Charge start", "Step date", "Lease start")
            return RowKind.FOOTNOTE if says_what_it_is and not is_own_unit else None
        if title == "Tenant" and means_no_tenant(words) and not row_words.OF_AREA.search(words):
            return None
        if row_words.STATISTIC.fullmatch(words) and row_words.TOTAL.search(words):
            return RowKind.SUMMARY
        if row_words.COLLECTIVE.fullmatch(words):
            is_sum = not details and self.sums.agreeing(number, 2)
            return RowKind.SUBTOTAL if is_sum else None
        if not row_words.TOTAL.search(words):
            if details > 1 or (title == "Tenant" and details) or (dated and title != "Unit"):
                return None
            if row_words.COUNT.search(words):
                return RowKind.SUBTOTAL if not details or title == "Unit" else None
            beside_steps = facts.text("Step date", number)
            return None if names else RowKind.SUBTOTAL if beside_steps else RowKind.SUMMARY
        if row_words.SUMMARY.search(words) and not facts.has_amount(number):
            return None
        several = self.sums.agreeing(number, 2)
        if title == "Tenant" and details:
            same_unit = facts.of("Unit")[number] == facts.of("Unit")[self.record] != ""
            is_sum = (several and details == 1) or (same_unit and not dated)
            return RowKind.SUBTOTAL if is_sum else None
        if row_words.BARE_TOTAL.fullmatch(words):
            leads = title in (facts.schema.key, "Unit", "Charge code")
            lacks_dates = facts.usually_dated and not dated and title != "Tenant"
            return RowKind.SUBTOTAL if leads or details < 2 or lacks_dates else None
        if not details and not self.names_group(words):
            if not facts.has_amount(number):
                return None
            if (
                words not in self.known_groups()
                and self.heads_its_sum(number, 1)
                and not self.sums.agreeing(number, 1)
            ):
                return RowKind.GROUP
        if title == "Charge code" or (several and details < 2):
            return RowKind.SUBTOTAL
        if details > 1 or (dated and title):
            return None
        if self.sums.agreeing(number, 1) or not facts.has_amount(number) or self.names_group(words):
            return RowKind.SUBTOTAL
        lacks_all = facts.usually_dated and "Unit" in facts.columns and title == "Tenant"
        if title not in (facts.schema.key, "Tenant") or lacks_all or words in self.known_groups():
            return RowKind.SUBTOTAL
        if title == "Tenant" and not facts.usually_dated and "Unit" not in facts.columns:
            return None
        text = (
            f'"{self.table.rows[number][at]}" reads like a total, but is not the sum of the '
            "rows above."
        )
        return self.doubt(number, text, "label", RowKind.SUBTOTAL, RowKind.RECORD)

    def names_group(self, words: str) -> bool:
        rest = " ".join(row_words.TOTAL.sub("", words).split()).removeprefix("for ")
        known = self.known_groups() - {words}
        return bool(rest) and (any(rest in each for each in known) or bool(section_status(rest)))

    def known_groups(self) -> set[str]:
        return {*self.groups, plain_words(as_text(self.last_key()))}

    def last_key(self) -> Cell:
        """A property may be named only in its first row."""
        rows = islice(
            reversed(self.sums.rows), 2000 * (self.facts.schema.key in self.facts.columns)
        )
        return next((self.keys[n] for n in rows if self.keys[n] != ""), "")

    def words_alone(self, number: int) -> RowKind:
        facts, cells = self.facts, self.facts.filled(number)
        first, text = next((at, as_text(cell)) for at, cell in cells.items())
        in_key = first == facts.columns.get(facts.schema.key)
        after = self.kinds[self.above]
        at_break = after not in DATA or (self.above < number - 1 and len(cells) == 1)
        if (
            row_words.SUMMARY.search(plain_words(text))
            and self.record
            and (len(cells) < 3 or text.casefold().endswith(" summary"))
        ):
            self.in_summary = True
            return RowKind.SUMMARY
        if len(cells) == 1 and (row_words.FOOTNOTE.match(text.casefold()) or len(text) > 120):
            return RowKind.FOOTNOTE
        if len(cells) == 1 and section_status(text):
            return RowKind.GROUP
        if in_key and (len(cells) > 1 or not facts.identity):
            return RowKind.RECORD  # one whose figures are missing or wrong
        if "" != facts.text("Unit", number) == facts.text("Unit", self.record) and not at_break:
            return RowKind.CONTINUATION
        if len(cells) == 1 and facts.has_unit_code(number) and first not in self.opening_columns:
            return RowKind.RECORD
        if any(facts.text(title, number) for title in facts.figures) and facts.names(number):
            return RowKind.RECORD
        if (
            at_break
            or first in self.opening_columns
            or in_key
            or row_words.PROPERTY_LABEL.match(text)
        ):
            return RowKind.GROUP
        if len(facts.names(number)) > 1:
            return RowKind.RECORD
        is_margin = first == min(facts.filled(self.record), default=first)
        if is_margin and facts.schema.key not in facts.columns and facts.schema.id == "rent-roll":
            if row_words.PART_OF_PROPERTY.fullmatch(plain_words(text)):
                return RowKind.GROUP
            text = f'"{text[:60]}" stands alone. It may name the property of the rows below.'
            return self.doubt(number, text, "alone", RowKind.GROUP, RowKind.FOOTNOTE)
        return RowKind.FOOTNOTE

    def unlabelled(self, number: int) -> RowKind:
        """Equal rents are common, so a sum alone makes no total."""
        facts = self.facts
        names, key = facts.names(number), self.keys[number]
        if facts.is_dated(number) or facts.is_vacancy(number) or len(names) > 1:
            return RowKind.RECORD if names or key else self.nameless(number)
        if names and (facts.has_unit_code(number) or facts.schema.id != "rent-roll"):
            return RowKind.RECORD
        several, one = self.sums.agreeing(number, 2), self.sums.agreeing(number, 1)
        words = [
            plain_words(cell) for cell in facts.filled(number).values() if isinstance(cell, str)
        ]
        groups = self.known_groups()
        repeats_group = any(each in groups for each in words if each)
        lacks_details = len(facts.names(self.record)) + facts.is_dated(self.record) > len(names)
        # After a total, the next group's figures may by chance equal those of an earlier one.
        is_named = any(re.search("[a-z]", each) for each in words) and not repeats_group
        is_after_total = self.kinds[self.above] is RowKind.SUBTOTAL
        if is_named and is_after_total and self.heads_its_sum(number, 1 + bool(names)):
            return RowKind.GROUP
        if names:
            if (repeats_group and (one or lacks_details)) or (lacks_details and several):
                return RowKind.SUBTOTAL
            return RowKind.GROUP if self.heads_its_sum(number, 2) else self.by_size(number)
        same = key in ("", self.last_key())
        is_about_key = (fold(as_text(self.last_key())) or "?") in fold(as_text(key))
        if one and facts.names(self.record) and (same or is_about_key):
            return RowKind.SUBTOTAL
        if repeats_group and key == "":
            return RowKind.SUBTOTAL
        if self.heads_its_sum(number, 1):
            return RowKind.GROUP
        if several and key == "" and (lacks_details or self.is_last(number)):
            return RowKind.SUBTOTAL
        if (several and lacks_details) or (one and key == "" and lacks_details):
            text = "It has no details, and is the sum of the rows above."
            return self.doubt(number, text, "sum", RowKind.SUBTOTAL, RowKind.RECORD)
        return self.by_size(number) if key else self.nameless(number)

    def by_size(self, number: int) -> RowKind:
        """A total that does not add up must not pass for one large record."""
        facts = self.facts
        stated = (title for title in facts.measures if facts.text(title, number))
        amounts, details = facts.of(next(stated, "")), len(facts.names(number))
        for step, kind in ((-1, RowKind.SUBTOTAL), (1, RowKind.GROUP)):
            near = range(number + step, min(max(number + 12 * step, 0), len(self.kinds)), step)
            rows = (n for n in near if facts.plain[n] or self.kinds[n] in _BREAKS)
            run = list(takewhile(facts.plain.__getitem__, rows))
            fuller = [n for n in run if len(facts.names(n)) + facts.is_dated(n) > details + 1]
            sizes = [roughly(amounts[n]) or 0 for n in fuller]
            if sizes and (roughly(amounts[number]) or 0) > max(sizes):
                text = (
                    "It lacks the details of the rows beside it and is larger, but is not "
                    "their sum."
                )
                kinds = sorted((RowKind.SUBTOTAL, RowKind.GROUP), key=lambda each: each is not kind)
                return self.doubt(number, text, "large", *kinds, RowKind.RECORD)
        return RowKind.RECORD

    def is_last(self, number: int) -> bool:
        later = range(number + 1, len(self.kinds))
        return not any(self.facts.has_amount(n) for n in later)

    def heads_its_sum(self, number: int, fewest: int) -> bool:
        """Whether it is a group heading that carries the totals of the rows below."""
        facts, below = self.facts, []
        own = len(facts.names(number))
        for n in range(number + 1, len(self.kinds)):
            cells, details = facts.filled(n), len(facts.names(n)) + facts.is_dated(n)
            if not cells or self.kinds[n] is not RowKind.BLANK:
                continue  # the top of the next page
            if details > max(own, bool(facts.label(n))) or facts.has_unit_code(n):
                below.append(n)
            elif len(below) >= fewest and self.sums.agreeing_with(number, below):
                return True
            elif self.part_adds(n):
                below.append(n)
            elif facts.has_amount(n) and not facts.text("Charge code", n):
                return False
        return len(below) >= fewest and self.sums.agreeing_with(number, below) > 0

    def part_adds(self, number: int) -> bool:
        """Whether a row that has not been sorted yet looks like a charge, a step or added space."""
        _, words = self.facts.label(number) or (0, "")
        is_charge = self.facts.text("Charge code", number) and not words
        is_step = self.facts.is_dated(number) and not words
        return bool(is_charge or is_step or row_words.ADDED_SPACE.fullmatch(words))

    def nameless(self, number: int) -> RowKind:
        """Figures with no name at all."""
        return RowKind.RECORD

    def doubt(self, number: int, text: str, cause: str, *kinds: RowKind) -> RowKind:
        offered = tuple(
            (each.value, each.words(self.facts.schema.noun).capitalize()) for each in kinds
        )
        self.doubts[number] = Finding(
            Severity.ERROR,
            f"{text} Say what it is.",
            number,
            question=Question.KINDS,
            offered=offered,
            cause=cause,
        )
        return kinds[0]

    def close(self) -> None:
        """What follows the last record is a summary or a footnote, whatever it looks like."""
        facts, kinds = self.facts, self.kinds
        tail: list[int] = []
        for number in range(len(kinds) - 1, 0, -1):
            if kinds[number] is RowKind.RECORD and (number in self.chosen or self.ends(number)):
                break
            if kinds[number] is RowKind.SUBTOTAL and self.adds_up_a_group(number):
                tail.append(number)
                break
            if kinds[number] is not RowKind.BLANK and number not in self.chosen:
                tail.append(number)
        else:
            return
        closed = False
        for number in reversed(tail):
            is_lone = len(facts.filled(number)) == 1 and not facts.has_figures(number)
            after_gap = kinds[number - 1] not in DATA
            if is_lone and (after_gap or kinds[number] is not RowKind.RECORD):
                if kinds[number] is RowKind.GROUP and not after_gap and self.keys[number] != "":
                    kinds[number] = RowKind.RECORD
                elif kinds[number] in (RowKind.GROUP, RowKind.RECORD):
                    kinds[number] = RowKind.FOOTNOTE
                    self.doubts.pop(number, None)
            elif closed and kinds[number] in (*DATA, RowKind.GROUP):
                kinds[number] = RowKind.SUMMARY
                self.doubts.pop(number, None)
                self.found.owners.pop(number, None)
            # The total of one lease is followed by more of that lease.
            closed |= kinds[number] is RowKind.SUBTOTAL and self.closes(number)

    def closes(self, number: int) -> bool:
        return True

    def adds_up_a_group(self, number: int) -> bool:
        """Whether the rows just above it are a group of their own, and no summary of all others."""
        rows = []
        for above in range(number - 1, 0, -1):
            if self.kinds[above] in (RowKind.SUBTOTAL, RowKind.HEADING):
                break
            rows += [above] * (self.kinds[above] in DATA)
        earlier = [n for n in self.sums.rows if rows and n < rows[-1]]
        agreeing = self.sums.agreeing_with
        return bool(rows) and agreeing(number, rows) > agreeing(number, earlier)

    def ends(self, number: int) -> bool:
        """Whether the table can end with this record, or it may be part of a closing summary."""
        facts = self.facts
        if self.is_sure_record(number):
            return True
        first = next(iter(facts.filled(number).values()))
        if not facts.has_amount(number) or section_status(as_text(first)):
            return False
        if not facts.names(number) and not facts.usually_dated:
            return bool(self.keys[number])
        # A summary by unit type has the type where a unit has its name, and a count for its tenant.
        others = (self.table.rows[n] for n in self.sums.rows[:200] if n < number)
        at = self.table.rows[number].index(first)
        is_type = any(first in row[:at] or first in row[at + 1 :] for row in others)
        is_count = re.fullmatch(r"[\d.,% ]+", facts.text("Tenant", number))
        is_whole = len(facts.names(number)) == len(facts.identity) and not facts.usually_dated
        return (
            facts.fits(number)
            and (facts.has_unit_code(number) or is_whole)
            and not (is_type or is_count)
        )
