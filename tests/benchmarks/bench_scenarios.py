"""Moment-matched scenarios, beside statsmodels' unmatched ones and numpy's bare normals."""

import numpy as np
from statsmodels.tsa.api import VAR

from propdesk.analytics.autoregression import Autoregression
from propdesk.analytics.scenario_draws import draw_scenarios
from tests.benchmarks.measuring import race
from tests.benchmarks.rows import Row
from tests.economies import made_up_history

SERIES = 8


def draw_normals(paths, years):
    return np.random.default_rng(0).standard_normal((years, SERIES, paths))


def run(paths=10_000, years=30, rounds=9):
    history = made_up_history(SERIES, 60)
    process, start = VAR(history.T).fit(1), history[:, -1]
    model = Autoregression(process.mean(), process.coefs[0], process.sigma_u, process.acf(1)[0])

    def unmatched():
        source = np.random.default_rng(0)
        return process.simulate_var(years + 1, rng=source, initial_values=start, nsimulations=paths)

    (ours, theirs, normals), (matched, simulated, _) = race(
        lambda: draw_scenarios(model, start, paths=paths, years=years, seed=0),
        unmatched,
        lambda: draw_normals(paths, years),
        rounds=rounds,
    )
    _check(matched.transpose(2, 1, 0), simulated, process, start)
    work = f"{paths:,} matched scenarios, {years} years, {SERIES} series"
    yield Row(work, ours, "statsmodels, unmatched", theirs, within=1)
    yield Row(work, ours, "numpy's normals", normals, within=3)


def _check(matched, simulated, process, start):
    """Ours equal statsmodels' forecast moments to rounding; its own draws, to sampling error."""
    paths, years = len(matched), matched.shape[1] - 1
    means, covariances = process.forecast(start[None], years), process.mse(years)
    for year, (mean, covariance) in enumerate(zip(means, covariances, strict=True), 1):
        sd = np.sqrt(np.diag(covariance))
        for values, allowed in ((matched, 1e-9), (simulated, 7 / np.sqrt(paths))):
            drawn = values[:, year]
            assert np.abs((drawn.mean(axis=0) - mean) / sd).max() < allowed
            miss = np.cov(drawn, rowvar=False, bias=True) - covariance
            assert np.abs(miss / np.outer(sd, sd)).max() < allowed
