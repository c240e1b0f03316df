"""Named stress tests, side by side."""

import numpy as np

from propdesk.changes.stresses import stressed
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind, about
from propdesk.portfolio.limits import same_name
from propdesk.studies.results import Action, Axis, BarChart, Bars, Cell, Column, StudyResult, Table
from propdesk.studies.shared import columns, narrative
from propdesk.studies.shared.papers import HANDFORTH
from propdesk.studies.study import Context, Group, Settings, Study
from propdesk.text.kinds import Kind, Unit
from propdesk.text.words import listed
from propdesk.valuation import value_portfolio
from propdesk.valuation.covenants import covenant_tests


class StressSettings(Settings):
    pass


def compute(context: Context, settings: StressSettings) -> StudyResult:
    lacking = narrative.lacks_properties(context)
    tests, base = context.portfolio.stress_tests, context.valuation
    if lacking or not tests:
        return lacking or StudyResult(
            "There are no stress tests yet. Name one and give its moves.", needs="stress tests"
        )
    today, notes = float(base.position().equity.value), []
    cases = [
        ("Today", base),
        *((each.name, value_portfolio(stressed(base, each), base)) for each in tests),
    ]
    rows: list[list[Cell]] = []
    changes = []
    for name, valued in cases:
        position = valued.position()
        lost = bool((base.properties.valued & ~valued.properties.valued).any())
        unknown = float("nan") if lost else 1.0
        equity = position.equity.leading(valued.lead).scaled(unknown)
        tested = covenant_tests(valued, context.checkpoint, with_breaks=False)
        changes.append(float(equity.value) - today)
        figures = (position.assets.value * unknown, position.debt.value, equity.value, changes[-1])
        ratios = (
            changes[-1] / today if today > 0 else float("nan"),
            position.ltv * unknown,
            equity.duration,
        )
        rows.append(
            [
                name,
                *np.array([*figures, *ratios], dtype=float).tolist(),
                sum(each.broken for each in tested),
            ]
        )
        if lost:
            rows_lost = np.flatnonzero(base.properties.valued & ~valued.properties.valued)
            names = listed([context.portfolio.properties[row].name for row in rows_lost], 3)
            notes.append(
                Note(
                    NoteKind.UNDEFINED,
                    f"{name} leaves a property without a value ({names}): it takes a yield to zero "
                    f"or below, or growth up to the discount rate. Make its moves smaller.",
                    about("stress test", name),
                    Remedy("stress tests"),
                )
            )
    sectors = {same_name(each.sector_name) for each in context.portfolio.properties}
    for each in tests:
        if unknown_names := [name for name in each.sector_yields if same_name(name) not in sectors]:
            notes.append(
                Note(
                    NoteKind.UNUSED,
                    f"{each.name} names {listed(unknown_names)}, in which there is no property.",
                    about("stress test", each.name),
                    Remedy("stress tests", "sector_yields"),
                )
            )
    notes.append(
        Note(
            NoteKind.METHOD,
            "Market rents move only values by term and reversion or cash flow. External values "
            f"follow yields alone. {narrative.basis(base.lead)}",
        )
    )
    heads = (
        Column("name", "Stress test"),
        columns.VALUE,
        columns.DEBT,
        columns.EQUITY,
        Column("change", "Change", Kind.MONEY),
        Column("relative", "Change", Kind.PERCENT, unit=Unit.PERCENT),
        columns.LTV,
        Column(
            "equity_duration", "Equity duration", Kind.FIGURE, "The equity's, after the stress."
        ),
        Column("broken", "Covenants broken", Kind.INTEGER),
    )
    known = [
        (change, each.name)
        for change, each in zip(changes[1:], tests, strict=True)
        if change == change
    ]
    finding = "No stress test could be valued. The notes say why."
    if known:
        change, name = min(known)
        effect = narrative.moves(change, context.money(abs(change)))
        finding = f"The worst stress test, {name}, {effect} your equity."
    axis = Axis(context.in_currency("Change in equity"), Kind.MONEY)
    return StudyResult(
        finding,
        narrative.incomplete(base),
        charts=[
            BarChart(
                "Change in equity",
                "",
                [t.name for t in tests],
                axis,
                [Bars("Change", changes[1:])],
                horizontal=True,
            )
        ],
        tables=[Table("stress_tests", "Stress tests side by side", heads, rows)],
        notes=notes,
        actions=[Action(f"Apply {name}", valued.portfolio) for name, valued in cases[1:]],
        edits="stress tests",
    )


STUDY = Study(
    key="stress",
    title="Stress tests",
    about="Saved moves in rates, yields, market rents and inflation, compared side by side.",
    group=Group.DECISIONS,
    help="decisions.md#stress-tests",
    settings=StressSettings,
    compute=compute,
    papers=(HANDFORTH,),
)
