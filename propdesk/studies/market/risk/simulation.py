"""The distribution of a change in value: its tail, and what that means for the equity."""

from dataclasses import replace

import numpy as np

from propdesk.analytics.arrays import ratio
from propdesk.analytics.yield_draws import TailRisk, tail_risk
from propdesk.portfolio import InputError
from propdesk.portfolio.fields import Kind
from propdesk.portfolio.formats import counted
from propdesk.studies import narrative, subjects
from propdesk.studies.market.risk import simulation_views as views
from propdesk.studies.market.risk.outcomes import DEEPEST_FALL, Outcomes, outcomes
from propdesk.studies.market.risk.settings import Draws, RiskSettings
from propdesk.studies.market.risk.yield_moves import YieldMoves, yield_moves
from propdesk.studies.results import (
    Column,
    Figure,
    Step,
    StudyResult,
)
from propdesk.studies.study import Context

_FEWEST_IN_TAIL = 100


def simulation(context: Context, settings: RiskSettings) -> StudyResult:
    subject, formats = subjects.resolve(context.valuation, settings.subject), context.formats
    holding, position = subject.holding, context.valuation.position(subject.holding)
    value, equity = float(position.assets.value), float(position.equity.value)
    if not value > 0:
        raise InputError(f"There is no value to simulate for {subject.name}. Check its rents.")
    held = [
        context.portfolio.properties[row] for row in np.flatnonzero(holding.properties).tolist()
    ]
    moves = yield_moves(context, held, settings)
    found = outcomes(context, holding, moves, settings.rate_response)
    changes = {"Properties": (value, found.full)}
    if holding.loans.any():
        changes["Equity"] = (equity, found.full - found.debt)
    tail, of_equity = (
        tail_risk(c, settings.confidence) for c in (found.full, found.full - found.debt)
    )
    contributions = views.contribution_table(context, holding, found, tail)
    distribution = views.distribution_table(changes, settings.confidence)
    level = formats.plain(settings.confidence * 100, 1)
    figures = [
        Figure(replace(views.VALUE_AT_RISK, title=f"Value at risk, {level}%"), tail.value_at_risk),
        Figure(views.SHORTFALL, tail.expected_shortfall),
    ]
    if "Equity" in changes:
        about = "The equity's expected shortfall, as a part of the equity."
        share = float(ratio(of_equity.expected_shortfall, equity))
        figures.append(
            Figure(Column("of_equity", "Shortfall of equity", Kind.PERCENT, about), share)
        )
        gone = Column("equity_gone", "Chance of no equity", Kind.CHANCE, "At the horizon.")
        figures.append(Figure(gone, float((equity + changes["Equity"][1] <= 0).mean())))
    tables = [
        distribution,
        views.shortcut_table(found, settings.confidence),
        contributions,
        views.move_table(moves),
    ]
    return StudyResult(
        _finding(context, subject.name, settings, tail, value)
        + _on_equity(context, of_equity, equity if "Equity" in changes else np.nan),
        narrative.incomplete(context.valuation),
        figures=figures,
        charts=[
            views.histogram(context, found, tail, settings),
            *([views.contribution_chart(context, contributions)] if len(held) > 1 else []),
        ],
        tables=tables,
        working=_working(context, settings, moves, tail),
        notes=[*moves.notes, *_notes(context, settings, found, tail, "Equity" in changes)],
        data={"simulation": {table.key: table.records() for table in tables}},
    )


def _finding(
    context: Context, name: str, settings: RiskSettings, tail: TailRisk, value: float
) -> str:
    formats, loss = context.formats, tail.value_at_risk
    amount = f"{context.money(abs(loss))} ({formats.percent(abs(loss) / value, 1)})"
    effect = f"take more than {amount} off" if loss >= 0 else f"add less than {amount} to"
    chance = formats.plain((1 - settings.confidence) * 100, 1)
    return (
        f"There is a {chance}% chance that yields {effect} {name} "
        f"over {counted(settings.horizon, 'month')}."
    )


def _on_equity(context: Context, tail: TailRisk, equity: float) -> str:
    if not (equity > 0 and tail.value_at_risk > 0):
        return ""
    return (
        f" The equity then loses {context.formats.percent(tail.value_at_risk / equity, 1)} or more."
    )


def _notes(
    context: Context, settings: RiskSettings, found: Outcomes, tail: TailRisk, indebted: bool
) -> list[str]:
    notes = ["The simulation moves yields alone. Rents, costs and the passing of time stay out."]
    if indebted and not settings.rate_response:
        notes.append("Debt keeps today's value, so the equity loses what the properties lose.")
    if found.floored:
        notes.append(
            f"In {context.formats.chance(found.floored)} of draws a yield would fall more than "
            f"{context.formats.percent(DEEPEST_FALL, 0)} of the way to zero, and stops there."
        )
    if len(tail.worst) < _FEWEST_IN_TAIL:
        notes.append(f"The tail rests on only {counted(len(tail.worst), 'draw')}. Take more draws.")
    return notes


def _working(
    context: Context, settings: RiskSettings, moves: YieldMoves, tail: TailRisk
) -> list[Step]:
    formats = context.formats
    alpha = f" α is {formats.plain(settings.alpha, 2)}." if settings.draws is Draws.STUDENT else ""
    return [
        Step(
            "Draws",
            f"{formats.number(settings.paths, 0)} from seed {settings.seed}, around a mean of "
            f"{formats.plain(settings.mean)} basis points. {moves.basis}{alpha}",
        ),
        Step(
            "Revaluation",
            "Each property is revalued by its own method with its cash flows fixed. The shortcuts "
            "are −V·D·Δy, and that plus V·C·Δy²/2.",
        ),
        Step(
            "The tail",
            f"Of the worst {formats.number(len(tail.worst), 0)} draws, the value at risk is the "
            "least loss and the expected shortfall the mean loss.",
        ),
    ]
