"""Sorts a rent roll's charges into rent, other income, recoveries and concessions."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from propdesk.importing.findings import Finding, Question, Severity, asking, error
from propdesk.importing.records import field_values, headings
from propdesk.importing.records.options import Options, RowKind
from propdesk.importing.records.reading import Reading
from propdesk.importing.records.row_facts import RowFacts
from propdesk.importing.records.row_kinds import Rows
from propdesk.importing.records.schema import RENT_ROLL, ImportField
from propdesk.importing.records.vocabulary import charge_codes
from propdesk.importing.records.vocabulary.charge_codes import Charge, charge_named
from propdesk.text.numbers import roughly
from propdesk.text.words import counted, fold, listed

# An unknown code that brings in more than this part of the rent beside it could be rent itself.
_SMALL = 0.2
TAKEN_AS = {
    Charge.RENT: "rent",
    Charge.OTHER: "other income",
    Charge.RECOVERY: "costs that tenants repay",
    Charge.CONCESSION: "a concession, and not deducted",
    Charge.IGNORE: "no income",
}

_SAMPLED = 200


def coded_amounts(reading: Reading) -> list[str]:
    """The titles of the columns whose amounts the codes describe."""
    if "Charge code" not in reading.values:
        return []
    if "Charge amount" in reading.values:
        return ["Charge amount"]
    return [title for title in ("Rent", "Other income") if title in reading.values]


def sort_charges(reading: Reading) -> dict[str, Charge]:
    """What each code is for. Sizes are compared as written, so no period need be known yet."""
    by_lease = _amounts_by_lease(reading)
    answered = {fold(code): Charge(answer) for code, answer in reading.options.charges.items()}
    _check_answers(
        reading,
        {fold(each or "") for each in (*set(reading.of("Charge code")), *reading.table.headings)},
    )
    named = {code: answered.get(fold(code)) or charge_named(code) for code in by_lease}
    rents: dict[int, float] = defaultdict(float)
    if by_lease and "Rent" not in coded_amounts(reading):
        rents.update({n: rent for n in reading.records if (rent := reading.of("Rent")[n])})
    for code in (code for code, charge in named.items() if charge is Charge.RENT):
        for lease, amount in by_lease[code].items():
            rents[lease] += amount
    found = {}
    for code, amounts in by_lease.items():
        total, charge = sum(amounts.values()), named[code]
        if fold(code) in answered:
            found[code] = answered[fold(code)]
        elif total < 0 and charge is not Charge.IGNORE:
            found[code] = Charge.CONCESSION
        elif charge or total <= _SMALL * sum(rents.values()) * _reach(amounts, rents):
            found[code] = charge or Charge.OTHER
        else:
            # A lease that pays nothing else is likelier to be paying rent.
            found[code] = Charge.OTHER if amounts.keys() <= rents.keys() else Charge.RENT
            _ask(reading, code, amounts, found[code])
    _report(reading, {code: (found[code], sum(by_lease[code].values())) for code in found})
    return found


def _reach(amounts: Mapping[int, float], rents: Mapping[int, float]) -> float:
    """An extra that few leases pay is judged against more rent than theirs, but not all of it."""
    return float((len(amounts) / max(len(rents), len(amounts))) ** 0.5)


def _amounts_by_lease(reading: Reading) -> dict[str, dict[int, float]]:
    owners, titles = reading.rows.owners, coded_amounts(reading)
    found: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for number, code in enumerate(reading.of("Charge code") if titles else ()):
        if code and (amount := sum(reading.of(title)[number] or 0 for title in titles)):
            found[code][owners.get(number, number)] += amount
    for title in reading.charge_columns:
        for number, amount in enumerate(reading.of(title)):
            if amount:
                found[title][owners.get(number, number)] += amount
    return found


def _check_answers(reading: Reading, known: set[str]) -> None:
    for code in reading.options.charges:
        if fold(code) not in known and code not in reading.options.remembered:
            codes = sorted({f'"{each}"' for each in reading.of("Charge code") if each})
            choose = f"Choose from {listed(codes, 30)}." if codes else "Give a column's heading."
            reading.findings.append(error(f'The table has no charge "{code}". {choose}'))


def _ask(reading: Reading, code: str, amounts: Mapping[int, float], likely: Charge) -> None:
    text = (
        f'"{code}" is not a charge that propdesk knows, and it is large: '
        f"{reading.formats.number(sum(amounts.values()))} in {counted(len(amounts), 'lease')}. Say "
        "what it is for."
    )
    answers = sorted(dict(Question.CHARGES.value), key=lambda answer: answer != likely)
    reading.findings.append(
        asking(Question.CHARGES, text, min(amounts), subject=code, answers=answers)
    )


def _report(reading: Reading, taken: Mapping[str, tuple[Charge, float]]) -> None:
    for code, (charge, total) in taken.items():
        text = f'Took "{code}" ({reading.formats.number(total)} as written) as {TAKEN_AS[charge]}.'
        reading.findings.append(
            Finding(Severity.NOTE, text, question=Question.CHARGES, subject=code)
        )


def charge_columns(
    facts: RowFacts, rows: Rows, options: Options, used: Collection[int]
) -> Iterator[tuple[ImportField, int]]:
    """Each as a field of its own, with its column."""
    table = facts.table
    if table.schema is not RENT_ROLL or "Rent" not in facts.columns:
        return
    sample = rows.of_kind(RowKind.RECORD)[:_SAMPLED]
    free = [at for at in range(len(table.labels)) if at not in used]
    amounts = [at for at in free if _holds_amounts(facts, at, sample)]
    whole = [at for at in amounts if not headings.parse_heading(table.headings[at]).per_area]
    adding_up = _parts_of_total(facts, whole, sample)
    answered = set(map(fold, options.charges))
    taken = [table.headings[at] for at in facts.columns.values()]
    for at in free:
        text = table.headings[at]
        is_named = at in amounts and _names_a_charge(text) and not _is_twin(text, taken)
        is_named = is_named and not _is_within_rent(facts, at, amounts, sample)
        is_charge = is_named or at in adding_up or fold(text) in answered
        if is_charge and text and text not in RENT_ROLL.roles and text not in taken:
            like = RENT_ROLL.clues["Charge amount"]
            taken.append(text)
            yield replace(like, spec=replace(like.spec, label=text)), at


def _holds_amounts(facts: RowFacts, at: int, sample: Sequence[int]) -> bool:
    cells = [cell for n in sample if not field_values.is_blank(cell := facts.table.columns[at][n])]
    numbers = [roughly(cell) for cell in cells]
    return None not in numbers and any(numbers) and not any(str(c).endswith("%") for c in cells)


def _names_a_charge(text: str) -> bool:
    """Another column of rent is the same rent in another form, unless a total says otherwise."""
    heading = headings.parse_heading(text)
    charge = charge_codes.charge_named(heading.words)
    is_subsidy = re.search(r"subsid|\bhap\b", heading.words)
    if charge in (None, Charge.IGNORE) or (charge is Charge.RENT and not is_subsidy):
        return False
    if heading.per_area or "percent" in heading.units:
        return False
    if re.search(charge_codes.NO_CHARGE_HEADING, heading.words) and not heading.period:
        return False
    return bool(re.search(charge_codes.CHARGE_HEADING, heading.words))


def _is_within_rent(
    facts: RowFacts, at: int, amounts: Sequence[int], sample: Sequence[int]
) -> bool:
    """A contract rent is what the tenant pays and the subsidy together."""
    columns, rents = facts.table.columns, facts.of("Rent")
    rests = [(roughly(rents[n]) or 0) - (roughly(columns[at][n]) or 0) for n in sample]
    return any(
        all(
            abs((roughly(columns[other][n]) or 0) - rest) < 0.51
            for n, rest in zip(sample, rests, strict=True)
        )
        for other in amounts
        if other != at
    )


def _is_twin(text: str, taken: Sequence[str]) -> bool:
    """Whether it is a column that is read already, over another period."""
    keys = set(headings.parse_heading(text).keys)
    return any(keys.intersection(headings.parse_heading(other).keys) for other in taken)


def _parts_of_total(facts: RowFacts, amounts: Sequence[int], sample: Sequence[int]) -> list[int]:
    """The columns next to the rent that, with it, give the column of total charges."""
    if "Total charges" not in facts.columns or "Charge code" in facts.columns:
        return []
    columns, rent = facts.table.columns, facts.columns["Rent"]
    titles = ("Rent", "Other income", "Recoverable costs")
    read = [facts.columns[title] for title in titles if title in facts.columns]
    after = [at for at in amounts if at > rent]
    before = [at for at in amounts if at < rent][::-1]
    for back in range(min(len(before), 12) + 1):
        for ahead in range(len(after) + 1):
            parts = [*before[:back], *after[:ahead]]
            if all(
                abs(
                    sum(roughly(columns[at][n]) or 0 for at in (*read, *parts))
                    - (roughly(facts.of("Total charges")[n]) or 0)
                )
                < 0.51
                for n in sample
            ):
                return parts
    return []
