"""The mathematics: arrays and numbers in, frozen results out.

Rates are annual fractions and times are years. An undefined figure is NaN.
The names exported here are public; the modules behind them are not.
"""

from propdesk.analytics.autoregression import Autoregression, fit_autoregression
from propdesk.analytics.dates import payment_dates, years_between
from propdesk.analytics.derived_series import Derivation, derive_series
from propdesk.analytics.dividends import DurationIngredients, duration_ingredients, equity_duration
from propdesk.analytics.drifting import DriftingFit, drifting_regression
from propdesk.analytics.errors import DataError
from propdesk.analytics.growth import growth_duration, growth_model, implied_flow_through
from propdesk.analytics.income import capitalise, term_and_reversion
from propdesk.analytics.loans import LoanSchedule, fixed_loan, level_payment, loan_schedule
from propdesk.analytics.returns import internal_rates
from propdesk.analytics.risk import RateRisk, three_point
from propdesk.analytics.simulation import draw_scenarios
from propdesk.analytics.smoothing import unsmooth
from propdesk.analytics.solving import solve_rate
from propdesk.analytics.tails import Side, TailIndex, tail_index
from propdesk.analytics.volatility import GarchFit, garch

__all__ = [
    "Autoregression",
    "DataError",
    "Derivation",
    "DriftingFit",
    "DurationIngredients",
    "GarchFit",
    "LoanSchedule",
    "RateRisk",
    "Side",
    "TailIndex",
    "capitalise",
    "derive_series",
    "draw_scenarios",
    "drifting_regression",
    "duration_ingredients",
    "equity_duration",
    "fit_autoregression",
    "fixed_loan",
    "garch",
    "growth_duration",
    "growth_model",
    "implied_flow_through",
    "internal_rates",
    "level_payment",
    "loan_schedule",
    "payment_dates",
    "solve_rate",
    "tail_index",
    "term_and_reversion",
    "three_point",
    "unsmooth",
    "years_between",
]
