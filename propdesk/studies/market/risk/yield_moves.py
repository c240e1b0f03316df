"""Each property's yield change in every draw: from its sector's history, or the valuer's view."""

from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import FloatArray, IntArray, varies
from propdesk.analytics.rate_risk import BASIS_POINT
from propdesk.analytics.yield_draws import correlated_draws, horizon_covariance, resampled_draws
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind, about
from propdesk.portfolio import Frequency, InputError, Property, Role
from propdesk.studies.market.risk.settings import Draws, RiskSettings
from propdesk.studies.shared.indices import sector_indices
from propdesk.studies.shared.indices.sector_indices import (
    Index,
    key_for,
    market_key,
    sectors_in,
    together,
)
from propdesk.studies.study import Context
from propdesk.text.words import counted, listed

# A yield is drawn for each sector, and for each property with a valuer's view.
MOST_SECTORS, MOST_YIELD_DRAWS = 1000, 20_000_000
_FEWEST_CHANGES = 20
# Autocorrelation over a horizon cannot be told from fewer horizons of history than this.
_FEWEST_HORIZONS = 5
_OWN_VIEW = "or enter your own spread of yield changes under More settings"


@dataclass(frozen=True, slots=True)
class YieldMoves:
    """`draws` is shaped draws × drivers. Each property follows one driver."""

    names: list[str]
    draws: FloatArray
    driver: IntArray
    basis: str
    notes: list[Note]


def yield_moves(context: Context, properties: list[Property], settings: RiskSettings) -> YieldMoves:
    generator = np.random.default_rng(settings.seed)
    if settings.spread is None:
        return _from_history(context, properties, settings, generator)
    if settings.draws is Draws.RESAMPLED:
        raise InputError(
            "Resampled draws come from history, not from a spread. Choose other draws, or clear "
            "the spread under More settings."
        )
    names = list(dict.fromkeys(each.sector_name for each in properties))
    _check_size(len(names), 0, settings)
    related = settings.correlation + (1 - settings.correlation) * np.eye(len(names))
    covariance = related * (settings.spread * BASIS_POINT) ** 2
    draws = correlated_draws(covariance, settings.paths, generator, _alpha(settings))
    formats = context.formats
    basis = (
        f"One {settings.draws} step with your spread of {formats.plain(settings.spread)} basis "
        f"points, and a correlation of {formats.plain(settings.correlation)} between sectors."
    )
    notes = _alpha_notes(settings, settings.horizon, f"over {counted(settings.horizon, 'month')}")
    if any((each.yield_beta, each.yield_correlation) != (None, None) for each in properties):
        notes.append(
            Note(
                NoteKind.UNUSED,
                "Your spread holds for every property, whatever its own yield beta.",
                remedy=Remedy("settings", "spread"),
            )
        )
    driver = np.array([names.index(each.sector_name) for each in properties])
    return YieldMoves(names, draws + settings.mean * BASIS_POINT, driver, basis, notes)


def _check_size(sectors: int, views: int, settings: RiskSettings) -> None:
    if sectors > MOST_SECTORS:
        raise InputError(
            f"Yields can be drawn for at most {MOST_SECTORS} sectors, and there are {sectors}. "
            "Check the properties' sectors, or choose a part of the portfolio."
        )
    if settings.paths > (most := MOST_YIELD_DRAWS // (sectors + views)):
        raise InputError(
            f"{settings.paths} draws of {sectors + views} yields would take too much memory. Take "
            f"at most {most} under More settings, or choose a part of the portfolio."
        )


def _alpha(settings: RiskSettings) -> float | None:
    return settings.alpha if settings.draws is Draws.STUDENT else None


def _alpha_notes(settings: RiskSettings, months: int, step: str) -> list[Note]:
    measured = settings.alpha_frequency
    if settings.draws is not Draws.STUDENT or measured is None or measured.months == months:
        return []
    return [
        Note(
            NoteKind.DOUBTFUL,
            f"α was measured on {measured} returns, but the draws are {step}. Tails look thinner "
            "over longer periods, so measure α at the draws' frequency.",
            remedy=Remedy("settings", "alpha"),
        )
    ]


def _from_history(
    context: Context,
    properties: list[Property],
    settings: RiskSettings,
    generator: np.random.Generator,
) -> YieldMoves:
    sectors = {k: s for k, s in sectors_in(context.portfolio).items() if Role.YIELD in s.series}
    market, own = market_key(sectors), [key_for(each, sectors) for each in properties]
    lacking = [each for each, key in zip(properties, own, strict=True) if not key]
    unknown = list(dict.fromkeys(each.market_sector or each.sector_name for each in lacking))
    unmatched = listed(unknown)
    if unmatched and not market:
        raise InputError(
            f"To simulate values, there is no yield series for {unmatched}, nor for All. Give a "
            f"series that sector and the role yield under Market data, {_OWN_VIEW}."
        )
    keys = list(dict.fromkeys(filter(None, [*own, market])))
    views = sum((each.yield_beta, each.yield_correlation) != (None, None) for each in properties)
    _check_size(len(keys), views, settings)
    indices = _monthly([sectors[k].index(settings.start, settings.end, Role.YIELD) for k in keys])
    draws, basis, notes = _sector_draws(indices, settings, generator)
    if unmatched:
        notes.append(
            Note(
                NoteKind.ASSUMED,
                f"With no yield series for {unmatched}, those follow {sectors[market].name}.",
                about("sector", *unknown),
                Remedy("series"),
            )
        )
    names = [each.name for each in indices]
    driver, columns = [keys.index(key or market) for key in own], list(draws.T)
    whole = indices[keys.index(market)] if market else None
    market_sd = sector_indices.yearly_yield_sd(whole)
    notes += sector_indices.unused_views(properties, market_sd)
    for row, each in enumerate(properties):
        if np.isnan(beta := sector_indices.valuers_yield_beta(each, market_sd)):
            continue
        if whole is None:
            notes.append(
                Note(
                    NoteKind.UNUSED,
                    "A valuer's yield beta needs the yield of All, so it is not used.",
                    remedy=Remedy("series"),
                )
            )
            continue
        # A correlation below 1 leaves the property some risk of its own.
        unshared = 0.0 if each.yield_beta is not None else 1 - (each.yield_correlation or 0) ** 2
        own_sd = (each.yield_volatility or 0) * np.sqrt(unshared * settings.horizon / 12)
        moves = beta * draws[:, keys.index(market)] + generator.normal(0, own_sd, len(draws))
        driver[row] = len(names)
        names.append(each.name)
        columns.append(moves)
    moved = np.column_stack(columns) + settings.mean * BASIS_POINT
    return YieldMoves(names, moved, np.array(driver), basis, list(dict.fromkeys(notes)))


def _monthly(indices: list[Index]) -> list[Index]:
    """On the same periods, of a month or longer."""
    for index in indices:
        if index.timeline.frequency is Frequency.UNDATED:
            raise InputError(
                f"The yield of {index.name} has no dates. Use dated series, {_OWN_VIEW}."
            )
    shared = list(together(*indices))
    if shared[0].timeline.frequency.months:
        return shared
    return [
        Index(each.name, {Role.YIELD: each.timeline.resampled(Frequency.MONTHLY)}, each.remarks)
        for each in shared
    ]


def _sector_draws(
    indices: list[Index], settings: RiskSettings, generator: np.random.Generator
) -> tuple[FloatArray, str, list[Note]]:
    timeline = indices[0].timeline
    frequency = timeline.frequency
    changes = np.column_stack([each.timeline.changes().values for each in indices])
    count = int(np.isfinite(changes).all(axis=1).sum())
    if count < _FEWEST_CHANGES:
        raise InputError(
            f"To simulate values, the sectors share {counted(count, 'yield change')}, and "
            f"{_FEWEST_CHANGES} are needed. Use a longer history, {_OWN_VIEW}."
        )
    if still := [i.name for i, own in zip(indices, changes.T, strict=True) if not varies(own)]:
        raise InputError(f"The yield of {listed(still)} never varies. Use another, {_OWN_VIEW}.")
    periods = max(round(settings.horizon / frequency.months), 1)
    # A horizon that is no whole number of periods is reached by the square root of time.
    stretch = np.sqrt(settings.horizon / (periods * frequency.months))
    notes = [note for each in indices for note in each.notes]
    independent = settings.independent or (periods > 1 and count < _FEWEST_HORIZONS * periods)
    if independent and not settings.independent:
        notes.append(
            Note(
                NoteKind.ROUGH,
                f"History covers under {_FEWEST_HORIZONS} horizons, so periods are taken as "
                "independent. Where yields trend, that understates the risk.",
            )
        )
    if settings.draws is Draws.RESAMPLED:
        block = 1 if independent else periods
        draws = resampled_draws(changes, periods, settings.paths, generator, block)
    else:
        covariance = horizon_covariance(changes, periods, independent=independent)
        draws = correlated_draws(covariance, settings.paths, generator, _alpha(settings), periods)
    basis = (
        f"{counted(periods, f'{frequency} step')}, {settings.draws}, with the covariance of the "
        f"sectors' yield changes from {timeline.span}, "
        f"{'as if periods were independent' if independent else 'autocorrelation included'}. "
        "History's trend is taken out."
    )
    return draws * stretch, basis, notes + _alpha_notes(settings, frequency.months, frequency.value)
