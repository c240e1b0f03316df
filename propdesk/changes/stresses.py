"""The portfolio as it stands after a stress test's moves."""

from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import FloatArray
from propdesk.analytics.rate_risk import BASIS_POINT
from propdesk.changes import levers
from propdesk.portfolio import Lead, Lease, Loan, LoanType, Portfolio, Property, StressTest
from propdesk.portfolio.limits import same_name
from propdesk.portfolio.properties import AT_A_YIELD
from propdesk.valuation import Valuation
from propdesk.valuation.loan_terms import DebtTerms
from propdesk.valuation.tenancies import Tenancies, spans

_FOLLOWING_PRICES = ("operating_costs", "recoverable_costs", "other_income")


def _within(rate: float) -> float:
    return min(max(round(rate, 14), -0.2), 1.0)


@dataclass(frozen=True, slots=True)
class _Moves:
    """By property, and `rent` by lease. At a yield, inflation moves `prices` and `rent` once."""

    inflation: FloatArray
    prices: FloatArray
    growth: FloatArray
    exit_yield: FloatArray
    rent: FloatArray


def _moves(valuation: Valuation, test: StressTest, responding: float) -> _Moves:
    """Cash flows respond to a move in rates of `responding`, as in effective duration."""
    terms = valuation.properties.terms
    at_a_yield = np.array([each.method in AT_A_YIELD for each in terms.properties], dtype=bool)
    inflation = test.inflation + responding * terms.setting("inflation_response")
    return _Moves(
        inflation=inflation * ~at_a_yield,
        prices=1 + inflation * at_a_yield,
        growth=responding * terms.setting("flow_through") * ~at_a_yield,
        exit_yield=responding * (terms.setting("exit_response") - 1),
        rent=terms.opening_rents(inflation * at_a_yield),
    )


def stressed(valuation: Valuation, test: StressTest) -> Portfolio:
    portfolio, leases = levers.with_rates_fixed(valuation), valuation.properties.leases
    assumed, rates = portfolio.assumptions, test.rates * BASIS_POINT
    by_sector = {same_name(name): points for name, points in test.sector_yields.items()}
    responding = rates if valuation.lead is Lead.EFFECTIVE else 0.0
    moves, firsts = _moves(valuation, test, responding), spans(leases, len(portfolio.properties))
    inflation = _within(
        assumed.inflation + test.inflation + responding * assumed.inflation_response
    )
    stepped = leases.has_steps

    def of_property(row: int, subject: Property) -> Property:
        points = test.rates + test.yields + by_sector.get(same_name(subject.sector_name), 0)
        shift = points * BASIS_POINT
        subject = levers.with_yield_shift(subject, shift, shift + float(moves.exit_yield[row]))
        changes: dict[str, object] = {}
        own = _within(assumed.in_force("inflation", subject) + moves.inflation[row])
        if subject.inflation is not None or own != inflation:
            changes["inflation"] = own
        if moves.growth[row]:
            changes["growth"] = _within(assumed.in_force("growth", subject) + moves.growth[row])
        prices = float(moves.prices[row])
        if prices != 1 or test.market_rents:
            changes |= {name: getattr(subject, name) * prices for name in _FOLLOWING_PRICES}
            changes["leases"] = [
                _lease(lease, leases, at, float(moves.rent[at]), prices, test, bool(stepped[at]))
                for at, lease in enumerate(subject.leases, firsts[row])
            ]
        changed = any(getattr(subject, name) != value for name, value in changes.items())
        return subject.replace(**changes) if changed else subject

    terms = valuation.loans.terms
    return portfolio.replace(
        properties=[of_property(row, each) for row, each in enumerate(portfolio.properties)],
        loans=[
            _loan(n, terms, row, rates) if rates else n for row, n in enumerate(portfolio.loans)
        ],
        assumptions=assumed.replace(inflation=inflation),
    )


def _lease(
    lease: Lease,
    read: Tenancies,
    at: int,
    indexed: float,
    prices: float,
    test: StressTest,
    stepped: bool,
) -> Lease:
    changes: dict[str, object] = {"rent": lease.rent * indexed}
    if lease.market_rent is not None:
        changes["market_rent"] = lease.market_rent * (1 + test.market_rents)
    elif lease.rent or stepped:
        # Indexation lifts the passing rent, and not the market's.
        move = float(read.market_move[at]) * (1 + test.market_rents) / (1 if stepped else indexed)
        changes["market_move"] = None if move == 1 else move
    if lease.turnover is not None:
        changes["turnover"] = lease.turnover * prices
    if read.stop_assumed[at] and prices != 1:
        changes["expense_stop"] = float(read.stop[at])
    return lease.replace(**changes)


def _loan(loan: Loan, terms: DebtTerms, row: int, rates: float) -> Loan:
    """What is fixed for the next payment stays."""
    changes = {"market_rate": _within(float(terms.market_rate[row] + rates * terms.stretch[row]))}
    if loan.type is not LoanType.FIXED:
        changes["base_rate"] = _within(float(terms.base_rate[row]) + rates)
    if loan.type is LoanType.FLOATING:
        changes["margin"] = _within(float(terms.margin[row]))
    if loan.type.is_swap:
        changes["next_fixing"] = _within(float(terms.next_coupon[row]))
    if loan.yield_maintenance is not None:
        changes["yield_maintenance"] = _within(loan.yield_maintenance + rates)
    return loan.replace(**changes)
