"""Each sector's index, made of the saved series with its name, and the valuer's view beside it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from propdesk.analytics import term_and_reversion
from propdesk.analytics.arrays import FloatArray, floats, positive, ratio
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind, about
from propdesk.portfolio import Frequency, InputError, Portfolio, Property, Role, Series, SeriesKind
from propdesk.portfolio.limits import same_name
from propdesk.portfolio.series import SECTOR_ROLES
from propdesk.studies.shared.indices.history import History, aligned, history_of
from propdesk.studies.study import Option
from propdesk.text.words import counted, listed
from propdesk.valuation.lease_events import DEFAULT_YEARS_TO_REVERSION

_MARKETS = ("all", "all property", "all properties", "market", "total", "overall", "composite")
_KINDS = {
    Role.YIELD: (SeriesKind.YIELD, SeriesKind.RATE),
    Role.PRICE: (SeriesKind.PRICE, SeriesKind.RETURN),
    Role.RETURN: (SeriesKind.PRICE, SeriesKind.RETURN),
    Role.INCOME: (SeriesKind.PRICE, SeriesKind.RETURN),
    Role.RENTAL_VALUE: (SeriesKind.PRICE, SeriesKind.RETURN),
}
_MEASURED, _RENTS = (Role.YIELD, Role.PRICE, Role.RETURN), (Role.INCOME, Role.RENTAL_VALUE)
# Less of a series than this is a part of it, and worth a note.
_MOST = 0.9
_LEAP = 4
AUTOMATIC = Option("", "Automatic")


def sector_key(name: str) -> str:
    """Office and Offices are one sector."""
    return same_name(name).removesuffix("s")


@dataclass(frozen=True, slots=True)
class SectorSeries:
    """`spare` are further series for a role that is taken."""

    name: str
    series: Mapping[Role, Series]
    spare: tuple[Series, ...] = ()

    def index(self, start: str | None, end: str | None, *roles: Role) -> Index:
        """Of the given roles, or else of all, fit to measure risk on."""
        index = self.as_given(start, end, *roles)
        for history in index.histories.values():
            if history.kind is not SeriesKind.RETURN:
                _refuse_leaps(history)
        return index

    def as_given(self, start: str | None, end: str | None, *roles: Role) -> Index:
        wanted = {role: s for role, s in self.series.items() if role in roles or not roles}
        histories = {role: _checked(each, role, start, end) for role, each in wanted.items()}
        notes = [
            Note(
                NoteKind.UNUSED,
                f'"{each.name}" is not used, as "{wanted[each.role].name}" has its sector and '
                "role.",
                about("series", each.name),
                Remedy("series", "role"),
            )
            for each in self.spare
            if each.role in wanted
        ]
        return Index(self.name, histories, tuple(notes))

    def for_duration(self, start: str | None, end: str | None, *roles: Role) -> Index:
        """With income and rental value only if they would not shorten or coarsen the rest."""
        index, rents = self.index(start, end, *roles or _MEASURED), {}
        yields = index.histories.get(Role.YIELD)
        if yields is None or not self.series.keys() >= set(_RENTS):
            return index
        with suppress(InputError):  # they lie outside the period, or are unusable
            rents = dict(self.index(start, end, *_RENTS).histories)
        if rents and all(_covers(each, yields) for each in rents.values()):
            return replace(index, histories={**index.histories, **rents})
        note = Note(
            NoteKind.ASSUMED,
            f"The income and rental value of {self.name} are not usable for all of its periods, so "
            "duration is taken as 1 ÷ yield.",
            about("sector", self.name),
        )
        return replace(index, remarks=(*index.remarks, note))


def _covers(history: History, other: History) -> bool:
    try:
        shared, _ = aligned([history, other], other.frequency)
    except InputError:
        return False
    return len(shared.known) >= _MOST * len(other.known)


def sectors_in(portfolio: Portfolio) -> dict[str, SectorSeries]:
    """By `sector_key`."""
    found: dict[str, SectorSeries] = {}
    for each in portfolio.series:
        if each.role in SECTOR_ROLES and each.sector:
            name = f"{each.sector} ({each.country})" if each.country else each.sector
            so_far = found.setdefault(sector_key(name), SectorSeries(name, {}))
            found[sector_key(name)] = (
                replace(so_far, spare=(*so_far.spare, each))
                if each.role in so_far.series
                else replace(so_far, series={**so_far.series, each.role: each})
            )
    return found


def sector_options(sectors: Mapping[str, SectorSeries]) -> list[Option]:
    return [AUTOMATIC, *(Option(key, each.name) for key, each in sectors.items())]


def market_key(sectors: Mapping[str, SectorSeries]) -> str:
    """The sector whose name says that it is the whole market; empty if none does."""
    return next((key for key in map(sector_key, _MARKETS) if key in sectors), "")


def key_for(subject: Property, keys: Mapping[str, object]) -> str:
    """The sector whose index a property follows; empty if there is none."""
    name = subject.market_sector or subject.sector_name
    return next(
        (k for k in map(sector_key, (f"{name} ({subject.country})", name)) if k in keys), ""
    )


def _refuse_leaps(history: History) -> None:
    """No property index moves so far in one period, and one such step would swamp the rest."""
    steps = np.abs(np.diff(np.log(positive(history.values))))
    if len(leaps := np.flatnonzero(steps > np.log(_LEAP))):
        before, after = history.labels[leaps[0] : leaps[0] + 2]
        raise InputError(
            f'"{history.name}" leaps more than {_LEAP}-fold from {before} to {after}, which '
            "looks like a slip or a change of unit. Correct it under Market data, or choose "
            "another period."
        )


def _rounding_notes(yields: History) -> list[Note]:
    """Rounding to a step h adds h²/6 to the variance of the changes."""
    changes = np.abs(yields.changes().known)
    step = changes[changes > 1e-9].min(initial=np.inf)
    if not (np.isfinite(step) and np.allclose(changes / step, np.round(changes / step), atol=1e-3)):
        return []
    if step**2 / 6 < 0.1 * np.mean(changes**2):
        return []
    return [
        Note(
            NoteKind.ROUGH,
            f'"{yields.name}" is rounded to {step * 100:.2g} of a point, which is much of its '
            f"change per {yields.frequency.noun}. That raises its volatility and blurs yield "
            "betas, mostly downwards. Resample it to longer periods, or use unrounded yields.",
            about("series", yields.name),
        )
    ]


def _checked(series: Series, role: Role, start: str | None, end: str | None) -> History:
    if series.kind not in _KINDS[role]:
        raise InputError(
            f'"{series.name}" has the role {role}, but its kind is {series.kind}. '
            "Correct either one under Market data.",
            remedy=Remedy("series", "kind"),
        )
    history = history_of(series)
    if history.frequency is Frequency.IRREGULAR:
        history = history.resampled(Frequency.MONTHLY)
    history = history.between(start, end)
    if role is not Role.YIELD:
        return history
    if not 0.002 < np.median(history.known) < 0.5:
        raise InputError(
            f'"{series.name}" reads as a yield of about {np.median(history.known):.2%}. '
            'Check its values and "In percent" under Market data.',
            remedy=Remedy("series", "in_percent"),
        )
    if unusable := int((history.known <= 0).sum()):
        text = f'"{series.name}" is left out in {counted(unusable, "period")} at or below zero.'
        history = history.having(positive(history.values)).noting(NoteKind.DOUBTFUL, text)
    return history


@dataclass(frozen=True, slots=True)
class Index:
    """Figures are None where the series for them are lacking. They need `together` first."""

    name: str
    histories: Mapping[Role, History]
    remarks: tuple[Note, ...] = ()

    def refuse_if_empty(self) -> None:
        if not self.histories:
            raise InputError(
                f"{self.name} has no yield, price or return. Give it one under Market data."
            )

    @property
    def timeline(self) -> History:
        return next(iter(self.histories.values()))

    @property
    def notes(self) -> list[Note]:
        growth = (h.returns() if r is not Role.YIELD else h for r, h in self.histories.items())
        own = chain.from_iterable(each.notes for each in growth)
        yields = self.histories.get(Role.YIELD)
        gaps = [*yields.gap_notes(), *_rounding_notes(yields)] if yields else []
        return [*self.remarks, *own, *gaps, *self._reversion()[1]]

    def growth(self, *roles: Role) -> FloatArray | None:
        """Of the first of these roles that it has."""
        return next(
            (self.histories[r].returns().values for r in roles if r in self.histories), None
        )

    @property
    def yields(self) -> FloatArray | None:
        return self.histories[Role.YIELD].values if Role.YIELD in self.histories else None

    @property
    def yield_changes(self) -> FloatArray | None:
        return None if self.yields is None else np.diff(self.yields, prepend=np.nan)

    @property
    def total_return(self) -> FloatArray | None:
        """As published, or else capital growth plus a period's share of the opening yield."""
        growth, per_year = self.growth(Role.PRICE), self.timeline.frequency.per_year
        if Role.RETURN in self.histories or growth is None or self.yields is None or not per_year:
            return self.growth(Role.RETURN)
        return floats(growth + np.append(np.nan, self.yields[:-1]) / per_year)

    @property
    def duration(self) -> FloatArray | None:
        if self.yields is None:
            return None
        reversion = self._reversion()[0]
        return term_and_reversion(1.0, reversion, DEFAULT_YEARS_TO_REVERSION, self.yields).duration

    @property
    def duration_basis(self) -> str:
        by_reversion = np.ndim(self._reversion()[0]) > 0
        return "term and reversion, 2.5 years from review" if by_reversion else "1 ÷ yield"

    def _reversion(self) -> tuple[FloatArray | float, list[Note]]:
        """Rental value over income, where the two can be compared."""
        income, value = (self.histories.get(role) for role in (Role.INCOME, Role.RENTAL_VALUE))
        if self.yields is None or not (income and value):
            return 1.0, []
        multiple = positive(ratio(value.values, income.values))
        known, both = multiple[np.isfinite(multiple)], f'"{income.name}" and "{value.name}"'
        levels = income.kind is value.kind is SeriesKind.PRICE
        if not (levels and len(known) and 0.5 < np.median(known) < 2):
            return 1.0, [
                Note(
                    NoteKind.ASSUMED,
                    f"{both} are not amounts in one unit, so duration is taken as 1 ÷ yield.",
                    about("sector", self.name),
                )
            ]
        if ((income.values == 100) & (value.values == 100)).any():
            return multiple, [
                Note(
                    NoteKind.ASSUMED,
                    f"{both} share a base of 100, so rents count as at market then.",
                    about("sector", self.name),
                )
            ]
        return multiple, []


def together(*indices: Index) -> Sequence[Index]:
    """With every series of every index on the same periods."""
    whole = [each for index in indices for each in index.histories.values()]
    shared = iter(map(_noting_cuts, whole, aligned(whole)) if whole else ())
    return [replace(i, histories={role: next(shared) for role in i.histories}) for i in indices]


def _noting_cuts(whole: History, part: History) -> History:
    if np.ptp(part.positions) >= _MOST * np.ptp(whole.positions):
        return part
    text = f'"{whole.name}" is used only from {part.span}, the periods that the series share.'
    return part.noting(NoteKind.SOURCE, text)


def yearly_yield_sd(market: Index | None) -> float:
    """Of changes over twelve months, which keeps their autocorrelation. NaN if unknown."""
    steps = market.timeline.frequency.per_year if market else None
    if market is None or market.yields is None or not steps:
        return np.nan
    changes: FloatArray = market.yields[steps:] - market.yields[:-steps]
    known = changes[np.isfinite(changes)]
    return float(known.std(ddof=1)) or np.nan if len(known) > 2 * steps else np.nan


def valuers_yield_beta(subject: Property, market_sd: float) -> float:
    """As a number, or as ρ·σ_property/σ_market. NaN where the valuer gives neither."""
    if subject.yield_beta is not None:
        return subject.yield_beta
    if subject.yield_correlation is None or subject.yield_volatility is None:
        return np.nan
    return subject.yield_correlation * subject.yield_volatility / market_sd


def unused_views(properties: list[Property], market_sd: float) -> list[Note]:
    names = [
        each.name
        for each in properties
        if np.isnan(valuers_yield_beta(each, market_sd))
        and (each.yield_correlation, each.yield_volatility) != (None, None)
    ]
    if not names:
        return []
    return [
        Note(
            NoteKind.UNUSED,
            f"The valuer's view of {listed(names)} is not used. It needs both a yield correlation "
            "and a yield volatility, and over three years of the market's yield.",
            about("property", *names),
            Remedy("properties", "yield_volatility"),
        )
    ]
