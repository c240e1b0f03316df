"""The saved series as rows of the editor, and the portfolios that its entries give."""

from collections.abc import Mapping

import numpy as np

from propdesk.portfolio import InputError, Portfolio, Role, Series, edits
from propdesk.portfolio.economy import SeriesUse
from propdesk.portfolio.fields import Kind, field, specs
from propdesk.portfolio.formats import Formats, counted
from propdesk.portfolio.limits import Text
from propdesk.studies.scenarios.fitting import Fit, fit_economy
from propdesk.studies.scenarios.members import ECONOMY_ROLES, annual_first, annual_rule, members
from propdesk.studies.scenarios.settings import saved_settings

_OF_SERIES = ("role", "sector", "country")


class SeriesRow(SeriesUse):
    """`usual` holds what a blank starting value or mean stands for."""

    name: str = field("Series", Kind.TEXT, "Its name under Market data.")
    role: Role = field(
        "Role",
        Kind.CHOICE,
        "With a sector or a country, a price or return is that segment's capital growth, a rental "
        "value its market-rent growth, and price inflation its own inflation.",
        default=Role.NONE,
    )
    sector: Text = field("Sector", Kind.TEXT, specs(Series)["sector"].about, default="")
    country: Text = field("Country", Kind.TEXT, specs(Series)["country"].about, default="")
    span: str = field("History", Kind.TEXT, "Its first and last period.")
    rule: str = field("Made annual by", Kind.TEXT, "How it gives one figure for each year.")
    usual: dict[str, float]


def attempt_fit(portfolio: Portfolio, formats: Formats) -> tuple[Fit | None, str]:
    """The model and a line about it, or else why there is none."""
    try:
        fit = fit_economy(portfolio, saved_settings(portfolio), formats)
    except InputError as error:
        return None, str(error)
    size = f"{len(fit.series)} series and {counted(fit.count, 'year')}"
    return fit, f"The model is fitted to {size}, {fit.span}."


def series_rows(portfolio: Portfolio, fit: Fit | None) -> dict[str, SeriesRow]:
    """By id, with the economy's series first."""
    joined = {each.id for each in members(portfolio)}
    usual = {
        each.id: {"start": float(own[-1]), "mean": float(np.nanmean(own))}
        for each, own in (zip(fit.series, fit.history, strict=True) if fit else ())
    }
    ordered = sorted(annual_first(portfolio.series), key=lambda s: s.role not in ECONOMY_ROLES)
    return {
        each.id: SeriesRow.build(
            {
                **dict(portfolio.economy.use(each.id)),
                **{name: getattr(each, name) for name in ("name", *_OF_SERIES)},
                "joins": each.id in joined,
                "span": f"{next(iter(each.observations))} to {next(reversed(each.observations))}",
                "rule": annual_rule(each).capitalize(),
                "usual": usual.get(each.id, {}),
            }
        )
        for each in ordered
    }


def change_series(portfolio: Portfolio, id_: str, changes: Mapping[str, object]) -> Portfolio:
    own = {name: value for name, value in changes.items() if name in _OF_SERIES}
    use = {name: value for name, value in changes.items() if name not in own}
    if own and id_ in {each.id for each in members(portfolio)}:
        use.setdefault("joins", True)  # or it would leave the model with its old role
    if use.get("smoothing") is not None:
        use.setdefault("unsmooth", True)
    economy = portfolio.economy.using(id_, **use) if use else portfolio.economy
    return edits.change(
        portfolio, {edits.Target("series", id_): own, edits.PORTFOLIO: {"economy": economy}}
    )
