"""The editor of whatever is selected: the portfolio, a property, a lease or a loan."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget, QTabWidget, QVBoxLayout, QWidget

from propdesk.model.analyst import Analyst
from propdesk.portfolio import (
    Asset,
    Assumptions,
    Lease,
    Letting,
    Loan,
    LoanType,
    Method,
    Portfolio,
    Property,
    edits,
)
from propdesk.portfolio.checks import Fault, lease_faults, lease_label, property_faults
from propdesk.portfolio.edits import ASSUMPTIONS, PORTFOLIO, Target
from propdesk.portfolio.fields import specs
from propdesk.portfolio.formats import listed
from propdesk.portfolio.leases import LETTING
from propdesk.studies.summary import Brief, loan_brief, property_brief
from propdesk.ui.grid import RecordGrid
from propdesk.ui.record_form import RecordForm
from propdesk.ui.widgets import Disclosure, label, say, scrolling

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
_OF_LOAN_TYPES = {
    "base_rate": set(LoanType) - {LoanType.FIXED},
    **{name: {LoanType.FLOATING} for name in ("margin", "rate_cap", "rate_floor")},
    "prepayment_penalty": {LoanType.FIXED, LoanType.FLOATING},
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


class Editor(QWidget):
    def __init__(self, analyst: Analyst) -> None:
        super().__init__()
        document = self._document = analyst.document
        self._analyst, self.target = analyst, PORTFOLIO
        self.title, self.figures = label(look="finding"), label()
        self.problem, self.notes = label(look="error"), label(look="muted")
        self.flagged = label(look="error")
        self.figures.setMinimumHeight(2 * self.fontMetrics().height())
        self.portfolio_form = RecordForm(document, Portfolio)
        self.assumptions_form = RecordForm(document, Assumptions)
        self.lease_form, self.loan_form = RecordForm(document, Lease), RecordForm(document, Loan)
        self.item_forms = {
            kind: RecordForm(document, record)
            for kind, (_, record) in edits.LISTS.items()
            if kind != "loan"
        }
        self.sector_form = RecordForm(document, Letting)
        placed = {name for names in (_MAIN, *_FOLDED.values()) for name in names}
        groups = {**_FOLDED, "Other details": tuple(n for n in specs(Property) if n not in placed)}
        self.property_forms = [
            RecordForm(document, Property, list(n)) for n in (_MAIN, *groups.values())
        ]
        self.leases = RecordGrid(document, "lease", of_one_property=True)
        self.loans = RecordGrid(document, "loan", of_one_property=True)

        main, *others = self.property_forms
        folded = [Disclosure(*pair) for pair in zip(groups, others, strict=True)]
        self.property_tabs = QTabWidget()
        self.property_tabs.addTab(scrolling(main, *folded, self.notes), "Details")
        self.property_tabs.addTab(self.leases, "Leases")
        self.property_tabs.addTab(self.loans, "Loans")
        assumed = label("Assumptions", "heading")
        self._pages: dict[str, QWidget] = {
            "portfolio": scrolling(self.portfolio_form, assumed, self.assumptions_form, margin=2),
            "sector": scrolling(
                label("Letting assumptions", "heading"), self.sector_form, margin=2
            ),
            "property": self.property_tabs,
            "lease": scrolling(self.lease_form, margin=2),
            "loan": scrolling(self.loan_form, margin=2),
        }
        self._pages |= {kind: scrolling(form, margin=2) for kind, form in self.item_forms.items()}
        self._stack = QStackedWidget()
        for page in self._pages.values():
            self._stack.addWidget(page)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 6, 6, 6)
        for widget in (self.title, self.figures, self.problem, self._stack, self.flagged):
            layout.addWidget(widget)
        for form in self.forms:
            form.refusals_changed.connect(self._show_refusals)
        document.replaced.connect(self._forget)
        analyst.outdated.connect(self.refresh)
        analyst.valued.connect(self.refresh)

    @property
    def forms(self) -> list[RecordForm]:
        own = [self.portfolio_form, self.assumptions_form, self.lease_form, self.loan_form]
        return [*own, self.sector_form, *self.item_forms.values(), *self.property_forms]

    def refusals(self) -> str:
        """A sentence on the entries that are flagged, wherever they are; empty if none."""
        places = [
            f"{spec.title} of {getattr(record, 'name', '') or 'the ' + target.kind}"
            for form in self.forms
            for target, spec in form.refusals
            if (record := edits.find(self._document.portfolio, target))
        ]
        return f"Refused, so the earlier value is in use: {listed(places)}." if places else ""

    def _show_refusals(self) -> None:
        say(self.flagged, self.refusals())

    def _forget(self) -> None:
        self.target = PORTFOLIO
        for form in self.forms:
            form.forget()

    def edit(self, target: Target) -> None:
        self.target = target
        self.refresh()

    def focus_first_field(self) -> None:
        kind = self.target.kind
        self.property_tabs.setCurrentIndex(0)
        forms = {
            "property": self.property_forms[0],
            "lease": self.lease_form,
            "loan": self.loan_form,
        }
        widget = next(iter(forms.get(kind, self.portfolio_form).editors.values())).widget
        widget.setFocus(Qt.FocusReason.TabFocusReason)  # which also selects its text

    def refresh(self) -> None:
        portfolio, context = self._document.portfolio, self._analyst.context
        if edits.find(portfolio, self.target) is None:
            self.target = PORTFOLIO
        target, record = self.target, edits.find(portfolio, self.target)
        self._stack.setCurrentWidget(self._pages[target.kind])
        owner = edits.find(portfolio, Target("property", target.id))
        brief, problem = Brief(), ""
        if isinstance(record, Property):
            brief = property_brief(context, record.id) if context else brief
            title, problem = (
                record.name,
                self._show_property(record, brief.faults or property_faults(record)),
            )
        elif isinstance(record, Lease) and isinstance(owner, Property):
            faults = {each.field: each.cause for each in lease_faults(record, target.position)}
            self.lease_form.show_record(target, record, faults)
            title = f"{owner.name}: {lease_label(record, target.position)}"
            brief = property_brief(context, owner.id) if context else brief
        elif record and target.kind in self.item_forms:
            blank = record.lacks if isinstance(record, Asset) else []
            self.item_forms[target.kind].show_record(
                target, record, dict.fromkeys(blank, "This type of asset needs it.")
            )
            title = getattr(record, "name", "") or target.kind.capitalize()
        elif isinstance(record, Letting):
            self.sector_form.show_record(target, record, {})
            title = target.id
        elif isinstance(record, Loan):
            self.loan_form.show_record(target, record, {})
            for name, types in _OF_LOAN_TYPES.items():
                self.loan_form.show_field(name, record.type in types)
            title, brief = record.name, loan_brief(context, record.id) if context else brief
        else:
            self.portfolio_form.show_record(PORTFOLIO, portfolio, {})
            self.assumptions_form.show_record(ASSUMPTIONS, portfolio.assumptions, {})
            title = "Portfolio"
        formats = self._document.formats
        shown = [f"{f.column.title} {formats.show(f.value, f.column.kind)}" for f in brief.figures]
        of = "Property: " if target.kind == "lease" and shown else ""
        waiting = (
            "Updating…" if context is None and target.kind in ("property", "lease", "loan") else ""
        )
        self.title.setText(title)
        say(self.figures, of + " · ".join(each.replace(" ", "\u00a0") for each in shown) or waiting)
        say(self.problem, problem)
        self._show_refusals()
        say(self.notes, "\n\n".join(brief.notes))

    def _show_property(self, subject: Property, faults: Sequence[Fault]) -> str:
        own = {each.field: each.cause for each in faults if each.lease is None}
        for form in self.property_forms:
            form.show_record(self.target, subject, own)
        for name, methods in _MAIN.items():
            used = methods is None or subject.method in methods
            needed = name != "hold_value" or subject.value is not None
            self.property_forms[0].show_field(name, used and needed)
        loans = sum(subject.id in loan.secured_on for loan in self._document.portfolio.loans)
        self.property_tabs.setTabText(1, f"Leases ({len(subject.leases)})")
        self.property_tabs.setTabText(2, f"Loans ({loans})")
        for grid in (self.leases, self.loans):
            grid.show_property(subject.id)
        of_leases = [each.describe(subject) for each in faults if each.lease is not None]
        return " ".join(["It cannot be valued yet.", *of_leases[:2]]) if faults else ""
