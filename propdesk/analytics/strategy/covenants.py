"""Covenants, tested each year just before that year end's sales, purchases and new loans."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import FloatArray, IntArray
from propdesk.analytics.strategy.debt import before
from propdesk.analytics.strategy.inputs import Covenant
from propdesk.analytics.strategy.linear import Totals
from propdesk.analytics.strategy.statements import Statements

TESTS = ("max_ltv", "interest_cover", "debt_cover")
NONE_BROKEN = -1
_ROUNDING = 1e-12


@dataclass(frozen=True, slots=True)
class Tightest:
    """By year and scenario, the least cushion and its test: covenant × 3 + place in `TESTS`.

    A cushion is what there is over what the covenant needs, so it breaks below 1.
    """

    cushion: FloatArray
    test: IntArray


def _cushion(has: FloatArray, needs: FloatArray) -> FloatArray:
    out = np.full(np.broadcast(has, needs).shape, np.inf)
    return np.asarray(np.divide(has, needs, out=out, where=needs > 1e-9))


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
        self.kind, self.count, self._limit = kind, len(cases), limit[:, None]
        self._test = number.astype(np.int64) * len(TESTS) + kind
        self._edges = np.searchsorted(year, np.arange(years + 2))
        pairs = [(at, p) for at, case in enumerate(cases) for p in covenants[case[1]].properties]
        total, item = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
        self.totals = Totals(year.astype(np.int64), total, item, np.ones(len(item)))

    def tighten(self, so_far: Tightest, line: Callable[..., FloatArray]) -> None:
        """`line` gives the total of the named lines for each case and scenario."""
        if TESTS[self.kind] == "max_ltv":
            has, needs = line("kept", "for_sale", "sales"), line("balance", "repaid_on_sale")
            cushion = _cushion(has, needs / self._limit)
        else:
            paid = ("interest", "instalments")[: self.kind]
            income = line("rent", "other_income") - line("costs")
            cushion = _cushion(income, line(*paid) * self._limit)
        for year, (first, last) in enumerate(zip(self._edges, self._edges[1:], strict=False)):
            if first < last:
                least = cushion[first:last].min(axis=0)
                test = self._test[first + (cushion[first:last] == least).argmax(axis=0)]
                np.copyto(so_far.test[year], test, where=least < so_far.cushion[year])
                np.minimum(so_far.cushion[year], least, out=so_far.cushion[year])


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
    if name == "max_ltv":
        value = company.value + company.sales - company.purchases
        return _cushion(value * limit, before(company.debt, 0) - company.instalments)
    paid = company.interest + (company.instalments if name == "debt_cover" else 0.0)
    return _cushion(company.net_rent + company.letting_costs, paid * limit)
