"""What is kept of a projection once its batches of scenarios are done."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields

import numpy as np

from propdesk.analytics.arrays import FloatArray, IntArray, ratio
from propdesk.analytics.strategy.engine import Progress, Projector
from propdesk.analytics.strategy.inputs import Policy
from propdesk.analytics.strategy.measures import known_mean
from propdesk.analytics.strategy.statements import Statements

# How many returns may be held at once while policies are compared.
_HELD = 16_000_000
RETURNS = ("direct_return", "indirect_return", "return_on_equity")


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
