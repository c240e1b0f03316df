"""Turns the rows of a loan schedule into loans, new or updated."""

import re
from collections.abc import Mapping
from dataclasses import replace
from difflib import get_close_matches

from propdesk.importing.findings import Question, asking, error, note
from propdesk.importing.records import export_marks
from propdesk.importing.records.loan_tape import PARTS, assemble_loans
from propdesk.importing.records.options import Fate
from propdesk.importing.records.plan import Draft, Plan
from propdesk.importing.records.proof import loan_figures, prove
from propdesk.importing.records.reading import Values
from propdesk.importing.records.stated_totals import Counted, compare_totals
from propdesk.importing.records.vocabulary.funding_headings import NO_PROPERTY, ROLL_UP
from propdesk.portfolio import Loan, Portfolio, Property, edits
from propdesk.portfolio.limits import same_name
from propdesk.text.words import counted, fold, listed, plain_words


def plan_loans(draft: Draft, portfolio: Portfolio) -> Plan:
    existing = {same_name(loan.name): loan for loan in portfolio.loans}
    reading = draft.reading
    rows = assemble_loans(reading)
    if draft.lacks("Loan"):
        draft.findings.append(
            note("No column names them, so the loans were numbered.", None, "Loan")
        )
        for count, values in enumerate(rows.values(), 1):
            values["Loan"] = f"Loan {count}"
    all_known = all(same_name(str(values.get("Loan"))) in existing for values in rows.values())
    missing = [
        title
        for title in ("Balance", "Rate", "Maturity")
        if draft.lacks(title)
        and not any(title in rows[n] or (n, title) in reading.unread for n in rows)
    ]
    if missing and not (rows and all_known):
        for title in missing:
            draft.no_column(title)
        return draft.finish(None, "")
    _secure(draft, rows, portfolio)
    totals = compare_totals(reading, Counted(reading.values, {}))
    draft.proof = prove(reading, loan_figures(reading, list(rows.values()), portfolio), totals)
    ids, seen, updated = edits.free_ids("l", portfolio.loans), dict[str, int](), {}
    for number, given in rows.items():
        key = same_name(str(given.get("Loan", number)))
        if seen.setdefault(key, number) != number:
            first = reading.table.place([seen[key]])
            text = (
                f"The loan in {first} has the same name. Give each loan one row and its own name."
            )
            draft.findings.append(error(text, number, "Loan", cause="same name"))
        old = existing.get(key)
        values = draft.merged(Loan, given, old)
        base = {**old.__dict__} if old else {"id": next(ids)}
        loan = draft.build(
            Loan, {**base, **values, **({"name": old.name} if old else {})}, {}, number
        )
        if loan:
            draft.compare(loan.name, old, loan, "loan")
            updated[key] = loan
    named = {same_name(str(values.get("Loan"))) for values in rows.values() if "Property" in values}
    own = [loan.name for key, loan in updated.items() if not loan.secured_on and key not in named]
    if draft.failed:
        return draft.finish(None, "")
    if own:
        text = f"None is given for {listed(own)}: taken as the portfolio's own debt."
        draft.findings.append(note(text, None, "Property"))
    summary = (
        f"{counted(len(updated), 'loan')}, with balances of "
        f"{draft.formats.number(sum(loan.balance for loan in updated.values()))}"
    )
    loans = [
        updated.pop(key, old)
        for key, old in existing.items()
        if key in updated or draft.vanish(old.id, old.name, old.balance) is not Fate.REMOVE
    ]
    return draft.finish(portfolio.replace(loans=(*loans, *updated.values())), summary)


def _secure(draft: Draft, rows: Mapping[int, Values], portfolio: Portfolio) -> None:
    """Put the ids of each loan's properties in place of their names."""
    properties = _Properties(portfolio)
    fill = draft.reading.fills.get("Property")
    named = {
        number: properties.names(values.get("Property") or fill, values.get(PARTS, ()))
        for number, values in rows.items()
        if values.get("Property") or fill or PARTS in values
    }
    if any("Property" not in rows[number] for number in named) and fill:
        draft.filled["Property"] = sum("Property" not in rows[number] for number in named)
    every = {name for names in named.values() for name in names}
    unknown = {name: properties.nearest(name) for name in every if not properties.find(name)}
    is_foreign = len(unknown) == len(every) and not any(unknown.values()) and not fill
    for number, names in named.items():
        held = filter(None, map(properties.find, names))
        rows[number]["Property"] = tuple(dict.fromkeys(each.id for each in held))
    if unknown and (is_foreign or draft.options.answer(Question.UNKNOWN_SECURITY)):
        strangers = listed([f'"{name}"' for name in sorted(unknown)], 3)
        text = f"The portfolio does not hold {strangers}, so what they secure is its own debt."
        draft.findings.append(note(text, None, "Property"))
        return
    for number, name in ((n, name) for n in named for name in named[n] if name in unknown):
        near = unknown[name]
        remedy = (
            f'Did you mean "{near.name}"? Correct the name'
            if near
            else "Import its rent roll first"
        )
        text = (
            f'"{name}" is not a property of this portfolio. {remedy}, or take the loan as the '
            "portfolio's own."
        )
        question = asking(Question.UNKNOWN_SECURITY, text, number, "Property")
        draft.findings.append(replace(question, cause=name if near else "unknown"))


class _Properties:
    """A tape and a rent roll seldom spell a name alike: one adds a code or an address."""

    def __init__(self, portfolio: Portfolio) -> None:
        self._exact = {same_name(each.name): each for each in portfolio.properties}
        self._by_part: dict[str, Property | None] = {}
        for each in portfolio.properties:
            for part in {fold(each.name), *map(fold, re.split(r" - |[(),]", each.name))}:
                self._by_part[part] = None if part in self._by_part else each

    def find(self, name: str) -> Property | None:
        shortened = fold(re.split(r" - |\(", name)[0])
        found = self._exact.get(same_name(name)) or self._by_part.get(fold(name) or "?")
        whole = self._by_part.get(shortened or "?")
        return found or (whole if whole and fold(whole.name) == shortened else None)

    def nearest(self, name: str) -> Property | None:
        if len(self._exact) > 2000:
            return None
        near = get_close_matches(same_name(name), self._exact, 1, 0.65 if len(name) < 5 else 0.8)
        return self._exact[near[0]] if near else None

    def names(self, text: str | None, parts: list[str]) -> list[str]:
        """Those of a loan's property rows, or else of its own cell."""
        several = list(filter(None, map(str.strip, export_marks.parted(text or ""))))
        is_list = len(several) > 1 and all(map(self.find, several))
        if is_list and not parts and same_name(text or "") not in self._exact:
            return several
        if text and self.find(text) and not any(self.find(each) for each in parts if each != text):
            return [text]
        if parts:
            return [each for each in parts if each and not re.search(ROLL_UP, plain_words(each))]
        if not text or same_name(text) in NO_PROPERTY:
            return []
        return several
