"""What a valuation had to assume, recorded by property and told by kind."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from propdesk.analytics.arrays import BoolArray
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind, Noun, about
from propdesk.portfolio import CostSharing, Method
from propdesk.portfolio.checks import lease_label
from propdesk.portfolio.properties import AT_A_YIELD
from propdesk.text.words import counted, listed
from propdesk.valuation.pricers import CashFlow, Pricer
from propdesk.valuation.property_terms import PropertyTerms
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


UNSTABLE_EXIT = Note(
    NoteKind.DOUBTFUL,
    "The sale of {} is priced on next year's income, which is over 10% from the stabilised income, "
    "so a void or a rent off the market counts for ever. Set Exit basis to Reversion.",
    remedy=Remedy("properties", "exit_basis"),
)


def remarks_on(method: Method, pricer: Pricer) -> list[list[Remark]]:
    """The remarks on each property and its leases."""
    properties, leases = pricer.terms.properties, pricer.terms.leases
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


def _unused(text: str, field: str) -> Note:
    return Note(NoteKind.UNUSED, text, remedy=Remedy("properties", field))


def _property_cases(method: Method, pricer: Pricer) -> Iterator[tuple[Note, BoolArray]]:
    terms = pricer.terms
    yield from _unused_fields(method, terms)
    if method is Method.EXTERNAL:
        return
    by_area = np.array([each.costs_shared_by is CostSharing.AREA for each in terms.properties])
    lacking = terms.per_property(terms.leases.current & np.isnan(terms.leases.unit_area)) > 0
    yield (
        Note(
            NoteKind.ASSUMED,
            "A unit has no area at {}, so recoverable costs are shared by market rent there.",
            remedy=Remedy("leases", "area"),
        ),
        by_area & lacking & (terms.given("recoverable_costs") > 0),
    )
    if isinstance(pricer, CashFlow):
        yield UNSTABLE_EXIT, pricer.sale.unstable
        linked = (terms.per_property(terms.leases.indexed) > 0) | (
            terms.given("operating_costs") > 0
        )
        unset = np.isnan(terms.given("inflation")) & (terms.assumed.inflation == 0)
        yield (
            Note(
                NoteKind.ASSUMED,
                "No inflation is set for {}, so indexed rents and costs stay level.",
                remedy=Remedy("assumptions", "inflation"),
            ),
            linked & unset,
        )
        yield (
            Note(
                NoteKind.ASSUMED,
                "With no exit yield given, today's equivalent yield is used for the sale of {}.",
                remedy=Remedy("properties", "exit_yield"),
            ),
            np.isnan(terms.given("exit_yield")),
        )


def _unused_fields(method: Method, terms: PropertyTerms) -> Iterator[tuple[Note, BoolArray]]:
    """What is filled in and plays no part in the value, with the field that would."""

    def filled(name: str) -> BoolArray:
        return np.asarray(terms.given(name) > 0)

    leases, by_yield = terms.leases, method in AT_A_YIELD
    if method is Method.EXTERNAL:
        stated = filled("yield_") | filled("discount_rate") | filled("income_loss")
        text = (
            "The value of {} is the external one, whatever its Yield, Discount rate, Income loss "
            "and Vacancy rate. To change it, use Value, Value down and Value up."
        )
        yield _unused(text, "value"), stated | filled("vacancy_rate")
        return
    text = (
        "Vacancy rate serves only the scenario projection of homes, and takes nothing off the "
        "value of {}. For an allowance in the value, use Income loss."
    )
    yield _unused(text, "income_loss"), filled("vacancy_rate") & ~filled("income_loss")
    text = "Value down and Value up of {} count only if Method is External."
    yield _unused(text, "method"), filled("value_down") | filled("value_up")
    if by_yield:
        text = f"The {method} method uses Yield, so the Discount rate of {{}} plays no part."
        yield _unused(text, "yield_"), filled("discount_rate")
        text = (
            "Growth and Exit yield shape the cash flow of {}, but not its value: a yield holds its "
            "own growth. Use Yield, or set Method to DCF."
        )
        yield _unused(text, "method"), filled("growth") | filled("exit_yield")
    else:
        text = f"The {method} method uses Discount rate, so the Yield of {{}} plays no part."
        stands_in = (method is Method.DCF) & ~filled("exit_yield") & ~filled("value")
        yield _unused(text, "discount_rate"), filled("yield_") & ~stands_in
    if method is not Method.DCF:
        projects = np.array([bool(each.capital_projects) for each in terms.properties])
        text = "Capital spending lowers a value only if Method is DCF, so not that of {}."
        yield _unused(text, "method"), filled("capital_spending") | projects
    if method in (Method.CAPITALISATION, Method.GROWTH):
        stepped = terms.per_property(leases.has_steps) > 0
        text = (
            f"The {method} method uses today's passing rent, not the rent steps of {{}}. To count "
            "them, set Method to Term and reversion."
        )
        yield _unused(text, "method"), stepped
    text = (
        "Recovery and Expense stop play no part at {}, which has no Recoverable costs. Enter those."
    )
    unshared = (
        terms.per_property(leases.stop_assumed | (leases.stop > 0) & np.isfinite(leases.stop)) > 0
    )
    yield _unused(text, "recoverable_costs"), unshared & ~filled("recoverable_costs")


def _terms_cases(leases: Tenancies, let: BoolArray) -> Iterator[tuple[Note, BoolArray]]:
    """Whatever the method."""
    yield (
        Note(
            NoteKind.LEFT_OUT,
            "Neither a rent nor a market rent is given for {}, so no value comes from there.",
            remedy=Remedy("leases", "market_rent"),
        ),
        ~let & (leases.market_rent == 0) & (leases.turnover_rent == 0) & leases.last,
    )
    yield (
        Note(
            NoteKind.METHOD,
            "The rent of {} follows that of an earlier lease in the unit, which counts once. Only "
            "its last lease reverts.",
        ),
        leases.follows,
    )
    yield (
        Note(
            NoteKind.DOUBTFUL,
            "Another lease has the same unit as {}, and both count in full. If one follows the "
            "other, enter their dates.",
            remedy=Remedy("leases", "unit"),
        ),
        leases.namesake,
    )
    yield (
        Note(
            NoteKind.DOUBTFUL,
            "A rent step of {} lies outside the lease, and does not count.",
            remedy=Remedy("leases", "steps"),
        ),
        leases.stray_step,
    )
    yield (
        Note(
            NoteKind.ASSUMED,
            "There is no rent and no step to come for {}, though the lease runs on: taken to pay "
            "its last step, else the market rent, else the rent before it. For a rent-free period "
            "enter the step that ends it; for a vacant unit, clear the dates.",
            remedy=Remedy("leases", "steps"),
        ),
        leases.rent_assumed,
    )
    yield (
        Note(
            NoteKind.ASSUMED,
            "No expense stop is given for {}: today's share of the costs is taken as the base.",
            remedy=Remedy("leases", "expense_stop"),
        ),
        leases.stop_assumed & (leases.recoverable > 0),
    )
    yield (
        Note(
            NoteKind.DOUBTFUL,
            "The expense stop of {} is under a twentieth of its share of the costs. Check that it "
            "is a yearly amount for the whole unit.",
            remedy=Remedy("leases", "expense_stop"),
        ),
        (leases.stop > 0) & (leases.stop < leases.recoverable / 20),
    )
    yield (
        Note(
            NoteKind.UNUSED,
            "The expense stop of {} counts only if Recovery is Stop.",
            remedy=Remedy("leases", "recovery"),
        ),
        leases.stop_unused,
    )
    yield (
        Note(
            NoteKind.UNUSED,
            "Turnover rent needs both Turnover and Turnover share, so there is none for {}.",
            remedy=Remedy("leases", "turnover"),
        ),
        leases.turnover_lacking,
    )
    yield (
        Note(
            NoteKind.UNUSED,
            "The index cap or collar of {} counts in the value only if Indexation is CPI.",
            remedy=Remedy("leases", "indexation"),
        ),
        ~np.isnan(np.fmin(leases.index_cap, leases.index_floor)) & ~leases.indexed,
    )
    yield (
        Note(
            NoteKind.ASSUMED,
            "The market rent of {} is blank, and a stress has moved it from the passing rent. "
            "Enter one to replace that.",
            remedy=Remedy("leases", "market_rent"),
        ),
        np.abs(leases.market_move - 1) > 1e-9,
    )


def _lease_cases(method: Method, leases: Tenancies) -> Iterator[tuple[Note, BoolArray]]:
    if method is Method.EXTERNAL:
        return
    let = leases.rent > 0
    yield from _terms_cases(leases, let)
    # A lease that another has followed since is history.
    let &= leases.last | ~(leases.end <= 0)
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
                "With no review or end date, the rent of {} goes to the market rent only in the "
                "exit value, 2.5 years after the sale.",
                remedy=Remedy("leases", "end"),
            ),
            undated & leases.market_stated & (leases.market_rent != leases.rent),
        )
    else:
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
            leases.market_stated & (leases.market_rent != leases.rent),
        )
    if method is Method.GROWTH:
        yield (
            Note(
                NoteKind.ASSUMED,
                "No review cycle is given for {}, so the growth method takes yearly reviews.",
                remedy=Remedy("leases", "review_cycle"),
            ),
            let & leases.cycle_assumed,
        )


def _reversion_cases(leases: Tenancies, let: BoolArray) -> Iterator[tuple[Note, BoolArray]]:
    running = let & ~leases.expired
    past_review = running & (leases.review < 0) & ~(leases.review <= leases.start)
    cycle = ~np.isnan(leases.review_cycle)
    no_review = np.isnan(leases.review)
    endless, stepped = np.isnan(leases.end), leases.has_steps
    held_up = leases.upward_only & (leases.rent > leases.market_rent)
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
        let & endless & no_review & (leases.market_stated | ~stepped),
    )
    yield (
        Note(
            NoteKind.ASSUMED,
            "Over-rented and upward only with no end date, {}: reversion is assumed in 2.5 years, "
            "or at the review if that is later. Enter the lease end.",
            remedy=Remedy("leases", "end"),
        ),
        let & endless & held_up & ~no_review,
    )
    yield (
        Note(
            NoteKind.ASSUMED,
            "There is a review cycle but no next review for {}, so the rent stands until the lease "
            "ends. Enter the review date.",
            remedy=Remedy("leases", "next_review"),
        ),
        running & cycle & no_review & ~endless & (leases.rent != leases.market_rent),
    )
    yield (
        Note(
            NoteKind.UNUSED,
            "With no lease end, no void or rent-free period is taken for {}.",
            remedy=Remedy("leases", "end"),
        ),
        let & endless & (leases.void_years + leases.rent_free_years > 0),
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
        let & (leases.start > 0) & ~leases.follows,
    )
    yield (
        Note(
            NoteKind.ASSUMED,
            "With no void given, the market rent starts at once on {} standing vacant.",
            remedy=Remedy("leases", "void_months"),
        ),
        leases.vacant
        & leases.last
        & (leases.market_rent > 0)
        & (leases.void_years + leases.rent_free_years == 0),
    )
