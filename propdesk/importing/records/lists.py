"""Tables that replace a whole list: liabilities, and other assets."""

from propdesk.importing.findings import error
from propdesk.importing.records.coverage import Counted
from propdesk.importing.records.plan import Change, Draft, Plan
from propdesk.importing.records.proof import Figure, prove
from propdesk.importing.records.totals import compare_totals
from propdesk.portfolio import Asset, Liability, Portfolio
from propdesk.portfolio.fields import Kind, specs
from propdesk.portfolio.formats import counted

_LISTS: dict[str, tuple[type[Liability] | type[Asset], str, tuple[str, str]]] = {
    "liabilities": (Liability, "liabilities", ("liability", "liabilities")),
    "assets": (Asset, "other_assets", ("asset", "assets")),
}


def plan_list(draft: Draft, portfolio: Portfolio) -> Plan:
    reading = draft.reading
    record, name, nouns = _LISTS[reading.schema.id]
    # An asset of no stated type would pass for cash, with no duration.
    needed = [s.title for s in specs(record).values() if s.required or s.name == "type"]
    for title in filter(draft.lacks, needed):
        draft.no_column(title)
    if any(map(draft.lacks, needed)):
        return draft.finish(None, "")
    items: list[Asset | Liability] = []
    for number, given in reading.given(reading.records, reading.schema.fields).items():
        values = {"id": f"{nouns[0]}{len(items) + 1}", **draft.merged(record, given, None)}
        item = draft.build(record, values, {}, number)
        if isinstance(item, Asset):
            for blank in [*item.lacks, *({"type"} - values.keys())]:
                if (number, specs(Asset)[blank].title) not in draft.reading.unread:
                    draft.findings.append(
                        error("It is needed here. Enter it.", number, specs(Asset)[blank].title)
                    )
        if isinstance(item, Asset | Liability):
            items.append(item)
    total = sum(each.amount for each in items)
    figures = [
        Figure("count", nouns[1].capitalize(), len(items), Kind.INTEGER),
        Figure("amount", "Amount", total),
    ]
    draft.proof = prove(reading, figures, compare_totals(reading, Counted(reading.values, {})))
    if draft.failed:
        return draft.finish(None, "")
    old, new = (counted(len(each), *nouns) for each in (getattr(portfolio, name), items))
    draft.changes.append(
        Change(draft.reading.schema.title, f"The table's {new} replace the {old} there were")
    )
    return draft.finish(
        portfolio.replace(**{name: items}), f"{new}, with amounts of {draft.formats.number(total)}"
    )
