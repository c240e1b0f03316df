"""Turns the rows of a rent roll into properties and leases, new or updated."""

from collections import defaultdict
from collections.abc import Iterator

from propdesk.importing.findings import Finding, Remedy, Severity, error, note
from propdesk.importing.records.matching import match_leases, name_key
from propdesk.importing.records.options import Fate
from propdesk.importing.records.plan import Change, Draft, Plan
from propdesk.importing.records.reading import Values
from propdesk.portfolio import Lease, Method, Portfolio, Property, edits
from propdesk.portfolio.checks import lease_label, property_faults
from propdesk.portfolio.fields import specs
from propdesk.portfolio.formats import counted, listed
from propdesk.portfolio.limits import same_name

Rows = dict[int, Values]

_OF_LEASE = frozenset(spec.title for spec in specs(Lease).values())
# What belongs to the tenant rather than the unit, and so ends with the tenancy.
_TENANCY = ("tenant", "rent", "start", "end", "break_date", "next_review", "assume_break", "steps")


def plan_rent_roll(draft: Draft, portfolio: Portfolio) -> Plan:
    existing = {same_name(each.name): each for each in portfolio.properties}
    if draft.lacks("Property"):
        draft.no_column("Property")
    groups = {} if draft.lacks("Property") else _group(draft)
    _drop_bad_guesses(draft, groups)
    if draft.lacks("Rent") and not (draft.reading.rows and _needs_no_rent(draft, groups, existing)):
        draft.no_column("Rent")
        groups = {}
    ids = edits.free_ids("p", portfolio.properties)
    sectors = {same_name(each.sector): each.sector for each in portfolio.properties}
    updated = {}
    for key, rows in groups.items():
        built = _property(draft, rows, existing.get(key), ids, sectors)
        if built:
            updated[key] = built
    _summarise_missing(draft)
    if draft.failed:
        return draft.finish(None, "")
    leases = [v for v in draft.reading.rows.values() if _OF_LEASE & v.keys()]
    rent = sum(each for v in leases if isinstance(each := v.get("Rent"), float))
    summary = (
        f"{counted(len(groups), 'property', 'properties')} and {counted(len(leases), 'lease')}, "
        f"with rents of {draft.formats.number(rent)} a year"
    )
    return draft.finish(_assemble(draft, portfolio, updated), summary)


def _needs_no_rent(draft: Draft, groups: dict[str, Rows], existing: dict[str, Property]) -> bool:
    """External values need no leases, and an update may bring new yields alone."""
    fill = draft.reading.fills.get("Method")
    return bool(groups) and all(
        key in existing or Method.EXTERNAL in (fill, *(v.get("Method") for v in rows.values()))
        for key, rows in groups.items()
    )


def _group(draft: Draft) -> dict[str, Rows]:
    groups: dict[str, Rows] = defaultdict(dict)
    above, carried = None, []
    for number, values in draft.reading.rows.items():
        name = values.get("Property") or draft.reading.fills.get("Property") or above
        if (number, "Property") in draft.reading.unread:
            continue
        if name is None:
            text = "It is blank, and no row above names a property. Enter the name."
            draft.findings.append(error(text, number, "Property", Remedy.SKIP_ROW))
            continue
        if name is above and "Property" not in values and "Property" not in draft.reading.fills:
            carried.append(str(number))
        above = values["Property"] = name
        groups[same_name(str(name))][number] = values
    if carried:
        rows = f"{'rows' if carried[1:] else 'row'} {listed(carried)}"
        text = f"Blank in {rows}: took the property above."
        draft.findings.append(note(text, None, "Property"))
    return groups


def _conflict(rows: Rows, title: str) -> tuple[int, int] | None:
    given = [
        (number, name_key(values[title])) for number, values in rows.items() if title in values
    ]
    return next(((given[0][0], number) for number, value in given if value != given[0][1]), None)


def _drop_bad_guesses(draft: Draft, groups: dict[str, Rows]) -> None:
    """A loosely named column that varies within many properties is no property's."""
    reading, title = draft.reading, "Sector"
    if title not in reading.mapping.loose:
        return
    mixed = [rows for rows in groups.values() if _conflict(rows, title)]
    if not mixed:
        return
    heading = reading.layout.label(reading.mapping.columns[title])
    if len(mixed) * 4 > len(groups):
        mixed = list(groups.values())
        text = f'"{heading}" differs within a property, so it was not used after all.'
    else:
        names = listed([str(next(iter(rows.values()))["Property"]) for rows in mixed])
        text = f'"{heading}" differs within {names}. Give each its sector in the editor.'
    draft.findings.append(note(text, None, title))
    for rows in mixed:
        for number, values in rows.items():
            values.pop(title, None)
            reading.rows[number].pop(title, None)


def _own_values(draft: Draft, rows: Rows) -> tuple[Values, dict[str, int]]:
    """The property's own columns, and the row that gave each."""
    given, places = {}, {}
    for title in dict.fromkeys(title for values in rows.values() for title in values):
        if title in _OF_LEASE:
            continue
        places[title] = next(number for number, values in rows.items() if title in values)
        given[title] = rows[places[title]][title]
        if conflict := _conflict(rows, title):
            kind = draft.reading.schema.fields[title].spec.kind
            first, second = (draft.formats.entry(rows[number][title], kind) for number in conflict)
            text = (
                f'"{second}" differs from "{first}" in row {conflict[0]}, and a property has only '
                "one. Make them agree, or leave one blank."
            )
            draft.findings.append(error(text, conflict[1], title))
    return given, places


def _property(
    draft: Draft, rows: Rows, old: Property | None, ids: Iterator[str], sectors: dict[str, str]
) -> Property | None:
    given, places = _own_values(draft, rows)
    first = next(iter(rows))
    values = draft.merged(Property, given, old)
    if isinstance(sector := values.get("sector"), str):
        usual = sectors.setdefault(same_name(sector), sector)
        values["sector"] = sector if first in draft.reading.exported else usual
    if old:
        values = {**old.__dict__, **edits.with_basis(old, values), "name": old.name}
    name = str(values["name"])
    start = len(draft.changes)
    leases, numbers = _leases(draft, name, rows, old)
    values |= {"id": old.id if old else next(ids), "leases": tuple(leases)}
    built = draft.build(Property, values, places, first)
    if built is None:
        return None
    of_leases = draft.changes[start:]
    del draft.changes[start:]
    draft.compare(name, old, built, f"property with {counted(len(leases), 'lease')}")
    draft.changes += of_leases if old else []
    unread = any(
        (n, title) in draft.reading.unread for n in rows for title in draft.reading.schema.fields
    )
    for fault in property_faults(built):
        if fault.lease is not None:
            number, title = numbers[fault.lease], specs(Lease)[fault.field].title
            if number:
                draft.findings.append(Finding(Severity.INCOMPLETE, fault.cause, number, title))
        elif not unread and not (fault.field == "method" and draft.failed):
            title = specs(Property)[fault.field].title
            severity = Severity.INCOMPLETE if fault.missing else Severity.NOTE
            remedies = (
                (Remedy.MAP, Remedy.FILL) if fault.missing and fault.field != "method" else ()
            )
            text = f"{name} cannot be valued. {fault.cause}"
            draft.findings.append(
                Finding(severity, text, places.get(title, first), title, None, remedies)
            )
    return old if built == old else built


def _summarise_missing(draft: Draft) -> None:
    """One line for a column that the table lacks, not one for each property."""
    for title in {each.column for each in draft.findings if Remedy.FILL in each.remedies}:
        same = [
            f for f in draft.findings if f.column == title and f.severity is Severity.INCOMPLETE
        ]
        if len(same) > 1 and draft.lacks(title):
            cause = same[0].text.rpartition(" cannot be valued. ")[2]
            names = listed([each.text.rpartition(" cannot be valued. ")[0] for each in same], 3)
            count = f"{len(same)} properties cannot be valued ({names})"
            text = f"No column has this heading, so {count}. {cause}"
            dropped = set(same)
            draft.findings[:] = [each for each in draft.findings if each not in dropped]
            draft.findings.append(
                Finding(Severity.INCOMPLETE, text, None, title, None, (Remedy.MAP, Remedy.FILL))
            )


def _leases(
    draft: Draft, name: str, rows: Rows, old: Property | None
) -> tuple[list[Lease], list[int]]:
    """The property's leases after the import, each with its row, or 0 if it has none."""
    reading, before = draft.reading, old.leases if old else ()
    fills_rent = "Rent" in reading.fills
    own = {
        number: values
        for number, values in rows.items()
        if _OF_LEASE & values.keys() or (number, "Rent") in reading.unread or fills_rent
    }
    if not own and not _OF_LEASE & reading.mapping.columns.keys():
        return list(before), [0] * len(before)
    matched = match_leases(own, before, reading.mapping.columns)
    _note_doubles(draft, own)
    leases, numbers = list[Lease](), list[int]()
    for number, given in own.items():
        was = before[matched[number]] if number in matched else None
        lease = _lease(draft, number, given, was)
        if lease:
            draft.compare(f"{name}: {lease_label(lease, len(leases))}", was, lease, "lease")
            leases.append(lease)
            numbers.append(number)
    if old:
        staying = _staying(draft, old, set(matched.values()))
        leases, numbers = leases + staying, numbers + [0] * len(staying)
    return leases, numbers


def _lease(draft: Draft, number: int, given: Values, was: Lease | None) -> Lease | None:
    said_vacant = name_key(given.get("Tenant")) in ("vacant", "void", "empty", "leerstand")
    has_column = "Rent" in draft.reading.mapping.columns
    if "Rent" not in given and "Rent" not in draft.reading.fills and (has_column or was is None):
        if said_vacant or ("Tenant" not in given and ("Market rent" in given or was)):
            given = {**given, "Rent": 0.0}
        elif "Market rent" in given:
            given = {**given, "Rent": 0.0}
            text = "It is blank beside a tenant and a market rent: taken as no rent, so as vacant."
            draft.findings.append(note(text, number, "Rent"))
        elif (number, "Rent") not in draft.reading.unread:
            text = "It is blank. Enter the rent, or 0 and a market rent for a vacant unit."
            draft.findings.append(error(text, number, "Rent", Remedy.SKIP_ROW))
    relet = was is not None and (
        given.get("Rent") == 0 or name_key(given.get("Tenant", was.tenant)) != name_key(was.tenant)
    )
    values = draft.merged(Lease, given, was, _TENANCY if relet else ())
    return draft.build(Lease, {**(was.__dict__ if was else {}), **values}, {}, number)


def _note_doubles(draft: Draft, rows: Rows) -> None:
    seen: dict[object, int] = {}
    for number, values in rows.items():
        unit = name_key(values.get("Unit"))
        key = unit or tuple(item for item in values.items() if item[0] in _OF_LEASE)
        first = seen.setdefault(key, number)
        if first != number and (unit or "Tenant" in values):
            same = "unit" if unit else "tenant and terms"
            text = f"It has the same {same} as row {first}. Both count as leases."
            draft.findings.append(note(text, number, "", Remedy.SKIP_ROW))


def _staying(draft: Draft, old: Property, matched: set[int]) -> list[Lease]:
    """What is left of the leases that the table no longer has."""
    staying = []
    for at, lease in enumerate(old.leases):
        if at in matched:
            continue
        fate = draft.vanish(f"{old.id}/{at}", f"{old.name}: {lease_label(lease, at)}", lease.rent)
        if fate is Fate.VACATE:
            ended = {name: specs(Lease)[name].default for name in _TENANCY}
            market = lease.rent if lease.market_rent is None else lease.market_rent
            lease = lease.replace(**ended, market_rent=market)
        if fate is not Fate.REMOVE:
            staying.append(lease)
    return staying


def _assemble(draft: Draft, portfolio: Portfolio, updated: dict[str, Property]) -> Portfolio:
    properties, sold = [], []
    has_leases = bool(_OF_LEASE & draft.reading.mapping.columns.keys())
    for old in portfolio.properties:
        new = updated.pop(same_name(old.name), None)
        if new is None and has_leases:
            staying = tuple(_staying(draft, old, set()))
            new = old if staying == old.leases else old.replace(leases=staying)
            if old.leases and not staying:
                sold.append(edits.Target("property", old.id))
                loans = [loan.name for loan in portfolio.loans if loan.secured_on == (old.id,)]
                left = f"; {listed(loans)} stays as the portfolio's own debt" if loans else ""
                draft.changes.append(Change(old.name, f"Removed with its last lease{left}"))
        properties.append(new or old)
    whole = portfolio.replace(properties=(*properties, *updated.values()))
    return edits.remove(whole, sold) if sold else whole
