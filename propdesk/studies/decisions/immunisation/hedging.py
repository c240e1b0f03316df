"""Ways to close a duration gap or reach a target duration, each checked by full revaluation."""

from dataclasses import dataclass

import numpy as np

from propdesk.analytics import fixed_loan, three_point
from propdesk.analytics.allocation import nearest_mix
from propdesk.analytics.arrays import FloatArray, ratio
from propdesk.changes import levers
from propdesk.changes.levers import Lever
from propdesk.portfolio import Loan, LoanType, Portfolio, edits
from propdesk.portfolio.limits import MAX_AMOUNT
from propdesk.studies.results import Action, Column, Table
from propdesk.studies.shared import columns
from propdesk.studies.shared.tables import by_columns
from propdesk.studies.study import Context
from propdesk.text.kinds import Kind
from propdesk.valuation import value_portfolio
from propdesk.valuation.balance_sheet import CLASSES, NUDGES, BalanceSheet

_HIGHEST_LTV = 0.9
_LONGEST_TERM = 40


@dataclass(frozen=True, slots=True)
class Remedy:
    """`answer` is None where there is none; the sentence then says why, and gives the nearest."""

    title: str
    answer: float | None
    sentence: str
    action: Action | None = None
    table: Table | None = None


def swap_notional(context: Context, sheet: BalanceSheet, years: int) -> float:
    """What closes the gap in money duration; positive to pay fixed."""
    today, lead = context.portfolio.valuation_date, context.valuation.lead
    gap = float((sheet.all_assets - sheet.liabilities).leading(lead).money_duration)
    leg = fixed_loan(1, sheet.rate, today, levers.years_on(today, years), payments_per_year=1)
    return gap / (float(leg.money_duration) - 1 / (1 + sheet.rate))


def swap(context: Context, sheet: BalanceSheet, years: int) -> Remedy:
    portfolio, notional = context.portfolio, swap_notional(context, sheet, years)
    if not abs(notional) <= MAX_AMOUNT:
        return Remedy("Swap", None, "No swap of a workable size closes the gap.")
    hedge = Loan(
        id=next(edits.free_ids("l", portfolio.loans)),
        name=edits.free_name("Hedge", portfolio.loans),
        type=LoanType.PAY_FIXED if notional >= 0 else LoanType.RECEIVE_FIXED,
        balance=round(abs(notional), 2),
        rate=sheet.rate,
        market_rate=sheet.rate,
        base_rate=sheet.rate,
        maturity=levers.years_on(portfolio.valuation_date, years),
        payments_per_year=1,
    )
    hedged = portfolio.replace(loans=(*portfolio.loans, hedge))
    left = BalanceSheet(value_portfolio(hedged, context.valuation), sheet.rate).surplus_dv01()
    sentence = (
        f"A {years}-year {hedge.type} of {context.money(abs(notional))} closes the gap. Revalued "
        f"with it, the surplus has a DV01 of {context.money(left)}."
    )
    return Remedy("Swap", notional, sentence, Action("Add the swap", hedged))


def _revalued_duration(context: Context, portfolio: Portfolio) -> float:
    valued = value_portfolio(portfolio, context.valuation)
    assets, debt = valued.revalue(valued.whole(), NUDGES)
    return float(three_point(*(assets - debt)).duration)


def _without_debt(title: str) -> Remedy:
    return Remedy(title, None, "There is no loan to change. Add one, and its terms will be scaled.")


def ltv(context: Context, target: float) -> Remedy:
    valuation, formats = context.valuation, context.formats
    position, lead = valuation.position(), valuation.lead
    now = float(position.ltv)
    if not now > 0:
        return _without_debt("LTV")
    loans = valuation.position(valuation.loans_alone(valuation.loans.face > 0)).debt
    debt, rest = loans.leading(lead), position.equity.leading(lead) + loans.leading(lead)
    # Equity duration is (rest − k × debt) in money duration over the same in value.
    top, bottom = (float(each.money_duration - target * each.value) for each in (rest, debt))
    wanted = now * top / bottom if bottom else np.inf
    found = 0 <= wanted <= _HIGHEST_LTV and float(rest.value - debt.value * wanted / now) > 0

    def at(level: float) -> Portfolio:
        return levers.pull(context.portfolio, None, Lever.LTV, level, now)

    levels = [wanted] if found else [0.0, _HIGHEST_LTV]
    durations = np.array([_revalued_duration(context, at(level)) for level in levels])
    best = int(np.nan_to_num(np.abs(durations - target), nan=np.inf).argmin())
    level, gives = formats.percent(levels[best], 1), formats.number(float(durations[best]))
    if found:
        sentence = f"An LTV of {level}, with the same mix of loans, gives {gives} when revalued."
        return Remedy("LTV", wanted, sentence, Action(f"Set LTV to {level}", at(wanted)))
    cause = (
        "even no debt leaves it longer"
        if durations[best] > target
        else "even that much debt leaves it shorter"
    )
    return Remedy(
        "LTV",
        None,
        f"No LTV up to 90% gives it: {cause}. The nearest is {level}, which gives {gives}.",
    )


def loan_term(context: Context, target: float) -> Remedy:
    valuation, number = context.valuation, context.formats.number
    if not valuation.position().face_debt:
        return _without_debt("Loan term")
    if valuation.position().equity.value <= 0:
        return Remedy(
            "Loan term", None, "Equity is not positive, so it has no duration. Lower LTV."
        )

    def at(months: int) -> Portfolio:
        return levers.pull(context.portfolio, None, Lever.LOAN_TERM, months / 12, 0.0)

    def miss(months: int) -> float:
        context.checkpoint()
        equity = value_portfolio(at(months), valuation).position().equity.leading(valuation.lead)
        return float(np.nan_to_num(equity.duration - target, nan=np.inf))

    terms = [1, *range(12, _LONGEST_TERM * 12 + 1, 12)]
    misses = np.array([miss(months) for months in terms])
    crossing = np.flatnonzero(
        (np.sign(misses[:-1]) != np.sign(misses[1:])) & np.isfinite(misses[1:] + misses[:-1])
    )
    near = (
        range(terms[crossing[0]], terms[crossing[0] + 1] + 1)
        if len(crossing)
        else [terms[int(np.abs(misses).argmin())]]
    )
    best = min(near, key=lambda months: abs(miss(months)))
    years, gives = number(best / 12, 1), number(_revalued_duration(context, at(best)))
    if len(crossing):
        sentence = f"A term of {years} years on every loan gives {gives} when revalued."
        return Remedy(
            "Loan term", best / 12, sentence, Action(f"Set loan terms to {years} years", at(best))
        )
    cause = (
        "the debt is too small or short to offset that much"
        if misses.min() > 0
        else "the properties' own is too short"
    )
    sentence = (
        f"No term up to {_LONGEST_TERM} years gives it: {cause}. "
        f"The nearest is {years} years, which gives {gives}."
    )
    return Remedy("Loan term", None, sentence)


def mix(context: Context, sheet: BalanceSheet, least: FloatArray, most: FloatArray) -> Remedy:
    """Cash stays as it is. A class that is not held has no known duration, so stays out."""
    risk = sheet.assets.leading(context.valuation.lead)
    total, held = float(risk.value.sum()), np.append(risk.value[:3] > 0, False)
    if (risk.value < 0).any() or held.sum() < 2:
        text = "A mix needs holdings in two or more of property, shares and bonds."
        if (risk.value < 0).any():
            text = "No mix can be found while the property equity is negative."
        return Remedy("Mix", None, text)
    today, owed = risk.value / total, sheet.liabilities.leading(context.valuation.lead)
    target = float(owed.money_duration - risk.money_duration[~held].sum()) / total
    found = nearest_mix(today[held], risk.duration[held], target, least[held[:3]], most[held[:3]])
    if found is None:
        return Remedy(
            "Mix", None, "No mix fits the bounds: they cross, or cannot add up. Widen them."
        )
    weights = today.copy()
    weights[held] = found.weights
    left = context.money(sheet.surplus_dv01(np.nan_to_num(ratio(weights, today))))
    table = by_columns(
        "mix",
        "The mix that matches the liabilities"
        if found.reached
        else "The nearest mix within the bounds",
        {
            Column("class", "Class"): CLASSES,
            columns.leading(context.valuation.lead)[0]: risk.duration,
            Column("today", "Today", Kind.PERCENT): today,
            Column("proposed", "Proposed", Kind.PERCENT): weights,
            Column("trade", "Buy or sell", Kind.MONEY): (weights - today) * total,
        },
    )
    moved = float(np.abs(weights - today).sum()) / 2
    sentence = (
        f"Moving {context.formats.percent(moved, 1)} of the assets between classes closes the gap."
    )
    if not found.reached:
        sentence = "No mix within the bounds closes the gap; the table gives the nearest."
    return Remedy(
        "Mix",
        moved if found.reached else None,
        f"{sentence} Revalued, the surplus has a DV01 of {left}.",
        table=table,
    )
