"""The mathematics: arrays and numbers in, frozen results out.

Rates are annual fractions and times are years. An undefined figure is NaN.
The names exported here are public; the modules behind them are not.
"""

from propdesk.analytics.dates import payment_dates, years_between
from propdesk.analytics.growth import growth_model
from propdesk.analytics.income import capitalise, term_and_reversion
from propdesk.analytics.loans import LoanSchedule, fixed_loan, level_payment, loan_schedule
from propdesk.analytics.returns import internal_rates
from propdesk.analytics.risk import RateRisk, three_point
from propdesk.analytics.solving import solve_rate

__all__ = [
    "LoanSchedule",
    "RateRisk",
    "capitalise",
    "fixed_loan",
    "growth_model",
    "internal_rates",
    "level_payment",
    "loan_schedule",
    "payment_dates",
    "solve_rate",
    "term_and_reversion",
    "three_point",
    "years_between",
]
