"""The working: formulas with this case's numbers, and the conventions in force."""

import numpy as np

from propdesk.analytics import RateRisk, term_and_reversion
from propdesk.portfolio import Method, Property
from propdesk.portfolio.checks import lease_label
from propdesk.portfolio.fields import specs
from propdesk.studies.results import Step
from propdesk.studies.study import Context
from propdesk.valuation import Position
from propdesk.valuation.lease_events import reversions
from propdesk.valuation.pricers import CashFlow
from propdesk.valuation.tenancies import tenancies

_MOST_LEASES = 25


def conventions(context: Context, subject: Property | None = None) -> list[Step]:
    assumed, formats = context.portfolio.assumptions, context.formats
    stated = []
    for name, spec in specs(type(assumed)).items():
        value = assumed.in_force(name, subject)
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


def loan_steps(context: Context, row: int) -> list[Step]:
    book, formats = context.valuation.loans, context.formats
    loan, flows, number = book.loans[row], book.flows, formats.number
    if not flows.count[row]:
        return [Step("Value", "The loan has matured, so it is worth its balance.")]
    if not book.terms.has_closed_form[row]:
        market = formats.percent(book.terms.market_rate[row], 3)
        later = formats.percent(book.terms.later_coupon(0.0)[row], 3)
        most = (
            "" if loan.prepayment_penalty is None else ", and at most the balance plus the penalty"
        )
        text = (
            f"The next payment of {number(book.payment[row])}, then interest at a net {later} with "
            f"the repayments, discounted at {market}{most} "
            f"= {number(book.exposure.value[row])}. Risk is by revaluing at ±1 basis point."
        )
        return [Step("Value", text)]
    per_year, payment = loan.payments_per_year, number(flows.payment[row])
    rate = f"i = {formats.percent(loan.rate, 3)} ÷ {per_year}"
    if loan.amortisation_years is None:
        formula = f"balance × i = {payment}, with balance {number(book.face[row])} and {rate}"
    else:
        periods = formats.plain(loan.amortisation_years * per_year, 2)
        formula = (
            f"balance × i ÷ (1 − (1 + i)^−{periods}) = {payment}, "
            f"with balance {number(book.face[row])} and {rate}"
        )
    return [
        Step("Payment", formula),
        Step(
            "Value",
            f"{flows.count[row]} payments, the first in {formats.plain(flows.fraction[row], 4)} of "
            f"a period and the last with {number(flows.balloon[row])} added, discounted at "
            f"{formats.percent(book.terms.market_rate[row], 3)} ÷ {per_year} a period = "
            f"{number(book.exposure.value[row])}",
        ),
    ]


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
            "V″ = (V₋ + V₊ − 2V₀) ÷ Δ²"
        )
        share = f"{gross} × {formats.percent(subject.share)} = {number(value)}"
        return [Step("External values", text), Step("Your share", share)]
    if subject.held_value is not None:
        text = f"{rate} is the rate that gives the valuer's {number(subject.held_value)}"
        steps.append(Step("Rate from value", text))
    if advance and subject.method is not Method.DCF:
        text = f"The divisor y or r is {advance}(1 − (1 + y)^(−1/{advance}))."
        steps.append(Step("Rent in advance", text))
    if subject.method is Method.DCF:
        leases = tenancies([subject], book.today, book.assumed)
        pricer = CashFlow([subject], leases, book.assumed, book.today)
        flows, sale, noi = (float(part[0]) for part in pricer.parts(book.figure("rate")[[row]]))
        text = (
            f"{pricer.horizon[0]} months of net cash flow at {rate} = {number(flows)}. The next "
            f"year's net income of {number(noi)} ÷ {formats.percent(subject.exit_yield)}, "
            f"less sale costs and discounted = {number(sale)}. Together = {gross}"
        )
        steps.append(Step("Discounted cash flow", text))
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
        steps += _reversion_steps(context, row, advance)
        costs = number(subject.operating_costs + subject.ground_rent - subject.other_income)
        steps.append(Step("Gross value", f"the leases less net costs of {costs} ÷ y = {gross}"))
    costs = formats.percent(book.figure("gross")[row] / value - 1 if value else 0.0)
    net = f"{gross} ÷ (1 + {costs} purchaser's costs) × {formats.percent(subject.share)} share"
    return [*steps, Step("Your value", f"{net} = {number(value)}")]


def _reversion_steps(context: Context, row: int, advance: int) -> list[Step]:
    book, formats = context.valuation.properties, context.formats
    subject, leases, rate = book.properties[row], book.leases, book.figure("rate")[row]
    own, timing = np.flatnonzero(leases.owner == row), reversions(leases)

    def market_from(years: np.ndarray, rent: np.ndarray) -> np.ndarray:
        return term_and_reversion(0.0, rent, years, rate, in_advance=advance).value

    rent, market, years = leases.rent[own], leases.market_rent[own], timing.years[own]
    start, end, empty = timing.start[own], timing.end[own], leases.years_without_rent[own]
    term = market_from(start, rent) - market_from(years, rent)
    lost = np.nan_to_num(market_from(end, market) - market_from(end + empty, market))
    reversion = market_from(years, market)
    steps = [
        Step(
            "Term and reversion",
            f"Each lease is worth a ÷ y + (RV − a) ÷ (y(1 + y)^n), less the rent lost after it "
            f"ends, at y = {formats.percent(rate, 4)}.",
        )
    ]
    number = formats.number
    for at, lease in enumerate(subject.leases[:_MOST_LEASES]):
        void = f" − void and rent free {number(lost[at])}" if lost[at] else ""
        text = (
            f"a = {number(rent[at], 0)}, RV = {number(market[at], 0)}, n = {number(years[at])}: "
            f"term {number(term[at])} + reversion {number(reversion[at])}{void} = "
            f"{number(term[at] + reversion[at] - lost[at])}"
        )
        steps.append(Step(lease_label(lease, at), text))
    if len(own) > _MOST_LEASES:
        rest = number(float((term + reversion - lost)[_MOST_LEASES:].sum()))
        steps.append(Step(f"{len(own) - _MOST_LEASES} more leases", rest))
    return steps
