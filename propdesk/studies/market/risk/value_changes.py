"""What the drawn yield changes do to values: in full, and by the two shortcuts."""

from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import FloatArray, IntArray, floats, ratio
from propdesk.portfolio import Method
from propdesk.studies.market.risk.yield_moves import YieldMoves
from propdesk.studies.study import Context
from propdesk.valuation import Holding

# A value has no limit as its yield nears zero, so a fall stops at this share of the way there.
DEEPEST_FALL = 0.75
_NODES = 48


@dataclass(frozen=True, slots=True)
class Outcomes:
    """Changes in money, one per draw. `curves` and `nodes` give each property's own change."""

    full: FloatArray
    by_duration: FloatArray
    with_convexity: FloatArray
    debt: FloatArray
    floored: float
    moves: YieldMoves
    nodes: list[FloatArray]
    curves: FloatArray

    def mean_by_property(self, draws: IntArray) -> FloatArray:
        means = np.zeros(len(self.moves.driver))
        for driver in np.unique(self.moves.driver).tolist():
            own, nodes = self.moves.driver == driver, self.nodes[driver]
            # A spline is linear in its values, so one set of weights serves every property.
            weights = _between(nodes, np.eye(len(nodes)), self.moves.draws[draws, driver]).mean(0)
            means[own] = weights @ self.curves[: len(nodes), own]
        return means


def _nodes(draws: FloatArray) -> FloatArray:
    """Evenly spread, and closer where the draws are."""
    low, high = float(draws.min()), float(draws.max())
    if high - low < 1e-9:
        return floats([low - 1e-6, low, low + 1e-6])
    nodes = np.union1d(
        np.linspace(low, high, _NODES), np.quantile(draws, np.linspace(0, 1, _NODES))
    )
    return floats(nodes[np.diff(nodes, prepend=-np.inf) > (high - low) * 1e-5])


def _between(nodes: FloatArray, values: FloatArray, draws: FloatArray) -> FloatArray:
    from scipy.interpolate import CubicSpline

    return floats(CubicSpline(nodes, values)(draws))


def outcomes(context: Context, holding: Holding, moves: YieldMoves, response: float) -> Outcomes:
    """A value depends on one yield change, so it is revalued at nodes and splined between them."""
    book, held = context.valuation.properties, np.flatnonzero(holding.properties)
    risk = book.exposure[held].plain
    nodes = [_nodes(each) for each in moves.draws.T]
    most = max(map(len, nodes))
    grid = np.column_stack([np.pad(each, (0, most - len(each)), "edge") for each in nodes])
    floor = -DEEPEST_FALL * np.nan_to_num(book.figure("headroom")[held], nan=np.inf)
    # Past its lowest point, the parabola through three external values would rise again.
    external = np.array([book.properties[row].method is Method.EXTERNAL for row in held.tolist()])
    ceiling = np.where(external, ratio(risk.money_duration, risk.money_convexity), np.nan)
    shifts = np.zeros((most, len(holding.properties)))
    shifts[:, held] = np.fmin(np.maximum(grid[:, moves.driver], floor), ceiling)
    context.checkpoint()
    curves = book.each_after(holding.properties, shifts, False)[:, held] - risk.value

    def by_driver(values: FloatArray) -> FloatArray:
        return floats(np.bincount(moves.driver, values, len(nodes)))

    full = np.zeros(len(moves.draws))
    floored = np.zeros(len(moves.draws), dtype=bool)
    for driver in np.unique(moves.driver).tolist():
        own, draws = moves.driver == driver, moves.draws[:, driver]
        full += _between(nodes[driver], curves[: len(nodes[driver]), own].sum(axis=1), draws)
        floored |= draws < floor[own].max()
    by_duration = -moves.draws @ by_driver(risk.money_duration)
    bend = moves.draws**2 @ by_driver(risk.money_convexity) / 2
    debt = np.zeros_like(full)
    if response and holding.loans.any():
        rates = response * moves.draws @ by_driver(risk.value) / risk.value.sum()
        at, loans = _nodes(rates), context.valuation.loans
        owed = loans.values_after(holding.loans, np.append(at, 0.0))
        debt = _between(at, owed[:-1] - owed[-1], rates)
    share = float(floored.mean())
    return Outcomes(full, by_duration, by_duration + bend, debt, share, moves, nodes, curves)
