"""Where a scenario set stands in its file, and which scenario and year each row is."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

import numpy as np

from propdesk.analytics.arrays import IntArray
from propdesk.importing.files.cells import Cell, Sheet, Source, as_text
from propdesk.importing.records.headings import is_unit, parse_heading
from propdesk.portfolio import InputError
from propdesk.portfolio.economy import MOST_PATHS, MOST_YEARS
from propdesk.text.numbers import written
from propdesk.text.words import counted, fold, listed

_SCENARIO = re.compile(
    r"(scenario|szenario|scen|path|sim|simulation|trial|run)(s|n[or]|number|id)?"
)
_YEAR = re.compile(
    r"(projection|calendar)?years?|yr|t|time(step)?|step|period|date|jaar|jahr|annee"
)
_SUMMARY = re.compile(r"(grand|sub)?total|sum|mean|average|median|min(imum)?|max(imum)?|stdev|sd")
_WHOLE = re.compile(r"^(\d+)[.,]00?$")
_HEADINGS_WITHIN = 50


@dataclass(frozen=True, slots=True)
class Layout:
    """`rows` is years × scenarios, and holds positions in the sheet. `columns` are the series'."""

    place: str
    sheet: Sheet
    columns: dict[int, str]
    rows: IntArray
    labels: list[str]
    first_year: int
    notes: list[str]


def cell_at(row: Sequence[Cell], column: int) -> Cell:
    return row[column] if column < len(row) else ""


def find_layout(source: Source) -> Layout:
    found = [(sheet, at) for sheet in source.sheets if (at := _headings(sheet))]
    if not found:
        raise InputError(
            f"{source.name} is not a scenario set: no row has the headings Scenario and Year. "
            "Give it those two columns, then one for each series."
        )
    found.sort(key=lambda each: each[0].hidden)
    sheet, (top, scenario, year) = found[0]
    place = source.name + (f', sheet "{sheet.name}"' if len(found) > 1 else "")
    notes = [f'The set on sheet "{other.name}" was not read.' for other, _ in found[1:]]
    titles = [as_text(cell) for cell in sheet.rows[top]]
    body = [at for at in range(top + 1, len(sheet.rows)) if any(c != "" for c in sheet.rows[at])]
    if body and all(is_unit(as_text(cell)) for cell in sheet.rows[body[0]]):
        units = sheet.rows[body.pop(0)]
        titles = [f"{t} ({u})" if (u := cell_at(units, at)) else t for at, t in enumerate(titles)]
    scenarios, skipped = _scenarios(sheet, body, sheet.rows[top], (scenario, year), place)
    if skipped:
        rows = listed([str(at + 1) for at in skipped])
        notes.append(f"Left out as summaries or remarks: row{'s' * (len(skipped) > 1)} {rows}.")
    years = _years(scenarios, place)
    if years[0]:
        notes.append(f"{years[0]} is taken as year 0, which holds the starting values.")
    positions = np.array([[own[each] for own in scenarios.values()] for each in years])
    columns = _columns(sheet, titles, positions.ravel().tolist(), (scenario, year))
    return Layout(place, sheet, columns, positions, list(scenarios), years[0], notes)


def _columns(
    sheet: Sheet, titles: list[str], positions: list[int], keys: tuple[int, int]
) -> dict[int, str]:
    """The title of every other column that holds anything."""
    rows = [sheet.rows[at] for at in positions]
    return {
        at: as_text(cell_at(titles, at))
        for at in range(max(len(titles), *map(len, rows)))
        if at not in keys and (cell_at(titles, at) or any(cell_at(row, at) != "" for row in rows))
    }


def _headings(sheet: Sheet) -> tuple[int, int, int] | None:
    """The row of headings, and the columns of Scenario and Year."""
    for at, row in enumerate(sheet.rows[:_HEADINGS_WITHIN]):
        keys = [parse_heading(cell).keys if isinstance(cell, str) else () for cell in row]
        scenario, year = (
            [column for column, own in enumerate(keys) if any(map(pattern.fullmatch, own))]
            for pattern in (_SCENARIO, _YEAR)
        )
        if scenario and year:
            return at, scenario[0], year[0]
    return None


@lru_cache(maxsize=1024, typed=True)
def _year(cell: Cell) -> int | None:
    if isinstance(cell, date):
        return cell.year
    if isinstance(cell, str) and (day := re.fullmatch(r"(\d{4})-\d\d-\d\d", cell)):
        return int(day[1])
    number = written(re.sub(r"(?i)^(year|y|t) ?", "", cell) if isinstance(cell, str) else cell)
    readings = (number.point, number.comma) if number and number.unit in ("", "years") else ()
    whole = [each for each in readings if each is not None and each % 1 == 0 and 0 <= each < 3000]
    return int(min(whole)) if whole else None


def _scenarios(
    sheet: Sheet, body: list[int], headings: Sequence[Cell], keys: tuple[int, int], place: str
) -> tuple[dict[str, dict[int, int]], list[int]]:
    """Each scenario's rows by year, and the rows that are no data. A blank scenario carries on."""
    scenarios: dict[str, dict[int, int]] = {}
    skipped, label = [], ""
    for at in body:
        row = sheet.rows[at]
        named, dated = (cell_at(row, column) for column in keys)
        label, year = _WHOLE.sub(r"\1", as_text(named)) or label, _year(dated)
        if year is None and list(row) == list(headings):
            continue
        if year is None and _is_remark(row):
            skipped.append(at)
        elif year is None:
            cause = f'"{as_text(dated)[:80]}" is not a whole year' if dated != "" else "it is blank"
            raise InputError(
                f"{place}, row {at + 1}, Year: {cause}. Count the years 0, 1, 2 and so on."
            )
        elif not label:
            raise InputError(f"{place}, row {at + 1}, Scenario: it is blank. Number the scenarios.")
        elif (first := scenarios.setdefault(label, {}).setdefault(year, at)) != at:
            raise InputError(
                f"{place}, row {at + 1}: scenario {label} has year {year} twice; it is also in row "
                f"{first + 1}. Give each scenario one row for each year."
            )
    # Among numbered scenarios, "Mean" is a summary. Among named ones it may be a scenario.
    worded = [each for each in scenarios if not re.search(r"\d", each)]
    if len(worded) < len(scenarios):
        for each in filter(_is_summary, worded):
            skipped += scenarios.pop(each).values()
    return scenarios, sorted(skipped)


def _is_summary(label: str) -> bool:
    return bool(_SUMMARY.fullmatch(fold(label)))


def _is_remark(row: Sequence[Cell]) -> bool:
    return _is_summary(as_text(next(c for c in row if c != ""))) or not any(map(written, row))


def _years(scenarios: dict[str, dict[int, int]], place: str) -> range:
    """The years that every scenario must have."""
    if not scenarios:
        raise InputError(f"{place} has headings but no scenarios. Add a row for each year of each.")
    if len(scenarios) > MOST_PATHS:
        raise InputError(f"{place} has more than {MOST_PATHS:,} scenarios. Use fewer.")
    usual = Counter((min(own), max(own)) for own in scenarios.values())
    first, last = max(usual, key=lambda span: (usual[span], span[1] - span[0]))
    if 0 < first < 1900:
        raise InputError(
            f"{place} has no year 0: its scenarios start in year {first}. Add a year 0 to each "
            "scenario, with the starting values."
        )
    if not 1 <= last - first <= MOST_YEARS:
        raise InputError(
            f"{place} covers {counted(last - first, 'year')} after the start. Give each scenario "
            f"a year 0 and from 1 to {MOST_YEARS} more, a row for each."
        )
    years = range(first, last + 1)
    for label, own in scenarios.items():
        if odd := sorted(own.keys() ^ set(years)):
            cause = f"has a year {odd[0]}" if odd[0] in own else f"lacks year {odd[0]}"
            raise InputError(
                f"{place} is ragged: scenario {label}, from row {min(own.values()) + 1}, {cause}, "
                f"while the set runs from year {first} to {last}. Give every scenario the same "
                "years, with a value for every series."
            )
    return years
