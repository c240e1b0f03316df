"""The state of an import: the source, the user's choices, and the plan that they give."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QSettings, Signal

from propdesk.importing.files.cells import Source
from propdesk.importing.files.sources import open_file, open_paste
from propdesk.importing.findings import Severity
from propdesk.importing.records import remembered_layouts
from propdesk.importing.records.importer import likely_schema, plan_import
from propdesk.importing.records.options import Options
from propdesk.importing.records.plan import Plan
from propdesk.importing.records.reading import Reading
from propdesk.importing.records.remembered_layouts import Layout
from propdesk.importing.records.schema import RENT_ROLL, SCHEMAS, Schema
from propdesk.importing.records.table import Table
from propdesk.model.runner import Checkpoint, Runner
from propdesk.portfolio import InputError, Portfolio
from propdesk.text.formats import Formats
from propdesk.ui.importing import answers

_KEY = "import layouts"
# Fewer headings, such as Unit, Tenant and Rent, do not tell one sender from another.
_FEWEST_HEADINGS = 5

_JOB = "import"
_LONGEST_NAME = 200


def kept_layouts() -> list[Layout]:
    try:
        saved = json.loads(str(QSettings().value(_KEY, "[]")))
    except ValueError:
        return []
    return list(remembered_layouts.layouts_from(saved, SCHEMAS))


def keep_layout(reading: Reading) -> None:
    layout = remembered_layouts.layout_of(reading.table, reading.options)
    if layout and layout.answers and len(layout.headings) >= _FEWEST_HEADINGS:
        # In another portfolio the same layout holds another property.
        latest = remembered_layouts.with_latest(kept_layouts(), replace(layout, property_name=""))
        QSettings().setValue(_KEY, json.dumps(latest))


def forget_layouts(table: Table) -> None:
    others = [each.as_json() for each in kept_layouts() if not each.fits(table)]
    QSettings().setValue(_KEY, json.dumps(others))


@dataclass(frozen=True, slots=True)
class _Outcome:
    source: Source
    base: Portfolio
    plan: Plan
    if_accepted: Plan


@dataclass(frozen=True, slots=True)
class _Request:
    """`proposing` names the portfolio's own fields that the table may give."""

    read: Callable[[], Source]
    schema: Schema | None
    options: Options
    base: Portfolio
    layouts: Sequence[remembered_layouts.Layout]
    proposing: frozenset[str]
    file_name: str

    def work(self, checkpoint: Checkpoint) -> _Outcome:
        source, base = self.read(), self.base
        schema = self.schema or likely_schema(source)

        def planned(options: Options) -> Plan:
            checkpoint()
            return plan_import(source, schema, options, base, self.layouts)

        plan = planned(self.options)
        stated = plan.reading.stated_date
        if "valuation_date" in self.proposing and stated not in (None, base.valuation_date):
            base = base.replace(valuation_date=stated)
            plan = planned(self.options)
        if "name" in self.proposing and (name := self._name(plan)) not in ("", base.name):
            base = base.replace(name=name)
            plan = replace(plan, portfolio=plan.portfolio and plan.portfolio.replace(name=name))
        difference = answers.open_difference(plan)
        if difference and plan.having(Severity.ERROR) == [difference]:
            [(accept, _)] = difference.choices
            return _Outcome(source, base, plan, planned(self.options.answering(difference, accept)))
        return _Outcome(source, base, plan, plan)

    def _name(self, plan: Plan) -> str:
        # All that changes in a new portfolio is that it gains properties.
        is_one = plan.reading.schema is RENT_ROLL and len(plan.changes) == 1
        return (plan.changes[0].subject if is_one else self.file_name)[:_LONGEST_NAME].strip()


class ImportJob(QObject):
    """While it is `working`, `plan` is the last one of the same table, if there is one.

    `if_accepted` is the plan with any difference from the table's totals accepted. `asked` has
    the open questions and the answered ones. `restarted` says that every earlier choice lapsed.
    """

    changed = Signal()
    restarted = Signal()
    crashed = Signal(object)

    def __init__(
        self,
        base: Portfolio,
        formats: Formats,
        runner: Runner,
        schema: Schema | None,
        parent: QObject,
    ) -> None:
        super().__init__(parent)
        self.base, self.formats, self._runner = base, formats, runner
        self.schema, self._guess_schema = schema or RENT_ROLL, schema is None
        self.options, self.failure = Options(), ""
        self.working = self.allow_incomplete = False
        self.path: Path | None = None
        self.source: Source | None = None
        self.plan: Plan | None = None
        self.if_accepted: Plan | None = None
        self.asked: answers.Topics = {}
        self._read: Callable[[], Source] | None = None
        self._layouts = kept_layouts()
        untouched = {"name": Portfolio.model_fields["name"].default, "valuation_date": date.today()}
        is_new = not (base.properties or base.loans)
        # What the table may give a new portfolio, with the values that hold if it does not.
        self._defaults = {
            name: value
            for name, value in untouched.items()
            if is_new and getattr(base, name) == value
        }

    @property
    def is_answered(self) -> bool:
        """Whether nothing stands in the way but, at most, a difference from a total."""
        plan = self.if_accepted
        if plan is None or plan.portfolio is None:
            return False
        return self.allow_incomplete or not plan.having(Severity.INCOMPLETE)

    def open_path(self, path: Path, encoding: str | None = None) -> None:
        self._open(path, partial(open_file, path, encoding))

    def open_text(self, text: str) -> None:
        self._open(None, partial(open_paste, text))

    def _open(self, path: Path | None, read: Callable[[], Source]) -> None:
        self.path, self._read, self.source = path, read, None
        self.base = self.base.replace(**self._defaults)
        self.start_over()

    def use_schema(self, schema: Schema) -> None:
        self.schema, self._guess_schema = schema, False
        self.start_over()

    def start_over(self, sheet: str | None = None, heading_row: int | None = None) -> None:
        """Another sheet or heading row has other rows and columns, so earlier choices lapse."""
        self.options, self.asked = Options(sheet=sheet, heading_row=heading_row), {}
        self.plan = self.if_accepted = None
        self.allow_incomplete = False
        self.restarted.emit()
        self._replan()

    def read_with(self, options: Options) -> None:
        """Another reading may differ from the totals otherwise, so an acceptance lapses."""
        if options != self.options:
            self.options = replace(options, totals={})
            self._replan()

    def choose(self, **changes: Any) -> None:
        """Change options that have no bearing on how the table is read."""
        self.options = replace(self.options, **changes)
        self._replan()

    def import_anyway(self, allowed: bool) -> None:
        self.allow_incomplete = allowed
        self.changed.emit()

    def describe(self, name: str, value: object) -> None:
        """Change the portfolio's name, currency or valuation date."""
        self.base = self.base.replace(**{name: value})
        self._defaults.pop(name, None)
        self._replan()

    def forget_layout(self) -> None:
        reading = self.plan.reading if self.plan else None
        if reading:
            forget_layouts(reading.table)
            self._layouts = kept_layouts()
            self.base = remembered_layouts.forgetting(self.base, reading.table)
            self.start_over(self.options.sheet, self.options.heading_row)

    def cancel(self) -> None:
        self._runner.cancel(_JOB)

    def _replan(self) -> None:
        self.failure, source = "", self.source
        if self._read:
            request = _Request(
                (lambda: source) if source else self._read,
                None if self._guess_schema and not self.plan else self.schema,
                replace(self.options, formats=self.formats),
                self.base,
                self._layouts,
                frozenset(self._defaults),
                self.path.stem if self.path else "",
            )
            self.working = True
            self._runner.submit(_JOB, request.work, self._accept, self._fail)
        self.changed.emit()

    def _accept(self, outcome: _Outcome) -> None:
        self.source, self.base, self.working = outcome.source, outcome.base, False
        self.plan, self.if_accepted = outcome.plan, outcome.if_accepted
        self.schema = self.plan.reading.schema
        now = answers.topics(answers.open_questions(self.if_accepted))
        self.asked = answers.with_answered(self.asked, now, self.options)
        self.changed.emit()

    def _fail(self, error: Exception) -> None:
        self.plan = self.if_accepted = None
        self.working, is_bad_input = False, isinstance(error, InputError)
        self.failure = str(error) if is_bad_input else "The table could not be read."
        self.changed.emit()
        if not is_bad_input:
            self.crashed.emit(error)
