"""Tables with a plain row for each record: liabilities, other assets and sectors."""

from propdesk.importing.findings import error, note
from propdesk.importing.records.plan import Change, Draft, Plan
from propdesk.importing.records.proof import Figure, prove
from propdesk.importing.records.stated_totals import Counted, compare_totals
from propdesk.portfolio import Asset, Letting, Liability, Portfolio
from propdesk.portfolio.fields import specs
from propdesk.portfolio.limits import same_name
from propdesk.text.kinds import Kind
from propdesk.text.words import counted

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


def plan_sectors(draft: Draft, portfolio: Portfolio) -> Plan:
    if draft.lacks("Sector"):
        draft.no_column("Sector")
        return draft.finish(None, "")
    reading = draft.reading
    known = {same_name(each.sector_name): each.sector_name for each in portfolio.properties}
    sectors, seen = dict(portfolio.assumptions.sectors), dict[str, int]()
    for number, given in reading.given(reading.records, reading.schema.fields).items():
        written = str(given.get("Sector", ""))
        name = known.get(same_name(written), written)
        if not name or seen.setdefault(same_name(name), number) != number:
            text = "It is blank, or an earlier row has it. Give each sector one row."
            draft.findings.append(error(text, number, "Sector"))
            continue
        if same_name(name) not in known:
            draft.findings.append(note(f'No property is in "{name}" yet.', number, "Sector"))
        old = sectors.get(name, Letting())
        new = draft.build(
            Letting, {**old.__dict__, **draft.merged(Letting, given, old)}, {}, number
        )
        if new:
            draft.compare(name, old, new, "sector")
            sectors[name] = new
    draft.proof = prove(reading, [Figure("count", "Sectors", len(seen), Kind.INTEGER)], ())
    if draft.failed:
        return draft.finish(None, "")
    changed = portfolio.replace(assumptions=portfolio.assumptions.replace(sectors=sectors))
    return draft.finish(changed, f"the letting assumptions of {counted(len(seen), 'sector')}")
