"""Which saved series join the model, in what role, and how each is made annual."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from propdesk.analytics.arrays import varies
from propdesk.analytics.autocorrelation import autocorrelation, unsmooth
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind, about
from propdesk.portfolio import Frequency, InputError, Portfolio, Role, Series, SeriesKind
from propdesk.portfolio.economy import SeriesUse
from propdesk.portfolio.limits import same_name
from propdesk.studies.shared.economy.scenario_set import Variable
from propdesk.studies.shared.indices.history import History, history_of
from propdesk.text.formats import Formats

SUPPLY_ROLES = (Role.OFFICE_SUPPLY_GROWTH, Role.RETAIL_SUPPLY_GROWTH)
ECONOMY_ROLES = (
    Role.PRICE_INFLATION,
    Role.WAGE_INFLATION,
    Role.SHORT_RATE,
    Role.LONG_RATE,
    Role.GDP_GROWTH,
    Role.HOUSE_PRICE_GROWTH,
    *SUPPLY_ROLES,
)
# Few economies see a typical year above this.
_SUSPECT = 0.2
_FEWEST_ROLES = 3

Post = tuple[Role, str, str]


def post(role: Role, sector: str = "", country: str = "") -> Post:
    """A role in a segment, which one series at most can hold. Price and return are one role."""
    return Role.PRICE if role is Role.RETURN else role, same_name(sector), same_name(country)


def members(portfolio: Portfolio) -> list[Series]:
    """Those that the user ticked, and one for each of the economy's roles that is still open."""
    use = portfolio.economy.use
    chosen = {each.id: each for each in portfolio.series if use(each.id).joins}
    open_posts = {post(role) for role in ECONOMY_ROLES}
    open_posts -= {post(each.role, each.sector, each.country) for each in chosen.values()}
    sources = {each.source for each in portfolio.derived_series}
    for each in annual_first(portfolio.series):
        wanted = post(each.role, each.sector, each.country)
        if wanted in open_posts and use(each.id).joins is None and each.id not in sources:
            chosen[each.id] = each
            open_posts.remove(wanted)
    return [each for each in portfolio.series if each.id in chosen]


def with_every_series(portfolio: Portfolio) -> Portfolio:
    """A table given to the command is meant whole, so none of its columns is dropped."""
    uses = {each.id: SeriesUse(joins=True) for each in portfolio.series}
    return portfolio.replace(economy=portfolio.economy.replace(uses=uses))


def with_table_joined(portfolio: Portfolio) -> tuple[Portfolio, list[Note]]:
    """Every series, unless no history could fit so many and some have the economy's roles."""
    every, with_roles = portfolio.series, members(portfolio)
    years = max(len({period[:4] for period in each.observations}) for each in every)
    if len(every) < years or len(with_roles) < _FEWEST_ROLES:
        return with_every_series(portfolio), []
    if len(with_roles) == len(every):
        return portfolio, []
    return portfolio, [
        Note(
            NoteKind.UNUSED,
            f"The table has {len(every)} series and only {years} years, so the {len(with_roles)} "
            "with the economy's roles are fitted, and the others left out.",
        )
    ]


def annual_first(series: Iterable[Series]) -> list[Series]:
    return sorted(series, key=lambda each: each.frequency is not Frequency.ANNUAL)


def one_to_a_role(
    variables: Sequence[Variable], order: Iterable[int]
) -> tuple[list[Variable], list[Note]]:
    """Where several claim a role, the first in `order` keeps it. Also gives notes on the rest."""
    settled, notes = list(variables), []
    holders: dict[Post, Variable] = {}
    for row in order:
        each = variables[row]
        wanted = post(each.role, each.sector, each.country)
        holder = holders.setdefault(wanted, each)
        if each.role is not Role.NONE and holder is not each:
            notes.append(
                Note(
                    NoteKind.UNUSED,
                    f'"{each.name}" joins without a role, since "{holder.name}" has the same.',
                    about("series", each.name),
                    Remedy("series", "role"),
                )
            )
        elif each.role is Role.RETURN and (each.sector or each.country):
            notes.append(
                Note(
                    NoteKind.ASSUMED,
                    f'"{each.name}" is taken as capital growth, so it should exclude income.',
                    about("series", each.name),
                )
            )
        settled[row] = replace(each, role=wanted[0] if holder is each else Role.NONE)
    return settled, notes


def annual_rule(series: Series) -> str:
    """How the series is made annual; empty if it is used as it is."""
    if series.kind is SeriesKind.PRICE:
        annual = series.frequency is Frequency.ANNUAL
        return "growth over the year before" if annual else "growth from year end to year end"
    if series.frequency is Frequency.ANNUAL:
        return ""
    return "compounded over each year" if series.kind is SeriesKind.RETURN else "mean of each year"


def annual_history(
    series: Series, use: SeriesUse, formats: Formats, period: tuple[str | None, str | None]
) -> History:
    """Yearly fractions. The period selects observations before any growth is taken."""
    if series.kind is SeriesKind.PRICE and series.role in (Role.SHORT_RATE, Role.LONG_RATE):
        raise InputError(
            f'"{series.name}" has the role {series.role}, but is marked as a price. '
            "Make its kind Rate under Market data.",
            remedy=Remedy("series", "kind"),
        )
    if series.frequency is Frequency.UNDATED:
        raise InputError(f'"{series.name}" is undated. Import it with its dates, or leave it out.')
    history = history_of(series).between(*period)
    if series.kind is SeriesKind.PRICE:
        history = history.resampled(Frequency.ANNUAL).returns()
    else:
        history = history.resampled(Frequency.ANNUAL, "mean")
    if not len(history.known):
        raise InputError(
            f'"{series.name}" gives no yearly growth, which takes two year ends in a row. '
            "Use a longer series or period, or leave it out."
        )
    if (typical := float(np.median(np.abs(history.known)))) > 1:
        raise InputError(
            f'"{series.name}" is typically {formats.percent(typical, 0)} a year, which cannot be '
            "meant. Under Market data, mark it as in percent or as a price; or leave it out.",
            remedy=Remedy("series", "in_percent"),
        )
    if typical > _SUSPECT and series.role in ECONOMY_ROLES:
        text = (
            f'"{series.name}" is typically {formats.percent(typical, 0)} a year. '
            "Under Market data, check its kind and whether it is in percent."
        )
        history = history.noting(NoteKind.DOUBTFUL, text, Remedy("series", "in_percent"))
    if rule := annual_rule(series):
        history = history.noting(NoteKind.METHOD, f'"{series.name}" is made annual: {rule}.')
    return _unsmoothed(history, use.smoothing, formats) if use.unsmooth else history


def _unsmoothed(history: History, smoothing: float | None, formats: Formats) -> History:
    if not varies(history.values):
        return history
    weight = autocorrelation(history.values) if smoothing is None else smoothing
    said = f"a smoothing of {formats.number(weight)}"
    if weight <= 0:
        return history.noting(
            NoteKind.UNUSED, f'"{history.name}" has {said}, so there is nothing to unsmooth.'
        )
    restored = history.having(unsmooth(history.values, weight))
    if not len(restored.known):
        raise InputError(f'"{history.name}" has no two years in a row to unsmooth. Leave it out.')
    before, after = (formats.percent(float(each.known.std())) for each in (history, restored))
    return restored.noting(
        NoteKind.METHOD,
        f'"{history.name}" is unsmoothed with {said}, '
        f"which takes its volatility from {before} to {after}.",
    )
