"""Pairs the rows of a new rent roll with the leases that a property already has."""

from collections import defaultdict, deque
from collections.abc import Collection, Mapping, Sequence

from propdesk.importing.records.reading import Values
from propdesk.portfolio import Lease
from propdesk.portfolio.limits import same_name

_NAMES = {"Unit": "unit", "Tenant": "tenant", "Lease end": "end", "Rent": "rent"}
# From the surest match to the least sure. Units can repeat, and many tables have none.
_PASSES = (
    ("Unit", "Tenant", "Lease end", "Rent"),
    ("Unit", "Tenant", "Lease end"),
    ("Unit", "Tenant"),
    ("Unit",),
)


def name_key(value: object) -> object:
    """As `same_name`, and a spreadsheet may have turned 01 into 1."""
    if not isinstance(value, str):
        return value
    text = same_name(value)
    return (text.lstrip("0") or "0") if text.isdigit() else text or None


def has_same_units(rows: Mapping[int, Values], leases: Sequence[Lease]) -> bool:
    """Whether the rows are plainly those of the property that has these leases."""
    units = {(name_key(lease.unit), lease.area) for lease in leases}
    tenants = {name_key(lease.tenant) for lease in leases} - {None}
    same = [
        each for each in rows.values() if (name_key(each.get("Unit")), each.get("Area")) in units
    ]
    staying = [each for each in rows.values() if name_key(each.get("Tenant")) in tenants]
    return len(same) >= 0.8 * len(rows) and (not tenants or len(staying) * 3 >= len(rows))


def match_leases(
    rows: Mapping[int, Values], leases: Sequence[Lease], present: Collection[str]
) -> dict[int, int]:
    """The position of the existing lease for each row that has one."""
    matched: dict[int, int] = {}
    if not any(lease.unit for lease in leases) and any(lease.tenant for lease in leases):
        present = [title for title in present if title != "Unit"]
    for titles in _PASSES:
        used = [title for title in titles if title in present]
        if titles == ("Unit",) and not used:
            break
        taken, waiting = set(matched.values()), defaultdict[object, deque[int]](deque)
        for at, lease in enumerate(leases):
            if at not in taken:
                waiting[tuple(name_key(getattr(lease, _NAMES[t])) for t in used)].append(at)
        for number, values in rows.items():
            key = tuple(name_key(values.get(title)) for title in used)
            if number not in matched and waiting[key] and (len(titles) > 1 or key != (None,)):
                matched[number] = waiting[key].popleft()
    return matched
