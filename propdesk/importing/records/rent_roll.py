"""Turns the rows of a rent roll into properties and leases, new or updated."""

from collections.abc import Iterator, Mapping

from propdesk.importing.findings import Finding, Question, Remedy, Severity, asking
from propdesk.importing.records.column_cells import ShareOfRent
from propdesk.importing.records.column_values import typed_value
from propdesk.importing.records.holdings import Holding, Roll, read_roll
from propdesk.importing.records.lease_assembly import OF_LEASE
from propdesk.importing.records.lease_matching import match_leases, name_key
from propdesk.importing.records.options import Fate
from propdesk.importing.records.plan import Change, Draft, Plan
from propdesk.importing.records.proof import prove, roll_figures
from propdesk.importing.records.reading import Values
from propdesk.importing.records.schema import RENT_ROLL
from propdesk.importing.records.stated_totals import Counted, compare_totals
from propdesk.importing.records.vocabulary.charge_codes import Charge
from propdesk.portfolio import Lease, Method, Portfolio, Property, edits
from propdesk.portfolio.checks import Fault, lease_label, property_faults
from propdesk.portfolio.fields import specs
from propdesk.portfolio.limits import same_name
from propdesk.portfolio.properties import NO_SECTOR
from propdesk.text.words import counted, listed

_NO_PLACES: Mapping[str, int] = {}
_OF_LEASE = frozenset(OF_LEASE)
# What belongs to the tenant rather than the unit, and so ends with the tenancy.
_TENANCY = (
    "tenant",
    "rent",
    "start",
    "end",
    "break_date",
    "next_review",
    "assume_break",
    "steps",
    "turnover",
)


def plan_rent_roll(draft: Draft, portfolio: Portfolio) -> Plan:
    reading, existing = draft.reading, {same_name(each.name): each for each in portfolio.properties}
    written = dict(reading.values)
    roll = read_roll(reading)
    if draft.lacks("Rent") and not _needs_no_rent(draft, roll, existing):
        draft.no_column("Rent")
        return draft.finish(None, "")
    charges, codes = reading.charges, reading.of("Charge code")
    not_rent = (
        n
        for n, code in enumerate(codes if charges else ())
        if charges.get(code, Charge.RENT) is not Charge.RENT
    )
    totals = compare_totals(reading, Counted(written, roll.leases.statuses, frozenset(not_rent)))
    draft.proof = prove(reading, roll_figures(reading, roll), totals)
    builder = _Builder(draft, portfolio)
    built = {key: builder.property(each, existing.get(key)) for key, each in roll.holdings.items()}
    builder.report()
    if draft.failed:
        return draft.finish(None, "")
    figures = {each.key: each.value for each in draft.proof.figures}
    summary = (
        f"{counted(len(built), 'property', 'properties')} and "
        f"{counted(int(figures['units']), 'unit')}, "
        f"with rents of {draft.formats.number(figures['rent_in_place'])} a year"
    )
    updated = {key: each for key, each in built.items() if each}
    return draft.finish(_assemble(draft, portfolio, updated), summary)


def _needs_no_rent(draft: Draft, roll: Roll, existing: dict[str, Property]) -> bool:
    """External values need no leases, and an update may bring new yields alone."""
    fill = draft.reading.fills.get("Method")
    return bool(roll.holdings) and all(
        key in existing or Method.EXTERNAL in (fill, each.given.get("Method"))
        for key, each in roll.holdings.items()
    )


class _Builder:
    def __init__(self, draft: Draft, portfolio: Portfolio) -> None:
        self._draft, self._reading, self._today = draft, draft.reading, portfolio.valuation_date
        self._ids: Iterator[str] = edits.free_ids("p", portfolio.properties)
        self._sectors = {same_name(each.sector): each.sector for each in portfolio.properties}
        self._yields = {
            same_name(sector): typed_value(
                self._reading, RENT_ROLL.fields["Yield"], text, f"the yield of {sector}"
            )
            for sector, text in draft.options.sector_yields.items()
        }
        self._unread_rows = {number for number, _ in self._reading.unread}
        self._fills = {
            title: value for title, value in self._reading.fills.items() if title in _OF_LEASE
        }
        self._unvalued: dict[tuple[str, str, bool], list[tuple[str, int]]] = {}
        # A blank rent is no slip where a status or a total vouches for it.
        self._blanks_are_meant = "Status" in self._reading.values or any(
            each.agrees and each.measure == "Rent" for each in draft.proof.totals
        )

    def property(self, holding: Holding, old: Property | None) -> Property | None:
        draft, first = self._draft, holding.rows[0]
        values = draft.merged(Property, holding.given, old)
        if isinstance(sector := values.get("sector"), str):
            usual = self._sectors.setdefault(same_name(sector), sector)
            values["sector"] = sector if first in self._reading.exported else usual
        if old:
            values = {**old.__dict__, **edits.with_basis(old, values), "name": old.name}
        name, start = str(values["name"]), len(draft.changes)
        leases, numbers = self._leases(name, holding, old)
        values |= {"id": old.id if old else next(self._ids), "leases": tuple(leases)}
        if isinstance(share := values.get("operating_costs"), ShareOfRent):
            started = (each.rent for each in leases if each.has_started(self._today))
            values["operating_costs"] = round(share * sum(started), 6)
        self._price(values)
        built = draft.build(Property, values, holding.places, first)
        if built is None:
            return None
        of_leases = draft.changes[start:]
        del draft.changes[start:]
        draft.compare(name, old, built, f"property with {counted(len(leases), 'lease')}")
        draft.changes += of_leases
        for fault in property_faults(built, self._today):
            self._note_fault(fault, holding, numbers)
        return old if built == old else built

    def _price(self, values: dict[str, object]) -> None:
        """A property with neither a yield nor a value takes its sector's yield."""
        at_a_yield = values.get("method") in (
            None,
            Method.TERM_AND_REVERSION,
            Method.CAPITALISATION,
        )
        if at_a_yield and values.get("yield_") is None and values.get("value") is None:
            sector = str(values.get("sector") or NO_SECTOR)
            self._draft.unpriced[sector] = self._draft.unpriced.get(sector, 0) + 1
            values["yield_"] = self._yields.get(same_name(sector))

    def _note_fault(self, fault: Fault, holding: Holding, numbers: list[int]) -> None:
        draft = self._draft
        if fault.lease is not None:
            if number := numbers[fault.lease]:
                title = specs(Lease)[fault.field].title
                severity = Severity.INCOMPLETE if fault.blocks else Severity.NOTE
                draft.findings.append(Finding(severity, fault.cause, number, title))
        elif self._unread_rows.isdisjoint(holding.rows) and not (
            fault.field == "method" and draft.failed
        ):
            title = specs(Property)[fault.field].title
            places = self._unvalued.setdefault((title, fault.cause, fault.missing), [])
            places.append((holding.name, holding.places.get(title, holding.rows[0])))

    def report(self) -> None:
        """One line for each reason why properties cannot be valued, not one for each property."""
        draft = self._draft
        for (title, cause, missing), places in self._unvalued.items():
            names = listed([name for name, _ in places], 3)
            subject = names if len(places) == 1 else f"{len(places)} properties ({names})"
            text = f"{subject} cannot be valued. {cause}"
            severity = Severity.INCOMPLETE if missing else Severity.NOTE
            remedies = (Remedy.FILL,) if missing and title != "Method" else ()
            if missing and draft.lacks(title) and title != "Method":
                text = f"No column has this heading, so {text}"
                draft.findings.append(
                    Finding(severity, text, None, title, None, (*remedies, Remedy.MAP))
                )
            else:
                first, *more = (number for _, number in places)
                draft.findings.append(
                    Finding(severity, text, first, title, None, remedies, more_rows=tuple(more))
                )
        strangers = self._yields.keys() - set(map(same_name, draft.unpriced))
        for sector in (
            each for each in draft.options.sector_yields if same_name(each) in strangers
        ):
            self._reading.report(
                f'No property in "{sector}" lacks one, so that yield was not used.', "Yield"
            )

    def _leases(
        self, name: str, holding: Holding, old: Property | None
    ) -> tuple[list[Lease], list[int]]:
        """The property's leases after the import, each with its row, or 0 if it has none."""
        draft, reading, before = self._draft, self._reading, old.leases if old else ()
        own = {
            number: values
            for number, values in holding.leases.items()
            if values or (number, "Rent") in reading.unread or "Rent" in self._fills
        }
        if not own and not _OF_LEASE & reading.mapping.columns.keys():
            return list(before), [0] * len(before)
        matched = match_leases(own, before, reading.mapping.columns) if before else {}
        leases, numbers = list[Lease](), list[int]()
        for number, given in own.items():
            was = before[matched[number]] if number in matched else None
            if "Rent" not in given:
                given = self._without_rent(number, given, was)
            values = self._updated(given, was) if was else draft.merged(Lease, given, None)
            lease = draft.build(Lease, values, _NO_PLACES, number)
            if lease:
                if old:
                    draft.compare(f"{name}: {lease_label(lease, len(leases))}", was, lease, "lease")
                leases.append(lease)
                numbers.append(number)
        if old:
            staying = _staying(draft, old, set(matched.values()))
            leases, numbers = leases + staying, numbers + [0] * len(staying)
        return leases, numbers

    def _without_rent(self, number: int, given: Values, was: Lease | None) -> Values:
        reading = self._reading
        if "Rent" in self._fills or (number, "Rent") in reading.unread:
            return given
        if was and "Rent" not in reading.mapping.columns:
            return given
        if not given.get("Tenant") and ("Market rent" in given or was):
            return {**given, "Rent": 0.0}
        if "Market rent" in given or self._blanks_are_meant:
            reading.remark(
                "It is blank beside a tenant or a date: taken as no rent.", [number], "Rent"
            )
            return {**given, "Rent": 0.0}
        text = "It is blank. Enter the rent, or say that there is none."
        self._draft.findings.append(asking(Question.FILLS, text, number, "Rent", subject="Rent"))
        return given

    def _updated(self, given: Values, was: Lease) -> Values:
        tenant = given.get("Tenant", was.tenant)
        relet = given.get("Rent") == 0 or name_key(tenant) != name_key(was.tenant)
        values = self._draft.merged(Lease, given, was, _TENANCY if relet else ())
        if relet or values.get("rent", was.rent) != was.rent:
            values |= {"market_drift": None, "market_move": None}
        return {**was.__dict__, **values}


def _staying(draft: Draft, old: Property, matched: set[int]) -> list[Lease]:
    """What is left of the leases that the table no longer has."""
    staying = []
    for at, lease in enumerate(old.leases):
        if at in matched:
            continue
        fate = draft.vanish(f"{old.id}/{at}", f"{old.name}: {lease_label(lease, at)}", lease.rent)
        if fate is Fate.VACATE:
            ended = {name: specs(Lease)[name].default for name in _TENANCY}
            market = lease.rent if lease.market_rent is None else lease.market_rent
            lease = lease.replace(**ended, market_rent=market)
        if fate is not Fate.REMOVE:
            staying.append(lease)
    return staying


def _assemble(draft: Draft, portfolio: Portfolio, updated: dict[str, Property]) -> Portfolio:
    properties, sold = [], []
    has_leases = bool(_OF_LEASE & draft.reading.mapping.columns.keys())
    for old in portfolio.properties:
        new = updated.pop(same_name(old.name), None)
        if new is None and has_leases:
            staying = tuple(_staying(draft, old, set()))
            new = old if staying == old.leases else old.replace(leases=staying)
            if old.leases and not staying:
                sold.append(edits.Target("property", old.id))
                loans = [loan.name for loan in portfolio.loans if loan.secured_on == (old.id,)]
                left = f"; {listed(loans)} stays as the portfolio's own debt" if loans else ""
                draft.changes.append(Change(old.name, f"Removed with its last lease{left}"))
        properties.append(new or old)
    whole = portfolio.replace(properties=(*properties, *updated.values()))
    return edits.remove(whole, sold) if sold else whole
