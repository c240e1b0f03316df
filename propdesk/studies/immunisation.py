"""Whether the assets are immunised against the liabilities, and what would make them so."""

from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from propdesk.analytics.arrays import floats
from propdesk.analytics.risk import BASIS_POINT
from propdesk.portfolio import Asset
from propdesk.portfolio.fields import Kind, field, specs
from propdesk.portfolio.formats import counted, listed
from propdesk.portfolio.limits import Chance, Interest
from propdesk.studies import columns, narrative, remedies, working
from propdesk.studies.balance_sheet import CLASSES, BalanceSheet
from propdesk.studies.results import (
    Axis,
    Chart,
    Column,
    Figure,
    Line,
    LineChart,
    StudyResult,
    Table,
)
from propdesk.studies.study import Context, Settings, Study
from propdesk.studies.tables import by_columns
from propdesk.studies.valuation import Exposure, value_portfolio
from propdesk.studies.value import risk_records


def _bound(title: str, default: float) -> Any:
    return field(
        title, Kind.PERCENT, "A bound on this class's part of all assets.", default=default
    )


class ImmunisationSettings(Settings):
    rate: Interest = field(
        "Rate", Kind.PERCENT, "The yearly rate for liabilities and the swap.", default=0.04
    )
    swap_years: int = field(
        "Swap years", Kind.INTEGER, "The hedge's term.", default=10, ge=2, le=50
    )
    tolerance: Chance = field(
        "Tolerance",
        Kind.PERCENT,
        "How far the money durations may differ and still match.",
        default=0.01,
    )
    target: Annotated[float, Field(ge=0, le=200)] | None = field(
        "Target duration",
        Kind.NUMBER,
        "For the property equity. Blank takes the holding period.",
        default=None,
    )
    property_min: Chance = _bound("Least property", 0.0)
    property_max: Chance = _bound("Most property", 1.0)
    shares_min: Chance = _bound("Least shares", 0.0)
    shares_max: Chance = _bound("Most shares", 1.0)
    bonds_min: Chance = _bound("Least bonds", 0.0)
    bonds_max: Chance = _bound("Most bonds", 1.0)


def compute(context: Context, settings: ImmunisationSettings) -> StudyResult:
    valuation, portfolio, formats = context.valuation, context.portfolio, context.formats
    sheet, lead = BalanceSheet(valuation, settings.rate), valuation.lead
    unknown = [each for each in portfolio.other_assets if each.lacks]
    data: dict[str, object] = {
        "complete": valuation.complete and not unknown,
        "assets": risk_records(sheet.all_assets)[0],
        "liabilities": risk_records(sheet.liabilities)[0],
        "immunised": None,
        "swap_notional": None,
    }
    lacking = narrative.lacks_properties(context)
    if lacking and not portfolio.other_assets:
        return StudyResult(lacking.finding, notes=lacking.notes, needs=lacking.needs, data=data)
    holding = portfolio.assumptions.holding_period
    target = holding if settings.target is None else settings.target
    equity = float(valuation.position().equity.leading(lead).duration)
    figures = [
        Figure(
            Column("equity_duration", "Equity duration", Kind.FIGURE, "Of the property equity."),
            equity,
        ),
        Figure(
            Column(
                "holding_period", "Holding period", Kind.FIGURE, "In years, from the assumptions."
            ),
            holding,
        ),
    ]
    of_equity = (
        [] if lacking else [remedies.ltv(context, target), remedies.loan_term(context, target)]
    )
    said = [
        f"{each.title} for an equity duration of {formats.plain(target, 2)}: {each.sentence}"
        for each in of_equity
    ]
    data |= dict(
        zip(("target_ltv", "target_loan_term"), (each.answer for each in of_equity), strict=False)
    )
    notes = _notes(context, sheet, unknown)
    if not sheet.liabilities.value:
        finding = (
            f"Equity duration is {formats.number(equity, 1)}, against a holding period of "
            f"{formats.plain(holding, 1)} years. Add liabilities to test the surplus."
        )
        actions = [each.action for each in of_equity if each.action]
        return StudyResult(
            finding,
            figures=figures,
            answers=said,
            notes=notes,
            needs="liabilities",
            actions=actions,
            data=data,
        )
    tests = _redington(context, sheet, settings.tolerance)
    failed = [str(row[0]).lower() for row in tests.rows if row[-1] == "Fails"]
    least = floats([settings.property_min, settings.shares_min, settings.bonds_min])
    most = floats([settings.property_max, settings.shares_max, settings.bonds_max])
    hedge, mix = (
        remedies.swap(context, sheet, settings.swap_years),
        remedies.mix(context, sheet, least, most),
    )
    surplus, assets = (
        each.leading(lead) for each in (sheet.all_assets - sheet.liabilities, sheet.all_assets)
    )
    gap = float(surplus.money_duration / assets.value) if assets.value > 0 else None
    closers = [f"{each.title}: {each.sentence}" for each in (hedge, mix)]
    if "money duration" not in failed:
        closers = ["The money durations match, so no swap or change of mix is needed."]
        hedge, mix = replace(hedge, action=None), replace(mix, table=None)
    standing = "a surplus" if surplus.value >= 0 else "the surplus, already a deficit"
    about_gap = "The assets' duration less the liabilities', weighted by their size."
    owned, owed = sheet.curves(floats([0, 0.01]))
    change = float(np.diff(owned.sum(axis=0) - owed)[0])
    verdict = (
        f"Not immunised, failing on {listed(failed)}."
        if failed
        else "Immunised on all three tests."
    )
    effect = (
        f"takes {context.money(-change)} off" if change < 0 else f"adds {context.money(change)} to"
    )
    return StudyResult(
        f"{verdict} A 1-point rise in rates {effect} {standing} of "
        f"{context.money(abs(float(surplus.value)))}.",
        narrative.caveat(valuation),
        figures=[
            Figure(
                Column("surplus", "Surplus", Kind.MONEY, "Assets less liabilities."),
                float(surplus.value),
            ),
            Figure(Column("duration_gap", "Duration gap", Kind.FIGURE, about_gap), gap),
            *figures,
        ],
        answers=closers + said,
        charts=[_surplus_chart(context, sheet, hedge)],
        tables=[tests, _sides(context, sheet), *([mix.table] if mix.table else [])],
        working=working.conventions(context),
        notes=notes,
        actions=[each.action for each in (hedge, *of_equity) if each.action],
        edits="liabilities",
        data=data
        | {
            "immunised": not failed,
            "swap_notional": hedge.answer,
            "surplus": float(surplus.value),
            "duration_gap": gap,
        },
    )


def _redington(context: Context, sheet: BalanceSheet, tolerance: float) -> Table:
    assets, owed = (
        each.leading(context.valuation.lead) for each in (sheet.all_assets, sheet.liabilities)
    )
    pairs = {
        "Cover": (assets.value, owed.value, assets.value >= owed.value * (1 - 1e-12)),
        "Money duration": (
            assets.money_duration,
            owed.money_duration,
            abs(assets.money_duration - owed.money_duration)
            <= tolerance * abs(owed.money_duration),
        ),
        "Money convexity": (
            assets.money_convexity,
            owed.money_convexity,
            assets.money_convexity >= owed.money_convexity * (1 - 1e-6),
        ),
    }
    heads = (
        Column("test", "Test"),
        Column("assets", "Assets", Kind.MONEY),
        Column("liabilities", "Liabilities", Kind.MONEY),
        Column("result", "Result"),
    )
    rows = [
        (name, float(a), float(b), "Passes" if ok else "Fails")
        for name, (a, b, ok) in pairs.items()
    ]
    return Table("redington", "Redington's three tests", heads, rows)


def _sides(context: Context, sheet: BalanceSheet) -> Table:
    lead = context.valuation.lead
    lines = Exposure(
        np.vstack([sheet.assets.money, sheet.all_assets.money, sheet.liabilities.money])
    )
    risk, (duration, convexity, dv01) = lines.leading(lead), columns.leading(lead)
    data: dict[Column, Any] = {
        Column("line", ""): [*CLASSES, "All assets", "Liabilities"],
        Column("value", "Value", Kind.MONEY): risk.value,
        duration: risk.duration,
        convexity: risk.convexity,
        dv01: risk.dv01,
        columns.trailing(lead): lines.trailing(lead).duration,
    }
    return by_columns("balance_sheet", "Assets and liabilities", data)


def _surplus_chart(context: Context, sheet: BalanceSheet, hedge: remedies.Remedy) -> Chart:
    points = floats(np.arange(-200, 201, 10))
    sheets = {"Today": sheet}
    if hedge.action and hedge.action.portfolio:
        sheets["With the swap"] = BalanceSheet(
            value_portfolio(hedge.action.portfolio, context.valuation), sheet.rate
        )
    curves = {name: each.curves(points * BASIS_POINT) for name, each in sheets.items()}
    return LineChart(
        "Surplus against the shift in rates",
        Axis("Shift in rates (basis points)", Kind.BASIS_POINTS),
        Axis(context.in_currency("Surplus"), Kind.MONEY),
        [
            Line(name, points, assets.sum(axis=0) - owed, "solid" if name == "Today" else "dashed")
            for name, (assets, owed) in curves.items()
        ],
    )


def _notes(context: Context, sheet: BalanceSheet, unknown: list[Asset]) -> list[str]:
    notes = narrative.fault_notes(context.valuation)
    for each in unknown:
        lacks = listed([specs(Asset)[name].title for name in each.lacks])
        notes.append(f"{each.name} is left out of the assets. Enter its {lacks}.")
    if past := len(context.portfolio.liabilities) - len(sheet.due):
        notes.append(
            f"Left out as paid by the valuation date: {counted(past, 'liability', 'liabilities')}."
        )
    if any(each.indexed for each in sheet.due):
        inflation = context.formats.percent(context.portfolio.assumptions.inflation)
        notes.append(f"Indexed liabilities grow at the assumed inflation of {inflation}.")
    return notes


STUDY = Study(
    "immunise",
    "Immunisation",
    "The surplus over liabilities against rates, Redington's tests, and ways to close the gap.",
    ImmunisationSettings,
    compute,
    group="Decisions",
)
