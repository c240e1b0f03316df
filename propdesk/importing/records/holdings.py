"""Gathers the leases of a rent roll into properties, each with its own figures."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from propdesk.importing.findings import Question, Remedy, asking, error, note
from propdesk.importing.records.charges import coded_amounts
from propdesk.importing.records.column_cells import ShareOfRent
from propdesk.importing.records.groups import Heads, find_heads
from propdesk.importing.records.lease_assembly import OF_LEASE, Leases, assemble_leases
from propdesk.importing.records.lease_matching import name_key
from propdesk.importing.records.options import RowKind
from propdesk.importing.records.reading import Reading, Values
from propdesk.importing.records.schema import RENT_ROLL
from propdesk.importing.records.successions import Successions
from propdesk.importing.records.vocabulary.charge_codes import Charge
from propdesk.portfolio.limits import same_name
from propdesk.text.words import listed

T = TypeVar("T")

_BILLED = {Charge.OTHER: "Other income", Charge.RECOVERY: "Recoverable costs"}
# A rent roll may give these for each unit.
_ADDITIVE = ("Operating costs", *_BILLED.values(), "Ground rent", "Capital spending")
_OF_PROPERTY = [t for t in RENT_ROLL.fields if t not in (*OF_LEASE, "Property", *_ADDITIVE)]


@dataclass(slots=True)
class Holding:
    """One property's `rows`, its own values with the row that gave each, and its leases."""

    name: str
    rows: list[int] = field(default_factory=list)
    given: Values = field(default_factory=dict)
    places: dict[str, int] = field(default_factory=dict)
    leases: dict[int, Values] = field(default_factory=dict)

    def own(self, column: list[Any]) -> list[Any]:
        """Its rows' values in a column."""
        first, last = self.rows[0], self.rows[-1]
        if last - first + 1 == len(self.rows):
            return column[first : last + 1]
        return [column[number] for number in self.rows]


@dataclass(frozen=True, slots=True)
class Roll:
    holdings: dict[str, Holding]
    leases: Leases
    successors: set[int]


def read_roll(reading: Reading) -> Roll:
    heads = find_heads(reading)
    leases = assemble_leases(reading, _from_then_on(heads.sections, len(reading.table.rows)))
    holdings = _gather(reading, heads)
    _count_units(reading, holdings, leases)
    successions = Successions(reading, leases)
    for holding in holdings.values():
        successions.settle([n for n in holding.rows if n in leases.values])
        holding.leases = {n: leases.values[n] for n in holding.rows if n in leases.values}
    successions.report()
    for title in _OF_PROPERTY:
        if title in reading.values:
            _take_own(reading, list(holdings.values()), title)
    for title in _ADDITIVE:
        if title in reading.values and title not in coded_amounts(reading):
            _take_additive(reading, list(holdings.values()), title)
    _add_billed(reading, holdings, leases)
    return Roll(holdings, leases, successions.successors)


def _from_then_on(changes: Mapping[int, T], length: int) -> list[T | None]:
    values: list[T | None] = []
    current = None
    for number in (*sorted(changes), length):
        values += [current] * (number - len(values))
        current = changes.get(number)
    return values


def _gather(reading: Reading, heads: Heads) -> dict[str, Holding]:
    names, fill = reading.of("Property"), reading.fills.get("Property")
    headed = _from_then_on(heads.properties, len(names))
    head_rows = _from_then_on({number: number for number in heads.properties}, len(names))
    keys, codes = _splitting_keys(reading), reading.of("Property key")
    holdings: dict[str, Holding] = {}
    found: dict[str, Holding] = {}
    carried, nameless, above, named_at = [], [], None, 0
    groups = [n for n in reading.rows.of_kind(RowKind.GROUP) if _gives_own(reading, n)]
    following = dict(zip(groups, (_next_record(reading, n) for n in groups), strict=True))
    for number in sorted((*reading.records, *groups)):
        row = following.get(number, number)
        name = names[row] or fill
        if name is None and above and named_at > (head_rows[row] or 0):
            name = above
            carried.append(number)
        name = name or headed[row]
        if names[row]:
            name = _in_full(names[row], headed[row]) if headed[row] else name
            above = name = keys.get((names[row], codes[row])) or name
            named_at = number
        if name is None:
            nameless += [number] * ((number, "Property") not in reading.unread)
            continue
        if name not in found:
            found[name] = holdings.setdefault(
                same_name(name), Holding(name, given={"Property": name})
            )
        found[name].rows.append(number)
    _report_names(reading, heads, holdings, carried, nameless)
    return holdings


def _in_full(code: str, headed: str | None) -> str:
    """A column may hold only the code of the property that the title names."""
    is_code = re.fullmatch(r"\w*\d\w*", code) and re.search(rf"\b{code}\b", headed or "")
    return headed if headed and is_code else code


def _gives_own(reading: Reading, number: int) -> bool:
    return any(reading.of(title)[number] is not None for title in _OF_PROPERTY)


def _next_record(reading: Reading, number: int) -> int:
    kinds = reading.rows.kinds
    return next((n for n in range(number, len(kinds)) if kinds[n] is RowKind.RECORD), number)


def _splitting_keys(reading: Reading) -> dict[tuple[str, str], str]:
    """New names for two properties of one name. A building's number only parts one property."""
    noun = reading.heading("Property key").words.split()[:1]
    is_part = re.match("building|bldg|gebaude", " ".join(noun))
    if not noun or (is_part and noun != reading.heading("Property").words.split()[:1]):
        return {}
    codes = defaultdict(set)
    for name, key in set(zip(reading.of("Property"), reading.of("Property key"), strict=True)):
        if name and key:
            codes[name].add(key)
    shared = {name: keys for name, keys in codes.items() if len(keys) > 1}
    # A code that differs in nearly every row is a unit's.
    if not shared or sum(map(len, shared.values())) > max(0.6 * len(reading.records), 2):
        return {}
    names = listed([f'"{name}"' for name in sorted(shared)])
    reading.report(
        f"Told apart by their codes: the properties that are all called {names}.", "Property"
    )
    return {(name, key): f"{name} ({key})" for name, keys in shared.items() for key in keys}


def _report_names(
    reading: Reading,
    heads: Heads,
    holdings: Mapping[str, Holding],
    carried: Sequence[int],
    nameless: Sequence[int],
) -> None:
    reading.remark("Blank, so took the property above.", carried, "Property")
    if nameless and not any(reading.of("Property")) and not holdings:
        text = (
            "Nothing in the table names it. Give the property's name, or say which column has it."
        )
        reading.findings.append(error(text, None, "Property", Remedy.FILL, Remedy.MAP))
    elif nameless:
        text = "It is blank, and no row above names a property. Enter the name."
        reading.findings += [error(text, n, "Property", Remedy.FILL) for n in nameless]
    taken = [
        f'"{each.name}"' for each in holdings.values() if each.name in heads.properties.values()
    ]
    if taken and "Property" not in reading.mapping.columns:
        text = f"Took {listed(taken)} from the {heads.source}."
        reading.findings.append(note(text, None, "Property", *[Remedy.FILL] * (len(taken) == 1)))


def _stated(reading: Reading, holding: Holding, title: str) -> dict[int, Any]:
    values = reading.of(title)
    return {n: values[n] for n in holding.rows if values[n] is not None}


def _differ(reading: Reading, holding: Holding, title: str) -> bool:
    distinct = set(holding.own(reading.values[title]))
    distinct.discard(None)
    return len(distinct) > 1 and len(set(map(name_key, distinct))) > 1


def _take_first(reading: Reading, holding: Holding, title: str) -> None:
    for number, value in zip(holding.rows, holding.own(reading.values[title]), strict=True):
        if value is not None:
            holding.given[title], holding.places[title] = value, number
            return


def _count_units(reading: Reading, holdings: Mapping[str, Holding], leases: Leases) -> None:
    """In a unit mix, each row stands for a number of like units."""
    counts = reading.of("Units")
    if not any(counts):
        return
    is_mix = any(_differ(reading, each, "Units") for each in holdings.values())
    words = reading.heading("Rent")
    says_each = "per unit" in words.units or re.search(r"\b(avg|average|each)\b", words.words)
    if not (is_mix or says_each):
        return
    answer = reading.options.per_unit.get("Rent") or ("yes" if says_each else None)
    if answer is None and reading.options.per_unit.get(""):
        answer = reading.options.per_unit[""]
    if answer is None:
        first = next(n for n, count in enumerate(counts) if count)
        text = "Each row stands for several units. Say whether its rent and area are those of one."
        reading.findings.append(asking(Question.PER_UNIT, text, first, "Rent", subject="Rent"))
    if answer == "yes":
        reading.report(
            "Multiplied by the number of units, as were areas and market rents.",
            "Rent",
            Question.PER_UNIT,
        )
        for number, lease in leases.values.items():
            for title in {"Rent", "Market rent", "Area"} & lease.keys():
                lease[title] *= 1 if counts[number] is None else counts[number]
    leases.counts = {n: counts[n] for n in leases.values if counts[n] is not None}
    for holding in holdings.values():
        holding.given["Units"] = sum(_stated(reading, holding, "Units").values())


def _take_own(reading: Reading, holdings: Sequence[Holding], title: str) -> None:
    holdings = [each for each in holdings if title not in each.given]
    stating = [
        each for each in holdings if each.own(reading.values[title]).count(None) < len(each.rows)
    ]
    mixed = [each for each in stating if _differ(reading, each, title)]
    is_guess = title in reading.mapping.loose
    heading = reading.table.label(reading.mapping.columns.get(title, 0))
    if mixed and is_guess and len(mixed) * 4 > len(holdings):
        reading.report(
            f'"{heading}" differs within a property, so it was not used after all.', title
        )
        return
    if mixed and is_guess:
        names = listed([each.name for each in mixed])
        reading.report(
            f'"{heading}" differs within {names}. Give each its own in the editor.', title
        )
    left = {id(each) for each in mixed if is_guess}
    for holding in stating:
        if id(holding) not in left:
            _take_first(reading, holding, title)
    for holding in () if is_guess else mixed:
        _refuse_second(reading, holding, title, everywhere=len(mixed) * 2 > len(holdings))


def _refuse_second(reading: Reading, holding: Holding, title: str, *, everywhere: bool) -> None:
    first, kind = holding.places[title], reading.schema.fields[title].spec.kind
    stated = _stated(reading, holding, title)
    number = next(n for n, value in stated.items() if name_key(value) != name_key(stated[first]))
    one, other = (reading.formats.entry(stated[n], kind) for n in (first, number))
    text = (
        f'"{other}" differs from "{one}" in {reading.table.place([first])}, and a property has '
        "only "
        "one. Make them agree, or leave one blank."
    )
    found = error(text, number, title, cause="differs")
    if everywhere and title not in ("Yield", "Value"):
        # Such as each tenant's share of the costs, under "Share".
        offered = (("", "It is about the units: leave the column out"),)
        found = replace(found, question=Question.COLUMNS, subject=title, offered=offered)
    reading.findings.append(found)


def _take_additive(reading: Reading, holdings: Sequence[Holding], title: str) -> None:
    """Amounts that differ within a property are per unit. Equal ones count once, or are asked."""
    heading = reading.heading(title)
    if title == "Operating costs":
        _mark_shares(reading, title)
    varying = [each for each in holdings if _differ(reading, each, title)]
    is_billed = title in _BILLED.values() and title in reading.mapping.loose
    said = "yes" if heading.per_area or "per unit" in heading.units or is_billed else None
    answer = reading.options.answer(Question.PER_UNIT, title) or said
    summed, doubtful, varies = [], [], {id(each) for each in varying}
    for holding in holdings:
        stated = _stated(reading, holding, title)
        if not stated:
            continue
        _take_first(reading, holding, title)
        first = holding.given[title]
        if isinstance(first, ShareOfRent) and id(holding) not in varies:
            continue
        if "per unit" in heading.units and len(holding.rows) == 1 and answer == "yes":
            holding.given[title] = first * holding.given.get("Units", 1)
        elif id(holding) in varies or (answer == "yes" and len(stated) > 1):
            holding.given[title] = _sum_of_units(reading, holding, title, stated)
            summed.append(holding.name)
        elif varying and answer is None and len(stated) > 1 and first:
            doubtful.append(holding.places[title])
    if summed:
        text = f"Given for each unit, and summed, in {listed(summed)}."
        reading.report(text, title)
    text = (
        "It is the same in each row of this property, though it differs within others. Say "
        "whether it is given for each unit."
    )
    reading.findings += [asking(Question.PER_UNIT, text, n, title, subject=title) for n in doubtful]


def _sum_of_units(
    reading: Reading, holding: Holding, title: str, stated: Mapping[int, float]
) -> float:
    amounts = [
        amount * holding.leases[n].get("Rent", 0) if isinstance(amount, ShareOfRent) else amount
        for n, amount in stated.items()
        if n in holding.leases
    ]
    if title in _BILLED.values() and min(amounts, default=0) < 0:
        credits = [n for n, amount in stated.items() if amount < 0]
        reading.remark(
            "A credit, which was taken as a concession and not deducted.", credits, title
        )
        return round(sum(amount for amount in amounts if amount > 0), 6)
    return round(sum(amounts), 6)


def _mark_shares(reading: Reading, title: str) -> None:
    """Costs of 0.25, or of 25 under "% of rent", are a share of the rent."""
    heading, amounts = reading.heading(title), reading.of(title)
    bare = [each for each in set(amounts) if type(each) is float and each]
    is_said = "percent" in heading.units or re.search(r"\bratio\b|\bof rent\b", heading.words)
    is_small = bare and max(bare) < 1 < 1000 < max(filter(None, reading.of("Rent")), default=0)
    if bare and (is_said or is_small) and not reading.exported:
        per = 1 if max(bare) <= 1 else 100
        reading.values[title] = [
            ShareOfRent(each / per) if type(each) is float else each for each in amounts
        ]
    if any(isinstance(each, ShareOfRent) for each in reading.of(title)):
        reading.report(
            "Given as a share of the rent, and worked out from the rent in place.", title
        )


def _add_billed(reading: Reading, holdings: Mapping[str, Holding], leases: Leases) -> None:
    """Only what the tenants in place are billed counts."""
    for holding in holdings.values() if leases.billed else ():
        paying = [n for n in holding.leases if n in leases.billed and n not in leases.statuses]
        for charge, title in _BILLED.items():
            total = sum(leases.billed[n].get(charge, 0.0) for n in paying)
            if total > 0:
                holding.given[title] = round(holding.given.get(title, 0.0) + total, 6)
                holding.places.setdefault(title, holding.rows[0])
