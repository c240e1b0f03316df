"""Flags of a study's command that are not its settings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from propdesk.changes.rolling import as_earlier
from propdesk.cli import scenario_flags as flags
from propdesk.portfolio import Portfolio, load_portfolio
from propdesk.studies.shared.economy.model_series import with_table_joined
from propdesk.studies.study import Context

Before = Callable[[Portfolio, Any], Portfolio]


@dataclass(frozen=True, slots=True)
class Extra:
    """If the flag is given, `before` changes what is studied, and `after` acts on a good result.

    `after` also gets the study's settings and the input's path, and returns notes.
    """

    name: str
    annotation: object
    before: Before | None = None
    after: Callable[[Context, Any, Path | None, Any], Sequence[str]] | None = None


def _with_earlier(portfolio: Portfolio, path: Path) -> Portfolio:
    return portfolio.replace(earlier=as_earlier(load_portfolio(path)))


def _flag(name: str, kind: Any, metavar: str | None, about: str, before: Before) -> Extra:
    option = typer.Option("--" + name.replace("_", "-"), metavar=metavar, help=about)
    return Extra(name, Annotated[kind | None, option], before)


def _mark(name: str, about: str, field: str, value: bool) -> Extra:
    before = partial(flags.mark_series, "--" + name.replace("_", "-"), field, value)
    return _flag(name, list[str], "SERIES", about, before)


def _rates(name: str, about: str, field: str) -> Extra:
    before = partial(flags.state_rates, "--" + name.replace("_", "-"), field)
    return _flag(name, list[str], "SERIES=RATE", about, before)


def _setting(name: str, about: str) -> Extra:
    return _flag(name, str, "N", about, partial(flags.change_setting, name))


# They act in this order, so the source of the scenarios is settled before it is adjusted.
_SOURCE = (
    _flag("model", bool, None, "Set aside the portfolio's imported set.", flags.use_model),
    _flag("scenarios", Path, "SET", "A scenario set to use instead.", flags.use_set),
    _flag("us_history", bool, None, "Draw from the US history.", flags.use_us_history),
)
_SIZE = (
    _setting("paths", "How many scenarios; of a set, the first so many."),
    _setting("years", "How many years; of a set, the first so many."),
    _setting("seed", "The same seed gives the same scenarios."),
)
_MEAN = _rates("long_run_mean", "The mean that a series tends to.", "mean")
_MODEL = (
    _mark("join", "A saved series to add to the model.", "joins", True),
    _mark("leave_out", "A series to leave out of the model.", "joins", False),
    _mark("unsmooth", "An appraisal series to unsmooth.", "unsmooth", True),
    _rates("starting_value", "A series' value in year 0.", "start"),
    _MEAN,
)
_Set = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="SET", help="A .csv or .xlsx to write.")
]

EXTRAS: dict[str, Sequence[Extra]] = {
    "bridge": [_flag("earlier", Path, "FILE", "The portfolio to start from.", _with_earlier)],
    "scenarios": [*_SOURCE, *_MODEL, Extra("out", _Set, after=flags.export)],
    **dict.fromkeys(("projection", "clouds", "strategies"), (*_SOURCE, _MEAN, *_SIZE)),
}
# What a command does first when it is given a table and not a portfolio, with its notes.
FROM_TABLE: dict[str, Callable[[Portfolio], tuple[Portfolio, list[str]]]] = {
    "scenarios": with_table_joined
}
