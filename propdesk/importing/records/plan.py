"""What an import would do, worked out before anything changes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import TypeVar

from pydantic import ValidationError

from propdesk.importing.findings import Finding, Remedy, Severity, error, note, one_for_each_cause
from propdesk.importing.records.options import Fate, Options
from propdesk.importing.records.proof import Proof
from propdesk.importing.records.reading import Reading, Values
from propdesk.portfolio import Portfolio
from propdesk.portfolio.fields import Record, field_errors, specs
from propdesk.text.formats import Formats
from propdesk.text.kinds import FieldSpec, Kind
from propdesk.text.words import counted

R = TypeVar("R", bound=Record)


@cache
def _names(record: type[Record]) -> dict[str, str]:
    return {spec.title: name for name, spec in specs(record).items()}


@dataclass(frozen=True, slots=True)
class Change:
    """A record added, or one field of an existing record changed."""

    subject: str
    what: str
    spec: FieldSpec | None = None
    old: object = None
    new: object = None


@dataclass(frozen=True, slots=True)
class Vanished:
    """A lease or loan that the portfolio has and the table does not."""

    key: str
    label: str
    amount: float
    fate: Fate


@dataclass(frozen=True, slots=True)
class Plan:
    """`portfolio` is None while there are errors."""

    reading: Reading
    portfolio: Portfolio | None
    findings: Sequence[Finding]
    changes: Sequence[Change]
    vanished: Sequence[Vanished]
    summary: str
    proof: Proof = field(default_factory=Proof)
    # The sectors of the properties that lack only a yield, with how many each has.
    unpriced: Mapping[str, int] = field(default_factory=dict)

    def having(self, severity: Severity) -> list[Finding]:
        return [each for each in self.findings if each.severity is severity]


@dataclass(slots=True)
class Draft:
    """Collects a plan while rows are matched to records."""

    reading: Reading
    findings: list[Finding] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)
    vanished: list[Vanished] = field(default_factory=list)
    filled: dict[str, int] = field(default_factory=dict)
    kept: dict[str, int] = field(default_factory=dict)
    proof: Proof = field(default_factory=Proof)
    unpriced: dict[str, int] = field(default_factory=dict)

    @property
    def options(self) -> Options:
        return self.reading.options

    @property
    def formats(self) -> Formats:
        return self.reading.formats

    def lacks(self, title: str) -> bool:
        return title not in self.reading.mapping.columns and title not in self.reading.fills

    def no_column(self, title: str) -> None:
        """One value for all rows is no remedy for an amount, and no second message is needed."""
        if any(
            each.column == title and each.severity is Severity.ERROR
            for each in self.reading.findings
        ):
            return
        remedies = [Remedy.MAP]
        text = "No column has this heading. Say which column holds it"
        if title not in (self.reading.schema.amount, self.reading.schema.key):
            remedies.append(Remedy.FILL)
            text += ", or give a value if all rows have the same"
        if len(self.reading.mapping.columns) < 2:
            remedies.append(Remedy.HEADING_ROW)
        self.findings.append(error(f"{text}.", None, title, *remedies))

    def merged(
        self, record: type[Record], given: Values, old: Record | None, clear: Sequence[str] = ()
    ) -> dict[str, object]:
        """The fields to set: the table's values, then fills for what is still blank.

        A blank cell keeps the old value, unless blanks clear or its field is in `clear`.
        """
        names = _names(record)
        if old is None and names.keys().isdisjoint(self.reading.fills):
            return {names[title]: value for title, value in given.items() if title in names}
        values = {}
        for spec in specs(record).values():
            title = spec.title
            has_old = old is not None and getattr(old, spec.name) != spec.default
            blank = title in self.reading.mapping.columns and title not in given
            if (
                blank
                and has_old
                and not spec.required
                and (self.options.blanks_clear or spec.name in clear)
            ):
                values[spec.name], has_old = spec.default, False
            if title in given:
                values[spec.name] = given[title]
            elif title in self.reading.fills and not has_old:
                values[spec.name] = self.reading.fills[title]
                self.filled[title] = self.filled.get(title, 0) + 1
            elif blank and has_old:
                self.kept[title] = self.kept.get(title, 0) + 1
        return values

    def build(
        self, record: type[R], values: Mapping[str, object], rows: Mapping[str, int], row: int
    ) -> R | None:
        """The record, or None with an error for each field at fault. `rows` places the fields."""
        try:
            built: R = record.__pydantic_validator__.validate_python(values)
            return built
        except ValidationError as invalid:
            for fault in field_errors(record, invalid):
                title = fault.spec.title if fault.spec else ""
                at = rows.get(title, row)
                if (at, title) in self.reading.unread:
                    continue
                text = fault.cause
                if (
                    fault.spec
                    and fault.spec.name in values
                    and fault.spec.kind is not Kind.SCHEDULE
                ):
                    shown = self.formats.entry(values[fault.spec.name], fault.spec.kind)
                    text = f'"{shown[:60]}" is not allowed. {text}'
                self.findings.append(error(text, at, title, cause=fault.cause))
            return None

    def compare(self, subject: str, old: Record | None, new: Record, noun: str) -> None:
        if old is None:
            self.changes.append(Change(subject, f"New {noun}"))
            return
        for spec in specs(type(new)).values():
            before, after = getattr(old, spec.name), getattr(new, spec.name)
            if before != after:
                self.changes.append(Change(subject, spec.title, spec, before, after))

    def vanish(self, key: str, label: str, amount: float) -> Fate:
        fate = self.options.fates.get(key, self.options.fate)
        self.vanished.append(Vanished(key, label, amount, fate))
        return fate

    @property
    def failed(self) -> bool:
        found = (*self.reading.findings, *self.findings)
        return any(each.severity is Severity.ERROR for each in found)

    def finish(self, portfolio: Portfolio | None, summary: str) -> Plan:
        for title, count in self.filled.items():
            text = f'Filled in "{self.options.fills[title]}" in {counted(count, "place")}.'
            self.findings.append(note(text, None, title))
        for title, count in self.kept.items():
            text = f"Kept {counted(count, 'earlier value')} where the table is blank."
            self.findings.append(note(text, None, title))
        told = one_for_each_cause([*self.reading.findings, *self.findings])
        place = self.reading.table.place
        findings = sorted(
            (replace(each, place=place(each.rows)) if each.row else each for each in told),
            key=lambda each: (each.severity, each.row or 0),
        )
        return Plan(
            self.reading,
            portfolio,
            findings,
            self.changes,
            self.vanished,
            summary,
            self.proof,
            self.unpriced,
        )
