"""Whether the assets are immunised against the liabilities, and what would make them so."""

from dataclasses import dataclass, replace
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import Field

from propdesk.analytics.arrays import FloatArray, floats
from propdesk.analytics.rate_risk import BASIS_POINT
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind, about
from propdesk.portfolio import Asset, Portfolio
from propdesk.portfolio.fields import field, specs
from propdesk.portfolio.limits import Chance, Interest
from propdesk.studies.decisions.immunisation import hedging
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
from propdesk.studies.shared import columns, narrative, working
from propdesk.studies.shared.narrative import SHARE_DURATION_WARNING
from propdesk.studies.shared.papers import HANDFORTH
from propdesk.studies.shared.tables import by_columns, risk_records
from propdesk.studies.study import Context, Group, Settings, Study
from propdesk.text.kinds import Kind
from propdesk.text.words import counted, listed
from propdesk.valuation import Exposure, value_portfolio
from propdesk.valuation.balance_sheet import CLASSES, SHARES, BalanceSheet

_SURPLUS = Column("surplus", "Surplus", Kind.MONEY, "Assets less liabilities.")
_GAP = Column(
    "duration_gap",
    "Duration gap",
    Kind.FIGURE,
    "The assets' duration less the liabilities', weighted by their size.",
)
_EQUITY_DURATION = Column(
    "equity_duration", "Equity duration", Kind.FIGURE, "Of the property equity."
)
_HOLDING_PERIOD = Column(
    "holding_period", "Holding period", Kind.FIGURE, "In years, from the assumptions."
)
_MATCHED = "The money durations match, so no swap or change of mix is needed."


@dataclass(frozen=True, slots=True)
class Test:
    name: str
    assets: float
    liabilities: float
    passes: bool


class Redington(NamedTuple):
    cover: Test
    duration: Test
    convexity: Test


def redington(context: Context, sheet: BalanceSheet, tolerance: float) -> Redington:
    assets = sheet.all_assets.leading(context.valuation.lead)
    owed = sheet.liabilities.leading(context.valuation.lead)
    covered = assets.value >= owed.value * (1 - 1e-12)
    gap = abs(assets.money_duration - owed.money_duration)
    matched = gap <= tolerance * abs(owed.money_duration)
    more_convex = assets.money_convexity >= owed.money_convexity * (1 - 1e-6)

    def test(name: str, of_assets: FloatArray, of_owed: FloatArray, passes: object) -> Test:
        return Test(name, float(of_assets), float(of_owed), bool(passes))

    return Redington(
        test("Cover", assets.value, owed.value, covered),
        test("Money duration", assets.money_duration, owed.money_duration, matched),
        test("Money convexity", assets.money_convexity, owed.money_convexity, more_convex),
    )


def _test_table(tests: Redington) -> Table:
    heads = (
        Column("test", "Test"),
        Column("assets", "Assets", Kind.MONEY),
        Column("liabilities", "Liabilities", Kind.MONEY),
        Column("result", "Result"),
    )
    rows = [(t.name, t.assets, t.liabilities, "Passes" if t.passes else "Fails") for t in tests]
    return Table("redington", "Redington's three tests", heads, rows)


def sides(context: Context, sheet: BalanceSheet) -> Table:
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


def surplus_chart(context: Context, sheet: BalanceSheet, hedged: Portfolio | None) -> Chart:
    points = floats(np.arange(-200, 201, 10))

    def surplus(of: BalanceSheet) -> FloatArray:
        assets, owed = of.curves(points * BASIS_POINT)
        return floats(assets.sum(axis=0) - owed)

    lines = [Line("Today", points, surplus(sheet))]
    if hedged:
        with_swap = BalanceSheet(value_portfolio(hedged, context.valuation), sheet.rate)
        lines.append(Line("With the swap", points, surplus(with_swap), "dashed"))
    return LineChart(
        "Surplus against the shift in rates",
        Axis("Shift in rates (basis points)", Kind.BASIS_POINTS),
        Axis(context.in_currency("Surplus"), Kind.MONEY),
        lines,
    )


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
    sheet = BalanceSheet(context.valuation, settings.rate)
    lacking = narrative.lacks_properties(context)
    if lacking and not context.portfolio.other_assets:
        return replace(lacking, data=_data(context, sheet))
    result = _of_equity(context, settings, sheet, has_properties=not lacking)
    return _of_surplus(context, settings, sheet, result) if sheet.liabilities.value else result


def _data(context: Context, sheet: BalanceSheet) -> dict[str, object]:
    unknown = any(each.lacks for each in context.portfolio.other_assets)
    return {
        "complete": context.valuation.complete and not unknown,
        "assets": risk_records(sheet.all_assets)[0],
        "liabilities": risk_records(sheet.liabilities)[0],
        "immunised": None,
        "swap_notional": None,
    }


def _of_equity(
    context: Context, settings: ImmunisationSettings, sheet: BalanceSheet, has_properties: bool
) -> StudyResult:
    """The property equity against its target duration, which needs no liabilities."""
    valuation, formats = context.valuation, context.formats
    holding = context.portfolio.assumptions.holding_period
    target = holding if settings.target is None else settings.target
    equity = float(valuation.position().equity.leading(valuation.lead).duration)
    solvers = {"target_ltv": hedging.ltv, "target_loan_term": hedging.loan_term}
    found = {key: solve(context, target) for key, solve in solvers.items() if has_properties}
    return StudyResult(
        f"Equity duration is {formats.number(equity, 1)}, against a holding period of "
        f"{formats.plain(holding, 1)} years. Add liabilities to test the surplus.",
        figures=[Figure(_EQUITY_DURATION, equity), Figure(_HOLDING_PERIOD, holding)],
        answers=[
            f"{each.title} for an equity duration of {formats.plain(target, 2)}: {each.sentence}"
            for each in found.values()
        ],
        notes=_notes(context, sheet),
        needs="liabilities",
        actions=[each.action for each in found.values() if each.action],
        data=_data(context, sheet) | {key: each.answer for key, each in found.items()},
    )


def _of_surplus(
    context: Context, settings: ImmunisationSettings, sheet: BalanceSheet, equity: StudyResult
) -> StudyResult:
    tests, lead = redington(context, sheet, settings.tolerance), context.valuation.lead
    failed = [each.name.lower() for each in tests if not each.passes]
    closers = [] if tests.duration.passes else _closers(context, settings, sheet)
    said = [f"{each.title}: {each.sentence}" for each in closers] or [_MATCHED]
    hedges = [each.action for each in closers if each.action]
    surplus = (sheet.all_assets - sheet.liabilities).leading(lead)
    value, assets = float(surplus.value), float(sheet.all_assets.value)
    gap = float(surplus.money_duration) / assets if assets > 0 else None
    return StudyResult(
        _finding(context, sheet, failed, value),
        narrative.caveat(context.valuation),
        figures=[Figure(_SURPLUS, value), Figure(_GAP, gap), *equity.figures],
        answers=[*said, *equity.answers, *_share_warning(context, sheet)],
        charts=[surplus_chart(context, sheet, hedges[0].portfolio if hedges else None)],
        tables=[_test_table(tests), sides(context, sheet), *(e.table for e in closers if e.table)],
        working=working.conventions(context),
        notes=equity.notes,
        actions=[*hedges, *equity.actions],
        edits="liabilities",
        data={
            **equity.data,
            "immunised": not failed,
            "swap_notional": hedging.swap_notional(context, sheet, settings.swap_years),
            "surplus": value,
            "duration_gap": gap,
        },
    )


def _closers(
    context: Context, settings: ImmunisationSettings, sheet: BalanceSheet
) -> list[hedging.Remedy]:
    least = floats([settings.property_min, settings.shares_min, settings.bonds_min])
    most = floats([settings.property_max, settings.shares_max, settings.bonds_max])
    return [
        hedging.swap(context, sheet, settings.swap_years),
        hedging.mix(context, sheet, least, most),
    ]


def _finding(context: Context, sheet: BalanceSheet, failed: list[str], surplus: float) -> str:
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
    standing = "a surplus" if surplus >= 0 else "the surplus, already a deficit"
    return (
        f"{verdict} A 1-point rise in rates {effect} {standing} of {context.money(abs(surplus))}."
    )


def _share_warning(context: Context, sheet: BalanceSheet) -> list[str]:
    """A duration may be typed as well as adopted, so all shares carry the warning."""
    duration = float(sheet.assets.plain.duration[SHARES])
    if np.isnan(duration):
        return []
    return [
        f"These figures take the shares to move by their duration of "
        f"{context.formats.number(duration)}. {SHARE_DURATION_WARNING}"
    ]


def _notes(context: Context, sheet: BalanceSheet) -> list[Note]:
    notes = narrative.fault_notes(context.valuation)
    for each in (asset for asset in context.portfolio.other_assets if asset.lacks):
        lacks = listed([specs(Asset)[name].title for name in each.lacks])
        notes.append(
            Note(
                NoteKind.LEFT_OUT,
                f"{each.name} is left out of the assets. Enter its {lacks}.",
                about("asset", each.name),
                Remedy("other assets"),
            )
        )
    if past := len(context.portfolio.liabilities) - len(sheet.due):
        notes.append(
            Note(
                NoteKind.METHOD,
                "Left out as paid by the valuation date: "
                f"{counted(past, 'liability', 'liabilities')}.",
            )
        )
    if any(each.indexed for each in sheet.due):
        inflation = context.formats.percent(context.portfolio.assumptions.inflation)
        notes.append(
            Note(
                NoteKind.METHOD,
                f"Indexed liabilities grow at the assumed inflation of {inflation}.",
            )
        )
    return notes


STUDY = Study(
    key="immunise",
    title="Immunisation",
    about=(
        "The surplus over liabilities against rates, Redington's tests, and ways to close the gap."
    ),
    group=Group.DECISIONS,
    help="decisions.md#immunisation",
    settings=ImmunisationSettings,
    compute=compute,
    papers=(HANDFORTH,),
)
