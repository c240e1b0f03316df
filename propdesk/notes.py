"""Notes on a result. Code goes by a note's kind, subject and remedy, and never by its words."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import Enum, IntEnum, auto
from typing import Literal

from propdesk.errors import InputError, Remedy


class Gravity(IntEnum):
    INFORMATION = auto()
    CAUTION = auto()  # the figures stand, within a limit that the reader should know
    WARNING = auto()  # they may mislead


class NoteKind(Enum):
    METHOD = auto()  # how a figure is worked out
    SOURCE = auto()  # what data it rests on
    ASSUMED = auto()  # something stands in for missing data
    UNUSED = auto()  # an input plays no part
    ROUGH = auto()  # the data are too few or too coarse for a firm figure
    UNDEFINED = auto()  # a figure cannot be given
    DOUBTFUL = auto()  # an input looks wrong
    LEFT_OUT = auto()  # totals lack some records
    STALE = auto()  # the data end well before the valuation date
    SIMULATED = auto()
    MADE_UP = auto()


_GRAVITIES = {
    NoteKind.METHOD: Gravity.INFORMATION,
    NoteKind.SOURCE: Gravity.INFORMATION,
    NoteKind.ASSUMED: Gravity.CAUTION,
    NoteKind.UNUSED: Gravity.CAUTION,
    NoteKind.ROUGH: Gravity.CAUTION,
    NoteKind.UNDEFINED: Gravity.CAUTION,
    NoteKind.DOUBTFUL: Gravity.WARNING,
    NoteKind.LEFT_OUT: Gravity.WARNING,
    NoteKind.STALE: Gravity.WARNING,
    NoteKind.SIMULATED: Gravity.WARNING,
    NoteKind.MADE_UP: Gravity.WARNING,
}

Noun = Literal[
    "portfolio",
    "property",
    "lease",
    "loan",
    "asset",
    "stress test",
    "sector",
    "series",
    "strategy",
    "setting",
]


@dataclass(frozen=True, slots=True)
class About:
    noun: Noun = "portfolio"
    names: tuple[str, ...] = ()


def about(noun: Noun, *names: str) -> About:
    return About(noun, names)


@dataclass(frozen=True, slots=True)
class Note:
    """Two notes of one kind that read the same are told once."""

    kind: NoteKind
    text: str
    subject: About = field(default=About(), compare=False)
    remedy: Remedy | None = field(default=None, compare=False)

    @property
    def gravity(self) -> Gravity:
        return _GRAVITIES[self.kind]


def texts(notes: Iterable[Note]) -> list[str]:
    return [note.text for note in notes]


def note_of(error: InputError, subject: About | None = None) -> Note:
    """For a part of a result that is refused while the rest stands."""
    return Note(NoteKind.UNDEFINED, str(error), subject or About(), error.remedy)


def refusal(notes: Sequence[Note]) -> InputError:
    """For a result of which no part stands."""
    remedy = next((note.remedy for note in notes if note.remedy), None)
    return InputError(" ".join(texts(notes)), remedy=remedy)
