"""Rows that continue a record: a lease's charges, space and steps, and a loan's properties."""

import re
from collections.abc import Mapping
from itertools import chain

from propdesk.importing.files.cells import as_text
from propdesk.importing.findings import Finding, Question, Severity
from propdesk.importing.records.options import RowKind
from propdesk.importing.records.row_facts import RowFacts
from propdesk.importing.records.row_kinds import DATA, Sorter
from propdesk.importing.records.vocabulary import row_words
from propdesk.importing.records.vocabulary.row_words import stated_status
from propdesk.text.dates import spelt
from propdesk.text.words import fold


class LeaseSorter(Sorter):
    def __init__(self, facts: RowFacts, chosen: Mapping[int, RowKind]) -> None:
        super().__init__(facts, chosen)
        self.has_parts = bool({"Charge code", "Charge start"} & facts.columns.keys())
        self.leases: dict[tuple[object, ...], int] = {}

    def part(self, number: int) -> RowKind | None:
        facts, text = self.facts, self.facts.text
        code = as_text(facts.of("Charge code")[number])
        unit, tenant = text("Unit", number), text("Tenant", number)
        status = stated_status(text("Status", number))
        if not code:
            steps = any(text(t, number) for t in ("Step date", "Step rent", "Charge start"))
            is_part = (steps and self.continues(number)) or self.shares_rent(number)
            return RowKind.CONTINUATION if is_part else None
        if not fold(code):
            return None if unit or tenant else RowKind.SUBTOTAL
        if self.continues(number) and status in (None, stated_status(text("Status", self.record))):
            return RowKind.CHARGE
        # A list that is sorted by code names each lease again.
        lease = (self.keys[number], len(self.groups), unit, tenant, status)
        if (unit or tenant) and self.leases.setdefault(lease, number) != number:
            self.found.owners[number] = self.leases[lease]
            return RowKind.CHARGE
        return None

    def shares_rent(self, number: int) -> bool:
        """Whether it is more space of the tenant above, whose one rent covers both."""
        text, above = self.facts.text, self.record
        if text("Rent", number) or not (text("Rent", above) and text("Tenant", number)):
            return False
        same = (
            text(t, number) in ("", text(t, above))
            for t in ("Property", "Tenant", "Status", *self.facts.dates)
        )
        return self.goes_on() and all(same) and not self.facts.is_vacancy(number)

    def goes_on(self) -> bool:
        """Whether the last lease is still open: its own total does not close it."""
        above = self.kinds[self.above]
        return above in DATA or (above is RowKind.SUBTOTAL and not self.closes(self.above))

    def continues(self, number: int) -> bool:
        """Whether it names no other lease than the one above."""
        titles = ("Property", *self.facts.identity)
        same = (self.facts.text(t, number) in ("", self.facts.text(t, self.record)) for t in titles)
        return bool(self.record) and self.kinds[self.above] is not RowKind.GROUP and all(same)

    def nameless(self, number: int) -> RowKind:
        facts = self.facts
        if not facts.names(self.record) or stated_status(facts.text("Status", number)):
            return RowKind.RECORD
        if not facts.has_amount(number):
            return RowKind.CONTINUATION
        pays, dated = facts.text("Rent", number), facts.is_dated(number)
        if "Unit" not in facts.columns and not dated and not pays:
            return RowKind.RECORD  # an empty unit
        is_timed = facts.text("Lease start", number) or facts.text("Move in", number)
        if (is_timed or (dated and facts.text("Area", number))) and self.goes_on():
            return RowKind.CONTINUATION
        if pays and self.asks_for_its_date(number):
            return RowKind.CONTINUATION
        text = (
            "It has amounts, but no unit or tenant, and is no sum of other rows. As a "
            "continuation it adds to the lease above."
        )
        kinds = (RowKind.CONTINUATION, RowKind.RECORD, RowKind.SUBTOTAL, RowKind.SKIPPED)
        return self.doubt(number, text, "nameless", *kinds)

    def asks_for_its_date(self, number: int) -> bool:
        """A rent with a date that no column explains is likelier to be a step than more rent."""
        table, used = self.table, self.facts.columns.values()
        days = ((at, spelt(cell)) for at, cell in self.facts.filled(number).items())
        at = next((at for at, day in days if day and not day.serial and at not in used), None)
        if at is None or "Charge start" in self.facts.columns:
            return False
        self.doubts[number] = Finding(
            Severity.ERROR,
            f'These rows have a rent, and a date under "{table.label(at)}". Say whether each is '
            "the lease's rent from that date.",
            number,
            question=Question.COLUMNS,
            subject="Charge start",
            offered=((table.address(at), "Each is the rent from its date"),),
        )
        return True

    def closes(self, number: int) -> bool:
        at, words = self.facts.label(number) or (None, "")
        of_one_lease = at == self.facts.columns.get("Charge code") or row_words.OF_AREA.search(
            words
        )
        return not (of_one_lease or self.facts.text("Step date", number))


class LoanSorter(Sorter):
    def __init__(self, facts: RowFacts, chosen: Mapping[int, RowKind]) -> None:
        super().__init__(facts, chosen)
        self.has_parts = "Property" in facts.columns
        self.loans = {
            self.keys[n]: n for n in chain(*facts.table.body()) if facts.plain[n] and self.keys[n]
        }

    def part(self, number: int) -> RowKind | None:
        """A property under a loan has a share of its balance, and no terms of its own."""
        facts, key = self.facts, self.keys[number]
        if not facts.text("Property", number):
            return None
        flagged = fold(facts.text("Row type", number)).startswith("prop")
        numbers = (facts.text(title, number) for title in ("Sequence", "Loan"))
        is_numbered = any(re.fullmatch(r"\d+[.-]\d*[1-9]\d*", each) for each in numbers)
        has_terms = facts.names(number) or facts.is_dated(number)
        if not flagged and (has_terms or not (key in self.loans or key == "" or is_numbered)):
            return None
        if not flagged and not self.loans and not self.record:
            return None
        if self.loans.get(key, number) != number and not flagged:
            self.found.owners[number] = self.loans[key]
        elif key == "" and not (flagged or is_numbered) and self.sums.agreeing(number, 2):
            return None
        return RowKind.CONTINUATION if flagged or facts.identity else None
