"""Sorts the charge codes of a rent roll into rent, other income, recoveries and concessions."""

from collections import defaultdict
from collections.abc import Mapping

from propdesk.importing.findings import Finding, Question, Severity, asking, error
from propdesk.importing.records.reading import Reading
from propdesk.importing.records.vocabulary.charges import Charge, charge_named
from propdesk.portfolio.formats import counted, listed
from propdesk.text.words import fold

# An unknown code that brings in more than this part of the rent beside it could be rent itself.
_SMALL = 0.2
TAKEN_AS = {
    Charge.RENT: "rent",
    Charge.OTHER: "other income",
    Charge.RECOVERY: "costs that tenants repay",
    Charge.CONCESSION: "a concession, and not deducted",
    Charge.IGNORE: "no income",
}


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
