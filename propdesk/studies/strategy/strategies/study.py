"""Strategies side by side on the same scenarios, and the search for a frontier."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from propdesk.analytics.strategy.measures import FEWEST_YEARS
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind, about
from propdesk.portfolio import Portfolio, Role
from propdesk.studies.results import Action, Axis, BarChart, Bars, Chart, Step, StudyResult
from propdesk.studies.shared import narrative
from propdesk.studies.shared.company import projection_notes
from propdesk.studies.shared.company.coefficients import saved_coefficients
from propdesk.studies.shared.company.policies import instruments, strategies_of, with_strategies
from propdesk.studies.shared.company.projection_model import Model, guarded, model_of
from propdesk.studies.shared.company.statement_lines import series_names
from propdesk.studies.shared.economy.scenario_flags import ON_SCENARIOS
from propdesk.studies.shared.papers import STRATEGIC_RISK
from propdesk.studies.strategy.strategies import risk_return as tables
from propdesk.studies.strategy.strategies.risk_return import (
    Scored,
    arrow_field,
    frontier_field,
    frontier_table,
    strategy_field,
)
from propdesk.studies.strategy.strategies.scores import (
    BOND_YEARS,
    BONDS,
    OF_DEBT,
    Judge,
    Yardstick,
    scores_of,
    series_of,
)
from propdesk.studies.strategy.strategies.settings import KEY, Measure, StrategySettings
from propdesk.studies.strategy.strategies.variations import describe, grid, single_moves
from propdesk.studies.study import Context, Group, Option, Study
from propdesk.text.kinds import Kind
from propdesk.text.words import counted, listed

SEARCH = Action("Search for the frontier", settings={KEY: {"search": True}})
_HIDE = Action("Hide the frontier", settings={KEY: {"search": False}})

_PAPERS_RISKS = (Measure.INFLATION_CORRELATION, Measure.VOLATILITY, Measure.SHORTFALL_PROBABILITY)
_ON_EQUITY = (Measure.RETURN_ON_EQUITY, Measure.EQUITY_VOLATILITY)
_SAME, _NEARLY = 1e-12, 5e-5
_WORKING = (
    Step(
        "Measures",
        "They are taken over all years and scenarios. A correlation is taken within each "
        "scenario, and then averaged. Bonds from the long rate are bought at par with "
        f"{BOND_YEARS} years to run, and sold a year later.",
    ),
    Step(
        "Covenants",
        "Each is tested every year up to its loan's maturity, before that year end's sales, "
        "purchases and new loans.",
    ),
    Step(
        "Efficient",
        "No other strategy is at least as good on both measures and better on one.",
    ),
    Step(
        "Simulation errors",
        "They are standard errors for independent scenarios. Matched moments make the true error "
        "of a mean smaller, and so does comparing strategies on the same scenarios.",
    ),
)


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


def _options(portfolio: Portfolio, setting: str) -> Sequence[Option]:
    names = dict.fromkeys((*series_names(portfolio), BONDS))
    return [Option("", "Shares, or else bonds"), *(Option(name, name) for name in names)]


def _default_series(model: Model) -> str:
    shares = model.scenarios.find(Role.SHARE_PRICE)
    return BONDS if shares is None else model.scenarios.variables[shares].name


def _finding(judge: Judge, scored: Scored) -> str:
    returns, percent = judge.values(scored.scores, Measure.MEAN_RETURN), judge.formats.percent
    best, risks = int(np.argmax(returns)), judge.values(scored.scores, Measure.VOLATILITY)
    figures = f"{percent(returns[best], 1)} a year, with a volatility of {percent(risks[best], 1)}"
    if len(returns) == 1:
        return f"{scored.names[0]} returns {figures}."
    if percent(returns.min(), 1) == percent(returns.max(), 1):
        return f"The strategies hardly differ in mean return before debt: {figures}."
    if best and percent(returns[0], 1) == percent(returns[best], 1):
        return (
            f'No strategy clearly beats "{scored.names[0]}" on mean return before debt: {figures}.'
        )
    return f'"{scored.names[best]}" has the highest mean return before debt: {figures}.'


def _verdict(judge: Judge, scored: Scored) -> Iterator[str]:
    efficient, acceptable = judge.efficient(scored.scores), judge.acceptable(scored.scores)
    on = listed([str(each) for each in dict.fromkeys(judge.pair)])
    if efficient.any():
        yield f"Of your strategies, efficient on {on}: {listed(scored.named(efficient))}."
    else:
        yield f"No strategy can be placed on {on}. The notes say why."
    if judge.has_limits:
        yield f"Within all acceptable ranges: {listed(scored.named(acceptable)) or 'none'}."


def _charts(judge: Judge, scored: Scored, moves: Scored, year: int) -> list[Chart]:
    pairs = dict.fromkeys((judge.pair, *((Measure.MEAN_RETURN, risk) for risk in _PAPERS_RISKS)))
    first, *others = (strategy_field(judge, scored, pair) for pair in pairs)
    arrows = arrow_field(judge, moves, judge.pair, "Each instrument's effect")
    if not set(judge.pair) & set(OF_DEBT):
        # Debt does not move the properties' returns, so its arrows need axes of their own.
        debt = [(each.target_ltv, each.loan_years) for each in moves.strategies]
        funding = moves.only([at for at, own in enumerate(debt) if at == 0 or own != debt[0]])
        arrows += arrow_field(judge, funding, _ON_EQUITY, "The effect of debt")
    shares = [Bars(place.label, each) for place, each in tables.allocations(scored).items()]
    axis = Axis("Share of value", Kind.PERCENT)
    ending = BarChart(f"Allocation in {year}", "", scored.names, axis, shares, True, stacked=True)
    fields = [*first, *arrows[:1], *(chart for each in others for chart in each), *arrows[1:]]
    return [*fields, ending] if np.isfinite([bar.heights for bar in shares]).any() else [*fields]


def _likenesses(model: Model, judge: Judge, scored: Scored) -> Iterator[Note]:
    """Each strategy that gives the same returns as an earlier one, or nearly, and why."""
    shown = (Measure.MEAN_RETURN, Measure.VOLATILITY, *_ON_EQUITY)
    figures = np.nan_to_num(np.column_stack([judge.values(scored.scores, m) for m in shown]))
    held, names = model.holdings.held_sectors, scored.names
    for at, strategy in enumerate(scored.strategies[1:], 1):
        gaps = np.abs(figures[:at] - figures[at]).max(axis=1)
        like, one_sector = int(gaps.argmin()), len(held) == 1 and strategy.sectors
        if gaps[like] < _SAME:
            only = one_sector and like == 0
            why = f"all that you hold is {held[0]}" if only else "nothing that they change matters"
            yield Note(
                NoteKind.UNUSED,
                f'"{names[at]}" cannot differ from "{names[like]}" here: {why}.',
                about("strategy", names[at]),
                Remedy("strategies"),
            )
        elif gaps[like] < _NEARLY:
            why = ": with one sector held, the others borrow its terms" if one_sector else ""
            yield Note(
                NoteKind.UNUSED,
                f'"{names[at]}" hardly differs from "{names[like]}"{why}.',
                about("strategy", names[at]),
                Remedy("strategies"),
            )


def _notes(model: Model, judge: Judge, scored: Scored) -> Iterator[Note]:
    yield from _likenesses(model, judge, scored)
    if not model.holdings.covenants:
        yield (
            Note(
                NoteKind.UNDEFINED,
                "No covenant is tested. Enter them on the loans, or for the company under "
                "Projection, More settings.",
                remedy=Remedy("loans", "max_ltv"),
            )
        )
    if np.isnan(judge.values(scored.scores, Measure.INFLATION_CORRELATION)).any():
        yield Note(
            NoteKind.UNDEFINED,
            f"A correlation needs {FEWEST_YEARS} years or more, in which both series vary.",
        )
    if judge.series not in scored.scores[0].correlations:
        yield Note(
            NoteKind.UNDEFINED,
            f'The scenarios have no series "{judge.series}". Choose another.',
            remedy=Remedy("settings", "series"),
        )
    if losing := scored.named(np.array([each.loses_equity for each in scored.scores])):
        yield (
            Note(
                NoteKind.ROUGH,
                f"Some years open with no equity under {listed(losing)}. Return on equity leaves "
                "them out, and means little where equity is thin.",
                about("strategy", *losing),
            )
        )


def _record(judge: Judge, scored: Scored, at: int) -> dict[str, object]:
    score = scored.scores[at]
    estimates = {each.key: judge.estimate(score, each) for each in Measure}
    return {
        "name": scored.names[at],
        **{key: each.value for key, each in estimates.items()},
        "direct_return": score.direct_return.tolist(),
        "indirect_return": score.indirect_return.tolist(),
        "correlations": {name: each.value for name, each in score.correlations.items()},
        "allocation": {place.label: each[at] for place, each in tables.allocations(scored).items()},
        "efficient": bool(judge.efficient(scored.scores)[at]),
        "acceptable": bool(judge.acceptable(scored.scores)[at]),
        "errors": {key: each.error for key, each in estimates.items()},
    }


@guarded
def compute(context: Context, settings: StrategySettings) -> StudyResult:
    model = model_of(context, saved_coefficients(context.portfolio))
    strategies, year = strategies_of(context.portfolio), model.years[-1]
    setup = model.setup(strategies)
    judge = Judge(settings, settings.series or _default_series(model), context.formats)
    moved, no_arrows = single_moves(model, strategies[0], settings, context.formats)
    yardstick = Yardstick(settings.threshold, settings.tail, tuple(series_of(model)))
    scores = scores_of(context, model, [*strategies, *moved], yardstick)
    scored = Scored(strategies, scores[: len(strategies)])
    moves = Scored([strategies[0], *moved], [scores[0], *scores[len(strategies) :]])
    on_discounting = projection_notes.discount_answers(context, model, setup)
    result = StudyResult(
        _finding(judge, scored),
        narrative.incomplete(context.valuation),
        answers=list(_verdict(judge, scored)),
        charts=_charts(judge, scored, moves, year),
        tables=[
            *tables.measure_tables(judge, scored),
            tables.allocation_table(judge, scored, year),
            *([tables.effect_table(judge, moves)] if moved else []),
            tables.correlation_table(scored),
            tables.error_table(judge, scored),
        ],
        working=[*_WORKING, *projection_notes.working(context, model)],
        notes=[
            *_notes(model, judge, scored),
            *(Note(NoteKind.METHOD, text) for text in on_discounting),
            *projection_notes.notes(context, model, setup),
            *no_arrows,
        ],
        actions=[SEARCH],
        edits="strategies",
        data={
            "complete": context.valuation.complete,
            "series": judge.series,
            "strategies": [_record(judge, scored, at) for at in range(len(strategies))],
        },
    )
    return with_frontier(result, context, model, judge, scored) if settings.search else result


STUDY = Study(
    key=KEY,
    title="Strategies",
    about="Strategies compared on the same scenarios, in risk-return fields.",
    group=Group.STRATEGY,
    help="strategies.md",
    settings=StrategySettings,
    compute=compute,
    options=_options,
    command=ON_SCENARIOS,
    needs="scenarios",
    edits="strategies",
    follows=("scenarios", "projection"),
    papers=(STRATEGIC_RISK,),
)
