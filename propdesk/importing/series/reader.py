"""Every series in a table."""

import numpy as np

from propdesk.importing.cells import Source, as_text
from propdesk.importing.numbers import written
from propdesk.importing.series.found import Found, SeriesOptions, SeriesReading
from propdesk.importing.series.kinds import kind_of, looks_like_percent
from propdesk.importing.series.roles import role_of
from propdesk.portfolio.formats import from_percent
from propdesk.portfolio.periods import Frequency
from propdesk.portfolio.series import Series, SeriesKind


def read_series(source: Source, options: SeriesOptions) -> SeriesReading:
    headings, *rows = [[as_text(cell) for cell in row] for row in source.sheets[0].rows if row]
    dated = len(headings) > 1
    frequency = Frequency.MONTHLY if dated else Frequency.UNDATED
    if dated and len(rows[0][0]) == 4:
        frequency = Frequency.ANNUAL
    found = []
    for at, name in list(enumerate(headings))[dated:]:
        numbers = {
            row[0][:7] if dated else str(n): number
            for n, row in enumerate(rows, 1)
            if (number := written(row[at]))
        }
        signed = any(each.unit for each in numbers.values())
        values = {p: from_percent(n.point or 0, 100 if signed else 1) for p, n in numbers.items()}
        role, sector = role_of(name)
        array = np.array(list(values.values()))
        kind = kind_of(role, name, "", array, frequency, signed)[0]
        percent = kind is not SeriesKind.PRICE and looks_like_percent(kind, array, frequency)
        series = Series(
            id=str(at),
            name=name,
            kind=kind,
            in_percent=percent,
            role=role,
            sector=sector,
            source=source.name,
            frequency=frequency,
            observations=values,
        )
        found.append(Found(series))
    return SeriesReading(source.name, found)
