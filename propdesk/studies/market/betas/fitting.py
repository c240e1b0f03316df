"""One sector's betas through time."""

from collections.abc import Callable
from dataclasses import dataclass
from threading import Lock

import numpy as np

from propdesk.analytics.arrays import FloatArray
from propdesk.analytics.drifting import DriftingFit, drifting_regression
from propdesk.portfolio import InputError, Role
from propdesk.studies.market.betas.settings import BetaSettings, Path
from propdesk.studies.market.choosing import concerning
from propdesk.studies.market.history import History
from propdesk.studies.market.sectors import Index, SectorSeries, together

BAND = 1.96
# The filter's first estimates rest on a handful of points. They are hidden for a year at least.
_FEWEST_HIDDEN = 6
_MOST_KEPT = 64

_fits: dict[bytes, DriftingFit] = {}
_lock = Lock()


@dataclass(frozen=True, slots=True)
class BetaPath:
    """NaN where there is no estimate."""

    values: FloatArray
    errors: FloatArray
    drift_p_value: float = np.nan

    @property
    def exists(self) -> bool:
        return bool(np.isfinite(self.values).any())

    @property
    def mean(self) -> float:
        return mean_known(self.values)

    @property
    def sd(self) -> float:
        known = self.values[np.isfinite(self.values)]
        return float(known.std(ddof=1)) if len(known) > 1 else np.nan

    @property
    def latest(self) -> float:
        return last_known(self.values)


def mean_known(values: FloatArray) -> float:
    return float(np.nanmean(values)) if np.isfinite(values).any() else np.nan


def last_known(values: FloatArray) -> float:
    return float(values[np.isfinite(values)][-1]) if np.isfinite(values).any() else np.nan


@dataclass(frozen=True, slots=True)
class SectorBetas:
    """`own` and `market` are on the same periods. `refusals` say why a beta is lacking."""

    own: Index
    market: Index
    duration_ratio: FloatArray
    yield_beta: BetaPath
    regression: BetaPath
    refusals: tuple[str, ...]

    @property
    def name(self) -> str:
        return self.own.name

    @property
    def timeline(self) -> History:
        return self.own.timeline

    @property
    def duration(self) -> BetaPath:
        ratio, path = self.duration_ratio, self.yield_beta
        return BetaPath(ratio * path.values, ratio * path.errors, path.drift_p_value)


def _fit(y: FloatArray, x: FloatArray, checkpoint: Callable[[], None]) -> DriftingFit:
    """Fits are kept, so that an edit of a property does not repeat them."""
    key = y.tobytes() + x.tobytes()
    with _lock:
        known = _fits.get(key)
    fit = known or drifting_regression(y, x, checkpoint)
    with _lock:
        _fits[key] = fit
        while len(_fits) > _MOST_KEPT:
            del _fits[next(iter(_fits))]
    return fit


def _path(fit: DriftingFit, usable: np.ndarray, path: Path, per_year: int | None) -> BetaPath:
    if path is Path.SMOOTHED:
        shown, values, errors = usable, fit.smoothed, fit.smoothed_se
    else:
        shown = usable & (usable.cumsum() > max(per_year or 0, _FEWEST_HIDDEN))
        values, errors = fit.filtered, fit.filtered_se
    hidden = np.where(shown, 0.0, np.nan)
    return BetaPath(values + hidden, errors + hidden, fit.drift_p_value)


def sector_betas(
    sector: SectorSeries,
    market: SectorSeries,
    settings: BetaSettings,
    checkpoint: Callable[[], None],
) -> SectorBetas:
    own, whole = together(
        *(each.for_duration(settings.start, settings.end) for each in (sector, market))
    )
    own.refuse_if_empty()
    whole.refuse_if_empty()
    blank, refusals = np.full(len(own.timeline.periods), np.nan), []

    def beta(title: str, y: FloatArray | None, x: FloatArray | None, needs: str) -> BetaPath:
        place = f"{own.name} has no {title} beta"
        try:
            if y is None or x is None:
                raise InputError(f"{place}: it needs {needs} for both it and {whole.name}.")
            with concerning(place):
                fit = _fit(y, x, checkpoint)
        except InputError as error:
            refusals.append(str(error))
            return BetaPath(blank, blank)
        return _path(fit, np.isfinite(y + x), settings.path, own.timeline.frequency.per_year)

    # Like is regressed on like: total returns if both have them.
    both = own.histories.keys() & whole.histories.keys()
    roles = [role for role in (Role.RETURN, Role.PRICE) if role in both]
    of_yields = beta("duration", own.yield_changes, whole.yield_changes, "a yield")
    of_returns = beta(
        "regression", own.growth(*roles), whole.growth(*roles), "prices, or else returns,"
    )
    durations = own.duration, whole.duration
    ratio = blank if durations[0] is None or durations[1] is None else durations[0] / durations[1]
    return SectorBetas(own, whole, ratio, of_yields, of_returns, tuple(refusals))
