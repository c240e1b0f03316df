"""A market index built from sectors: a holding that is bought once and never rebalanced.

Each sector's weight then drifts with its value, as in the market itself. The holding's yield is
its income over its value, which is the mean of the sectors' yields weighted by their values.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from enum import StrEnum

import numpy as np

from propdesk.analytics.arrays import FloatArray, floats
from propdesk.notes import Note, NoteKind, about
from propdesk.portfolio import InputError, Portfolio, Role, Series, SeriesKind
from propdesk.portfolio.edits import Target, remove
from propdesk.portfolio.series import MARKET, SECTOR_ROLES, as_new
from propdesk.studies.market.data.transforms import Outcome, as_levels, saved
from propdesk.studies.shared.indices.history import History, aligned, history_of
from propdesk.studies.shared.indices.sector_indices import (
    SectorSeries,
    market_key,
    sector_key,
    sectors_in,
)
from propdesk.text.words import listed

_RENTS = (Role.INCOME, Role.RENTAL_VALUE)


class Weighting(StrEnum):
    LAST = "shares of value in the last period"
    FIRST = "shares of value in the first period"
    UNITS = "units of each price index"


def _basis(portfolio: Portfolio) -> Role:
    """What the holding's value follows: prices, or returns where more sectors have those."""
    sectors = [e for key, e in sectors_in(portfolio).items() if not market_key({key: e})]
    return max((Role.PRICE, Role.RETURN), key=lambda role: sum(role in e.series for e in sectors))


def constituents(portfolio: Portfolio) -> dict[str, SectorSeries]:
    """By name, the sectors that have a value to be weighted by, with that as their price."""
    basis = _basis(portfolio)
    return {
        each.name: replace(each, series={**each.series, Role.PRICE: each.series[basis]}, spare=())
        for key, each in sectors_in(portfolio).items()
        if basis in each.series and not market_key({key: each})
    }


def usual_weights(portfolio: Portfolio) -> dict[str, float]:
    """Equal. A sector without yields would cost the market its own, and so starts at none."""
    sectors = constituents(portfolio)
    whole = [name for name, each in sectors.items() if Role.YIELD in each.series]
    return {name: float(name in whole or len(whole) < 2) for name in sectors}


def with_market(portfolio: Portfolio, weights: Mapping[str, float], how: Weighting) -> Outcome:
    every = constituents(portfolio)
    if any(weight < 0 for weight in weights.values()):
        raise InputError("A weight cannot be below zero. Use 0 to leave a sector out.")
    sectors = [each for name, each in every.items() if weights.get(name, 0) > 0]
    if len(sectors) < 2:
        raise InputError(
            "A market index needs two sectors or more, each with a weight and a price or return. "
            "Give each price series the role Price and its sector."
        )
    given = np.array([weights[each.name] for each in sectors])
    roles, notes = _shared_roles(sectors)
    timeline, table = _table(sectors, roles, notes)
    values = _values(table[Role.PRICE], given, how)
    shares = listed([f"{each.name[:40]} {weights[each.name]:g}" for each in sectors], 7)
    like = (
        sectors[0]
        .series[Role.PRICE]
        .replace(
            sector=MARKET,
            country="",
            source=f"Built from {shares}, as {how}",
            built=True,
            simulated=any(each.series[role].simulated for each in sectors for role in roles),
        )
    )
    made = [
        saved(
            timeline.having(figures, SeriesKind.YIELD if role is Role.YIELD else SeriesKind.PRICE),
            like,
            "",
            name=f"{MARKET} {role}",
            role=role,
            unit="" if role is Role.YIELD else "index points",
        )
        for role, figures in _combined(table, values).items()
    ]
    if _basis(portfolio) is Role.RETURN:
        growth = history_of(made[0]).returns()
        made[0] = saved(growth, made[0], "", name=f"{MARKET} return", role=Role.RETURN, unit="")
    return _placed(portfolio, made, notes + _weight_notes(sectors, values, timeline))


def _shared_roles(sectors: Sequence[SectorSeries]) -> tuple[list[Role], list[Note]]:
    roles, notes = [Role.PRICE], []
    for role in (Role.YIELD, *_RENTS):
        lacking = [each.name for each in sectors if role not in each.series]
        if not lacking and (role is Role.YIELD or Role.YIELD in roles):
            roles.append(role)
        elif lacking and (role is Role.YIELD or len(lacking) < len(sectors)):
            notes.append(
                Note(
                    NoteKind.UNDEFINED,
                    f"The market has no {role}, as there is none for {listed(lacking)}.",
                    about("sector", *lacking),
                )
            )
    return roles, notes


def _table(
    sectors: Sequence[SectorSeries], roles: Sequence[Role], notes: list[Note]
) -> tuple[History, dict[Role, FloatArray]]:
    """For each role, sectors × periods."""
    found = [
        (role, each.as_given(None, None, role).histories[role])
        for role in roles
        for each in sectors
    ]
    together = aligned([each if role is Role.YIELD else as_levels(each) for role, each in found])
    notes += dict.fromkeys(note for each in together for note in each.notes)
    stacked = np.array([each.values for each in together]).reshape(len(roles), len(sectors), -1)
    if not np.isfinite(stacked).all(axis=(0, 1)).any():
        raise InputError("No period has a value for every sector. Give one of them no weight.")
    return together[0], dict(zip(roles, stacked, strict=True))


def _values(prices: FloatArray, weights: FloatArray, how: Weighting) -> FloatArray:
    """What is held of each sector is worth this in each period."""
    if how is Weighting.UNITS:
        return floats(prices * (weights / weights.sum())[:, None])
    whole = np.flatnonzero(np.isfinite(prices).all(axis=0))
    base = whole[-1 if how is Weighting.LAST else 0]
    values: FloatArray = prices * (weights / prices[:, base])[:, None]
    return values * 100 / float(values[:, whole[0]].sum())


def _combined(table: Mapping[Role, FloatArray], values: FloatArray) -> dict[Role, FloatArray]:
    market = {Role.PRICE: values.sum(axis=0)}
    if Role.YIELD not in table:
        return market
    earned = values * table[Role.YIELD]
    market[Role.YIELD] = earned.sum(axis=0) / market[Role.PRICE]
    if rents := [role for role in _RENTS if role in table]:
        # Rent indices have bases of their own. One factor for each sector makes them the amounts
        # that the holding earns, and leaves its rental value over its income as it was.
        factors = earned / table[rents[0]]
        first = factors[:, np.isfinite(factors).all(axis=0).argmax()]
        market |= {role: first @ table[role] for role in rents}
    return market


def _weight_notes(
    sectors: Sequence[SectorSeries], values: FloatArray, timeline: History
) -> list[Note]:
    total = values.sum(axis=0)
    notes = []
    for at in dict.fromkeys(np.flatnonzero(np.isfinite(total))[[0, -1]].tolist()):
        shares = zip(sectors, values[:, at] / total[at], strict=True)
        words = listed([f"{each.name} {share:.0%}" for each, share in shares], 8)
        notes.append(Note(NoteKind.SOURCE, f"Shares of value in {timeline.labels[at]}: {words}."))
    if missing := int(np.isnan(total).sum()):
        notes.append(
            Note(
                NoteKind.UNDEFINED,
                f"The index has no value where a sector has none: {missing} of its periods.",
            )
        )
    return notes


def _placed(portfolio: Portfolio, made: Sequence[Series], notes: list[Note]) -> Outcome:
    """An index built earlier is replaced. One from a publisher stays, and gives up its roles."""
    earlier = [
        each
        for each in portfolio.series
        if each.role in SECTOR_ROLES
        and sector_key(each.sector) == sector_key(MARKET)
        and not each.country
    ]
    built = {each.role: each for each in earlier if each.built}
    stale = [
        Target("series", e.id) for role, e in built.items() if role not in {m.role for m in made}
    ]
    portfolio = remove(portfolio, stale)
    kept = {each.id: each for each in portfolio.series}
    if published := [each for each in earlier if each not in built.values()]:
        kept |= {each.id: each.replace(role=Role.NONE) for each in published}
        notes.append(
            Note(
                NoteKind.UNUSED,
                f"Kept without a role: {listed([each.name for each in published])}.",
                about("series", *(each.name for each in published)),
            )
        )
    placed = []
    for each in made:
        old = built.get(each.role)
        new = each.replace(id=old.id, name=old.name) if old else as_new(each, kept.values())
        kept[new.id] = new
        placed.append(new)
    return Outcome(portfolio.replace(series=tuple(kept.values())), placed, notes)
