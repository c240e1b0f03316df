"""A form bound to one record of the open document."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Signal

from propdesk.model.document import Document
from propdesk.model.entries import entry_text, entry_value
from propdesk.portfolio import Assumptions, Lease, Loan, Method, Property, edits
from propdesk.portfolio.edits import Target
from propdesk.portfolio.fields import Record, specs
from propdesk.text.kinds import FieldSpec, Kind
from propdesk.ui.widgets.form import Form


class RecordForm(Form):
    """Refused entries stay with their records, also while another record is shown."""

    refusals_changed = Signal()

    def __init__(
        self, document: Document, record: type[Record], names: Sequence[str] | None = None
    ) -> None:
        fields = specs(record)
        super().__init__([fields[name] for name in names or fields], self._commit)
        self._document = document
        self._target: Target | None = None
        self.refusals: dict[tuple[Target, FieldSpec], str] = {}
        for editor in self.editors.values():
            editor.entered.connect(self._note_refusals)

    def forget(self) -> None:
        self._target, self.refusals = None, {}

    def _note_refusals(self) -> None:
        if self._target:
            before = self.refusals
            self.refusals = {key: text for key, text in before.items() if key[0] != self._target}
            refused = (each for each in self.editors.values() if each.refused)
            self.refusals |= {(self._target, each.spec): each.text() for each in refused}
            if self.refusals != before:
                self.refusals_changed.emit()

    def show_record(self, target: Target, record: Record, faults: Mapping[str, str]) -> None:
        portfolio, formats = self._document.portfolio, self._document.formats
        afresh, self._target = target != self._target, target
        for name, editor in self.editors.items():
            text = entry_text(portfolio, formats, editor.spec, getattr(record, name))
            hint = self._hint(record, editor.spec)
            editor.show_text(text, afresh=afresh, hint=hint, fault=faults.get(name, ""))
            if afresh and (target, editor.spec) in self.refusals:
                editor.put_back(self.refusals[target, editor.spec])
            if afresh and name == "sector":
                editor.suggest(sorted({each.sector for each in portfolio.properties} - {""}))
            elif afresh and editor.spec.kind is Kind.PROPERTIES:
                editor.suggest([each.name for each in portfolio.properties])
        self._note_refusals()

    def _hint(self, record: Record, spec: FieldSpec) -> str:
        """What a blank field stands for."""
        formats = self._document.formats
        portfolio, assumed = self._document.portfolio, self._document.portfolio.assumptions
        needed = spec.name == "growth" and getattr(record, "method", None) is Method.GROWTH
        inherits = spec.name in specs(Assumptions) and not isinstance(record, Assumptions)
        if inherits and spec.optional and self._target and not needed:
            owner = edits.find(portfolio, Target("property", self._target.id))
            above = owner if isinstance(owner, Property) and self._target.kind != "sector" else None
            return formats.entry(assumed.in_force(spec.name, above), spec.kind)
        if spec.kind is Kind.SCHEDULE:
            return "date: amount; …"
        if spec.kind is Kind.PERCENTS:
            return "this year; next year; …"
        if isinstance(record, Lease) and spec.name == "market_rent" and not record.steps:
            return formats.entry(record.rent, spec.kind)
        if isinstance(record, Loan) and spec.name == "market_rate" and not record.base_rate:
            return formats.entry(record.rate, spec.kind)
        words = {"amortisation_years": "Interest only", "secured_on": "The portfolio's own"}
        pattern = formats.date_separator.join(
            each * (4 if each == "y" else 2) for each in formats.date_order
        )
        return pattern if spec.kind is Kind.DATE else words.get(spec.name, "")

    def _commit(self, spec: FieldSpec, text: str) -> None:
        document = self._document
        if self._target and edits.find(document.portfolio, self._target):
            value = entry_value(document.portfolio, document.formats, spec, text)
            document.change(f"Edit {spec.title}", {self._target: {spec.name: value}})
