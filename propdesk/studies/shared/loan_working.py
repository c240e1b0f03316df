"""The working of one loan's value, with its own numbers."""

import numpy as np

from propdesk.portfolio import DayCount
from propdesk.studies.results import Step
from propdesk.studies.study import Context
from propdesk.valuation.loan_terms import NO_LOAN


def loan_steps(context: Context, row: int) -> list[Step]:
    book, formats = context.valuation.loans, context.formats
    loan, flows, number = book.loans[row], book.flows, formats.number
    if not flows.count[row]:
        return [Step("Value", "The loan has matured, so it is worth its balance.")]
    if not book.terms.has_closed_form[row]:
        market = formats.percent(book.terms.market_rate[row], 3)
        later = formats.percent(book.terms.later_coupon(0.0)[row], 3)
        most = ", and at most the cost of repaying today" if book.terms.prepayable[row] else ""
        text = (
            f"The next payment of {number(book.payment[row])}, then interest at a net {later} with "
            f"the repayments, discounted at {market}{most} "
            f"= {number(book.exposure.value[row])}. Risk is by revaluing at ±1 basis point."
        )
        return [*_term_steps(context, row), Step("Value", text)]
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


def _term_steps(context: Context, row: int) -> list[Step]:
    """A step for each term that takes the loan off the level schedule."""
    book, formats, steps = context.valuation.loans, context.formats, []
    loan, terms = book.loans[row], book.terms[np.array([row])]
    number, percent = formats.number, formats.percent
    if loan.compounding:
        per_year, times = loan.payments_per_year, loan.compounding
        text = (
            f"{per_year} × ((1 + {percent(loan.rate, 3)} ÷ {times})^({times}/{per_year}) − 1) = "
            f"{percent(terms.as_paid(terms.rate)[0], 4)} with each payment. Its other rates alike."
        )
        steps.append(Step("Compounding", text))
    if loan.day_count is not DayCount.THIRTY_360:
        text = (
            f"Each period's interest is balance × rate × its actual days ÷ "
            f"{terms.days_a_year[0]:.0f}. The instalment is the usual one, which leaves a balloon "
            f"of {number(book.balloons[row])}."
        )
        steps.append(Step(loan.day_count.value, text))
    if terms.floating_leg[0]:
        text = f"{percent(terms.base_rate[0], 3)}, with a margin of {percent(terms.margin[0], 3)}"
        if terms.hedged[0] != NO_LOAN:
            text = (
                f"{percent(terms.base_rate[0], 3)}. It hedges {book.loans[terms.hedged[0]].name}."
            )
        steps.append(Step("Base rate", text))
    if terms.prepayable[0]:
        cost = terms.repayment(terms.ledger(book.today), book.today, book.today)
        how = f"{percent(terms.penalties[0, 0])} of the balance"
        if loan.yield_maintenance is not None:
            how = (
                f"the remaining payments at {percent(loan.yield_maintenance, 3)}, less the balance "
                f"and accrued interest, and at least {how}"
            )
        text = (
            f"balance {number(cost.balance[0])} + accrued interest {number(cost.accrued[0])} + "
            f"penalty {number(cost.penalty[0])} = {number(cost.total[0])}. The penalty is {how}."
        )
        steps.append(Step("Repaying today", text))
    return steps
