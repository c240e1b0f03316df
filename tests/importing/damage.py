"""Seeded damage to the sample tables: to their cells, their bytes, and the XML of workbooks."""

import random
import re
from contextlib import suppress
from functools import cache

from propdesk.importing.files.sources import open_file
from propdesk.importing.findings import Severity
from propdesk.importing.records.importer import plan_import
from propdesk.importing.records.options import Options
from propdesk.importing.records.schema import RENT_ROLL, SCHEMAS
from propdesk.importing.scenario_sets.set_reader import read_set
from propdesk.importing.series.found import SeriesOptions
from propdesk.importing.series.series_reader import read_series
from propdesk.portfolio import InputError
from tests.builders import SAMPLES
from tests.importing.books import CELLS, parts_of, raw_xlsb, zipped
from tests.importing.helpers import as_text, imported, sample
from tests.importing.ways import WAYS, saved

_TABLES = sorted(each.name for each in SAMPLES.glob("*.csv"))
_ODD_WORDS = (
    '0 -1 1e99 1e-99 1e999 nan inf -0 % - . , " ( ) = TRUE n/a #REF! ² ½ ① ٣ ⅷ ß İ \0 '
    "0000-00-00 0001-01-01 9999-12-31 2025-02-30 31/12/99 1.2.3 2025-Q5 Q1 2025W53 2300W53 "
    "1000 2300 2025 202513 20250230 45000 2025M13 12:30 Mar Mar-99 1,234 1.234,5 5bp 5y "
    "Total Year Month Date Scenario Value Property Rent Rate Steps Currency Method dcf"
)
_ODD_CELLS = [
    *_ODD_WORDS.split(),
    *("", "", " ", "a\nb", "9" * 400, "9" * 5000, "x" * 600, "(%)", "Rent (000)", "Rent per m2"),
    *("X [role: price]", "X [role:]", "Office yield", "2030-01-01: 5; 1", "\ud7ff", "\U0001f3e0"),
]
_ODD_XML = [b"", b"0", b"-1", b"99999", b"4294967295", b"1e400", b"NaN", b"A0", b"ZZZZ9", b"e"]
_ODD_XML += [b"s", b"b", b"d", b"str", b"date", b"time", b"&#0;", b"_xD800_", b"0000-00-00"]


def _cells(rows, draw):
    rows = [[*row, *[""] * (len(rows[-1]) - len(row))] for row in rows]
    for _ in range(draw.choice([1, 1, 2, 4, 10])):
        row, column = draw.randrange(len(rows)), draw.randrange(len(rows[0]))
        other = draw.choice(draw.choice(sample(draw.choice(_TABLES))))
        cell = draw.choice([other, draw.choice(_ODD_CELLS), draw.choice(_ODD_CELLS)])
        match draw.randrange(12):
            case 0:
                rows = [list(each) for each in zip(*rows, strict=True)]
            case 1:
                rows.insert(draw.randrange(len(rows) + 1), list(rows[row]))
            case 2:
                rows = rows[: row + 1]
            case 3:
                rows = [each[: column + 1] for each in rows]
            case 4:
                rows[row] = [cell] * len(rows[0])
            case 5:
                rows[1:] = [[*each[:column], cell, *each[column + 1 :]] for each in rows[1:]]
            case 6:
                rows = [[*each, each[column] if at else cell] for at, each in enumerate(rows)]
            case _:
                rows[row][column] = cell
    return rows


def _bytes(data, draw):
    for _ in range(draw.choice([1, 2, 8])):
        at, junk = draw.randrange(len(data) + 1), draw.randbytes(draw.choice([1, 1, 4]))
        junk = draw.choice([junk, b"\xff" * len(junk), bytes(len(junk)), b'"', b"\n"])
        data = data[:at] + junk + data[at + draw.choice([len(junk)] * 5 + [0, 50]) :]
    return data


def _parts(data, draw):
    parts = parts_of(data)
    name = draw.choice([each for each in parts if re.search("sheet|Strings|content|book", each)])
    if spans := [each.span() for each in re.finditer(rb'(?<==")[^"]*|(?<=>)[^<]+', parts[name])]:
        start, end = draw.choice(spans)
        parts[name] = parts[name][:start] + draw.choice(_ODD_XML) + parts[name][end:]
    else:
        parts[name] = _bytes(parts[name], draw)
    return zipped(parts)


def damaged(seed):
    draw = random.Random(seed)
    rows, kind = sample(draw.choice(_TABLES)), draw.randrange(10)
    way = draw.choice([*WAYS, *["xlsx", "xls", "ods"] * 5])
    if kind < 6:
        rows = _cells(rows, draw)
        with suppress(Exception):  # not every way can write every cell
            return saved(way, rows)
        return as_text(rows).encode()
    if kind < 8:
        return _bytes(saved(draw.choice([way, way, "xls"]), rows), draw)
    way = draw.choice(["xlsx", "xlsx", "ods", "xlsb"])
    return _parts(raw_xlsb(CELLS) if way == "xlsb" else saved(way, rows), draw)


@cache
def _portfolio():
    return imported(as_text(sample("rent_roll.csv")), RENT_ROLL)


def _as_table(source, schema):
    made = plan_import(source, schema, Options(), _portfolio())
    errors = [each.text for each in made.findings if each.severity is Severity.ERROR]
    return errors[0] if errors else made.portfolio


def _as_series(source):
    reading = read_series(source, SeriesOptions())
    return reading.errors[0].text if reading.errors else reading.found[0].series


def readings(path):
    """What each reader makes of the file: a record, or the words of its refusal."""
    try:
        source = open_file(path)
    except InputError as refusal:
        return [str(refusal)]
    found = [*(_as_table(source, each) for each in SCHEMAS), _as_series(source)]
    try:
        return [*found, read_set(path)]
    except InputError as refusal:
        return [*found, str(refusal)]
