"""A property in the editor: its details, its leases and its loans."""

from collections.abc import Sequence

from PySide6.QtWidgets import QTabWidget

from propdesk.model.document import Document
from propdesk.portfolio import Assumptions, Method, Property
from propdesk.portfolio.checks import Fault
from propdesk.portfolio.edits import Target
from propdesk.portfolio.fields import specs
from propdesk.portfolio.leases import LETTING
from propdesk.ui.grid import RecordGrid
from propdesk.ui.record_form import RecordForm
from propdesk.ui.widgets import Disclosure, label, scrolling

_BY_YIELD = (Method.CAPITALISATION, Method.TERM_AND_REVERSION)
_DISCOUNTED = (Method.GROWTH, Method.DCF)
# The main fields of a property, with the methods that use each; None for all.
_MAIN: dict[str, Sequence[Method] | None] = {
    "name": None,
    "sector": None,
    "method": None,
    "yield_": _BY_YIELD,
    "discount_rate": _DISCOUNTED,
    "exit_yield": None,
    "growth": None,
    "value": None,
    "hold_value": (*_BY_YIELD, *_DISCOUNTED),
    "value_down": (Method.EXTERNAL,),
    "value_up": (Method.EXTERNAL,),
    "shift": (Method.EXTERNAL,),
    "operating_costs": None,
    "share": None,
}
_FOLDED = {
    "Other income and spending": (
        "other_income",
        "ground_rent",
        "recoverable_costs",
        "capital_spending",
        "capital_projects",
    ),
    "Own assumptions": tuple(
        name
        for name in specs(Assumptions)
        if name in specs(Property) and name not in (*_MAIN, *LETTING)
    ),
    "Letting assumptions": LETTING,
    "Market risk": ("market_sector", "yield_beta", "yield_correlation", "yield_volatility"),
}


class PropertyPage(QTabWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self.notes = document, label(look="muted")
        placed = {name for names in (_MAIN, *_FOLDED.values()) for name in names}
        groups = {**_FOLDED, "Other details": tuple(n for n in specs(Property) if n not in placed)}
        self.forms = [RecordForm(document, Property, list(n)) for n in (_MAIN, *groups.values())]
        self.leases = RecordGrid(document, "lease", of_one_property=True)
        self.loans = RecordGrid(document, "loan", of_one_property=True)
        main, *others = self.forms
        folded = [Disclosure(*pair) for pair in zip(groups, others, strict=True)]
        self.addTab(scrolling(main, *folded, self.notes), "Details")
        self.addTab(self.leases, "Leases")
        self.addTab(self.loans, "Loans")

    def show_property(self, subject: Property, faults: Sequence[Fault]) -> None:
        own = {each.field: each.cause for each in faults if each.lease is None}
        for form in self.forms:
            form.show_record(Target("property", subject.id), subject, own)
        for name, methods in _MAIN.items():
            used = methods is None or subject.method in methods
            needed = name != "hold_value" or subject.value is not None
            self.forms[0].show_field(name, used and needed)
        loans = sum(subject.id in loan.secured_on for loan in self._document.portfolio.loans)
        self.setTabText(1, f"Leases ({len(subject.leases)})")
        self.setTabText(2, f"Loans ({loans})")
        for grid in (self.leases, self.loans):
            grid.show_property(subject.id)
