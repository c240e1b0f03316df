"""Strategies, instruments and the frontier, in risk-return fields and in tables."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from propdesk.analytics.arrays import BoolArray, FloatArray
from propdesk.portfolio.strategies import Strategy
from propdesk.studies.results import Arrow, Axis, Click, Column, Line, LineChart, Region, Table
from propdesk.studies.shared.company.coefficients import Place
from propdesk.studies.shared.tables import Values, by_columns
from propdesk.studies.strategy.strategies.scores import Judge, Pair, Score
from propdesk.studies.strategy.strategies.settings import Measure
from propdesk.studies.strategy.strategies.variations import describe
from propdesk.text.kinds import Kind

# An arrow shorter than this is rounding.
_NO_EFFECT = 1e-9

_NAME, _INSTRUMENTS = Column("name", "Strategy"), Column("instruments", "Instruments")
_PAPERS, _FURTHER = list(Measure)[:4], list(Measure)[4:8]
_MOST_POINTS = 40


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


def _verdicts(
    judge: Judge, efficient: BoolArray | None, acceptable: BoolArray
) -> dict[Column, Values]:
    verdicts = {
        Column("efficient", "Efficient", about="On the two measures that are plotted."): efficient,
        Column("acceptable", "Acceptable"): acceptable if judge.has_limits else None,
    }
    return {
        column: ["Yes" if each else "No" for each in flags]
        for column, flags in verdicts.items()
        if flags is not None
    }


def _measured(judge: Judge, scored: Scored, measures: Sequence[Measure]) -> dict[Column, Values]:
    return {judge.column(each): judge.values(scored.scores, each) for each in measures}


def measure_tables(judge: Judge, scored: Scored) -> list[Table]:
    verdicts = _verdicts(judge, judge.efficient(scored.scores), judge.acceptable(scored.scores))
    named: dict[Column, Values] = {_NAME: scored.names}
    papers, further = (named | _measured(judge, scored, each) for each in (_PAPERS, _FURTHER))
    return [
        by_columns("strategies", "Strategies by the four measures", papers | verdicts),
        by_columns("further_measures", "Strategies by the further measures", further),
    ]


def error_table(judge: Judge, scored: Scored) -> Table:
    columns: dict[Column, Values] = {_NAME: scored.names}
    for measure in (*_PAPERS, *_FURTHER):
        column = judge.column(measure)
        errors = [judge.estimate(each, measure).error for each in scored.scores]
        columns[Column(column.key, column.title, Kind.CHANCE, "Its standard error.")] = np.round(
            errors, 12
        )
    return by_columns("errors", "Simulation errors", columns)


def correlation_table(scored: Scored) -> Table:
    names = list(scored.scores[0].correlations)
    columns: dict[Column, Values] = {Column("series", "Series"): names}
    for strategy, score in zip(scored.strategies, scored.scores, strict=True):
        column = Column(f"strategy:{strategy.id}", strategy.name, Kind.PERCENT)
        columns[column] = [score.correlations[name].value for name in names]
    return by_columns("correlations", "Correlation of total return with each series", columns)


def allocations(scored: Scored) -> dict[Place, list[float]]:
    """Each strategy's final share of every market that any of them ends up in."""
    places = dict.fromkeys(p for s in scored.scores for p, share in s.allocation.items() if share)
    return {place: [each.allocation.get(place, 0.0) for each in scored.scores] for place in places}


def allocation_table(judge: Judge, scored: Scored, year: int) -> Table:
    columns: dict[Column, Values] = {_NAME: scored.names}
    for place, shares in allocations(scored).items():
        columns[Column(f"share:{place.label}", place.label, Kind.PERCENT)] = shares
    columns[_INSTRUMENTS] = [describe(each, judge.formats) for each in scored.strategies]
    return by_columns("allocation", f"Allocation in {year}", columns)


def effect_table(judge: Judge, moves: Scored) -> Table:
    columns: dict[Column, Values] = {Column("instrument", "Instrument"): moves.names[1:]}
    shown = dict.fromkeys((*_PAPERS, *_FURTHER[1:], *judge.pair))
    for measure in shown:
        values = judge.values(moves.scores, measure)
        columns[judge.column(measure)] = values[1:] - values[0]
    return by_columns("effects", "Each instrument's effect on the base case", columns)


def frontier_table(judge: Judge, points: Scored) -> Table:
    """A long frontier is thinned evenly."""
    best = np.flatnonzero(judge.efficient(points.scores))
    best = best[np.argsort(judge.values(points.scores, judge.pair[0])[best], kind="stable")]
    title = "The efficient frontier"
    if len(best) > _MOST_POINTS:
        title += f": {_MOST_POINTS} of its {len(best)} points"
        best = best[np.linspace(0, len(best) - 1, _MOST_POINTS).round().astype(int)]
    shown = points.only(best.tolist())
    columns: dict[Column, Values] = {Column("point", "Point", Kind.INTEGER): best + 1}
    columns |= _measured(judge, shown, judge.pair)
    columns |= _verdicts(judge, None, judge.acceptable(shown.scores))
    columns[_INSTRUMENTS] = [describe(each, judge.formats) for each in shown.strategies]
    return by_columns("frontier", title, columns)
