"""The editor of whatever is selected: the portfolio, a property, a lease or a loan."""

from collections.abc import Sequence
from functools import cached_property

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QStackedWidget, QTabWidget, QVBoxLayout, QWidget

from propdesk.model.analyst import Analyst
from propdesk.model.document import Document
from propdesk.model.entries import lease_causes
from propdesk.notes import texts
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
from propdesk.portfolio.checks import Fault, lease_label, property_faults
from propdesk.portfolio.edits import ASSUMPTIONS, PORTFOLIO, Target
from propdesk.portfolio.fields import Record, specs
from propdesk.portfolio.leases import LETTING
from propdesk.portfolio.properties import AT_A_YIELD
from propdesk.studies.shared.totals import Brief, loan_brief, property_brief
from propdesk.text.words import listed
from propdesk.ui.editors.record_form import RecordForm
from propdesk.ui.editors.record_grid import RecordGrid
from propdesk.ui.widgets.controls import Disclosure, label, say, scrolling

_DISCOUNTED = (Method.GROWTH, Method.DCF)
# The main fields of a property, with the methods that use each; None for all.
_MAIN: dict[str, Sequence[Method] | None] = {
    "name": None,
    "sector": None,
    "method": None,
    "yield_": AT_A_YIELD,
    "discount_rate": _DISCOUNTED,
    "exit_yield": None,
    "exit_basis": None,
    "growth": None,
    "value": None,
    "hold_value": (*AT_A_YIELD, *_DISCOUNTED),
    "value_down": (Method.EXTERNAL,),
    "value_up": (Method.EXTERNAL,),
    "shift": (Method.EXTERNAL,),
    "operating_costs": None,
    "share": None,
    "leasehold_end": None,
}
_FOLDED = {
    "Other income and spending": (
        "other_income",
        "ground_rent",
        "recoverable_costs",
        "costs_shared_by",
        "income_loss",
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

_OF_LOAN_TYPES = {
    "base_rate": set(LoanType) - {LoanType.FIXED},
    **{name: {LoanType.FLOATING} for name in ("margin", "rate_cap", "rate_floor")},
    **{
        name: {LoanType.FIXED, LoanType.FLOATING}
        for name in ("prepayment_penalty", "yield_maintenance", "penalty_by_year")
    },
    "next_fixing": {LoanType.PAY_FIXED, LoanType.RECEIVE_FIXED},
}
_RECORDS: dict[str, type[Record]] = {
    "portfolio": Portfolio,
    "assumptions": Assumptions,
    "sector": Letting,
    "lease": Lease,
    **{kind: record for kind, (_, record) in edits.LISTS.items()},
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


class Editor(QWidget):
    """Each page is built when it is first needed."""

    grid_built = Signal(object)

    def __init__(self, analyst: Analyst) -> None:
        super().__init__()
        self._document, self._analyst, self.target = analyst.document, analyst, PORTFOLIO
        self.title, self.figures = label(look="finding"), label()
        self.problem, self.flagged = label(look="error"), label(look="error")
        self.figures.setMinimumHeight(2 * self.fontMetrics().height())
        self.forms: list[RecordForm] = []
        self._by_kind: dict[str, RecordForm] = {}
        self._pages: dict[str, QWidget] = {}
        self._stack = QStackedWidget()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 6, 6, 6)
        for widget in (self.title, self.figures, self.problem, self._stack, self.flagged):
            layout.addWidget(widget)
        self._document.replaced.connect(self._forget)
        analyst.outdated.connect(self.refresh)
        analyst.valued.connect(self.refresh)

    def _watch(self, form: RecordForm) -> RecordForm:
        self.forms.append(form)
        form.refusals_changed.connect(self._show_refusals)
        return form

    def form(self, kind: str) -> RecordForm:
        if kind not in self._by_kind:
            self._by_kind[kind] = self._watch(RecordForm(self._document, _RECORDS[kind]))
        return self._by_kind[kind]

    @cached_property
    def property_page(self) -> PropertyPage:
        page = PropertyPage(self._document)
        for form in page.forms:
            self._watch(form)
        for grid in (page.leases, page.loans):
            self.grid_built.emit(grid)
        return page

    def _build_page(self, kind: str) -> QWidget:
        if kind == "property":
            return self.property_page
        parts: list[QWidget] = [self.form(kind)]
        if kind == "portfolio":
            parts += [label("Assumptions", "heading"), self.form("assumptions")]
        elif kind == "sector":
            parts.insert(0, label("Letting assumptions", "heading"))
        return scrolling(*parts, margin=2)

    def _turn_to(self, kind: str) -> None:
        if kind not in self._pages:
            self._pages[kind] = self._build_page(kind)
            self._stack.addWidget(self._pages[kind])
        self._stack.setCurrentWidget(self._pages[kind])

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
        if self.target.kind == "property":
            self.property_page.setCurrentIndex(0)
            form = self.property_page.forms[0]
        else:
            form = self.form(self.target.kind)
        widget = next(iter(form.editors.values())).widget
        widget.setFocus(Qt.FocusReason.TabFocusReason)  # which also selects its text

    def refresh(self) -> None:
        portfolio, formats = self._document.portfolio, self._document.formats
        record = edits.find(portfolio, self.target)
        if record is None:
            self.target, record = PORTFOLIO, portfolio
        self._turn_to(self.target.kind)
        kind, brief = self.target.kind, self._brief()
        self.title.setText(self._title(record))
        say(
            self.problem, self._show_property(record, brief) if isinstance(record, Property) else ""
        )
        if kind != "property":
            self._show_record(record)
        shown = [f"{f.column.title} {formats.show(f.value, f.column.kind)}" for f in brief.figures]
        figures = " · ".join(each.replace(" ", "\u00a0") for each in shown)
        if self._analyst.context is None and kind in ("property", "lease", "loan"):
            figures = "Updating…"
        elif kind == "lease" and figures:
            figures = f"Property: {figures}"
        say(self.figures, figures)
        self._show_refusals()

    def _brief(self) -> Brief:
        briefs = {"property": property_brief, "lease": property_brief, "loan": loan_brief}
        context, kind = self._analyst.context, self.target.kind
        return briefs[kind](context, self.target.id) if context and kind in briefs else Brief()

    def _title(self, record: Record) -> str:
        target = self.target
        owner = edits.find(self._document.portfolio, Target("property", target.id))
        if isinstance(record, Lease) and isinstance(owner, Property):
            return f"{owner.name}: {lease_label(record, target.position)}"
        if isinstance(record, Letting):
            return target.id
        name = "" if isinstance(record, Portfolio) else getattr(record, "name", "")
        return name or target.kind.capitalize()

    def _show_property(self, subject: Property, brief: Brief) -> str:
        """What keeps it from being valued, beside what is flagged at its fields."""
        faults = property_faults(subject, self._document.portfolio.valuation_date)
        faults += [each for each in brief.faults if each not in faults]
        self.property_page.show_property(subject, faults)
        say(self.property_page.notes, "\n\n".join(texts(brief.notes)))
        blocking = [each for each in faults if each.blocks]
        of_leases = [each.describe(subject) for each in blocking if each.lease is not None]
        return " ".join(["It cannot be valued yet.", *of_leases[:2]]) if blocking else ""

    def _show_record(self, record: Record) -> None:
        form, faults = self.form(self.target.kind), {}
        portfolio = self._document.portfolio
        owner = edits.find(portfolio, Target("property", self.target.id))
        if isinstance(record, Lease) and isinstance(owner, Property):
            faults = lease_causes(owner, self.target.position, portfolio.valuation_date)
        elif isinstance(record, Asset):
            faults = dict.fromkeys(record.lacks, "This type of asset needs it.")
        form.show_record(self.target, record, faults)
        if isinstance(record, Loan):
            for name, types in _OF_LOAN_TYPES.items():
                form.show_field(name, record.type in types)
        elif isinstance(record, Portfolio):
            self.form("assumptions").show_record(ASSUMPTIONS, record.assumptions, {})
