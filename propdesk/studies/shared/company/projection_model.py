"""The portfolio set up for projection. It remembers its results, so that a click costs nothing."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import wraps
from typing import Any, TypeVar

import numpy as np

from propdesk.analytics.strategy.engine import Paths, Projector, paths_of
from propdesk.analytics.strategy.inputs import Policy
from propdesk.analytics.strategy.segment_indices import Economy
from propdesk.cache import Cache, Inputs
from propdesk.notes import Note, NoteKind
from propdesk.portfolio.strategies import Strategy
from propdesk.studies.results import StudyResult
from propdesk.studies.shared import narrative
from propdesk.studies.shared.company.coefficients import Coefficients, Place
from propdesk.studies.shared.company.policies import Policies, StrategyError, instruments
from propdesk.studies.shared.company.segments import Holdings, economy_of
from propdesk.studies.shared.economy.set_in_force import scenario_set
from propdesk.studies.study import Context

S = TypeVar("S")
Compute = Callable[[Context, S], StudyResult]


@dataclass(frozen=True, slots=True)
class Setup:
    """Some strategies as policies, with the markets that they are in."""

    policies: Sequence[Policy]
    places: Sequence[Place]
    economy: Economy
    notes: Sequence[Note]

    @property
    def sectors(self) -> list[str]:
        return list(dict.fromkeys(each.sector for each in self.places))


class Model:
    def __init__(self, context: Context, coefficients: Coefficients) -> None:
        self.scenarios, self.coefficients = scenario_set(context), coefficients
        self._rules, self._formats = coefficients.rules(), context.formats
        self.holdings = Holdings(context.valuation, self.scenarios, coefficients)
        self.scores = Cache[Hashable, Any](most=10_000)
        self._paths = Cache[Hashable, Paths](most=2)

    @property
    def years(self) -> list[int]:
        """The calendar year in which each year ends, from today's."""
        first = self.holdings.portfolio.valuation_date.year
        return list(range(first, first + self.scenarios.years + 1))

    def setup(self, strategies: Sequence[Strategy]) -> Setup:
        maker = Policies(self.holdings, self._formats)
        policies = [maker.of(each) for each in strategies]
        economy = economy_of(self.holdings, maker.places, policies)
        return Setup(policies, maker.places, economy, list(maker.notes()))

    def projector(self, setup: Setup, *, by_sector: bool = False) -> Projector:
        part = np.array([setup.sectors.index(each.sector) * by_sector for each in setup.places])
        return Projector(self.holdings.company, setup.economy, self._rules, part)

    def paths(self, context: Context, strategy: Strategy, sector: str | None) -> Paths:
        def projected() -> Paths:
            setup = self.setup([strategy])
            part = None if sector is None else setup.sectors.index(sector)
            projector = self.projector(setup, by_sector=True)
            return paths_of(projector, setup.policies[0], part, context.checkpoint)

        return self._paths.get((instruments(strategy), sector), projected)


_MODELS = Cache[Inputs, Model](most=1)


def model_of(context: Context, coefficients: Coefficients) -> Model:
    portfolio = context.portfolio
    inputs = Inputs(
        scenario_set(context),
        coefficients,
        context.formats,
        portfolio.valuation_date,
        portfolio.assumptions,
        portfolio.properties,
        portfolio.loans,
        portfolio.planning,
        portfolio.investment_plans,
    )
    return _MODELS.get(inputs, lambda: Model(context, coefficients))


def _with_old_start_in_sight(result: StudyResult) -> StudyResult:
    """It colours every figure, so it is too much for a note."""
    old = [note.text for note in result.notes if note.kind is NoteKind.STALE]
    return replace(result, answers=[*old, *result.answers])


def guarded(compute: Compute[S]) -> Compute[S]:
    """Answers for a portfolio with nothing to project, and for faults in the strategies."""

    @wraps(compute)
    def study(context: Context, settings: S) -> StudyResult:
        if lacking := narrative.lacks_properties(context):
            return lacking
        if not context.valuation.position().assets.value > 0:
            finding = "The properties have no value to earn a return on. Enter their rents."
            return StudyResult(finding, needs="corrections", refused=True)
        try:
            return _with_old_start_in_sight(compute(context, settings))
        except StrategyError as error:
            return StudyResult(str(error), needs="strategies", refused=True)

    return study
