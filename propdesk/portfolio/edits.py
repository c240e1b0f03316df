"""Edits. Each takes a portfolio and returns a new, validated one; what is untouched is shared."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from itertools import count
from typing import Literal

from pydantic import JsonValue

from propdesk.portfolio.fields import Record
from propdesk.portfolio.records import (
    NO_SECTOR,
    Lease,
    Letting,
    Loan,
    Portfolio,
    Property,
    rate_field,
)


@dataclass(frozen=True, slots=True)
class Target:
    """The address of a record. A lease has its property's id and its position there."""

    kind: Literal["portfolio", "assumptions", "sector", "property", "lease", "loan"]
    id: str = ""
    position: int = 0


PORTFOLIO = Target("portfolio")
ASSUMPTIONS = Target("assumptions")

Changes = Mapping[str, object]


def find(portfolio: Portfolio, target: Target) -> Record | None:
    if target.kind == "portfolio":
        return portfolio
    if target.kind == "assumptions":
        return portfolio.assumptions
    if target.kind == "sector":
        return portfolio.assumptions.sectors.get(target.id, Letting())
    if target.kind == "loan":
        return next((loan for loan in portfolio.loans if loan.id == target.id), None)
    owner = next((each for each in portfolio.properties if each.id == target.id), None)
    if owner is None or target.kind == "property":
        return owner
    return owner.leases[target.position] if target.position < len(owner.leases) else None


def with_basis(subject: Property, changes: Changes) -> Changes:
    """Whichever of the value and the rate was given last decides the valuation."""
    rate = rate_field(changes.get("method", subject.method))
    implied = {}
    if changes.get("value") is not None:
        implied["hold_value"] = True
    elif changes.get(rate) is not None and subject.value is not None:
        implied["hold_value"] = False
    return {**implied, **changes}


def change(portfolio: Portfolio, edits: Mapping[Target, Changes]) -> Portfolio:
    """Change any number of records at once."""
    by_property: dict[str, dict[Target, Changes]] = defaultdict(dict)
    for target, changes in edits.items():
        if target.kind in ("property", "lease"):
            by_property[target.id][target] = changes
    by_loan = {target.id: changes for target, changes in edits.items() if target.kind == "loan"}
    updates: dict[str, object] = dict(edits.get(PORTFOLIO, {}))
    assumed, sectors = dict(edits.get(ASSUMPTIONS, {})), dict(portfolio.assumptions.sectors)
    for target in (each for each in edits if each.kind == "sector"):
        sectors[target.id] = sectors.get(target.id, Letting()).replace(**edits[target])
        assumed["sectors"] = sectors
    if assumed:
        updates["assumptions"] = portfolio.assumptions.replace(**assumed)
    if by_property:
        updates["properties"] = tuple(
            _changed(each, by_property[each.id]) if each.id in by_property else each
            for each in portfolio.properties
        )
    if by_loan:
        updates["loans"] = tuple(
            loan.replace(**by_loan[loan.id]) if loan.id in by_loan else loan
            for loan in portfolio.loans
        )
    return portfolio.replace(**updates)


def _changed(subject: Property, edits: Mapping[Target, Changes]) -> Property:
    leases, own = list(subject.leases), {}
    for target, changes in edits.items():
        if target.kind == "lease":
            leases[target.position] = leases[target.position].replace(**changes)
        else:
            own = dict(changes)
    return subject.replace(**with_basis(subject, own), leases=tuple(leases))


def free_ids(prefix: str, items: Iterable[Property | Loan]) -> Iterator[str]:
    taken = {item.id for item in items}
    return (id_ for number in count(len(taken) + 1) if (id_ := f"{prefix}{number}") not in taken)


def _free_name(stem: str, items: Iterable[Property | Loan]) -> str:
    taken = {item.name.casefold() for item in items}
    return next(name for n in count(1) if (name := f"{stem} {n}").casefold() not in taken)


def add_property(portfolio: Portfolio, sector: str | None = None) -> tuple[Portfolio, Target]:
    existing = portfolio.properties
    new = Property(
        id=next(free_ids("p", existing)),
        name=_free_name("New property", existing),
        sector="" if sector in (None, NO_SECTOR) else str(sector),
    )
    return portfolio.replace(properties=(*existing, new)), Target("property", new.id)


def add_lease(portfolio: Portfolio, property_id: str) -> tuple[Portfolio, Target]:
    owner = next(each for each in portfolio.properties if each.id == property_id)
    properties = tuple(
        each.replace(leases=(*each.leases, Lease())) if each is owner else each
        for each in portfolio.properties
    )
    return portfolio.replace(properties=properties), Target("lease", owner.id, len(owner.leases))


def add_loan(portfolio: Portfolio, property_id: str | None) -> tuple[Portfolio, Target]:
    new = Loan(
        id=next(free_ids("l", portfolio.loans)),
        name=_free_name("New loan", portfolio.loans),
        secured_on=(property_id,) if property_id else (),
        balance=0.0,
        rate=0.0,
        maturity=date(min(portfolio.valuation_date.year + 5, 3100), 12, 31),
    )
    return portfolio.replace(loans=(*portfolio.loans, new)), Target("loan", new.id)


def remove(portfolio: Portfolio, targets: Collection[Target]) -> Portfolio:
    """Remove records. A removed property's loans are still owed, so they stay."""
    gone = set(targets)
    losing_leases = {target.id for target in gone if target.kind == "lease"}
    properties = []
    for each in portfolio.properties:
        if Target("property", each.id) in gone:
            continue
        if each.id in losing_leases:
            numbered = enumerate(each.leases)
            kept = (lease for at, lease in numbered if Target("lease", each.id, at) not in gone)
            each = each.replace(leases=tuple(kept))
        properties.append(each)
    ids = {each.id for each in properties}
    loans = tuple(
        loan.replace(secured_on=tuple(id_ for id_ in loan.secured_on if id_ in ids))
        for loan in portfolio.loans
        if Target("loan", loan.id) not in gone
    )
    return portfolio.replace(properties=tuple(properties), loans=loans)


def with_settings(portfolio: Portfolio, key: str, values: dict[str, JsonValue]) -> Portfolio:
    return portfolio.replace(settings={**portfolio.settings, key: values})
