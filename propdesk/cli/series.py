"""Tables of series on the command line."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from propdesk.portfolio import Portfolio, load_portfolio

# The flags of every command that takes a TABLE: each parameter's name and its annotation.
TABLE_FLAGS: dict[str, object] = {}


def open_series(path: Path, flags: Mapping[str, Any]) -> tuple[Portfolio, list[str]]:
    """A portfolio that holds the series of a table or file, and notes on how they were read."""
    return load_portfolio(path), []
