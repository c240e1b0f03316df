"""The reconciliation that ends every import: what was read, beside the file and common sense."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from propdesk.importing.findings import Question, asking, note
from propdesk.importing.records.holdings import Roll
from propdesk.importing.records.options import RowKind
from propdesk.importing.records.reading import Reading, Values
from propdesk.importing.records.stated_totals import Total
from propdesk.importing.records.vocabulary.charge_codes import Charge
from propdesk.importing.records.vocabulary.row_words import Status
from propdesk.portfolio import Portfolio
from propdesk.text.kinds import Kind
from propdesk.text.words import counted

# No lender gives so many years' rent.
_MOST_YEARS_OF_RENT = 40


@dataclass(frozen=True, slots=True)
class Figure:
    key: str
    title: str
    value: float
    kind: Kind = Kind.MONEY


@dataclass(frozen=True, slots=True)
class Proof:
    figures: Sequence[Figure] = ()
    totals: Sequence[Total] = ()
    rows: Mapping[RowKind, Sequence[int]] = field(default_factory=dict)

    @property
    def verdict(self) -> str:
        differing = sum(not each.agrees for each in self.totals)
        if not self.totals:
            return "The table states no totals to check against."
        count = len(self.totals)
        if count == 1:
            return (
                f"What was read {'differs from' if differing else 'agrees with'} the table's total."
            )
        if differing:
            return f"What was read differs from {differing} of the table's {count} totals."
        return f"What was read agrees with each of the table's {count} totals."


def prove(reading: Reading, figures: Sequence[Figure], totals: Sequence[Total]) -> Proof:
    """A difference from a stated total stops the import, until it is mended or accepted."""
    rows = defaultdict(list)
    for number, kind in enumerate(reading.rows.kinds):
        rows[kind].append(number)
    differing = [each for each in totals if not each.agrees]
    if differing:
        _report_differences(reading, differing)
    return Proof(
        figures, totals, {k: rows[k] for k in RowKind if rows[k] and k is not RowKind.BLANK}
    )


def _report_differences(reading: Reading, differing: Sequence[Total]) -> None:
    show = reading.formats.plain
    first, *more = sorted({each.row for each in differing})
    lines = [
        f"{show(each.stated, 2)} for {each.name}, but the rows give {show(each.read, 2)}"
        for each in differing[:3]
    ]
    rest = f" {counted(len(differing) - 3, 'more total')} differ too." if differing[3:] else ""
    said = f"The table states {'; '.join(lines)}.{rest}"
    if reading.options.answer(Question.TOTALS):
        found = note(f"{said} You accepted the difference.", first)
    else:
        remedy = (
            "Check that no row is missing or taken for the wrong kind, or accept the difference."
        )
        found = asking(Question.TOTALS, f"{said} {remedy}", first)
    reading.findings.append(replace(found, more_rows=tuple(more)))


def roll_figures(reading: Reading, roll: Roll) -> list[Figure]:
    statuses, leases = roll.leases.statuses, roll.leases.values
    taken = [n for each in roll.holdings.values() for n, lease in each.leases.items() if lease]
    units = [leases[n] for n in taken if n not in roll.successors]
    paying = [leases[n] for n in taken if n not in statuses and leases[n].get("Rent")]
    others = [n for n in taken if n in statuses]
    waiting = [n for n in others if statuses[n] is Status.FUTURE]
    future = [leases[n] for n in waiting]
    vacant = [n for n in others if statuses[n] is Status.VACANT]
    # In a unit mix, a row stands for more units than one.
    more = {n: count - 1 for n, count in roll.leases.counts.items() if leases.get(n)}
    count = len(units) + sum(more[n] for n in more.keys() - roll.successors)
    let = len(paying) + sum(more[n] for n in more.keys() - statuses if leases[n].get("Rent"))
    sized = [lease for lease in paying if lease.get("Area")]
    rent = _sum(paying, "Rent")
    given = [each.given for each in roll.holdings.values()]
    billed = roll.leases.billed
    concessions = sum(
        each.get(Charge.CONCESSION, 0) for n, each in billed.items() if n not in statuses
    )
    reading.remark(
        "The lease is yet to start and shows no rent, so it adds none while it runs. Enter it.",
        [n for n in waiting if not (leases[n].get("Rent") or leases[n].get("Rent steps"))],
        "Rent",
    )
    _check_sense(reading, paying, [n for n in vacant if not leases[n].get("Market rent")])
    always = [
        Figure("properties", "Properties", len(roll.holdings), Kind.INTEGER),
        Figure("units", "Units", count, Kind.INTEGER),
        Figure("rent_in_place", "Rent in place, a year", rent),
    ]
    if_any = [
        Figure("rent_per_unit", "… for each let unit, a year", rent / (let or 1)),
        Figure("monthly_rent_per_unit", "… for each let unit, a month", rent / 12 / (let or 1)),
        Figure(
            "rent_per_area",
            "… per unit of let area, a year",
            _sum(sized, "Rent") / (_sum(sized, "Area") or 1),
            Kind.CENTS,
        ),
        Figure("area", "Area", _sum(units, "Area")),
        Figure("market_rent", "Market rent, a year", _sum(units, "Market rent")),
        Figure("vacant_units", "Vacant units", len(vacant), Kind.INTEGER),
        Figure("future_leases", "Leases yet to start", len(future), Kind.INTEGER),
        Figure("future_rent", "Rent yet to start, a year", _sum(future, "Rent")),
        Figure(
            "steps",
            "Rent steps",
            sum(len(each.get("Rent steps", ())) for each in leases.values()),
            Kind.INTEGER,
        ),
        Figure("other_income", "Other income, a year", _sum(given, "Other income")),
        Figure(
            "recoverable_costs",
            "Costs that tenants repay, a year",
            _sum(given, "Recoverable costs"),
        ),
        Figure("concessions", "Concessions, a year (not deducted)", abs(concessions)),
    ]
    return always + [each for each in if_any if each.value]


def _sum(records: Sequence[Values], title: str) -> float:
    return round(float(sum([each.get(title, 0.0) for each in records])), 6)


def _check_sense(reading: Reading, paying: Sequence[Values], unpriced: Sequence[int]) -> None:
    reading.remark(
        "Vacant with no market rent, so it adds nothing to the value until you give one.",
        unpriced if "Market rent" not in reading.fills else (),
        "Market rent",
    )
    both = [lease for lease in paying if "Market rent" in lease]
    ratio = _sum(both, "Market rent") / (_sum(both, "Rent") or 1)
    if both and not 1 / 3 < ratio < 3:
        text = f"It is {reading.formats.number(ratio)} times the rent. Check the period of both."
        reading.report(text, "Market rent", Question.RENT_PERIOD)


def loan_figures(reading: Reading, loans: Sequence[Values], portfolio: Portfolio) -> list[Figure]:
    balance = _sum(loans, "Balance")
    interest = sum(each.get("Balance", 0) * each.get("Rate", 0) for each in loans)
    rent = sum(lease.rent for each in portfolio.properties for lease in each.leases)
    figures = [
        Figure("loans", "Loans", len(loans), Kind.INTEGER),
        Figure("loan_balance", "Balance", balance),
        Figure("average_balance", "… for each loan", balance / (len(loans) or 1)),
        Figure("average_rate", "Average rate", interest / (balance or 1), Kind.PERCENT),
    ]
    if rent:
        figures.append(
            Figure(
                "years_of_rent",
                "Balance in years of the portfolio's rent",
                balance / rent,
                Kind.FIGURE,
            )
        )
        if balance > _MOST_YEARS_OF_RENT * rent:
            text = (
                f"The loans come to {reading.formats.number(balance / rent, 0)} years of the "
                "portfolio's rent. Check their scale, and the period of the rents."
            )
            reading.report(text, "Balance", Question.AMOUNTS)
    return figures
