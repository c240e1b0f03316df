"""Faults between fields. They keep a property from being valued, but not from being saved."""

from dataclasses import dataclass

from propdesk.portfolio.fields import specs
from propdesk.portfolio.leases import Lease
from propdesk.portfolio.properties import Method, Property


@dataclass(frozen=True, slots=True)
class Fault:
    field: str
    cause: str
    lease: int | None = None
    missing: bool = False

    def describe(self, subject: Property) -> str:
        if self.lease is None:
            return f"{specs(Property)[self.field].title}: {self.cause}"
        title = specs(Lease)[self.field].title
        return f"{lease_label(subject.leases[self.lease], self.lease)}, {title}: {self.cause}"


def lease_label(lease: Lease, position: int) -> str:
    return " · ".join(filter(None, (lease.unit, lease.tenant))) or f"Lease {position + 1}"


def lease_faults(lease: Lease, position: int) -> list[Fault]:
    if lease.start and lease.end and lease.end < lease.start:
        return [Fault("end", "The lease ends before it starts. Correct either date.", position)]
    if None not in (lease.index_cap, lease.index_floor) and (lease.index_floor or 0) > (
        lease.index_cap or 0
    ):
        return [Fault("index_floor", "It is above the cap. Correct either one.", position)]
    return []


def property_faults(subject: Property) -> list[Fault]:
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
    for position, lease in enumerate(subject.leases):
        if lease.index_floor is not None or (lease.start and lease.end and lease.end < lease.start):
            faults += lease_faults(lease, position)
    return faults


def may_have_no_value(subject: Property) -> bool:
    """Whether it has a fault, or figures so far apart that no rate may give its value."""
    if property_faults(subject):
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
            wanted = {"exit_yield": f"{needs} an exit yield."}
            if subject.value is None:
                wanted["discount_rate"] = f"{needs} a discount rate or a value."
        case _:
            wanted = {} if subject.value else {"yield_": f"{needs} a yield or a value."}
    return [(name, cause) for name, cause in wanted.items() if getattr(subject, name) is None]
