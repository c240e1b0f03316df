"""The search of a grid of instruments, and keeping one of its points as a strategy."""

from dataclasses import replace

import numpy as np

from propdesk.portfolio.formats import counted, listed
from propdesk.studies.results import Action, StudyResult
from propdesk.studies.strategy.comparison_tables import frontier_table
from propdesk.studies.strategy.fields import Scored, frontier_field
from propdesk.studies.strategy.judging import Judge
from propdesk.studies.strategy.model import Model
from propdesk.studies.strategy.ready_made import instruments, with_strategies
from propdesk.studies.strategy.scoring import Yardstick, scores_of
from propdesk.studies.strategy.settings import KEY, Measure
from propdesk.studies.strategy.variations import describe, grid
from propdesk.studies.study import Context

SEARCH = Action("Search for the frontier", settings={KEY: {"search": True}})
_HIDE = Action("Hide the frontier", settings={KEY: {"search": False}})


def _about_point(context: Context, judge: Judge, points: Scored, at: int) -> str:
    def figure(measure: Measure) -> str:
        value = judge.estimate(points.scores[at], measure).value
        return f"{measure} {context.formats.show(value, judge.column(measure).kind)}"

    figures = listed([figure(each) for each in dict.fromkeys(judge.pair)])
    return f"{points.names[at]} ({describe(points.strategies[at], context.formats)}): {figures}."


def with_frontier(
    result: StudyResult, context: Context, model: Model, judge: Judge, scored: Scored
) -> StudyResult:
    settings, actions = judge.settings, []
    strategies = grid(model, scored.strategies[0], settings)
    series = (judge.series,) if judge.series in scored.scores[0].correlations else ()
    yardstick = Yardstick(settings.threshold, settings.tail, series)
    points = Scored(strategies, scores_of(context, model, strategies, yardstick))
    best = judge.efficient(points.scores)
    beaten = ~judge.efficient([*scored.scores, *points.scores])[: len(scored.scores)]
    found = f"Of {counted(len(best), 'point')} searched, the frontier has {best.sum()}."
    if best.any() and beaten.any():
        found += f" These do not reach it: {listed(scored.named(beaten), 4)}."
    chosen = settings.point - 1 if settings.point and settings.point <= len(best) else None
    answer = "Click any point to keep it as a strategy."
    if chosen is not None:
        answer, point = _about_point(context, judge, points, chosen), strategies[chosen]
        if instruments(point) not in map(instruments, scored.strategies):
            kept = with_strategies(context.portfolio, [point])
            actions.append(Action(f"Keep point {chosen + 1} as a strategy", kept))
    elif settings.point:
        answer = f"There is no point {settings.point}. {answer}"
    described = [
        {"point": at + 1, **strategies[at].model_dump(mode="json", exclude={"id", "name"})}
        | {each.key: judge.estimate(points.scores[at], each).value for each in Measure}
        for at in np.flatnonzero(best).tolist()
    ]
    return replace(
        result,
        answers=[f"{found} {answer}", *result.answers],
        charts=[*frontier_field(judge, points, scored, chosen), *result.charts],
        tables=[*result.tables, frontier_table(judge, points)] if best.any() else result.tables,
        actions=[*actions, _HIDE],
        data={**result.data, "frontier": described},
    )
