"""A table that lists the same leases or loans again for each month or quarter."""

from datetime import date

from propdesk.importing.files.cells import Cell, as_text
from propdesk.importing.findings import Finding, Severity
from propdesk.importing.records.options import RowKind
from propdesk.importing.records.row_facts import RowFacts
from propdesk.importing.records.rows import DATA, Rows
from propdesk.text.dates import orders_proved, spelt


def keep_latest(facts: RowFacts, rows: Rows, today: date) -> list[Finding]:
    """Leave out all but the last period up to the valuation date."""
    if "As at" not in facts.columns:
        return []
    periods, records = facts.of("As at"), rows.of_kind(RowKind.RECORD)
    titles = [t for t in (facts.schema.key, "Unit") if t in facts.columns] or [
        *facts.identity,
        *facts.dates,
    ]
    subjects = {n: tuple(facts.of(title)[n] for title in titles) for n in records}
    seen = {(subjects[n], periods[n]) for n in records if periods[n] != ""}
    is_told_apart = facts.schema.noun == "loan" or "Unit" in facts.columns
    if not is_told_apart or len(seen) * 0.9 <= len({subject for subject, _ in seen}):
        return []
    distinct = {period for _, period in seen}
    is_month_first = "mdy" in orders_proved(distinct)
    order = {period: _order(period, is_month_first) for period in distinct}
    past = [period for period in distinct if order[period][0] <= today.timetuple()[:3]]
    latest = max(past, key=order.__getitem__) if past else min(distinct, key=order.__getitem__)
    others = [n for n in rows.of_kind(*DATA) if periods[rows.owners.get(n, n)] not in ("", latest)]
    for number in others:
        rows.kinds[number] = RowKind.SKIPPED
        rows.owners.pop(number, None)
    text = (
        f'Left out: the table repeats its rows for each period, and "{as_text(latest)}" was read.'
    )
    return [Finding(Severity.NOTE, text, others[0], "As at", more_rows=tuple(others[1:]))]


def _order(period: Cell, is_month_first: bool) -> tuple[tuple[int, ...], str]:
    """Periods that are no dates, such as 2024Q4, go by their spelling."""
    day = spelt(period)
    if day is None:
        return (), as_text(period)
    swapped = is_month_first and not day.known
    year = day.year + 2000 * (day.year < 100)
    month, number = (day.first, day.second) if swapped else (day.second, day.first)
    return (year, month, number), ""
