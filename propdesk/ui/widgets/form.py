"""A form made from a record's fields. A wrong entry is flagged and stays to be corrected."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QCompleter, QFormLayout, QHBoxLayout, QWidget

from propdesk.model.entries import choices, tooltip
from propdesk.portfolio import InputError
from propdesk.portfolio.fields import cause_of
from propdesk.studies.study import Option
from propdesk.text.kinds import NUMERIC, FieldSpec, Kind, with_unit
from propdesk.ui.widgets.controls import (
    ComboBox,
    LineEdit,
    MultiChoice,
    column,
    label,
    menu_text,
    restyle,
    say,
)

_WIDEST_LINE = 740
_DIGITS = {Kind.DATE: 12, Kind.PERIOD: 10, Kind.MONEY: 13, Kind.TEXT: 18, Kind.BY_NAME: 26}

Commit = Callable[[FieldSpec, str], None]


class FieldEditor(QObject):
    """One field. Whatever the widget, `commit` gets text, and raises InputError to refuse it."""

    entered = Signal()

    def __init__(
        self, spec: FieldSpec, commit: Commit, parent: QObject, inline: bool = False
    ) -> None:
        super().__init__(parent)
        self.spec, self._commit = spec, commit
        self._shown = self._refusal = self._fault = ""
        self.widget: ComboBox | LineEdit
        if spec.kind is Kind.PICKS:
            self.widget = MultiChoice()
            self.widget.changed.connect(self.enter)
        elif choices(spec) or spec.kind is Kind.PICK:
            longest = max(map(len, choices(spec)), default=0) * 4 // 5 if inline else 11
            self.widget = ComboBox(letters=22 if spec.kind is Kind.PICK else longest)
            for text in choices(spec):
                self.widget.addItem(text or spec.blank, text)
            self.widget.activated.connect(self.enter)
        else:
            self.widget = LineEdit()
            self.widget.editingFinished.connect(self.enter)
            if spec.kind in NUMERIC:
                self.widget.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.caption = label(menu_text(with_unit(spec.short or spec.label, spec.unit)), wrap=False)
        self.caption.setBuddy(self.widget)
        self.message = label(look="error")
        self.message.hide()
        self.widget.setAccessibleName(spec.title)
        self.widget.setAccessibleDescription(spec.about)
        for each in (self.widget, self.caption):
            each.setToolTip(tooltip(spec.about))

    def text(self) -> str:
        widget = self.widget
        if isinstance(widget, MultiChoice):
            return "\n".join(widget.chosen)
        return widget.text() if isinstance(widget, LineEdit) else str(widget.currentData() or "")

    def offer(self, options: Sequence[Option]) -> None:
        box = self.widget
        assert isinstance(box, ComboBox)
        if box.offer([(each.key, each.label) for each in options]):
            self._select()

    def _select(self) -> None:
        if isinstance(self.widget, MultiChoice):
            self.widget.show_chosen(self._shown.splitlines())
        elif isinstance(self.widget, ComboBox):
            self.widget.setCurrentIndex(self.widget.findData(self._shown))

    def suggest(self, words: Sequence[str]) -> None:
        if isinstance(self.widget, LineEdit):
            completer = QCompleter(list(words), self.widget)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            self.widget.setCompleter(completer)

    def show_text(
        self, text: str, *, afresh: bool = False, hint: str = "", fault: str = ""
    ) -> None:
        """Typing in progress and a refused entry are left alone while the value is the same."""
        if afresh or text != self._shown:
            self._shown, self._refusal = text, ""
            if isinstance(self.widget, LineEdit):
                self.widget.setText(text)
                self.widget.setCursorPosition(0)
            else:
                self._select()
        if isinstance(self.widget, LineEdit):
            self.widget.setPlaceholderText(hint)
        self._fault = fault
        self._flag()

    @property
    def refused(self) -> bool:
        return bool(self._refusal)

    def enter(self) -> None:
        try:
            if self.text() != self._shown:
                self._commit(self.spec, self.text())
            self._refusal = ""
            if isinstance(self.widget, LineEdit):
                self.widget.setText(self._shown)
        except InputError as error:
            self._refusal = cause_of(error)
        self._flag()
        self.entered.emit()

    def put_back(self, text: str) -> None:
        """Show again an entry that was refused."""
        if isinstance(self.widget, LineEdit):
            self.widget.setText(text)
            self._refusal = "This entry was refused, and the earlier value is in use."
            self._flag()

    def _flag(self) -> None:
        say(self.message, self._refusal or self._fault)
        restyle(self.widget, "wrong", bool(self._refusal or self._fault))


class Form(QWidget):
    """With `inline` the fields stand side by side, as a study's settings do."""

    def __init__(
        self, fields: Sequence[FieldSpec], commit: Commit, *, inline: bool = False
    ) -> None:
        super().__init__()
        self.editors: Mapping[str, FieldEditor] = {
            spec.name: FieldEditor(spec, commit, self, inline) for spec in fields
        }
        self._rows = QFormLayout(self)
        self._rows.setContentsMargins(0, 0, 0, 0)
        self._rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._holders: dict[str, QWidget] = {}
        if inline:
            self._lay_inline()
            return
        for name, editor in self.editors.items():
            self._holders[name] = column(editor.widget, editor.message, spacing=2)
            editor.caption.setMinimumWidth(self.fontMetrics().horizontalAdvance("n" * 18))
            self._rows.addRow(editor.caption, self._holders[name])

    def _lay_inline(self) -> None:
        """Lines are filled until they would no longer fit a small screen."""
        line, taken = QHBoxLayout(), _WIDEST_LINE
        for editor in self.editors.values():
            if isinstance(editor.widget, LineEdit):
                digits = _DIGITS.get(editor.spec.kind, 7)
                editor.widget.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * digits))
            own = min(editor.widget.sizeHint().width(), editor.widget.maximumWidth())
            width = editor.caption.sizeHint().width() + own + 22
            if taken + width > _WIDEST_LINE:
                line, taken = QHBoxLayout(), 0
                line.addStretch()
                self._rows.addRow(line)
            taken += width
            line.insertWidget(line.count() - 1, editor.caption)
            line.insertWidget(line.count() - 1, editor.widget)
            line.insertSpacing(line.count() - 1, 10)
        for editor in self.editors.values():
            self._rows.addRow(editor.message)

    def show_field(self, name: str, shown: bool) -> None:
        self._rows.setRowVisible(self._holders[name], shown)
