"""One change to many properties, leases or loans, such as all offices +25 basis points."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from enum import StrEnum

from propdesk.portfolio import InputError, Lease, Loan, Method, Portfolio, Property, edits
from propdesk.portfolio.edits import Changes, Target
from propdesk.portfolio.fields import Record, specs
from propdesk.portfolio.properties import rate_field
from propdesk.text.kinds import FieldSpec, Kind
from propdesk.text.numbers import as_fraction
from propdesk.text.words import counted, listed
from propdesk.valuation import Valuation


class Operation(StrEnum):
    ADD_BASIS_POINTS = "add basis points"
    SCALE = "change by percent"
    SET = "set to"


@dataclass(frozen=True, slots=True)
class BulkField:
    record: type[Record]
    name: str
    title: str
    is_rate: bool = False

    @property
    def spec(self) -> FieldSpec:
        return specs(self.record)[self.name]

    @property
    def operations(self) -> tuple[Operation, ...]:
        if self.is_rate:
            return Operation.ADD_BASIS_POINTS, Operation.SET
        return (Operation.SCALE,) if self.spec.kind is Kind.MONEY else (Operation.SET,)


FIELDS = (
    BulkField(Property, "yield_", "Yield or discount rate", is_rate=True),
    BulkField(Property, "exit_yield", "Exit yield", is_rate=True),
    BulkField(Property, "growth", "Growth", is_rate=True),
    BulkField(Property, "value", "Valuer's value"),
    BulkField(Property, "operating_costs", "Operating costs"),
    BulkField(Property, "purchasers_costs", "Purchaser's costs"),
    BulkField(Property, "sector", "Sector"),
    BulkField(Property, "method", "Method"),
    BulkField(Lease, "market_rent", "Market rent"),
    BulkField(Lease, "rent", "Rent"),
    BulkField(Lease, "void_months", "Void (months)"),
    BulkField(Lease, "rent_free_months", "Rent free (months)"),
    BulkField(Lease, "indexation", "Indexation"),
    BulkField(Loan, "market_rate", "Loan market rate", is_rate=True),
    BulkField(Loan, "rate", "Loan rate", is_rate=True),
)


@dataclass(frozen=True, slots=True)
class BulkEdit:
    portfolio: Portfolio
    changed: int
    summary: str


def bulk_edit(
    valuation: Valuation,
    property_ids: Collection[str] | None,
    what: BulkField,
    operation: Operation,
    amount: object,
) -> BulkEdit:
    """Change `what` in the given properties, or in all; it fails whole if one value is refused."""
    changes: dict[Target, Changes] = {}
    skipped = []
    for target, label, record, name, current in _candidates(valuation, property_ids, what):
        new = amount if operation is Operation.SET else _moved(current, operation, amount)
        if name is None or (new is None and operation is not Operation.SET):
            skipped.append(label)
            continue
        changes[target] = {name: new}
        moves_both = what.name == "yield_" and operation is Operation.ADD_BASIS_POINTS
        if moves_both and isinstance(record, Property) and record.method is Method.DCF:
            changes[target] = {
                name: new,
                "exit_yield": _moved(record.exit_yield, operation, amount),
            }
        try:
            record.replace(**changes[target])
        except InputError as error:
            raise InputError(f"{label}, {error} Nothing was changed.") from None
    noun = {Property: ("property", "properties"), Lease: ("lease", ""), Loan: ("loan", "")}
    summary = f"Changes {counted(len(changes), *noun[what.record])}."
    if skipped:
        summary += f" Left alone, with no such figure to change: {listed(skipped)}."
    return BulkEdit(edits.change(valuation.portfolio, changes), len(changes), summary)


def _moved(current: object, operation: Operation, amount: object) -> float | None:
    if not isinstance(current, float) or not isinstance(amount, float) or current != current:
        return None
    if operation is Operation.SCALE:
        return as_fraction(current * (100 + amount))
    return round(current + amount / 10_000, 14)


def _candidates(
    valuation: Valuation, ids: Collection[str] | None, what: BulkField
) -> Iterator[tuple[Target, str, Record, str | None, object]]:
    """Each record in scope, with the field to change and the value in force there."""
    portfolio = valuation.portfolio
    if what.record is Loan:
        for at, loan in enumerate(portfolio.loans):
            if ids is None or any(id_ in ids for id_ in loan.secured_on):
                own = getattr(loan, what.name)
                now = float(valuation.loans.terms.market_rate[at]) if own is None else own
                yield Target("loan", loan.id), loan.name, loan, what.name, now
        return
    for row, subject in enumerate(portfolio.properties):
        if ids is not None and subject.id not in ids:
            continue
        target = Target("property", subject.id)
        if what.record is Lease:
            for at, lease in enumerate(subject.leases):
                own = getattr(lease, what.name)
                now = lease.rent if own is None and what.name == "market_rent" else own
                yield Target("lease", subject.id, at), subject.name, lease, what.name, now
        elif what.name == "yield_":
            # The rate in force may have been solved from the valuer's figure.
            name = None if subject.method is Method.EXTERNAL else rate_field(subject.method)
            rate = float(valuation.properties.figure("rate")[row])
            yield target, subject.name, subject, name, rate
        else:
            # One of three external values cannot move without the other two.
            alone = what.name == "value" and subject.method is Method.EXTERNAL
            name = None if alone else what.name
            yield target, subject.name, subject, name, getattr(subject, what.name)
