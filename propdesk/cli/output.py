"""What a command prints: a readable table, or JSON."""

from __future__ import annotations

import json
import math
import shutil
import textwrap
from collections.abc import Mapping, Sequence
from datetime import date
from typing import TYPE_CHECKING

from propdesk.text.formats import Formats
from propdesk.text.kinds import NUMERIC, Kind

if TYPE_CHECKING:
    from propdesk.studies.results import StudyResult, Table

from pathlib import Path

from propdesk.notes import texts
from propdesk.portfolio import InputError

_FORMATS = Formats()


def _plain(value: object) -> object:
    """JSON has no NaN: an undefined figure is null."""
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    return [_plain(each) for each in value] if isinstance(value, list | tuple) else value


def as_json(data: Mapping[str, object]) -> str:
    return json.dumps(_plain(data), indent=2, allow_nan=False)


def result_data(result: StudyResult, complete: bool) -> dict[str, object]:
    """The study's own keys, or else its figures and tables by their keys."""
    data = result.data or {
        "complete": complete,
        "figures": {figure.column.key: figure.value for figure in result.figures},
        "tables": {table.key: table.records() for table in result.tables},
    }
    return {
        "finding": result.finding,
        "answers": list(result.answers),
        **data,
        "notes": texts(result.notes),
    }


def _show(value: object, kind: Kind) -> str:
    # A terminal has room for every digit that a reconciliation needs.
    if kind is Kind.FIGURE and isinstance(value, float):
        return _FORMATS.number(value, 4)
    return " ".join(_FORMATS.show(value, Kind.CENTS if kind is Kind.MONEY else kind).split())


def _table_text(table: Table) -> str:
    kinds = [column.kind for column in table.columns]
    rows = [*table.rows, *([table.total] if table.total else [])]
    cells = [[_show(value, kind) for value, kind in zip(row, kinds, strict=True)] for row in rows]
    cells.insert(0, [column.title for column in table.columns])
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    rule = ["-" * width for width in widths]
    cells.insert(1, rule)
    if table.total:
        cells.insert(-1, rule)
    lines = [
        "  ".join(
            text.rjust(width) if kind in NUMERIC else text.ljust(width)
            for text, width, kind in zip(row, widths, kinds, strict=True)
        ).rstrip()
        for row in cells
    ]
    return "\n".join([table.title, *lines])


def bullets(sentences: Sequence[str]) -> str:
    width = shutil.get_terminal_size((10_000, 0)).columns
    return "\n".join(
        textwrap.fill(each, width, initial_indent="- ", subsequent_indent="  ")
        for each in sentences
    )


def result_text(result: StudyResult, heading: str, working: bool) -> str:
    figures = (f"{f.column.title}: {_show(f.value, f.column.kind)}" for f in result.figures)
    steps = bullets([f"{step.title}: {step.text}" for step in result.working])
    parts = [
        "\n".join(filter(None, (heading, result.finding, result.caveat))),
        "\n".join(figures),
        bullets(result.answers),
        *map(_table_text, result.tables),
        f"The working\n{steps}" if working and steps else "",
        f"Notes\n{bullets(texts(result.notes))}" if result.notes else "",
    ]
    return "\n\n".join(filter(None, parts))


def require_suffix(flag: str, file: Path, what: str, *suffixes: str) -> str:
    if file.suffix.lower() not in suffixes:
        raise InputError(f"{flag} {file}: {what}. End the name with {' or '.join(suffixes)}.")
    return file.suffix.lower()


def done(file: Path, sentence: str, notes: Sequence[str], json: bool) -> None:
    if json:
        print(as_json({"file": str(file), "notes": list(notes)}))
    else:
        print("\n".join(filter(None, (sentence, bullets(notes)))))
