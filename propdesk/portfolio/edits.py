"""Edits. Each takes a portfolio and returns a new, validated one; what is untouched is shared."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from itertools import compress, count
from operator import attrgetter

from pydantic import JsonValue

from propdesk.portfolio.economy import DerivedSeries
from propdesk.portfolio.fields import Record
from propdesk.portfolio.funding import Asset, Liability, StressTest
from propdesk.portfolio.leases import Lease, Letting
from propdesk.portfolio.limits import same_name
from propdesk.portfolio.loans import Loan
from propdesk.portfolio.properties import NO_SECTOR, Property, rate_field
from propdesk.portfolio.records import Portfolio
from propdesk.portfolio.series import Series
from propdesk.portfolio.strategies import InvestmentPlan, Strategy


@dataclass(frozen=True, slots=True)
class Target:
    """The address of a record. A lease has its property's id and its position there.

    `kind` is portfolio, assumptions, planning, sector, property, lease, or one of `LISTS`.
    """

    kind: str
    id: str = ""
    position: int = 0


PORTFOLIO = Target("portfolio")
ASSUMPTIONS = Target("assumptions")
PLANNING = Target("planning")

# The portfolio's flat lists: the attribute and the record of each kind.
LISTS: dict[str, tuple[str, type[Record]]] = {
    "loan": ("loans", Loan),
    "liability": ("liabilities", Liability),
    "asset": ("other_assets", Asset),
    "stress test": ("stress_tests", StressTest),
    "series": ("series", Series),
    "derived series": ("derived_series", DerivedSeries),
    "strategy": ("strategies", Strategy),
    "plan": ("investment_plans", InvestmentPlan),
}

Named = Property | Loan | Liability | Asset | StressTest | Series | DerivedSeries | Strategy
Identified = Named | InvestmentPlan
Changes = Mapping[str, object]


def items(portfolio: Portfolio, kind: str) -> tuple[Identified, ...]:
    return tuple(getattr(portfolio, LISTS[kind][0]))


def find(portfolio: Portfolio, target: Target) -> Record | None:
    if target.kind == "portfolio":
        return portfolio
    if target.kind == "assumptions":
        return portfolio.assumptions
    if target == PLANNING:
        return portfolio.planning
    if target.kind == "sector":
        return portfolio.assumptions.sectors.get(target.id, Letting())
    if target.kind in LISTS:
        return next((each for each in items(portfolio, target.kind) if each.id == target.id), None)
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
    updates: dict[str, object] = dict(edits.get(PORTFOLIO, {}))
    assumed, sectors = dict(edits.get(ASSUMPTIONS, {})), dict(portfolio.assumptions.sectors)
    for target in (each for each in edits if each.kind == "sector"):
        sectors[target.id] = sectors.get(target.id, Letting()).replace(**edits[target])
        assumed["sectors"] = sectors
    if assumed:
        updates["assumptions"] = portfolio.assumptions.replace(**assumed)
    if PLANNING in edits:
        updates["planning"] = portfolio.planning.replace(**edits[PLANNING])
    if by_property:
        properties = list(portfolio.properties)
        touched = map(by_property.__contains__, map(attrgetter("id"), portfolio.properties))
        for at in compress(count(), touched):
            properties[at] = _changed(properties[at], by_property[properties[at].id])
        updates["properties"] = tuple(properties)
    for kind in {target.kind for target in edits} & LISTS.keys():
        updates[LISTS[kind][0]] = tuple(
            each.replace(**own) if (own := edits.get(Target(kind, each.id))) else each
            for each in items(portfolio, kind)
        )
    if all(target.kind == "lease" for target in edits):
        # The changed properties were validated above, and no id or name is among the changes.
        return portfolio.model_copy(update=updates)
    return portfolio.replace(**updates)


def _changed(subject: Property, edits: Mapping[Target, Changes]) -> Property:
    leases, own = list(subject.leases), {}
    for target, changes in edits.items():
        if target.kind == "lease":
            leases[target.position] = leases[target.position].replace(**changes)
        else:
            own = dict(changes)
    return subject.replace(**with_basis(subject, own), leases=tuple(leases))


def free_ids(prefix: str, items: Iterable[Identified]) -> Iterator[str]:
    taken = {item.id for item in items}
    return (id_ for number in count(len(taken) + 1) if (id_ := f"{prefix}{number}") not in taken)


def free_name(stem: str, items: Iterable[Identified]) -> str:
    taken = {same_name(item.name) for item in items if isinstance(item, Named)}
    return next(name for n in count(1) if same_name(name := f"{stem} {n}") not in taken)


def add_property(portfolio: Portfolio, sector: str | None = None) -> tuple[Portfolio, Target]:
    existing = portfolio.properties
    new = Property(
        id=next(free_ids("p", existing)),
        name=free_name("New property", existing),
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
        name=free_name("New loan", portfolio.loans),
        secured_on=(property_id,) if property_id else (),
        balance=0.0,
        rate=0.0,
        maturity=date(min(portfolio.valuation_date.year + 5, 3100), 12, 31),
    )
    return portfolio.replace(loans=(*portfolio.loans, new)), Target("loan", new.id)


def add_item(portfolio: Portfolio, kind: str) -> tuple[Portfolio, Target]:
    """A new record at the end of one of `LISTS`, with its defaults."""
    (name, record), existing = LISTS[kind], items(portfolio, kind)
    start: dict[str, object] = {"name": free_name(f"New {kind}", existing)}
    if kind == "liability":
        start = {"date": date(min(portfolio.valuation_date.year + 1, 3100), 12, 31)}
    if kind == "plan":
        start = {"sector": next((each.sector_name for each in portfolio.properties), "")}
    elif "amount" in record.model_fields:
        start["amount"] = 0
    id_ = next(free_ids(kind.split()[0], existing))
    new = record.build({"id": id_, **start})
    return portfolio.replace(**{name: (*existing, new)}), Target(kind, id_)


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
    others = {
        name: [each for each in items(portfolio, kind) if Target(kind, each.id) not in gone]
        for kind, (name, _) in LISTS.items()
    }
    # Ids are used again, so nothing may go on referring to a removed series.
    series = {target.id for target in gone if target.kind == "series"}
    derived = (each for each in portfolio.derived_series if each in others["derived_series"])
    changed = {
        "properties": properties,
        "loans": loans,
        "derived_series": [each.without(series) if series else each for each in derived],
        "economy": portfolio.economy.without(series) if series else portfolio.economy,
    }
    return portfolio.replace(**{**others, **changed})


def with_settings(portfolio: Portfolio, key: str, values: dict[str, JsonValue]) -> Portfolio:
    return portfolio.replace(settings={**portfolio.settings, key: values})
