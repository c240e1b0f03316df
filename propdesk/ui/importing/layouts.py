"""The layouts of finished imports, kept for the user so that they serve other portfolios too."""

import json
from dataclasses import replace

from PySide6.QtCore import QSettings

from propdesk.importing.records import memory
from propdesk.importing.records.memory import Layout
from propdesk.importing.records.reading import Reading
from propdesk.importing.records.schema import SCHEMAS
from propdesk.importing.records.table import Table

_KEY = "import layouts"
# Fewer headings, such as Unit, Tenant and Rent, do not tell one sender from another.
_FEWEST_HEADINGS = 5


def kept_layouts() -> list[Layout]:
    try:
        saved = json.loads(str(QSettings().value(_KEY, "[]")))
    except ValueError:
        return []
    return list(memory.layouts_from(saved, SCHEMAS))


def keep_layout(reading: Reading) -> None:
    layout = memory.layout_of(reading.table, reading.options)
    if layout and layout.answers and len(layout.headings) >= _FEWEST_HEADINGS:
        # In another portfolio the same layout holds another property.
        latest = memory.with_latest(kept_layouts(), replace(layout, property_name=""))
        QSettings().setValue(_KEY, json.dumps(latest))


def forget_layouts(table: Table) -> None:
    others = [each.as_json() for each in kept_layouts() if not each.fits(table)]
    QSettings().setValue(_KEY, json.dumps(others))
