"""Runs policies through the scenarios, a batch at a time to bound the memory."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, fields
from functools import reduce

import numpy as np

from propdesk.analytics.arrays import FloatArray, IntArray, ratio, sum_by
from propdesk.analytics.strategy import borrowing
from propdesk.analytics.strategy.existing_portfolio import Books, Lines, Standing
from propdesk.analytics.strategy.inputs import Company, Policy, Rules, Sales
from propdesk.analytics.strategy.matrix_sums import Block, Sum, Totals
from propdesk.analytics.strategy.measures import known_mean
from propdesk.analytics.strategy.purchases import purchase_lines
from propdesk.analytics.strategy.segment_indices import Economy, Markets, markets
from propdesk.analytics.strategy.statements import Statements
from propdesk.analytics.strategy.yearly_covenants import TESTS, SecuredTests, Tightest, first_broken

Progress = Callable[[float], None]

# How many numbers a batch of statements may hold, and a block of factors within it.
_BATCH, _BLOCK = 12_000_000, 6_000_000

# How many returns may be held at once while policies are compared.
_HELD = 16_000_000
RETURNS = ("direct_return", "indirect_return", "return_on_equity")


@dataclass(frozen=True, slots=True)
class Outcome:
    """One policy in some scenarios. `parts` has a first axis for the parts of the company.

    `broken` is the first covenant test to break, and `closing` each segment's final value.
    """

    policy: int
    scenarios: slice
    parts: Statements
    company: Statements
    broken: IntArray
    closing: FloatArray


def _slices(count: int, most: int) -> list[slice]:
    size = -(-count // -(-count // max(most, 1)))
    return [slice(at, min(at + size, count)) for at in range(0, count, size)]


def _terms(policy: Policy) -> Policy:
    """All of a policy that touches what stands today."""
    return Policy(policy.sales, policy.contract_years, policy.loan_years)


class Projector:
    """`part` is each segment's part of the company, from 0. Parts share its own debt by value."""

    def __init__(self, company: Company, economy: Economy, rules: Rules, part: IntArray) -> None:
        self.company, self.economy, self.rules, self._part = company, economy, rules, part
        self.parts, self._years = int(part.max()) + 1, economy.years
        self._standing = Standing(company, rules, len(economy.segments), economy.years)
        self._books = Books(self._standing, self._part_totals())
        tests = [SecuredTests(company.covenants, kind, self._years) for kind in range(len(TESTS))]
        self._tests = [(each, Books(self._standing, each.totals)) for each in tests if each.count]

    def _part_totals(self) -> Totals:
        estate, year = self.company.estate, np.arange(self._years + 1)
        count, own = len(estate.value), self._part[estate.segment]
        value = sum_by(own, np.maximum(estate.value, 0.0), self.parts)
        part = np.append(own, np.arange(self.parts))
        item = np.append(np.arange(count), np.full(self.parts, count))
        weight = np.append(np.ones(count), ratio(value, value.sum()))
        total = (part[:, None] * len(year) + year).ravel()
        return Totals(
            np.tile(year, self.parts), total, item.repeat(len(year)), weight.repeat(len(year))
        )

    def run(self, policies: Sequence[Policy], progress: Progress) -> Iterator[Outcome]:
        lines = {}
        for terms in dict.fromkeys(map(_terms, policies)):
            progress(0.0)
            lines[terms] = [self._books.lines(terms), *(b.lines(terms) for _, b in self._tests)]
        arrays = 16 * len(self.economy.segments) + self.parts * (50 + 10 * len(lines))
        batches = _slices(self.economy.count, _BATCH // (arrays * (self._years + 1)))
        for number, scenarios in enumerate(batches):

            def report(done: float, start: float = 0.0, number: int = number) -> None:
                progress((number + start + done / 2) / len(batches))

            batch = markets(self.economy, self.rules, scenarios)
            amounts, tightest = self._evaluate(lines, batch, report)
            for at, policy in enumerate(policies):
                report(at / len(policies), 0.5)
                own = lines[_terms(policy)][0]
                standing = {
                    name: reduce(np.add, map(amounts.__getitem__, own[name])) for name in own
                }
                yield self._outcome(
                    at, policy, scenarios, batch, standing, tightest[_terms(policy)]
                )

    def _evaluate(
        self, lines: dict[Policy, list[Lines]], batch: Markets, progress: Progress
    ) -> tuple[dict[Sum, FloatArray], dict[Policy, Tightest]]:
        """Every distinct sum, and the secured covenants, from factors worked out once."""
        shape = batch.loan_rate.shape
        sums = {each for own in lines.values() for line in own[0].values() for each in line}
        amounts = {
            each: np.empty((len(each.fixed), shape[1])) if each.products else each.fixed[:, None]
            for each in sums
        }
        tightest = {key: Tightest(np.full(shape, np.inf), np.zeros(shape, int)) for key in lines}
        size = sum(each.size for each in {f for each in sums for f, _ in each.products})
        size += 4 * max((tests.count for tests, _ in self._tests), default=0)
        for some in _slices(shape[1], _BLOCK // max(size, 1)):
            progress(some.start / shape[1])
            block = Block(batch[some])
            for each in sums:
                if each.products:
                    amounts[each][:, some] = block.total(each)
            for at, (tests, _) in enumerate(self._tests, 1):
                found = tests.tightest([own[at] for own in lines.values()], block)
                for so_far, least in zip(tightest.values(), found, strict=True):
                    so_far.tighten(some, least)
        by_part = {key: each.reshape(self.parts, shape[0], -1) for key, each in amounts.items()}
        return by_part, tightest

    def _outcome(
        self,
        number: int,
        policy: Policy,
        scenarios: slice,
        batch: Markets,
        standing: dict[str, FloatArray],
        secured: Tightest,
    ) -> Outcome:
        shape, names = (self.parts, *batch.loan_rate.shape), [f.name for f in fields(Statements)]
        lines = {name: np.zeros(shape) + standing.get(name, 0.0) for name in names}
        closing = self._closing(policy.sales, batch)
        for purchase in policy.purchases:
            bought = purchase_lines(purchase, batch, self.rules)
            closing[purchase.segment] += bought["kept"][-1]
            for name, amounts in bought.items():
                lines[name][self._part[purchase.segment]] += amounts
        if policy.target_ltv is None:
            borrowed = lines["purchases"][..., 0] * self.company.ltv
            new = borrowing.for_investment(borrowed, batch.loan_rate, policy.loan_years)
        else:
            value, owed = lines["kept"] + lines["for_sale"], standing["balance"]
            new = borrowing.for_target(
                policy.target_ltv, value, owed, batch.loan_rate, policy.loan_years
            )
        parts = Statements(**lines | borrowing.debt_lines(standing, new))
        parts = parts.map(lambda line: np.broadcast_to(line, shape))
        company = parts.map(lambda line: line.sum(axis=0) if self.parts > 1 else line[0])
        broken = first_broken(self.company.covenants, secured, new.left, company)
        return Outcome(number, scenarios, parts, company, broken, closing)

    def _closing(self, sales: Sales, batch: Markets) -> FloatArray:
        estate, holding = self.company.estate, self._standing.holding(sales)
        kept, for_sale = (
            sum_by(estate.segment, estate.worth[:, -1] * part[:, -1], len(self._part))[:, None]
            for part in (holding.kept, holding.for_sale)
        )
        at_market = np.where(for_sale != 0, for_sale * batch.market_value[:, -1], 0.0)
        return np.asarray(kept * batch.investment_value[:, -1] + at_market)


@dataclass(frozen=True, slots=True)
class Returns:
    """The company's, shaped years from 1 × scenarios. `closing` is segments × scenarios."""

    direct_return: FloatArray
    indirect_return: FloatArray
    return_on_equity: FloatArray
    broken: IntArray
    closing: FloatArray

    @property
    def total_return(self) -> FloatArray:
        return self.direct_return + self.indirect_return

    @property
    def allocation(self) -> FloatArray:
        """Each segment's mean share of the final value."""
        return known_mean(ratio(self.closing, self.closing.sum(axis=0)), axis=1)


def returns_of(
    projector: Projector, policies: Sequence[Policy], progress: Progress
) -> Iterator[Returns]:
    years, count = projector.economy.years, projector.economy.count
    segments = len(projector.economy.segments)
    most = max(_HELD // ((len(RETURNS) * years + segments) * count), 1)
    for start in range(0, len(policies), most):
        some = policies[start : start + most]

        def report(done: float, start: int = start, size: int = len(some)) -> None:
            progress((start + done * size) / len(policies))

        kept = [
            Returns(
                direct_return=np.empty((years, count)),
                indirect_return=np.empty((years, count)),
                return_on_equity=np.empty((years, count)),
                broken=np.empty(count, dtype=np.int64),
                closing=np.empty((segments, count)),
            )
            for _ in some
        ]
        for outcome in projector.run(some, report):
            own, at = kept[outcome.policy], outcome.scenarios
            for name in RETURNS:
                getattr(own, name)[:, at] = getattr(outcome.company, name)[1:]
            own.broken[at], own.closing[:, at] = outcome.broken, outcome.closing
        while kept:
            yield kept.pop(0)


@dataclass(frozen=True, slots=True)
class Paths:
    """One part or the company in full, and of every part and then the company a summary.

    `returns` is `RETURNS` × parts: means over all years and scenarios. `values` is parts × years.
    """

    statements: Statements
    broken: IntArray
    returns: FloatArray
    values: FloatArray


def paths_of(projector: Projector, policy: Policy, part: int | None, progress: Progress) -> Paths:
    years, count = projector.economy.years + 1, projector.economy.count
    lines = {each.name: np.empty((years, count)) for each in fields(Statements)}
    broken, values = np.empty(count, dtype=np.int64), np.zeros((projector.parts + 1, years))
    totals, counts = np.zeros((2, len(RETURNS), projector.parts + 1))
    for outcome in projector.run([policy], progress):
        parts, company = outcome.parts, outcome.company
        for name, line in lines.items():
            own = getattr(company, name) if part is None else getattr(parts, name)[part]
            line[:, outcome.scenarios] = own
        broken[outcome.scenarios] = outcome.broken
        values += np.vstack([parts.value.sum(axis=2), company.value.sum(axis=1)])
        for at, name in enumerate(RETURNS):
            returns = np.concatenate([getattr(parts, name), getattr(company, name)[None]])
            totals[at] += np.nansum(returns, axis=(1, 2))
            counts[at] += np.isfinite(returns).sum(axis=(1, 2))
    return Paths(Statements(**lines), broken, ratio(totals, counts), values / count)
