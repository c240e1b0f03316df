"""What a valuation had to assume, recorded by property and told by kind."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from propdesk.analytics.arrays import BoolArray
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind, Noun, about
from propdesk.portfolio import Method
from propdesk.portfolio.checks import lease_label
from propdesk.text.words import counted, listed
from propdesk.valuation.lease_events import reversions
from propdesk.valuation.monthly_flows import year_after
from propdesk.valuation.pricers import CashFlow, Pricer
from propdesk.valuation.tenancies import Tenancies, spans


@dataclass(frozen=True, slots=True)
class Remark:
    """A note on one record. Its text has {} where the count and the names of all such go."""

    note: Note
    noun: Noun
    name: str


def notes_of(remarks: Iterable[Remark]) -> list[Note]:
    """One note for each thing remarked, however many leases it touches."""
    touched: dict[tuple[Note, Noun], list[str]] = defaultdict(list)
    for remark in remarks:
        touched[remark.note, remark.noun].append(remark.name)
    notes = []
    for (note, noun), names in touched.items():
        count = counted(len(names), noun, _PLURALS.get(noun, ""))
        text = note.text.format(f"{count} ({listed(names)})")
        notes.append(replace(note, text=text, subject=about(noun, *names)))
    return notes


_EXPIRED = Note(
    NoteKind.ASSUMED,
    "{} expired before the valuation date: taken to end now.",
    remedy=Remedy("leases", "end"),
)
_PLURALS = {"property": "properties"}


VOID_AT_SALE = Note(
    NoteKind.DOUBTFUL,
    "A void or rent-free period falls in the year after the sale of {}, and lowers the exit value "
    "as if it were for ever. Try another holding period.",
    remedy=Remedy("properties", "holding_period"),
)


def remarks_on(method: Method, pricer: Pricer) -> list[list[Remark]]:
    """The remarks on each property and its leases."""
    properties, leases = pricer.properties, pricer.leases
    found: list[list[Remark]] = [[] for _ in properties]
    starts = spans(leases, len(properties))
    for note, touched in _lease_cases(method, leases):
        for row in np.flatnonzero(touched).tolist():
            owner = int(leases.owner[row])
            subject, position = properties[owner], row - int(starts[owner])
            label = lease_label(subject.leases[position], position)
            found[owner].append(Remark(note, "lease", f"{subject.name}: {label}"))
    for note, touched in _property_cases(method, pricer):
        for row in np.flatnonzero(touched).tolist():
            found[row].append(Remark(note, "property", properties[row].name))
    return found


def _property_cases(method: Method, pricer: Pricer) -> Iterator[tuple[Note, BoolArray]]:
    if isinstance(pricer, CashFlow):
        yield VOID_AT_SALE, year_after(pricer.forecast.unpaid, pricer.horizon) > 1e-9
        linked = pricer.per_property(pricer.leases.indexed.astype(float)) + pricer.linked_costs != 0
        unset = np.isnan(pricer.given("inflation")) & (pricer.assumed.inflation == 0)
        yield (
            Note(
                NoteKind.ASSUMED,
                "No inflation is set for {}, so indexed rents and costs stay level.",
                remedy=Remedy("assumptions", "inflation"),
            ),
            linked & unset,
        )
    elif method is not Method.EXTERNAL:
        dated = [
            each.capital_spending > 0
            or any((each.capital_projects, *(n.steps for n in each.leases)))
            for each in pricer.properties
        ]
        note = Note(
            NoteKind.UNUSED,
            "Rent steps and capital spending count only in the DCF method, so not for {}.",
            remedy=Remedy("properties", "method"),
        )
        yield note, np.array(dated, dtype=bool)


def _lease_cases(method: Method, leases: Tenancies) -> Iterator[tuple[Note, BoolArray]]:
    let = leases.rent > 0
    yield (
        Note(
            NoteKind.LEFT_OUT,
            "Neither a rent nor a market rent is given for {}, so no value comes from there.",
            remedy=Remedy("leases", "market_rent"),
        ),
        (method is not Method.EXTERNAL) & ~let & (leases.market_rent == 0) & ~leases.follows,
    )
    yield (
        Note(
            NoteKind.METHOD,
            "The unit of {} is counted once, with the lease before it, and at its market rent from "
            "then.",
        ),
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
            Note(
                NoteKind.ASSUMED,
                "With no review or end date, the rent of {} never goes to the market rent.",
                remedy=Remedy("leases", "end"),
            ),
            undated & (leases.market_rent != leases.rent),
        )
    elif method is not Method.EXTERNAL:
        uses = f"The {method} method uses today's passing rent"
        yield (
            Note(
                NoteKind.ASSUMED,
                f"{uses}, also for {{}} that expired before the valuation date.",
                remedy=Remedy("leases", "end"),
            ),
            let & leases.expired,
        )
        yield (
            Note(NoteKind.METHOD, f"{uses}, so nothing for {{}} yet to start."),
            let & (leases.start > 0),
        )
        yield (
            Note(
                NoteKind.UNUSED,
                f"{uses}, not the market rent of {{}}.",
                remedy=Remedy("properties", "method"),
            ),
            leases.market_rent != leases.rent,
        )
    if method is Method.GROWTH:
        yield (
            Note(
                NoteKind.ASSUMED,
                "No review cycle is given for {}, so the growth method takes yearly reviews.",
                remedy=Remedy("leases", "review_cycle"),
            ),
            let & np.isnan(leases.review_cycle),
        )


def _reversion_cases(leases: Tenancies, let: BoolArray) -> Iterator[tuple[Note, BoolArray]]:
    timing = reversions(leases)
    running = let & ~leases.expired
    past_review, cycle = running & (leases.review < 0), ~np.isnan(leases.review_cycle)
    no_review = np.isnan(leases.review)
    yield _EXPIRED, let & leases.expired
    yield (
        Note(
            NoteKind.ASSUMED,
            "A past review was rolled forward by its cycle for {}.",
            remedy=Remedy("leases", "next_review"),
        ),
        past_review & cycle,
    )
    yield (
        Note(
            NoteKind.ASSUMED,
            "A past review with no cycle is taken as due now for {}.",
            remedy=Remedy("leases", "next_review"),
        ),
        past_review & ~cycle,
    )
    yield (
        Note(
            NoteKind.ASSUMED,
            "With no review or end date, reversion is assumed in 2.5 years for {}.",
            remedy=Remedy("leases", "end"),
        ),
        let & timing.assumed & no_review,
    )
    yield (
        Note(
            NoteKind.ASSUMED,
            "Over-rented and upward only with no end date, {}: reversion is assumed in 2.5 years, "
            "or at the review if that is later. Enter the lease end.",
            remedy=Remedy("leases", "end"),
        ),
        let & timing.assumed & ~no_review,
    )
    yield (
        Note(
            NoteKind.ASSUMED,
            "There is a review cycle but no next review for {}, so the rent stands until the lease "
            "ends. Enter the review date.",
            remedy=Remedy("leases", "next_review"),
        ),
        running & cycle & no_review & ~timing.assumed & (leases.rent != leases.market_rent),
    )
    yield (
        Note(
            NoteKind.UNUSED,
            "With no lease end, no void or rent-free period is taken for {}.",
            remedy=Remedy("leases", "end"),
        ),
        let & np.isnan(timing.end) & (leases.years_without_rent > 0),
    )
    yield (
        Note(
            NoteKind.DOUBTFUL,
            "The market rent of {} is under a fifth of the passing rent. Check that it is a yearly "
            "amount for the whole unit; blank takes the passing rent.",
            remedy=Remedy("leases", "market_rent"),
        ),
        leases.market_rent < leases.rent / 5,
    )
    yield (
        Note(NoteKind.METHOD, "No rent is counted before the start of {}."),
        let & (leases.start > 0),
    )
    yield (
        Note(
            NoteKind.DOUBTFUL,
            "No rent is paid on {} with dates still to come: valued as vacant, and let at the "
            "market rent after the void. If a tenant is there rent free, enter the months left as "
            "Rent free.",
            remedy=Remedy("leases", "rent_free_months"),
        ),
        leases.vacant & ((leases.end > 0) | (leases.review > 0)),
    )
    yield (
        Note(
            NoteKind.ASSUMED,
            "With no void given, the market rent starts at once on {} standing vacant.",
            remedy=Remedy("leases", "void_months"),
        ),
        leases.vacant & (leases.years_without_rent == 0),
    )
