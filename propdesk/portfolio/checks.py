"""Faults between fields. They may keep a property from being valued, but not from being saved."""

from dataclasses import dataclass
from datetime import date

from propdesk.portfolio.fields import specs
from propdesk.portfolio.leases import Lease
from propdesk.portfolio.properties import Method, Property
from propdesk.portfolio.successions import successions


@dataclass(frozen=True, slots=True)
class Fault:
    """One that does not `block` is flagged, and the property is valued without what is at fault."""

    field: str
    cause: str
    lease: int | None = None
    missing: bool = False
    blocks: bool = True

    def describe(self, subject: Property) -> str:
        if self.lease is None:
            return f"{specs(Property)[self.field].title}: {self.cause}"
        title = specs(Lease)[self.field].title
        return f"{lease_label(subject.leases[self.lease], self.lease)}, {title}: {self.cause}"


def lease_label(lease: Lease, position: int) -> str:
    return " · ".join(filter(None, (lease.unit, lease.tenant))) or f"Lease {position + 1}"


def lease_faults(subject: Property, today: date) -> list[Fault]:
    faults = []
    for position, lease in enumerate(subject.leases):
        start, end, steps = lease.start, lease.end, lease.steps
        if start and end and end < start:
            cause = "The lease ends before it starts. Correct either date."
            faults.append(Fault("end", cause, position))
        elif steps and (outside := [each for each in steps if not lease.holds(each)]):
            cause = (
                f"The step of {outside[0].date} lies outside the lease, so it does not count. "
                "Correct its date, or the lease's."
            )
            faults.append(Fault("steps", cause, position, blocks=False))
        elif steps and len({each.date for each in steps}) < len(steps):
            cause = "Two steps have one date, and only the last counts. Remove the other."
            faults.append(Fault("steps", cause, position, blocks=False))
        floor, cap = lease.index_floor, lease.index_cap
        if floor is not None and cap is not None and floor > cap:
            faults.append(
                Fault("index_floor", "It is above the cap. Correct either one.", position)
            )
    for earlier, later in successions(subject.leases, today).overlaps:
        other = subject.leases[earlier]
        cause = (
            f"It overlaps {lease_label(other, earlier)}, which runs until {other.end}, so the unit "
            "would count twice. Correct either date, or give each lease a unit of its own."
        )
        faults.append(Fault("start", cause, later))
    return faults


def blocking_faults(subject: Property, today: date) -> list[Fault]:
    return [fault for fault in property_faults(subject, today) if fault.blocks]


def property_faults(subject: Property, today: date) -> list[Fault]:
    faults = [Fault(name, cause, missing=True) for name, cause in _missing(subject)]
    rate, growth = subject.discount_rate, subject.growth
    from_rate = subject.method is Method.GROWTH and subject.held_value is None
    if from_rate and rate is not None and growth is not None and growth >= rate:
        cause = "At or above the discount rate the value has no limit. Lower it, or raise the rate."
        faults.append(Fault("growth", cause))
    if subject.method is Method.DCF and subject.exit_yield is not None and subject.exit_yield <= 0:
        faults.append(Fault("exit_yield", "At zero or below, the sale has no price. Raise it."))
    if subject.method is not Method.EXTERNAL and not subject.leases:
        cause = "There is no lease to value. Add one, or use the external method."
        faults.append(Fault("method", cause, missing=True))
    if subject.leasehold_end is not None and subject.leasehold_end <= today:
        cause = "The leasehold has ended. Correct the date, or remove the property."
        faults.append(Fault("leasehold_end", cause))
    return faults + lease_faults(subject, today)


def may_have_no_value(subject: Property, today: date) -> bool:
    """Whether it has a fault, or figures so far apart that no rate may give its value."""
    if blocking_faults(subject, today):
        return True
    rents = sum([lease.rent for lease in subject.leases])
    income = (
        max(rents, sum([lease.market_rent or 0 for lease in subject.leases]))
        - subject.operating_costs
    )
    is_held = subject.held_value is not None and subject.method is not Method.EXTERNAL
    if is_held and not 0.002 < income / (subject.value or 1) < 0.5:
        return True
    return (subject.method is Method.GROWTH and rents <= subject.operating_costs) or (
        subject.exit_yield or 1
    ) < 0.001


def _missing(subject: Property) -> list[tuple[str, str]]:
    needs = f"The {subject.method} method needs"
    match subject.method:
        case Method.EXTERNAL:
            wanted = dict.fromkeys(("value", "value_down", "value_up", "shift"), f"{needs} it.")
        case Method.GROWTH:
            wanted = {"growth": f"{needs} a growth rate."}
            if subject.value is None:
                wanted["discount_rate"] = f"{needs} a discount rate or a value."
        case Method.DCF:
            wanted = {}
            if subject.value is None and subject.yield_ is None:
                wanted["exit_yield"] = f"{needs} an exit yield, or else a value or a yield."
            if subject.value is None:
                wanted["discount_rate"] = f"{needs} a discount rate or a value."
        case _:
            wanted = {} if subject.value else {"yield_": f"{needs} a yield or a value."}
    return [(name, cause) for name, cause in wanted.items() if getattr(subject, name) is None]
