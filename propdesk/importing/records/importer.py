"""The way in: a source and the user's options give a plan."""

from collections.abc import Sequence
from dataclasses import replace

from propdesk.importing.files.cells import Source, as_text
from propdesk.importing.findings import Remedy, Severity, error, note
from propdesk.importing.records import remembered_layouts
from propdesk.importing.records.column_matching import map_columns
from propdesk.importing.records.currency import same_money
from propdesk.importing.records.lease_matching import has_same_units
from propdesk.importing.records.list_tables import plan_list, plan_sectors
from propdesk.importing.records.loan_schedule import plan_loans
from propdesk.importing.records.loan_tape import convert_terms
from propdesk.importing.records.options import Options
from propdesk.importing.records.plan import Draft, Plan
from propdesk.importing.records.rent_roll import plan_rent_roll
from propdesk.importing.records.schema import LIKE, LOANS, RENT_ROLL, SCHEMAS, SECTORS, Schema
from propdesk.importing.records.table import Table, find_table, split_paired_dates
from propdesk.importing.records.table_reader import read_table
from propdesk.portfolio import Portfolio
from propdesk.portfolio.many_records import collector_paused

_PLANNERS = {RENT_ROLL.id: plan_rent_roll, LOANS.id: plan_loans, SECTORS.id: plan_sectors}


@collector_paused()
def plan_import(
    source: Source,
    schema: Schema,
    options: Options,
    portfolio: Portfolio,
    layouts: Sequence[remembered_layouts.Layout] = (),
) -> Plan:
    """Nothing changes: the plan holds the portfolio as it would be.

    `layouts` are those that the user has met in other portfolios.
    """
    known = [*remembered_layouts.remembered(portfolio, schema), *layouts]
    named = [*options.columns.values(), *(h for each in known for h in each.columns.values())]
    table = find_table(source, schema, options.sheet, options.heading_row, named)
    split_paired_dates(table)
    layout = next((each for each in known if each.fits(table)), None)
    if layout is None:
        return _plan(source, table, options, portfolio)
    options = layout.under(options, remembered_layouts.ALWAYS)
    plan = _plan(source, table, options, portfolio)
    asked = {each.question for each in plan.having(Severity.ERROR)}
    answered = layout.under(
        options, [each for each in remembered_layouts.IF_ASKED if each in asked]
    )
    if _is_same_property(plan, layout.property_name, portfolio):
        fills = {**options.fills, "Property": layout.property_name}
        answered = replace(answered, fills=fills, remembered=answered.remembered | {"Property"})
    return plan if answered == options else _plan(source, table, answered, portfolio)


def _is_same_property(plan: Plan, name: str, portfolio: Portfolio) -> bool:
    """Another building may come in the same layout, and must not take this one's place."""
    earlier = next((each for each in portfolio.properties if each.name == name), None)
    reading = plan.reading
    if earlier is None or "Property" in reading.options.fills or any(reading.of("Property")):
        return False
    return has_same_units(
        reading.given(reading.records, ("Unit", "Tenant", "Area")), earlier.leases
    )


def _is_prose(table: Table) -> bool:
    firsts = [as_text(row[0]) for row in table.rows[1:50] if row]
    spaced = sum(text.count(" ") > 2 for text in firsts)
    fields = {title for ranks in table.ranks for title, rank in ranks.items() if rank < LIKE}
    return bool(table.sheets[0].delimiter) and len(fields) < 2 and spaced * 2 > len(firsts) > 2


def _plan(source: Source, table: Table, options: Options, portfolio: Portfolio) -> Plan:
    reading = read_table(source, table, options, portfolio.valuation_date)
    draft = Draft(reading)
    if _is_prose(table):
        text = (
            "It has no columns: only spaces part its cells, as in text that is copied from a PDF. "
            "Export it as a workbook or as CSV."
        )
        reading.findings.clear()
        draft.findings.append(error(text))
        return draft.finish(None, "")
    if options.remembered:
        draft.findings.append(
            note("The layout is one from an earlier import, and was read as then.")
        )
    if not reading.records and not draft.failed:
        text = (
            "There is no data under the headings. Add rows, or choose another sheet or heading row."
        )
        draft.findings.append(error(text, None, "", Remedy.HEADING_ROW))
        return draft.finish(None, "")
    convert_terms(reading)
    if reading.currency and not portfolio.currency:
        portfolio = portfolio.replace(currency=reading.currency)
        draft.findings.append(note(f"Took the currency to be {reading.currency}."))
    elif reading.currency and not same_money(reading.currency, portfolio.currency):
        text = (
            f"The table's amounts are in {reading.currency}, but the portfolio's currency is "
            f"{portfolio.currency}. Convert the amounts, or change the portfolio's currency."
        )
        draft.findings.append(error(text))
    if any(reading.exported.values()) and not portfolio.made_up:
        portfolio = portfolio.replace(made_up=True)
        draft.findings.append(note("The rows are made up, so the portfolio is now labelled so."))
    if layout := remembered_layouts.layout_of(table, options):
        portfolio = remembered_layouts.remembering(portfolio, layout, table.schema)
    return _PLANNERS.get(table.schema.id, plan_list)(draft, portfolio)


def likely_schema(source: Source) -> Schema:
    """The kind of table whose headings the source has most of."""
    found = {each.id: set(map_columns(find_table(source, each), {}).columns) for each in SCHEMAS}
    # A tape describes its properties at length, and a rent roll may have a balance and a rate.
    is_roll = {"Unit", "Tenant", "Rent"} <= found[RENT_ROLL.id]

    def recognised(schema: Schema) -> tuple[bool, int, bool]:
        fields = found[schema.id] & schema.fields.keys()
        is_owed = bool({"Balance", "Original balance"} & found[schema.id])
        is_tape = schema is LOANS and is_owed and "Rate" in fields and not is_roll
        return is_tape, len(fields), schema.key in fields

    return max(SCHEMAS, key=recognised)
