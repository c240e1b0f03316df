"""One titled part of a report."""

from dataclasses import dataclass

from propdesk.studies.results import StudyResult
from propdesk.studies.shared.indices.history import SIMULATED


@dataclass(frozen=True, slots=True)
class Section:
    """With `exact` its tables hold inputs, which are shown as entered and never rounded."""

    title: str
    result: StudyResult
    group: str = ""
    about: str = ""
    exact: bool = False

    @property
    def simulated(self) -> bool:
        return any(SIMULATED in note for note in self.result.notes)

    @property
    def headline(self) -> str:
        """The finding for a list of findings, where it stands without its notes."""
        return "On simulated series: " * self.simulated + self.result.finding
