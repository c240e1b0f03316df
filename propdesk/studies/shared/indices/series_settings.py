"""Finding the series that a study works on, and naming them in its messages."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from propdesk.analytics.arrays import DataError
from propdesk.portfolio import InputError, Portfolio
from propdesk.portfolio.fields import field
from propdesk.portfolio.periods import Frequency
from propdesk.portfolio.series import Role, Series, SeriesKind
from propdesk.studies.results import Axis
from propdesk.studies.shared.indices.history import History
from propdesk.studies.study import Option
from propdesk.text.kinds import Kind


def start_field(**options: Any) -> Any:
    about = "The first observation to use, such as 1987, 1987-Q1 or 1987-01. Blank for all."
    return field("From", Kind.PERIOD, about, default=None, **options)


def end_field(**options: Any) -> Any:
    about = "The last observation to use, such as 2019, 2019-Q4 or 2019-12. Blank for all."
    return field("To", Kind.PERIOD, about, default=None, **options)


def series_options(portfolio: Portfolio, *kinds: SeriesKind) -> list[Option]:
    """Keyed by id, so that a setting outlives a renaming."""
    return [
        Option(each.id, each.name) for each in portfolio.series if each.kind in kinds or not kinds
    ]


def series_with(portfolio: Portfolio, id_: str, role: Role = Role.NONE) -> Series | None:
    """The series with this id; with no id, the first that has the role."""
    wanted = (
        each
        for each in portfolio.series
        if (each.id == id_ if id_ else each.role is role and role is not Role.NONE)
    )
    return next(wanted, None)


def time_axis(history: History) -> Axis:
    undated = history.frequency is Frequency.UNDATED
    return Axis("Observation", Kind.INTEGER) if undated else Axis("", Kind.DATE)


@contextmanager
def concerning(place: str) -> Iterator[None]:
    """Give a method's refusal the place that it is about."""
    try:
        yield
    except DataError as error:
        raise InputError(f"{place}: {error}") from None
