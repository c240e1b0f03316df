"""What a projection starts from. Amounts are the owner's share.

Events fall at year ends, numbered from 0 for today. Year t runs up to year end t, and an array
by year has a column for each of 0 to the horizon.
"""

from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import BoolArray, FloatArray, IntArray, floats

NEVER = 10_000


def year_end(years: FloatArray) -> IntArray:
    """The nearest year end that is not past; NEVER where there is no date."""
    return np.maximum(np.floor(np.nan_to_num(years, nan=NEVER) + 0.5), 0).astype(np.int64)


@dataclass(frozen=True, slots=True)
class Rules:
    """The coefficients that all segments share. Voids are in months."""

    smoothing: float
    lowest_discount_rate: float
    supply_response: float
    supply_lag: int
    void_response: float
    shortest_void: float
    longest_void: float
    wage_share: float
    sale_years: int
    loan_spread: float

    def void(self, usual: FloatArray | float, growth_gap: FloatArray) -> FloatArray:
        months = usual - self.void_response * 100 * growth_gap
        return np.clip(months, self.shortest_void, self.longest_void)


def part_of_year(months: FloatArray, age: IntArray | int) -> FloatArray:
    """How much of a contract's year number `age`, from 0, lies in its first `months`."""
    part = months / 12
    part -= floats(age)
    return np.clip(part, 0.0, 1.0, out=part)


@dataclass(frozen=True, slots=True)
class Estate:
    """One entry per property. `sale_year` is 0 for one that is sold evenly.

    Some are also by year, in today's money: `worth`, the value as over- or under-rent and a
    leasehold run off; `tenure`, 1 until a leasehold ends; the `unrecovered` costs of let units; and
    `further_rent`, which is turnover rent less income loss.
    """

    segment: IntArray
    value: FloatArray
    worth: FloatArray
    tenure: FloatArray
    unrecovered: FloatArray
    further_rent: FloatArray
    costs: FloatArray
    ground_rent: FloatArray
    other_income: FloatArray
    capital_spending: FloatArray
    projects: FloatArray
    sale_costs: FloatArray
    marked: BoolArray
    sale_year: IntArray


@dataclass(frozen=True, slots=True)
class Contracts:
    """One entry per lease, which pays its own rent in the years after `start` up to `end`.

    It stands for its unit after `since`, and only the `last` in a unit is relet, at `market_rent`.
    A rent that is `linked` follows inflation between `floor` and `cap`; any other grows by `uplift`
    at each anniversary. `anniversaries`, `agreed` (NaN for none), `reviewed` and `review_rent` are
    by the year in which the new rent is paid, and `recoverable` is what the tenant repays by year.
    After its end a `rolling` lease follows the market every year, with no void.
    """

    owner: IntArray
    rent: FloatArray
    market_rent: FloatArray
    since: IntArray
    start: IntArray
    end: IntArray
    last: BoolArray
    linked: BoolArray
    floor: FloatArray
    cap: FloatArray
    uplift: FloatArray
    anniversaries: IntArray
    agreed: FloatArray
    reviewed: BoolArray
    review_rent: FloatArray
    upward_only: BoolArray
    rolling: BoolArray
    vacant: BoolArray
    occupancy: FloatArray
    void: FloatArray
    rent_free: FloatArray
    renewal: FloatArray
    letting_fee: FloatArray
    improvements: FloatArray
    recoverable: FloatArray


@dataclass(frozen=True, slots=True)
class Debts:
    """One entry per loan or swap. `closing` and `average` are its notional by year, as if it
    never matured. A floating leg pays `floating_rate` and the change in the short rate, between
    `floor` and `cap`. `fixed_interest` is the rest by year, and `penalty` a part of the balance.
    """

    closing: FloatArray
    average: FloatArray
    maturity: IntArray
    fixed_leg: FloatArray
    floating_leg: FloatArray
    fixed_interest: FloatArray
    floating_rate: FloatArray
    floor: FloatArray
    cap: FloatArray
    penalty: FloatArray


@dataclass(frozen=True, slots=True)
class Pledges:
    """The part of each loan that rests on each property; on property −1 for the company's own."""

    loan: IntArray
    property: IntArray
    part: FloatArray


@dataclass(frozen=True, slots=True)
class Covenant:
    """Tested in each year up to `until`, on its properties, or with none on the company."""

    properties: tuple[int, ...]
    until: int
    max_ltv: float | None = None
    interest_cover: float | None = None
    debt_cover: float | None = None
    debt_yield: float | None = None


@dataclass(frozen=True, slots=True)
class Company:
    """`ltv` is the part of new investment that is borrowed, unless a policy has a target."""

    estate: Estate
    contracts: Contracts
    debts: Debts
    pledges: Pledges
    covenants: tuple[Covenant, ...]
    ltv: float


@dataclass(frozen=True, slots=True)
class Reletting:
    """What a new building meets whenever a contract ends. Costs are parts of a year's rent."""

    void: float
    rent_free: float
    renewal: float
    letting_costs: float


@dataclass(frozen=True, slots=True, eq=False)
class Purchase:
    """`amounts` are spent at each year end. Rent and costs are yearly parts of the amount.

    With no `reletting` the rent follows the market every year.
    """

    segment: int
    amounts: FloatArray
    rent: float
    costs: float
    contract_years: int
    reletting: Reletting | None


@dataclass(frozen=True, slots=True)
class Sales:
    """Whether marked properties are sold, and by segment the part of the others that is."""

    marked: bool
    further: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class Policy:
    sales: Sales
    contract_years: int
    loan_years: int
    target_ltv: float | None = None
    purchases: tuple[Purchase, ...] = ()
