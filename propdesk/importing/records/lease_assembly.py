"""Assembles each lease from its rows: its charges, its added space, its steps and its status."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta

from propdesk.importing.files.cells import as_text
from propdesk.importing.findings import error
from propdesk.importing.records.amount_periods import Periods, join_parts
from propdesk.importing.records.charges import coded_amounts, sort_charges
from propdesk.importing.records.field_values import flag_in
from propdesk.importing.records.options import RowKind
from propdesk.importing.records.reading import Reading, Values
from propdesk.importing.records.schema import RENT_ROLL
from propdesk.importing.records.steps import stated_steps
from propdesk.importing.records.vocabulary.charge_codes import Charge
from propdesk.importing.records.vocabulary.row_words import Status, stated_status, without_tenant
from propdesk.portfolio import Dated, InputError, Lease
from propdesk.text.dates import months_after
from propdesk.text.words import listed

OF_LEASE = tuple(title for title, each in RENT_ROLL.fields.items() if each.record is Lease)
_TENANCY_DATES = ("Lease start", "Lease end", "Break", "Next review")


@dataclass(slots=True)
class Leases:
    """By the row where each starts. One that is not in `statuses` is current.

    `waiting` are those in a section of future leases. `billed` is what each pays a year
    beside its rent.
    """

    values: dict[int, Values]
    statuses: dict[int, Status] = field(default_factory=dict)
    waiting: set[int] = field(default_factory=set)
    billed: dict[int, dict[Charge, float]] = field(default_factory=dict)
    # How many units a lease stands for, where that is not one.
    counts: dict[int, int] = field(default_factory=dict)

    def bill(self, number: int, charge: Charge, amount: float) -> None:
        if charge is Charge.RENT:
            lease = self.values[number]
            lease["Rent"] = round(lease.get("Rent", 0.0) + amount, 6)
        else:
            own = self.billed.setdefault(number, {})
            own[charge] = own.get(charge, 0.0) + amount


def assemble_leases(reading: Reading, sections: Sequence[Status | None]) -> Leases:
    """`sections` has the status of the section that each row stands in."""
    charges = reading.charges = sort_charges(reading)
    codes = reading.of("Charge code")
    is_coded = "Rent" in coded_amounts(reading)
    rows = reading.rows.of_kind(RowKind.RECORD, RowKind.CHARGE)
    if is_coded:
        rows = [n for n in rows if charges.get(codes[n], Charge.RENT) is Charge.RENT]
    join_parts(reading, "Area")
    Periods(reading, rows).make_yearly()
    join_parts(reading, "Rent", "Market rent")
    leases = Leases(reading.given(reading.records, OF_LEASE))
    _fill_dates(reading, leases)
    parts = defaultdict(list)
    for number, owner in reading.rows.owners.items():
        parts[owner].append(number)
    steps = stated_steps(reading)
    for number in leases.values if "Charge code" in reading.values else parts:
        _add_parts(reading, leases, number, parts.get(number, ()), steps)
    for title in reading.charge_columns:
        for number, amount in enumerate(reading.of(title)):
            if amount:
                leases.bill(reading.rows.owners.get(number, number), charges[title], amount)
    for number, dated in steps.items():
        _set_steps(reading, leases.values[number], number, dated)
    _settle_statuses(reading, leases, sections)
    return leases


def _fill_dates(reading: Reading, leases: Leases) -> None:
    if "Move in" in reading.values:
        for number, lease in leases.values.items():
            moved = reading.of("Move in")[number]
            if "Lease start" not in lease and moved and moved <= lease.get("Lease end", moved):
                lease["Lease start"] = moved
    terms, worked_out = reading.of("Lease term (months)"), []
    for number, lease in leases.values.items() if any(terms) else ():
        is_blank = reading.facts.of("Lease end")[number] == ""
        if is_blank and "Lease start" in lease and 0 < (terms[number] or 0) < 12_000:
            lease["Lease end"] = months_after(lease["Lease start"], terms[number]) - timedelta(1)
            worked_out.append(number)
    reading.remark("Worked out from the start and the term.", worked_out, "Lease end")


def _add_parts(
    reading: Reading,
    leases: Leases,
    number: int,
    parts: Sequence[int],
    steps: dict[int, dict[date, float]],
) -> None:
    lease, today = leases.values[number], reading.today
    coded, codes = coded_amounts(reading), reading.of("Charge code")
    if "Rent" in coded:
        lease["Rent"] = 0.0
    # The rent as each row gives it, with the first and last day on which it is due.
    rents: list[tuple[date, date, float]] = []
    # A lease that is yet to start is read as it will stand on its first day.
    day = max(today, lease.get("Lease start", today))
    for row in (number, *parts):
        first, last = _in_force(reading, row, row != number)
        for title in dict.fromkeys(("Rent", *coded)):
            amount = reading.of(title)[row]
            charge = reading.charges.get(codes[row]) if title in coded else None
            if not amount or (title == "Charge amount" and charge is Charge.RENT):
                continue
            charge = charge or (Charge.RENT if title == "Rent" else Charge.OTHER)
            if charge is not Charge.RENT:
                leases.bill(number, charge, amount * (first <= day <= last))
            elif row == number or "Rent" in coded or reading.rows.kinds[row] is not RowKind.CHARGE:
                rents.append((first, last, amount))
        if row != number:
            _add_space(reading, lease, row)
    if rents:
        _set_rents(lease, rents, day, steps[number], replacing=_are_steps(reading, parts))


def _in_force(reading: Reading, row: int, is_part: bool) -> tuple[date, date]:
    """A lease's own dates do not limit the rent on its first row: it may be held over."""
    starts = ["Charge start", *(["Step date", "Lease start", "Move in"] if is_part else [])]
    if "Step rent" in reading.values and is_part:
        starts.remove("Step date")
    first = next((day for title in starts if (day := reading.of(title)[row])), date.min)
    return first, reading.of("Charge end")[row] or date.max


def _are_steps(reading: Reading, parts: Sequence[int]) -> bool:
    """A dated row with no space of its own gives the whole rent from that date."""
    areas, first = reading.of("Area"), reading.rows.owners.get(parts[0], 0) if parts else 0
    has_space = any(areas[row] not in (None, areas[first]) for row in parts)
    return not has_space and "Charge end" not in reading.values


def _set_rents(
    lease: Values,
    rents: Sequence[tuple[date, date, float]],
    day: date,
    steps: dict[date, float],
    *,
    replacing: bool,
) -> None:
    start = lease.get("Lease start", date.min)
    rents = [(date.min if first <= start else first, last, rent) for first, last, rent in rents]

    def rent_on(when: date) -> float:
        due = [(first, rent) for first, last, rent in rents if first <= when <= last]
        latest = max((first for first, _ in due), default=date.min)
        return round(sum(rent for first, rent in due if first == latest or not replacing), 6)

    ended = max(last for _, last, _ in rents)
    lease["Rent"] = rent_on(min(day, ended))
    steps.update({first: rent_on(first) for first, _, _ in rents if first > day})


def _add_space(reading: Reading, lease: Values, row: int) -> None:
    """Charges repeat their unit's area, and so do steps; added space has its own."""
    area, end = reading.of("Area")[row], reading.of("Lease end")[row]
    first, unit = reading.rows.owners[row], reading.of("Unit")[row]
    is_other_unit = unit not in (None, reading.of("Unit")[first])
    is_step = reading.of("Rent")[row] and area == reading.of("Area")[first] and not is_other_unit
    if reading.rows.kinds[row] is RowKind.CONTINUATION and not is_step:
        for title in ("Area", "Market rent"):
            if more := reading.of(title)[row]:
                lease[title] = lease.get(title, 0.0) + more
        if is_other_unit and reading.facts.has_unit_code(row) and "Unit" in lease:
            lease["Unit"] = f"{lease['Unit']}, {unit}"[:500]
    elif end and end > lease.get("Lease end", date.max):
        lease["Lease end"] = end
    for title in OF_LEASE:
        if title not in lease and title != "Rent" and reading.of(title)[row] is not None:
            lease[title] = reading.of(title)[row]


def _set_steps(reading: Reading, lease: Values, number: int, steps: dict[date, float]) -> None:
    start = lease.get("Lease start")
    if not lease.get("Rent") and start in steps:
        lease["Rent"] = steps.pop(start)
    try:
        dated = [Dated.build({"date": day, "amount": rent}) for day, rent in steps.items()]
    except InputError:
        text = "A step has a negative rent, or a date out of range. Correct it."
        reading.findings.append(error(text, number, "Rent steps"))
        return
    if dated:
        lease["Rent steps"] = (*lease.get("Rent steps", ()), *dated)


def _stated_statuses(reading: Reading) -> dict[str, Status | None]:
    words = reading.heading("Status").words
    # Under "Vacant" or "Occupied" stands yes or no.
    if_yes = stated_status(words) or Status.CURRENT
    if_no = Status.CURRENT if if_yes is Status.VACANT else Status.VACANT
    flags = {True: if_yes, False: if_no, None: None}
    texts = set(reading.of("Status")) - {None}
    return {text: stated_status(text) or flags[flag_in(as_text(text))] for text in texts}


def _note_unknown(reading: Reading, leases: Leases, texts: set[str]) -> None:
    said = reading.of("Status")
    paying = [n for n, lease in leases.values.items() if said[n] in texts and lease.get("Rent")]
    if paying:
        names = listed(sorted({f'"{said[n][:30]}"' for n in paying}), 5)
        reading.remark(f"Took {names} to mean that the unit is let.", paying, "Status")


def _note_nameless(reading: Reading, leases: Leases) -> None:
    """Among named tenants, a rent with no name or date may be an asking rent."""
    if "Tenant" not in reading.values or "Status" in reading.values or reading.exported:
        return
    nameless = [n for n, lease in leases.values.items() if "Tenant" not in lease]
    paying = [n for n in nameless if leases.values[n].get("Rent") and not reading.facts.is_dated(n)]
    if len(nameless) * 2 < len(leases.values):
        text = 'It is blank, but the rent was counted as in place. Write "Vacant" if it is not.'
        reading.remark(text, paying, "Tenant")


def _moved_out(reading: Reading, leases: Leases) -> set[int]:
    """The tenants who had left when the table was made."""
    made_on, days = min(reading.today, reading.stated_date or date.max), reading.of("Move out")
    return {
        number
        for number, lease in (leases.values.items() if "Move out" in reading.values else ())
        if lease.get("Lease start", date.min) <= (days[number] or date.max) < made_on
    }


def _settle_statuses(reading: Reading, leases: Leases, sections: Sequence[Status | None]) -> None:
    stated, said = _stated_statuses(reading), reading.of("Status")
    no_tenant = without_tenant(reading.of("Tenant"))
    today = reading.today
    has_rents = "Rent" in reading.mapping.columns
    remarks: dict[tuple[str, str], list[int]] = defaultdict(list)
    _note_unknown(reading, leases, {text for text, status in stated.items() if status is None})
    gone = _moved_out(reading, leases)
    _note_nameless(reading, leases)
    for number, lease in leases.values.items():
        starts_later = lease.get("Lease start", today) > today
        is_paying = lease.get("Rent") and lease.get("Market rent") != 0 and not starts_later
        is_paying = is_paying and number not in gone
        if is_paying and not (said[number] or sections[number] or lease.get("Tenant") in no_tenant):
            continue
        status = stated.get(said[number]) or sections[number]
        status = status or (Status.FORMER if number in gone else None)
        if sections[number] is Status.FUTURE:
            # In a list of future residents, the status is that of the unit today.
            status = Status.FUTURE
            leases.waiting.add(number)
        if number in reading.exported:
            status = None
        elif lease.get("Tenant") in no_tenant:
            status, lease["Tenant"] = Status.VACANT, ""
        elif status is Status.VACANT and lease.get("Tenant") and starts_later:
            status = Status.FUTURE
        elif status is Status.FUTURE and _has_started(reading, lease):
            status = None
        elif not lease.get("Rent") and _is_bare(reading, number, lease):
            status = Status.VACANT
        if starts_later and status in (None, Status.CURRENT):
            status = Status.FUTURE
        if status not in (None, Status.CURRENT):
            leases.statuses[number] = status
        if number in reading.exported:
            continue
        if status is Status.VACANT and has_rents:
            if lease.get("Rent"):
                remarks[_ASKING_RENT].append(number)
            vacate(lease, keeps_blank="Rent" in reading.fills)
        elif status is Status.FUTURE and has_rents:
            lease.setdefault("Rent", 0.0)
        if lease.get("Market rent") == 0 and lease.get("Rent"):
            remarks[_NO_MARKET_RENT].append(number)
            del lease["Market rent"]
    for (title, text), numbers in remarks.items():
        reading.remark(text, numbers, title)


_ASKING_RENT = (
    "Rent",
    "The unit is vacant, so its rent is not in place. It counts as market rent where none is "
    "given.",
)
_NO_MARKET_RENT = "Market rent", "0 beside a rent was taken as blank, so the rent stands in."


def vacate(lease: Values, *, keeps_blank: bool = False) -> None:
    if lease.get("Rent", 0) > 0 and not lease.get("Market rent"):
        lease["Market rent"] = lease["Rent"]
    if "Rent" in lease or not keeps_blank:
        lease["Rent"] = 0.0
    if "Tenant" in lease:
        lease["Tenant"] = ""
    for title in (*_TENANCY_DATES, "Rent steps"):
        lease.pop(title, None)


def _has_started(reading: Reading, lease: Values) -> bool:
    """Between the day of the export and the valuation date."""
    exported_on, start = reading.stated_date, lease.get("Lease start")
    return bool(exported_on and start and exported_on < start <= reading.today)


def _is_bare(reading: Reading, number: int, lease: Values) -> bool:
    """A unit with no tenant, no rent and no dates is vacant without saying so."""
    if lease.get("Tenant") or (number, "Rent") in reading.unread or "Rent steps" in lease:
        return False
    if any(title in lease for title in _TENANCY_DATES):
        return False
    return bool(
        {"Area", "Market rent"} & lease.keys() or ("Unit" in lease and "Tenant" in reading.values)
    )
