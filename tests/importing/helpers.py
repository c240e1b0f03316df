import csv
import io

from propdesk.importing.files.sources import open_bytes
from propdesk.importing.findings import Severity
from propdesk.importing.records.importer import plan_import
from propdesk.importing.records.options import Options
from propdesk.importing.records.schema import RENT_ROLL
from tests.builders import SAMPLES, holding


def plan(data, schema=RENT_ROLL, into=None, **options):
    source = open_bytes(data.encode() if isinstance(data, str) else data, "table")
    return plan_import(source, schema, Options(**options), into or holding())


def imported(data, schema=RENT_ROLL, into=None, **options):
    made = plan(data, schema, into, **options)
    assert not problems(made)
    return made.portfolio


def problems(made):
    found = (f for f in made.findings if f.severity is not Severity.NOTE)
    return [(row, f.column, f.text) for f in found for row in f.rows or [None]]


def told(made):
    return " ".join(each.text for each in made.findings)


def sample(name):
    with (SAMPLES / name).open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def as_text(rows, delimiter=",", ending="\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=ending).writerows(rows)
    return text.getvalue()
