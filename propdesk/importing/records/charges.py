"""Sorts the charge codes of a rent roll into rent, other income, recoveries and concessions."""

from collections import defaultdict
from collections.abc import Mapping

from propdesk.importing.findings import Finding, Question, Severity, asking, error
from propdesk.importing.records.reading import Reading
from propdesk.importing.records.vocabulary.charges import Charge, charge_named
from propdesk.portfolio.formats import listed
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
    codes, titles = reading.of("Charge code"), coded_amounts(reading)
    by_lease: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for number, code in enumerate(codes):
        if code and (amount := sum(reading.of(title)[number] or 0 for title in titles)):
            by_lease[code][reading.rows.owners.get(number, number)] += amount
    answered = {fold(code): Charge(answer) for code, answer in reading.options.charges.items()}
    _check_answers(reading, {fold(each or "") for each in (*set(codes), *reading.table.headings)})
    named = {code: answered.get(fold(code)) or charge_named(code) for code in by_lease}
    rents: dict[int, float] = defaultdict(float)
    for code in (code for code, charge in named.items() if charge is Charge.RENT):
        for lease, amount in by_lease[code].items():
            rents[lease] += amount
    if titles == ["Charge amount"]:
        rents.update({n: rent for n in reading.records if (rent := reading.of("Rent")[n])})
    found = {}
    for code, amounts in by_lease.items():
        total, charge = sum(amounts.values()), named[code]
        beside = sum(rents.get(lease, 0) for lease in amounts)
        is_small = total <= _SMALL * beside
        if fold(code) in answered:
            found[code] = answered[fold(code)]
        elif total < 0 and charge is not Charge.IGNORE:
            found[code] = Charge.CONCESSION
        elif charge or is_small:
            found[code] = charge or Charge.OTHER
        else:
            found[code] = Charge.OTHER if beside else Charge.RENT
            _ask(reading, code, amounts, beside)
    _report(reading, {code: (found[code], sum(by_lease[code].values())) for code in found})
    return found


def _check_answers(reading: Reading, known: set[str]) -> None:
    for code in reading.options.charges:
        if fold(code) not in known and code not in reading.options.remembered:
            codes = sorted({f'"{each}"' for each in reading.of("Charge code") if each})
            choose = f"Choose from {listed(codes, 30)}." if codes else "Give a column's heading."
            reading.findings.append(error(f'The table has no charge "{code}". {choose}'))


def _ask(reading: Reading, code: str, amounts: Mapping[int, float], beside: float) -> None:
    total = reading.formats.number(sum(amounts.values()))
    size = "beside rents of " + reading.formats.number(beside) if beside else "and no other rent"
    text = f'"{code}" is not a code that propdesk knows. It has amounts of {total}, {size}. Say what it is for.'
    answers = ("other", "rent") if beside else ("rent", "other")
    first = reading.of("Charge code").index(code)
    reading.findings.append(
        asking(
            Question.CHARGES,
            text,
            first,
            "Charge code",
            subject=code,
            answers=(*answers, "recovery", "ignore"),
        )
    )


def _report(reading: Reading, coded: Mapping[str, tuple[Charge, float]]) -> None:
    in_columns = {
        title: (charge, sum(filter(None, reading.of(title))))
        for title, charge in reading.charges.items()
    }
    for code, (charge, total) in {**coded, **in_columns}.items():
        text = f'Took "{code}" ({reading.formats.number(total)} as written) as {TAKEN_AS[charge]}.'
        reading.findings.append(
            Finding(Severity.NOTE, text, question=Question.CHARGES, subject=code)
        )
