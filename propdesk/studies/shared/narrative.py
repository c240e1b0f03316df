"""Sentences about a valuation that several studies need."""

from collections.abc import Iterable
from itertools import chain

import numpy as np

from propdesk.analytics.arrays import floats
from propdesk.portfolio import Lead
from propdesk.portfolio.properties import rate_field
from propdesk.studies.results import StudyResult
from propdesk.studies.study import Context
from propdesk.text.words import counted, listed
from propdesk.valuation import Valuation
from propdesk.valuation.remarks import Remark, sentences

_MOST_NAMED = 10
SHARE_DURATION_WARNING = (
    "A flow-through duration is not the fall to expect when rates rise a point. Blitzer and Dash "
    "(2005) meant it for allocation over three years or more. Their own figure was 19 years, yet "
    "they measured a fall of only 2.7% a point: the empirical duration."
)


def lacks_properties(context: Context) -> StudyResult | None:
    """The result to give when there is nothing to study."""
    if not context.portfolio.properties:
        finding = "There are no properties yet. Import a rent roll, or add a property."
        return StudyResult(finding, needs="properties")
    if not context.valuation.properties.valued.any():
        finding = "No property can be valued yet. The notes say what each one needs."
        return StudyResult(finding, notes=fault_notes(context.valuation), needs="corrections")
    return None


def lacks_value(context: Context, name: str) -> StudyResult:
    finding = f"There is no value yet for {name}. The notes say what it needs."
    notes = fault_notes(context.valuation)
    return lacks_properties(context) or StudyResult(finding, notes=notes, needs="corrections")


def incomplete(valuation: Valuation) -> str:
    """What the totals leave out; empty if nothing."""
    book = valuation.properties
    names = [book.properties[row].name for row in np.flatnonzero(~book.valued).tolist()]
    if not names:
        return ""
    count = counted(len(names), "property", "properties")
    return (
        f"Incomplete: totals, equity and LTV leave out {count}"
        f" that could not be valued ({listed(names, 3)}), but count every loan."
    )


def basis(lead: Lead) -> str:
    if lead is Lead.EFFECTIVE:
        return (
            "Yields are assumed to move one for one with rates, and indexed rents, costs and "
            "growth to respond."
        )
    return "Yields are assumed to move one for one with rates, with cash flows held fixed."


def caveat(valuation: Valuation) -> str:
    return f"{incomplete(valuation)} {basis(valuation.lead)}".strip()


def moves(change: float, amount: str) -> str:
    """Such as "takes 5% off", to stand before what it is taken off."""
    return f"takes {amount} off" if change <= 0 else f"adds {amount} to"


def rate_rise_finding(context: Context) -> str:
    valuation, formats = context.valuation, context.formats
    assets, debt = valuation.revalue(valuation.whole(), np.array([0.0, 0.01]))
    equity = assets - debt

    def effect(values: np.ndarray, of: str) -> str:
        change = float(values[1] - values[0])
        amount = context.money(abs(change))
        if values[0] > 0:
            amount = f"{formats.percent(abs(change) / values[0], 1)} ({amount})"
        return f"{moves(change, amount)} {of}"

    if not assets.any():
        return "The properties have no value yet. Enter their rents."
    if not debt[0]:
        return f"A 1-point rise in rates {effect(assets, 'your properties')}."
    of_equity = "your equity" if equity[0] > 0 else "your equity, which is already below zero"
    return (
        f"A 1-point rise in rates {effect(equity, of_equity)}, "
        f"and {effect(assets, 'your properties')}."
    )


def _capped(notes: list[str], rest: str) -> list[str]:
    extra = len(notes) - _MOST_NAMED
    return notes if extra <= 1 else [*notes[:_MOST_NAMED], rest.format(extra)]


def fault_notes(valuation: Valuation) -> list[str]:
    book = valuation.properties
    notes = [
        f"{subject.name} could not be valued. " + " ".join(f.describe(subject) for f in faults[:3])
        for subject, faults in zip(book.properties, book.faults, strict=True)
        if faults
    ]
    return _capped(notes, "{} more properties could not be valued; each is marked in the window.")


def reconciliation_notes(context: Context, rows: Iterable[int]) -> list[str]:
    """The gap wherever a property has both a valuer's figure and a rate."""
    book = context.valuation.properties
    stated = [row for row in rows if book.properties[row].value is not None]
    given = floats([book.properties[row].value or 0.0 for row in stated])
    held = [book.properties[row].held_value is not None for row in stated]
    by_rate = np.where(
        held,
        book.figure("from_rate")[stated],
        book.exposure.value[stated] / book.figure("share")[stated],
    )
    apart = np.flatnonzero((np.abs(by_rate - given) >= 0.5) & book.valued[stated]).tolist()
    shown = apart if len(apart) <= _MOST_NAMED + 1 else apart[:_MOST_NAMED]
    notes = [_reconciliation(context, stated[each], float(by_rate[each])) for each in shown]
    if more := len(apart) - len(shown):
        notes.append(f"{more} more properties differ from the valuer's figure.")
    return notes


def _reconciliation(context: Context, row: int, own: float) -> str:
    book, formats = context.valuation.properties, context.formats
    subject = book.properties[row]
    stated, by_growth = subject.value or np.nan, rate_field(subject.method) == "discount_rate"
    name, rate = (
        ("discount rate", subject.discount_rate) if by_growth else ("yield", subject.yield_)
    )
    solved = formats.percent(book.figure("rate")[row])
    held = subject.held_value is not None
    return (
        f"{subject.name}: the {name} of {formats.percent(rate)} gives {context.money(own)}, "
        f"{formats.percent(abs(own / stated - 1), 1)} {'above' if own > stated else 'below'} the "
        f"valuer's {context.money(stated)}. "
        + (f"The value is used, at a {name} of {solved}." if held else f"The {name} is used.")
    )


def debt_notes(valuation: Valuation) -> list[str]:
    portfolio, position, security = valuation.portfolio, valuation.by_property(), valuation.security
    under_water = np.flatnonzero((position.equity.value <= 0) & (position.face_debt > 0))
    text = "Debt takes the whole value of {}: equity duration is undefined, but DV01 still counts."
    remarks = [Remark(text, "property", portfolio.properties[row].name) for row in under_water]
    part_owned = valuation.properties.figure("share")[security.property] < 1
    text = (
        "On part-owned property, the whole balance of {} counts as yours. Set the loan share if "
        "partners owe some of it."
    )
    loans = [portfolio.loans[row] for row in np.unique(security.loan[part_owned])]
    remarks += [Remark(text, "loan", loan.name) for loan in loans if loan.share == 1]
    return sentences([*valuation.loans.remarks(), *remarks])


def valuation_notes(context: Context) -> list[str]:
    """Everything that the valuation left out or had to assume."""
    valuation = context.valuation
    return [
        *fault_notes(valuation),
        *sentences(chain.from_iterable(valuation.properties.remarks)),
        *reconciliation_notes(context, range(len(valuation.properties.rows))),
        *debt_notes(valuation),
    ]


def property_notes(context: Context, row: int) -> list[str]:
    remarks = context.valuation.properties.remarks[row]
    return [*sentences(remarks), *reconciliation_notes(context, [row])]
