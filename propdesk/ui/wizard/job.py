"""The state of an import: the source, the user's choices, and the plan that they give."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from propdesk.importing.files.cells import Source
from propdesk.importing.files.sources import open_file, open_paste
from propdesk.importing.records.importer import likely_schema, plan_import
from propdesk.importing.records.options import Options
from propdesk.importing.records.plan import Plan
from propdesk.importing.records.schema import RENT_ROLL, Schema
from propdesk.model.runner import Checkpoint, Runner
from propdesk.portfolio import InputError, Portfolio
from propdesk.portfolio.formats import Formats

_JOB = "import"


class ImportJob(QObject):
    """`plan` is None while one is being worked out, and when the source cannot be read."""

    changed = Signal()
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
        self.path: Path | None = None
        self.source: Source | None = None
        self.plan: Plan | None = None
        self._read: Callable[[], Source] | None = None
        self._named = bool(base.properties) or base.name != Portfolio.model_fields["name"].default

    def open_path(self, path: Path, encoding: str | None = None) -> None:
        self.path = path
        if not self._named and path.stem.strip():
            self.base = self.base.replace(name=path.stem[:200])
        self._open(lambda: open_file(path, encoding))

    def open_text(self, text: str) -> None:
        self.path = None
        self._open(lambda: open_paste(text))

    def _open(self, read: Callable[[], Source]) -> None:
        self._read, self.source, self.options = read, None, Options()
        self._replan()

    def use_schema(self, schema: Schema) -> None:
        self.schema, self._guess_schema, self.options = schema, False, Options()
        self._replan()

    def start_over(self, **changes: Any) -> None:
        """Another sheet or heading row has other rows and columns, so earlier choices lapse."""
        self.options = Options(**changes)
        self._replan()

    def choose(self, **changes: Any) -> None:
        self.options = replace(self.options, **changes)
        self._replan()

    def describe(self, name: str, value: object) -> None:
        """Change the portfolio's name, currency or valuation date."""
        self.base = self.base.replace(**{name: value})
        self._named |= name == "name"
        self._replan()

    def cancel(self) -> None:
        self._runner.cancel(_JOB)

    def _replan(self) -> None:
        read, source, options, base = self._read, self.source, self.options, self.base
        schema, formats = None if self._guess_schema else self.schema, self.formats
        self.plan, self.failure = None, ""
        if read:

            def work(checkpoint: Checkpoint) -> tuple[Source, Plan]:
                opened = source or read()
                checkpoint()
                chosen = replace(options, formats=formats)
                return opened, plan_import(opened, schema or likely_schema(opened), chosen, base)

            self._runner.submit(_JOB, work, self._accept, self._fail)
        self.changed.emit()

    def _accept(self, result: tuple[Source, Plan]) -> None:
        self.source, self.plan = result
        self.schema = self.plan.reading.schema
        self.changed.emit()

    def _fail(self, error: Exception) -> None:
        self.failure = (
            str(error) if isinstance(error, InputError) else "The table could not be read."
        )
        self.changed.emit()
        if not isinstance(error, InputError):
            self.crashed.emit(error)
