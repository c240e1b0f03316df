"""The Risk tab. Either of its two parts stands alone where the other lacks data."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from propdesk.notes import note_of, refusal
from propdesk.portfolio import InputError, Portfolio, Role, SeriesKind
from propdesk.portfolio.series import SECTOR_ROLES
from propdesk.studies.market.risk.sector_volatility import through_time
from propdesk.studies.market.risk.settings import RiskSettings
from propdesk.studies.market.risk.value_at_risk import simulation
from propdesk.studies.results import StudyResult, joined
from propdesk.studies.shared import subjects
from propdesk.studies.shared.indices.sector_indices import (
    SectorSeries,
    market_key,
    sector_options,
    sectors_in,
)
from propdesk.studies.shared.papers import BROWN
from propdesk.studies.study import Command, Context, Group, Option, Study

_UNKNOWN = dict.fromkeys(
    ("duration", "duration_volatility", "realised_volatility", "garch", "simulation")
)


def _choices(portfolio: Portfolio) -> dict[str, SectorSeries]:
    """The sectors, then every other price or return on its own."""
    roles = {SeriesKind.PRICE: Role.PRICE, SeriesKind.RETURN: Role.RETURN}
    return sectors_in(portfolio) | {
        f"series:{each.id}": SectorSeries(each.name, {roles[each.kind]: each})
        for each in portfolio.series
        if each.kind in roles and not (each.sector and each.role in SECTOR_ROLES)
    }


def _volatility(context: Context, settings: RiskSettings) -> StudyResult:
    choices = _choices(context.portfolio)
    if not choices:
        raise InputError(
            "There is no yield, price or return to measure. Add some under Market data."
        )
    key = settings.sector or market_key(choices) or next(iter(choices))
    return through_time(context, choices[key], settings)


def compute(context: Context, settings: RiskSettings) -> StudyResult:
    parts: list[Callable[[], StudyResult]] = [partial(_volatility, context, settings)]
    if context.valuation.properties.valued.any():
        parts.insert(0, partial(simulation, context, settings))
    found, refusals = [], []
    for part in parts:
        context.checkpoint()
        try:
            found.append(part())
        except InputError as error:
            refusals.append(note_of(error))
    if not found:
        raise refusal(refusals[:1])
    result = joined([*found, *(StudyResult(each.text, edits="series") for each in refusals)])
    return replace(result, notes=[*refusals, *result.notes], data={**_UNKNOWN, **result.data})


def _options(portfolio: Portfolio, setting: str) -> list[Option]:
    if setting == "subject":
        return subjects.property_options(portfolio)
    return sector_options(_choices(portfolio))


STUDY = Study(
    key="risk",
    title="Risk",
    about="Value at risk from simulated yield changes, and volatility by duration against GARCH.",
    group=Group.MARKET,
    help="betas.md#risk",
    settings=RiskSettings,
    compute=compute,
    options=_options,
    command=Command("series", kinds={"sector": (SeriesKind.PRICE, SeriesKind.RETURN)}),
    needs="series",
    papers=(BROWN,),
)
