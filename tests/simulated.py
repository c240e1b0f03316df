"""The known model behind the example's series. `python -m tests.simulated` writes them again."""

import numpy as np

from propdesk.bundled import EXAMPLE, resource
from propdesk.portfolio import load_portfolio, save_portfolio
from propdesk.portfolio.storage import backup_path
from tests.builders import series

MONTHS, SEED = 300, 2026
# Each sector's last yield, and its yield beta in the first and the last month.
SECTORS = {
    "Residential": (0.044, 0.7, 0.7),
    "Retail": (0.062, 1.4, 0.8),
    "Office": (0.060, 0.7, 1.5),
    "All": (0.055, 1.0, 1.0),
}
# Mean, standard deviation and autocorrelation, then the shocks' correlations in that order.
ECONOMY = {
    "Price inflation": (0.023, 0.013, 0.6),
    "Wage inflation": (0.031, 0.014, 0.6),
    "Short rate": (0.030, 0.015, 0.75),
    "Long rate": (0.042, 0.012, 0.8),
    "GDP growth": (0.018, 0.017, 0.3),
    "House price growth": (0.035, 0.05, 0.6),
}
# Yields rise through 2008 and 2009, and take the next six years to come back.
_SLUMP = np.repeat([0, 7.5e-4, -2.5e-4, 0], [72, 24, 72, 132])
_TOGETHER = [
    [1.0, 0.6, 0.5, 0.4, 0.0, 0.2],
    [0.6, 1.0, 0.4, 0.3, 0.2, 0.2],
    [0.5, 0.4, 1.0, 0.7, 0.3, 0.0],
    [0.4, 0.3, 0.7, 1.0, 0.2, -0.1],
    [0.0, 0.2, 0.3, 0.2, 1.0, 0.5],
    [0.2, 0.2, 0.0, -0.1, 0.5, 1.0],
]


def true_yield_beta(sector):
    return np.linspace(*SECTORS[sector][1:], MONTHS)


def _persistent(shocks, keep):
    path = np.array(shocks, dtype=float)
    for at in range(1, len(path)):
        path[at] += keep * path[at - 1]
    return path


def _garch(draw, count, sd):
    """GARCH(1,1) with α 0.15 and β 0.8, on Student-t shocks with 5 degrees of freedom."""
    shocks, variance = draw.standard_t(5, count) * np.sqrt(3 / 5), 1.0
    for at in range(count):
        shocks[at] *= np.sqrt(variance)
        variance = 0.05 + 0.15 * shocks[at] ** 2 + 0.8 * variance
    return shocks * sd


def _made(name, values, start, digits, frequency="monthly", **fields):
    fields |= {"source": "Simulated for the example", "simulated": True}
    made = series(name, np.round(values, digits), start, frequency, **fields)
    return made.replace(id="s-" + name.lower().replace(" ", "-"))


def _sector(draw, name, moves, cycle):
    own = 0 if name == "All" else 1
    level = np.cumsum(true_yield_beta(name) * moves + own * draw.normal(0, 2e-4, MONTHS))
    yields = level - level[-1] + SECTORS[name][0]
    rental_value = 5 * np.exp(np.cumsum(0.0016 + cycle + own * draw.normal(0, 0.001, MONTHS)))
    income = _persistent(np.append(4.8, rental_value[1:] / 30), 29 / 30)
    price = (income + (rental_value - income) / (1 + yields) ** 2.5) / yields
    scale = 100 / price[0]
    unit = "Price in 2002-01 = 100"
    yield _made(f"{name} yield", yields, "2002-01", 6, kind="yield", role="yield", sector=name)
    for role, values in (("price", price), ("income", income), ("rental value", rental_value)):
        yield _made(
            f"{name} {role}", values * scale, "2002-01", 4, role=role, sector=name, unit=unit
        )


def _shares(draw):
    count = 480
    moves = draw.normal(0, 0.0018, count)
    long_rate = 0.05 + _persistent(moves, 0.98)
    corporate = long_rate + 0.025 + _persistent(draw.normal(0, 0.0006, count), 0.95)
    growth = 0.002 + _persistent(0.12 * moves + draw.normal(0, 0.0005, count), 0.9)
    dividend = 3 * np.exp(np.cumsum(growth))
    price = dividend / 0.03 * np.exp(_persistent(_garch(draw, count, 0.04) - 3 * moves, 0.98))
    yield _made("Share price", price, "1987-01", 2, role="share price")
    yield _made("Dividend", dividend, "1987-01", 4, role="dividend")
    yield _made("Corporate yield", corporate, "1987-01", 4, kind="rate", role="corporate yield")
    yield _made("Government yield", long_rate, "1987-01", 4, kind="rate", role="long rate")


def _economy(draw):
    shocks = draw.standard_normal((45, len(ECONOMY))) @ np.linalg.cholesky(_TOGETHER).T
    for (name, (mean, sd, keep)), own in zip(ECONOMY.items(), shocks.T, strict=True):
        values = mean + _persistent(own * sd * np.sqrt(1 - keep**2), keep)
        role = name if name.startswith("GDP") else name.lower()
        kind = "rate" if name.endswith("rate") else "return"
        yield _made(name, values, "1982", 5, "annual", kind=kind, role=role)


def example_series():
    draw = np.random.default_rng(SEED)
    moves = _persistent(_garch(draw, MONTHS, 5e-4), 0.35)
    moves += _SLUMP
    cycle = _persistent(draw.normal(0, 5e-4, MONTHS) - 0.5 * moves, 0.85)
    sectors = [each for name in SECTORS for each in _sector(draw, name, moves, cycle)]
    return (*sectors, *_shares(draw), *_economy(draw))


if __name__ == "__main__":
    save_portfolio(
        load_portfolio(resource(EXAMPLE)).replace(series=example_series()), resource(EXAMPLE)
    )
    backup_path(resource(EXAMPLE)).unlink()
