"""The colour of each kind of row, and the legend that names them."""

from collections import Counter
from collections.abc import Sequence

from PySide6.QtGui import QColor, QPalette, QPixmap
from PySide6.QtWidgets import QHBoxLayout, QWidget

from propdesk.importing.records.options import RowKind
from propdesk.portfolio.formats import Formats
from propdesk.ui.widgets import label, row

# Okabe and Ito's colours, which the colour-blind can tell apart. What holds no figures is grey.
ATTENTION = "#E69F00"
WRONG = "#D55E00"
COLOURS = {
    RowKind.TITLE: "#A9B2BD",
    RowKind.HEADING: "#66717E",
    RowKind.UNITS: "#66717E",
    RowKind.GROUP: "#CC79A7",
    RowKind.RECORD: "#0072B2",
    RowKind.CONTINUATION: "#56B4E9",
    RowKind.CHARGE: "#009E73",
    RowKind.SUBTOTAL: ATTENTION,
    RowKind.SUMMARY: "#F0E442",
    RowKind.FOOTNOTE: "#A9B2BD",
    RowKind.SKIPPED: WRONG,
}


def tint(colour: str | QColor, palette: QPalette, strength: float) -> QColor:
    """Mixed into the theme's own background, so that text stays legible on it."""
    own, base = QColor(colour), palette.base().color()
    pairs = ((own.red(), base.red()), (own.green(), base.green()), (own.blue(), base.blue()))
    return QColor(*(round(top * strength + under * (1 - strength)) for top, under in pairs))


def row_tint(kind: RowKind, palette: QPalette) -> QColor:
    """Records are nearly every row, so they are the palest and the rest stand out."""
    if kind not in COLOURS:
        return palette.base().color()
    return tint(COLOURS[kind], palette, 0.06 if kind is RowKind.RECORD else 0.22)


class Legend(QWidget):
    """The kinds that the sheet has, each with its number of rows."""

    def __init__(self) -> None:
        super().__init__()
        line = QHBoxLayout(self)
        line.setContentsMargins(0, 0, 0, 0)
        line.setSpacing(14)
        self.names = {kind: label(wrap=False) for kind in COLOURS}
        self._entries: dict[RowKind, QWidget] = {}
        for kind, name in self.names.items():
            swatch, picture = label(wrap=False), QPixmap(11, 11)
            picture.fill(QColor(COLOURS[kind]))
            swatch.setPixmap(picture)
            self._entries[kind] = row(swatch, name)
            line.addWidget(self._entries[kind])
        line.addStretch()
        self.setMinimumWidth(1)

    def show_kinds(self, kinds: Sequence[RowKind], noun: str, formats: Formats) -> None:
        counts = Counter(kinds)
        for kind, name in self.names.items():
            name.setText(f"{kind.words(noun).capitalize()} ({formats.number(counts[kind], 0)})")
            self._entries[kind].setVisible(counts[kind] > 0)
