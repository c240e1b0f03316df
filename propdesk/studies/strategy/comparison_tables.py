"""The tables of the Strategies tab."""

from collections.abc import Sequence

import numpy as np

from propdesk.analytics.arrays import BoolArray
from propdesk.portfolio.fields import Kind
from propdesk.studies.results import Column, Table
from propdesk.studies.strategy.fields import Scored
from propdesk.studies.strategy.judging import Judge
from propdesk.studies.strategy.sectors import Place
from propdesk.studies.strategy.settings import Measure
from propdesk.studies.strategy.variations import describe
from propdesk.studies.tables import Values, by_columns

_NAME, _INSTRUMENTS = Column("name", "Strategy"), Column("instruments", "Instruments")
_PAPERS, _FURTHER = list(Measure)[:4], list(Measure)[4:8]
_MOST_POINTS = 40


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
