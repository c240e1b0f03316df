"""Changes to try on a portfolio. Each gives a new portfolio and leaves the original alone."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from enum import StrEnum

import numpy as np

from propdesk.analytics.day_counts import as_dates, months_before
from propdesk.analytics.rate_risk import fitted_curve
from propdesk.portfolio import Lease, Loan, Method, Portfolio, Property
from propdesk.portfolio.limits import MAX_AMOUNT
from propdesk.portfolio.properties import rate_field
from propdesk.portfolio.successions import successions
from propdesk.text.kinds import Kind
from propdesk.valuation import Valuation


class Lever(StrEnum):
    LTV = "ltv"
    AMORTISATION = "amortisation"
    LOAN_TERM = "loan term"
    LEASE_LENGTH = "lease length"
    INDEXATION = "indexation"
    YIELD = "yield"


@dataclass(frozen=True, slots=True)
class Scale:
    """`least` and `most` bound what may be typed; `trials` are what the charts try."""

    title: str
    kind: Kind
    trials: tuple[float, ...]
    least: float
    most: float
    on_loans: bool = False


SCALES = {
    Lever.LTV: Scale("LTV", Kind.PERCENT, (0.1, 0.25, 0.4, 0.55, 0.7), 0, 1, True),
    Lever.AMORTISATION: Scale(
        "Amortisation (years)", Kind.NUMBER, (5, 10, 20, 30, 40), 1, 100, True
    ),
    Lever.LOAN_TERM: Scale("Loan term (years)", Kind.NUMBER, (1, 5, 10, 15, 20), 0.1, 100, True),
    Lever.LEASE_LENGTH: Scale("Lease length (years)", Kind.NUMBER, (1, 3, 7, 15, 25), 0, 100),
    Lever.INDEXATION: Scale("CPI-linked", Kind.PERCENT, (0, 0.25, 0.5, 0.75, 1), 0, 1),
    Lever.YIELD: Scale("Yield shift (bp)", Kind.BASIS_POINTS, (-100, -50, 0, 50, 100), -2000, 2000),
}


def years_on(today: date, years: float) -> date:
    return date.fromisoformat(str(months_before(as_dates(today), np.asarray(-round(years * 12)))))


def with_rates_fixed(valuation: Valuation) -> Portfolio:
    """A property held to a valuer's figure would keep that value whatever else changed."""
    book, properties = valuation.properties, []
    rates, exit_yields = (book.figure(name).tolist() for name in ("rate", "exit_yield"))
    for each, rate, exit_yield in zip(book.properties, rates, exit_yields, strict=True):
        if each.held_value is not None and each.method is not Method.EXTERNAL and 0 < rate <= 1:
            each = each.replace(**{rate_field(each.method): rate}, hold_value=False)
        if each.exit_yield is None and 0 < exit_yield <= 1:
            each = each.replace(exit_yield=exit_yield)
        properties.append(each)
    return valuation.portfolio.replace(properties=properties)


def with_yield_shift(subject: Property, shift: float, at_exit: float | None = None) -> Property:
    """The exit yield moves by `at_exit`, if that differs."""
    at_exit = shift if at_exit is None else at_exit
    if not (shift or at_exit):
        return subject
    if subject.method is Method.EXTERNAL:
        return _moved_along_its_curve(subject, shift)
    shifts = {rate_field(subject.method): shift, "exit_yield": at_exit}
    rates = {name: getattr(subject, name) for name in shifts if getattr(subject, name)}
    moved = {name: round(rate + shifts[name], 14) for name, rate in rates.items()}
    if not all(0 < rate <= 1 for rate in moved.values()):
        # Better no value than one at a yield that was not asked for.
        return subject.replace(**dict.fromkeys([*moved, "value"]))
    return subject.replace(**moved, hold_value=False)


def _moved_along_its_curve(subject: Property, shift: float) -> Property:
    down, value, up, step = subject.value_down, subject.value, subject.value_up, subject.shift
    if down is None or value is None or up is None or step is None:
        return subject
    values = fitted_curve(down, value, up, step).at(shift + np.array([-step, 0, step]))
    # Better no value than one from beyond the end of the curve.
    moved = values.tolist() if ((values > 0) & (values <= MAX_AMOUNT)).all() else [None] * 3
    changes = dict(zip(("value_down", "value", "value_up"), moved, strict=True))
    if subject.exit_yield and 0 < subject.exit_yield + shift <= 1:
        changes["exit_yield"] = round(subject.exit_yield + shift, 14)
    return subject.replace(**changes)


def loans_in(portfolio: Portfolio, ids: Collection[str] | None) -> list[Loan]:
    """The loans, without swaps, on the given properties; with None, all of them."""
    return [
        loan
        for loan in portfolio.loans
        if not loan.type.is_swap and (ids is None or any(each in ids for each in loan.secured_on))
    ]


def pull(
    portfolio: Portfolio, ids: Collection[str] | None, lever: Lever, to: float, ltv_now: float
) -> Portfolio:
    """Set the lever for the given properties, or for all. `portfolio` has its rates fixed."""
    today = portfolio.valuation_date
    if SCALES[lever].on_loans:
        touched = {loan.id for loan in loans_in(portfolio, ids)}

        def of_loan(loan: Loan) -> dict[str, object]:
            if lever is Lever.LTV:
                scale = to / ltv_now if ltv_now > 0 else 0.0
                payment = (loan.level_payment or 0) * scale or None
                return {"balance": loan.balance * scale, "level_payment": payment}
            return (
                {"maturity": years_on(today, to)}
                if lever is Lever.LOAN_TERM
                else {"amortisation_years": to, "level_payment": None}
            )

        loans = [n.replace(**of_loan(n)) if n.id in touched else n for n in portfolio.loans]
        return portfolio.replace(loans=loans)
    chosen = [each for each in portfolio.properties if ids is None or each.id in ids]
    if lever is Lever.YIELD:
        changed = [with_yield_shift(each, to / 10_000) for each in chosen]
    elif lever is Lever.LEASE_LENGTH:
        end = years_on(today, to)
        changed = [_ending(each, end, today) for each in chosen]
    else:
        changed = _linked(chosen, to)
    by_id = {each.id: each for each in changed}
    return portfolio.replace(properties=[by_id.get(p.id, p) for p in portfolio.properties])


def ended_on(lease: Lease, day: date) -> Lease:
    """Steps that the lease no longer reaches go with the rest of its term."""
    return lease.replace(end=day, steps=[each for each in lease.steps if each.date <= day])


def _ending(subject: Property, end: date, today: date) -> Property:
    """A lease that another follows in its unit keeps its term."""
    followed = {each.earlier for each in successions(subject.leases, today).handovers}
    leases = [
        ended_on(lease, max(end, lease.start or end))
        if lease.end and not lease.is_vacant(today) and at not in followed
        else lease
        for at, lease in enumerate(subject.leases)
    ]
    return subject.replace(leases=leases)


def _linked(properties: list[Property], part: float) -> list[Property]:
    """Whole leases are linked, those already linked first, until they pay that part of the rent."""
    rents = {
        (p.id, at): (n.indexation != "CPI", -n.rent * p.share)
        for p in properties
        for at, n in enumerate(p.leases)
    }
    wanted, linked = -part * sum(rent for _, rent in rents.values()), set()
    for key in sorted(rents, key=rents.__getitem__):
        if wanted >= -rents[key][1] / 2 > 0:
            linked.add(key)
            wanted += rents[key][1]

    def indexed(lease: Lease, link: bool) -> Lease:
        return (
            lease
            if link == (lease.indexation == "CPI")
            else lease.replace(indexation="CPI" if link else "none")
        )

    return [
        p.replace(
            leases=[indexed(lease, (p.id, at) in linked) for at, lease in enumerate(p.leases)]
        )
        for p in properties
    ]
