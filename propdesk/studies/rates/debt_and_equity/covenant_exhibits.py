"""Covenants as tables, charts and a sentence: today, as rates rise, and through time."""

from collections.abc import Sequence

import numpy as np

from propdesk.analytics.arrays import floats
from propdesk.portfolio import Loan
from propdesk.portfolio.fields import specs
from propdesk.studies.results import Axis, Cell, Column, Line, LineChart, Step, Table
from propdesk.studies.study import Context
from propdesk.text.kinds import Kind, Unit, with_unit
from propdesk.text.words import listed
from propdesk.valuation.covenants import FURTHEST_RISE, FURTHEST_YEARS, Covenant, CovenantTest

_MOST_LINES = 6
_IN_PERCENT = (Covenant.LTV, Covenant.DEBT_YIELD)

_LOAN, _COVENANT = Column("loan", "Loan"), Column("covenant", "Covenant")
_LIMIT = Column(
    "limit", "Limit", Kind.FIGURE, "LTV and debt yield are in percent; covers are multiples."
)
_COLUMNS = (
    _LOAN,
    _COVENANT,
    _LIMIT,
    Column("today", "Today", Kind.FIGURE, "Tests of income look at the next 12 months."),
    Column(
        "headroom",
        "Headroom",
        Kind.PERCENT,
        "How far the value, or for the other tests the income, can fall before the covenant "
        "breaks.",
    ),
    Column(
        "breaks_at",
        "Breaks at",
        Kind.BASIS_POINTS,
        "The rise in rates that breaks it.",
        unit=Unit.BASIS_POINTS,
    ),
    Column("status", "Status"),
)
_THROUGH_TIME = (
    _LOAN,
    _COVENANT,
    _LIMIT,
    Column(
        "lowest", "Lowest", Kind.FIGURE, "At any quarter until maturity, with rates as they are."
    ),
    Column("lowest_on", "On", Kind.DATE),
    Column("first_broken", "First breaks, if ever", Kind.DATE, "Blank if it holds until maturity."),
)


def _title(covenant: Covenant) -> str:
    return "Debt yield" if covenant is Covenant.DEBT_YIELD else specs(Loan)[covenant].title


def _named(test: CovenantTest) -> str:
    return f"{_title(test.covenant)} on {test.loan.name}"


def _status(test: CovenantTest) -> str:
    if np.isnan(test.cushion):
        return "Cannot be tested"
    if test.broken:
        return "Broken"
    if test.first_broken:
        return "Met, breaks later"
    return f"Met up to +{FURTHEST_RISE} bp" if test.breaks_at is None else "Met"


def _opening(test: CovenantTest) -> tuple[list[Cell], float]:
    """The cells that name it, and what its figures are multiplied by."""
    scale, unit = (100, Unit.PERCENT) if test.covenant in _IN_PERCENT else (1, None)
    return [test.loan.name, with_unit(_title(test.covenant), unit), test.limit * scale], scale


def _over_time(tests: Sequence[CovenantTest]) -> list[CovenantTest]:
    return [n for n in tests if n.covenant is not Covenant.LTV and np.isfinite(n.cushions).any()]


def tables(tests: Sequence[CovenantTest]) -> list[Table]:
    today: list[list[Cell]] = []
    for test in tests:
        names, scale = _opening(test)
        today.append(
            [*names, float(test.figures[0] * scale), test.headroom, test.breaks_at, _status(test)]
        )
    later: list[list[Cell]] = []
    for test in _over_time(tests):
        (names, scale), at = _opening(test), int(np.nanargmin(test.cushions.round(9)))
        later.append(
            [*names, float(test.figures[at] * scale), test.days[at].item(), test.first_broken or ""]
        )
    made = [
        Table("covenants", "Covenants", _COLUMNS, today),
        Table("covenants_through_time", "Covenants through time", _THROUGH_TIME, later),
    ]
    return [each for each in made if each.rows]


def charts(tests: Sequence[CovenantTest]) -> list[LineChart]:
    """One for each kind of test, with the loans that come nearest to their limits."""
    made, ranked = [], sorted(_over_time(tests), key=lambda each: float(np.nanmin(each.cushions)))
    for covenant in Covenant:
        own, lines = [n for n in ranked if n.covenant is covenant and len(n.days) > 1], []
        for colour, test in enumerate(own[:_MOST_LINES]):
            days, name = floats(test.days.astype(np.int64)), "" if colour else "Limit"
            lines.append(Line(test.loan.name, days, test.figures, colour=colour))
            lines.append(Line(name, days[[0, -1]], np.full(2, test.limit), "dashed", colour=colour))
        if lines:
            cut = f", tightest {_MOST_LINES} of {len(own)}" if len(own) > _MOST_LINES else ""
            axis = Axis(_title(covenant), Kind.PERCENT if covenant in _IN_PERCENT else Kind.FIGURE)
            title = f"{_title(covenant)} through time{cut}"
            made.append(
                LineChart(title, Axis("12 months from", Kind.DATE), axis, lines[::2] + lines[1::2])
            )
    return made


def finding(context: Context, tests: Sequence[CovenantTest]) -> str:
    if broken := [_named(each) for each in tests if each.broken]:
        return f" Broken today: {listed(broken, 3)}."
    said = ""
    if in_time := [(day, _named(each)) for each in tests if (day := each.first_broken)]:
        day, name = min(in_time)
        said = f" With rates as they are, {name} breaks on {context.formats.day(day)}."
    if by_rates := [(each.breaks_at, _named(each)) for each in tests if each.breaks_at is not None]:
        points, name = min(by_rates)
        said += f" The first covenant breaks at +{points:.0f} basis points: {name}."
    return said


def steps(tests: Sequence[CovenantTest]) -> list[Step]:
    text = (
        "The next 12 months' net operating income, from the cash flow, over the same months' "
        "interest, or interest and instalments, or for debt yield over the balances. Swaps count "
        "and balloons do not. In a loan's last year its payments are scaled up to a year's. Each "
        f"test is repeated every quarter until maturity, for at most {FURTHEST_YEARS} years."
    )
    return [Step("Covers", text)] if _over_time(tests) else []
