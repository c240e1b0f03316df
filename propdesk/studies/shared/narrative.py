"""Sentences about a valuation that several studies need."""

from collections.abc import Iterable
from itertools import chain

import numpy as np

from propdesk.analytics.arrays import floats
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind, about
from propdesk.portfolio import Lead
from propdesk.portfolio.properties import rate_field
from propdesk.studies.results import StudyResult
from propdesk.studies.study import Context
from propdesk.text.words import counted, listed
from propdesk.valuation import Valuation
from propdesk.valuation.remarks import Remark, notes_of

_MOST_NAMED = 10
_CORRECT = Remedy("corrections")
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


def incomplete_notes(valuation: Valuation) -> list[Note]:
    text = incomplete(valuation)
    return [Note(NoteKind.LEFT_OUT, text, remedy=_CORRECT)] if text else []


def fault_notes(valuation: Valuation) -> list[Note]:
    book, notes = valuation.properties, []
    for subject, faults in zip(book.properties, book.faults, strict=True):
        if faults:
            causes = " ".join(each.describe(subject) for each in faults[:3])
            text = f"{subject.name} could not be valued. {causes}"
            notes.append(Note(NoteKind.LEFT_OUT, text, about("property", subject.name), _CORRECT))
    named, rest = notes[:_MOST_NAMED], notes[_MOST_NAMED:]
    if len(rest) <= 1:
        return notes
    text = f"{len(rest)} more properties could not be valued; each is marked in the window."
    names = [name for each in rest for name in each.subject.names]
    return [*named, Note(NoteKind.LEFT_OUT, text, about("property", *names), _CORRECT)]


def reconciliation_notes(context: Context, rows: Iterable[int]) -> list[Note]:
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
    if rest := [book.properties[stated[each]].name for each in apart[len(shown) :]]:
        text = f"{len(rest)} more properties differ from the valuer's figure."
        notes.append(Note(NoteKind.UNUSED, text, about("property", *rest)))
    return notes


def _reconciliation(context: Context, row: int, own: float) -> Note:
    book, formats = context.valuation.properties, context.formats
    subject = book.properties[row]
    stated, by_growth = subject.value or np.nan, rate_field(subject.method) == "discount_rate"
    name, rate = (
        ("discount rate", subject.discount_rate) if by_growth else ("yield", subject.yield_)
    )
    solved = formats.percent(book.figure("rate")[row])
    held = subject.held_value is not None
    text = (
        f"{subject.name}: the {name} of {formats.percent(rate)} gives {context.money(own)}, "
        f"{formats.percent(abs(own / stated - 1), 1)} {'above' if own > stated else 'below'} the "
        f"valuer's {context.money(stated)}. "
        + (f"The value is used, at a {name} of {solved}." if held else f"The {name} is used.")
    )
    return Note(NoteKind.UNUSED, text, about("property", subject.name))


def debt_notes(valuation: Valuation) -> list[Note]:
    portfolio, position, security = valuation.portfolio, valuation.by_property(), valuation.security
    under_water = np.flatnonzero((position.equity.value <= 0) & (position.face_debt > 0))
    note = Note(
        NoteKind.UNDEFINED,
        "Debt takes the whole value of {}: equity duration is undefined, but DV01 still counts.",
    )
    remarks = [Remark(note, "property", portfolio.properties[row].name) for row in under_water]
    part_owned = valuation.properties.figure("share")[security.property] < 1
    note = Note(
        NoteKind.ASSUMED,
        "On part-owned property, the whole balance of {} counts as yours. Set the loan share if "
        "partners owe some of it.",
        remedy=Remedy("loans", "share"),
    )
    loans = [portfolio.loans[row] for row in np.unique(security.loan[part_owned])]
    remarks += [Remark(note, "loan", loan.name) for loan in loans if loan.share == 1]
    return notes_of([*valuation.loans.remarks(), *remarks])


def valuation_notes(context: Context) -> list[Note]:
    """Everything that the valuation left out or had to assume."""
    valuation = context.valuation
    return [
        *fault_notes(valuation),
        *notes_of(chain.from_iterable(valuation.properties.remarks)),
        *reconciliation_notes(context, range(len(valuation.properties.rows))),
        *debt_notes(valuation),
    ]


def property_notes(context: Context, row: int) -> list[Note]:
    remarks = context.valuation.properties.remarks[row]
    return [*notes_of(remarks), *reconciliation_notes(context, [row])]
