"""Turns the rows of a loan schedule into loans, new or updated."""

import re
from difflib import get_close_matches

from propdesk.importing.findings import Remedy, error, note
from propdesk.importing.records import exported
from propdesk.importing.records.options import Fate
from propdesk.importing.records.plan import Draft, Plan
from propdesk.importing.records.reading import Values
from propdesk.portfolio import Loan, Portfolio, Property, edits
from propdesk.portfolio.formats import counted, listed
from propdesk.portfolio.limits import same_name

_FLOATING = re.compile(r"\b(float(ing)?|variab(le|el)|sofr|sonia|saron|euribor|libor)\b", re.I)
_NO_PROPERTY = ("portfolio", "none", "unsecured", "corporate", "n/a", "-")


def plan_loans(draft: Draft, portfolio: Portfolio) -> Plan:
    existing = {same_name(loan.name): loan for loan in portfolio.loans}
    properties = {same_name(each.name): each for each in portfolio.properties}
    rows = draft.reading.rows
    if draft.lacks("Loan"):
        draft.findings.append(
            note("No column names them, so the loans were numbered.", None, "Loan")
        )
        for count, values in enumerate(rows.values(), 1):
            values["Loan"] = f"Loan {count}"
    all_known = all(same_name(str(values.get("Loan"))) in existing for values in rows.values())
    missing = [title for title in ("Balance", "Rate", "Maturity") if draft.lacks(title)]
    if missing and not (rows and all_known):
        for title in missing:
            draft.no_column(title)
        return draft.finish(None, "")
    _flag_floating(draft)
    ids, seen, updated = edits.free_ids("l", portfolio.loans), dict[str, int](), {}
    for number, given in rows.items():
        key = same_name(str(given.get("Loan", number)))
        if seen.setdefault(key, number) != number:
            text = f"Row {seen[key]} has the same name. Give each loan its own."
            draft.findings.append(error(text, number, "Loan", Remedy.SKIP_ROW))
        old = existing.get(key)
        values = draft.merged(Loan, given, old)
        if isinstance(values.get("secured_on"), str):
            values["secured_on"] = _security(draft, number, values, properties)
        base = {**old.__dict__} if old else {"id": next(ids)}
        loan = draft.build(
            Loan, {**base, **values, **({"name": old.name} if old else {})}, {}, number
        )
        if loan:
            draft.compare(loan.name, old, loan, "loan")
            updated[key] = loan
    own = [loan.name for loan in updated.values() if not loan.secured_on]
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


def _flag_floating(draft: Draft) -> None:
    """Valued as fixed, a floating loan would seem to hedge the properties when it does not."""
    reading = draft.reading
    used = reading.mapping.columns.values()
    untyped = {n for n, given in reading.rows.items() if "Type" not in {**given, **reading.fills}}
    for number in untyped - draft.options.keep_rows:
        for at, cell in enumerate(reading.layout.sheet.rows[number - 1]):
            if at not in used and isinstance(cell, str) and _FLOATING.search(cell):
                text = (
                    f'"{cell[:60]}" marks a floating rate, but no Type says so. Correct the '
                    "Type, or keep the row as a fixed loan."
                )
                draft.findings.append(error(text, number, "Type", Remedy.MAP, Remedy.KEEP_ROW))
                break


def _security(
    draft: Draft, number: int, values: Values, properties: dict[str, Property]
) -> tuple[str, ...]:
    text = str(values["secured_on"])
    if same_name(text) in properties:
        return (properties[same_name(text)].id,)
    if same_name(text) in _NO_PROPERTY:
        return ()
    ids = []
    for name in filter(None, map(str.strip, exported.parted(text))):
        if same_name(name) in properties:
            ids.append(properties[same_name(name)].id)
            continue
        near = get_close_matches(same_name(name), properties, 1)
        remedy = (
            f'Did you mean "{properties[near[0]].name}"?' if near else "Import the rent roll first."
        )
        cause = f'"{name}" is not a property of this portfolio. {remedy}'
        draft.findings.append(
            error(f"{cause} Blank means the portfolio's own loan.", number, "Property")
        )
    return tuple(dict.fromkeys(ids))
