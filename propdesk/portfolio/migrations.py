"""Upgrades of the file format, one version at a time.

To change the format: raise `VERSION`, add the step from the old version to `STEPS`, and add a
file saved in the new version to tests/fixtures.
"""

from collections.abc import Callable
from typing import Any

Document = dict[str, Any]

VERSION = 1

# STEPS[n] turns a document of version n into one of version n + 1.
STEPS: dict[int, Callable[[Document], Document]] = {}


def migrate(document: Document, version: int) -> Document:
    for old in range(version, VERSION):
        document = STEPS[old](document)
    return document
