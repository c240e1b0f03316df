"""One titled part of a report."""

from dataclasses import dataclass

from propdesk.notes import NoteKind
from propdesk.studies.results import StudyResult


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
        return any(note.kind is NoteKind.SIMULATED for note in self.result.notes)
