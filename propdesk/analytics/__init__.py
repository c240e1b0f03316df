"""The mathematics: arrays and numbers in, frozen results out.

Rates are annual fractions and times are years. An undefined figure is NaN.
The names exported here are public; the modules behind them are not.
"""

from propdesk.analytics.amortisation import LoanSchedule, fixed_loan, level_payment, loan_schedule
from propdesk.analytics.arrays import DataError
from propdesk.analytics.autocorrelation import unsmooth
from propdesk.analytics.autoregression import (
    Autoregression,
    Derivation,
    derive_series,
    fit_autoregression,
)
from propdesk.analytics.day_counts import payment_dates, years_between
from propdesk.analytics.dividends import DurationIngredients, duration_ingredients, equity_duration
from propdesk.analytics.drifting_regression import DriftingFit, drifting_regression
from propdesk.analytics.growth_model import growth_duration, growth_model, implied_flow_through
from propdesk.analytics.implied_rates import internal_rates, solve_rate
from propdesk.analytics.income import capitalise, term_and_reversion
from propdesk.analytics.rate_risk import RateRisk, three_point
from propdesk.analytics.scenario_draws import draw_scenarios
from propdesk.analytics.tail_index import Side, TailIndex, tail_index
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
