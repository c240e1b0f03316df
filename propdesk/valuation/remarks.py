"""What a valuation had to assume, recorded by property and told by kind."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import BoolArray
from propdesk.portfolio import Method
from propdesk.portfolio.checks import lease_label
from propdesk.text.words import counted, listed
from propdesk.valuation.lease_events import reversions
from propdesk.valuation.monthly_flows import year_after
from propdesk.valuation.pricers import CashFlow, Pricer
from propdesk.valuation.tenancies import Tenancies, spans


@dataclass(frozen=True, slots=True)
class Remark:
    """`text` is a sentence with {} where the count and the places go."""

    text: str
    noun: str
    place: str


def sentences(remarks: Iterable[Remark]) -> list[str]:
    """One sentence for each kind of remark, however many leases it touches."""
    places: dict[tuple[str, str], list[str]] = defaultdict(list)
    for remark in remarks:
        places[remark.text, remark.noun].append(remark.place)
    return [
        text.format(f"{counted(len(names), noun, _PLURALS.get(noun, ''))} ({listed(names)})")
        for (text, noun), names in places.items()
    ]


_EXPIRED = "{} expired before the valuation date: taken to end now."
_PLURALS = {"property": "properties"}


VOID_AT_SALE = (
    "A void or rent-free period falls in the year after the sale of {}, and lowers the exit value "
    "as if it were for ever. Try another holding period."
)


def remarks_on(method: Method, pricer: Pricer) -> list[list[Remark]]:
    """The remarks on each property and its leases."""
    properties, leases = pricer.properties, pricer.leases
    found: list[list[Remark]] = [[] for _ in properties]
    starts = spans(leases, len(properties))
    for text, touched in _lease_cases(method, leases):
        for row in np.flatnonzero(touched).tolist():
            owner = int(leases.owner[row])
            subject, position = properties[owner], row - int(starts[owner])
            label = lease_label(subject.leases[position], position)
            found[owner].append(Remark(text, "lease", f"{subject.name}: {label}"))
    for text, touched in _property_cases(method, pricer):
        for row in np.flatnonzero(touched).tolist():
            found[row].append(Remark(text, "property", properties[row].name))
    return found


def _property_cases(method: Method, pricer: Pricer) -> Iterator[tuple[str, BoolArray]]:
    if isinstance(pricer, CashFlow):
        yield VOID_AT_SALE, year_after(pricer.forecast.unpaid, pricer.horizon) > 1e-9
        linked = pricer.per_property(pricer.leases.indexed.astype(float)) + pricer.linked_costs != 0
        unset = np.isnan(pricer.given("inflation")) & (pricer.assumed.inflation == 0)
        yield "No inflation is set for {}, so indexed rents and costs stay level.", linked & unset
    elif method is not Method.EXTERNAL:
        dated = [
            each.capital_spending > 0
            or any((each.capital_projects, *(n.steps for n in each.leases)))
            for each in pricer.properties
        ]
        text = "Rent steps and capital spending count only in the DCF method, so not for {}."
        yield text, np.array(dated, dtype=bool)


def _lease_cases(method: Method, leases: Tenancies) -> Iterator[tuple[str, BoolArray]]:
    let = leases.rent > 0
    yield (
        "Neither a rent nor a market rent is given for {}, so no value comes from there.",
        (method is not Method.EXTERNAL) & ~let & (leases.market_rent == 0) & ~leases.follows,
    )
    yield (
        "The unit of {} is counted once, with the lease before it, and at its market rent from "
        "then.",
        (method is not Method.EXTERNAL) & leases.follows,
    )
    if method is Method.TERM_AND_REVERSION:
        yield from _reversion_cases(leases, let)
    elif method is Method.DCF:
        yield _EXPIRED, let & leases.expired
        undated = (
            let & np.isnan(leases.end) & np.isnan(leases.review) & np.isnan(leases.review_cycle)
        )
        yield (
            "With no review or end date, the rent of {} never goes to the market rent.",
            undated & (leases.market_rent != leases.rent),
        )
    elif method is not Method.EXTERNAL:
        uses = f"The {method} method uses today's passing rent"
        yield uses + ", also for {} that expired before the valuation date.", let & leases.expired
        yield uses + ", so nothing for {} yet to start.", let & (leases.start > 0)
        yield uses + ", not the market rent of {}.", leases.market_rent != leases.rent
    if method is Method.GROWTH:
        yield (
            "No review cycle is given for {}, so the growth method takes yearly reviews.",
            let & np.isnan(leases.review_cycle),
        )


def _reversion_cases(leases: Tenancies, let: BoolArray) -> Iterator[tuple[str, BoolArray]]:
    timing = reversions(leases)
    running = let & ~leases.expired
    past_review, cycle = running & (leases.review < 0), ~np.isnan(leases.review_cycle)
    no_review = np.isnan(leases.review)
    yield _EXPIRED, let & leases.expired
    yield "A past review was rolled forward by its cycle for {}.", past_review & cycle
    yield "A past review with no cycle is taken as due now for {}.", past_review & ~cycle
    yield (
        "With no review or end date, reversion is assumed in 2.5 years for {}.",
        let & timing.assumed & no_review,
    )
    yield (
        "Over-rented and upward only with no end date, {}: reversion is assumed in 2.5 years, "
        "or at the review if that is later. Enter the lease end.",
        let & timing.assumed & ~no_review,
    )
    yield (
        "There is a review cycle but no next review for {}, so the rent stands until the lease "
        "ends. Enter the review date.",
        running & cycle & no_review & ~timing.assumed & (leases.rent != leases.market_rent),
    )
    yield (
        "With no lease end, no void or rent-free period is taken for {}.",
        let & np.isnan(timing.end) & (leases.years_without_rent > 0),
    )
    yield (
        "The market rent of {} is under a fifth of the passing rent. Check that it is a yearly "
        "amount for the whole unit; blank takes the passing rent.",
        leases.market_rent < leases.rent / 5,
    )
    yield "No rent is counted before the start of {}.", let & (leases.start > 0)
    yield (
        "No rent is paid on {} with dates still to come: valued as vacant, and let at the market "
        "rent after the void. If a tenant is there rent free, enter the months left as Rent free.",
        leases.vacant & ((leases.end > 0) | (leases.review > 0)),
    )
    yield (
        "With no void given, the market rent starts at once on {} standing vacant.",
        leases.vacant & (leases.years_without_rent == 0),
    )
