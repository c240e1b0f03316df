"""Covenants, tested each year just before that year end's sales, purchases and new loans."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from propdesk.analytics.arrays import FloatArray, IntArray
from propdesk.analytics.strategy.borrowing import before
from propdesk.analytics.strategy.existing_portfolio import Lines
from propdesk.analytics.strategy.inputs import Covenant
from propdesk.analytics.strategy.matrix_sums import Block, Sum, Totals
from propdesk.analytics.strategy.statements import Statements

TESTS = ("max_ltv", "interest_cover", "debt_cover", "debt_yield")
# For each test, the lines of what there is, of what the limit applies to, and of any deduction.
_USES = (
    (("kept", "for_sale", "sales"), ("balance", "repaid_on_sale")),
    (("rent", "other_income"), ("interest",), ("costs",)),
    (("rent", "other_income"), ("interest", "instalments"), ("costs",)),
    (("rent", "other_income"), ("balance", "repaid_on_sale"), ("costs",)),
)
NONE_BROKEN = -1
_ROUNDING, _NOTHING = 1e-12, 1e-9


@dataclass(frozen=True, slots=True)
class Tightest:
    """By year and scenario, the least cushion and its test: covenant × 4 + place in `TESTS`.

    A cushion is what there is over what the covenant needs, so it breaks below 1.
    """

    cushion: FloatArray
    test: IntArray

    def tighten(self, scenarios: slice, other: Self) -> None:
        cushion = self.cushion[:, scenarios]
        np.copyto(self.test[:, scenarios], other.test, where=other.cushion < cushion)
        np.minimum(cushion, other.cushion, out=cushion)


def _cushion(has: FloatArray, needs: FloatArray) -> FloatArray:
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        cushion = has / needs
    np.copyto(cushion, np.inf, where=needs <= _NOTHING)
    return cushion


class SecuredTests:
    """One kind of test, in each year, of each covenant that is tied to properties."""

    def __init__(self, covenants: Sequence[Covenant], kind: int, years: int) -> None:
        cases = [
            (year, number, limit)
            for year in range(1, years + 1)
            for number, each in enumerate(covenants)
            if each.properties and year <= each.until and (limit := getattr(each, TESTS[kind]))
        ]
        year, number, limit = np.array(cases).reshape(-1, 3).T
        self.kind, self.count = kind, len(cases)
        self._needed = (1 / limit if TESTS[kind] == "max_ltv" else limit)[:, None]
        self._test = number.astype(np.int64) * len(TESTS) + kind
        self._edges = np.searchsorted(year, np.arange(years + 2))
        pairs = [(at, p) for at, case in enumerate(cases) for p in covenants[case[1]].properties]
        total, item = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
        self.totals = Totals(year.astype(np.int64), total, item, np.ones(len(item)))

    def tightest(self, policies: Sequence[Lines], block: Block) -> list[Tightest]:
        """For the lines of each policy. Those that agree in what is tested are worked out once."""
        keys = [
            tuple(
                tuple(each for name in names for each in lines[name]) for names in _USES[self.kind]
            )
            for lines in policies
        ]
        found = {key: self._least(block, *key) for key in dict.fromkeys(keys)}
        return [found[key] for key in keys]

    def _least(
        self, block: Block, has: Sequence[Sum], needs: Sequence[Sum], less: Sequence[Sum] = ()
    ) -> Tightest:
        cover = block.total(*has) - block.total(*less) if less else block.total(*has)
        cushions = _cushion(cover, block.total(*needs) * self._needed)
        shape = (len(self._edges) - 1, cushions.shape[1])
        least = Tightest(np.full(shape, np.inf), np.zeros(shape, dtype=np.int64))
        for year, (first, last) in enumerate(pairwise(self._edges.tolist())):
            if first < last:
                least.cushion[year] = lowest = cushions[first:last].min(axis=0)
                least.test[year] = self._test[
                    first + (cushions[first:last] == lowest).argmax(axis=0)
                ]
        return least


def first_broken(
    covenants: Sequence[Covenant], secured: Tightest, left: FloatArray, company: Statements
) -> IntArray:
    """For each scenario, the test that breaks first, and of several in a year the furthest.

    `left` is the part of today's debt that has not been prepaid to reach a target.
    """
    cushion, test = _cushion(secured.cushion, before(left, 0)), secured.test
    own = [(number, each) for number, each in enumerate(covenants) if not each.properties]
    year = np.arange(len(cushion))[:, None]
    for number, covenant in own:
        for kind, name in enumerate(TESTS):
            if limit := getattr(covenant, name):
                now = _of_company(company, name, limit)
                tighter = (now < cushion) & (year > 0) & (year <= covenant.until)
                cushion = np.where(tighter, now, cushion)
                test = np.where(tighter, number * len(TESTS) + kind, test)
    broken = cushion < 1 - _ROUNDING
    first = np.take_along_axis(test, broken.argmax(axis=0)[None], axis=0)[0]
    return np.where(broken.any(axis=0), first, NONE_BROKEN)


def _of_company(company: Statements, name: str, limit: float) -> FloatArray:
    if name in ("max_ltv", "debt_yield"):
        needs = before(company.debt, 0) - company.instalments
    else:
        needs = company.interest + (company.instalments if name == "debt_cover" else 0.0)
    if name == "max_ltv":
        return _cushion((company.value + company.sales - company.purchases) * limit, needs)
    return _cushion(company.net_rent + company.letting_costs, needs * limit)
