"""Upgrades of the file format, one version at a time.

To change the format: raise `VERSION`, add the step from the old version to `STEPS`, and add a
file saved in the new version to tests/fixtures.
"""

from collections.abc import Callable
from typing import Any

Document = dict[str, Any]

VERSION = 2


def _records(document: Document, name: str) -> list[Document]:
    """Whatever is not as it should be is left for the check of the whole file to name."""
    items = document.get(name)
    return [each for each in items if isinstance(each, dict)] if isinstance(items, list) else []


def _from_version_1(document: Document) -> Document:
    for series in _records(document, "series"):
        if str(series.get("source")).startswith("Built from"):
            series["built"] = True
    # The earlier portfolio was kept without cash, which the bridge would now show as paid in.
    earlier = document.get("earlier")
    if isinstance(earlier, dict) and not earlier.get("other_assets"):
        held = _records(document, "other_assets")
        earlier["other_assets"] = [each for each in held if each.get("type", "cash") == "cash"]
    return document


# STEPS[n] turns a document of version n into one of version n + 1.
STEPS: dict[int, Callable[[Document], Document]] = {1: _from_version_1}


def migrate(document: Document, version: int) -> Document:
    for old in range(version, VERSION):
        document = STEPS[old](document)
    return document
