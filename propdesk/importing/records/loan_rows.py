"""The rows that only a loan tape has: those of a loan's properties."""

import re
from collections.abc import Mapping
from itertools import chain

from propdesk.importing.records.options import RowKind
from propdesk.importing.records.row_facts import RowFacts
from propdesk.importing.records.rows import Sorter
from propdesk.text.words import fold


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
