"""The exact value curve beside its duration line and convexity parabola."""

from collections.abc import Callable
from enum import StrEnum

import numpy as np

from propdesk.analytics import RateRisk
from propdesk.analytics.arrays import FloatArray, floats, ratio
from propdesk.analytics.rate_risk import BASIS_POINT
from propdesk.notes import Note, NoteKind
from propdesk.portfolio import Method, Portfolio
from propdesk.portfolio.fields import field
from propdesk.studies.results import (
    Axis,
    Column,
    Cursor,
    Figure,
    Line,
    LineChart,
    Step,
    StudyResult,
    Table,
)
from propdesk.studies.shared import columns, narrative, subjects, working
from propdesk.studies.shared.loan_working import loan_steps
from propdesk.studies.shared.papers import BROWN, HANDFORTH
from propdesk.studies.shared.property_working import property_steps
from propdesk.studies.shared.subjects import Subject
from propdesk.studies.shared.tables import by_columns
from propdesk.studies.study import Context, Group, Option, Settings, Study
from propdesk.text.kinds import Kind, Unit

_SHOCKS = (-200, -100, -50, -25, 0, 25, 50, 100, 200)
_STEP = 5
_EXACT = Column("exact", "Exact value", Kind.MONEY, "By full revaluation after the shift.")
_LINE = Column("by_duration", "By duration", Kind.MONEY, "V(1 − DΔ).")
_PARABOLA = Column("by_convexity", "With convexity", Kind.MONEY, "V(1 − DΔ + CΔ²/2).")


class Basis(StrEnum):
    GROSS = "gross"
    EQUITY = "equity"


class CurveSettings(Settings):
    subject: str = field(
        "Subject",
        Kind.PICK,
        "The portfolio, or a sector, property or loan.",
        default=subjects.WHOLE,
    )
    basis: Basis = field(
        "Basis", Kind.CHOICE, "Gross value, or equity after debt.", default=Basis.GROSS
    )
    shift: int = field(
        "Shift",
        Kind.BASIS_POINTS,
        "The move in rates to read off, in basis points. 100 is one point.",
        unit=Unit.BASIS_POINTS,
        default=100,
        ge=-500,
        le=500,
    )


def options(portfolio: Portfolio, setting: str) -> list[Option]:
    return [*subjects.property_options(portfolio), *subjects.loan_options(portfolio)]


def compute(context: Context, settings: CurveSettings) -> StudyResult:
    valuation = context.valuation
    subject = subjects.resolve(valuation, settings.subject)
    if subject.kind != "loan" and not subject.holding.properties.any():
        return narrative.lacks_value(context, subject.name)
    position = valuation.position(subject.holding)
    levered = settings.basis is Basis.EQUITY and subject.kind != "loan"
    side = (
        position.debt if subject.kind == "loan" else position.equity if levered else position.assets
    )
    risk = side.leading(valuation.lead)

    def exact(points: FloatArray) -> FloatArray:
        context.checkpoint()
        assets, debt = valuation.revalue(subject.holding, points * BASIS_POINT)
        return debt if subject.kind == "loan" else assets - debt if levered else assets

    what = f"the equity in {subject.name}" if levered else f"the value of {subject.name}"
    grid, cut = _grid(context, subject, settings.shift)
    shift = settings.shift * BASIS_POINT
    after = float(exact(floats([settings.shift]))[0])
    duration, convexity, dv01 = columns.leading(valuation.lead)
    figures = {
        Column("value", "Today", Kind.MONEY): risk.value,
        duration: risk.duration,
        convexity: risk.convexity,
        dv01: risk.dv01,
        _EXACT: floats(after),
        _LINE: risk.duration_estimate(shift),
        _PARABOLA: risk.convexity_estimate(shift),
    }
    chart = LineChart(
        f"{what[0].upper()}{what[1:]} against the shift in rates",
        Axis("Shift in rates (basis points)", Kind.BASIS_POINTS),
        Axis(context.in_currency("Equity" if levered else "Value"), Kind.MONEY),
        [
            Line("Exact", grid, exact(grid)),
            Line("By duration", grid, risk.duration_estimate(grid * BASIS_POINT), "dashed"),
            Line("With convexity", grid, risk.convexity_estimate(grid * BASIS_POINT), "dotted"),
        ],
        Cursor("shift", settings.shift),
    )
    return StudyResult(
        _finding(context, what, settings.shift, risk, after),
        narrative.caveat(valuation),
        figures=[Figure(column, float(value)) for column, value in figures.items()],
        charts=[chart],
        tables=[_shock_table(risk, exact, settings.shift)],
        working=[
            *_subject_steps(context, subject),
            *(working.equity_steps(context, position) if levered else []),
            *working.risk_steps(context, risk),
            *_estimate_steps(context, risk, shift),
            *working.conventions(
                context,
                context.portfolio.properties[subject.row] if subject.kind == "property" else None,
            ),
        ],
        notes=[*cut, *_notes(context, subject)],
    )


def _grid(context: Context, subject: Subject, shift: int) -> tuple[FloatArray, list[Note]]:
    reach = max(200, -(-abs(shift) // 100) * 100)
    headroom = context.valuation.properties.figure("headroom")[subject.holding.properties != 0]
    # Value has no limit as a yield nears zero, which would flatten the rest of the chart.
    room = np.nanmin(headroom, initial=np.inf) / BASIS_POINT * 0.75
    lowest = -int(min(reach, room) // _STEP * _STEP)
    grid = floats(np.union1d(np.arange(lowest, reach + 1, _STEP), [shift]))
    note = Note(
        NoteKind.METHOD,
        f"The curve stops at {lowest} basis points: beyond that, a yield comes close to zero.",
    )
    return grid, [note] if lowest > -reach else []


def _finding(context: Context, what: str, points: int, risk: RateRisk, after: float) -> str:
    formats, today = context.formats, float(risk.value)
    if points == 0:
        return f"With no shift in rates, {what} is {context.money(today)}."
    move = f"A {'rise' if points > 0 else 'fall'} in rates of {abs(points)} basis points"
    if not np.isfinite(after):
        return f"{move} takes a yield to zero or below, where {what} is undefined."
    change, estimate = after - today, float(risk.duration_estimate(points * BASIS_POINT)) - today

    def size(amount: float) -> str:
        return formats.percent(abs(amount) / today, 1) if today > 0 else context.money(abs(amount))

    effect = narrative.moves(change, size(change))
    agrees = "" if change * estimate >= 0 else " the other way"
    return f"{move} {effect} {what}; duration alone says {size(estimate)}{agrees}."


def _shock_table(risk: RateRisk, exact: Callable[[FloatArray], FloatArray], shift: int) -> Table:
    points = floats(np.union1d(_SHOCKS, [shift]))
    values, shifts = exact(points), points * BASIS_POINT
    line, parabola = risk.duration_estimate(shifts), risk.convexity_estimate(shifts)
    return by_columns(
        "shocks",
        "Shocks",
        {
            Column("shift", "Shift", Kind.BASIS_POINTS, unit=Unit.BASIS_POINTS): points,
            _EXACT: values,
            Column("change", "Change", Kind.MONEY): values - risk.value,
            Column("relative", "Change", Kind.PERCENT, unit=Unit.PERCENT): ratio(
                values - risk.value, risk.value
            ),
            _LINE: line,
            Column("duration_error", "Its error", Kind.MONEY): line - values,
            _PARABOLA: parabola,
            Column("convexity_error", "Its error", Kind.MONEY): parabola - values,
        },
    )


def _subject_steps(context: Context, subject: Subject) -> list[Step]:
    if subject.kind == "property":
        return property_steps(context, subject.row)
    if subject.kind == "loan":
        return loan_steps(context, subject.row)
    text = "V, −V′ and V″ are added up over the properties, each by its own method."
    return [Step("Adding up", text)]


def _estimate_steps(context: Context, risk: RateRisk, shift: float) -> list[Step]:
    number, move = context.formats.number, context.formats.percent(shift)
    line, parabola = float(risk.duration_estimate(shift)), float(risk.convexity_estimate(shift))
    fall, bend = number(float(risk.money_duration)), number(float(risk.money_convexity))
    return [
        Step("By duration", f"{number(float(risk.value))} − {fall} × {move} = {number(line)}"),
        Step("With convexity", f"{number(line)} + ½ × {bend} × ({move})² = {number(parabola)}"),
    ]


def _notes(context: Context, subject: Subject) -> list[Note]:
    held = np.flatnonzero(subject.holding.properties)
    notes = narrative.property_notes(context, subject.row) if subject.kind == "property" else []
    if any(context.portfolio.properties[row].method is Method.EXTERNAL for row in held):
        notes.append(
            Note(
                NoteKind.ROUGH,
                "An externally valued property follows the parabola through its three values, "
                "which is an estimate beyond its own shift.",
            )
        )
    return notes


STUDY = Study(
    key="value-and-yield",
    title="Value and yield",
    about="The exact value after a shift in rates, beside the duration and convexity estimates.",
    group=Group.RATES,
    help="methods.md#rate-risk",
    settings=CurveSettings,
    compute=compute,
    options=options,
    papers=(HANDFORTH, BROWN),
)
