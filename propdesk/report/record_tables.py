"""The user's own records as tables."""

from collections.abc import Mapping, Sequence
from datetime import date
from enum import Enum
from typing import Any

from propdesk.portfolio import Portfolio
from propdesk.portfolio.fields import Record, specs
from propdesk.studies.results import Cell, Column, Table
from propdesk.text.formats import Formats
from propdesk.text.kinds import FieldSpec, Kind


def property_names(portfolio: Portfolio) -> dict[str, str]:
    return {each.id: each.name for each in portfolio.properties}


def column_of(spec: FieldSpec) -> Column:
    return Column(spec.name, spec.label, spec.kind, spec.about, spec.unit)


def cell_of(value: Any, spec: FieldSpec, names: Mapping[str, str], formats: Formats) -> Cell:
    """Numbers and dates stay as they are, and the rest becomes text. `names` are by id."""
    if value is None:
        return ""
    if isinstance(value, str | int | float | date) and not isinstance(value, bool | Enum):
        return value
    if spec.kind is Kind.PROPERTIES:
        return "; ".join(names[each] for each in value)
    return formats.entry(value, spec.kind)


def record_table(
    title: str,
    records: Sequence[Record],
    formats: Formats,
    *,
    names: Mapping[str, str] | None = None,
    owners: tuple[Column, Sequence[str]] | None = None,
) -> Table:
    """A row for each record, without the columns in which none states anything.

    `owners` is a first column that says whose each record is.
    """
    declared = specs(type(records[0])).values() if records else ()
    # The first choice says what kind of record it is, which is worth telling even if it is usual.
    kind = next((spec for spec in declared if spec.kind is Kind.CHOICE), None)
    fields = [
        spec
        for spec in declared
        if spec is kind or any(getattr(e, spec.name) != spec.default for e in records)
        if any(getattr(each, spec.name) is not None for each in records)
    ]
    heads = [column_of(spec) for spec in fields]
    rows = [
        [cell_of(getattr(each, spec.name), spec, names or {}, formats) for spec in fields]
        for each in records
    ]
    if owners:
        heads.insert(0, owners[0])
        rows = [[owner, *row] for owner, row in zip(owners[1], rows, strict=True)]
    return Table(title.lower().replace(" ", "_"), title, heads, rows)
