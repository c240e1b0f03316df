"""Turns the rows of a table of sectors into their letting assumptions."""

from propdesk.importing.findings import error, note
from propdesk.importing.records.plan import Draft, Plan
from propdesk.importing.records.proof import Figure, prove
from propdesk.portfolio import Letting, Portfolio
from propdesk.portfolio.fields import Kind
from propdesk.portfolio.formats import counted
from propdesk.portfolio.limits import same_name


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
