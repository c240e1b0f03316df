"""Flags of a study's command that are not its settings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from propdesk.portfolio import Portfolio, load_portfolio
from propdesk.studies.rolling import as_earlier
from propdesk.studies.study import Context


@dataclass(frozen=True, slots=True)
class Extra:
    """If the flag is given, `before` changes what is studied, and `after` acts on a good result.

    `after` also gets the study's settings and the input's path, and returns notes.
    """

    name: str
    annotation: object
    before: Callable[[Portfolio, Any], Portfolio] | None = None
    after: Callable[[Context, Any, Path, Any], Sequence[str]] | None = None


def _with_earlier(portfolio: Portfolio, path: Path) -> Portfolio:
    return portfolio.replace(earlier=as_earlier(load_portfolio(path)))


_Earlier = Annotated[
    Path | None, typer.Option("--earlier", metavar="FILE", help="The portfolio to start from.")
]

EXTRAS: dict[str, Sequence[Extra]] = {"bridge": [Extra("earlier", _Earlier, _with_earlier)]}
