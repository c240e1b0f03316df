"""The working: formulas with this case's numbers, and the conventions in force."""

import numpy as np

from propdesk.analytics import RateRisk
from propdesk.portfolio import Property
from propdesk.portfolio.fields import specs
from propdesk.studies.results import Step
from propdesk.studies.study import Context
from propdesk.valuation import Position


def conventions(context: Context, subject: Property | None = None) -> list[Step]:
    assumed, formats = context.portfolio.assumptions, context.formats
    stated = []
    for name, spec in specs(type(assumed)).items():
        if (value := assumed.in_force(name, subject)) is not None:
            stated.append(f"{spec.title}: {formats.entry(value, spec.kind).lower()}")
    return [
        Step("Assumptions", "; ".join(stated) + ". A sector, property or lease may state its own."),
        Step(
            "Conventions",
            f"Valued at {formats.day(context.portfolio.valuation_date)}. Time between dates is "
            "30E/360. A shift moves yields, discount rates and loan market rates alike. Loans are "
            "at market value with accrued interest; LTV and net asset value use face amounts.",
        ),
    ]


def risk_steps(context: Context, risk: RateRisk) -> list[Step]:
    number = context.formats.number
    value, fall = number(float(risk.value)), number(float(risk.money_duration))
    bend = number(float(risk.money_convexity))
    return [
        Step("Duration", f"D = −V′ ÷ V = {fall} ÷ {value} = {number(float(risk.duration), 4)}"),
        Step("Convexity", f"C = V″ ÷ V = {bend} ÷ {value} = {number(float(risk.convexity))}"),
        Step("DV01", f"−V′ ÷ {number(10_000, 0)} = {number(float(risk.dv01))}"),
    ]


def equity_steps(context: Context, position: Position) -> list[Step]:
    number, lead = context.formats.number, context.valuation.lead
    assets, debt, equity = (
        side.leading(lead) for side in (position.assets, position.debt, position.equity)
    )
    v, b, e = (number(float(side.value), 0) for side in (assets, debt, equity))
    steps = [Step("Equity", f"E = value − debt = {v} − {b} = {e}")]
    if equity.value <= 0:
        return [*steps, Step("Equity duration", "Undefined, because the equity is not positive.")]
    for name, decimals in (("duration", 4), ("convexity", 2)):
        of_v, of_b, of_e = (
            number(float(np.nan_to_num(getattr(side, name))), decimals)
            for side in (assets, debt, equity)
        )
        steps.append(
            Step(
                f"Equity {name}",
                f"(value × its {name} − debt × its {name}) ÷ E = "
                f"({v} × {of_v} − {b} × {of_b}) ÷ {e} = {of_e}",
            )
        )
    return steps
