"""A beta and a required return for each of the user's properties, and for the portfolio."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import FloatArray, floats, ratio
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind, about
from propdesk.studies.market.betas import sector_betas
from propdesk.studies.market.betas.sector_betas import SectorBetas, last_known
from propdesk.studies.market.betas.settings import BetaSettings
from propdesk.studies.results import Column, Figure, Step, Table
from propdesk.studies.shared import columns
from propdesk.studies.shared.indices import sector_indices
from propdesk.studies.shared.indices.sector_indices import Index, key_for
from propdesk.studies.shared.tables import by_columns
from propdesk.studies.study import Context
from propdesk.text.kinds import Kind
from propdesk.text.words import listed

# Less than this is within the error of a valuer's market rent.
_OVER_RENTED = 0.02
_BETA = Column("beta", "Beta", Kind.FIGURE, sector_betas.DURATION_BETA.about)


@dataclass(frozen=True, slots=True)
class Holdings:
    gross: float
    levered: float
    figures: list[Figure]
    table: Table
    answers: list[str]
    notes: list[Note]
    working: list[Step]


def holdings(
    context: Context, sectors: Mapping[str, SectorBetas], market: Index, settings: BetaSettings
) -> Holdings | None:
    """None without a valued property, or without the market's duration."""
    book, position = context.valuation.properties, context.valuation.position()
    market_duration = np.nan if market.duration is None else last_known(market.duration)
    if np.isnan(market_duration) or not position.assets.value > 0:
        return None
    yield_beta, sources, notes = _yield_betas(context, sectors, market)
    risk = book.exposure.plain
    betas = risk.duration / market_duration * yield_beta
    # In money, so that a property with no value still counts, as it does in the equity.
    moving = np.nansum(risk.money_duration * yield_beta) / market_duration
    gross, levered = (float(ratio(moving, e.value)) for e in (position.assets, position.equity))
    over = _over_rented(context)
    about = "Passing rent over market rent, where it is more than 2% above."
    table = by_columns(
        "properties",
        "Betas of your properties",
        {
            columns.PROPERTY: [each.name for each in book.properties],
            columns.VALUE: risk.value,
            columns.DURATION: risk.duration,
            sector_betas.YIELD_BETA: yield_beta,
            Column("source", "Taken from", about="Whose yield beta it is."): sources,
            _BETA: betas,
            sector_betas.REQUIRED: settings.required_return(betas),
            Column("over_rented", "Over-rented", Kind.PERCENT, about): [
                float(each) if each > _OVER_RENTED else "" for each in over
            ],
        },
        total={
            columns.PROPERTY: "Portfolio",
            columns.VALUE: position.assets.value,
            columns.DURATION: position.assets.plain.duration,
            _BETA: gross,
            sector_betas.REQUIRED: settings.required_return(gross),
        },
    )
    if np.isnan(levered):
        notes.append(
            Note(NoteKind.UNDEFINED, "Debt takes the whole value, so the equity has no beta.")
        )
    return Holdings(
        gross,
        levered,
        _figures(gross, levered, settings),
        table,
        _over_rented_answers(context, over, settings),
        notes,
        _working(context, market, market_duration, gross, levered),
    )


def _yield_betas(
    context: Context, sectors: Mapping[str, SectorBetas], market: Index
) -> tuple[FloatArray, list[str], list[Note]]:
    """The valuer's, or else the sector's latest, or else the market's own of 1."""
    properties, market_sd = (
        list(context.portfolio.properties),
        sector_indices.yearly_yield_sd(market),
    )
    latest = {
        key: each.yield_beta.latest for key, each in sectors.items() if each.yield_beta.exists
    }
    found, unmatched = [], []
    for each in properties:
        if np.isfinite(own := sector_indices.valuers_yield_beta(each, market_sd)):
            found.append((own, "The valuer"))
        elif key := key_for(each, latest):
            found.append((latest[key], sectors[key].name))
        else:
            found.append((1.0, market.name))
            unmatched.append(each.market_sector or each.sector_name)
    notes = sector_indices.unused_views(properties, market_sd)
    if unmatched := [name for name in dict.fromkeys(unmatched) if name != market.name]:
        notes.append(
            Note(
                NoteKind.ASSUMED,
                f"There is no yield beta for {listed(unmatched)}, so those properties move with "
                "the market's yield. Give them a market sector or a yield beta in the editor.",
                about("sector", *unmatched),
                Remedy("properties", "market_sector"),
            )
        )
    return floats([beta for beta, _ in found]), [source for _, source in found], notes


def _over_rented(context: Context) -> FloatArray:
    leases, count = context.valuation.properties.leases, len(context.portfolio.properties)
    let = leases.passing > 0
    passing, market = (
        np.bincount(leases.owner, rents * let, count) for rents in (leases.rent, leases.market_rent)
    )
    return ratio(passing, market) - 1


def _over_rented_answers(context: Context, over: FloatArray, settings: BetaSettings) -> list[str]:
    formats, properties = context.formats, context.portfolio.properties
    rows = [row for row in np.argsort(-over).tolist() if over[row] > _OVER_RENTED]
    if not rows:
        return []
    names = [f"{properties[row].name} (by {formats.percent(over[row], 0)})" for row in rows]
    return [
        f"Over-rented: {listed(names)}. While the leases last, such income is like a bond's, and "
        "its yield may hardly move with the market's. A valuer's yield beta near 0 brings the "
        f"required return near the risk-free {formats.percent(settings.risk_free)}; enter it under "
        "Market risk in the editor."
    ]


def _figures(gross: float, levered: float, settings: BetaSettings) -> list[Figure]:
    of_equity = "The portfolio's beta × assets ÷ equity. Debt does not move with property."
    required = sector_betas.REQUIRED.about
    return [
        Figure(Column("beta", "Portfolio beta", Kind.FIGURE, _BETA.about), gross),
        Figure(sector_betas.REQUIRED, settings.required_return(gross)),
        Figure(Column("levered_beta", "Levered beta", Kind.FIGURE, of_equity), levered),
        Figure(
            Column("required_on_equity", "Required on equity", Kind.PERCENT, required),
            settings.required_return(levered),
        ),
    ]


def _working(
    context: Context, market: Index, duration: float, gross: float, levered: float
) -> list[Step]:
    number, position = context.formats.number, context.valuation.position()
    assets, equity = (number(float(each.value), 0) for each in (position.assets, position.equity))
    return [
        Step(
            "A property's beta",
            f"Its plain duration ÷ {number(duration)}, the latest duration of {market.name}, × its "
            "yield beta. A valuer's correlation and volatility give a yield beta of ρ × σ ÷ "
            f"{context.formats.percent(sector_indices.yearly_yield_sd(market))}, the sd of the "
            "market's yield changes over a year.",
        ),
        Step("Levered beta", f"{number(gross)} × {assets} ÷ {equity} = {number(levered)}."),
    ]
