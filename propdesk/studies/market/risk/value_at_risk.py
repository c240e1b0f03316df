"""The distribution of a change in value: its tail, and what that means for the equity."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from propdesk.analytics.arrays import FloatArray, IntArray, floats, ratio
from propdesk.analytics.autocorrelation import correlation
from propdesk.analytics.rate_risk import BASIS_POINT
from propdesk.analytics.yield_draws import TailRisk, tail_risk
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind
from propdesk.portfolio import InputError, Method
from propdesk.studies.market.risk.settings import Draws, RiskSettings
from propdesk.studies.market.risk.yield_moves import YieldMoves, yield_moves
from propdesk.studies.results import (
    Axis,
    BarChart,
    Bars,
    Cell,
    Column,
    Figure,
    Line,
    LineChart,
    Region,
    Step,
    StudyResult,
    Table,
)
from propdesk.studies.shared import columns, narrative, subjects
from propdesk.studies.shared.tables import by_columns
from propdesk.studies.study import Context
from propdesk.text.kinds import Kind, Unit
from propdesk.text.words import counted
from propdesk.valuation import Holding

# A value has no limit as its yield nears zero, so a fall stops at this share of the way there.
DEEPEST_FALL = 0.75
_NODES = 48

_MOST_BARS, _BINS = 10, 50
_STYLES: tuple[Literal["columns", "dashed", "dotted"], ...] = ("columns", "dashed", "dotted")
VALUE_AT_RISK = Column(
    "value_at_risk", "Value at risk", Kind.MONEY, "The loss that only the worst outcomes exceed."
)
SHORTFALL = Column(
    "expected_shortfall", "Expected shortfall", Kind.MONEY, "The mean loss in those worst outcomes."
)
_MEAN, _SD = (
    Column("mean", "Mean change", Kind.MONEY),
    Column("sd", "Sd", Kind.MONEY, "The standard deviation of the change."),
)

_FEWEST_IN_TAIL = 100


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


def distribution_table(changes: dict[str, tuple[float, FloatArray]], confidence: float) -> Table:
    rows: list[list[Cell]] = []
    for name, (today, own) in changes.items():
        tail = tail_risk(own, confidence)
        losses = [tail.value_at_risk, tail.expected_shortfall]
        shares = ratio(losses, today).tolist()
        spread = [float(own.mean()), float(own.std(ddof=1))]
        rows.append([name, today, *spread, losses[0], shares[0], losses[1], shares[1]])
    heads = (
        Column("of", "Of"),
        Column("today", "Today", Kind.MONEY),
        _MEAN,
        _SD,
        VALUE_AT_RISK,
        Column("value_at_risk_share", "As a share", Kind.PERCENT),
        SHORTFALL,
        Column("expected_shortfall_share", "As a share", Kind.PERCENT),
    )
    return Table("distribution", "The change in value over the horizon", heads, rows)


def _estimates(found: Outcomes) -> dict[str, FloatArray]:
    return {
        "Full revaluation": found.full,
        "Duration alone": found.by_duration,
        "With convexity": found.with_convexity,
    }


def shortcut_table(found: Outcomes, confidence: float) -> Table:
    exact, rows = tail_risk(found.full, confidence), []
    for name, own in _estimates(found).items():
        tail, missed = tail_risk(own, confidence), np.abs(own - found.full)
        off = float(ratio(tail.value_at_risk - exact.value_at_risk, abs(exact.value_at_risk)))
        errors: list[Cell] = [off, float(missed.mean()), float(missed.max())]
        row: list[Cell] = [name, tail.value_at_risk, tail.expected_shortfall]
        rows.append(row + ([""] * 3 if own is found.full else errors))
    heads = (
        Column("method", "Method"),
        VALUE_AT_RISK,
        SHORTFALL,
        Column("error", "Error in value at risk", Kind.PERCENT, "Above zero overstates the loss."),
        Column("mean_error", "Mean error", Kind.MONEY, "The mean size of a draw's error."),
        Column("largest_error", "Largest error", Kind.MONEY),
    )
    return Table("shortcuts", "The error of the duration and convexity shortcuts", heads, rows)


def contribution_table(
    context: Context, holding: Holding, found: Outcomes, tail: TailRisk
) -> Table:
    book, held = context.valuation.properties, np.flatnonzero(holding.properties)
    losses, values = -found.mean_by_property(tail.worst), book.exposure.value[held]
    about = "Its mean loss in the worst outcomes. These add up to the expected shortfall."
    loss = Column("contribution", "Contribution", Kind.MONEY, about)
    share = Column("share", "Share of shortfall", Kind.PERCENT, "Its contribution over the whole.")
    weight = Column("weight", "Share of value", Kind.PERCENT)
    return by_columns(
        "contributions",
        "Each property's part in the expected shortfall",
        {
            columns.PROPERTY: [book.properties[row].name for row in held.tolist()],
            Column("follows", "Follows"): [
                found.moves.names[each] for each in found.moves.driver.tolist()
            ],
            columns.VALUE: values,
            weight: values / values.sum(),
            share: ratio(losses, losses.sum()),
            loss: losses,
        },
        {columns.PROPERTY: "Total", columns.VALUE: values.sum(), loss: losses.sum()},
    )


def contribution_chart(context: Context, table: Table) -> BarChart:
    losses = [(float(row[-1]), str(row[0])) for row in table.rows if isinstance(row[-1], float)]
    largest = sorted(losses, reverse=True)[:_MOST_BARS]
    return BarChart(
        "Largest parts of the expected shortfall",
        "",
        [name for _, name in largest],
        Axis(context.in_currency("Mean loss in the worst outcomes"), Kind.MONEY),
        [Bars("Contribution", [loss for loss, _ in largest])],
        horizontal=True,
    )


def move_table(moves: YieldMoves) -> Table:
    used = np.unique(moves.driver).tolist()
    # Each property with a view of its own is a driver, and a column each would not fit.
    related = used[:6] if len(used) > 1 else []
    heads = [
        Column("name", "Sector or property"),
        Column("sd", "Sd", Kind.FIGURE, "Of the change over the horizon.", unit=Unit.BASIS_POINTS),
        *(
            Column(f"with {moves.names[at]}", f"With {moves.names[at]}", Kind.FIGURE)
            for at in related
        ),
    ]
    rows = [
        [
            moves.names[at],
            float(moves.draws[:, at].std(ddof=1) / BASIS_POINT),
            *(correlation(moves.draws[:, at], moves.draws[:, other]) for other in related),
        ]
        for at in used
    ]
    return Table("yield_changes", "The drawn yield changes and their correlations", heads, rows)


def histogram(
    context: Context, found: Outcomes, tail: TailRisk, settings: RiskSettings
) -> LineChart:
    # A few wild draws would squeeze all the rest into one bar.
    low, high = np.quantile(found.full, [0.0005, 0.9995])
    edges = np.linspace(min(low, high - 1), high, _BINS + 1)
    lines = [
        Line(name, (edges[1:] + edges[:-1]) / 2, np.histogram(own, edges)[0] / len(own), style)
        for (name, own), style in zip(_estimates(found).items(), _STYLES, strict=True)
    ]
    worst = context.formats.plain((1 - settings.confidence) * 100, 1)
    return LineChart(
        f"Change in value over {counted(settings.horizon, 'month')}",
        Axis(context.in_currency("Change in value"), Kind.MONEY),
        Axis("Share of draws", Kind.PERCENT),
        lines,
        regions=[Region(f"Worst {worst}%", right=-tail.value_at_risk, colour=4)],
    )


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
    indebted, equity_changes = bool(holding.loans.any()), found.full - found.debt
    changes = {"Properties": (value, found.full)}
    if indebted:
        changes["Equity"] = (equity, equity_changes)
    tail = tail_risk(found.full, settings.confidence)
    of_equity = tail_risk(equity_changes, settings.confidence)
    contributions = contribution_table(context, holding, found, tail)
    distribution = distribution_table(changes, settings.confidence)
    level = formats.plain(settings.confidence * 100, 1)
    figures = [
        Figure(replace(VALUE_AT_RISK, label=f"Value at risk, {level}%"), tail.value_at_risk),
        Figure(SHORTFALL, tail.expected_shortfall),
    ]
    if indebted:
        about = "The equity's expected shortfall, as a part of the equity."
        share = float(ratio(of_equity.expected_shortfall, equity))
        figures.append(
            Figure(Column("of_equity", "Shortfall of equity", Kind.PERCENT, about), share)
        )
        gone = Column("equity_gone", "Chance of no equity", Kind.CHANCE, "At the horizon.")
        figures.append(Figure(gone, float((equity + equity_changes <= 0).mean())))
    tables = [
        distribution,
        shortcut_table(found, settings.confidence),
        contributions,
        move_table(moves),
    ]
    return StudyResult(
        _finding(context, subject.name, settings, tail, value)
        + _on_equity(context, of_equity, equity if indebted else np.nan),
        narrative.incomplete(context.valuation),
        figures=figures,
        charts=[
            histogram(context, found, tail, settings),
            *([contribution_chart(context, contributions)] if len(held) > 1 else []),
        ],
        tables=tables,
        working=_working(context, settings, moves, tail),
        notes=[*moves.notes, *_notes(context, settings, found, tail, indebted)],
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
) -> list[Note]:
    notes = [
        Note(
            NoteKind.METHOD,
            "The simulation moves yields alone. Rents, costs and the passing of time stay out.",
        )
    ]
    if indebted and not settings.rate_response:
        notes.append(
            Note(
                NoteKind.METHOD,
                "Debt keeps today's value, so the equity loses what the properties lose.",
                remedy=Remedy("settings", "rate_response"),
            )
        )
    if found.floored:
        notes.append(
            Note(
                NoteKind.METHOD,
                f"In {context.formats.chance(found.floored)} of draws a yield would fall more than "
                f"{context.formats.percent(DEEPEST_FALL, 0)} of the way to zero, and stops there.",
            )
        )
    if len(tail.worst) < _FEWEST_IN_TAIL:
        notes.append(
            Note(
                NoteKind.ROUGH,
                f"The tail rests on only {counted(len(tail.worst), 'draw')}. Take more draws.",
                remedy=Remedy("settings", "paths"),
            )
        )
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
