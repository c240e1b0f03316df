"""The way in: a source and the user's options give a plan."""

from dataclasses import replace

from propdesk.importing.files.cells import Source
from propdesk.importing.findings import Remedy, error, note
from propdesk.importing.records.layout import find_column, find_layout, map_columns
from propdesk.importing.records.lists import plan_list
from propdesk.importing.records.loans import plan_loans
from propdesk.importing.records.options import Options
from propdesk.importing.records.plan import Draft, Plan
from propdesk.importing.records.reading import read_table, same_money
from propdesk.importing.records.rent_roll import plan_rent_roll
from propdesk.importing.records.schema import LOANS, RENT_ROLL, SCHEMAS, SECTORS, Schema
from propdesk.importing.records.sectors import plan_sectors
from propdesk.portfolio import Portfolio, edits
from propdesk.portfolio.bulk import collector_paused

_PLANNERS = {RENT_ROLL.id: plan_rent_roll, LOANS.id: plan_loans, SECTORS.id: plan_sectors}


@collector_paused()
def plan_import(source: Source, schema: Schema, options: Options, portfolio: Portfolio) -> Plan:
    """Nothing changes: the plan holds the portfolio as it would be."""
    chosen = {**remembered_columns(source, schema, options, portfolio), **options.columns}
    options = replace(options, columns=chosen)
    reading = read_table(source, schema, options, portfolio.valuation_date)
    draft = Draft(reading, options)
    if not reading.rows and not draft.failed:
        text = (
            "There is no data under the headings. Add rows, or choose another sheet or heading row."
        )
        draft.findings.append(error(text, None, "", Remedy.HEADING_ROW))
        return draft.finish(None, "")
    if reading.currency and not portfolio.currency:
        portfolio = portfolio.replace(currency=reading.currency)
        draft.findings.append(note(f"Took the currency to be {reading.currency}."))
    elif reading.currency and not same_money(reading.currency, portfolio.currency):
        text = (
            f"The table's amounts are in {reading.currency}, but the portfolio's currency is "
            f"{portfolio.currency}. Convert the amounts, or change the portfolio's currency."
        )
        draft.findings.append(error(text))
    if any(reading.exported.get(number) for number in reading.rows) and not portfolio.made_up:
        portfolio = portfolio.replace(made_up=True)
        draft.findings.append(note("The rows are made up, so the portfolio is now labelled so."))
    if chosen:
        portfolio = edits.with_settings(portfolio, _key(schema), dict(chosen))
    return _PLANNERS.get(schema.id, plan_list)(draft, portfolio)


def likely_schema(source: Source) -> Schema:
    """The kind of table whose headings the source has most of."""

    def recognised(schema: Schema) -> tuple[int, bool]:
        mapped = map_columns(find_layout(source, schema), schema, {}).columns
        return len(mapped), schema.key in mapped

    return max(SCHEMAS, key=recognised)


def _key(schema: Schema) -> str:
    return f"import-{schema.id}"


def remembered_columns(
    source: Source, schema: Schema, options: Options, portfolio: Portfolio
) -> dict[str, str]:
    """The columns chosen last time, if this table has the same headings."""
    saved = portfolio.settings.get(_key(schema), {})
    chosen = {t: h for t, h in saved.items() if t in schema.fields and isinstance(h, str) and h}
    if not chosen:
        return {}
    layout = find_layout(source, schema, options.sheet, options.heading_row, list(chosen.values()))
    found = [find_column(layout, heading) for heading in chosen.values()]
    # A column that was picked by its letter may hold something else by now.
    named = all(
        at is not None and layout.headings[at].casefold() == heading.casefold()
        for at, heading in zip(found, chosen.values(), strict=True)
    )
    return chosen if named else {}
