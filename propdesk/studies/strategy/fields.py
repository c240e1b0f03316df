"""Risk-return fields: strategies, instruments' arrows and the frontier, on any two measures."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from propdesk.analytics.arrays import BoolArray, FloatArray
from propdesk.portfolio.strategies import Strategy
from propdesk.studies.results import Arrow, Axis, Click, Line, LineChart, Region
from propdesk.studies.strategy.judging import Judge, Pair
from propdesk.studies.strategy.scoring import Score
from propdesk.studies.strategy.variations import describe

# An arrow shorter than this is rounding.
_NO_EFFECT = 1e-9


@dataclass(frozen=True, slots=True)
class Scored:
    strategies: Sequence[Strategy]
    scores: Sequence[Score]

    @property
    def names(self) -> list[str]:
        return [each.name for each in self.strategies]

    def only(self, rows: Sequence[int]) -> "Scored":
        return Scored([self.strategies[at] for at in rows], [self.scores[at] for at in rows])

    def named(self, chosen: BoolArray) -> list[str]:
        return [name for name, wanted in zip(self.names, chosen, strict=True) if wanted]


def _places(judge: Judge, scored: Scored, pair: Pair) -> tuple[FloatArray, FloatArray, BoolArray]:
    x, y = (judge.values(scored.scores, each) for each in pair)
    return x, y, np.isfinite(x) & np.isfinite(y)


def _field(judge: Judge, title: str, pair: Pair, lines: Sequence[Line]) -> LineChart:
    x, y = (Axis(each.title, each.kind) for each in map(judge.column, pair))
    limits = (*judge.limits(pair[0]), *judge.limits(pair[1]))
    regions = [Region("Acceptable", *limits)] if any(each is not None for each in limits) else []
    return LineChart(title, x, y, [each for each in lines if len(each.x)], regions=regions)


def strategy_field(judge: Judge, scored: Scored, pair: Pair) -> list[LineChart]:
    """No chart where a measure is undefined for all."""
    (x, y, known), best = _places(judge, scored, pair), judge.efficient(scored.scores, pair)
    rest = known & ~best
    lines = [
        Line("Efficient", x[best], y[best], "points", scored.named(best), 0, labelled=True),
        Line("Not efficient", x[rest], y[rest], "rings", scored.named(rest), 1, labelled=True),
    ]
    across, up = (judge.column(each).title for each in pair)
    title = f"{up} against {across[0].lower()}{across[1:]}"
    return [_field(judge, title, pair, lines)] if known.any() else []


def arrow_field(judge: Judge, moves: Scored, pair: Pair, title: str) -> list[LineChart]:
    """The first of `moves` is the base case."""
    x, y, known = _places(judge, moves, pair)
    moved = known & (np.hypot(x - x[0], y - y[0]) > _NO_EFFECT)
    arrows = [
        Arrow(moves.names[at], (x[0], y[0]), (x[at], y[at]), at)
        for at in np.flatnonzero(moved).tolist()
    ]
    base = Line(moves.names[0], x[:1], y[:1], "points", moves.names[:1], 0, labelled=True)
    return [replace(_field(judge, title, pair, [base]), arrows=arrows)] if arrows else []


def frontier_field(
    judge: Judge, points: Scored, scored: Scored, chosen: int | None
) -> list[LineChart]:
    x, y, known = _places(judge, points, judge.pair)
    own_x, own_y, own = _places(judge, scored, judge.pair)
    best = np.flatnonzero(judge.efficient(points.scores))
    best = best[np.argsort(x[best], kind="stable")]

    def marks(name: str, rows: Sequence[int], colour: int) -> Line:
        strategies = [points.strategies[at] for at in rows]
        labels = [f"{each.name}: {describe(each, judge.formats)}" for each in strategies]
        click, at = Click("point", [row + 1 for row in rows]), list(rows)
        return Line(name, x[at], y[at], "points", labels, colour, click=click)

    others = np.setdiff1d(np.flatnonzero(known), best).tolist()
    lines = [
        marks("Grid", others, 6),
        Line("", x[best], y[best], colour=0),
        marks("Frontier", best.tolist(), 0),
        Line("Strategies", own_x[own], own_y[own], "points", scored.named(own), 1),
        replace(marks("Chosen", [] if chosen is None else [chosen], 3), style="rings"),
    ]
    return [_field(judge, "The efficient frontier", judge.pair, lines)] if known.any() else []
