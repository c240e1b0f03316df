"""Dialogs that make series from others, and show the result before it is kept."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QHBoxLayout, QVBoxLayout, QWidget

from propdesk.model.document import Document
from propdesk.notes import texts
from propdesk.portfolio import InputError, Series
from propdesk.portfolio.fields import specs
from propdesk.studies.market.data.market_index import Weighting, usual_weights, with_market
from propdesk.studies.market.data.transforms import DEFLATORS, Outcome, Transform, likely_deflator
from propdesk.studies.shared.indices.series_settings import series_options
from propdesk.text.kinds import FieldSpec, Kind
from propdesk.text.words import listed
from propdesk.ui.market.series_chart import SeriesChart
from propdesk.ui.widgets.controls import label, say, scrolling
from propdesk.ui.widgets.form import Form
from propdesk.ui.widgets.theme import Theme

Values = Mapping[str, object]
_OK = QDialogButtonBox.StandardButton.Ok


class MakingDialog(QDialog):
    """`make` takes the fields' values by name. The chart sets its result beside `originals`."""

    def __init__(
        self,
        parent: QWidget,
        document: Document,
        theme: Theme,
        texts: tuple[str, str],
        fields: Mapping[FieldSpec, object],
        make: Callable[[Values], Outcome],
        originals: Sequence[Series] = (),
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(texts[0])
        self._formats, self._make, self._originals = document.formats, make, originals
        self._values = {spec.name: value for spec, value in fields.items()}
        self.outcome: Outcome | None = None
        self.form = Form(list(fields), self._commit)
        self.chart = SeriesChart(theme, document.formats)
        self.problem, self.notes = label(look="error"), label(look="muted")
        self.buttons = QDialogButtonBox(_OK | QDialogButtonBox.StandardButton.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        beside = QHBoxLayout()
        beside.addWidget(
            scrolling(label(texts[1]), self.form, self.problem, self.notes, margin=0), 1
        )
        beside.addWidget(self.chart, 1)
        layout = QVBoxLayout(self)
        layout.addLayout(beside)
        layout.addWidget(self.buttons)
        self.resize(940, 400)
        for editor in self.form.editors.values():
            if editor.spec.kind is Kind.PICK:
                editor.offer(series_options(document.portfolio, *DEFLATORS))
            editor.show_text(self._formats.entry(self._values[editor.spec.name], editor.spec.kind))
        self._preview()

    def _commit(self, spec: FieldSpec, text: str) -> None:
        value = self._values[spec.name] = self._formats.parse(text, spec)
        self.form.editors[spec.name].show_text(self._formats.entry(value, spec.kind))
        self._preview()

    def _preview(self) -> None:
        try:
            self.outcome, problem = self._make(self._values), ""
        except InputError as error:
            self.outcome, problem = None, str(error)
        say(self.problem, problem)
        say(self.notes, "\n".join(texts(self.outcome.notes)) if self.outcome else "")
        made = list(self.outcome.made) if self.outcome else []
        if self._originals:
            old = self._originals[0]
            same = bool(made) and made[0].name == old.name
            made = [*made[:1], old.replace(name=f"{old.name[:480]} (before)") if same else old]
        self.chart.show_series(made[:2])

    def accept(self) -> None:
        """What is still being typed counts, and a refused entry keeps the dialog open."""
        for editor in self.form.editors.values():
            editor.enter()
        if self.outcome and not any(each.refused for each in self.form.editors.values()):
            super().accept()


def transform_dialog(
    parent: QWidget,
    document: Document,
    theme: Theme,
    transform: Transform,
    chosen: Sequence[Series],
) -> MakingDialog:
    portfolio = document.portfolio
    fields = {
        spec: likely_deflator(portfolio) if spec.kind is Kind.PICK else spec.default
        for spec in specs(transform.settings).values()
    }
    names = listed([each.name for each in chosen], 3)

    def make(values: Values) -> Outcome:
        return transform.apply(portfolio, chosen, transform.settings.build(values))

    texts = (transform.title, f"{names}\n\n{transform.about}")
    return MakingDialog(parent, document, theme, texts, fields, make, chosen)


def market_dialog(parent: QWidget, document: Document, theme: Theme) -> MakingDialog:
    portfolio, usual = document.portfolio, usual_weights(document.portfolio)
    about = "Any scale will do: only the proportions count. 0 leaves the sector out."
    how = FieldSpec("", "Weights are", Kind.CHOICE, "", None, True, False, tuple(Weighting))
    fields: dict[FieldSpec, object] = {
        FieldSpec(name, name[:30], Kind.NUMBER, about, 0.0, False, False, ()): weight
        for name, weight in usual.items()
    }

    def make(values: Values) -> Outcome:
        weights = {name: float(str(values[name])) for name in usual}
        return with_market(portfolio, weights, Weighting(str(values[how.name])))

    text = (
        "Weight each sector by its size in the market, not in your portfolio. The index holds "
        "the sectors without rebalancing, and its yield is its income over its value."
    )
    texts = ("Build a market index", text)
    return MakingDialog(parent, document, theme, texts, {**fields, how: Weighting.LAST}, make)
