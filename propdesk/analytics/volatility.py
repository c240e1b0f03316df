"""Volatility through time: over a trailing window, exponentially weighted, and by GARCH(1,1)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from propdesk.analytics.arrays import DataError, FloatArray, floats, varies

FEWEST_FOR_GARCH = 50
TEST_LAGS = 10


def trailing_sd(values: ArrayLike, window: int) -> FloatArray:
    """The sample sd of each period and those before it; NaN unless the window is full."""
    from pandas import Series

    return floats(Series(floats(values)).rolling(window).std())


def weighted_sd(values: ArrayLike, decay: float, warm_up: int) -> FloatArray:
    """Each period counts `decay` times as much as the next. NaN at first, and in a gap."""
    from pandas import Series

    series = floats(values)
    weighted = Series(series).ewm(alpha=1 - decay, min_periods=warm_up).std()
    return np.where(np.isnan(series), np.nan, floats(weighted))


@dataclass(frozen=True, slots=True)
class GarchFit:
    """σ²ₜ = ω + α·ε²ₜ₋₁ + β·σ²ₜ₋₁ around a mean μ, in the units of the returns.

    `errors` are the robust standard errors of μ, ω, α and β. `tests` give a statistic and its
    p-value: ARCH-LM on the returns, and Ljung-Box and Jarque-Bera on the standardised residuals.
    """

    mu: float
    omega: float
    alpha: float
    beta: float
    errors: tuple[float, ...]
    volatility: FloatArray
    tests: dict[str, tuple[float, float]]

    @property
    def persistence(self) -> float:
        return self.alpha + self.beta

    @property
    def long_run_volatility(self) -> float:
        """NaN where shocks never fade."""
        rest = 1 - self.persistence
        return float(np.sqrt(self.omega / rest)) if rest > 1e-3 else np.nan


def garch(returns: ArrayLike) -> GarchFit:
    """Fit GARCH(1,1), starting from the sample variance. NaNs are skipped.

    Raises DataError for too few observations, a constant series, or a fit that fails.
    """
    series = floats(returns)
    known = np.isfinite(series)
    if known.sum() < FEWEST_FOR_GARCH:
        raise DataError(
            f"There are {known.sum()} returns, and GARCH needs {FEWEST_FOR_GARCH}. "
            "Use a longer history."
        )
    if not varies(series) or np.nanstd(series) < 1e-12:
        raise DataError("The returns never vary, so there is no volatility. Use another series.")
    # arch's optimiser works well only on returns of about unit size.
    unit = float(series[known].std())
    model = _model(series[known] / unit)
    mean = float(series[known].mean()) / unit
    with np.errstate(all="ignore"):
        fits = [
            model.fit(disp="off", show_warning=False, tol=1e-9, starting_values=start)
            for start in (None, floats([mean, 0.05, 0.1, 0.85]), floats([mean, 0.4, 0.3, 0.3]))
        ]
        done = [fit for fit in fits if fit.convergence_flag == 0 and np.isfinite(fit.loglikelihood)]
        if not done:
            raise DataError("GARCH did not converge. Check for wild values, or trim the period.")
        fit, units = max(done, key=lambda each: each.loglikelihood), floats([unit, unit**2, 1, 1])
        mu, omega, alpha, beta = (floats(fit.params) * units).tolist()
        volatility = np.full(len(series), np.nan)
        volatility[known] = fit.conditional_volatility * unit
        errors = tuple((_errors(fit) * units).tolist())
        return GarchFit(mu, omega, alpha, beta, errors, volatility, _tests(fit))


def _model(returns: FloatArray) -> Any:
    from arch.univariate import GARCH, ConstantMean

    class FromSampleVariance(GARCH):  # type: ignore[misc]
        """The benchmark's start: the variance about the mean being tried, not a fixed one."""

        def compute_variance(
            self, parameters: Any, resids: Any, sigma2: Any, backcast: Any, var_bounds: Any
        ) -> Any:
            start = float(np.mean(resids**2))
            return super().compute_variance(parameters, resids, sigma2, start, var_bounds)

    return ConstantMean(returns, volatility=FromSampleVariance(), rescale=False)


def _errors(fit: Any) -> FloatArray:
    """They have no meaning where a parameter stands at its limit."""
    _, _, alpha, beta = fit.params
    try:
        inside = min(alpha, beta, 1 - alpha - beta) > 1e-4
        return floats(fit.std_err) if inside else np.full(4, np.nan)
    except np.linalg.LinAlgError:
        return np.full(4, np.nan)


def _tests(fit: Any) -> dict[str, tuple[float, float]]:
    from statsmodels.stats.diagnostic import acorr_ljungbox
    from statsmodels.stats.stattools import jarque_bera

    clustering, left = fit.arch_lm_test(TEST_LAGS), floats(fit.std_resid)
    found = {
        "clustering": (clustering.stat, clustering.pval),
        "autocorrelation": acorr_ljungbox(left, [TEST_LAGS]).iloc[0].tolist(),
        "clustering left": acorr_ljungbox(left**2, [TEST_LAGS], model_df=2).iloc[0].tolist(),
        "normality": jarque_bera(left)[:2],
    }
    return {name: (float(statistic), float(p)) for name, (statistic, p) in found.items()}
