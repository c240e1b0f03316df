"""Moves a portfolio to a later date as its contracts would, and collects the cash on the way.

Nothing is rounded and every anniversary keeps its day, so several rolls give what one does.
"""

from calendar import monthrange
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from propdesk.analytics import payment_dates, years_between
from propdesk.analytics.amortisation import amortisation_periods
from propdesk.analytics.day_counts import payments_left
from propdesk.changes import levers
from propdesk.portfolio import (
    Asset,
    AssetType,
    InputError,
    Lease,
    Liability,
    Loan,
    Portfolio,
    Property,
)
from propdesk.portfolio.edits import free_ids
from propdesk.portfolio.fields import specs
from propdesk.portfolio.successions import successions
from propdesk.valuation import Valuation
from propdesk.valuation.forecast import Forecast
from propdesk.valuation.lease_events import (
    MONTH,
    cycle_days,
    first_reviews,
    in_days,
    next_after,
)
from propdesk.valuation.loan_terms import DebtTerms
from propdesk.valuation.property_terms import PropertyTerms
from propdesk.valuation.tenancies import spans

WHAT_A_ROLL_DOES = (
    "Steps, reviews and indexation that fall due are applied. Rent is collected into cash, and "
    "costs, debt service and liabilities are paid from it. A loan that matures stays owed."
)
_FOLLOWING_PRICES = ("operating_costs", "recoverable_costs", "other_income", "capital_spending")
# Days × leases in a batch.
_AT_ONCE = 500_000


@dataclass(frozen=True, slots=True)
class Cash:
    """What came in and went out on the way, for the owner's share. Payments are positive."""

    net_income: float
    interest: float
    repaid: float
    coupons: float
    liabilities: float

    @property
    def total(self) -> float:
        return self.net_income + self.coupons - self.interest - self.repaid - self.liabilities


def roll_forward(valuation: Valuation, day: date) -> Portfolio:
    return rolled(valuation, day)[0]


def rolled(valuation: Valuation, day: date) -> tuple[Portfolio, Cash]:
    """Yields stay as they are. The portfolio as it was is kept for the bridge."""
    before = valuation.portfolio
    today, assumed = before.valuation_date, before.assumptions
    if day <= today:
        raise InputError(f"The new date must be after the valuation date, {today}.")
    properties, net_income = _properties(valuation, day)
    loans, interest, repaid = _loans(valuation, day)
    liabilities = [_liability(each, before, day) for each in before.liabilities]
    paid = sum(each.amount for each in liabilities if today < each.date <= day)
    coupons = sum(_coupons(each, today, day) for each in before.other_assets)
    cash = Cash(net_income, interest, repaid, coupons, paid)
    after = before.replace(
        valuation_date=day,
        assumptions=assumed.replace(base_date=assumed.base_date or today),
        properties=properties,
        loans=loans,
        liabilities=liabilities,
        other_assets=_with_cash(before, cash.total),
        earlier=as_earlier(before),
    )
    return after, cash


def as_earlier(portfolio: Portfolio) -> Portfolio:
    """Only what a bridge needs, so that files do not grow with each quarter."""
    needed = (
        *specs(Portfolio),
        "assumptions",
        "properties",
        "loans",
        "liabilities",
        "other_assets",
    )
    return Portfolio.build({name: getattr(portfolio, name) for name in needed})


def cash_held(portfolio: Portfolio) -> float:
    return sum(each.amount for each in portfolio.other_assets if each.type is AssetType.CASH)


def _with_cash(portfolio: Portfolio, amount: float) -> list[Asset]:
    """It goes to the first holding of cash, which may be overdrawn."""
    assets = list(portfolio.other_assets)
    for at, each in enumerate(assets):
        if each.type is AssetType.CASH:
            assets[at] = each.replace(amount=each.amount + amount)
            return assets
    return [
        *assets,
        Asset.build({"id": next(free_ids("a", assets)), "name": "Cash", "amount": amount}),
    ]


def _liability(liability: Liability, before: Portfolio, day: date) -> Liability:
    """An indexed one is in today's money, and so grows until it is paid."""
    years = max(float(years_between(before.valuation_date, min(day, liability.date))), 0.0)
    growth = (1 + before.assumptions.inflation * liability.indexed) ** years
    return liability.replace(amount=liability.amount * growth)


def _coupons(asset: Asset, today: date, day: date) -> float:
    if asset.type is not AssetType.BOND or asset.coupon is None or asset.maturity is None:
        return 0.0
    dates = payment_dates(today, asset.maturity, asset.payments_per_year)
    count = int((dates <= np.datetime64(day)).sum())
    return count * asset.amount * asset.coupon / asset.payments_per_year


def _properties(valuation: Valuation, day: date) -> tuple[list[Property], float]:
    """The properties on that day, and their net income until then."""
    book, fixed = valuation.properties, levers.with_rates_fixed(valuation).properties
    days, properties, income = int(in_days(years_between(book.today, day))), [], 0.0
    for part, terms in book.terms.batches(np.arange(len(fixed)), _AT_ONCE // max(days, 100)):
        aged = _Aged(terms, day, days)
        properties += [aged.property(row, each) for row, each in enumerate(fixed[part])]
        income += aged.net_income
    return properties, income


class _Aged:
    """A batch of properties after some days, read from their cash flow.

    A lease that ends stays in the rent roll as expired, since nobody knows who has taken the unit;
    the cash follows the letting assumptions. A vacant unit stays vacant and earns nothing.
    """

    def __init__(self, terms: PropertyTerms, day: date, days: int) -> None:
        self._terms, self._day, self._leases = terms, day, terms.leases
        leases, growth = terms.leases, terms.setting("growth")
        forecast = Forecast(terms, np.full(terms.count, float(days)), backdated=True)
        outlook, line = forecast.expected(), forecast.line
        # Day by day, no amount depends on where an earlier roll stopped.
        flows = outlook.flows(days, days=1, netted_over=1, improvements_rise=False)
        self.net_income = float(flows.net.sum(axis=0) @ terms.given("share"))
        self._prices = (1 + terms.setting("inflation")) ** forecast.price_rises(days, np.inf)

        # Rows are in order of time, and of several put in one place the last stays.
        passed = np.flatnonzero(line.sitting & ((line.day <= days) | line.opens))
        rows = np.zeros(len(leases.rent), dtype=np.int64)
        rows[line.lease[passed]] = passed
        self._rent = outlook.rent[rows]
        self._level = forecast.rents.market_level(
            rows, np.full(len(rows), days), growth[leases.owner]
        )
        self._cycle, review = (
            cycle_days(leases.review_cycle),
            first_reviews(leases, from_cycle=False),
        )
        self._reviewed = (review <= days) & ~leases.vacant
        self._next_review = next_after(days, review, self._cycle) - in_days(leases.review)
        self._firsts = spans(leases, terms.count)

    def property(self, row: int, subject: Property) -> Property:
        prices = float(self._prices[row])
        handovers = successions(subject.leases, self._terms.today).handovers
        given_up = {each.earlier: each.day for each in handovers}
        leases = []
        for position, lease in enumerate(subject.leases):
            at = self._firsts[row] + position
            leases.append(self._lease(self._ended(lease, at, given_up.get(position)), at, prices))
        linked = {name: getattr(subject, name) * prices for name in _FOLLOWING_PRICES}
        return subject.replace(leases=leases, **linked)

    def _ended(self, lease: Lease, at: int, given_up: date | None) -> Lease:
        """An end that came by a break or a successor is written down once it has passed."""
        today, ends = self._terms.today, [given_up]
        if self._leases.break_taken[at]:
            ends.append(lease.break_date)
        first = min((each for each in ends if each and today < each <= self._day), default=None)
        if first is None or (lease.end is not None and lease.end <= first):
            return lease
        return levers.ended_on(lease, first)

    def _lease(self, lease: Lease, at: int, prices: float) -> Lease:
        rent, level = float(self._rent[at]), float(self._level[at])
        changes: dict[str, object] = {"rent": rent}
        steps_to_come = any(each.date > self._day and each.amount for each in lease.steps)
        if self._leases.market_stated[at] or (level and not rent and not steps_to_come):
            changes["market_rent"] = level
        elif rent:
            changes["market_drift"] = None if abs(level / rent - 1) < 1e-14 else level / rent
        if self._reviewed[at] and lease.next_review:
            changes["next_review"] = _review_date(
                lease.next_review, self._next_review[at], self._cycle[at]
            )
        if lease.turnover is not None:
            changes["turnover"] = lease.turnover * prices
        if self._leases.stop_assumed[at]:
            changes["expense_stop"] = float(self._leases.stop[at])
        unchanged = all(getattr(lease, name) == value for name, value in changes.items())
        return lease if unchanged else lease.replace(**changes)


def _review_date(last: date, days_on: float, cycle: float) -> date | None:
    """A day that February lacks would move all later reviews, so an earlier one stands for it."""
    if np.isnan(cycle):
        return None
    month_end = last.day >= 30 and (last + timedelta(days=1)).day == 1
    for months in range(int(days_on) // MONTH, 0, -int(cycle) // MONTH):
        year, month = divmod(last.year * 12 + last.month - 1 + months, 12)
        length = monthrange(year, month + 1)[1]
        if min(last.day, 30) <= length:
            return date(year, month + 1, length if month_end else last.day)
    return last


def _loans(valuation: Valuation, day: date) -> tuple[list[Loan], float, float]:
    """The loans on that day, and the interest and instalments paid until then.

    What falls due at maturity stays owed and bears interest, since nothing says how it was repaid.
    """
    today, loans = valuation.loans.today, list(valuation.portfolio.loans)
    every, interest, repaid = np.ones(len(loans), dtype=bool), 0.0, 0.0
    for rows, terms, book in valuation.loans.terms.ledgers(every, today):
        made = book.count - payments_left(day, terms.maturity, terms.per_year)[0]
        paid = np.arange(book.opening.shape[1]) < made[:, None]
        instalments = (book.instalments * paid).sum(axis=1)
        overdue = np.maximum(
            years_between(np.maximum(terms.maturity, np.datetime64(today)), day), 0
        )
        interest += float((terms.payments(book)[0] * paid).sum())
        interest += float((book.balloon * terms.owed * terms.later_coupon()) @ overdue)
        repaid += float(instalments @ terms.owed)
        left = np.column_stack([book.opening, book.balloon])
        balances = np.where(made < book.count, left[np.arange(len(rows)), made], book.balloon)
        for at, row in enumerate(rows.tolist()):
            loan = _stepped_down(loans[row], today, day)
            if made[at]:
                balance = float(balances[at]) / loan.share
                loan = _after_payments(
                    loan,
                    terms[np.array([at])],
                    int(made[at]),
                    balance,
                    float(book.level_payment[at]),
                )
            loans[row] = loan
    return loans, interest, repaid


def _stepped_down(loan: Loan, today: date, day: date) -> Loan:
    if not loan.penalty_by_year:
        return loan
    years_left = payments_left(np.array([today, day], "datetime64[D]"), loan.maturity, 1)[0]
    to_come = loan.penalty_by_year[int(years_left[0] - years_left[1]) :]
    last = loan.prepayment_penalty if to_come else loan.prepayment_penalty or 0.0
    return loan.replace(penalty_by_year=to_come, prepayment_penalty=last)


def _after_payments(
    loan: Loan, terms: DebtTerms, made: int, balance: float, payment: float
) -> Loan:
    """`terms` are this loan's alone."""
    per_year = loan.payments_per_year
    deferred = round((loan.interest_only_years or 0) * per_year)
    changes: dict[str, object] = {
        "balance": balance,
        "interest_only_years": (deferred - made) / per_year if deferred > made else None,
        "next_fixing": None,
    }
    if loan.amortisation_years is not None:
        periods = float(amortisation_periods(terms.amortisation, terms.per_year)[0])
        left = periods - max(made - deferred, 0)
        changes["amortisation_years"] = left / per_year if left > 0 else None
        # On actual days the balance leaves the level schedule, while the instalment stays.
        if not np.isnan(terms.days_a_year[0]) and loan.level_payment is None and balance:
            changes["level_payment"] = payment / loan.share
    if not np.isnan(reset := float(terms.reset_rate[0])):
        changes |= {"rate": reset, "base_rate": terms.base_rate[0], "margin": terms.margin[0]}
    elif loan.type.is_swap and loan.base_rate is not None:
        changes["base_rate"] = float(terms.base_rate[0])
    return loan.replace(**changes)
