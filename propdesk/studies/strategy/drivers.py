"""The economic drivers of total return, and why one scenario differs from the rest."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass

import numpy as np

from propdesk.analytics.strategy import measures
from propdesk.portfolio.fields import Kind
from propdesk.portfolio.formats import Formats, listed
from propdesk.studies.results import Axis, BarChart, Bars, Column, Step, Table
from propdesk.studies.strategy.viewing import View

METHOD = Step(
    "Drivers",
    "Each scenario's mean total return is regressed on its means of all the series. A series' "
    "effect is that of a mean one standard deviation higher, with the others held fixed. Its "
    "correlation also counts what moves with it.",
)
_TITLE = "Drivers of total return"
_NAMED = 3
# A series that explains less of a scenario's lead or lag than this is no cause to name.
_LEAST_CAUSE = 0.1


@dataclass(frozen=True, slots=True)
class Driver:
    name: str
    effect: float
    correlation: float
    mean: float
    in_scenario: float
    contribution: float


@dataclass(frozen=True, slots=True)
class Ranking:
    """Strongest first. `explained` is the part of the variance that they explain together."""

    drivers: Sequence[Driver] = ()
    explained: float = 0.0

    @property
    def strongest(self) -> list[str]:
        return [each.name for each in self.drivers[:_NAMED]]

    def answers(self, formats: Formats, lead: float) -> list[str]:
        """`lead` is how far the scenario's return is above the mean."""
        if not self.drivers:
            return ["The scenarios are too few, or too much alike, to rank the drivers."]
        causes = [
            f"{each.name} averages {formats.percent(each.in_scenario, 1)} against "
            f"{formats.percent(each.mean, 1)}"
            for each in sorted(self.drivers, key=lambda each: -each.contribution * lead)[:_NAMED]
            if each.contribution * lead > _LEAST_CAUSE * lead**2
        ]
        why = f"Why it {'falls behind' if lead < 0 else 'is ahead'}: {listed(causes)}."
        ranked = (
            f"The strongest drivers are {listed(self.strongest)}. All the series together explain "
            f"{formats.percent(self.explained, 0)} of the variance across scenarios."
        )
        return [why, ranked] if causes else [ranked]

    def charts(self) -> list[BarChart]:
        names, effects = [d.name for d in self.drivers], [d.effect for d in self.drivers]
        axis = Axis("Effect of one standard deviation", Kind.PERCENT)
        chart = BarChart(_TITLE, "", names, axis, [Bars("Effect", effects)], horizontal=True)
        return [chart] if names else []

    def tables(self, scenario: str) -> list[Table]:
        heads = (
            Column("name", "Series"),
            Column("effect", "Effect", Kind.PERCENT, "Of one standard deviation, on mean return."),
            Column("correlation", "Correlation", Kind.PERCENT, "Across the scenarios' means."),
            Column("mean", "Mean", Kind.PERCENT, "Over all years and scenarios."),
            Column("in_scenario", scenario, Kind.PERCENT, "Its mean in the scenario that is lit."),
            Column("contribution", "Effect there", Kind.PERCENT, "On that scenario's mean return."),
        )
        rows = [astuple(each) for each in self.drivers]
        return [Table("drivers", _TITLE, heads, rows)] if rows else []


def rank_drivers(view: View, lit: int) -> Ranking:
    scenarios = view.model.scenarios
    means = scenarios.values[:, 1:].mean(axis=1)
    found = measures.drivers(view.mean_returns, means)
    if found is None:
        return Ranking()
    drivers = [
        Driver(
            variable.name,
            float(effect),
            float(correlation),
            float(own.mean()),
            float(own[lit]),
            float(effect * (own[lit] - own.mean()) / own.std()),
        )
        for variable, own, effect, correlation in zip(
            scenarios.variables, means, found.effect, found.correlation, strict=True
        )
        if np.isfinite(effect)
    ]
    return Ranking(sorted(drivers, key=lambda each: -abs(each.effect)), found.explained)
