"""Asks for the yield of each sector whose properties have neither a yield nor a value."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel

from propdesk.model.entries import cause_of
from propdesk.portfolio import InputError, Property
from propdesk.portfolio.fields import specs
from propdesk.portfolio.formats import counted
from propdesk.portfolio.properties import NO_SECTOR
from propdesk.ui.importing import answers
from propdesk.ui.importing.cards import AnswerBox, Card
from propdesk.ui.importing.job import ImportJob
from propdesk.ui.widgets import label, restyle


class YieldsCard(Card):
    def __init__(self, job: ImportJob) -> None:
        super().__init__("At what yield should the properties be valued?")
        self._job = job
        text = (
            "The table gives neither a yield nor a value for these. Enter a yield (cap rate) in "
            "percent, such as 6. You can change each property's own afterwards."
        )
        self.add(label(text))
        self._grid = QGridLayout()
        self._grid.setColumnStretch(3, 1)
        self.body.addLayout(self._grid)
        self.boxes: dict[str, AnswerBox] = {}
        self.names: dict[str, QLabel] = {}
        self.refusals: dict[str, QLabel] = {}
        self._units: dict[str, QLabel] = {}

    def show_sectors(self, unpriced: Mapping[str, int]) -> None:
        for sector in (each for each in unpriced if each not in self.boxes):
            self._add_line(sector)
        is_all = list(unpriced) == [NO_SECTOR]
        for sector, box in self.boxes.items():
            name = "All properties" if is_all else sector[:60]
            count = counted(unpriced.get(sector, 0), "property", "properties")
            self.names[sector].setText(name)
            self._units[sector].setText(f"%   for {count}")
            box.setAccessibleName(f"Yield of {name}")
            for widget in (self.names[sector], box, self._units[sector], self.refusals[sector]):
                widget.setVisible(sector in unpriced)
        self.show_open(not unpriced.keys() <= self._job.options.sector_yields.keys())

    def _add_line(self, sector: str) -> None:
        box = self.boxes[sector] = AnswerBox("Yield", partial(self._take, sector), 80)
        box.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.names[sector], self._units[sector] = label(wrap=False), label("", "muted", wrap=False)
        self.refusals[sector] = label(look="error")
        line = (self.names[sector], box, self._units[sector], self.refusals[sector])
        for at, widget in enumerate(line):
            self._grid.addWidget(widget, len(self.boxes), at)

    def _take(self, sector: str, text: str) -> None:
        """A wrong yield is flagged here, or the reader would blame each property's row for it."""
        job, refusal = self._job, ""
        try:
            rate = job.formats.parse(text, specs(Property)["yield_"])
            Property(id="any", name="Any").replace(yield_=rate)
        except InputError as error:
            refusal, text = cause_of(error), ""
        self.refusals[sector].setText(refusal)
        restyle(self.boxes[sector], "wrong", bool(refusal))
        job.choose(sector_yields=answers.with_entry(job.options.sector_yields, sector, text))
