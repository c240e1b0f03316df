"""A start for a user with no data: the US history that statsmodels ships."""

from collections.abc import Sequence
from functools import cache

from propdesk.portfolio import Frequency, Portfolio, Role, Series, SeriesKind
from propdesk.portfolio.economy import DerivedSeries
from propdesk.portfolio.edits import free_ids, free_name
from propdesk.portfolio.limits import same_name
from propdesk.studies.shared.economy.derived_inputs import ASSUMED
from propdesk.studies.shared.economy.model_series import members, post
from propdesk.text.formats import choice_label

_SOURCE = "United States, from statsmodels' macrodata"
LABEL = "Start from the US history to 2008"

_COLUMNS = {Role.PRICE_INFLATION: "cpi", Role.SHORT_RATE: "tbilrate", Role.GDP_GROWTH: "realgdp"}
_IDS = {role: f"us-history-{column}" for role, column in _COLUMNS.items()}
# Round figures in keeping with that history: mean, sd, and correlations with the series above.
_ASSUMPTIONS = {
    Role.WAGE_INFLATION: (0.05, 0.02, {Role.PRICE_INFLATION: 0.8}),
    Role.LONG_RATE: (0.068, 0.025, {Role.SHORT_RATE: 0.95}),
    Role.HOUSE_PRICE_GROWTH: (0.05, 0.05, {Role.PRICE_INFLATION: 0.3, Role.GDP_GROWTH: 0.3}),
}


def with_us_history(portfolio: Portfolio) -> Portfolio:
    """The US series take the place of those in the model, which stay saved."""
    economy, series = portfolio.economy.replace(use_imported=False), list(portfolio.series)
    for role, id_ in _IDS.items():
        if all(each.id != id_ for each in series):
            series.append(_series(role, series))
        economy = economy.using(id_, joins=True)
    derived = list(portfolio.derived_series)
    taken = {post(each.role, each.sector, each.country) for each in derived}
    for role, (mean, sd, correlations) in _ASSUMPTIONS.items():
        if post(role) not in taken:
            made = DerivedSeries(
                id=next(free_ids("derived", derived)),
                name=_name(role, derived),
                role=role,
                mean=mean,
                sd=sd,
                basis=ASSUMED,
                correlations={_IDS[other]: value for other, value in correlations.items()},
            )
            derived.append(made)
    changed = portfolio.replace(series=series, derived_series=derived, economy=economy)
    # One at a time, since another series of the same role steps in for one that is set aside.
    while others := [each for each in members(changed) if each.id not in _IDS.values()]:
        changed = changed.replace(economy=changed.economy.using(others[0].id, joins=False))
    return changed


def _name(role: Role, others: Sequence[Series | DerivedSeries]) -> str:
    name = choice_label(role)
    taken = {same_name(each.name) for each in others}
    free = [each for each in (name, f"{name} (US)") if same_name(each) not in taken]
    return free[0] if free else free_name(f"{name} (US)", others)


def _series(role: Role, others: list[Series]) -> Series:
    return Series(
        id=_IDS[role],
        name=_name(role, others),
        kind=SeriesKind.RATE if role is Role.SHORT_RATE else SeriesKind.RETURN,
        role=role,
        source=_SOURCE,
        frequency=Frequency.ANNUAL,
        observations=observations()[role],
    )


@cache
def observations() -> dict[Role, dict[str, float]]:
    """The mean of each whole year's quarters: the rate itself, and the growth of the levels."""
    from statsmodels.datasets import macrodata

    quarters = macrodata.load_pandas().data.groupby("year")
    years = quarters.mean()[quarters.size() == 4]
    table = years.pct_change().assign(tbilrate=years["tbilrate"] / 100).iloc[1:]
    return {
        role: {f"{year:.0f}": round(float(value), 6) for year, value in table[column].items()}
        for role, column in _COLUMNS.items()
    }
