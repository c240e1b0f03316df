"""The chosen series, each with its returns and its measured tail."""

import re
from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import FloatArray
from propdesk.analytics.resampling import Bootstrap
from propdesk.analytics.tail_inference import GammaInterval, gamma_interval
from propdesk.analytics.tails import TailIndex, alpha_of, normal_gammas, tail_index
from propdesk.portfolio import InputError, Portfolio
from propdesk.portfolio.periods import Frequency
from propdesk.portfolio.series import MARKET, Role, Series
from propdesk.studies.market.choosing import concerning, series_with
from propdesk.studies.market.history import History, history_of
from propdesk.studies.market.tails.settings import WITH_RETURNS, Sampling, TailSettings

_HOMES = re.compile(r"\b(residential|hous(e|es|ing)|homes?|dwellings?)\b", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Sample:
    """`normal` holds the γ of simulated normal samples of the same size."""

    id: str
    levels: History
    returns: History
    tail: TailIndex
    interval: GammaInterval
    normal: FloatArray

    @property
    def name(self) -> str:
        return self.returns.name

    @property
    def frequency(self) -> Frequency:
        return self.returns.frequency

    @property
    def normal_alpha(self) -> float:
        return alpha_of(float(np.nanmedian(self.normal)))

    @property
    def fatter_than_normal(self) -> bool:
        return bool(self.tail.gamma > np.nanquantile(self.normal, 0.95))


@dataclass(frozen=True, slots=True)
class Refusal:
    name: str
    cause: str


def chosen_series(portfolio: Portfolio, settings: TailSettings) -> list[Series]:
    """The series in detail joins them if it is not among them."""
    ids = [*(settings.column or _homes_and_shares(portfolio)), settings.detail]
    return list(filter(None, (series_with(portfolio, each) for each in dict.fromkeys(ids))))


def _homes_and_shares(portfolio: Portfolio) -> list[str]:
    """Failing homes, the market or any sector; failing all, the first that has no role.

    Inflation and GDP have returns too, but say nothing of what a property can lose.
    """
    usable = [each for each in portfolio.series if each.kind in WITH_RETURNS]
    priced = [each for each in usable if each.role in (Role.PRICE, Role.RETURN)]
    unassigned = [each for each in usable if each.role is Role.NONE]
    homes = [each for each in priced + unassigned if _HOMES.search(f"{each.sector} {each.name}")]
    homes += [each for each in usable if each.role is Role.HOUSE_PRICE_GROWTH]
    shares = [each for each in usable if each.role is Role.SHARE_PRICE]
    market = [each for each in priced if each.sector == MARKET]
    return [each.id for each in (homes or market or priced)[:1] + shares[:1] or unassigned[:1]]


def measure(series: Series, settings: TailSettings, bootstrap: Bootstrap) -> Sample | Refusal:
    """A series that cannot be measured does not stop the others."""
    try:
        levels = history_of(series).between(settings.start, settings.end)
        if settings.sampling is not Sampling.AS_GIVEN:
            levels = levels.resampled(Frequency(settings.sampling))
        returns = levels.returns(log=True)
    except InputError as error:
        return Refusal(series.name, str(error))
    try:
        with concerning(f'"{series.name}"'):
            tail = tail_index(returns.values, settings.side)
    except InputError as error:
        # Gaps and prices at or below zero may be why the returns are too few.
        return Refusal(series.name, " ".join((str(error), *returns.notes)))
    interval = gamma_interval(returns.values, settings.side, bootstrap)
    normal = normal_gammas(tail.count, settings.side, settings.seed)
    return Sample(series.id, levels, returns, tail, interval, normal)
