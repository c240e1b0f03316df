"""The working of one property's value, with its own numbers."""

import numpy as np

from propdesk.analytics.arrays import FloatArray
from propdesk.analytics.income import IncomeSteps, steps_value
from propdesk.portfolio import ExitBasis, Method
from propdesk.portfolio.checks import lease_label
from propdesk.studies.results import Step
from propdesk.studies.study import Context
from propdesk.valuation.forecast import Forecast
from propdesk.valuation.lease_events import YEAR
from propdesk.valuation.pricers import CashFlow
from propdesk.valuation.property_terms import PropertyTerms

_MOST_LEASES = 25
_MOST_CHANGES = 8


def property_steps(context: Context, row: int) -> list[Step]:
    book, formats = context.valuation.properties, context.formats
    subject, number = book.properties[row], formats.number
    value, scale = book.exposure.value[row], book.figure("scale")[row]
    gross, rate = number(value / scale), formats.percent(book.figure("rate")[row], 4)
    income = number(book.figure("income")[row] / subject.share)
    advance = book.assumed.in_force("timing", subject).a_year_in_advance
    steps = []
    if subject.method is Method.EXTERNAL:
        text = (
            f"V₋ = {number(subject.value_down)}, V₀ = {gross} and V₊ = {number(subject.value_up)} "
            f"at Δ = {formats.percent(subject.shift)}; −V′ = (V₋ − V₊) ÷ 2Δ and "
            "V″ = (V₋ + V₊ − 2V₀) ÷ Δ². Larger shifts follow V₀(1 + Δ ÷ m)^−p through the three."
        )
        share = f"{gross} × {formats.percent(subject.share)} = {number(value)}"
        return [Step("External values", text), Step("Your share", share)]
    if subject.held_value is not None:
        text = f"{rate} is the rate that gives the valuer's {number(subject.held_value)}"
        steps.append(Step("Rate from value", text))
    if advance and subject.method is not Method.DCF:
        text = f"The divisor y or r is {advance}(1 − (1 + y)^(−1/{advance}))."
        steps.append(Step("Rent in advance", text))
    terms, own_rate = book.terms[np.array([row])], book.figure("rate")[[row]]
    steps.append(_income_step(context, terms))
    if subject.leasehold_end:
        text = f"All income stops in {number(terms.tenure[0])} years, with no sinking fund."
        steps.append(Step("Leasehold", text))
    if subject.method is Method.DCF:
        steps += _cash_flow_steps(context, terms, own_rate)
    elif subject.method is Method.CAPITALISATION:
        steps.append(Step("Capitalisation", f"net income ÷ y = {income} at {rate} = {gross}"))
    elif subject.method is Method.GROWTH:
        text = (
            "a(1 − (1 + r)^−p) ÷ r ÷ (1 − ((1 + g) ÷ (1 + r))^p), with net rent a = "
            f"{income}, r = {rate}, g = {formats.percent(subject.growth)} and each lease's review "
            f"cycle p = {gross}"
        )
        steps.append(Step("Growth model", text))
    else:
        steps += _reversion_steps(context, terms, own_rate)
    costs = formats.percent(book.figure("gross")[row] / value - 1 if value else 0.0)
    net = f"{gross} ÷ (1 + {costs} purchaser's costs) × {formats.percent(subject.share)} share"
    return [*steps, Step("Your value", f"{net} = {number(value)}")]


def _income_step(context: Context, terms: PropertyTerms) -> Step:
    number, lines = context.formats.number, terms.lines_today()
    parts = {
        "+ turnover rent": lines.turnover_rent,
        "+ costs recovered": lines.recoveries,
        "+ other income": terms.given("other_income"),
        "− income loss": terms.loss_on(lines),
        "− recoverable costs": terms.given("recoverable_costs"),
        "− operating costs": terms.given("operating_costs"),
        "− ground rent": terms.given("ground_rent"),
    }
    rest = "".join(f" {name} {number(each[0], 0)}" for name, each in parts.items() if each[0])
    text = f"rent {number(lines.rent[0], 0)}{rest} = {number(terms.income_today()[0])}"
    return Step("Net income today", text)


def _cash_flow_steps(context: Context, terms: PropertyTerms, rate: FloatArray) -> list[Step]:
    number, percent, pricer = context.formats.number, context.formats.percent, CashFlow(terms)
    flows, sale = (float(part[0]) for part in pricer.parts(rate))
    income = pricer.sale.income
    then = number(float(income.amount[income.time == 0].sum()))
    basis = f"the term and reversion of the leases as they then stand, from a net income of {then},"
    if terms.properties[0].exit_basis is ExitBasis.NEXT_YEAR:
        basis = f"the next year's net income of {then}"
    exit_value = (
        f"{basis} at {percent(pricer.exit_yield[0], 4)}, net of the next buyer's costs and of sale "
        f"costs = {number(pricer.sale.proceeds(pricer.exit_yield)[0])}"
    )
    total = (
        f"{pricer.months[0]} months of net cash flow at {percent(rate[0], 4)} = {number(flows)}. "
        f"The exit value, discounted = {number(sale)}. Together = {number(flows + sale)}"
    )
    return [Step("Exit value", exit_value), Step("Discounted cash flow", total)]


def _reversion_steps(context: Context, terms: PropertyTerms, rate: FloatArray) -> list[Step]:
    formats, subject, count = context.formats, terms.properties[0], len(terms.leases.rent)
    number, forecast = formats.number, Forecast(terms, np.zeros(1))
    line, outlook = forecast.line, forecast.expected()
    years, income = line.day / YEAR, outlook.income

    def worth(level: FloatArray) -> FloatArray:
        """By lease."""
        steps = IncomeSteps(line.lease, years, line.changes(level)).until(
            terms.tenure.repeat(count)
        )
        return steps_value(steps, rate.repeat(count), terms.in_advance.repeat(count))

    rents = worth(income.rent)
    text = (
        "Each change in rent of a, n years from now, is worth a ÷ (y(1 + y)^n), at y = "
        f"{formats.percent(rate[0], 4)}. For one reversion that is a ÷ y + (RV − a) ÷ (y(1 + y)^n)."
    )
    steps = [Step("Term and reversion", text)]
    for at, lease in enumerate(subject.leases[:_MOST_LEASES]):
        own = line.lease == at
        stream = _stream(context, years[own], income.rent[own])
        steps.append(Step(lease_label(lease, at), f"{stream} = {number(rents[at])}"))
    if count > _MOST_LEASES:
        rest = number(float(rents[_MOST_LEASES:].sum()))
        steps.append(Step(f"{count - _MOST_LEASES} more leases", rest))

    gross = float(steps_value(outlook.at_a_yield(), rate, terms.in_advance)[0])
    turnover = float(worth(income.turnover_rent).sum())
    costs = rents.sum() + turnover - gross
    with_turnover = f" + turnover rent {number(turnover)}" if turnover else ""
    text = (
        f"rents {number(rents.sum())}{with_turnover} − unrecovered costs and income loss, net of "
        f"other income, {number(costs)} = {number(gross)}"
    )
    return [*steps, Step("Gross value", text)]


def _stream(context: Context, years: FloatArray, rents: FloatArray) -> str:
    """Such as "80,000 today, 0 in 2.50 years, 100,000 in 3.00 years"."""
    number = context.formats.number
    levels = {0.0: 0.0} | dict(zip(years.tolist(), rents.tolist(), strict=True))
    said, before = [], None
    for time, rent in levels.items():
        if rent != before:
            said.append(f"{number(rent, 0)} {f'in {number(time)} years' if time else 'today'}")
        before = rent
    if len(said) > _MOST_CHANGES:
        said[_MOST_CHANGES - 2 : -1] = ["…"]
    return ", ".join(said)
