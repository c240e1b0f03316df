"""A batch of whole properties as arrays, with their leases and the assumptions in force."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import date
from functools import cached_property

import numpy as np

from propdesk.analytics import years_between
from propdesk.analytics.arrays import BoolArray, FloatArray, IntArray, floats, sum_by
from propdesk.analytics.day_counts import years_to_anniversary_day
from propdesk.cache import remembered
from propdesk.portfolio import Assumptions, ExitBasis, Property
from propdesk.valuation.lease_events import YEAR, State, in_days, index_moves
from propdesk.valuation.lease_income import LeaseIncome, income_loss, lease_income
from propdesk.valuation.record_arrays import Columns
from propdesk.valuation.tenancies import Tenancies, in_batches, take, tenancies


class PropertyTerms:
    def __init__(
        self, properties: Sequence[Property], leases: Tenancies, assumed: Assumptions, today: date
    ) -> None:
        self.properties, self.leases, self.assumed, self.today = properties, leases, assumed, today
        self.count = len(properties)

    @classmethod
    def read(
        cls, properties: Sequence[Property], assumed: Assumptions, today: date
    ) -> PropertyTerms:
        return cls(properties, tenancies(properties, today, assumed), assumed, today)

    def __getitem__(self, rows: IntArray) -> PropertyTerms:
        chosen = [self.properties[row] for row in rows.tolist()]
        return PropertyTerms(chosen, take(self.leases, rows), self.assumed, self.today)

    def with_leases(self, leases: Tenancies) -> PropertyTerms:
        return PropertyTerms(self.properties, leases, self.assumed, self.today)

    def batches(self, rows: IntArray, size: int) -> Iterator[tuple[slice, PropertyTerms]]:
        """Some of the rows at a time, with about `size` leases, to bound the memory."""
        if len(rows):
            for part in in_batches(np.maximum(self.lease_counts[rows], 1), max(size, 1)):
                yield part, self[rows[part]]

    @cached_property
    def lease_counts(self) -> IntArray:
        return np.bincount(self.leases.owner, minlength=self.count)

    @cached_property
    def _columns(self) -> Columns:
        return Columns(self.properties, Property)

    @remembered
    def given(self, name: str) -> FloatArray:
        return self._columns.numbers(name)

    @remembered
    def setting(self, name: str) -> FloatArray:
        return self._columns.numbers(name, getattr(self.assumed, name))

    def per_property(self, values: FloatArray | BoolArray) -> FloatArray:
        return sum_by(self.leases.owner, values, self.count)

    @cached_property
    def in_advance(self) -> FloatArray:
        """How many times a year rent is received in advance; 0 for yearly in arrears."""
        stated = self._columns.values("timing")
        times = {each: (each or self.assumed.timing).a_year_in_advance for each in set(stated)}
        return floats([times[each] for each in stated])

    @cached_property
    def tenure(self) -> FloatArray:
        """Years until a leasehold ends; NaN for a freehold."""
        return years_between(self.today, self._columns.dates("leasehold_end"))

    @cached_property
    def loss_rate(self) -> FloatArray:
        return np.nan_to_num(self.given("income_loss"))

    @cached_property
    def sold_on_next_year(self) -> BoolArray:
        return np.asarray(self._columns.choices("exit_basis", [*ExitBasis]) > 0)

    @cached_property
    def base_day(self) -> float:
        """The day, within the last year, on whose anniversaries costs and sales rise."""
        base = in_days(years_to_anniversary_day(self.today, self.assumed.base_date or self.today))
        return -float(np.mod(-base, YEAR))

    def outgoings(self, prices: FloatArray | float) -> FloatArray:
        """Costs and ground rent less other income, a year, before tenants repay anything."""
        linked = self.given("operating_costs") + self.given("recoverable_costs")
        return (linked - self.given("other_income")) * prices + self.given("ground_rent")

    def opening_rents(self, move: FloatArray) -> FloatArray:
        """What a move in each property's inflation multiplies the rents of today by."""
        owner = self.leases.owner
        return index_moves(self.leases, self.setting("inflation")[owner], move[owner])

    def lines_today(self, move: FloatArray | None = None) -> LeaseIncome:
        """By property, at today's rate a year, after a one-off `move` in inflation."""
        leases, move = self.leases, np.zeros(self.count) if move is None else move
        state = np.select(
            [
                ~leases.current,
                leases.vacant | (leases.start > 0),
                (leases.rent == 0) & leases.has_steps,
            ],
            [State.SUCCEEDED, State.EMPTY, State.RENT_FREE],
            State.PAYING,
        )
        return self._lines(state, leases.rent * self.opening_rents(move), 1 + move)

    def income_today(self, move: FloatArray | None = None) -> FloatArray:
        """Net operating income."""
        return self._net(self.lines_today(move), 1.0 if move is None else 1 + move)

    def income_fully_let(self) -> FloatArray:
        """Net operating income with every unit let at its market rent."""
        state = np.where(self.leases.last, State.PAYING, State.SUCCEEDED)
        return self._net(self._lines(state, self.leases.market_rent, np.ones(self.count)), 1.0)

    def loss_on(self, lines: LeaseIncome) -> FloatArray:
        return income_loss(self.loss_rate, lines.rent, lines.void_rent)

    def _lines(self, state: IntArray, rent: FloatArray, prices: FloatArray) -> LeaseIncome:
        leases, every = self.leases, np.arange(len(rent))
        each = lease_income(leases, every, state, rent, leases.market_rent, prices[leases.owner])
        amounts = (each.rent, each.turnover_rent, each.recoveries, each.void_rent)
        return LeaseIncome(*map(self.per_property, amounts))

    def _net(self, lines: LeaseIncome, prices: FloatArray | float) -> FloatArray:
        return lines.received - self.loss_on(lines) - self.outgoings(prices)
